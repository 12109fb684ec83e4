"""How much of its final compression a layer has reached. Each layer consolidates as if it were alone."""

import numpy as np

from halfspace.analysis.consolidation.flow import Flow, coefficient
from halfspace.analysis.settlement.request import Request
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers
from halfspace.model.ground import Stratum


def degree_reached(layer: Stratum, request: Request) -> Numbers:
    """The mean degree of consolidation for a uniform initial pressure; 1 for a layer that settles at once."""
    if request.time is None:
        return 1.0
    cv = coefficient(layer.soil, request.ground.water_unit_weight)
    if cv is not None:
        return Flow.vertical(cv, _drainage_path(layer, request.depth)).degree(request.time)
    if layer.soil.compression_index is not None:
        raise InputError("with time, a layer with a compression_index needs a consolidation_coefficient")
    return 1.0


def _drainage_path(layer: Stratum, depth: Numbers) -> Numbers:
    """The last layer ends at ``depth``."""
    bottom = np.where(np.isinf(layer.bottom), depth, layer.bottom)
    refuse(
        np.isinf(bottom),
        "the last layer consolidates but has no bottom, so no drainage path: give a depth, or a layer below it",
    )
    return np.maximum(bottom - layer.top, 1e-30) / (2 if layer.soil.drainage == "both" else 1)
