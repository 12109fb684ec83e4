"""Strength of saturated clay (Borowicka 1958, part 1). It does not hold for strongly thixotropic clay.

``drained_angle`` and ``quick_angle`` are the slopes of the envelopes of slow and of quick shear tests on the normally
consolidated clay. From eq. 2 on, Borowicka takes the quick angle as the true friction angle.
"""

from types import MappingProxyType

import numpy as np
import xarray as xr

from halfspace.errors import refuse
from halfspace.field.space import broadcast
from halfspace.model.values import Rule, Value, not_negative
from halfspace.numerics.geometry import cos, sin, tan

__all__ = ["LITTLE_BELT", "VIENNA_TEGEL", "angles", "drained_strength", "quick_strength"]

# From Hvorslev's tests, as Borowicka quotes them.
VIENNA_TEGEL = MappingProxyType({"drained_angle": 26 + 34 / 60, "quick_angle": 19 + 11 / 60})
LITTLE_BELT = MappingProxyType({"drained_angle": 21 + 50 / 60, "quick_angle": 16 + 40 / 60})

_ANGLE, _PRESSURE = Rule("degree", 0.0, 90.0), not_negative("kPa")


def angles(*, drained_angle: Value, quick_angle: Value) -> xr.Dataset:
    """What follows from the envelopes of slow and of quick shear tests on the normally consolidated clay.

    Args:
        drained_angle: The slope of the slow tests' envelope, in degrees.
        quick_angle: That of the quick tests, in degrees, up to ``drained_angle``.

    Returns:
        In degrees, ``friction_angle``, the upper bound of the true one (Borowicka 1958, eq. 1), and
        ``reloading_angle``, the slope of quick tests after reloading (eq. 2). ``pore_pressure_ratio`` is the pore
        pressure at the peak over the rise of the major stress.

    Example:
        >>> tegel = hs.clay.angles(**hs.clay.VIENNA_TEGEL)
        >>> round(float(tegel.reloading_angle), 1)  # its tangent is sin cos / (1 + sin) of the quick angle, 19.2
        13.1
    """
    space, (drained, quick) = broadcast(drained_angle=(drained_angle, _ANGLE), quick_angle=(quick_angle, _ANGLE))
    refuse(quick > drained, "quick_angle must be in (0, {:g}], up to the drained_angle, not {:g}", drained, quick)
    d, q, s = 1 / tan(drained), 1 / tan(quick), sin(quick)
    bound = (q * q - d * d + np.sqrt(1 + 4 * q * d)) / (1 + (q + d) ** 2)
    return space.dataset(
        {
            "friction_angle": (
                np.degrees(np.arcsin(np.minimum(bound, 1))),
                "degree",
                "upper bound of the true friction angle",
            ),
            "reloading_angle": (np.degrees(np.arctan(s * cos(quick) / (1 + s))), "degree", "slope after reloading"),
            "pore_pressure_ratio": ((1 - d / q) * (1 - s) / s, "1", "pore pressure over the rise of the major stress"),
        }
    )


def quick_strength(*, quick_angle: Value, pressure: Value, internal_pressure: Value = 0.0) -> xr.Dataset:
    """Undrained strengths after consolidation (Borowicka 1958).

    Args:
        quick_angle: The slope of the envelope of quick shear tests on the normally consolidated clay, in degrees.
        pressure: Under which the clay has consolidated, in kPa.
        internal_pressure: That left by unloading, in kPa.

    Returns:
        In kPa: ``unconfined`` is the deviator at first slip (eq. 4), ``peak_deviator`` that at failure (eq. 5),
        ``shear`` the least shear strength (eqs 6, 7), and ``neutral_pressure`` the internal pressure that makes it
        half of ``unconfined`` (eqs 7a, 8).

    Example:
        >>> strength = hs.clay.quick_strength(quick_angle=20, pressure=200)
        >>> round(float(strength.unconfined), 1)  # 2 p sin / (1 + sin)
        101.9
    """
    space, (angle, internal, p) = broadcast(
        quick_angle=(quick_angle, _ANGLE),
        internal_pressure=(internal_pressure, _PRESSURE),
        pressure=(pressure, _PRESSURE),
    )
    s, c = sin(angle), cos(angle)
    unconfined = 2 * p * s / (1 + s)
    return space.dataset(
        {
            "unconfined": (unconfined, "kPa", "unconfined strength"),
            "peak_deviator": (2 * p * s / c**2, "kPa", "peak deviator"),
            "shear": (unconfined * c / 2 + internal * s / c, "kPa", "least quick shear strength"),
            "neutral_pressure": (p * c * (1 - c) / (1 + s), "kPa", "neutral internal pressure"),
        }
    )


def drained_strength(*, quick_angle: Value, pressure: Value, internal_pressure: Value = 0.0) -> xr.Dataset:
    """The least drained shear strength (Borowicka 1958, eq. 9).

    It has the form of eq. 3, s = c + b p, in which the apparent cohesion c is the internal pressure's friction.

    Args:
        quick_angle: The slope of the envelope of quick shear tests on the normally consolidated clay, in degrees.
        pressure: The effective normal pressure, in kPa.
        internal_pressure: That left by unloading, in kPa.

    Returns:
        The ``shear`` strength and the apparent ``cohesion``, in kPa.

    Example:
        >>> strength = hs.clay.drained_strength(quick_angle=20, pressure=150, internal_pressure=50)
        >>> round(float(strength.shear), 1), round(float(strength.cohesion), 1)  # 200 and 50 times tan 20
        (72.8, 18.2)
    """
    space, (angle, internal, p) = broadcast(
        quick_angle=(quick_angle, _ANGLE),
        internal_pressure=(internal_pressure, _PRESSURE),
        pressure=(pressure, _PRESSURE),
    )
    return space.dataset(
        {
            "shear": ((p + internal) * tan(angle), "kPa", "least drained shear strength"),
            "cohesion": (internal * tan(angle), "kPa", "apparent cohesion"),
        }
    )
