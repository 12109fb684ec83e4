"""Model objects as the tables of a case file, and back."""

import dataclasses
import functools
import inspect
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from halfspace.errors import InputError, unknown
from halfspace.model.base import Model
from halfspace.model.ground import Ground, Soil
from halfspace.model.loads import LOAD_TYPES, Load, Polygon, RigidStrip, embankment
from halfspace.model.values import Rule, checked, labelled

MAKERS: dict[str, Callable[..., Load]] = {**LOAD_TYPES, "embankment": embankment}
_TYPE_NAMES = {kind: name for name, kind in LOAD_TYPES.items()}


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where an input error stands."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def check_keys(table: Any, allowed: Iterable[str], required: Iterable[str] = ()) -> Mapping[str, Any]:
    """The table, if it has all required keys and no unknown one."""
    allowed = list(allowed)
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table with keys such as {', '.join(allowed[:3])}, not {table!r}")
    for key in table:
        if key not in allowed:
            raise unknown("key", key, allowed)
    for key in required:
        if key not in table:
            raise InputError(f"{key} is missing")
    return table


def _parameters(function: Callable[..., Any]) -> dict[str, bool]:
    """The names of a function's arguments, and whether each is required."""
    return {name: entry.default is entry.empty for name, entry in inspect.signature(function).parameters.items()}


parameters: Callable[[Any], dict[str, bool]] = functools.cache(_parameters)


def call(function: Callable[..., Any], table: Any, **fixed: Any) -> Any:
    """Call a function with a table's entries as keywords."""
    names = {name: required for name, required in parameters(function).items() if name not in fixed}
    return function(**check_keys(table, names, (name for name in names if names[name])), **fixed)


def load_type(word: Any) -> str:
    """The name of a load type, however it is spelled: rigid_strip, RigidStrip, "Rigid strip"."""
    squeezed = re.sub(r"[\s_-]", "", str(word)).lower()
    for name in MAKERS:
        if name.replace("_", "") == squeezed:
            return name
    raise unknown("load type", word, MAKERS)


def make_load(table: Any) -> Load:
    """A load from its ``type`` and arguments. An area load may give its total ``force`` for its pressure."""
    if not isinstance(table, Mapping) or "type" not in table:
        raise InputError(f"a load needs a type, one of {', '.join(MAKERS)}")
    maker, arguments = MAKERS[load_type(table["type"])], {key: value for key, value in table.items() if key != "type"}
    if "force" not in arguments or "pressure" not in parameters(maker):
        return call(maker, arguments)
    if "pressure" in arguments:
        raise InputError("give the pressure or the total force, not both")
    force = labelled(checked(arguments.pop("force"), "force", force_rule(maker)), "force")
    shape = call(maker, {**arguments, "pressure": 1.0, **({"moment": 0.0} if maker is RigidStrip else {})})
    swept = {argument.name: labelled(argument.value, argument.name) for argument in Model.arguments(shape)}
    return call(maker, {**arguments, **swept, "pressure": force / _area(shape._with(**swept))})


def force_rule(maker: Any) -> Rule:
    """A plane load's force is per metre."""
    return Rule("kN/m" if getattr(maker, "plane", True) else "kN")


def _area(load: Any) -> Any:
    if isinstance(load, Polygon):
        (x0, y0), *others = load.vertices
        return abs(sum((a - x0) * (d - y0) - (b - y0) * (c - x0) for (a, b), (c, d) in pairwise(others))) / 2
    return math.pi * load.radius**2 if hasattr(load, "radius") else load.width * getattr(load, "length", 1.0)


def make_layers(tables: Any) -> list[tuple[Any, Soil]]:
    """(top, soil) pairs from tables of a soil's arguments and its ``top``."""
    if not isinstance(tables, list):
        raise InputError("layers must be a list of tables: write [[ground.layers]]")
    layers = []
    for k, table in enumerate(tables):
        with located(f"layer {k + 1}"):
            check_keys(table, ["top", *parameters(Soil)], ["top"] if k else [])
            layers.append((table.get("top", 0.0), Soil(**{key: table[key] for key in table if key != "top"})))
    return layers


def describe(model: Model) -> dict[str, Any]:
    """The table that makes this object again."""
    table = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    if isinstance(model, Ground):
        table["layers"] = [{"top": top, **describe(soil)} for top, soil in model.layers]
    elif isinstance(model, Load):
        table = {"type": _TYPE_NAMES.get(type(model), type(model).__name__), **table}
    return {key: value for key, value in table.items() if value is not None}
