"""Soils, and the layered ground that they make."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from halfspace.errors import InputError, choose
from halfspace.model.base import Argument, Model, number
from halfspace.model.values import DEPTH, FRICTION_ANGLE, Rule, Value, checked, labelled, not_negative, positive, sin

MOST_LAYERS = 10_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Soil(Model):
    """A soil's weight, strength and compressibility.

    ``k0`` defaults to 1 - sin(friction_angle), and ``saturated_unit_weight`` to ``unit_weight``. ``permeability``
    is vertical, and ``modulus`` constrained. The arguments from ``compression_index`` on serve ``settlement``:
    ``preconsolidation`` is a pressure and ``ocr`` its ratio to the overburden, and ``drainage`` names the faces of
    the layer that drain: "both", "top" or "bottom".
    """

    unit_weight: Value = number(not_negative("kN/m^3"), 0.0)
    cohesion: Value = number(not_negative("kPa"), 0.0)
    friction_angle: Value = number(FRICTION_ANGLE, 0.0)
    k0: Value = number(not_negative("1"), None)
    saturated_unit_weight: Value = number(not_negative("kN/m^3"), None)
    permeability: Value = number(positive("m/s"), None)
    horizontal_permeability: Value = number(positive("m/s"), None)
    modulus: Value = number(positive("kPa"), None)
    compression_index: Value = number(not_negative("1"), None)
    recompression_index: Value = number(not_negative("1"), None)
    void_ratio: Value = number(positive("1"), None)
    preconsolidation: Value = number(positive("kPa"), None)
    ocr: Value = number(Rule("1", 1.0, ends="[)"), None)
    consolidation_coefficient: Value = number(positive("m^2/s"), None)
    drainage: str = "both"
    name: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        choose("drainage", self.drainage, ("both", "top", "bottom"))
        if self.preconsolidation is not None and self.ocr is not None:
            raise InputError("give preconsolidation or ocr, not both")


def at_rest(soil: Soil) -> Any:
    """K0, given or by Jaky's rule."""
    return 1 - sin(soil.friction_angle) if soil.k0 is None else soil.k0


def saturated(soil: Soil) -> Any:
    """The unit weight below the water table, given or the same as above it."""
    return soil.unit_weight if soil.saturated_unit_weight is None else soil.saturated_unit_weight


@dataclass(frozen=True, eq=False, repr=False)
class Ground(Model):
    """One ``Soil``, or layers as ``{top depth: Soil}``. The last layer has no bottom.

    To sweep a depth, give the layers as (top, soil) pairs from the surface down; ``layers`` holds them in that form.
    ``water_table`` is a depth, and ``surcharge`` a pressure on the whole surface.
    """

    layers: Any
    _: KW_ONLY
    water_table: Value = number(DEPTH, None)
    surcharge: Value = number(not_negative("kPa"), 0.0)
    water_unit_weight: Value = number(positive("kN/m^3"), 9.81)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "layers", _checked_layers(self.layers))
        try:
            self._check_order_and_buoyancy()
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"arguments of the ground share a dimension, but not its length: {error}") from error

    def _check_order_and_buoyancy(self) -> None:
        tops = [labelled(top, "top") for top, _ in self.layers]
        if np.any(tops[0] != 0):
            raise InputError(f"the top of the first layer must be 0, not {np.max(np.asarray(tops[0])):g}")
        for k, ((_, soil), top, bottom) in enumerate(zip(self.layers, tops, [*tops[1:], math.inf], strict=True)):
            if np.any(bottom <= top):
                raise InputError(f"the top of layer {k + 2} must lie below that of layer {k + 1}")
            if self.water_table is not None:
                light = labelled(saturated(soil), "unit_weight") < labelled(self.water_unit_weight, "water_unit_weight")
                if np.any(light & (labelled(self.water_table, "water_table") < bottom)):
                    raise InputError(
                        f"layer {k + 1} would float: below the water table its saturated_unit_weight (by default its "
                        f"unit_weight) must be at least that of water, not {np.min(np.asarray(saturated(soil))):g}"
                    )

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        for k, (top, soil) in enumerate(self.layers):
            if not isinstance(top, float):
                yield Argument("top", top, "m", (f"layers_{k}",))
            yield from soil.arguments(f"layers_{k}")
        yield from super().arguments(*owner)

    def map(self, change: Callable[[Any], Any]) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        layers = tuple((top if isinstance(top, float) else change(top), soil.map(change)) for top, soil in self.layers)
        return super().map(change)._with(layers=layers)


def _checked_layers(layers: Any) -> tuple[tuple[Any, Soil], ...]:
    pairs = (
        [(0.0, layers)] if isinstance(layers, Soil) else list(layers.items()) if isinstance(layers, Mapping) else layers
    )
    well_formed = isinstance(pairs, Sequence) and all(isinstance(p, Sequence) and len(p) == 2 for p in pairs)
    if not (well_formed and pairs and all(isinstance(soil, Soil) for _, soil in pairs)):
        raise InputError(f"the layers of a ground must be a Soil or {{top depth: Soil}}, not {layers!r}")
    if len(pairs) > MOST_LAYERS:
        raise InputError(f"the ground has {len(pairs):,} layers, but at most {MOST_LAYERS:,} are allowed")
    result = [(checked(top, "top", DEPTH), soil) for top, soil in pairs]
    if isinstance(layers, Mapping) and all(isinstance(top, float) for top, _ in result):
        result.sort(key=lambda layer: layer[0])
    return tuple(result)


def as_ground(ground: Any) -> Ground:
    """The argument, if it is a ground."""
    if not isinstance(ground, Ground):
        hint = ": write hs.Ground(soil)" if isinstance(ground, Soil) else f", not {ground!r}"
        raise InputError(f"ground must be a Ground{hint}")
    return ground


def has_strength(ground: Ground | None) -> bool:
    """Whether any layer has cohesion or friction."""
    return ground is not None and any(np.any(s.cohesion > 0) or np.any(s.friction_angle > 0) for _, s in ground.layers)


class Stratum(NamedTuple):
    """A layer in its place. ``wet`` is the depth in it from which it is under water."""

    top: Any
    bottom: Any
    wet: Any
    overburden: Any  # effective vertical stress at the top
    submerged: Any  # unit weight under water
    soil: Soil

    def vertical(self, z: Any) -> Any:
        """The effective vertical stress at a depth in this layer."""
        dry = self.soil.unit_weight * (np.minimum(z, self.wet) - self.top)
        return self.overburden + dry + self.submerged * np.maximum(z - self.wet, 0)


def strata(ground: Ground) -> list[Stratum]:
    """The layers of a ground whose arguments broadcast as plain arrays."""
    water = math.inf if ground.water_table is None else ground.water_table
    bottoms = [*(top for top, _ in ground.layers[1:]), math.inf]
    result: list[Stratum] = []
    for (top, soil), bottom in zip(ground.layers, bottoms, strict=True):
        overburden = result[-1].vertical(top) if result else ground.surcharge
        submerged = saturated(soil) - ground.water_unit_weight
        result.append(Stratum(top, bottom, np.maximum(water, top), overburden, submerged, soil))
    return result


def by_layer(layers: Sequence[Stratum], z: Any, value: Callable[[Stratum], Any]) -> Any:
    """The value of the layer at each depth. A boundary belongs to the layer below it."""
    result = value(layers[0]) + np.zeros_like(z)
    for layer in layers[1:]:
        result = np.where(z >= layer.top, value(layer), result)
    return result
