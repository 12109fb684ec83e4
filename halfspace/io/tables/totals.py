"""Telling a row of totals from a footing, soil or point that happens to be called so."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from halfspace.io.sheets import Cell
from halfspace.io.tables.schema import Schema

_SUM = (
    r"(?:sub|grand)?[\s-]?tota(?:ls?|al|le|ux)|sums?|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|gesamt(?:last|kraft)|"
    r"somme|summa|suma|итого|合计|合計"
)
_LABEL = re.compile(rf"(?i)\W*(?:{_SUM}|average|mean|avg|max(?:imum)?|min(?:imum)?|count)\b|[Σ∑]|.*\s(?:{_SUM})\W*$")


class Record(NamedTuple):
    """A row's number, and its cells that are not empty by our names. ``lead`` is its first cell, used or not."""

    number: int
    cells: dict[str, Cell]
    lead: Cell


def _label(record: Record) -> str | None:
    for cell in (record.lead, record.cells.get("name"), record.cells.get("type")):
        if isinstance(cell, str) and _LABEL.match(cell):
            return cell
    return None


class Totals:
    """A row is one of totals if it is labelled so, and either lacks what every other row has or holds their sums."""

    def __init__(self, records: list[Record], schema: Schema, value: Callable[[Cell], float]) -> None:
        self.records, self.schema, self.value = records, schema, value
        self.labels = {k: label for k, record in enumerate(records) if (label := _label(record))}
        self.others = [record for k, record in enumerate(records) if k not in self.labels]
        self._usual: dict[str, bool] = {}
        self._whole: dict[str, float] = {}

    def found(self) -> list[Record]:
        """The rows of totals. The last row may be one without any label."""
        totals, start = [], 0
        for k, label in self.labels.items():
            record = self.records[k]
            if self._is_no_entry(record, label) or self._holds_sums(record, self.records[start:k]):
                totals.append(record)
            start = k + 1
        return totals + self.others[-1:] if self._ends_in_sums() else totals

    def suspects(self) -> list[Record]:
        """Labelled rows whose force is the sum of several others, whatever else they hold."""
        whole = {"force": self._sum("force", self.others)} if self.labels and len(self.others) > 1 else None
        labelled = (self.records[k] for k in self.labels)
        return [r for r in labelled if whole and _agree({"force": self.value(r.cells.get("force", 0.0))}, whole)]

    def _is_no_entry(self, record: Record, label: str) -> bool:
        if any(cell == label for name, cell in record.cells.items() if name not in ("name", *self.schema.groups)):
            return True
        if "type" in record.cells:
            return False
        return any(name not in record.cells and self._is_usual(name) for name in self.schema.essential)

    def _is_usual(self, name: str) -> bool:
        if name not in self._usual:
            self._usual[name] = bool(self.others) and all(name in other.cells for other in self.others)
        return self._usual[name]

    def _sum(self, name: str, records: list[Record]) -> float:
        return sum(self.value(record.cells.get(name, 0.0)) for record in records)

    def _numbers(self, record: Record) -> dict[str, float]:
        return {name: self.value(cell) for name, cell in record.cells.items() if name in self.schema.numbers}

    def _holds_sums(self, record: Record, block: list[Record]) -> bool:
        """Of the rows since the last total, or of all."""
        numbers = self._numbers(record)
        self._whole |= {name: self._sum(name, self.others) for name in numbers if name not in self._whole}
        return _agree(numbers, self._whole) or _agree(numbers, {name: self._sum(name, block) for name in numbers})

    def _ends_in_sums(self) -> bool:
        if len(self.others) < 3 or any(name not in self.schema.numbers for name in self.others[-1].cells):
            return False
        *above, last = self.others
        numbers = self._numbers(last)
        # A point may lie at the sum of two others, so the row must also lack something.
        lacks = any(all(name in r.cells for r in above) for name in above[0].cells if name not in last.cells)
        is_layer = any(name in numbers for name in ("top", "bottom"))
        return lacks and not is_layer and _agree(numbers, {name: self._sum(name, above) for name in numbers})


def _agree(numbers: dict[str, float], sums: dict[str, float]) -> bool:
    """Within the rounding of a printed table."""
    return any(numbers.values()) and all(math.isclose(v, sums[name], rel_tol=5e-3) for name, v in numbers.items())
