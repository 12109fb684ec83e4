"""A result in the report: its summary; and its rows if they are few or are those of named things, and its figures."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.cli.report.methods import title_of
from halfspace.cli.summary import LEAST_TILT, Summary
from halfspace.field.grid import in_words, is_map
from halfspace.hints import Integers
from halfspace.io.files import columns_of
from halfspace.io.report import Part, Picture, Table
from halfspace.io.sheets import Cell
from halfspace.model.display import Display, readable_time_unit
from halfspace.model.wording import as_given, capitalised, one_in, rounded, series, typeset

_FEW_ROWS, _ROWS_OF_A_CURVE, _MOST_CURVES = 40, 9, 8
_MOST_THINGS = 1000  # footings or points
_HEADS = {"error": "estimated error, as a share", "moment_error": "that of the moments"}


class Shown(NamedTuple):
    """A result, with the file that holds it."""

    name: str
    dataset: xr.Dataset
    file: Path
    summary: Summary
    pictures: Sequence[Picture]


def _text(cell: Cell, name: str, noise: float | None) -> str:
    """An input has no ``noise``."""
    if not isinstance(cell, float):
        return str(cell)
    if not np.isfinite(cell):
        return "–" if np.isnan(cell) else "unbounded"
    if noise is None:
        return as_given(cell)
    return one_in(cell) if name == "distortion" else rounded(cell * (abs(cell) > noise), 1 if name in _HEADS else 4)


def _picks(values: xr.DataArray) -> Integers:
    """Flat indices: of all rows, or of each curve's ends, extremes and some between. Curves run along the last axis."""
    if values.size <= _FEW_ROWS or {"footing", "point"} & set(values.dims):
        return np.arange(min(values.size, _MOST_THINGS))
    curves = np.nan_to_num(values.values.reshape(-1, values.shape[-1]))
    count, length = curves.shape
    between = np.linspace(0, length - 1, _ROWS_OF_A_CURVE).round().astype(int)
    chosen = np.unique(np.linspace(0, count - 1, _MOST_CURVES).round().astype(int))
    return np.concatenate([k * length + np.union1d(between, [curves[k].argmin(), curves[k].argmax()]) for k in chosen])


def _rows(shown: Shown, display: Display) -> list[Table]:
    dataset, count = shown.dataset, int(np.prod(list(shown.dataset.sizes.values())))
    if (count > _FEW_ROWS and is_map(dataset)) or count > 1e6:
        return []
    unlabelled = [dim for dim in dataset.dims if dim not in dataset.coords and dim != "point"]
    dataset = dataset.assign_coords({dim: 1 + np.arange(dataset.sizes[dim]) for dim in unlabelled})
    if count > _FEW_ROWS:
        dataset = dataset.transpose(..., max(dataset.sizes, key=dataset.sizes.__getitem__))
    if "time" in dataset.coords:
        display = display.with_time_in(readable_time_unit(dataset["time"].values))
    columns, picks = columns_of(dataset, display), _picks(next(iter(dataset.values())))
    results = [own for own in columns if own.name in dataset.data_vars and own.values.dtype.kind == "f"]
    cells = []
    for own in columns:
        alike = [np.nan_to_num(np.abs(other.values), posinf=0).max() for other in results if other.unit == own.unit]
        noise = LEAST_TILT if own.name.startswith("tilt_") else 1e-13 * max(alike, default=0) * bool(own.unit)
        cells.append(
            [
                _text(cell, own.name, noise if own.name in dataset.data_vars else None)
                for cell in own.values[picks].tolist()
            ]
        )
    header, units = (
        [_HEADS.get(own.name) or in_words(own.name) for own in columns],
        [typeset(own.unit) for own in columns],
    )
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
