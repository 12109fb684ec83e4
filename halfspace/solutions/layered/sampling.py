"""Where to sample each shape of load, for a field that is smooth over a given length in plan.

A uniform or linear area is sampled along its outline. About the point, each piece of the outline spans a sector, over
which the table's radial mean is the integral. Far away the sectors would cancel, so the area itself is sampled.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array
from halfspace.kernels.jit import formula, routine
from halfspace.kernels.table import Entry, Table
from halfspace.solutions.layered.moments import Moments, add_sample
from halfspace.solutions.traction import Form, Shape

MOST_NODES = 6000  # of a graded rule
_ORDERS = 20
_SECTOR = 0.6  # of the distance to a singularity. A stiff layer bends in damped waves, which narrow the ellipses so.
_FAR = 10.0  # radii
_POLYGON, _DISC, _SHAFT, _BAND, _EVEN = map(float, (Shape.POLYGON, Shape.DISC, Shape.SHAFT, Shape.BAND, Form.EVEN))


def _gauss() -> Array:
    """As (order, node or weight, number), on (0, 1)."""
    rules = np.zeros((_ORDERS + 1, 2, _ORDERS))
    for order in range(1, _ORDERS + 1):
        nodes, weights = np.polynomial.legendre.leggauss(order)
        rules[order, :, :order] = (1 + nodes) / 2, weights / 2
    return rules


_GAUSS = _gauss()


class Corner(Table):
    x: Entry
    y: Entry


class Spot(Table):
    """A ``Traction``. A polygon's radius is that of its farthest corner."""

    shape: Entry
    form: Entry
    x: Entry
    y: Entry
    radius: Entry
    pressure: Entry
    slope_x: Entry
    slope_y: Entry
    shear_x: Entry
    shear_y: Entry
    rounding: Entry  # how far the outline that was meant may be from this one
    directory: Entry  # the address of what ``kernel`` needs of the table
    corners: Sequence[Corner]


class View(NamedTuple):
    """A point about the load's origin."""

    x: float
    y: float
    smooth: float
    decay: float  # the logarithm of the factor by which a rule's error must fall
    slack: float  # within which it counts as on an edge
    rules: Array  # room for the nodes and weights of two graded rules


@formula
def by_outline(p: Spot, view: View) -> bool:
    """Whether this point takes samples of the outline."""
    is_area = p.shape in (_POLYGON, _DISC, _BAND) and p.form == _EVEN
    return is_area and view.x**2 + view.y**2 + view.smooth**2 < (_FAR * p.radius) ** 2


@formula
def sample(p: Spot, view: View, moments: Moments, outline: bool) -> bool:
    """Add all samples. Return whether the point lies on an edge."""
    if p.shape == _POLYGON:
        return _polygon_outline(p, view, moments) if outline else _polygon(p, view, moments)
    if p.shape == _BAND and outline:
        return _band_edges(p, view, moments)
    if p.shape == _SHAFT or outline:
        return _ring(p, view, moments, p.radius, 1.0, outline)
    if p.shape in (_BAND, _DISC):
        return p.radius > 0 and _across(p, view, moments)  # a profile's step has no width
    add_sample(moments, view.x, view.y, p.pressure, 1.0, 0.0)
    return view.x == 0 and view.y == 0


@formula
def _order(view: View, distance: float, half: float) -> int:
    """Of Gauss's rule on an interval at that distance from a singularity."""
    return min(_ORDERS, 1 + int(view.decay / (2 * math.asinh(_SECTOR * distance / half))))


@routine
def _graded(view: View, first: int, start: float, end: float, clearance: float, longest: float) -> int:
    """A rule for a singularity ``clearance`` off the place 0, as pairs from ``first`` on. Return their count."""
    count = 0
    for sign in (1.0, -1.0):
        near, far = max(0.0, min(sign * start, sign * end)), max(sign * start, sign * end)
        while near < far and count + _ORDERS <= MOST_NODES:
            step = min(longest, 1.3 * math.hypot(near, clearance))
            step = far - near if far - near < 1.3 * step else step
            order = _order(view, min(math.hypot(near + step / 2, clearance), 2 * longest), step / 2)
            for k in range(order):
                view.rules[first + 2 * count] = sign * (near + step * _GAUSS[order, 0, k])
                view.rules[first + 2 * count + 1] = step * _GAUSS[order, 1, k]
                count += 1
            near = far if step == far - near else near + step
    return count


@formula
def _add_sector(p: Spot, view: View, moments: Moments, dx: float, dy: float, area: float) -> None:
    """``area`` is the length of a piece of the outline times its distance from the point, which is negative outside."""
    at_point = p.pressure + p.slope_x * view.x + p.slope_y * view.y
    add_sample(moments, dx, dy, area * at_point, area, -area * (p.slope_x * dx + p.slope_y * dy))


@formula
def _add_piece(p: Spot, view: View, moments: Moments, dx: float, dy: float, area: float) -> None:
    pressure = p.pressure + p.slope_x * (view.x - dx) + p.slope_y * (view.y - dy)
    add_sample(moments, dx, dy, area * pressure, area, 0.0)


