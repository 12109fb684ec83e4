"""Froehlich (1938): consolidation with parabolic isochrones."""

from typing import SupportsFloat, TypedDict

import numpy as np
from matplotlib.figure import Figure

import halfspace as hs
from halfspace.papers.drawing import panelled_sheet
from halfspace.papers.published import Row

SOURCE = "Froehlich1938"


class _Keywords(TypedDict, total=False):
    """What consolidates, and by which solution. Without any it is a layer, solved exactly."""

    geometry: str
    radius_ratio: float
    method: str
    order: float


_CASES: dict[str, tuple[_Keywords, list[int]]] = {
    "layer": ({}, [1, 2, 3]),
    "hollow cylinder, n = 6.25": ({"geometry": "hollow_cylinder", "radius_ratio": 6.25}, [4, 5, 6]),
    "cylinder": ({"geometry": "cylinder"}, [1, 2]),
}


def _parabolic(shape: _Keywords, order: float) -> _Keywords:
    return {**shape, "method": "parabolic", "order": order}


def value(row: Row) -> SupportsFloat:
    """The number of this row."""
    given, name = row.given, row.quantity
    shape: _Keywords = {"geometry": "hollow_cylinder", "radius_ratio": given["n"]} if "n" in given else {}
    parabola = _parabolic(shape, given["nu"]) if "nu" in given else shape
    if "tau" in given:
        return hs.consolidation.degree(given["tau"], **parabola)
    v = given["nu"]
    if name.endswith("error_in_mu"):
        times = hs.consolidation.time_factor(given.get("mu", np.linspace(0.05, 0.95, 1801)), **shape)
        return abs(hs.consolidation.degree(times, **parabola) - hs.consolidation.degree(times, **shape)).max()
    if name == "tau_I":  # the first phase ends at this degree
        return hs.consolidation.time_factor(2 / ((v + 1) * (v + 2)) if shape else v / (v + 1), **parabola)
    early, first, second = hs.consolidation.degree([1e-3, 1, 2], **parabola).values
    rate = np.log((1 - first) / (1 - second))
    return {
        "coefficient_under_root": early**2 / 1e-3,
        "phase_I_coefficient": early / 1e-2,
        "phase_II_rate": rate,
        "phase_II_offset": -np.log(1 - first) - rate,
    }[name]


def degrees(points: int) -> Figure:
    """The parabolas against the exact solution, and their errors."""
    figure, axes = panelled_sheet(
        "Fröhlich (1938): degree of consolidation, exact and with parabolas of order ν",
        (10.5, 6),
        2,
        3,
        sharex=True,
        sharey="row",
    )
    times = np.geomspace(1e-3, 5, points)
    for upper, lower, (title, (shape, orders)) in zip(axes[:3], axes[3:], _CASES.items(), strict=True):
        exact = hs.consolidation.degree(times, **shape)
        upper.plot(times, exact, color="black", linewidth=2, label="exact")
        for order in orders:
            approximate = hs.consolidation.degree(times, **_parabolic(shape, order))
            upper.plot(times, approximate, linewidth=1, label=f"ν = {order}")
            lower.plot(times, approximate - exact, linewidth=1)
        upper.set(title=title, xscale="log", ylim=(1, 0))
        upper.legend(fontsize=8)
        lower.axhline(0, color="black", linewidth=0.6)
        lower.set_xlabel("time factor")
    axes[0].set_ylabel("degree of consolidation")
    axes[3].set_ylabel("error of the parabolas")
    return figure


def isochrones(points: int) -> Figure:
    """Figs 1, 3 and 4, and the solid cylinder: the layer starts from the triangle of its own weight."""
    figure, axes = panelled_sheet(
        "Fröhlich (1938), Figs 1, 3 and 4: isochrones, exact (solid) and parabolic (dashed)", (10.5, 4.2), 1, 3
    )
    for ax, (title, (shape, orders)) in zip(axes, _CASES.items(), strict=True):
        times = [0.002, 0.02, 0.2, 0.8] if "radius_ratio" in shape else [0.005, 0.03, 0.1, 0.4]
        position = np.linspace(1 / shape.get("radius_ratio", np.inf), 1, points)
        initial = (1, 1) if shape else (0, 1)
        hs.plot.curves(hs.consolidation.isochrones(times, position, initial=initial, **shape), ax=ax)
        parabolas = hs.consolidation.isochrones(times, position, initial=initial, **_parabolic(shape, orders[1]))
        for line, pressure in zip(list(ax.lines), parabolas, strict=True):
            curve = (pressure["position"], pressure)
            ax.plot(*(curve if shape else curve[::-1]), "--", color=line.get_color(), linewidth=1)
        ax.set(
            title=f"{title}, ν = {orders[1]}",
            **({"xlabel": "radius / outer radius"} if shape else {"ylabel": "depth / thickness"}),
        )
    return figure


FIGURES = {"degree": degrees, "isochrones": isochrones}
