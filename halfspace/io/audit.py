"""Looking for damage in a store that has no checksums, with the model that it records.

A power cut leaves files that are short, zeroed or gone. Zeros can be right, though, and Zarr omits a chunk of NaN, so
such chunks are computed and compared.
"""

import json
import math
from pathlib import Path

import numpy as np
import xarray as xr

from halfspace.doubts import without_doubts
from halfspace.errors import InputError
from halfspace.field.evaluate import stress
from halfspace.field.fields import FIELDS
from halfspace.io.chunks import Index, key, size_of, typical
from halfspace.io.frame import digest
from halfspace.io.seals import Seals
from halfspace.io.text import note
from halfspace.model.ground import Ground
from halfspace.model.plain import make_layers, make_load


def find_damage(path: Path, dataset: xr.Dataset, sealed: Seals) -> str | None:
    """The first sign of damage outside the ``sealed`` files, in words."""
    names = [name for name in FIELDS if name in dataset and _is_bare(path, dataset[name])]
    if len({dataset[name].chunks for name in names}) != 1:
        return None
    fields, array = dataset[names], dataset[names[0]].data
    unsealed = {
        index: paths
        for index in np.ndindex(array.numblocks)
        if (paths := [path / name / key(index) for name in names if f"{name}/{key(index)}" not in sealed])
    }
    if not unsealed:
        return None
    if lost := [name for name, values in fields.coords.items() if values.isnull().any()]:
        return f"the coordinate {lost[0]} is lost"
    # Either a coordinate is damaged, or this is a part that a user has saved. Only then do the values still fit.
    regridded = digest(fields) != dataset.attrs["halfspace_digest"]
    for index, paths in unsealed.items():
        for file in paths:
            if size_of(file) not in (None, math.prod(fields[file.parent.name].encoding["chunks"]) * array.itemsize):
                return f"{file.parent.name}/{file.name} has the wrong size"
        doubtful = [
            file for file in paths if regridded or not file.is_file() or not np.fromfile(file, array.dtype).all()
        ]
        try:
            if doubtful and (file_name := _first_wrong(_chunk(fields, index), doubtful, regridded)):
                return f"{file_name} does not fit the model"
        except (InputError, KeyError):  # a load of the user's own, or a part without all coordinates
            note(f"{path} has no checksums, and could not be checked against its model: run its case again to do that")
            break
    return None


def _is_bare(path: Path, values: xr.DataArray) -> bool:
    """Whether it is stored as the command does it. Anything else is a user's copy, and may be edited."""
    packed = values.encoding.get("compressors") or values.encoding.get("filters")
    return bool(values.ndim) and not packed and not (path / "zarr.json").exists()


def _chunk(fields: xr.Dataset, index: Index) -> xr.Dataset:
    spans = zip(next(iter(fields.values())).chunksizes.items(), index, strict=True)
    return fields.isel({dim: slice(sum(sizes[:k]), sum(sizes[: k + 1])) for (dim, sizes), k in spans})


def _first_wrong(chunk: xr.Dataset, files: list[Path], everywhere: bool) -> str | None:
    """Only blanks are compared, unless ``everywhere``, so that a result still opens after a formula is corrected."""
    fresh = _computed_again(chunk)
    scale = typical(values.values for values in fresh.values())
    for file in files:
        stored = chunk[file.parent.name]
        found, expected = stored.values, fresh[stored.name].transpose(*stored.dims).values
        rounding = 1e-9 if found.itemsize == 8 else 1e-4
        with np.errstate(all="ignore"):
            off = np.abs(found - expected) > rounding * (scale + np.abs(expected))
        if np.any(off & (everywhere | (found == 0)) if file.is_file() else ~np.isnan(expected)):
            return f"{file.parent.name}/{file.name}"
    return None


def _computed_again(part: xr.Dataset) -> xr.Dataset:
    """The fields of a part of a result, from the model that it records."""

    def coordinate(name: str) -> xr.DataArray:
        return xr.DataArray(part[name].values, dims=part[name].dims)

    model = json.loads(
        part.attrs["halfspace_model"],
        object_hook=lambda table: coordinate(table["coordinate"]) if set(table) == {"coordinate"} else table,
    )
    names = list(map(str, part))
    with without_doubts():
        loads = [make_load(table) for table in model.pop("loads")]
        if ground := model.get("ground"):
            model["ground"] = Ground(make_layers(ground.pop("layers")), **ground)
        axes = {axis: coordinate(axis) for axis in "xyz"}
        return stress(loads, **(axes | model), fields=names, dtype=part[names[0]].dtype)
