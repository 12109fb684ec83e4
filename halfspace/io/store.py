"""Streaming a lazy result into a Zarr store, so that a job goes on where it stopped, even after a power cut.

A chunk is done only if each of its files matches a checksum. Any other is computed, and those of its files that turn
out right are kept. That is how a store without checksums is resumed, too. Until the last chunk is in, the attribute
``halfspace_complete`` is 0.
"""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr

from halfspace.errors import InputError, require
from halfspace.field.lazy import on_threads
from halfspace.hints import Array, Booleans
from halfspace.io import seals
from halfspace.io.chunks import Index, holds, key, padded, size_of
from halfspace.io.durable import partial_name, remove, remove_leftovers, replacing, temporary, write_bytes
from halfspace.io.files import check_disk
from halfspace.io.frame import Frame, extra, is_ours, make_folder, stored_attributes

if TYPE_CHECKING:
    import dask.array
    from distributed import Client

Advance: TypeAlias = Callable[[int], None]
"""Is told each count of finished points."""


class OtherStoreError(InputError):
    """The path holds a store of another model, grid or choice of fields, or one that no longer tells which."""

    def __init__(self, trouble: str) -> None:
        super().__init__(f"{trouble}: pass --overwrite to replace it, or choose another folder")
        self.trouble = trouble


class Tally(NamedTuple):
    """How many chunks were written, and how many lacked a checksum but proved right."""

    written: int
    confirmed: int


class _Chunks(NamedTuple):
    """The fields of a lazy result, which are all chunked alike."""

    names: list[str]
    arrays: list["dask.array.Array"]

    @property
    def file_bytes(self) -> int:
        """Of one field in one chunk."""
        return int(math.prod(self.arrays[0].chunksize)) * self.arrays[0].itemsize

    def files(self, *indices: Index) -> list[str]:
        """The names in the store of these chunks' files."""
        return [f"{name}/{key(index)}" for index in indices for name in self.names]

    def points(self) -> dict[Index, int]:
        """How many points each chunk has."""
        first = self.arrays[0]
        return {
            index: math.prod(sizes[k] for sizes, k in zip(first.chunks, index, strict=True))
            for index in np.ndindex(first.numblocks)
        }


def write_store(
    dataset: xr.Dataset,
    path: Path,
    *,
    overwrite: bool = False,
    client: "Client | None" = None,
    advance: Advance = lambda _: None,
) -> Tally:
    """Write the chunks that the store lacks or has damaged, on Dask's threads or a ``client``."""
    for module in ("zarr", "dask", "dask.array"):
        extra(module)
    chunks = _Chunks(list(map(str, dataset.data_vars)), [values.data for values in dataset.values()])
    frame, points = Frame.of(dataset), chunks.points()
    if not _resumes(path, frame, overwrite):
        _create(path, frame, len(chunks.files(*points)) * chunks.file_bytes)
    proven = _take_stock(path, frame, chunks)
    unproven = {index: count for index, count in points.items() if not proven.issuperset(chunks.files(index))}
    advance(sum(points.values()) - sum(unproven.values()))
    written = _compute(chunks, unproven, path, client, advance) if unproven else 0
    _finish(path, frame, chunks.files(*points))
    return Tally(written, len(unproven) - written)


def _resumes(path: Path, frame: Frame, overwrite: bool) -> bool:
    """Whether the path holds a store of this dataset. Raises if it holds something else that must stay."""
    if not path.exists() or (path.is_dir() and not any(path.iterdir())):
        return False
    if not is_ours(path):
        raise InputError(
            f"{path} is in the way, and is not a Zarr store of halfspace: move it, or choose another folder"
        )
    attributes = stored_attributes(path)
    if attributes and attributes.get("halfspace_digest") == frame.digest:
        return True
    if not overwrite:
        trouble = "holds another model" if attributes else "is damaged, and no longer tells its model"
        raise OtherStoreError(f"{path} {trouble}")
    return False


def _create(path: Path, frame: Frame, size: int) -> None:
    check_disk(path, size - sum(size_of(file) or 0 for file in path.rglob("*")))
    # An old store is moved aside first, so that no half-deleted one keeps the name.
    with temporary(partial_name(path.with_name(f"{path.name}.old"))) as old, replacing(path) as partial:
        remove_leftovers(path.parent, f"{path.name}.old")
        frame.write(partial, complete=False)
        if path.exists():
            path.rename(old)


def _take_stock(path: Path, frame: Frame, chunks: _Chunks) -> set[str]:
    """Mend the frame, delete the files that are known to be damaged, and return those that are proven whole."""
    recorded = seals.read_seals(path)
    sizes = {file: size_of(path / file) for file in chunks.files(*chunks.points())}
    sealed = {file: recorded[file] for file in sizes if file in recorded}
    lost = {file for file, size in sizes.items() if size != chunks.file_bytes}.union(seals.broken(path, sealed))
    check_disk(path, sum(chunks.file_bytes - (sizes[file] or 0) for file in lost))
    # A finished store that only lacks checksums stays finished, in case this run is interrupted.
    was_complete = bool((stored_attributes(path) or {}).get("halfspace_complete"))
    frame.write(path, complete=was_complete and not lost)
    for file in lost:
        remove(path / file)
    return set(sealed) - lost


def _write_chunk(path: Path, names: list[str], shape: Index, *blocks: Array, block_info: Any = None) -> Booleans:
    """Put a chunk's files on the disk, and only then their checksums. Tells whether any had to be written."""
    chunk, checksums, wrote = key(block_info[None]["chunk-location"]), {}, False
    for name, block in zip(names, blocks, strict=True):
        file = f"{name}/{chunk}"
        if holds(path / file, block, shape) and (kept := seals.seal_of_file(path / file)):
            checksums[file] = kept
            continue
        data = padded(block, shape).data.cast("B")
        write_bytes(path / file, data)
        checksums[file], wrote = seals.seal(data), True
    seals.record(path, chunk, checksums)
    return np.full((1,) * len(shape), wrote)


def _compute(chunks: _Chunks, wanted: dict[Index, int], path: Path, client: "Client | None", advance: Advance) -> int:
    """Run one task for each chunk, which computes and stores all its fields. Return how many were written."""
    make_folder(path / seals.DONE)
    first = chunks.arrays[0]
    stored = extra("dask.array").map_blocks(
        _write_chunk,
        path.absolute(),
        chunks.names,
        first.chunksize,
        *chunks.arrays,
        chunks=(1,) * first.ndim,
        meta=np.empty((0,) * first.ndim, bool),
    )
    tasks = {(stored.name, *index): count for index, count in wanted.items()}
    graph = stored.__dask_optimize__(stored.__dask_graph__(), list(tasks))
    if client is None:
        with on_threads(), extra("dask.callbacks").Callback(posttask=lambda task, *_: advance(tasks.get(task, 0))):
            return int(np.sum(extra("dask").threaded.get(graph, list(tasks))))
    written = 0
    futures = client.get(graph, list(tasks), sync=False)  # type: ignore[no-untyped-call]  # distributed leaves it bare
    for future in require("distributed", "A scheduler").as_completed(futures):
        written += future.result().item()
        advance(tasks[future.key])
    return written


def _finish(path: Path, frame: Frame, files: list[str]) -> None:
    recorded = seals.read_seals(path)
    if missing := [file for file in files if file not in recorded]:
        raise InputError(f"{path / missing[0]} did not arrive: run the case again, with one view of the folder for all")
    seals.gather(path, frame.seals() | {file: recorded[file] for file in files})
    frame.write(path, complete=True)
