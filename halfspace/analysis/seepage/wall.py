"""Heave and water pressure at a sheet wall, from Lang's (1974) stream tube."""

import numpy as np
import xarray as xr

from halfspace.analysis.seepage.tube import Tube, pit_level
from halfspace.field.space import broadcast
from halfspace.hints import Array, Booleans, Numbers
from halfspace.model.ground import Ground, as_ground
from halfspace.model.values import POSITION, SIZE, Value, positive
from halfspace.numerics.arrays import Batch, in_batches
from halfspace.numerics.roots import bisect, last_true

_LADDER = np.geomspace(1e-12, 1e5, 171)


def heave_safety(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.DataArray:
    """The safety against hydraulic heave: effective weight over uplift (Lang 1974, Bild 11 to 14).

    Soil above the water table and the surcharge count as cover.

    Args:
        ground: That below the pit floor. Its ``water_table`` is the level in the pit (the floor if None).
        head: The height of the outer water level above that in the pit, in m.
        embedment: The depth of the wall's toe below the floor, in m.
        anisotropic: Whether the horizontal permeability is so much the larger that no head is lost outside the wall.

    Returns:
        ``safety`` at the governing section. The coordinate ``depth`` is that section's, in m.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=20, friction_angle=33), water_unit_weight=10)
        >>> round(float(hs.seepage.heave_safety(sand, head=4, embedment=3)), 2)  # 1 over the gradient h / (h + 2 t)
        2.5
    """
    space, (h, toe) = broadcast(
        as_ground(ground), results=("safety", "depth"), head=(head, SIZE), embedment=(embedment, SIZE)
    )
    heave = Tube(space.aligned(ground), h, toe, anisotropic).heave()
    variables = {
        "safety": (heave.safety, "1", "safety against heave"),
        "depth": (heave.depth, "m", "depth of the governing section"),
    }
    return space.dataset(variables).set_coords("depth")["safety"]


def required_embedment(ground: Ground, *, head: Value, safety: Value, anisotropic: bool = False) -> xr.DataArray:
    """The least embedment from which on every wall has this ``heave_safety``.

    A shorter wall that ends above a tight layer may seem safe too, but only because the tube misses that layer.

    Args:
        ground: That below the pit floor. Its ``water_table`` is the level in the pit (the floor if None).
        head: The height of the outer water level above that in the pit, in m.
        safety: The ratio of effective weight to uplift that is wanted.
        anisotropic: Whether the horizontal permeability is so much the larger that no head is lost outside the wall.

    Returns:
        ``embedment`` below the floor in m; inf if there is none.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=20, friction_angle=33), water_unit_weight=10)
        >>> round(float(hs.seepage.required_embedment(sand, head=4, safety=2.5)), 2)  # (h + 2 t) / h = 2.5
        3.0
    """
    space, (h, wanted) = broadcast(as_ground(ground), head=(head, SIZE), safety=(safety, positive("1")))
    ground = space.aligned(ground)

    def of_batch(batch: Batch) -> Array:
        return _always_safe_from(batch, ground.map(batch.take), batch.take(h), batch.take(wanted), anisotropic)

    found = in_batches(of_batch, space.shape, max(1, 2000 // len(ground.layers)))
    return space.array(found, "embedment", "m", "required embedment")


def _always_safe_from(batch: Batch, ground: Ground, head: Numbers, safety: Numbers, anisotropic: bool) -> Array:
    """The safety may fall sharply as the toe enters a layer, so the trial toes crowd below the top of each."""

    def safe(toe: Array) -> Booleans:
        return np.greater_equal(Tube(ground, head, toe, anisotropic).heave().safety, safety)

    level = pit_level(ground)
    steps = (head + level) * _LADDER
    toes = batch.side_by_side(np.maximum(top, level) + (1 + top) * steps for top, _ in ground.layers)
    unsafe = ~safe(toes)
    found = bisect(safe, *last_true(unsafe, toes))
    return np.where(unsafe[:, -1:], np.inf, np.where(unsafe.any(axis=1, keepdims=True), found, level))[:, 0]


def wall_pressure(
    ground: Ground, *, head: Value, embedment: Value, z: Value, anisotropic: bool = False
) -> xr.DataArray:
    """The net water pressure on the wall: that outside less that inside (Lang 1974, Bild 15).

    Args:
        ground: That below the pit floor. Its ``water_table`` is the level in the pit (the floor if None).
        head: The height of the outer water level above that in the pit, in m.
        embedment: The depth of the wall's toe below the floor, in m.
        z: The depth in m, which is negative above the pit floor.
        anisotropic: Whether the horizontal permeability is so much the larger that no head is lost outside the wall.

    Returns:
        ``water_pressure`` in kPa.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=20, friction_angle=33), water_unit_weight=10)
        >>> at_floor = hs.seepage.wall_pressure(sand, head=4, embedment=3, z=0)
        >>> round(float(at_floor), 1)  # gamma_w h (1 - i), with i = 0.4
        24.0
    """
    space, (h, toe, depth) = broadcast(
        as_ground(ground), head=(head, SIZE), embedment=(embedment, SIZE), z=(z, POSITION)
    )
    tube = Tube(space.aligned(ground), h, toe, anisotropic)
    return space.array(tube.net_pressure(depth), "water_pressure", "kPa", "net water pressure")


def wall_force(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.Dataset:
    """The resultant of ``wall_pressure``, and the mean gradients.

    Args:
        ground: That below the pit floor. Its ``water_table`` is the level in the pit (the floor if None).
        head: The height of the outer water level above that in the pit, in m.
        embedment: The depth of the wall's toe below the floor, in m.
        anisotropic: Whether the horizontal permeability is so much the larger that no head is lost outside the wall.

    Returns:
        The ``force`` in kN/m, its ``lever_arm`` above the toe in m, the ``outer_gradient`` (downwards) and the
        ``inner_gradient`` (upwards).

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=20, friction_angle=33), water_unit_weight=10)
        >>> wall = hs.seepage.wall_force(sand, head=4, embedment=3)
        >>> round(float(wall.force), 1), round(float(wall.inner_gradient), 2)  # a triangle of 24 kPa over 7 m
        (84.0, 0.4)
    """
    space, (h, toe) = broadcast(as_ground(ground), head=(head, SIZE), embedment=(embedment, SIZE))
    tube = Tube(space.aligned(ground), h, toe, anisotropic)
    resultant, gradients = tube.resultant(), tube.gradients()
    return space.dataset(
        {
            "force": (resultant.force, "kN/m", "net water force"),
            "lever_arm": (resultant.moment / resultant.force, "m", "height of the force above the toe"),
            "outer_gradient": (gradients.outer, "1", "mean gradient outside, downwards"),
            "inner_gradient": (gradients.inner, "1", "mean gradient inside, upwards"),
        }
    )
