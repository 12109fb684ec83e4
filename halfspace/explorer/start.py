"""How a page starts: its scene, the part of the ground that it shows, and its units."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from halfspace.doubts import warn, without_doubts
from halfspace.errors import choose
from halfspace.explorer.scene import PICTURES, Scene, handle_of
from halfspace.field.evaluate import AXES, sweeps_of
from halfspace.field.questions import checked_tolerance
from halfspace.model.any_load import Load, as_loads
from halfspace.model.display import Display, Units
from halfspace.model.ground import Ground, as_ground, has_strength
from halfspace.model.values import POISSON, Value, checked
from halfspace.model.wording import series

Span = tuple[float, float]


class Start(NamedTuple):
    """``x``, ``y`` and ``z`` are the ranges that the first view holds, in m. The ``notes`` stay on the page."""

    scene: Scene
    x: Span
    y: Span
    z: Span
    units: Units
    title: str = "halfspace"
    notes: Sequence[str] = ()

    @property
    def size(self) -> float:
        """Of the site, which gives sliders their ranges."""
        return self.x[1] - self.x[0]


def _first(value: ArrayLike) -> float:
    return float(np.ravel(value)[0])


def roundest(value: float, base: str, display: Display) -> float:
    """To one digit in the unit shown."""
    scale = display.shown(base)[0]
    return float(f"{scale * value:.1g}") / scale


def _around(loads: Sequence[Load]) -> dict[str, Span]:
    """Room for all loads and their stress bulbs."""
    corners = np.array([corner for load in loads for corner in load._outline()] or [(0, 0)], float)
    rows = [corner[1] for load in loads if not load.plane for corner in load._outline()] or [0.0]
    widths = [float(np.ptp(np.array(load._outline(), float), axis=0).max()) for load in loads]
    deepest = max((float(load._levels()[-1]) for load in loads), default=0.0)
    margin = max([*(1.5 * width for width in widths), 0.5 * deepest, 0.0]) or 2.0
    x, y = ((float(np.min(own)) - margin, float(np.max(own)) + margin) for own in (corners[:, 0], np.array(rows)))
    return {"x": x, "y": y, "z": (0.0, max(1.6 * margin, 1.4 * deepest))}


def start_of(
    loads: Load | Iterable[Load],
    ground: Ground | None,
    axes: dict[str, Value | None],
    *,
    poisson: Value,
    picture: str | None,
    criterion: str,
    layered: bool | None,
    tolerance: float | None,
    units: Units | None,
) -> Start:
    """From the arguments of ``explore``. A list of x, y or z is a range, and a number places a plane."""
    listed, ground = as_loads(loads), None if ground is None else as_ground(ground)
    nu = checked(poisson, "poisson", POISSON)
    if swept := dict.fromkeys([*(own.name for own in sweeps_of(listed, ground)), *["poisson"] * bool(np.ndim(nu))]):
        warn(f"the page shows one case, so it starts from the first value of {series(list(swept))}")
    listed, ground = [load.map(_first) for load in listed], ground and ground.map(_first)
    display = Display(units)

    given = {name: np.asarray(checked(value, name, AXES[name])) for name, value in axes.items() if value is not None}
    ranges = {name: (float(own.min()), float(own.max())) for name, own in given.items() if np.ptp(own)}
    spans = _around(listed) | ranges
    if "x" in given and "x" not in ranges and "y" in ranges:
        warn("the page's section runs along x, and not along y")
    beside = next((handle_of(load)[1] for load in listed if not load.plane), 0.0)
    y = float(np.mean(spans["y"])) if "y" in ranges else _first(given.get("y", beside))
    z = _first(given["z"]) if "z" in given and "z" not in ranges else roundest(spans["z"][1] / 5, "m", display)
    usual = "yield_ratio" if has_strength(ground) else "isochromatics"
    scene = Scene(
        tuple(listed), ground, _first(nu), layered, criterion, checked_tolerance(tolerance),
        choose("field", picture or usual, PICTURES), "y" in ranges and "z" not in ranges, y, z,
    )  # fmt: skip
    with without_doubts():  # the page shows them
        return Start(scene.checked(), spans["x"], spans["y"], spans["z"], dict(units or {}))
