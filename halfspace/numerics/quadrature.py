"""Adaptive integration over depth, for many points at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.hints import Array, Integers, Numbers

# Clenshaw-Curtis. Its nodes include the ends, so no kink hides between the last node and the end of an interval.
_COUNT = 16
_NODES = chebyshev.chebpts2(_COUNT)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _COUNT - 1))
_WEIGHTS = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(_COUNT)]) @ _TO_SERIES
TOLERANCE = 2e-8  # of the integral of the size, for each interval's last terms. The error is far less.
_LEVELS = 40


class Integrand(NamedTuple):
    """Values, and the size of their rounding error, which no finer interval would lessen.

    They may hold the positive part of a smooth ``knee``, which could rise above 0 between two nodes unseen.
    """

    values: Numbers
    rounding: Numbers
    knee: Array | None = None


def _crowded(top: Array, bottom: Array, start: Array, width: float) -> tuple[Array, Array]:
    """The nodes' depths, and dz/du times the width, for u from ``start`` to ``start + width``.

    z rises from top to bottom as 3 u^2 - 2 u^3. It is measured from the nearer end, to keep its digits there.
    """
    starts, which = np.unique(start, return_inverse=True)  # most intervals share their places
    u = starts[:, None] + width * (1 + _NODES) / 2
    share = np.where(u < 0.5, u * u * (3 - 2 * u), -((1 - u) ** 2) * (1 + 2 * u))
    rows = which.ravel() if len(starts) > 1 else slice(None)
    z = (bottom - top) * share[rows]
    z += np.where((u < 0.5)[rows], top, bottom)
    return z, (bottom - top) * (6 * width * u * (1 - u))[rows]


def _weighted(values: Numbers, stretch: Array) -> Array:
    """Without the values at the breaks, which may be NaN."""
    with np.errstate(invalid="ignore"):
        product = values * stretch
    for end in (0, -1):
        product[stretch[:, end] <= 0, end] = 0.0
    return product


def _unseen(knee: Array, z: Array) -> Array:
    """For each interval, a bound on the integral of the knee's excursions beyond 0 at its turning points."""
    unseen, inner = np.zeros(len(z)), knee[:, 1:-1]
    with np.errstate(invalid="ignore", divide="ignore"):
        rows = np.flatnonzero(2 * np.abs(inner).min(axis=1) < np.ptp(inner, axis=1))
        inner, z = inner[rows], z[rows]
        steps = np.diff(z[:, 1:-1])
        slopes, spans = np.diff(inner) / steps, steps[:, 1:] + steps[:, :-1]
        beyond = np.abs(np.diff(slopes)) * spans / 4 - np.abs(inner[:, 1:-1])
        found = np.where((slopes[:, 1:] * slopes[:, :-1] <= 0) & (beyond > 0), beyond * spans, 0.0).sum(axis=1)
        for end, gap in ((0, z[:, 0] - z[:, 1]), (-1, z[:, -1] - z[:, -2])):  # whose own values may not count
            outside = inner[:, end] + slopes[:, end] * gap
            found += np.where(outside * inner[:, end] < 0, np.abs(outside * gap), 0.0)
    unseen[rows] = np.nan_to_num(found, posinf=0.0)
    return unseen


def integrate(function: Callable[[Integers, Array], Integrand], breaks: Array, tolerance: float = TOLERANCE) -> Array:
    """The integral from the first to the last of each row of ``breaks``; NaN where it diverges.

    ``function(rows, z)`` gives the values at a line of depths for each listed row, and their rounding error. It may be
    singular at the breaks: nodes crowd towards them, and the values at them do not count.
    """
    count = len(breaks)
    rows, piece = np.nonzero(breaks[:, 1:] > breaks[:, :-1])
    top, bottom = breaks[rows, piece, None], breaks[rows, piece + 1, None]
    start, width = np.zeros_like(top), 1.0
    total, size = np.zeros(count), np.zeros(count)
    for _ in range(_LEVELS):
        if not len(rows):
            break
        z, stretch = _crowded(top, bottom, start, width)
        found = function(rows, z)
        values = _weighted(found.values, stretch)
        # Rounding that is the same all along an interval needs no pass over its nodes.
        is_even = np.shape(found.rounding)[-1:] != (_COUNT,)
        noise = found.rounding * stretch[:, _COUNT // 2, None] if is_even else _weighted(found.rounding, stretch)
        estimate, magnitude = np.einsum("ij,j", values, _WEIGHTS), np.einsum("ij,j", abs(values), _WEIGHTS)
        error = abs(np.einsum("ij,kj", values, _TO_SERIES[-3:])).sum(axis=1)
        if found.knee is not None:
            error += _unseen(found.knee, z)
        scale = size + np.bincount(rows, magnitude, count)
        split = error > tolerance * scale[rows] + noise.max(axis=1)
        total += np.bincount(rows[~split], estimate[~split], count)
        size += np.bincount(rows[~split], magnitude[~split], count)
        width /= 2
        rows, top, bottom = (np.concatenate([part[split]] * 2) for part in (rows, top, bottom))
        start = np.concatenate([start[split], start[split] + width])
    total[rows] = np.nan
    return total
