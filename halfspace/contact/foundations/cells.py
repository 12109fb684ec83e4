"""A footing's outline, cut into rings that thin out towards its edge, and each ring into cells."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import spatial

from halfspace.errors import InputError
from halfspace.hints import Array, Integers

_CORNER = math.radians(20)  # the least turn of the outline that cells crowd towards
_GRADING = 3.5  # a ring's distance from the edge grows with this power of its number
_AT_CORNER = 3.0  # the length of a cell there, over its thickness
_GROWTH = 5.0  # over the number of rings: that of the length, with the distance from the corner
_BESIDE = 0.5  # the length of a cell, over its distance from a smaller footing's inside


class Neighbour(NamedTuple):
    """A smaller footing nearby. It relieves a stretch of the edge that is shorter than the usual cells."""

    number: int
    outline: shapely.Polygon
    drop: float  # from one base to the other

    def cell_size(self, shapes: Array | shapely.Polygon) -> Array:
        """The longest cell that can feel it there."""
        inside = 0.3 * math.sqrt(self.outline.area)
        return _BESIDE * (np.hypot(shapely.distance(self.outline, shapes), self.drop) + inside)


class Ring(NamedTuple):
    """The cells that begin at this depth from the edge. None is much longer than ``size``."""

    depth: float
    thickness: float
    size: float
    cells: Integers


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

    def within(self, area: shapely.Polygon, step: float = math.inf) -> tuple["Cells", Integers]:
        """The parts of the cells that an area covers, none wider than ``step``, and the cell of each."""
        x, y = (
            np.linspace(low, high, max(1, math.ceil((high - low) / step)) + 1)
            for low, high in np.reshape(area.bounds, (2, 2)).T
        )
        tiles = shapely.intersection(shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel(), area)
        tile, touched = self._index.query(tiles, "intersects")
        parts, owners = _solid(shapely.intersection(self.polygons[touched], tiles[tile]), 1e-14 * area.area)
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


def cells_of(
    outline: shapely.Polygon, size: float, fineness: float, neighbours: Sequence[Neighbour]
) -> tuple[Cells, list[Ring]]:
    """No cell is much longer than ``size`` over the fineness. Graded rings lead from the edge to that thickness."""
    breadth, rings = 4 * outline.area / outline.length, round(6 * fineness)
    size /= fineness
    graded = min(size * rings / _GRADING, 0.3 * breadth)
    pieces: list[Array] = []
    found: list[Ring] = []
    outer, depth, number = outline, 0.0, 0
    while not outer.is_empty:
        number += 1
        thickness = graded * (number / rings) ** _GRADING - depth if number <= rings else graded * _GRADING / rings
        is_last = _inside(outline, depth + 1.4 * thickness).is_empty
        inner = shapely.Polygon() if is_last else _inside(outline, depth + thickness)
        spacing = _Spacing(size, _AT_CORNER * thickness, _GROWTH / rings, neighbours, fineness)
        regions = _voronoi(np.vstack(list(_seeds(outer, spacing))), outline)
        parts = _solid(shapely.intersection(regions, outer.difference(inner)), 1e-12 * outline.area)[0]
        found.append(Ring(depth, thickness, size, sum(map(len, pieces)) + np.arange(len(parts))))
        pieces.append(parts)
        outer, depth = inner, depth + thickness
    cells = Cells(shapely.simplify(np.concatenate(pieces), 1e-10 * breadth))
    if abs(cells.area.sum() / outline.area - 1) > 1e-7:
        raise InputError("the outline of a footing could not be cut into cells: simplify it")
    return cells, [ring for ring in found if len(ring.cells)]


def _voronoi(seeds: Array, outline: shapely.Polygon) -> Array:
    """The region nearest to each seed. Qhull, unlike GEOS, is not upset by seeds on one circle."""
    guards = np.array(outline.envelope.buffer(outline.length, join_style="mitre").exterior.coords)[:-1]
    diagram = spatial.Voronoi(np.vstack([seeds, guards]))
    regions = [diagram.regions[k] for k in np.unique(diagram.point_region[: len(seeds)])]
    owners = np.repeat(np.arange(len(regions)), list(map(len, regions)))
    return shapely.convex_hull(shapely.multipoints(diagram.vertices[np.concatenate(regions)], indices=owners))


def _inside(outline: shapely.Polygon, depth: float) -> shapely.Geometry:
    return outline.buffer(-depth, join_style="mitre")


class _Spacing(NamedTuple):
    """Of a ring's seeds. From a corner, and from a neighbour, their steps grow to ``size``."""

    size: float
    at_corner: float
    growth: float
    neighbours: Sequence[Neighbour]
    fineness: float

    def middles(self, side: shapely.LineString, is_closed: bool) -> Array:
        """Of the steps along the first half of a side."""
        along = side.length / 2 * np.r_[0, np.geomspace(1e-6, 1, 60)]
        if self.neighbours:
            along = np.union1d(along, np.linspace(0, side.length / 2, 400))
        steps = np.minimum(self.size, (math.inf if is_closed else self.at_corner) + self.growth * along)
        for neighbour in self.neighbours:
            steps = np.minimum(steps, neighbour.cell_size(shapely.line_interpolate_point(side, along)) / self.fineness)
        counts = np.r_[0, np.cumsum(np.diff(along) * 2 / (steps[1:] + steps[:-1]))]
        count = 2 * math.ceil(counts[-1] / 2) if is_closed else max(1, round(counts[-1]))
        ends = np.interp(np.linspace(0, counts[-1], count + 1), counts, along)
        return shapely.get_coordinates(shapely.line_interpolate_point(side, (ends[1:] + ends[:-1]) / 2))


def _seeds(region: shapely.Geometry, spacing: _Spacing) -> Iterator[Array]:
    """Along the region's edge."""
    for part in shapely.get_parts(region):
        for side, is_closed in sides_of(part):
            yield spacing.middles(side, is_closed)
            yield spacing.middles(side.reverse(), is_closed)


def sides_of(polygon: shapely.Polygon) -> Iterator[tuple[shapely.LineString, bool]]:
    """Its edge from corner to corner, each with whether it is a whole ring without any."""
    points = shapely.get_coordinates(shapely.remove_repeated_points(polygon.exterior))[:-1]
    steps = np.diff(points @ (1, 1j), append=points[0] @ (1, 1j))
    corners = np.flatnonzero(np.abs(np.angle(steps / np.roll(steps, 1))) > _CORNER)
    if not len(corners):
        yield shapely.LineString(polygon.exterior.coords), True
    for first, last in zip(corners, [*corners[1:], *(corners[:1] + len(points))], strict=True):
        yield shapely.LineString(points.take(range(first, last + 1), axis=0, mode="wrap")), False
