"""From the figures on offer and a case's choices to images."""

import io
import textwrap
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import matplotlib.pyplot as plt
import numpy as np
import PIL.Image
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from halfspace.cli.figures import Offer, offers_of
from halfspace.errors import InputError
from halfspace.field.grid import is_map, map_dims
from halfspace.io.case_figures import WINDOWS, FigureChoices, as_range, as_shown
from halfspace.io.durable import replacing
from halfspace.io.text import note
from halfspace.model.display import Display, Units
from halfspace.model.plain import Entries, located
from halfspace.model.values import checked_number, positive
from halfspace.model.wording import as_given, series
from halfspace.plot.colours import checked_levels, levels_between
from halfspace.plot.labels import literal
from halfspace.plot.lettering import text_width
from halfspace.plot.panels import MapAxes, listed, thin

_OPTIONS = {
    "bands": ("stretch", "levels", "limits"),
    "fringes": ("stretch", "fringe_value"),
    "trajectories": (),
    "curves": ("limits",),
    "footings": (),
}

Window: TypeAlias = tuple[tuple[str, float, float], ...]
"""The least and the greatest value of some dimensions, in their base units."""


class Image(NamedTuple):
    """A figure as the report embeds it, and as its own file holds it."""

    png: bytes
    file: bytes


def image_of(axes: MapAxes | Figure, kind: str = "png") -> Image:
    """Render a figure, and free it."""
    figure = axes if isinstance(axes, Figure) else listed(axes)[0].figure.figure
    png, vector = io.BytesIO(), io.BytesIO()
    try:
        figure.set_dpi(150)
        (canvas := FigureCanvasAgg(figure)).draw()
        # Without the channel of opacity and the last per cent of compression, it takes half as long as savefig.
        pixels = PIL.Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        pixels.save(png, "png", compress_level=2, dpi=(150, 150))
        if kind != "png":
            for bands in (own for own in figure.findobj(ContourSet) if own.filled):
                bands.set(edgecolor="face", linewidth=0.15)  # or viewers show seams between them
            with plt.rc_context({"pdf.fonttype": 42}):  # journals refuse the default, Type 3
                figure.savefig(vector, format=kind, dpi=200)
    finally:
        plt.close(figure)
    return Image(png.getvalue(), vector.getvalue() or png.getvalue())


def save(image: Image, path: Path) -> Path:
    """Write its file."""
    with replacing(path) as partial_file:
        partial_file.write_bytes(image.file)
    return path


def file_of(stem: Path, name: str, kind: str) -> Path:
    """STEM_NAME.KIND, or STEM.KIND if the stem ends with the name already."""
    return stem.with_name(f"{stem.name}.{kind}" if stem.name.endswith(f"_{name}") else f"{stem.name}_{name}.{kind}")


class Order(NamedTuple):
    """A figure with its checked options. ``limits`` are those of the axis of a curve's values."""

    offer: Offer
    window: Window
    keywords: Entries
    limits: tuple[float, float] | None
    title: str | None


def _window(offer: Offer, options: Entries, display: Display) -> Window:
    window = []
    for dim in (dim for dim in WINDOWS if dim in options and offer.data.sizes.get(dim, 1) > 1):
        axis = offer.data[dim]
        scale, unit = display.unit(axis)
        low, high = as_range(options[dim], dim, axis, display) / scale
        if len(_within(axis, low, high)) < 2:
            first, last = (as_given(scale * float(end)) for end in (axis.min(), axis.max()))
            raise InputError(
                f"{dim} = {options[dim]} must hold two of the points, which run from {first} to {last} {unit}"
            )
        window.append((dim, low, high))
    return tuple(window)


def _within(axis: xr.DataArray, low: float, high: float) -> list[int]:
    slack = 1e-9 * (high - low)
    return np.flatnonzero((axis.values >= low - slack) & (axis.values <= high + slack)).tolist()


