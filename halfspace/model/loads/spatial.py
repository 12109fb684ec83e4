"""The loads that have an outline in plan, and the point load."""

import math

import numpy as np

from halfspace.errors import refuse
from halfspace.hints import Numbers, Pair
from halfspace.model.base import Numeric, OptionalNumeric, model, number, rarely
from halfspace.model.loads.traits import Flexible, Punch, Spread
from halfspace.model.outlines import PairList, simple_polygon
from halfspace.model.values import DEPTH, FORCE, POSITION, PRESSURE, SIZE, Rule
from halfspace.numerics import cubature, geometry


@model
class RigidCircle(Spread, Punch):
    """A smooth rigid circular punch on the surface (Boussinesq).

    Args:
        pressure: The mean, in kPa.
        force: In its place, the total in kN.
        radius: In m.
        x, y: Of the centre, in m.
        shear_x, shear_y: The mean traction towards +x and +y, which has the pressure's shape. In kPa, or in kN beside
            a ``force``.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> punch = hs.RigidCircle(pressure=100, radius=1)
        >>> round(float(hs.stress(punch, x=0, z=0).sigma_zz), 2)  # p / 2
        50.0
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(FORCE, default=None)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    shear_y: Numeric = rarely(PRESSURE)

    def _outline(self) -> list[Pair]:
        return geometry.rim(self.x, self.y, self.radius)

    def _area(self) -> Numbers:
        return math.pi * self.radius**2

    def _base(self) -> list[cubature.Node]:
        return cubature.disc(self.x, self.y, self.radius)


@model
class Circle(Spread, Flexible):
    """Uniform or linear pressure on a circle, such as a tank, at any depth (Love 1929).

    Args:
        pressure: In kPa.
        force: In its place, the total in kN.
        radius: In m.
        x, y: Of the centre, in m.
        depth: In m.
        shear_x, shear_y: A uniform traction towards +x and +y, in kPa, or the totals in kN beside a ``force``.
        eccentricity_x, eccentricity_y: The resultant's offset from the centroid along x and y, in m. The pressure is
            then linear, and ``pressure`` its mean. For a field it must be in the kern, a quarter of the radius.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> tank = hs.Circle(pressure=100, radius=3)
        >>> round(float(hs.stress(tank, x=0, z=4).sigma_zz), 2)  # p (1 - 0.8^3)
        48.8
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(FORCE, default=None)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = rarely(DEPTH)
    shear_x: Numeric = rarely(PRESSURE)
    shear_y: Numeric = rarely(PRESSURE)
    eccentricity_x: Numeric = rarely(POSITION)
    eccentricity_y: Numeric = rarely(POSITION)

    def _outline(self) -> list[Pair]:
        return geometry.rim(self.x, self.y, self.radius)

    def _area(self) -> Numbers:
        return math.pi * self.radius**2

    def _base(self) -> list[cubature.Node]:
        return cubature.disc(self.x, self.y, self.radius)

    def _check_actions(self) -> None:
        if self._has("eccentricity_x") or self._has("eccentricity_y"):
            circle = self._side_by_side()
            offset = np.hypot(*circle._eccentricity())
            message = "an eccentricity of {:g} m puts the resultant outside the outline: it would overturn"
            refuse(offset >= circle.radius, message, offset)


@model
class Point(Flexible):
    """A point load at any depth (Boussinesq, Mindlin).

    Args:
        force: In kN.
        x, y: In m.
        depth: In m.
        shear_x, shear_y: Forces towards +x and +y, in kN.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> round(float(hs.stress(hs.Point(force=100), x=0, z=1).sigma_zz), 2)  # 3 P / (2 pi z^2)
        47.75
    """

    force: Numeric = number(FORCE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    shear_x: Numeric = rarely(FORCE)
    shear_y: Numeric = rarely(FORCE)


@model
class Rectangle(Spread, Flexible):
    """Uniform or linear pressure on a rectangle, at any depth.

    Args:
        pressure: In kPa.
        force: In its place, the total in kN.
        width, length: In m, along x and along y before the turn.
        x, y: Of the centre, in m.
        depth: In m.
        angle: The turn from x towards y, in degrees.
        shear_x, shear_y: A uniform traction towards +x and +y, in kPa, or the totals in kN beside a ``force``.
        eccentricity_x, eccentricity_y: The resultant's offset from the centroid along x and y, in m. The pressure is
            then linear, and ``pressure`` its mean. Outside the kern it is 0 where it would pull.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> pad = hs.Rectangle(pressure=100, width=2, length=2)
        >>> round(float(hs.stress(pad, x=1, y=1, z=2).sigma_zz), 2)  # under a corner
        17.52
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(FORCE, default=None)
    width: Numeric = number(SIZE)
    length: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    angle: Numeric = number(Rule("degree"), default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    shear_y: Numeric = rarely(PRESSURE)
    eccentricity_x: Numeric = rarely(POSITION)
    eccentricity_y: Numeric = rarely(POSITION)

    def _outline(self) -> list[Pair]:
        corners = geometry.rectangle_corners(self.width, self.length, geometry.direction(self.angle))
        return [(self.x + x, self.y + y) for x, y in corners]

    def _area(self) -> Numbers:
        return self.width * self.length

    def _base(self) -> list[cubature.Node]:
        corner, second, _, last = self._outline()
        return cubature.parallelogram(corner, second, last)


@model
class Polygon(Spread, Flexible):
    """Uniform or linear pressure on a polygon, at any depth.

    Args:
        pressure: In kPa.
        force: In its place, the total in kN.
        vertices: (x, y) pairs in m, in either winding. The outline need not be convex, but must not meet itself.
        depth: In m.
        shear_x, shear_y: A uniform traction towards +x and +y, in kPa, or the totals in kN beside a ``force``.
        eccentricity_x, eccentricity_y: The resultant's offset from the centroid along x and y, in m. The pressure is
            then linear, and ``pressure`` its mean. Outside the kern it is 0 where it would pull.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> slab = hs.Polygon(pressure=100, vertices=[(0, 0), (4, 0), (0, 4)])
        >>> round(float(hs.stress(slab, x=4, y=0, z=0).sigma_zz), 2)  # a corner of 45 degrees
        12.5
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(FORCE, default=None)
    vertices: PairList
    depth: Numeric = number(DEPTH, default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    shear_y: Numeric = rarely(PRESSURE)
    eccentricity_x: Numeric = rarely(POSITION)
    eccentricity_y: Numeric = rarely(POSITION)
    _pairs = Flexible._pairs | {"vertices": (POSITION, POSITION)}

    def _check_shape(self) -> None:
        object.__setattr__(self, "vertices", simple_polygon(self.vertices))

    def _outline(self) -> list[Pair]:
        return list(self.vertices)

    def _area(self) -> Numbers:
        return geometry.polygon_area(self.vertices)

    def _centroid(self) -> Pair:
        return geometry.polygon_centroid(self.vertices)
