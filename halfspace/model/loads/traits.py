"""What several kinds of load have in common."""

from typing import Self

import numpy as np
import xarray as xr

from halfspace.errors import InputError, refuse
from halfspace.hints import Pair, Truths
from halfspace.model.any_load import SHEARS, Load, Symbol
from halfspace.model.base import Model, model, rules
from halfspace.model.values import PRESSURE, Rule, Value, checked, labelled
from halfspace.numerics import geometry
from halfspace.numerics.bearing_area import contact_of


@model
class Flexible(Load, listed=False):
    """A load that follows the ground."""

    def _symbol(self) -> Symbol:
        symbol, offset = Symbol("arrows", downwards=bool(self._force() >= 0)), np.array(self._eccentricity())
        if not offset.any():
            return symbol
        outline = np.array(self._outline()) - self._centroid()
        if self.plane:  # any length of it will do
            half = outline[-1, 0]
            outline = half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        contact = contact_of(*(outline - offset).T)
        slope_x, slope_y = float(contact.slope_x), float(contact.slope_y)
        return symbol._replace(tilt=(float(contact.at_origin - offset @ (slope_x, slope_y)), slope_x, slope_y))


@model
class Punch(Load, listed=False):
    """A rigid body on the surface."""

    def _symbol(self) -> Symbol:
        return Symbol("block")


@model
class Spread(Load, listed=False):
    """A load on an area, which may give its total ``force`` for its ``pressure``. Only the pressure is kept."""

    def __post_init__(self) -> None:
        given = vars(self)
        force, fields = given["force"], type(self).__dataclass_fields__
        shears = {name: given[name] for name in SHEARS if name in given and given[name] is not fields[name].default}
        if (force is None) == (given["pressure"] is None):
            raise InputError(
                "pressure is missing: give it, or the total force"
                if force is None
                else "give the pressure or the total force, not both"
            )
        given.update(force=None, pressure=given["pressure"] if force is None else 0.0, **dict.fromkeys(shears, 0.0))
        super().__post_init__()
        self._check_shape()

        total = rules(type(self))["force"]
        totals = {} if force is None else {"pressure": _total(force, "force", total)}
        for name, value in shears.items():
            if _is_total(value, name, total, by_default=force is not None):
                totals[name] = _total(value, name, total)
            else:
                given[name] = checked(value, name, PRESSURE)
        if totals:
            self._spread(totals)
        self._check_actions()

    def _spread(self, totals: dict[str, float | xr.DataArray]) -> None:
        """The pressures vary with the size, so a list of sizes must share its dimension with them."""
        vars(self).update({swept.name: labelled(swept.value, swept.name) for swept in Model.arguments(self)})
        area = self._area()
        vars(self).update({name: checked(total / area, name, PRESSURE) for name, total in totals.items()})

    def _check_shape(self) -> None:
        """Refuse an outline that is none, before its area is asked for."""

    def _check_actions(self) -> None:
        """Refuse a resultant that no pressure on the area can have."""
        if self._has("eccentricity_x") or self._has("eccentricity_y"):
            load = self._side_by_side()
            offset = load._eccentricity()
            message = "an eccentricity of ({:g}, {:g}) m puts the resultant outside the outline: it would overturn"
            refuse(np.logical_not(load._holds(offset)), message, *offset)

    def _holds(self, offset: Pair) -> Truths:
        """Whether a point at this offset from the centroid lies inside the hull of the outline."""
        (x, y), outline = self._centroid(), self._outline()
        if self.plane:
            return 2 * np.abs(offset[0]) < self._area()
        return geometry.surround([(a - x - offset[0], b - y - offset[1]) for a, b in outline])

    def _side_by_side(self) -> Self:
        """A copy whose sweeps are plain arrays of one shape, for a check of several arguments together."""
        swept = list(self.arguments())
        try:
            arrays = xr.broadcast(*(xr.DataArray(labelled(value, name)) for name, value, _, _ in swept))
        except ValueError as error:
            names = ", ".join(argument.name for argument in swept)
            raise InputError(f"{names} share a dimension, but not its length") from error
        plain = {id(argument.value): array.values for argument, array in zip(swept, arrays, strict=True)}
        return self.map(lambda value: plain[id(value)])


def _total(value: Value, name: str, rule: Rule) -> float | xr.DataArray:
    """A list of totals lives on only as the coordinate of the pressures, so that keeps its unit."""
    own = checked(value, name, rule)
    total = labelled(own, name)
    if isinstance(own, np.ndarray) and isinstance(total, xr.DataArray):
        total.coords[name].attrs.update(units=rule.unit, long_name=name.replace("_", " "))
    return total


def _is_total(value: Value, name: str, total: Rule, by_default: bool) -> bool:
    """Whether a shear is a force and not a traction: as the vertical load is, unless its unit says otherwise."""
    if type(value) in (int, float):
        return by_default and value != 0
    first, second = (total, PRESSURE) if by_default else (PRESSURE, total)
    try:
        checked(value, name, first)
    except InputError as error:
        try:
            checked(value, name, second)
        except InputError:
            raise error from None
        return not by_default
    return by_default
