"""The analyses that a case file asks for: each of its tables holds the arguments of one public function."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import xarray as xr

import halfspace as hs
from halfspace.cli.progress import progress
from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.field.grid import as_dataset
from halfspace.field.memory import TooLargeError
from halfspace.field.space import broadcast
from halfspace.field.threads import counting_on
from halfspace.io.case import Case
from halfspace.io.text import note
from halfspace.model.any_load import Load
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground, Soil
from halfspace.model.plain import Entries, call, check_keys, located, parameters
from halfspace.model.stiffness import check_in_soil
from halfspace.model.values import SIZE, Value

_Analysis: TypeAlias = Callable[..., xr.Dataset | xr.DataArray]

# The package imports each of these only when a case asks for it.
_FUNCTIONS = ("displacement", "settlement", "footing_settlement", "pore_pressure", "limit_pressure")
_COUNTED = ("settlement", "footing_settlement", "pore_pressure")  # they tell how far they are
_MODEL_ARGUMENTS = ("loads", "footing", "ground", "soil")  # the case supplies these, so a table may not
WALLS = ("earth_pressure.pressure", "earth_pressure.thrust")  # they take the case's loads only with loads = true


class Request(NamedTuple):
    """One call that a case asks for, with its table as it was written."""

    name: str  # its kind, with a number if the table is repeated
    kind: str
    function: _Analysis
    table: Any


def run_analyses(case: Case) -> dict[str, xr.Dataset]:
    """The results by name. A table that is repeated, as [[name]], is numbered."""
    results: dict[str, xr.Dataset] = {}
    for request in requests_of(case):
        with located(request.name):
            arguments = _arguments(case, request)
            if request.kind == "settlement":
                from halfspace.cli.settlements import settlements

                results |= settlements(case, request.name, arguments, _evaluate)
            else:
                results[request.name] = _evaluate(request.function, arguments)
    if case.drains and not any("drains" in parameters(request.function) for request in requests_of(case)):
        note("[drains] are not used: they act in [settlement], [footing_settlement] and [pore_pressure]")
    return results


def requests_of(case: Case) -> Iterator[Request]:
    """In the order in which they are run."""
    for key, entry in case.analyses.items():
        if key in _FUNCTIONS:
            yield from _numbered(Request(key, key, getattr(hs, key), entry))
            continue
        module = getattr(hs, key)
        with located(key):
            tables = check_keys(entry, [name for name in module.__all__ if name.islower()])
        for name, table in tables.items():
            yield from _numbered(Request(f"{key}.{name}", f"{key}.{name}", getattr(module, name), table))


def _numbered(request: Request) -> list[Request]:
    if not isinstance(request.table, list):
        return [request]
    return [request._replace(name=f"{request.name}.{k}", table=table) for k, table in enumerate(request.table, start=1)]


def _evaluate(function: _Analysis, arguments: Entries) -> xr.Dataset:
    """Call the function under a progress bar."""
    name = function.__name__
    with counting_on(progress) if name in _COUNTED else progress(name.replace("_", " "), None):
        try:
            return as_dataset(call(function, arguments))
        except TooLargeError as error:  # its own advice is for Python
            advice = "ask for fewer points or times, or compute it in chunks from Python"
            raise InputError(f"{str(error).rpartition(': ')[0]}: {advice}") from error


def _arguments(case: Case, request: Request) -> Entries:
    """The case's model, the table's entries, and the case's settings where it has none."""
    function, kind = request.function, request.kind
    table = dict(check_keys(request.table, _allowed_keys(request)))
    layer = table.pop("layer", None)
    wanted = [name for name in _MODEL_ARGUMENTS if name in parameters(function)]
    if kind == "displacement" and _is_homogeneous(case, table):
        wanted = ["loads"]
    model = {name: _model_argument(case, name, layer) for name in wanted}
    if kind in WALLS:
        return {**table, **model, **_behind_wall(case, table)}
    if case.loads and kind == "earth_pressure.coulomb":
        warn("Coulomb's earth pressure ignores the case's loads: [earth_pressure.thrust] takes them, with loads = true")
    if kind == "earth_pressure.coulomb" and case.ground and "height" in table:
        _check_wall_in_soil(case.ground, table["height"])
    if "drains" in table:
        with located("drains"):
            table["drains"] = None if table["drains"] is False else call(Drains, table["drains"])
    return {**_inherited(case, request, table), **table, **model}


