"""What a solution puts on the ground, in words that every kind of load shares.

The closed forms need none of this. It tells the tree where a field is smooth, and lets other methods integrate the
point solution over the same load.
"""

from enum import IntEnum
from math import pi
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Numbers, Pair

ENDLESS = 1e60  # half the length of a plane load


class Shape(IntEnum):
    """A band and a line run along y without end. A shaft is a ring in plan, between two depths."""

    POINT = 0
    POLYGON = 1
    DISC = 2
    SHAFT = 3
    LINE = 4
    BAND = 5


class Form(IntEnum):
    """How a traction varies across a disc or a band: as sqrt(1 - r^2) to this power, with a mean of 1."""

    PUNCH = -1
    EVEN = 0
    HERTZ = 1


class Traction(NamedTuple):
    """Its ``form`` times a linear pressure and a uniform shear. On a point or a line these are forces.

    ``pressure`` holds at (x, y), the slopes are for a metre, and the ``corners`` turn from x towards y about (x, y).
    """

    shape: Shape
    x: Numbers
    y: Numbers
    depth: Numbers
    pressure: Numbers
    slope: Pair = (0.0, 0.0)
    shear: Pair = (0.0, 0.0)
    radius: Numbers = 0.0  # or half the width
    length: Numbers = 0.0  # of a shaft
    corners: tuple[Pair, ...] = ()
    form: Form = Form.EVEN

    @property
    def is_plane(self) -> bool:
        """Whether it runs along y without end."""
        return self.shape in (Shape.LINE, Shape.BAND)

    @property
    def is_plain(self) -> bool:
        """Whether it has neither slope nor shear."""
        return not any(np.any(part) for part in (*self.slope, *self.shear))

    def bounds(self) -> tuple[list[Numbers], list[Numbers]]:
        """Its least and its greatest x, y and z."""
        reach: tuple[Pair, ...] = self.corners or (
            (-self.radius, -ENDLESS if self.is_plane else -self.radius),
            (self.radius, ENDLESS if self.is_plane else self.radius),
        )
        x, y = (np.array(np.broadcast_arrays(*part)) for part in zip(*reach, strict=True))
        return (
            [self.x + x.min(axis=0), self.y + y.min(axis=0), self.depth],
            [self.x + x.max(axis=0), self.y + y.max(axis=0), self.depth + self.length],
        )


class Forces(NamedTuple):
    """Point forces, along the last axis."""

    x: Array
    y: Array
    depth: Array
    force: Array
    shear_x: Array
    shear_y: Array


class _Rule(NamedTuple):
    """Offsets from a traction's place, and the area that each stands for."""

    x: Numbers
    y: Numbers
    down: Numbers
    area: Numbers


def as_forces(traction: Traction, order: int) -> Forces:
    """Gauss's rule of this order in each direction, for a traction that is not plane. It serves from afar."""
    rule = _RULES[traction.shape](traction, order)
    slope_x, slope_y = map(_column, traction.slope)
    pressure = _column(traction.pressure) + slope_x * rule.x + slope_y * rule.y
    places = (_column(traction.x) + rule.x, _column(traction.y) + rule.y, _column(traction.depth) + rule.down)
    actions = (rule.area * action for action in (pressure, *map(_column, traction.shear)))
    return Forces(*np.broadcast_arrays(*places, *actions))


def _column(value: Numbers) -> Array:
    return np.asarray(value, float)[..., None]


def _gauss(order: int) -> tuple[Array, Array]:
    """On (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (1 + nodes) / 2, weights / 2


def _on_polygon(traction: Traction, order: int) -> _Rule:
    """A fan of quadrilaterals from the first corner, with signed areas. The last may be a triangle."""
    nodes, weights = _gauss(order)
    u, v, weight = np.repeat(nodes, order), np.tile(nodes, order), np.outer(weights, weights).ravel()
    corners = np.array(np.broadcast_arrays(*(_column(x) + 1j * _column(y) for x, y in traction.corners)))
    places, areas = [], []
    for k in range(1, len(corners) - 1, 2):
        a, b, c, d = corners[0], corners[k], corners[k + 1], corners[(k + 2) % len(corners)]
        along_u, along_v = (b - a) * (1 - v) + (c - d) * v, (d - a) * (1 - u) + (c - b) * u
        places.append(a + (d - a) * v + along_u * u)
        areas.append(weight * (along_u.conj() * along_v).imag)
    place = np.concatenate(places, axis=-1)
    return _Rule(place.real, place.imag, 0.0, np.concatenate(areas, axis=-1))


def _round(radii: Array, order: int) -> tuple[Array, Array]:
    """x and y of 2 ``order`` points round each ring."""
    place = np.outer(radii, np.exp(1j * pi * np.arange(2 * order) / order)).ravel()
    return place.real, place.imag


def _on_disc(traction: Traction, order: int) -> _Rule:
    """In sqrt(1 - r^2), in which every form is a polynomial."""
    heights, weights = _gauss(order + 1)
    x, y = _round(np.sqrt(1 - heights**2), order)
    shares = np.repeat((2 + traction.form) * weights * heights ** (1 + traction.form), 2 * order) / (2 * order)
    radius = _column(traction.radius)
    return _Rule(radius * x, radius * y, 0.0, pi * radius**2 * shares)


def _on_shaft(traction: Traction, order: int) -> _Rule:
    nodes, weights = _gauss(order)
    x, y = _round(np.ones(order), order)
    radius, length = _column(traction.radius), _column(traction.length)
    area = pi * radius * length * np.repeat(weights, 2 * order) / order
    return _Rule(radius * x, radius * y, length * np.repeat(nodes, 2 * order), area)


_RULES = {
    Shape.POINT: lambda _traction, _order: _Rule(0.0, 0.0, 0.0, 1.0),
    Shape.POLYGON: _on_polygon,
    Shape.DISC: _on_disc,
    Shape.SHAFT: _on_shaft,
}
