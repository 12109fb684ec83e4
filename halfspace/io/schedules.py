"""Footing schedules, soil profiles and query points, from CSV, TSV and xlsx."""

import math
import re
from typing import Any, Unpack

import xarray as xr

from halfspace.errors import InputError, choose
from halfspace.io.sheets import MOST_ROWS, Cell
from halfspace.io.tables import FileOptions, FilePath, Schema, Table
from halfspace.model.any_load import MOST_LOADS, Load
from halfspace.model.base import rules
from halfspace.model.ground import MOST_LAYERS, Ground, Soil
from halfspace.model.plain import load_rules, load_type, located, make_load, makers, parameters
from halfspace.model.values import DEPTH, POSITION, SIZE, Rule, Value


def _load_schema() -> Schema:
    """Made for each table, as it covers every kind of load that is defined by then."""
    numbers = dict.fromkeys(name for kind in makers() for name in load_rules(kind))
    others = dict.fromkeys(name for maker in makers().values() for name in parameters(maker) if name not in numbers)
    return Schema(
        "load table",
        numbers=tuple(dict.fromkeys(("pressure", "width", "x", *numbers))),
        texts=("type", *others),
        most_rows=MOST_LOADS,
        aliases={"load_type": "type", "total_force": "force"},
        # These default to 0, so "Founding depth" must not pass as a remark.
        traps={name: name for name in ("x", "y", "depth", "angle", "moment")} | {"z": "depth", "rotation": "angle"},
    )


_SOILS = Schema(
    "soil table",
    numbers=("top", "bottom", "thickness", *rules(Soil)),
    texts=("name", "drainage"),
    most_rows=MOST_LAYERS,
    aliases={
        "depth_from": "top", "from": "top", "depth_to": "bottom", "to": "bottom", "soil_type": "name", "soil": "name",
        "total_unit_weight": "unit_weight", "bulk_unit_weight": "unit_weight",
        "gamma": "unit_weight", "γ": "unit_weight",
        "phi": "friction_angle", "φ": "friction_angle", "effective_friction_angle": "friction_angle",
        "c": "cohesion", "effective_cohesion": "cohesion", "constrained_modulus": "modulus",
        "cc": "compression_index", "cr": "recompression_index", "e0": "void_ratio", "cv": "consolidation_coefficient",
    },
    traps={
        "ko": "k0", "phi": "friction_angle", "friction": "friction_angle", "cohesion": "cohesion",
        "gamma": "unit_weight", "weight": "unit_weight",
    },
)  # fmt: skip
_POINTS = Schema("table of points", ("x", "y", "z"), ("name",), MOST_ROWS, {"depth": "z"}, {"y": "y"})


def _pairs(table: Table, name: str, cell: Cell, pair_rules: tuple[Rule, Rule]) -> list[tuple[float, float]]:
    """From "0 0; 4 0; 4 3" or "(0, 0), (4, 0), (4, 3)"."""
    text, unit = str(cell), table.columns[name].unit
    bracketed = r"[\[(]([^\[\]()]*)[\])]"
    groups = re.findall(bracketed, text) or [group for group in re.split(r"[;|\n]", text) if group.strip()]
    pairs = [re.split(r"\s*;\s*|\s*,\s+|\s+,\s*|\s+", group.strip()) for group in groups]
    pairs = [pair[0].split(",") if len(pair) == 1 else pair for pair in pairs]
    stray = re.search(bracketed, text) and re.sub(bracketed, "", text).strip("[](),; \n")
    if stray or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name} must be pairs of numbers, such as '0 0; 4 0; 4 3', not {text[:60]!r}")
    given = [part.strip() for part in re.split("[,;]", unit)] if unit else [None]
    x, y = pair_rules
    return [(table.convert(a, name, x, given[0]), table.convert(b, name, y, given[-1])) for a, b in pairs]


def _load(table: Table, number: int, row: dict[str, Cell]) -> Load:
    with table.at(number, "type"):
        kind = load_type(row.pop("type", ""))
    maker: Any = makers()[kind]  # a class that takes a list of pairs declares it as ``pairs``
    known = load_rules(kind)
    arguments: dict[str, Cell | list[tuple[float, float]]] = {"type": kind}
    for name, cell in row.items():
        if name == "name":
            arguments[name] = str(cell)
        elif name in known:
            arguments[name] = table.number(number, name, cell, known[name])
        elif name in parameters(maker):
            with table.at(number, name):
                arguments[name] = _pairs(table, name, cell, maker.pairs[1])
        elif not re.fullmatch(r"-|0+([.,]0*)?", str(cell)):
            with table.at(number, name):
                raise InputError(f"a {kind} has no {name}, so the cell must be empty, not {cell!r}")
    for name, required in parameters(maker).items():
        if required and name not in arguments and not (name == "pressure" and "force" in arguments):
            with table.at(number, name):
                raise InputError(f"a {kind} needs its {name}" + " or total force" * (name == "pressure"))
    with table.at(number):
        return make_load(arguments)


