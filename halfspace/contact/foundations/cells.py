"""A footing's outline, cut into rings that thin out towards its edge, and each ring into cells."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from halfspace.hints import Array, Integers

_CORNER = math.radians(20)  # the least turn of the outline that cells crowd towards
_GRADING = 3  # a ring's distance from the edge grows with this power of its number


class Cells:
    """Polygons, with a rule of four points for the mean over each. It has the cell's own second moments."""

    def __init__(self, polygons: Array) -> None:
        self.polygons = polygons
        corners, owners = shapely.get_coordinates(shapely.get_exterior_ring(polygons), return_index=True)
        is_start = np.diff(owners, append=-1) == 0  # each ring repeats its first corner
        self.corners, self.counts = corners[is_start], np.bincount(owners[is_start], minlength=len(polygons))
        self.area: Array = shapely.area(polygons)
        self.centroid: Array = shapely.get_coordinates(shapely.centroid(polygons))
        start, end = (own - self.centroid[owners[is_start]] for own in (self.corners, corners[1:][is_start[:-1]]))
        self.points = self.centroid[:, None] + _spread(start, end, owners[is_start])  # (cell, point, x or y)

    def __len__(self) -> int:
        return len(self.polygons)

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(self.polygons)

    def nearest(self, places: Array) -> Integers:
        """The cell that holds each place, or is closest to it."""
        return self._index.nearest(shapely.points(places))

    def within(self, area: shapely.Polygon) -> tuple["Cells", Integers]:
        """The parts of the cells that an area covers, and the cell of each."""
        touched = np.sort(self._index.query(area, "intersects"))
        parts, owners = _solid(shapely.intersection(self.polygons[touched], area), 1e-14 * area.area)
        return Cells(parts), touched[owners]


def _spread(start: Array, end: Array, owners: Integers) -> Array:
    """One standard deviation along both principal axes, from the edges about the centroid. On a rectangle that is Gauss's rule."""
    twice = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    total = start + end
    products = sum(own[:, :, None] * own[:, None, :] for own in (start, end, total)) * twice[:, None, None]
    moments = np.add.reduceat(products, np.flatnonzero(np.diff(owners, prepend=-1))) / 12
    variances, axes = np.linalg.eigh(moments / np.bincount(owners, twice)[:, None, None])
    signs = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)])
    return np.einsum("pk,ck,cxk->cpx", signs, np.sqrt(np.maximum(variances, 0)), axes)


def _solid(shapes: Array, least: float) -> tuple[Array, Integers]:
    """Their parts that have more than this area, and the number of the shape of each."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    kept = shapely.area(parts) > least
    return parts[kept], owners[kept]


def cells_of(outline: shapely.Polygon, size: float, rings: int) -> Cells:
    """No cell is much longer than ``size``. So many ``rings`` lead from the edge to that thickness, or to the middle."""
    breadth = 4 * outline.area / outline.length
    graded = min(size * rings / _GRADING, 0.3 * breadth)
    pieces, outer, depth, number = [], outline, 0.0, 0
    while not outer.is_empty:
        number += 1
        thickness = graded * (number / rings) ** _GRADING - depth if number <= rings else graded * _GRADING / rings
        is_last = _inside(outline, depth + 1.4 * thickness).is_empty
        inner = shapely.Polygon() if is_last else _inside(outline, depth + thickness)
        ring, seeds = outer.difference(inner), np.vstack(list(_seeds(outer, size, thickness, 5 / rings)))
        diagram = shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=outline.envelope.buffer(breadth))
        pieces.append(shapely.intersection(shapely.make_valid(shapely.get_parts(diagram)), ring))
        outer, depth = inner, depth + thickness
    parts = _solid(np.concatenate(pieces), 1e-12 * outline.area)[0]
    return Cells(shapely.simplify(parts, 1e-10 * breadth))


def _inside(outline: shapely.Polygon, depth: float) -> shapely.Geometry:
    return outline.buffer(-depth, join_style="mitre")


def _seeds(region: shapely.Geometry, size: float, thickness: float, growth: float) -> Iterator[Array]:
    """Along the region's edge. From a corner their steps grow from some times the ring's thickness to ``size``."""
    for part in shapely.get_parts(region):
        for side, is_closed in sides_of(part):
            along = side.length / 2 * np.r_[0, np.geomspace(1e-6, 1, 60)]
            steps = np.full(len(along), size) if is_closed else np.minimum(size, 3 * thickness + growth * along)
            counts = np.r_[0, np.cumsum(np.diff(along) * 2 / (steps[1:] + steps[:-1]))]
            count = 2 * math.ceil(counts[-1] / 2) if is_closed else max(1, round(counts[-1]))  # on each half
            ends = np.interp(np.linspace(0, counts[-1], count + 1), counts, along)
            middles = (ends[1:] + ends[:-1]) / 2
            yield shapely.get_coordinates(shapely.line_interpolate_point(side, np.r_[middles, side.length - middles]))


def sides_of(polygon: shapely.Polygon) -> Iterator[tuple[shapely.LineString, bool]]:
    """Its edge from corner to corner, each with whether it is a whole ring without any."""
    points = shapely.get_coordinates(shapely.remove_repeated_points(polygon.exterior))[:-1]
    steps = np.diff(points @ (1, 1j), append=points[0] @ (1, 1j))
    corners = np.flatnonzero(np.abs(np.angle(steps / np.roll(steps, 1))) > _CORNER)
    if not len(corners):
        yield shapely.LineString(polygon.exterior.coords), True
    for first, last in zip(corners, [*corners[1:], *(corners[:1] + len(points))], strict=True):
        yield shapely.LineString(points.take(range(first, last + 1), axis=0, mode="wrap")), False
