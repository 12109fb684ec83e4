"""The loads that run along y without end."""

import functools
from dataclasses import field
from itertools import pairwise
from typing import Self

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Pair
from halfspace.model.any_load import Load, Symbol
from halfspace.model.base import Numeric, OptionalNumeric, model, number, rarely
from halfspace.model.loads.traits import Flexible, Punch, Spread
from halfspace.model.outlines import PairList, Pairs, stacked
from halfspace.model.plausible import doubt_value
from halfspace.model.values import DEPTH, LINE_FORCE, POSITION, PRESSURE, SIZE, Rule, Value, checked, labelled
from halfspace.numerics import geometry


@model
class Strip(Spread, Flexible):
    """Uniform or linear pressure on a strip along y, at any depth (Borowicka 1958).

    Args:
        pressure: In kPa.
        force: In its place, the force in kN/m.
        width: The full width, in m.
        x: Of the centre line, in m.
        depth: In m.
        shear_x: A uniform traction towards +x, in kPa, or the total in kN/m beside a ``force``.
        eccentricity_x: The resultant's offset from the centre line, in m. The pressure is then linear, and
            ``pressure`` its mean. Beyond a sixth of the width it is 0 where it would pull.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> hs.Strip(pressure=100, width="200 cm", depth=1)
        Strip(pressure=100.0, width=2.0, depth=1.0)
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(LINE_FORCE, default=None)
    width: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    eccentricity_x: Numeric = rarely(POSITION)
    plane = True

    def _outline(self) -> list[Pair]:
        return geometry.ends(self.x, self.width)

    def _area(self) -> Numbers:
        return self.width


@model
class RigidStrip(Spread, Punch):
    """A smooth rigid strip on the surface, along y (Sadowsky).

    Args:
        pressure: The mean, in kPa.
        force: In its place, the force in kN/m.
        width: The full width, in m.
        x: Of the centre line, in m.
        moment: In kN m/m; a positive one presses the +x edge down. Beyond pressure * width^2 / 4 it warns.
        shear_x: The mean traction towards +x, which has the shape of the pressure without a moment. In kPa, or in kN/m
            beside a ``force``.
        lift_off: Whether the contact shrinks under a large moment, so that nothing pulls. Then there is no warning.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> punch = hs.RigidStrip(pressure=100, width=2)
        >>> round(float(hs.stress(punch, x=0, z=0).sigma_zz), 2)  # 2 p / pi
        63.66
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(LINE_FORCE, default=None)
    width: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    moment: Numeric = number(Rule("kN m/m"), default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    lift_off: bool = field(default=False, metadata={"rarely": True})
    plane = True

    def _outline(self) -> list[Pair]:
        return geometry.ends(self.x, self.width)

    def _area(self) -> Numbers:
        return self.width

    def _check_actions(self) -> None:
        if not isinstance(self.lift_off, (bool, np.bool_)):
            raise InputError(f"lift_off must be True or False, not {self.lift_off!r}")
        vars(self)["lift_off"] = bool(self.lift_off)
        if not (self.lift_off or self._has("moment")):
            return
        punch = self._side_by_side()
        moment, unloading = np.abs(punch.moment), punch.pressure * punch.width**2 / 4
        if self.lift_off:
            refuse(punch.pressure < 0, "with lift_off nothing pulls, so pressure must not be {:g}", punch.pressure)
            message = "a moment of {:g} kN m/m overturns the punch: it must stay below pressure * width^2 / 2 = {:g}"
            refuse((moment > 0) & (moment >= 2 * unloading), message, punch.moment, 2 * unloading)
        elif np.any(moment > np.abs(unloading) * (1 + 1e-14)):
            warn(
                "the moment exceeds pressure * width^2 / 4, so an edge of the punch would lift; "
                "the result assumes that it pulls on the ground, unless lift_off=True"
            )

    def _symbol(self) -> Symbol:
        force, half = float(self._force()), float(self.width) / 2
        offset = float(self.moment) / force if self.lift_off and force > 0 else 0.0
        if not half / 2 < abs(offset) < half:
            return Symbol("block")
        # The resultant stands a quarter of the contact from the edge that presses.
        return Symbol("block", tilt=(4 * (half - abs(offset)) - half, float(np.sign(offset)), 0.0))


@model
class Line(Flexible):
    """A line load along y, at any depth (Flamant, Melan).

    Args:
        force: In kN/m.
        x: In m.
        depth: In m.
        shear_x: A force towards +x, in kN/m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> round(float(hs.stress(hs.Line(force=100), x=0, z=2).sigma_zz), 2)  # 2 P / (pi z)
        31.83
    """

    force: Numeric = number(LINE_FORCE)
    x: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    shear_x: Numeric = rarely(LINE_FORCE)
    plane = True


@model
class Profile(Load):
    """Surface pressure that varies across x along straight lines, and is the same all along y.

    Args:
        points: (x, pressure) pairs in m and kPa, with rising x. A repeated x makes a step.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> wedge = hs.Profile(points=[(0, 0), (4, 80), (4, 0)])
        >>> round(float(hs.stress(wedge, x=1, z=0).sigma_zz), 2)
        20.0
    """

    points: PairList
    plane = True
    _pairs = Load._pairs | {"points": (POSITION, PRESSURE)}

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.points) < 2:
            raise InputError(f"points needs at least 2 (x, pressure) pairs, not {len(self.points)}")
        x = stacked(self.points, "points")[..., 0]
        if (np.diff(x) < 0).any() or (x[:, 0] == x[:, -1]).any():
            raise InputError("the x of points must rise from first to last; a repeated x makes a step")

    def _outline(self) -> list[Pair]:
        return [(self.points[0][0], 0.0), (self.points[-1][0], 0.0)]

    def _area(self) -> Numbers:
        return self.points[-1][0] - self.points[0][0]

    def _force(self) -> Numbers:
        return sum((b - a) * (p + q) / 2 for (a, p), (b, q) in pairwise(self.points))

    def _centroid(self) -> Pair:
        x0, spans = self.points[0][0], pairwise(self.points)
        moment = sum((b - a) * (p * (2 * a + b - 3 * x0) + q * (a + 2 * b - 3 * x0)) / 6 for (a, p), (b, q) in spans)
        return x0 + moment / self._force(), 0.0

    def _has_pressure(self) -> bool:
        return True

    def _pressure_bound(self) -> Numbers:
        return sum(np.abs(pressure) for _, pressure in self.points)

    def _scaled(self, share: Numbers) -> Self:
        return self._with(points=tuple((x, pressure * share) for x, pressure in self.points))

    def _at_unit_pressure(self) -> Self:
        """Scaled to a peak of 1."""
        refuse(
            self._force() <= 0, "the profile must press on the ground, but its resultant is {:g} kN/m", self._force()
        )
        peak = functools.reduce(np.maximum, (pressure for _, pressure in self.points))
        return self._with(points=tuple((x, pressure / peak) for x, pressure in self.points))

    def _symbol(self) -> Symbol:
        x, pressure = np.array(self.points).T
        return Symbol("block", skyline=tuple(zip(x, abs(pressure) / (abs(pressure).max() or 1), strict=True)))


