"""Seepage through layers and round a sheet wall (Lang 1974).

The wall results follow Lang's one stream tube, down the outer face of the wall and up the inner one. That is an
approximation, not a solution of the flow field. There the ground is that below the pit floor, and depths count from
the floor. Its ``water_table`` is the lowered level in the pit (the floor if None), and ``head`` is the height of the
outer level above that. Outside, the top layer continues upward.
"""

from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, refuse
from halfspace.field.space import Space, broadcast
from halfspace.model.ground import Ground, Stratum, as_ground, strata
from halfspace.model.values import POSITION, SIZE, Value, positive
from halfspace.numerics.arrays import batches, divide, picker, side_by_side
from halfspace.numerics.roots import bisect, last_true

__all__ = ["heave_safety", "permeability", "required_embedment", "vertical_flow", "wall_force", "wall_pressure"]


def _permeabilities(ground: Ground) -> list[Any]:
    for k, (_, soil) in enumerate(ground.layers):
        refuse(soil.permeability is None, f"layer {k + 1} needs a permeability")
    return [soil.permeability for _, soil in ground.layers]


def _within(layer: Stratum, top: Any, bottom: Any) -> Any:
    """How much of the layer lies between two depths."""
    return np.maximum(np.minimum(layer.bottom, bottom) - np.maximum(layer.top, top), 0)


def permeability(ground: Ground, *, thickness: Value) -> xr.Dataset:
    """The mean ``horizontal`` and ``vertical`` permeability of the layers down to ``thickness`` (Bild 7)."""
    space, (thickness,) = broadcast(as_ground(ground), thickness=(thickness, SIZE))
    ground = space.aligned(ground)
    along = across = 0.0
    for layer, k in zip(strata(ground), _permeabilities(ground), strict=True):
        share, sideways = _within(layer, 0, thickness) / thickness, layer.soil.horizontal_permeability
        along, across = along + share * (k if sideways is None else sideways), across + share / k
    return space.dataset(
        {
            "horizontal": (along, "m/s", "horizontal permeability"),
            "vertical": (1 / across, "m/s", "vertical permeability"),
        }
    )


def vertical_flow(ground: Ground, *, thickness: Value, head: Value) -> xr.Dataset:
    """Steady flow across the layers down to ``thickness``, under a difference in ``head`` (Bild 7, 8).

    Gives the ``velocity`` after Darcy, and for each ``layer`` its ``head_loss``, ``gradient`` and ``seepage_force``.
    """
    space, (thickness, head) = broadcast(
        as_ground(ground), results=["layer"], thickness=(thickness, SIZE), head=(head, POSITION)
    )
    ground = space.aligned(ground)
    parts = [
        (_within(layer, 0, thickness), k) for layer, k in zip(strata(ground), _permeabilities(ground), strict=True)
    ]
    velocity = head / sum(d / k for d, k in parts)
    layers = [
        space.dataset(
            {
                "head_loss": (velocity * d / k, "m", "head loss"),
                "gradient": ((d > 0) * velocity / k, "1", "hydraulic gradient"),
                "seepage_force": ((d > 0) * velocity / k * ground.water_unit_weight, "kN/m^3", "seepage force"),
            }
        )
        for d, k in parts
    ]
    numbers = xr.DataArray(
        np.arange(1, len(parts) + 1), dims="layer", name="layer", attrs={"units": "1", "long_name": "layer"}
    )
    result = xr.concat(layers, numbers, coords="minimal", compat="override").transpose(..., "layer")
    return result.assign(velocity=space.array(velocity, "velocity", "m/s", "discharge velocity"))


class _Tube:
    """The stream tube along a wall."""

    def __init__(self, ground: Ground, head: Any, toe: Any, anisotropic: bool) -> None:
        if not isinstance(anisotropic, (bool, np.bool_)):
            raise InputError(f"anisotropic must be True or False, not {anisotropic!r}")
        self.level = 0.0 if ground.water_table is None else ground.water_table
        refuse(toe <= self.level, "embedment must reach below the water_table of {:g} m, not {:g}", self.level, toe)
        self.layers, self.head, self.toe = strata(ground._with(water_table=self.level)), head, toe
        self.water, self.anisotropic = ground.water_unit_weight, anisotropic
        self.resistivities = [1 / k for k in _permeabilities(ground)] if len(self.layers) > 1 else [1.0]
        if anisotropic:
            # Bild 14d: what lies under a layer ten times as tight is fed from the side, and loses no head.
            tightest = 0.0
            for j, layer in enumerate(self.layers):
                own = self.resistivities[j]
                self.resistivities[j] = np.where(10 * own <= tightest * (1 + 1e-12), 0.0, own)
                tightest = np.maximum(tightest, own * (layer.bottom > self.level))
        self.flow = head / (self._outer(toe) + self._between(self.level, toe))

    def _between(self, top: Any, bottom: Any) -> Any:
        above = (np.minimum(bottom, 0) - np.minimum(top, 0)) * self.resistivities[0]
        return above + sum(
            r * _within(layer, top, bottom) for layer, r in zip(self.layers, self.resistivities, strict=True)
        )

    def _outer(self, z: Any) -> Any:
        return 0.0 if self.anisotropic else self._between(self.level - self.head, z)

    def excess(self, z: Any) -> Any:
        """The head inside the wall, over the level in the pit."""
        return self.flow * self._between(self.level, np.maximum(z, self.level))

    def net_pressure(self, z: Any) -> Any:
        """The water pressure outside less that inside."""
        outside = self.head + np.minimum(z - self.level, 0) - self.flow * self._outer(z)
        on_wall = (z > self.level - self.head) & (z < self.toe)
        return np.where(on_wall, self.water * (outside - self.excess(z)), 0.0)

    def heave(self) -> tuple[Any, Any]:
        """The least safety and its depth. Weight and uplift are linear in a layer, so its base governs."""
        safety: Any = np.inf
        depth: Any = np.nan
        for layer in self.layers:
            refuse(
                (layer.submerged <= 0) & (_within(layer, self.level, self.toe) > 0),
                _FLOATS,
                layer.submerged + self.water,
            )
            z = np.minimum(layer.bottom, self.toe)
            here = np.where(layer.top < z, divide(layer.vertical(z), self.water * self.excess(z), np.inf), np.inf)
            depth = np.where(here <= safety * (1 + 1e-12), z, depth)
            safety = np.minimum(safety, here)
        return safety, depth


