"""The papers' printed numbers, beside values that were recomputed apart from this package."""

import csv
from collections.abc import Iterator
from importlib import resources
from typing import NamedTuple


class Row(NamedTuple):
    """``status`` says how the printed number compares: agrees, rounding, misprint, or unsettled (formula unknown)."""

    source: str
    item: str
    inputs: str
    quantity: str
    printed: str
    reference: float
    unit: str
    status: str

    @property
    def given(self) -> dict[str, float]:
        """The inputs by name."""
        pairs = (pair.split("=") for pair in self.inputs.split() if "=" in pair)
        return {name: float(number) for name, number in pairs}

    def matches(self, computed: float) -> bool:
        """Within the rounding of the reference and of its inputs, which have six digits."""
        return abs(computed - self.reference) <= 1e-5 * abs(self.reference) + 1e-12


def rows(source: str) -> Iterator[Row]:
    """The numbers of one paper."""
    with (resources.files("halfspace.papers") / "published.csv").open() as file:
        for record in csv.DictReader(file):
            if record["source"] == source:
                reference = float(record.pop("reference"))
                yield Row(reference=reference, **record)
