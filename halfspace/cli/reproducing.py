"""``halfspace reproduce``."""

from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from halfspace.cli.drawing import image_of, save
from halfspace.errors import choose
from halfspace.io.files import write_rows
from halfspace.io.sheets import Cell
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


class _Comparison(NamedTuple):
    """A published number beside ours."""

    row: published.Row
    computed: float

    @property
    def unit(self) -> str:
        return "" if self.row.unit == "-" else self.row.unit

    @property
    def off(self) -> bool:
        return not self.row.matches(self.computed)

    def cells(self) -> tuple[Cell, ...]:
        """In the order of ``_HEADER``."""
        row = self.row
        numbers = float(row.printed), self.computed, row.reference
        return row.item, row.inputs, row.quantity, self.unit, *numbers, row.status, "OFF" if self.off else "ok"


def _print(table: list[_Comparison]) -> None:
    """The short form: the file has the reference values and all the digits."""
    lines = [("item", "quantity", "printed", "computed", "unit", "", "inputs")]
    for entry in table:
        row = entry.row
        verdict = "OFF" if entry.off else {"agrees": "", "misprint": "MISPRINT"}.get(row.status, row.status)
        lines.append((row.item, row.quantity, row.printed, f"{entry.computed:.6g}", entry.unit, verdict, row.inputs))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def _reproduce(name: str, paper: ModuleType, out: Path) -> int:
    """Print and write one paper's table, draw its figures, and return how many values are off."""
    table = [_Comparison(row, float(paper.value(row))) for row in published.rows(paper.SOURCE)]
    _print(table)
    write_rows([_HEADER, *(entry.cells() for entry in table)], out / f"{name}_values.csv")
    for title, draw in paper.FIGURES.items():
        save(image_of(draw(_POINTS)), out / f"{name}_{title}.png")
    off, misprints = sum(entry.off for entry in table), sum(entry.row.status == "misprint" for entry in table)
    print(f"{name}: {len(table)} values, {off} off, {misprints} misprinted; the table and figures are in {out}\n")
    return off


def reproduce_papers(choice: str, out: Path) -> bool:
    """Write each paper's table and figures, and return whether every value matches its reference."""
    choose("paper", choice, [*PAPERS, "all"])
    off = sum(_reproduce(name, paper, out) for name, paper in PAPERS.items() if choice in (name, "all"))
    print("The figures are built from the papers' descriptions, as only their text was at hand.")
    print("That text was read by OCR, so a few misprints may be its own.")
    return off == 0
