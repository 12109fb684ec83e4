"""What matters in each result, for the terminal and the report."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.analysis import summary
from halfspace.analysis.peaks import Unbounded, unbounded_fields
from halfspace.field.grid import case_text, horizontal, is_map
from halfspace.field.record import recorded
from halfspace.model import plain
from halfspace.model.any_load import Load
from halfspace.model.base import rules
from halfspace.model.display import Display, readable_time_unit
from halfspace.model.loads import Profile
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.wording import as_given, one_in, rounded

_MOST_LOADS = 8
LEAST_TILT = 1e-7  # a lesser one comes from the mesh of a symmetric footing
_TOLD_APART = ("distortion", "neighbour", "error", "moment_error", "residual", "iterations")
_FAMILIES = ("u_", "sigma_", "delta_sigma_", "epsilon_")
_AT_EDGE = "unbounded: at the edge of a load, where the peak on a grid only tells how fine that is"
_IN_TENSION = "the yield ratio is unbounded where the soil is stretched, or has no strength to mobilise"
_AT_ONCE = "0: soil without cohesion or overburden yields on the axis under any load, as above a buried strip"


class Row(NamedTuple):
    """A line of a summary."""

    name: str
    text: str


class Summary(NamedTuple):
    """The size of a result, the range of each variable, and what to know about them."""

    size: str
    rows: list[Row]
    remarks: list[str]

    def lines(self, title: str) -> list[str]:
        """For the terminal."""
        rows = [f"  {name:16} {text}" for name, text in self.rows]
        return [f"{title}: {self.size}".strip(), *rows, *(f"  ({remark})" for remark in self.remarks)]


def _extremes(values: xr.DataArray) -> xr.DataArray:
    """One variable at a time: asked for all at once, Dask keeps chunks of a store in memory for later reductions."""
    if values.chunks is None:
        ends = [np.fmin.reduce(values.values, axis=None), np.fmax.reduce(values.values, axis=None)]
        return xr.DataArray(np.array(ends, float), dims="extreme", name=values.name, attrs=values.attrs)
    return xr.concat([values.min(), values.max()], "extreme").assign_attrs(values.attrs).compute()


def _span(pair: xr.DataArray, display: Display, ends: Unbounded, *, is_field: bool) -> str:
    """In a field, what is lost in the last digit of the other end is 0."""
    if pair.attrs.get("units") == "s":
        display = display.with_time_in(readable_time_unit(pair.values))
    (low, high), unit = display.values(pair), display.unit(pair)[1]
    below, above = ends.below or low == -math.inf, ends.above or high == math.inf
    noise = (5e-5 if is_field else 1e-12) * max(abs(end) for end in (low, high, 0) if math.isfinite(end))
    first, last = (rounded(0.0 if abs(end) < noise else end) for end in (low, high))
    if above and (below or low == math.inf):
        return "unbounded" + " both ways" * bool(below)
    if above:
        return f"{first} {unit}".strip() + " to unbounded"
    if math.isnan(low):
        return "not defined"
    return (
        f"{'unbounded' if below else first} to {last} {unit}".strip()
        if below or first != last
        else f"{first} {unit}".strip()
    )


def _without_noise(ranges: dict[str, xr.DataArray]) -> dict[str, xr.DataArray]:
    """A component that vanishes by symmetry is 0, and not the rounding error of the others."""
    cleared = dict(ranges)
    for family in _FAMILIES:
        sizes = {
            name: np.abs(np.nan_to_num(pair.values)).max() for name, pair in ranges.items() if name.startswith(family)
        }
        for name, size in sizes.items():
            if 0 < size < 1e-14 * max(sizes.values()) < 1e290:
                cleared[name] = xr.zeros_like(ranges[name])
    for name in {"tilt_x", "tilt_y"} & set(ranges):
        cleared[name] = ranges[name].where(abs(ranges[name]) > LEAST_TILT, 0.0)
    return cleared


def _at_peak(values: xr.DataArray, table: xr.Dataset, display: Display) -> tuple[xr.Dataset, str]:
    """The row with the largest value, and at which of the times and swept values that is."""
    row = table.isel(dict(zip(values.dims, np.unravel_index(np.nanargmax(values.values), values.shape), strict=True)))
    case = case_text(row, [dim for dim in values.dims if dim != "footing"], display, table)
    return row, f" ({case})" if case else ""


def _worst_footings(table: xr.Dataset, display: Display) -> Iterator[Row]:
    if table["settlement"].notnull().sum() > 1:
        row, case = _at_peak(table["settlement"], table, display)
        yield Row("largest", f"{display.text(row['settlement'])} at {row['footing'].item()}{case}")
    if "distortion" in table and (table["distortion"] > 0).any():
        row, case = _at_peak(table["distortion"], table, display)
        pair = f"{row['footing'].item()} and {row['neighbour'].item()}"
        yield Row("worst distortion", f"{one_in(row['distortion'].item())} between {pair}{case}")


def _of_foundation(table: xr.Dataset, display: Display) -> Iterator[Row]:
    """Which footings fare worst, and the errors to the one digit that they are known to."""
    tilts = xr.DataArray(np.hypot(table["tilt_x"], table["tilt_y"]))
    if table.sizes["footing"] > 1:
        yield from _worst_footings(table, display)
    if tilts.max() > LEAST_TILT:
        row = _at_peak(tilts, table, display)[0]
        yield Row("worst tilt", f"{one_in(float(tilts.max()))} at {row['footing'].item()}")
    names = {"error": "the settlement", "moment_error": "the moments"}
    errors = (f"{100 * float(table[name].max()):.1g} % of {what}" for name, what in names.items() if name in table)
    yield Row("estimated error", ", ".join(errors))


def _shown(dataset: xr.Dataset) -> dict[str, xr.DataArray]:
    """Its variables, and what follows from them."""
    shown = {str(name): values for name, values in dataset.items() if name not in _TOLD_APART}
    shown = {name: own for name, own in shown.items() if not (name.startswith("moment_") and own.isnull().all())}
    if "safety" in dataset and "depth" in dataset.coords:
        shown["depth"] = dataset["depth"]
    if "yield_ratio" in dataset and is_map(dataset):
        shown["yielded area"] = summary.yielded_area(dataset)
        if dataset.sizes.get("z", 1) > 1 and horizontal(dataset):
            shown["yielded depth"] = summary.yielded_depth(dataset).fillna(np.inf)
    return shown


def _has_sharp_edge(contact: xr.Dataset) -> bool:
    """Whether a solved pressure rises towards the edge of its contact, without a cap."""
    model = recorded(contact)
    if "pressure" not in contact or {"most_pressure", "hardness"} & set(model):
        return False
    if "footings" in model or "gap" not in contact:
        return "footings" in model
    pressure = contact["pressure"]
    beside = [pressure.shift({dim: step}, 0) for dim in "xy" for step in (-1, 1)]
    rim = (pressure > 0) & (xr.concat(beside, "side").min("side") == 0)
    return bool(np.median(pressure.values[rim.values]) > np.median(pressure.values[pressure.values > 0]))


def summarise(dataset: xr.Dataset, display: Display, *, is_capped: bool = False) -> Summary:
    """Of any result. The case knows whether the pressure under its footings ``is_capped``."""
    ranges = _without_noise({name: _extremes(values) for name, values in _shown(dataset).items()})
    unbounded = unbounded_fields(dataset, is_capped=is_capped)
    if _has_sharp_edge(dataset):
        unbounded["pressure"] = Unbounded(above=True)
    rows, remarks = [], [_AT_EDGE] * bool(unbounded)
    for name, pair in ranges.items():
        if name == "yielded depth" and np.isinf(pair.values[1]):
            rows.append(Row(name, "reaches the bottom of the grid"))
        else:
            is_field = is_map(dataset) and name in dataset
            rows.append(Row(name, _span(pair, display, unbounded.get(name, Unbounded()), is_field=is_field)))
    if "distortion" in dataset:
        rows += _worst_footings(dataset, display)
    if "contact_share" in dataset:
        rows += _of_foundation(dataset, display)
    if "net" in dataset and (dataset.attrs.get("layered") or dataset.attrs.get("method") == "hruban"):
        rows.append(
            Row("field", "of the elastic layers" if dataset.attrs.get("layered") else "Hruban's, of one material")
        )
    if "yield_ratio" in ranges and ranges["yield_ratio"].values[1] == np.inf:
        remarks.append(_IN_TENSION)
    if "method" in dataset.attrs and ranges["net"].values[0] == 0:
        remarks.append(_AT_ONCE)
    shape = " x ".join(f"{size:,}" for size in dataset.sizes.values())
    return Summary(f"{shape} ({', '.join(map(str, dataset.sizes))})" if shape else "", rows, remarks)


def _load_text(load: Load, display: Display) -> str:
    """Its arguments that are not 0, with the range of each that is swept."""
    parts = [load._type]
    if isinstance(load, Mosaic):
        parts.append(f"{display.quantity(float(load._with(factor=1.0)._force()), 'kN')} on {load._count():,} cells")
    if isinstance(load, Profile) and not list(load.arguments()):
        (left, *_, right), peak = (x for x, _ in load.points), max((float(p) for _, p in load.points), key=abs)
        parts.append(f"up to {display.quantity(peak, 'kPa')}, {display.quantity(float(right - left), 'm')} wide")
    for name, value in plain.describe(load).items():
        if name == "factor" and isinstance(load, Mosaic) and np.all(load.factor == 1):
            continue
        if (rule := rules(type(load)).get(name)) and load._has(name):
            scale, unit = display.shown(rule.unit)
            values = scale * np.ravel(load._argument(name))
            ends = dict.fromkeys(as_given(end) for end in (values.min(), values.max()))
            parts.append(f"{name} {' to '.join(ends)} {unit}".strip())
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
