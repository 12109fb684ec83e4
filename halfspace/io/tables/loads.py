"""A schedule of footings and other loads, one a row."""

import re
from typing import Any, NamedTuple

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.sheets import Cell, as_text
from halfspace.io.tables import actions, groups
from halfspace.io.tables.actions import Axes, stated, with_actions
from halfspace.io.tables.load_words import load_schema, row_types
from halfspace.io.tables.options import Options
from halfspace.io.tables.placing import Entry, doubt_places, doubt_sizes
from halfspace.io.tables.reactions import Reactions, Source, shared_out
from halfspace.io.tables.schema import MAPPED, PROPER
from halfspace.io.tables.table import FilePath, Table
from halfspace.io.tables.totals import Record
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.model import units
from halfspace.model.any_load import LOAD_TYPES, SHEARS, Load
from halfspace.model.loads import Profile
from halfspace.model.loads.traits import Spread
from halfspace.model.plain import Entries, load_rules, load_type, located, make_load, makers, parameters
from halfspace.model.values import DEPTH, PRESSURE, SIZE, Rule, Value

_YES, _NO = ("true", "yes", "y", "1", "x", "wahr", "ja"), ("false", "no", "n", "0", "falsch", "nein")


class _Kind(NamedTuple):
    """A type of load, with what the table's defaults give it."""

    name: str
    rules: dict[str, Rule]
    required: dict[str, bool]  # of each argument
    defaults: dict[str, Any]

    @property
    def is_spread(self) -> bool:
        """Whether it takes a pressure or a force, and so a traction or a horizontal force."""
        return issubclass(LOAD_TYPES.get(self.name, Load), Spread)


def _row_type(word: str) -> str:
    name = load_type(word, row_types())
    if name not in row_types():
        raise InputError(
            f"a {name} has many cells, and cannot be a row of a table: give a map a [[loads]] entry of its own, with "
            'type = "pressure_map" and its file, or make it with hs.PressureMap'
        )
    return name


def _kind(table: Table, name: str) -> _Kind:
    rules, required = load_rules(name), parameters(makers()[name])
    defaults: dict[str, Any] = {}
    kind = _Kind(name, rules, required, defaults)
    for key, value in table.defaults.items():
        if key in SHEARS and kind.is_spread:
            continue  # its meaning depends on the row
        if key in rules:
            defaults[key] = table.default(key, rules[key])
        elif key == "diameter" and "radius" in rules:
            defaults["radius"] = table.default(key, SIZE) / 2
        elif key == "history" and isinstance(value, str):
            with located("defaults"):
                defaults[key] = table.units.marked([tuple(map(_plain_or_text, pair)) for pair in _split(value, key)])
        elif key == "lift_off" and key in required:
            defaults[key] = value
        elif key in required:
            defaults[key] = table.units.marked(value)
        elif key == "depth" and np.any(table.default(key, DEPTH)):
            warn(f"{table.where}: a {name} has no depth, so it stays on the surface in spite of defaults=")
    return kind


def _plain_or_text(entry: str) -> float | str:
    try:
        return float(entry)
    except ValueError:
        return entry


def _split(text: str, name: str) -> list[list[str]]:
    """From "0 0; 4 0; 4 3" or "(0, 0), (4, 0), (4, 3)". A unit stays with its number, as in "0 0; 30 day 1"."""
    bracketed = r"[\[(]([^\[\]()]*)[\])]"
    parts = re.findall(bracketed, text) or [part for part in re.split(r"[;|\n]", text) if part.strip()]
    pairs = [re.split(r"\s*[;:]\s*|\s*,\s+|\s+,\s*|\s+(?![^\W\d]|[%\s])", part.strip()) for part in parts]
    pairs = [pair[0].split(",") if len(pair) == 1 else pair for pair in pairs]
    stray = re.search(bracketed, text) and re.sub(bracketed, "", text).strip("[](),; \n")
    if stray or any(len(pair) != 2 for pair in pairs):
        example = "0 0; 30 day 0.6; 1 year 1" if name == "history" else "0 0; 4 0; 4 3"
        raise InputError(f"{name} must be pairs of numbers, such as {example!r}, not {text[:60]!r}")
    return pairs


