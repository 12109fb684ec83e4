"""From terms to a site: their tables side by side, and clusters over them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from halfspace.field.tree.accuracy import Accuracy
from halfspace.field.tree.clusters import Sources, flattened, forces_of, gathered
from halfspace.field.tree.site import Site
from halfspace.field.tree.terms import Terms
from halfspace.hints import Array, Integers
from halfspace.solutions.traction import Forces


class Proxies(NamedTuple):
    """How point forces become terms, and what one costs."""

    terms: Callable[[Forces], list[Terms]]
    cost: float


class Forest(NamedTuple):
    """Terms whose sources may form clusters with each other, if they have ``proxies``."""

    terms: Sequence[Terms]
    proxies: Proxies | None


class _Nodes(NamedTuple):
    """Some nodes of a site. For each: its count of steps, children and edges, which follow in order."""

    low: Array
    high: Array
    reach: Array
    cost: Array
    step_counts: Integers
    child_counts: Integers
    edge_counts: Integers
    steps: Integers
    children: Integers
    outline: Array


class _Constants:
    """The tables of a site, as they are added."""

    def __init__(self) -> None:
        self.blocks: list[Array] = [np.zeros(1)]
        self.size = 1

    def steps(self, terms: Sequence[Terms]) -> Integers:
        """Add the tables of terms of one size. Return their steps as (source, step, 2)."""
        calls = [call for own in terms for call in own.calls]
        steps = np.empty((terms[0].size, len(calls), 2), np.int64)
        for k, (address, tables) in enumerate(calls):
            steps[:, k, 0], steps[:, k, 1] = address, self.size + tables.shape[1] * np.arange(len(tables))
            self.blocks.append(tables.ravel())
            self.size += tables.size
        return steps


def site_of(forests: Sequence[Forest], accuracy: Accuracy) -> Site:
    """The nodes of each forest are its sources, in order, and then its clusters."""
    constants, parts, tops, count = _Constants(), [_NONE], [_NO_NUMBERS], 0
    for terms, proxies in forests:
        sources = _joined([_NONE, *(_sources(own, constants) for own in terms)])
        own_tops, clusters = np.arange(len(sources.cost)), _NONE
        if proxies:
            own_tops, clusters = _clustered(terms, Sources(*sources[:2], sources.cost), accuracy, proxies, constants)
        parts += [sources, clusters._replace(children=clusters.children + count)]
        tops.append(own_tops + count)
        count += len(sources.cost) + len(clusters.cost)
    nodes, roots = _joined(parts), np.concatenate(tops)
    first_step, first_child, first_edge = (
        np.concatenate([[0], np.cumsum(counts)])
        for counts in (nodes.step_counts, nodes.child_counts, nodes.edge_counts)
    )
    return Site(
        *(nodes.low, nodes.high, nodes.reach, nodes.cost, first_step, first_child, first_edge),
        *(nodes.steps, nodes.children, nodes.outline, roots, np.concatenate(constants.blocks)),
    )


_NO_NUMBERS, _NO_BOUNDS = np.zeros(0, np.int64), np.zeros((0, 3))
_NONE = _Nodes(
    *(_NO_BOUNDS, _NO_BOUNDS, np.zeros(0), np.zeros(0), _NO_NUMBERS, _NO_NUMBERS, _NO_NUMBERS),
    *(np.zeros((0, 2), np.int64), _NO_NUMBERS, np.zeros((0, 7))),
)


def _joined(parts: Sequence[_Nodes]) -> _Nodes:
    return _Nodes._make(np.concatenate(columns) for columns in zip(*parts, strict=True))


def _sources(terms: Terms, constants: _Constants) -> _Nodes:
    (low, high), outline, size = terms.bounds(), terms.outline(), terms.size
    return _Nodes(
        low=low,
        high=high,
        reach=np.zeros(size),
        cost=np.full(size, terms.cost),
        step_counts=np.full(size, len(terms.calls)),
        child_counts=np.zeros(size, np.int64),
        edge_counts=np.full(size, outline.shape[1]),
        steps=constants.steps([terms]).reshape(-1, 2),
        children=_NO_NUMBERS,
        outline=outline.reshape(-1, 7),
    )


def _clustered(
    terms: Sequence[Terms], sources: Sources, accuracy: Accuracy, proxies: Proxies, constants: _Constants
) -> tuple[Integers, _Nodes]:
    """The roots, and the nodes of the clusters. Plane loads and those of unknown shape stay single."""
    is_finite = (sources.high - sources.low).max(axis=1, initial=0.0) < 1e50
    single, tops = gathered(sources, np.flatnonzero(is_finite), accuracy, proxies.cost)
    if not tops:
        return np.arange(len(is_finite)), _NONE
    clusters = flattened(tops)
    forces = forces_of(clusters, terms, sources, accuracy)
    standing = proxies.terms(Forces(*np.hstack(forces)))
    steps, counts = constants.steps(standing), np.array([own.shape[1] for own in forces])

    numbers = {id(cluster): len(is_finite) + k for k, cluster in enumerate(clusters)}
    children = [np.append(own.sources, [numbers[id(child)] for child in own.clusters]) for own in clusters]
    low, high = np.array([own.low for own in clusters]), np.array([own.high for own in clusters])
    rounding = accuracy.grain * np.maximum(-low, high).max(axis=1)
    nodes = _Nodes(
        low=low,
        high=high,
        reach=np.maximum(accuracy.separation * (high - low).max(axis=1) / 2, rounding + 1e-150),
        cost=counts * sum(own.cost for own in standing),
        step_counts=counts * steps.shape[1],
        child_counts=np.array(list(map(len, children))),
        edge_counts=np.zeros(len(clusters), np.int64),
        steps=steps.reshape(-1, 2),
        children=np.concatenate(children).astype(np.int64),
        outline=_NONE.outline,
    )
    return np.concatenate([np.flatnonzero(~is_finite), single, [numbers[id(top)] for top in tops]]), nodes
