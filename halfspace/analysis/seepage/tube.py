"""Lang's (1974) one stream tube, down the outer face of a sheet wall and up the inner one.

Depths count from the pit floor. A resistance is a length over a permeability, so the flow times it is a loss of head.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from halfspace.analysis.resultant import Resultant
from halfspace.analysis.seepage.layers import permeabilities, within
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Pair
from halfspace.model.ground import Ground, Stratum, strata
from halfspace.numerics.arrays import divide

_FLOATS = "the saturated_unit_weight (by default the unit_weight) must exceed that of water, not {:g}"


class Heave(NamedTuple):
    """The least safety, and the depth of the section that has it."""

    safety: Numbers
    depth: Numbers


class Gradients(NamedTuple):
    """The mean hydraulic gradients along the wall."""

    outer: Numbers  # downwards
    inner: Numbers  # upwards


def pit_level(ground: Ground) -> Numbers:
    """The depth of the water in the pit."""
    return 0.0 if ground.water_table is None else ground.water_table


class Tube:
    """The stream tube along a wall that reaches the depth ``toe``. Its numbers broadcast as plain arrays."""

    def __init__(self, ground: Ground, head: Numbers, toe: Numbers, anisotropic: bool) -> None:
        if not isinstance(anisotropic, (bool, np.bool_)):
            raise InputError(f"anisotropic must be True or False, not {anisotropic!r}")
        self.head, self.toe, self.anisotropic, self.water = head, toe, anisotropic, ground.water_unit_weight
        self.level = pit_level(ground)
        self.outer_level = self.level - head
        refuse(toe <= self.level, "embedment must reach below the water_table of {:g} m, not {:g}", self.level, toe)
        self.layers = strata(ground._with(water_table=self.level))
        # Only the ratios count, so one layer needs no permeability.
        self.resistivities = [1 / k for k in permeabilities(ground)] if len(self.layers) > 1 else [1.0]
        if anisotropic:
            self.resistivities = list(_fed_from_the_side(self.layers, self.resistivities, self.level))
        self.flow = head / (self._outer_resistance(toe) + self._resistance(self.level, toe))

    def _resistance(self, top: Numbers, bottom: Numbers) -> Numbers:
        """Between two depths. The top layer continues above the floor."""
        above = (np.minimum(bottom, 0) - np.minimum(top, 0)) * self.resistivities[0]
        layers = zip(self.layers, self.resistivities, strict=True)
        return above + sum(resistivity * within(layer, top, bottom) for layer, resistivity in layers)

    def _outer_resistance(self, z: Numbers) -> Numbers:
        return 0.0 if self.anisotropic else self._resistance(self.outer_level, z)

    def excess(self, z: Numbers) -> Numbers:
        """The head inside the wall, over the level in the pit."""
        return self.flow * self._resistance(self.level, np.maximum(z, self.level))

    def gradients(self) -> Gradients:
        """The head that is lost on each face, over the length of that face."""
        at_toe = self.excess(self.toe)
        return Gradients((self.head - at_toe) / (self.toe - self.outer_level), at_toe / (self.toe - self.level))

    def net_pressure(self, z: Numbers) -> Numbers:
        """The water pressure outside less that inside."""
        outside = self.head + np.minimum(z - self.level, 0) - self.flow * self._outer_resistance(z)
        on_wall = (z > self.outer_level) & (z < self.toe)
        return np.where(on_wall, self.water * (outside - self.excess(z)), 0.0)

    def resultant(self) -> Resultant:
        """Of the net pressure. Gauss's two points are exact for each linear piece and its moment."""
        total = Resultant()
        for a, b in self._linear_pieces():
            middle, offset = (a + b) / 2, (b - a) / 12**0.5
            for z in (middle + offset, middle - offset):
                force = self.net_pressure(z) * (b - a) / 2
                total += Resultant(force, force * (self.toe - z))
        return total

    def _linear_pieces(self) -> Iterator[Pair]:
        """The top and bottom of each layer's part of the wall, above and below the level in the pit."""
        for k, layer in enumerate(self.layers):
            for start, end in ((self.outer_level, self.level), (self.level, self.toe)):
                yield np.clip(layer.top, start, end) if k else start, np.clip(layer.bottom, start, end)

    def heave(self) -> Heave:
        """Weight and uplift are linear in a layer, so its base governs."""
        least = Heave(np.inf, np.nan)
        for layer in self.layers:
            floats = (layer.submerged <= 0) & (within(layer, self.level, self.toe) > 0)
            refuse(floats, _FLOATS, layer.submerged + self.water)
            z = np.minimum(layer.bottom, self.toe)
            here = np.where(layer.top < z, divide(layer.vertical(z), self.water * self.excess(z), np.inf), np.inf)
            least = Heave(np.minimum(least.safety, here), np.where(here <= least.safety * (1 + 1e-12), z, least.depth))
        return least


def _fed_from_the_side(layers: list[Stratum], resistivities: Sequence[Numbers], level: Numbers) -> Iterator[Numbers]:
    """Bild 14d: what lies under a layer ten times as tight is fed from the side, and loses no head."""
    tightest: Numbers = 0.0
    for layer, own in zip(layers, resistivities, strict=True):
        yield np.where(10 * own <= tightest * (1 + 1e-12), 0.0, own)
        tightest = np.maximum(tightest, own * (layer.bottom > level))
