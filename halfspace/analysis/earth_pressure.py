"""Earth pressure: Rankine's on a smooth vertical wall with level fill, and Coulomb's wedge.

Depths count from the top of the wall. ``gradient`` is a seepage gradient below the water table, positive for flow
downwards. It adds to the soil's weight and takes from the water's pressure (Lang 1974, Bild 16).
"""

from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose, refuse
from halfspace.field.space import broadcast
from halfspace.model.ground import Ground, Soil, Stratum, as_ground, as_soil, by_layer, strata
from halfspace.model.values import DEPTH, FRICTION_ANGLE, SIZE, Rule, Value, positive
from halfspace.numerics.arrays import divide
from halfspace.numerics.geometry import cos, sin, tan

__all__ = ["cohesion_from_height", "coulomb", "free_height", "pressure", "slip_angle", "thrust"]

_GRADIENT, _TILT = Rule("1", high=1.0, ends="(]"), Rule("degree", -90.0, 90.0)


def _sign(side: str) -> int:
    return 1 if choose("side", side, ("active", "passive")) == "passive" else -1


def _check_crack(tension_crack: Any) -> None:
    if not isinstance(tension_crack, (bool, np.bool_)):
        raise InputError(f"tension_crack must be True or False, not {tension_crack!r}")


def _pressures(ground: Ground, layer: Stratum, z: Any, gradient: Any, sign: int) -> tuple[Any, Any]:
    """Of the soil, with tension, and of the water, as if the depth lay in this layer."""
    if ground.water_table is None:
        refuse(gradient != 0, "a seepage gradient needs a ground with a water_table")
    hydrostatic = (
        0 * z if ground.water_table is None else ground.water_unit_weight * np.maximum(z - ground.water_table, 0)
    )
    vertical = layer.vertical(z) + gradient * hydrostatic
    lifted = (vertical < -1e-12 * hydrostatic) & (z >= layer.top) & (z <= layer.bottom)
    refuse(lifted, "a gradient of {:g} lifts the soil at {:g} m: it must stay above -gamma'/gamma_w", gradient, z)
    root = tan(45 + sign * layer.soil.friction_angle / 2)
    return vertical * root**2 + sign * 2 * layer.soil.cohesion * root, (1 - gradient) * hydrostatic


def pressure(
    ground: Ground, *, z: Value, side: str = "active", tension_crack: bool = True, gradient: Value = 0.0
) -> xr.Dataset:
    """The horizontal pressure of ``soil`` (effective) and ``water``, and their ``total``, at the depth ``z``."""
    sign = _sign(side)
    _check_crack(tension_crack)
    space, (gradient, z) = broadcast(as_ground(ground), gradient=(gradient, _GRADIENT), z=(z, DEPTH))
    ground = space.aligned(ground)
    layers = strata(ground)
    soil = by_layer(layers, z, lambda layer: _pressures(ground, layer, z, gradient, sign)[0])
    soil, water = np.maximum(soil, 0) if tension_crack else soil, _pressures(ground, layers[0], z, gradient, sign)[1]
    parts = {"soil": soil, "water": water, "total": soil + water}
    return space.dataset({name: (value, "kPa", f"{name} pressure") for name, value in parts.items()}, side=side)


def _trapezium(a: Any, b: Any, first: Any, last: Any, foot: Any, cut: bool) -> Any:
    """Force and moment about the foot, of a pressure that is linear from depth a to b. ``cut`` leaves out tension."""
    if cut:
        zero = a + (b - a) * np.clip(divide(first, first - last, 0.0), 0, 1)
        a, b, first, last = (
            np.where(first < 0, zero, a),
            np.where(last < 0, zero, b),
            np.maximum(first, 0),
            np.maximum(last, 0),
        )
    force = (b - a) * (first + last) / 2
    return force, force * (foot - b) + (b - a) ** 2 * (2 * first + last) / 6


def thrust(
    ground: Ground, *, height: Value, side: str = "active", tension_crack: bool = True, gradient: Value = 0.0
) -> xr.Dataset:
    """The ``force`` per metre of wall, of soil and water together, and its ``lever_arm`` above the foot.

    ``soil_force``, ``water_force`` and their lever arms are the two parts. A force of 0 has a lever arm of 0. The
    crack that cuts off tension is dry. ``tension_crack=False`` lets the soil pull on the wall, as the textbook does;
    that needs a wall above the free-standing height.
    """
    sign = _sign(side)
    _check_crack(tension_crack)
    space, (height, gradient) = broadcast(as_ground(ground), height=(height, SIZE), gradient=(gradient, _GRADIENT))
    ground = space.aligned(ground)
    sums, size = np.zeros((2, 2, *space.shape)), 0.0  # soil and water; force and moment
    for layer in strata(ground):
        top, bottom = np.minimum(layer.top, height), np.minimum(layer.bottom, height)
        wet = np.minimum(layer.wet, bottom)
        for a, b in ((top, wet), (wet, bottom)):
            ends = zip(
                _pressures(ground, layer, a, gradient, sign), _pressures(ground, layer, b, gradient, sign), strict=True
            )
            for part, (first, last) in enumerate(ends):
                for which, value in enumerate(_trapezium(a, b, first, last, height, tension_crack)):
                    sums[part, which] += value
                size = size + (b - a) * (abs(first) + abs(last))
    pulls = sums[0, 0] < -1e-12 * size
    refuse(pulls, "with tension_crack=False the height must be at least the free-standing height, not {:g}", height)
    variables = {}
    for prefix, (force, moment) in {"": sums.sum(axis=0), "soil_": sums[0], "water_": sums[1]}.items():
        what = f"{prefix.replace('_', ' ') or side + ' '}thrust"
        arm = np.where(
            moment == 0,
            0.0,
            divide(moment, np.where(abs(force) > 1e-14 * size * (not tension_crack), force, 0), np.nan),
        )
        variables[f"{prefix}force"] = (force, "kN/m", what)
        variables[f"{prefix}lever_arm"] = (arm, "m", f"height of the {what} above the foot")
    return space.dataset(variables, side=side)