def _pairs(table: Table, name: str, cell: Cell, kind: str) -> list[tuple[float, float]]:
    """The pairs in a cell, in our units."""
    pairs, unit = _split(str(cell), name), table.columns[name].unit
    given = [part.strip() for part in re.split("[,;]", unit)] if unit else [None]
    given += [None] * (name == "history" and len(given) == 1)  # a lone unit is that of the time
    x, y = LOAD_TYPES.get(kind, Load)._pairs[name]
    return [(table.convert(a, name, x, given[0]), table.convert(b, name, y, given[-1])) for a, b in pairs]


def _lift_off(table: Table, record: Record, kind: _Kind) -> dict[str, bool]:
    """Beside other types, the column is a designer's remark: an eccentric pressure never pulls."""
    if "lift_off" not in kind.required:
        return {}
    word = (table.text(record, "lift_off") or "").lower()
    if word not in (*_YES, *_NO):
        raise table.error(record.number, "lift_off", f"lift_off must be yes or no, not {word!r}")
    return {"lift_off": word in _YES}


def _shear(table: Table, record: Record, name: str, total: Rule, is_total: bool) -> Value:
    """A force beside a force and a traction beside a pressure, unless its unit says otherwise."""
    usual, other = (total, PRESSURE) if is_total else (PRESSURE, total)
    if name in record.cells:
        unit = table.unit_of(record, name)
        rule = other if unit and units.fits(units.weight_of(unit), other.unit) else usual
        return stated(table.number(record, name, rule), rule.unit)
    try:
        return stated(table.default(name, usual), usual.unit)
    except InputError:
        return stated(table.default(name, other), other.unit)


def _own_arguments(table: Table, record: Record, kind: _Kind) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for name, cell in record.cells.items():
        if name in actions.UNITS or (name in SHEARS and name in kind.rules and kind.is_spread):
            continue
        if name in kind.rules:
            arguments[name] = table.number(record, name, kind.rules[name])
        elif name == "name":
            arguments[name] = as_text(cell)
        elif name == "lift_off":
            arguments |= _lift_off(table, record, kind)
        elif name == "diameter" and "radius" in kind.rules:
            arguments["radius"] = table.number(record, name, SIZE) / 2
        elif name == "history" and str(cell)[:1].isalpha() and table.columns[name].rank != MAPPED:
            warn(
                f"{table.place(record.number, name)}: {cell!r} is taken for a remark, so the load acts from time 0. "
                f"Write (time, share) pairs, or ignore the column with columns={{{table.columns[name].title!r}: None}}",
                kind=f"{table.where} history",
            )
        elif name in kind.required:
            with table.at(record.number, name):
                arguments[name] = _pairs(table, name, cell, kind.name)
        elif name not in ("type", "case") and not re.fullmatch(r"0+([.,]0*)?", str(cell)):
            _pass_over(table, record, name, kind.name)
    return arguments


def _pass_over(table: Table, record: Record, name: str, kind: str) -> None:
    """A value that the type cannot use. Under a header of another spelling, it may have another meaning."""
    column = table.columns[name]
    if column.rank <= PROPER:
        cell = record.cells[name]
        raise table.error(record.number, name, f"a {kind} has no {name}, so the cell must be empty, not {cell!r}")
    warn(
        f"{table.where}, row {record.number}, column {column.title!r}: a {kind} has no {name}, so the value is not "
        f"used. Empty the cell, or ignore the column with columns={{{column.title!r}: None}}",
        kind=f"{table.where} {kind} {name}",
    )