@formula
def _polygon_outline(p: Spot, view: View, moments: Moments) -> bool:
    on_edge, last = False, p.corners[len(p.corners) - 1]
    x1, y1 = last.x, last.y
    for corner in p.corners:
        length = math.hypot(corner.x - x1, corner.y - y1)
        if length > 0:
            tx, ty = (corner.x - x1) / length, (corner.y - y1) / length
            start, end = (x1 - view.x) * tx + (y1 - view.y) * ty, (corner.x - view.x) * tx + (corner.y - view.y) * ty
            near_x, near_y = (x1, y1) if start + end > 0 else (corner.x, corner.y)
            h = (near_x - view.x) * ty - (near_y - view.y) * tx
            if abs(h) <= view.slack:
                on_edge |= start <= view.slack and end >= -view.slack
            else:
                for k in range(_graded(view, 0, start, end, math.hypot(h, view.smooth), math.inf)):
                    along, weight = view.rules[2 * k], view.rules[2 * k + 1]
                    _add_sector(p, view, moments, -h * ty - along * tx, h * tx - along * ty, h * weight)
        x1, y1 = corner.x, corner.y
    return on_edge


@formula
def _polygon(p: Spot, view: View, moments: Moments) -> bool:
    """A fan of quadrilaterals from the first corner, which is the origin."""
    count = len(p.corners)
    order = min(_ORDERS, 1 + _order(view, math.sqrt(view.x**2 + view.y**2 + view.smooth**2) - p.radius, p.radius))
    for k in range(1, count - 1, 2):
        b, c, d = p.corners[k], p.corners[k + 1], p.corners[(k + 2) % count]
        for i in range(order):
            for j in range(order):
                u, v = _GAUSS[order, 0, i], _GAUSS[order, 0, j]
                ux, uy = b.x * (1 - v) + (c.x - d.x) * v, b.y * (1 - v) + (c.y - d.y) * v
                vx, vy = d.x * (1 - u) + (c.x - b.x) * u, d.y * (1 - u) + (c.y - b.y) * u
                area = _GAUSS[order, 1, i] * _GAUSS[order, 1, j] * (ux * vy - uy * vx)
                _add_piece(p, view, moments, view.x - d.x * v - ux * u, view.y - d.y * v - uy * u, area)
    return False


@formula
def _band_edges(p: Spot, view: View, moments: Moments) -> bool:
    on_edge = False
    for side in (-1.0, 1.0):
        dx = view.x - side * p.radius
        if abs(dx) <= view.slack:
            on_edge = True
        else:
            _add_sector(p, view, moments, dx, 0.0, -side * dx)
    return on_edge


@routine
def _ring(p: Spot, view: View, moments: Moments, radius: float, width: float, outline: bool) -> bool:
    """Angles count from the nearest point. Far from the ring, even steps are better than Gauss's."""
    r = math.hypot(view.x, view.y)
    cosine, sine = (view.x / r, view.y / r) if r > 0 else (1.0, 0.0)
    gap = 0.0 if abs(r - radius) <= view.slack else r - radius
    clearance = 2 * math.asinh(math.hypot(gap, view.smooth) / (2 * math.sqrt(r * radius) + 1e-300))
    count = 3 + int(view.decay / (2 * _SECTOR * clearance)) if clearance > 0.6 else 0
    for k in range(count):
        view.rules[2 * k], view.rules[2 * k + 1] = math.pi * (k + 0.5) / count, math.pi / count
    for k in range(count or _graded(view, 0, 0.0, math.pi, clearance, 1.0)):
        half, length = view.rules[2 * k] / 2, radius * view.rules[2 * k + 1]
        rise = 2 * math.sin(half) ** 2
        along, across = gap + radius * rise, 2 * radius * math.sin(half) * math.cos(half)
        for side in (across, -across):
            dx, dy = along * cosine - side * sine, along * sine + side * cosine
            if outline:
                _add_sector(p, view, moments, dx, dy, length * (r * rise - gap))
            else:
                _add_piece(p, view, moments, dx, dy, length * width)
    return gap == 0


@formula
def _across(p: Spot, view: View, moments: Moments) -> bool:
    """A band by lines, or a disc by rings, at the distance radius sin(phi). In phi every form is smooth."""
    is_band = p.shape == _BAND
    place = (view.x if is_band else math.hypot(view.x, view.y)) / p.radius
    singular = cmath.asin(complex(place, view.smooth / p.radius))
    nearest, clearance = singular.real, max(singular.imag, 1e-13)
    first, start = 2 * MOST_NODES, -math.pi / 2 if is_band else 0.0
    mean = (4 / math.pi if p.form > 0 else 2 / math.pi if p.form < 0 else 1.0) if is_band else 1 + p.form / 2
    for k in range(_graded(view, first, start - nearest, math.pi / 2 - nearest, clearance, 1.6)):
        turn, weight = view.rules[first + 2 * k], view.rules[first + 2 * k + 1]
        width = p.radius * weight * mean * math.cos(nearest + turn) ** int(1 + p.form)
        if is_band:
            # From the nearest line, so that the offset keeps its digits.
            dx = (
                view.x - p.radius * math.sin(nearest) - 2 * p.radius * math.cos(nearest + turn / 2) * math.sin(turn / 2)
            )
            _add_piece(p, view, moments, dx, 0.0, width)
        else:
            _ring(p, view, moments, p.radius * math.sin(nearest + turn), width, False)
    return False
