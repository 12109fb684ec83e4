"""Vertical drains."""

import math

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError, choose, refuse
from halfspace.hints import Numbers
from halfspace.model.base import Model, Numeric, OptionalNumeric, model, number, rules
from halfspace.model.values import SIZE, Rule, labelled

# The diameter of the circle with the area that one drain serves, in spacings.
_CELL = {"triangle": math.sqrt(2 * math.sqrt(3) / math.pi), "square": math.sqrt(4 / math.pi)}
_AT_LEAST_1 = Rule("1", 1.0, ends="[)")


@model
class Drains(Model):
    """Vertical drains under all points, with a smeared zone and no resistance of their own (Hansbo 1981).

    Args:
        spacing: From one drain to the next, in m.
        diameter: In m. That of a band drain is 2 (width + thickness) / pi.
        depth: Of their tips, in m; by default they pass through all layers.
        pattern: "triangle" or "square".
        smear_ratio: The diameter of the smeared zone over that of the drain.
        smear_permeability_ratio: The soil's horizontal permeability over that of the smeared zone.

    Example:
        >>> hs.Drains(spacing=1.5, diameter="60 mm", depth=12)
        Drains(spacing=1.5, diameter=0.06, depth=12.0)
    """

    spacing: Numeric = number(SIZE)
    diameter: Numeric = number(SIZE)
    depth: OptionalNumeric = number(SIZE, default=None)
    pattern: str = "triangle"
    smear_ratio: Numeric = number(_AT_LEAST_1, default=1.0)
    smear_permeability_ratio: Numeric = number(_AT_LEAST_1, default=1.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        choose("pattern", self.pattern, _CELL)
        try:
            drains = self._with(**{name: labelled(getattr(self, name), name) for name in rules(Drains)})
            spacing, diameter = drains.spacing, drains.diameter
            smeared = drains.smear_ratio * diameter
            touch, overlap = spacing <= diameter, spacing < smeared
            idle = np.all(drains.smear_ratio == 1) and np.any(drains.smear_permeability_ratio > 1)
        except ValueError as error:
            raise InputError("spacing, diameter and smear_ratio share a dimension, but not its length") from error
        refuse(touch, "the spacing of {:g} m must exceed the drains' diameter of {:g} m", spacing, diameter)
        refuse(
            overlap,
            "the spacing of {:g} m must be at least the diameter of the smeared zone, smear_ratio * diameter = {:g} m",
            spacing,
            smeared,
        )
        if idle:
            warn("smear_permeability_ratio has no effect without a smeared zone: give smear_ratio, such as 2")


def radial_rate(drains: Drains) -> Numbers:
    """8 / (D^2 mu), in 1/m^2. Times c_h, it is the rate at which the mean pore pressure decays, under equal strain."""
    cell = _CELL[drains.pattern] * drains.spacing
    n, s, kappa = cell / drains.diameter, drains.smear_ratio, drains.smear_permeability_ratio
    mu = (
        n**2 * (np.log(n / s) + kappa * np.log(s) - 0.75)
        + s**2 * (1 - s**2 / (4 * n**2))
        + kappa * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    ) / (n**2 - 1)
    return 8 / (cell**2 * mu)
