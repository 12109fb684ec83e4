"""The dimensionless problem: from a shape, its drainage and a method to the solution that fits them."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from halfspace.errors import InputError, choose, refuse
from halfspace.field.space import Space, broadcast
from halfspace.hints import Numbers
from halfspace.model.values import Rule, Value, not_negative
from halfspace.numerics import diffusion, parabolas

RADIUS_RATIO = Rule("1", 1.001, 1e6, "[]")
_ORDER = Rule("1", 1.0, ends="[)")
_BEST_ORDER = {"layer": 2.0, "cylinder": 2.0, "hollow_cylinder": 5.0}


class Solution(Protocol):
    """What the exact solutions and the parabolas both give, at a time factor t."""

    def degree(self, t: Numbers) -> Numbers:
        """The degree of consolidation."""

    def pressure(self, t: Numbers, x: Numbers) -> Numbers:
        """The excess pore pressure. In a layer with one drained face, x counts from that face."""


class Solved(NamedTuple):
    """A solution whose numbers broadcast in ``space``."""

    space: Space
    solution: Solution
    radius_ratio: Numbers


@dataclass(frozen=True)
class Problem:
    """The arguments that ``degree``, ``time_factor`` and ``isochrones`` share, as they were given."""

    geometry: str
    method: str
    order: Value | None
    radius_ratio: Value | None
    drainage: str
    initial: tuple[Value, Value]

    def __post_init__(self) -> None:
        choose("geometry", self.geometry, _BEST_ORDER)
        choose("method", self.method, ("exact", "parabolic"))
        choose("drainage", self.drainage, ("both", "top", "bottom"))
        if self.exact and self.order is not None:
            raise InputError("order belongs to method='parabolic'")
        if self.hollow != (self.radius_ratio is not None):
            raise InputError(
                f"geometry='hollow_cylinder', and no other, needs a radius_ratio (outer over inner) {RADIUS_RATIO}"
            )
        if not isinstance(self.initial, (tuple, list)) or len(self.initial) != 2:
            raise InputError(f"initial must be the pressures at (top, bottom), not {self.initial!r}")

    @property
    def exact(self) -> bool:
        """Or else by the parabolas."""
        return self.method == "exact"

    @property
    def hollow(self) -> bool:
        """Whether it drains inward."""
        return self.geometry == "hollow_cylinder"

    def solve(self, **values: tuple[Value, Rule]) -> tuple[Solved, list[Numbers]]:
        """The solution, and each (value, rule) checked and aligned with it."""
        space, (order, ratio, top, bottom, *aligned) = broadcast(
            results=(),
            order=(_BEST_ORDER[self.geometry] if self.order is None else self.order, _ORDER),
            radius_ratio=(2.0 if self.radius_ratio is None else self.radius_ratio, RADIUS_RATIO),
            initial_top=(self.initial[0], not_negative("1")),
            initial_bottom=(self.initial[1], not_negative("1")),
            **values,
        )
        self._check_initial(top, bottom)
        solution = self._layer(order, top, bottom) if self.geometry == "layer" else self._cylinder(order, ratio)
        return Solved(space, solution, ratio), aligned

    def _check_initial(self, top: Numbers, bottom: Numbers) -> None:
        refuse(top + bottom == 0, "initial must be above 0 at the top or at the bottom")
        if self.geometry != "layer":
            changed = (top != 1) | (bottom != 1) | (self.drainage != "both")
            refuse(changed, "initial and drainage belong to geometry='layer'")

    def _layer(self, order: Numbers, top: Numbers, bottom: Numbers) -> Solution:
        if self.drainage == "both":
            return diffusion.OpenLayer(top, bottom) if self.exact else parabolas.Layer(order, top, bottom)
        if self.exact:
            return diffusion.Layer(top, bottom) if self.drainage == "top" else diffusion.Layer(bottom, top)
        refuse(top != bottom, "with one drained face the parabolas need a uniform initial pressure: use method='exact'")
        return parabolas.Layer(order, top, bottom, span=0.5)

    def _cylinder(self, order: Numbers, ratio: Numbers) -> Solution:
        if self.hollow:
            return diffusion.HollowCylinder(ratio) if self.exact else parabolas.HollowCylinder(order, ratio)
        return diffusion.Cylinder() if self.exact else parabolas.Cylinder(order)
