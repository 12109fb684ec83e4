"""A layered ground as the one soil of Annex D, and the layers that make that unsafe."""

import numpy as np

from halfspace.analysis.en1997.base import Base
from halfspace.analysis.en1997.formulas import Bed, failure
from halfspace.doubts import doubt, somewhere
from halfspace.hints import Numbers
from halfspace.model.layering import Layering
from halfspace.numerics.geometry import tan

_PUNCHING_REACH = 4  # widths below the base
_WEAKER = 0.95  # so that the scatter between rows of one soil stays quiet


def bed_below(base: Base, layering: Layering) -> Bed:
    """The strength just below the base, and the mean effective weight over one width below it."""
    layer, deep = layering.at(base.depth), base.depth + base.width
    overburden = layer.vertical(base.depth)
    weight = (layering.at(deep).vertical(deep) - overburden) / base.width
    return Bed(layer.soil.cohesion, tan(layer.soil.friction_angle), overburden, weight)


def doubt_weaker_layers(base: Base, bed: Bed, layering: Layering) -> None:
    """Warn of a weaker layer that the slip surface cuts, or that the footing would punch through to."""
    own, slip_depth = failure(base, bed), np.maximum(_slip_depth(bed.friction), 1) * base.width
    reach = np.maximum(slip_depth, _PUNCHING_REACH * base.width)
    for number, layer in enumerate(layering.layers, start=1):
        cover = layer.top - base.depth
        if not somewhere(near := (cover > 0) & (cover < reach)):
            continue
        in_its_place = failure(
            base, bed._replace(cohesion=layer.soil.cohesion, friction=tan(layer.soil.friction_angle))
        )
        spread = base.spread_to(np.maximum(layer.top, base.depth))
        lower = bed_below(spread, layering)
        punching = bed.overburden + (failure(spread, lower) - lower.overburden) * spread.area / base.area
        doubt(
            near & (in_its_place < _WEAKER * own) & ((cover < slip_depth) | (punching < own)),
            f"layer {number}, {{:.3g}} m below the base, is weaker and within reach of the failure, but the "
            "resistance takes the strength at the base alone and is too high: check a wider footing on that layer "
            "too. Spread at 2 to 1, the load fails it at about {:.3g} kPa (net) on the effective area",
            cover,
            punching - bed.overburden,
            kind="weaker layer",
        )


def doubt_bedrock(cover: Numbers, width: Numbers, friction: Numbers) -> None:
    """Warn of a bedrock, ``cover`` below the base, that cuts the slip surface. ``friction`` is tan(phi)."""
    reach = _slip_depth(friction) * width
    doubt(
        cover < reach,
        "the bedrock lies {:.3g} m below the base, but the failure is that of a deep soil and reaches {:.3g} m. A thin "
        "layer on rough rock carries more: take this as a low estimate, and check the rock itself",
        cover,
        reach,
    )


def _slip_depth(friction: Numbers) -> Numbers:
    """Of Prandtl's mechanism, in widths."""
    angle = np.arctan(friction)
    wedge = np.pi / 4 + angle / 2
    return np.cos(angle) / (2 * np.cos(wedge)) * np.exp(wedge * friction)
