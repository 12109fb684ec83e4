"""Streaming a lazy result into a Zarr store, so that a killed job goes on where it stopped.

Until the last chunk is in, the attribute ``halfspace_complete`` is 0, and the folder ``.done`` has an empty file for
each finished chunk. A chunk's own files prove nothing, as it has one for every field.
"""

import hashlib
import math
import warnings
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr

from halfspace.errors import InputError, require
from halfspace.field.record import recorded
from halfspace.hints import Array, Booleans
from halfspace.io.files import check_disk, remove, replacing
from halfspace.model.plain import Entries

if TYPE_CHECKING:
    import dask.array
    from distributed import Client

_DONE = ".done"

Advance: TypeAlias = Callable[[int], None]
"""Is told each count of finished points."""

_Index: TypeAlias = tuple[int, ...]


class OtherStoreError(InputError):
    """The path holds a store of another model, grid or choice of fields."""


class _Chunks(NamedTuple):
    """The fields of a lazy result, which are all chunked alike."""

    names: list[str]
    arrays: list["dask.array.Array"]

    @property
    def bytes_each(self) -> int:
        """Of all fields together. A chunk on the edge is stored at full size."""
        return int(math.prod(self.arrays[0].chunksize)) * self.arrays[0].itemsize * len(self.names)

    def points(self) -> dict[_Index, int]:
        """How many points each chunk has."""
        first = self.arrays[0]
        return {
            index: math.prod(sizes[k] for sizes, k in zip(first.chunks, index, strict=True))
            for index in np.ndindex(first.numblocks)
        }


def _extra(module: str) -> ModuleType:
    return require(module, "A Zarr store")


def _digest(dataset: xr.Dataset) -> str:
    digest = hashlib.sha256(dataset.attrs["halfspace_model"].encode())
    for name in sorted(map(str, dataset.variables)):
        variable = dataset[name]
        digest.update(repr((name, variable.dims, variable.shape, str(variable.dtype), variable.chunks)).encode())
        if name in dataset.coords:
            digest.update(np.ascontiguousarray(variable.values).tobytes())
    return digest.hexdigest()


def _key(index: _Index) -> str:
    return ".".join(map(str, index))


def _write_chunk(path: str, names: list[str], *blocks: Array, block_info: Any = None) -> Booleans:
    zarr, where = _extra("zarr"), block_info[2]
    region = tuple(slice(*span) for span in where["array-location"])
    for name, block in zip(names, blocks, strict=True):
        zarr.open_array(Path(path, name), mode="r+", zarr_format=2)[region] = block
    Path(path, _DONE, _key(where["chunk-location"])).touch()
    return np.zeros((1,) * len(region), bool)


def _mark(path: Path, complete: bool) -> None:
    zarr = _extra("zarr")
    zarr.open_group(path, mode="r+", use_consolidated=False).attrs["halfspace_complete"] = int(complete)
    if complete:
        remove(path / _DONE)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f"Object at {_DONE}")
        zarr.consolidate_metadata(path)


def _stored_attributes(path: Path) -> Entries:
    try:
        return dict(_extra("zarr").open_group(path, mode="r", use_consolidated=False).attrs)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is in the way, and is not a Zarr store: move it, or choose another folder") from error


def _create(dataset: xr.Dataset, path: Path, digest: str) -> None:
    # Format 2, which every Zarr reader opens. Stresses hardly compress, and without it the size is known beforehand.
    template = dataset.assign_attrs(halfspace_complete=0, halfspace_digest=digest)
    encoding = {name: {"compressors": None} for name in dataset.data_vars}
    with replacing(path) as partial:
        template.to_zarr(partial, compute=False, zarr_format=2, consolidated=True, encoding=encoding)
        if path.exists():  # moved aside first, so that no half-deleted store keeps the name
            path.rename(old := path.with_name(f"{partial.name}0"))
            remove(old)


