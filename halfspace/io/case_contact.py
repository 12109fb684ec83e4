"""The contact that a case asks for: its [[footings]], or its indenter."""

from typing import Any, NamedTuple

import xarray as xr

from halfspace.errors import InputError
from halfspace.io.case_loads import SCHEDULE_KEYS, loads_of, one_load, scheduled
from halfspace.io.context import FILE_KEYS, Context
from halfspace.model.footing import Footing
from halfspace.model.plain import Entries, call, check_keys, located, parameters
from halfspace.model.values import POSITION, checked

_PLATE = ("thickness", "young", "poisson")
_FOOTING_OPTIONS = ("lift_off", "most_pressure", "tolerance")  # poisson is the whole case's
_INDENT_OPTIONS = ("force", "hardness", "tolerance")


class Foundation(NamedTuple):
    """The arguments of ``contact.footings``, and the ``plan`` of its maps, which may be empty."""

    footings: list[Footing]
    options: Entries
    plan: Entries


class Indenter(NamedTuple):
    """The arguments of ``contact.indent``."""

    height: xr.DataArray
    options: Entries


def contact_of(document: Entries, context: Context) -> Foundation | Indenter | None:
    """A case has at most one, as neither solver would feel the other's pressure."""
    with located("contact"):
        tables = check_keys(document.get("contact", {}), ("footings", "indent"))
    has_footings = "footings" in document or "footings" in tables
    if not (has_footings or tables):
        return None
    if has_footings and "indent" in tables:
        raise InputError("give [[footings]] or [contact.indent], not both: they would not act on each other")
    if "ground" not in document:
        raise InputError("a contact needs a ground: add [[ground.layers]], each with its young")
    for name, table in tables.items():
        if isinstance(table, list):
            raise InputError(f"a case has one contact: write [contact.{name}] once, in single brackets")
    if has_footings:
        return _foundation(document.get("footings", []), tables.get("footings", {}), context)
    from halfspace.io.heights import height_of

    with located("contact.indent"):
        table = check_keys(tables["indent"], ("height", *_INDENT_OPTIONS), ("height", "force"))
        with located("height"):
            return Indenter(height_of(table["height"], context), _chosen(table, _INDENT_OPTIONS, context))


def _chosen(table: Entries, keys: tuple[str, ...], context: Context) -> dict[str, Any]:
    return {key: context.units.marked(table[key]) for key in keys if key in table}


def _foundation(entries: Any, table: Any, context: Context) -> Foundation:
    footings = []
    for k, entry in enumerate(entries if isinstance(entries, list) else [entries], start=1):
        with located(f"footing {k}"):
            footings += _footings({"file": entry} if isinstance(entry, str) else entry, context)
    with located("contact.footings"):
        check_keys(table, (*_FOOTING_OPTIONS, "x", "y"), ["x"] if isinstance(table, dict) and "y" in table else [])
        if not footings:
            raise InputError("there is no footing: add [[footings]], each with its base")
        plan = {axis: checked(value, axis, POSITION) for axis, value in _chosen(table, ("x", "y"), context).items()}
    return Foundation(footings, _chosen(table, _FOOTING_OPTIONS, context), plan)


def _footings(entry: Any, context: Context) -> list[Footing]:
    """One that is written out, or one for each row of a schedule."""
    if isinstance(entry, dict) and "file" in entry:
        check_keys(entry, (*FILE_KEYS, *SCHEDULE_KEYS, *_PLATE))
        bases = scheduled({key: value for key, value in entry.items() if key not in _PLATE}, context)
        return [_of_row(base.name or str(k), base, _chosen(entry, _PLATE, context)) for k, base in enumerate(bases, 1)]
    if isinstance(entry, dict) and "type" in entry:
        raise InputError('the shape and its load belong in base, as base = { type = "rectangle", width = 2, ... }')
    table = check_keys(entry, [*parameters(Footing), "file"], ["base"])
    with located("base"):
        base = one_load(table["base"], context)
    loads = loads_of(table.get("loads", []), context)
    return [call(Footing, _chosen(table, (*_PLATE, "name"), context), base=base, loads=loads)]


def _of_row(label: str, base: object, plate: Entries) -> Footing:
    with located(f"entry {label} of its table"):
        return call(Footing, plate, base=base)
