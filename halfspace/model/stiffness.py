"""The elastic constants of a soil, and the rigid base under it. All arguments broadcast as plain arrays."""

from collections.abc import Sequence

import numpy as np

from halfspace.errors import refuse
from halfspace.hints import Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Soil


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
