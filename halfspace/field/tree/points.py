"""The points of a result as a product of three sets, each in a tree of its own.

Coordinates that share a dimension form one set. So a grid has three sets of one coordinate, scattered points have one
set of three, and the verticals under scattered points have a set of x and y and a set of z. A box is one node of each.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from halfspace.hints import Array, Integers, Numbers
from halfspace.kernels.jit import MOST_LANES, formula, run_compiled
from halfspace.kernels.rows import Z
from halfspace.numerics.arrays import varying_axes

Box = tuple[int, int, int]

_SHORT = 256


class Points(NamedTuple):
    """The items of all sets stand in one list, and so do their nodes. A node's second child follows its first."""

    places: Array  # x, y and z of the items, one after the other; 0 where the item's set has no such coordinate
    offsets: Integers  # an item's share of a point's place in the result
    axes: Integers  # X, Y and Z, in the order of the sets
    slots: Integers  # where each set starts among the axes
    first: Integers  # for each node, its range of items
    last: Integers
    child: Integers  # 0 for a leaf
    low: Array  # (node, axis)
    high: Array


class Layout(NamedTuple):
    """Which coordinates and dimensions form each set. The last set is the one that kernels run along."""

    axes: list[list[int]]
    dims: list[list[int]]

    @classmethod
    def of(cls, coordinates: Sequence[Numbers], shape: tuple[int, ...], *, by_verticals: bool = False) -> Self:
        """For x, y and z that broadcast to this shape. ``by_verticals`` puts a short list of depths last."""
        sets: list[tuple[list[int], set[int]]] = []
        for axis, values in enumerate(coordinates):
            axes, dims = [axis], varying_axes([values])
            for other in [other for other in sets if other[1] & dims]:
                sets.remove(other)
                axes, dims = other[0] + axes, other[1] | dims
            sets.append((axes, dims))
        sets += [([], set())] * (3 - len(sets))

        def rank(entry: tuple[list[int], set[int]]) -> tuple[int, int]:
            count = int(np.prod([shape[dim] for dim in entry[1]]))
            is_preferred = by_verticals and entry[0] == [Z] and 2 < count <= _SHORT
            return _SHORT if is_preferred else min(MOST_LANES, count), max(entry[1], default=-1)

        sets.sort(key=rank)
        return cls([axes for axes, _ in sets], [sorted(dims) for _, dims in sets])

    def parts(self, shape: tuple[int, ...], most: int) -> Iterator[tuple[range, ...]]:
        """Ranges of items, one for each set and none longer than ``most``, whose products cover all points."""
        counts = [int(np.prod([shape[dim] for dim in dims])) for dims in self.dims]
        spans = [-(-count // -(-count // most)) for count in counts]
        ranges = (
            [range(k, min(k + span, n)) for k in range(0, n, span)] for n, span in zip(counts, spans, strict=True)
        )
        return product(*ranges)


def planted(
    layout: Layout,
    part: tuple[range, ...],
    coordinates: Sequence[Numbers],
    shape: tuple[int, ...],
    strides: Sequence[int],
    cuts: Array,
) -> tuple[Points, Box]:
    """The trees of one part, and its whole box. Nodes are first split at the depths ``cuts``, which count as below."""
    starts = np.cumsum([0, *map(len, part)])
    places, offsets = np.zeros((3, starts[-1] + MOST_LANES)), np.zeros(starts[-1], np.int64)
    for axes, dims, items, start in zip(*layout, part, starts, strict=False):
        own = slice(start, start + len(items))
        along = np.unravel_index(np.arange(items.start, items.stop), [shape[dim] for dim in dims]) if dims else ()
        index = tuple(along[dims.index(dim)] if dim in dims else 0 for dim in range(len(shape)))
        offsets[own] = sum(place * stride for place, stride in zip(index, strides, strict=True))
        for axis in axes:
            places[axis, own] = np.broadcast_to(coordinates[axis], shape)[index]

    # A small set is split down to single items, so that it never keeps a box from getting small.
    leaves = np.array([np.clip(len(items) // 1024, 1, 48) for items in part])
    room = (
        3
        + 2 * len(cuts)
        + sum(min(2 * len(items), 6 * len(items) // leaf) for items, leaf in zip(part, leaves, strict=True))
    )
    first, last, child = np.zeros((3, room), np.int64)
    first[:3], last[:3] = starts[:3], starts[1:]
    in_order, slots = np.array([axis for own in layout.axes for axis in own]), np.cumsum([0, *map(len, layout.axes)])
    points = Points(
        places.ravel(), offsets, in_order, slots, first, last, child, np.zeros((room, 3)), np.zeros((room, 3))
    )
    run_compiled(_grow, points, starts, leaves, np.ascontiguousarray(cuts, float))
    return points, (0, 1, 2)


def _grow(points: Points, starts: Integers, leaves: Integers, cuts: Array) -> None:
    """Halve the nodes, level by level. Those at cuts have room kept for them."""
    node, count = 0, 3
    while node < count:
        first, last = points.first[node], points.last[node]
        own = 2 if first >= starts[2] else 1 if first >= starts[1] else 0
        axis, middle = _measure(points, node, own)
        above, below = _cuts_above(cuts, points.low[node, Z]), _cuts_above(cuts, points.high[node, Z])
        if above < below:
            axis, middle = Z, cuts[(above + below) // 2]
        has_room = count + 2 + 2 * len(cuts) <= len(points.first)
        if above < below or (axis >= 0 and last - first > leaves[own] and has_room):
            between = _partition(points, first, last, axis, middle)
            points.child[node] = count
            points.first[count], points.last[count] = first, between
            points.first[count + 1], points.last[count + 1] = between, last
            count += 2
        node += 1


@formula
def _cuts_above(cuts: Array, z: float) -> int:
    count = 0
    while count < len(cuts) and cuts[count] <= z:
        count += 1
    return count


@formula
def _measure(points: Points, node: int, own: int) -> tuple[int, float]:
    """Store a node's bounds. Return its longest side, or -1 if it has none, and where to halve that."""
    pitch, longest, widest, middle = len(points.places) // 3, -1, 0.0, 0.0
    for slot in range(points.slots[own], points.slots[own + 1]):
        axis, low, high = points.axes[slot], np.inf, -np.inf
        for item in range(axis * pitch + points.first[node], axis * pitch + points.last[node]):
            low, high = min(low, points.places[item]), max(high, points.places[item])
        points.low[node, axis], points.high[node, axis] = low, high
        if high - low > widest:
            longest, widest, middle = axis, high - low, 0.5 * (low + high)
            middle = middle if middle > low else high
    return longest, middle


@formula
def _partition(points: Points, first: int, last: int, axis: int, middle: float) -> int:
    """Put the items before ``middle`` first, and return where the others start. An ascending axis stays as it is."""
    pitch, places, offsets = len(points.places) // 3, points.places, points.offsets
    between = first
    for item in range(first, last):
        if places[axis * pitch + item] < middle:
            offsets[item], offsets[between] = offsets[between], offsets[item]
            for row in range(0, 3 * pitch, pitch):
                places[row + item], places[row + between] = places[row + between], places[row + item]
            between += 1
    return between


def size_of(points: Points, box: Box) -> int:
    """Its number of points."""
    return int(np.prod(points.last[list(box)] - points.first[list(box)]))


def tasks_in(points: Points, whole: Box, cuts: Array, most: int) -> list[Box]:
    """Boxes that straddle no cut and, where they can be split, have no more than so many points."""
    tasks, open_boxes = [], [whole]
    while open_boxes:
        box = open_boxes.pop()
        nodes = list(box)
        low, high, children = points.low[nodes], points.high[nodes], points.child[nodes]
        straddles = np.searchsorted(cuts, low[:, Z], "right") < np.searchsorted(cuts, high[:, Z], "right")
        if not (straddles.any() or (children.any() and size_of(points, box) > most)):
            tasks.append(box)
            continue
        own = int(np.argmax(straddles if straddles.any() else (high - low).max(axis=1) * (children > 0)))
        for child in (children[own] + 1, children[own]):
            nodes[own] = int(child)
            open_boxes.append((nodes[0], nodes[1], nodes[2]))
    return tasks
