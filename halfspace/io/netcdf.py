"""NetCDF files under any name that the system allows, which is more than the NetCDF library does."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import xarray as xr

from halfspace.io.durable import replacing, temporary
from halfspace.io.files import check_disk


def _is_plain(path: Path) -> bool:
    """The library cannot encode stray bytes, takes a backslash for a slash, and on Windows is safe only with ASCII."""
    name = str(path.absolute())
    if sys.platform == "win32":
        return name.isascii()
    return "\\" not in name and not any("\ud800" <= letter <= "\udfff" for letter in name)


def _plain_folder() -> Path:
    """A new one. The usual place for it may be in a home folder, whose name is the very trouble."""
    places = [Path(tempfile.gettempdir()), Path(os.environ.get("PUBLIC", "/tmp"))]
    return Path(tempfile.mkdtemp(prefix="halfspace-", dir=next(filter(_is_plain, places), None)))


@contextmanager
def _plainly_named(path: Path, *, writing: bool) -> Iterator[Path]:
    """The file itself, or else a link to it, or where links are not allowed a copy."""
    if _is_plain(path):
        yield path.absolute()
        return
    with temporary(_plain_folder()) as folder:
        alias = folder / "result.nc"
        if writing:
            path.touch()
        try:
            alias.symlink_to(path.absolute())
        except OSError:
            shutil.copyfile(path, alias)
        yield alias
        if writing and not alias.is_symlink():
            shutil.copyfile(alias, path)


def write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    """Write a NetCDF-4 file."""
    check_disk(path, dataset.nbytes)
    with replacing(path) as partial, _plainly_named(partial, writing=True) as name:
        try:
            dataset.to_netcdf(name, engine="netcdf4")
        except RuntimeError as error:  # the library's word for a failed write
            raise OSError(f"{path} could not be written: {error}") from error


@contextmanager
def open_netcdf(path: Path) -> Iterator[xr.Dataset]:
    """A file that is read only as it is used."""
    with _plainly_named(path, writing=False) as name, xr.open_dataset(name, engine="netcdf4", cache=False) as dataset:
        yield dataset
