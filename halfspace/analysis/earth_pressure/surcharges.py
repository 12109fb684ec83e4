"""What loads behind a wall add to its pressure: their elastic sigma_xx on the plane x = 0."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from halfspace.analysis.earth_pressure.diagram import Diagram
from halfspace.analysis.resultant import Resultant
from halfspace.doubts import doubt, warn
from halfspace.errors import choose, refuse
from halfspace.field.questions import Stresses
from halfspace.hints import Array, Integers, Numbers
from halfspace.model.any_load import Load, extent
from halfspace.numerics.arrays import Batch, in_batches
from halfspace.numerics.quadrature import Integrand, integrate

_FACTORS = {"flexible": 1.0, "rigid": 2.0}  # a mirror image of the loads keeps the plane of the wall in place


def factor_of(wall: str) -> float:
    """By which this kind of wall multiplies the stress of the free half-space."""
    return _FACTORS[choose("wall", wall, _FACTORS)]


def behind_wall(loads: list[Load], *, y_is_given: bool) -> list[Load]:
    """Those of the aligned loads that stand on the retained soil."""
    kept = []
    for number, load in enumerate(loads, start=1):
        name = f"load {number}" + (f" ({load.name})" if load.name else "")
        near, far = extent([load], 0)
        if np.all((far <= 0) & (near < 0)):
            warn(
                f"{name} lies in front of the wall and is left out: the wall is at x = 0, and its soil at x > 0",
                "in front of the wall",
            )
            continue
        name = name.replace("{", "{{").replace("}", "}}")
        refuse(
            (near < -1e-12 * far) | (far <= 0),
            f"{name} reaches x = {{:g}} m, so it is not behind the wall at x = 0: give only its part at x > 0",
            near,
        )
        if not (y_is_given or load.plane):
            first, last = extent([load], 1)
            doubt(
                (first > 0) | (last < 0),
                f"the wall is examined at y = 0, but {name} stands near y = {{:g}} m: give y, or a list of them",
                (first + last) / 2,
                kind="along the wall",
            )
        if not load._has_shaft():
            doubt(
                load._depth() > 0,
                f"{name} at the depth {{:g}} m acts inside the intact ground, and so also on the wall above its base. "
                "For a footing in a pit, put it at the surface of the ground below its base",
                load._depth(),
                kind="buried behind the wall",
            )
        kept.append(load)
    return kept


class Surcharges(NamedTuple):
    """Loads behind a wall, seen at one place along it. Its numbers broadcast as plain arrays."""

    loads: list[Load]
    factor: float
    y: Numbers
    poisson: Numbers
    diagram: Diagram  # of the ground alone

    def at(self, z: Numbers) -> Numbers:
        """The added pressure. With a tension crack, it takes away no more than the soil's own."""
        if not self.loads:
            return 0.0
        program = Stresses(self.loads, self.poisson, None, ["sigma_xx"]).program()
        elastic = self.factor * program.run(0.0, self.y, z)["sigma_xx"]
        return np.maximum(elastic, -self.diagram.at(z).soil) if self.diagram.tension_crack else elastic

    def resultant(self, height: Numbers, shape: tuple[int, ...]) -> Resultant:
        """On a wall of this height, for a sweep of this shape."""
        if not self.loads:
            return Resultant()
        parts = (functools.partial(self._moment, height, order) for order in (0, 1))
        return Resultant(*(in_batches(part, shape, 512) for part in parts))

    def _moment(self, height: Numbers, order: int, batch: Batch) -> Array:
        """The integral of the pressure times this power of the height above the foot."""

        def integrand(rows: Integers, z: Array) -> Integrand:
            part = batch.select(rows)
            own, arm = self._taken(part), (part.take(height) - z) ** order
            rounding = 1e-14 * sum(load._pressure_bound() for load in own.loads)
            return Integrand(own.at(z) * arm, rounding * arm)

        return integrate(integrand, self._taken(batch)._breaks(batch, batch.take(height)))

    def _taken(self, batch: Batch) -> "Surcharges":
        take = batch.take
        diagram = self.diagram._replace(ground=self.diagram.ground.map(take), gradient=take(self.diagram.gradient))
        return Surcharges(
            [load.map(take) for load in self.loads], self.factor, take(self.y), take(self.poisson), diagram
        )

    def _breaks(self, batch: Batch, height: Numbers) -> Array:
        """A load close to the wall makes a peak as narrow as its gap, so the steps from its level start that small."""
        gap = extent(self.loads, 0)[0]
        first = np.maximum(gap, 1e-9 * height)
        steps = first * 8.0 ** np.arange(max(1, np.ceil(np.log(np.max(height / first)) / np.log(8))))
        levels = _distinct(level for load in self.loads for level in load._levels())
        around = [depth for level in levels for depth in (level - steps, level, level + steps)]
        tops = [top for top, _ in self.diagram.ground.layers]
        return np.clip(batch.side_by_side([*tops, *around, height]), 0, height)


def _distinct(values: Iterable[Numbers]) -> list[Numbers]:
    return list({np.asarray(value).tobytes(): value for value in values}.values())
