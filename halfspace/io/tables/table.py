"""A user's table with its columns recognised, whose errors name the file, sheet, row and column."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from halfspace.doubts import warn
from halfspace.errors import InputError, choose, unknown
from halfspace.io.sheets import Cell, Faulty, Measured, Row, Sheet, as_text, best_header, cell_at, check_length
from halfspace.io.tables import formats
from halfspace.io.tables.columns import Vocabulary, recognise
from halfspace.io.tables.delimited import text_sheet
from halfspace.io.tables.layout import check_widths, fault_in, find_layout
from halfspace.io.tables.numbers import NumberReader
from halfspace.io.tables.options import Options
from halfspace.io.tables.plain_numbers import PlainNumbers
from halfspace.io.tables.schema import MAPPED, PROPER, Schema, is_unit_like, without_datum
from halfspace.io.tables.tons import stated_factor
from halfspace.io.tables.totals import Record, Totals
from halfspace.io.tables.unused import account_for_unused
from halfspace.io.tables.workbook import workbook_sheet
from halfspace.io.text import decode, read_bytes
from halfspace.model import units
from halfspace.model.outlines import Pairs
from halfspace.model.plain import located
from halfspace.model.values import Checked, Rule, Value, check_range, checked, labelled

FilePath: TypeAlias = str | PathLike[str]

_EMPTY = frozenset(("", "-", "–", "—", "--"))
_NOT_GIVEN = _EMPTY | {"n/a", "N/A", "na", "NA", "n.a."}


def listed(entries: Iterable[str | int], most: int = 20) -> str:
    """For a message."""
    texts = [repr(entry) for entry in entries]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def rows_named(numbers: list[int]) -> str:
    """Such as "rows 3, 7"."""
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers, 10)}"


def _open(path: Path, vocabulary: Vocabulary, options: Options) -> Sheet:
    data, schema = read_bytes(path), vocabulary.schema
    formats.refuse_binary(data, path)
    if data.startswith(b"PK\x03\x04"):
        sheet = workbook_sheet(data, path, vocabulary.score, options.sheet, schema.most_rows)
    else:
        text = decode(data, path, options.encoding)
        formats.refuse_text(text, path)
        if options.sheet is not None:
            raise InputError(f"{path}: only an xlsx workbook has sheets")
        sheet = text_sheet(text, path, vocabulary.score, schema.most_rows)
    if not best_header(sheet.rows, vocabulary.score)[0].known:
        formats.refuse_suffix(path)
        raise InputError(
            f"{sheet.where}: found no header of a {schema.what}, such as {', '.join(list(schema.numbers)[:3])}; "
            f"map other headers with columns={sheet.advice}"
        )
    return sheet


def _named_defaults(defaults: Mapping[str, Value | Pairs] | None, schema: Schema) -> dict[str, Value | Pairs]:
    if defaults is not None and not isinstance(defaults, Mapping):
        raise InputError(f"defaults must map names of columns to values, not {defaults!r}")
    named = {}
    for key, value in (defaults or {}).items():
        if (name := schema.name_for(str(key))) is None:
            raise unknown("key of defaults", key, schema.names)
        named[name] = value
    return named


class Table:
    """``records`` are the rows that hold data, and ``columns`` says where their cells come from."""

    def __init__(self, path: FilePath, schema: Schema, options: Options) -> None:
        if not isinstance(path, str) and not hasattr(path, "__fspath__"):
            raise InputError(f"path must name a CSV, TSV or xlsx file, not {path!r}")
        if options.decimal is not None:
            choose("decimal mark", options.decimal, ".,")
        vocabulary = Vocabulary(schema, options.columns)
        self.schema, self.units, self.defaults = schema, options.units, _named_defaults(options.defaults, schema)
        self._scales: dict[tuple[str, str, str], float] = {}
        self.sheet = sheet = _open(Path(path), vocabulary, options)
        self.where = sheet.where

        layout = find_layout(sheet, vocabulary)
        vocabulary.forget_absent(options.if_present, layout.titles)
        self._layout, self._vocabulary = layout, vocabulary
        self.columns = recognise(layout.titles, vocabulary, f"{self.where}, row {layout.number}")
        self.lost = account_for_unused(
            (layout.number, layout.titles), layout.rows, self.columns, vocabulary, self.where
        )
        self.plain = PlainNumbers(self.where, self.columns, self.units, layout.remarks)
        if not layout.rows:
            raise InputError(f"{self.where}: there is no row below the header in row {layout.number}{sheet.advice}")
        check_length(self.where, len(layout.rows), schema.most_rows)
        check_widths(layout, sheet)

        records = self._without_continuations(self._records(layout.rows))
        numeric = (c for r in records for name, c in r.cells.items() if name in schema.numbers and isinstance(c, str))
        self._reader = NumberReader(numeric, options.decimal, comma_separated=sheet.delimiter == ",")
        self.records = self._without_totals(records)
        self.filled = {name for name in self.columns if any(name in record.cells for record in self.records)}
        if self.defaults:
            self._refuse_remarks()

    def _records(self, rows: list[Row]) -> list[Record]:
        places = [(name, column.place, self._blanks(name, column.rank)) for name, column in self.columns.items()]
        records = []
        for number, row in rows:
            cells = {name: row[place] for name, place, blank in places if place < len(row) and row[place] not in blank}
            lead = row[0] if row[0] != "" else next(cell for cell in row if cell != "")
            if len(cells) < 2 and (fault := fault_in(lead)):
                raise InputError(f"{self.where}, row {number}: {fault}")
            records.append(Record(number, cells, lead))
        return records

    def _blanks(self, name: str, rank: int) -> frozenset[str]:
        """What counts as an empty cell."""
        if name == "name":
            return frozenset([""])
        return _NOT_GIVEN if rank > PROPER and name not in ("x", "y") else _EMPTY

    def _without_continuations(self, records: list[Record]) -> list[Record]:
        """One entry may be several rows high, in merged cells. A further row is an entry if it has its own values."""
        if not self.sheet.copies:
            return records
        kept, renamed = records[:1], []
        for record in records[1:]:
            own = {name for name in record.cells if (record.number, self.columns[name].place) not in self.sheet.copies}
            is_merged = len(own) < len(record.cells)
            if not is_merged or own - {"name", "type"} or (own and not set(record.cells) & set(self.schema.numbers)):
                kept.append(record)
            elif "name" in own:
                renamed.append(record.number)
        if renamed:
            warn(
                f"{self.where}, {rows_named(renamed)}: all numbers are merged with the row above, so the two count as "
                "one, although their names differ. Unmerge the cells if they are two"
            )
        return kept

    def _without_totals(self, records: list[Record]) -> list[Record]:
        finder = Totals(records, self.schema, self.as_written)
        totals = sorted(record.number for record in finder.found())
        if kept := [record.number for record in finder.suspects() if record.number not in totals]:
            self.doubt_totals(kept)
        if not totals:
            return records
        if len(totals) == len(records):
            raise InputError(f"{self.where}: there is no row but totals below the header")
        warn(
            f"{self.where}, {rows_named(totals)}: taken for a total, and left out. "
            "Delete the row, or give it another name if it is an entry"
        )
        dropped = set(totals)
        return [record for record in records if record.number not in dropped]

    def doubt_totals(self, rows: list[int]) -> None:
        """Warn of rows that are kept, although they hold the sum of the others."""
        warn(
            f"{self.where}, {rows_named(rows)}: looks like a total, but counts as a load. Delete it, or give it a "
            "position and a name like the others",
            kind=f"{self.where} total",
        )

    def _refuse_remarks(self) -> None:
        """Defaults would make an entry of a line such as "Checked by"."""
        bare = [record for record in self.records if set(record.cells) <= {"name", *self.schema.groups}]
        if 0 < len(bare) < len(self.records):
            raise self.error(bare[0].number, None, "the row has no values. Delete it, or start it with # as a remark")

    def passed_over(self, name: str) -> Iterator[tuple[str, list[Cell]]]:
        """The other columns that could have given ``name``, with their cells in the rows that are used."""
        for place, title in enumerate(self._layout.titles):
            reading = self.schema.read(title)
            is_used = any(column.place == place for column in self.columns.values())
            if reading and reading.name == name and not (is_used or self._vocabulary.ignores(title)):
                rows = dict(self._layout.rows)
                yield title, [cell_at(rows[record.number], place) for record in self.records]

    def ignores(self, name: str) -> bool:
        """Whether a column that would have given this is left out on purpose."""
        readings = (self.schema.read(title) for title in self._layout.titles if self._vocabulary.ignores(title))
        return any(reading and reading.name == name for reading in readings)

    def is_mapped(self, name: str) -> bool:
        """Whether the user has said which column gives this."""
        return name in self.columns and self.columns[name].rank == MAPPED

    def has(self, name: str) -> bool:
        """Whether a column or a default gives this."""
        return name in self.columns or name in self.defaults

    def require(self, *names: str) -> None:
        """Refuse a table without these columns."""
        for name in names:
            if not self.has(name):
                raise InputError(
                    f"{self.where}, row {self._layout.number}: the column {name!r} is missing among "
                    f"{listed(filter(None, self._layout.titles))}. {self.remedy(name)}{self.sheet.advice}"
                )

    def remedy(self, name: str) -> str:
        """For a column that is missing."""
        return f"Map it with columns={{{name!r}: 'your header'}}, or give all rows one with defaults={{{name!r}: ...}}"

    def place(self, row: int, name: str | None) -> str:
        """A row or a cell, for a message."""
        title = self.columns[name].title if name in self.columns else name
        return f"{self.where}, row {row}" + (f", column {title!r}" if name else "")

    def at(self, row: int, name: str | None = None) -> AbstractContextManager[None]:
        """Within this block an input error says where it stands."""
        return located(self.place(row, name))

    def error(self, row: int, name: str | None, message: str) -> InputError:
        """An error that says where it stands."""
        return InputError(f"{self.place(row, name)}: {message}")

    def text(self, record: Record, name: str) -> str | None:
        """A cell, or else its default."""
        cell = record.cells.get(name)
        if cell is None:
            return str(self.defaults[name]) if name in self.defaults else None
        if name != "name" and (fault := fault_in(cell)):
            raise self.error(record.number, name, fault)
        return as_text(cell)

    def default(self, name: str, rule: Rule) -> Checked:
        """In the rule's unit. A list becomes one dimension, which all rows share."""
        with located("defaults"):
            return labelled(checked(self.units.marked(self.defaults[name]), name, rule), name)

    def as_written(self, cell: Cell) -> float:
        """A cell's number without regard to its unit, or NaN."""
        try:
            return self._reader.split(cell)[0] if isinstance(cell, str) else float(cell)
        except InputError:
            return math.nan

    def _split(self, cell: Cell, name: str) -> tuple[float, str | None]:
        if isinstance(cell, str):
            if (isinstance(cell, Faulty) or cell.startswith("#")) and (fault := fault_in(cell)):
                raise InputError(fault)
            return self._reader.split(cell)
        if not isinstance(cell, Measured):
            return float(cell), None
        label = without_datum(cell.label)[0] if name in self.schema.levels.values() else cell.label
        if label is None or is_unit_like(label) or units.is_unit(label):
            return float(cell), label
        warn(
            f"{self.where}: the number format of {name} shows {label!r}, which is no known unit and is passed over. "
            "Put the unit in the header"
        )
        return float(cell), None

    def _scale(self, given: str, name: str, rule: Rule) -> float:
        key = given, name, rule.unit
        if key not in self._scales:
            self._scales[key] = stated_factor(given, rule.unit, name, self.columns[name], self.units)
        return self._scales[key]

    def unit_of(self, record: Record, name: str) -> str | None:
        """The unit that a cell or its header states."""
        with self.at(record.number, name):
            return self._split(record.cells[name], name)[1] or self.columns[name].unit

    def convert(self, cell: Cell, name: str, rule: Rule, unit: str | None) -> float:
        """A cell as a number in the rule's unit and range. A unit in the cell wins over ``unit``."""
        value, own = self._split(cell, name)
        given = own or unit
        scale = self._scale(given, name, rule) if given else self.units.scale(rule.unit, name, value)
        self.plain.see(name, rule.unit, value, given, scale)
        value = units.rescale(value, scale)
        check_range(value, name, rule)
        return value

    def number(self, record: Record, name: str, rule: Rule) -> float:
        """The number in a cell that is not empty."""
        column = self.columns[name]
        try:
            return self.convert(record.cells[name], name, rule, column.unit)
        except InputError as error:
            hint = f". If the column is not the {name}, ignore it with columns={{{column.title!r}: None}}"
            raise self.error(record.number, name, f"{error}{hint * (column.rank > PROPER)}") from error
