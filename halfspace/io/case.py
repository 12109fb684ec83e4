"""Case files: TOML with the names of the Python interface."""

import math
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field import memory
from halfspace.field.section import section
from halfspace.hints import Array
from halfspace.io.schedules import read_layers, read_loads, read_points
from halfspace.io.text import decode, plain_word, read_bytes
from halfspace.model import units
from halfspace.model.any_load import Load, as_loads
from halfspace.model.display import Display, Units
from halfspace.model.ground import Ground
from halfspace.model.plain import Entries, call, check_keys, located, make_layers, make_load
from halfspace.model.values import Value

ANALYSES = (
    "displacement",
    "settlement",
    "limit_pressure",
    "bearing",
    "consolidation",
    "seepage",
    "earth_pressure",
    "clay",
)
_SETTINGS = ("poisson", "fields", "criterion", "dtype")
_WORDS = {"fields", "criterion", "dtype", "method", "geometry", "side", "drainage", "shape"}
_FILE_KEYS = ("file", "sheet", "decimal", "encoding")

Contents = TypeVar("Contents")


@dataclass(frozen=True)
class Case:
    """What a case file asks for. ``settings`` and ``grid`` are keywords of ``stress``."""

    loads: list[Load]
    ground: Ground | None
    grid: Entries
    settings: Entries
    points: dict[str, xr.DataArray] | None
    units: Units
    analyses: Entries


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


def _sweep(table: Entries) -> Value:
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
        return values if unit is None else units.quantity(values, unit)
    if not isinstance(table["dim"], str) or not re.fullmatch(r"[A-Za-z]\w{0,63}", table["dim"].strip()):
        raise InputError(f"dim must be a word of letters, digits and underscores, not {table['dim']!r}")
    return xr.DataArray(values, dims=table["dim"].strip(), attrs={"units": unit} if unit else {})


def _tidy(value: Any, key: str = "") -> Any:
    """Keys and fixed words in lower case, and ranges as arrays."""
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


def _from_file(reader: Callable[..., Contents], entry: Any, folder: Path) -> Contents:
    """Read ``"name.csv"`` or ``{file = "name.csv", ...}``, relative to the case."""
    options = dict(check_keys({"file": entry} if isinstance(entry, str) else entry, _FILE_KEYS, ["file"]))
    for key, value in options.items():
        if not isinstance(value, str) or "\0" in value:
            raise InputError(f"{key} must be a text, not {value!r}")
    return reader(folder / options.pop("file").replace("\\", "/"), **options)


def _loads(entries: Any, folder: Path) -> list[Load]:
    loads = []
    for k, entry in enumerate(entries if isinstance(entries, list) else [entries]):
        if isinstance(entry, str) or (isinstance(entry, dict) and "file" in entry):
            loads += _from_file(read_loads, entry, folder)
        else:
            with located(f"load {k + 1}"):
                loads.append(make_load(entry))
    return as_loads(loads)


def _ground(table: Any, folder: Path) -> Ground:
    table = {"file": table} if isinstance(table, str) else table
    check_keys(table, ("layers", "water_table", "surcharge", "water_unit_weight", *_FILE_KEYS))
    source, rest = ({k: v for k, v in table.items() if (k in _FILE_KEYS) == wanted} for wanted in (True, False))
    if isinstance(rest.get("layers"), str) and "file" not in source:
        source["file"] = rest.pop("layers")
    if bool(source) == ("layers" in rest):
        raise InputError('give either [[ground.layers]] or a table, as file = "soil.csv"')
    return Ground(_from_file(read_layers, source, folder) if source else make_layers(rest.pop("layers")), **rest)


def _grid(table: Any) -> Entries:
    grid = dict(check_keys(table, ("x", "y", "z", "section"), ["z"]))
    if "section" not in grid:
        check_keys(grid, "xyz", ["x"])
    else:
        if {"x", "y"} & set(grid):
            raise InputError("give a section or x and y, not both")
        with located("section"):
            grid |= call(section, grid.pop("section"))
    return grid


def read_case(path: Path) -> Case:
    """Read and check a case, with the tables that it points to."""
    text = decode(read_bytes(path), path)
    with located(str(path)):
        try:
            document = _tidy(tomllib.loads(text))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            hint = "; numbers take a decimal point" if re.search(r"(?m)=\s*-?\d+,\d+\s*(#|$)", text) else ""
            raise InputError(f"not valid TOML: {error}{hint}") from error
        check_keys(document, ("grid", "loads", "ground", "points", "units", *_SETTINGS, *ANALYSES))
        loads = _loads(document.get("loads", []), path.parent)
        with located("ground"):
            ground = _ground(document["ground"], path.parent) if "ground" in document else None
        with located("grid"):
            grid = _grid(document["grid"]) if "grid" in document else {}
        with located("units"):
            Display(document.get("units"))
        points = _from_file(read_points, document["points"], path.parent) if "points" in document else None
    settings, analyses = ({key: document[key] for key in keys if key in document} for keys in (_SETTINGS, ANALYSES))
    return Case(loads, ground, grid, settings, points, document.get("units", {}), analyses)
