"""A plate's triangles, which shrink towards the loads that stand on small areas."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np
import shapely
from scipy import spatial

from halfspace.errors import InputError
from halfspace.hints import Array, Integers

LEAST = 1e-3  # of the root of the plate's area
_GROWTH = 2.2  # from one ring of elements round a patch to the next


class Sizes(NamedTuple):
    """Of the elements."""

    usual: float
    least: float
    fineness: float

    @classmethod
    def of(cls, outline: shapely.Polygon, usual: float, fineness: float, is_graded: bool) -> Self:
        """A plate that is not graded has the usual size everywhere."""
        return cls(usual, LEAST * math.sqrt(outline.area) if is_graded else usual, fineness)

    def under(self, patch: shapely.Polygon) -> float:
        """Or infinity, if the usual ones do. Under a wall they are longer than it is thick."""
        breadth = 4 * patch.area / patch.length
        size = max(self.least, min(math.sqrt(patch.area), 3 * breadth) / 2 / self.fineness)
        return size if size < self.usual else math.inf


class _Candidates(NamedTuple):
    """Places that become nodes where they are clear of the edge and of earlier nodes."""

    places: Array
    clearance: float


def triangles_of(
    outline: shapely.Polygon, columns: Array, patches: Sequence[shapely.Polygon], sizes: Sizes
) -> tuple[Array, Integers]:
    """Delaunay's, as nodes and their triples. The edge is refined until they follow it."""
    corners, size = outline.simplify(1e-3 * sizes.usual), sizes.usual
    candidates = [own for patch in patches for own in _round_patch(patch, sizes)]
    candidates = sorted([*candidates, *_round_columns(columns, size), _grid(corners, size)], key=lambda own: own[1])
    for halving in range(6):
        nodes = _edge(corners, patches, sizes, 2**halving)
        for more in candidates:
            nodes = np.vstack([nodes, _clear(more, nodes, corners)])
        triangles = spatial.Delaunay(nodes).simplices
        shapes = shapely.polygons(nodes[triangles])
        kept = shapely.contains(corners, shapely.centroid(shapes)) & (shapely.area(shapes) > 1e-9 * size**2)
        if abs(shapely.area(shapes[kept]).sum() - corners.area) < 1e-7 * corners.area:
            used, triangles = np.unique(triangles[kept], return_inverse=True)
            return nodes[used], triangles.reshape(-1, 3)
    raise InputError("the outline of a raft has a slot or a spike too narrow to mesh: simplify it")


def _edge(outline: shapely.Polygon, patches: Sequence[shapely.Polygon], sizes: Sizes, parts: int) -> Array:
    """Its nodes. Steps are halved until they suit the patches nearby."""
    nodes = shapely.get_coordinates(outline.exterior.segmentize(sizes.usual / parts))
    for patch in patches:
        while True:
            steps = shapely.linestrings(np.stack([nodes[:-1], nodes[1:]], axis=1))
            long = np.flatnonzero(shapely.length(steps) > 1.5 * (sizes.under(patch) + shapely.distance(patch, steps)))
            if not len(long):
                break
            nodes = np.insert(nodes, long + 1, (nodes[long] + nodes[long + 1]) / 2, axis=0)
    return nodes[:-1]


def _round_patch(patch: shapely.Polygon, sizes: Sizes) -> Iterator[_Candidates]:
    """On its outline and inside it, and on ever wider contours round it."""
    size, offset = sizes.under(patch), 0.0
    if math.isinf(size):
        return
    clearance = min(0.4 * size, max(2 * patch.area / patch.length, sizes.least / 2))
    yield _Candidates(shapely.get_coordinates(patch.point_on_surface()), 0.99 * clearance)
    yield _Candidates(_along(patch, size), clearance)
    inner = _grid(patch, size)
    yield inner._replace(places=inner.places[shapely.contains_xy(patch, *inner.places.T)])
    while (size := size * _GROWTH) < 1.2 * sizes.usual:
        offset += 0.65 * size
        yield _Candidates(_along(patch.buffer(offset, join_style="mitre"), 1.1 * size), 0.4 * size)


def _along(area: shapely.Polygon, size: float) -> Array:
    return shapely.get_coordinates(area.simplify(0.1 * size).exterior.segmentize(1.01 * size))[:-1]


def _round_columns(columns: Array, size: float) -> Iterator[_Candidates]:
    """A node at each, and a ring of nodes round it."""
    turns = np.exp(1j * np.pi * (np.arange(8) + 0.5) / 4)
    yield _Candidates(columns, 0.2 * size)
    rings = columns[:, None] + 0.45 * size * np.column_stack([turns.real, turns.imag])
    yield _Candidates(rings.reshape(-1, 2), 0.25 * size)


def _grid(area: shapely.Polygon, size: float) -> _Candidates:
    x, y = (
        np.linspace(low, high, max(2, round((high - low) / size)) + 1)
        for low, high in np.reshape(area.bounds, (2, 2)).T
    )
    return _Candidates(np.stack(np.meshgrid(x, y), -1).reshape(-1, 2), 0.5 * size)


def _clear(candidates: _Candidates, nodes: Array, outline: shapely.Polygon) -> Array:
    more, clearance = candidates
    more = more[shapely.contains_xy(outline.buffer(-clearance), *more.T)]
    more = more[spatial.KDTree(nodes).query(more)[0] > clearance]
    return np.delete(more, spatial.KDTree(more).query_pairs(clearance, output_type="ndarray")[:, 1], axis=0)
