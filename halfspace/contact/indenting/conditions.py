"""What a solution must meet: pressures between 0 and the hardness that carry the force, and gaps that suit them.

A cell's ``level`` is its settlement plus its separation before loading: the approach at which the indenter meets it.
"""

import math
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array

_MOST_SHIFTS = 200


class Loading(NamedTuple):
    """The sum of all cells' pressures, and the most that one can take, which may be infinite."""

    total: float
    hardness: float


class Fit(NamedTuple):
    """The approach that suits some pressures best, and the most by which a cell's gap then breaks its condition."""

    approach: float
    misfit: float


def fit_of(pressure: Array, level: Array, hardness: float) -> Fit:
    """No cell that is pressed may have a gap, and none that could take more may be penetrated."""
    highest = float(level[pressure > 0].max())
    lowest = float(level.min() if math.isinf(hardness) else level[pressure < hardness].min(initial=math.inf))
    if lowest >= highest:  # every cell in contact has yielded, and the indenter goes no further than it must
        return Fit(highest, 0.0)
    return Fit((highest + lowest) / 2, (highest - lowest) / 2)


def admissible(trial: Array, loading: Loading) -> Array:
    """The nearest pressures that are within their bounds and have the right sum: all shifted alike, then clipped."""
    near = trial + _shift(trial, loading)  # a large shift is rounded coarsely, so a small one follows
    return np.clip(near + _shift(near, loading), 0.0, loading.hardness)


def _shift(trial: Array, loading: Loading) -> float:
    total, hardness = loading
    low, high = -float(trial.max()), min(hardness, total) - float(trial.min())
    shift = min(max(0.0, low), high)
    for _ in range(_MOST_SHIFTS):  # Newton's method on a broken line, within a bracket
        pressure = np.clip(trial + shift, 0.0, hardness)
        lack = total - float(pressure.sum())
        if abs(lack) <= 2e-15 * total:
            break
        low, high = (shift, high) if lack > 0 else (low, shift)
        free = np.count_nonzero((pressure > 0) & (pressure < hardness))
        newton = shift + lack / free if free else math.inf
        if newton == shift or not low < (low + high) / 2 < high:
            break
        shift = newton if low < newton < high else (low + high) / 2
    return shift
