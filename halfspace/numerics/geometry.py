"""Angles in degrees, and figures in a plane. Every coordinate may be an array."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from halfspace.hints import Numbers, Pair, Truths


def sin(degrees: Numbers) -> Numbers:
    """Sine of an angle in degrees."""
    return np.sin(np.radians(degrees))


def cos(degrees: Numbers) -> Numbers:
    """Cosine of an angle in degrees."""
    return np.cos(np.radians(degrees))


def tan(degrees: Numbers) -> Numbers:
    """Tangent of an angle in degrees."""
    return np.tan(np.radians(degrees))


def direction(degrees: Numbers) -> Pair:
    """The unit vector at this angle from x towards y, which is exact for right angles."""
    if isinstance(degrees, float) and degrees == 0:  # most footings, for which NumPy's scalars would be the main cost
        return 1.0, 0.0
    turn = np.radians(degrees % 360)
    return np.cos(turn) * (degrees % 180 != 90), np.sin(turn) * (degrees % 180 != 0)


def ends(x: Numbers, width: Numbers) -> list[Pair]:
    """Of a strip, at y = 0."""
    return [(x - width / 2, 0.0), (x + width / 2, 0.0)]


def rim(x: Numbers, y: Numbers, radius: Numbers) -> list[Pair]:
    """A circle as a polygon, for drawing and for its extent."""
    turns = [math.tau * k / 96 for k in range(96)]
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


def surround(points: Sequence[Pair]) -> Truths:
    """Whether the origin lies strictly inside their convex hull: seen from it, they leave no gap of half a turn."""
    flat = np.stack(np.broadcast_arrays(*(entry for point in points for entry in point)))
    x, y = flat[::2], flat[1::2]
    # A point at the origin itself has no direction, and borrows that of the farthest.
    reach, angles = np.hypot(x, y), np.arctan2(y, x)
    angles = np.sort(np.where(reach > 0, angles, np.take_along_axis(angles, reach.argmax(axis=0)[None], 0)), axis=0)
    gaps = np.diff(angles, axis=0, append=angles[:1] + math.tau)
    return gaps.max(axis=0) < math.pi - 1e-9


def rectangle_corners(width: Numbers, length: Numbers, along: Pair) -> list[Pair]:
    """About its centre, turning from x towards y. The first side is a ``width``, in the direction ``along``."""
    c, s = along
    bx, by, lx, ly = c * width / 2, s * width / 2, -s * length / 2, c * length / 2
    return [(-bx - lx, -by - ly), (bx - lx, by - ly), (bx + lx, by + ly), (lx - bx, ly - by)]


def _fan(vertices: Sequence[Pair]) -> list[tuple[Numbers, Pair, Pair]]:
    """The triangles from the first vertex: twice the signed area, and the other two corners about that vertex."""
    x0, y0 = vertices[0]
    corners = [(x - x0, y - y0) for x, y in vertices[1:]]
    return [(a[0] * b[1] - a[1] * b[0], a, b) for a, b in pairwise(corners)]


def polygon_area(vertices: Sequence[Pair]) -> Numbers:
    """Of a simple polygon, in either winding."""
    return np.abs(sum(doubled for doubled, _, _ in _fan(vertices))) / 2


def polygon_centroid(vertices: Sequence[Pair]) -> Pair:
    """Of a simple polygon, in either winding."""
    triangles, (x0, y0) = _fan(vertices), vertices[0]
    weight = 3 * sum(doubled for doubled, _, _ in triangles)
    x, y = (sum(doubled * (a[k] + b[k]) for doubled, a, b in triangles) / weight for k in (0, 1))
    return x0 + x, y0 + y


def decimal_sum(a: Numbers, b: Numbers) -> Numbers:
    """a + b, as the decimal that was meant if it is one but for rounding. So 1.1 + 2.2 meets a boundary at 3.3."""
    total = a + b
    meant = np.round(total, 9)
    found = np.where(np.abs(meant - total) <= 5e-16 * np.abs(total), meant, total)
    return found if np.ndim(found) else float(found)
