"""Line plots: profiles through a field, and the results of the analyses."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from halfspace.errors import InputError, choose
from halfspace.field.grid import SPATIAL, as_dataset, variable
from halfspace.hints import Array
from halfspace.model.display import TIME_UNITS, Display, Units, readable_time_unit
from halfspace.model.values import POSITION, Value, checked
from halfspace.plot.labels import case_title, label, symbol
from halfspace.plot.panels import selections, thin

MOST_CURVES = 40
_STYLES = ["-", "--", ":", "-."]
_QUANTITIES = {"kPa": "stress", "m": "length", "degree": "angle", "kN/m": "force", "m/s": "permeability", "%": "strain"}


def running_dim(values: xr.DataArray) -> str:
    """The dimension to draw along: space or time if there is one, and else the longest."""
    long = [str(dim) for dim, size in values.sizes.items() if size > 1]
    if not long:
        raise InputError(f"{values.name} is a single value, so there is no curve to draw: give an argument as a list")
    usual = [dim for dim in long if dim in (*SPATIAL, "position", "time", "time_factor", "layer")]
    return "position" if "position" in long else max(usual or long, key=lambda dim: values.sizes[dim])


class _Chart(NamedTuple):
    """Variables in memory, to be drawn ``along`` one dimension for each combination of the ``others``."""

    data: xr.Dataset
    names: list[str]
    along: str
    others: dict[Hashable, int]
    display: Display

    @property
    def first(self) -> xr.DataArray:
        """The variable that speaks for all in the labels."""
        return self.data[self.names[0]]

    @property
    def cases(self) -> int:
        """How many curves each variable has."""
        return math.prod(self.others.values())

    @property
    def running(self) -> Array:
        """The values of ``along``, in the shown unit."""
        return self.display.values(self.data[self.along])

    @property
    def runs_down(self) -> bool:
        """Whether ``along`` is a depth, and so takes the vertical axis."""
        in_layer = self.along == "position" and self.first.attrs.get("geometry") == "layer"
        return self.along in ("z", "layer") or in_layer


def curves(
    result: xr.Dataset | xr.DataArray,
    names: str | Sequence[str] | None = None,
    *,
    along: str | None = None,
    ax: Axes | None = None,
    units: Units | None = None,
) -> Axes:
    """Any result as curves along one dimension, with one for each value of the others.

    This draws design charts, consolidation and isochrones, pressure diagrams and strength envelopes. Depth runs
    downwards, and a wide range of positive values gets a logarithmic axis. Times are shown in a unit that suits them,
    unless ``units`` names one.

    Args:
        result: What a function of the library returned, or a selection from it.
        names: The variables to draw. The default is those that share the first one's unit.
        along: The dimension that the curves run along. The default is space or time, and else the longest.
        ax: The axes to draw on. By default those of a new figure.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.

    Returns:
        The axes.

    Example:
        >>> hs.plot.curves(hs.consolidation.degree(np.geomspace(1e-4, 1, 30))).get_xscale()
        'log'
    """
    chart = _chart(as_dataset(result), names, along, Display(units))
    beside = ax is None and chart.runs_down and chart.others.get("time", 1) > 3  # isochrones fill the axes
    if ax is None:
        ax = plt.subplots(figsize=(6, 4.2), layout="constrained")[1]
    if chart.data[chart.along].attrs.get("units") == "s":
        chart = chart._replace(display=chart.display.with_time_in(_time_unit(ax, chart.data[chart.along].values)))
    _draw_curves(ax, chart)
    _label_axes(ax, chart)
    _scale_axes(ax, chart)
    ax.grid(linewidth=0.4, alpha=0.6)
    if ax.get_legend_handles_labels()[1]:
        anchor = (1, 1) if beside else None
        ax.legend(
            fontsize=8,
            ncols=1 + chart.cases * len(chart.names) // 13,
            loc="upper left" if beside else None,
            bbox_to_anchor=anchor,
        )
    return ax


def _chart(dataset: xr.Dataset, names: str | Sequence[str] | None, along: str | None, display: Display) -> _Chart:
    """Settle what is drawn, and read no more than that."""
    names = _chosen_names(dataset, names)
    first, *_ = (variable(dataset, name) for name in names)
    along = running_dim(first) if along is None else choose("dimension", along, map(str, first.dims))
    others = _other_dims(first, along)
    data = dataset[names]
    if data[along].dtype.kind in "iuf":
        data = thin(data.isel({along: np.isfinite(data[along].values)}), [along], 4000)
    return _Chart(data.compute(), names, along, others, display)


def _time_unit(ax: Axes, seconds: Array) -> str:
    """Curves that share axes must share their unit."""
    if not ax.has_data():
        return readable_time_unit(seconds)
    return next((unit for unit in TIME_UNITS if ax.get_xlabel().endswith(f"({unit})")), "s")


def _chosen_names(dataset: xr.Dataset, names: str | Sequence[str] | None) -> list[str]:
    if names is None:
        units = {str(name): Display().unit(values)[1] for name, values in dataset.items()}  # a strain is no ratio
        return [name for name, unit in units.items() if unit == next(iter(units.values()))]
    return [names] if isinstance(names, str) else list(names)


def _other_dims(values: xr.DataArray, along: str) -> dict[Hashable, int]:
    others = {dim: size for dim, size in values.sizes.items() if dim != along}
    if (count := math.prod(others.values())) > MOST_CURVES:
        raise InputError(
            f"the dimensions {others} would need {count} curves, but at most {MOST_CURVES} are drawn: select some"
        )
    return others


def _draw_curves(ax: Axes, chart: _Chart) -> None:
    """The colour tells the cases apart, and the dashes the variables."""
    running = chart.running
    marker = "o" if len(running) < 12 else None
    for k, case in enumerate(selections(chart.data, chart.others)):
        title, colour = case_title(case, chart.others, chart.display, chart.data), _colour(k, chart.cases)
        for j, name in enumerate(chart.names):
            values = chart.display.values(case[name])
            points = (values, running) if chart.runs_down else (running, values)
            text = ", ".join(filter(None, [symbol(case[name]) if len(chart.names) > 1 else "", title]))
            ax.plot(*points, _STYLES[j % 4], marker=marker, markersize=4, label=text, color=colour)


def _colour(case: int, cases: int) -> ColorType | None:
    """Many cases are shades in their order. A lone one takes the axes' next colour, so that calls can share them."""
    if cases == 1:
        return None
    return plt.get_cmap("viridis")(0.85 * case / (cases - 1)) if cases > 6 else f"C{case}"


