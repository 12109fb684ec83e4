"""The increase under some verticals, between two depths."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.settlement.tabulated.neighbours import Neighbours, margin_for
from halfspace.analysis.settlement.tabulated.panels import Panels, thinned
from halfspace.analysis.settlement.tabulated.verticals import along_verticals
from halfspace.field import fields
from halfspace.field.program import Program
from halfspace.field.stacks import Stack
from halfspace.field.tree import sums
from halfspace.field.tree.accuracy import Accuracy
from halfspace.field.tree.building import Forest, site_of
from halfspace.field.tree.filling import Slab, Summation, fill
from halfspace.field.tree.series import PITCH, rules
from halfspace.field.tree.site import Site
from halfspace.field.tree.terms import Call, Terms
from halfspace.field.tree.work import new_tile
from halfspace.hints import Array, Integers, Numbers
from halfspace.kernels.jit import Kernel, run_compiled
from halfspace.kernels.rows import ROWS, ZZ, Z
from halfspace.model.any_load import SHEARS
from halfspace.solutions import pits

_KINK = 2e3  # a kink in a panel as long as the margin costs less than one over this


class Loaded(NamedTuple):
    """Loads without sweeps, for sigma_zz alone. Under ``levels`` each acts on a surface of its own."""

    summation: Summation
    site: Site
    margin: float
    levels: Array
    onset: int  # the power of the depth below its level with which the stress of a far load starts
    tolerance: float

    @classmethod
    def of(cls, stacks: list[Stack], poisson: float, buried: str, tolerance: float) -> Self:
        """The tolerance is that of the stresses."""
        adding = sums.Adding(lambda _, source: fields.stress_kernel(source, [ZZ]), [ZZ], poisson)
        accuracy, in_pits = Accuracy.within(tolerance), [stack for stack in stacks if buried == "boussinesq"]
        levels = np.unique(np.concatenate([[0.0], *(stack.each(stack.load._depth()) for stack in in_pits)]))[1:]
        if len(levels):
            terms = [own for stack in stacks for own in _in_pit(adding, stack)]
        else:
            terms = [adding.terms(stack, source) for stack in stacks for source in stack.sources(poisson)]
        site = site_of([Forest(terms, None if len(levels) else adding.proxies(terms))], accuracy)
        slab, count = Slab(site, Program({"sigma_zz": ZZ}, fields.DOUBLE), []), sum(own.size for own in terms)
        summation = Summation(lambda _least, _most: slab, np.zeros(0), accuracy, [ZZ], count)
        sheared = any(stack.load._has_shaft() or any(map(stack.load._has, SHEARS)) for stack in stacks)
        margin = margin_for(site.low[:count], site.high[:count])
        return cls(summation, site, margin, levels, 2 if sheared else 3, tolerance)

    @property
    def bounds(self) -> tuple[Array, Array]:
        """Of the sources, without the clusters."""
        return self.site.low[: self.summation.sources], self.site.high[: self.summation.sources]

    def cuts(self, depths: Array) -> Array:
        """Those of these sorted depths that have a pit's bottom between them and the one before."""
        return depths[1:][np.diff(np.searchsorted(self.levels, depths, "right")) > 0]

    def panels(self, top: float, bottom: float) -> Panels:
        """Where a far load begins in a pit, its stress has a kink, which only a short panel may hold."""
        breaks = thinned(self.levels, top, bottom, self.margin * (_KINK * self.tolerance) ** (1 / self.onset))
        low, high = self.bounds
        planes = np.column_stack([low[:, Z], high[:, Z]])[np.isfinite(low[:, Z])]
        return Panels.between(breaks, planes, self.margin, math.log(3 / self.tolerance))


def _in_pit(adding: sums.Adding, stack: Stack) -> list[Terms]:
    """The loads on the surface of a body that begins at their depth."""
    level, raised = pits.Level(depth=stack.load._depth()), stack._replace(load=stack.load._at_surface())
    enter, leave = (Call.of(Kernel(body), level, range(ROWS), stack) for body in (pits.enter, pits.leave))
    parts = [adding.terms(raised, source) for source in raised.sources(adding.poisson)]
    return [
        Terms([enter, *calls, leave], [own._replace(depth=own.depth + level.depth) for own in tractions], cost)
        for calls, tractions, cost, _ in parts
    ]


@dataclass(frozen=True)
class Table:
    """``series`` has a row of coefficients for each vertical, and ``verticals`` are the rows that ``at`` serves."""

    site: Site
    neighbours: Neighbours
    panels: Panels
    series: Array
    places: Array
    verticals: Integers

    @classmethod
    def of(cls, loaded: Loaded, panels: Panels, x: Numbers, y: Numbers) -> Self:
        """The verticals are x and y, broadcast and then flattened."""
        plan, depths = np.broadcast_shapes(np.shape(x), np.shape(y)), panels.depths
        total = np.empty((len(depths), *plan))
        summation = loaded.summation._replace(cuts=loaded.cuts(depths))
        coordinates = [np.asarray(x)[None], np.asarray(y)[None], depths.reshape(-1, *[1] * len(plan))]
        fill(summation, coordinates, [total], threads=1)

        places = np.array(np.broadcast_arrays(x, y)).reshape(2, -1)
        count = places.shape[1]
        neighbours = Neighbours.of(*loaded.bounds, places[0], places[1], loaded.margin)
        no_panels = Panels(np.zeros(1), np.zeros(1, np.int64))
        alone = cls(loaded.site, neighbours, no_panels, np.zeros((count, 0)), places, np.arange(count))
        farther = total.reshape(-1, count)
        farther -= alone.at(np.broadcast_to(depths, (count, len(depths)))).T
        return replace(alone, panels=panels, series=_series(farther, panels))

    def of_verticals(self, verticals: Integers) -> Self:
        """The same for other rows, which may repeat."""
        return replace(self, verticals=verticals)

    def at(self, z: Array) -> Array:
        """At a row of depths for each vertical."""
        out, (tile, rows) = np.empty(z.shape), new_tile(np.arange(ROWS))
        table = (self.site, self.neighbours, self.panels, self.series, self.places)
        run_compiled(along_verticals, *table, self.verticals, np.require(z, float, ["C", "W"]), out, tile, rows)
        return out

    def planes(self) -> Array:
        """For each vertical, a row of the depths at which its increase may jump or be steep."""
        return self.neighbours.planes[self.neighbours.cell[self.verticals]]


def _series(values: Array, panels: Panels) -> Array:
    """From (node, vertical) to (vertical, term)."""
    for first, last in pairwise(panels.first):
        analysis = rules().analysis.reshape(-1, PITCH, PITCH)[last - first, : last - first, : last - first]
        values[first:last] = np.einsum("nt,nv->tv", analysis, values[first:last])
    if panels.ends[0] == 0:
        # Beside a load the surface is free. A clay without overburden would magnify any error there.
        at_surface = values[0 : panels.first[1] : 2].sum(axis=0) - values[1 : panels.first[1] : 2].sum(axis=0)
        values[0] -= at_surface / 2
        values[1] += at_surface / 2
    return np.ascontiguousarray(values.T)
