"""Which fields of a result have no bound on its grid, so that their peaks only tell how fine that is.

A field can be unbounded only at the edges of loads. It is evaluated ever closer to those that the grid reaches: a
logarithm or a power keeps growing by as much at each step, where a bounded field settles.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.doubts import without_doubts
from halfspace.field.displacements import displacement
from halfspace.field.evaluate import stress
from halfspace.field.fields import DISPLACEMENTS, FIELDS
from halfspace.field.grid import SPATIAL, horizontal
from halfspace.field.record import recorded
from halfspace.field.trace import Trace
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.model.loads import RigidStrip
from halfspace.model.loads.mosaics import ContactPressure, Mosaic
from halfspace.model.plain import Entries, make_layers, make_load
from halfspace.model.stiffness import USUAL_POISSON

_DISTANCES = np.array([1e-3, 1e-5, 1e-7])  # in sizes of the load
_LEAST_GROWTH = 1e-3  # in the last step, as a share of the field's largest value
_MOST_CASES, _MOST_EDGES, _MOST_LEVELS = 4, 64, 4
_MOST_LOADS = 500  # beyond which those that the grid does not reach are left out


class Unbounded(NamedTuple):
    """At which ends of its range."""

    below: bool = False
    above: bool = False


class _Region(NamedTuple):
    """The box that a grid fills, widened by a cell, and the directions in which it extends. All are (x, y, z)."""

    low: Array
    high: Array
    axes: list[Array]
    trace: Trace | None  # if it is a section or a horizontal line

    @classmethod
    def of(cls, case: xr.Dataset) -> "_Region":
        values = [case[name].values for name in "xyz"]
        cells = np.array([np.ptp(own) / max(1, own.size - 1) + 1e-12 * (1 + np.abs(own).max()) for own in values])
        along = [dim for dim in horizontal(case) if case.sizes[dim] > 1]
        trace = Trace.of(case, along[0]) if len(along) == 1 else None
        axes = [np.array([*trace.direction, 0])] if trace else list(np.eye(3)[:2]) * bool(along)
        axes += [np.eye(3)[2]] * (case.sizes.get("z", 1) > 1)
        return cls([own.min() for own in values] - cells, [own.max() for own in values] + cells, axes, trace)

    def directions(self) -> Array:
        """A fan of unit vectors."""
        steps = (-1, 0, 1) if len(self.axes) == 3 else (-2, -1, 0, 1, 2)
        fan = np.array([weights for weights in itertools.product(steps, repeat=len(self.axes)) if any(weights)])
        return np.unique((fan / np.linalg.norm(fan, axis=1, keepdims=True)).round(12) @ np.array(self.axes), axis=0)


class _Edge(NamedTuple):
    """A point (x, y, z) at which a load's field may be singular."""

    load: Load
    place: Array
    size: float


def _in_plan(load: Load, region: _Region) -> Array:
    """The corners of its outline, the middles of its sides, and where a section crosses it."""
    corners = np.array(load._outline(), float)
    if load.plane:
        x = np.array([x for x, _ in load._symbol().skyline] or corners[:, 0])
        trace = region.trace
        if trace and trace.direction[0]:
            return trace.origin + np.outer((x - trace.origin[0]) / trace.direction[0], trace.direction)
        return np.c_[x, np.full(len(x), (region.low[1] + region.high[1]) / 2)]
    if region.trace:
        crossings = np.ravel(region.trace.stretches(load, far=0))
        return region.trace.origin + np.outer(crossings, region.trace.direction)
    return np.vstack([corners, (corners + np.roll(corners, 1, axis=0)) / 2])


def _on_rim(load: Load, place: Array) -> Array:
    """The outline of a round load only approximates its rim."""
    if not load._has("radius"):
        return place
    offset = place - (centre := np.array(load._centroid()))
    return centre + offset * load._argument("radius") / np.linalg.norm(offset)


def _edges(loads: list[Load], region: _Region) -> Iterator[_Edge]:
    for load in loads:
        size = float(np.ptp(np.array(load._outline()), axis=0).max() or (region.high - region.low).max())
        levels = [float(level) for level in load._levels() if region.low[2] <= level <= region.high[2]]
        for level, place in itertools.product(levels, _in_plan(load, region) if levels else []):
            if (region.low[:2] <= place).all() and (region.high[:2] >= place).all():
                yield _Edge(load, np.array([*_on_rim(load, place), level]), size)


