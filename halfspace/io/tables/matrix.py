"""A matrix of numbers in a text file, perhaps with its x above it and its y beside it."""

import csv
import re
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError, choose
from halfspace.hints import Array
from halfspace.io.tables.numbers import NumberReader
from halfspace.io.tables.schema import Reading, Schema

_Row: TypeAlias = tuple[int, list[str]]

# A number, or what programs write where they have none
_NUMERIC = re.compile(r"(?i)[-+−–]?\s*([.,]?\d[\d\s.,'’]*(e[-+]?\d+)?|nan|inf|n/?a|null|#\S+)")
_TITLE = re.compile(r"[^\s,;|#(\[]+(?:\s*[(\[][^)\]]*[)\]])?")  # a word, with its unit in brackets
_HEAD = 100  # lines in which a header is looked for


class Matrix(NamedTuple):
    """The numbers as they are written, a row for each y. ``remarks`` are the lines of text around them."""

    values: Array
    axes: dict[str, Array] | None = None
    remarks: tuple[str, ...] = ()

    def titles(self, schema: Schema) -> list[Reading | None] | None:
        """What its columns are, if it is a list whose header is a remark, or is split by spaces."""
        for line in reversed(self.remarks):
            readings = [schema.read(title.strip('"')) for title in _TITLE.findall(line)[:50]]
            if len(readings) == self.values.shape[1] and {"x", "y"} <= {own.name for own in readings if own}:
                return readings
        return None


def has_header(text: str, schema: Schema) -> bool:
    """Whether a line near the top names two of a list's columns."""
    for line in text.split("\n", _HEAD)[:_HEAD]:
        readings = (schema.read(cell.strip(' "')) for cell in re.split(r"[,;\t|]", line)[:50])
        if len({reading.name for reading in readings if reading}) > 1:
            return True
    return False


def matrix_in(text: str, path: Path, decimal: str | None) -> Matrix:
    """Lines without a number may stand above it. A corner that holds none marks the first row and column as x and y."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip(' \t,;|"\xa0')]
    remarks = [line for _, line in lines if _is_remark(line)]
    lines = [(number, line) for number, line in lines if not _is_remark(line)]
    mark = _delimiter([line for _, line in lines])
    rows = [(number, _cells(line, mark, f"{path}, row {number}")) for number, line in lines]
    first = next((k for k, (_, cells) in enumerate(rows) if _is_data(cells)), len(rows))
    remarks += [line for _, line in lines[:first]]
    above, rows = rows[:first][-1:], _trimmed(rows[first:], path)
    if len(rows[0][1]) > 3:  # three columns may be a list, which has its own checks
        _check_whole(rows, above, path)

    corner = rows[0][1][0]
    has_axes = not (re.search(r"\d", corner) or _NUMERIC.fullmatch(corner)) and all(cells[0] for _, cells in rows[1:])
    if has_axes:
        rows[0][1][0] = "0"
    if decimal is not None:
        choose("decimal mark", decimal, ".,")
    reader = NumberReader((cell for _, cells in rows for cell in cells), decimal, comma_separated=mark == ",")
    values = np.array([_numbers(row, reader, path) for row in rows])
    if has_axes:
        if any(len(set(np.sign(np.diff(axis)))) > 1 for axis in (values[0, 1:], values[1:, 0])):
            raise InputError(
                f"{path}, row {rows[0][0]}: the first cell holds no number, but the first row and column are not in "
                "order, as x and y would be. Fill the cell, or sort them"
            )
        return Matrix(values[1:, 1:], {"x": values[0, 1:], "y": values[1:, 0]}, (*remarks, corner))
    if len(values[0]) > 2 and rows[0][1] == [str(k) for k in range(len(values[0]))]:
        warn(
            f"{path}, row {rows[0][0]}: it is read as data, but looks like the numbers of the columns: start it with #"
        )
    return Matrix(values, None, tuple(remarks))


def _check_whole(rows: list[_Row], above: list[_Row], path: Path) -> None:
    """A row that is passed over would move all the others, and a second frame would join the first."""
    steps = np.diff([number for number, _ in rows])
    if steps.min() < steps.max():
        raise InputError(
            f"{path}, row {rows[steps.argmax()][0] + 1}: the matrix is interrupted. Fill the row, or keep one matrix "
            "in a file"
        )
    for number, cells in above:
        if len(cells) == len(rows[0][1]) and len(set(cells)) == 1:
            raise InputError(f"{path}, row {number}: it holds no numbers. Fill it, or start it with #")


def _is_remark(line: str) -> bool:
    """A spreadsheet's error, such as #N/A, is none."""
    return bool(re.match(r'[\s"]*(#(?!N/A|NV\b|[A-Z/0]+[!?])|sep=)', line))


def _delimiter(lines: list[str]) -> str:
    """By a line in the middle, as those at the ends may be titles."""
    line = re.sub(r'"[^"]*"', "0", lines[len(lines) // 2]).strip(" ") if lines else ""
    for mark in ";|\t":
        if mark in line.strip():
            return mark
    return " " if re.search(r"\d +[-+.\d]", line) and not re.search(r", |\d{4},\d+,|\.\d+,", line) else ","


def _cells(line: str, mark: str, where: str) -> list[str]:
    try:
        cells = line.split() if mark == " " else next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{where}: cannot be split into cells ({error})") from error
    return [cell.strip() for cell in cells]


def _is_data(cells: list[str]) -> bool:
    """A title may hold a number, but not mostly numbers."""
    filled = [cell for cell in cells if cell]
    return len(cells) > 1 and 2 * sum(bool(_NUMERIC.fullmatch(cell)) for cell in filled) >= max(1, len(filled))


def _trimmed(rows: list[_Row], path: Path) -> list[_Row]:
    """Without the empty columns at both sides, and all of one length."""
    if len(rows) < 2:
        raise InputError(f"{path}: found neither a matrix of numbers nor a list with a header such as x, y, height")
    spans = [[k for k, cell in enumerate(cells) if cell] or [0] for _, cells in rows]
    left, right = min(span[0] for span in spans), spans[0][-1] + 1
    for (number, _), span in zip(rows, spans, strict=True):
        if span[-1] + 1 != right:
            raise InputError(
                f"{path}, row {number}: it has {span[-1] + 1 - left} cells, but row {rows[0][0]} has {right - left}. "
                "Fill every cell, and start a remark with #"
            )
    return [(number, cells[left:right]) for number, cells in rows]


def _numbers(row: _Row, reader: NumberReader, path: Path) -> list[float]:
    values: list[float] = []
    try:
        for cell in row[1]:
            if not cell:
                raise InputError("the cell is empty")
            value, unit = reader.split(cell)
            if unit:
                raise InputError(f"{cell!r} is not a plain number: give the unit of a matrix with units=")
            values.append(value)
    except InputError as error:
        raise InputError(f"{path}, row {row[0]}, column {len(values) + 1}: {error}") from error
    return values
