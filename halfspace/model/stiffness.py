"""The elastic constants of a soil, and the rigid base under it. All arguments broadcast as plain arrays."""

import math
from collections.abc import Sequence

import numpy as np

from halfspace.doubts import doubt
from halfspace.errors import refuse
from halfspace.hints import Numbers, Truths
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Soil, strata

USUAL_POISSON = 0.3  # where a call has no such argument
_UNDRAINED = 0.49  # from here on, M is over 17 E


def poisson_of(soil: Soil, poisson: Numbers) -> Numbers:
    """The soil's own Poisson's ratio, or else that of the call."""
    return poisson if soil.poisson is None else soil.poisson


def _young_over_constrained(nu: Numbers) -> Numbers:
    return (1 + nu) * (1 - 2 * nu) / (1 - nu)


def constrained_modulus(soil: Soil, poisson: Numbers) -> Numbers | None:
    """M, given or from Young's modulus, which makes it infinite at nu = 1/2. None if the soil has neither."""
    if soil.modulus is not None or soil.young is None:
        return soil.modulus
    with np.errstate(divide="ignore"):
        modulus = np.divide(soil.young, _young_over_constrained(poisson_of(soil, poisson)))
    return modulus if np.ndim(modulus) else float(modulus)


def young_of(soil: Soil, poisson: Numbers) -> Numbers | None:
    """E, given or from the constrained modulus, which makes it 0 at nu = 1/2. None if the soil has neither."""
    if soil.young is not None or soil.modulus is None:
        return soil.young
    return soil.modulus * _young_over_constrained(poisson_of(soil, poisson))


def with_modulus(soil: Soil, poisson: Numbers) -> Soil:
    """The soil as an oedometer sees it: with the ``modulus`` that its ``young`` stands in for."""
    if soil.modulus is not None or soil.young is None:
        return soil
    return soil._with(modulus=constrained_modulus(soil, poisson))


def with_moduli(ground: Ground, poisson: Numbers, top: Numbers, bottom: Numbers) -> Ground:
    """The same for every layer, of which those between two depths are doubted. A swept ``poisson`` sweeps them."""
    if all(soil.young is None for _, soil in ground.layers):
        return ground
    for number, layer in enumerate(strata(ground), start=1):
        doubt_incompressible(layer.soil, poisson, f"layer {number}", (layer.top < bottom) & (layer.bottom > top))
    return ground._with(layers=tuple((top, with_modulus(soil, poisson)) for top, soil in ground.layers))


def doubt_incompressible(soil: Soil, poisson: Numbers, name: str, reached: Truths = True) -> None:
    """Warn where undrained constants stand in for the modulus, in the strain or in the coefficient of consolidation."""
    gives_cv = soil.permeability is not None and soil.consolidation_coefficient is None
    if soil.modulus is None and soil.young is not None and (soil.compression_index is None or gives_cv):
        nu = poisson_of(soil, poisson)
        effect = "it consolidates at once" if soil.compression_index is not None else "it settles by 0 or nearly so"
        doubt(
            reached & (nu >= _UNDRAINED),
            f"{name} keeps its volume at poisson = {{:g}}, so in one dimension {effect}: give its drained young and "
            "poisson, or use hs.displacement for the immediate settlement",
            nu,
            kind="incompressible",
        )


def bedrock_of(ground: Ground) -> Numbers:
    """Its depth, which is infinite if there is none."""
    return math.inf if ground.bedrock is None else ground.bedrock


def check_in_soil(name: str, depth: Numbers, ground: Ground) -> None:
    """Refuse an argument that reaches below the bedrock, of which nothing is known but that it is rigid."""
    if ground.bedrock is not None:
        message = (
            f"{name} = {{:g}} m reaches below the bedrock at {{:g}} m, which has no weight, strength or permeability: "
            "end there, or give the rock as a layer"
        )
        refuse(depth > ground.bedrock * (1 + 1e-12), message, depth, ground.bedrock)


def check_above_bedrock(loads: Sequence[Load], ground: Ground | None) -> None:
    """Refuse a load, or the tip of a pile, that lies below the bedrock. On it is allowed."""
    if ground is None or ground.bedrock is None:
        return
    for number, load in enumerate(loads, start=1):
        deepest = load._levels()[-1]
        # A pile's tip is a sum, and may have come through a change of unit.
        below = deepest > ground.bedrock * (1 + 1e-12)
        if np.any(below):
            name = f" ({load.name})".replace("{", "{{").replace("}", "}}") if load.name else ""
            what, remedy = ("the tip of load", "shorten the pile") if load._has_shaft() else ("load", "raise the load")
            message = f"{what} {number}{name} lies at {{:g}} m, below the bedrock at {{:g}} m, which is rigid: "
            refuse(below, f"{message}{remedy}, or give the rock as a stiff layer", deepest, ground.bedrock)
