"""New loads and layers, of a size that suits what is on the screen."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from halfspace.explorer.scene import Scene, handle_of
from halfspace.explorer.start import roundest
from halfspace.explorer.window import Window
from halfspace.model.display import Display
from halfspace.model.ground import Ground, Soil
from halfspace.model.plain import make_load

KINDS = (
    "strip", "rigid_strip", "rectangle", "circle", "rigid_circle", "polygon", "profile", "line", "point", "pile",
    "hertz_strip", "hertz_circle",
)  # fmt: skip
_SAND = Soil(unit_weight=19, cohesion=5, friction_angle=30, young=3e4)


def free_place(scene: Scene, window: Window) -> float:
    """An x in the window: its middle, or else as far from all loads as can be."""
    places = np.interp([0.5, 0.7, 0.3, 0.85, 0.15, 0.6, 0.4], [0, 1], [window.left, window.right])
    taken = np.array([handle_of(load)[0] for load in scene.loads] or [np.inf])
    return float(places[np.abs(places[:, None] - taken).min(axis=1).argmax()])


def with_new_load(scene: Scene, kind: str, x: float, y: float, width: float, display: Display) -> Scene:
    """At (x, y), about ``width`` wide, and as heavy as the others."""
    pressures = [
        abs(float(load._argument("pressure")))
        for load in scene.loads
        if load._has("pressure") and "pressure" in load._actions()
    ]
    p, b = roundest(max(pressures, default=100.0), "kPa", display), roundest(width, "m", display)
    force, line_force = roundest(p * b * b, "kN", display), roundest(p * b / 2, "kN/m", display)
    area, disc = {"pressure": p, "width": b, "x": x}, {"pressure": p, "radius": b / 2, "x": x, "y": y}
    arguments: dict[str, Mapping[str, object]] = {
        "rectangle": {**area, "length": b, "y": y},
        "polygon": {"pressure": p, "vertices": [(x - b / 2, y - b / 2), (x + b / 2, y - b / 2), (x, y + b / 2)]},
        "profile": {"points": [(x - b, 0), (x - b / 2, p), (x + b / 2, p), (x + b, 0)]},
        "line": {"force": line_force, "x": x},
        "point": {"force": force, "x": x, "y": y},
        "pile": {"force": force, "length": 2 * b, "radius": b / 10, "x": x, "y": y},
    }
    load = make_load({"type": kind, **arguments.get(kind, disc if kind.endswith("circle") else area)})
    return replace(scene, loads=(*scene.loads, load))


def without_load(scene: Scene, index: int) -> Scene:
    """A scene may have no load at all."""
    return replace(scene, loads=scene.loads[:index] + scene.loads[index + 1 :])


def with_new_layer(scene: Scene, index: int, thickness: float) -> Scene:
    """The lower part of a layer becomes one of its own. The first one makes a ground."""
    if scene.ground is None:
        return replace(scene, ground=Ground(_SAND))
    layers, bedrock = list(scene.ground.layers), scene.ground.bedrock
    top, soil = layers[index]
    foot = layers[index + 1][0] if index + 1 < len(layers) else bedrock
    layers.insert(index + 1, (top + thickness if foot is None else (top + foot) / 2, soil._with(name=None)))
    return scene.with_ground(layers=layers)


def without_layer(scene: Scene, index: int) -> Scene:
    """Its neighbour takes its place. The last one takes the ground with it."""
    layers = [layer for k, layer in enumerate(scene.the_ground.layers) if k != index]
    if not layers:
        return replace(scene, ground=None, layered=None)
    return scene.with_ground(layers=[(0.0, layers[0][1]), *layers[1:]])