def write_store(
    dataset: xr.Dataset,
    path: Path,
    *,
    overwrite: bool = False,
    client: "Client | None" = None,
    advance: Advance = lambda _: None,
) -> int:
    """Write the chunks that the store lacks, on Dask's threads or a ``client``, and return how many those were."""
    for module in ("zarr", "dask", "dask.array"):
        _extra(module)
    chunks = _Chunks(list(map(str, dataset.data_vars)), [values.data for values in dataset.values()])
    finished = _resume_or_create(dataset, chunks, path, overwrite)
    points = chunks.points()
    missing = {index: count for index, count in points.items() if index not in finished}
    advance(sum(points[index] for index in finished))
    if missing:
        check_disk(path, len(missing) * chunks.bytes_each)
        _mark_unfinished(path, finished)
        _compute(chunks, missing, path, client, advance)
    _mark(path, complete=True)
    return len(missing)


def _resume_or_create(dataset: xr.Dataset, chunks: _Chunks, path: Path, overwrite: bool) -> set[_Index]:
    """See that the path holds a store of this dataset, and return the chunks that are in it already."""
    digest = _digest(dataset)
    freed = 0
    if path.exists():
        stored = _stored_attributes(path)
        if stored.get("halfspace_digest") == digest:
            return _finished(chunks, path, complete=bool(stored.get("halfspace_complete")))
        if not overwrite:
            raise OtherStoreError(
                f"{path} holds another model: pass --overwrite to replace it, or choose another folder"
            )
        freed = sum(file.stat().st_size for file in path.rglob("*"))
    check_disk(path, chunks.arrays[0].npartitions * chunks.bytes_each - freed)
    _create(dataset, path, digest)
    return set()


def _finished(chunks: _Chunks, path: Path, complete: bool) -> set[_Index]:
    """The chunks that were written to their end, and of which no file has been lost since."""
    folders = chunks.names if complete else [_DONE, *chunks.names]
    return {index for index in chunks.points() if all((path / folder / _key(index)).exists() for folder in folders)}


def _mark_unfinished(path: Path, finished: set[_Index]) -> None:
    """A store that was complete has no list of finished chunks, and needs it back before it loses its mark."""
    (path / _DONE).mkdir(exist_ok=True)
    for index in finished:
        (path / _DONE / _key(index)).touch()
    _mark(path, complete=False)


def _compute(
    chunks: _Chunks, missing: dict[_Index, int], path: Path, client: "Client | None", advance: Advance
) -> None:
    """Run one task for each missing chunk, which computes and writes all its fields."""
    ndim = chunks.arrays[0].ndim
    written = _extra("dask.array").map_blocks(
        _write_chunk,
        str(path.absolute()),
        chunks.names,
        *chunks.arrays,
        chunks=(1,) * ndim,
        meta=np.empty((0,) * ndim, bool),
    )
    tasks = {(written.name, *index): count for index, count in missing.items()}
    graph = written.__dask_optimize__(written.__dask_graph__(), list(tasks))
    if client is None:
        with _extra("dask.callbacks").Callback(posttask=lambda key, *_: advance(tasks.get(key, 0))):
            _extra("dask").threaded.get(graph, list(tasks))
        return
    futures = client.get(graph, list(tasks), sync=False)  # type: ignore[no-untyped-call]  # distributed leaves it bare
    for future in require("distributed", "A scheduler").as_completed(futures):
        future.result()
        advance(tasks[future.key])


def open_store(path: Path) -> xr.Dataset:
    """A finished store, lazily."""
    _extra("zarr")
    _extra("dask.array")
    dataset = xr.open_zarr(path)
    if not dataset.attrs.get("halfspace_complete", 1):
        raise InputError(f"{path} is half written: run its case again to finish it")
    return dataset


def open_result(path: Path) -> xr.Dataset:
    """A stored result, read only as it is used."""
    try:
        dataset = open_store(path) if path.is_dir() else xr.open_dataset(path, engine="netcdf4", cache=False)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as NetCDF or Zarr ({error})") from error
    if not recorded(dataset):
        raise InputError(f"{path}: this is not a result of halfspace")
    return dataset
