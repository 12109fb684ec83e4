"""``halfspace reproduce``."""

from pathlib import Path
from typing import Any

from halfspace.cli.figures import save
from halfspace.errors import choose
from halfspace.io.files import write_rows
from halfspace.papers import borowicka, earth_pressure, froehlich, hruban, lang, published

PAPERS = {
    "borowicka": borowicka,
    "hruban": hruban,
    "froehlich": froehlich,
    "lang": lang,
    "earth-pressure": earth_pressure,
}
_POINTS = 601
_HEADER = ("item", "inputs", "quantity", "unit", "printed", "computed", "reference", "printed value", "check")


def _print(table: list[tuple[Any, ...]]) -> None:
    """The short form: the file has the reference values and all the digits."""
    lines = [("item", "quantity", "printed", "computed", "unit", "", "inputs")]
    for item, inputs, quantity, unit, printed, computed, _, status, check in table:
        verdict = "OFF" if check == "OFF" else {"agrees": "", "misprint": "MISPRINT"}.get(status, status)
        lines.append((item, quantity, printed, f"{computed:.6g}", unit, verdict, inputs))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def reproduce_papers(choice: str, out: Path) -> bool:
    """Write each paper's table and figures, and return whether every value matches its reference."""
    choose("paper", choice, [*PAPERS, "all"])
    off = 0
    for name, paper in PAPERS.items():
        if choice not in (name, "all"):
            continue
        table = []
        for row in published.rows(paper.SOURCE):
            computed, unit = float(paper.value(row)), "" if row.unit == "-" else row.unit
            check = "ok" if row.matches(computed) else "OFF"
            table.append(
                (row.item, row.inputs, row.quantity, unit, row.printed, computed, row.reference, row.status, check)
            )
        _print(table)
        write_rows([_HEADER, *((*line[:4], float(line[4]), *line[5:]) for line in table)], out / f"{name}_values.csv")
        for title, draw in paper.FIGURES.items():
            save(draw(_POINTS), out / f"{name}_{title}.png")
        misprints, wrong = (sum(word in line for line in table) for word in ("misprint", "OFF"))
        print(f"{name}: {len(table)} values, {wrong} off, {misprints} misprinted; the table and figures are in {out}\n")
        off += wrong
    print("The figures are built from the papers' descriptions, as only their text was at hand.")
    print("That text was read by OCR, so a few misprints may be its own.")
    return off == 0
