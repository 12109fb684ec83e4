"""A table of points at which values are wanted."""

import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.sheets import MOST_ROWS
from halfspace.io.tables.options import Options
from halfspace.io.tables.schema import PROPER, Lost, Schema
from halfspace.io.tables.table import FilePath, Table
from halfspace.io.tables.totals import Record
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.model.values import DEPTH, POSITION, Rule

PLAN = {
    "x": "x_coordinate x_coord coordinate_x coord_x global_x x_global x_position position_x x_pos pos_x x_centre "
    "x_center centre_x center_x xc easting eastings east rechtswert ostwert utm_e utm_x loca_nate e",
    "y": "y_coordinate y_coord coordinate_y coord_y global_y y_global y_position position_y y_pos pos_y y_centre "
    "y_center centre_y center_y yc northing northings north hochwert nordwert utm_n utm_y loca_natn n",
}
_PROJECT = "Project the degrees to a grid in metres, and give the columns x and y"
LOST_PLAN = (
    Lost("a position", r"^lat(itude)?$", "y", ("y",), remedy=_PROJECT),
    Lost("a position", r"^lon(g|gitude)?$", "x", ("x",), remedy=_PROJECT),
    Lost("a position", r"north|^n$|offset|^y\d$", "y", ("y",)),
    Lost("a position", r"east|^e$|chainage|^station$|coord|position|^x\d$", "x", ("x",)),
)
_RULES = {"x": POSITION, "y": POSITION, "z": DEPTH}
_SCHEMA = Schema(
    what="table of points",
    numbers=dict.fromkeys(_RULES, ("m",)),
    texts=("name",),
    most_rows=MOST_ROWS,
    essential=("x", "z"),
    aliases={"depth": "z"},
    spellings={
        **PLAN,
        "z": "depth_bgl depth_below_ground z_coordinate z_coord coordinate_z coord_z tiefe",
        "name": "point_name point_id point label id",
    },
    traps={"y": "y"},
    lost=LOST_PLAN,
)


def doubt_empty_coordinate(table: Table, record: Record, axis: str) -> None:
    """An empty column x means 0. But an empty easting, or a gap among filled cells, is more likely not known."""
    if axis in table.columns and (table.columns[axis].rank != PROPER or axis in table.filled):
        warn(
            f"{table.where}, row {record.number}, column {table.columns[axis].title!r}: the cell is empty, so "
            f"{axis} is 0. Fill it in, or give defaults={{{axis!r}: 0}}",
            kind=f"{table.where} empty coordinate",
        )


def _coordinate(table: Table, name: str, rule: Rule) -> list[float]:
    default = table.default(name, rule) if name in table.defaults else 0.0 if name == "y" else None
    if isinstance(default, xr.DataArray):
        raise InputError(f"defaults: the {name} of a point must be one number; a grid takes lists")
    values = []
    for record in table.records:
        value = table.number(record, name, rule) if name in record.cells else default
        if not isinstance(value, float):
            raise table.error(record.number, name, "the cell is empty")
        if name not in record.cells and name not in table.defaults:
            doubt_empty_coordinate(table, record, name)
        values.append(value)
    return values


def points_in(path: FilePath, options: Options, *, needs_z: bool = True) -> dict[str, xr.DataArray]:
    """``x``, ``y`` and ``z`` on the dimension ``point``, with their names if they have any. A plan has no ``z``."""
    table = Table(path, _SCHEMA, options)
    axes = {name: rule for name, rule in _RULES.items() if name != "z" or needs_z or table.has("z")}
    table.require(*(name for name in axes if name != "y"))
    doubt_unseen(table)
    names = {"name": ("point", [table.text(r, "name") or "" for r in table.records])} if table.has("name") else {}
    points = {
        name: xr.DataArray(_coordinate(table, name, rule), dims="point", coords=names) for name, rule in axes.items()
    }
    table.plain.doubt()
    return points
