"""Where the layers of a soil table begin and end, from depths, thicknesses or elevations."""

import math
from itertools import pairwise
from typing import NamedTuple

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.tables.schema import MAPPED
from halfspace.io.tables.table import Table
from halfspace.io.tables.totals import Record
from halfspace.model.values import DEPTH, POSITION, SIZE, Rule

_BOTTOM = Rule("m", 0.0, math.inf, "(]")
_TOUCH = 1e-9


class Extent(NamedTuple):
    """A layer's depths."""

    top: float
    bottom: float | None
    record: Record


class Stack(NamedTuple):
    """The layers from the surface down, and the elevation of the surface if the table gives elevations."""

    extents: list[Extent]
    surface: float | None


def _values(table: Table, name: str, rule: Rule) -> list[float | None]:
    default = table.default(name, rule) if name in table.defaults else None
    if default is not None and not isinstance(default, float):
        raise InputError(f"defaults: {name} must be one number; to sweep it, build the Ground from (top, soil) pairs")
    return [table.number(record, name, rule) if name in record.cells else default for record in table.records]


def _descend(table: Table) -> bool:
    """Whether the columns top and bottom can only be elevations."""
    tops, bottoms = ([table.as_written(r.cells.get(name, "")) for r in table.records] for name in ("top", "bottom"))
    if pairs := [(top, bottom) for top, bottom in zip(tops, bottoms, strict=True) if not math.isnan(top + bottom)]:
        return all(top > bottom for top, bottom in pairs)
    return len(tops) > 1 and all(upper > lower for upper, lower in pairwise(tops)) and tops[-1] != 0


def _elevation_columns(table: Table) -> tuple[str, str] | None:
    """Depths are preferred, unless the user has mapped elevations."""
    levels = [table.columns[name] for name in ("top_elevation", "bottom_elevation") if name in table.columns]
    has_depths = "top" in table.columns or "bottom" in table.columns
    if levels and (not has_depths or any(column.rank == MAPPED for column in levels)):
        return "top_elevation", "bottom_elevation"
    if "top" in table.columns and _descend(table):
        title = table.columns["top"].title
        warn(
            f"{table.where}: the values of {title!r} fall from top to bottom, so they are read as elevations, with the "
            "surface at the highest. Head the columns 'Top elevation' and 'Bottom elevation' to say so"
        )
        return "top", "bottom"
    return None


def _from_elevations(table: Table, upper: str, lower: str) -> tuple[list[float | None], list[float | None], float]:
    """The depths of tops and bottoms, and the elevation of the surface."""
    tops, bottoms = _values(table, upper, POSITION), _values(table, lower, POSITION)
    if upper not in table.columns:
        pairs = zip(bottoms, _values(table, "thickness", SIZE), strict=True)
        tops = [None if bottom is None or thickness is None else bottom + thickness for bottom, thickness in pairs]
    if all(top is None for top in tops):
        raise InputError(f"{table.where}: elevations of bottoms leave the surface open: add the tops or thicknesses")
    surface = max(top for top in tops if top is not None)

    def depths(levels: list[float | None]) -> list[float | None]:
        return [None if level is None else round(surface - level, 10) for level in levels]

    return depths(tops), depths(bottoms), surface


def _extent(top: float | None, bottom: float | None, thickness: float | None, record: Record) -> Extent:
    if top is None:
        raise InputError("the layer above has no bottom or thickness")
    if thickness and bottom and not math.isclose(top + thickness, bottom, abs_tol=_TOUCH):
        raise InputError(f"a thickness of {thickness:g} m does not reach from {top:g} to {bottom:g} m")
    bottom = top + thickness if thickness and bottom is None else bottom
    if bottom is not None and bottom <= top:
        raise InputError(f"the bottom at {bottom:g} m must lie below the top at {top:g} m")
    return Extent(top, bottom, record)


def _check_joints(table: Table, extents: list[Extent], column: str, datum: str) -> None:
    above: float = -1.0
    end: float | None = 0.0
    for top, bottom, record in extents:
        if top == above or (end is not None and top < end - _TOUCH):
            ending = f", which ends at {end:g} m" if end else ""
            raise table.error(record.number, column, f"the layer from {top:g} m overlaps the one above{ending}{datum}")
        if end is not None and top > end + _TOUCH:
            raise table.error(record.number, column, f"there is a gap from {end:g} to {top:g} m{datum}")
        above, end = top, bottom


def stack(table: Table) -> Stack:
    """The layers, if they leave no gap and do not overlap."""
    surface, column = None, "top"
    if levels := _elevation_columns(table):
        tops, bottoms, surface = _from_elevations(table, *levels)
        column = levels[0]
    else:
        if not (table.has("bottom") or table.has("thickness")):
            table.require("bottom" if "bottom" in table.lost else "top")
        tops, bottoms = _values(table, "top", DEPTH), _values(table, "bottom", _BOTTOM)
    extents: list[Extent] = []
    thicknesses = _values(table, "thickness", SIZE)
    for record, top, bottom, thickness in zip(table.records, tops, bottoms, thicknesses, strict=True):
        if top is None and column in table.columns:
            raise table.error(record.number, column, "the cell is empty")
        follows = extents[-1].bottom if extents else 0.0
        with table.at(record.number):
            extents.append(_extent(follows if top is None else top, bottom, thickness, record))
    extents.sort(key=lambda extent: extent.top)
    _check_joints(table, extents, column, "" if surface is None else f" (in depths below the level {surface:g} m)")
    return Stack(extents, surface)
