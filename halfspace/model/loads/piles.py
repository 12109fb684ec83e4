"""A pile, as the forces that it hands to the ground."""

import numpy as np

from halfspace.hints import Numbers, Pair
from halfspace.model.any_load import Load, Symbol
from halfspace.model.base import Numeric, model, number
from halfspace.model.values import DEPTH, FORCE, POSITION, SIZE, Rule
from halfspace.numerics import geometry


@model
class Pile(Load):
    """Uniform friction on a pile's shaft, and a uniform pressure under its base. The pile itself does not stiffen.

    Args:
        force: The total, in kN.
        length, radius: In m.
        x, y: Of its axis, in m.
        depth: Of the top of the shaft that carries friction, in m.
        base_share: The share of the force that the base carries, from 0 to 1.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> pile = hs.Pile(force=900, length=12, radius=0.3, base_share=0.2)
        >>> round(1000 * float(hs.displacement(pile, x=0.3, z=6, young="30 MPa").u_z), 1)  # mm, on the shaft
        3.8
    """

    force: Numeric = number(FORCE)
    length: Numeric = number(SIZE)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    depth: Numeric = number(DEPTH, default=0.0)
    base_share: Numeric = number(Rule("1", 0.0, 1.0, "[]"), default=0.0)

    def _outline(self) -> list[Pair]:
        return geometry.rim(self.x, self.y, self.radius)

    def _levels(self) -> list[Numbers]:
        return [self.depth, geometry.decimal_sum(self.depth, self.length)]

    def _pressure_bound(self) -> Numbers:
        return np.abs(self.force) / self.radius**2

    def _symbol(self) -> Symbol:
        return Symbol("pile", downwards=bool(self.force >= 0), base=self._has("base_share"))
