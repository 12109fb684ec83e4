"""What a [settlement] table gives: the result at its own coordinates, a table of footings, and the case's points."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
import xarray as xr

from halfspace.analysis.settlement import footing_settlement, settlement
from halfspace.errors import InputError
from halfspace.field.space import attributes
from halfspace.io.case import Case
from halfspace.io.case_contact import Foundation
from halfspace.io.text import note
from halfspace.model.any_load import Load
from halfspace.model.plain import Entries, parameters
from halfspace.model.values import SIZE, checked, labelled

_Evaluate: TypeAlias = Callable[[Callable[..., xr.Dataset], Entries], xr.Dataset]

_MOST_PAIRS = 250_000  # of a footing and a load, in a table that nobody asked for


def settlements(case: Case, name: str, arguments: Entries, evaluate: _Evaluate) -> dict[str, xr.Dataset]:
    """The results by name. What comes unasked must not fail the run, unless it is all that the table is for."""
    has_table = "footing_settlement" in case.analyses or isinstance(case.contact, Foundation)
    wants_footings = not has_table and any(load._is_footing() for load in case.loads)
    has_plan = "x" in arguments or "y" in arguments or not (case.points or wants_footings)
    results = {name: evaluate(settlement, arguments)} if has_plan else {}

    extras: list[tuple[str, str, Callable[[], xr.Dataset]]] = []
    if case.points:
        extras += [(f"points.{name}", "settlement at the points", partial(_at, case.points, arguments, evaluate))]
    if wants_footings and (not results or _is_affordable(case.loads, results[name])):
        extras += [(f"footing_{name}", "table of footings", partial(_footings, arguments, evaluate))]
    for key, what, compute in extras:
        try:
            results[key] = compute()
        except InputError as error:
            if not results:
                raise
            note(f"no {what}: {error}")
    return results


def _is_affordable(loads: list[Load], result: xr.Dataset) -> bool:
    """Every load acts under every footing, so the work grows with the square of their number. Times cost little."""
    shared = {dim for name in ("x", "y", "time") if name in result.coords for dim in result[name].dims}
    sweeps = math.prod(size for dim, size in result.sizes.items() if dim not in shared)
    footings = [load for load in loads if load._is_footing()]
    if sweeps * sum(map(_weight, footings)) * sum(map(_weight, loads)) <= _MOST_PAIRS:
        return True
    note(
        f"no table of footings, as it would take long for these {len(footings):,}: ask for it with a "
        "[footing_settlement] table, or turn it off with footing_settlement = []"
    )
    return False


def _weight(load: Load) -> float:
    """Its cost, in rectangles."""
    return max(1, sum(len(getattr(load, name)) for name in load._pairs if name != "history") / 4)


def _footings(arguments: Entries, evaluate: _Evaluate) -> xr.Dataset:
    shared = {key: value for key, value in arguments.items() if key in parameters(footing_settlement)}
    table = evaluate(footing_settlement, shared)
    if arguments.get("method") == "layerwise" and "time" in arguments:
        note("the table of footings couples the layers: method='layerwise' does not hold for it")
    return table


def _at(points: dict[str, xr.DataArray], arguments: Entries, evaluate: _Evaluate) -> xr.Dataset:
    """A point sinks by the compression of the soil below it, so its z takes the place of ``top``."""
    arguments = {**arguments, "x": points["x"], "y": points["y"]}
    if "z" not in points:
        return evaluate(settlement, arguments)
    z = points["z"]
    depth: float | xr.DataArray = math.inf
    if "depth" in arguments:
        arguments["depth"] = depth = labelled(checked(arguments["depth"], "depth", SIZE), "depth")
    result = evaluate(settlement, {**arguments, "top": np.minimum(z, depth * (1 - 1e-9))})
    result["settlement"] = result["settlement"].where(z < depth, 0.0).assign_attrs(result["settlement"].attrs)
    return result.drop_vars("top").assign_coords(z=(z.dims, z.values, attributes("z", "m")))
