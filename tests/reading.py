"""Small tables for the tests of the readers."""

import warnings
import zipfile

import openpyxl

import halfspace as hs


def heard(function, *arguments, **options):
    """The result, and the messages of its ModelWarnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, [str(entry.message) for entry in caught if entry.category is hs.ModelWarning]


def quiet(function, *arguments, **options):
    result, doubts = heard(function, *arguments, **options)
    assert doubts == [], doubts
    return result


def doubted(words, function, *arguments, **options):
    """The result of a call that raises exactly one ModelWarning, with these words."""
    result, doubts = heard(function, *arguments, **options)
    assert len(doubts) == 1, doubts
    assert words in doubts[0]
    return result


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def book(folder, rows, *, merged=(), formats=(), change=lambda sheet: None):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "Pads"
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for cell, code in dict(formats).items():
        sheet[cell].number_format = code
    change(sheet)
    workbook.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def rewritten(path, change):
    """The workbook as another program would have written it."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, change(text))
    return path
