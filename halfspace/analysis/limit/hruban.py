"""Hruban's (1943) closed forms, which hold for a rigid strip and a rigid circle alone."""

from typing import NamedTuple

import numpy as np

from halfspace.analysis.limit.axis import Axis, FirstYield
from halfspace.errors import InputError, refuse
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import SHEARS, Load
from halfspace.model.ground import Stratum, at_rest, margin
from halfspace.model.layering import Layering, is_uniform
from halfspace.model.loads import RigidCircle, RigidStrip
from halfspace.numerics.arrays import divide
from halfspace.numerics.geometry import sin
from halfspace.numerics.minimum import least


class Punch(NamedTuple):
    """All that his forms know of a footing."""

    strip: bool  # or else a circle
    half_width: Numbers  # his a


class Constants(NamedTuple):
    """Of a weightless soil."""

    k: Numbers  # the net limit pressure over the margin at rest
    relative_depth: Numbers  # z/a of first yield


def as_punch(footing: Load) -> Punch:
    """The footing, if his forms hold for it."""
    central = not any(map(footing._has, ("moment", *SHEARS)))
    if isinstance(footing, RigidStrip) and central:
        return Punch(strip=True, half_width=footing.width / 2)
    if isinstance(footing, RigidCircle) and central:
        return Punch(strip=False, half_width=footing.radius)
    raise InputError(
        f"method='hruban' needs a RigidStrip or a RigidCircle without moment or shear, not {footing!r}: use 'exact'"
    )


def constants(strip: bool, friction_angle: Numbers, poisson: Numbers) -> Constants:
    """Eqs 39 and 41 for the strip, and the corrected eqs 47 and 46a for the circle."""
    s = sin(friction_angle)
    if strip:
        return Constants(3 * np.pi * 3**0.5 / (4 * (1 - s) ** 1.5), np.sqrt((2 + s) / (1 - s)))
    # Divided through by m = 1/poisson, so that poisson = 0 is regular.
    bottom, top = 7 - 2 * poisson - (5 + 2 * poisson) * s, 5 + 2 * poisson + (1 + 2 * poisson) * s
    return Constants(64 * (3 - s) / bottom**2, np.sqrt(top / bottom))


def first_yield(axis: Axis) -> FirstYield:
    """In closed form for one soil, in however many layers it is given, and as the least over the depth for layers."""
    punch, layering = as_punch(axis.footing), Layering(axis.ground)
    for layer in layering.layers:
        k0 = at_rest(layer.soil)
        refuse(k0 > 1, "Hruban's forms need k0 <= 1, not {:g}: use method='exact'", k0)
    uniform, closed = np.ravel(is_uniform(axis.ground)), _in_one_soil(punch, layering.layers[0], axis.poisson)
    if axis.ground.bedrock is not None:  # his depth of first yield may lie in the rock
        uniform = uniform & (closed.depth <= np.ravel(axis.ground.bedrock))
    if uniform.all():
        return closed
    found = least(lambda z: _pressure_in_layers(punch, layering.at(z), z), axis.samples())
    return FirstYield(np.where(uniform, closed.net, found.value), np.where(uniform, closed.depth, found.depth))


def _in_one_soil(punch: Punch, layer: Stratum, poisson: Numbers) -> FirstYield:
    """Eqs 52 and 54, which take the overburden at a fixed depth, and a Poisson's ratio of 1/2 for soil with weight."""
    a = punch.half_width
    fixed = a * 2**0.5 if punch.strip else a
    weightless = layer.vertical(fixed) == layer.overburden
    k, relative_depth = constants(punch.strip, layer.soil.friction_angle, np.where(weightless, poisson, 0.5))
    return FirstYield(np.ravel(k * margin(layer, fixed)), np.ravel(a * relative_depth))


def _pressure_in_layers(punch: Punch, layer: Stratum, z: Array) -> Array:
    """Eqs 53 and 55: the pressure at which the depth z yields."""
    a = punch.half_width
    s, u2 = sin(layer.soil.friction_angle), a * a / (a * a + z * z)
    demand = 2 / np.pi * np.sqrt(u2) * (1 - u2 - s) if punch.strip else u2 * ((1 - u2) * (3 - s) - 2 * s) / 4
    left = np.maximum(margin(layer, z), 0)
    return divide(left, np.maximum(demand, 0), np.inf)
