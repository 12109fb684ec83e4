"""Coulomb's plane wedge, behind a rough and leaning wall with sloping fill."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.analysis.earth_pressure.diagram import sign_of
from halfspace.doubts import doubt
from halfspace.errors import refuse
from halfspace.field.space import broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Soil, as_soil
from halfspace.model.values import FRICTION_ANGLE, SIZE, Rule, Value
from halfspace.numerics.geometry import cos, sin

_TILT = Rule("degree", -90.0, 90.0)


class _Wedge(NamedTuple):
    """Its angles, in degrees. Friction opposes the slip, so both its angles are negative on the passive side."""

    sign: int
    friction: Numbers
    wall_friction: Numbers
    batter: Numbers
    slope: Numbers


class _Failure(NamedTuple):
    """Of the wedge that governs."""

    coefficient: Numbers
    slip_angle: Numbers


def coulomb(
    soil: Soil,
    *,
    height: Value,
    wall_friction: Value = 0.0,
    batter: Value = 0.0,
    slope: Value = 0.0,
    side: str = "active",
) -> xr.Dataset:
    """Coulomb's plane wedge. With much wall friction, a plane wedge overrates the passive force.

    Args:
        soil: Dry, and without cohesion.
        height: Of the wall, in m.
        wall_friction: In degrees, up to the soil's ``friction_angle``.
        batter: The wall's angle from the vertical in degrees, positive when the fill rests on it.
        slope: The rise of the fill away from the wall, in degrees.
        side: "active" or "passive".

    Returns:
        The ``force`` in kN/m, its ``lever_arm`` above the foot in m, and the ``coefficient`` (force over
        gamma h^2/2). In degrees, the force's ``inclination`` below the horizontal and the ``slip_angle``.

    Example:
        >>> sand = hs.Soil(unit_weight=18, friction_angle=30)
        >>> wedge = hs.earth_pressure.coulomb(sand, height=6, wall_friction=[0, 20])
        >>> wedge.coefficient.values.round(3).tolist()  # the smooth wall has Rankine's 1/3
        [0.333, 0.297]
    """
    sign = sign_of(side)
    space, (h, roughness, lean, rise) = broadcast(
        as_soil(soil),
        height=(height, SIZE),
        wall_friction=(wall_friction, FRICTION_ANGLE),
        batter=(batter, _TILT),
        slope=(slope, _TILT),
    )
    soil = space.aligned(as_soil(soil))
    _check_soil(soil, roughness, rise)
    wedge = _Wedge(sign, -sign * soil.friction_angle, -sign * roughness, batter=lean, slope=rise)
    _check_batter(wedge)
    failure = _failure(wedge)
    _doubt(soil, roughness, sign)
    return space.dataset(
        {
            "force": (failure.coefficient * soil.unit_weight * h**2 / 2, "kN/m", f"{side} thrust"),
            "lever_arm": (h / 3, "m", "height of the thrust above the foot"),
            "coefficient": (failure.coefficient, "1", "earth pressure coefficient"),
            "inclination": (lean + wedge.wall_friction, "degree", "inclination of the thrust below the horizontal"),
            "slip_angle": (failure.slip_angle, "degree", "slope of the slip plane"),
        },
        side=side,
    )


def _check_soil(soil: Soil, friction: Numbers, slope: Numbers) -> None:
    phi = soil.friction_angle
    refuse(soil.cohesion != 0, "Coulomb's wedge needs cohesion = 0, not {:g}: thrust() takes cohesion", soil.cohesion)
    refuse(friction > phi, "wall_friction must be in [0, {:g}], up to the friction_angle, not {:g}", phi, friction)
    refuse(np.abs(slope) > phi, "slope must be in [-{0:g}, {0:g}], within the friction_angle, not {1:g}", phi, slope)


def _doubt(soil: Soil, wall_friction: Numbers, sign: int) -> None:
    doubt(soil.friction_angle == 0, "the soil has no strength, so it presses like a fluid: give it a friction_angle")
    doubt(soil.unit_weight == 0, "the soil is weightless, so the force is 0: give it a unit_weight")
    doubt(
        (sign > 0) & (wall_friction > soil.friction_angle / 2),
        "with wall_friction = {:g}, over half the friction_angle, a plane wedge overrates the passive force, as the "
        "real slip surface is curved: take at most {:g} degrees",
        wall_friction,
        soil.friction_angle / 2,
    )


def _check_batter(wedge: _Wedge) -> None:
    _, f, d, batter, slope = wedge
    low, high = np.maximum(np.maximum(f, -d), slope) - 90, 90 - np.maximum(np.maximum(-f, d), -slope)
    refuse((batter <= low) | (batter >= high), "batter must be in ({:g}, {:g}) here, not {:g}", low, high, batter)


def _failure(wedge: _Wedge) -> _Failure:
    """With f the friction, d the wall friction, b the slope and w = 90 + batter, K = e^2 sin(w + d) / sin^2 w, where

    e = sin(w - f) / (sin(w + d) +- sqrt(sin(w + d) sin(f + d) sin(f - b) / sin(w - b))), with + on the active side.
    """
    f, d, b, w = wedge.friction, wedge.wall_friction, wedge.slope, 90 + wedge.batter
    bottom = sin(w + d) - wedge.sign * np.sqrt(sin(w + d) * sin(f + d) * sin(f - b) / sin(w - b))
    refuse(
        bottom <= 1e-12, "no plane wedge fails here: friction_angle + wall_friction + slope - batter must be below 90"
    )
    e = sin(w - f) / bottom
    return _Failure(e * e * sin(w + d) / sin(w) ** 2, _slip_angle(wedge, e))


def _slip_angle(wedge: _Wedge, e: Numbers) -> Numbers:
    f, d, w = wedge.friction, wedge.wall_friction, 90 + wedge.batter
    slip = (w + f + d + np.degrees(np.arctan2(sin(f + d), e - cos(f + d))) + 90) % 180 - 90
    slip = np.where(slip < wedge.slope - 1e-6, slip + 180, slip)  # the plane must meet the surface of the fill
    # Without friction every plane gives the same force; this is the limit for a small friction angle.
    return np.where(f == 0, w / 2, slip)
