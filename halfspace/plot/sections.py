"""The loads and the ground of a Dataset's model, drawn on a vertical section.

``scale`` turns metres into the unit of length that the axes show.
"""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from halfspace.field.record import recorded
from halfspace.field.trace import Trace
from halfspace.model.display import Display
from halfspace.model.plain import Entries
from halfspace.model.wording import rounded
from halfspace.plot.captions import Acting, acting_loads
from halfspace.plot.labels import young_text
from halfspace.plot.lettering import GAP, LINE, MOST_TAGS, Lettering, Tag, points_per_unit
from halfspace.plot.symbols import Cut, View, draw_cuts, rock

_MOST_LAYERS = 60
_MOST_DRAINS = 50
_MOST_SHARING = 4
_DEEPEST_WATER = 8  # heights of a load's symbol


def draw_section(ax: Axes, panel: xr.Dataset, dim: str, display: Display) -> Lettering:
    """Draw the loads that the section cuts, the ground and the drains. Surface loads get headroom."""
    model, trace, view, scale = recorded(panel), Trace.of(panel, dim), _view(ax), display.length
    ground = model.get("ground", {})
    cuts = cuts_of(acting_loads(model, display), trace, _far(ax), scale) if trace else []
    shown = [cut for cut in cuts if view.shows(cut)]
    tags = _tags(shown, view) if len(shown) <= MOST_TAGS else []
    bedrock, water = (None if ground.get(key) is None else scale * ground[key] for key in ("bedrock", "water_table"))
    _extend(ax, cuts, tags, view, bedrock, water)

    lettering = Lettering(ax)
    draw_cuts(ax, shown, view)
    for cut in shown if tags else []:
        first, last = view.clip(cut)
        lettering.reserve((first, cut.level - view.height_of(cut)), (last, cut.foot))
    lettering.write_all([[tag] for tag in tags])
    _draw_layers(lettering, ground.get("layers", []), display, view)
    if bedrock is not None:
        _draw_bedrock(lettering, bedrock, view)
    if water is not None:
        _draw_water(lettering, water, view)
    if model.get("drains"):
        _draw_drains(lettering, model, scale, view)
    tops = [scale * layer["top"] for layer in ground.get("layers", [])[:_MOST_LAYERS] if layer["top"] is not None]
    for level in [0.0, *tops, *([] if water is None else [water])]:  # no contour's label may sit on a line
        lettering.reserve((view.left, level), (view.right, level))
    return lettering


def _view(ax: Axes) -> View:
    (left, right), (bottom, top), stretch = ax.get_xlim(), ax.get_ylim(), float(ax.get_aspect())
    return View(left, right, 0.045 * max(bottom - top, 0.5 * (right - left) / stretch), stretch)


def _far(ax: Axes) -> float:
    """A distance that stands for "without end"."""
    return 1e3 * max(map(abs, (*ax.get_xlim(), *ax.get_ylim())))


def cuts_of(acting: list[Acting], trace: Trace, far: float, scale: float) -> list[Cut]:
    """Where the section meets each load."""
    cuts = []
    for load, share, value in acting:
        level, foot = scale * float(load._depth()), scale * float(load._levels()[-1])
        for start, end in trace.stretches(load, far / scale):
            # Only a symbol that varies across the load needs its centroid, which a balanced profile lacks.
            centre = np.zeros(2) if load._symbol().skyline else np.array(load._centroid())
            ends = trace.origin + np.outer([start, end], trace.direction) - centre
            cuts.append(Cut(load, start * scale, end * scale, level, share, ends, trace.direction, foot, value))
    return cuts


def _tags(cuts: list[Cut], view: View) -> list[Tag]:
    """A few loads that stand on one spot share a tag, with a line for each."""
    spots: list[list[Tag]] = []
    for cut in cuts:
        tag = Tag([cut.load.name or "", cut.value], sum(view.clip(cut)) / 2, cut.level - view.height_of(cut))
        near = (own for own in spots if abs(own[0].x - tag.x) < view.width and abs(own[0].y - tag.y) < view.height / 2)
        if (spot := next(near, None)) is not None and len(spot) < _MOST_SHARING and len(cuts) <= 4 * _MOST_SHARING:
            spot.append(tag)
        else:
            spots.append([tag])
    return [own[0]._replace(lines=[": ".join(tag.shown) for tag in own]) if own[1:] else own[0] for own in spots]


