"""What curves over the depth show beside them: the ground's layers, and the resultant of an earth pressure."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from halfspace.hints import Array
from halfspace.model.display import Display
from halfspace.model.plain import Entries
from halfspace.model.wording import rounded, typeset
from halfspace.plot.labels import literal
from halfspace.plot.lettering import CARD, SIZE
from halfspace.plot.symbols import rock

_MOST_LAYERS = 30
_THINNEST = 0.04  # of the depth shown, for a layer to have room for its name


class _Resultant(NamedTuple):
    force: float  # kN/m
    depth: float  # m


def is_earth_pressure(dataset: xr.Dataset) -> bool:
    """Whether ``earth_pressure.pressure`` made it."""
    return "side" in dataset.attrs and "z" in dataset.dims


def _tops(ground: Entries) -> list[float]:
    return [layer["top"] for layer in ground.get("layers", []) if layer["top"] is not None]


def draw_layers(ax: Axes, ground: Entries, scale: float) -> None:
    """The boundaries, names and water table of a recorded ground. ``scale`` turns metres into the unit shown."""
    (bottom, top), across = ax.get_ylim(), ax.get_yaxis_transform()
    layers = ground.get("layers", [])
    if len(layers) > _MOST_LAYERS or len(_tops(ground)) < len(layers):
        return
    edges = np.clip([*(scale * own for own in _tops(ground)), np.inf], top, bottom)
    if inner := [edge for edge in edges if top < edge < bottom]:
        ax.hlines(inner, 0, 1, transform=across, colors="0.3", linewidths=0.7, linestyles="dashed", zorder=1.8)
    for number, (layer, upper, lower) in enumerate(zip(layers, edges, edges[1:], strict=False), start=1):
        name = layer.get("name") or (f"layer {number}" if len(layers) > 1 else "")
        if name and lower - upper > _THINNEST * (bottom - top):
            ax.annotate(
                literal(name[:40]), (1, upper), (-4, -4), xycoords=across, textcoords="offset points",
                ha="right", va="top", fontsize=SIZE, bbox=CARD, zorder=1.9,
            )  # fmt: skip
    if (bedrock := ground.get("bedrock")) is not None and scale * bedrock < bottom:
        ax.add_artist(rock(0, scale * bedrock, 1, bottom - scale * bedrock)).set_transform(across)
    if (water := ground.get("water_table")) is not None and top <= scale * water < bottom:
        ax.hlines(scale * water, 0, 1, transform=across, colors="navy", linewidths=0.8, linestyles=":", zorder=1.8)
        ax.scatter(0.85, scale * water, marker=7, color="navy", transform=across, clip_on=False)


def with_jumps(z: Array, values: Array, ground: Entries) -> tuple[Array, Array]:
    """A diagram that steps at each boundary. The two points on either side are extended straight to it."""
    tops = _tops(ground)
    layer = np.searchsorted(tops, z, side="right")
    for k in np.flatnonzero(np.diff(layer) == 1)[::-1]:  # the last point above each boundary
        if k > 0 and k + 2 < len(layer) and layer[k - 1] == layer[k] and layer[k + 1] == layer[k + 2]:
            top, sides = tops[layer[k]], [(k - 1, k), (k + 2, k + 1)]
            ends = [values[j] + (values[i] - values[j]) * (top - z[j]) / (z[i] - z[j]) for i, j in sides]
            z, values = np.insert(z, k + 1, [top, top]), np.insert(values, k + 1, ends)
    return z, values


def _resultant(z: Array, pressure: Array) -> _Resultant | None:
    """The area and the centroid of a diagram of straight pieces."""
    length, first, last = np.diff(z), pressure[:-1], pressure[1:]
    force = float(np.sum(length * (first + last) / 2))
    moment = float(np.sum(length * (z[:-1] * (2 * first + last) + z[1:] * (first + 2 * last)) / 6))
    return _Resultant(force, moment / force) if force > 0 and z[0] <= moment / force <= z[-1] else None


def draw_resultant(ax: Axes, total: xr.DataArray, ground: Entries, display: Display) -> None:
    """Shade the diagram, and push on the wall at its centroid."""
    z, pressure = with_jumps(total["z"].values, total.values, ground)
    stress = display.unit(total)[0]
    ax.fill_betweenx(display.length * z, stress * pressure, color="0.5", alpha=0.13, linewidth=0, zorder=1)
    if (found := _resultant(z, pressure)) is None:
        return
    force, depth = display.quantity(found.force, "kN/m", 3), display.quantity(found.depth, "m", 3)
    level, reach = display.length * found.depth, stress * (np.interp(found.depth, z, pressure) + 0.12 * pressure.max())
    arrow = {"arrowstyle": "-|>", "color": "black", "linewidth": 1.6, "shrinkB": 0, "relpos": (0, 0.5)}
    span = f"{rounded(display.length * z[0])} to {display.quantity(z[-1], 'm')}"
    text = typeset(f"resultant of {span}\n≈ {force} at z ≈ {depth}")
    ax.annotate(text, (0, level), (reach, level), va="center", fontsize=9, arrowprops=arrow, bbox=CARD)
    ax.set_xlim(right=max(ax.get_xlim()[1], 1.75 * reach))