EMBANKMENT = {
    "height": SIZE,
    "crest_width": DEPTH,
    "slope": Rule("1", 0.0, ends="[)"),
    "unit_weight": Rule("kN/m^3", 0.0),
    "x": POSITION,
}


def embankment(
    *,
    height: Value,
    crest_width: Value,
    slope: Value,
    unit_weight: Value,
    x: Value = 0.0,
    name: str | None = None,
    history: Pairs | None = None,
) -> Profile:
    """The weight of a symmetric embankment along y.

    Args:
        height, crest_width: In m.
        slope: The metres that a side runs for each metre of height.
        unit_weight: Of the fill, in kN/m^3.
        x: Of the centre line, in m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Returns:
        A ``Profile`` of four points.

    Example:
        >>> hs.embankment(height=3, crest_width=10, slope=2, unit_weight=20).points
        ((-11.0, 0.0), (-5.0, 60.0), (5.0, 60.0), (11.0, 0.0))
    """
    given = zip(EMBANKMENT.items(), (height, crest_width, slope, unit_weight, x), strict=True)
    rise, top_width, run, weight, centre = (labelled(checked(value, key, rule), key) for (key, rule), value in given)
    doubt_value("unit_weight", weight, unit_weight)
    crest, toe, pressure = top_width / 2, top_width / 2 + run * rise, weight * rise
    points = [(centre - toe, 0.0), (centre - crest, pressure), (centre + crest, pressure), (centre + toe, 0.0)]
    return Profile(points=points, name=name, history=history)
