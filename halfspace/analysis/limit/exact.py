"""The least pressure over the whole axis, for any area load, from the full stress tensor."""

import numpy as np

from halfspace.analysis.limit.axis import Axis, FirstYield
from halfspace.analysis.limit.mohr_coulomb import Strength, yield_pressure
from halfspace.errors import refuse
from halfspace.field.fields import COMPONENTS, DOUBLE
from halfspace.field.layered.questions import layered_program
from halfspace.field.program import Evaluation
from halfspace.field.questions import Stresses
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import SHEARS, Load
from halfspace.model.ground import Ground, Stratum, at_rest
from halfspace.model.layering import Layering
from halfspace.model.loads.traits import Spread
from halfspace.numerics.arrays import divide
from halfspace.numerics.geometry import cos, sin
from halfspace.numerics.minimum import least

_TENSOR = [f"sigma_{component}" for component in COMPONENTS]
_TOLERANCE = 1e-8  # of a layered field


def first_yield(axis: Axis) -> FirstYield:
    """The stress is that of the ground and any moment, plus the pressure times that of a unit load."""
    unit_load, moment = (
        axis.footing._at_unit_pressure()._with(**_shear_ratios(axis.footing)),
        _moment_alone(axis.footing),
    )
    layering, (x, y) = Layering(axis.ground), axis.place()
    of_unit_load = _program(axis, Stresses([unit_load], axis.poisson, None, _TENSOR))
    of_moment = _program(axis, Stresses(moment, axis.poisson, None, _TENSOR))

    def pressure_at(z: Array) -> Array:
        layer, unit = layering.at(z), np.array(list(of_unit_load.run(x, y, z).values()))
        rest = _at_rest(layer, z) + (np.array(list(of_moment.run(x, y, z).values())) if moment else 0.0)
        return yield_pressure(rest, unit, _strength(layer, z))

    samples = axis.samples()
    found = FirstYield(*least(pressure_at, samples))
    if moment:
        _check_moment(axis, found.net, layering.at(samples.z), samples.z)
    return found


def _program(axis: Axis, stresses: Stresses) -> Evaluation:
    return layered_program(stresses, axis.ground, _TOLERANCE) if axis.layered else stresses.program(DOUBLE)


def _shear_ratios(footing: Load) -> dict[str, Numbers]:
    """The shear grows with the pressure, so the load keeps its inclination, and a sliding contact its friction."""
    if not isinstance(footing, Spread):
        return {}
    pressure, shears = footing._argument("pressure"), [name for name in SHEARS if footing._has(name)]
    for name in shears:
        refuse(
            (pressure <= 0) & (footing._argument(name) != 0),
            f"{name} keeps its ratio to the pressure, so that must be above 0, not {{:g}}",
            pressure,
        )
    return {name: divide(footing._argument(name), pressure, 0.0) for name in shears}


def _at_pressure(footing: Load, pressure: Numbers) -> Load:
    return footing._with(
        pressure=pressure, **{name: pressure * ratio for name, ratio in _shear_ratios(footing).items()}
    )


def _moment_alone(footing: Load) -> list[Load]:
    """What stays as the pressure grows: one load, or none."""
    return footing._with(**dict.fromkeys(_shear_ratios(footing), 0.0))._without_pressure()


def _at_rest(layer: Stratum, z: Array) -> Array:
    """The tensor. The kernel of the ground would try every layer at every depth."""
    tensor = np.zeros((len(_TENSOR), *z.shape))
    tensor[2] = layer.vertical(z)
    tensor[:2] = at_rest(layer.soil) * tensor[2]
    return tensor


def _strength(layer: Stratum, z: Array) -> Strength:
    angle = layer.soil.friction_angle
    return Strength(np.broadcast_to(sin(angle), z.shape), np.broadcast_to(layer.soil.cohesion * cos(angle), z.shape))


def _alone(ground: Ground, layer: Stratum, z: Array) -> Ground:
    """One weightless layer that is swept along with the depth, and has the same state at rest there."""
    soil = layer.soil._with(unit_weight=0.0, saturated_unit_weight=None)
    return ground._with(layers=((0.0, soil),), water_table=None, surcharge=layer.vertical(z))


def _check_moment(axis: Axis, net: Array, layer: Stratum, z: Array) -> None:
    """The search bounds the pressure from above only, but a moment may need more than that to be carried."""
    x, y = axis.place()
    loaded = _at_pressure(axis.footing, net[:, None])
    ground = axis.ground if axis.layered else _alone(axis.ground, layer, z)  # a layered run takes one ground at a time
    yields = (
        _program(axis, Stresses([loaded], axis.poisson, ground, ["yield_ratio"])).run(x, y, z)["yield_ratio"] > 1 + 1e-7
    )
    refuse(yields, "a moment of {:g} yields the axis at every pressure", axis.footing._moment())