def _extend(ax: Axes, cuts: list[Cut], tags: list[Tag], view: View, bedrock: float | None, water: float | None) -> None:
    """Make room above the surface, without ticks at negative depths, and below for a bedrock that is just reached."""
    (bottom, top), point = ax.get_ylim(), 1 / points_per_unit(ax)[1]
    highest = [tag.y - (2 * GAP + LINE * len(tag.shown)) * point for tag in tags if tag.shown]
    highest += [-1.4 * view.height_of(cut) for cut in cuts if cut.level == 0]
    if water is not None and water < 0:
        highest.append(max(water, -_DEEPEST_WATER * view.height) - LINE * point)
    has_headroom = top <= 0.05 * bottom and min(highest, default=0) < 0
    if bedrock is not None and bedrock <= bottom * (1 + 1e-9):
        bottom = max(bottom, bedrock + max(1.2 * view.height, (2 * GAP + LINE) * point))
    ax.set_ylim(bottom, min(highest) if has_headroom else top)
    if has_headroom:
        ax.set_yticks([tick for tick in ax.yaxis.get_majorticklocs() if 0 <= tick <= bottom * (1 + 1e-9)])


def _draw_layers(lettering: Lettering, layers: list[Entries], display: Display, view: View) -> None:
    """A name stands below its layer's top, on whichever side is free."""
    for layer in layers if len(layers) <= _MOST_LAYERS else []:
        if layer["top"] is None:
            continue
        top = display.length * layer["top"]
        if top:
            lettering.ax.axhline(top, color="0.15", linewidth=0.6, linestyle=(0, (6, 4)), zorder=4, gapcolor="white")
        stiffness = young_text(layer["young"], display) if layer.get("young") and len(layers) > 1 else ""
        text = [", ".join(filter(None, [layer.get("name"), stiffness]))]
        lettering.write(Tag(text, view.left, top, "left", "top"), Tag(text, view.right, top, "right", "top"))


def _draw_bedrock(lettering: Lettering, level: float, view: View) -> None:
    """It hides whatever is painted below it."""
    ax, (bottom, top) = lettering.ax, lettering.ax.get_ylim()
    if level < bottom:
        ax.add_artist(rock(view.left, level, view.right - view.left, bottom - level))
        ax.axhline(level, color="black", linewidth=1.1, zorder=4)
        lettering.write(Tag(["bedrock"], view.left, max(level, top), "left", "top"))
        lettering.reserve((view.left, level), (view.right, bottom))


def _draw_water(lettering: Lettering, level: float, view: View) -> None:
    """Standing water that is deep beside the section is cut short, and says how deep it is."""
    ax, x, shown = lettering.ax, view.right - view.width, max(level, -_DEEPEST_WATER * view.height)
    if level < 0:
        ax.fill_between([view.left, view.right], shown, 0, color="lightblue", alpha=0.6, linewidth=0, zorder=0)
    if shown > level:
        lettering.write(Tag([f"water level at z = {rounded(level)}, not to scale"], x, shown, "right", "top"))
    ax.axhline(shown, color="navy", linewidth=0.8, linestyle=":", zorder=4, gapcolor="lightblue")
    ax.plot(x, shown, marker=7, color="navy", markerfacecolor="white", zorder=5, scalex=False, scaley=False)


def _draw_drains(lettering: Lettering, model: Entries, scale: float, view: View) -> None:
    """At their spacing, or at a multiple of it where they would hide the field."""
    ax, drains = lettering.ax, model["drains"]
    if drains["spacing"] is None or (tip := drains.get("depth", np.inf)) is None:
        return
    foot = min(model.get("depth") or np.inf, model.get("ground", {}).get("bedrock") or np.inf)
    tip = min(scale * tip, scale * foot, ax.get_ylim()[0])
    step = scale * drains["spacing"]
    step *= np.ceil((view.right - view.left) / (_MOST_DRAINS * step))
    places = step * np.arange(np.ceil(view.left / step), view.right / step)
    lines = [[(x, 0.0), (x, tip)] for x in places]
    ax.add_collection(LineCollection(lines, colors="0.55", linewidths=0.4, zorder=3, label="_drains"), autolim=False)
    lettering.write(Tag(["drains"], view.right, tip, "right", "bottom"))
