"""The least value of a function of depth that is smooth between known breaks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from halfspace.numerics.arrays import side_by_side

_LADDER = np.geomspace(1e-8, 1e4, 12 * 16 + 1)
_ZOOM = np.linspace(0, 1, 9)
_MOST_CANDIDATES = 48


def sample_depths(count: int, size: Any, plane: Any, breaks: list[Any]) -> tuple[Any, Any]:
    """Depths for each of ``count`` combinations, and the number of the smooth piece that each lies in.

    They spread geometrically from the surface and from the load's ``plane``, as the stresses do. Both sides of every
    break are among them, so no layer is too thin to be seen.
    """
    steps = size * _LADDER
    parts = [0.0, steps, *breaks, *(np.nextafter(depth, 0) for depth in breaks)]
    if np.any(plane):
        parts += [plane + steps, np.where(steps < plane, plane - steps, plane + 1.07 * steps)]
    z = side_by_side(count, parts)
    return z, sum((z >= depth for depth in breaks), np.zeros(z.shape, int))


def least(function: Callable[[Any], Any], z: Any, piece: Any) -> tuple[Any, Any]:
    """The least value for each row of samples, and its depth. Every low local minimum is narrowed down."""
    values = function(z)
    joined = piece[:, 1:] == piece[:, :-1]
    before, after = np.pad(joined, ((0, 0), (1, 0))), np.pad(joined, ((0, 0), (0, 1)))
    lowered = values * (1 - 1e-12)  # so that rounding between close samples hides no minimum
    local = ~(before & (np.roll(values, 1, 1) < lowered)) & ~(after & (np.roll(values, -1, 1) < lowered))
    local &= np.isfinite(values) & (values <= 1.1 * values.min(axis=1, keepdims=True))
    most = int(np.clip(local.sum(axis=1).max(), 1, _MOST_CANDIDATES))
    chosen = np.argsort(np.where(local, values, np.inf), axis=1, kind="stable")[:, :most]
    low = np.take_along_axis(np.where(before, np.roll(z, 1, 1), z), chosen, 1)[..., None]
    high = np.take_along_axis(np.where(after, np.roll(z, -1, 1), z), chosen, 1)[..., None]

    rows = np.arange(len(z))
    best, depth = values.min(axis=1), z[rows, values.argmin(axis=1)]
    for _ in range(12):
        trial = np.minimum(low + (high - low) * _ZOOM, high)
        found = function(trial.reshape(len(z), -1))
        better = found.min(axis=1) < best * (1 - 1e-15)
        best = np.where(better, found.min(axis=1), best)
        depth = np.where(better, trial.reshape(len(z), -1)[rows, found.argmin(axis=1)], depth)
        middle = found.reshape(trial.shape).argmin(axis=2)[..., None]
        low, high = (np.take_along_axis(trial, np.clip(middle + step, 0, len(_ZOOM) - 1), 2) for step in (-1, 1))
    return best, depth
