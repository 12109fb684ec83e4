"""The bearing resistance of EN 1997-1:2004, Annex D, without partial factors, for a level base in level ground."""

import numpy as np
import xarray as xr

from halfspace.analysis.en1997.base import Base, check_footing, effective_base
from halfspace.analysis.en1997.formulas import Bed, failure, sliding
from halfspace.analysis.en1997.layers import bed_below, doubt_bedrock, doubt_weaker_layers
from halfspace.doubts import doubt, once_each
from halfspace.errors import refuse
from halfspace.field.space import Result, broadcast
from halfspace.hints import Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, as_ground
from halfspace.model.layering import Layering
from halfspace.model.needs import doubt_strength, doubt_weight, doubt_weight_term, rests_on_friction
from halfspace.model.stiffness import bedrock_of, check_above_bedrock


@once_each()
def bearing_resistance(footing: Load, ground: Ground) -> xr.Dataset:
    """What ``failure_pressure`` returns for this method."""
    check_footing(footing)
    space, _ = broadcast(footing, as_ground(ground))
    footing, ground = space.aligned(footing)._at_last_share(), space.aligned(ground)
    check_above_bedrock([footing], ground)
    base, layering = effective_base(footing), Layering(ground)
    bed = bed_below(base, layering)
    doubt(base.vertical < 0, "the footing pulls upwards, but this is its resistance to a force that presses down")
    _check_sliding(base, bed, "kN/m" if footing.plane else "kN")
    effective = failure(base, bed)
    net = effective - bed.overburden
    _doubt_ground(ground, base, bed, net)
    doubt_weaker_layers(base, bed, layering)
    doubt_bedrock(bedrock_of(ground) - base.depth, base.width, bed.friction)
    gross = effective + np.where(bed.undrained, _water_pressure(ground, base.depth), 0.0)  # D.3 is in total stresses
    return space.dataset(_labelled(base, gross, net, plane=footing.plane), method="en1997")


def _water_pressure(ground: Ground, z: Numbers) -> Numbers:
    return 0.0 if ground.water_table is None else ground.water_unit_weight * np.maximum(z - ground.water_table, 0)


def _check_sliding(base: Base, bed: Bed, unit: str) -> None:
    """Without friction the formulas end where the base slides, and with it at H = V + A' c cot(phi)."""
    shear, holds = base.horizontal, sliding(base, bed)
    slides = shear > holds * (1 + 1e-12)
    message = f"the footing slides, as its shear of {{:.4g}} {unit} exceeds the {{:.4g}} {unit} that its base can hold"
    refuse(
        np.where(bed.undrained, slides, shear * bed.friction >= holds) & (shear > 0),
        f"{message}. Annex D gives no bearing resistance for that: widen it, or lessen the shear",
        shear,
        holds,
    )
    doubt(slides, f"{message}, and the bearing resistance does not cover that: check it for sliding", shear, holds)


def _doubt_ground(ground: Ground, base: Base, bed: Bed, net: Numbers) -> None:
    reach = base.depth + base.width
    doubt_strength(ground, base.depth, np.nextafter(base.depth, np.inf), "it fails under any load")
    doubt_weight(ground, reach, needed=rests_on_friction(ground, reach))
    doubt_weight_term(ground, (bed.friction > 0) & (net > 0), "the bearing resistance")


def _labelled(base: Base, gross: Numbers, net: Numbers, *, plane: bool) -> dict[str, Result]:
    variables: dict[str, Result] = {
        "gross": (gross, "kPa", "gross failure pressure on the effective area"),
        "net": (net, "kPa", "net failure pressure on the effective area"),
        "resistance": (gross * base.area, "kN/m" if plane else "kN", "unfactored bearing resistance"),
        "effective_width": (base.width, "m", "effective width"),
    }
    if not plane:
        variables["effective_length"] = (base.length, "m", "effective length")
        variables["effective_area"] = (base.area, "m^2", "effective area")
    return variables
