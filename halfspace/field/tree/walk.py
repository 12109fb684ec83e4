"""Down the tree of boxes: which nodes each takes up, and where to split it. Costs decide, but never the accuracy."""

from typing import NamedTuple

import numpy as np

from halfspace.field.tree.accuracy import Accuracy, order_for
from halfspace.field.tree.far import take_up
from halfspace.field.tree.leaves import fill_leaf
from halfspace.field.tree.points import Box, Points
from halfspace.field.tree.series import Rules
from halfspace.field.tree.site import Bounds, Site, gap_to, half_size, is_clear_of_edges
from halfspace.field.tree.work import Results, Work
from halfspace.hints import Integers
from halfspace.kernels.jit import MOST_LANES, formula
from halfspace.kernels.rows import X, Y, Z

_FEWEST = 128  # points in a box that is split
_CROWDED = 2.6  # points for each node of a box whose halves may still gain by a series
_FLOP = 0.04  # ns for a product and a sum in a series
_BOX = 1500.0  # ns for a box's own upkeep


class _Sorted(NamedTuple):
    """What a box makes of the nodes that it was handed. The near ones are on the stack of lists, up to ``end``."""

    far: int  # their count
    far_cost: float
    end: int
    near_cost: float  # of those that a smaller box could take up
    unopened: int  # clusters that are too near to stand for their children


class _Size(NamedTuple):
    points: int
    nodes: int
    needed: int  # the nodes, once sets with fewer items than nodes are taken item by item
    thin: int  # such a set, or -1
    inner: int  # nodes of the third set


def walk(site: Site, points: Points, results: Results, accuracy: Accuracy, rules: Rules, work: Work, root: Box) -> int:
    """Fill in all points of a box. Return about the nanoseconds of its kernels, or -1 if a stack is too small."""
    for k in range(len(site.roots)):
        work.lists[k] = site.roots[k]
    _push(work, 0, root, 0, len(site.roots), -1)
    waiting, spent = 1, 0.0
    while waiting:
        waiting -= 1
        entry = work.boxes[waiting]
        box, start, stop, level = (entry[0], entry[1], entry[2]), entry[3], entry[4], entry[5]
        bounds = _bounds(points, box)
        longest = 0.5 * max(
            bounds.high[X] - bounds.low[X], bounds.high[Y] - bounds.low[Y], bounds.high[Z] - bounds.low[Z]
        )
        if _lacks_room(site, work, waiting, stop, level):
            return -1
        size = _outline_series(points, accuracy, work, box, bounds, longest, level + 1)
        if work.series.start[level + 1] + len(results.summed) * size.nodes + MOST_LANES > len(work.series.coefficients):
            return -1

        extent = max(-bounds.low[X], bounds.high[X], -bounds.low[Y], bounds.high[Y], bounds.high[Z])
        distance = max(accuracy.separation * longest, accuracy.grain * extent, 1e-300)
        found = _sort(site, work, work.lists[start:stop], stop, bounds, longest, distance)
        end, near_cost = found.end, found.near_cost
        if size.thin < 0 and _pays(found.far_cost, size, len(results.summed), level):
            level += 1
            take_up(site, points, results, rules, work, work.far[: found.far], level)
            spent += found.far_cost * size.nodes
        else:
            for node in work.far[: found.far]:
                work.lists[end] = node
                end += 1
            near_cost += found.far_cost

        own = size.thin if size.thin >= 0 else _longest_set(points, box)
        gains = found.unopened > 0 or (size.points > _CROWDED * size.needed and near_cost * size.points > 8 * _BOX)
        if own >= 0 and gains and size.points > _FEWEST:
            for child in range(points.child[box[own]] + 1, points.child[box[own]] - 1, -1):
                half = (child if own == 0 else box[0], child if own == 1 else box[1], child if own == 2 else box[2])
                _push(work, waiting, half, stop, end, level)
                waiting += 1
        else:
            near = work.far[: _open_all(site, work, work.lists[stop:end], bounds)]
            fill_leaf(site, points, results, work, box, near, level)
            for node in near:
                spent += site.cost[node] * size.points
    return int(spent)


@formula
def _push(work: Work, place: int, box: Box, start: int, stop: int, level: int) -> None:
    entry = work.boxes[place]
    entry[0], entry[1], entry[2], entry[3], entry[4], entry[5] = box[0], box[1], box[2], start, stop, level


