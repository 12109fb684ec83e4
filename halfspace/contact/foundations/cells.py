"""A footing's outline, cut into rings that thin out towards its edge, and each ring into cells."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from scipy import spatial

from halfspace.errors import InputError
from halfspace.hints import Array, Integers

_CORNER = math.radians(20)  # the least turn of the outline that cells crowd towards
_GRADING = 3.5  # a ring's distance from the edge grows with this power of its number
_AT_CORNER = 3.0  # the length of a cell there, over its thickness
_GROWTH = 5.0  # over the number of rings: that of the length, with the distance from the corner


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
        bent = self.area < 0.9 * shapely.area(shapely.convex_hull(polygons))
        self.points[bent] = _on_chords(polygons[bent], self.points[bent])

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
    """One standard deviation along both principal axes, from the edges about the centroid: Gauss's rule on a box."""
    twice = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    total = start + end
    products = sum(own[:, :, None] * own[:, None, :] for own in (start, end, total)) * twice[:, None, None]
    moments = np.add.reduceat(products, np.flatnonzero(np.diff(owners, prepend=-1))) / 12
    variances, axes = np.linalg.eigh(moments / np.bincount(owners, twice)[:, None, None])
    signs = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)])
    return np.einsum("pk,ck,cxk->cpx", signs, np.sqrt(np.maximum(variances, 0)), axes)


def _on_chords(polygons: Array, points: Array) -> Array:
    """A thin cell along a curved edge misses its points. They move across it, to Gauss's places on its chords."""
    pairs = points[:, [(0, 3), (1, 2)]].reshape(-1, 2, 2)  # each lies across the cell
    middles, across = pairs.mean(axis=1, keepdims=True), np.diff(pairs, axis=1)
    lines = shapely.linestrings(middles + across * np.array([[-9.0], [9.0]]))
    ends, owners = shapely.get_coordinates(shapely.intersection(lines, np.repeat(polygons, 2)), return_index=True)
    whole = np.bincount(owners, minlength=len(pairs)) == 2
    ends = ends[whole[owners]].reshape(-1, 2, 2)
    pairs[whole] = ends.mean(axis=1, keepdims=True) + np.diff(ends, axis=1) * np.array([[-0.5], [0.5]]) / math.sqrt(3)
    return pairs.reshape(-1, 4, 2)[:, [0, 2, 3, 1]]


def _solid(shapes: Array, least: float) -> tuple[Array, Integers]:
    """Their parts that have more than this area, and the number of the shape of each."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    kept = shapely.area(parts) > least
    return parts[kept], owners[kept]


def cells_of(outline: shapely.Polygon, size: float, rings: int) -> Cells:
    """No cell is much longer than ``size``. So many ``rings`` lead from the edge to that thickness."""
    breadth = 4 * outline.area / outline.length
    graded = min(size * rings / _GRADING, 0.3 * breadth)
    pieces, outer, depth, number = [], outline, 0.0, 0
    while not outer.is_empty:
        number += 1
        thickness = graded * (number / rings) ** _GRADING - depth if number <= rings else graded * _GRADING / rings
        is_last = _inside(outline, depth + 1.4 * thickness).is_empty
        inner = shapely.Polygon() if is_last else _inside(outline, depth + thickness)
        ring, seeds = outer.difference(inner), np.vstack(list(_seeds(outer, size, thickness, _GROWTH / rings)))
        pieces.append(shapely.intersection(_voronoi(seeds, outline), ring))
        outer, depth = inner, depth + thickness
    cells = Cells(shapely.simplify(_solid(np.concatenate(pieces), 1e-12 * outline.area)[0], 1e-10 * breadth))
    if abs(cells.area.sum() / outline.area - 1) > 1e-7:
        raise InputError("the outline of a footing could not be cut into cells: simplify it")
    return cells


def _voronoi(seeds: Array, outline: shapely.Polygon) -> Array:
    """The region nearest to each seed. Qhull, unlike GEOS, is not upset by seeds on one circle."""
    guards = np.array(outline.envelope.buffer(outline.length, join_style="mitre").exterior.coords)[:-1]
    diagram = spatial.Voronoi(np.vstack([seeds, guards]))
    regions = [diagram.regions[k] for k in np.unique(diagram.point_region[: len(seeds)])]
    owners = np.repeat(np.arange(len(regions)), list(map(len, regions)))
    return shapely.convex_hull(shapely.multipoints(diagram.vertices[np.concatenate(regions)], indices=owners))


def _inside(outline: shapely.Polygon, depth: float) -> shapely.Geometry:
    return outline.buffer(-depth, join_style="mitre")


def _seeds(region: shapely.Geometry, size: float, thickness: float, growth: float) -> Iterator[Array]:
    """Along the region's edge. From a corner their steps grow from some times the ring's thickness to ``size``."""
    for part in shapely.get_parts(region):
        for side, is_closed in sides_of(part):
            along = side.length / 2 * np.r_[0, np.geomspace(1e-6, 1, 60)]
            steps = (
                np.full(len(along), size) if is_closed else np.minimum(size, _AT_CORNER * thickness + growth * along)
            )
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
