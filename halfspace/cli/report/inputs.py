"""The inputs of a case as they were understood, in the units that are shown."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr

from halfspace.cli.analyses import requests_of
from halfspace.cli.report.methods import title_of
from halfspace.doubts import without_doubts
from halfspace.io.case import Case
from halfspace.io.case_contact import Foundation, Indenter
from halfspace.io.report import Part, Picture, Table
from halfspace.model import plain
from halfspace.model.any_load import Load
from halfspace.model.base import Model, rules
from halfspace.model.display import Display, readable_time_unit
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.plain import Entries
from halfspace.model.values import Rule, Unstated, convert
from halfspace.model.wording import as_given, capitalised, rounded, typeset

_MOST_ROWS, _MOST_VALUES, _MOST_PAIRS = 2000, 8, 24
_MODULI = ("young", "modulus", "unloading_modulus")
_UNITS = {
    "m": "x y z depth top reference head embedment thickness height drainage_path radius drain_radius spacing diameter",
    "kPa": "young surcharge yield_stress pressure internal_pressure most_pressure hardness",
    "kN": "force",
    "kN/m^3": "unit_weight water_unit_weight",
    "degree": "friction_angle wall_friction batter slope drained_angle quick_angle",
    "s": "time",
}
UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names.split()}
"""Of the arguments of the analyses. All others are pure numbers or words."""

_Entry = tuple[str, str]  # a text and its unit


def _numbers(values: object, base: str, display: Display, name: str = "") -> _Entry:
    """One value, a few, or the range of many."""
    flat = np.ravel(np.asarray(values, float))
    if base == "s":
        display = display.with_time_in(readable_time_unit(flat))
    scale, unit = display.shown(base)
    if name in _MODULI and unit == "kPa":
        scale, unit = 1e-3, "MPa"
    if base == "m^2/s":
        scale, unit = 365.25 * 86_400 * display.length**2, f"{display.shown('m^2')[1]}/year"
    if len(flat) > _MOST_VALUES:
        return f"{as_given(scale * flat.min())} to {as_given(scale * flat.max())} ({len(flat):,} values)", typeset(unit)
    return ", ".join(as_given(scale * value) for value in flat), typeset(unit)


def _with_unit(entry: _Entry) -> str:
    text, unit = entry
    head, bracket, tail = text.partition(" (")
    return typeset(f"{head} {unit.replace('°', 'degree')}".strip()) + bracket + tail


def _pairs(pairs: Sequence[Sequence[object]], pair_rules: Sequence[Rule], display: Display) -> _Entry:
    texts = [
        "; ".join(_with_unit(_numbers(value, rule.unit, display)) for value, rule in zip(pair, pair_rules, strict=True))
        for pair in pairs[:_MOST_PAIRS]
    ]
    more = f" and {len(pairs) - _MOST_PAIRS:,} more" * (len(pairs) > _MOST_PAIRS)
    return " ".join(f"({text})".replace(" ", "\xa0") for text in texts) + more, ""


def _entries(model: Model, display: Display) -> dict[str, _Entry]:
    """The arguments of a load, a soil or the like, but for its name and the models in it."""
    entries, own_rules = {}, rules(type(model))
    for name, value in plain.describe(model).items():
        if name in own_rules:
            entries[name] = _numbers(value, own_rules[name].unit, display, name)
        elif isinstance(model, Load) and name in model._pairs:
            entries[name] = _pairs(getattr(model, name), model._pairs[name], display)
        elif isinstance(value, (str, bool)) and not isinstance(value, Unstated) and name not in ("type", "name"):
            entries[name] = (str(value).lower(), "")
    return entries


def _columns(caption: str, key: str, rows: Sequence[tuple[str, dict[str, _Entry]]], count: int) -> Table:
    """A column for each argument that is other than 0 in any row."""
    units = {name: unit for _, entries in rows for name, (text, unit) in entries.items() if text != "0"}
    order = [name for name in dict.fromkeys(name for _, entries in rows for name in entries) if name in units]
    order.sort(key=lambda name: name == "history")
    cells = [[label, *(entries.get(name, ("", ""))[0] for name in order)] for label, entries in rows]
    remarks = [f"These are the first {len(rows):,} of {count:,}."] * (count > len(rows))
    return Table(
        caption,
        cells,
        [key, *(name.replace("_", " ") for name in order)],
        ["", *(units[name] for name in order)],
        remarks,
    )


def _load_entries(load: Load, display: Display) -> dict[str, _Entry]:
    entries = _entries(load, display)
    if isinstance(load, Mosaic):
        entries["cells"] = (f"{load._count():,}", "")
    if "force" not in entries and not list(load.arguments()) and load._area():
        scale, unit = display.shown("kN/m" if load.plane else "kN")
        entries["resultant"] = (rounded(scale * float(load._force())), unit)
    return entries


def _load_tables(loads: Sequence[Load], display: Display, whose: str = "") -> list[Table]:
    """One for each type."""
    kinds: dict[str, list[tuple[int, Load]]] = {}
    for number, load in enumerate(loads, start=1):
        kinds.setdefault(load._type, []).append((number, load))
    return [
        _columns(
            capitalised(f"{kind.replace('_', ' ')}{whose}"),
            "load",
            [(load.name or str(number), _load_entries(load, display)) for number, load in own[:_MOST_ROWS]],
            len(own),
        )
        for kind, own in kinds.items()
    ]


def _listed(caption: str, entries: Iterable[tuple[str, _Entry]]) -> Table:
    return Table(caption, [(name.replace("_", " "), _with_unit(entry)) for name, entry in entries])


def _ground_tables(ground: Ground, drains: Drains | None, display: Display) -> Iterator[Table]:
    rows = [
        (soil.name or str(number), {"top": _numbers(top, "m", display), **_entries(soil, display)})
        for number, (top, soil) in enumerate(ground.layers[:_MOST_ROWS], start=1)
    ]
    yield _columns("", "layer", rows, len(ground.layers))
    entries = {"water_table": ("none", ""), "bedrock": ("none", "")} | _entries(ground, display)
    yield _listed("", entries.items())
    if drains:
        yield _listed("Vertical drains", _entries(drains, display).items())


def _argument(name: str, value: Any, display: Display) -> _Entry:
    """Of an analysis, which has checked it."""
    if isinstance(value, dict):
        parts = (f"{key} {_with_unit(_argument(key, own, display))}" for key, own in value.items())
        return ", ".join(parts), ""
    is_word = isinstance(value, str) and name not in UNIT_OF
    if is_word or isinstance(value, bool) or name == "fields":
        return (", ".join(value) if isinstance(value, list) else str(value).lower()), ""
    unit = UNIT_OF.get(name, "1")
    with without_doubts():
        return _numbers(convert(value, name, Rule(unit)), unit, display, name)


def _arguments(caption: str, table: Entries, display: Display) -> list[Table]:
    return [_listed(caption, ((name, _argument(name, own, display)) for name, own in table.items()))] * bool(table)


def _foundation_tables(asked: Foundation, display: Display) -> Iterator[Table]:
    names = [own.name or str(number) for number, own in enumerate(asked.footings, start=1)]
    bases = [own.base._with(name=name) for name, own in zip(names, asked.footings, strict=True)]
    yield from _load_tables(bases, display, " as a base")
    plates = [(name, _entries(own, display)) for name, own in zip(names, asked.footings, strict=True) if own.thickness]
    if plates:
        yield _columns("Plates; other footings are rigid", "footing", plates[:_MOST_ROWS], len(plates))
    for name, own in zip(names, asked.footings, strict=True):
        yield from _load_tables(own.loads, display, f" on {name}")
    yield from _arguments("Contact", {**asked.options, **asked.plan}, display)


def _indenter_tables(asked: Indenter, display: Display) -> Iterator[Table]:
    yield from _arguments("", asked.options, display)
    heights = asked.height.values[np.isfinite(asked.height.values)]
    relief = display.text(xr.DataArray(np.ptp(heights), name="gap", attrs={"units": "m"}))
    axes = [(axis, _numbers(asked.height[axis], "m", display)) for axis in "xy"]
    yield _listed("Map of heights", [*axes, ("highest less lowest", (relief, ""))])


def _asked_tables(case: Case, display: Display) -> Iterator[Table]:
    yield from _arguments("Settings", case.settings, display)
    if "distance" in getattr(case.grid.get("x"), "dims", ()):
        ends = [[_with_unit(_numbers(case.grid[axis][k], "m", display)) for axis in "xy"] for k in (0, -1)]
        line = " to ".join(f"({x}, {y})" for x, y in ends) + f" ({case.grid['x'].size:,} points)"
        yield Table("Grid", [("section", line), ("z", _with_unit(_numbers(case.grid["z"], "m", display)))])
    elif case.grid:
        yield _listed("Grid", ((axis, _numbers(own, "m", display)) for axis, own in case.grid.items()))
    for request in requests_of(case):
        yield from _arguments(title_of(request.name), request.table, display)


def input_parts(case: Case, sketches: Sequence[Picture], display: Display) -> list[Part]:
    """The sketches, and a part for each thing that the case has."""
    zeros = ["Arguments that are not listed are 0, or have their defaults."]
    parts = [Part("", pictures=sketches)]
    if case.loads:
        parts.append(Part("Loads", zeros, _load_tables(case.loads, display)))
    if isinstance(case.contact, Foundation):
        parts.append(Part("Footings", tables=list(_foundation_tables(case.contact, display))))
    if isinstance(case.contact, Indenter):
        parts.append(Part("Indenter", tables=list(_indenter_tables(case.contact, display))))
    if case.ground:
        parts.append(Part("Ground", tables=list(_ground_tables(case.ground, case.drains, display))))
    if asked := list(_asked_tables(case, display)):
        parts.append(Part("Calculations", tables=asked))
    return parts