def _field(names: list[str], loads: list[Load], places: Array, model: Entries, level: float) -> xr.Dataset:
    """In one material: close to an edge, only the soil around it counts."""
    layers = make_layers(model["ground"]["layers"]) if "ground" in model else []
    soil = next((soil for top, soil in reversed(layers) if float(np.asarray(top)) <= level), None)
    poisson = model.get("poisson", USUAL_POISSON)
    if soil and soil.poisson is not None and model.get("layered"):
        poisson = soil.poisson
    x, y, z = (xr.DataArray(own, dims="probe") for own in places.reshape(-1, 3).T)
    if names[0] in DISPLACEMENTS:
        return displacement(loads, x=x, y=y, z=z, young=1.0, poisson=poisson)
    ground, criterion = Ground(soil) if soil else None, model["criterion"]
    return stress(loads, x=x, y=y, z=z, poisson=poisson, ground=ground, fields=names, criterion=criterion)


def _grows(peaks: Array, scale: float) -> bool:
    first, last = np.diff(peaks)
    return bool(last > 0.5 * first and last > _LEAST_GROWTH * scale)


def _probe(
    names: list[str], loads: list[Load], edges: list[_Edge], fan: Array, model: Entries
) -> Iterator[tuple[str, Unbounded]]:
    """Of edges on one level."""
    edges = edges[:: -(-len(edges) // _MOST_EDGES)]
    level = float(edges[0].place[2])
    fan = fan[fan[:, 2] >= 0] if level == 0 else fan
    centres, sizes = np.array([edge.place for edge in edges]), np.array([edge.size for edge in edges])
    places = centres[:, None] + _DISTANCES[:, None, None, None] * sizes[:, None, None] * fan
    found = _field(names, loads, places, model, level)
    for name in names:
        values = found[name].values.reshape(len(_DISTANCES), -1)
        if (values := values[:, np.isfinite(values).all(axis=0)]).size:
            scale = np.abs(values).max() + 1e-9 * max(
                float(np.nan_to_num(abs(own).max(), posinf=0)) for own in found.values()
            )
            yield name, Unbounded(_grows(-values.min(axis=1), scale), _grows(values.max(axis=1), scale))


def _in_case(case: xr.Dataset, names: list[str], is_capped: bool) -> Iterator[tuple[str, Unbounded]]:
    model, region = recorded(case), _Region.of(case)
    loads = [make_load(table)._at_last_share() for table in model["loads"]]
    if names[0] in DISPLACEMENTS:  # which only a load without any width makes unbounded
        loads = [load for load in loads if len(load._outline()) == 1]
    edges = list(_edges(loads, region)) if region.axes else []
    if not is_capped and (solved := [edge for edge in edges if isinstance(edge.load, ContactPressure)]):
        # Its cells hide that its edge is that of a punch.
        punch, level = RigidStrip(pressure=100, width=2), solved[0].place[2]
        ends = [_Edge(punch, np.array([side, 0.0, 0.0]), 2.0) for side in (-1, 1)]
        fan = region._replace(axes=list(np.eye(3)[::2])).directions()
        yield from _probe(names, [punch], ends, fan, model) if level == 0 else ()
    edges = [edge for edge in edges if not isinstance(edge.load, Mosaic)]
    exact = [load for load in loads if not isinstance(load, Mosaic)]
    if len(exact) > _MOST_LOADS:
        exact = list({id(edge.load): edge.load for edge in edges}.values())
    for level in sorted({edge.place[2] for edge in edges})[:_MOST_LEVELS]:
        yield from _probe(names, exact, [edge for edge in edges if edge.place[2] == level], region.directions(), model)


def unbounded_fields(dataset: xr.Dataset, *, is_capped: bool = False) -> dict[str, Unbounded]:
    """Of a result of ``stress`` or ``displacement``. A few cases stand for a sweep; scattered points have no peak.

    A result does not record whether the pressure of its solved footings ``is_capped``.
    """
    names = [str(name) for name in dataset if name in FIELDS or name in DISPLACEMENTS]
    swept = {dim: size for dim, size in dataset.sizes.items() if dim not in SPATIAL}
    if not (names and "loads" in recorded(dataset)) or any(set(dataset[name].dims) & set(swept) for name in "xyz"):
        return {}
    found: dict[str, Unbounded] = {}
    count = int(np.prod(list(swept.values())))
    for index in np.unique(np.linspace(0, count - 1, _MOST_CASES).round().astype(int)):
        case = dataset.isel(dict(zip(swept, np.unravel_index(index, tuple(swept.values())), strict=True)))
        with without_doubts():
            for name, ends in _in_case(case, names, is_capped):
                before = found.get(name, Unbounded())
                found[name] = Unbounded(before.below or ends.below, before.above or ends.above)
    return {name: ends for name, ends in found.items() if any(ends)}
