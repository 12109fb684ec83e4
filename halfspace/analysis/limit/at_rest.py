"""How far the ground is from yield before the footing is loaded."""

import numpy as np

from halfspace.errors import refuse
from halfspace.model.ground import Ground, at_rest, margin, strata


def check_stable(ground: Ground) -> None:
    """Refuse a ground that has no margin. That falls with depth, if at all, so the bottom of a layer decides."""
    for number, layer in enumerate(strata(ground), start=1):
        soil, deepest = layer.soil, np.minimum(layer.bottom, 1e15 if ground.bedrock is None else ground.bedrock)
        weak = (soil.cohesion == 0) & (soil.friction_angle == 0)
        refuse(weak, f"layer {number} has no strength, so any load yields it: give it cohesion or a friction_angle")
        refuse(
            margin(layer, deepest) < -1e-14 * layer.vertical(deepest),
            f"the ground yields under its own weight and surcharge, in layer {number}: its k0 = {{:.4g}} is too far "
            "from 1 for its cohesion = {:g} and friction_angle = {:g}",
            at_rest(soil),
            soil.cohesion,
            soil.friction_angle,
        )
