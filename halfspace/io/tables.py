"""A user's table with its columns recognised, whose errors name the file, row and column."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias, TypedDict

from halfspace.errors import InputError, choose, nearest
from halfspace.io.numbers import NumberReader
from halfspace.io.sheets import MOST_COLUMNS, Cell, Sheet, read_sheet
from halfspace.io.text import note, plain_word
from halfspace.model import units
from halfspace.model.plain import located
from halfspace.model.values import Rule, check_range

_HEADER = re.compile(r"(.*?)\s*(?:[\[(]([^\[\]]*)[\])]|[,/]\s*(\S+))?", re.DOTALL)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?")

FilePath: TypeAlias = str | PathLike[str]


class FileOptions(TypedDict, total=False):
    """What a file may leave open."""

    sheet: str | None
    decimal: str | None
    encoding: str | None


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of table. ``traps`` are words that must not pass as part of an unused header."""

    what: str
    numbers: tuple[str, ...]
    texts: tuple[str, ...]
    most_rows: int
    aliases: Mapping[str, str] = field(default_factory=dict)
    traps: Mapping[str, str] = field(default_factory=dict)

    def spellings(self) -> dict[str, str]:
        """The column that each accepted header names."""
        return {**{name: name for name in (*self.numbers, *self.texts)}, **self.aliases}


class Column(NamedTuple):
    """Where a column stands, its header as written, and the unit in it."""

    place: int
    title: str
    unit: str | None


def _parse_header(cell: Cell) -> tuple[str, str | None]:
    match = _HEADER.fullmatch(unicodedata.normalize("NFKC", str(cell)[:200]).lstrip("#").strip())
    assert match
    return plain_word(match[1]).rstrip("'′:"), (match[2] or match[3] or "").strip() or None


