"""Where a table's header is. It may take two rows, and have a row of units below it."""

import re
from itertools import pairwise
from typing import NamedTuple

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.io.sheets import MOST_COLUMNS, Cell, Faulty, Row, Sheet, as_text, best_header, cell_at
from halfspace.io.tables.columns import Vocabulary
from halfspace.io.tables.schema import is_unit_like, loose_units, normal, split_unit, without_datum
from halfspace.io.text import note
from halfspace.model import units

_NUMBER = re.compile(r"[-+−]?[.,]?\d(?!/)")
_NO_UNIT = re.compile(r"(?i)[-–—/]*|text|unitless|units?:?|none|n/?a|string|dimensionless|yes/no|einheit(en)?")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?")
_ERROR = re.compile(r"#([A-ZÜ/0_]{3,14}[!?]|N/A|NV|#{3,})")


class Layout(NamedTuple):
    """The header's row and its titles, each with its unit, the rows below, and the texts that are passed over."""

    number: int
    titles: list[str]
    rows: list[Row]
    remarks: list[str]


def _has_number(cells: list[Cell]) -> bool:
    return any(not isinstance(cell, str) or _NUMBER.match(cell) for cell in cells)


def _bare(cell: Cell) -> str:
    """A cell of a row of units, without its brackets; "" if it says that there is none."""
    text = normal(str(cell))
    text = text[1:-1].strip() if text[:1] in ("[", "(") else text
    return "" if _NO_UNIT.fullmatch(text) else text


def _is_unit(text: str) -> bool:
    bare = without_datum(text)[0]
    return bare is None or units.is_unit(bare) or bool(units.TON.match(bare)) or bare.lower() == "grad"


def _spread(row: Row, lower: list[Cell], sheet: Sheet, width: int) -> list[tuple[str, bool]]:
    """Each cell of a header's upper row, and whether it heads several columns: by a merge, or by the gap after it."""
    number, cells = row
    starts = [place for place, cell in enumerate(cells) if cell != ""]
    spread = [("", False)] * width
    for place, following in pairwise([*starts, width]):
        is_title = starts == [0]
        fills_gap = not is_title and (number, place) not in sheet.spans and cell_at(lower, place) != ""
        span = following - place if fills_gap else sheet.spans.get((number, place), 1)
        spread[place : place + span] = [("" if is_title and span > 1 else str(cells[place]), span > 1)] * span
    return spread[:width]


def _heading(text: str, vocabulary: Vocabulary) -> tuple[str, str | None]:
    """The words and the unit of a heading, which may also read "Dimensions in mm" or "Size, ft"."""
    words, unit = split_unit(text)
    schema, spelled = vocabulary.schema, re.findall(r"(?i)^(.*)\bin (\S+?)\.?$", words)
    loose = (pair for pair in (*spelled, *loose_units(words)) if any(schema.fits(n, pair[1]) for n in schema.numbers))
    return (words, unit) if unit else next(loose, (words, None))


def _title(upper: str, lower: str, is_group: bool, vocabulary: Vocabulary) -> str:
    """One header from two: "Depth" over "from", "Size [mm]" over "Width", "Force" over "kN"."""
    if not upper or not lower or upper == lower:
        return lower or upper
    own, above = vocabulary.read(lower), vocabulary.read(upper)
    group, shared = split_unit(upper) if above and not own else _heading(upper, vocabulary)
    words, unit = split_unit(lower)
    if is_unit_like(_bare(upper)) and _is_unit(_bare(upper)):
        group, shared = "", _bare(upper)
    suffix = f" [{unit or shared}]" if unit or shared else ""
    for joined in (f"{group} {words}", f"{words} {group}"):
        if group and vocabulary.read(joined + suffix):
            return joined + suffix
    if above and not shared and (not _bare(lower) or (is_unit_like(_bare(lower)) and _is_unit(_bare(lower)))):
        return f"{upper} [{_bare(lower)}]" if _bare(lower) else upper
    if own:
        inherits = shared and not own.unit and vocabulary.schema.fits(own.name, shared)
        return f"{lower} [{shared}]" if inherits else lower
    if above and not is_group:
        return group + suffix
    return f"{group} {words}".strip() + suffix if above else lower


