"""The model that a Dataset carries, as JSON in its attribute ``halfspace_model``.

The JSON has the tables of a case file. A swept value is ``{"coordinate": name}``, so a selection from the Dataset
describes its own case.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field.space import Space
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.model.plain import describe

FORMAT = 1


def _attributes(
    loads: Sequence[Load], ground: Ground | None, settings: Mapping[str, object], swept: Callable[[Any], object]
) -> dict[str, int | str]:
    model = {
        "loads": [describe(load) for load in loads],
        **({"ground": describe(ground)} if ground else {}),
        **{name: value for name, value in settings.items() if value is not None},
    }
    text = json.dumps(model, default=swept)
    return {"halfspace_format": FORMAT, "halfspace_model": text, "sign_convention": "compression positive, z down"}


def attributes(space: Space, loads: Sequence[Load], ground: Ground | None, **settings: object) -> dict[str, int | str]:
    """The attributes of a result."""
    return _attributes(loads, ground, settings, lambda value: {"coordinate": space.names[id(value)]})


def first_case(loads: Sequence[Load], ground: Ground | None, **settings: object) -> xr.Dataset:
    """A Dataset without values that records a model, with the first value of each sweep."""
    return xr.Dataset(attrs=_attributes(loads, ground, settings, lambda value: float(np.ravel(value)[0])))


def recorded(dataset: xr.Dataset) -> dict[str, Any]:
    """The model's tables, empty if there is none. A value that still varies, or was dropped, is None."""
    if int(dataset.attrs.get("halfspace_format", FORMAT)) > FORMAT:
        raise InputError(f"the dataset has format {dataset.attrs['halfspace_format']}: it needs a newer halfspace")

    def resolve(table: dict[str, Any]) -> object:
        if set(table) != {"coordinate"}:
            return table
        value = dataset.coords.get(table["coordinate"])
        return float(value.values.flat[0]) if value is not None and value.size == 1 else None

    return json.loads(dataset.attrs.get("halfspace_model", "{}"), object_hook=resolve)
