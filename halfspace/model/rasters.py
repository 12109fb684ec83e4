"""Values over an even grid of x and y."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.hints import Array
from halfspace.model.values import POSITION, Rule, check_range, convert

_UNEVEN = 1e-3  # of a cell. Coordinates that were stored in float32, or printed, are that rough.


class Axis(NamedTuple):
    """The centres of the cells along x or y."""

    first: float
    step: float
    size: int

    @property
    def centres(self) -> Array:
        """Rising."""
        return self.first + self.step * np.arange(self.size)


def axis_of(centres: Array) -> Axis:
    """Of rising centres that are known to be even."""
    return Axis(float(centres[0]), float(centres[-1] - centres[0]) / (len(centres) - 1), len(centres))


def checked_raster(value: object, name: str, rule: Rule) -> xr.DataArray:
    """A read-only copy in the rule's unit, over rising ``y`` and ``x`` in m."""
    if not isinstance(value, xr.DataArray) or set(value.dims) != {"x", "y"}:
        found = (
            f"one over {', '.join(map(str, value.dims)) or 'nothing'}"
            if isinstance(value, xr.DataArray)
            else type(value).__name__
        )
        hint = (
            ": select one map with .sel or .isel"
            if isinstance(value, xr.DataArray) and {"x", "y"} < set(value.dims)
            else ""
        )
        raise InputError(f"{name} must be a DataArray over y and x, not {found}{hint}")
    values = np.asarray(convert(value.transpose("y", "x"), name, rule))
    (y, rows), (x, columns) = (_checked_axis(value, axis, name) for axis in "yx")
    values = np.array(values[rows, columns])
    check_range(values, name, rule)
    values.flags.writeable = False
    return xr.DataArray(
        values, {"y": ("y", y, {"units": "m"}), "x": ("x", x, {"units": "m"})}, ("y", "x"), attrs={"units": rule.unit}
    )


def _checked_axis(value: xr.DataArray, axis: str, name: str) -> tuple[Array, slice]:
    """The rising centres, and the slice that puts the values in their order."""
    if axis not in value.coords or value.sizes[axis] < 2:
        raise InputError(f"{name} needs a coordinate {axis} with the centres of at least two cells")
    coordinate = xr.DataArray(value[axis].values, dims=axis, attrs=value[axis].attrs)
    centres = np.asarray(convert(coordinate, f"{axis} of {name}", POSITION))
    check_range(centres, f"{axis} of {name}", POSITION)
    order = slice(None, None, 1 if centres[-1] > centres[0] else -1)
    even = axis_of(centres[order])
    if not even.step or np.abs(centres[order] - even.centres).max() > _UNEVEN * even.step:
        steps = np.diff(centres)
        raise InputError(
            f"{name} needs an even grid, but the steps of its {axis} run from {steps.min():g} to {steps.max():g} m: "
            "resample it with .interp"
        )
    return centres[order], order
