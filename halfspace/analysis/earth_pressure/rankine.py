"""Rankine's earth pressure, on a smooth vertical wall with level fill."""

import numpy as np
import xarray as xr

from halfspace.analysis.earth_pressure.diagram import Diagram, sign_of
from halfspace.analysis.resultant import Resultant
from halfspace.analysis.seepage.tube import Pit, Tube
from halfspace.doubts import doubt
from halfspace.errors import InputError, refuse
from halfspace.field.space import Result, broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Ground, as_ground
from halfspace.model.needs import doubt_strength, doubt_weight, doubt_weight_term
from halfspace.model.values import DEPTH, FRICTION_ANGLE, SIZE, Rule, Value
from halfspace.numerics.arrays import divide

_GRADIENT = Rule("1", high=1.0, ends="(]")


def pressure(
    ground: Ground,
    *,
    z: Value,
    side: str = "active",
    tension_crack: bool = True,
    gradient: Value = 0.0,
    head: Value | None = None,
    embedment: Value | None = None,
) -> xr.Dataset:
    """Rankine's horizontal pressure on a smooth vertical wall with level fill.

    Args:
        ground: The fill, from the top of the wall down.
        z: The depth below the top of the wall, in m.
        side: "active" or "passive".
        tension_crack: Whether the soil's tension is cut off.
        gradient: Of seepage below the water table, positive for flow downwards. It adds to the soil's weight and
            takes from the water's pressure (Lang 1974, Bild 16).
        head: In place of ``gradient``, on the passive side of a sheet wall: the height of the outer water level above
            the ground's ``water_table``, in m. Each layer then has its own upward gradient, as in ``seepage``.
        embedment: With ``head``, the depth of that wall's toe in m.

    Returns:
        The pressure of the ``soil`` (effective) and of the ``water``, and their ``total``, in kPa.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
        >>> round(float(hs.earth_pressure.pressure(sand, z=5).total), 1)  # gamma z / 3
        30.0
    """
    sign = sign_of(side)
    _check_crack(tension_crack)
    if head is not None and embedment is None:
        raise InputError("head needs the embedment of the wall beside it")
    space, (seepage, *wall, depth) = broadcast(
        as_ground(ground), results=(), gradient=(gradient, _GRADIENT), **_sheet_wall(head, embedment), z=(z, DEPTH)
    )
    diagram = _with_flow(Diagram(space.aligned(ground), seepage, sign, tension_crack), depth, *wall)
    soil, water = diagram.at(depth)
    _doubt(diagram, gradient, np.min(depth), np.nextafter(np.max(depth), np.inf))
    parts = {"soil": soil, "water": water, "total": soil + water}
    return space.dataset({name: (value, "kPa", f"{name} pressure") for name, value in parts.items()}, side=side)


def thrust(
    ground: Ground,
    *,
    height: Value,
    side: str = "active",
    tension_crack: bool = True,
    gradient: Value = 0.0,
    head: Value | None = None,
    embedment: Value | None = None,
) -> xr.Dataset:
    """The resultant of ``pressure``, per metre of wall.

    Args:
        ground: The fill, from the top of the wall down.
        height: Of the wall, in m.
        side: "active" or "passive".
        tension_crack: Whether a dry crack cuts off tension. False lets the soil pull on the wall, as the textbook
            does; that needs a wall above the free-standing height.
        gradient: Of seepage below the water table, positive for flow downwards.
        head: In place of ``gradient``, on the passive side of a sheet wall: the height of the outer water level above
            the ground's ``water_table``, in m. Each layer then has its own upward gradient, as in ``seepage``.
        embedment: With ``head``, the depth of that wall's toe in m; by default ``height``.

    Returns:
        The ``force`` of soil and water together in kN/m, and its ``lever_arm`` above the foot in m. ``soil_force``,
        ``water_force``, ``soil_lever_arm`` and ``water_lever_arm`` are the two parts. A force of 0 has a lever arm
        of 0.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
        >>> wall = hs.earth_pressure.thrust(sand, height=6)
        >>> round(float(wall.force), 1), round(float(wall.lever_arm), 2)  # gamma h^2 / 6, at h / 3
        (108.0, 2.0)
    """
    sign = sign_of(side)
    _check_crack(tension_crack)
    space, (h, seepage, *wall) = broadcast(
        as_ground(ground),
        results=(),
        height=(height, SIZE),
        gradient=(gradient, _GRADIENT),
        **_sheet_wall(head, embedment),
    )
    diagram = _with_flow(Diagram(space.aligned(ground), seepage, sign, tension_crack), h, *wall)
    soil, water, size = diagram.thrusts(h)
    pulls = soil.force < -1e-12 * size
    refuse(pulls, "with tension_crack=False the height must be at least the free-standing height, not {:g}", h)
    _doubt(diagram, gradient, 0.0, h)
    doubt(
        (soil.force == 0) & (diagram.ground.layers[0][1].cohesion > 0) & tension_crack,
        "the tension crack reaches the foot of the wall at {:g} m, so the soil's thrust is 0. A crack can fill with "
        "water, and cohesion fades: check the wall with the drained strength, or for a least pressure",
        h,
    )
    rounding = 0.0 if tension_crack else 1e-14 * size  # without tension, nothing cancels
    variables = (
        _labelled(soil + water, rounding, "", f"{side} thrust")
        | _labelled(soil, rounding, "soil_", "soil thrust")
        | _labelled(water, rounding, "water_", "water thrust")
    )
    return space.dataset(variables, side=side)


