"""The kernels and tables of rectangles and polygons."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Numbers, Pair
from halfspace.kernels.jit import Kernel
from halfspace.numerics import geometry
from halfspace.numerics.bearing_area import contact_of
from halfspace.solutions import inclined_polygons as inclined
from halfspace.solutions import polygons
from halfspace.solutions import vertical as alone
from halfspace.solutions.edges import Area, Edge
from halfspace.solutions.inclined_polygons import InclinedArea
from halfspace.solutions.source import EPSILON, AnySource, Source, all_zero, is_rounded, solves
from halfspace.solutions.traction import Shape, Traction

_TINY = 1e-40  # of an area's size
# The reach of the sums over edges, in breadths: four times the area over the perimeter. For each tenfold distance they
# lose a digit under a pressure, two under a shear, and three under a slope of the pressure.
_REACH, _SHEAR_REACH, _SLOPE_REACH = 200.0, 20.0, 11.0
# The kernels for sigma_zz alone, at the surface and buried.
_BY_CORNERS = (
    Kernel(alone.surface_rectangle_vertical, level=alone.off_rectangle),
    Kernel(alone.buried_rectangle_vertical, level=alone.off_rectangle),
)
_BY_EDGES = (Kernel(alone.surface_polygon_vertical), Kernel(alone.buried_polygon_vertical))


class _Pressure(NamedTuple):
    """A linear one: its value at a point about the area's origin, and its slopes."""

    value: Numbers
    centre: Pair = (0.0, 0.0)
    slope: Pair = (0.0, 0.0)


def _evenly(area: Area) -> list[Traction]:
    """About the first corner, as a polygon's origin may be far away."""
    x, y = area.edges[0].x1, area.edges[0].y1
    corners = tuple((edge.x1 - x, edge.y1 - y) for edge in area.edges)
    return [Traction(Shape.POLYGON, area.x + x, area.y + y, area.depth, area.pressure, corners=corners)]


def _linearly(area: InclinedArea) -> list[Traction]:
    first = area.edges[0]
    pressure = area.pressure + area.slope_x * (first.x1 - area.centre_x) + area.slope_y * (first.y1 - area.centre_y)
    slope, shear = (area.slope_x, area.slope_y), (area.shear_x, area.shear_y)
    return [_evenly(area)[0]._replace(pressure=pressure, slope=slope, shear=shear)]


def _extent(x: Array, y: Array, twice_area: Numbers, perimeter: Numbers) -> dict[str, Numbers]:
    """The entries of an ``Area`` that say where it is far, from its vertices."""
    middle_x, middle_y = 0.5 * (x.min(0) + x.max(0)), 0.5 * (y.min(0) + y.max(0))
    radius, reach = np.hypot(x - middle_x, y - middle_y).max(0), 2 * _REACH * np.abs(twice_area) / perimeter
    return {"middle_x": middle_x, "middle_y": middle_y, "radius": radius, "reach": reach}


def _turning(x: Array, y: Array) -> Numbers:
    """Twice the area, which is positive if the outline turns from x towards y."""
    x, y = x - x[0], y - y[0]
    twice_area: Numbers = (x[:-1] * y[1:] - y[:-1] * x[1:]).sum(0)
    return twice_area


def _inclined_reach(area: Area, pressure: Numbers, slope: Numbers, shear: Numbers) -> Numbers:
    """A slight slope or shear shortens it but slightly. All three are sizes."""
    breadth = area.reach / _REACH
    whole = pressure + slope * breadth + shear + 1e-300
    loss = _REACH**-3 + (shear / whole / _SHEAR_REACH**2) ** 1.5 + slope * breadth / whole / _SLOPE_REACH**3
    return breadth * loss ** (-1 / 3)


def _uniform(area: Area, verticals: tuple[Kernel[Area], Kernel[Area]]) -> Source[Area]:
    if all_zero(area.depth):
        kernel, moved = Kernel(polygons.surface_polygon), polygons.surface_displacement
        return Source(kernel, moved, area, verticals[0], (0.0,), acts=_evenly)
    kernel, moved = Kernel(polygons.buried_polygon), polygons.polygon_displacement
    return Source(kernel, moved, area, verticals[1], (area.depth,), acts=_evenly)


def _linear(area: Area, pressure: _Pressure, shear: Pair) -> Source[InclinedArea]:
    (centre_x, centre_y), (slope_x, slope_y) = pressure.centre, pressure.slope
    value, slope, drag = np.abs(pressure.value), np.hypot(slope_x, slope_y), np.hypot(*shear)
    peak = value + slope * (area.tiny_depth / _TINY) + drag
    table = InclinedArea(
        **vars(replace(area, pressure=pressure.value, reach=_inclined_reach(area, value, slope, drag))),
        centre_x=centre_x,
        centre_y=centre_y,
        slope_x=slope_x,
        slope_y=slope_y,
        shear_x=shear[0],
        shear_y=shear[1],
        peak=peak,
    )
    moved = inclined.inclined_polygon_displacement
    if all_zero(area.depth):
        vertical = Kernel(inclined.inclined_surface_polygon_vertical)
        return Source(Kernel(inclined.inclined_surface_polygon), moved, table, vertical, (0.0,), acts=_linearly)
    return Source(Kernel(inclined.inclined_buried_polygon), moved, table, None, (area.depth,), acts=_linearly)


