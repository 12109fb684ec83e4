"""The loads that have an outline in plan, and the point load."""

import math

from halfspace.hints import Numbers, Pair
from halfspace.model.base import Numeric, model, number
from halfspace.model.loads.traits import Flexible, Punch
from halfspace.model.outlines import PairList, simple_polygon
from halfspace.model.values import DEPTH, POSITION, PRESSURE, SIZE, Rule
from halfspace.numerics import cubature, geometry


def _rim(x: Numbers, y: Numbers, radius: Numbers) -> list[Pair]:
    turns = [math.tau * k / 96 for k in range(96)]
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


@model
class RigidCircle(Punch):
    """A smooth rigid circular punch on the surface (Boussinesq).

    Args:
        pressure: The mean, in kPa.
        radius: In m.
        x, y: Of the centre, in m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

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

    def _base(self) -> list[cubature.Node]:
        return cubature.disc(self.x, self.y, self.radius)


@model
class Circle(Flexible):
    """Uniform pressure on a circle at the surface, such as a tank (Love 1929).

    Args:
        pressure: In kPa.
        radius: In m.
        x, y: Of the centre, in m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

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

    def _base(self) -> list[cubature.Node]:
        return cubature.disc(self.x, self.y, self.radius)


@model
class Point(Flexible):
    """A point load at any depth (Boussinesq, Mindlin).

    Args:
        force: In kN.
        x, y: In m.
        depth: In m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> round(float(hs.stress(hs.Point(force=100), x=0, z=1).sigma_zz), 2)  # 3 P / (2 pi z^2)
        47.75
    """

    force: Numeric = number(Rule("kN"))
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)


@model
class Rectangle(Flexible):
    """Uniform pressure on a rectangle, at any depth.

    Args:
        pressure: In kPa.
        width, length: In m, along x and along y before the turn.
        x, y: Of the centre, in m.
        depth: In m.
        angle: The turn from x towards y, in degrees.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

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

    def _base(self) -> list[cubature.Node]:
        corner, second, _, last = self._outline()
        return cubature.parallelogram(corner, second, last)


@model
class Polygon(Flexible):
    """Uniform pressure on a polygon, at any depth.

    Args:
        pressure: In kPa.
        vertices: (x, y) pairs in m, in either winding. The outline need not be convex, but must not meet itself.
        depth: In m.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> slab = hs.Polygon(pressure=100, vertices=[(0, 0), (4, 0), (0, 4)])
        >>> round(float(hs.stress(slab, x=4, y=0, z=0).sigma_zz), 2)  # a corner of 45 degrees
        12.5
    """

    pressure: Numeric = number(PRESSURE)
    vertices: PairList
    depth: Numeric = number(DEPTH, default=0.0)
    _pairs = Flexible._pairs | {"vertices": (POSITION, POSITION)}

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "vertices", simple_polygon(self.vertices))

    def _outline(self) -> list[Pair]:
        return list(self.vertices)

    def _area(self) -> Numbers:
        return geometry.polygon_area(self.vertices)

    def _centroid(self) -> Pair:
        return geometry.polygon_centroid(self.vertices)
