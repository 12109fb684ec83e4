"""The numbers beside the map: the state at a point, and the totals of the scene."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.analysis.limit import limit_pressure
from halfspace.analysis.summary import yielded_area
from halfspace.doubts import held_back, without_doubts
from halfspace.errors import InputError
from halfspace.explorer.messages import on_page
from halfspace.explorer.painter import Wish
from halfspace.explorer.scene import Scene, changed
from halfspace.explorer.start import Span
from halfspace.model.display import Display
from halfspace.model.ground import Soil, has_strength
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.wording import rounded, typeset

TENSOR = [f"sigma_{name}" for name in ("xx", "yy", "zz", "xy", "xz", "yz")]
PRINCIPAL = ["sigma_1", "sigma_2", "sigma_3"]
GRID_COLUMNS = 501  # of the yielded area, and of a saved case
_DEPTHS = 301
_MOST_DOUBTED = 200  # loads, whose own doubts are raised again


class Point(NamedTuple):
    """In m."""

    x: float
    y: float
    z: float


class Reading(NamedTuple):
    """The fields at a point, the soil there, and the scene's field down its vertical."""

    point: Point
    values: xr.Dataset
    soil: Soil | None
    profile: xr.DataArray


def reading_at(scene: Scene, point: Point, depths: Span) -> Reading:
    """With the scene's own tolerance, and so exact if it has none."""
    names = list(dict.fromkeys([*TENSOR, *PRINCIPAL, *["yield_ratio"] * has_strength(scene.ground), scene.field]))
    z = np.append(np.linspace(*depths, _DEPTHS), point.z)
    with without_doubts():
        vertical = scene.without_rock(scene.job(names, point.x, point.y, z, scene.tolerance).run())
    return Reading(point, vertical.isel(z=-1), scene.soil_at(point.z), vertical[scene.field][:-1])


class Totals(NamedTuple):
    """Names with their texts, and every doubt about the scene."""

    rows: list[tuple[str, str]]
    warnings: list[str]


def _yielded(wish: Wish, display: Display) -> list[tuple[str, str]]:
    """It is computed even without strength, for the doubts that the field raises."""
    scene, window = wish.scene, wish.window if wish.scene.is_plan else wish.window.in_ground()
    if window is None:
        return []
    if not has_strength(scene.ground):
        scene.map([scene.field], *window.grid(2))
        return [("Yield", "the ground has no cohesion or friction")]
    ratio, leaves = scene.map(["yield_ratio"], *window.grid(GRID_COLUMNS)), list[tuple[str, str | None]]()
    with held_back(leaves):
        area = typeset(display.text(yielded_area(ratio), 3))
    return [("Yielded area in view", area + ", and more beyond it" * bool(leaves))]


def _name(scene: Scene, index: int) -> str:
    return scene.loads[index].name or f"load {index + 1}"


def _limit(scene: Scene, chosen: int, display: Display) -> list[tuple[str, str]]:
    if not (scene.ground and has_strength(scene.ground) and chosen < len(scene.loads)):
        return []
    load = scene.loads[chosen]
    name = "Limit pressure" + f" of {_name(scene, chosen)} alone" * (len(scene.loads) > 1)
    name += ", by Mohr–Coulomb" * (scene.criterion != "mohr_coulomb")
    if not load._has_pressure():
        return [(name, f"none for a {load._type.replace('_', ' ')}")]
    try:
        limit = limit_pressure(load, scene.ground, poisson=scene.poisson, layered=scene.layered)
    except InputError as error:
        return [(name, f"none: {on_page(str(error), display)}")]
    net, gross, depth = (typeset(display.text(limit[part])) for part in ("net", "gross", "depth"))
    gross = f" {gross} gross," * (load._depth() == 0)  # that of a buried load would lack the soil above its base
    return [(name, f"{net} net,{gross} at z\xa0=\xa0{depth}")]


def _force(scene: Scene, chosen: int, display: Display) -> list[tuple[str, str]]:
    """It changes with the size of an area, and with the end of a history."""
    if chosen >= len(scene.loads):
        return [("Loads", "none yet")]
    load = scene.loads[chosen]
    force = typeset(display.quantity(float(load._at_last_share()._force()), "kN/m" if load.plane else "kN"))
    share = f", at its history's last share of {rounded(float(load.history[-1][1]))}" if load.history else ""
    return [(f"Vertical force of {_name(scene, chosen)}", force + share)]


def totals_of(wish: Wish, chosen: int, display: Display) -> Totals:
    """The limit pressure is that of the ``chosen`` load."""
    scene, doubts = wish.scene, list[tuple[str, str | None]]()
    with held_back(doubts):
        loads = [
            load
            for load in (*scene.loads[chosen : chosen + 1], *scene.loads[:_MOST_DOUBTED])
            if not isinstance(load, Mosaic)
        ]
        for model in (*loads, *([scene.ground, *(soil for _, soil in scene.ground.layers)] if scene.ground else ())):
            changed(model)
        rows = _yielded(wish, display) + _limit(scene, chosen, display) + _force(scene, chosen, display)
    first_of_kind = {kind or message: message for message, kind in reversed(doubts)}
    return Totals(rows, [on_page(message, display) for message in reversed(first_of_kind.values())])
