"""Points that crowd towards given depths: the faces of cells, and the samples of a function that is steep there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from halfspace.hints import Array

_ORDER = 14
_NODES = chebyshev.chebpts1(_ORDER)  # without the ends, where the function may jump
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1))
_PANEL = 2.8  # in the logarithm of the distance, which keeps the error near 1e-6


def graded_faces(length: float, top_scale: float, bottom_scale: float, growth: float) -> Array:
    """Offsets from 0 to ``length``. Near each end a cell is ``growth`` times (that end's scale + its distance)."""
    down, up = math.log1p(length / top_scale), math.log1p(length / bottom_scale)
    ratio = np.expm1(np.linspace(0, down + up, max(2, math.ceil((down + up) / growth)) + 1))
    # (top_scale + offset) / (bottom_scale + length - offset) rises geometrically.
    offsets = ratio * top_scale / (1 + (1 + ratio) * top_scale / (bottom_scale + length))
    return np.append(offsets[:-1], length)


class Stretch(NamedTuple):
    """The depths from a steep place to another, which may lie above it."""

    steep: float
    other: float


@dataclass(frozen=True)
class Panels:
    """Chebyshev's points on panels, in the coordinate ln(1 + distance/scale) from a steep place."""

    tops: Array
    steep: Array
    side: Array  # 1 below the steep place, -1 above it
    middle: Array  # in the panel's coordinate
    half: Array
    scale: float

    @classmethod
    def along(cls, stretches: Sequence[Stretch], scale: float) -> Self:
        """The stretches follow each other downwards. Nothing much finer than ``scale`` is resolved."""
        rows = []
        for steep, other in stretches:
            side, reach = math.copysign(1, other - steep), math.log1p(abs(other - steep) / scale)
            count = math.ceil(reach / _PANEL)
            half = reach / (2 * count)
            for k in range(count)[:: int(side)]:
                middle = (2 * k + 1) * half
                rows.append((steep + side * scale * math.expm1(middle - side * half), steep, side, middle, half))
        tops, steeps, sides, middles, halves = np.array(rows).T
        return cls(tops, steeps, sides, middles, halves, scale)

    @property
    def depths(self) -> Array:
        """At which to sample the function."""
        distance = self.scale * np.expm1(self.middle[:, None] + self.half[:, None] * _NODES)
        return (self.steep[:, None] + self.side[:, None] * distance).ravel()

    def interpolation(self, z: Array) -> sparse.csr_array:
        """The matrix from the samples to the values at these depths."""
        panel = np.maximum(np.searchsorted(self.tops, z, side="right") - 1, 0)
        place = (np.log1p(np.abs(z - self.steep[panel]) / self.scale) - self.middle[panel]) / self.half[panel]
        weights = np.einsum("ij,jk", chebyshev.chebvander(place, _ORDER - 1), _TO_SERIES)
        columns = panel[:, None] * _ORDER + np.arange(_ORDER)
        parts = (weights.ravel(), columns.ravel(), _ORDER * np.arange(len(z) + 1))
        return sparse.csr_array(parts, shape=(len(z), _ORDER * len(self.tops)))
