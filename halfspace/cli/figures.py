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
from halfspace.field.grid import SPATIAL, is_map, map_dims
from halfspace.hints import Integers
from halfspace.io.durable import replacing
from halfspace.io.text import note
from halfspace.model.display import Display, Units
from halfspace.plot.labels import case_title
from halfspace.plot.lines import running_dim
from halfspace.plot.panels import MapAxes, listed, thin

_MOST_CASES = 12
_LEAST_TIMES = 8  # for a curve beside the maps; straight lines between fewer would mislead
_MOST_PLANS = 4  # of footings, whose labels need room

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


def _few(dataset: xr.Dataset, kept: tuple[str, ...], most: int = _MOST_CASES, *, quiet: bool = False) -> xr.Dataset:
    """Evenly chosen values of the other dimensions, few enough to draw."""
    sizes = {dim: size for dim, size in dataset.sizes.items() if dim not in kept}
    counts = {dim: min(size, most) for dim, size in sizes.items()}
    while math.prod(counts.values()) > most:
        counts[max(counts, key=counts.__getitem__)] -= 1
    if counts != sizes and not quiet:
        note(
            "the figures show "
            + " and ".join(f"{counts[d]} of {sizes[d]} values of {d}" for d in sizes if counts[d] < sizes[d])
        )
    return dataset.isel({dim: _evenly(sizes[dim], count, to_end=dim == "time") for dim, count in counts.items()})


def _evenly(size: int, count: int, *, to_end: bool) -> Integers:
    """Indices from the first to the last. A lone one is the first, or else the last."""
    return np.linspace(size - 1 if to_end and count == 1 else 0, size - 1, count).round().astype(int)


def _drawn(dataset: xr.Dataset) -> list[str]:
    """All variables, but for the single numbers beside an indenter's maps, and the moments of rigid footings."""
    if "approach" in dataset:
        return [name for name in ("pressure", "gap") if name in dataset]
    return [name for name in map(str, dataset) if not (name.startswith("moment_") and dataset[name].isnull().all())]


def _curves(dataset: xr.Dataset) -> _Drawings:
    """A figure for each unit, named after its first variable."""
    if max(dataset.sizes.values(), default=1) == 1:
        return {}
    names = _drawn(dataset)
    along = running_dim(dataset[names[0]])
    few, groups = _few(dataset, (along,)), dict[str, list[str]]()
    for name in names:
        groups.setdefault(Display().unit(dataset[name])[1], []).append(name)
    return {group[0]: partial(plot.curves, few, group, along=along) for group in groups.values()}


def _maps(dataset: xr.Dataset) -> _Drawings:
    """A figure for each field, and the photoelastic ones that the fields allow."""
    names, dims = _drawn(dataset), map_dims(dataset)
    few = thin(_few(dataset, dims), dims, 1000).compute()  # read once for all figures
    drawings: _Drawings = {name: partial(plot.field, few, name) for name in names if name != "tau_plane"}
    if "tau_plane" in names:
        drawings |= {"isochromatics": partial(plot.isochromatics, few), "fringes": partial(plot.fringes, few)}
    if dims == ("z", "x") and ("principal_angle" in names or {"sigma_xx", "sigma_zz", "sigma_xz"} <= set(names)):
        drawings["trajectories"] = partial(plot.trajectories, few)
    return drawings


def _footings(table: xr.Dataset) -> _Drawings:
    """The plan, and in time the curves of footings from the one that settles least to the one that settles most."""
    drawings: _Drawings = {"settlement": partial(plot.footings, _few(table, ("footing",), _MOST_PLANS, quiet=True))}
    if table.sizes.get("time", 1) >= _LEAST_TIMES:
        peaks = table["settlement"].max([dim for dim in table.dims if dim != "footing"])
        ranked = table[["settlement"]].isel(footing=np.argsort(peaks.values))
        drawings["time"] = partial(plot.curves, _few(ranked, ("time",), 6, quiet=True), along="time")
    return drawings


def _through_peak(dataset: xr.Dataset, name: str, along: str, units: Units | None) -> MapAxes:
    """Curves along the depth or the time, at the place where the variable is largest."""
    places = [dim for dim in SPATIAL if dim in dataset.dims and dim != along]
    line = thin(dataset[[name]], places, 201)
    if places:
        sizes = abs(line[name]).fillna(0).max([dim for dim in line.dims if dim not in places]).transpose(*places)
        line = line.isel(dict(zip(places, np.unravel_index(sizes.values.argmax(), sizes.shape), strict=True)))
    ax = plot.curves(_few(line, (along,), quiet=True), along=along, units=units)
    ax.set_title(case_title(line, places[::-1], Display(units), dataset))
    return ax


def _in_time(dataset: xr.Dataset) -> _Drawings:
    """The isochrones and the course in time, where the other figures do not show them."""
    name = next((name for name in ("settlement", "pore_pressure") if name in dataset), None)
    if name is None or dataset[name].size == 1:
        return {}
    shown = None if is_map(dataset) else running_dim(dataset[name])
    wanted = [("isochrones", "z", 2), ("time", "time", _LEAST_TIMES)]
    return {
        title: partial(_through_peak, dataset, name, along)
        for title, along, least in wanted
        if dataset.sizes.get(along, 1) >= least and along != shown
    }


def _drawings(dataset: xr.Dataset) -> _Drawings:
    if "distortion" in dataset or "contact_share" in dataset:
        return _footings(dataset)
    return (_maps(dataset) if is_map(dataset) else _curves(dataset)) | _in_time(dataset)


def draw_fields(dataset: xr.Dataset, stem: Path, units: Units | None) -> Iterator[Path]:
    """Maps of a grid, a plan of footings, or curves of anything else, as STEM_NAME.png."""
    for name, draw in _drawings(dataset).items():
        safe = "".join(letter if letter.isalnum() else "_" for letter in name)
        suffix = "" if stem.name.endswith(f"_{safe}") else f"_{safe}"
        figure = listed(draw(units=units))[0].figure
        assert isinstance(figure, Figure)  # not a subfigure, as no axes were given
        yield save(figure, stem.with_name(f"{stem.name}{suffix}.png"))
