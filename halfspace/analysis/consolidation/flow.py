"""Consolidation in real time: a soil's coefficients, its ways to the drains, and their joint degree."""

import math
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.consolidation.problem import RADIUS_RATIO
from halfspace.doubts import doubt
from halfspace.errors import InputError, refuse
from halfspace.field.space import Space, broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Soil, as_soil
from halfspace.model.plausible import has_unit
from halfspace.model.stiffness import USUAL_POISSON, doubt_incompressible, with_modulus
from halfspace.model.values import SIZE, Rule, Value, positive
from halfspace.numerics import diffusion

TIME = Rule("s", 0.0, math.inf, "[]")
STIFFEST = 1e12  # kPa. In a flow it stands for an infinite modulus, so that the soil keeps its permeability.
_CENTURY, _HOUR = 36_600, 3600  # in days, and in seconds


def doubt_seconds(given: Value | None, time: Numbers, degree: Numbers) -> None:
    """Warn of plain times that could be days or years, if as seconds they are too short for anything to happen.

    A whole number of hours was surely worked out in seconds.
    """
    finite = np.isfinite(time)
    latest = float(np.max(time, where=finite, initial=0.0))
    if 0 < latest <= _CENTURY and latest % _HOUR and not has_unit(given):
        doubt(
            np.max(np.where(finite, degree, 0.0)) < 0.05,
            "time = {0:g} is in seconds, in which the soil hardly consolidates: if days or years are meant, write "
            "'{0:g} day' or '{0:g} year'",
            latest,
        )


def coefficient(soil: Soil, water_unit_weight: Numbers) -> Numbers | None:
    """The vertical coefficient of consolidation, given or as k M / gamma_w; None if the soil has neither."""
    if soil.consolidation_coefficient is None and soil.permeability is not None and soil.modulus is not None:
        return soil.permeability * np.minimum(soil.modulus, STIFFEST) / water_unit_weight
    return soil.consolidation_coefficient


def horizontal_coefficient(soil: Soil, vertical: Numbers) -> Numbers:
    """c_h, from the vertical coefficient and the two permeabilities."""
    if soil.horizontal_permeability is None:
        return vertical
    if soil.permeability is None:
        raise InputError("horizontal_permeability needs the vertical permeability beside it")
    return vertical * soil.horizontal_permeability / soil.permeability


class Flow(NamedTuple):
    """Drainage in one direction, from a uniform initial pressure."""

    body: diffusion.Body
    coefficient: Numbers
    length: Numbers  # of the time factor

    @classmethod
    def vertical(cls, coefficient: Numbers, path: Numbers) -> Self:
        """Through a layer."""
        return cls(diffusion.Layer(1.0, 1.0), coefficient, path)

    @classmethod
    def radial(cls, coefficient: Numbers, radius: Numbers, drain_radius: Numbers | None) -> Self:
        """Inward to a drain, or outward if there is none."""
        if drain_radius is None:
            return cls(diffusion.Cylinder(), coefficient, radius)
        ratio = radius / drain_radius
        refuse(np.logical_not(RADIUS_RATIO.holds(ratio)), f"radius / drain_radius must be {RADIUS_RATIO}")
        return cls(diffusion.HollowCylinder(ratio), coefficient, radius)

    def degree(self, time: Numbers) -> Numbers:
        """After a time in seconds."""
        return self.body.degree(self.coefficient * time / self.length**2)


class Degrees(NamedTuple):
    """Of consolidation: by both flows together, and by each alone."""

    total: Numbers
    vertical: Numbers
    radial: Numbers


class Drainage(NamedTuple):
    """The flows out of one body of soil, whose numbers broadcast in ``space``."""

    space: Space
    vertical: Flow | None
    radial: Flow | None

    def degrees(self, time: Numbers) -> Degrees:
        """1 - U = (1 - Uv)(1 - Ur)."""
        vertical = 0.0 if self.vertical is None else self.vertical.degree(time)
        radial = 0.0 if self.radial is None else self.radial.degree(time)
        return Degrees(vertical + radial * (1 - vertical), vertical, radial)


class Lengths(NamedTuple):
    """The sizes of a body of soil, as they were given."""

    drainage_path: Value | None
    radius: Value | None
    drain_radius: Value | None

    def given(self) -> dict[str, tuple[Value, Rule]]:
        """Those that are not None, if they make a way out for the water."""
        if self.radius is None and (self.drainage_path is None or self.drain_radius is not None):
            raise InputError(
                "give a drainage_path for vertical flow, a radius for radial flow, or both; a drain needs a radius"
            )
        return {name: (length, SIZE) for name, length in zip(self._fields, self, strict=True) if length is not None}


def checked_drainage(
    soil: Soil, lengths: Lengths, water_unit_weight: Value, **value: tuple[Value, Rule]
) -> tuple[Drainage, Numbers]:
    """The drainage, and one (value, rule) checked and aligned with it."""
    given, soil = lengths.given(), as_soil(soil)
    space, (water, *sizes, aligned) = broadcast(
        soil, results=(), water_unit_weight=(water_unit_weight, positive("kN/m^3")), **given, **value
    )
    return _drainage(space, space.aligned(soil), water, **dict(zip(given, sizes, strict=True))), aligned


def _drainage(
    space: Space,
    soil: Soil,
    water_unit_weight: Numbers,
    drainage_path: Numbers | None = None,
    radius: Numbers | None = None,
    drain_radius: Numbers | None = None,
) -> Drainage:
    if soil.consolidation_coefficient is None:
        doubt_incompressible(soil, USUAL_POISSON, "the soil")
    cv = coefficient(with_modulus(soil, USUAL_POISSON), water_unit_weight)
    if cv is None:
        raise InputError("the soil needs a consolidation_coefficient, or a permeability and a modulus or young")
    ch = horizontal_coefficient(soil, cv)
    return Drainage(
        space,
        vertical=None if drainage_path is None else Flow.vertical(cv, drainage_path),
        radial=None if radius is None else Flow.radial(ch, radius, drain_radius),
    )
