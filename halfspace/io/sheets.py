"""The cells of a table, before anything is known of their meaning."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from halfspace.errors import InputError

MOST_ROWS, MOST_COLUMNS = 1_000_000, 1_000
_TITLE_ROWS = 100

Cell: TypeAlias = str | float
"""Stripped text, or a spreadsheet's number. An empty cell is an empty text."""

Row: TypeAlias = tuple[int, list[Cell]]
"""Its number in the file, and its cells."""

Place: TypeAlias = tuple[int, int]
"""The number of a row, and a column counted from 0."""


class Measured(float):
    """A number that its format shows with a text, which may be a unit."""

    label: str


class Faulty(str):
    """A cell that cannot stand for a number, such as an error or a date."""

    reason: str


def faulty(text: str, reason: str) -> Faulty:
    """A cell with what it shows, and why that is of no use."""
    cell = Faulty(text)
    cell.reason = reason
    return cell


def cell_at(cells: list[Cell], place: int) -> Cell:
    """A row may end early."""
    return cells[place] if place < len(cells) else ""


def as_text(cell: Cell) -> str:
    """A name that a spreadsheet holds as a number has no decimals."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


@dataclass
class Sheet:
    """The rows that are not empty, with what a workbook says of them."""

    where: str  # the file and sheet, for messages
    rows: list[Row]
    delimiter: str | None = None  # None for a workbook
    copies: set[Place] = field(default_factory=set)  # filled from a merged cell above
    spans: dict[Place, int] = field(default_factory=dict)  # how many columns a merged cell covers
    cautions: dict[Place, str] = field(default_factory=dict)  # what to say if the cell is used
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    advice: str = ""  # for when this turns out not to be the table


class Likeness(NamedTuple):
    """How many known columns a row names, and how many of those by their proper names."""

    known: int
    proper: int


Score: TypeAlias = Callable[[list[Cell]], Likeness]


def best_header(rows: list[Row], score: Score) -> tuple[Likeness, int]:
    """The best score near the top, and the index of the first row that has it."""
    scores = [score(cells) for _, cells in rows[:_TITLE_ROWS]] or [Likeness(0, 0)]
    return max(scores), scores.index(max(scores))


def check_length(where: str, count: int, most: int) -> None:
    """Refuse a table with too many rows."""
    if count > most:
        raise InputError(f"{where}: {count:,} rows are over the limit of {most:,}")
