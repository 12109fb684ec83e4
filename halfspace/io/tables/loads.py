"""A schedule of footings and other loads, one a row."""

import re
from typing import Any, NamedTuple

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.sheets import Cell, as_text
from halfspace.io.tables import groups
from halfspace.io.tables.placing import Entry, doubt_places, doubt_sizes
from halfspace.io.tables.points import LOST_PLAN, PLAN
from halfspace.io.tables.schema import MAPPED, PROPER, Lost, Schema
from halfspace.io.tables.table import FilePath, Options, Table
from halfspace.io.tables.totals import Record
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.model.any_load import LOAD_TYPES, MOST_LOADS, Load
from halfspace.model.plain import load_rules, load_type, located, make_load, makers, parameters
from halfspace.model.values import DEPTH, SIZE, Rule

_SPELLINGS = {
    **PLAN,
    "name": "footing_name footing_id footing_mark footing foundation pad mark label id",
    "case": "output_case load_case/combo load_case/combination case/combo load_case load_case_name load_case_no "
    "load_case_id case_name case_no case_id load_cases load_combination load_combo load_comb combination_name "
    "combination combo comb lc l/c lcomb limit_state design_situation load_pattern lastfall lastkombination "
    "kombination lf lk cas_de_charge combinaison",
    "force": "vertical_force vertical_load axial_force axial_load column_load total_load load! p! n! q!",
    "pressure": "applied_pressure contact_pressure net_pressure bearing_pressure load! q! p!",
    "width": "footing_width breadth b",
    "length": "footing_length l",
    "diameter": "dia diam",
    "depth": "embedment depth_bgl df",
    "history": "load_history loading_history time_history",
}
_WHOLE = "If it is the whole downward load, map it with {mapping}; parts must be added up in one column"
_LOST = (
    Lost(
        "a horizontal load or a moment",
        r"^([fhvqr]_?[xy]|m_?([xyz]{1,2}|[123])|f[12]|[hm](_?(ed|k|d))?$)($|[_/,])|shear|horizontal|lateral|torsion|"
        r"torque|moment|(force|load|reaction)_[xy]($|_)",
        unit=("kN m",),
    ),
    Lost("an eccentricity", r"^e_?[xybl]$|eccentric|^ecc($|_)"),
    Lost(
        "a load",
        r"gross_(\w+_)?(pressure|stress)|(pressure|^q)_?gross",
        "pressure",
        remedy="The pressure here is net of the overburden at the base: take that off, or if there is none, map it "
        "with {mapping}",
    ),
    Lost("a load", r"pressure|surcharge", "pressure", remedy=_WHOLE),
    Lost(
        "a load",
        r"^([fr]_?[z3]|[npvq](_?(ed|k|d|z))?|[gq]_?k|dl|ll|sls|uls)($|[_/,])|"
        r"load(?!_?(case|comb|type|id|no|name))|force|reaction|axial|dead|live|imposed|weight|uplift",
        "force",
        unit=("kN", "kN/m"),
        remedy=_WHOLE,
    ),
    Lost(
        "the number of footings",
        r"^(qty|quantity|count|nos|no\.?_off|anzahl|st(ü|ue)ck(zahl)?)\.?$|^(number|no\.?)_of_(footing|pad|found|col)",
        remedy="A row is one load: give each footing its own row and position",
        neutral=1,
    ),
    *LOST_PLAN,
    Lost(
        "a depth",
        r"(^|_)(level|elevation|elev|rl)($|_)",
        "depth",
        ("depth",),
        remedy="A level is no depth: take it from the level of the ground, and give the difference in a column depth",
    ),
    Lost(
        "a depth",
        r"^(founding|formation|underside)(?!.*depth)|^z$",
        "depth",
        ("depth",),
        remedy="If it is a depth below the surface, map it with {mapping}; a level must be taken from the ground's",
    ),
    Lost("a depth", r"^(founding|formation|underside)", "depth", ("depth",)),
    Lost(
        "a direction",
        r"azimuth",
        "angle",
        ("angle",),
        remedy="An azimuth turns from north to east, but our angle from x to y: convert it, and give a column angle",
    ),
    Lost("a direction", r"orientation|^theta$|^rot$|skew", "angle", ("angle",)),
)


