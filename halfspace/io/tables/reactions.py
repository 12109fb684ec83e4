"""A structural program's table of support reactions, joined to a schedule by name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.sheets import MOST_ROWS, as_text
from halfspace.io.tables import actions, groups
from halfspace.io.tables.actions import Action, Axes
from halfspace.io.tables.columns import ColumnMap
from halfspace.io.tables.load_words import LOST_ACTIONS, SPELLINGS
from halfspace.io.tables.options import Options
from halfspace.io.tables.schema import Schema
from halfspace.io.tables.table import FilePath, Table, listed, rows_named
from halfspace.io.tables.totals import Record
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.model.input_units import InputUnits
from halfspace.model.plain import Entries, check_keys, located

_SCHEMA = Schema(
    what="table of reactions",
    numbers={"force": actions.UNITS["Fz"], **actions.UNITS},
    texts=("name",),
    groups=("case",),
    most_rows=MOST_ROWS,
    essential=("case",),
    spellings={
        **actions.SPELLINGS,
        "force": "vertical_reaction vertical_force vertical_load vertical axial_force axial_load n p v",
        "name": "footing foundation pad mark label joint_label joint node_label node node_no node_number node_id "
        "support support_no point column unique_name id knoten knoten_nr auflager",
        "case": SPELLINGS["case"],
    },
    lost=LOST_ACTIONS,
)
_IN_BOTH = ("name", "case")


class Source(NamedTuple):
    """A table of reactions, with the options that are its alone."""

    path: FilePath
    options: Options


def source_of(given: FilePath | Entries, meaning: InputUnits) -> Source:
    """From a path, or from a ``file`` with options."""
    with located("reactions"):
        keys = ("file", "sheet", "columns", "units", "decimal", "encoding")
        entries = dict(check_keys(given if isinstance(given, Mapping) else {"file": given}, keys, ["file"]))
        path, own = entries.pop("file"), meaning.overridden(entries.pop("units", None))
    return Source(path, Options(units=own, **entries))


def shared_out(options: Options, own: Options) -> tuple[Options, Options]:
    """The options of the schedule and of its reactions. A mapped name or case goes to the table with that header."""
    for given in (options.columns, own.columns):
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"columns must map our names to headers, such as {{'x': 'East'}}, not {given!r}")
    kept, passed = {}, {}
    for key, header in (options.columns or {}).items():
        name = _SCHEMA.name_for(str(key))
        is_ignored = not isinstance(header, str) or header == "ignore" or str(key).lower() == "ignore"
        if is_ignored or name not in _SCHEMA.numbers:
            kept[key] = header
        if is_ignored or (name and name not in map(_SCHEMA.name_for, map(str, own.columns or ()))):
            passed[key] = header
    columns: ColumnMap = {**passed, **(own.columns or {})}
    # Whatever is mapped to Fz is the vertical force, and the table's own Fz may then be horizontal.
    columns = {
        "force" if isinstance(h, str) and _SCHEMA.name_for(str(k)) == "Fz" and h != "ignore" else k: h
        for k, h in columns.items()
    }
    either = tuple(name for name in _IN_BOTH if name in map(_SCHEMA.name_for, map(str, passed)))
    defaults = options.defaults if isinstance(options.defaults, Mapping) else {}
    return replace(options, columns=kept, if_present=either), replace(
        own,
        columns=columns,
        if_present=either,
        defaults={key: value for key, value in defaults.items() if _SCHEMA.name_for(str(key)) == "case"},
        decimal=own.decimal or options.decimal,
        encoding=own.encoding or options.encoding,
    )


class Reactions:
    """The rows of one load case, by the names of the schedule's footings."""

    def __init__(self, source: Source, case: str | float | None, schedule: Table) -> None:
        self._table = table = Table(source.path, _SCHEMA, source.options)
        self._schedule = schedule
        for name in source.options.if_present:
            if not any(own.is_mapped(name) or own.ignores(name) for own in (table, schedule)):
                raise InputError(f"neither {schedule.where} nor {table.where} has the header mapped to {name}")
        self._vertical = "force" if table.is_mapped("force") or "Fz" not in table.columns else "Fz"
        self._axes = Axes(table, self._vertical, are_reactions=True)
        for own, name, ours in ((schedule, "name", "name"), (table, "name", "name"), (table, self._vertical, "force")):
            if name not in own.columns:
                raise InputError(
                    f"{own.where}: joining reactions to a schedule needs a column with the {ours}. "
                    f"Map it with columns={{{ours!r}: 'your header'}}{own.sheet.advice}"
                )
        table.records = groups.one_case(table, case)
        groups.doubt_other_columns(table, "case")
        doubt_unseen(table)
        self._in_case = "" if case is None else f" in the case {case!r}"
        self._rows = self._by_name()
        self._match()

    def _by_name(self) -> dict[str, Record]:
        table, rows = self._table, dict[str, Record]()
        for record in table.records:
            if "name" not in record.cells:
                raise table.error(record.number, "name", "the cell is empty, so the support is not known. Fill it in")
            if (first := rows.setdefault(_key(record), record)) is not record:
                raise InputError(
                    f"{table.where}, rows {first.number} and {record.number}: {_name(record)!r} has two reactions"
                    f"{self._in_case}. Of an envelope's Max and Min, keep one; if they act together, add them up; if "
                    "another column names the supports, map it with columns={'name': 'your header'}"
                )
        return rows

    def _match(self) -> None:
        """Every footing needs one load, and every reaction should have one footing."""
        schedule, table, found, bare = self._schedule, self._table, dict[str, Record](), []
        for record in schedule.records:
            own = [name for name in ("force", "pressure") if name in record.cells]
            if _key(record) not in self._rows:
                bare += [] if own or "points" in record.cells or "height" in record.cells else [record]
            elif (first := found.setdefault(_key(record), record)) is not record:
                raise InputError(
                    f"{schedule.where}, rows {first.number} and {record.number}: {_name(record)!r} stands twice, so "
                    "its reaction would count twice. Give each footing its own name"
                )
            elif own:
                message = f"{_name(record)!r} has a load here, and a reaction in {table.where}. Empty the cell, or "
                message += f"ignore the column with columns={{{schedule.columns[own[0]].title!r}: None}}"
                raise schedule.error(record.number, own[0], message)
        spare = [_name(record) for key, record in self._rows.items() if key not in found]
        title = table.columns["name"].title
        if bare or not found:
            bare = bare or schedule.records
            raise InputError(
                f"{schedule.where}, {rows_named([record.number for record in bare])}: {table.where} has no reaction "
                f"for {listed(map(_name, bare), 10)}{self._in_case}"
                + (f", but its column {title!r} has {listed(spare, 10)}" if spare else "")
                + ". Use the same names in both, or give such a footing its own force"
            )
        if spare:
            warn(
                f"{table.where}, column {title!r}: the reactions of {listed(spare, 10)} are left out, as "
                f"{schedule.where} has no such footing. Add the footings, or delete these rows"
            )

    def on(self, footing: Record, *, plane: bool) -> tuple[float, dict[str, Action]] | None:
        """The downward force and the other actions on a row of the schedule, if it has a reaction."""
        if (record := self._rows.get(_key(footing))) is None:
            return None
        if self._vertical not in record.cells:
            raise self._table.error(
                record.number, self._vertical, "the cell is empty. Write 0 if there is no vertical force"
            )
        force = self._axes.read(record, self._vertical, actions.force_rule(plane=plane))
        if force.value < 0:
            warn(
                f"{force.place}: the reaction is negative, so {_name(footing)!r} pulls on the ground, as does any "
                "other such row. Add the footing's weight; if these are loads and not reactions, change all signs",
                kind="uplift",
            )
        return force.value, self._axes.actions(record, plane=plane)

    def conclude(self) -> None:
        """Say what was assumed."""
        self._table.plain.doubt()
        self._axes.say_rule()


def _name(record: Record) -> str:
    return as_text(record.cells.get("name", ""))


def _key(record: Record) -> str:
    return groups.key_of(_name(record))
