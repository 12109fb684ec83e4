"""Rankine's diagram of pressure over the depth, and its area."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from halfspace.analysis.resultant import Resultant
from halfspace.analysis.seepage.tube import Tube
from halfspace.errors import choose, refuse
from halfspace.hints import Numbers
from halfspace.model.ground import Ground, Stratum, at_rest, strata
from halfspace.model.layering import Layering
from halfspace.numerics.arrays import divide
from halfspace.numerics.geometry import tan


def sign_of(side: str) -> int:
    """The sign by which the formulas of the two sides differ: +1 if passive, -1 if active."""
    return 1 if choose("side", side, ("active", "passive")) == "passive" else -1


def state_of(side: str) -> int:
    """The same, or 0 at rest."""
    return 0 if choose("side", side, ("active", "passive", "rest")) == "rest" else sign_of(side)


class Pressures(NamedTuple):
    """The horizontal pressures at a depth."""

    soil: Numbers  # effective
    water: Numbers


class Thrusts(NamedTuple):
    """The resultants on a wall."""

    soil: Resultant
    water: Resultant
    size: Numbers  # of the terms that were summed to the forces, and so of their rounding


class _Trapezium(NamedTuple):
    """A pressure that is linear from ``first`` at the depth ``top`` to ``last`` at ``bottom``."""

    top: Numbers
    bottom: Numbers
    first: Numbers
    last: Numbers

    def without_tension(self) -> "_Trapezium":
        top, bottom, first, last = self
        zero = top + (bottom - top) * np.clip(divide(first, first - last, 0.0), 0, 1)
        return _Trapezium(
            np.where(first < 0, zero, top), np.where(last < 0, zero, bottom), np.maximum(first, 0), np.maximum(last, 0)
        )

    def resultant(self, foot: Numbers) -> Resultant:
        length = self.bottom - self.top
        force = length * (self.first + self.last) / 2
        return Resultant(force, force * (foot - self.bottom) + length**2 * (2 * self.first + self.last) / 6)

    def size(self) -> Numbers:
        return (self.bottom - self.top) * (np.abs(self.first) + np.abs(self.last))


class Diagram(NamedTuple):
    """The pressures of a ground on a smooth vertical wall. Its numbers broadcast as plain arrays."""

    ground: Ground
    gradient: Numbers
    sign: int  # +1 if passive, -1 if active, and 0 at rest
    tension_crack: bool
    tube: Tube | None = None  # the flow up the inner face of a sheet wall, in place of a uniform gradient

    def at(self, z: Numbers) -> Pressures:
        """At any depth."""
        soil, water = self._in_layer(Layering(self.ground).at(z), z)
        return Pressures(np.maximum(soil, 0) if self.tension_crack else soil, water)

    def thrusts(self, height: Numbers) -> Thrusts:
        """On a wall of this height."""
        total = Thrusts(Resultant(), Resultant(), 0.0)
        for soil, water in self._pieces(height):
            total = Thrusts(
                total.soil + self._resultant(soil, height),
                total.water + self._resultant(water, height),
                total.size + soil.size() + water.size(),
            )
        return total

    def _resultant(self, piece: _Trapezium, foot: Numbers) -> Resultant:
        return (piece.without_tension() if self.tension_crack else piece).resultant(foot)

    def _pieces(self, height: Numbers) -> Iterator[tuple[_Trapezium, _Trapezium]]:
        """Of the soil and of the water. Both are linear in the dry and in the wet part of each layer."""
        for layer in strata(self.ground):
            top, bottom = np.minimum(layer.top, height), np.minimum(layer.bottom, height)
            wet = np.minimum(layer.wet, bottom)
            corners = [(z, self._in_layer(layer, z)) for z in (top, wet, bottom)]
            for (a, first), (b, last) in pairwise(corners):
                yield _Trapezium(a, b, first.soil, last.soil), _Trapezium(a, b, first.water, last.water)

    def _in_layer(self, layer: Stratum, z: Numbers) -> Pressures:
        """With tension, and as if the depth lay in this layer."""
        sign, hydrostatic = self.sign, self._hydrostatic(z)
        in_soil = hydrostatic - self._hydrostatic(0.0)  # standing water drags on nothing
        drag = self.gradient * in_soil if self.tube is None else -self.tube.pit.water * self.tube.excess(z)
        vertical = layer.vertical(z) + drag
        lifted = (vertical < -1e-12 * hydrostatic) & (z >= layer.top) & (z <= layer.bottom)
        if self.tube is not None:
            refuse(lifted, "a head of {:g} m lifts the soil at {:g} m: see seepage.heave_safety", self.tube.head, z)
        refuse(
            lifted, "a gradient of {:g} lifts the soil at {:g} m: it must stay above -gamma'/gamma_w", self.gradient, z
        )
        if sign == 0:
            return Pressures(at_rest(layer.soil) * vertical, hydrostatic - drag)
        root = tan(45 + sign * layer.soil.friction_angle / 2)  # of the earth pressure coefficient
        return Pressures(vertical * root**2 + sign * 2 * layer.soil.cohesion * root, hydrostatic - drag)

    def _hydrostatic(self, z: Numbers) -> Numbers:
        if self.ground.water_table is None:
            refuse(self.gradient != 0, "a seepage gradient needs a ground with a water_table")
            return 0 * z
        return self.ground.water_unit_weight * np.maximum(z - self.ground.water_table, 0)
