"""A map of heights or pressures from a file: NetCDF, .npy, a matrix of text, or a list of x, y and values."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError, choose
from halfspace.field import memory
from halfspace.hints import Array, Integers
from halfspace.io.netcdf import open_netcdf
from halfspace.io.sheets import MOST_ROWS
from halfspace.io.tables import formats
from halfspace.io.tables.matrix import Matrix, has_header, matrix_in
from halfspace.io.tables.options import Options
from halfspace.io.tables.points import PLAN
from halfspace.io.tables.schema import Reading, Schema
from halfspace.io.tables.table import Table
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.io.text import decode, read_bytes
from halfspace.model.any_load import SHEARS
from halfspace.model.plain import Entries, located
from halfspace.model.values import POSITION, PRESSURE, SIZE, Rule, checked, convert

MAP_KEYS = ("variable", "spacing", "x", "y")
_NETCDF, _NUMPY, _ZIP = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"), b"\x93NUMPY", b"PK\x03\x04"
_UNITS = {
    "m": re.compile(r"(?<![^\W\d_])([nuµμmc]m|(?:[Nn]ano|[Mm]icro|[Mm]illi)\w+|ft|inch\w*)\b"),
    "kPa": re.compile(r"(?<![^\W\d_])([MG]?Pa|bar|[pk]s[if])\b"),
}


class Content(NamedTuple):
    """What a map holds. Only the first of its names is required."""

    names: tuple[str, ...]
    rule: Rule
    spellings: str

    @property
    def schema(self) -> Schema:
        """Of its list."""
        return Schema(
            what=f"list of x, y and {self.names[0]}",
            numbers={"x": ("m",), "y": ("m",), **dict.fromkeys(self.names, (self.rule.unit,))},
            texts=(),
            most_rows=MOST_ROWS,
            essential=("x", "y"),
            spellings={**PLAN, self.names[0]: self.spellings},
        )


HEIGHTS = Content(("height",), POSITION, "z h heights hoehe")
PRESSURES = Content(("pressure", *SHEARS), PRESSURE, "contact_pressure p q druck")


def centres_of(value: Any, axis: str) -> Array:
    """Of the cells along one axis, in m."""
    centres = np.asarray(checked(value, axis, POSITION))
    if centres.ndim != 1 or centres.size < 2:
        raise InputError(f"{axis} must give the centres of the cells, as {{ start = -1, stop = 1, num = 101 }}")
    return centres


def maps_in(path: Path, options: Options, content: Content, entry: Entries) -> dict[str, xr.DataArray]:
    """The maps by name, in our units. ``entry`` may hold the ``MAP_KEYS``. The file's start tells its format."""
    try:
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if start.startswith(_NETCDF):
        with located(str(path)):
            maps = _from_netcdf(path, options, content, entry.get("variable"))
    elif "variable" in entry:
        raise InputError(f"{path}: only a NetCDF file has variables; choose a column with columns=")
    elif start.startswith(_NUMPY):
        with located(str(path)):
            maps = _from_matrix(Matrix(_from_numpy(path)), options, content)
    else:
        maps = _from_list(path, options, content) if start.startswith(_ZIP) else _from_text(path, options, content)
    with located(str(path)):
        return {name: _placed(values, entry) for name, values in maps.items()}


def _in_ours(values: xr.DataArray, name: str, rule: Rule, options: Options) -> Array:
    """By its ``units`` attribute, or else as plain numbers."""
    return np.asarray(convert(options.units.marked(values), name, rule))


def _from_netcdf(path: Path, options: Options, content: Content, variable: object) -> dict[str, xr.DataArray]:
    try:
        with open_netcdf(path) as whole:
            if content is PRESSURES and "moment_xx" in whole:
                raise InputError(
                    "it holds the pressure under footings at points, which is unbounded at their edges and does not "
                    "add up to their forces: put the [[footings]] themselves in this case"
                )
            found = [str(name) for name, values in whole.items() if values.ndim >= 2]
            if variable is None and content.names[0] not in found and len(found) != 1:
                raise InputError(f"say which is the {content.names[0]} with variable=: its maps are {found}")
            usual = content.names[0] if content.names[0] in found else "".join(found)
            sources = {content.names[0]: choose("variable", usual if variable is None else str(variable), found)}
            sources |= {name: name for name in content.names[1:] if name in found}
            memory.check_fits(24 * sum(whole[name].size for name in sources.values()), "the map", "give a coarser one")
            maps = {name: whole[source].squeeze(drop=True).load() for name, source in sources.items()}
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot be read as NetCDF ({error})") from error
    return {name: _over_plan(values, name, content.rule, options) for name, values in maps.items()}


