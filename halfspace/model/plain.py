"""Model objects as the tables of a case file, and back."""

import dataclasses
import functools
import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar, cast

from halfspace.errors import InputError, refuse, unknown
from halfspace.model.any_load import LOAD_TYPES, SHEARS, Load
from halfspace.model.base import Model, rules
from halfspace.model.ground import Ground, Soil
from halfspace.model.loads import EMBANKMENT, embankment
from halfspace.model.values import Rule, Value, checked, labelled

Entries: TypeAlias = Mapping[str, Any]
"""A table of parsed input, whose values are not yet checked."""

Result = TypeVar("Result")


def makers() -> dict[str, Callable[..., Load]]:
    """What makes a load of each type that a table may name."""
    return {**LOAD_TYPES, "embankment": embankment}


def load_rules(kind: str) -> dict[str, Rule]:
    """The numeric keys of a type of load. An area load may give its total ``force``, per metre if it is plane."""
    if kind == "embankment":
        return EMBANKMENT
    own = rules(LOAD_TYPES[kind])
    return {"force": Rule("kN/m" if LOAD_TYPES[kind].plane else "kN"), **own} if "pressure" in own else own


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where an input error stands."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def check_keys(table: object, allowed: Iterable[str], required: Iterable[str] = ()) -> Entries:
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


def _parameters(function: Callable[..., object]) -> dict[str, bool]:
    """The names of a function's arguments, and whether each is required."""
    return {name: entry.default is entry.empty for name, entry in inspect.signature(function).parameters.items()}


parameters: Callable[[Callable[..., object]], dict[str, bool]] = functools.cache(_parameters)


def call(function: Callable[..., Result], table: object, **fixed: object) -> Result:
    """Call a function with a table's entries as keywords."""
    names = {name: required for name, required in parameters(function).items() if name not in fixed}
    return function(**check_keys(table, names, (name for name in names if names[name])), **fixed)


def load_type(word: object, offered: Iterable[str] | None = None) -> str:
    """The name of a load type, however it is spelled: rigid_strip, RigidStrip, "Rigid strip".

    The error for an unknown one lists those that are ``offered``, by default all.
    """
    squeezed = re.sub(r"[\s_-]", "", str(word)).lower()
    for name in makers():
        if name.replace("_", "") == squeezed:
            return name
    raise unknown("load type", word, offered or makers())


def make_load(table: object) -> Load:
    """A load from its ``type`` and arguments. An area load may give its total ``force`` for its pressure."""
    if not isinstance(table, Mapping) or "type" not in table:
        raise InputError(f"a load needs a type, one of {', '.join(makers())}")
    kind, arguments = load_type(table["type"]), {key: value for key, value in table.items() if key != "type"}
    maker = makers()[kind]
    if "force" in arguments and "force" not in parameters(maker) and "pressure" in parameters(maker):
        arguments = _spread_force(kind, arguments)
    return call(maker, arguments)


def _spread_force(kind: str, given: Entries) -> dict[str, Any]:
    """The same arguments, with a pressure in place of the total force, for a user's class that takes none."""
    if "pressure" in given:
        raise InputError("give the pressure or the total force, not both")
    arguments = dict(given)
    force = labelled(checked(arguments.pop("force"), "force", load_rules(kind)["force"]), "force")
    shape = call(LOAD_TYPES[kind], _unloaded(kind, arguments))
    swept = {argument.name: labelled(argument.value, argument.name) for argument in Model.arguments(shape)}
    area = shape._with(**swept)._area()
    refuse(area == 0, f"a {kind} has no area to spread a force over: give its pressure")
    return {**arguments, **swept, "pressure": force / area}


def _unloaded(kind: str, arguments: Entries) -> dict[str, Any]:
    """The same shape with every pressure, force and moment at 0."""
    return {**arguments, **dict.fromkeys(LOAD_TYPES[kind]._actions(), 0.0)}


def placed_load(table: Entries) -> Load | None:
    """The load of a recorded table, to be drawn, or None if its place varies or its type is not known.

    In a record, a value that varies is None. A pressure or force that varies is drawn as acting downwards, and a
    shear or a history that varies is left out.
    """
    kind, arguments = table["type"], {key: value for key, value in table.items() if key != "type"}
    if kind not in LOAD_TYPES:
        return None
    actions = {name: arguments.get(name) for name in LOAD_TYPES[kind]._actions()}
    actions |= {name: actions[name] or 0.0 for name in SHEARS if name in actions}
    arguments = _unloaded(kind, arguments)
    if not _complete(arguments.get("history")):
        arguments.pop("history", None)
    if not _complete(list(arguments.values())):
        return None
    return call(LOAD_TYPES[kind], arguments)._with(**{name: 1.0 if v is None else v for name, v in actions.items()})


def _complete(value: object) -> bool:
    return all(map(_complete, value)) if isinstance(value, list) else value is not None


def make_layers(tables: object) -> list[tuple[Value, Soil]]:
    """(top, soil) pairs from tables of a soil's arguments and its ``top``."""
    if not isinstance(tables, list):
        raise InputError("layers must be a list of tables: write [[ground.layers]]")
    layers = []
    for k, table in enumerate(tables):
        with located(f"layer {k + 1}"):
            check_keys(table, ["top", *parameters(Soil)], ["top"] if k else [])
            layers.append((table.get("top", 0.0), Soil(**{key: table[key] for key in table if key != "top"})))
    return layers


def _recorded(kind: type[Model]) -> list[tuple[str, bool]]:
    """The names of its arguments, and whether each is left out when it is 0 or False."""
    return [(field.name, "rarely" in field.metadata) for field in dataclasses.fields(kind)]


_recorded_arguments = cast(Callable[[type[Model]], list[tuple[str, bool]]], functools.cache(_recorded))


def describe(model: Model) -> dict[str, object]:
    """The table that makes this object again."""
    table: dict[str, object] = {"type": model._type} if isinstance(model, Load) else {}
    for name, is_rare in _recorded_arguments(type(model)):
        value = getattr(model, name)
        if value is not None and not (is_rare and isinstance(value, (float, bool)) and not value):
            table[name] = value
    if isinstance(model, Ground):
        table["layers"] = [{"top": top, **describe(soil)} for top, soil in model.layers]
    table.update(model._record())
    return table
