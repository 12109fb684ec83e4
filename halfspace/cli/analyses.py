"""The analyses that a case file asks for: each of its tables holds the arguments of one public function."""

from collections.abc import Callable, Iterator
from typing import Any

import xarray as xr

from halfspace.analysis import bearing, clay, consolidation, earth_pressure, seepage
from halfspace.analysis.limit import limit_pressure
from halfspace.analysis.settlement import settlement
from halfspace.errors import InputError
from halfspace.field.displacements import displacement
from halfspace.field.grid import as_dataset
from halfspace.io.case import Case
from halfspace.model.plain import call, check_keys, located, parameters

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "displacement": displacement,
    "settlement": settlement,
    "limit_pressure": limit_pressure,
}
_MODULES = {
    module.__name__.rpartition(".")[2]: module for module in (bearing, consolidation, seepage, earth_pressure, clay)
}


def _from_case(case: Case, name: str, layer: Any) -> Any:
    """The argument that the case itself supplies."""
    if name == "loads":
        return case.loads
    if name == "footing":
        if len(case.loads) != 1:
            raise InputError(f"this needs a case with one load, not {len(case.loads)}")
        return case.loads[0]
    if case.ground is None:
        raise InputError("this needs a ground: add [[ground.layers]]")
    if name == "ground":
        return case.ground
    count = len(case.ground.layers)
    if layer is None and count == 1:
        layer = 1
    if type(layer) is not int or not 1 <= layer <= count:
        raise InputError(f"say which soil with layer = a number from 1 to {count}")
    return case.ground.layers[layer - 1][1]


def _evaluate(case: Case, function: Callable[..., Any], table: Any) -> xr.Dataset:
    names = parameters(function)
    supplied = [name for name in ("loads", "footing", "ground", "soil") if name in names]
    own = [name for name in names if name not in (*supplied, "chunks")] + ["layer"] * ("soil" in names)
    table = dict(check_keys(table, own))
    layer = table.pop("layer", None)
    shared = (
        {"poisson": case.settings["poisson"]} if "poisson" in case.settings and function is not bearing.factors else {}
    )
    if "loads" in names:
        shared |= {axis: values for axis, values in case.grid.items() if axis == "z" or not {"x", "y"} & set(table)}
    if "soil" in names and case.ground is not None:
        shared["water_unit_weight"] = case.ground.water_unit_weight
    arguments = {name: value for name, value in shared.items() if name in names} | table
    return as_dataset(call(function, arguments, **{name: _from_case(case, name, layer) for name in supplied}))


def _requests(case: Case) -> Iterator[tuple[str, Callable[..., Any], Any]]:
    for key, entry in case.analyses.items():
        if key in _FUNCTIONS:
            yield key, _FUNCTIONS[key], entry
            continue
        with located(key):
            check_keys(entry, [name for name in _MODULES[key].__all__ if name.islower()])
        yield from ((f"{key}.{name}", getattr(_MODULES[key], name), table) for name, table in entry.items())


def run_analyses(case: Case) -> dict[str, xr.Dataset]:
    """The results by name. A table that is repeated, as [[name]], is numbered."""
    results = {}
    for name, function, entry in _requests(case):
        for k, table in enumerate(entry if isinstance(entry, list) else [entry], start=1):
            numbered = f"{name}.{k}" if isinstance(entry, list) else name
            with located(numbered):
                results[numbered] = _evaluate(case, function, table)
    return results
