"""The summary that the command prints."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from halfspace.analysis import summary
from halfspace.field.grid import horizontal, is_map
from halfspace.field.record import recorded
from halfspace.model import plain
from halfspace.model.any_load import Load
from halfspace.model.base import rules
from halfspace.model.display import Display
from halfspace.model.loads.mosaics import Mosaic
from halfspace.plot.labels import case_title, one_in

_MOST_LOADS = 8
_LEAST_TILT = 1e-7  # a lesser one comes from the mesh of a symmetric footing
_TOLD_APART = ("distortion", "neighbour", "error", "moment_error")


def _extremes(values: xr.DataArray) -> xr.DataArray:
    return xr.concat([values.min(), values.max()], "extreme").assign_attrs(values.attrs)


def _span(pair: xr.DataArray, display: Display) -> str:
    low, high = display.values(pair)
    low = 0.0 if abs(low) < 1e-12 * abs(high) < np.inf else low
    text = f"{low + 0:.5g}" if low == high else f"{low + 0:.5g} to {high + 0:.5g}"
    return f"{text} {display.unit(pair)[1]}".strip()


def _without_noise(ranges: dict[str, xr.DataArray]) -> dict[str, xr.DataArray]:
    """A component that vanishes by symmetry is 0, and not the rounding error of the others."""
    cleared = dict(ranges)
    for family in ("u_", "sigma_", "delta_sigma_", "epsilon_"):
        sizes = {name: float(abs(pair).fillna(0).max()) for name, pair in ranges.items() if name.startswith(family)}
        for name, size in sizes.items():
            if 0 < size < 1e-14 * max(sizes.values()) < np.inf:
                cleared[name] = xr.zeros_like(ranges[name])
    for name in {"tilt_x", "tilt_y"} & set(ranges):
        cleared[name] = ranges[name].where(abs(ranges[name]) > _LEAST_TILT, 0.0)
    return cleared


def _at_peak(values: xr.DataArray, table: xr.Dataset, display: Display) -> tuple[xr.Dataset, str]:
    """The row with the largest value, and at which of the times and swept values that is."""
    row = table.isel(dict(zip(values.dims, np.unravel_index(np.nanargmax(values.values), values.shape), strict=True)))
    case = case_title(row, [dim for dim in values.dims if dim != "footing"], display, table)
    return row, f" ({case})" if case else ""


def _describe_footings(table: xr.Dataset, display: Display) -> Iterator[str]:
    if table["settlement"].notnull().any():
        row, case = _at_peak(table["settlement"], table, display)
        yield f"  {'largest':16} {display.text(row['settlement'])} at {row['footing'].item()}{case}"
    if "distortion" in table and (table["distortion"] > 0).any():
        row, case = _at_peak(table["distortion"], table, display)
        pair = f"{row['footing'].item()} and {row['neighbour'].item()}"
        yield f"  {'worst distortion':16} {one_in(row['distortion'].item())} between {pair}{case}"


def _describe_foundation(table: xr.Dataset, display: Display) -> Iterator[str]:
    """Which footings fare worst, and the errors to the one digit that they are known to."""
    tilts = xr.DataArray(np.hypot(table["tilt_x"], table["tilt_y"]))
    if table.sizes["footing"] > 1:
        yield from _describe_footings(table, display)
    if tilts.max() > _LEAST_TILT:
        row = _at_peak(tilts, table, display)[0]
        yield f"  {'worst tilt':16} {one_in(float(tilts.max()))} at {row['footing'].item()}"
    names = {"error": "the settlement", "moment_error": "the moments"}
    errors = (f"{float(table[name].max()):.0e} of {what}" for name, what in names.items() if name in table)
    yield f"  {'estimated error':16} {', '.join(errors)}"


def _load_text(load: Load, display: Display) -> str:
    """Its arguments that are not 0, with the range of each that is swept."""
    parts = [load._type]
    if isinstance(load, Mosaic):
        force = xr.DataArray(load._with(factor=1.0)._force(), attrs={"units": "kN"})
        parts.append(f"{display.text(force, 5)} on {load._count():,} cells")
    for name, value in plain.describe(load).items():
        if name == "factor" and isinstance(load, Mosaic) and np.all(load.factor == 1):
            continue
        if (rule := rules(type(load)).get(name)) and load._has(name):
            values = xr.DataArray(np.ravel(load._argument(name)), attrs={"units": rule.unit})
            parts.append(f"{name} {_span(_extremes(values), display)}")
        elif value is True:
            parts.append(name)
    return ", ".join(parts)


def describe_loads(loads: Sequence[Load], display: Display) -> Iterator[str]:
    """The first loads as they were understood: a force shows as its pressure, and a moment as its eccentricity."""
    if loads:
        yield f"loads: {len(loads):,}"
    for number, load in enumerate(loads[:_MOST_LOADS], start=1):
        yield f"  {' '.join((load.name or str(number)).split()):16} {_load_text(load, display)}"
    if len(loads) > _MOST_LOADS:
        yield f"  and {len(loads) - _MOST_LOADS:,} more"


def describe(title: str, dataset: xr.Dataset, display: Display) -> Iterator[str]:
    """The size of a result, the range of each variable, and the yielded zone if it has one."""
    shape = " x ".join(f"{size:,}" for size in dataset.sizes.values())
    yield f"{title}: {shape} ({', '.join(map(str, dataset.sizes))})" if shape else f"{title}:"
    shown = {str(name): values for name, values in dataset.items() if name not in _TOLD_APART}
    shown = {name: own for name, own in shown.items() if not (name.startswith("moment_") and own.isnull().all())}
    if "safety" in dataset and "depth" in dataset.coords:
        shown["depth"] = dataset["depth"]
    if "yield_ratio" in dataset and is_map(dataset):
        shown["yielded area"] = summary.yielded_area(dataset)
        if dataset.sizes.get("z", 1) > 1 and horizontal(dataset):
            shown["yielded depth"] = summary.yielded_depth(dataset).fillna(np.inf)
    # One at a time: asked for all at once, Dask keeps chunks of a store in memory for later reductions.
    ranges = _without_noise({name: _extremes(values).compute() for name, values in shown.items()})
    for name, pair in ranges.items():
        beyond = name == "yielded depth" and np.isinf(pair.values[1])
        yield f"  {name:16} " + ("reaches the bottom of the grid" if beyond else _span(pair, display))
    if "distortion" in dataset:
        yield from _describe_footings(dataset, display)
    if "contact_share" in dataset:
        yield from _describe_foundation(dataset, display)
    if "moment_xx" in dataset and "most_pressure" not in recorded(dataset):
        yield "  (the pressure is unbounded at a footing's edge, so its peak is the mesh's; most_pressure caps it)"
    if "net" in dataset and (dataset.attrs.get("layered") or dataset.attrs.get("method") == "hruban"):
        yield f"  {'field':16} " + (
            "of the elastic layers" if dataset.attrs.get("layered") else "Hruban's, of one material"
        )
    if "method" in dataset.attrs and ranges["net"].values[0] == 0:
        yield "  (0: soil without cohesion or overburden yields on the axis under any load, as above a buried strip)"
