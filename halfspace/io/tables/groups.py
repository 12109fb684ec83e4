"""A table that holds several load cases or boreholes, of which one is wanted."""

import re
import unicodedata

from halfspace.doubts import warn
from halfspace.errors import InputError, nearest
from halfspace.io.sheets import as_text
from halfspace.io.tables.table import Table, listed, rows_named
from halfspace.io.tables.totals import Record


def key_of(label: str) -> str:
    """The same for "SLS" and "sls", and for 1 and "1.0". But 1.1 and 1.10 are two cases."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(unicodedata.normalize("NFKC", label).casefold().split()))


def labels_in(table: Table, name: str) -> dict[str, str]:
    """The different entries of a column, as first written."""
    labels: dict[str, str] = {}
    for record in table.records if name in table.columns else ():
        if (label := table.text(record, name)) is not None:
            labels.setdefault(key_of(label), label)
    return labels


def several(table: Table, name: str, plural: str) -> InputError:
    """The error for a choice that was not made."""
    labels, title = list(labels_in(table, name).values()), table.columns[name].title
    return InputError(
        f"{table.where}, column {title!r}: there are {len(labels)} {plural}: {listed(labels, 50)}. Choose one, as with "
        f"{name}={labels[0]!r}; to take all rows together, ignore the column with columns={{{title!r}: None}}"
    )


def doubt_other_columns(table: Table, name: str) -> None:
    """A table may have both a load case and a combination, and only one of them is used."""
    for title, cells in table.passed_over(name):
        if len(labels := list(dict.fromkeys(as_text(cell) for cell in cells if cell != ""))) > 1:
            warn(
                f"{table.where}: the rows of {listed(labels)} in {title!r} are taken together. Choose one with "
                f"columns={{{name!r}: {title!r}}} and {name}=, or ignore the column with columns={{{title!r}: None}}"
            )


def doubt_absent(table: Table, chosen: list[Record], wanted: str | float) -> None:
    """Warn of footings that only other cases have. Each is known by its name, or by its place."""

    def marks(record: Record) -> set[tuple[str, ...]]:
        name = key_of(as_text(record.cells.get("name", "")))
        place = [key_of(as_text(record.cells.get(key, ""))) for key in ("x", "y", "vertices", "points")]
        return {mark for mark in ((name,), tuple(place)) if any(mark)}

    present = {mark for record in chosen for mark in marks(record)}
    if absent := [record for record in table.records if (own := marks(record)) and not own & present]:
        names = dict.fromkeys(as_text(record.cells["name"]) for record in absent if "name" in record.cells)
        warn(
            f"{table.where}, {rows_named([record.number for record in absent])}"
            f"{f' ({listed(names, 10)})' if names else ''}: left out, as there is no row for the case {wanted!r}. "
            "Add one, with a load of 0 if there is none"
        )


def select(table: Table, name: str, wanted: str | float) -> list[Record]:
    """The rows whose entry in this column is the wanted one."""
    if isinstance(wanted, bool) or not isinstance(wanted, (str, int, float)):
        raise InputError(f"{name} must be one name or number, not {wanted!r}")
    if name not in table.columns:
        raise InputError(
            f"{table.where}: {name}={wanted!r} is asked for, but no column is known to hold the {name}. "
            f"Map it with columns={{{name!r}: 'your header'}}"
        )
    labels, key = labels_in(table, name), key_of(as_text(wanted))
    if key not in labels:
        match = nearest(key, labels)
        hint = f": did you mean {labels[match]!r}?" if match else "."
        raise InputError(f"{table.where}: unknown {name} {wanted!r}{hint} The table has {listed(labels.values(), 50)}")
    entries = [(record, table.text(record, name)) for record in table.records]
    # An empty cell may mean "as above" or "in all of them".
    if len(labels) > 1 and (empty := [record.number for record, label in entries if label is None]):
        raise InputError(
            f"{table.where}, {rows_named(empty)}, column {table.columns[name].title!r}: the cell is empty, so the "
            f"{name} is not known. Fill it in, or give such rows one with defaults={{{name!r}: {wanted!r}}}"
        )
    return [record for record, label in entries if label is None or key_of(label) == key]


def one_case(table: Table, case: str | float | None) -> list[Record]:
    """The rows of a load case. Without one, the table must not have several."""
    if case is None and len(labels_in(table, "case")) > 1:
        raise several(table, "case", "load cases")
    return table.records if case is None else select(table, "case", case)
