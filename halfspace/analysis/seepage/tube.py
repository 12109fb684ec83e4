"""Lang's (1974) one stream tube, down the outer face of a sheet wall and up the inner one.

Depths count from the pit floor. A resistance is a length over a permeability, so the flow times it is a loss of head.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from halfspace.analysis.resultant import Resultant
from halfspace.analysis.seepage.layers import permeabilities
from halfspace.doubts import somewhere
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Pair
from halfspace.model.ground import Ground, Stratum
from halfspace.model.layering import Layering, is_uniform
from halfspace.numerics.arrays import divide
from halfspace.numerics.stack import Stack, blocks

_FLOATS = "the saturated_unit_weight (by default the unit_weight) must exceed that of water, not {:g}"


class Heave(NamedTuple):
    """The least safety, and the depth of the section that has it."""

    safety: Numbers
    depth: Numbers

    def or_deeper(self, other: "Heave") -> "Heave":
        """The lesser of the two. A tie goes to the other, which lies deeper."""
        governs = other.safety <= self.safety * (1 + 1e-12)
        return Heave(np.minimum(self.safety, other.safety), np.where(governs, other.depth, self.depth))


class Gradients(NamedTuple):
    """The mean hydraulic gradients along the wall."""

    outer: Numbers  # downwards
    inner: Numbers  # upwards


class Pit:
    """The ground below the floor, with all that holds for any wall and head. Its numbers broadcast as plain arrays."""

    def __init__(self, ground: Ground, anisotropic: bool) -> None:
        if not isinstance(anisotropic, (bool, np.bool_)):
            raise InputError(f"anisotropic must be True or False, not {anisotropic!r}")
        self.anisotropic, self.water = anisotropic, ground.water_unit_weight
        self.level: Numbers = 0.0 if ground.water_table is None else ground.water_table  # of the water in the pit
        self.outlet: Numbers = np.maximum(self.level, 0.0)  # where the flow ends, as free water takes no head
        self.ground = ground._with(water_table=self.level)
        self.layering = Layering(self.ground)
        self.layers = self.layering.layers
        self.resistivities = _resistivities(ground)
        if anisotropic:
            self.resistivities = list(_fed_from_the_side(self.layers, self.resistivities, self.level))
        # Each layer's resistance counts from its depth nearest to the level, so that no far layer costs digits.
        anchors = [np.minimum(np.maximum(self.level, layer.top), layer.bottom) for layer in self.layers]
        self._anchors, self._slopes = Stack(anchors), Stack(self.resistivities)
        self._at_anchors = Stack(self._resistances_to(anchors))

    def _resistances_to(self, anchors: Sequence[Numbers]) -> list[Numbers]:
        """The wet parts of the layers above each, less the dry parts of those below it."""
        parts = list(zip(self.layers, self.resistivities, anchors, strict=True))
        wet = accumulate((r * (layer.bottom - anchor) for layer, r, anchor in parts[:-1]), initial=0.0)
        dry = list(accumulate((r * (anchor - layer.top) for layer, r, anchor in parts[:0:-1]), initial=0.0))
        return [above - below for above, below in zip(wet, reversed(dry), strict=True)]

    def resistance(self, z: Numbers) -> Numbers:
        """From the outlet down to a depth, and negative above it. The top layer continues above the floor."""
        k = self.layering.index(z)
        return self._at_anchors[k] + self._slopes[k] * (z - self._anchors[k])

    def check_heavy(self, toe: Numbers) -> None:
        """Refuse a soil along the wall that has no weight under water."""
        for layer in self.layers:
            if somewhere(floats := layer.submerged <= 0):
                refuse(floats & (layer.wet < np.minimum(layer.bottom, toe)), _FLOATS, layer.submerged + self.water)

    def weakest_above(self, toe: Numbers) -> Heave:
        """Under a unit flow. Weight and uplift are linear in a layer, so a layer's base or the toe governs."""
        k, (safeties, depths) = self.layering.index(toe), self._weakest_bases
        return Heave(safeties[k], depths[k]).or_deeper(self._section(self.layering.at(toe), toe, self.resistance(toe)))

    def _section(self, layer: Stratum, z: Numbers, resistance: Numbers) -> Heave:
        return Heave(divide(layer.vertical(z), self.water * np.maximum(resistance, 0), np.inf), z)

    @cached_property
    def _weakest_bases(self) -> tuple[Stack, Stack]:
        """For each layer, the weakest of the boundaries down to its top."""
        bases = (self._section(layer, layer.top, self.resistance(layer.top)) for layer in self.layers[1:])
        weakest = list(accumulate(bases, Heave.or_deeper, initial=Heave(np.inf, np.nan)))
        return Stack(heave.safety for heave in weakest), Stack(heave.depth for heave in weakest)


