"""Line plots: profiles through a field, and the results of the analyses."""

import math
import textwrap
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from halfspace.errors import InputError, choose
from halfspace.field.grid import SPATIAL, as_dataset, variable
from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.display import TIME_UNITS, Display, Units, readable_time_unit
from halfspace.model.values import POSITION, Value, checked
from halfspace.model.wording import capitalised
from halfspace.plot.captions import has_weight, small_print
from halfspace.plot.depths import draw_layers, draw_resultant, is_earth_pressure, with_jumps
from halfspace.plot.labels import case_title, heading, joint_name, label, literal, long_name, symbol
from halfspace.plot.legends import add_legend
from halfspace.plot.panels import idle_dims, selections, thin, without
from halfspace.plot.sheets import plain_ticks

MOST_CURVES = 40
_MOST_NAMED = 60  # separate things along an axis
_STYLES, _MARKERS = ["-", "--", ":", "-."], "os^D"
_FAMILIES = {
    "sigma_": "stresses",
    "delta_sigma_": "stresses from the loads",
    "epsilon_": "strains",
    "u_": "displacements",
}
_WALL_TITLES = {
    "active": "Active earth pressure",
    "passive": "Passive earth pressure",
    "rest": "Earth pressure at rest",
}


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
        own = self.data[self.along]
        return np.arange(own.size, dtype=float) if self.is_discrete else self.display.values(own)

    @property
    def is_discrete(self) -> bool:
        """Whether ``along`` counts separate things, such as footings or points, which no line may join."""
        return self.along not in self.data.coords or self.data[self.along].dtype.kind not in "iufmM"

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
    unless ``units`` names one. Separate things, such as footings, are marks without a line. Curves over the depth show
    the layers, and an earth pressure also its resultant.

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
    is_new, idle = ax is None, []
    if ax is None:
        ax = plt.subplots(figsize=(6.4, 4.6), layout="constrained")[1]
        idle = idle_dims(chart.data, list(chart.others))
        others = {dim: size for dim, size in chart.others.items() if dim not in idle}
        chart = chart._replace(data=without(chart.data, idle), others=others)
    if chart.data[chart.along].attrs.get("units") == "s":
        chart = chart._replace(display=chart.display.with_time_in(_time_unit(ax, chart.data[chart.along].values)))
    is_first = not ax.has_data()
    _draw_curves(ax, chart)
    _label_axes(ax, chart)
    _scale_axes(ax, chart)
    ax.grid(linewidth=0.4, alpha=0.6)
    if is_first and chart.along == "z":
        _draw_ground(ax, chart)
    if is_new:
        _caption(ax, chart, idle)
    add_legend(ax, may_widen=is_new)
    return ax


def _has_resultant(chart: _Chart) -> bool:
    return is_earth_pressure(chart.data) and chart.along == "z" and "total" in chart.names and chart.cases == 1


def _draw_ground(ax: Axes, chart: _Chart) -> None:
    ground = recorded(chart.data).get("ground", {})
    draw_layers(ax, ground, chart.display.length)
    if _has_resultant(chart):
        draw_resultant(ax, chart.data["total"].squeeze(list(chart.others)), ground, chart.display)


def _title(chart: _Chart) -> str:
    if is_earth_pressure(chart.data):
        return _WALL_TITLES.get(chart.data.attrs["side"], "Earth pressure")
    what = joint_name([chart.data[name] for name in chart.names])
    if len(chart.names) == 1:
        what = heading(chart.first, has_weight=has_weight(chart.data))
    elif len(what) > 36 or "$" in what:
        shared = (words for start, words in _FAMILIES.items() if all(name.startswith(start) for name in chart.names))
        what = next(shared, f"{symbol(chart.first)} and others")
    along = {"z": "depth", "x": "x", "y": "y"}.get(chart.along) or long_name(chart.data[chart.along])
    return f"{capitalised(what)} {'by' if chart.is_discrete else 'versus'} {along}"


def _caption(ax: Axes, chart: _Chart, idle: list[Hashable]) -> None:
    """The title, and in small print the place of the curves and what they assume."""
    ax.set_title(_title(chart))
    fixed = [dim for dim in ("x", "y", "z", "time") if dim in chart.data.coords and chart.data[dim].ndim == 0]
    place = case_title(chart.data, fixed, chart.display, chart.data)
    sentences = [f"At {place}." if place else "", small_print(chart.data, chart.names[0], idle)]
    if _has_resultant(chart):
        sentences = ["The resultant is the area of the diagram as drawn; the wall's thrust is the exact one."]
    if text := " ".join(filter(None, sentences)):
        ax.figure.supxlabel(textwrap.fill(text, 105), x=0.01, ha="left", fontsize=7.5, color="0.35")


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
    for k, case in enumerate(selections(chart.data, chart.others)):
        title, colour = case_title(case, chart.others, chart.display, chart.data), _colour(k, chart.cases)
        for j, name in enumerate(chart.names):
            running, values = chart.running, chart.display.values(case[name])
            marker = _MARKERS[j % 4] if chart.is_discrete or len(running) < 12 else None
            if chart.along == "z" and is_earth_pressure(case) and not marker:
                z, values = with_jumps(case["z"].values, values, recorded(case).get("ground", {}))
                running = chart.display.length * z
            points = (values, running) if chart.runs_down else (running, values)
            text = ", ".join(filter(None, [symbol(case[name]) if len(chart.names) > 1 else "", title]))
            dashes = "none" if chart.is_discrete else _STYLES[j % 4]
            ax.plot(*points, linestyle=dashes, marker=marker, markersize=4, label=text, color=colour)


def _colour(case: int, cases: int) -> ColorType | None:
    """Many cases are shades in their order. A lone one takes the axes' next colour, so that calls can share them."""
    if cases == 1:
        return None
    return plt.get_cmap("viridis")(0.85 * case / (cases - 1)) if cases > 6 else f"C{case}"


def _label_axes(ax: Axes, chart: _Chart) -> None:
    quantity = joint_name([chart.data[name] for name in chart.names])
    running, values = label(chart.data[chart.along], chart.display), label(chart.first, chart.display, quantity)
    if "$" not in values:
        values = textwrap.fill(values, 70 if chart.runs_down else 48)
    xlabel, ylabel = (values, running) if chart.runs_down else (running, values)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if ax.get_xscale() == ax.get_yscale() == "linear" and chart.running.dtype.kind in "iuf":
        plain_ticks(ax, ax.bbox.width / ax.figure.dpi)
    if chart.is_discrete:
        _name_things(ax, chart)


def _name_things(ax: Axes, chart: _Chart) -> None:
    """By their names, or else by their numbers from 1."""
    own = next((chart.data[name] for name in (chart.along, "name") if name in chart.data.coords), None)
    names = own.values if own is not None and own.dims == (chart.along,) else 1 + np.arange(len(chart.running))
    shown = slice(None, None, math.ceil(len(names) / _MOST_NAMED))
    texts = [literal(str(name)[:20]) for name in names[shown]]
    is_crowded = len(texts) * (2 + max(map(len, texts))) > 60
    ax.set_xticks(chart.running[shown], texts, rotation=90 * is_crowded, fontsize=7 if len(texts) > 25 else None)


def _scale_axes(ax: Axes, chart: _Chart) -> None:
    """Depth and settlement grow downwards, and a settlement from 0."""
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
        ax.update_datalim([(ax.dataLim.x0, 0)])
        ax.autoscale_view()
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