def _joined(upper: Row, lower: Row, sheet: Sheet, vocabulary: Vocabulary) -> list[str]:
    width = max(len(upper[1]), len(lower[1]))
    titles = []
    for place, (text, is_group) in enumerate(_spread(upper, lower[1], sheet, width)):
        below = str(cell_at(lower[1], place))
        is_own = below and (lower[0], place) not in sheet.copies
        titles.append(_title(text, below, is_group, vocabulary) if is_own else str(cell_at(upper[1], place)) or below)
    _doubt_reach(upper, lower, titles, sheet, vocabulary)
    return titles


def _doubt_reach(upper: Row, lower: Row, titles: list[str], sheet: Sheet, vocabulary: Vocabulary) -> None:
    """A gap does not show where a heading ends. One of sizes hardly goes on over positions, or the other way round."""
    heading, is_plan = "", False
    for place, title in enumerate(titles):
        reading, bare = vocabulary.read(title), vocabulary.read(str(cell_at(lower[1], place)))
        if cell_at(upper[1], place) != "":
            heading = "" if (upper[0], place) in sheet.spans else str(upper[1][place])
            is_plan = bool(reading and reading.name in ("x", "y"))
        elif reading and reading.unit and bare and not bare.unit and reading.unit != "m":
            crosses = reading.name != "z" and is_plan != (reading.name in ("x", "y"))
            if crosses and re.search("(?i)size|dimension|posit|coord|locat", heading):
                warn(
                    f"{sheet.where}: {heading!r} is taken to reach over {reading.spelling!r}, which is so read in "
                    f"{reading.unit}. Give that header its own unit",
                    kind=f"{sheet.where} reach",
                )


def _with_row_above(k: int, sheet: Sheet, vocabulary: Vocabulary) -> list[str]:
    """The titles of the row with index k. What stands above may be a mere title, so it must make a known header."""
    number, cells = sheet.rows[k]
    titles = [as_text(cell) for cell in cells]
    if k == 0 or sheet.rows[k - 1][0] + 1 != number or _has_number(sheet.rows[k - 1][1]):
        return titles
    joined = _joined(sheet.rows[k - 1], sheet.rows[k], sheet, vocabulary)
    better = [new if vocabulary.read(new) else as_text(cell_at(cells, place)) for place, new in enumerate(joined)]
    while len(better) > len(titles) and not better[-1]:
        better.pop()
    return better if vocabulary.score(better).known >= vocabulary.score(titles).known else titles


def _header(sheet: Sheet, vocabulary: Vocabulary) -> tuple[int, list[str]]:
    """The index of the header's last row, and its titles."""
    k = best_header(sheet.rows, vocabulary.score)[1]
    titles = _with_row_above(k, sheet, vocabulary)
    below = sheet.rows[k + 1] if k + 1 < len(sheet.rows) else None
    if below is None or _has_number(below[1]) or _units_in(below, titles, sheet, vocabulary) is not None:
        return k, titles
    joined = _joined((sheet.rows[k][0], list(titles)), below, sheet, vocabulary)
    is_merged = any((below[0], place) in sheet.copies for place in range(len(titles)))
    if is_merged or vocabulary.score(joined).known > vocabulary.score(titles).known:
        return k + 1, joined
    return k, titles


def _units_in(row: Row, titles: list[str], sheet: Sheet, vocabulary: Vocabulary) -> list[str] | None:
    """The unit of each column, if this is a row of units."""
    number, cells = row
    found = ["" if (number, p) in sheet.copies else _bare(cell_at(cells, p)) for p in range(len(titles))]
    says_so = False
    for place, (title, text) in enumerate(zip(titles, found, strict=True)):
        reading = vocabulary.read(title)
        if reading is None:
            found[place] = text if text and not _NUMBER.match(text) and _is_unit(text) else ""
        elif reading.name in vocabulary.schema.numbers:
            if text and (_NUMBER.match(text) or not _is_unit(text)):
                return None
            says_so = says_so or (cell_at(cells, place) != "" and (number, place) not in sheet.copies)
        elif text and not (reading.name not in ("name", "type", *vocabulary.schema.groups) and _is_unit(text)):
            return None
    if not says_so:
        return None
    for first, text in enumerate(list(found)):  # a unit that is merged across holds for each column that it suits
        for place in range(first + 1, min(first + sheet.spans.get((number, first), 1), len(titles))):
            if text and (reading := vocabulary.read(titles[place])) and vocabulary.schema.fits(reading.name, text):
                found[place] = text
    return found