@formula
def _lacks_room(site: Site, work: Work, waiting: int, stop: int, level: int) -> bool:
    return waiting + 2 > len(work.boxes) or stop + len(site.cost) > len(work.lists) or level + 2 > len(work.series.half)


@formula
def _bounds(points: Points, box: Box) -> Bounds:
    (a, b, c), low, high = box, points.low, points.high
    return Bounds(
        (low[a, X] + low[b, X] + low[c, X], low[a, Y] + low[b, Y] + low[c, Y], low[a, Z] + low[b, Z] + low[c, Z]),
        (
            high[a, X] + high[b, X] + high[c, X],
            high[a, Y] + high[b, Y] + high[c, Y],
            high[a, Z] + high[b, Z] + high[c, Z],
        ),
    )


@formula
def _outline_series(
    points: Points, accuracy: Accuracy, work: Work, box: Box, bounds: Bounds, longest: float, level: int
) -> _Size:
    """Set the box and the orders of the series that this box would have."""
    series, count, nodes, needed, thin, of_set = work.series, 1, 1, 1, -1, 1
    for own in range(3):
        items, of_set = points.last[box[own]] - points.first[box[own]], 1
        for axis in points.axes[points.slots[own] : points.slots[own + 1]]:
            half = 0.5 * (bounds.high[axis] - bounds.low[axis])
            order = order_for(accuracy, half, longest)
            if level and half > 0:
                order = max(order, series.order[level - 1, axis])
            series.centre[level, axis], series.half[level, axis] = bounds.low[axis] + half, half
            series.order[level, axis] = order
            of_set *= order
        is_vertical = own == 2 and points.slots[2] == 2 and points.axes[2] == Z  # which kernels may take at once
        count, nodes, needed = count * items, nodes * of_set, needed * (of_set if is_vertical else min(items, of_set))
        if items < of_set and points.child[box[own]] and not is_vertical:
            thin = own
    return _Size(count, nodes, needed, thin, of_set)


@formula
def _sort(site: Site, work: Work, handed: Integers, end: int, box: Bounds, longest: float, distance: float) -> _Sorted:
    """A cluster that is too near gives way to its children, unless it is the box that should get smaller."""
    far, far_cost, near_cost, unopened = 0, 0.0, 0.0, 0
    for root in handed:
        work.pending[0], pending = root, 1
        while pending:
            pending -= 1
            node = work.pending[pending]
            gap = gap_to(site, node, box)
            stands = gap >= site.reach[node] ** 2
            if not stands and half_size(site, node) > 0.5 * longest:
                pending = _push_children(site, work, node, pending)
            elif stands and ((gap > 0 and gap >= distance**2) or is_clear_of_edges(site, node, box, distance)):
                work.far[far] = node
                far, far_cost = far + 1, far_cost + site.cost[node]
            else:
                work.lists[end] = node
                end, unopened = end + 1, unopened + (not stands)
                near_cost += site.cost[node] if site.low[node, X] > -np.inf else 0.0
    return _Sorted(far, far_cost, end, near_cost, unopened)


@formula
def _push_children(site: Site, work: Work, node: int, pending: int) -> int:
    for child in site.children[site.first_child[node] : site.first_child[node + 1]]:
        work.pending[pending] = child
        pending += 1
    return pending


@formula
def _open_all(site: Site, work: Work, nodes: Integers, box: Bounds) -> int:
    """List and count the same nodes in ``work.far``, but with the children of all clusters that are too near."""
    count = 0
    for root in nodes:
        work.pending[0], pending = root, 1
        while pending:
            pending -= 1
            node = work.pending[pending]
            if gap_to(site, node, box) < site.reach[node] ** 2:
                pending = _push_children(site, work, node, pending)
            else:
                work.far[count] = node
                count += 1
    return count


@formula
def _pays(cost: float, size: _Size, components: int, level: int) -> bool:
    """Whether a series is cheaper than these nodes at every point. Only the first has to pay for its evaluation."""
    upkeep = _BOX + size.nodes * (2 + 100 * _FLOP * components)
    evaluation = 0.0 if level >= 0 else size.points * size.inner * components * _FLOP
    return cost * (size.points - size.nodes) > upkeep + evaluation


@formula
def _longest_set(points: Points, box: Box) -> int:
    """Of those that can be split, or -1."""
    chosen, longest = -1, 0.0
    for own in range(3):
        for axis in range(3):
            length = points.high[box[own], axis] - points.low[box[own], axis]
            if points.child[box[own]] and length > longest:
                chosen, longest = own, length
    return chosen
