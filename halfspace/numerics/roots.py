"""Where a condition turns true, for many combinations at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Booleans, Truths


class Bracket(NamedTuple):
    """The ends of the intervals in which something is sought."""

    low: Array
    high: Array


def bisect(passed: Callable[[Array], Truths], low: Array, high: Array, steps: int = 64) -> Array:
    """Where ``passed`` turns true between low and high, elementwise, in bounded work. The function may jump."""
    for _ in range(steps):
        middle = 0.5 * (low + high)
        found = passed(middle)
        low, high = np.where(found, low, middle), np.where(found, middle, high)
    return high


def last_true(mask: Booleans, samples: Array) -> Bracket:
    """For each row, the last sample at which the mask holds, and the one after it."""
    end = mask.shape[1] - 1
    last = end - mask[:, ::-1].argmax(axis=1)[:, None]
    return Bracket(np.take_along_axis(samples, last, 1), np.take_along_axis(samples, np.minimum(last + 1, end), 1))
