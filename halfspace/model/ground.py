"""Soils, and the layered ground that they make."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import field
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

import numpy as np

from halfspace.errors import InputError, choose
from halfspace.hints import Held, Numbers
from halfspace.model.base import Argument, Change, Model, Numeric, OptionalNumeric, model, number
from halfspace.model.plausible import doubt_soil, doubt_value
from halfspace.model.values import (
    DEPTH,
    FRICTION_ANGLE,
    POISSON,
    POSITION,
    SIZE,
    Checked,
    Rule,
    Unstated,
    Value,
    checked,
    labelled,
    not_negative,
    positive,
)
from halfspace.numerics.geometry import cos, sin

MOST_LAYERS = 10_000
DRAINAGE = ("both", "top", "bottom", "none")


@model
class Soil(Model):
    """A soil's weight, strength and compressibility.

    Args:
        unit_weight: The total weight above the water table, in kN/m^3.
        cohesion: In kPa.
        friction_angle: In degrees.
        k0: Horizontal over vertical effective stress at rest; by default 1 - sin(friction_angle).
        saturated_unit_weight: The total weight below the water table, in kN/m^3; by default ``unit_weight``.
        permeability: Vertical, in m/s.
        horizontal_permeability: In m/s; by default ``permeability``.
        modulus: The constrained modulus, in kPa.
        compression_index, recompression_index: Cc and Cr, the fall of the void ratio for a tenfold stress.
        void_ratio: Before loading.
        preconsolidation: The greatest vertical effective stress so far, in kPa.
        ocr: In place of ``preconsolidation``, its ratio to the overburden.
        consolidation_coefficient: Vertical, in m^2/s; by default ``permeability * modulus`` over the weight of water.
        drainage: The faces of the layer that drain: "both", "top", "bottom" or "none". If it is not given, both do,
            except towards the bedrock or another layer that consolidates.
        unloading_modulus: The constrained modulus below the greatest stress so far, in kPa; by default ``modulus``.
        secondary_compression_index: C alpha, the fall of the void ratio by creep for a tenfold time.
        young: Young's modulus, in kPa. It and ``modulus`` stand in for each other, through Poisson's ratio.
        poisson: Poisson's ratio; by default that of the call.
        name: A label for plots.

    Example:
        >>> hs.Soil(unit_weight=19, friction_angle=32, modulus="40 MPa")
        Soil(unit_weight=19.0, friction_angle=32.0, modulus=40000.0)
    """

    unit_weight: Numeric = number(not_negative("kN/m^3"), default=0.0)
    cohesion: Numeric = number(not_negative("kPa"), default=0.0)
    friction_angle: Numeric = number(FRICTION_ANGLE, default=0.0)
    k0: OptionalNumeric = number(not_negative("1"), default=None)
    saturated_unit_weight: OptionalNumeric = number(not_negative("kN/m^3"), default=None)
    permeability: OptionalNumeric = number(positive("m/s"), default=None)
    horizontal_permeability: OptionalNumeric = number(positive("m/s"), default=None)
    modulus: OptionalNumeric = number(positive("kPa"), default=None)
    compression_index: OptionalNumeric = number(not_negative("1"), default=None)
    recompression_index: OptionalNumeric = number(not_negative("1"), default=None)
    void_ratio: OptionalNumeric = number(positive("1"), default=None)
    preconsolidation: OptionalNumeric = number(positive("kPa"), default=None)
    ocr: OptionalNumeric = number(Rule("1", 1.0, ends="[)"), default=None)
    consolidation_coefficient: OptionalNumeric = number(positive("m^2/s"), default=None)
    drainage: str = Unstated("both")
    unloading_modulus: OptionalNumeric = number(positive("kPa"), default=None)
    secondary_compression_index: OptionalNumeric = number(not_negative("1"), default=None)
    young: OptionalNumeric = number(positive("kPa"), default=None)
    poisson: OptionalNumeric = number(POISSON, default=None)
    name: str | None = None

    def __post_init__(self) -> None:
        given = vars(self).copy()
        super().__post_init__()
        choose("drainage", self.drainage, DRAINAGE)
        if self.preconsolidation is not None and self.ocr is not None:
            raise InputError("give preconsolidation or ocr, not both")
        doubt_soil(vars(self), given)


def drains_at(soil: Soil, face: str) -> bool:
    """Whether its "top" or "bottom" drains, where what lies beyond lets it."""
    return soil.drainage in ("both", face)


def said_to_drain_at(soil: Soil, face: str) -> bool:
    """Whether that face drains whatever lies beyond, as if through a thin seam of sand."""
    return not isinstance(soil.drainage, Unstated) and drains_at(soil, face)


def at_rest(soil: Soil) -> Numbers:
    """K0, given or by Jaky's rule."""
    return 1 - sin(soil.friction_angle) if soil.k0 is None else soil.k0


def saturated(soil: Soil) -> Numbers:
    """The unit weight below the water table, given or the same as above it."""
    return soil.unit_weight if soil.saturated_unit_weight is None else soil.saturated_unit_weight


