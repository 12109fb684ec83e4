"""A list of swept numbers, from which every point of an array can pick its own entry."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from halfspace.hints import Integers, Numbers

_BLOCK = 100_000  # values to work on at a time, which then stay in the cache


class Stack:
    """Entries that broadcast together, such as one property of all layers. None is expanded to the whole sweep."""

    def __init__(self, entries: Iterable[Numbers]) -> None:
        arrays = [np.asarray(entry, np.float64) for entry in entries]
        self._shape = np.broadcast_shapes(*{array.shape for array in arrays})
        self._values = np.concatenate([array.ravel() for array in arrays])
        self._starts = np.cumsum([0, *(array.size for array in arrays[:-1])])
        self._strides = np.zeros((len(self._shape), len(arrays)), np.int64)
        for k, array in enumerate(arrays):
            for axis in range(-array.ndim, 0):
                self._strides[axis, k] = math.prod(array.shape[axis:][1:]) * (array.shape[axis] > 1)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Integers) -> Numbers:
        """Elementwise. The index broadcasts with the entries."""
        if not self._shape:
            return self._values[index if len(self) > 1 else 0]
        place = self._starts[index]
        for axis, length in enumerate(self._shape):
            if length > 1:
                along = np.arange(length).reshape(-1, *[1] * (len(self._shape) - 1 - axis))
                place = place + self._strides[axis, index] * along
        return self._values[place]

    def last_up_to(self, value: Numbers) -> Integers:
        """Of rising entries, the index of the last that does not exceed the value; 0 if all do."""
        if not self._shape:
            return np.asarray(np.searchsorted(self._values[1:], value, side="right"))
        found = np.zeros((), np.int64)
        for bit in reversed(range((len(self) - 1).bit_length())):
            trial = np.minimum(found + (1 << bit), len(self) - 1)
            found = np.where(self[trial] <= value, trial, found)
        return found


def blocks(count: int, shape: tuple[int, ...]) -> Iterator[Integers]:
    """The numbers below ``count``, some at a time, along a new axis in front of those of a sweep."""
    size = max(1, _BLOCK // math.prod(shape))
    for start in range(0, count, size):
        yield np.arange(start, min(start + size, count)).reshape(-1, *[1] * len(shape))
