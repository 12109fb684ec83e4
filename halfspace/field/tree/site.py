"""The loads as the compiled walk reads them: what to call for each, and how near its field is to being singular."""

import math
from typing import NamedTuple

from halfspace.hints import Array, Integers
from halfspace.kernels.jit import formula
from halfspace.kernels.pointers import invoke
from halfspace.kernels.rows import X, Y, Z

X1, Y1, X2, Y2, RADIUS, TOP, BOTTOM = range(7)  # the columns of an outline: a segment, or a ring about (X1, Y1)


class Site(NamedTuple):
    """A node is one source or a cluster of nodes. Its steps, children and outline end where the next node's start."""

    low: Array  # (node, axis)
    high: Array
    reach: Array  # the distance from which a cluster's own steps may stand for its children; 0 for a source
    cost: Array  # of its steps at a point, in about nanoseconds
    first_step: Integers
    first_child: Integers
    first_edge: Integers
    steps: Integers  # the address of a kernel, and the start of its table among the constants
    children: Integers
    outline: Array  # where a source is singular. Without one, that may be anywhere within its bounds.
    roots: Integers
    constants: Array


class Bounds(NamedTuple):
    """Of a box of points."""

    low: tuple[float, float, float]
    high: tuple[float, float, float]


@formula
def add_node(site: Site, node: int, rows: int, points: int, flags: int) -> None:
    """Add its field to the sum in a tile, whose rows are listed at an address."""
    for step in range(site.first_step[node], site.first_step[node + 1]):
        invoke(site.steps[step, 0], site.constants.ctypes.data + 8 * site.steps[step, 1], rows, points, flags)


@formula
def _gap(box: Bounds, axis: int, low: float, high: float) -> float:
    return max(0.0, low - box.high[axis], box.low[axis] - high)


@formula
def gap_to(site: Site, node: int, box: Bounds) -> float:
    """The squared distance to a node's bounds."""
    x, y = _gap(box, X, site.low[node, X], site.high[node, X]), _gap(box, Y, site.low[node, Y], site.high[node, Y])
    z = _gap(box, Z, site.low[node, Z], site.high[node, Z])
    return x * x + y * y + z * z


@formula
def half_size(site: Site, node: int) -> float:
    """Of its longest side."""
    low, high = site.low, site.high
    return 0.5 * max(high[node, X] - low[node, X], high[node, Y] - low[node, Y], high[node, Z] - low[node, Z])


@formula
def is_clear_of_edges(site: Site, node: int, box: Bounds, distance: float) -> bool:
    """Whether a source's outline is that far away. Its field is then smooth, unless the box cuts through its face."""
    for edge in range(site.first_edge[node], site.first_edge[node + 1]):
        outline = site.outline
        top, bottom = outline[edge, TOP], outline[edge, BOTTOM]
        if top == bottom and box.low[Z] < top <= box.high[Z]:
            return False
        across = _to_ring(outline, edge, box) if outline[edge, RADIUS] > 0 else _to_segment(outline, edge, box)
        down = _gap(box, Z, top, bottom)
        if across * across + down * down < distance * distance:
            return False
    return site.first_edge[node] < site.first_edge[node + 1]


@formula
def _to_ring(outline: Array, edge: int, box: Bounds) -> float:
    x, y, radius = outline[edge, X1], outline[edge, Y1], outline[edge, RADIUS]
    nearest = math.hypot(_gap(box, X, x, x), _gap(box, Y, y, y))
    farthest = math.hypot(max(x - box.low[X], box.high[X] - x), max(y - box.low[Y], box.high[Y] - y))
    return max(0.0, nearest - radius, radius - farthest)


@formula
def _to_segment(outline: Array, edge: int, box: Bounds) -> float:
    """No more than the distance in plan: that to its bounds, or that to its line."""
    x1, y1, x2, y2 = outline[edge, X1], outline[edge, Y1], outline[edge, X2], outline[edge, Y2]
    x, y = _gap(box, X, min(x1, x2), max(x1, x2)), _gap(box, Y, min(y1, y2), max(y1, y2))
    apart = math.sqrt(x * x + y * y)
    if x1 == x2 or y1 == y2:
        return apart
    nx, ny = y2 - y1, x1 - x2
    offset = nx * (box.low[X] + box.high[X] - 2 * x1) + ny * (box.low[Y] + box.high[Y] - 2 * y1)
    breadth = abs(nx) * (box.high[X] - box.low[X]) + abs(ny) * (box.high[Y] - box.low[Y])
    return max(apart, (abs(offset) - breadth) / (2 * math.sqrt(nx * nx + ny * ny)))
