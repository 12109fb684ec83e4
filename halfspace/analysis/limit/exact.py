"""The least pressure over the whole axis, for any area load, from the full stress tensor."""

import numpy as np

from halfspace.analysis.limit.axis import Axis, FirstYield
from halfspace.analysis.limit.mohr_coulomb import Strength, yield_pressure
from halfspace.errors import refuse
from halfspace.field.fields import COMPONENTS, stress_program
from halfspace.hints import Array
from halfspace.model.ground import Stratum, by_layer, strata
from halfspace.numerics.geometry import cos, sin
from halfspace.numerics.minimum import least

_TENSOR = [f"sigma_{component}" for component in COMPONENTS]


def first_yield(axis: Axis) -> FirstYield:
    """The stress is that of the ground and any moment, plus the pressure times that of a unit load."""
    unit_load, moment = axis.footing._at_unit_pressure(), axis.footing._without_pressure()
    layers, (x, y) = strata(axis.ground), axis.footing._centroid()
    programs = [
        stress_program(moment, axis.poisson, axis.ground, _TENSOR),
        stress_program([unit_load], axis.poisson, None, _TENSOR),
    ]

    def pressure_at(z: Array) -> Array:
        rest, unit = (np.array(list(program.run(x, y, z).values())) for program in programs)
        return yield_pressure(rest, unit, _strength(layers, z))

    samples = axis.samples()
    found = FirstYield(*least(pressure_at, samples))
    if moment:
        _check_moment(axis, found.net, samples.z)
    return found


def _strength(layers: list[Stratum], z: Array) -> Strength:
    return Strength(
        friction=by_layer(layers, z, lambda layer: sin(layer.soil.friction_angle)),
        cohesion=by_layer(layers, z, lambda layer: layer.soil.cohesion * cos(layer.soil.friction_angle)),
    )


def _check_moment(axis: Axis, net: Array, z: Array) -> None:
    """The search bounds the pressure from above only, but a moment may need more than that to be carried."""
    x, y = axis.footing._centroid()
    program = stress_program([axis.footing._with(pressure=net[:, None])], axis.poisson, axis.ground, ["yield_ratio"])
    yields = program.run(x, y, z)["yield_ratio"] > 1 + 1e-7
    refuse(yields, "a moment of {:g} yields the axis at every pressure", axis.footing._moment())