def slip_angle(friction_angle: Value, side: str = "active") -> xr.DataArray:
    """The slope of the slip plane behind a smooth vertical wall. Cohesion does not change it.

    Args:
        friction_angle: In degrees.
        side: "active" or "passive".

    Returns:
        ``slip_angle`` in degrees from the horizontal.

    Example:
        >>> float(hs.earth_pressure.slip_angle(30))  # 45 + phi / 2
        60.0
    """
    space, (angle,) = broadcast(friction_angle=(friction_angle, FRICTION_ANGLE))
    return space.array(45 - sign_of(side) * angle / 2, "slip_angle", "degree", "slope of the slip plane")


def _sheet_wall(head: Value | None, embedment: Value | None) -> dict[str, tuple[Value, Rule]]:
    """Those of the two that are given."""
    if head is None and embedment is not None:
        raise InputError("embedment belongs to a head: give both, or neither")
    return {name: (value, SIZE) for name, value in {"head": head, "embedment": embedment}.items() if value is not None}


def _with_flow(diagram: Diagram, depth: Numbers, head: Numbers | None = None, toe: Numbers | None = None) -> Diagram:
    """With the flow round a sheet wall, if there is a head. The diagram is needed down to ``depth``."""
    if head is None:
        return diagram
    toe = depth if toe is None else toe
    refuse(diagram.sign < 0, "head is for side='passive': outside the wall, give wall_force's active_gradient")
    refuse(diagram.gradient != 0, "give a gradient or a head, not both")
    refuse(diagram.ground.water_table is None, "a head needs a ground with a water_table: the level in the pit")
    refuse(depth > toe * (1 + 1e-12), "the flow is known down to the embedment of {:g} m, not to {:g}", toe, depth)
    return diagram._replace(tube=Tube(Pit(diagram.ground, anisotropic=False), head, toe))


def _doubt(diagram: Diagram, gradient: Value, top: Numbers, bottom: Numbers) -> None:
    """Of the ground between two depths, and of the gradient as it was given. Negating a DataArray keeps its name."""
    doubt_strength(diagram.ground, top, bottom, "it presses like a fluid")
    doubt_weight(diagram.ground, bottom - 1e-9, needed=True)
    doubt_weight_term(diagram.ground, (diagram.ground.surcharge != 0) & (bottom > 1e-9), "the earth pressure")
    doubt(
        (diagram.gradient > 0) & (diagram.sign > 0 or getattr(gradient, "name", None) == "inner_gradient"),
        "gradient = {:.3g} is a flow downwards, which adds to the soil's pressure, but in front of a wall the water "
        "rises: give it a minus sign, or pass wall_force's passive_gradient and not its inner_gradient",
        diagram.gradient,
    )


def _check_crack(tension_crack: bool) -> None:
    if not isinstance(tension_crack, (bool, np.bool_)):
        raise InputError(f"tension_crack must be True or False, not {tension_crack!r}")


def _lever_arm(resultant: Resultant, rounding: Numbers) -> Numbers:
    """NaN for a pure couple, whose force is lost in rounding."""
    force = np.where(np.abs(resultant.force) > rounding, resultant.force, 0)
    return np.where(resultant.moment == 0, 0.0, divide(resultant.moment, force, np.nan))


def _labelled(resultant: Resultant, rounding: Numbers, prefix: str, what: str) -> dict[str, Result]:
    return {
        f"{prefix}force": (resultant.force, "kN/m", what),
        f"{prefix}lever_arm": (_lever_arm(resultant, rounding), "m", f"height of the {what} above the foot"),
    }
