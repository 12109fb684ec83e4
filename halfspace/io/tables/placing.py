"""Rows of a load table that are read as written, but count twice, lie in no known place, or are absurdly large."""

import math
import re
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from halfspace.doubts import warn
from halfspace.io.sheets import as_text
from halfspace.io.tables.points import doubt_empty_coordinate
from halfspace.io.tables.table import Table, rows_named
from halfspace.io.tables.totals import Record
from halfspace.model.any_load import Load
from halfspace.model.values import Rule

_OUTLINES = ("vertices", "points")
_PLAN = ("x", "y", *_OUTLINES)
_SIZES = ("width", "length", "radius", "diameter")


class Entry(NamedTuple):
    """A row, its load, and the numeric arguments of that load's type."""

    record: Record
    load: Load
    rules: Mapping[str, Rule]

    def own(self, name: str) -> Hashable:
        """An argument as a key. A sweep comes from the defaults, and so is the same in all rows."""
        value = getattr(self.load, name, 0.0)
        return value if isinstance(value, (float, tuple)) else None

    @property
    def stage(self) -> Hashable:
        """Its history as written. Rows at one place that differ in it are stages, or a preload."""
        return self.record.cells.get("history")

    def is_placed(self) -> bool:
        """Whether the row says where it is."""
        return any(name in self.record.cells for name in _PLAN)


def _action(table: Table, entry: Entry) -> float:
    """The force or the pressure as written. One from the defaults counts as pressing."""
    cells = entry.record.cells
    return table.as_written(cells.get("force", cells.get("pressure", 1.0)))


def _is_odd(entry: Entry, entries: list[Entry]) -> bool:
    """Whether a row stands out from the rest. An inner column may well carry as much as two outer ones."""
    others = [other for other in entries if other is not entry]
    if not entry.is_placed() and any(other.is_placed() for other in others):
        return True
    marked = [bool(re.search(r"\d", as_text(e.record.cells.get("name", "")))) for e in (entry, *others)]
    return (entry is entries[0] or entry is entries[-1]) and not marked[0] and all(marked[1:])


def _total(table: Table, entries: list[Entry]) -> Entry | None:
    """The row that holds the sum of all others, within the rounding of a printed table."""
    for name in ("force", "pressure"):
        given = [entry for entry in entries if name in entry.record.cells]
        values = [table.as_written(entry.record.cells[name]) for entry in given]
        whole = sum(values)
        if len(given) > 2 and whole:
            sums = [e for e, v in zip(given, values, strict=True) if math.isclose(v, whole - v, rel_tol=5e-3)]
            if sums and _is_odd(sums[-1], given):
                return sums[-1]
    return None


def _same_name(entries: list[Entry]) -> tuple[Entry, Entry] | None:
    """The first two rows of one name at one place."""
    seen: dict[Hashable, Entry] = {}
    for entry in entries:
        if "name" in entry.record.cells:
            first = seen.setdefault((entry.load.name, entry.stage, *map(entry.own, (*_PLAN, "depth"))), entry)
            if first is not entry:
                return first, entry
    return None


def _same_footprint(table: Table, entries: list[Entry]) -> tuple[Entry, Entry] | None:
    """The first two rows that differ only in name and load. But a building may stand in its own excavation."""
    seen: dict[Hashable, Entry] = {}
    shapes: dict[str, list[str]] = {}
    for entry in entries:
        if (kind := type(entry.load).__name__) not in shapes:
            actions = (*entry.load._actions(), "force", "eccentricity_x", "eccentricity_y", "base_share")
            shapes[kind] = [name for name in (*entry.rules, *_OUTLINES) if name not in actions]
        first = seen.setdefault((kind, entry.stage, *map(entry.own, shapes[kind])), entry)
        if first is not entry and (
            first.load.name == entry.load.name or _action(table, first) * _action(table, entry) > 0
        ):
            return first, entry
    return None


def _say_twice(table: Table, pair: tuple[Entry, Entry], what: str) -> None:
    warn(
        f"{table.where}, rows {pair[0].record.number} and {pair[1].record.number}: {what} stands twice at one place, "
        "and the loads are summed. If they are load cases, choose one with case= and columns={'case': 'your header'}; "
        "of an envelope's Max and Min, keep one; if they act together, add them up in one row"
    )


def _unplaced(table: Table, entries: list[Entry]) -> list[int]:
    """The rows of a table without positions. A load that pulls is left out, as a ring is a circle less another."""
    if {"x", "y"} & {*table.filled, *table.defaults} or any(map(table.ignores, "xy")):
        return []
    return [e.record.number for e in entries if "x" in e.rules and not e.is_placed() and _action(table, e) > 0]


def _doubt_stacking(table: Table, entries: list[Entry]) -> None:
    """Say the likeliest cause alone."""
    if pair := _same_name(entries):
        _say_twice(table, pair, repr(pair[0].load.name))
    elif {"x", "y"} & table.lost:  # that has been said
        return
    elif len(rows := _unplaced(table, entries)) > 1:
        warn(
            f"{table.where}, {rows_named(rows)}: no column gives a position, so these loads all lie at (0, 0), and are "
            "summed. Add or map the columns x and y, or confirm it with defaults={'x': 0}"
        )
    elif not table.ignores("case") and (pair := _same_footprint(table, entries)):
        _say_twice(table, pair, "the same footprint")


def doubt_places(table: Table, entries: list[Entry]) -> None:
    """Warn of a total among the loads, of empty coordinates, and of loads on top of each other."""
    if total := _total(table, entries):
        table.doubt_totals([total.record.number])
    known = []
    for entry in (entry for entry in entries if entry is not total):
        cells = entry.record.cells
        has_outline = any(name in cells for name in _OUTLINES)
        gaps = [a for a in "xy" if a in entry.rules and not (a in cells or a in table.defaults or has_outline)]
        for axis in gaps:
            doubt_empty_coordinate(table, entry.record, axis)
        if table.filled.isdisjoint(gaps):
            known.append(entry)
    _doubt_stacking(table, known)


def doubt_sizes(table: Table, entries: list[Entry]) -> None:
    """Warn of plain sizes that are too large for their force, or of a whole schedule of vast ones."""
    names = [name for name in _SIZES if table.plain.is_unsaid(name)]
    if not names:
        return
    sizes = [max(table.as_written(entry.record.cells.get(name, 0.0)) for name in names) for entry in entries]
    are_vast = len(sizes) > 1 and min(sizes) >= 300
    for entry, size in zip(entries, sizes, strict=True):
        pressure = entry.own("pressure")
        is_faint = "force" in entry.record.cells and isinstance(pressure, float) and 0 < abs(pressure) < 1
        if are_vast or (size >= 50 and is_faint):
            effect = f", which leaves a pressure of {pressure:.3g} kPa" if is_faint else ""
            warn(
                f"{table.where}, row {entry.record.number}: a plain size of {size:g} is read in m{effect}, and looks "
                "like mm or cm. Give the unit in the header, or with units={'length': 'mm'}"
            )
            return
