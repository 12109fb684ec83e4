"""Streaming a lazy result into a Zarr store, so that a killed job goes on where it stopped.

Until the last chunk is in, the attribute ``halfspace_complete`` is 0, and the folder ``.done`` has an empty file for
each finished chunk. A chunk's own files prove nothing, as it has one for every field.
"""

import hashlib
import math
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, require
from halfspace.field.record import recorded
from halfspace.io.files import check_disk, remove, replacing

_DONE = ".done"


class OtherStoreError(InputError):
    """The path holds a store of another model, grid or choice of fields."""


def _extra(module: str) -> Any:
    return require(module, "A Zarr store")


def _digest(dataset: xr.Dataset) -> str:
    digest = hashlib.sha256(dataset.attrs["halfspace_model"].encode())
    for name in sorted(map(str, dataset.variables)):
        variable = dataset[name]
        digest.update(repr((name, variable.dims, variable.shape, str(variable.dtype), variable.chunks)).encode())
        if name in dataset.coords:
            digest.update(np.ascontiguousarray(variable.values).tobytes())
    return digest.hexdigest()


def _key(index: tuple[int, ...]) -> str:
    return ".".join(map(str, index))


def _write_chunk(path: str, names: list[str], *blocks: Any, block_info: Any = None) -> Any:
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


def _stored_attributes(path: Path) -> dict[str, Any]:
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
    client: Any = None,
    advance: Callable[[int], None] = lambda _: None,
) -> int:
    """Write the chunks that the store lacks, on Dask's threads or a ``client``, and return how many those were.

    ``advance`` gets each count of finished points.
    """
    _extra("zarr")
    dask, da = _extra("dask"), _extra("dask.array")
    names, digest = list(map(str, dataset.data_vars)), _digest(dataset)
    arrays = [dataset[name].data for name in names]
    stored = _stored_attributes(path) if path.exists() else {}
    resumes = stored.get("halfspace_digest") == digest
    if path.exists() and not resumes and not overwrite:
        raise OtherStoreError(f"{path} holds another model: pass --overwrite to replace it, or choose another folder")

    def present(index: tuple[int, ...]) -> bool:
        finished = stored.get("halfspace_complete") or (path / _DONE / _key(index)).exists()
        return resumes and finished and all((path / name / _key(index)).exists() for name in names)

    chunk_bytes = math.prod(arrays[0].chunksize) * arrays[0].itemsize * len(names)
    if not resumes:
        freed = sum(file.stat().st_size for file in path.rglob("*")) if path.exists() else 0
        check_disk(path, arrays[0].npartitions * chunk_bytes - freed)
        _create(dataset, path, digest)
    points = {
        index: math.prod(c[k] for c, k in zip(arrays[0].chunks, index, strict=True))
        for index in np.ndindex(arrays[0].numblocks)
    }
    missing = {index: size for index, size in points.items() if not present(index)}
    advance(sum(points.values()) - sum(missing.values()))
    if missing:
        check_disk(path, len(missing) * chunk_bytes)
        (path / _DONE).mkdir(exist_ok=True)
        for index in points.keys() - missing.keys():
            (path / _DONE / _key(index)).touch()
        _mark(path, complete=False)
        ones = (1,) * arrays[0].ndim
        written = da.map_blocks(
            _write_chunk, str(path.absolute()), names, *arrays, chunks=ones, meta=np.empty((0,) * len(ones), bool)
        )
        tasks = {(written.name, *index): size for index, size in missing.items()}
        graph = written.__dask_optimize__(written.__dask_graph__(), list(tasks))
        if client is None:
            with _extra("dask.callbacks").Callback(posttask=lambda key, *_: advance(tasks.get(key, 0))):
                dask.threaded.get(graph, list(tasks))
        else:
            for future in require("distributed", "A scheduler").as_completed(
                client.get(graph, list(tasks), sync=False)
            ):
                future.result()
                advance(tasks[future.key])
    _mark(path, complete=True)
    return len(missing)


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