def _over_plan(values: xr.DataArray, name: str, rule: Rule, options: Options) -> xr.DataArray:
    dims = {str(dim).lower(): dim for dim in values.dims}
    if values.ndim != 2 or set(dims) != {"x", "y"}:
        raise InputError(f"{values.name} must be one map over y and x, but has the dimensions {values.dims}")
    stated = ["units" in own.attrs for own in (values, *(values[dim] for dim in dims.values() if dim in values.coords))]
    if any(stated) and not all(stated[1:]) and options.units.unsaid("m"):
        warn(f"a coordinate of {values.name} has no units, so it is read in m: name them with units={{'length': ...}}")
    axes = {axis: _in_ours(values[dim], axis, POSITION, options) for axis, dim in dims.items() if dim in values.coords}
    return xr.DataArray(_in_ours(values.transpose(dims["y"], dims["x"]), name, rule, options), axes, ("y", "x"))


def _from_numpy(path: Path) -> Array:
    try:
        values = np.load(path, mmap_mode="r", allow_pickle=False)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"cannot be read as an array of numbers ({error})") from error
    if values.ndim != 2 or values.dtype.kind not in "iuf":
        raise InputError(f"it must hold a matrix of real numbers, not {values.dtype} of shape {values.shape}")
    memory.check_fits(24 * values.size, "the map", "give a coarser one")
    return np.array(values, float)


def _from_text(path: Path, options: Options, content: Content) -> dict[str, xr.DataArray]:
    data = read_bytes(path)
    formats.refuse_binary(data, path)
    text = decode(data, path, options.encoding)
    formats.refuse_text(text, path)
    if options.columns or has_header(text, content.schema):
        return _from_list(path, options, content)
    matrix = matrix_in(text, path, options.decimal)
    with located(str(path)):
        if titles := matrix.titles(content.schema):
            return _from_titled(matrix.values, titles, options, content)
        maps = _from_matrix(matrix, options, content)
    _doubt_units(" ".join(matrix.remarks), "x" in maps[content.names[0]].coords, path, options, content)
    return maps


def _doubt_units(remarks: str, has_axes: bool, path: Path, options: Options, content: Content) -> None:
    """A unit in a remark or in the corner is not read, as it does not say what it belongs to."""
    for ours in sorted({content.rule.unit, *["m"] * has_axes}):
        named = list(dict.fromkeys(_UNITS[ours].findall(remarks)))
        if named and (kind := options.units.unsaid(ours)):
            warn(
                f"{path}: its numbers are read in {ours}, although the file speaks of {named[0]}: say what they mean "
                f"with units={{{kind!r}: ...}}"
            )
        elif len(named) > 1 and has_axes and ours == content.rule.unit == "m":
            warn(
                f"{path}: its heights and coordinates are read in one unit, although it speaks of {named[0]} and "
                f"{named[1]}: give a list with a unit in each header, or the heights alone with a spacing"
            )


def _from_titled(
    values: Array, titles: list[Reading | None], options: Options, content: Content
) -> dict[str, xr.DataArray]:
    names = [title.name if title else "" for title in titles]
    if not all(names) or len(set(names)) < len(names) or content.names[0] not in names:
        raise InputError(
            f"its header must name x, y and the {content.names[0]}, each once. To choose among other columns, separate "
            "them by commas"
        )
    columns = {}
    for (name, _, unit, _), column in zip(filter(None, titles), values.T, strict=True):
        marked = xr.DataArray(column, attrs={"units": unit} if unit else {})
        columns[name] = _in_ours(marked, name, POSITION if name in ("x", "y") else content.rule, options)
    return _gridded(columns.pop("x"), columns.pop("y"), columns)


