"""Warnings of a ground that lacks the weight or the strength that an analysis needs, as both default to 0.

The ground's arguments broadcast as plain arrays. Only the layers that an analysis reaches count. Most grounds have no
suspect layer, so each check starts with a quick pass that needs no array.
"""

from collections.abc import Callable, Iterator

import numpy as np

from halfspace.doubts import doubt, somewhere
from halfspace.hints import Numbers, Truths
from halfspace.model.ground import Ground, Soil, Stratum, at_rest, margin, saturated, strata
from halfspace.model.stiffness import bedrock_of


def _suspects(ground: Ground, suspect: Callable[[Soil], Truths]) -> Iterator[tuple[str, Stratum, Truths]]:
    """The layers whose soil is suspect in some combination: what to call each, and in which combinations."""
    flags = [suspect(soil) for _, soil in ground.layers]
    if any(map(somewhere, flags)):
        for number, (layer, flag) in enumerate(zip(strata(ground), flags, strict=True), start=1):
            if somewhere(flag):
                name = (layer.soil.name or "").replace("{", "{{").replace("}", "}}")
                yield f"layer {number}" + (f" ({name})" if name else ""), layer, flag


def _doubt_first(found: Iterator[tuple[Truths, str]], kind: str) -> None:
    for wrong, message in found:
        if somewhere(wrong):
            doubt(wrong, message, kind=kind)
            return


def _is_weak(soil: Soil) -> Truths:
    return (soil.cohesion == 0) & (soil.friction_angle == 0)


def has_suspects(ground: Ground, *, strength: bool) -> bool:
    """Whether any check of the weight could warn, or with ``strength`` any check at all."""
    return any(
        somewhere(soil.unit_weight == 0) or (strength and (soil.k0 is not None or somewhere(_is_weak(soil))))
        for _, soil in ground.layers
    )


def is_weightless(ground: Ground) -> Truths:
    """Where no layer has a weight."""
    weightless: Truths = True
    for _, soil in ground.layers:
        weightless = weightless & (soil.unit_weight == 0) & (saturated(soil) == 0)
        if not somewhere(weightless):
            break
    return weightless


def doubt_strength(ground: Ground, top: Numbers, bottom: Numbers, effect: str) -> None:
    """Warn of a layer without cohesion and friction, from ``top`` to just above ``bottom``."""
    suspects = _suspects(ground, _is_weak)
    remedy = "give it a cohesion or a friction_angle"
    found = (
        (weak & (layer.top < bottom) & (layer.bottom > top), f"{name} has no strength, so {effect}: {remedy}")
        for name, layer, weak in suspects
    )
    _doubt_first(found, "no strength")


def doubt_weight(ground: Ground, bottom: Numbers, *, needed: Truths = False) -> None:
    """Warn of a weightless layer among heavy ones above ``bottom``.

    A body without any weight is a common model. It is doubted only where a stress at rest is ``needed``, and no
    surcharge gives one.
    """
    weightless = is_weightless(ground)
    doubt(
        weightless & needed & (ground.surcharge == 0) & (bottom > 0),
        "the ground is weightless, so it has no stress at rest: give its soils a unit_weight, or it a surcharge",
    )
    if not somewhere(among_heavy := np.logical_not(weightless)):
        return
    effect = "the stresses at rest in and below it are too low: give it a unit_weight"
    found = (
        (
            light & among_heavy & (layer.top < np.minimum(bottom, layer.wet)),
            f"{name} is weightless in a ground with weight, so {effect}",
        )
        for name, layer, light in _suspects(ground, lambda soil: soil.unit_weight == 0)
    )
    _doubt_first(found, "weightless layer")


def doubt_weight_term(ground: Ground, enters: Truths, what: str) -> None:
    """Warn of a weightless ground where the weight ``enters`` a result by itself, so that no surcharge replaces it."""
    doubt(
        is_weightless(ground) & enters,
        f"the ground is weightless, so {what} lacks the share of the soil's own weight: give its soils a unit_weight",
    )


def rests_on_friction(ground: Ground, bottom: Numbers) -> Truths:
    """Where a layer above ``bottom`` has friction alone, and so no strength without a stress at rest."""
    found: Truths = False
    if somewhere(is_weightless(ground)):  # or else it is of no interest, and the pass is saved
        for top, soil in ground.layers:
            found = found | ((soil.cohesion == 0) & (soil.friction_angle > 0) & (top < bottom))
    return found


def doubt_yield_at_rest(ground: Ground, top: Numbers, bottom: Numbers) -> None:
    """Warn of a layer that yields before it is loaded. Jaky's K0 never does, and the margin only falls with depth."""
    for name, layer, _ in _suspects(ground, lambda soil: soil.k0 is not None):
        soil, deepest = layer.soil, np.minimum(np.minimum(layer.bottom, bottom), bedrock_of(ground))
        reached = (layer.top <= bottom) & (layer.bottom > top) & (soil.cohesion + soil.friction_angle > 0)
        if somewhere(yields := reached & (margin(layer, deepest) < -1e-9 * layer.vertical(deepest))):
            message = (
                f"{name} yields under its own weight at {{:.3g}} m, so the yield ratio there is not the loads' doing: "
                "bring its k0 = {:.3g} nearer to 1, or check its strength"
            )
            doubt(yields, message, deepest, at_rest(soil), kind="yields at rest")
            return
