"""Closed forms around the limit pressure: Hruban's (1943) constants, and the failure loads to compare with."""

import numpy as np
import xarray as xr

from halfspace.analysis.en1997 import bearing_resistance
from halfspace.analysis.en1997.layers import doubt_bedrock
from halfspace.analysis.limit import hruban
from halfspace.doubts import doubt
from halfspace.errors import InputError, choose, refuse
from halfspace.field.evaluate import stress
from halfspace.field.space import Space, broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Ground, Soil, Stratum, as_ground, strata
from halfspace.model.layering import is_uniform
from halfspace.model.loads import Load, RigidCircle, RigidStrip, Strip
from halfspace.model.needs import doubt_strength, doubt_weight, doubt_weight_term, rests_on_friction
from halfspace.model.stiffness import bedrock_of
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

_NOT_CLASSICAL = ("depth", "moment", "eccentricity_x", "shear_x")


def factors(friction_angle: Value, shape: str = "strip", poisson: Value = 0.5) -> xr.Dataset:
    """Hruban's Tafel 1 and 2: the limit is A c + B p0 + C gamma a (eqs 52a, 54a).

    Here c is the cohesion, p0 the surcharge, gamma the unit weight and a the half-width or the radius.

    Args:
        friction_angle: In degrees.
        shape: "strip" (Tafel 1) or "circle" (Tafel 2).
        poisson: Poisson's ratio. It matters only for the circle.

    Returns:
        ``A``, ``B`` and ``C``, ``k`` (eqs 39, 47) and the ``relative_depth`` z/a of first yield (eqs 41, 46a). All are
        pure numbers.

    Example:
        >>> table = hs.bearing.factors(0)
        >>> round(float(table.A), 3), round(float(table.relative_depth), 3)  # 3 sqrt3 pi / 4 and sqrt2
        (4.081, 1.414)
    """
    strip = choose("shape", shape, ("strip", "circle")) == "strip"
    space, (angle, nu) = broadcast(friction_angle=(friction_angle, FRICTION_ANGLE), poisson=(poisson, POISSON))
    k, depth = hruban.constants(strip, angle, nu)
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
    """The friction angles that one constant of Hruban's eq. 27 shows in three tests (eqs 30b to 30d).

    Args:
        k: That constant, a pure number in [0, 3).

    Returns:
        ``plane_strain``, ``compression`` and ``extension``, in degrees. ``plane_strain`` needs k <= sqrt3 and
        ``extension`` k <= 1.5. Beyond that the test never yields, and they are NaN.

    Example:
        >>> round(float(hs.bearing.friction_angles(1.2).compression), 1)  # sin(phi) = 3 k / (6 + k)
        30.0
    """
    space, (constant,) = broadcast(k=(k, Rule("1", 0.0, 3.0, "[)")))
    sines = {
        "plane_strain": constant / 3**0.5,
        "compression": 3 * constant / (6 + constant),
        "extension": 3 * constant / (6 - constant),
    }
    angles = {name: np.degrees(np.arcsin(np.where(s <= 1, s, np.nan))) for name, s in sines.items()}
    return space.dataset({n: (a, "degree", f"friction angle in {n.replace('_', ' ')}") for n, a in angles.items()})


def edge_stress(yield_stress: Value) -> xr.Dataset:
    """The pressure at the yielded edge of a punch on a frictionless body (Hruban's eq. 33).

    Args:
        yield_stress: The body's uniaxial one, in kPa.

    Returns:
        The pressure in kPa, in Rankine's state (``rankine``) and in that of Boussinesq and Resal (``resal``).

    Example:
        >>> round(float(hs.bearing.edge_stress(100).resal), 1)  # (2 + pi) / sqrt3 times the yield stress
        296.8
    """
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
    """The gross pressure on the surface under and beside a rigid footing (Hruban's eqs 25, 42).

    Args:
        footing: A ``RigidStrip`` or a ``RigidCircle``.
        x, y: In m.
        surcharge: On the whole surface, in kPa.

    Returns:
        ``contact_pressure`` in kPa; NaN at the footing's edge.

    Example:
        >>> punch = hs.RigidCircle(pressure=200, radius=1)
        >>> hs.bearing.contact_pressure(punch, x=[0, 2], surcharge=20).values.round(1).tolist()  # p / 2 + p0, and p0
        [120.0, 20.0]
    """
    if not isinstance(footing, (RigidStrip, RigidCircle)):
        raise InputError(f"footing must be a RigidStrip or a RigidCircle, not {footing!r}")
    vertical = stress(footing, x=x, y=y, z=0, ground=Ground(Soil(), surcharge=surcharge), fields="sigma_zz")["sigma_zz"]
    return vertical.rename("contact_pressure").assign_attrs(long_name="contact pressure")


def _pressures(space: Space, net: Numbers, ground: Ground, what: str) -> xr.Dataset:
    return space.dataset(
        {"gross": (net + ground.surcharge, "kPa", f"gross {what}"), "net": (net, "kPa", f"net {what}")}
    )


