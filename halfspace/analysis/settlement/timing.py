"""How much of its final compression a layer has reached. Each layer consolidates as if it were alone."""

import numpy as np

from halfspace.analysis.consolidation.flow import Flow, coefficient, doubt_seconds
from halfspace.analysis.settlement.request import Request
from halfspace.doubts import warn
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers
from halfspace.model.ground import Stratum
from halfspace.model.values import Value


def degree_reached(layer: Stratum, request: Request) -> Numbers | None:
    """The mean degree of consolidation for a uniform initial pressure; None for a layer that settles at once."""
    if request.time is None:
        return None
    cv = coefficient(layer.soil, request.ground.water_unit_weight)
    if cv is not None:
        return Flow.vertical(cv, _drainage_path(layer, request.depth)).degree(request.time)
    if layer.soil.compression_index is not None:
        raise InputError("with time, a layer with a compression_index needs a consolidation_coefficient")
    return None


def doubt_time(given: Value | None, request: Request, slowest: Numbers | None) -> None:
    """``slowest`` is the least degree of the layers that consolidate, if any does."""
    if request.time is None:
        return
    if slowest is None:
        warn("time has no effect, as every layer settles at once: give the clay a consolidation_coefficient")
    else:
        doubt_seconds(given, request.time, slowest)


def _drainage_path(layer: Stratum, depth: Numbers) -> Numbers:
    """The last layer ends at ``depth``."""
    bottom = np.where(np.isinf(layer.bottom), depth, layer.bottom)
    refuse(
        np.isinf(bottom),
        "the last layer consolidates but has no bottom, so no drainage path: give a depth, or a layer below it",
    )
    return np.maximum(bottom - layer.top, 1e-30) / (2 if layer.soil.drainage == "both" else 1)
