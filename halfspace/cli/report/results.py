"""A result in the report: its summary; and its rows if they are few or are those of named things, and its figures."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.cli.report.methods import title_of
from halfspace.cli.summary import Summary
from halfspace.field.grid import is_map
from halfspace.io.files import columns_of
from halfspace.io.report import Part, Picture, Table
from halfspace.io.sheets import Cell
from halfspace.model.display import Display, readable_time_unit
from halfspace.model.wording import as_given, capitalised, one_in, rounded, series, typeset

_FEW_ROWS, _SAMPLED_ROWS = 40, 11
_MOST_THINGS = 1000  # footings or points
_SLOPES = ("distortion",)


class Shown(NamedTuple):
    """A result, with the file that holds it."""

    name: str
    dataset: xr.Dataset
    file: Path
    summary: Summary
    pictures: Sequence[Picture]


def _text(cell: Cell, name: str, *, is_input: bool) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if not np.isfinite(cell):
        return "–" if np.isnan(cell) else "unbounded"
    return as_given(cell) if is_input else one_in(cell) if name in _SLOPES else rounded(cell)


def _rows(shown: Shown, display: Display) -> list[Table]:
    dataset = shown.dataset
    count, has_things = int(np.prod(list(dataset.sizes.values()))), bool({"footing", "point"} & set(dataset.dims))
    if (count > _FEW_ROWS and is_map(dataset)) or count > 1e6:
        return []
    most = _MOST_THINGS if has_things else _FEW_ROWS
    picks = np.arange(min(count, most)) if has_things or count <= most else np.linspace(0, count - 1, _SAMPLED_ROWS)
    if "time" in dataset.coords:
        display = display.with_time_in(readable_time_unit(dataset["time"].values))
    columns = columns_of(dataset, display)
    cells = [
        [
            _text(cell, own.name, is_input=own.name not in dataset.data_vars)
            for cell in own.values[picks.round().astype(int)].tolist()
        ]
        for own in columns
    ]
    header, units = [own.name.replace("_", " ") for own in columns], [typeset(own.unit) for own in columns]
    remarks = [f"These are {len(picks):,} of the {count:,} rows in {shown.file.name}."] * (len(picks) < count)
    return [Table("", list(zip(*cells, strict=True)), header, units, remarks)]


def summary_table(shown: Shown) -> Table:
    """What the terminal showed. Rows that name footings are the user's words, and stay as they are."""
    rows = [(name, text if re.search(" (at|between) ", text) else typeset(text)) for name, text in shown.summary.rows]
    return Table(title_of(shown.name), rows, remarks=[f"{capitalised(remark)}." for remark in shown.summary.remarks])


def result_part(shown: Shown, display: Display) -> Part:
    """Under the name of its analysis."""
    long = {str(dim).replace("_", " "): size for dim, size in shown.dataset.sizes.items() if size > 1}
    values = f"{' × '.join(f'{size:,}' for size in long.values())} values, by {series(list(long))}"
    where = f"{shown.file.name} holds {values if long else 'these values in full'}."
    return Part(title_of(shown.name), [where], _rows(shown, display), shown.pictures)
