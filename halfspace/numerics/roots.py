"""Where a condition turns true, for many combinations at once."""

from collections.abc import Callable
from typing import Any

import numpy as np


def bisect(passed: Callable[[Any], Any], low: Any, high: Any, steps: int = 64) -> Any:
    """Where ``passed`` turns true between low and high, elementwise, in bounded work. The function may jump."""
    for _ in range(steps):
        middle = 0.5 * (low + high)
        found = passed(middle)
        low, high = np.where(found, low, middle), np.where(found, middle, high)
    return high


def last_true(mask: Any, samples: Any) -> tuple[Any, Any]:
    """For each row, the last sample at which the mask holds, and the one after it."""
    end = mask.shape[1] - 1
    last = end - mask[:, ::-1].argmax(axis=1)[:, None]
    return np.take_along_axis(samples, last, 1), np.take_along_axis(samples, np.minimum(last + 1, end), 1)
