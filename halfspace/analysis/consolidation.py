"""Consolidation of a layer and of cylinders (Froehlich 1938; Lang 1974, section 10).

The time factor is cv t / length^2. For a "layer" the length is the drainage path: half the thickness if both faces
drain. For a "cylinder", which drains outward, and a "hollow_cylinder", which drains inward, it is the outer radius.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from halfspace.analysis import parabolas
from halfspace.errors import InputError, choose, refuse
from halfspace.field.space import Space, broadcast
from halfspace.model.ground import Soil, as_soil
from halfspace.model.values import SIZE, Rule, Value, not_negative, positive
from halfspace.numerics import diffusion
from halfspace.numerics.roots import bisect

__all__ = ["degree", "history", "isochrones", "time_factor", "time_to"]

TIME = Rule("s", 0.0, math.inf, "[]")
_TIME_FACTOR, _FRACTION = Rule("1", 0.0, math.inf, "[]"), Rule("1", 0.0, 1.0, "[]")
_RADIUS_RATIO = Rule("1", 1.001, 1e6, "[]")
_BEST_ORDER = {"layer": 2.0, "cylinder": 2.0, "hollow_cylinder": 5.0}
_DEGREE = "degree of consolidation"


def _problem(
    geometry: str,
    method: str,
    order: Value,
    radius_ratio: Value,
    drainage: str,
    initial: Any,
    **values: Any,
) -> tuple[Space, Any, list[Any]]:
    """The space, the solution, and the values in that space."""
    hollow = choose("geometry", geometry, _BEST_ORDER) == "hollow_cylinder"
    exact = choose("method", method, ("exact", "parabolic")) == "exact"
    choose("drainage", drainage, ("both", "top", "bottom"))
    if exact and order is not None:
        raise InputError("order belongs to method='parabolic'")
    if hollow != (radius_ratio is not None):
        raise InputError(
            f"geometry='hollow_cylinder', and no other, needs a radius_ratio (outer over inner) {_RADIUS_RATIO}"
        )
    if not isinstance(initial, (tuple, list)) or len(initial) != 2:
        raise InputError(f"initial must be the pressures at (top, bottom), not {initial!r}")
    space, (v, n, top, bottom, *rest) = broadcast(
        order=(_BEST_ORDER[geometry] if order is None else order, Rule("1", 1.0, ends="[)")),
        radius_ratio=(radius_ratio if hollow else 2.0, _RADIUS_RATIO),
        initial_top=(initial[0], not_negative("1")),
        initial_bottom=(initial[1], not_negative("1")),
        **values,
    )
    refuse(top + bottom == 0, "initial must be above 0 at the top or at the bottom")
    body: Any
    if geometry != "layer":
        refuse((top != 1) | (bottom != 1) | (drainage != "both"), "initial and drainage belong to geometry='layer'")
        if hollow:
            body = diffusion.HollowCylinder(n) if exact else parabolas.HollowCylinder(v, n)
        else:
            body = diffusion.Cylinder() if exact else parabolas.Cylinder(v)
    elif drainage == "both":
        body = diffusion.OpenLayer(top, bottom) if exact else parabolas.Layer(v, top, bottom)
    elif exact:
        body = diffusion.Layer(top, bottom) if drainage == "top" else diffusion.Layer(bottom, top)
    else:
        refuse(top != bottom, "with one drained face the parabolas need a uniform initial pressure: use method='exact'")
        body = parabolas.Layer(v, top, bottom, span=0.5)
    return space, body, [n, *rest]


def degree(
    time_factor: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value = None,
    radius_ratio: Value = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The degree of consolidation, from 0 at a time factor of 0 to 1 at infinity.

    Args:
        geometry: "layer", "cylinder" or "hollow_cylinder".
        method: "exact", or "parabolic" for Froehlich's approximation.
        order: Of the parabolas, at least 1. The default is 2, and 5 for the hollow cylinder, which he fitted to a
            radius ratio of 6.25 only.
        radius_ratio: Outer over inner radius of the hollow cylinder.
        drainage: The faces of a layer that drain: "both", "top" or "bottom".
        initial: The relative excess pressure at the top and the bottom of a layer, linear between.
    """
    space, body, (_, t) = _problem(
        geometry, method, order, radius_ratio, drainage, initial, time_factor=(time_factor, _TIME_FACTOR)
    )
    return space.array(body.degree(t), "degree", "1", _DEGREE)


def _invert(function: Callable[[Any], Any], target: Any, shape: tuple[int, ...]) -> Any:
    logarithm = bisect(lambda log: function(np.exp(log)) >= target, np.full(shape, -700.0), np.full(shape, 200.0))
    return np.where(target == 0, 0.0, np.where(target == 1, np.inf, np.exp(logarithm)))