def read_loads(
    path: FilePath, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> list[Load]:
    """The loads in a table, one a row.

    The columns are ``type``, ``name`` and the classes' arguments, with units if they are not ours: ``Width (cm)``.
    Empty cells take the defaults, and an area load may give its total ``force`` for its ``pressure``. A warning lists
    the columns that are not used.

    Args:
        path: A CSV, TSV or xlsx file.
        sheet: The name of the sheet, where several in a workbook could be the table.
        decimal: The decimal mark, "." or ",", where the numbers leave it open.
        encoding: Of a text file. By default its byte-order mark decides, and else it is UTF-8 or Windows-1252.

    Returns:
        The loads in the order of the rows, in kN, m, kPa and degrees.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("footings.csv").write_text("Type,Width (cm),Force (kN/m)\\nstrip,200,300\\n")
        >>> hs.read_loads("footings.csv")
        [Strip(pressure=150.0, width=2.0)]
    """
    table = Table(path, _load_schema(), sheet=sheet, decimal=decimal, encoding=encoding)
    table.require("type")
    return [_load(table, number, row) for number, row in table]


def read_layers(path: FilePath, **options: Unpack[FileOptions]) -> list[tuple[float, Soil]]:
    """The (top, soil) pairs of a soil table."""
    table = Table(path, _SOILS, **options)
    if not {"bottom", "thickness"} & set(table.columns):
        table.require("top")
    layers, known = [], rules(Soil) | {"top": DEPTH, "bottom": Rule("m", 0.0, math.inf, "(]"), "thickness": SIZE}
    end: float | None = 0.0
    for number, row in table:
        values: dict[str, Any] = {
            n: table.number(number, n, c, known[n]) if n in known else str(c) for n, c in row.items()
        }
        for name in ("top", "unit_weight"):  # no default serves for these
            if name in table.columns and name not in values:
                with table.at(number, name):
                    raise InputError("the cell is empty")
        if "drainage" in values:
            with table.at(number, "drainage"):
                values["drainage"] = choose("drainage", values["drainage"].lower(), ("both", "top", "bottom"))
        with table.at(number):
            top, end, thickness = values.pop("top", end), values.pop("bottom", None), values.pop("thickness", None)
            if top is None:
                raise InputError("the layer above has no bottom or thickness")
            if thickness and end and not math.isclose(top + thickness, end, abs_tol=1e-9):
                raise InputError(f"a thickness of {thickness:g} m does not reach from {top:g} to {end:g} m")
            end = top + thickness if thickness and not end else end
            if end is not None and end <= top:
                raise InputError(f"the bottom at {end:g} m must lie below the top at {top:g} m")
            layers.append((top, number, end, Soil(**values)))
    layers.sort(key=lambda layer: layer[:2])
    above, end = -1.0, 0.0
    for top, number, bottom, _ in layers:
        with table.at(number, "top"):
            if top == above or (end is not None and top < end - 1e-9):
                raise InputError(
                    f"the layer from {top:g} m overlaps the one above" + (f", which ends at {end:g} m" if end else "")
                )
            if end is not None and top > end + 1e-9:
                raise InputError(f"there is a gap from {end:g} to {top:g} m")
        above, end = top, bottom
    return [(top, soil) for top, _, _, soil in layers]


def read_ground(
    path: FilePath,
    *,
    water_table: Value | None = None,
    surcharge: Value = 0.0,
    water_unit_weight: Value = 9.81,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Ground:
    """The ground in a soil table, one layer a row.

    The columns are ``top`` (or ``Depth from``), ``bottom`` (or ``Depth to``) and the arguments of ``Soil``, with
    ``Soil type`` for its name and ``Total unit weight`` for its weight. Gaps and overlaps are errors, and the last
    layer goes on below its bottom.

    Args:
        path: A CSV, TSV or xlsx file. Its headers may give units, as for ``read_loads``.
        water_table: Its depth, in m. By default there is no water.
        surcharge: A pressure on the whole surface, in kPa.
        water_unit_weight: In kN/m^3.
        sheet: The name of the sheet, where several in a workbook could be the table.
        decimal: The decimal mark, "." or ",", where the numbers leave it open.
        encoding: Of a text file. By default its byte-order mark decides, and else it is UTF-8 or Windows-1252.

    Returns:
        The ground, with its layers in the order of depth.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("soil.csv").write_text("Depth from (cm),Soil type,Total unit weight\\n0,sand,18\\n250,clay,20\\n")
        >>> [(top, soil.name) for top, soil in hs.read_ground("soil.csv", water_table=1).layers]
        [(0.0, 'sand'), (2.5, 'clay')]
    """
    layers = read_layers(path, sheet=sheet, decimal=decimal, encoding=encoding)
    with located(str(path)):
        return Ground(layers, water_table=water_table, surcharge=surcharge, water_unit_weight=water_unit_weight)


def read_points(path: FilePath, **options: Unpack[FileOptions]) -> dict[str, xr.DataArray]:
    """``x``, ``y`` and ``z`` of a table of points, on the dimension ``point``, with their names if they have any."""
    table = Table(path, _POINTS, **options)
    table.require("x", "z")
    known = {"x": POSITION, "y": POSITION, "z": DEPTH}
    columns: dict[str, list[float]] = {name: [] for name in known}
    for number, row in table:
        for name, rule in known.items():
            if name in table.columns and name not in row and name != "y":
                with table.at(number, name):
                    raise InputError("the cell is empty")
            columns[name].append(table.number(number, name, row[name], rule) if name in row else 0.0)
    names = {"name": ("point", [str(row.get("name", "")) for _, row in table])} if "name" in table.columns else {}
    return {name: xr.DataArray(values, dims="point", coords=names) for name, values in columns.items()}
