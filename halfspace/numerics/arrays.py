"""Small tools for working on all combinations of a sweep at once."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from halfspace.hints import Array, Integers, Numbers

Region: TypeAlias = tuple[slice, ...]


@dataclass(frozen=True)
class Batch:
    """Some combinations of a sweep, one to a row. That leaves the second axis free for samples, such as depths."""

    shape: tuple[int, ...]  # of the whole sweep
    size: int
    index: tuple[Integers, ...]  # the place of each row, along each axis of the sweep

    @classmethod
    def between(cls, shape: tuple[int, ...], start: int, stop: int) -> Self:
        """The combinations with these numbers, counted in C order."""
        return cls.of(shape, np.arange(start, stop))

    @classmethod
    def of(cls, shape: tuple[int, ...], numbers: Integers) -> Self:
        """The same for any numbers."""
        return cls(shape, len(numbers), np.unravel_index(numbers, shape) if shape else ())

    def take(self, value: Numbers) -> Numbers:
        """These combinations of an array that broadcasts to the sweep, as a column. A number stays as it is."""
        return np.broadcast_to(value, self.shape)[self.index][:, None] if np.ndim(value) else value

    def put(self, whole: Array, values: Array) -> None:
        """Store a value for each row, or one for them all, in an array of the sweep's shape."""
        whole[self.index] = values if self.shape else values[0]

    def select(self, rows: Integers) -> Self:
        """The batch of these rows, which may repeat."""
        return type(self)(self.shape, len(rows), tuple(places[rows] for places in self.index))

    def side_by_side(self, parts: Iterable[Numbers]) -> Array:
        """Numbers, columns and rows of samples, joined to one sorted row for each combination."""
        blocks = [np.atleast_2d(part) for part in parts]
        return np.sort(np.hstack([np.broadcast_to(block, (self.size, block.shape[1])) for block in blocks]), axis=1)


def batches(shape: tuple[int, ...], size: int) -> Iterator[Batch]:
    """All combinations of a sweep in order, at most ``size`` at a time."""
    total = math.prod(shape)
    for start in range(0, total, size):
        yield Batch.between(shape, start, min(start + size, total))


def in_batches(function: Callable[[Batch], Array], shape: tuple[int, ...], size: int) -> Array:
    """A function's value for every combination. Its working memory is that of one batch."""
    result = np.empty(shape)
    for batch in batches(shape, size):
        batch.put(result, function(batch))
    return result


def regions(shape: tuple[int, ...], axes: set[int], most: int) -> Iterator[Region]:
    """Blocks that cover the shape, with at most so many entries along these axes together, and whole along the rest."""
    spans = list(shape)
    while math.prod(spans[axis] for axis in axes) > most:
        longest = max(sorted(axes), key=spans.__getitem__)
        spans[longest] = -(-spans[longest] // 2)
    parts = ([slice(k, min(k + span, n)) for k in range(0, n, span)] for n, span in zip(shape, spans, strict=True))
    return itertools.product(*parts)


def part_of(value: Numbers, region: tuple[slice, ...]) -> Numbers:
    """That region of an array with an axis for each dimension. Along an axis of length 1 it stays as it is."""
    if not isinstance(value, np.ndarray) or not value.ndim:
        return value
    return value[tuple(span if length > 1 else slice(None) for span, length in zip(region, value.shape, strict=True))]


def with_axes(value: Numbers, count: int) -> Array:
    """A view with so many axes, as broadcasting would add them."""
    return np.reshape(value, (1,) * (count - np.ndim(value)) + np.shape(value))


def varying_axes(values: Iterable[object]) -> set[int]:
    """The axes along which any of these arrays varies."""
    shapes = {value.shape for value in values if isinstance(value, np.ndarray)}
    return {axis for shape in shapes for axis, length in enumerate(shape) if length > 1}


def changed(value: Numbers, change: Callable[[Numbers], Numbers]) -> Numbers:
    """A number as it is, and what ``change`` makes of an array."""
    return change(value) if isinstance(value, np.ndarray) else value


def swept_in(mapping: Callable[[Callable[[Numbers], Numbers]], object]) -> list[Array]:
    """The arrays that a model's ``map`` visits, each once."""
    found: dict[int, Array] = {}
    mapping(lambda value: found.setdefault(id(value), np.asarray(value)))
    return list(found.values())


def divide(a: Numbers, b: Numbers, otherwise: float) -> Array:
    """a/b, and ``otherwise`` where b is 0."""
    return np.where(b == 0, otherwise, a / np.where(b == 0, 1.0, b))


def resampled(values: Array, axes: Sequence[Array], new_axes: Sequence[Array]) -> Array:
    """Values on a grid with rising axes, interpolated linearly onto another."""
    for k, (old, new) in enumerate(zip(axes, new_axes, strict=True)):
        if new is not old:
            place = np.interp(new, old, np.arange(len(old)))
            below = np.minimum(place.astype(int), len(old) - 2)
            share = (place - below).reshape(-1, *[1] * (values.ndim - 1 - k))
            values = values.take(below, k) * (1 - share) + values.take(below + 1, k) * share
    return values
