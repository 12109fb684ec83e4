"""What the papers' figures share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

import halfspace as hs


def sheet(title: str, size: tuple[float, float], **options: Any) -> tuple[Figure, Axes]:
    """A figure whose caption says what it is, and its one axes."""
    figure, (ax,) = panelled_sheet(title, size, 1, 1, **options)
    return figure, ax


def panelled_sheet(
    title: str, size: tuple[float, float], rows: int, columns: int, **options: Any
) -> tuple[Figure, list[Axes]]:
    """The same with a grid of axes, which are listed row by row."""
    options.setdefault("layout", "constrained")
    figure, axes = plt.subplots(rows, columns, figsize=size, squeeze=False, **options)
    figure.suptitle(title, fontsize=11)
    figure.supxlabel(
        "Computed with halfspace, and drawn from the paper's description of the figure.", fontsize=7, color="0.4"
    )
    return figure, list(axes.flat)


def sections(
    axes: Sequence[Axes], load: hs.Load, name: str, at_x: Sequence[float], at_z: Sequence[float], points: int
) -> None:
    """One component over the pressure, down verticals on the first axes and along horizontals on the second."""
    depth = float(load._depth())
    z = np.union1d(np.linspace(0, 4, points), [np.nextafter(depth, 0), depth])  # both sides of the jump
    x = np.union1d(np.linspace(-4, 4, points), [-1 - 1e-9, -1, -1 + 1e-9, 1 - 1e-9, 1, 1 + 1e-9])
    verticals = hs.stress(load, x=at_x, z=z, poisson=0.5, fields=name)
    horizontals = hs.stress(load, x=x, z=at_z, poisson=0.5, fields=name)
    for ax, along, field in zip(axes, "zx", (verticals, horizontals), strict=True):
        field[name].attrs["units"] = "1"
        hs.plot.curves(field, along=along, ax=ax)
        ax.set(**{"xlabel" if along == "z" else "ylabel": rf"$\sigma_{{{name[-2:]}}}\,/\,p$"})
        (ax.axvline if along == "z" else ax.axhline)(0, color="black", linewidth=0.6)


def label_contours(ax: Axes, lines: ContourSet, places: Sequence[tuple[float, float, float]], text: str) -> None:
    """Label each (level, x, z) on the line of that level, as near as it comes to the point."""
    for level, x, z in places:
        points = np.asarray(lines.get_paths()[list(lines.levels).index(level)].vertices)
        if len(points):
            near_x, near_z = points[np.hypot(*(points - (x, z)).T).argmin()]
            box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.15"}
            ax.text(near_x, near_z, text.format(level), fontsize=8, ha="center", va="center", bbox=box)


def frame(ax: Axes, load_width: float, depth: float, reach: float, bottom: float) -> None:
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
