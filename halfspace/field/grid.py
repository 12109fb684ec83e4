"""Reading a result: its variables, and which of its dimensions are space."""

import re
from collections.abc import Callable, Hashable, Iterable

import xarray as xr

from halfspace.errors import InputError
from halfspace.model.display import Display, readable_time_unit
from halfspace.model.wording import as_given

SPATIAL = ("z", "y", "x", "distance")


def as_dataset(result: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """A Dataset as it is, and a DataArray as a Dataset of one variable."""
    if isinstance(result, xr.DataArray):
        return result.to_dataset(name="value" if result.name is None or result.name in result.coords else result.name)
    if not isinstance(result, xr.Dataset) or not result.data_vars:
        raise InputError(f"expected a Dataset with values, such as hs.stress returns, not a {type(result).__name__}")
    return result


def variable(result: xr.Dataset | xr.DataArray, name: str) -> xr.DataArray:
    """A field of the result, or an error that says how to get it."""
    dataset = as_dataset(result)
    if name not in dataset.data_vars:
        raise InputError(
            f"the dataset has no {name!r}, only {', '.join(map(str, dataset))}: ask for it with fields=[...]"
        )
    return dataset[name]


def horizontal(values: xr.DataArray | xr.Dataset) -> list[str]:
    """The horizontal dimensions."""
    return [dim for dim in ("x", "distance", "y") if dim in values.dims]


def is_map(values: xr.DataArray | xr.Dataset) -> bool:
    """Whether the points spread along at least two directions."""
    return sum(values.sizes.get(dim, 1) > 1 for dim in SPATIAL) > 1


def map_dims(values: xr.DataArray | xr.Dataset) -> tuple[str, str]:
    """The dimensions up and across a map: a vertical section if there is one, or else the plan."""
    long = [dim for dim in ("z", *horizontal(values)) if dim in values.dims and values.sizes[dim] > 1]
    if len(long) < 2:
        raise InputError(f"this needs a grid along two of x, y and z, but the dataset has {dict(values.sizes)}")
    return ("z", long[1]) if long[0] == "z" else (long[1], long[0])


def _value_text(value: xr.DataArray, display: Display, style: Callable[[str], str]) -> str:
    """Times often span hours to decades, so each takes its own unit."""
    if value.dtype.kind not in "iuf":
        return str(value.item())
    if value.attrs.get("units") == "s":
        return display.with_time_in(readable_time_unit(value.values)).text(value)
    return style(f"{as_given(display.values(value).item())} {display.unit(value)[1]}".strip())


def in_words(name: Hashable) -> str:
    """A coordinate's name. People count loads and layers from 1."""
    counted = re.sub(r"^(load|layer)s_(\d+)_", lambda found: f"{found[1]} {int(found[2]) + 1}: ", str(name))
    return counted.replace("_", " ")


def case_text(
    selection: xr.Dataset,
    dims: Iterable[Hashable],
    display: Display,
    whole: xr.Dataset,
    style: Callable[[str], str] = str,
) -> str:
    """Which value of each dimension a selection holds. Without a coordinate, the arguments that vary along it."""
    names = []
    for dim in dims:
        along = [name for name, c in whole.coords.items() if c.dims == (dim,)]
        names += [dim] if dim in selection.coords else along[:3]
    return ", ".join(f"{in_words(name)} = {_value_text(selection[name], display, style)}" for name in names)