def _from_matrix(matrix: Matrix, options: Options, content: Content) -> dict[str, xr.DataArray]:
    """Three columns of which the first two repeat, as on a grid, are a list without its header."""
    name, values = content.names[0], matrix.values
    if options.sheet is not None or options.columns or options.defaults:
        raise InputError("a matrix has no sheet, columns or defaults")
    if matrix.axes is None and values.shape[1] == 3 and _repeats(values[:, 0]) and _repeats(values[:, 1]):
        x, y = (_in_ours(xr.DataArray(values[:, k]), axis, POSITION, options) for k, axis in enumerate("xy"))
        return _gridded(x, y, {name: _in_ours(xr.DataArray(values[:, 2]), name, content.rule, options)})
    axes = {axis: _in_ours(xr.DataArray(own), axis, POSITION, options) for axis, own in (matrix.axes or {}).items()}
    return {name: xr.DataArray(_in_ours(xr.DataArray(values), name, content.rule, options), axes, ("y", "x"))}


def _repeats(column: Array) -> bool:
    return len(column) > 3 and 2 <= len(np.unique(column)) <= (len(column) + 1) / 2


def _from_list(path: Path, options: Options, content: Content) -> dict[str, xr.DataArray]:
    if options.defaults:
        raise InputError(f"{path}: a map has no defaults")
    table = Table(path, content.schema, options)
    table.require("x", "y", content.names[0])
    doubt_unseen(table)
    rules = {"x": POSITION, "y": POSITION} | {name: content.rule for name in content.names if table.has(name)}
    for record in table.records:
        for name in rules.keys() - record.cells.keys():
            raise table.error(record.number, name, "the cell is empty")
    columns = {name: np.array([table.number(row, name, rule) for row in table.records]) for name, rule in rules.items()}
    table.plain.doubt()
    with located(table.where):
        return _gridded(columns.pop("x"), columns.pop("y"), columns)


def _lines(places: Array) -> tuple[Array, Integers]:
    """The grid lines, and that of each place. Places that differ only by rounding share one."""
    distinct, index = np.unique(places, return_inverse=True)
    steps = np.diff(distinct)
    line = np.r_[0, np.cumsum(steps > 1e-3 * steps.max(initial=0.0))]
    return distinct[np.unique(line, return_index=True)[1]], line[index]


def _gridded(x: Array, y: Array, columns: dict[str, Array]) -> dict[str, xr.DataArray]:
    """The rows may come in any order, but each cell must have one."""
    (along_x, column), (along_y, row) = _lines(x), _lines(y)
    cells, counts = np.unique(row * len(along_x) + column, return_counts=True)
    if counts.max() > 1:
        j, i = divmod(cells[counts.argmax()], len(along_x))
        raise InputError(f"the cell at x = {along_x[i]:g} m, y = {along_y[j]:g} m is listed more than once")
    if len(cells) < len(along_x) * len(along_y):
        j, i = divmod(int(np.sum(cells == np.arange(len(cells)))), len(along_x))
        raise InputError(
            f"the list must fill an even grid, but has {len(cells):,} of {len(along_y):,} x {len(along_x):,} cells: "
            f"the first that is missing is at x = {along_x[i]:g} m, y = {along_y[j]:g} m"
        )
    order, axes = np.lexsort((column, row)), {"y": along_y, "x": along_x}
    return {name: xr.DataArray(own[order].reshape(len(along_y), -1), axes, ("y", "x")) for name, own in columns.items()}


def _placed(values: xr.DataArray, entry: Entries) -> xr.DataArray:
    """With the coordinates that the case gives, if the file has none."""
    given = [key for key in ("spacing", "x", "y") if key in entry]
    if {"x", "y"} <= set(values.coords):
        if given:
            raise InputError(f"the file has its own x and y, so leave out {' and '.join(given)}")
        return values
    if given == ["spacing"]:
        steps = np.ravel(checked(entry["spacing"], "spacing", SIZE))
        if steps.size > 2:
            raise InputError("spacing must be one length, or two as [along x, along y]")
        sizes = zip("xy", steps[[0, -1]], values.shape[::-1], strict=True)
        return values.assign_coords({axis: step * (np.arange(size) - (size - 1) / 2) for axis, step, size in sizes})
    if given != ["x", "y"]:
        raise InputError("the file has no coordinates: give either the spacing of its cells, or both their x and y")
    axes = {axis: centres_of(entry[axis], axis) for axis in "xy"}
    for axis, lines in (("x", "columns"), ("y", "rows")):
        if len(axes[axis]) != values.sizes[axis]:
            raise InputError(f"{axis} has {len(axes[axis])} values, but the matrix has {values.sizes[axis]} {lines}")
    return values.assign_coords(axes)
