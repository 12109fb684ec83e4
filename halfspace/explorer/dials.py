"""The numbers of a scene that can be turned, and the range that a slider gives each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from halfspace.explorer.scene import Scene, handle_of
from halfspace.model.any_load import Load
from halfspace.model.base import rules
from halfspace.model.ground import Ground, Soil
from halfspace.model.values import DEPTH, POISSON, POSITION, Rule, checked_number

MOST_PAIRS = 12  # of a list, each with two sliders
PAIR_NAMES = {"vertices": ("x", "y"), "points": ("x", "pressure"), "history": ("time", "share"), "outline": ("x", "y")}
_ALWAYS = ("unit_weight", "saturated_unit_weight", "cohesion", "friction_angle", "k0", "young", "modulus", "poisson")
_RANGES = {
    "friction_angle": (0, 50), "angle": (-90, 90), "poisson": (0, 0.5), "k0": (0, 2), "base_share": (0, 1),
    "unit_weight": (0, 25), "saturated_unit_weight": (10, 25), "water_unit_weight": (9, 11),
}  # fmt: skip
_USUAL = {"kPa": 50.0, "kN": 200.0, "kN/m": 100.0, "s": 1e7}  # for what is 0, and has nothing else to go by


class Dial(NamedTuple):
    """A number in its rule's unit, which is None if it is not given. ``put`` gives a scene with another."""

    name: str
    rule: Rule
    value: float | None
    span: tuple[float, float]
    put: Callable[[Scene, float | None], Scene]
    is_optional: bool = False


def _span(name: str, rule: Rule, value: float | None, size: float, usual: float | None = None) -> tuple[float, float]:
    """``size`` is the site's, and ``usual`` a size for this number if it is 0."""
    if name in _RANGES:
        return _RANGES[name]
    if name.rpartition(" ")[2] in ("x", "y"):
        return (value or 0) - size / 2, (value or 0) + size / 2
    if name in ("depth", "top", "water_table", "bedrock", "z"):
        return 0, max(size / 2, 2 * (value or 0))
    reach = 3 * abs(value or 0) or usual or {"m": size / 4, **_USUAL}.get(rule.unit, 1.0)
    if name.startswith(("shear", "eccentricity", "moment")):
        return -max(reach, usual or 0), max(reach, usual or 0)
    return (-reach, reach) if (value or 0) < 0 else (max(0.0, rule.low), min(reach, rule.high))


def _usual(load: Load, name: str) -> float | None:
    """Shears, eccentricities and moments go by the load itself."""
    places = [float(corner[name.endswith("y")]) for corner in load._outline()]
    width = max(places) - min(places)
    if name.startswith("shear"):
        return abs(float(load._argument("pressure" if load._has_pressure() else "force"))) / 2
    return {"eccentricity": 0.45 * width, "moment": 0.25 * width * abs(float(load._force()))}.get(
        name.partition("_")[0]
    )


def _put_load(index: int, name: str, scene: Scene, value: float | None) -> Scene:
    return scene.with_load(index, **{name: value})


def _put_entry(index: int, name: str, place: tuple[int, int], scene: Scene, value: float | None) -> Scene:
    pairs = [list(pair) for pair in getattr(scene.loads[index], name)]
    pairs[place[0]][place[1]] = value
    return scene.with_load(index, **{name: pairs})


def lists_of(load: Load) -> list[str]:
    """Its arguments that are lists of pairs, and can be edited."""
    names = [name for name in load._pairs if name != "outline" and getattr(load, name)]
    return sorted(names, key=lambda name: name == "history")


def load_dials(scene: Scene, index: int, size: float) -> Iterator[Dial]:
    """Every argument, and every entry of a list that is short."""
    load = scene.loads[index]
    given = {name: rule for name, rule in rules(type(load)).items() if isinstance(getattr(load, name), float)}
    for name in sorted(given, key=lambda name: (name not in ("pressure", "force"), name.startswith(("shear", "ecc")))):
        value = getattr(load, name)
        span = _span(name, given[name], value, size, _usual(load, name))
        yield Dial(name, given[name], value, span, partial(_put_load, index, name))
    for name in (name for name in lists_of(load) if len(getattr(load, name)) <= MOST_PAIRS):
        pairs = getattr(load, name)
        for k, j in ((k, j) for k in range(len(pairs)) for j in (0, 1)):
            label, rule = f"{name} {k + 1}: {PAIR_NAMES.get(name, ('first', 'second'))[j]}", load._pairs[name][j]
            span = _span(label, rule, pairs[k][j], size, 2 * max(abs(pair[j]) for pair in pairs))
            yield Dial(label, rule, pairs[k][j], span, partial(_put_entry, index, name, (k, j)))


def _put_layer(index: int, name: str, scene: Scene, value: float | None) -> Scene:
    return scene.with_layer(index, **{name: value})


def layer_dials(scene: Scene, index: int, size: float) -> Iterator[Dial]:
    """Its top, what bears on the stresses, and whatever else the soil was given."""
    top, soil = scene.the_ground.layers[index]
    if index:
        yield Dial("top", DEPTH, float(top), _span("top", DEPTH, float(top), size), partial(_put_layer, index, "top"))
    stiffness = 3 * float(soil.modulus or soil.young or 0) or 1e5
    for name, rule in rules(Soil).items():
        if (value := getattr(soil, name)) is not None or name in _ALWAYS:
            span = _span(name, rule, value, size, stiffness if name in ("young", "modulus") else None)
            yield Dial(name, rule, value, span, partial(_put_layer, index, name), getattr(Soil, name) is None)


def _put_ground(name: str, scene: Scene, value: float | None) -> Scene:
    return scene.with_ground(**{name: value})


def ground_dials(scene: Scene, size: float) -> Iterator[Dial]:
    """What belongs to no layer."""
    for name, rule in rules(Ground).items() if scene.ground else ():
        value, is_optional = getattr(scene.ground, name), getattr(Ground, name) is None
        yield Dial(name, rule, value, _span(name, rule, value, size), partial(_put_ground, name), is_optional)


def view_dials(scene: Scene, size: float) -> Iterator[Dial]:
    """Where the plane lies, and Poisson's ratio."""

    def number(value: float | None, name: str, rule: Rule) -> float:
        return checked_number(math.nan if value is None else value, name, rule)

    if scene.is_plan:
        span = _span("z", DEPTH, scene.z, size)
        yield Dial("plan at z", DEPTH, scene.z, span, lambda old, z: replace(old, z=number(z, "z", DEPTH)))
    else:
        rows = [scene.y, *(handle_of(load)[1] for load in scene.loads if not load.plane)]
        span = min(rows) - size / 4, max(rows) + size / 4
        yield Dial("section at y", POSITION, scene.y, span, lambda old, y: replace(old, y=number(y, "y", POSITION)))
    yield Dial(
        "poisson", POISSON, scene.poisson, _RANGES["poisson"],
        lambda old, nu: replace(old, poisson=number(nu, "poisson", POISSON)),
    )  # fmt: skip