def _label_axes(ax: Axes, chart: _Chart) -> None:
    first = chart.first
    quantity = None if len(chart.names) == 1 else _QUANTITIES.get(Display().unit(first)[1], symbol(first))
    if quantity and all(name.startswith("u_") for name in chart.names):
        quantity = "displacement"
    running, values = label(chart.data[chart.along], chart.display), label(first, chart.display, quantity)
    xlabel, ylabel = (values, running) if chart.runs_down else (running, values)
    ax.set(xlabel=xlabel, ylabel=ylabel)


def _scale_axes(ax: Axes, chart: _Chart) -> None:
    """Depth and settlement grow downwards."""
    running = chart.running
    if chart.along == "layer":
        ax.set(yticks=running, ylim=(running.max() + 0.3, running.min() - 0.3))
    elif chart.runs_down:
        ax.set_ylim(running.max(), running.min())
    elif _is_geometric(running) and chart.along not in SPATIAL:
        ax.set_xscale("log")
    elif chart.along == "time" and chart.first.name in ("settlement", "pore_pressure") and _spans_decades(running):
        if running.min() > 0:
            ax.set_xscale("log")
        else:
            ax.set_xscale("symlog", linthresh=running[1], linscale=0.4)
            ax.set_xlim(left=0)
    if not chart.runs_down and (chart.first.name == "settlement" or "u_z" in chart.names):
        ax.yaxis.set_inverted(True)


def _spans_decades(times: Array) -> bool:
    """Whether rising times, but for a 0, span over a decade in steps that grow."""
    later = times[times > 0]
    return bool(len(later) > 2 and later[-1] > 10 * later[0] and np.diff(later).max() > 3 * np.diff(later).min())


def _is_geometric(values: Array) -> bool:
    """Whether they are positive, span a wide range, and crowd at its low end."""
    if values.dtype.kind != "f":
        return False
    return bool(0 < 300 * values.min() <= values.max() and values.max() > 8 * np.median(values))


def profiles(
    dataset: xr.Dataset,
    names: str | Sequence[str] = "sigma_zz",
    *,
    x: Value | None = None,
    y: Value | None = None,
    z: Value | None = None,
    ax: Axes | None = None,
    units: Units | None = None,
) -> Axes:
    """Fields along sections through a grid: down the verticals at ``x``, or along the horizontals at ``z``.

    Each section is the nearest line of the grid, and the legend gives its true position.

    Args:
        dataset: A result on a grid.
        names: The fields to draw.
        x, y, z: Where the sections lie, in m: a number or a list. One direction of the grid must stay free.
        ax: The axes to draw on. By default those of a new figure.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.

    Returns:
        The axes.

    Example:
        >>> result = hs.stress(hs.Strip(pressure=100, width=2), x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> [line.get_label() for line in hs.plot.profiles(result, x=[0, 1.03]).lines]
        ['x = 0 m', 'x = 1 m']
    """
    first = variable(dataset, names if isinstance(names, str) else names[0])
    picks = {
        dim: np.atleast_1d(checked(value, dim, POSITION))
        for dim, value in {"x": x, "y": y, "z": z}.items()
        if value is not None
    }
    for dim, wanted in picks.items():
        dataset = _nearest_lines(dataset, choose("dimension", dim, map(str, first.dims)), wanted)
    free = [str(dim) for dim in first.dims if dim in SPATIAL and dim not in picks and first.sizes[dim] > 1]
    if len(free) != 1:
        raise InputError(f"give x, y or z so that one direction stays free; the dataset has {dict(first.sizes)}")
    return curves(dataset, names, along=free[0], ax=ax, units=units)


def _nearest_lines(dataset: xr.Dataset, dim: str, wanted: Array) -> xr.Dataset:
    axis = dataset[dim].values
    if wanted.min() < axis.min() or wanted.max() > axis.max():
        raise InputError(f"{dim} must be within the grid, [{axis.min():g}, {axis.max():g}], not {wanted.tolist()}")
    return dataset.isel({dim: abs(axis - wanted[:, None]).argmin(axis=1)})