def _arguments(table: Table, record: Record, kind: _Kind, joined: Entries) -> Entries:
    own = {**_own_arguments(table, record, kind), **joined}
    is_loaded = "pressure" in own or "force" in own
    arguments = {k: v for k, v in kind.defaults.items() if not (is_loaded and k in ("pressure", "force"))} | own
    for name, required in kind.required.items():
        is_load = name == "pressure"
        if (
            (required or (is_load and kind.is_spread))
            and name not in arguments
            and not (is_load and "force" in arguments)
        ):
            wanted = "force" if is_load and name not in table.lost else name
            remedy = "" if name in table.columns or wanted in table.columns else table.remedy(wanted)
            message = f"a {kind.name} needs its {name}{' or total force' * is_load}. {remedy}"
            raise table.error(record.number, name, message.rstrip(". "))
    for name in SHEARS if kind.is_spread else ():
        if name in kind.rules and (name in record.cells or name in table.defaults):
            arguments[name] = _shear(table, record, name, kind.rules["force"], "force" in arguments)
    return arguments


def _doubt_signs(table: Table) -> None:
    """Structural programs count upwards, or tension, as positive."""
    column = table.columns.get("force")
    if column and column.rank != PROPER:
        forces = [table.as_written(record.cells["force"]) for record in table.records if "force" in record.cells]
        if forces and max(forces) < 0:
            warn(
                f"{table.where}, column {column.title!r}: all forces are negative, and so pull upwards. "
                "Change their sign if they press on the ground"
            )


def _load(table: Table, record: Record, kind: _Kind, axes: Axes, reactions: Reactions | None) -> Load:
    plane = LOAD_TYPES.get(kind.name, Profile).plane
    reaction, acting = reactions.on(record, plane=plane) if reactions else None, axes.actions(record, plane=plane)
    if reaction and (acting or "force" not in kind.rules):
        cause = "has forces or moments of its own" if acting else f"is a {kind.name}, which takes no force"
        raise table.error(record.number, None, f"the row has a reaction, but {cause}")
    arguments = _arguments(table, record, kind, {"force": reaction[0]} if reaction else {})
    with table.at(record.number):
        if acting := reaction[1] if reaction else acting:
            arguments = with_actions(kind.name, arguments, acting, is_offset=bool(reaction))
        return make_load({"type": kind.name, **arguments})


def _choose_case(table: Table, case: str | float | None) -> None:
    chosen = groups.one_case(table, case)
    if case is not None:
        groups.doubt_absent(table, chosen, case)
    table.records = chosen
    groups.doubt_other_columns(table, "case")


def loads_in(path: FilePath, options: Options, case: str | float | None, source: Source | None = None) -> list[Load]:
    """The loads of one case, in the order of the rows. Their forces may come from a ``source`` of reactions."""
    if source:
        options, own = shared_out(options, source.options)
        source = source._replace(options=own)
    table = Table(path, load_schema(), options)
    table.require("type")
    if given := [name for name in table.defaults if name in actions.UNITS]:
        raise InputError(f"defaults: {given[0]} must be a column; a default may give the shear or the eccentricity")
    axes = Axes(table, "force", are_reactions=False)
    _choose_case(table, case if not source or "case" in table.filled else None)
    doubt_unseen(table)
    _doubt_signs(table)
    reactions = Reactions(source, case, table) if source else None

    entries, kinds = [], dict[str, _Kind]()
    for record in table.records:
        word = table.text(record, "type") or ""
        if word not in kinds:
            with table.at(record.number, "type"):
                name = _row_type(word)
            kinds[word] = _kind(table, name)
        entries.append(Entry(record, _load(table, record, kinds[word], axes, reactions), kinds[word].rules))
    if not table.plain.doubt():
        doubt_sizes(table, entries)
    doubt_places(table, entries)
    axes.say_rule()
    if reactions:
        reactions.conclude()
    return [entry.load for entry in entries]
