"""Case files: TOML with the names of the Python interface.

Here and in the parts of a case, the readers of tables and maps are imported only if it points to one.
"""

import math
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from halfspace.doubts import once_each
from halfspace.errors import InputError
from halfspace.field import memory
from halfspace.field.section import section
from halfspace.hints import Array
from halfspace.io.case_contact import Foundation, Indenter, contact_of
from halfspace.io.case_figures import FigureChoices, figures_of
from halfspace.io.case_loads import loads_of
from halfspace.io.context import FILE_KEYS, Context
from halfspace.io.tables.options import Options
from halfspace.io.text import decode, plain_word, read_bytes
from halfspace.model import units
from halfspace.model.any_load import Load
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground
from halfspace.model.input_units import InputUnits, PlainArray, Units, UnstatedUnits, chosen_units
from halfspace.model.plain import Entries, call, check_keys, located, make_layers
from halfspace.model.values import POSITION, Value, convert

ANALYSES = (
    "displacement",
    "settlement",
    "footing_settlement",
    "pore_pressure",
    "limit_pressure",
    "bearing",
    "consolidation",
    "seepage",
    "earth_pressure",
    "clay",
)
_SETTINGS = ("poisson", "fields", "criterion", "dtype", "tolerance", "layered")
_WORDS = {"fields", "criterion", "dtype", "method", "geometry", "side", "drainage", "shape"}
_WORDS |= {"buried", "cutoff_at", "pattern", "wall"}
_BESIDE_LAYERS = ("water_table", "surcharge", "water_unit_weight", "bedrock")


@dataclass(frozen=True)
class Case:
    """What a case file asks for. ``settings`` and ``grid`` are keywords of ``stress``.

    The plain numbers in ``analyses`` carry the case's input units, which apply when a function checks them.
    """

    loads: list[Load]
    ground: Ground | None
    grid: Entries
    settings: Entries
    points: dict[str, xr.DataArray] | None
    units: Units
    analyses: Entries
    drains: Drains | None = None  # for the analyses that name none of their own
    contact: Foundation | Indenter | None = None  # its pressure is not yet among the loads
    figures: FigureChoices = field(default_factory=FigureChoices)
    title: str = ""
    source: str = ""  # the text of the file
    input_units: Units = field(default_factory=dict)  # which have been applied already


def _with_unit(value: Any, name: str) -> tuple[float, str | None]:
    number, unit = units.split(value, name) if isinstance(value, str) else (value, None)
    if isinstance(number, bool) or not isinstance(number, (int, float)) or not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number, unit


def _spread(table: Entries) -> tuple[Array, str | None]:
    """The values of a range, and their unit."""
    check_keys(table, ("start", "stop", "num", "log", "dim"), ("start", "stop", "num"))
    num, log = table["num"], table.get("log", False)
    if isinstance(num, bool) or not isinstance(num, (int, float)) or not 1 <= num <= memory.MOST_POINTS or num % 1:
        raise InputError(f"num must be a whole number from 1 to {memory.MOST_POINTS:.0e}, not {num!r}")
    memory.check_fits(24 * int(num), f"an axis of {int(num):,} values", "ask for fewer")
    (start, first), (stop, unit) = (_with_unit(table[key], key) for key in ("start", "stop"))
    if (first is None) != (unit is None) and (start if first is None else stop) != 0:
        raise InputError("give both start and stop a unit, or neither")
    if first and unit:
        start = units.rescale(start, units.factor(first, unit, "start"))
    if not isinstance(log, bool) or (log and min(start, stop) <= 0):
        raise InputError("log must be true or false, and true needs a positive start and stop")
    return (np.geomspace if log else np.linspace)(start, stop, int(num)), unit or first


def _sweep(table: Entries) -> Value | PlainArray:
    """``{start, stop, num}`` or ``{values}`` as an array, or with ``dim`` as a DataArray."""
    if "values" in table:
        listed = check_keys(table, ("values", "dim"))["values"]
        if not isinstance(listed, list) or not listed:
            raise InputError(f"values must be a list of numbers, not {listed!r}")
        pairs = [_with_unit(value, "values") for value in listed]
        unit = pairs[0][1]
        if len({own is None for _, own in pairs}) > 1:
            raise InputError("give all values a unit, or none")
        values = np.array(
            [units.rescale(v, units.factor(own, unit, "values")) if own and unit else v for v, own in pairs]
        )
    else:
        values, unit = _spread(table)
    if "dim" not in table:
        return values if unit is None else PlainArray(values, unit)
    if not isinstance(table["dim"], str) or not re.fullmatch(r"[A-Za-z]\w{0,63}", table["dim"].strip()):
        raise InputError(f"dim must be a word of letters, digits and underscores, not {table['dim']!r}")
    return xr.DataArray(values, dims=table["dim"].strip(), attrs={"units": unit} if unit else {})


