"""Putting files in place whole, so that neither an interruption nor a power cut leaves a broken one for a good one."""

import os
import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_unfinished: set[Path] = set()
_starting = threading.RLock()  # held to start a file, and for good once the process gives up


def remove(path: Path) -> None:
    """Delete a file or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def temporary(path: Path) -> Iterator[Path]:
    """A path that is deleted at the end of the block, or by ``abandon``."""
    with _starting:
        _unfinished.add(path)
    try:
        yield path
    finally:
        remove(path)
        _unfinished.discard(path)


def abandon() -> None:
    """Delete all that is half written, and let no other thread start more. The process must then end."""
    _starting.acquire()
    for path in list(_unfinished):
        with suppress(OSError):
            remove(path)


def partial_name(path: Path) -> Path:
    """Where this process writes what will become ``path``."""
    return path.with_name(f".{path.name}.partial-{os.getpid()}")


def _is_running(process: int) -> bool:
    import psutil

    return bool(psutil.pid_exists(process))


def remove_leftovers(folder: Path, name: str | None = None) -> None:
    """Delete what killed processes were writing in a folder: all of it, or what was to be called ``name``."""
    for entry in os.listdir(folder):
        left = re.fullmatch(r"\.(.+)\.partial-(\d{1,9})", entry)
        if left and name in (None, left[1]) and not _is_running(int(left[2])):
            remove(folder / entry)


def sync_folder(folder: Path) -> None:
    """Make the names in a folder last. Windows and some network file systems have no way to ask for that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write, which takes the place of ``path`` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    remove_leftovers(path.parent, path.name)
    with temporary(partial_name(path)) as partial:
        remove(partial)
        yield partial
        if partial.is_file():
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
        partial.replace(path)
        sync_folder(path.parent)


def write_bytes(path: Path, data: bytes | memoryview) -> None:
    """Put a file in an existing folder, from any thread. It is on the disk when this returns."""
    with temporary(partial_name(path)) as partial:
        with _starting:
            file = partial.open("wb")
        with file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.is_dir():
            remove(path)
        partial.replace(path)
    sync_folder(path.parent)