class SoilsByTop(Protocol):
    """A mapping from the depth of a layer's top to its soil."""

    def items(self) -> Iterable[tuple[Value, Soil]]: ...


Layers: TypeAlias = Soil | SoilsByTop | Sequence[tuple[Value, Soil]]


@model
class Ground(Model):
    """Layers of soil, with groundwater and a surcharge. The last layer reaches the bedrock, or has no bottom.

    Args:
        layers: One ``Soil``, or ``{top: Soil}`` with each top's depth in m. To sweep a depth, give (top, soil) pairs
            from the surface down; the attribute holds them in that form.
        water_table: Its depth, in m; None for dry ground. It is negative where water stands above the surface, which
            changes no effective stress.
        surcharge: A pressure on the whole surface, in kPa.
        water_unit_weight: In kN/m^3.
        bedrock: The depth of a rigid, rough base, in m. It is tight, unless the soil on it states its ``drainage``.

    Example:
        >>> ground = hs.Ground({0: hs.Soil(unit_weight=18), 2: hs.Soil(unit_weight=20)}, water_table=2)
        >>> round(float(hs.stress([], x=0, z=3, ground=ground).sigma_zz), 2)
        46.19
    """

    layers: Held[Layers, tuple[tuple[Numbers, Soil], ...]] = field(kw_only=False)
    water_table: OptionalNumeric = number(POSITION, default=None)
    surcharge: Numeric = number(not_negative("kPa"), default=0.0)
    water_unit_weight: Numeric = number(positive("kN/m^3"), default=9.81)
    bedrock: OptionalNumeric = number(SIZE, default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "layers", _checked_layers(self.layers))
        try:
            self._check_order_and_buoyancy()
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"arguments of the ground share a dimension, but not its length: {error}") from error
        doubt_value("water_unit_weight", self.water_unit_weight, None)

    def _check_order_and_buoyancy(self) -> None:
        tops = [labelled(top, "top") for top, _ in self.layers]
        if np.any(tops[0] != 0):
            raise InputError(f"the top of the first layer must be 0, not {np.max(np.asarray(tops[0])):g}")
        for k, ((_, soil), top, bottom) in enumerate(zip(self.layers, tops, [*tops[1:], math.inf], strict=True)):
            if np.any(bottom <= top):
                raise InputError(f"the top of layer {k + 2} must lie below that of layer {k + 1}")
            if self.bedrock is not None and np.any(labelled(self.bedrock, "bedrock") <= top):
                raise InputError(f"the bedrock must lie below the top of layer {k + 1}")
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

    def map(self, change: Change) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        layers = tuple((top if isinstance(top, float) else change(top), soil.map(change)) for top, soil in self.layers)
        return super().map(change)._with(layers=layers)


def _checked_layers(layers: Any) -> tuple[tuple[Checked, Soil], ...]:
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
        result.sort(key=lambda layer: float(layer[0]))
    return tuple(result)


def as_ground(ground: object) -> Ground:
    """The argument, if it is a ground."""
    if not isinstance(ground, Ground):
        hint = ": write hs.Ground(soil)" if isinstance(ground, Soil) else f", not {ground!r}"
        raise InputError(f"ground must be a Ground{hint}")
    return ground


def as_soil(soil: object) -> Soil:
    """A soil, or that of a ground with one soil and nothing else."""
    if isinstance(soil, Ground) and soil.water_table is None and soil.bedrock is None and not np.any(soil.surcharge):
        first, *others = (own._with(name=None) for _, own in soil.layers)
        if all(other == first for other in others):
            return soil.layers[0][1]
    if not isinstance(soil, Soil):
        raise InputError(f"soil must be one Soil, without layers, water table, surcharge or bedrock, not {soil!r}")
    return soil


def has_strength(ground: Ground | None) -> bool:
    """Whether any layer has cohesion or friction."""
    return ground is not None and any(np.any(s.cohesion > 0) or np.any(s.friction_angle > 0) for _, s in ground.layers)


class Stratum(NamedTuple):
    """A layer in its place. ``wet`` is the depth in it from which it is under water."""

    top: Numbers
    bottom: Numbers
    wet: Numbers
    overburden: Numbers  # effective vertical stress at the top
    submerged: Numbers  # unit weight under water
    soil: Soil

    def vertical(self, z: Numbers) -> Numbers:
        """The effective vertical stress at a depth in this layer."""
        dry = self.soil.unit_weight * (np.minimum(z, self.wet) - self.top)
        return self.overburden + dry + self.submerged * np.maximum(z - self.wet, 0)

    def map(self, change: Change) -> "Stratum":
        """A copy in which ``change`` has replaced every number of its place, and those of its soil that are swept."""
        return Stratum._make([*map(change, self[:-1]), self.soil.map(change)])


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


def margin(layer: Stratum, z: Numbers) -> Numbers:
    """Half the deviator that the state at rest can still take: Hruban's W, for any K0."""
    soil = layer.soil
    s, k0 = sin(soil.friction_angle), at_rest(soil)
    return soil.cohesion * cos(soil.friction_angle) + layer.vertical(z) * ((1 + k0) * s - np.abs(1 - k0)) / 2