def _schema() -> Schema:
    """Made for each table, as it covers every kind of load that is defined by then."""
    numbers: dict[str, tuple[str, ...]] = {"pressure": (), "width": (), "x": ()}
    for kind in makers():
        for name, rule in load_rules(kind).items():
            numbers[name] = tuple(dict.fromkeys((*numbers.get(name, ()), rule.unit)))
    others = dict.fromkeys(name for maker in makers().values() for name in parameters(maker) if name not in numbers)
    return Schema(
        what="load table",
        numbers={**numbers, "diameter": numbers.get("diameter", ("m",))},
        derived=() if "diameter" in numbers else ("diameter",),
        texts=("type", *others),
        groups=("case",),
        most_rows=MOST_LOADS,
        essential=("type", "x", "y", "width", "length", "radius", "diameter"),
        aliases={"load_type": "type", "total_force": "force"},
        spellings=_SPELLINGS,
        rivals={"force": "pressure", "pressure": "force", "diameter": "radius"},
        # These default to 0, so "Founding depth" must not pass as a remark.
        traps={name: name for name in ("x", "y", "depth", "angle", "moment")} | {"z": "depth", "rotation": "angle"},
        lost=_LOST,
    )


class _Kind(NamedTuple):
    """A type of load, with what the table's defaults give it."""

    name: str
    rules: dict[str, Rule]
    required: dict[str, bool]  # of each argument
    defaults: dict[str, Any]


def _kind(table: Table, name: str) -> _Kind:
    rules, required = load_rules(name), parameters(makers()[name])
    defaults: dict[str, Any] = {}
    for key, value in table.defaults.items():
        if key in rules:
            defaults[key] = table.default(key, rules[key])
        elif key == "diameter" and "radius" in rules:
            defaults["radius"] = table.default(key, SIZE) / 2
        elif key == "history" and isinstance(value, str):
            with located("defaults"):
                defaults[key] = table.units.marked([tuple(map(_plain_or_text, pair)) for pair in _split(value, key)])
        elif key in required:
            defaults[key] = table.units.marked(value)
        elif key == "depth" and np.any(table.default(key, DEPTH)):
            warn(f"{table.where}: a {name} has no depth, so it stays on the surface in spite of defaults=")
    return _Kind(name, rules, required, defaults)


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


def _own_arguments(table: Table, record: Record, kind: _Kind) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for name, cell in record.cells.items():
        if name in kind.rules:
            arguments[name] = table.number(record, name, kind.rules[name])
        elif name == "name":
            arguments[name] = as_text(cell)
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


def _arguments(table: Table, record: Record, kind: _Kind) -> dict[str, Any]:
    own = _own_arguments(table, record, kind)
    is_loaded = "pressure" in own or "force" in own
    arguments = {k: v for k, v in kind.defaults.items() if not (is_loaded and k in ("pressure", "force"))} | own
    for name, required in kind.required.items():
        if required and name not in arguments and not (name == "pressure" and "force" in arguments):
            is_load = name == "pressure"
            wanted = "force" if is_load and name not in table.lost else name
            remedy = "" if name in table.columns or wanted in table.columns else table.remedy(wanted)
            message = f"a {kind.name} needs its {name}{' or total force' * is_load}. {remedy}"
            raise table.error(record.number, name, message.rstrip(". "))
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


def loads_in(path: FilePath, options: Options, case: str | float | None) -> list[Load]:
    """The loads of one case, in the order of the rows."""
    table = Table(path, _schema(), options)
    table.require("type")
    if case is not None:
        chosen = groups.select(table, "case", case)
        groups.doubt_absent(table, chosen, case)
        table.records = chosen
    elif len(groups.labels_in(table, "case")) > 1:
        raise groups.several(table, "case", "load cases")
    groups.doubt_other_columns(table, "case")
    doubt_unseen(table)
    _doubt_signs(table)

    entries, kinds = [], dict[str, _Kind]()
    for record in table.records:
        word = table.text(record, "type") or ""
        if word not in kinds:
            with table.at(record.number, "type"):
                name = load_type(word)
            kinds[word] = _kind(table, name)
        arguments = _arguments(table, record, kinds[word])
        with table.at(record.number):
            load = make_load({"type": kinds[word].name, **arguments})
        entries.append(Entry(record, load, kinds[word].rules))
    if not table.plain.doubt():
        doubt_sizes(table, entries)
    doubt_places(table, entries)
    return [entry.load for entry in entries]
