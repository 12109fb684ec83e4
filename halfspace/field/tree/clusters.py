"""Clusters of sources, and the point forces at Chebyshev nodes that stand for each from afar.

A far field is a smooth function of the force's place, and so equals its interpolant. The force at a node is then the
integral of the loads times that node's Lagrange polynomial.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.field.tree.accuracy import Accuracy, order_for
from halfspace.field.tree.series import PITCH, rules
from halfspace.field.tree.terms import Terms
from halfspace.hints import Array, Integers
from halfspace.solutions.traction import as_forces

_GAIN = 1.5  # the least ratio of the sources' cost to that of the forces
_MOST_LEAVES = 2000  # more would take longer to make than they save
_BLOCK = 64  # forces in a product of matrices. With more, BLAS would leave threads spinning beside ours.


class Cluster(NamedTuple):
    """Its children are sources, by their numbers, and clusters."""

    low: Array
    high: Array
    orders: list[int]
    sources: Integers
    clusters: "list[Cluster]"

    @property
    def half(self) -> float:
        """Of its longest side."""
        return float((self.high - self.low).max()) / 2


class Sources(NamedTuple):
    """Bounds as (source, axis), and costs."""

    low: Array
    high: Array
    cost: Array


def gathered(
    sources: Sources, members: Integers, accuracy: Accuracy, force_cost: float
) -> tuple[Integers, list[Cluster]]:
    """These sources as one cluster, or as they are if that would not pay."""
    if len(members) < max(2, len(sources.cost) // _MOST_LEAVES):
        return members, []
    lows, highs = sources.low[members], sources.high[members]
    low, high = lows.min(axis=0), highs.max(axis=0)
    half = (high - low) / 2
    orders = [order_for(accuracy, own, float(half.max())) for own in half.tolist()]
    pays = sources.cost[members].sum() >= _GAIN * force_cost * math.prod(orders)
    if not pays and len(members) < 1000:  # more may lie on planes, where they need fewer nodes
        return members, []

    axis = int(half.argmax())
    is_large = (highs - lows).max(axis=1) >= half[axis]  # it would fill either half
    is_first = lows[:, axis] + highs[:, axis] < low[axis] + high[axis]
    halves = [members[~is_large & is_first], members[~is_large & ~is_first]]
    if max(map(len, halves)) == len(members):  # they are apart by rounding alone
        is_large[:], halves = True, []
    parts = [gathered(sources, part, accuracy, force_cost) for part in halves]
    single = np.concatenate([members[is_large], *(own for own, _ in parts)])
    clusters = [cluster for _, own in parts for cluster in own]
    return (members[:0], [Cluster(low, high, orders, single, clusters)]) if pays else (single, clusters)


def flattened(clusters: Sequence[Cluster]) -> list[Cluster]:
    """With all that they hold, each after its children."""
    return [own for cluster in clusters for own in (*flattened(cluster.clusters), cluster)]


def forces_of(clusters: Sequence[Cluster], terms: Sequence[Terms], sources: Sources, accuracy: Accuracy) -> list[Array]:
    """For each of a flattened list, the fields of ``Forces`` as rows."""
    starts = np.cumsum([0, *(own.size for own in terms)])
    share = np.zeros(len(sources.cost))  # of its cluster's size
    for cluster in clusters:
        sizes = (sources.high[cluster.sources] - sources.low[cluster.sources]).max(axis=1)
        share[cluster.sources] = np.maximum(sizes / (2 * cluster.half or 1.0), 1e-9)
    cubatures = {
        number: _cubature(own, accuracy, float(largest))
        for number, own in enumerate(terms)
        if (largest := share[starts[number] : starts[number + 1]].max())
    }
    found: dict[int, Array] = {}
    for cluster in clusters:
        owners = np.searchsorted(starts, cluster.sources, "right") - 1
        own = [cubatures[k][:, cluster.sources[owners == k] - starts[k]].reshape(6, -1) for k in np.unique(owners)]
        found[id(cluster)] = _at_nodes(cluster, np.hstack([*own, *(found[id(child)] for child in cluster.clusters)]))
    return list(found.values())


def _cubature(terms: Terms, accuracy: Accuracy, share: float) -> Array:
    """As (field of ``Forces``, source, point), for sources that fill at most this share of their clusters' sides."""
    order = 2 + order_for(accuracy, 1.5 * share, 1.0) // 2
    parts = [np.array(as_forces(traction, order)) for traction in terms.tractions]
    return np.concatenate(
        [np.broadcast_to(p.reshape(6, -1, p.shape[-1]), (6, terms.size, p.shape[-1])) for p in parts], 2
    )


def _at_nodes(cluster: Cluster, forces: Array) -> Array:
    """By way of the forces' moments against the Chebyshev polynomials."""
    half = (cluster.high - cluster.low) / 2
    centre, orders = cluster.low + half, cluster.orders
    blocks = np.pad(forces, ((0, 0), (0, -forces.shape[1] % _BLOCK))).reshape(6, -1, _BLOCK)
    x, y, z = (
        chebyshev.chebvander(np.clip((places - middle) / (own or 1.0), -1, 1), order - 1)
        for places, middle, own, order in zip(blocks[:3], centre, half, orders, strict=True)
    )
    across = y if orders[2] == 1 else (y[..., None] * z[..., None, :]).reshape(*y.shape[:2], -1)
    gathered, analysis = np.zeros((6, *orders)), rules().analysis.reshape(-1, PITCH, PITCH)
    for axis, order in enumerate(orders):
        np.moveaxis(gathered[axis], axis, -1)[...] = centre[axis] + half[axis] * rules().nodes[order, :order]
    for row, action in zip(gathered[3:], blocks[3:], strict=True):
        if action.any():
            moments = ((x * action[..., None]).swapaxes(1, 2) @ across).sum(axis=0).reshape(orders)
            for order in orders:  # each turn moves the first axis last
                moments = np.moveaxis(moments, 0, -1) @ analysis[order, :order, :order].T
            row[...] = moments
    return gathered.reshape(6, -1)
