"""Consolidation of a layer and of cylinders (Froehlich 1938; Lang 1974, section 10).

The time factor is cv t / length^2. For a "layer" the length is the drainage path: half the thickness if both faces
drain. For a "cylinder", which drains outward, and a "hollow_cylinder", which drains inward, it is the outer radius.
"""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from halfspace.analysis.consolidation.flow import TIME, Lengths, checked_drainage, doubt_seconds
from halfspace.analysis.consolidation.problem import Problem
from halfspace.errors import refuse
from halfspace.hints import Array, Numbers
from halfspace.model.ground import Soil
from halfspace.model.values import Rule, Value
from halfspace.numerics.roots import bisect

__all__ = ["degree", "history", "isochrones", "time_factor", "time_to"]

_TIME_FACTOR, _FRACTION = Rule("1", 0.0, math.inf, "[]"), Rule("1", 0.0, 1.0, "[]")
_DEGREE = "degree of consolidation"


def degree(
    time_factor: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value | None = None,
    radius_ratio: Value | None = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The degree of consolidation at a time factor.

    Args:
        time_factor: cv t / length^2, where the length is a layer's drainage path or a cylinder's outer radius.
        geometry: "layer", "cylinder" or "hollow_cylinder".
        method: "exact", or "parabolic" for Froehlich's approximation.
        order: Of the parabolas, at least 1. The default is 2, and 5 for the hollow cylinder, which he fitted to a
            radius ratio of 6.25 only.
        radius_ratio: Outer over inner radius of the hollow cylinder.
        drainage: The faces of a layer that drain: "both", "top" or "bottom".
        initial: The relative excess pressure at the top and the bottom of a layer, linear between.

    Returns:
        ``degree``, from 0 at a time factor of 0 to 1 at infinity.

    Example:
        >>> hs.consolidation.degree([0.197, 0.848]).values.round(2).tolist()  # Terzaghi's T50 and T90
        [0.5, 0.9]
    """
    problem = Problem(geometry, method, order, radius_ratio, drainage, initial)
    solved, (t,) = problem.solve(time_factor=(time_factor, _TIME_FACTOR))
    return solved.space.array(solved.solution.degree(t), "degree", "1", _DEGREE)


def time_factor(
    degree: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value | None = None,
    radius_ratio: Value | None = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The time factor at which a degree of consolidation is reached.

    Args:
        degree: From 0 to 1.
        geometry: "layer", "cylinder" or "hollow_cylinder".
        method: "exact", or "parabolic" for Froehlich's approximation.
        order: Of the parabolas, at least 1. The default is 2, and 5 for the hollow cylinder, which he fitted to a
            radius ratio of 6.25 only.
        radius_ratio: Outer over inner radius of the hollow cylinder.
        drainage: The faces of a layer that drain: "both", "top" or "bottom".
        initial: The relative excess pressure at the top and the bottom of a layer, linear between.

    Returns:
        ``time_factor``: cv t / length^2, where the length is a layer's drainage path or a cylinder's outer radius.

    Example:
        >>> hs.consolidation.time_factor([0.5, 0.9]).values.round(3).tolist()
        [0.197, 0.848]
    """
    problem = Problem(geometry, method, order, radius_ratio, drainage, initial)
    solved, (target,) = problem.solve(degree=(degree, _FRACTION))
    found = _when_reached(solved.solution.degree, target, solved.space.shape)
    return solved.space.array(found, "time_factor", "1", "time factor")


def isochrones(
    time_factor: Value,
    position: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value | None = None,
    radius_ratio: Value | None = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The excess pore pressure through the body, at a time factor.

    Args:
        time_factor: cv t / length^2, where the length is a layer's drainage path or a cylinder's outer radius.
        position: The depth over the thickness of a layer, or the radius over the outer radius of a cylinder.
        geometry: "layer", "cylinder" or "hollow_cylinder".
        method: "exact", or "parabolic" for Froehlich's approximation.
        order: Of the parabolas, at least 1. The default is 2, and 5 for the hollow cylinder, which he fitted to a
            radius ratio of 6.25 only.
        radius_ratio: Outer over inner radius of the hollow cylinder.
        drainage: The faces of a layer that drain: "both", "top" or "bottom".
        initial: The relative excess pressure at the top and the bottom of a layer, linear between.

    Returns:
        ``pore_pressure``, in the unit of ``initial``.

    Example:
        >>> hs.consolidation.isochrones(0.5, [0, 0.5, 1]).values.round(3).tolist()  # 4/pi exp(-pi^2 T / 4) midway
        [0.0, 0.371, 0.0]
    """
    problem = Problem(geometry, method, order, radius_ratio, drainage, initial)
    solved, (t, x) = problem.solve(time_factor=(time_factor, _TIME_FACTOR), position=(position, _FRACTION))
    if problem.hollow:
        x = _outside_drain(x, solved.radius_ratio)
    pressure = solved.solution.pressure(t, 1 - x if drainage == "bottom" else x)
    result = solved.space.array(pressure, "pore_pressure", "1", "relative excess pore pressure")
    return result.assign_attrs(geometry=geometry)


def history(
    soil: Soil,
    *,
    time: Value,
    drainage_path: Value | None = None,
    radius: Value | None = None,
    drain_radius: Value | None = None,
    water_unit_weight: Value = 9.81,
) -> xr.Dataset:
    """The degree of consolidation after a time, by vertical and radial flow: 1 - U = (1 - Uv)(1 - Ur).

    The radial flow is that of free strain, without smear.

    Args:
        soil: With a ``consolidation_coefficient``, or a ``permeability`` and a ``modulus`` (or ``young``, with its
            ``poisson`` or else 0.3). The radial flow uses its ``horizontal_permeability``, if it has one.
        time: Since loading, in s.
        drainage_path: In m. If it is given, water flows vertically.
        radius: In m. If it is given, water flows radially: outward, or inward to a drain.
        drain_radius: Of that drain, in m.
        water_unit_weight: In kN/m^3.

    Returns:
        ``degree``, and its ``vertical`` and ``radial`` parts, each from 0 to 1.

    Example:
        >>> clay = hs.Soil(unit_weight=18, cohesion=5, friction_angle=24, consolidation_coefficient="2 m2/year")
        >>> round(float(hs.consolidation.history(clay, time="1 year", drainage_path=2).degree), 3)  # T = 0.5
        0.764
    """
    lengths = Lengths(drainage_path, radius, drain_radius)
    drainage, t = checked_drainage(soil, lengths, water_unit_weight, time=(time, TIME))
    degrees = drainage.degrees(t)
    doubt_seconds(time, t, degrees.total)
    return drainage.space.dataset(
        {
            "degree": (degrees.total, "1", _DEGREE),
            "vertical": (degrees.vertical, "1", "by vertical flow alone"),
            "radial": (degrees.radial, "1", "by radial flow alone"),
        }
    )


def time_to(
    soil: Soil,
    *,
    degree: Value,
    drainage_path: Value | None = None,
    radius: Value | None = None,
    drain_radius: Value | None = None,
    water_unit_weight: Value = 9.81,
) -> xr.DataArray:
    """The time until a degree of consolidation is reached: the inverse of ``history``.

    Args:
        soil: With a ``consolidation_coefficient``, or a ``permeability`` and a ``modulus`` (or ``young``, with its
            ``poisson`` or else 0.3). The radial flow uses its ``horizontal_permeability``, if it has one.
        degree: From 0 to 1.
        drainage_path: In m. If it is given, water flows vertically.
        radius: In m. If it is given, water flows radially: outward, or inward to a drain.
        drain_radius: Of that drain, in m.
        water_unit_weight: In kN/m^3.

    Returns:
        ``time`` in s.

    Example:
        >>> clay = hs.Soil(unit_weight=18, cohesion=5, friction_angle=24, consolidation_coefficient="2 m2/year")
        >>> seconds = float(hs.consolidation.time_to(clay, degree=0.9, drainage_path=2))
        >>> round(seconds / (365.25 * 86400), 2)  # 0.848 H^2 / cv, in years
        1.7
    """
    lengths = Lengths(drainage_path, radius, drain_radius)
    drainage, target = checked_drainage(soil, lengths, water_unit_weight, degree=(degree, _FRACTION))
    found = _when_reached(lambda t: drainage.degrees(t).total, target, drainage.space.shape)
    return drainage.space.array(found, "time", "s", "time")


def _when_reached(degree_at: Callable[[Numbers], Numbers], target: Numbers, shape: tuple[int, ...]) -> Array:
    """Bisects the logarithm of the time, so that the earliest times get as many digits as the latest."""
    logarithm = bisect(lambda log: degree_at(np.exp(log)) >= target, np.full(shape, -700.0), np.full(shape, 200.0))
    return np.where(target == 0, 0.0, np.where(target == 1, np.inf, np.exp(logarithm)))


def _outside_drain(x: Numbers, ratio: Numbers) -> Numbers:
    """A position that only rounding puts inside the drain is on its face."""
    refuse(x * ratio < 1 - 1e-12, "position must be in [{:g}, 1], outside the drain, not {:g}", 1 / ratio, x)
    return np.maximum(x, 1 / ratio)