def free_height(soil: Soil) -> xr.DataArray:
    """The height to which a vertical cut stands unsupported: 4 c tan(45 + phi/2) / gamma."""
    space, _ = broadcast(as_soil(soil))
    soil = space.aligned(as_soil(soil))
    refuse(soil.unit_weight == 0, "the free-standing height needs a unit_weight > 0")
    height = 4 * soil.cohesion * tan(45 + soil.friction_angle / 2) / soil.unit_weight
    return space.array(height, "free_height", "m", "free-standing height")


def cohesion_from_height(*, height: Value, unit_weight: Value, friction_angle: Value) -> xr.DataArray:
    """The cohesion of a soil in which a vertical cut just stands to this height."""
    space, (height, weight, angle) = broadcast(
        height=(height, DEPTH),
        unit_weight=(unit_weight, positive("kN/m^3")),
        friction_angle=(friction_angle, FRICTION_ANGLE),
    )
    return space.array(weight * height * tan(45 - angle / 2) / 4, "cohesion", "kPa", "cohesion")


def slip_angle(friction_angle: Value, side: str = "active") -> xr.DataArray:
    """The slope of the slip plane behind a smooth vertical wall. Cohesion does not change it."""
    space, (angle,) = broadcast(friction_angle=(friction_angle, FRICTION_ANGLE))
    return space.array(45 - _sign(side) * angle / 2, "slip_angle", "degree", "slope of the slip plane")


def coulomb(
    soil: Soil,
    *,
    height: Value,
    wall_friction: Value = 0.0,
    batter: Value = 0.0,
    slope: Value = 0.0,
    side: str = "active",
) -> xr.Dataset:
    """Coulomb's plane wedge in a dry soil without cohesion.

    ``batter`` is the wall's angle from the vertical, positive when the fill rests on it, and ``slope`` is the rise of
    the fill away from the wall. Gives ``force``, ``lever_arm``, ``coefficient`` (force over gamma h^2/2), the force's
    ``inclination`` below the horizontal, and ``slip_angle``. With much wall friction, a plane wedge overrates the
    passive force.
    """
    sign = _sign(side)
    space, (height, friction, batter, slope) = broadcast(
        as_soil(soil),
        height=(height, SIZE),
        wall_friction=(wall_friction, FRICTION_ANGLE),
        batter=(batter, _TILT),
        slope=(slope, _TILT),
    )
    soil = space.aligned(as_soil(soil))
    phi, wall = soil.friction_angle, 90 + batter
    refuse(soil.cohesion != 0, "Coulomb's wedge needs cohesion = 0, not {:g}: thrust() takes cohesion", soil.cohesion)
    refuse(friction > phi, "wall_friction must be in [0, {:g}], up to the friction_angle, not {:g}", phi, friction)
    refuse(abs(slope) > phi, "slope must be in [-{0:g}, {0:g}], within the friction_angle, not {1:g}", phi, slope)
    f, d = -sign * phi, -sign * friction
    low, high = np.maximum(np.maximum(f, -d), slope) - 90, 90 - np.maximum(np.maximum(-f, d), -slope)
    refuse((batter <= low) | (batter >= high), "batter must be in ({:g}, {:g}) here, not {:g}", low, high, batter)
    bottom = sin(wall + d) - sign * np.sqrt(sin(wall + d) * sin(f + d) * sin(f - slope) / sin(wall - slope))
    refuse(
        bottom <= 1e-12, "no plane wedge fails here: friction_angle + wall_friction + slope - batter must be below 90"
    )
    e = sin(wall - f) / bottom
    coefficient = e * e * sin(wall + d) / sin(wall) ** 2
    slip = (wall + f + d + np.degrees(np.arctan2(sin(f + d), e - cos(f + d))) + 90) % 180 - 90
    slip = np.where(slip < slope - 1e-6, slip + 180, slip)
    return space.dataset(
        {
            "force": (coefficient * soil.unit_weight * height**2 / 2, "kN/m", f"{side} thrust"),
            "lever_arm": (height / 3, "m", "height of the thrust above the foot"),
            "coefficient": (coefficient, "1", "earth pressure coefficient"),
            "inclination": (batter + d, "degree", "inclination of the thrust below the horizontal"),
            # Without friction every plane gives the same force; this is the limit for a small friction angle.
            "slip_angle": (np.where(phi == 0, wall / 2, slip), "degree", "slope of the slip plane"),
        },
        side=side,
    )
