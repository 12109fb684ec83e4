"""Line plots: profiles through a field, and the results of the analyses."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose
from halfspace.field.grid import SPATIAL, as_dataset, variable
from halfspace.model.display import Display
from halfspace.model.values import POSITION, Value, checked
from halfspace.plot.labels import case_title, label, symbol
from halfspace.plot.panels import thin

MOST_CURVES = 40
_STYLES = ["-", "--", ":", "-."]


def running_dim(values: xr.DataArray) -> str:
    """The dimension to draw along: space or time if there is one, and else the longest."""
    long = [str(dim) for dim, size in values.sizes.items() if size > 1]
    if not long:
        raise InputError(f"{values.name} is a single value, so there is no curve to draw: give an argument as a list")
    usual = [dim for dim in long if dim in (*SPATIAL, "position", "time", "time_factor", "layer")]
    return "position" if "position" in long else max(usual or long, key=lambda dim: values.sizes[dim])


def curves(
    result: xr.Dataset | xr.DataArray,
    names: str | Sequence[str] | None = None,
    *,
    along: str | None = None,
    ax: Any = None,
    units: Mapping[str, str] | None = None,
) -> Any:
    """Any result as curves ``along`` one dimension, with one for each value of the others.

    This draws design charts, consolidation and isochrones, pressure diagrams and strength envelopes. The default
    ``names`` are the variables that share the first one's unit. Depth runs downwards, and a wide range of positive
    values gets a logarithmic axis.
    """
    dataset, display = as_dataset(result), Display(units)
    if names is None:
        unit = next(iter(dataset.values())).attrs.get("units")
        names = [str(name) for name, values in dataset.items() if values.attrs.get("units") == unit]
    names = [names] if isinstance(names, str) else list(names)
    first, *_ = (variable(dataset, name) for name in names)
    along = running_dim(first) if along is None else choose("dimension", along, map(str, first.dims))
    others = {dim: size for dim, size in first.sizes.items() if dim != along}
    count = math.prod(others.values())
    if count > MOST_CURVES:
        raise InputError(
            f"the dimensions {others} would need {count} curves, but at most {MOST_CURVES} are drawn: select some"
        )
    dataset = dataset[names]
    if dataset[along].dtype.kind in "iuf":
        dataset = thin(dataset.isel({along: np.isfinite(dataset[along].values)}), [along], 4000)
    dataset = dataset.compute()

    ax = plt.subplots(figsize=(6, 4.2), layout="constrained")[1] if ax is None else ax
    running, down = (
        display.values(dataset[along]),
        along in ("z", "layer") or (along == "position" and first.attrs.get("geometry") == "layer"),
    )
    for k, index in enumerate(np.ndindex(*others.values())):
        case = dataset.isel(dict(zip(others, index, strict=True)))
        for j, name in enumerate(names):
            text = ", ".join(
                filter(None, [symbol(case[name]) * (len(names) > 1), case_title(case, others, display, dataset)])
            )
            style = (
                {"color": plt.get_cmap("viridis")(0.85 * k / (count - 1)) if count > 6 else f"C{k}"}
                if count > 1
                else {}
            )
            points = (running, display.values(case[name]))
            marker = "o" if len(running) < 12 else None
            ax.plot(
                *(points[::-1] if down else points), _STYLES[j % 4], marker=marker, markersize=4, label=text, **style
            )
    shared = {"kPa": "stress", "m": "length", "degree": "angle", "kN/m": "force", "m/s": "permeability"}
    what = None if len(names) == 1 else shared.get(first.attrs.get("units", ""), symbol(first))
    labels = (label(dataset[along], display), label(first, display, what))
    ax.set(xlabel=labels[down], ylabel=labels[not down])
    geometric = running.dtype.kind == "f" and 0 < 300 * running.min() <= running.max() > 8 * np.median(running)
    if along == "layer":
        ax.set(yticks=running, ylim=(running.max() + 0.3, running.min() - 0.3))
    elif down:
        ax.set_ylim(running.max(), running.min())
    elif geometric and along not in SPATIAL:
        ax.set_xscale("log")
    if not down and (first.name == "settlement" or first.name == "u_z"):
        ax.yaxis.set_inverted(True)
    ax.grid(linewidth=0.4, alpha=0.6)
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize=8, ncols=1 + count * len(names) // 13)
    return ax


def profiles(
    dataset: xr.Dataset,
    names: str | Sequence[str] = "sigma_zz",
    *,
    x: Value = None,
    y: Value = None,
    z: Value = None,
    ax: Any = None,
    units: Mapping[str, str] | None = None,
) -> Any:
    """Fields along sections through a grid: down the verticals at ``x``, or along the horizontals at ``z``.

    Each section is the nearest line of the grid, and the legend gives its true position.
    """
    first = variable(dataset, names if isinstance(names, str) else names[0])
    picks = {
        dim: np.atleast_1d(checked(value, dim, POSITION))
        for dim, value in {"x": x, "y": y, "z": z}.items()
        if value is not None
    }
    for dim, wanted in picks.items():
        axis = dataset[choose("dimension", dim, map(str, first.dims))].values
        if wanted.min() < axis.min() or wanted.max() > axis.max():
            raise InputError(f"{dim} must be within the grid, [{axis.min():g}, {axis.max():g}], not {wanted.tolist()}")
        dataset = dataset.isel({dim: abs(axis - wanted[:, None]).argmin(axis=1)})
    free = [str(dim) for dim in first.dims if dim in SPATIAL and dim not in picks and first.sizes[dim] > 1]
    if len(free) != 1:
        raise InputError(f"give x, y or z so that one direction stays free; the dataset has {dict(first.sizes)}")
    return curves(dataset, names, along=free[0], ax=ax, units=units)
