"""The loads and layers of a Dataset's model, drawn in place."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import withStroke

from halfspace.field.record import recorded
from halfspace.model.any_load import Load
from halfspace.model.plain import placed_load
from halfspace.plot.labels import literal

_MOST_NAMES = 60
_HALO = [withStroke(linewidth=2, foreground="white")]


def _loads(model: dict[str, Any]) -> Iterator[Load]:
    """Those whose place is fixed in this selection."""
    return filter(None, map(placed_load, model.get("loads", [])))


def _name(ax: Any, text: Any, x: float, y: float, **place: Any) -> None:
    (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    if text and left <= x <= right and low <= y <= high:
        short = text if len(text) <= 40 else text[:39] + "…"
        ax.text(x, y, literal(short), fontsize=7, path_effects=_HALO, clip_on=True, zorder=6, **place)


def _far(ax: Any) -> float:
    return 1e3 * max(map(abs, (*ax.get_xlim(), *ax.get_ylim())))


def draw_plan(ax: Any, panel: xr.Dataset, scale: float) -> None:
    """Outline the footings."""
    loads, outlines, middle = list(_loads(recorded(panel))), [], np.mean(ax.get_ylim())
    for load in loads:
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
        LineCollection(outlines, colors="black", linewidths=0.9, zorder=5, path_effects=_HALO), autolim=False
    )


def _cuts(load: Load, origin: Any, direction: Any, reach: float) -> list[tuple[float, float]]:
    """The stretches of the line origin + t direction that the load covers."""
    points = np.array(load._outline()) - origin
    if load.plane and direction[0] == 0:
        return [(-reach, reach)] if points[0, 0] <= 0 <= points[-1, 0] else []
    if load.plane:
        return [(points[0, 0] / direction[0], points[-1, 0] / direction[0])]
    along, across = points @ direction, points @ [-direction[1], direction[0]]
    if across.min() > 1e-9 or across.max() < -1e-9:
        return []
    if len(points) == 1:
        return [(along[0], along[0])]
    cut = shapely.Polygon(np.c_[along, across]).intersection(shapely.LineString([(along.min(), 0), (along.max(), 0)]))
    return [(part.bounds[0], part.bounds[2]) for part in shapely.get_parts(cut) if not part.is_empty]


def _line(panel: xr.Dataset, dim: str) -> tuple[Any, Any] | None:
    """The origin and direction in plan of the section's horizontal axis."""
    if "x" not in panel.coords or "y" not in panel.coords:
        return None
    t, x, y = (values.values.ravel() for values in xr.broadcast(panel[dim], panel["x"], panel["y"]))
    direction = np.array([x[-1] - x[0], y[-1] - y[0]]) / (t[-1] - t[0])
    return np.array([x[0], y[0]]) - t[0] * direction, direction


def draw_section(ax: Any, panel: xr.Dataset, dim: str, scale: float) -> None:
    """Draw the loads that the section cuts, the layer boundaries and the water table. Surface loads get headroom."""
    model, line = recorded(panel), _line(panel, dim)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    height = 0.045 * max(bottom - top, 0.5 * (right - left))
    cuts = [(load, *cut) for load in _loads(model) for cut in _cuts(load, *line, _far(ax) / scale)] if line else []
    named = len(cuts) <= _MOST_NAMES and any(load.name for load, _, _ in cuts)
    if top <= 0.05 * bottom and any(load._depth() == 0 for load, _, _ in cuts):
        ax.set_ylim(bottom, -height * (2.2 if named else 1.4))
        ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= bottom * (1 + 1e-9)])

    blocks, bars, arrows = [], [], []
    for load, start, end in cuts:
        a, b = sorted((start * scale, end * scale))
        if b < left or a > right or (a < b and min(b, right) - max(a, left) < 1e-9 * height):
            continue
        level, symbol = scale * load._depth(), load._symbol()
        if symbol.skyline:
            x, share = np.array(symbol.skyline).T
            t: Any = np.interp(x, x[[0, -1]], [start * scale, end * scale])
            blocks.append([(t[0], 0), *zip(t, -height * share, strict=True), (t[-1], 0)])
        elif symbol.style == "block":
            blocks.append([(a, 0), (a, -height), (b, -height), (b, 0)])
        else:
            bars.append([(a, level), (b, level)])
        if symbol.style == "arrows":
            down = symbol.downwards
            first, last = max(a, left), min(b, right)
            places = np.linspace(first, last, 1 + int(np.ceil((last - first) / height)))
            arrows += [(x, level - height * down, height if down else -height) for x in places]
        if named:
            _name(ax, load.name, (max(a, left) + min(b, right)) / 2, level - 1.1 * height, ha="center", va="bottom")
    ax.add_collection(
        PolyCollection(blocks, facecolors="0.7", edgecolors="black", linewidths=0.8, zorder=5), autolim=False
    )
    ax.add_collection(LineCollection(bars, colors="black", linewidths=1.5, zorder=5), autolim=False)
    if arrows:
        x, z, length = np.array(arrows).T
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "xy", "width": 0.07 * height}
        ax.quiver(x, z, 0 * x, length, headwidth=5, edgecolor="white", linewidth=0.3, zorder=5, **style)
    _draw_ground(ax, model.get("ground", {}), scale, height)


def _draw_ground(ax: Any, ground: dict[str, Any], scale: float, height: float) -> None:
    layers, (left, right) = ground.get("layers", []), ax.get_xlim()
    for layer in layers if 1 < len(layers) <= _MOST_NAMES else []:
        if layer["top"]:
            ax.axhline(
                scale * layer["top"], color="0.15", linewidth=0.6, linestyle=(0, (6, 4)), zorder=4, gapcolor="white"
            )
        if layer["top"] is not None:
            _name(ax, layer.get("name"), left + 0.3 * height, scale * layer["top"] + 0.2 * height, va="top")
    if ground.get("water_table") is not None:
        level = scale * ground["water_table"]
        ax.axhline(level, color="navy", linewidth=0.8, linestyle=":", zorder=4, gapcolor="lightblue")
        ax.plot(
            right - height, level, marker=7, color="navy", markerfacecolor="white", zorder=5, scalex=False, scaley=False
        )
