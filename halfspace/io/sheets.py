"""The cells of a CSV, TSV or xlsx file, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from halfspace.errors import InputError, unknown
from halfspace.io.text import decode, read_bytes

MOST_ROWS, MOST_COLUMNS, MOST_UNPACKED = 1_000_000, 1_000, 256 << 20
_TITLE_ROWS = 100

Cell: TypeAlias = str | float
"""Stripped text, or a spreadsheet's number. An empty cell is an empty text."""

Row: TypeAlias = tuple[int, list[Cell]]
"""Its number in the file, and its cells."""

Score: TypeAlias = Callable[[list[Cell]], int]
"""How many known columns a row names."""


class Sheet(NamedTuple):
    """The header and the rows below it. ``delimiter`` is None for a spreadsheet."""

    header: Row
    rows: list[Row]
    delimiter: str | None


def _header(rows: list[Row], score: Score) -> tuple[int, int]:
    """The best score near the top, and the first row that has it."""
    scores = [score(cells) for _, cells in rows[:_TITLE_ROWS]] or [0]
    return max(scores), scores.index(max(scores))


def _split(text: str, delimiter: str, path: Path, *, strict: bool) -> list[Row]:
    if delimiter != "\t":  # a space after a closing quote is harmless, but an error to the csv module
        text = re.sub(rf'"[ \t]+(?={re.escape(delimiter)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    number = 1
    try:
        for cells in reader:
            stripped: list[Cell] = [cell.replace("\xa0", " ").strip() for cell in cells]
            if any(stripped):
                rows.append((number, stripped))
            number = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"{path}, row {number}: a quote is misplaced or not closed, or a cell is too long ({error})"
            ) from error
    return rows


def _text_sheet(text: str, path: Path, score: Score) -> Sheet:
    if text.count("\n") > MOST_ROWS + _TITLE_ROWS:
        raise InputError(f"{path}: the file is over the limit of {MOST_ROWS:,} rows")
    delimiter = max(",;\t|", key=lambda mark: _header(_split(text[:100_000], mark, path, strict=False), score)[0])
    rows = _split(text, delimiter, path, strict=True)
    start = _header(rows, score)[1]
    return Sheet(rows[start] if rows else (1, []), rows[start + 1 :], delimiter)


def _cells(values: Any, formulas: Any, path: Path) -> list[Row]:
    """The rows of an openpyxl worksheet, which is read twice: for its stored values and for its formulas."""
    # Only the stored cells: iter_rows would make every empty one up to the last that has a format.
    found = {place: cell.value for place, cell in values._cells.items() if cell.value is not None}
    for place, cell in formulas._cells.items():
        if cell.data_type == "f" and place not in found and values.cell(*place).data_type == "n":
            found[place] = f"{cell.value} (a formula without a stored result: save the file in a spreadsheet program)"
    if any(column > MOST_COLUMNS for _, column in found):
        raise InputError(f"{path}: the sheet is over the limit of {MOST_COLUMNS:,} columns")
    for merged in values.merged_cells.ranges:  # one value for several rows
        if (merged.min_row, merged.min_col) in found:
            found |= dict.fromkeys(merged.cells, found[merged.min_row, merged.min_col])
    rows: dict[int, list[Cell]] = {}
    for (number, column), value in sorted(found.items()):
        cells = rows.setdefault(number, [])
        numeric = isinstance(value, (int, float)) and not isinstance(value, bool)
        cells += [*[""] * (column - 1 - len(cells)), value if numeric else str(value).replace("\xa0", " ").strip()]
    return [(number, cells) for number, cells in rows.items() if any(cell != "" for cell in cells)]


def _workbook_sheet(data: bytes, path: Path, score: Score, name: str | None) -> Sheet:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            too_big = sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which play no part
            books = (
                [] if too_big else [openpyxl.load_workbook(io.BytesIO(data), data_only=flag) for flag in (True, False)]
            )
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: cannot be read as an xlsx workbook ({error})") from error
    if too_big:
        raise InputError(f"{path}: the workbook unpacks to over the limit of {MOST_UNPACKED >> 20} MiB")
    titles = [sheet.title for sheet in books[0].worksheets]
    if name is not None and name not in titles:
        raise unknown(f"sheet of {path}", name, titles)
    sheets = {title: _cells(books[0][title], books[1][title], path) for title in ([name] if name else titles)}
    headers = {title: _header(rows, score) for title, rows in sheets.items()}
    best = max(headers, key=lambda title: headers[title][0])
    rivals = [title for title, (count, _) in headers.items() if count >= 3 or title == best]
    if len(rivals) > 1:
        raise InputError(f"{path}: the sheets {rivals} could each be the table: choose one with sheet=")
    rows, start = sheets[best], headers[best][1]
    return Sheet(rows[start] if rows else (1, []), rows[start + 1 :], None)


def read_sheet(path: Path, score: Score, sheet: str | None, encoding: str | None) -> Sheet:
    """The table in a file. Its header is the row near the top that names the most known columns."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or a locked Excel file: save it as xlsx or CSV, without a password")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_sheet(data, path, score, sheet)
    if sheet is not None:
        raise InputError(f"{path}: only an xlsx workbook has sheets")
    return _text_sheet(decode(data, path, encoding), path, score)
