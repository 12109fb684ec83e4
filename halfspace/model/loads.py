"""The loads. Pressures and forces act downwards, and are net of the ground's surcharge."""

import functools
import math
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Pair
from halfspace.model.any_load import Load, Symbol
from halfspace.model.base import Argument, Change, Numeric, model, number
from halfspace.model.outlines import PairList, checked_pairs, simple_polygon, stacked
from halfspace.model.values import DEPTH, POSITION, PRESSURE, SIZE, Rule, Value, checked, labelled
from halfspace.numerics import geometry


@model
class _Flexible(Load):
    """A vertical load that follows the ground."""

    def _symbol(self) -> Symbol:
        return Symbol("arrows", downwards=bool(self._force() >= 0))


@model
class _Punch(Load):
    """A rigid body on the surface."""

    def _symbol(self) -> Symbol:
        return Symbol("block")


def _ends(x: Numbers, width: Numbers) -> list[Pair]:
    return [(x - width / 2, 0.0), (x + width / 2, 0.0)]


def _rim(x: Numbers, y: Numbers, radius: Numbers) -> list[Pair]:
    turns = [math.tau * k / 96 for k in range(96)]
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


@model
class Strip(_Flexible):
    """Uniform pressure on a strip along y, at any depth (Borowicka 1958).

    Args:
        pressure: In kPa.
        width: The full width, in m.
        x: Of the centre line, in m.
        depth: In m.
        name: A label for plots.

    Example:
        >>> hs.Strip(pressure=100, width="200 cm", depth=1)
        Strip(pressure=100.0, width=2.0, depth=1.0)
    """

    pressure: Numeric = number(PRESSURE)
    width: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    plane = True

    def _outline(self) -> list[Pair]:
        return _ends(self.x, self.width)

    def _area(self) -> Numbers:
        return self.width


@model
class RigidStrip(_Punch):
    """A smooth rigid strip on the surface, along y (Sadowsky).

    Args:
        pressure: The mean, in kPa.
        width: The full width, in m.
        x: Of the centre line, in m.
        moment: In kN m/m; a positive one presses the +x edge down. Beyond pressure * width^2 / 4 it warns.
        name: A label for plots.

    Example:
        >>> punch = hs.RigidStrip(pressure=100, width=2)
        >>> round(float(hs.stress(punch, x=0, z=0).sigma_zz), 2)  # 2 p / pi
        63.66
    """

    pressure: Numeric = number(PRESSURE)
    width: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    moment: Numeric = number(Rule("kN m/m"), default=0.0)
    plane = True

    def _outline(self) -> list[Pair]:
        return _ends(self.x, self.width)

    def _area(self) -> Numbers:
        return self.width

    def __post_init__(self) -> None:
        super().__post_init__()
        moment, pressure, width = (labelled(getattr(self, name), name) for name in ("moment", "pressure", "width"))
        try:
            lifts = np.any(np.abs(moment) > np.abs(pressure) * width**2 / 4 * (1 + 1e-14))
        except ValueError as error:
            raise InputError("moment, pressure and width share a dimension, but not its length") from error
        if lifts:
            warnings.warn(
                "the moment exceeds pressure * width^2 / 4, so an edge of the punch would lift; "
                "the result assumes that it pulls on the ground",
                stacklevel=3,
            )


@model
class RigidCircle(_Punch):
    """A smooth rigid circular punch on the surface (Boussinesq).

    Args:
        pressure: The mean, in kPa.
        radius: In m.
        x, y: Of the centre, in m.
        name: A label for plots.

    Example:
        >>> punch = hs.RigidCircle(pressure=100, radius=1)
        >>> round(float(hs.stress(punch, x=0, z=0).sigma_zz), 2)  # p / 2
        50.0
    """

    pressure: Numeric = number(PRESSURE)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)

    def _outline(self) -> list[Pair]:
        return _rim(self.x, self.y, self.radius)

    def _area(self) -> Numbers:
        return math.pi * self.radius**2


@model
class Circle(_Flexible):
    """Uniform pressure on a circle at the surface, such as a tank (Love 1929).

    Args:
        pressure: In kPa.
        radius: In m.
        x, y: Of the centre, in m.
        name: A label for plots.

    Example:
        >>> tank = hs.Circle(pressure=100, radius=3)
        >>> round(float(hs.stress(tank, x=0, z=4).sigma_zz), 2)  # p (1 - 0.8^3)
        48.8
    """

    pressure: Numeric = number(PRESSURE)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)

    def _outline(self) -> list[Pair]:
        return _rim(self.x, self.y, self.radius)

    def _area(self) -> Numbers:
        return math.pi * self.radius**2


@model
class Line(_Flexible):
    """A line load along y, at any depth (Flamant, Melan).

    Args:
        force: In kN/m.
        x: In m.
        depth: In m.
        name: A label for plots.

    Example:
        >>> round(float(hs.stress(hs.Line(force=100), x=0, z=2).sigma_zz), 2)  # 2 P / (pi z)
        31.83
    """

    force: Numeric = number(Rule("kN/m"))
    x: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    plane = True


