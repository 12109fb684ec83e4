"""What a workbook hides from its user."""

from halfspace.doubts import warn
from halfspace.io.sheets import as_text
from halfspace.io.tables.table import Table, listed, rows_named


def doubt_unseen(table: Table) -> None:
    """Warn of cells that are used, although the user of a workbook does not see them so."""
    sheet = table.sheet
    if rows := [record.number for record in table.records if record.number in sheet.hidden_rows]:
        names = [as_text(r.cells["name"]) for r in table.records if r.number in sheet.hidden_rows and "name" in r.cells]
        warn(
            f"{table.where}, {rows_named(rows)}{f' ({listed(names, 10)})' if names else ''}: hidden or filtered "
            "out, but used. Delete what should not count, or show it"
        )
    titles = [
        column.title
        for name, column in table.columns.items()
        if column.place in sheet.hidden_columns and name != "name"
        if any(name in record.cells for record in table.records)
    ]
    if titles:
        warn(
            f"{table.where}: the hidden column {listed(titles)} is used. "
            f"Show it, or ignore it with columns={{{titles[0]!r}: None}}"
        )
    for record in table.records if sheet.cautions else ():
        for name in record.cells:
            if caution := sheet.cautions.get((record.number, table.columns[name].place)):
                warn(f"{table.place(record.number, name)}: {caution}", kind=table.where + caution[:12])
