"""Rankine's earth pressure, on a smooth vertical wall with level fill."""

import numpy as np
import xarray as xr

from halfspace.analysis.earth_pressure.diagram import Diagram, sign_of
from halfspace.analysis.resultant import Resultant
from halfspace.errors import InputError, refuse
from halfspace.field.space import Result, broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Ground, as_ground
from halfspace.model.values import DEPTH, FRICTION_ANGLE, SIZE, Rule, Value
from halfspace.numerics.arrays import divide

_GRADIENT = Rule("1", high=1.0, ends="(]")


def pressure(
    ground: Ground, *, z: Value, side: str = "active", tension_crack: bool = True, gradient: Value = 0.0
) -> xr.Dataset:
    """Rankine's horizontal pressure on a smooth vertical wall with level fill.

    Args:
        ground: The fill, from the top of the wall down.
        z: The depth below the top of the wall, in m.
        side: "active" or "passive".
        tension_crack: Whether the soil's tension is cut off.
        gradient: Of seepage below the water table, positive for flow downwards. It adds to the soil's weight and
            takes from the water's pressure (Lang 1974, Bild 16).

    Returns:
        The pressure of the ``soil`` (effective) and of the ``water``, and their ``total``, in kPa.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
        >>> round(float(hs.earth_pressure.pressure(sand, z=5).total), 1)  # gamma z / 3
        30.0
    """
    sign = sign_of(side)
    _check_crack(tension_crack)
    space, (seepage, depth) = broadcast(as_ground(ground), gradient=(gradient, _GRADIENT), z=(z, DEPTH))
    soil, water = Diagram(space.aligned(ground), seepage, sign, tension_crack).at(depth)
    parts = {"soil": soil, "water": water, "total": soil + water}
    return space.dataset({name: (value, "kPa", f"{name} pressure") for name, value in parts.items()}, side=side)


def thrust(
    ground: Ground, *, height: Value, side: str = "active", tension_crack: bool = True, gradient: Value = 0.0
) -> xr.Dataset:
    """The resultant of ``pressure``, per metre of wall.

    Args:
        ground: The fill, from the top of the wall down.
        height: Of the wall, in m.
        side: "active" or "passive".
        tension_crack: Whether a dry crack cuts off tension. False lets the soil pull on the wall, as the textbook
            does; that needs a wall above the free-standing height.
        gradient: Of seepage below the water table, positive for flow downwards.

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
    space, (h, seepage) = broadcast(as_ground(ground), height=(height, SIZE), gradient=(gradient, _GRADIENT))
    soil, water, size = Diagram(space.aligned(ground), seepage, sign, tension_crack).thrusts(h)
    pulls = soil.force < -1e-12 * size
    refuse(pulls, "with tension_crack=False the height must be at least the free-standing height, not {:g}", h)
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
