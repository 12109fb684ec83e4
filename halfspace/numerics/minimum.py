"""The least value of a function of depth that is smooth between known breaks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Integers, Numbers
from halfspace.numerics.arrays import Batch
from halfspace.numerics.roots import Bracket

_LADDER = np.geomspace(1e-8, 1e4, 12 * 16 + 1)
_ZOOM = np.linspace(0, 1, 9)
_MOST_CANDIDATES = 48


class Samples(NamedTuple):
    """A row of rising depths for each combination, and the number of the smooth piece that each lies in."""

    z: Array
    piece: Integers


class Minimum(NamedTuple):
    """The least value for each combination, and where it is."""

    value: Array
    depth: Array


def sample_depths(
    batch: Batch, size: Numbers, plane: Numbers, breaks: Sequence[Numbers], end: Numbers | None = None
) -> Samples:
    """Depths that spread geometrically from the surface and from the load's ``plane``, as the stresses do.

    Both sides of every break are among them, so no layer is too thin to be seen. None lies below ``end``.
    """
    steps = size * _LADDER
    parts: list[Numbers] = [0.0, steps, *breaks, *(np.nextafter(depth, 0) for depth in breaks)]
    if np.any(plane):
        parts += [plane + steps, np.where(steps < plane, plane - steps, plane + 1.07 * steps)]
    if end is not None:
        # Those beyond it are folded back. Clipped, they would crowd out other minima with copies of one.
        parts = [end, *(np.where(part > end, end * end / np.maximum(part, end), part) for part in parts)]
    z = batch.side_by_side(parts)
    ordered = batch.side_by_side([0.0, *breaks])
    piece = np.array([np.searchsorted(ends, row, side="right") for ends, row in zip(ordered, z, strict=True)])
    return Samples(z, piece)


def least(function: Callable[[Array], Array], samples: Samples) -> Minimum:
    """The least value for each row of samples, and its depth. Every low local minimum is narrowed down."""
    values = function(samples.z)
    return _narrowed(function, _candidates(values, samples), _lowest(values, samples.z))


def _lowest(values: Array, z: Array) -> Minimum:
    return Minimum(values.min(axis=1), z[np.arange(len(z)), values.argmin(axis=1)])


def _candidates(values: Array, samples: Samples) -> Bracket:
    """The neighbours, within its own piece, of each local minimum that comes near the least of its row."""
    z, piece = samples
    joined = piece[:, 1:] == piece[:, :-1]
    before, after = np.pad(joined, ((0, 0), (1, 0))), np.pad(joined, ((0, 0), (0, 1)))
    lowered = values * (1 - 1e-12)  # so that rounding between close samples hides no minimum
    local = ~(before & (np.roll(values, 1, 1) < lowered)) & ~(after & (np.roll(values, -1, 1) < lowered))
    local &= np.isfinite(values) & (values <= 1.1 * values.min(axis=1, keepdims=True))
    most = int(np.clip(local.sum(axis=1).max(), 1, _MOST_CANDIDATES))
    chosen = np.argsort(np.where(local, values, np.inf), axis=1, kind="stable")[:, :most]
    return Bracket(
        np.take_along_axis(np.where(before, np.roll(z, 1, 1), z), chosen, 1),
        np.take_along_axis(np.where(after, np.roll(z, -1, 1), z), chosen, 1),
    )


def _narrowed(function: Callable[[Array], Array], candidates: Bracket, best: Minimum) -> Minimum:
    """Sample every bracket evenly and keep the quarter around its least value, over and over."""
    low, high = candidates.low[..., None], candidates.high[..., None]
    for _ in range(12):
        trial = np.minimum(low + (high - low) * _ZOOM, high)
        z = trial.reshape(len(trial), -1)
        values = function(z)
        found = _lowest(values, z)
        better = found.value < best.value * (1 - 1e-15)
        best = Minimum(np.where(better, found.value, best.value), np.where(better, found.depth, best.depth))
        middle = values.reshape(trial.shape).argmin(axis=2)[..., None]
        low, high = (np.take_along_axis(trial, np.clip(middle + step, 0, len(_ZOOM) - 1), 2) for step in (-1, 1))
    return best