def _with_unit(title: str, unit: str, vocabulary: Vocabulary, where: str) -> str:
    reading = vocabulary.read(title)
    if not title or not unit:
        return title
    if not (reading and reading.unit):
        return title if split_unit(title)[1] == unit else f"{title} [{unit}]"
    bare = without_datum(unit)[0] or reading.unit
    if not units.fits(bare, reading.unit) or units.factor(bare, reading.unit, title) != 1:
        raise InputError(f"{where}, column {title!r}: the row of units says {unit!r}, but the header {reading.unit!r}")
    return title


def _is_remark(cells: list[Cell]) -> bool:
    """A line such as "# pads". A name like "#1" has other cells beside it, and "#REF!" is an error."""
    first = cells[0]
    is_text = isinstance(first, str) and not isinstance(first, Faulty) and first.startswith("#")
    return is_text and not any(cells[1:]) and not _ERROR.fullmatch(str(first))


def _remarks(k: int, titles: list[str], sheet: Sheet) -> list[str]:
    """The lines above the header that are no part of it, and the remarks below."""
    is_joined = titles != [as_text(cell) for cell in sheet.rows[k][1]]
    above = [cells for _, cells in sheet.rows[: max(k - is_joined, 0)]]
    below = [cells for _, cells in sheet.rows[k + 1 :] if _is_remark(cells)]
    return [" ".join(as_text(cell) for cell in cells if cell != "") for cells in above + below]


def find_layout(sheet: Sheet, vocabulary: Vocabulary) -> Layout:
    """The header is the row near the top that names the most known columns."""
    k, titles = _header(sheet, vocabulary)
    if len(titles) > MOST_COLUMNS:
        raise InputError(f"{sheet.where}: the table is over the limit of {MOST_COLUMNS:,} columns")
    remarks = _remarks(k, titles, sheet)
    repeated = [sheet.rows[k][1]]  # at the top of each printed page
    rows = [row for row in sheet.rows[k + 1 :] if not _is_remark(row[1])]
    if rows and (found := _units_in(rows[0], titles, sheet, vocabulary)) is not None:
        where = f"{sheet.where}, row {rows[0][0]}"
        titles = [_with_unit(title, unit, vocabulary, where) for title, unit in zip(titles, found, strict=True)]
        repeated.append(rows.pop(0)[1])
    return Layout(sheet.rows[k][0], titles, [row for row in rows if row[1] not in repeated], remarks)


def check_widths(layout: Layout, sheet: Sheet) -> None:
    """An unquoted 1,200 in a comma-separated row would push the later cells into the wrong columns."""
    titles = layout.titles
    named = max(place for place, title in enumerate(titles) if title != "") + 1
    usual = max(len(titles), min(len(cells) for _, cells in layout.rows))
    for number, cells in layout.rows:
        if sheet.delimiter is None and len(cells) > len(titles):
            note(f"{sheet.where}: cells right of the last header, from row {number} on, are not used")
            return
        shifted = sheet.delimiter == "," and len(cells) > len(titles)
        shifted = shifted and (
            len(cells) > usual or any(map(_THOUSANDS.fullmatch, map(",".join, pairwise(map(str, cells)))))
        )
        if sheet.delimiter and (any(cells[named:]) or shifted):
            raise InputError(
                f"{sheet.where}, row {number}: {len(cells)} cells, but the header names {named} columns. "
                f"Is there a {sheet.delimiter!r} inside a number or a name?"
            )


def fault_in(cell: Cell) -> str | None:
    """Why a cell is of no use, if it is an error of a spreadsheet, also in a text file that one wrote."""
    if isinstance(cell, Faulty):
        return cell.reason
    return f"the cell holds the error {cell}" if isinstance(cell, str) and _ERROR.fullmatch(cell) else None
