"""One sheet of a workbook, as its user sees it."""

import datetime
from typing import Any, NamedTuple

from halfspace.errors import InputError
from halfspace.io.sheets import MOST_COLUMNS, Cell, Measured, Place, Row, Sheet, faulty
from halfspace.io.tables.number_formats import look_of
from halfspace.model.units import rescale

_RESAVE = "open the file in a spreadsheet program, let it calculate, and save it"


class Calculation(NamedTuple):
    """What a workbook says about the stored results of its formulas."""

    pending: bool  # its writer asks for a calculation on opening, and may have stored 0 for each
    stale: bool  # it was saved without one


def _number(value: float, code: str, place: Place, sheet: Sheet) -> Cell:
    power, label = look_of(value, code)
    shown = rescale(value, float(f"1e{power}"))
    if power and not label:
        sheet.cautions[place] = (
            f"the cell holds {value:g}, but its number format shows {shown:g}, and that is used: "
            "give it a plain format if you mean the former"
        )
    if not label:
        return shown
    measured = Measured(shown)
    measured.label = label
    return measured


def _shown(cell: Any, place: Place, sheet: Sheet) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return faulty(value, f"the cell holds the error {value}")
    if isinstance(value, (datetime.date, datetime.time, datetime.timedelta)):
        return faulty(str(value), f"{value} is not a number, but a date or time: format the cell as a number")
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        return str(value).replace("\xa0", " ").strip()
    return _number(value, cell.number_format, place, sheet) if cell.has_style else value


def _stored(values: Any, sheet: Sheet) -> dict[Place, Cell]:
    """Only the stored cells: iter_rows would make every empty one up to the last that has a format."""
    found = {}
    any_struck = any(font.strike for font in values.parent._fonts)
    for (row, column), cell in values._cells.items():
        if cell.value is not None:
            found[row, column - 1] = _shown(cell, (row, column - 1), sheet)
            if any_struck and cell.font.strike:
                sheet.cautions[row, column - 1] = "the cell is struck through, but is used: delete it to leave it out"
    return found


def _judge_formulas(
    found: dict[Place, Cell], values: Any, formulas: Any, calculation: Calculation, sheet: Sheet
) -> None:
    written = {(row, column - 1): c.value for (row, column), c in formulas._cells.items() if c.data_type == "f"}
    only_zeros = not any(found.get(place) for place in written)
    for place, formula in written.items():
        text = str(getattr(formula, "text", formula))
        missing = place not in found and values.cell(place[0], place[1] + 1).data_type == "n"
        placeholder = calculation.pending and found.get(place) == 0
        if missing or (placeholder and only_zeros):
            found[place] = faulty(text, f"the formula {text} has not been calculated: {_RESAVE} first")
        elif placeholder or calculation.stale:
            sheet.cautions[place] = f"the stored results of formulas may be out of date: {_RESAVE}"


def _fill_merged(found: dict[Place, Cell], values: Any, sheet: Sheet) -> None:
    """A merged cell holds for each of its rows, but for its first column only."""
    for merged in values.merged_cells.ranges:
        column = merged.min_col - 1
        if (merged.min_row, column) in found:
            for row in range(merged.min_row, merged.max_row + 1):
                sheet.spans[row, column] = merged.max_col - column
                if row > merged.min_row:
                    found[row, column] = found[merged.min_row, column]
                    sheet.copies.add((row, column))


def _note_hidden(values: Any, sheet: Sheet) -> None:
    sheet.hidden_rows = {number for number, row in values.row_dimensions.items() if row.hidden or row.height == 0}
    for group in values.column_dimensions.values():
        if group.min and (group.hidden or group.width == 0):
            sheet.hidden_columns.update(range(group.min - 1, group.max or group.min))


def _rows(found: dict[Place, Cell]) -> list[Row]:
    rows: dict[int, list[Cell]] = {}
    for (number, column), cell in sorted(found.items()):
        cells = rows.setdefault(number, [])
        cells += [*[""] * (column - len(cells)), cell]
    return [(number, cells) for number, cells in rows.items() if any(cell != "" for cell in cells)]


def seen(values: Any, formulas: Any, calculation: Calculation, where: str) -> Sheet:
    """From an openpyxl worksheet with its stored values, and the same with its formulas if it has any."""
    sheet = Sheet(where, [])
    found = _stored(values, sheet)
    if formulas is not None:
        _judge_formulas(found, values, formulas, calculation, sheet)
    if any(column >= MOST_COLUMNS for _, column in found):
        raise InputError(f"{where}: the sheet is over the limit of {MOST_COLUMNS:,} columns")
    _fill_merged(found, values, sheet)
    _note_hidden(values, sheet)
    sheet.rows = _rows(found)
    return sheet
