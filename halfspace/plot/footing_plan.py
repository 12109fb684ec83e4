"""A table of footings, drawn on the plan."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from halfspace.errors import InputError
from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.display import Display, Units
from halfspace.model.plain import placed_load
from halfspace.model.wording import one_in, rounded, typeset
from halfspace.plot.labels import case_title, label, literal
from halfspace.plot.lettering import MOST_TAGS, Lettering, Tag
from halfspace.plot.panels import MapAxes, listed, other_dims, selections
from halfspace.plot.plans import HALO, draw_columns
from halfspace.plot.sheets import Bar, Sheet, plain_ticks

_TITLE = "Settlement of each footing"


class _Footing(NamedTuple):
    """A row of the table, in the units shown. A strip's outline has only its two edges."""

    name: str
    centre: Array
    outline: Array
    plane: bool
    settlement: float


class _Plan(NamedTuple):
    """One panel's rows, and the outlines of the loads that have none."""

    table: xr.Dataset
    footings: list[_Footing]
    others: list[tuple[Array, bool]]


def footings(table: xr.Dataset, *, ax: MapAxes | None = None, units: Units | None = None) -> MapAxes:
    """The footings in plan, coloured and labelled by their settlement, with the worst distortion marked in red.

    Where labels would crowd, that pair and the footing that settles most come first. Other loads are dashed.

    Args:
        table: What ``footing_settlement`` returned, or the ``footings`` of a solved contact, or a selection from it.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        units: The units to show, by kind, such as ``{"length": "ft", "displacement": "in"}``.

    Returns:
        The axes, or an array of them if the table has times or sweeps: a panel for each value, on one scale.

    Example:
        >>> sizes = {"A": (0, 2), "B": (6, 3)}
        >>> pads = [hs.Rectangle(name=n, pressure=200, width=b, length=b, x=x, depth=1) for n, (x, b) in sizes.items()]
        >>> table = hs.footing_settlement(pads, hs.Ground(hs.Soil(unit_weight=19, modulus="10 MPa")), depth=12)
        >>> hs.plot.footings(table, units={"displacement": "mm"}).get_title()
        'Settlement of each footing\\nworst distortion 1/468, A to B'
    """
    if not (isinstance(table, xr.Dataset) and {"settlement", "footing", "x", "y"} <= set(table.variables)):
        raise InputError("this needs a table of footings, as hs.footing_settlement returns it, or solved.footings")
    table, display = (table if "footing" in table.dims else table.expand_dims("footing")).compute(), Display(units)
    facets = other_dims(table["settlement"], ("footing",))
    plans = [_plan(panel, display) for panel in selections(table, facets)]
    if ax is not None:
        if len(axes := listed(ax)) != len(plans):
            raise InputError(f"the table needs {len(plans)} axes, for {facets}, but ax has {len(axes)}")
        bar = _draw_plans(axes, plans, table, display)
        axes[0].figure.colorbar(bar.colours, ax=axes, label=bar.label, pad=0.025)
        return ax
    swept, sides = [size for size in facets.values() if size > 1], np.ptp(_limits(plans), axis=1)
    sheet = Sheet(swept, float(sides[1] / sides[0]), is_long=table.sizes["footing"] > 20 or bool(swept))
    bar = _draw_plans(sheet.axes, plans, table, display)
    for k in range(len(plans)):
        sheet.label_rim(k)
    sheet.finish(_TITLE if swept else "", "", bar if table["settlement"].size > 1 else None)
    return np.array(sheet.axes).reshape(swept if len(swept) == 2 else -1) if swept else sheet.axes[0]


def _draw_plans(axes: list[Axes], plans: list[_Plan], table: xr.Dataset, display: Display) -> Bar:
    """All with the same limits, and on the one colour scale that is returned."""
    settlement = table["settlement"]
    limits, norm = _limits(plans), _norm(display.values(settlement))
    for ax, plan in zip(axes, plans, strict=True):
        ax.set(xlim=limits[0], ylim=limits[1], aspect="equal")
        ax.set(xlabel=label(table["x"], display), ylabel=label(table["y"], display))
        plain_ticks(ax, ax.bbox.width / ax.figure.dpi)
        shapes, pair = _draw_outlines(ax, plan, norm), _worst_pair(plan)
        draw_columns(ax, recorded(table).get("footings", []), display.length)
        _draw_labels(Lettering(ax), plan, pair, typeset(display.unit(settlement)[1]))
        case = case_title(plan.table, [dim for dim in settlement.dims if dim != "footing"], display, table)
        lines = _TITLE if len(plans) == 1 else "", case, _mark(ax, plan, pair), _worst_tilt(plan)
        ax.set_title("\n".join(filter(None, lines)), fontsize=11 if len(plans) == 1 else 10)
    return Bar(shapes, label(settlement, display))


def _plan(panel: xr.Dataset, display: Display) -> _Plan:
    """Each row finds its load by name, and among namesakes by place. Without one it is a point."""
    loads: dict[str, list[Load]] = {}
    for number, load in enumerate(map(placed_load, recorded(panel).get("loads", [])), start=1):
        if load is not None:
            loads.setdefault(load.name or str(number), []).append(load)
    centres = np.c_[tuple(panel[axis].broadcast_like(panel["settlement"]).values for axis in "xy")]
    rows, scale = [], display.length
    for name, centre, value in zip(panel["footing"].values, centres, display.values(panel["settlement"]), strict=True):
        outline, plane = centre[None], False
        if namesakes := loads.get(str(name)):
            distances = [(math.dist(np.array(own._centroid()), centre), not own._is_footing()) for own in namesakes]
            found = namesakes.pop(distances.index(min(distances)))
            outline, plane = np.array(found._outline()), found.plane
        rows.append(_Footing(str(name), scale * centre, scale * outline, plane, value))
    others = [(scale * np.array(load._outline()), load.plane) for rest in loads.values() for load in rest]
    return _Plan(panel, rows, others)


