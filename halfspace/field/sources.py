"""Each load's kernels, and its table of parameters. The kernel modules describe the tables.

Arguments here are numbers or arrays that broadcast together.
"""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from halfspace.kernels import circle, concentrated, discs, polygon, segments, strips
from halfspace.kernels.elementary import exact_sum
from halfspace.kernels.jit import Kernel
from halfspace.model.any_load import Load
from halfspace.model.loads import Circle, Line, Point, Polygon, Profile, Rectangle, RigidCircle, RigidStrip, Strip
from halfspace.numerics.geometry import direction, rectangle_corners

_EPSILON = float(np.finfo(float).eps)


class Source(NamedTuple):
    """A load's kernels and their table. ``vertical`` is a faster kernel for sigma_zz alone."""

    stress: Kernel
    displacement: Callable[..., None]
    table: list[Any]
    vertical: Kernel | None = None


@singledispatch
def source(load: Load, poisson: Any) -> Source:
    """How the engine evaluates a load."""
    raise NotImplementedError(f"{type(load).__name__} has no kernel")


def _all_zero(value: Any) -> bool:
    return value == 0 if isinstance(value, float) else not value.any()


def _band(load: Strip | RigidStrip, poisson: Any) -> list[Any]:
    half = load.width / 2
    return [
        poisson,
        load.pressure,
        *exact_sum(load.x, -half),
        *exact_sum(load.x, half),
        1 / half,
        getattr(load, "depth", 0.0),
    ]


def _nan_if(condition: Any) -> Any:
    return np.where(condition, np.nan, 0.0)


@source.register
def _strip(load: Strip, poisson: Any) -> Source:
    body = strips.surface_strip if _all_zero(load.depth) else strips.buried_strip
    edge_shear = _nan_if((load.depth > 0) & (poisson != 0.5) & (load.pressure != 0))
    return Source(
        Kernel(body, double=False, level=strips.off_plane),
        segments.strip_displacement,
        [*_band(load, poisson), edge_shear],
    )


@source.register
def _rigid_strip(load: RigidStrip, poisson: Any) -> Source:
    moment = load.moment / (load.width / 2) ** 2
    # An edge that the moment has just unloaded is no longer singular.
    edges = [_nan_if(abs(load.pressure + side * moment) > 2 * _EPSILON * abs(moment)) for side in (-1, 1)]
    table = [*_band(load, poisson), moment, *edges]
    return Source(
        Kernel(strips.rigid_strip, double=False, level=strips.off_plane), segments.rigid_strip_displacement, table
    )


@source.register
def _rigid_circle(load: RigidCircle, poisson: Any) -> Source:
    table = [poisson, load.pressure, load.x, load.y, load.radius]
    return Source(Kernel(discs.rigid_circle, double=False), discs.rigid_circle_displacement, table)


@source.register
def _circle(load: Circle, poisson: Any) -> Source:
    return Source(
        Kernel(circle.circle), circle.circle_displacement, [poisson, load.pressure, load.x, load.y, load.radius]
    )


@source.register
def _line(load: Line, poisson: Any) -> Source:
    return Source(Kernel(concentrated.line), concentrated.line_displacement, [poisson, load.force, load.depth, load.x])


@source.register
def _point(load: Point, poisson: Any) -> Source:
    return Source(
        Kernel(concentrated.point), concentrated.point_displacement, [poisson, load.force, load.depth, load.x, load.y]
    )


@source.register
def _profile(load: Profile, poisson: Any) -> Source:
    table = [poisson, 0.0, float(len(load.points)), *(entry for pair in load.points for entry in pair)]
    return Source(Kernel(segments.profile), segments.profile_displacement, table)


def _area(load: Rectangle | Polygon, poisson: Any, frame: list[Any], edges: list[Any], vertical: Kernel) -> Source:
    """``frame`` is the origin, the rounding of the outline and its size."""
    count = float(len(edges) // polygon.EDGE_SIZE)
    table = [poisson, load.pressure, load.depth, *frame[:3], 1e-40 * frame[3], count, *edges, *edges[:2]]
    if _all_zero(load.depth):
        return Source(Kernel(polygon.surface_polygon), polygon.polygon_displacement, table, vertical=vertical)
    return Source(Kernel(polygon.buried_polygon), polygon.polygon_displacement, table)


@source.register
def _rectangle(load: Rectangle, poisson: Any) -> Source:
    c, s = direction(load.angle)
    corners = rectangle_corners(load.width, load.length, (c, s))
    sides = [(c, s, load.width), (-s, c, load.length), (-c, -s, load.width), (s, -c, load.length)]
    size, inexact = load.width + load.length, c * s != 0
    for x, y in corners[::2]:
        inexact = inexact | ((load.x + x) - load.x != x) | ((load.y + y) - load.y != y)
    rounding = inexact * _EPSILON * (abs(load.x) + abs(load.y) + size)
    edges = [entry for corner, side in zip(corners, sides, strict=True) for entry in (*corner, *side)]
    return _area(
        load,
        poisson,
        [load.x, load.y, rounding, size],
        edges,
        Kernel(polygon.surface_rectangle_vertical, level=polygon.below_rectangle),
    )


@source.register
def _polygon(load: Polygon, poisson: Any) -> Source:
    entries = [entry for vertex in load.vertices for entry in vertex]
    swept = any(not isinstance(entry, float) for entry in entries)
    flat = np.stack(np.broadcast_arrays(*entries)) if swept else np.array(entries)
    x, y = flat[::2], flat[1::2]
    turning = ((x - x[0]) * np.roll(y - y[0], -1, 0) - (y - y[0]) * np.roll(x - x[0], -1, 0)).sum(0)
    x, y = np.where(turning > 0, x, x[::-1]), np.where(turning > 0, y, y[::-1])
    dx, dy = np.roll(x, -1, 0) - x, np.roll(y, -1, 0) - y
    length = np.hypot(dx, dy)
    divisor = np.where(length > 0, length, 1.0)
    rounding = (dx * dy != 0).any(0) * _EPSILON * (abs(x) + abs(y)).max(0)
    edges = np.stack([x, y, dx / divisor, dy / divisor, length], axis=1).reshape(-1, *x.shape[1:])
    return _area(
        load, poisson, [0.0, 0.0, rounding, length.sum(0)], list(edges), Kernel(polygon.surface_polygon_vertical)
    )
