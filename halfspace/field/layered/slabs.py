"""The summation of loads on layers: where to cut the depths into slabs, and the site of each slab."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from halfspace.doubts import warn
from halfspace.field import memory
from halfspace.field.layered.groups import Group, groups_of
from halfspace.field.layered.tables import Greens, Tabled
from halfspace.field.program import Program
from halfspace.field.stacks import Stack
from halfspace.field.tree import sums
from halfspace.field.tree.accuracy import Accuracy
from halfspace.field.tree.building import Forest, site_of
from halfspace.field.tree.filling import Slab, Summation
from halfspace.hints import Array, Numbers
from halfspace.kernels.limits import JOINT_NOISE
from halfspace.kernels.rows import SLOPE
from halfspace.solutions.layered.depths import TINY, Seat
from halfspace.solutions.layered.harmonics import Need
from halfspace.solutions.layered.medium import Material, Medium

# The steps after the sum, from the slab's material (None in the bedrock) and the share of the pressure below which a
# slope at a joint is noise (None if there are no joints).
Finishing: TypeAlias = Callable[[Material | None, float | None], Program]

_TABLE_NOISE = 1e-8
_ROUNDING = 2e-13  # of the spectrum of a thin, stiff sheet, for each unit of contrast. No table can show it.
_FEW_DEPTHS, _MANY_POINTS = 32, 2000


class Extent(NamedTuple):
    """Of the points in plan, and their number."""

    low: tuple[float, float]
    high: tuple[float, float]
    size: int

    @classmethod
    def of(cls, coordinates: Sequence[Numbers]) -> Self:
        """From x, y and perhaps z."""
        x, y = coordinates[:2]
        size = math.prod(np.broadcast_shapes(*map(np.shape, coordinates)))
        return cls((float(np.min(x)), float(np.min(y))), (float(np.max(x)), float(np.max(y))), size)

    def reach(self, group: Group) -> float:
        """The greatest distance in plan from a point to the box round these loads."""
        lows, highs = zip(*(traction.bounds() for traction in group.tractions), strict=True)
        gaps = [
            max(
                self.high[axis] - min(np.min(low[axis]) for low in lows),
                max(np.max(high[axis]) for high in highs) - self.low[axis],
            )
            for axis in range(1 if group.place.plane else 2)
        ]
        return math.hypot(*gaps)


@dataclass(frozen=True)
class LayeredSum:
    """``adding`` picks the closed forms; its Poisson's ratio is replaced by each layer's."""

    medium: Medium
    groups: list[Group]
    adding: sums.Adding
    displaced: bool
    greens: Greens
    extent: Extent
    finishing: Finishing

    @classmethod
    def of(
        cls,
        stacks: Sequence[Stack],
        medium: Medium,
        adding: sums.Adding,
        greens: Greens,
        extent: Extent,
        finishing: Finishing,
        *,
        displaced: bool = False,
    ) -> Self:
        """For points within the ``extent``."""
        return cls(medium, groups_of(stacks, medium, displaced=displaced), adding, displaced, greens, extent, finishing)

    @property
    def accuracy(self) -> Accuracy:
        """A stiff layer bends in damped waves, whose rate of decay is at least half their wavenumber."""
        return Accuracy.within(self.greens.tolerance, sector=max(0.5, 0.9 - 0.1 * math.log10(self.medium.contrast)))

    def summation(self, z: Numbers) -> Summation:
        """For points at these depths."""
        count = sum(part.stack.size for group in self.groups for part in group.parts)
        return Summation(self.slab, self._cuts(z), self.accuracy, self.adding.summed, count)

    def _cuts(self, z: Numbers) -> Array:
        """A singular level is a slab of its own. So is each of a few depths, which then needs no series in depth."""
        medium, cuts = self.medium, [*self.medium.tops[1:], TINY, math.nextafter(self.medium.bedrock, math.inf)]
        for group in self.groups:
            for level in [] if group.closed else Seat(medium, *group.place[:2], group.layer, False).levels():
                cuts += [level, max(level + TINY, math.nextafter(level, math.inf))]
        if np.size(z) <= 2 or np.size(z) <= min(_FEW_DEPTHS, self.extent.size / _MANY_POINTS):
            cuts += np.ravel(z).tolist()
        return np.unique(cuts)

    def slab(self, least: float, most: float) -> Slab:
        """For the depths between these two, which no cut parts."""
        if least > self.medium.bedrock:
            return Slab(site_of([], self.accuracy), self.finishing(None, None), [])
        layer, clustered = self.medium.layer_at(least), self.extent.size >= sums.CLUSTERED
        material = self.medium.materials[layer]
        adding = self.adding._replace(poisson=material.poisson)
        seats = [Seat(self.medium, *own.place[:2], layer, own.closed and own.layer == layer) for own in self.groups]
        pairs = list(zip(self.groups, seats, strict=True))

        closed = [(part.stack, part.source) for group, seat in pairs if seat.closed for part in group.parts]
        joints = sums.have_joints(adding, closed)
        terms = sums.terms_of(adding, closed, joints)
        forests, tables = [Forest(terms, adding.proxies(terms) if clustered and terms else None)], []
        for group, seat in pairs:
            if seat.levels() and self.medium != self.medium.alone(0):
                tables.append(self._table(group, seat, least, most))
                terms = [tables[-1].terms(part.stack, part.tractions) for part in group.parts]
                forests.append(Forest(terms, tables[-1].proxies() if clustered else None))

        on_level = not self.displaced and any(table.panels[0].on_level for table in tables)
        noise = _TABLE_NOISE if on_level else JOINT_NOISE if joints else None
        slopes = [row + SLOPE for row in adding.summed if noise]
        return Slab(site_of(forests, self.accuracy), self.finishing(material, noise), slopes, tables)

    def _table(self, group: Group, seat: Seat, least: float, most: float) -> Tabled:
        need = Need(group.place.plane, self.displaced, tuple(self.adding.summed), group.is_sheared, group.means)
        green, panels = (
            self.greens.of(self.medium, group.place, need, self.extent.reach(group)),
            seat.panels(least, most),
        )
        sheets = [green.sheet(seat, panel) for panel in panels]
        if len(self.groups) > 20:
            advice = "give the loads fewer different depths, or ask for fewer depths at a time"
            memory.check_fits(
                8 * sum(sheet.powers.nbytes for sheet in sheets), "the tables of the layered ground", advice
            )
        if (error := max(sheet.error for sheet in sheets) + _ROUNDING * self.medium.contrast) > green.tolerance:
            warn(
                f"the layered field reaches an error of about {error:.0e} of the load's scale at {least:.4g} m, "
                f"which misses the tolerance of {green.tolerance:g}: pass a larger one",
                kind="layered accuracy",
            )
        return Tabled(green, seat, panels, sheets, {})
