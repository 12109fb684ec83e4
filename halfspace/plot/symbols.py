"""What a section shows of each load that it cuts."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from halfspace.hints import Array
from halfspace.model.any_load import Load, Symbol
from halfspace.model.loads.mosaics import ContactPressure, Mosaic
from halfspace.plot.lettering import points_per_unit

SHEAR_COLOUR = "crimson"

Place: TypeAlias = tuple[float, float]
Arrow: TypeAlias = tuple[float, float, float, float]
"""The two coordinates of its tail, and its two components."""


class Cut(NamedTuple):
    """A stretch of a section that a load covers, in the unit of the axes. It may run from right to left."""

    load: Load
    start: float
    end: float
    level: float
    share: float  # of its full height
    ends: Array  # (x, y) of its start and its end from the load's centroid, in m
    direction: Array  # of the section, in plan
    foot: float  # the load's deepest level
    value: str  # its pressure or force, in words

    @property
    def left(self) -> float:
        """The lesser end."""
        return min(self.start, self.end)

    @property
    def right(self) -> float:
        """The greater end."""
        return max(self.start, self.end)

    def offsets(self, places: Array) -> Array:
        """(x, y) from the load's centroid, for places on the horizontal axis."""
        shares = (places - self.start) / (self.end - self.start or 1)
        return self.ends[0] + np.outer(shares, self.ends[1] - self.ends[0])


class View(NamedTuple):
    """The sides of the axes, the height at which a load is drawn, and the scale of depths over that of distances."""

    left: float
    right: float
    height: float
    stretch: float

    @property
    def width(self) -> float:
        """The horizontal distance that looks as long as ``height``."""
        return self.height * self.stretch

    def clip(self, cut: Cut) -> tuple[float, float]:
        """The ends of the part that is in view."""
        return max(cut.left, self.left), min(cut.right, self.right)

    def height_of(self, cut: Cut) -> float:
        """A pressure of any shape needs more room to show it."""
        return self.height * (2 if isinstance(cut.load, Mosaic) else 1)

    def shows(self, cut: Cut) -> bool:
        """A line or a point counts on the very edge, but a wide load must reach into the view."""
        first, last = self.clip(cut)
        return last - first >= (1e-9 * self.width if cut.left < cut.right else 0)


@dataclass
class Shapes:
    """The symbols of all loads, gathered by kind because one artist for each would make thousands of loads slow."""

    blocks: list[list[Place]] = field(default_factory=list)
    bars: list[list[Place]] = field(default_factory=list)
    dots: list[Place] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    envelopes: list[list[Place]] = field(default_factory=list)  # of pressures that vary
    shears: list[Arrow] = field(default_factory=list)
    away: list[Place] = field(default_factory=list)  # shears into the page
    towards: list[Place] = field(default_factory=list)


def tilt_at(tilt: tuple[float, float, float], offsets: Array) -> Array:
    """A symbol's plane, at (x, y) from the centroid."""
    return tilt[0] + offsets @ tilt[1:]


def _relative_tilt(cut: Cut, tilt: tuple[float, float, float], places: Array) -> Array:
    """As a share of its peak on the whole load."""
    peak = tilt_at(tilt, np.array(cut.load._outline()) - cut.load._centroid()).max()
    return np.asarray(tilt_at(tilt, cut.offsets(places)) / peak)


def _shaped_block(cut: Cut, skyline: tuple[Place, ...], height: float) -> list[Place]:
    x, share = np.array(skyline).T
    t = np.asarray(np.interp(x, x[[0, -1]], [cut.start, cut.end]))
    return [(t[0], 0), *zip(t, -height * share, strict=True), (t[-1], 0)]


def _block(cut: Cut, symbol: Symbol, height: float) -> list[Place]:
    """Where it has lifted off, a gap opens under it."""
    if symbol.tilt is None:
        return [(cut.left, 0), (cut.left, -height), (cut.right, -height), (cut.right, 0)]
    places = np.linspace(cut.left, cut.right, 101)
    lift = np.minimum(_relative_tilt(cut, symbol.tilt, places), 0)
    gap = 0.6 * height * lift / (-lift.min() or 1)
    return [(cut.right, -height), (cut.left, -height), *zip(places, gap, strict=True)]


