"""A case's contact. It is solved first, and its pressure then loads the rest of the case."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from halfspace import contact
from halfspace.cli.progress import progress
from halfspace.contact.foundations.solved import Solved
from halfspace.errors import InputError
from halfspace.field.threads import counting_on
from halfspace.hints import Array
from halfspace.io.case import Case
from halfspace.io.case_contact import Foundation, Indenter
from halfspace.io.text import note
from halfspace.model.any_load import Load
from halfspace.model.footing import Footing
from halfspace.model.ground import Ground
from halfspace.model.loads import PressureMap
from halfspace.model.plain import located
from halfspace.model.values import POISSON, checked, labelled

_SAMPLES = 61  # along each side of a raft, in the search for its extreme moments


class Pressed(NamedTuple):
    """The case with the solved pressure among its loads, and the contact's own results by name."""

    case: Case
    results: dict[str, xr.Dataset]


def solve_contact(case: Case, *, as_load: bool = False) -> Pressed:
    """A case without a contact stays as it is. An indenter becomes a load if anything needs it, or ``as_load``."""
    if case.contact is None or case.ground is None:
        return Pressed(case, {})
    layered = _on_its_layers(case, case.ground)
    if isinstance(case.contact, Foundation):
        with located("contact.footings"):
            return _footings(layered, case.contact, case.ground)
    with located("contact.indent"):
        return _indent(layered, case.contact, case.ground, as_load or _has_more(case))


def _has_more(case: Case) -> bool:
    return bool(case.grid or case.points or case.analyses)


def _on_its_layers(case: Case, ground: Ground) -> Case:
    """The stresses must belong to the same body as the pressure, unless the case says otherwise."""
    if len(ground.layers) == 1 and ground.bedrock is None:
        own = ground.layers[0][1].poisson
        return case if own is None else replace(case, settings={"poisson": own, **case.settings})
    if case.settings.get("layered") is False:
        note("layered = false does not hold for the contact, which is always solved on the ground's layers")
    return replace(case, settings={"layered": True, **case.settings})


def _footings(case: Case, asked: Foundation, ground: Ground) -> Pressed:
    inherited = {"poisson": case.settings["poisson"]} if "poisson" in case.settings else {}
    with counting_on(progress):
        solved = contact.footings(asked.footings, ground, case.loads, **{**inherited, **asked.options})
    with progress("contact maps", None):
        results = {"footings": _with_moments(solved, asked.footings)}
        if asked.plan:
            results["contact"] = solved.at(**asked.plan)
    return Pressed(replace(case, loads=solved.loads), results)


def _samples(raft: Footing) -> Array:
    """A lattice on it, and the centres of its loads, where the moments peak."""
    outline = shapely.Polygon(np.array(raft.base._outline()))
    left, near, right, far = outline.bounds
    x, y = np.meshgrid(np.linspace(left, right, _SAMPLES), np.linspace(near, far, _SAMPLES))
    places = np.vstack([np.c_[x.ravel(), y.ravel()], *(np.array(load._centroid()) for load in raft.loads)])
    inside = places[shapely.intersects_xy(outline, *places.T)]
    return np.vstack([inside, shapely.get_coordinates(outline.representative_point())])


def _with_moments(solved: Solved, footings: list[Footing]) -> xr.Dataset:
    """The table of footings, with the extreme moments of each raft."""
    rafts = {k: _samples(own) for k, own in enumerate(footings) if own.thickness is not None}
    if not rafts:
        return solved.footings.drop_vars("moment_error")
    x, y = (xr.DataArray(own, dims="sample") for own in np.vstack(list(rafts.values())).T)
    found, table = solved.at(x=x, y=y), solved.footings.copy()
    starts = np.cumsum([0, *map(len, rafts.values())])[:-1]
    for name in ("moment_xx", "moment_yy"):
        for word, extreme in (("min", np.fmin), ("max", np.fmax)):
            values = np.full(len(footings), np.nan)
            values[list(rafts)] = extreme.reduceat(found[name].values, starts)
            table[f"{word}_{name}"] = ("footing", values, {"units": found[name].attrs["units"]})
    if any(load._area() == 0 for k in rafts for load in footings[k].loads):
        note(
            "the moments under a point load are unbounded, so their peaks depend on the mesh: give each column its "
            "area, as a rectangle or a circle with its force"
        )
    return table


def _indent(case: Case, asked: Indenter, ground: Ground, as_load: bool) -> Pressed:
    if "poisson" in case.settings:
        usual = labelled(checked(case.settings["poisson"], "poisson", POISSON), "poisson")
        layers = [(top, soil._with(poisson=usual) if soil.poisson is None else soil) for top, soil in ground.layers]
        ground = ground._with(layers=tuple(layers))
    if case.loads:
        note("the indenter does not feel the case's [[loads]]: they only add to its stresses")
    with counting_on(progress):
        found = contact.indent(asked.height, ground, **asked.options)
    loads: list[Load] = [_as_load(found["pressure"]), *case.loads] if as_load else case.loads
    return Pressed(replace(case, loads=loads), {"contact": found})


def _as_load(pressure: xr.DataArray) -> PressureMap:
    if swept := [str(dim) for dim, size in pressure.sizes.items() if dim not in ("y", "x") and size > 1]:
        raise InputError(
            f"a sweep of {' and '.join(swept)} gives a pressure for each value, but [grid], points and analyses take "
            "one: give one value, or leave those out"
        )
    return PressureMap(pressure.squeeze(drop=True), name="indenter")
