"""Closed forms around the limit pressure: Hruban's (1943) constants, and the classical loads to compare with."""

from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose, refuse
from halfspace.field.evaluate import stress
from halfspace.field.space import broadcast
from halfspace.model.ground import Ground, Soil, as_ground, strata
from halfspace.model.loads import RigidCircle, RigidStrip, Strip
from halfspace.model.values import FRICTION_ANGLE, POISSON, Rule, Value, not_negative
from halfspace.numerics.geometry import cos, sin, tan

__all__ = [
    "contact_pressure",
    "critical_edge_pressure",
    "edge_stress",
    "factors",
    "failure_pressure",
    "friction_angles",
]


def hruban_constants(strip: bool, friction_angle: Any, poisson: Any) -> tuple[Any, Any]:
    """k and z/a: eqs 39 and 41 for the strip, and the corrected eqs 47 and 46a for the circle."""
    s = sin(friction_angle)
    if strip:
        return 3 * np.pi * 3**0.5 / (4 * (1 - s) ** 1.5), np.sqrt((2 + s) / (1 - s))
    # Divided through by m = 1/poisson, so that poisson = 0 is regular.
    bottom, top = 7 - 2 * poisson - (5 + 2 * poisson) * s, 5 + 2 * poisson + (1 + 2 * poisson) * s
    return 64 * (3 - s) / bottom**2, np.sqrt(top / bottom)


def factors(friction_angle: Value, shape: str = "strip", poisson: Value = 0.5) -> xr.Dataset:
    """Hruban's Tafel 1 ("strip") and 2 ("circle"): the limit is A c + B p0 + C gamma a (eqs 52a, 54a).

    Also ``k`` (eqs 39, 47) and the ``relative_depth`` z/a of first yield (eqs 41, 46a).
    """
    strip = choose("shape", shape, ("strip", "circle")) == "strip"
    space, (angle, poisson) = broadcast(friction_angle=(friction_angle, FRICTION_ANGLE), poisson=(poisson, POISSON))
    k, depth = hruban_constants(strip, angle, poisson)
    weight = k * sin(angle) * (1 - sin(angle)) / 2
    return space.dataset(
        {
            "k": (k, "1", "Hruban's k"),
            "A": (k * cos(angle), "1", "factor of the cohesion"),
            "B": (1 + weight, "1", "factor of the surcharge"),
            "C": (weight * 2**0.5 if strip else weight, "1", "factor of unit weight times half-width"),
            "relative_depth": (depth, "1", "depth of first yield over the half-width"),
        }
    )


def friction_angles(k: Value) -> xr.Dataset:
    """The friction angles that one constant ``k`` of eq. 27 shows in three tests (eqs 30b to 30d).

    ``plane_strain`` needs k <= sqrt3 and ``extension`` k <= 1.5. Beyond that the test never yields, and they are NaN.
    """
    space, (k,) = broadcast(k=(k, Rule("1", 0.0, 3.0, "[)")))
    sines = {"plane_strain": k / 3**0.5, "compression": 3 * k / (6 + k), "extension": 3 * k / (6 - k)}
    angles = {name: np.degrees(np.arcsin(np.where(s <= 1, s, np.nan))) for name, s in sines.items()}
    return space.dataset({n: (a, "degree", f"friction angle in {n.replace('_', ' ')}") for n, a in angles.items()})


def edge_stress(yield_stress: Value) -> xr.Dataset:
    """The pressure at the yielded edge of a punch on a frictionless body with this uniaxial yield stress (eq. 33)."""
    space, (uniaxial,) = broadcast(yield_stress=(yield_stress, not_negative("kPa")))
    return space.dataset(
        {
            "rankine": (4 * uniaxial / 3**0.5, "kPa", "edge stress in Rankine's state"),
            "resal": ((2 + np.pi) * uniaxial / 3**0.5, "kPa", "edge stress in the state of Boussinesq and Resal"),
        }
    )


def contact_pressure(
    footing: RigidStrip | RigidCircle, *, x: Value, y: Value = 0.0, surcharge: Value = 0.0
) -> xr.DataArray:
    """The gross pressure on the surface under and beside a rigid footing (eqs 25, 42); NaN at its edge."""
    if not isinstance(footing, (RigidStrip, RigidCircle)):
        raise InputError(f"footing must be a RigidStrip or a RigidCircle, not {footing!r}")
    vertical = stress(footing, x=x, y=y, z=0, ground=Ground(Soil(), surcharge=surcharge), fields="sigma_zz")["sigma_zz"]
    return vertical.rename("contact_pressure").assign_attrs(long_name="contact pressure")


def _pressures(space: Any, net: Any, ground: Ground, what: str) -> xr.Dataset:
    return space.dataset(
        {"gross": (net + ground.surcharge, "kPa", f"gross {what}"), "net": (net, "kPa", f"net {what}")}
    )


def critical_edge_pressure(ground: Ground) -> xr.Dataset:
    """Froehlich's critical edge load: the pressure at which the edges of a flexible strip begin to yield.

    It takes K0 = 1, the strength of the top layer, and the embedment as the ground's surcharge.
    """
    space, _ = broadcast(as_ground(ground))
    ground = space.aligned(ground)
    soil = ground.layers[0][1]
    s, c = sin(soil.friction_angle), cos(soil.friction_angle)
    net = np.pi * (ground.surcharge * s + soil.cohesion * c) / (c - np.radians(90 - soil.friction_angle) * s)
    return _pressures(space, net, ground, "critical edge pressure")


def failure_pressure(footing: Strip | RigidStrip, ground: Ground, method: str = "prandtl") -> xr.Dataset:
    """The failure load of a strip on one soil: gross = p0 Nq + c cot(phi) (Nq - 1) + gamma a Ngamma.

    With T = tan(45 + phi/2), "prandtl" has Nq = T^2 exp(pi tan phi) and no weight term, and "ritter" has Nq = T^4
    and Ngamma = T (T^4 - 1)/2, with gamma the mean effective weight down to the half-width a.
    """
    prandtl = choose("method", method, ("prandtl", "ritter")) == "prandtl"
    if not isinstance(footing, (Strip, RigidStrip)) or np.any(footing._depth() + footing._moment()):
        raise InputError(
            f"footing must be a strip at the surface, without moment (embedment is surcharge), not {footing!r}"
        )
    refuse(len(as_ground(ground).layers) > 1, "the failure loads hold for one layer, not {}", len(ground.layers))
    space, _ = broadcast(footing, ground)
    strip, ground = space.aligned(footing), space.aligned(ground)
    (layer,) = strata(ground)
    t = np.maximum(tan(layer.soil.friction_angle), 1e-300)  # then phi = 0 gives the limit
    log_root = np.arcsinh(t)  # ln T
    excess = np.expm1(2 * log_root + np.pi * t if prandtl else 4 * log_root)  # Nq - 1
    net = ground.surcharge * excess + layer.soil.cohesion * (excess / t)
    if not prandtl:
        net = net + (layer.vertical(strip.width / 2) - layer.overburden) * np.exp(log_root) * excess / 2
    return _pressures(space, net, ground, f"failure pressure after {method.title()}")