def _limits(plans: list[_Plan]) -> Array:
    """Of x and of y: all footings, with a margin for their labels."""
    points = np.concatenate([footing.outline for plan in plans for footing in plan.footings])
    middle, sides = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    longer = sides.max() or 1.0
    half = np.maximum(sides / 2 + 0.08 * longer, 0.2 * longer)
    return np.c_[middle - half, middle + half]


def _norm(values: Array) -> Normalize:
    """Footings that settle alike must look alike, whatever their rounding."""
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    room = max(0.0, 0.05 * max(abs(low), abs(high)) - (high - low)) / 2
    return Normalize(low - room, high + room) if low or high else Normalize(0, 1)


def _polygon(ax: Axes, outline: Array, plane: bool) -> Array:
    """A plane load runs out of the view at both ends."""
    if not plane:
        return outline
    (left, right), (low, high) = outline[[0, -1], 0], ax.get_ylim()
    low, high = 2 * low - high, 2 * high - low
    return np.array([(left, low), (right, low), (right, high), (left, high)])


def _draw_outlines(ax: Axes, plan: _Plan, norm: Normalize) -> PolyCollection:
    """The largest lie lowest, so that a raft hides no pad. The result explains the colours."""
    others = [_polygon(ax, *other) for other in plan.others]
    ax.add_collection(PolyCollection(others, facecolors="none", edgecolors="0.5", linestyles="--"), autolim=False)
    if dots := [other[0] for other in others if len(other) == 1]:
        ax.plot(*np.array(dots).T, "+", color="0.5", scalex=False, scaley=False)
    ordered = sorted(plan.footings, key=lambda own: -np.inf if own.plane else -np.ptp(own.outline, axis=0).prod())
    outlines, values = [_polygon(ax, own.outline, own.plane) for own in ordered], [own.settlement for own in ordered]
    shapes = PolyCollection(outlines, array=values, norm=norm, edgecolors="black", linewidths=0.6)
    ax.add_collection(shapes, autolim=False)
    if bare := [own for own in ordered if len(own.outline) == 1]:
        x, y = np.array([own.centre for own in bare]).T
        ax.scatter(x, y, c=[own.settlement for own in bare], norm=norm, edgecolors="black")
    return shapes


def _worst_pair(plan: _Plan) -> list[int]:
    """The row with the largest distortion, and that of its neighbour unless a selection has left it out."""
    if not ({"distortion", "neighbour"} <= set(plan.table) and (plan.table["distortion"] > 0).any()):
        return []
    k = int(np.nanargmax(plan.table["distortion"].values))
    own, name = plan.footings[k], plan.table["neighbour"].values[k]
    slopes = {
        j: abs(other.settlement - own.settlement) / distance
        for j, other in enumerate(plan.footings)
        if other.name == name and (distance := math.dist(*_ends(own, other)))
    }
    return [k, max(slopes, key=slopes.__getitem__)] if slopes else [k]


def _ends(first: _Footing, second: _Footing) -> Array:
    """Of the line between two centroids. That to a strip runs across it."""
    ends = np.array([first.centre, second.centre])
    if first.plane or second.plane:
        ends[:, 1] = ends[int(first.plane), 1]
    return ends


def _mark(ax: Axes, plan: _Plan, pair: list[int]) -> str:
    """Join the pair, and return what to say of it."""
    if not pair:
        return ""
    if len(pair) == 2:
        ends = _ends(*(plan.footings[k] for k in pair))
        ax.plot(*ends.T, "o-", color="red", linewidth=1.6, markersize=3, path_effects=HALO)
    row = plan.table.isel(footing=pair[0])
    names = literal(f"{row['footing'].item()} to {row['neighbour'].item()}")
    return f"worst distortion {one_in(row['distortion'].item())}, {names}"


def _worst_tilt(plan: _Plan) -> str:
    """What to say of solved footings."""
    if not {"tilt_x", "tilt_y"} <= set(plan.table):
        return ""
    tilts = np.hypot(plan.table["tilt_x"].values, plan.table["tilt_y"].values)
    name = literal(plan.footings[int(tilts.argmax())].name)
    return f"worst tilt {one_in(tilts.max())}, {name}" if tilts.max() > 1e-7 else ""


def _draw_labels(lettering: Lettering, plan: _Plan, pair: list[int], unit: str) -> None:
    """The name and the settlement, above or below each footing; beside a strip."""
    most = int(np.argmax(np.nan_to_num([own.settlement for own in plan.footings], nan=-np.inf)))
    all_fit, ax = len(plan.footings) <= MOST_TAGS, lettering.ax
    for own in plan.footings if all_fit else []:
        if not own.plane and np.ptp(own.outline[:, 0]) < 0.2 * np.ptp(ax.get_xlim()):
            lettering.reserve(tuple(own.outline.min(axis=0)), tuple(own.outline.max(axis=0)))
    for k in dict.fromkeys([most, *pair, *range(len(plan.footings) * all_fit)]):
        own = plan.footings[k]
        lines, (x, y) = [own.name[:20], f"{rounded(own.settlement, 3)} {unit}"], own.outline.T
        if own.plane:
            lettering.write(Tag([": ".join(lines)], x[-1], ax.get_ylim()[1], "left", "top", upright=False))
        else:
            lettering.write(Tag(lines, own.centre[0], y.max()), Tag(lines, own.centre[0], y.min(), va="top"))