def _order(offer: Offer, shared: Entries, own: Entries, display: Display) -> Order:
    """A shared option is passed over where it has no meaning, but a figure's own is then an error."""
    windows = [dim for dim in WINDOWS if offer.data.sizes.get(dim, 1) > 1]
    allowed = [*windows, *_OPTIONS[offer.kind], "title"]
    if wrong := [key for key in own if key not in allowed]:
        raise InputError(f"this figure has no {wrong[0]}. It takes {', '.join(allowed)}")
    if {"levels", "limits"} <= set(own):
        raise InputError("give levels or limits, not both")
    options = {key: value for key, value in {**shared, **own}.items() if key in allowed}
    variable, keywords, limits = offer.data[offer.variable], dict[str, object](), None
    if "stretch" in options:
        keywords["stretch"] = checked_number(options["stretch"], "stretch", positive("1"))
    if "fringe_value" in options:
        step = as_shown(options["fringe_value"], "fringe_value", variable, display) / display.unit(variable)[0]
        keywords["fringe_value"] = checked_number(np.squeeze(step), "fringe_value", positive("kPa"))
    if "levels" in options:
        if isinstance(options["levels"], (int, float, str)):
            raise InputError("levels must be the edges of the bands: a list, or { start = 0, stop = 100, num = 11 }")
        keywords["levels"] = checked_levels(as_shown(options["levels"], "levels", variable, display).tolist())
    if "limits" in options:
        low, high = as_range(options["limits"], "limits", variable, display)
        if offer.kind == "bands":
            keywords["levels"] = levels_between(low, high)
        else:
            limits = low, high
    return Order(offer, _window(offer, options, display), keywords, limits, options.get("title"))


def orders_of(offers: Mapping[str, Offer], choices: FigureChoices, units: Units | None) -> dict[str, Order]:
    """The figures that are wanted. Nothing is read or drawn yet."""
    orders, display = {}, Display(units)
    with located("figures"):
        for name in choices.chosen(list(offers)):
            with located(name):
                orders[name] = _order(offers[name], choices.shared, choices.own.get(name, {}), display)
    used = {dim for order in orders.values() for dim, _, _ in order.window}
    if idle := [dim for dim in WINDOWS if dim in choices.shared and dim not in used]:
        note(f"[figures] has limits for {series(idle)}, but no figure runs along that")
    return orders


def _entitle(ax: Axes, title: str) -> None:
    """The room is that of one line, so a long title is smaller, and a very long one takes two."""
    room = 0.8 * 72 * ax.figure.figure.get_figwidth()
    lines = textwrap.wrap(title, max(int(room / text_width("n", 8)), len(title) // 2 + 12)) or [""]
    size = min(12, room / text_width(max(lines, key=len) or "n", 1), 8 if len(lines) > 1 else 12)
    (ax.figure.suptitle if ax.figure.get_suptitle() else ax.set_title)(literal("\n".join(lines)), fontsize=size)


def _draw(order: Order, read: Callable[[], xr.Dataset], units: Units | None, kind: str) -> Image:
    axes = order.offer.draw(read(), units=units, **order.keywords)
    ax = listed(axes)[0]
    if order.limits:  # curves that run down have their values along the top
        runs_down = ax.get_ylabel().startswith(("depth z", "position", "layer"))
        low, high = order.limits
        ax.set(**{"xlim": (low, high)} if runs_down else {"ylim": (high, low) if ax.yaxis_inverted() else (low, high)})
    if order.title is not None:
        _entitle(ax, order.title)
    return image_of(axes, kind)


def drawings(orders: Mapping[str, Order], units: Units | None, kind: str) -> dict[str, Callable[[], Image]]:
    """What draws each figure. A store is read once for all maps of the same part of it."""
    in_memory: dict[tuple[int, Window], xr.Dataset] = {}

    def read(order: Order) -> xr.Dataset:
        data, key = order.offer.data, (id(order.offer.data), order.window)
        part = data.isel({dim: _within(data[dim], low, high) for dim, low, high in order.window})
        if order.offer.kind == "curves" or not (is_map(part) and part.chunks):
            return part
        if key not in in_memory:
            in_memory[key] = thin(part, map_dims(part), 1000).compute()
        return in_memory[key]

    return {name: partial(_draw, order, partial(read, order), units, kind) for name, order in orders.items()}


def draw_again(dataset: xr.Dataset, stem: Path, kind: str) -> Iterator[Path]:
    """Write all figures of a stored result."""
    for name, draw in drawings(orders_of(offers_of(dataset, ""), FigureChoices(), None), None, kind).items():
        yield save(draw(), file_of(stem, name, kind))