class Tube:
    """The stream tube along a wall that reaches the depth ``toe``."""

    def __init__(self, pit: Pit, head: Numbers, toe: Numbers) -> None:
        self.pit, self.head, self.toe, self.level = pit, head, toe, pit.level
        self.outer_level = self.level - head
        refuse(toe <= self.level, "embedment must reach below the water_table of {:g} m, not {:g}", self.level, toe)
        self._above_outlet = -pit.resistance(self.outer_level)
        inner = pit.resistance(toe)
        self.flow = head / (self._outer_resistance(inner) + inner)

    def _outer_resistance(self, from_outlet: Numbers) -> Numbers:
        return 0.0 if self.pit.anisotropic else self._above_outlet + from_outlet

    def excess(self, z: Numbers) -> Numbers:
        """The head inside the wall, over the level in the pit."""
        return self.flow * np.maximum(self.pit.resistance(z), 0)

    def gradients(self) -> Gradients:
        """The head that is lost on each face, over the length of that face in the soil."""
        at_toe = self.excess(self.toe)
        return Gradients((self.head - at_toe) / (self.toe - self.outer_level), at_toe / (self.toe - self.pit.outlet))

    def net_pressure(self, z: Numbers) -> Numbers:
        """The water pressure outside less that inside."""
        lost = self.flow * self._outer_resistance(self.pit.resistance(z))
        outside = self.head + np.minimum(z - self.level, 0) - lost
        on_wall = (z > self.outer_level) & (z < self.toe)
        return np.where(on_wall, self.pit.water * (outside - self.excess(z)), 0.0)

    def resultant(self, shape: tuple[int, ...]) -> Resultant:
        """Of the net pressure, for a sweep of this shape. Gauss's two points are exact for each linear piece."""
        total = Resultant()
        for a, b in self._linear_pieces(shape):
            middle, offset = (a + b) / 2, (b - a) / 12**0.5
            for z in (middle + offset, middle - offset):
                force = self.net_pressure(z) * (b - a) / 2
                total += Resultant(np.sum(force, axis=0), np.sum(force * (self.toe - z), axis=0))
        return total

    def _linear_pieces(self, shape: tuple[int, ...]) -> Iterator[Pair]:
        """The ends of each layer's part of the wall, parted at the level and the outlet, along a first axis."""
        boundaries = Stack([-np.inf, *(layer.bottom for layer in self.pit.layers)])
        for k in blocks(len(self.pit.layers), shape):
            for start, end in pairwise((self.outer_level, self.level, self.pit.outlet, self.toe)):
                yield np.clip(boundaries[k], start, end), np.clip(boundaries[k + 1], start, end)

    def heave(self) -> Heave:
        """Effective weight over uplift."""
        weakest = self.pit.weakest_above(self.toe)
        return Heave(weakest.safety / self.flow, weakest.depth)


def _resistivities(ground: Ground) -> list[Numbers]:
    """Only their ratios count, so one soil needs no permeability."""
    if all(soil.permeability is None for _, soil in ground.layers) and np.all(is_uniform(ground)):
        return [1.0] * len(ground.layers)
    return [1 / k for k in permeabilities(ground)]


def _fed_from_the_side(layers: list[Stratum], resistivities: Sequence[Numbers], level: Numbers) -> Iterator[Numbers]:
    """Bild 14d: what lies under a layer ten times as tight is fed from the side, and loses no head."""
    tightest: Numbers = 0.0
    for layer, own in zip(layers, resistivities, strict=True):
        yield np.where(10 * own <= tightest * (1 + 1e-12), 0.0, own)
        tightest = np.maximum(tightest, own * (layer.bottom > level))
