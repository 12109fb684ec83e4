"""Refusing work that would not fit, before it starts."""

import sys
from collections.abc import Iterator

from halfspace.errors import InputError
from halfspace.field import cgroups

MOST_POINTS = 10**13
THREAD_BYTES = (8 + 64) << 20  # the addresses that a thread takes: its usual stack, and its arena in glibc's malloc


class TooLargeError(InputError):
    """Something does not fit in the memory."""


def readable(size: float) -> str:
    """A number of bytes, for people."""
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if size < 1024:
            return f"{size:.0f} {unit}" if unit == "bytes" else f"{size:.1f} {unit}"
        size /= 1024
    return f"{size:.3g} PiB"


def available() -> int:
    """The bytes that this process can still take: the least that the machine, its cgroups and ``ulimit`` leave."""
    import psutil

    usage = psutil.Process().memory_info()
    rooms = [int(psutil.virtual_memory().available)]
    if sys.platform == "linux":  # elsewhere there are no cgroups, and these limits are not enforced
        rooms += [*cgroups.rooms(usage.rss), *_rooms_under_ulimit(usage.vms, usage.data)]
    return max(0, min(rooms))


def _rooms_under_ulimit(mapped: int, data: int) -> Iterator[int]:
    """These limits count addresses, even those that are never touched."""
    import resource

    import numba

    for kind, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, data)):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            # Many cores must not take all the room, as the work also gets done on fewer threads.
            yield limit - used - min(THREAD_BYTES * int(numba.config.NUMBA_NUM_THREADS), (limit - used) // 4)


def check_fits(size: int, what: str, advice: str) -> None:
    """Raise if ``size`` bytes are more than the memory that is free."""
    if size > 1 << 26 and size > (free := available()):
        raise TooLargeError(f"{what} needs {readable(size)} of memory, but {readable(free)} is free: {advice}")


def refusal(size: int, what: str, advice: str) -> TooLargeError:
    """The error for ``size`` bytes that the system did not grant, which it may do although they seem to be free."""
    free = available()
    found = f"{readable(free)} is free" if free < size else "the system grants less"
    return TooLargeError(f"{what} needs {readable(size)} of memory, but {found}: {advice}")
