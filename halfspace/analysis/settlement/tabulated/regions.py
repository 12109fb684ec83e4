"""Parting the columns of a request into regions that have one set of loads, and a table that fits the cache."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from halfspace.analysis.settlement.increase import Increase
from halfspace.analysis.settlement.tabulated.panels import Panels
from halfspace.analysis.settlement.tabulated.table import Loaded, Table
from halfspace.analysis.settlement.tabulated.trial import NODES, Trial
from halfspace.field.stacks import Stack, has_mosaic, stacked
from halfspace.field.threads import each_in_parallel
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
_TRIED, _GOLDEN = 32, (5**0.5 - 1) / 2  # columns, spread so that they fall on no raster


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

        def task(region: Region) -> int:
            for batch, table in self._batches(region):
                work(batch, table)
            return 0  # the work counts its own columns

        each_in_parallel(task, parts, threads)

    def _batches(self, region: Region) -> Iterator[tuple[Batch, Tabulated]]:
        x, y = (part_of(with_axes(value, len(region)), region) for value in self.plan)
        table = Table.of(self.loaded, self.panels, x, y)
        numbers = table.verticals.reshape(np.broadcast_shapes(np.shape(x), np.shape(y)))
        for batch in batches(tuple(span.stop - span.start for span in region), self.batch_size):
            yield _within(self.shape, region, batch), Tabulated(table, region, numbers, self.rounding)


class _Last(NamedTuple):
    combination: Region
    stacks: list[Stack]
    sites: dict[float, Loaded]  # by their tolerance


@dataclass
class Tables:
    """For loads under their last shares. It keeps the site of the last combination, as every layer asks for it."""

    loads: list[Load]
    poisson: Numbers
    buried: str
    tolerance: float
    threads: int
    batch_size: int = 4096
    tightens: bool = True  # the tolerance, where the stress is far below the loads' natural decay
    _last: _Last | None = field(default=None, init=False)

    @functools.cached_property
    def swept(self) -> set[int]:
        """The axes along which the stress has other loads or another material."""
        return varying_axes([self.poisson, *swept_in(lambda change: [load.map(change) for load in self.loads])])

    def pay(self, shape: tuple[int, ...], planes: int) -> bool:
        """Whether they are likely to be faster than the exact sum along each of these columns."""
        columns = math.prod(length for axis, length in enumerate(shape) if axis not in self.swept)
        return has_mosaic(self.loads) or (len(self.loads) > 8 and columns * len(self.loads) * (planes + 1) > 100_000)

    def each(self, work: Work, shape: tuple[int, ...], increase: Increase, depths: Pair) -> None:
        """Do the work for all columns, each batch with a table of the exact ``increase`` between the two depths."""
        plan, rounding = (increase.x, increase.y), increase.rounding
        for combination in regions(shape, self.swept, 1):
            top, bottom = float(np.min(part_of(depths[0], combination))), float(np.max(part_of(depths[1], combination)))
            loaded = self._loaded(combination, _trial(shape, combination, increase, top, bottom))
            panels = loaded.panels(top, max(bottom, top + 1e-3 * loaded.margin))
            along = varying_axes(plan) - self.swept
            parts = [
                tuple(own if axis in along else combination[axis] for axis, own in enumerate(part))
                for part in regions(shape, along, max(2048, _VALUES // int(panels.first[-1])))
            ]
            _Map(shape, plan, rounding, loaded, panels, self.batch_size).work_on(parts, work, self.threads)

    def _loaded(self, combination: Region, trial: Trial) -> Loaded:
        def pick(value: Numbers) -> float:
            return np.asarray(part_of(value, combination)).item()

        if not (self._last and self._last.combination == combination):
            self._last = _Last(combination, stacked([load.map(pick) for load in self.loads]), {})
        _, stacks, sites = self._last
        tolerance = max(1e-13, self.tolerance * trial.tightening(stacks)) if self.tightens else self.tolerance
        if tolerance not in sites:
            sites[tolerance] = Loaded.of(stacks, float(changed(self.poisson, pick)), self.buried, tolerance)
        return sites[tolerance]


def _trial(shape: tuple[int, ...], region: Region, increase: Increase, top: float, bottom: float) -> Trial:
    lengths = tuple(span.stop - span.start for span in region)
    some = Batch.of(lengths, (np.arange(_TRIED) * _GOLDEN % 1 * math.prod(lengths)).astype(np.int64))
    own = increase.take(_within(shape, region, some))
    z = np.tile(top + (bottom - top) * NODES, (_TRIED, 1))
    return Trial(own.x, own.y, z, own.at(z))


def _within(shape: tuple[int, ...], region: Region, batch: Batch) -> Batch:
    """A batch of a region as one of the whole."""
    return Batch(shape, batch.size, tuple(own + span.start for own, span in zip(batch.index, region, strict=True)))
