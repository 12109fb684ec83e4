"""Checking a numeric argument, which may be a number, a list or a DataArray, with or without a unit."""

import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.hints import Array, Numbers, Truths
from halfspace.kernels.driver import LARGEST
from halfspace.model import units
from halfspace.model.input_units import MARK, PlainArray, PlainFloat, PlainInt


class ArrayLike(Protocol):
    """A NumPy array or number, a DataArray, a pandas Series and the like."""

    def __array__(self) -> object: ...


Value: TypeAlias = float | str | units.Quantity | ArrayLike | Sequence[float | str | units.Quantity | ArrayLike]
"""A number, a list or 1-D array (a new dimension), a ``DataArray``, a Pint quantity, or a text such as "6 ft"."""

Checked: TypeAlias = float | Array | xr.DataArray
"""A ``Value`` in its rule's unit."""


@dataclass(frozen=True)
class Rule:
    """The unit and range of an argument. ``ends`` says which ends belong to the range."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    ends: str = "()"

    def holds(self, value: Numbers) -> Truths:
        """Elementwise; False for NaN."""
        above = value >= self.low if self.ends[0] == "[" else value > self.low
        below = value <= self.high if self.ends[1] == "]" else value < self.high
        return (
            above
            & below
            & (((value >= -LARGEST) & (value <= LARGEST)) | (self.high == math.inf and self.ends[1] == "]"))
        )

    def __str__(self) -> str:
        unit = "" if self.unit == "1" else f" ({self.unit})"
        if self.high < math.inf:
            return f"in {self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}{unit}"
        bound = "" if self.low == -math.inf else f" {'>=' if self.ends[0] == '[' else '>'} {self.low:g}"
        return f"a {'' if self.ends[1] == ']' else 'finite '}number{bound}{unit}"


class Unstated(str):
    """A default word. It equals the plain one, but tells that the user did not choose it."""


def positive(unit: str) -> Rule:
    """Above 0, and not so small that a ratio overflows."""
    return Rule(unit, 0.0)


def not_negative(unit: str) -> Rule:
    """0 or above."""
    return Rule(unit, 0.0, ends="[)")


POSITION, DEPTH, SIZE = Rule("m"), not_negative("m"), positive("m")
PRESSURE, FORCE, LINE_FORCE = Rule("kPa"), Rule("kN"), Rule("kN/m")
POISSON = Rule("1", -1.0, 0.5, "(]")
FRICTION_ANGLE = Rule("degree", 0.0, 90.0, "[)")


def _array(value: object, name: str, rule: Rule) -> Array:
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values, but must be {rule}")
    try:
        array = np.asarray(value)
    except ValueError:  # a ragged list
        array = np.array(None)
    if array.dtype.kind == "m" and rule.unit == "s":
        return array / np.timedelta64(1, "s")
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must be {rule}, a list of them or a DataArray, not {reprlib.repr(value)}")
    if array.size == 0:
        raise InputError(f"{name} is empty, but needs at least one value")
    return array.astype(np.float64, copy=False)


def _magnitude(value: object, unit: str, name: str) -> object:
    """Whatever knows its unit, as a bare number in ``unit``; anything else as it is."""
    if units.is_quantity(value):
        return units.convert_quantity(value, unit, name)
    if isinstance(value, str):
        number, given = units.split(value, name)
        return units.rescale(number, units.factor(given, unit, name))
    if isinstance(value, (PlainFloat, PlainInt)):
        return units.rescale(value, value.meaning.scale(unit, name, value))
    if isinstance(value, PlainArray):
        return value.to(unit, name)
    if isinstance(value, (list, tuple)):
        return [_magnitude(entry, unit, name) for entry in value]
    return value


def convert(value: Value, name: str, rule: Rule) -> Checked:
    """A float, a 1-D array or a DataArray in the rule's unit. Arrays are not copied, and their range is not checked."""
    if isinstance(value, xr.DataArray):
        if units.is_quantity(value.data):
            data = _array(_magnitude(value.data, rule.unit, name), name, rule)
        elif MARK in value.attrs:
            data = _array(value.values, name, rule)
            data = units.rescale_array(data, value.attrs[MARK].scale(rule.unit, name, data))
        else:
            data = _array(value.values, name, rule)
            scale = units.factor(
                str(value.attrs.get("units", rule.unit)), rule.unit, f"{name} (by its 'units' attribute)"
            )
            data = data if scale == 1 else units.rescale_array(data, scale)
        if data.ndim == 0:
            return float(data)
        labelled = value.copy(deep=False, data=data)
        labelled.attrs = {}
        return labelled
    array = _array(_magnitude(value, rule.unit, name), name, rule)
    if array.ndim > 1:
        raise InputError(
            f"{name} has shape {array.shape}, but a plain array must be 1-D. Pass the axes of a grid, not a meshgrid, "
            "or name the dimensions with an xarray.DataArray"
        )
    return float(array) if array.ndim == 0 else array.view()


def check_range(value: Checked, name: str, rule: Rule) -> None:
    """Refuse a converted value that breaks its rule."""
    for extreme in (value,) if isinstance(value, float) else (np.asarray(value).min(), np.asarray(value).max()):
        if not rule.holds(extreme):
            huge = f", and at most {LARGEST:g} in size" if LARGEST < abs(extreme) < math.inf else ""
            raise InputError(f"{name} must be {rule}{huge}, not {'NaN' if math.isnan(extreme) else f'{extreme:.10g}'}")
        if rule.low == 0 and rule.ends[0] == "(" and extreme < 1 / LARGEST:
            raise InputError(f"{name} must be at least {1 / LARGEST:g}, not {extreme:g}")


def checked(value: Value, name: str, rule: Rule) -> Checked:
    """A float, or a read-only copy of a 1-D array or DataArray, in the rule's unit and range."""
    plain = type(value) is float or (type(value) is int and abs(value) < 1e300)  # these skip NumPy, for speed
    converted = float(value) if plain and isinstance(value, (int, float)) else convert(value, name, rule)
    check_range(converted, name, rule)
    if not isinstance(converted, float):
        converted = converted.copy()
        np.asarray(converted).flags.writeable = False
    return converted


def checked_number(value: Value, name: str, rule: Rule) -> float:
    """The same for an argument that cannot be swept."""
    number = checked(value, name, rule)
    if not isinstance(number, float):
        raise InputError(f"{name} must be one number, not a list")
    return number


def labelled(value: Checked, name: str) -> float | xr.DataArray:
    """A checked value, ready for arithmetic with others: a list gets its dimension."""
    return xr.DataArray(value, coords={name: value}, dims=name) if isinstance(value, np.ndarray) else value
