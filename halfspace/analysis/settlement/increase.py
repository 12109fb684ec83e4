"""The vertical stress that the loads add along the verticals under some points."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from halfspace.field.fields import pressure_rounding, stress_program
from halfspace.field.program import Program
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.numerics.arrays import Batch

_FIELD = "delta_sigma_zz"


class _Spread(NamedTuple):
    """Loads in a half-space whose surface lies at the depth ``level``. They cause nothing above it."""

    program: Program
    level: Numbers

    def take(self, batch: Batch) -> "_Spread":
        return _Spread(
            self.program.with_arrays([batch.take(array) for array in self.program.arrays]), batch.take(self.level)
        )

    def at(self, x: Numbers, y: Numbers, z: Array, threads: int | None) -> Array:
        if not np.any(self.level):
            return self.program.run(x, y, z, threads=threads)[_FIELD]
        below = self.program.run(x, y, np.maximum(z - self.level, 0), threads=threads)[_FIELD]
        return np.where(z >= self.level, below, 0.0)


@dataclass(frozen=True)
class Increase:
    """Under the points (x, y). ``rounding`` is the size of its rounding error."""

    spreads: list[_Spread]
    x: Numbers
    y: Numbers
    rounding: Numbers

    @classmethod
    def of(cls, loads: list[Load], poisson: Numbers, buried: str, x: Numbers, y: Numbers) -> Self:
        """A buried load acts inside the one body ("mindlin"), or on the surface of a body below it ("boussinesq")."""
        groups = _by_depth(loads) if buried == "boussinesq" and loads else [(0.0, loads)]
        spreads = [_Spread(stress_program(own, poisson, None, [_FIELD]), level) for level, own in groups]
        return cls(spreads, x, y, pressure_rounding(loads) / 4)

    @property
    def arrays(self) -> list[Numbers]:
        """All that it may vary with."""
        return [self.x, self.y, *(value for spread in self.spreads for value in (*spread.program.arrays, spread.level))]

    def take(self, batch: Batch) -> Self:
        """The same for some of the columns."""
        spreads = [spread.take(batch) for spread in self.spreads]
        return type(self)(spreads, batch.take(self.x), batch.take(self.y), batch.take(self.rounding))

    def at(self, z: Array, threads: int | None = None) -> Array:
        """At a row of depths for each column."""
        first, *others = (spread.at(self.x, self.y, z, threads) for spread in self.spreads)
        return sum(others, first)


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