@model
class Point(_Flexible):
    """A point load at any depth (Boussinesq, Mindlin).

    Args:
        force: In kN.
        x, y: In m.
        depth: In m.
        name: A label for plots.

    Example:
        >>> round(float(hs.stress(hs.Point(force=100), x=0, z=1).sigma_zz), 2)  # 3 P / (2 pi z^2)
        47.75
    """

    force: Numeric = number(Rule("kN"))
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)


@model
class Rectangle(_Flexible):
    """Uniform pressure on a rectangle, at any depth.

    Args:
        pressure: In kPa.
        width, length: In m, along x and along y before the turn.
        x, y: Of the centre, in m.
        depth: In m.
        angle: The turn from x towards y, in degrees.
        name: A label for plots.

    Example:
        >>> pad = hs.Rectangle(pressure=100, width=2, length=2)
        >>> round(float(hs.stress(pad, x=1, y=1, z=2).sigma_zz), 2)  # under a corner
        17.52
    """

    pressure: Numeric = number(PRESSURE)
    width: Numeric = number(SIZE)
    length: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    angle: Numeric = number(Rule("degree"), default=0.0)

    def _outline(self) -> list[Pair]:
        corners = geometry.rectangle_corners(self.width, self.length, geometry.direction(self.angle))
        return [(self.x + x, self.y + y) for x, y in corners]

    def _area(self) -> Numbers:
        return self.width * self.length


@model
class _Paired(Load):
    """A load with a list of pairs, which ``pairs`` names together with the rules of both entries."""

    pairs: ClassVar[tuple[str, tuple[Rule, Rule]]]

    def __post_init__(self) -> None:
        super().__post_init__()
        name, rules = self.pairs
        object.__setattr__(self, name, checked_pairs(getattr(self, name), name, rules))

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        yield from super().arguments(*owner)
        name, rules = self.pairs
        for k, pair in enumerate(getattr(self, name)):
            for j, entry in enumerate(pair):
                if not isinstance(entry, float):
                    yield Argument(f"{name}_{k}_{j}", entry, rules[j].unit, owner)

    def map(self, change: Change) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        name = self.pairs[0]
        pairs = tuple(tuple(v if isinstance(v, float) else change(v) for v in pair) for pair in getattr(self, name))
        return super().map(change)._with(**{name: pairs})


@model
class Profile(_Paired):
    """Surface pressure that varies across x along straight lines, and is the same all along y.

    Args:
        points: (x, pressure) pairs in m and kPa, with rising x. A repeated x makes a step.
        name: A label for plots.

    Example:
        >>> wedge = hs.Profile(points=[(0, 0), (4, 80), (4, 0)])
        >>> round(float(hs.stress(wedge, x=1, z=0).sigma_zz), 2)
        20.0
    """

    points: PairList
    plane = True
    pairs = ("points", (POSITION, PRESSURE))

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


@model
class Polygon(_Paired, _Flexible):
    """Uniform pressure on a polygon, at any depth.

    Args:
        pressure: In kPa.
        vertices: (x, y) pairs in m, in either winding. The outline need not be convex, but must not meet itself.
        depth: In m.
        name: A label for plots.

    Example:
        >>> slab = hs.Polygon(pressure=100, vertices=[(0, 0), (4, 0), (0, 4)])
        >>> round(float(hs.stress(slab, x=4, y=0, z=0).sigma_zz), 2)  # a corner of 45 degrees
        12.5
    """

    pressure: Numeric = number(PRESSURE)
    vertices: PairList
    depth: Numeric = number(DEPTH, default=0.0)
    pairs = ("vertices", (POSITION, POSITION))

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "vertices", simple_polygon(self.vertices))

    def _outline(self) -> list[Pair]:
        return list(self.vertices)

    def _area(self) -> Numbers:
        return geometry.polygon_area(self.vertices)

    def _centroid(self) -> Pair:
        return geometry.polygon_centroid(self.vertices)


EMBANKMENT = {
    "height": SIZE,
    "crest_width": DEPTH,
    "slope": Rule("1", 0.0, ends="[)"),
    "unit_weight": Rule("kN/m^3", 0.0),
    "x": POSITION,
}


def embankment(
    *, height: Value, crest_width: Value, slope: Value, unit_weight: Value, x: Value = 0.0, name: str | None = None
) -> Profile:
    """The weight of a symmetric embankment along y.

    Args:
        height, crest_width: In m.
        slope: The metres that a side runs for each metre of height.
        unit_weight: Of the fill, in kN/m^3.
        x: Of the centre line, in m.
        name: A label for plots.

    Returns:
        A ``Profile`` of four points.

    Example:
        >>> hs.embankment(height=3, crest_width=10, slope=2, unit_weight=20).points
        ((-11.0, 0.0), (-5.0, 60.0), (5.0, 60.0), (11.0, 0.0))
    """
    given = zip(EMBANKMENT.items(), (height, crest_width, slope, unit_weight, x), strict=True)
    rise, top_width, run, weight, centre = (labelled(checked(value, key, rule), key) for (key, rule), value in given)
    crest, toe, pressure = top_width / 2, top_width / 2 + run * rise, weight * rise
    points = [(centre - toe, 0.0), (centre - crest, pressure), (centre + crest, pressure), (centre + toe, 0.0)]
    return Profile(points=points, name=name)