def _tidy(value: Any, key: str = "") -> Any:
    """Keys and fixed words in lower case, and ranges as arrays."""
    if key == "columns":  # these are the user's headers
        return value
    if isinstance(value, list):
        return [_tidy(entry, key) for entry in value]
    if isinstance(value, str):
        return plain_word(value) if key in _WORDS else value.strip()
    if not isinstance(value, dict):
        return value
    table = {}
    for written, entry in value.items():
        name = plain_word(written)
        if name in table:
            raise InputError(f"the key {name!r} is given twice")
        with located(name):
            table[name] = _tidy(entry, name)
    is_sweep = key not in ("", "section", "grid") and {"start", "stop", "num", "values"} & set(table)
    return _sweep(table) if is_sweep else table


def _ground(entry: Any, context: Context) -> Ground:
    table = {"file": entry} if isinstance(entry, str) else entry
    source = dict(check_keys(table, ("layers", *_BESIDE_LAYERS, *FILE_KEYS, "borehole")))
    rest = {key: source.pop(key) for key in _BESIDE_LAYERS if key in source}
    if isinstance(source.get("layers"), str) and "file" not in source:
        source["file"] = source.pop("layers")
    if list(source) == ["layers"]:
        return Ground(make_layers(context.units.marked(source["layers"])), **context.units.marked(rest))
    if not source or "layers" in source:
        raise InputError('give either [[ground.layers]] or a table, as file = "soil.csv"')
    from halfspace.io.tables.soils import ground_in

    return ground_in(*context.table(source, "borehole"), source.get("borehole"), rest)


def _grid(table: Any) -> Entries:
    """The coordinates in metres."""
    given = check_keys(table, ("x", "y", "z", "section"), ["z"])
    grid = {axis: convert(values, axis, POSITION) for axis, values in given.items() if axis != "section"}
    if "section" not in given:
        return check_keys(grid, "xyz", ["x"])
    if {"x", "y"} & set(grid):
        raise InputError("give a section or x and y, not both")
    with located("section"):
        return {**grid, **call(section, given["section"])}


def _points(document: Entries, path: Path, options: Options) -> dict[str, xr.DataArray]:
    from halfspace.io.tables.points import points_in

    return points_in(path, options, needs_z=document.get("settlement", []) == [])


def _document(text: str) -> Entries:
    try:
        document = _tidy(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; numbers take a decimal point" if re.search(r"(?m)=\s*-?\d+,\d+\s*(#|$)", text) else ""
        raise InputError(f"not valid TOML: {error}{hint}") from error
    parts = ("grid", "loads", "footings", "contact", "ground", "drains", "points", "units", "input_units")
    return check_keys(document, (*parts, "figures", "title", *_SETTINGS, *ANALYSES))


def _check_layered(document: Entries) -> None:
    layered = document.get("layered", False)
    if not isinstance(layered, bool):
        raise InputError(f"layered must be true or false, not {layered!r}")
    if layered and "ground" not in document:
        raise InputError("layered = true needs a ground: add [[ground.layers]], each with its young")


def _title(document: Entries, text: str) -> str:
    """By default the comment on the first line."""
    comment = re.match(r"#+[ \t]*(.*)", text)
    title = document.get("title", comment[1].strip() if comment else "")
    if not isinstance(title, str):
        raise InputError(f"title must be a text, not {title!r}")
    return title


def _input_units(document: Entries) -> InputUnits:
    with located("units"):
        shown = chosen_units(document.get("units"))
    with located("input_units"):
        return InputUnits(document["input_units"]) if "input_units" in document else UnstatedUnits(shown)


@once_each()
def read_case(path: Path, points: Path | None = None) -> Case:
    """Read and check a case, with the tables that it points to. A table of ``points`` replaces the case's own."""
    text = decode(read_bytes(path), path)
    with located(str(path)):
        written = _document(text)
        _check_layered(written)
        context = Context(path.parent, _input_units(written))
        loads = loads_of(written.get("loads", []), context)
        with located("ground"):
            ground = _ground(written["ground"], context) if "ground" in written else None
        contact = contact_of(written, context)
        with located("grid"):
            grid = _grid(context.units.marked(written["grid"])) if "grid" in written else {}
        with located("drains"):
            drains = call(Drains, context.units.marked(written["drains"])) if "drains" in written else None
        with located("figures"):
            figures = figures_of(written.get("figures", {}))
        title = _title(written, text)
        places = _points(written, *context.table(written["points"])) if "points" in written and not points else None
    if points:
        places = _points(written, points, Options(units=context.units))
    settings = {key: written[key] for key in _SETTINGS if key in written}
    analyses = {key: context.units.marked(written[key]) for key in ANALYSES if key in written}
    shown, typed = written.get("units", {}), written.get("input_units", {})
    return Case(loads, ground, grid, settings, places, shown, analyses, drains, contact, figures, title, text, typed)
