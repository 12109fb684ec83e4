"""The vertical lines under the points: the increase in stress along them, where it fades, and what it compresses."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from halfspace.analysis.settlement.request import Request
from halfspace.analysis.settlement.strain import StrainLaw
from halfspace.doubts import somewhere
from halfspace.errors import refuse
from halfspace.field.fields import pressure_rounding, stress_program
from halfspace.field.program import Program
from halfspace.hints import Array, Booleans, Integers, Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.model.layering import Layering
from halfspace.numerics.arrays import Batch, in_batches
from halfspace.numerics.quadrature import Integrand, integrate
from halfspace.numerics.roots import bisect, last_true

_LADDER = np.geomspace(1e-3, 1e5, 129)
_SKIN = 0.3  # m. Above it any strain may be large, as the overburden vanishes and concentrated loads are unbounded.


@dataclass(frozen=True)
class Increase:
    """The vertical stress that the loads add under the points (x, y), and the size of its rounding error."""

    program: Program
    x: Numbers
    y: Numbers
    rounding: Numbers

    def take(self, batch: Batch) -> Self:
        """The same for some of the columns."""
        program = self.program.with_arrays([np.asarray(batch.take(array)) for array in self.program.arrays])
        return type(self)(program, batch.take(self.x), batch.take(self.y), batch.take(self.rounding))

    def at(self, z: Array) -> Array:
        """At a row of depths for each column."""
        return self.program.run(self.x, self.y, z)["delta_sigma_zz"]


@dataclass(frozen=True)
class Columns:
    """One for each point and each combination of the model. They go in batches, so the 3-D field never exists."""

    shape: tuple[int, ...]  # without the time, which changes no stress
    increase: Increase
    planes: list[Numbers]  # the depths at which the increase may jump

    @classmethod
    def of(cls, request: Request) -> Self:
        """All that the request spans."""
        program = stress_program(request.loads, request.poisson, None, ["delta_sigma_zz"])
        limits = [limit for limit in (request.top, request.depth, request.cutoff) if limit is not None]
        swept = [np.asarray(argument.value) for argument in request.ground.arguments()]
        increase = Increase(program, request.x, request.y, pressure_rounding(request.loads) / 4)
        return cls(program.shape(request.x, request.y, *swept, *limits), increase, _planes(request.loads))

    @property
    def _batch_size(self) -> int:
        return max(16, 8192 // len(self.planes))

    def cutoff_depth(self, ground: Ground, share: Numbers, depth: Numbers) -> Array:
        """The greatest depth, down to ``depth``, at which the increase is still that share of the overburden."""

        def of_batch(batch: Batch) -> Array:
            z = _search_depths(batch, [batch.take(plane) for plane in self.planes])
            increase = self.increase.take(batch)
            return _cutoff_depth(increase, ground.map(batch.take), batch.take(share), batch.take(depth), z)

        return in_batches(of_batch, self.shape, self._batch_size)

    def compression(self, law: StrainLaw, number: int, top: Numbers, bottom: Numbers, kink: Numbers) -> Array:
        """Of the layer ``number``, between two depths in it. The law need not be smooth at the depth ``kink``."""

        def of_batch(batch: Batch) -> Array:
            peak = np.zeros(batch.size)  # the largest strain in each column, once any is too large

            def strain(rows: Integers, z: Array) -> Integrand:
                unfinished = batch.select(rows)
                increase = self.increase.take(unfinished)
                own = law.take(unfinished)
                found = own.strain(z, increase.at(z), increase.rounding)
                if somewhere(found.values > own.largest):
                    np.fmax.at(peak, rows, np.where(z >= _SKIN, found.values, 0.0).max(axis=1))
                return found

            start, stop = batch.take(top), batch.take(bottom)
            inner = [np.clip(batch.take(depth), start, stop) for depth in (*self.planes, kink)]
            total = integrate(strain, batch.side_by_side([start, stop, *inner]))
            if peak.any():
                law.take(batch).doubt(np.where(np.isnan(total), 0.0, peak)[:, None], number)
            return total

        return in_batches(of_batch, self.shape, self._batch_size)


def _planes(loads: list[Load]) -> list[Numbers]:
    """The surface and the loads' depths. Many loads share a fixed one, which then counts once."""
    depths = [load._depth() for load in loads]
    fixed = {0.0, *(depth for depth in depths if isinstance(depth, float))}
    return [*fixed, *(depth for depth in depths if not isinstance(depth, float))]


def _search_depths(batch: Batch, planes: list[Numbers]) -> Array:
    """The planes, and depths that spread geometrically from the surface and from the deepest plane."""
    deepest = batch.side_by_side(planes)[:, -1:]
    return batch.side_by_side([*planes, _LADDER, *([deepest + _LADDER] if deepest.any() else [])])


def _cutoff_depth(increase: Increase, ground: Ground, share: Numbers, depth: Numbers, samples: Array) -> Array:
    """For one batch. Beside a load the increase first grows with depth, so the last crossing is the one that counts."""
    layering = Layering(ground)

    def faded(z: Array) -> Booleans:
        overburden = layering.at(z).vertical(z)
        return np.abs(increase.at(z)) <= np.maximum(share * overburden, increase.rounding)

    strong = ~faded(samples)
    refuse(strong[:, -1:] & np.isinf(depth), "the increase never falls below the cutoff: give a unit_weight or a depth")
    found = bisect(faded, *last_true(strong, samples), steps=36)
    return np.minimum(np.where(strong.any(axis=1, keepdims=True), found, 0.0), depth)[:, 0]
