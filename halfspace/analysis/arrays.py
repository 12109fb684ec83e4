"""Small tools for working on all combinations of a sweep at once."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from halfspace.errors import InputError
from halfspace.model.ground import Ground, Soil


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


def divide(a: Any, b: Any, otherwise: float) -> Any:
    """a/b, and ``otherwise`` where b is 0."""
    return np.where(b == 0, otherwise, a / np.where(b == 0, 1.0, b))


def refuse(wrong: Any, message: str, *values: Any) -> None:
    """Raise if any combination is wrong. The message is formatted with the values of the first such one."""
    if np.any(wrong):
        wrong, *arrays = np.broadcast_arrays(wrong, *values)
        raise InputError(message.format(*(array.flat[np.argmax(wrong)] for array in arrays)))


def as_soil(soil: Any) -> Soil:
    """A soil, or that of a ground with one layer and nothing else."""
    if isinstance(soil, Ground) and len(soil.layers) == 1 and soil.water_table is None and not np.any(soil.surcharge):
        return soil.layers[0][1]
    if not isinstance(soil, Soil):
        raise InputError(f"soil must be one Soil, without layers, water table or surcharge, not {soil!r}")
    return soil
