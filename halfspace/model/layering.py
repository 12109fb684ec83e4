"""The layer at any depth, found by bisection. The ground's arguments broadcast as plain arrays."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from halfspace.hints import Integers, Numbers, Truths
from halfspace.model.ground import Ground, Stratum, at_rest, saturated, strata
from halfspace.numerics.stack import Stack


class Layering:
    """Making one takes a pass over the layers. After that, a depth costs the logarithm of their number."""

    def __init__(self, ground: Ground) -> None:
        self.layers = strata(ground)
        self.tops = self.stack(lambda layer: layer.top)

    def stack(self, value: Callable[[Stratum], Numbers]) -> Stack:
        """One value of every layer."""
        return Stack(map(value, self.layers))

    def index(self, z: Numbers) -> Integers:
        """Of the layer at each depth. A boundary belongs to the layer below it."""
        return self.tops.last_up_to(z)

    def at(self, z: Numbers) -> Stratum:
        """A stratum that has at each depth the place, weight and strength of the layer there."""
        if len(self.layers) == 1:
            return self.layers[0]
        k = self.index(z)
        soil = self.layers[0].soil._with(**{name: stack[k] for name, stack in self._soils.items()})
        return Stratum._make([*(stack[k] for stack in self._places), soil])

    @cached_property
    def _places(self) -> list[Stack]:
        return [Stack(values) for values in zip(*(layer[:-1] for layer in self.layers), strict=True)]

    @cached_property
    def _soils(self) -> dict[str, Stack]:
        return {
            "unit_weight": self.stack(lambda layer: layer.soil.unit_weight),
            "cohesion": self.stack(lambda layer: layer.soil.cohesion),
            "friction_angle": self.stack(lambda layer: layer.soil.friction_angle),
            "k0": self.stack(lambda layer: at_rest(layer.soil)),
        }


def is_uniform(ground: Ground) -> Truths:
    """Where all layers have the same weight and strength, and so are one soil that was typed in several rows."""
    rows = ((s.unit_weight, saturated(s), s.cohesion, s.friction_angle, at_rest(s)) for _, s in ground.layers)
    first = next(rows)
    uniform: Truths = True
    for row in rows:
        for own, other in zip(row, first, strict=True):
            uniform = uniform & (np.abs(own - other) <= 1e-12 * other)  # a change of unit may round
        if not np.any(uniform):
            break
    return uniform
