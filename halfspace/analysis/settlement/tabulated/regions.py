"""Parting the columns of a request into regions that have one set of loads, and a table that fits the cache."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from halfspace.analysis.settlement.tabulated.panels import Panels
from halfspace.analysis.settlement.tabulated.table import Loaded, Table
from halfspace.doubts import held_back, warn
from halfspace.field.threads import in_parallel, reporting, uncounted
from halfspace.hints import Array, Integers, Numbers, Pair
from halfspace.model.any_load import Load
from halfspace.numerics.arrays import (
    Batch,
    Region,
    batches,
    changed,
    part_of,
    regions,
    swept_in,
    varying_axes,
    with_axes,
)

_VALUES = 1 << 17  # in one table


@dataclass(frozen=True)
class Tabulated:
    """In the place of an ``Increase``. ``numbers`` is the table's vertical for each column of the whole request."""

    table: Table
    region: Region
    numbers: Integers
    rounding: Numbers

    def take(self, batch: Batch) -> Self:
        """The same for some of the columns of its region."""
        index = tuple(
            places - span.start if length > 1 else 0
            for places, span, length in zip(batch.index, self.region, self.numbers.shape, strict=True)
        )
        verticals = np.broadcast_to(self.numbers[index], batch.size).copy()
        return type(self)(self.table.of_verticals(verticals), self.region, self.numbers, batch.take(self.rounding))

    def at(self, z: Array) -> Array:
        """At a row of depths for each column."""
        return self.table.at(z)


Work: TypeAlias = Callable[[Batch, Tabulated], None]


class _Map(NamedTuple):
    """What the regions of one combination share."""

    shape: tuple[int, ...]
    plan: Pair
    rounding: Numbers
    loaded: Loaded
    panels: Panels
    batch_size: int

    def work_on(self, parts: list[Region], work: Work, threads: int) -> None:
        """A region to a thread."""
        doubts: list[list[tuple[str, str | None]]] = [[] for _ in parts]

        def task(number: int, _stop: int) -> None:
            with held_back(doubts[number]):
                for batch, table in self._batches(parts[number]):
                    work(batch, table)

        with reporting(uncounted):
            in_parallel(task, len(parts), 1, threads)
        for message, kind in itertools.chain.from_iterable(doubts):
            warn(message, kind)

    def _batches(self, region: Region) -> Iterator[tuple[Batch, Tabulated]]:
        x, y = (part_of(with_axes(value, len(region)), region) for value in self.plan)
        table = Table.of(self.loaded, self.panels, x, y)
        numbers = table.verticals.reshape(np.broadcast_shapes(np.shape(x), np.shape(y)))
        for batch in batches(tuple(span.stop - span.start for span in region), self.batch_size):
            index = tuple(own + span.start for own, span in zip(batch.index, region, strict=True))
            yield Batch(self.shape, batch.size, index), Tabulated(table, region, numbers, self.rounding)


@dataclass
class Tables:
    """For loads under their last shares. It keeps the site of the last combination, as every layer asks for it."""

    loads: list[Load]
    poisson: Numbers
    buried: str
    tolerance: float
    threads: int
    batch_size: int = 4096
    _last: tuple[Region, Loaded] | None = field(default=None, init=False)

    @functools.cached_property
    def swept(self) -> set[int]:
        """The axes along which the stress has other loads or another material."""
        return varying_axes([self.poisson, *swept_in(lambda change: [load.map(change) for load in self.loads])])

    def pay(self, shape: tuple[int, ...], planes: int) -> bool:
        """Whether they are likely to be faster than the exact sum along each of these columns."""
        columns = math.prod(length for axis, length in enumerate(shape) if axis not in self.swept)
        return len(self.loads) > 8 and columns * len(self.loads) * (planes + 1) > 100_000

    def each(self, work: Work, shape: tuple[int, ...], plan: Pair, depths: Pair, rounding: Numbers) -> None:
        """Do the work for all columns, each batch with the increase between the two depths."""
        for combination in regions(shape, self.swept, 1):
            loaded, (top, bottom) = self._loaded(combination), (part_of(depth, combination) for depth in depths)
            start = float(np.min(top))
            panels = loaded.panels(start, max(float(np.max(bottom)), start + 1e-3 * loaded.margin))
            along = varying_axes(plan) - self.swept
            parts = [
                tuple(own if axis in along else combination[axis] for axis, own in enumerate(part))
                for part in regions(shape, along, max(2048, _VALUES // int(panels.first[-1])))
            ]
            _Map(shape, plan, rounding, loaded, panels, self.batch_size).work_on(parts, work, self.threads)

    def _loaded(self, combination: Region) -> Loaded:
        def pick(value: Numbers) -> float:
            return np.asarray(part_of(value, combination)).item()

        if not (self._last and self._last[0] == combination):
            loads, poisson = [load.map(pick) for load in self.loads], float(changed(self.poisson, pick))
            self._last = combination, Loaded.of(loads, poisson, self.buried, self.tolerance)
        return self._last[1]