def _eccentric(area: Area, resultant: Pair, shear: Pair) -> list[AnySource]:
    """For a resultant at a point about the origin. The shear stays on the whole area, even if a part lifts."""
    x, y = _stacked([(edge.x1 - resultant[0], edge.y1 - resultant[1]) for edge in area.edges])
    contact = contact_of(x, y)
    slope = (area.pressure * contact.slope_x, area.pressure * contact.slope_y)
    pressure = _Pressure(area.pressure * contact.at_origin, resultant, slope)
    if not contact.lifts:
        return [_linear(area, pressure, shear)]
    x, y = contact.x + resultant[0], contact.y + resultant[1]
    rounding = area.rounding + 4 * EPSILON * (np.abs(area.x) + np.abs(area.y) + (np.abs(x) + np.abs(y)).max(axis=0))
    edges = _edges(x, y)
    extent = _extent(x, y, _turning(x, y), sum(edge.length for edge in edges))
    pressed = _linear(replace(area, edges=edges, rounding=rounding, **extent), pressure, (0.0, 0.0))
    return [pressed] if all_zero(*shear) else [pressed, _linear(area, _Pressure(0.0), shear)]


@solves("rectangle")
def _rectangle(
    *,
    poisson: Numbers,
    pressure: Numbers,
    width: Numbers,
    length: Numbers,
    x: Numbers,
    y: Numbers,
    depth: Numbers,
    angle: Numbers,
    shear_x: Numbers = 0.0,
    shear_y: Numbers = 0.0,
    eccentricity_x: Numbers = 0.0,
    eccentricity_y: Numbers = 0.0,
) -> AnySource | list[AnySource]:
    c, s = geometry.direction(angle)
    corners = geometry.rectangle_corners(width, length, (c, s))
    sides = [(c, s, width), (-s, c, length), (-c, -s, width), (s, -c, length)]
    edges = [
        Edge(x1=x1, y1=y1, x2=x2, y2=y2, tx=tx, ty=ty, length=side)
        for (x1, y1), (x2, y2), (tx, ty, side) in zip(corners, [*corners[1:], corners[0]], sides, strict=True)
    ]
    size, inexact = width + length, (c * s != 0) | is_rounded(x, y, width, length)
    for dx, dy in corners[::2]:
        inexact = inexact | ((x + dx) - x != dx) | ((y + dy) - y != dy)
    rounding = inexact * EPSILON * (np.abs(x) + np.abs(y) + size)
    area = Area(
        poisson=poisson,
        pressure=pressure,
        depth=depth,
        x=x,
        y=y,
        rounding=rounding,
        tiny_depth=_TINY * size,
        middle_x=0.0,
        middle_y=0.0,
        radius=0.5 * (width * width + length * length) ** 0.5,
        reach=2 * _REACH * width * length / size,
        edges=edges,
    )
    if all_zero(shear_x, shear_y, eccentricity_x, eccentricity_y):
        return _uniform(area, _BY_CORNERS)

    along, across = (
        (c * eccentricity_x + s * eccentricity_y) / width,
        (c * eccentricity_y - s * eccentricity_x) / length,
    )
    if np.any(np.abs(along) + np.abs(across) > 1 / 6):  # outside the kern
        return _eccentric(area, (eccentricity_x, eccentricity_y), (shear_x, shear_y))
    along, across = 12 * pressure * along / width, 12 * pressure * across / length
    return _linear(
        area, _Pressure(pressure, slope=(c * along - s * across, s * along + c * across)), (shear_x, shear_y)
    )


def _stacked(vertices: Sequence[Pair]) -> tuple[Array, Array]:
    """x and y with the vertices along the first axis."""
    entries = [entry for vertex in vertices for entry in vertex]
    swept = any(not isinstance(entry, float) for entry in entries)
    flat = np.stack(np.broadcast_arrays(*entries)) if swept else np.array(entries)
    return flat[::2], flat[1::2]


def _edges(x: Array, y: Array) -> list[Edge]:
    next_x, next_y = np.roll(x, -1, 0), np.roll(y, -1, 0)
    dx, dy = next_x - x, next_y - y
    lengths = np.hypot(dx, dy)
    divisor = np.where(lengths > 0, lengths, 1.0)
    columns = np.stack([x, y, next_x, next_y, dx / divisor, dy / divisor, lengths], axis=1)
    return [
        Edge(x1=x1, y1=y1, x2=x2, y2=y2, tx=tx, ty=ty, length=length)
        for x1, y1, x2, y2, tx, ty, length in (columns if x.ndim > 1 else columns.tolist())
    ]


@solves("polygon")
def _polygon(
    *,
    poisson: Numbers,
    pressure: Numbers,
    vertices: Sequence[Pair],
    depth: Numbers,
    shear_x: Numbers = 0.0,
    shear_y: Numbers = 0.0,
    eccentricity_x: Numbers = 0.0,
    eccentricity_y: Numbers = 0.0,
) -> AnySource | list[AnySource]:
    x, y = _stacked(vertices)
    turning = _turning(x, y)
    x, y = np.where(turning > 0, x, x[::-1]), np.where(turning > 0, y, y[::-1])  # so that it turns from x towards y
    dx, dy = np.roll(x, -1, 0) - x, np.roll(y, -1, 0) - y
    rounding, perimeter = (dx * dy != 0).any(0) * EPSILON * (abs(x) + abs(y)).max(0), np.hypot(dx, dy).sum(0)
    area = Area(
        poisson=poisson,
        pressure=pressure,
        depth=depth,
        x=0.0,
        y=0.0,
        rounding=rounding,
        tiny_depth=_TINY * perimeter,
        edges=_edges(x, y),
        **_extent(x, y, turning, perimeter),
    )
    if not all_zero(eccentricity_x, eccentricity_y):
        centre_x, centre_y = geometry.polygon_centroid(vertices)
        return _eccentric(area, (centre_x + eccentricity_x, centre_y + eccentricity_y), (shear_x, shear_y))
    if all_zero(shear_x, shear_y):
        return _uniform(area, _BY_EDGES)
    return _linear(area, _Pressure(pressure), (shear_x, shear_y))
