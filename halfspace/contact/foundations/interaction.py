"""The settlement that footings cause under each other.

Seen from afar, a footing is point forces at the Chebyshev nodes of the box round it, and feels a polynomial over that
box. The farther, the fewer nodes. Footings that are too close for that get a matrix from cell to cell.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.contact.foundations.meshes import Mesh
from halfspace.contact.foundations.pressing import Contact
from halfspace.contact.foundations.support import Support
from halfspace.field import memory
from halfspace.field.threads import default_threads, in_parallel, reporting, uncounted
from halfspace.hints import Array, Integers
from halfspace.kernels.jit import formula, run_compiled
from halfspace.model.loads import Point

_ORDERS = (2, 3, 4, 6, 9, 14)
_STARTS = np.cumsum([0, *(order**2 for order in _ORDERS)])  # of each order's nodes, among a footing's
_SECTOR = 0.75  # of a distance, as in the tree on layers
_STEP = 0.08  # of the logarithm of r^2, in the table of a point force


class _Plan(NamedTuple):
    """All footings, for the compiled loop."""

    centre: Array  # of each box, as (footing, x or y)
    half: Array
    level: Integers  # the number of its depth
    nodes: Array  # in (-1, 1), as (node, x or y)
    gaps: Array  # the least for each order, in half-widths


class _Table(NamedTuple):
    """The settlement under a unit force, as (its level, the point's level, step)."""

    values: Array
    start: float  # the logarithm of the first r^2


def _nodes_and_rule() -> tuple[Array, Array]:
    """The nodes of all orders, and the matrix from the moments of the highest to the forces at them."""
    nodes, rows = [], []
    for order in _ORDERS:
        places = chebyshev.chebpts1(order)
        lagrange = np.zeros((order, _ORDERS[-1]))
        lagrange[:, :order] = np.linalg.inv(chebyshev.chebvander(places, order - 1)).T
        nodes.append(np.stack(np.meshgrid(places, places, indexing="ij"), -1).reshape(-1, 2))
        rows.append(np.kron(lagrange, lagrange))
    return np.vstack(nodes), np.vstack(rows)


def _moments_of(mesh: Mesh, middle: Array, half: Array) -> Array:
    """The mean of each product of Chebyshev polynomials over each cell, as (product, cell)."""
    x, y = chebyshev.chebvander(np.moveaxis((mesh.cells.points - middle) / half, -1, 0), _ORDERS[-1] - 1)
    return np.einsum("cpi,cpj->ijc", x, y).reshape(-1, len(mesh.cells)) / 4


class Interaction:
    """For footings on their present meshes."""

    def __init__(self, contacts: Sequence[Contact], support: Support, tolerance: float) -> None:
        bounds = np.array([contact.body.outline.bounds for contact in contacts]).reshape(-1, 2, 2)
        middles, half = bounds.mean(axis=1), np.diff(bounds, axis=1)[:, 0] / 2
        depths, levels = np.unique([contact.body.depth for contact in contacts], return_inverse=True)
        nodes, self._rule = _nodes_and_rule()
        gaps = np.sinh(math.log(1 / tolerance) / np.array(_ORDERS)) / _SECTOR
        self._plan = _Plan(middles + [contact.body.centroid for contact in contacts], half, levels, nodes, gaps)
        self._table = _table(self._plan, depths, support)
        own = {id(c.mesh): (c.mesh, middle, size) for c, middle, size in zip(contacts, middles, half, strict=True)}
        moments = {key: _moments_of(*arguments) for key, arguments in own.items()}
        self._moments = [moments[id(contact.mesh)] for contact in contacts]
        self._close = _close_pairs(self._plan, contacts, support)

    def __call__(self, forces: Sequence[Array]) -> list[Array]:
        """The mean settlement of each footing's cells, under the forces on the cells of all others."""
        at_nodes = np.einsum("fm,nm->fn", [own @ f for own, f in zip(self._moments, forces, strict=True)], self._rule)
        felt = np.zeros(at_nodes.shape)

        def work(start: int, stop: int) -> None:
            run_compiled(_add_far, self._plan, self._table, np.ascontiguousarray(at_nodes), felt, start, stop)

        with reporting(uncounted):
            in_parallel(work, len(forces), 16, default_threads())
        settled = [
            series @ own for series, own in zip(np.einsum("fn,nm->fm", felt, self._rule), self._moments, strict=True)
        ]
        for source, target, matrix in self._close:
            settled[target] += matrix @ forces[source]
            settled[source] += forces[target] @ matrix  # by reciprocity
        return settled


def _table(plan: _Plan, depths: Array, support: Support) -> _Table:
    nearest = plan.gaps[-1] * plan.half.max(axis=1).min()
    farthest = np.hypot(*((plan.centre + plan.half).max(axis=0) - (plan.centre - plan.half).min(axis=0)))
    logarithms = np.arange(2 * math.log(nearest) - 2 * _STEP, 2 * math.log(max(nearest, farthest)) + 4 * _STEP, _STEP)
    memory.check_fits(
        8 * len(logarithms) * len(depths) ** 2, "the footings' action on each other", "give them fewer depths"
    )
    r, forces = np.exp(logarithms / 2)[None], [Point(force=1.0, depth=depth) for depth in depths]
    return _Table(
        np.array([support.settlement([force], r, 0.0, depths[:, None]) for force in forces]), float(logarithms[0])
    )


def _close_pairs(plan: _Plan, contacts: Sequence[Contact], support: Support) -> list[tuple[int, int, Array]]:
    """(source, target, matrix). Pairs that are alike share their matrix."""
    pairs, matrices, sizes = [], {}, plan.half.max(axis=1)
    for first in range(len(contacts)):
        gaps = np.hypot(
            *np.maximum(np.abs(plan.centre[:first] - plan.centre[first]) - plan.half[:first] - plan.half[first], 0).T
        )
        for second in np.flatnonzero(gaps < plan.gaps[-1] * np.maximum(sizes[:first], sizes[first])).tolist():
            source, target = (
                (first, second) if sizes[first] > sizes[second] else (second, first)
            )  # the finer cells feel
            acting, feeling = contacts[source], contacts[target]
            offset = feeling.body.centroid - acting.body.centroid
            key = (id(acting.mesh), id(feeling.mesh), offset.round(9).tobytes())
            if key not in matrices:
                targets = feeling.mesh.targets(offset, feeling.body.depth)
                matrices[key] = support.compliance(acting.mesh.cells, acting.body.depth, targets)
            pairs.append((source, target, matrices[key]))
    return pairs


def _add_far(plan: _Plan, table: _Table, forces: Array, felt: Array, start: int, stop: int) -> None:
    """Both are (footing, node)."""
    centre, half, nodes = plan.centre, plan.half, plan.nodes
    for target in range(start, stop):
        for source in range(len(forces)):
            dx, dy = centre[target, 0] - centre[source, 0], centre[target, 1] - centre[source, 1]
            gap_x, gap_y = abs(dx) - half[target, 0] - half[source, 0], abs(dy) - half[target, 1] - half[source, 1]
            gap = math.hypot(max(gap_x, 0.0), max(gap_y, 0.0))
            acting, feeling = _order_for(plan, source, gap), _order_for(plan, target, gap)
            if max(acting, feeling) == len(plan.gaps):
                continue
            values = table.values[plan.level[source], plan.level[target]]
            for node in range(_STARTS[feeling], _STARTS[feeling + 1]):
                x, y, total = dx + half[target, 0] * nodes[node, 0], dy + half[target, 1] * nodes[node, 1], 0.0
                for other in range(_STARTS[acting], _STARTS[acting + 1]):
                    square = (x - half[source, 0] * nodes[other, 0]) ** 2 + (y - half[source, 1] * nodes[other, 1]) ** 2
                    total += forces[source, other] * _cubic(values, (math.log(square) - table.start) / _STEP)
                felt[target, node] += total


@formula
def _order_for(plan: _Plan, footing: int, gap: float) -> int:
    """Its number, or one past the last."""
    number = 0
    while number < len(plan.gaps) and gap < plan.gaps[number] * max(plan.half[footing, 0], plan.half[footing, 1]):
        number += 1
    return number


@formula
def _cubic(values: Array, place: float) -> float:
    k = int(place)
    t, a, b, c, d = place - k, values[k - 1], values[k], values[k + 1], values[k + 2]
    return b + t * (c - b) + t * (t - 1) * ((2 - t) * (a - 2 * b + c) + (1 + t) * (b - 2 * c + d)) / 6
