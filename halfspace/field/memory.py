"""Refusing work that would not fit, before it starts."""

from pathlib import Path

from halfspace.errors import InputError

MOST_POINTS = 10**13


def readable(size: float) -> str:
    """A number of bytes, for people."""
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if size < 1024:
            return f"{size:.0f} {unit}" if unit == "bytes" else f"{size:.1f} {unit}"
        size /= 1024
    return f"{size:.3g} PiB"


def available() -> int:
    """The bytes that this process can still take, within its container's limit."""
    import psutil

    free = int(psutil.virtual_memory().available)
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            return min(free, int(Path(path).read_text()) - psutil.Process().memory_info().rss)
        except (OSError, ValueError):
            continue
    return free


def check_fits(size: int, what: str, advice: str) -> None:
    """Raise if ``size`` bytes are more than the memory that is free."""
    if size > 1 << 26 and size > (free := available()):
        raise InputError(f"{what} needs {readable(size)} of memory, but {readable(free)} is free: {advice}")
