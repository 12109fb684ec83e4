"""The cells of a CSV or TSV file."""

import csv
import io
import re
from pathlib import Path

from halfspace.errors import InputError
from halfspace.io.sheets import MOST_ROWS, Cell, Row, Score, Sheet, best_header, check_length

_HEAD = 100_000  # characters in which the header is looked for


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


def _lines_of_numbers(text: str, delimiter: str, header_row: int) -> int:
    """How many lines below the header have a cell that starts as a number. This is far quicker than to split them."""
    body = text.split("\n", header_row)[-1]
    if '"' in body:
        body = re.sub(r'"[^"]*"', lambda quoted: quoted[0].replace("\n", " "), body)
    mark = re.escape(delimiter)
    return len(re.findall(rf'(?m)^(?!#)(?:[^\n{mark}]*+{mark})*?[ "]*+[-+.]?\d()', body))


def text_sheet(text: str, path: Path, score: Score, most_rows: int) -> Sheet:
    """The rows, split at the mark that gives the best header."""
    heads = {mark: _split(text[:_HEAD], mark, path, strict=False) for mark in ",;\t|"}
    headers = {mark: best_header(rows, score) for mark, rows in heads.items()}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    lines = text.count("\n")
    if lines > most_rows and heads[delimiter]:
        header_row = heads[delimiter][headers[delimiter][1]][0]
        check_length(str(path), _lines_of_numbers(text, delimiter, header_row), most_rows)
    if lines > 2 * MOST_ROWS:
        raise InputError(f"{path}: the file is over the limit of {MOST_ROWS:,} rows")
    return Sheet(str(path), _split(text, delimiter, path, strict=True), delimiter)
