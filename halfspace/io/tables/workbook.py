"""Opening an xlsx workbook, and choosing the sheet that holds the table."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from halfspace.errors import InputError, unknown
from halfspace.io.sheets import Score, Sheet, best_header, check_length
from halfspace.io.tables import formats
from halfspace.io.tables.worksheet import Calculation, seen

MOST_UNPACKED = 256 << 20
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NUMBER = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")?><v>')


class _Survey(NamedTuple):
    """What openpyxl does not tell, or tells only after it has read everything."""

    calculation: Calculation
    has_formulas: bool


@contextmanager
def _parsing(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which play no part
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: cannot be read as an xlsx workbook ({error})") from error


def _survey(archive: zipfile.ZipFile, path: Path, most_rows: int) -> _Survey:
    members = archive.namelist()
    formats.refuse_archive(members, path)
    if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
        raise InputError(f"{path}: the workbook unpacks to over the limit of {MOST_UNPACKED >> 20} MiB")
    book = "".join(archive.read(m).decode(errors="replace") for m in members if re.search(r"workbook\d*\.xml$", m))
    if "purl.oclc.org/ooxml/spreadsheetml" in book:
        raise InputError(
            f"{path}: this is a Strict Open XML workbook, which is not read yet: save it as an Excel Workbook (.xlsx)"
        )
    sheets = [archive.read(member) for member in members if re.search(r"(?i)sheets?/[^/]*\.xml$", member)]
    titles = re.findall(r'<sheet [^>]*name="([^"]*)"', book)
    if len(sheets) == len(titles) == 1 and sheets[0].count(b"</row>") > most_rows:
        count = sum(_NUMBER.search(row) is not None for row in sheets[0].split(b"</row>"))
        check_length(f"{path}, sheet {html.unescape(titles[0])!r}", count, most_rows)
    calculation = Calculation(
        pending=bool(re.search(r"""fullCalcOnLoad=["'](1|true)""", book)),
        stale=bool(re.search(r"""calc(Completed|OnSave)=["'](0|false)""", book)),
    )
    return _Survey(calculation, not sheets or any(map(_FORMULA.search, sheets)))


def _named(name: str, titles: list[str], path: Path) -> str:
    alike = [title for title in titles if title.strip().casefold() == str(name).strip().casefold()]
    if name not in titles and len(alike) != 1:
        raise unknown(f"sheet of {path}", name, titles)
    return name if name in titles else alike[0]


def _likeliest(sheets: dict[str, Sheet], score: Score, path: Path) -> str:
    scores = {title: best_header(sheet.rows, score)[0] for title, sheet in sheets.items()}
    best = max(scores, key=lambda title: scores[title])
    rivals = [
        title
        for title, (known, proper) in scores.items()
        if title == best or proper >= 3 or known >= max(scores[best].known, 2)
    ]
    if len(rivals) > 1:
        raise InputError(f"{path}: the sheets {rivals} could each be the table: choose one with sheet=")
    return best


def workbook_sheet(data: bytes, path: Path, score: Score, name: str | None, most_rows: int) -> Sheet:
    """The sheet of this name, or else the one visible sheet that looks like the table."""
    import openpyxl

    with _parsing(path):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            survey = _survey(archive, path, most_rows)
        values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(data)) if survey.has_formulas else None

    def read(title: str) -> Sheet:
        return seen(values[title], formulas and formulas[title], survey.calculation, f"{path}, sheet {title!r}")

    titles = [sheet.title for sheet in values.worksheets]
    if name is not None:
        return read(_named(name, titles, path))
    hidden = [title for title in titles if values[title].sheet_state != "visible"]
    sheets = {title: read(title) for title in titles if title not in hidden}
    unasked = f". A hidden sheet ({', '.join(map(repr, hidden[:10]))}) is read only with sheet=" if hidden else ""
    if not sheets:
        raise InputError(f"{path}: the workbook has no visible sheet with cells{unasked}")
    sheet = sheets[_likeliest(sheets, score, path)]
    others = f". This is the likeliest of {len(sheets)} sheets; choose another with sheet=" if len(sheets) > 1 else ""
    sheet.advice = others + unasked
    return sheet
