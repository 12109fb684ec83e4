"""Writing tables, and refusing what the disk has no room for."""

import csv
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from halfspace.errors import InputError
from halfspace.field.memory import readable
from halfspace.io.durable import replacing
from halfspace.io.sheets import Cell
from halfspace.model.display import Display


def check_disk(path: Path, size: int) -> None:
    """Refuse to write more than is free."""
    free = shutil.disk_usage(next(folder for folder in path.absolute().parents if folder.exists())).free
    if size > free:
        raise InputError(f"{path} needs {readable(size)} of disk, but {readable(free)} is free")


def _as_text(cell: Cell) -> Cell:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_rows(rows: Iterable[Sequence[Cell]], path: Path, *, marked: bool = False) -> None:
    """Write a CSV file in UTF-8. ``marked`` adds the byte-order mark, without which Excel misreads other than ASCII."""
    with replacing(path) as partial, partial.open("w", newline="", encoding="utf-8-sig" if marked else "utf-8") as file:
        csv.writer(file).writerows(map(_as_text, row) for row in rows)


class Column(NamedTuple):
    """A value for each combination of a result's dimensions, in the unit that is shown."""

    name: str
    unit: str
    values: NDArray[np.generic]


def columns_of(dataset: xr.Dataset, display: Display) -> list[Column]:
    """Its names, the other coordinates, and its variables. A footing has its place next to its name."""
    order = {"name": -3, "x": 2, "y": 3, "z": 4}
    if "footing" in dataset.coords:
        dataset, order = dataset.rename(footing="name"), order | {"x": -2, "y": -1}
    names = [*sorted(map(str, dataset.coords), key=lambda name: order.get(name, 1)), *map(str, dataset.data_vars)]
    model = next(iter(dataset.values()))
    spread = {name: dataset[name].broadcast_like(model).transpose(*model.dims).rename(name) for name in names}
    return [Column(name, display.unit(dataset[name])[1], np.ravel(display.values(spread[name]))) for name in names]


def _cells(values: NDArray[np.generic]) -> list[Cell]:
    """Without the last digits, in which a conversion leaves 0.9999999999999998 ft."""
    return [float(f"{cell:.14g}") for cell in values.tolist()] if values.dtype.kind == "f" else values.tolist()


def write_table(dataset: xr.Dataset, path: Path, display: Display) -> None:
    """Write a row for each combination of the dimensions, with units in the header."""
    columns = columns_of(dataset, display)
    header = [f"{name} [{unit}]" if unit else name for name, unit, _ in columns]
    texts = [*header, *(text for column in columns if column.values.dtype.kind in "UO" for text in column.values)]

    def rows() -> Iterator[Sequence[Cell]]:
        yield header
        for start in range(0, len(columns[0].values), 10_000):
            yield from zip(*(_cells(column.values[start : start + 10_000]) for column in columns), strict=True)

    write_rows(rows(), path, marked=not all(str(text).isascii() for text in texts))
