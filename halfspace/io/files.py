"""Writing tables, and refusing what the disk has no room for."""

import csv
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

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


def write_table(dataset: xr.Dataset, path: Path, display: Display, first: Sequence[str] = ("name",)) -> None:
    """Write a row for each combination of the dimensions, with units in the header. ``first`` are leading columns."""
    order = {"x": 2, "y": 3, "z": 4} | {name: k - len(first) for k, name in enumerate(first)}
    names = [*sorted(map(str, dataset.coords), key=lambda name: order.get(name, 1)), *dataset.data_vars]
    model = next(iter(dataset.values()))
    columns = [dataset[name].broadcast_like(model).transpose(*model.dims) for name in names]
    header = [f"{name} [{unit}]" if (unit := display.unit(dataset[name])[1]) else name for name in names]
    values = [np.ravel(display.values(column.rename(name))) for name, column in zip(names, columns, strict=True)]
    texts = [*header, *(text for column in values if column.dtype.kind in "UO" for text in column)]

    def rows() -> Iterator[Sequence[Cell]]:
        yield header
        for start in range(0, model.size, 10_000):
            yield from zip(*(column[start : start + 10_000].tolist() for column in values), strict=True)

    write_rows(rows(), path, marked=not all(str(text).isascii() for text in texts))
