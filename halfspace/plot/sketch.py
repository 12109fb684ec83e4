"""Sketches of a model, from a Dataset that records it: the ground and the loads, without any field."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from halfspace.field.record import recorded
from halfspace.field.space import attributes
from halfspace.model.any_load import Load
from halfspace.model.display import Display, Units
from halfspace.model.loads import PressureMap
from halfspace.model.plain import Entries, placed_load
from halfspace.plot.panels import MapAxes, Painted, Panels, Picture, listed

_EARTHS = ("#eadcb8", "#cdbfa5", "#dfd3c3", "#b9b29b", "#e4cfa3", "#c4b7ad")
_BARE = 10.0  # m, the depth of a sketch that has no length to go by


def _loads(model: Entries) -> list[Load]:
    return [load for load in map(placed_load, model.get("loads", [])) if load is not None]


def needs_plan(record: xr.Dataset) -> bool:
    """Whether a section alone leaves out too much."""
    spatial = [load for load in _loads(recorded(record)) if not load.plane]
    outlined = [load for load in spatial if len(load._outline()) > 1 and not isinstance(load, PressureMap)]
    return len(spatial) > 1 or any(not load._has("radius") for load in outlined)


def _draw(record: xr.Dataset, coords: dict[str, ArrayLike], picture: Picture, units: Units | None) -> MapAxes:
    blank = xr.Dataset(
        {"blank": ([dim for dim in "zyx" if np.ndim(coords.get(dim, 0))], np.zeros((2, 2)))},
        coords,
        record.attrs,
    )
    for name in coords:
        blank[name].attrs = attributes(name, "m")
    return Panels.of(blank, ["blank"], units).draw(None, picture)


def _layers(ground: Entries, scale: float, bottom: float, wall: float | None) -> Callable[[Axes, xr.Dataset], Painted]:
    tops = [min(layer["top"], bottom) for layer in ground.get("layers", [{"top": 0.0}])]

    def paint(ax: Axes, panel: xr.Dataset) -> Painted:
        for k, (top, foot) in enumerate(zip(tops, [*tops[1:], bottom], strict=True)):
            ax.axhspan(scale * top, scale * foot, color=_EARTHS[k % len(_EARTHS)], linewidth=0, zorder=0.5)
        ax.axhline(0, color="black", linewidth=0.8)
        if wall:
            left = scale * float(panel["x"][0])
            ax.fill_between([left, 0], -0.01 * scale * wall, scale * wall, color="white", linewidth=0, zorder=4.5)
            ax.plot([0, 0], [0, scale * wall], color="0.2", linewidth=5, solid_capstyle="butt", zorder=5)
        return Painted()

    return paint


def section_sketch(record: xr.Dataset, units: Units | None) -> MapAxes:
    """Along x, through the row with the most loads. It reaches below every boundary, and below a ``wall`` at x = 0."""
    model = recorded(record)
    loads, ground, wall = _loads(model), model.get("ground", {}), model.get("wall")
    x = [float(corner[0]) for load in loads for corner in load._outline()] + [0.0] * bool(wall or not loads)
    rows = Counter(float(np.mean(np.array(load._outline())[:, 1]).round(9)) for load in loads if not load.plane)
    levels = [layer["top"] for layer in ground.get("layers", [])] + [float(load._levels()[-1]) for load in loads]
    deepest = max([*levels, ground.get("water_table") or 0, 0.85 * (wall or 0)])
    depth = ground.get("bedrock") or max(1.4 * deepest, 0.35 * float(np.ptp(x))) or _BARE
    middle, half = (min(x) + max(x)) / 2, max(0.65 * float(np.ptp(x)), depth)
    y = max(rows, key=rows.__getitem__, default=0.0)
    picture = Picture(
        "blank", "Section" if loads or wall else "Ground", _layers(ground, Display(units).length, depth, wall)
    )
    axes = _draw(record, {"x": [middle - half, middle + half], "y": y, "z": [0, depth]}, picture, units)
    if not (loads or wall):
        listed(axes)[0].set(xticks=[], xlabel="")
    return axes


def plan_sketch(record: xr.Dataset, units: Units | None) -> MapAxes:
    """All loads from above."""
    loads = _loads(recorded(record))
    x = [float(corner[0]) for load in loads for corner in load._outline()]
    y = [float(corner[1]) for load in loads if not load.plane for corner in load._outline()]
    margin = 0.12 * max(np.ptp(x), np.ptp(y)) or _BARE
    coords: dict[str, ArrayLike] = {axis: [min(own) - margin, max(own) + margin] for axis, own in (("x", x), ("y", y))}

    def paint(ax: Axes, _: xr.Dataset) -> Painted:
        ax.set_facecolor(_EARTHS[0])
        return Painted()

    return _draw(record, coords, Picture("blank", "Plan", paint), units)
