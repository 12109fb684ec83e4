"""What time asks of a layer, and the hand method in which each layer consolidates as if it were alone."""

import numpy as np

from halfspace.analysis.consolidation.flow import Flow, coefficient, doubt_seconds
from halfspace.analysis.settlement.extremes import easings
from halfspace.analysis.settlement.request import Request
from halfspace.doubts import doubt, somewhere, warn
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers
from halfspace.model.any_load import Load, extent
from halfspace.model.ground import Soil, Stratum, said_to_drain_at

_DAY = 86_400.0


def check_in_time(layer: Stratum, number: int, request: Request) -> None:
    """Refuse a layer that cannot do what the times and histories ask of it."""
    soil, consolidates = layer.soil, _coefficient(layer, request) is not None
    if soil.compression_index is not None and not consolidates:
        raise InputError(
            f"with time, a layer with a compression_index needs a consolidation_coefficient: layer {number}"
        )
    refuse(
        consolidates & np.isinf(layer.bottom) & np.isinf(request.depth),
        "the last layer consolidates but has no bottom, so no drainage path: give a depth, a bedrock or a next layer",
    )
    if soil.compression_index is not None and soil.recompression_index is None and any(map(_eases, request.loads)):
        raise InputError(
            f"a history takes load off, and layer {number} cannot follow that: give it a recompression_index"
        )
    if soil.secondary_compression_index is not None and soil.void_ratio is None:
        raise InputError(f"layer {number} needs a void_ratio beside its secondary_compression_index")
    if request.method == "layerwise" and (soil.secondary_compression_index is not None or soil.drainage == "none"):
        raise InputError(f"layer {number} creeps or has no draining face, which needs method='coupled'")


def _coefficient(layer: Stratum, request: Request) -> Numbers | None:
    return coefficient(layer.soil, request.ground.water_unit_weight)


def _eases(load: Load) -> bool:
    """Whether its history ever lowers the stress under it."""
    return bool(load.history and easings(load))


def degree_alone(layer: Stratum, request: Request, time: Numbers) -> Numbers | None:
    """The mean degree of consolidation for a uniform initial pressure; None for a layer that settles at once."""
    if (cv := _coefficient(layer, request)) is None:
        return None
    thickness = np.maximum(np.where(np.isinf(layer.bottom), request.depth, layer.bottom) - layer.top, 1e-30)
    sealed = np.isinf(layer.bottom) & request.ends_on_bedrock & (not said_to_drain_at(layer.soil, "bottom"))
    faces = np.where(sealed, 1, 2) if layer.soil.drainage == "both" else 1
    return Flow.vertical(cv, thickness / faces).degree(time)


def doubt_time(request: Request, layers: list[Stratum]) -> None:
    """Warn if the times, or their absence, mean something else than it seems for the layers that are reached."""
    histories = [load.history for load in request.loads if load.history]
    if request.time is None:
        if any(layer.soil.secondary_compression_index is not None for layer in layers):
            warn("without a time the settlement is that at the end of consolidation, with no creep: give time=")
        if any(_remembers(layer.soil) for layer in layers) and any(map(_is_preload, request.loads)):
            warn("without a time only the last share of a history counts, and a preload leaves no trace: give time=")
        return

    latest = float(np.max(request.time, where=np.isfinite(request.time), initial=0.0))
    slow = [layer for layer in layers if _coefficient(layer, request) is not None]
    if not slow and not histories and all(layer.soil.secondary_compression_index is None for layer in layers):
        warn("time has no effect, as every layer settles at once: give the clay a consolidation_coefficient")
    if slow and request.plain_time and latest < _DAY:
        degrees = [degree_alone(layer, request, latest) for layer in slow]
        doubt_seconds(latest, latest, min(float(np.max(degree)) for degree in degrees if degree is not None))
    _doubt_creep(request, layers)
    if histories:
        last = max(float(np.max(history[-1][0])) for history in histories)
        message = "every history ends within {0:g} s, which is at once: if days are meant, write '{0:g} day'"
        doubt(0 < last < 3600 and latest > 20 * _DAY, message, last)


def _doubt_creep(request: Request, layers: list[Stratum]) -> None:
    thickness: Numbers = 0.0
    for layer in layers:
        soil = layer.soil
        if soil.secondary_compression_index is None:
            continue
        index = soil.secondary_compression_index
        most = 0.1 * (1 + (soil.void_ratio if soil.void_ratio is not None else 0.0))
        if soil.compression_index is not None:
            most = 0.2 * soil.compression_index
        message = "secondary_compression_index = {:g} is far above the usual 0.02 to 0.07 of Cc: is it in per cent?"
        doubt(index > most, message, index)
        if _coefficient(layer, request) is not None:
            thickness = thickness + np.maximum(np.minimum(layer.bottom, request.depth) - layer.top, 0)
    if somewhere(thickness > 0) and request.drains is None and request.loads:
        breadth = _breadth(request.loads)
        doubt(
            thickness > 3 * breadth,
            "creep starts only once all {:g} m of clay would have consolidated, which is too late under loads that are "
            "{:.3g} m wide, so it may be far too small: end depth where their stress has faded",
            thickness,
            breadth,
        )


def _breadth(loads: list[Load]) -> Numbers:
    """The shorter side of the box around them in plan."""
    left, right = extent(loads, 0)
    if any(load.plane for load in loads):
        return right - left
    first, last = extent(loads, 1)
    return np.minimum(right - left, last - first)


def _remembers(soil: Soil) -> bool:
    return soil.compression_index is not None or soil.unloading_modulus is not None


def _is_preload(load: Load) -> bool:
    """Whether it once pressed harder than it does in the end."""
    history = load.history or ()
    return any(somewhere(load._force() * share > np.maximum(load._force() * history[-1][1], 0)) for _, share in history)