def _dome(cut: Cut, height: float) -> list[Place]:
    """A section that misses the centre cuts a lower one."""
    places = (cut.left + cut.right) / 2 - (cut.right - cut.left) / 2 * np.cos(np.linspace(0, np.pi, 41))
    x, y = cut.offsets(places).T
    radius = np.ptp(np.array(cut.load._outline())[:, 0]) / 2
    share = np.sqrt(np.maximum(1 - (x**2 + (0 if cut.load.plane else y**2)) / radius**2, 0))
    return [(cut.left, 0), *zip(places, -height * share, strict=True), (cut.right, 0)]


def _add_pile(shapes: Shapes, cut: Cut, symbol: Symbol, view: View) -> None:
    """The friction runs down both sides of the shaft, and an arrow leaves a base that carries."""
    top, foot, length = cut.level, cut.foot, view.height * (1 if symbol.downwards else -1)
    shapes.blocks.append([(cut.left, top), (cut.right, top), (cut.right, foot), (cut.left, foot)])
    count = int(np.clip((foot - top) / (1.6 * view.height), 1, 200))
    if cut.load._argument("base_share") < 1:
        middles = top + (np.arange(count) + 0.5) * (foot - top) / count
        sides = (cut.left - 0.25 * view.width, cut.right + 0.25 * view.width)
        shapes.arrows += [(x, z - length / 2, 0, length) for x in sides for z in middles]
    if symbol.base:
        shapes.bars.append([(cut.left, foot), (cut.right, foot)])
        shapes.arrows.append(((cut.left + cut.right) / 2, foot + max(-length, 0), 0, length))


def _add_arrows(shapes: Shapes, cut: Cut, symbol: Symbol, view: View) -> None:
    """A row above the load's plane, no further apart than they are long. Their length follows a linear pressure."""
    first, last = view.clip(cut)
    places = np.linspace(first, last, 1 + int(np.ceil((last - first) / view.width)))
    lengths = np.full(len(places), view.height)
    if symbol.tilt:
        fine = np.linspace(first, last, 101)
        lengths, tops = (view.height * np.maximum(_relative_tilt(cut, symbol.tilt, t), 0) for t in (places, fine))
        shapes.envelopes.append([(first, cut.level), *zip(fine, cut.level - tops, strict=True), (last, cut.level)])
    for x, length in zip(places, lengths, strict=True):
        if length > 0.25 * view.height:
            shapes.arrows.append((x, cut.level - length, 0, length) if symbol.downwards else (x, cut.level, 0, -length))


def _add_cells(shapes: Shapes, cut: Cut, load: Mosaic, view: View) -> None:
    """The pressure along the cut, with arrows where it is large. Its peaks at a footing's edges are cut off."""
    first, last = view.clip(cut)
    places = np.linspace(first, last, 1001)
    pressures = load._pressure_at(cut.offsets(places) + np.array(load._centroid()))
    sizes = np.abs(pressures[pressures != 0]) if pressures.any() else np.ones(1)
    peak = min(sizes.max(), 1.5 * np.percentile(sizes, 90)) if isinstance(load, ContactPressure) else sizes.max()
    tops = cut.share * view.height_of(cut) * np.minimum(np.abs(pressures) / peak, 1)
    shapes.envelopes.append([(first, cut.level), *zip(places, cut.level - tops, strict=True), (last, cut.level)])
    for k in np.linspace(0, len(places) - 1, 2 + int((last - first) / view.width)).astype(int)[1:-1]:
        if (length := float(tops[k])) > 0.4 * view.height:
            x = float(places[k])
            shapes.arrows.append((x, cut.level - length, 0, length) if pressures[k] > 0 else (x, cut.level, 0, -length))


