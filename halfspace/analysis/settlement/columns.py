"""The vertical lines under the points: where the increase in stress fades along them, and what it compresses."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from halfspace.analysis.settlement.increase import Increase, planes_of
from halfspace.analysis.settlement.request import Request
from halfspace.analysis.settlement.strain import StrainLaw
from halfspace.analysis.settlement.tabulated.regions import Tables, Tabulated
from halfspace.doubts import somewhere
from halfspace.errors import refuse
from halfspace.field.layered.media import stiffness_of
from halfspace.field.stacks import has_mosaic
from halfspace.field.threads import Advance, default_threads, uncounted
from halfspace.hints import Array, Booleans, Integers, Numbers
from halfspace.model.ground import Ground
from halfspace.model.layering import Layering
from halfspace.numerics.arrays import Batch, batches, swept_in, varying_axes
from halfspace.numerics.quadrature import TOLERANCE, Integrand, integrate
from halfspace.numerics.roots import bisect, last_true

_Increase: TypeAlias = Increase | Tabulated
_OfBatch: TypeAlias = Callable[[Batch, _Increase, list[Numbers]], Array]  # which gets the batch's planes too

_LADDER = np.geomspace(1e-3, 1e5, 129)
_SKIN = 0.3  # m. Above it any strain may be large, as the overburden vanishes and concentrated loads are unbounded.


@dataclass(frozen=True)
class Columns:
    """One for each point and each combination of the model. They go in batches, so the 3-D field never exists."""

    shape: tuple[int, ...]  # without the time, which changes no stress
    increase: Increase
    planes: list[Numbers]  # the depths at which the increase may jump
    tables: Tables | None = None  # stand in for the increase
    tolerance: float = TOLERANCE  # of the quadrature
    together: int = 8192  # the most columns in a batch
    advance: Advance = uncounted  # is told each count of finished columns

    @classmethod
    def of(cls, request: Request) -> Self:
        """All that the request spans."""
        loads = [load._at_last_share() for load in request.loads]
        increase = Increase.of(loads, request)
        swept = [argument.value for argument in request.ground.arguments()]
        arrays = (*increase.arrays, *swept, request.top, request.depth, request.cutoff, request.end)
        shape = np.broadcast_shapes(*{array.shape for array in arrays if isinstance(array, np.ndarray)})
        planes = planes_of(loads)
        tolerance = request.tolerance or (TOLERANCE if has_mosaic(loads) else None)
        if tolerance is None:
            return cls(shape, increase, planes)
        if request.layered:
            # The tables of one ground are kept at a time, so a batch should not hold many.
            of_ground = varying_axes([request.poisson, *swept_in(stiffness_of(request.ground).map)])
            together = math.prod(shape[max(of_ground, default=-1) + 1 :])
            return cls(shape, increase, planes, None, tolerance / 2, together)
        tables = Tables(loads, request.poisson, request.buried, tolerance, request.threads or default_threads())
        return cls(shape, increase, planes, tables if tables.pay(shape, len(planes)) else None, tolerance / 2)

    @property
    def count(self) -> int:
        """How many there are."""
        return math.prod(self.shape)

    def _each(self, function: _OfBatch, top: Numbers, bottom: Numbers) -> Array:
        """A value for every column, from the increase between two depths."""
        result, increase = np.empty(self.shape), self.increase

        def store(batch: Batch, own: _Increase, planes: list[Numbers]) -> None:
            batch.put(result, function(batch, own, planes))
            self.advance(batch.size)

        def from_table(batch: Batch, own: Tabulated) -> None:
            store(batch, own, [own.take(batch).table.planes()])

        if self.tables:
            self.tables.each(from_table, self.shape, increase, (top, bottom))
        else:
            for batch in batches(self.shape, min(self.together, max(16, 8192 // len(self.planes)))):
                store(batch, increase, [batch.take(plane) for plane in self.planes])
        return result

    def cutoff_depth(self, ground: Ground, share: Numbers, depth: Numbers) -> Array:
        """The greatest depth, down to ``depth``, at which the increase is still that share of the overburden."""

        def of_batch(batch: Batch, increase: _Increase, _planes: list[Numbers]) -> Array:
            z = _search_depths(batch, [batch.take(plane) for plane in self.planes])
            return _cutoff_depth(increase.take(batch), ground.map(batch.take), batch.take(share), batch.take(depth), z)

        # Where the increase only just reaches the share, the depth jumps. So it is sought as in the exact sum.
        tables = self.tables and replace(self.tables, tolerance=1e-10, batch_size=512, tightens=False)
        return replace(self, tables=tables)._each(of_batch, 0.0, max(map(np.max, self.planes)) + _LADDER[-1])

    def compression(self, law: StrainLaw, number: int, top: Numbers, bottom: Numbers, kink: Numbers) -> Array:
        """Of the layer ``number``, between two depths in it. The law need not be smooth at the depth ``kink``."""

        def of_batch(batch: Batch, whole: _Increase, planes: list[Numbers]) -> Array:
            peak = np.zeros(batch.size)  # the largest strain in each column, once any is too large

            def strain(rows: Integers, z: Array) -> Integrand:
                unfinished = batch.select(rows)
                increase = whole.take(unfinished)
                own = law.take(unfinished)
                found = own.strain(z, increase.at(z), increase.rounding)
                if somewhere(found.values > own.largest):
                    np.fmax.at(peak, rows, np.where(z >= _SKIN, found.values, 0.0).max(axis=1))
                return found

            start, stop = batch.take(top), batch.take(bottom)
            inner = [np.clip(depth, start, stop) for depth in (*planes, batch.take(kink))]
            total = integrate(strain, batch.side_by_side([start, stop, *inner]), self.tolerance)
            if peak.any():
                law.take(batch).doubt(np.where(np.isnan(total), 0.0, peak)[:, None], number)
            return total

        return self._each(of_batch, top, bottom)


def _search_depths(batch: Batch, planes: list[Numbers]) -> Array:
    """The planes, and depths that spread geometrically from the surface and from the deepest plane."""
    deepest = batch.side_by_side(planes)[:, -1:]
    return batch.side_by_side([*planes, _LADDER, *([deepest + _LADDER] if deepest.any() else [])])


def _cutoff_depth(increase: _Increase, ground: Ground, share: Numbers, depth: Numbers, samples: Array) -> Array:
    """For one batch. Beside a load the increase first grows with depth, so the last crossing is the one that counts."""
    layering = Layering(ground)

    def faded(z: Array) -> Booleans:
        overburden = layering.at(z).vertical(z)
        return np.abs(increase.at(z)) <= np.maximum(share * overburden, increase.rounding)

    strong = ~faded(samples)
    refuse(strong[:, -1:] & np.isinf(depth), "the increase never falls below the cutoff: give a unit_weight or a depth")
    found = bisect(faded, *last_true(strong, samples), steps=36)
    return np.minimum(np.where(strong.any(axis=1, keepdims=True), found, 0.0), depth)[:, 0]
