"""Small tools for working on all combinations of a sweep at once."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


def batches(shape: tuple[int, ...], size: int) -> Iterator[Any]:
    """The flat indices of all combinations, a bounded number at a time."""
    total = math.prod(shape)
    return (np.arange(start, min(start + size, total)) for start in range(0, total, size))


def picker(shape: tuple[int, ...], flat: Any) -> Callable[[Any], Any]:
    """A function that takes these combinations from an array that broadcasts to ``shape``, as a column."""
    index = np.unravel_index(flat, shape) if shape else ()
    return lambda value: np.broadcast_to(value, shape)[index][:, None] if np.ndim(value) else value


def side_by_side(count: int, parts: list[Any]) -> Any:
    """Numbers, columns and rows of samples, joined to ``count`` sorted rows."""
    blocks = [np.atleast_2d(part) for part in parts]
    return np.sort(np.hstack([np.broadcast_to(block, (count, block.shape[1])) for block in blocks]), axis=1)


def divide(a: Any, b: Any, otherwise: float) -> Any:
    """a/b, and ``otherwise`` where b is 0."""
    return np.where(b == 0, otherwise, a / np.where(b == 0, 1.0, b))
