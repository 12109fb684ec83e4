"""The loads and layers of a Dataset's model, drawn in place.

``scale`` turns metres into the unit of length that the axes show.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import AbstractPathEffect, withStroke

from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.plain import Entries, placed_load
from halfspace.plot.labels import literal

_MOST_NAMES = 60
_MOST_DRAINS = 50
HALO: list[AbstractPathEffect] = [withStroke(linewidth=2, foreground="white")]

_Point: TypeAlias = tuple[float, float]


def _share(load: Load, model: Entries) -> float:
    """How much of its greatest share a load has at the model's time. Where the time varies, the greatest counts."""
    if load.history is None:
        return 1.0
    times, shares = np.array(load.history).T
    peak, time = shares[np.abs(shares).argmax()], model.get("time", np.inf)
    return float((peak if time is None else np.interp(time, times, shares, left=0.0)) / (abs(peak) or 1))


def _loads(model: Entries) -> list[tuple[Load, float]]:
    """Those whose place is fixed in this selection and that act in it, each with the size of its share."""
    shared = ((load, _share(load, model)) for load in filter(None, map(placed_load, model.get("loads", []))))
    return [(load if share > 0 else load._scaled(-1.0), abs(share)) for load, share in shared if share]


def _name(ax: Axes, text: str | None, x: float, y: float, **options: Any) -> None:
    (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    if text and left <= x <= right and low <= y <= high:
        short = text if len(text) <= 40 else text[:39] + "…"
        ax.text(x, y, literal(short), fontsize=7, path_effects=HALO, clip_on=True, zorder=6, **options)


def draw_plan(ax: Axes, panel: xr.Dataset, scale: float) -> None:
    """Outline the footings."""
    loads, middle = _loads(recorded(panel)), sum(ax.get_ylim()) / 2
    outlines: list[list[_Point]] = []
    for load, _ in loads:
        points = scale * np.array(load._outline())
        if load.plane:
            knots = [scale * x for x, _ in load._symbol().skyline] or points[:, 0]
            outlines += [[(x, y) for y in ax.get_ylim()] for x in knots]
        elif len(points) == 1:
            ax.plot(*points.T, "k+", zorder=5)
        else:
            outlines.append([*points, points[0]])
        if len(loads) <= _MOST_NAMES:
            x, y = points[:, 0].mean(), middle if load.plane else points[:, 1].max()
            _name(ax, load.name, x, y, ha="center", va="center" if load.plane else "bottom", rotation=90 * load.plane)
    ax.add_collection(
        LineCollection(outlines, colors="black", linewidths=0.9, zorder=5, path_effects=HALO), autolim=False
    )


class _Trace(NamedTuple):
    """Where a section runs in plan: the point at t on its horizontal axis is origin + t direction, in m."""

    origin: Array
    direction: Array


class _Cut(NamedTuple):
    """A stretch of a section that a load covers, in the unit of the axes. It may run from right to left."""

    load: Load
    start: float
    end: float
    level: float
    share: float  # of its full height

    @property
    def left(self) -> float:
        return min(self.start, self.end)

    @property
    def right(self) -> float:
        return max(self.start, self.end)


class _View(NamedTuple):
    """The sides of the axes, and the height at which a load is drawn in them."""

    left: float
    right: float
    height: float

    def clip(self, cut: _Cut) -> tuple[float, float]:
        """The ends of the part that is in view."""
        return max(cut.left, self.left), min(cut.right, self.right)

    def shows(self, cut: _Cut) -> bool:
        """A line or a point counts on the very edge, but a wide load must reach into the view."""
        first, last = self.clip(cut)
        return last - first >= (1e-9 * self.height if cut.left < cut.right else 0)


@dataclass
class _Shapes:
    """The symbols of all loads, gathered by kind because one artist for each would make thousands of loads slow."""

    blocks: list[list[_Point]] = field(default_factory=list)
    bars: list[list[_Point]] = field(default_factory=list)
    dots: list[_Point] = field(default_factory=list)
    arrows: list[tuple[float, float, float]] = field(default_factory=list)  # the tail's x and z, and a signed length


def draw_section(ax: Axes, panel: xr.Dataset, dim: str, scale: float) -> None:
    """Draw the loads that the section cuts, the layers, the water and the drains. Surface loads get headroom."""
    model, trace, view = recorded(panel), _trace(panel, dim), _view(ax)
    cuts = _cuts(_loads(model), trace, _far(ax), scale) if trace else []
    named = len(cuts) <= _MOST_NAMES and any(cut.load.name for cut in cuts)
    if any(cut.level == 0 for cut in cuts):
        _add_headroom(
            ax, 1.1 * view.height + (max(1.1 * view.height, _text_height(ax)) if named else 0.3 * view.height)
        )
    shown = [cut for cut in cuts if view.shows(cut)]
    _draw_shapes(ax, _shapes(shown, view), view.height)
    if named:
        for cut in shown:
            _name(ax, cut.load.name, sum(view.clip(cut)) / 2, cut.level - 1.1 * view.height, ha="center", va="bottom")
    _draw_layers(ax, model.get("ground", {}).get("layers", []), scale, view)
    if (level := model.get("ground", {}).get("water_table")) is not None:
        _draw_water(ax, scale * level, view)
    if model.get("drains"):
        _draw_drains(ax, model, scale, view)


def _trace(panel: xr.Dataset, dim: str) -> _Trace | None:
    """None if the panel has lost its place in plan."""
    if "x" not in panel.coords or "y" not in panel.coords:
        return None
    t, x, y = (values.values.ravel() for values in xr.broadcast(panel[dim], panel["x"], panel["y"]))
    direction = np.array([x[-1] - x[0], y[-1] - y[0]]) / (t[-1] - t[0])
    return _Trace(np.array([x[0], y[0]]) - t[0] * direction, direction)


def _view(ax: Axes) -> _View:
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    return _View(left, right, height=0.045 * max(bottom - top, 0.5 * (right - left)))


def _text_height(ax: Axes) -> float:
    """What a name needs, in the unit of the axes."""
    return float(9 / 72 * ax.figure.dpi * np.ptp(ax.get_xlim()) / ax.bbox.width)


def _far(ax: Axes) -> float:
    """A distance that stands for "without end"."""
    return 1e3 * max(map(abs, (*ax.get_xlim(), *ax.get_ylim())))


def _cuts(loads: list[tuple[Load, float]], trace: _Trace, far: float, scale: float) -> list[_Cut]:
    return [
        _Cut(load, start * scale, end * scale, scale * float(load._depth()), share)
        for load, share in loads
        for start, end in _stretches(load, trace, far / scale)
    ]


def _stretches(load: Load, trace: _Trace, far: float) -> list[tuple[float, float]]:
    """The ranges of t that the load covers, in m."""
    points, direction = np.array(load._outline()) - trace.origin, trace.direction
    if load.plane and direction[0] == 0:
        return [(-far, far)] if points[0, 0] <= 0 <= points[-1, 0] else []
    if load.plane:
        return [(points[0, 0] / direction[0], points[-1, 0] / direction[0])]
    along, across = points @ direction, points @ [-direction[1], direction[0]]
    if across.min() > 1e-9 or across.max() < -1e-9:
        return []
    if np.ptp(along) == 0:
        return [(along[0], along[0])]
    shape = (shapely.Polygon if len(points) > 2 else shapely.LineString)(np.c_[along, across])
    covered = shape.intersection(shapely.LineString([(along.min(), 0), (along.max(), 0)]))
    return [(part.bounds[0], part.bounds[2]) for part in shapely.get_parts(covered) if not part.is_empty]


def _add_headroom(ax: Axes, room: float) -> None:
    """Extend axes that start near the surface above it, without ticks at negative depths."""
    bottom, top = ax.get_ylim()
    if top <= 0.05 * bottom:
        ax.set_ylim(bottom, min(top, -room))
        ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= bottom * (1 + 1e-9)])


