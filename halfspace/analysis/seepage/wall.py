"""Heave and water pressure at a sheet wall, from Lang's (1974) stream tube."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from halfspace.analysis.seepage.aquifer import doubt_aquifer
from halfspace.analysis.seepage.bedrock import check_toe, doubt_toe
from halfspace.analysis.seepage.tube import Pit, Tube
from halfspace.field.space import broadcast
from halfspace.hints import Array, Booleans, Numbers
from halfspace.model.ground import Ground, as_ground
from halfspace.model.needs import doubt_weight
from halfspace.model.values import POSITION, SIZE, Value, positive
from halfspace.numerics.roots import bisect
from halfspace.numerics.stack import blocks

_LADDER = np.geomspace(1e-12, 1e5, 171)


def heave_safety(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.DataArray:
    """The safety against hydraulic heave: effective weight over uplift (Lang 1974, Bild 11 to 14).

    Soil above the water table and the surcharge count as cover. It warns where an aquifer under the full head would
    lift a tight layer, which the stream tube misses.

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
    pit = Pit(space.aligned(ground), anisotropic)
    check_toe(pit, toe)
    tube = Tube(pit, h, toe)
    pit.check_heavy(toe)
    heave = tube.heave()
    doubt_weight(pit.ground, toe)
    doubt_aquifer(pit, h, toe, heave.safety)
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
    pit = Pit(space.aligned(ground), anisotropic)
    pit.check_heavy(np.inf)
    found = _always_safe_from(pit, h, wanted, space.shape)
    doubt_weight(pit.ground, np.inf)
    doubt_aquifer(pit, h, found, wanted)
    doubt_toe(pit, found)
    return space.array(found, "embedment", "m", "required embedment")


def _always_safe_from(pit: Pit, head: Numbers, safety: Numbers, shape: tuple[int, ...]) -> Array:
    """Between the deepest trial toe that is unsafe and the next one."""

    def safe(toe: Array) -> Booleans:
        return np.greater_equal(Tube(pit, head, toe).heave().safety, safety)

    unsafe, following = np.full(shape, -np.inf), np.full(shape, np.inf)
    for toes in _trial_toes(pit, head, shape):
        unsafe = np.maximum(unsafe, np.where(safe(toes), -np.inf, toes).max(axis=0))
    for toes in _trial_toes(pit, head, shape):
        following = np.minimum(following, np.where(toes > unsafe, toes, np.inf).min(axis=0))
    always, never = np.isinf(unsafe), np.isinf(following)
    found = bisect(safe, np.where(always, following, unsafe), np.where(never, unsafe, following))
    return np.where(never, np.inf, np.where(always, pit.outlet, found))


def _trial_toes(pit: Pit, head: Numbers, shape: tuple[int, ...]) -> Iterator[Array]:
    """Along a first axis. The safety may fall sharply as the toe enters a layer, so they crowd below each top."""
    for trials in blocks(len(pit.layers) * len(_LADDER), shape):
        top, step = pit.layering.tops[trials // len(_LADDER)], _LADDER[trials % len(_LADDER)]
        yield np.maximum(top, pit.outlet) + (1 + top) * ((head + pit.outlet) * step)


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
    pit = Pit(space.aligned(ground), anisotropic)
    check_toe(pit, toe)
    tube = Tube(pit, h, toe)
    return space.array(tube.net_pressure(depth), "water_pressure", "kPa", "net water pressure")


def wall_force(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.Dataset:
    """The resultant of ``wall_pressure``, and the mean gradients.

    Args:
        ground: That below the pit floor. Its ``water_table`` is the level in the pit (the floor if None).
        head: The height of the outer water level above that in the pit, in m.
        embedment: The depth of the wall's toe below the floor, in m.
        anisotropic: Whether the horizontal permeability is so much the larger that no head is lost outside the wall.

    Returns:
        The ``force`` in kN/m and its ``lever_arm`` above the toe in m. ``active_gradient`` (outside) and
        ``passive_gradient`` (inside) are positive downwards, as ``gradient`` in ``earth_pressure`` is.
        ``outer_gradient`` and ``inner_gradient`` are their sizes.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=20, friction_angle=33), water_unit_weight=10)
        >>> wall = hs.seepage.wall_force(sand, head=4, embedment=3)
        >>> round(float(wall.force), 1), round(float(wall.passive_gradient), 2)  # a triangle of 24 kPa over 7 m
        (84.0, -0.4)
    """
    space, (h, toe) = broadcast(as_ground(ground), head=(head, SIZE), embedment=(embedment, SIZE))
    pit = Pit(space.aligned(ground), anisotropic)
    check_toe(pit, toe)
    tube = Tube(pit, h, toe)
    resultant, gradients = tube.resultant(space.shape), tube.gradients()
    return space.dataset(
        {
            "force": (resultant.force, "kN/m", "net water force"),
            "lever_arm": (resultant.moment / resultant.force, "m", "height of the force above the toe"),
            "outer_gradient": (gradients.outer, "1", "mean gradient outside, downwards"),
            "inner_gradient": (gradients.inner, "1", "mean gradient inside, upwards"),
            "active_gradient": (gradients.outer, "1", "mean gradient outside, positive downwards"),
            "passive_gradient": (-gradients.inner, "1", "mean gradient inside, positive downwards"),
        }
    )
