"""Sources of one kind, ready to be put on a site."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from halfspace.field.stacks import Stack
from halfspace.hints import Array, Numbers
from halfspace.kernels.jit import Kernel
from halfspace.kernels.table import Numbered, Table
from halfspace.solutions.traction import ENDLESS, Shape, Traction

# About the nanoseconds of a point's whole tensor under a plain load on the surface; of a polygon, for each edge.
_COSTS = {Shape.POINT: 1.2, Shape.POLYGON: 2.5, Shape.DISC: 10.0, Shape.SHAFT: 30.0, Shape.LINE: 1.0, Shape.BAND: 1.5}
_UNKNOWN_COST = 10.0


class Call(NamedTuple):
    """A kernel's machine code, and a row of its table for each source."""

    address: int
    tables: Array

    @classmethod
    def of(cls, kernel: Kernel[Any], table: Table | Sequence[Numbers], rows: Sequence[int], stack: Stack) -> Self:
        """The variant that stores these rows, in float64."""
        kind = type(table) if isinstance(table, Table) else Numbered
        variant = replace(kernel, wanted=sum(1 << row for row in set(rows)), table=kind)
        return cls(variant.address(64), stack.rows(table))


class Terms(NamedTuple):
    """Their fields are singular at the edges of the ``tractions`` alone. Without any, nothing is known of them.

    If there are ``images``, those edges count as lying at these depths instead, which are farther from all points.
    """

    calls: list[Call]
    tractions: list[Traction]
    cost: float
    images: tuple[float, ...] = ()

    @property
    def size(self) -> int:
        """The number of sources."""
        return len(self.calls[0].tables)

    def bounds(self) -> tuple[Array, Array]:
        """The least and the greatest coordinates, as (source, axis)."""
        if not self.tractions:
            return np.full((self.size, 3), -np.inf), np.full((self.size, 3), np.inf)
        lows, highs = zip(*(traction.bounds() for traction in self.tractions), strict=True)
        return np.min(list(map(self._columns, lows)), axis=0), np.max(list(map(self._columns, highs)), axis=0)

    def outline(self) -> Array:
        """As (source, edge, column of ``Site.outline``)."""
        seen = [own._replace(depth=depth) for own in self.tractions for depth in self.images] or self.tractions
        edges = [self._columns(edge) for traction in seen for edge in _edges(traction)]
        return np.stack(edges, axis=1) if edges else np.zeros((self.size, 0, 7))

    def _columns(self, values: Sequence[Numbers]) -> Array:
        matrix = np.empty((self.size, len(values)))
        for column, value in zip(matrix.T, values, strict=True):
            column[:] = value
        return matrix


def _edges(traction: Traction) -> list[list[Numbers]]:
    x, y, radius = traction.x, traction.y, traction.radius
    depths = (traction.depth, traction.depth + traction.length)
    if traction.shape in (Shape.DISC, Shape.SHAFT):
        return [[x, y, x, y, radius, *depths]]
    if traction.shape == Shape.BAND:
        return [[side, -ENDLESS, side, ENDLESS, 0.0, *depths] for side in (x - radius, x + radius)]
    if traction.shape in (Shape.POINT, Shape.LINE):
        reach = ENDLESS * traction.is_plane
        return [[x, y - reach, x, y + reach, 0.0, *depths]]
    ends = zip(traction.corners, (*traction.corners[1:], *traction.corners[:1]), strict=True)
    return [[x + x1, y + y1, x + x2, y + y2, 0.0, *depths] for (x1, y1), (x2, y2) in ends]


def cost_of(tractions: Sequence[Traction], components: int) -> float:
    """Of their closed forms. It guides the choice between ways that are all accurate, so it may be rough."""
    total = 0.0 if tractions else _UNKNOWN_COST
    for traction in tractions:
        cost = _COSTS[traction.shape] * max(1, len(traction.corners))
        total += cost * (2 if np.any(traction.depth) else 1) * (1 if traction.is_plain else 1.6)
    return total / 4 if components == 1 else total