def _add_shear(shapes: Shapes, cut: Cut, view: View) -> None:
    """An arrow for the part along the section, and a ring for the part across it."""
    (x, y), (cos, sin) = cut.load._shear(), cut.direction
    along, across, least = x * cos + y * sin, y * cos - x * sin, 1e-6 * np.hypot(x, y)
    middle, z = sum(view.clip(cut)) / 2, cut.level - 0.45 * view.height
    length = 1.8 * view.width * np.sign(along) if abs(along) > least else 0.0
    # It would hide a narrow load, and so stands beside that.
    is_narrow = cut.right - cut.left < 3 * view.width
    tail = (cut.right if length >= 0 else cut.left) if is_narrow else middle - length / 2
    tail += is_narrow * np.copysign(0.55 * view.width, length)
    if length:
        shapes.shears.append((tail, z, length, 0))
    if abs(across) > least:
        (shapes.away if across > 0 else shapes.towards).append((tail, z))


def shapes_of(cuts: list[Cut], view: View) -> Shapes:
    """In the unit of the axes."""
    shapes = Shapes()
    for cut in cuts:
        symbol, height, slides = cut.load._symbol(), cut.share * view.height, any(cut.load._shear())
        if symbol.skyline:
            shapes.blocks.append(_shaped_block(cut, symbol.skyline, height))
        elif symbol.style == "block":
            shapes.blocks.append(_block(cut, symbol, height))
        elif symbol.style == "dome":
            shapes.blocks.append(_dome(cut, height))
        elif symbol.style == "pile":
            _add_pile(shapes, cut, symbol, view)
        elif cut.left == cut.right and (symbol.style == "bar" or (slides and cut.load._force() == 0)):
            shapes.dots.append((cut.left, cut.level))
        else:
            shapes.bars.append([(cut.left, cut.level), (cut.right, cut.level)])
        if isinstance(cut.load, Mosaic):
            _add_cells(shapes, cut, cut.load, view)
        elif symbol.style == "arrows" and not (slides and cut.load._force() == 0):
            _add_arrows(shapes, cut, symbol, view)
        if slides:
            _add_shear(shapes, cut, view)
    return shapes


def rock(left: float, top: float, width: float, height: float) -> Rectangle:
    """A hatched block of bedrock."""
    patch = Rectangle((left, top), width, height, facecolor="0.88", edgecolor="0.45", hatch="///", linewidth=0)
    patch.set(zorder=3.5, label="_bedrock")
    return patch


def draw_arrows(ax: Axes, arrows: list[Arrow], width: float, colour: str, label: str) -> None:
    """The arrows are in the unit of the axes, and their width is in points."""
    if arrows:
        ax.quiver(
            *np.array(arrows).T, angles="xy", scale_units="xy", scale=1, units="inches", width=width / 72,
            headwidth=5, color=colour, edgecolor="white", linewidth=0.3, zorder=5, label=label,
        )  # fmt: skip


def draw_cuts(ax: Axes, cuts: list[Cut], view: View) -> None:
    """Draw their symbols."""
    shapes, height = shapes_of(cuts, view), view.height * points_per_unit(ax)[1]
    blocks = PolyCollection(shapes.blocks, facecolors="0.7", edgecolors="black", linewidths=0.8, zorder=5)
    ax.add_collection(blocks, autolim=False)
    if shapes.envelopes:
        fill = PolyCollection(shapes.envelopes, facecolors="0.85", edgecolors="black", linewidths=0.6, zorder=5)
        fill.set_label("_pressure")
        ax.add_collection(fill, autolim=False)
    ax.add_collection(LineCollection(shapes.bars, colors="black", linewidths=1.5, zorder=5), autolim=False)
    if shapes.dots:
        x, z = np.array(shapes.dots).T
        ax.plot(x, z, "ko", markeredgecolor="white", markeredgewidth=0.6, zorder=5, scalex=False, scaley=False)
    draw_arrows(ax, shapes.arrows, 0.07 * height, "black", "_arrows")
    draw_arrows(ax, shapes.shears, 0.12 * height, SHEAR_COLOUR, "_shear")
    for places, mark, label in ((shapes.away, "x", "_away"), (shapes.towards, ".", "_towards")):
        if places:
            x, z = np.array(places).T
            ax.plot(x, z, "o", color=SHEAR_COLOUR, mfc="white", ms=8, zorder=6, scalex=False, scaley=False)
            ax.plot(x, z, mark, color=SHEAR_COLOUR, ms=5, zorder=6, scalex=False, scaley=False, label=label)