def critical_edge_pressure(ground: Ground) -> xr.Dataset:
    """Froehlich's critical edge load: the pressure at which the edges of a flexible strip begin to yield.

    Args:
        ground: It takes K0 = 1, the strength of the top layer, and the embedment as the ground's surcharge. Yield
            begins right at the edges, so what lies deeper, be it a bedrock, plays no part.

    Returns:
        ``gross``, and ``net`` of the surcharge, in kPa.

    Example:
        >>> clay = hs.Ground(hs.Soil(unit_weight=19, cohesion=50), surcharge=20)
        >>> round(float(hs.bearing.critical_edge_pressure(clay).net), 1)  # pi c
        157.1
    """
    space, _ = broadcast(as_ground(ground))
    ground = space.aligned(ground)
    soil = ground.layers[0][1]
    s, c = sin(soil.friction_angle), cos(soil.friction_angle)
    net = np.pi * (ground.surcharge * s + soil.cohesion * c) / (c - np.radians(90 - soil.friction_angle) * s)
    doubt(
        net == 0,
        "the critical edge pressure is 0, as the top layer has no cohesion, and no friction under a surcharge: check "
        "its strength, and give the soil above the footing's base as the ground's surcharge",
    )
    return _pressures(space, net, ground, "critical edge pressure")


def failure_pressure(footing: Load, ground: Ground, method: str = "prandtl") -> xr.Dataset:
    """The pressure at which a footing fails, without any partial factor or factor of safety.

    Args:
        footing: For "en1997", a strip, rectangle or circle at any depth, whose force, shear and eccentricity or moment
            are the actions at its base. For the others, a ``Strip`` or ``RigidStrip`` at the surface under a central
            vertical load, whose own pressure plays no part.
        ground: For "en1997", any: the layer below the base gives the strength, and is undrained if it has no friction.
            For the others, of one soil, with the embedment as its surcharge p0. A bedrock within reach warns.
        method: "en1997" is Annex D of EN 1997-1:2004, with effective area, shape and inclination. The others are
            gross = p0 Nq + c cot(phi) (Nq - 1) + gamma a Ngamma. With T = tan(45 + phi/2), "prandtl" has
            Nq = T^2 exp(pi tan phi) and no weight term, and "ritter" has Nq = T^4 and Ngamma = T (T^4 - 1)/2, with
            gamma the mean effective weight down to the half-width a.

    Returns:
        ``gross``, and ``net`` of the overburden at the base, in kPa. With "en1997" they act on the effective area, not
        on the whole base, and there are also the ``resistance`` (``gross`` times that area) in kN or kN/m and the
        ``effective_width`` in m. Rectangles and circles add ``effective_length`` in m and ``effective_area`` in m^2.

    Example:
        >>> clay = hs.Ground(hs.Soil(unit_weight=19, cohesion=50), surcharge=20)
        >>> round(float(hs.bearing.failure_pressure(hs.Strip(pressure=100, width=2), clay).net), 1)  # (2 + pi) c
        257.1
        >>> pad = hs.Rectangle(force=500, width=2, length=2, eccentricity_x=0.25)
        >>> round(float(hs.bearing.failure_pressure(pad, clay, method="en1997").resistance))  # on 1.5 m by 2 m
        947
    """
    if choose("method", method, ("prandtl", "ritter", "en1997")) == "en1997":
        return bearing_resistance(footing, ground)
    prandtl = method == "prandtl"
    if not isinstance(footing, (Strip, RigidStrip)) or any(map(footing._has, _NOT_CLASSICAL)):
        raise InputError(
            "footing must be a strip at the surface, without moment, eccentricity or shear (embedment is surcharge), "
            f'not {footing!r}: method="en1997" takes those, and rectangles and circles'
        )
    space, _ = broadcast(footing, as_ground(ground))
    strip, ground = space.aligned(footing), space.aligned(ground)
    mixed = np.logical_not(is_uniform(ground))
    message = 'the failure loads hold for one layer, not {} of different soils: method="en1997" takes layers'
    refuse(mixed, message, len(ground.layers))
    layer = strata(ground)[0]
    net = _net_failure(layer, strip.width / 2, prandtl)
    doubt_strength(ground, 0.0, np.inf, "it fails under any load")
    doubt_weight(ground, np.inf, needed=rests_on_friction(ground, np.inf))
    doubt_bedrock(bedrock_of(ground), strip.width, tan(layer.soil.friction_angle))
    if prandtl:
        _doubt_prandtl(layer, strip.width / 2, net)
    else:  # a failure pressure of 0 has been doubted above
        doubt_weight_term(ground, (layer.soil.friction_angle > 0) & (net > 0), "Ritter's failure pressure")
    return _pressures(space, net, ground, f"failure pressure after {method.title()}")


def _doubt_prandtl(layer: Stratum, half_width: Numbers, net: Numbers) -> None:
    unloaded = layer._replace(overburden=0.0, soil=layer.soil._with(cohesion=0.0))
    term = _net_failure(unloaded, half_width, prandtl=False)
    doubt(
        (term > 0.25 * net) & (layer.soil.friction_angle > 0),
        "Prandtl's failure pressure of {:.4g} kPa (net) leaves out the soil's weight, which carries about {:.3g} kPa "
        'here: use method="en1997" or method="ritter", which have a weight term',
        net,
        term,
    )


def _net_failure(layer: Stratum, half_width: Numbers, prandtl: bool) -> Numbers:
    """After Prandtl, or else after Ritter. The overburden of the top layer is the surcharge."""
    t = np.maximum(tan(layer.soil.friction_angle), 1e-300)  # then phi = 0 gives the limit
    log_root = np.arcsinh(t)  # ln T
    excess = np.expm1(2 * log_root + np.pi * t if prandtl else 4 * log_root)  # Nq - 1
    net = layer.overburden * excess + layer.soil.cohesion * (excess / t)
    if prandtl:
        return net
    return net + (layer.vertical(half_width) - layer.overburden) * np.exp(log_root) * excess / 2