def time_factor(
    degree: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value = None,
    radius_ratio: Value = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The time factor at which a degree of consolidation is reached. The other arguments are those of ``degree``."""
    space, body, (_, target) = _problem(
        geometry, method, order, radius_ratio, drainage, initial, degree=(degree, _FRACTION)
    )
    return space.array(_invert(body.degree, target, space.shape), "time_factor", "1", "time factor")


def isochrones(
    time_factor: Value,
    position: Value,
    geometry: str = "layer",
    method: str = "exact",
    order: Value = None,
    radius_ratio: Value = None,
    *,
    drainage: str = "both",
    initial: tuple[Value, Value] = (1.0, 1.0),
) -> xr.DataArray:
    """The excess pore pressure, in the unit of ``initial``. The other arguments are those of ``degree``.

    ``position`` is the depth over the thickness of a layer, or the radius over the outer radius of a cylinder.
    """
    values = {"time_factor": (time_factor, _TIME_FACTOR), "position": (position, _FRACTION)}
    space, body, (n, t, x) = _problem(geometry, method, order, radius_ratio, drainage, initial, **values)
    if geometry == "hollow_cylinder":
        refuse(x * n < 1 - 1e-12, "position must be in [{:g}, 1], outside the drain, not {:g}", 1 / n, x)
        x = np.maximum(x, 1 / n)
    pressure = body.pressure(t, 1 - x if drainage == "bottom" else x)
    return space.array(pressure, "pore_pressure", "1", "relative excess pore pressure").assign_attrs(geometry=geometry)


def coefficient(soil: Soil, water_unit_weight: Any) -> Any:
    """The vertical coefficient of consolidation, given or as k M / gamma_w; None if the soil has neither."""
    if soil.consolidation_coefficient is None and soil.permeability is not None and soil.modulus is not None:
        return soil.permeability * soil.modulus / water_unit_weight
    return soil.consolidation_coefficient


def _drained_body(
    soil: Soil, lengths: dict[str, Value], water_unit_weight: Value, **value: Any
) -> tuple[Space, Any, Any]:
    """The space, a function from the time to the vertical and the radial degree, and the value in that space."""
    given: dict[str, Any] = {name: (length, SIZE) for name, length in lengths.items() if length is not None}
    if not given or ("drain_radius" in given and "radius" not in given):
        raise InputError(
            "give a drainage_path for vertical flow, a radius for radial flow, or both; a drain needs a radius"
        )
    space, (water, *rest) = broadcast(
        as_soil(soil), water_unit_weight=(water_unit_weight, positive("kN/m^3")), **given, **value
    )
    soil = space.aligned(as_soil(soil))
    path, radius, drain = (dict(zip(given, rest, strict=False)).get(name) for name in lengths)
    vertical = radial = coefficient(soil, water)
    if vertical is None:
        raise InputError("the soil needs a consolidation_coefficient, or a permeability and a modulus")
    if soil.horizontal_permeability is not None:
        refuse(soil.permeability is None, "horizontal_permeability needs the vertical permeability beside it")
        radial = vertical * soil.horizontal_permeability / soil.permeability
    cylinder: diffusion.Body = diffusion.Cylinder()
    if drain is not None:
        refuse(~np.asarray(_RADIUS_RATIO.holds(radius / drain)), f"radius / drain_radius must be {_RADIUS_RATIO}")
        cylinder = diffusion.HollowCylinder(radius / drain)

    def degrees(t: Any) -> tuple[Any, Any, Any]:
        u_v = 0.0 if path is None else diffusion.Layer(1.0, 1.0).degree(vertical * t / path**2)
        u_r = 0.0 if radius is None else cylinder.degree(radial * t / radius**2)
        return u_v + u_r * (1 - u_v), u_v, u_r

    return space, degrees, rest[-1]


def history(
    soil: Soil,
    *,
    time: Value,
    drainage_path: Value = None,
    radius: Value = None,
    drain_radius: Value = None,
    water_unit_weight: Value = 9.81,
) -> xr.Dataset:
    """The ``degree`` after a time in seconds, with its ``vertical`` and ``radial`` parts: 1 - U = (1 - Uv)(1 - Ur).

    Water flows vertically if ``drainage_path`` is given, and radially if ``radius`` is: outward, or inward to a drain
    of ``drain_radius``. The radial flow uses the soil's ``horizontal_permeability``, if it has one.
    """
    lengths = {"drainage_path": drainage_path, "radius": radius, "drain_radius": drain_radius}
    space, degrees, t = _drained_body(soil, lengths, water_unit_weight, time=(time, TIME))
    names = {"degree": _DEGREE, "vertical": "by vertical flow alone", "radial": "by radial flow alone"}
    return space.dataset({name: (u, "1", label) for (name, label), u in zip(names.items(), degrees(t), strict=True)})


def time_to(
    soil: Soil,
    *,
    degree: Value,
    drainage_path: Value = None,
    radius: Value = None,
    drain_radius: Value = None,
    water_unit_weight: Value = 9.81,
) -> xr.DataArray:
    """The seconds until a degree of consolidation is reached. The other arguments are those of ``history``."""
    lengths = {"drainage_path": drainage_path, "radius": radius, "drain_radius": drain_radius}
    space, degrees, target = _drained_body(soil, lengths, water_unit_weight, degree=(degree, _FRACTION))
    return space.array(_invert(lambda t: degrees(t)[0], target, space.shape), "time", "s", "time")
