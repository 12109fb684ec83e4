"""Opening stored results, and refusing one that is damaged."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import xarray as xr

from halfspace.errors import InputError
from halfspace.field.lazy import on_threads
from halfspace.field.record import recorded
from halfspace.io import seals
from halfspace.io.audit import find_damage
from halfspace.io.frame import extra, is_ours
from halfspace.io.netcdf import open_netcdf


@contextmanager
def open_result(path: Path) -> Iterator[xr.Dataset]:
    """A stored result, read only as it is used."""
    with ExitStack() as stack:
        try:
            if path.is_dir():
                extra("dask")
                stack.enter_context(on_threads())
            dataset = stack.enter_context(open_store(path) if path.is_dir() else open_netcdf(path))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(f"{path}: cannot be read as NetCDF or Zarr ({error})") from error
        if not recorded(dataset):
            raise InputError(f"{path}: this is not a result of halfspace")
        yield dataset


def open_store(path: Path) -> xr.Dataset:
    """A finished store, lazily, once its files are found whole."""
    extra("zarr")
    extra("dask.array")
    try:
        dataset = xr.open_zarr(path.absolute())
        dataset = dataset.assign_coords({name: values.variable.compute() for name, values in dataset.coords.items()})
    except (OSError, ValueError, RuntimeError, KeyError, TypeError) as error:  # each codec and parser has its own
        if is_ours(path):
            raise _damaged(path, "its metadata or coordinates cannot be read") from error
        raise InputError(f"{path}: cannot be read as NetCDF or Zarr ({error})") from error
    if not dataset.attrs.get("halfspace_complete", 1):
        raise InputError(f"{path} is half written: run its case again to finish it")
    sealed = seals.read_seals(path)
    if wrong := seals.broken(path, sealed):
        others = f" and {len(wrong) - 1:,} more files do" if len(wrong) > 1 else " does"
        raise _damaged(path, f"{wrong[0]}{others} not match the checksum")
    if lost := {file.partition("/")[0] for file in sealed}.difference(dataset.variables):
        raise _damaged(path, f"{min(lost)} is lost")
    if "halfspace_digest" in dataset.attrs and recorded(dataset) and (sign := find_damage(path, dataset, sealed)):
        raise _damaged(path, sign)
    return dataset


def _damaged(path: Path, sign: str) -> InputError:
    return InputError(f"{path} is damaged ({sign}): run its case again to mend it")