def _shapes(cuts: list[_Cut], view: _View) -> _Shapes:
    shapes = _Shapes()
    for cut in cuts:
        symbol, height = cut.load._symbol(), cut.share * view.height
        if symbol.skyline:
            shapes.blocks.append(_shaped_block(cut, symbol.skyline, height))
        elif symbol.style == "block":
            shapes.blocks.append([(cut.left, 0), (cut.left, -height), (cut.right, -height), (cut.right, 0)])
        elif symbol.style == "bar" and cut.left == cut.right:
            shapes.dots.append((cut.left, cut.level))
        else:
            shapes.bars.append([(cut.left, cut.level), (cut.right, cut.level)])
        if symbol.style == "arrows":
            shapes.arrows += _arrows(cut, view, symbol.downwards)
    return shapes


def _shaped_block(cut: _Cut, skyline: tuple[_Point, ...], height: float) -> list[_Point]:
    x, share = np.array(skyline).T
    t = np.asarray(np.interp(x, x[[0, -1]], [cut.start, cut.end]))
    return [(t[0], 0), *zip(t, -height * share, strict=True), (t[-1], 0)]


def _arrows(cut: _Cut, view: _View, downwards: bool) -> list[tuple[float, float, float]]:
    """A row above the load's plane, no further apart than they are long."""
    first, last = view.clip(cut)
    places = np.linspace(first, last, 1 + int(np.ceil((last - first) / view.height)))
    tail, length = (cut.level - view.height, view.height) if downwards else (cut.level, -view.height)
    return [(x, tail, length) for x in places]


