"""The vertical stress that the loads add along the verticals under some points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.settlement.request import Request
from halfspace.field.fields import pressure_rounding
from halfspace.field.layered.questions import layered_program
from halfspace.field.program import Evaluation
from halfspace.field.questions import Stresses
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.numerics.arrays import Batch

_FIELD = "delta_sigma_zz"
_SHARING = 32  # columns with the same depths that are worth a run of their own
_NOISE = 0.03  # of the tolerance: about what the series of the layered field leave


class _Spread(NamedTuple):
    """Loads in a half-space whose surface lies at the depth ``level``. They cause nothing above it."""

    program: Evaluation
    level: Numbers

    @property
    def arrays(self) -> list[Numbers]:
        return [*self.program.arrays, self.level]

    def take(self, batch: Batch) -> "_Spread":
        return _Spread(
            self.program.with_arrays([batch.take(array) for array in self.program.arrays]), batch.take(self.level)
        )

    def at(self, x: Numbers, y: Numbers, z: Array, threads: int | None) -> Array:
        if not np.any(self.level):
            return self.program.run(x, y, z, threads=threads)[_FIELD]
        below = self.program.run(x, y, np.maximum(z - self.level, 0), threads=threads)[_FIELD]
        return np.where(z >= self.level, below, 0.0)


class _OnLayers(NamedTuple):
    """The same on layers, with nothing below the bedrock."""

    spread: _Spread
    bedrock: Numbers

    @property
    def arrays(self) -> list[Numbers]:
        return [*self.spread.arrays, self.bedrock]

    def take(self, batch: Batch) -> "_OnLayers":
        return _OnLayers(self.spread.take(batch), batch.take(self.bedrock))

    def at(self, x: Numbers, y: Numbers, z: Array, threads: int | None) -> Array:
        """Columns with the same depths go together as a grid, on which a table serves all depths under a point."""
        if np.ndim(z) != 2 or len(z) < _SHARING:
            return np.where(z > self.bedrock, 0.0, self.spread.at(x, y, z, threads))
        rows, groups, counts = np.unique(z, axis=0, return_inverse=True, return_counts=True)
        groups, increase = np.where(counts[groups.ravel()] >= _SHARING, groups.ravel(), -1), np.empty(z.shape)
        for group in np.unique(groups):
            batch = Batch.of((len(z), 1), np.flatnonzero(groups == group))
            depths = z[batch.index[0]] if group < 0 else rows[group, None]
            increase[batch.index[0]] = self.spread.take(batch).at(batch.take(x), batch.take(y), depths, threads)
        return np.where(z > self.bedrock, 0.0, increase)


@dataclass(frozen=True)
class Increase:
    """Under the points (x, y). ``rounding`` is the size of its rounding error."""

    spreads: Sequence[_Spread | _OnLayers]
    x: Numbers
    y: Numbers
    rounding: Numbers

    @classmethod
    def of(cls, loads: list[Load], request: Request) -> Self:
        """A buried load acts inside the one body ("mindlin"), or on the surface of a body below it ("boussinesq")."""
        groups = _by_depth(loads) if request.buried == "boussinesq" and loads else [(0.0, loads)]
        poisson, ground, tolerance = request.poisson, request.ground, request.tolerance
        if not (request.layered and tolerance):
            spreads = [_Spread(Stresses(own, poisson, None, [_FIELD]).program(), level) for level, own in groups]
            return cls(spreads, request.x, request.y, pressure_rounding(loads) / 4)
        bedrock = math.inf if ground.bedrock is None else ground.bedrock
        programs = [
            _Spread(layered_program(Stresses(own, poisson, None, [_FIELD]), ground, tolerance, surface=level), level)
            for level, own in groups
        ]
        noise = _NOISE * tolerance * _size_of(loads, request)
        return cls([_OnLayers(spread, bedrock) for spread in programs], request.x, request.y, noise)

    @property
    def arrays(self) -> list[Numbers]:
        """All that it may vary with."""
        return [self.x, self.y, *(value for spread in self.spreads for value in spread.arrays)]

    def take(self, batch: Batch) -> Self:
        """The same for some of the columns."""
        spreads = [spread.take(batch) for spread in self.spreads]
        return type(self)(spreads, batch.take(self.x), batch.take(self.y), batch.take(self.rounding))

    def at(self, z: Array, threads: int | None = None) -> Array:
        """At a row of depths for each column."""
        first, *others = (spread.at(self.x, self.y, z, threads) for spread in self.spreads)
        return sum(others, first)


def _size_of(loads: list[Load], request: Request) -> Numbers:
    """A stress on the scale of the loads' field under the columns, from their forces and their areas or distances."""
    size: Numbers = 0.0
    for load in loads:
        x, y = load._centroid()
        reach = np.hypot(np.hypot(request.x - x, 0.0 if load.plane else request.y - y), np.minimum(request.depth, 10.0))
        spread = load._area() + math.pi * (reach if load.plane else reach**2)
        size = np.maximum(size, np.hypot(load._force(), np.hypot(*load._shear())) / spread)
    return size


def _by_depth(loads: list[Load]) -> list[tuple[Numbers, list[Load]]]:
    """The loads on each plane, moved up to the surface."""
    groups: dict[object, tuple[Numbers, list[Load]]] = {}
    for load in loads:
        depth = load._depth()
        key = depth if isinstance(depth, float) else (depth.shape, depth.tobytes())
        groups.setdefault(key, (depth, []))[1].append(load._at_surface())
    return list(groups.values())


def planes_of(loads: list[Load]) -> list[Numbers]:
    """The surface and the loads' depths. Many loads share a fixed one, which then counts once."""
    depths = [level for load in loads for level in load._levels()]
    fixed = {0.0, *(depth for depth in depths if isinstance(depth, float))}
    return [*fixed, *(depth for depth in depths if not isinstance(depth, float))]
