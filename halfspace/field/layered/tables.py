"""The terms of loads whose field comes from a table."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from halfspace.field.layered.groups import Place
from halfspace.field.stacks import Stack
from halfspace.field.tree.building import Proxies
from halfspace.field.tree.terms import Call, Terms
from halfspace.hints import Numbers
from halfspace.kernels.jit import tile_kernel
from halfspace.model.loads import Point
from halfspace.solutions.layered import kernel
from halfspace.solutions.layered.depths import Panel, Seat
from halfspace.solutions.layered.green import Green, Sheet
from halfspace.solutions.layered.harmonics import Need
from halfspace.solutions.layered.medium import Medium
from halfspace.solutions.layered.sampling import Corner, Spot
from halfspace.solutions.source import EPSILON
from halfspace.solutions.traction import Forces, Form, Shape, Traction

_MOST_MEDIA = 2  # whose tables are kept
# About the nanoseconds of one point; of a polygon, for each edge.
_COSTS = {
    Shape.POINT: 60.0,
    Shape.POLYGON: 150.0,
    Shape.DISC: 600.0,
    Shape.SHAFT: 500.0,
    Shape.LINE: 60.0,
    Shape.BAND: 120.0,
}


@dataclass
class Greens:
    """The tables that later runs, on other points or under other loads, may use again."""

    tolerance: float
    _kept: dict[Medium, dict[tuple[Place, Need, int], Green]] = field(default_factory=dict)

    def of(self, medium: Medium, place: Place, need: Need, reach: float) -> Green:
        """For distances in plan up to ``reach``."""
        if (greens := self._kept.get(medium)) is None:
            greens = {}
            self._kept = {**dict(list(self._kept.items())[1 - _MOST_MEDIA :]), medium: greens}
        last = 4 * math.ceil(math.log2(max(reach, 1e-30)) / 2 + 1e-6)
        if (place, need, last) not in greens:
            greens[place, need, last] = Green(medium, place.top, place.bottom, need, last, self.tolerance)
        return greens[place, need, last]


class Tabled(NamedTuple):
    """One table over the depths of a slab. ``directories`` keeps alive what the kernels' tables point to."""

    green: Green
    seat: Seat
    panels: list[Panel]
    sheets: list[Sheet]
    directories: dict[tuple[bool, bool], kernel.Directory]

    def terms(self, stack: Stack, tractions: Sequence[Traction]) -> Terms:
        """Of one source of each load."""
        address = tile_kernel(kernel.layered, Spot)
        calls = [Call(address, stack.rows(self._spot(traction))) for traction in tractions]
        cost = sum(
            _COSTS[own.shape] * max(1, len(own.corners)) * (1 if own.form == Form.EVEN else 3) for own in tractions
        )
        return Terms(calls, list(tractions), cost, tuple(self.seat.levels()) if self.seat.closed else ())

    def proxies(self) -> Proxies | None:
        """Forces on the loads' own plane need no other table. Those of piles would."""
        return Proxies(self._of_forces, _COSTS[Shape.POINT]) if self.seat.top == self.seat.bottom else None

    def _of_forces(self, forces: Forces) -> list[Terms]:
        points = Traction(
            Shape.POINT, forces.x, forces.y, forces.depth, forces.force, shear=(forces.shear_x, forces.shear_y)
        )
        return [self.terms(Stack(Point(force=0.0), len(forces.x)), [points])]

    def _spot(self, traction: Traction) -> Spot:
        sheared, sloped = (any(map(np.any, parts)) for parts in (traction.shear, traction.slope))
        if (sheared, sloped) not in self.directories:
            green = self.green
            own = kernel.directory(
                green.need, self.panels, self.sheets, green.tolerance, sheared=sheared, sloped=sloped
            )
            self.directories[sheared, sloped] = own
        radius: Numbers = functools.reduce(
            np.maximum, [np.hypot(*corner) for corner in traction.corners], traction.radius
        )
        return Spot(
            shape=float(traction.shape),
            form=float(traction.form),
            x=traction.x,
            y=traction.y,
            radius=radius,
            pressure=traction.pressure,
            slope_x=traction.slope[0],
            slope_y=traction.slope[1],
            shear_x=traction.shear[0],
            shear_y=traction.shear[1],
            rounding=2 * EPSILON * (np.abs(traction.x) + np.abs(traction.y) + 2 * radius),
            directory=float(self.directories[sheared, sloped].entries.ctypes.data),
            corners=[Corner(x=x, y=y) for x, y in traction.corners],
        )