def _draw_shapes(ax: Axes, shapes: _Shapes, height: float) -> None:
    blocks = PolyCollection(shapes.blocks, facecolors="0.7", edgecolors="black", linewidths=0.8, zorder=5)
    ax.add_collection(blocks, autolim=False)
    ax.add_collection(LineCollection(shapes.bars, colors="black", linewidths=1.5, zorder=5), autolim=False)
    if shapes.dots:
        x, z = np.array(shapes.dots).T
        ax.plot(x, z, "ko", markeredgecolor="white", markeredgewidth=0.6, zorder=5, scalex=False, scaley=False)
    if shapes.arrows:
        x, z, length = np.array(shapes.arrows).T
        ax.quiver(
            x, z, 0 * x, length,
            angles="xy", scale_units="xy", scale=1, units="xy",  # so that the sizes are in the unit of the axes
            width=0.07 * height, headwidth=5, edgecolor="white", linewidth=0.3, zorder=5,
        )  # fmt: skip


def _draw_layers(ax: Axes, layers: list[Entries], scale: float, view: _View) -> None:
    for layer in layers if 1 < len(layers) <= _MOST_NAMES else []:
        if layer["top"] is None:
            continue
        top = scale * layer["top"]
        if top:
            ax.axhline(top, color="0.15", linewidth=0.6, linestyle=(0, (6, 4)), zorder=4, gapcolor="white")
        _name(ax, layer.get("name"), view.left + 0.3 * view.height, top + 0.2 * view.height, va="top")


def _draw_water(ax: Axes, level: float, view: _View) -> None:
    """Standing water that is deep beside the section is cut short, and says how deep it is."""
    x, shown = view.right - view.height, max(level, -8 * view.height)
    if level < 0:
        _add_headroom(ax, _text_height(ax) - shown)
        ax.fill_between([view.left, view.right], shown, 0, color="lightblue", alpha=0.6, linewidth=0, zorder=0)
    if shown > level:
        _name(ax, f"water level at z = {level:.4g}, not to scale", x, shown + 0.3 * view.height, ha="right", va="top")
    ax.axhline(shown, color="navy", linewidth=0.8, linestyle=":", zorder=4, gapcolor="lightblue")
    ax.plot(x, shown, marker=7, color="navy", markerfacecolor="white", zorder=5, scalex=False, scaley=False)


def _draw_drains(ax: Axes, model: Entries, scale: float, view: _View) -> None:
    """At their spacing, or at a multiple of it where they would hide the field."""
    drains = model["drains"]
    if drains["spacing"] is None or (tip := drains.get("depth", np.inf)) is None:
        return
    tip = min(scale * tip, scale * (model.get("depth") or np.inf), ax.get_ylim()[0])
    step = scale * drains["spacing"]
    step *= np.ceil((view.right - view.left) / (_MOST_DRAINS * step))
    places = step * np.arange(np.ceil(view.left / step), view.right / step)
    lines = [[(x, 0.0), (x, tip)] for x in places]
    ax.add_collection(LineCollection(lines, colors="0.75", linewidths=0.4, zorder=3, label="_drains"), autolim=False)
    _name(ax, "drains", view.right - 0.3 * view.height, tip - 0.2 * view.height, ha="right", va="bottom")
