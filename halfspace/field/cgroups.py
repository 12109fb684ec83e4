"""The memory that Linux's control groups leave to this process, as containers and job schedulers set them."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

ROOT = Path("/")


class _Version(NamedTuple):
    """What one version of cgroups calls things."""

    usual_mount: str
    limit: str
    usage: str
    cache: tuple[str, str]  # pages of files, which the kernel takes back before it kills anything


_V1 = _Version(
    "/sys/fs/cgroup/memory",
    "memory.limit_in_bytes",
    "memory.usage_in_bytes",
    ("total_active_file", "total_inactive_file"),
)
_V2 = _Version("/sys/fs/cgroup", "memory.max", "memory.current", ("active_file", "inactive_file"))


def rooms(own_usage: int) -> Iterator[int]:
    """The bytes left in each group with a limit, from the process's own up to the root.

    ``own_usage`` stands in for the usage of a group that does not tell it.
    """
    for version in (_V1, _V2):
        for folder in _levels(version):
            statistics = _statistics(folder)
            # Version 1 also tells the tightest limit further up, where a container cannot look.
            limits = [_number(folder / version.limit), statistics.get("hierarchical_memory_limit")]
            usage = _number(folder / version.usage)
            cache = sum(statistics.get(name, 0) for name in version.cache)
            used = own_usage if usage is None else max(0, usage - cache)
            yield from (limit - used for limit in limits if limit is not None)


def _levels(version: _Version) -> Iterator[Path]:
    group = _own_group(version)
    for shown, mount in list(_mounts(version)) or [("/", version.usual_mount)]:
        below = group.relative_to(shown) if group.is_relative_to(shown) else PurePosixPath()
        if ".." not in below.parts:  # or the process has left the part of the tree that it can see
            yield from (ROOT / mount.lstrip("/") / level for level in (below, *below.parents))


def _own_group(version: _Version) -> PurePosixPath:
    for line in _lines(ROOT / "proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if "memory" in controllers.split(",") if version is _V1 else not controllers:
            return PurePosixPath(group)
    return PurePosixPath("/")


def _mounts(version: _Version) -> Iterator[tuple[str, str]]:
    """For each mount of the tree, the group at its top and its folder."""
    kind = r"cgroup \S+ (\S+,)?memory(,\S+)?" if version is _V1 else "cgroup2 .*"
    for line in _lines(ROOT / "proc/self/mountinfo"):
        if mount := re.fullmatch(rf"\S+ \S+ \S+ (\S+) (\S+) .* - {kind}", line):
            yield _unescaped(mount[1]), _unescaped(mount[2])


def _unescaped(text: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), text)


def _statistics(folder: Path) -> dict[str, int]:
    entries = (line.partition(" ") for line in _lines(folder / "memory.stat"))
    return {name: int(value) for name, _, value in entries if value.isdecimal()}


def _number(path: Path) -> int | None:
    """None for a missing file, and for "max"."""
    text = "".join(_lines(path))
    return int(text) if text.isdecimal() else None


def _lines(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:
        return []