class Table:
    """Iterating gives each row's number and its cells that are not empty, by column name."""

    def __init__(
        self,
        path: FilePath,
        schema: Schema,
        *,
        sheet: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> None:
        if not isinstance(path, str) and not hasattr(path, "__fspath__"):
            raise InputError(f"path must name a CSV, TSV or xlsx file, not {path!r}")
        if decimal is not None:
            choose("decimal mark", decimal, ".,")
        self.path, spellings = Path(path), schema.spellings()

        def score(cells: list[Cell]) -> int:
            return len({spellings.get(_parse_header(cell)[0]) for cell in cells[:MOST_COLUMNS] if cell} - {None})

        found = read_sheet(self.path, score, sheet, encoding)
        self.header_row, titles = found.header
        if score(titles) == 0:
            raise InputError(
                f"{self.path}: found no header of a {schema.what}, such as {', '.join(schema.numbers[:3])}"
            )
        if len(titles) > MOST_COLUMNS:
            raise InputError(f"{self.path}: the table is over the limit of {MOST_COLUMNS:,} columns")
        # A line that is only a remark, such as "# pads"; a name like "#1" has other cells beside it.
        self.rows = [(n, c) for n, c in found.rows if not (str(c[0]).startswith("#") and not any(c[1:]))]
        self.columns = self._recognise(titles, schema)
        self._take_row_of_units(schema)
        if not self.rows:
            raise InputError(f"{self.path}: there is no row below the header in row {self.header_row}")
        if len(self.rows) > schema.most_rows:
            raise InputError(f"{self.path}: {len(self.rows):,} rows are over the limit of {schema.most_rows:,}")
        self._check_widths(found)
        numeric = (
            cell for _, row in self for name, cell in row.items() if name in schema.numbers and isinstance(cell, str)
        )
        self.reader = NumberReader(numeric, decimal, "." if found.delimiter == "," else None)

    def _recognise(self, titles: list[Cell], schema: Schema) -> dict[str, Column]:
        spellings, columns, unused = schema.spellings(), dict[str, Column](), []
        for place, title in enumerate(map(str, titles)):
            word, unit = _parse_header(title)
            if (name := spellings.get(word)) is None:
                unused.append((place, title, word))
            elif name in columns:
                raise InputError(
                    f"{self.path}, row {self.header_row}: {columns[name].title!r} and {title!r} both give {name}"
                )
            else:
                columns[name] = Column(place, title, unit)
        missing = [spelling for spelling, name in spellings.items() if name not in columns]
        for _, title, word in unused:
            trapped = (schema.traps[part] for part in word.split("_") if part in schema.traps)
            match = nearest(word, [m for m in missing if len(m) > 3], 0.78) or next(
                (t for t in trapped if t in missing), None
            )
            if match:
                raise InputError(
                    f"{self.path}, row {self.header_row}, column {title!r}: not known; did you mean {match!r}? "
                    "If it is something else, give it a header less like that"
                )
        passed = [
            repr(title) if title else f"number {place + 1} (no header)"
            for place, title, word in unused
            if (place > 0 or word not in ("", "unnamed:_0"))
            and (title or any(c[place : place + 1] not in ([], [""]) for _, c in self.rows))
        ]
        if passed:
            note(f"{self.path}: columns not used: {', '.join(passed)}")
        return columns

    def _take_row_of_units(self, schema: Schema) -> None:
        """A row under the header may hold the units."""
        row = next((row for _, row in self), {})
        cells = {name: str(cell).strip("[]() ") for name, cell in row.items()}
        numeric = {name: cell for name, cell in cells.items() if name in schema.numbers}
        if not numeric or any(cell not in ("", "-") for name, cell in cells.items() if name not in numeric):
            return
        if all(units.is_unit(cell) and self.columns[name].unit in (None, cell) for name, cell in numeric.items()):
            self.columns |= {name: self.columns[name]._replace(unit=cell) for name, cell in numeric.items()}
            del self.rows[0]

    def _check_widths(self, found: Sheet) -> None:
        """An unquoted 1,200 in a comma-separated row would push the later cells into the wrong columns."""
        titles = found.header[1]
        named = max(place for place, title in enumerate(titles) if title != "") + 1
        usual = max(len(titles), min(len(cells) for _, cells in self.rows))
        for number, cells in self.rows:
            if found.delimiter is None and len(cells) > len(titles):
                note(f"{self.path}: cells right of the last header, from row {number} on, are not used")
                return
            shifted = found.delimiter == "," and len(cells) > len(titles)
            shifted = shifted and (
                len(cells) > usual or any(map(_THOUSANDS.fullmatch, map(",".join, pairwise(map(str, cells)))))
            )
            if found.delimiter and (any(cells[named:]) or shifted):
                raise InputError(
                    f"{self.path}, row {number}: {len(cells)} cells, but the header names {named} columns. "
                    f"Is there a {found.delimiter!r} inside a number or a name?"
                )

    def __iter__(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        for number, cells in self.rows:
            yield (
                number,
                {n: cells[c.place] for n, c in self.columns.items() if c.place < len(cells) and cells[c.place] != ""},
            )

    def require(self, *names: str) -> None:
        """Refuse a table without these columns."""
        for name in names:
            if name not in self.columns:
                raise InputError(f"{self.path}, row {self.header_row}: the column {name!r} is missing")

    def at(self, row: int, name: str | None = None) -> AbstractContextManager[None]:
        """Within this block an input error says where it stands."""
        title = self.columns[name].title if name in self.columns else name
        return located(f"{self.path}, row {row}" + (f", column {title!r}" if name else ""))

    def convert(self, cell: Cell, name: str, rule: Rule, unit: str | None) -> float:
        """A cell as a number in the rule's unit and range. A unit in the cell wins over ``unit``."""
        value, own = self.reader.split(cell) if isinstance(cell, str) else (float(cell), None)
        value = units.rescale(value, units.factor(own or unit or rule.unit, rule.unit, name))
        check_range(value, name, rule)
        return value

    def number(self, row: int, name: str, cell: Cell, rule: Rule) -> float:
        """The number in a cell of this row and column."""
        try:
            return self.convert(cell, name, rule, self.columns[name].unit)
        except InputError:
            with self.at(row, name):
                raise
