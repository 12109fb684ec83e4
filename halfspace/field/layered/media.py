"""From a ground to its elastic layers."""

import math
from collections.abc import Sequence

import numpy as np

from halfspace.doubts import doubt, once_each
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Truths
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Soil
from halfspace.model.stiffness import check_above_bedrock, poisson_of, young_of
from halfspace.solutions.layered.medium import Material, Medium

MOST_CONTRAST = 1e8


def _label(number: int, soil: Soil) -> str:
    name = f" ({soil.name})" if soil.name else ""
    return f"layer {number}{name}".replace("{", "{{").replace("}", "}}")


def young_moduli(ground: Ground, poisson: Numbers) -> list[Numbers]:
    """Of each layer of an aligned ground, unless one has none."""
    moduli = []
    for number, (_, soil) in enumerate(ground.layers, start=1):
        young = young_of(soil, poisson)
        if young is None:
            hint = "" if soil.compression_index is None else ". It only spreads the loads, and Cc gives the settlement"
            raise InputError(f"{_label(number, soil).format()} has no stiffness: give it a young, or a modulus{hint}")
        message = " has poisson = 0.5, at which its modulus says nothing of its stiffness in shear: give it a young"
        refuse(young == 0, _label(number, soil) + message)
        moduli.append(young)
    return moduli


def is_layered(layered: object, ground: Ground | None) -> bool:
    """The checked argument. None leaves it open, which means no."""
    if layered is not None and not isinstance(layered, (bool, np.bool_)):
        raise InputError(f"layered must be True or False, not {layered!r}")
    if layered and ground is None:
        raise InputError(
            "layered=True needs a ground, such as hs.Ground({0: hs.Soil(young=...), 2: hs.Soil(young=...)})"
        )
    return bool(layered)


def only_young(ground: Ground | None, poisson: Numbers) -> Numbers:
    """The modulus of a body of one material, for its strains."""
    first, *others = [young_of(soil, poisson) for _, soil in ground.layers] if ground else [None]
    if first is None or not np.all(first):
        raise InputError("strains need a stiffness: pass ground=hs.Ground(hs.Soil(young=...))")
    if any(young is None or np.any(young != first) for young in others):
        raise InputError("the layers differ in stiffness, so their strains need layered=True")
    return first


def check_layers(loads: Sequence[Load], ground: Ground, poisson: Numbers) -> None:
    """Refuse an aligned model that the layered solution cannot take."""
    check_above_bedrock(loads, ground)
    moduli = np.array(np.broadcast_arrays(*young_moduli(ground, poisson))).reshape(len(ground.layers), -1)
    worst = moduli[:, np.argmax(moduli.max(axis=0) / moduli.min(axis=0))]
    if (contrast := worst.max() / worst.min()) > MOST_CONTRAST * (1 + 1e-9):
        stiff, soft = (_label(k + 1, ground.layers[k][1]).format() for k in (int(worst.argmax()), int(worst.argmin())))
        raise InputError(
            f"{stiff} is {contrast:.3g} times as stiff as {soft}, but at most {MOST_CONTRAST:.0e} is allowed: "
            "check their units, or give a rigid base as the ground's bedrock"
        )


def stiffness_of(ground: Ground) -> Ground:
    """The same layers with nothing else, so that no other sweep seems to change their field."""
    layers = tuple(
        (
            top,
            Soil()._with(young=soil.young, poisson=soil.poisson, modulus=soil.modulus if soil.young is None else None),
        )
        for top, soil in ground.layers
    )
    return Ground(Soil())._with(layers=layers, bedrock=ground.bedrock)


def medium_of(ground: Ground, poisson: float) -> Medium:
    """Of a ground without sweeps."""
    materials = []
    for (top, soil), young in zip(ground.layers, young_moduli(ground, poisson), strict=True):
        nu = float(poisson_of(soil, poisson))
        materials.append((float(top), Material(float(young) / (2 * (1 + nu)), nu)))
    return Medium.of(materials, math.inf if ground.bedrock is None else float(ground.bedrock))


@once_each()
def doubt_one_material(ground: Ground, poisson: Numbers) -> None:
    """For a call that leaves ``layered`` open. A ``modulus`` alone is there for the settlement, and says nothing."""
    soils = [soil for _, soil in ground.layers]
    given = [soil.young for soil in soils if soil.young is not None]
    stiffnesses = [young for soil in soils if given and (young := young_of(soil, poisson)) is not None]
    differs: Truths = ground.bedrock is not None
    for young in stiffnesses[1:]:
        differs = differs | (young != stiffnesses[0])
    doubt(
        differs,
        "the ground's stiffness changes with depth, but the stresses are those of one material, which may be far off: "
        "pass layered=True, or layered=False if that is meant",
    )
    for soil in soils if not np.any(differs) else ():
        doubt(
            poisson_of(soil, poisson) != poisson,
            "a soil has poisson = {:g}, but the stresses are those of one material with the call's {:g}: pass "
            "layered=True, or layered=False if that is meant",
            poisson_of(soil, poisson),
            poisson,
        )
