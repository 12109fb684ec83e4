"""What the papers' figures share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import halfspace as hs


def sheet(title: str, size: tuple[float, float], *grid: int, **options: Any) -> tuple[Any, Any]:
    """A figure whose caption says what it is, and its axes."""
    figure, axes = plt.subplots(*grid, figsize=size, **{"layout": "constrained", **options})
    figure.suptitle(title, fontsize=11)
    figure.supxlabel(
        "Computed with halfspace, and drawn from the paper's description of the figure.", fontsize=7, color="0.4"
    )
    return figure, axes


def sections(axes: Any, load: hs.Load, name: str, at_x: Sequence[float], at_z: Sequence[float], points: int) -> None:
    """One component over the pressure, down verticals on the first axes and along horizontals on the second."""
    depth = load._depth()
    z = np.union1d(np.linspace(0, 4, points), [np.nextafter(depth, 0), depth])  # both sides of the jump
    x = np.union1d(np.linspace(-4, 4, points), [-1 - 1e-9, -1, -1 + 1e-9, 1 - 1e-9, 1, 1 + 1e-9])
    for ax, along, across, down in zip(axes, "zx", (at_x, x), (z, at_z), strict=True):
        field = hs.stress(load, x=across, z=down, poisson=0.5, fields=name)
        field[name].attrs["units"] = "1"
        hs.plot.curves(field, along=along, ax=ax)
        ax.set(**{"xlabel" if along == "z" else "ylabel": rf"$\sigma_{{{name[-2:]}}}\,/\,p$"})
        (ax.axvline if along == "z" else ax.axhline)(0, color="black", linewidth=0.6)


def label_contours(ax: Any, lines: Any, places: Sequence[tuple[float, float, float]], text: str) -> None:
    """Label each (level, x, z) on the line of that level, as near as it comes to the point."""
    for level, x, z in places:
        points = lines.get_paths()[list(lines.levels).index(level)].vertices
        if len(points):
            place = points[np.hypot(*(points - (x, z)).T).argmin()]
            box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.15"}
            ax.text(*place, text.format(level), fontsize=8, ha="center", va="center", bbox=box)


def frame(ax: Any, load_width: float, depth: float, reach: float, bottom: float) -> None:
    """Axes of a section in true aspect, with a load drawn as a bar."""
    ax.plot(
        [-load_width / 2, load_width / 2],
        [depth, depth],
        color="black",
        linewidth=4,
        solid_capstyle="butt",
        zorder=5,
        clip_on=False,
    )
    ax.set(xlim=(-reach, reach), ylim=(bottom, 0), aspect="equal", xlabel="x (m)", ylabel="depth z (m)")
