"""The loads and layers of a Dataset's model, drawn in place.

``scale`` turns metres into the unit of length that the axes show.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.patheffects import AbstractPathEffect, withStroke

from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.display import Display
from halfspace.model.plain import Entries, placed_load
from halfspace.plot.labels import literal, young_text
from halfspace.plot.symbols import SHEAR_COLOUR, Arrow, Cut, Place, View, draw_arrows, draw_cuts, tilt_at

_MOST_NAMES = 60
_MOST_DRAINS = 50
HALO: list[AbstractPathEffect] = [withStroke(linewidth=2, foreground="white")]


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


def _name(ax: Axes, text: str | None, x: float, y: float, more: str = "", **options: Any) -> None:
    (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    if (text or more) and left <= x <= right and low <= y <= high:
        short = text if text is None or len(text) <= 40 else text[:39] + "…"
        whole = ", ".join(filter(None, [short, more]))
        ax.text(x, y, literal(whole), fontsize=7, path_effects=HALO, clip_on=True, zorder=6, **options)


def draw_plan(ax: Axes, panel: xr.Dataset, scale: float) -> None:
    """Outline the footings, and mark their shear, their resultant and what has lifted off."""
    model = recorded(panel)
    loads, middle = _loads(model), sum(ax.get_ylim()) / 2
    outlines: list[list[Place]] = []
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
    footings = model.get("footings", [])
    draw_columns(ax, footings, scale)
    _draw_actions(ax, [load for load, _ in loads], scale, is_solved=bool(footings))
    bedrock = model.get("ground", {}).get("bedrock")
    if bedrock is not None and "z" in panel.coords and (panel["z"] > bedrock).all():
        ax.add_artist(_rock(0, 0, 1, 1)).set_transform(ax.transAxes)
        _name(ax, "bedrock", sum(ax.get_xlim()) / 2, middle, ha="center", va="center")


def draw_columns(ax: Axes, footings: list[Entries], scale: float) -> None:
    """What the recorded footings carry: a point as a dot, and an area by its outline."""
    carried = filter(None, (placed_load(load) for footing in footings for load in footing["loads"]))
    outlines = [scale * np.array(load._outline()) for load in carried]
    if areas := [outline for outline in outlines if len(outline) > 1]:
        shapes = PolyCollection(
            areas, facecolors="none", edgecolors="black", linewidths=0.9, zorder=5, label="_columns"
        )
        ax.add_collection(shapes, autolim=False)
    if points := [outline[0] for outline in outlines if len(outline) == 1]:
        x, y = np.array(points).T
        ax.plot(x, y, "ks", ms=3.5, mec="white", mew=0.5, zorder=5, scalex=False, scaley=False, label="_columns")


def _rock(left: float, top: float, width: float, height: float) -> Rectangle:
    patch = Rectangle((left, top), width, height, facecolor="0.88", edgecolor="0.45", hatch="///", linewidth=0)
    patch.set(zorder=3.5, label="_bedrock")
    return patch


def _lifted_parts(load: Load, outline: Array) -> list[Array]:
    """Of an outline about the centroid."""
    tilt = load._symbol().tilt
    if tilt is None or (values := tilt_at(tilt, outline)).min() > -0.01 * values.max():
        return []
    slope = np.array(tilt[1:]) / np.hypot(*tilt[1:])
    hinge, reach = -tilt[0] / np.hypot(*tilt[1:]) * slope, 4 * np.abs(outline).max()
    side, back = reach * np.array([-slope[1], slope[0]]), -reach * slope
    behind = shapely.Polygon(hinge + np.array([side, -side, back - side, back + side]))
    return [shapely.get_coordinates(part) for part in shapely.get_parts(shapely.Polygon(outline) & behind)]


def _draw_actions(ax: Axes, loads: list[Load], scale: float, *, is_solved: bool) -> None:
    """A plane load has its marks below its name. A solved contact does not lift off where a linear pressure would."""
    (low, high), size = ax.get_ylim(), 0.055 * max(np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim()))
    shears, resultants, lifted = list[Arrow](), list[Array](), list[Array]()
    for load in loads:
        shear, offset = np.array(load._shear()), np.array(load._eccentricity())
        if not (shear.any() or offset.any() or load._moment()):
            continue
        centre = np.array(load._centroid())
        outline = np.array(load._outline()) - centre
        if load.plane:
            centre[1], reach = (0.75 * low + 0.25 * high) / scale, (high - low) / scale
            outline = np.c_[outline[[0, -1, -1, 0], 0], reach * np.array([-1, -1, 1, 1])]
        lifted += [scale * (centre + part) for part in _lifted_parts(load, outline) if not is_solved]
        x, y = place = scale * (centre + offset)
        if offset.any():
            resultants.append(place)
        if shear.any():
            along_x, along_y = size * shear / np.hypot(*shear)
            shears.append((x, y, along_x, along_y))
    if lifted:
        hatched = PolyCollection(lifted, facecolors=(1, 1, 1, 0.45), edgecolors="0.2", linewidths=0.5, hatch="////")
        hatched.set(zorder=4, label="_lifted")
        ax.add_collection(hatched, autolim=False)
    draw_arrows(ax, shears, 0.06 * size, SHEAR_COLOUR, "_shear")
    if resultants:
        x, y = np.array(resultants).T
        ax.plot(x, y, "ko", ms=4.5, mec="white", mew=0.6, zorder=6, scalex=False, scaley=False, label="_resultant")


class _Trace(NamedTuple):
    """Where a section runs in plan: the point at t on its horizontal axis is origin + t direction, in m."""

    origin: Array
    direction: Array


def draw_section(ax: Axes, panel: xr.Dataset, dim: str, display: Display) -> None:
    """Draw the loads that the section cuts, the ground and the drains. Surface loads get headroom."""
    scale = display.length
    model, trace, view = recorded(panel), _trace(panel, dim), _view(ax)
    cuts = _cuts(_loads(model), trace, _far(ax), scale) if trace else []
    named = len(cuts) <= _MOST_NAMES and any(cut.load.name for cut in cuts)
    if any(cut.level == 0 for cut in cuts):
        tallest = 1.1 * max(view.height_of(cut) for cut in cuts)
        _add_headroom(ax, tallest + (max(1.1 * view.height, _text_height(ax)) if named else 0.3 * view.height))
    shown = [cut for cut in cuts if view.shows(cut)]
    draw_cuts(ax, shown, view)
    if named:
        for cut in shown:
            top = cut.level - 1.1 * view.height_of(cut)
            _name(ax, cut.load.name, sum(view.clip(cut)) / 2, top, ha="center", va="bottom")
    _draw_layers(ax, model.get("ground", {}).get("layers", []), display, view)
    if (bedrock := model.get("ground", {}).get("bedrock")) is not None:
        _draw_bedrock(ax, scale * bedrock, view)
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


def _view(ax: Axes) -> View:
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    return View(left, right, height=0.045 * max(bottom - top, 0.5 * (right - left)))


def _text_height(ax: Axes) -> float:
    """What a name needs, in the unit of the axes."""
    return float(9 / 72 * ax.figure.dpi * np.ptp(ax.get_xlim()) / ax.bbox.width)


def _far(ax: Axes) -> float:
    """A distance that stands for "without end"."""
    return 1e3 * max(map(abs, (*ax.get_xlim(), *ax.get_ylim())))


def _cuts(loads: list[tuple[Load, float]], trace: _Trace, far: float, scale: float) -> list[Cut]:
    cuts = []
    for load, share in loads:
        level, foot = scale * float(load._depth()), scale * float(load._levels()[-1])
        for start, end in _stretches(load, trace, far / scale):
            # Only a symbol that varies across the load needs its centroid, which a balanced profile lacks.
            centre = np.zeros(2) if load._symbol().skyline else np.array(load._centroid())
            ends = trace.origin + np.outer([start, end], trace.direction) - centre
            cuts.append(Cut(load, start * scale, end * scale, level, share, ends, trace.direction, foot))
    return cuts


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


def _draw_layers(ax: Axes, layers: list[Entries], display: Display, view: View) -> None:
    for layer in layers if 1 < len(layers) <= _MOST_NAMES else []:
        if layer["top"] is None:
            continue
        top = display.length * layer["top"]
        if top:
            ax.axhline(top, color="0.15", linewidth=0.6, linestyle=(0, (6, 4)), zorder=4, gapcolor="white")
        stiffness = young_text(layer["young"], display) if layer.get("young") else ""
        _name(ax, layer.get("name"), view.left + 0.3 * view.height, top + 0.2 * view.height, stiffness, va="top")


def _draw_bedrock(ax: Axes, level: float, view: View) -> None:
    """It hides whatever is painted below it. A section that ends on it or just in it is extended to show it."""
    (bottom, top), room = ax.get_ylim(), max(1.2 * view.height, 1.6 * _text_height(ax))
    if level > bottom * (1 + 1e-9):
        return
    bottom = max(bottom, level + room)
    ax.set_ylim(bottom, top)
    ax.add_artist(_rock(view.left, level, view.right - view.left, bottom - level))
    ax.axhline(level, color="black", linewidth=1.1, zorder=4)
    _name(ax, "bedrock", view.left + 0.3 * view.height, max(level, top) + room / 2, va="center")


def _draw_water(ax: Axes, level: float, view: View) -> None:
    """Standing water that is deep beside the section is cut short, and says how deep it is."""
    x, shown = view.right - view.height, max(level, -8 * view.height)
    if level < 0:
        _add_headroom(ax, _text_height(ax) - shown)
        ax.fill_between([view.left, view.right], shown, 0, color="lightblue", alpha=0.6, linewidth=0, zorder=0)
    if shown > level:
        _name(ax, f"water level at z = {level:.4g}, not to scale", x, shown + 0.3 * view.height, ha="right", va="top")
    ax.axhline(shown, color="navy", linewidth=0.8, linestyle=":", zorder=4, gapcolor="lightblue")
    ax.plot(x, shown, marker=7, color="navy", markerfacecolor="white", zorder=5, scalex=False, scaley=False)


def _draw_drains(ax: Axes, model: Entries, scale: float, view: View) -> None:
    """At their spacing, or at a multiple of it where they would hide the field."""
    drains = model["drains"]
    if drains["spacing"] is None or (tip := drains.get("depth", np.inf)) is None:
        return
    foot = min(model.get("depth") or np.inf, model.get("ground", {}).get("bedrock") or np.inf)
    tip = min(scale * tip, scale * foot, ax.get_ylim()[0])
    step = scale * drains["spacing"]
    step *= np.ceil((view.right - view.left) / (_MOST_DRAINS * step))
    places = step * np.arange(np.ceil(view.left / step), view.right / step)
    lines = [[(x, 0.0), (x, tip)] for x in places]
    ax.add_collection(LineCollection(lines, colors="0.75", linewidths=0.4, zorder=3, label="_drains"), autolim=False)
    _name(ax, "drains", view.right - 0.3 * view.height, tip - 0.2 * view.height, ha="right", va="bottom")