_FLOATS = "the saturated_unit_weight (by default the unit_weight) must exceed that of water, not {:g}"


def _wall(
    ground: Ground, head: Value, embedment: Value, anisotropic: bool, **more: Any
) -> tuple[Space, _Tube, list[Any]]:
    space, (head, toe, *rest) = broadcast(as_ground(ground), head=(head, SIZE), embedment=(embedment, SIZE), **more)
    ground = space.aligned(ground)
    return space, _Tube(ground, head, toe, anisotropic), rest


def heave_safety(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.DataArray:
    """The safety against hydraulic heave: effective weight over uplift, at the governing section (Bild 11 to 14).

    The coordinate ``depth`` is that section's. Soil above the water table and the surcharge count as cover. With
    ``anisotropic``, the horizontal permeability is so much the larger that no head is lost outside the wall.
    """
    space, tube, _ = _wall(ground, head, embedment, anisotropic, results=("safety", "depth"))
    safety, depth = tube.heave()
    both = {"safety": (safety, "1", "safety against heave"), "depth": (depth, "m", "depth of the governing section")}
    return space.dataset(both).set_coords("depth")["safety"]


def required_embedment(ground: Ground, *, head: Value, safety: Value, anisotropic: bool = False) -> xr.DataArray:
    """The least embedment from which on every wall has this ``heave_safety``; inf if there is none.

    A shorter wall that ends above a tight layer may seem safe too, but only because the tube misses that layer.
    """
    space, (head, safety) = broadcast(as_ground(ground), head=(head, SIZE), safety=(safety, positive("1")))
    ground = space.aligned(ground)
    result = np.empty(space.size)
    for flat in batches(space.shape, max(1, 2000 // len(ground.layers))):
        pick = picker(space.shape, flat)
        result[flat] = _always_safe_from(len(flat), ground.map(pick), pick(head), pick(safety), anisotropic)
    return space.array(result.reshape(space.shape), "embedment", "m", "required embedment")


def _always_safe_from(count: int, ground: Ground, head: Any, safety: Any, anisotropic: bool) -> Any:
    def safe(toe: Any) -> Any:
        return _Tube(ground, head, toe, anisotropic).heave()[0] >= safety

    level = 0.0 if ground.water_table is None else ground.water_table
    steps = (head + level) * np.geomspace(1e-12, 1e5, 171)
    toes = side_by_side(count, [np.maximum(top, level) + (1 + top) * steps for top, _ in ground.layers])
    unsafe = ~safe(toes)
    found = bisect(safe, *last_true(unsafe, toes))
    return np.where(unsafe[:, -1:], np.inf, np.where(unsafe.any(axis=1, keepdims=True), found, level))[:, 0]


def wall_pressure(
    ground: Ground, *, head: Value, embedment: Value, z: Value, anisotropic: bool = False
) -> xr.DataArray:
    """The net water pressure on the wall at the depth ``z``, which is negative above the pit floor (Bild 15)."""
    space, tube, (z,) = _wall(ground, head, embedment, anisotropic, z=(z, POSITION))
    return space.array(tube.net_pressure(z), "water_pressure", "kPa", "net water pressure")


def wall_force(ground: Ground, *, head: Value, embedment: Value, anisotropic: bool = False) -> xr.Dataset:
    """The resultant ``force`` of ``wall_pressure``, its ``lever_arm`` above the toe, and the mean gradients."""
    space, tube, _ = _wall(ground, head, embedment, anisotropic)
    top, force, moment = tube.level - tube.head, 0.0, 0.0
    for k, layer in enumerate(tube.layers):
        for start, end in ((top, tube.level), (tube.level, tube.toe)):
            a, b = np.clip(layer.top, start, end) if k else start, np.clip(layer.bottom, start, end)
            for z in ((a + b) / 2 + (b - a) / 12**0.5, (a + b) / 2 - (b - a) / 12**0.5):  # Gauss's two points are exact
                part = tube.net_pressure(z) * (b - a) / 2
                force, moment = force + part, moment + part * (tube.toe - z)
    at_toe = tube.excess(tube.toe)
    return space.dataset(
        {
            "force": (force, "kN/m", "net water force"),
            "lever_arm": (moment / force, "m", "height of the force above the toe"),
            "outer_gradient": ((tube.head - at_toe) / (tube.toe - top), "1", "mean gradient outside, downwards"),
            "inner_gradient": (at_toe / (tube.toe - tube.level), "1", "mean gradient inside, upwards"),
        }
    )
