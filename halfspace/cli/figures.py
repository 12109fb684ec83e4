"""The figures that the command draws for a result."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeAlias

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from halfspace import plot
from halfspace.field.grid import is_map, map_dims
from halfspace.io.durable import replacing
from halfspace.io.text import note
from halfspace.model.display import Units
from halfspace.plot.lines import running_dim
from halfspace.plot.panels import MapAxes, listed, thin

_MOST_CASES = 12

_Drawings: TypeAlias = dict[str, Callable[..., MapAxes]]
"""Figures by name, each waiting for its ``units``."""


def save(figure: Figure, path: Path) -> Path:
    """Write a PNG, and free the figure."""
    try:
        with replacing(path) as temporary:
            figure.savefig(temporary, format="png", dpi=150, bbox_inches="tight")
    finally:
        plt.close(figure)
    return path


def _few(dataset: xr.Dataset, kept: tuple[str, ...]) -> xr.Dataset:
    """Evenly chosen values of the other dimensions, few enough to draw."""
    sizes = {dim: size for dim, size in dataset.sizes.items() if dim not in kept}
    counts = {dim: min(size, _MOST_CASES) for dim, size in sizes.items()}
    while math.prod(counts.values()) > _MOST_CASES:
        counts[max(counts, key=counts.__getitem__)] -= 1
    if counts != sizes:
        note(
            "the figures show "
            + " and ".join(f"{counts[d]} of {sizes[d]} values of {d}" for d in sizes if counts[d] < sizes[d])
        )
    return dataset.isel(
        {dim: np.linspace(0, sizes[dim] - 1, count).round().astype(int) for dim, count in counts.items()}
    )


def _curves(dataset: xr.Dataset) -> _Drawings:
    """A figure for each unit, named after its first variable."""
    if max(dataset.sizes.values(), default=1) == 1:
        return {}
    names = list(map(str, dataset.data_vars))
    along = running_dim(dataset[names[0]])
    few, groups = _few(dataset, (along,)), dict[str, list[str]]()
    for name in names:
        groups.setdefault(dataset[name].attrs["units"], []).append(name)
    return {group[0]: partial(plot.curves, few, group, along=along) for group in groups.values()}


def _maps(dataset: xr.Dataset) -> _Drawings:
    """A figure for each field, and the photoelastic ones that the fields allow."""
    names = list(map(str, dataset.data_vars))
    dims = map_dims(dataset)
    few = thin(_few(dataset, dims), dims, 1000).compute()  # read once for all figures
    drawings: _Drawings = {name: partial(plot.field, few, name) for name in names if name != "tau_plane"}
    if "tau_plane" in names:
        drawings |= {"isochromatics": partial(plot.isochromatics, few), "fringes": partial(plot.fringes, few)}
    if dims == ("z", "x") and ("principal_angle" in names or {"sigma_xx", "sigma_zz", "sigma_xz"} <= set(names)):
        drawings["trajectories"] = partial(plot.trajectories, few)
    return drawings


def draw_fields(dataset: xr.Dataset, stem: Path, units: Units | None) -> Iterator[Path]:
    """Maps of a grid, or curves of anything else, as STEM_NAME.png."""
    drawings = _maps(dataset) if is_map(dataset) else _curves(dataset)
    for name, draw in drawings.items():
        safe = "".join(letter if letter.isalnum() else "_" for letter in name)
        suffix = "" if stem.name.endswith(f"_{safe}") else f"_{safe}"
        figure = listed(draw(units=units))[0].figure
        assert isinstance(figure, Figure)  # not a subfigure, as no axes were given
        yield save(figure, stem.with_name(f"{stem.name}{suffix}.png"))
