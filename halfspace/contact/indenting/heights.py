"""Reading a height map: its units, and the even grid that it stands on."""

import reprlib
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.hints import Array
from halfspace.model.values import POSITION, check_range, convert

_UNEVEN = 0.01  # of a step. Instruments round their coordinates, or keep them in single precision.
_EXAMPLE = "xr.DataArray(values, coords={'y': y, 'x': x}, dims=('y', 'x'))"


class HeightMap(NamedTuple):
    """All in m, and in the user's order along each axis. The separation is that as the indenter first touches."""

    separation: Array
    y: Array
    x: Array

    @property
    def steps(self) -> tuple[float, float]:
        """The sides of a cell along y and x."""
        return abs(_step(self.y)), abs(_step(self.x))

    @property
    def cell_area(self) -> float:
        """In m^2."""
        return self.steps[0] * self.steps[1]


def read_heights(height: object) -> HeightMap:
    """The checked map."""
    if not isinstance(height, xr.DataArray):
        raise InputError(f"height must be a DataArray over y and x, such as {_EXAMPLE}, not {reprlib.repr(height)}")
    if set(height.dims) != {"y", "x"}:
        raise InputError(
            f"height must have the dimensions y and x alone, not {height.dims}: rename them, or select one map"
        )
    y, x = _axis(height, "y"), _axis(height, "x")
    values = np.asarray(convert(height.transpose("y", "x"), "height", POSITION))
    if not (finite := np.isfinite(values)).all():
        row, column = np.argwhere(~finite)[0]
        raise InputError(
            f"height is NaN or infinite in {np.count_nonzero(~finite):,} of its cells, first at x = {x[column]:g} m, "
            f"y = {y[row]:g} m: interpolate what was not measured, and where there is no indenter give a height too "
            "low to touch"
        )
    check_range(values, "height", POSITION)
    return HeightMap(np.subtract(values.max(), values, order="C"), y, x)


def _step(axis: Array) -> float:
    return float(axis[-1] - axis[0]) / (len(axis) - 1)


def _axis(height: xr.DataArray, name: str) -> Array:
    if name not in height.coords:
        raise InputError(f"height has no coordinate {name}, so its cells have no size: write {_EXAMPLE}")
    if height.sizes[name] < 2:
        raise InputError(f"height needs at least 2 cells along {name}, not {height.sizes[name]}")
    label = f"the coordinate {name} of height"
    axis = np.array(convert(height[name], label, POSITION))
    check_range(axis, label, POSITION)
    step, steps = _step(axis), np.diff(axis)
    if step == 0 or np.abs(axis - axis[0] - step * np.arange(len(axis))).max() > _UNEVEN * abs(step):
        raise InputError(
            f"{label} must be evenly spaced, but its steps run from {steps.min():g} to {steps.max():g} m: "
            "sort it, or interpolate onto an even grid with height.interp"
        )
    return axis
