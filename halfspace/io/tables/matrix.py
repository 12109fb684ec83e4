"""A matrix of numbers in a text file, perhaps with its x above it and its y beside it."""

import csv
import re
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from halfspace.errors import InputError, choose
from halfspace.hints import Array
from halfspace.io.tables.numbers import NumberReader
from halfspace.io.tables.schema import Schema

_Row: TypeAlias = tuple[int, list[str]]

# A number, or what programs write where they have none
_NUMERIC = re.compile(r"(?i)[-+−–]?\s*([.,]?\d[\d\s.,'’]*(e[-+]?\d+)?|nan|inf|n/?a|null|#\S+)")
_HEAD = 100  # lines in which a header is looked for


class Matrix(NamedTuple):
    """The numbers as they are written, a row for each y. ``remarks`` is the text that stands around them."""

    values: Array
    axes: dict[str, Array] | None = None
    remarks: str = ""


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
    rows = _trimmed(rows[first:], path)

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
        return Matrix(values[1:, 1:], {"x": values[0, 1:], "y": values[1:, 0]}, " ".join([*remarks, corner]))
    return Matrix(values, None, " ".join(remarks))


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