def _is_homogeneous(case: Case, table: Entries) -> bool:
    """Whether a [displacement] gives its own ``young``, in place of the case's ground."""
    if "young" not in table:
        if case.ground is None:
            raise InputError("young is missing: give it here, or add [[ground.layers]] that have it")
        return False
    if case.settings.get("layered") or (case.ground and case.ground.bedrock is not None):
        note(
            "[displacement] gives young, so it is that of one deep soil: leave young out for the layers and the "
            "bedrock of the case's ground"
        )
    return True


def _check_wall_in_soil(ground: Ground, height: Value) -> None:
    """Coulomb's wedge gets one soil of the ground, and so cannot see the bedrock itself."""
    if ground.bedrock is not None:
        space, (aligned,) = broadcast(ground, height=(height, SIZE))
        check_in_soil("height", aligned, space.aligned(ground))


def _behind_wall(case: Case, table: Entries) -> Entries:
    """The loads that a wall's table asks for, and their Poisson's ratio."""
    wanted = table.get("loads", False)
    if not isinstance(wanted, bool):
        raise InputError(f"loads must be true or false, for all of the case's [[loads]] or none, not {wanted!r}")
    if wanted and not case.loads:
        raise InputError("loads = true needs a case with [[loads]]")
    if case.loads and "loads" not in table:
        warn(
            "earth pressure ignores the case's loads: write loads = true in its table to put them behind the wall at "
            "x = 0, or loads = false if they do not press on it"
        )
    if wanted and case.settings.get("layered"):
        note("layered = true does not hold for earth pressure, whose loads spread as in one deep soil")
    inherits = wanted and "poisson" in case.settings and "poisson" not in table
    return {"loads": case.loads if wanted else [], **({"poisson": case.settings["poisson"]} if inherits else {})}


def _allowed_keys(request: Request) -> list[str]:
    names = parameters(request.function)
    own = [name for name in names if name not in (*_MODEL_ARGUMENTS, "chunks", "out")]
    if request.kind in WALLS:
        return [*own, "loads"]
    return [*own, "layer"] if "soil" in names else own


def _inherited(case: Case, request: Request, table: Entries) -> Entries:
    """The arguments that a table may leave to the rest of the case."""
    names = parameters(request.function)
    shared: dict[str, Any] = {"drains": case.drains, "tolerance": case.settings.get("tolerance")}
    if "layered" in case.settings:
        shared["layered"] = case.settings["layered"]
    if "poisson" in case.settings and request.kind != "bearing.factors":  # which keeps the default of Hruban's tables
        shared["poisson"] = case.settings["poisson"]
    if "loads" in names:
        own_plan = "x" in table or "y" in table
        shared |= {axis: values for axis, values in case.grid.items() if axis == "z" or not own_plan}
    if "soil" in names and case.ground is not None:
        shared["water_unit_weight"] = case.ground.water_unit_weight
    return {name: value for name, value in shared.items() if name in names}


def _model_argument(case: Case, name: str, layer: Any) -> list[Load] | Load | Ground | Soil:
    if name == "loads":
        return case.loads
    if name == "footing":
        if len(case.loads) != 1:
            raise InputError(f"this needs a case with one load, not {len(case.loads)}")
        return case.loads[0]
    if case.ground is None:
        raise InputError("this needs a ground: add [[ground.layers]]")
    return case.ground if name == "ground" else _soil(case.ground, layer)


def _soil(ground: Ground, layer: Any) -> Soil:
    """The soil that a table's ``layer`` names, counted from 1."""
    count = len(ground.layers)
    if layer is None and count == 1:
        layer = 1
    if isinstance(layer, bool) or not isinstance(layer, int) or not 1 <= layer <= count:
        raise InputError(f"say which soil with layer = a number from 1 to {count}")
    return ground.layers[layer - 1][1]
