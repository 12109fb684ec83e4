"""The loads of a Dataset's model, drawn on a plan.

``scale`` turns metres into the unit of length that the axes show.
"""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import AbstractPathEffect, withStroke

from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.display import Display
from halfspace.model.plain import Entries, placed_load
from halfspace.plot.captions import Acting, acting_loads
from halfspace.plot.lettering import MOST_TAGS, Lettering, Tag, points_per_unit
from halfspace.plot.symbols import SHEAR_COLOUR, Arrow, Place, draw_arrows, rock, tilt_at

_MOST_VALUES = 12  # more would hide the field
HALO: list[AbstractPathEffect] = [withStroke(linewidth=2, foreground="white")]


def draw_plan(ax: Axes, panel: xr.Dataset, display: Display) -> Lettering:
    """Outline and name the footings, and mark their shear, their resultant and what has lifted off."""
    model, scale = recorded(panel), display.length
    acting, footings = acting_loads(model, display), model.get("footings", [])
    loads, lettering = [own.load for own in acting], Lettering(ax)
    _draw_outlines(ax, loads, scale)
    draw_columns(ax, footings, scale)
    _draw_actions(ax, loads, scale, is_solved=bool(footings))
    if len(acting) <= MOST_TAGS:
        _name_loads(lettering, acting, scale)
    for outline in _carried(footings, scale)[:MOST_TAGS]:
        lettering.reserve_outline(outline)
    bedrock = model.get("ground", {}).get("bedrock")
    if bedrock is not None and "z" in panel.coords and (panel["z"] > bedrock).all():
        ax.add_artist(rock(0, 0, 1, 1)).set_transform(ax.transAxes)
        lettering.write(Tag(["bedrock"], sum(ax.get_xlim()) / 2, sum(ax.get_ylim()) / 2, va="center"))
    return lettering


def _draw_outlines(ax: Axes, loads: list[Load], scale: float) -> None:
    outlines: list[list[Place]] = []
    points: list[Array] = []
    for load in loads:
        corners = scale * np.array(load._outline())
        if load.plane:
            knots = [scale * x for x, _ in load._symbol().skyline] or corners[:, 0]
            outlines += [[(x, y) for y in ax.get_ylim()] for x in knots]
        elif len(corners) == 1:
            points.append(corners[0])
        else:
            outlines.append([*corners, corners[0]])
    if points:
        ax.plot(*np.array(points).T, "k+", zorder=5, scalex=False, scaley=False)
    lines = LineCollection(outlines, colors="black", linewidths=0.9, zorder=5, path_effects=HALO)
    ax.add_collection(lines, autolim=False)


def _name_loads(lettering: Lettering, acting: list[Acting], scale: float) -> None:
    """Above each outline, or below it at the top of the map. A plane load has its name along it."""
    middle, places = sum(lettering.ax.get_ylim()) / 2, []
    for load, _, value in acting:
        x, y = scale * np.array(load._outline()).T
        texts, centre = [load.name or "", value * (len(acting) <= _MOST_VALUES)], (x.min() + x.max()) / 2
        if load.plane:
            places.append([Tag(texts, centre, middle, va="center", upright=False)])
            continue
        places.append([Tag(texts, centre, y.max()), Tag(texts, centre, y.min(), va="top")])
        if np.ptp(x) < 0.2 * np.ptp(lettering.ax.get_xlim()):  # a large one may well hold the names of others
            lettering.reserve((x.min(), y.min()), (x.max(), y.max()))
    lettering.write_all(places)


def _carried(footings: list[Entries], scale: float) -> list[Array]:
    loads = filter(None, (placed_load(load) for footing in footings for load in footing["loads"]))
    return [scale * np.array(load._outline()) for load in loads]


def draw_columns(ax: Axes, footings: list[Entries], scale: float) -> None:
    """What the recorded footings carry: a point as a dot, and an area by its outline."""
    outlines = _carried(footings, scale)
    if areas := [outline for outline in outlines if len(outline) > 1]:
        shapes = PolyCollection(
            areas, facecolors="none", edgecolors="black", linewidths=0.9, zorder=5, label="_columns"
        )
        ax.add_collection(shapes, autolim=False)
    if points := [outline[0] for outline in outlines if len(outline) == 1]:
        x, y = np.array(points).T
        ax.plot(x, y, "ks", ms=3.5, mec="white", mew=0.5, zorder=5, scalex=False, scaley=False, label="_columns")


def _lifted_parts(load: Load, outline: Array) -> list[Array]:
    """Of an outline about the centroid."""
    tilt = load._symbol().tilt
    if tilt is None or (values := tilt_at(tilt, outline)).min() > -0.01 * values.max():
        return []
    import shapely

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
    draw_arrows(ax, shears, 0.06 * size * points_per_unit(ax)[0], SHEAR_COLOUR, "_shear")
    if resultants:
        x, y = np.array(resultants).T
        ax.plot(x, y, "ko", ms=4.5, mec="white", mew=0.6, zorder=6, scalex=False, scaley=False, label="_resultant")
