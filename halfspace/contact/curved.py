"""The contact of a sphere or a cylinder with the half-space (Hertz 1882; Johnson 1985, section 4.2)."""

from typing import Literal, overload

import numpy as np
import xarray as xr

from halfspace.doubts import doubt
from halfspace.errors import choose
from halfspace.field.space import Space, broadcast
from halfspace.hints import Numbers
from halfspace.model.loads import HertzCircle, HertzStrip
from halfspace.model.values import POISSON, SIZE, Value, not_negative, positive

_FORCES = {"sphere": positive("kN"), "cylinder": positive("kN/m")}
_SMALL = 0.1  # the half-width over the radius, which is also the slope of the indenter at the edge of the contact


@overload
def hertz(
    *,
    force: Value,
    radius: Value,
    young: Value,
    poisson: Value = ...,
    shape: Literal["sphere"] = ...,
    friction: Value = ...,
) -> HertzCircle: ...
@overload
def hertz(
    *,
    force: Value,
    radius: Value,
    young: Value,
    poisson: Value = ...,
    shape: Literal["cylinder"],
    friction: Value = ...,
) -> HertzStrip: ...
@overload
def hertz(
    *, force: Value, radius: Value, young: Value, poisson: Value = ..., shape: str, friction: Value = ...
) -> HertzCircle | HertzStrip: ...
def hertz(
    *, force: Value, radius: Value, young: Value, poisson: Value = 0.3, shape: str = "sphere", friction: Value = 0
) -> HertzCircle | HertzStrip:
    """The load that a rigid sphere or cylinder puts on the half-space (Hertz 1882).

    If the indenter is elastic too, with E2 and nu2, give ``young = 1 / (1/E + (1 - nu2^2) / ((1 - poisson^2) E2))``.
    For two bodies of one material, that is half their modulus.

    Args:
        force: Which presses it down: in kN for a sphere, and in kN/m along a cylinder.
        radius: Of the indenter, in m. For two curved bodies, 1 / (1/R1 + 1/R2), where a hollow one is negative.
        young: Young's modulus of the half-space, in kPa.
        poisson: Its Poisson's ratio. The load does not keep it, so give the same to ``stress``.
        shape: "sphere", or "cylinder" for one that lies along y.
        friction: The coefficient with which the indenter slides towards +x. The traction is that share of the
            pressure, and is taken not to change it.

    Returns:
        A ``HertzCircle`` for a sphere or a ``HertzStrip`` for a cylinder, centred on the origin. Its ``pressure`` is
        the mean, and its ``radius`` or ``width`` is that of the contact.

    Example:
        >>> ball = hs.contact.hertz(force="10 N", radius="5 mm", young="210 GPa")
        >>> round(1e6 * ball.radius, 1), round(1.5 * ball.pressure / 1e3)  # in micrometres, and the peak in MPa
        (54.6, 1603)
    """
    space, (load, curve, modulus, nu, mu) = broadcast(
        force=(force, _FORCES[choose("shape", shape, _FORCES)]),
        radius=(radius, SIZE),
        young=(young, positive("kPa")),
        poisson=(poisson, POISSON),
        friction=(friction, not_negative("1")),
    )
    contact_modulus = modulus / (1 - nu * nu)
    if shape == "sphere":
        half = np.cbrt(3 * load * curve / (4 * contact_modulus))
        mean = load / (np.pi * half * half)
    else:
        half = np.sqrt(4 * load * curve / (np.pi * contact_modulus))
        mean = load / (2 * half)
    _doubt_size(half, curve, modulus, shape)

    pressure = _tied(space, mean, "kPa")
    shear = 0.0 if np.ndim(mu) == 0 and mu == 0 else _tied(space, mu * mean, "kPa")
    if shape == "sphere":
        return HertzCircle(pressure=pressure, radius=_tied(space, half, "m"), shear_x=shear)
    return HertzStrip(pressure=pressure, width=_tied(space, 2 * half, "m"), shear_x=shear)


def _doubt_size(half: Numbers, radius: Numbers, young: Numbers, shape: str) -> None:
    doubt(
        half > _SMALL * radius,
        f"the contact is not small: it reaches {{:.3g}} of the {shape}'s radius of {{:g}} m from its centre, but "
        f"Hertz's theory needs small strains, and holds up to about {_SMALL:g}. Lower the force, or check the units: "
        "young is read as {:g} kPa, and can be written as in '210 GPa'",
        half / radius,
        radius,
        young,
    )


def _tied(space: Space, values: Numbers, unit: str) -> float | xr.DataArray:
    """The values over the swept arguments that they depend on, so that pressure, size and shear vary together."""
    if np.ndim(values) == 0:
        return float(values)
    unused = [dim for dim, own, full in zip(space.dims, np.shape(values), space.shape, strict=True) if own < full]
    array = space.array(values, "contact", unit, "contact")
    return array.isel(dict.fromkeys(unused, 0), drop=True).rename(None)
