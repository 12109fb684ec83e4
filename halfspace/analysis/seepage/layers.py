"""Steady flow along and across level layers (Lang 1974)."""

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field.space import Result, broadcast
from halfspace.hints import Numbers
from halfspace.model.ground import Ground, Stratum, as_ground, strata
from halfspace.model.stiffness import check_in_soil
from halfspace.model.values import POSITION, SIZE, Value


def permeabilities(ground: Ground) -> list[Numbers]:
    """The vertical one of each layer."""
    found = []
    for number, (_, soil) in enumerate(ground.layers, start=1):
        if soil.permeability is None:
            raise InputError(f"layer {number} needs a permeability")
        found.append(soil.permeability)
    return found


def within(layer: Stratum, top: Numbers, bottom: Numbers) -> Numbers:
    """How much of the layer lies between two depths."""
    return np.maximum(np.minimum(layer.bottom, bottom) - np.maximum(layer.top, top), 0)


def permeability(ground: Ground, *, thickness: Value) -> xr.Dataset:
    """The mean permeability of layers (Lang 1974, Bild 7).

    Args:
        ground: With a ``permeability`` in every layer.
        thickness: The depth down to which the layers count, in m.

    Returns:
        The ``horizontal`` and the ``vertical`` permeability, in m/s.

    Example:
        >>> sand = hs.Soil(unit_weight=20, friction_angle=33, permeability=9e-5)
        >>> silt = hs.Soil(unit_weight=19, friction_angle=28, permeability=1e-5)
        >>> mean = hs.seepage.permeability(hs.Ground({0: sand, 2: silt}), thickness=4)
        >>> f"{float(mean.horizontal):.1e}, {float(mean.vertical):.1e}"  # the arithmetic and the harmonic mean
        '5.0e-05, 1.8e-05'
    """
    space, (depth,) = broadcast(as_ground(ground), thickness=(thickness, SIZE))
    ground = space.aligned(ground)
    check_in_soil("thickness", depth, ground)
    along: Numbers = 0.0
    across: Numbers = 0.0
    for layer, k in zip(strata(ground), permeabilities(ground), strict=True):
        share, sideways = within(layer, 0, depth) / depth, layer.soil.horizontal_permeability
        along, across = along + share * (k if sideways is None else sideways), across + share / k
    return space.dataset(
        {
            "horizontal": (along, "m/s", "horizontal permeability"),
            "vertical": (1 / across, "m/s", "vertical permeability"),
        }
    )


def vertical_flow(ground: Ground, *, thickness: Value, head: Value) -> xr.Dataset:
    """Steady flow across layers (Lang 1974, Bild 7, 8).

    Args:
        ground: With a ``permeability`` in every layer.
        thickness: The depth down to which the layers count, in m.
        head: The difference in head across them, in m.

    Returns:
        The ``velocity`` after Darcy in m/s, and for each ``layer`` its ``head_loss`` in m, ``gradient``, and
        ``seepage_force`` in kN/m^3.

    Example:
        >>> sand = hs.Soil(unit_weight=20, friction_angle=33, permeability=9e-5)
        >>> silt = hs.Soil(unit_weight=19, friction_angle=28, permeability=1e-5)
        >>> flow = hs.seepage.vertical_flow(hs.Ground({0: sand, 2: silt}), thickness=4, head=1)
        >>> flow.head_loss.values.round(2).tolist()  # in proportion to d / k
        [0.1, 0.9]
    """
    space, (depth, drop) = broadcast(
        as_ground(ground), results=["layer"], thickness=(thickness, SIZE), head=(head, POSITION)
    )
    ground = space.aligned(ground)
    check_in_soil("thickness", depth, ground)
    parts = [(within(layer, 0, depth), k) for layer, k in zip(strata(ground), permeabilities(ground), strict=True)]
    velocity = drop / sum(d / k for d, k in parts)
    result = _stacked([space.dataset(_flow_in_layer(velocity, d, k, ground.water_unit_weight)) for d, k in parts])
    return result.assign(velocity=space.array(velocity, "velocity", "m/s", "discharge velocity"))


def _flow_in_layer(velocity: Numbers, thickness: Numbers, k: Numbers, water_unit_weight: Numbers) -> dict[str, Result]:
    gradient = (thickness > 0) * velocity / k
    return {
        "head_loss": (velocity * thickness / k, "m", "head loss"),
        "gradient": (gradient, "1", "hydraulic gradient"),
        "seepage_force": (gradient * water_unit_weight, "kN/m^3", "seepage force"),
    }


def _stacked(layers: list[xr.Dataset]) -> xr.Dataset:
    """Along a last dimension, which counts the layers from 1."""
    numbers = xr.DataArray(
        np.arange(1, len(layers) + 1), dims="layer", name="layer", attrs={"units": "1", "long_name": "layer"}
    )
    return xr.concat(layers, numbers, coords="minimal", compat="override").transpose(..., "layer")
