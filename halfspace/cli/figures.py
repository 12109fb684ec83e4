"""The figures that a result can have."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from halfspace import plot
from halfspace.field.grid import SPATIAL, is_map, map_dims
from halfspace.hints import Integers
from halfspace.io.text import note
from halfspace.model.display import Display, Units
from halfspace.plot.lines import running_dim
from halfspace.plot.panels import MapAxes, thin

_MOST_CASES = 12
_LEAST_TIMES = 8  # for a curve beside the maps; straight lines between fewer would mislead
_MOST_PLANS = 4  # of footings, whose labels need room


class Offer(NamedTuple):
    """A figure of a ``variable`` of the ``data``. ``draw`` takes those data or a part, ``units``, and its options."""

    kind: Literal["bands", "fringes", "trajectories", "curves", "footings"]
    variable: str
    data: xr.Dataset
    draw: Callable[..., MapAxes]


def _few(dataset: xr.Dataset, kept: tuple[str, ...], most: int = _MOST_CASES, *, quiet: bool = False) -> xr.Dataset:
    """Evenly chosen values of the other dimensions, few enough to draw."""
    sizes = {dim: size for dim, size in dataset.sizes.items() if dim not in kept}
    counts = {dim: min(size, most) for dim, size in sizes.items()}
    while math.prod(counts.values()) > most:
        counts[max(counts, key=counts.__getitem__)] -= 1
    if counts == sizes:
        return dataset
    if not quiet:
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


def _curves(dataset: xr.Dataset) -> dict[str, Offer]:
    """A figure for each unit, named after its first variable."""
    if max(dataset.sizes.values(), default=1) == 1:
        return {}
    names = _drawn(dataset)
    along = running_dim(dataset[names[0]])
    few, groups = _few(dataset, (along,)), dict[str, list[str]]()
    for name in names:
        groups.setdefault(Display().unit(dataset[name])[1], []).append(name)
    return {
        group[0]: Offer("curves", group[0], few, partial(plot.curves, names=group, along=along))
        for group in groups.values()
    }


def _maps(dataset: xr.Dataset) -> dict[str, Offer]:
    """A figure for each field, and the photoelastic ones that the fields allow."""
    names, dims = _drawn(dataset), map_dims(dataset)
    few = _few(dataset, dims)
    offers = {name: Offer("bands", name, few, partial(plot.field, name=name)) for name in names if name != "tau_plane"}
    if "tau_plane" in names:
        offers["isochromatics"] = Offer("bands", "tau_plane", few, plot.isochromatics)
        offers["fringes"] = Offer("fringes", "tau_plane", few, plot.fringes)
    if dims == ("z", "x") and ("principal_angle" in names or {"sigma_xx", "sigma_zz", "sigma_xz"} <= set(names)):
        offers["trajectories"] = Offer("trajectories", names[0], few, plot.trajectories)
    return offers


def _footings(table: xr.Dataset) -> dict[str, Offer]:
    """The plan of several, and in time the curves from the footing that settles least to the one that settles most."""
    plans = _few(table, ("footing",), _MOST_PLANS, quiet=True)
    offers = {"settlement": Offer("footings", "settlement", plans, plot.footings)} if table.sizes["footing"] > 1 else {}
    if table.sizes.get("time", 1) >= _LEAST_TIMES:
        peaks = table["settlement"].max([dim for dim in table.dims if dim != "footing"])
        ranked = _few(table[["settlement"]].isel(footing=np.argsort(peaks.values)), ("time",), 6, quiet=True)
        offers["time"] = Offer("curves", "settlement", ranked, partial(plot.curves, along="time"))
    return offers


def _through_peak(dataset: xr.Dataset, *, name: str, along: str, units: Units | None) -> MapAxes:
    """Curves along the depth or the time, at the place where the variable is largest."""
    places = [dim for dim in SPATIAL if dim in dataset.dims and dim != along]
    line = thin(dataset[[name]], places, 201)
    if places:
        sizes = abs(line[name]).fillna(0).max([dim for dim in line.dims if dim not in places]).transpose(*places)
        line = line.isel(dict(zip(places, np.unravel_index(sizes.values.argmax(), sizes.shape), strict=True)))
    return plot.curves(_few(line, (along,), quiet=True), along=along, units=units)


def _in_time(dataset: xr.Dataset) -> dict[str, Offer]:
    """The isochrones and the course in time, where the other figures do not show them."""
    name = next((name for name in ("settlement", "pore_pressure") if name in dataset), None)
    if name is None or dataset[name].size == 1:
        return {}
    shown = None if is_map(dataset) else running_dim(dataset[name])
    wanted = [("isochrones", "z", 2), ("time", "time", _LEAST_TIMES)]
    return {
        title: Offer("curves", name, dataset, partial(_through_peak, name=name, along=along))
        for title, along, least in wanted
        if dataset.sizes.get(along, 1) >= least and along != shown
    }


def offers_of(dataset: xr.Dataset, result: str) -> dict[str, Offer]:
    """Maps of a grid, a plan of footings, or curves of anything else. Their names start with that of the ``result``."""
    if "distortion" in dataset or "contact_share" in dataset:
        offers = _footings(dataset)
    else:
        offers = (_maps(dataset) if is_map(dataset) else _curves(dataset)) | _in_time(dataset)
    named = {}
    for name, offer in offers.items():
        safe = "".join(letter if letter.isalnum() else "_" for letter in name)
        named[result if f"_{result}".endswith(f"_{safe}") else f"{result}_{safe}".lstrip("_")] = offer
    return named
