"""Points and weights for the mean over a figure, of a function that is steep along its outline."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Numbers, Pair


class Node(NamedTuple):
    """A point in plan. The weights of a figure add up to 1."""

    x: Numbers
    y: Numbers
    weight: Numbers


def _crowded(count: int) -> list[tuple[float, float]]:
    """Gauss's rule on (0, 1), in a coordinate that brings its nodes nearer to both ends."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    places, weights = 0.5 + nodes * (5 - nodes**2) / 8, weights * (5 - 3 * nodes**2) / 8
    return list(zip(places.tolist(), weights.tolist(), strict=True))


_LINE = _crowded(8)
_TURNS = 12


def across(left: Numbers, right: Numbers, y: Numbers) -> list[Node]:
    """Of a line along x."""
    return [Node(left + (right - left) * place, y, weight) for place, weight in _crowded(16)]


def parallelogram(corner: Pair, second: Pair, last: Pair) -> list[Node]:
    """From a corner and its two neighbours."""
    (x, y), (x1, y1), (x2, y2) = corner, second, last
    return [
        Node(x + a * (x1 - x) + b * (x2 - x), y + a * (y1 - y) + b * (y2 - y), first * other)
        for a, first in _LINE
        for b, other in _LINE
    ]


def disc(x: Numbers, y: Numbers, radius: Numbers) -> list[Node]:
    """Rings of equal steps in area, with points evenly round each."""
    turns = [math.tau * (k + 0.5) / _TURNS for k in range(_TURNS)]
    rings = [(radius * math.sqrt(share), weight / _TURNS) for share, weight in _LINE]
    return [Node(x + r * math.cos(turn), y + r * math.sin(turn), weight) for r, weight in rings for turn in turns]


def polygon(vertices: Sequence[tuple[float, float]]) -> list[Node]:
    """Of a simple polygon, which verticals through its vertices cut into trapezia."""
    start = np.array(vertices)
    end, cuts = np.roll(start, -1, axis=0), np.unique(start[:, 0])
    low, high = np.minimum(start[:, 0], end[:, 0]), np.maximum(start[:, 0], end[:, 0])
    nodes: list[tuple[float, float, float]] = []
    for left, right in pairwise(cuts):
        spans = (low <= left) & (high >= right)
        levels = start[np.isin(start[:, 0], (left, right)), 1]  # a corner on its side is a steep place too
        # A narrow trapezium, as under a curved side, needs few verticals.
        wide = right - left > 0.05 * np.ptp(cuts)
        for place, weight in _LINE if wide else _crowded(2):
            x = left + (right - left) * place
            for bottom, top in _inside(start[spans], end[spans], x, levels if wide else levels[:0]):
                area = weight * (right - left) * (top - bottom)
                nodes += [(x, bottom + (top - bottom) * up, area * share) for up, share in _LINE]
    total = sum(area for _, _, area in nodes)
    return [Node(x, y, area / total) for x, y, area in nodes]


def _inside(start: Array, end: Array, x: float, levels: Array) -> Iterator[tuple[float, float]]:
    """The stretches of a vertical between the edges that it crosses, cut at these levels."""
    crossings = np.sort(start[:, 1] + (end[:, 1] - start[:, 1]) * (x - start[:, 0]) / (end[:, 0] - start[:, 0]))
    for bottom, top in crossings.reshape(-1, 2):
        yield from pairwise(np.unique([bottom, top, *np.clip(levels, bottom, top)]))
