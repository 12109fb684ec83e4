"""Vertical cuts that stand without a wall."""

import xarray as xr

from halfspace.errors import refuse
from halfspace.field.space import broadcast
from halfspace.model.ground import Soil, as_soil
from halfspace.model.plausible import doubt_value
from halfspace.model.values import DEPTH, FRICTION_ANGLE, Value, positive
from halfspace.numerics.geometry import tan


def free_height(soil: Soil) -> xr.DataArray:
    """The height to which a vertical cut stands unsupported: 4 c tan(45 + phi/2) / gamma.

    Args:
        soil: With a ``unit_weight`` above 0.

    Returns:
        ``free_height`` in m.

    Example:
        >>> round(float(hs.earth_pressure.free_height(hs.Soil(unit_weight=20, cohesion=25))), 2)  # 4 c / gamma
        5.0
    """
    space, _ = broadcast(as_soil(soil))
    soil = space.aligned(as_soil(soil))
    refuse(soil.unit_weight == 0, "the free-standing height needs a unit_weight > 0")
    height = 4 * soil.cohesion * tan(45 + soil.friction_angle / 2) / soil.unit_weight
    return space.array(height, "free_height", "m", "free-standing height")


def cohesion_from_height(*, height: Value, unit_weight: Value, friction_angle: Value) -> xr.DataArray:
    """The cohesion of a soil in which a vertical cut just stands to this height.

    Args:
        height: In m.
        unit_weight: In kN/m^3.
        friction_angle: In degrees.

    Returns:
        ``cohesion`` in kPa.

    Example:
        >>> cohesion = hs.earth_pressure.cohesion_from_height(height=5, unit_weight=20, friction_angle=0)
        >>> round(float(cohesion), 1)  # gamma h / 4
        25.0
    """
    space, (h, weight, angle) = broadcast(
        height=(height, DEPTH),
        unit_weight=(unit_weight, positive("kN/m^3")),
        friction_angle=(friction_angle, FRICTION_ANGLE),
    )
    doubt_value("unit_weight", weight, unit_weight)
    doubt_value("friction_angle", angle, friction_angle)
    return space.array(weight * h * tan(45 - angle / 2) / 4, "cohesion", "kPa", "cohesion")
