"""The checksums that prove the files of a store whole.

While a store is written, each finished chunk has a record in the folder ``.done``. At the end they are gathered in one
file. A record that is lost or damaged proves nothing, and no more: its chunk is then computed and compared.
"""

import json
import zlib
from pathlib import Path
from typing import TypeAlias

from halfspace.field.threads import in_parallel, threads_within_memory
from halfspace.io.durable import remove, sync_folder, write_bytes
from halfspace.model.plain import Entries

DONE = ".done"
GATHERED = "z/.checksums"  # in the folder of an array that every result has, as Zarr warns of strangers at the top
_PIECE = 1 << 20

Seals: TypeAlias = dict[str, str]
"""The size and CRC-32 of files, by their names in the store."""


def seal(data: bytes | memoryview) -> str:
    """Of a file with these contents."""
    return f"{len(data)}:{zlib.crc32(data):08x}"


def seal_of_file(path: Path) -> str | None:
    """None if it cannot be read."""
    size = crc = 0
    try:
        with path.open("rb") as file:
            while piece := file.read(_PIECE):
                size, crc = size + len(piece), zlib.crc32(piece, crc)
    except OSError:
        return None
    return f"{size}:{crc:08x}"


def read_json(path: Path) -> Entries | None:
    """The table in a file; None if that is lost or damaged."""
    try:
        table = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return table if isinstance(table, dict) else None


def read_seals(store: Path) -> Seals:
    """All that can be read. The record of a chunk is newer than the gathered ones."""
    records = [store / GATHERED, *(store / DONE).glob("[0-9]*")]
    return {name: value for record in records for name, value in (read_json(record) or {}).items()}


def broken(store: Path, seals: Seals) -> list[str]:
    """The files that do not match their seals."""
    names, found = list(seals), set[str]()

    def check(start: int, stop: int) -> None:
        found.update(name for name in names[start:stop] if seal_of_file(store / name) != seals[name])

    in_parallel(check, len(names), 1, threads_within_memory(_PIECE))
    return sorted(found)


def record(store: Path, key: str, seals: Seals) -> None:
    """Note that a chunk is done. Its files must be on the disk already."""
    write_bytes(store / DONE / key, json.dumps(seals).encode())


def gather(store: Path, seals: Seals) -> None:
    """Put these seals in the place of all records."""
    if read_json(store / GATHERED) != seals:
        write_bytes(store / GATHERED, json.dumps(seals, indent=0).encode())
    if (store / DONE).exists():
        remove(store / DONE)
        sync_folder(store)
