"""The sum over the layers: at the end of consolidation, and in time by the hand method."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from halfspace.analysis.settlement.below import doubt_depth
from halfspace.analysis.settlement.columns import Columns
from halfspace.analysis.settlement.request import Request
from halfspace.analysis.settlement.strain import StrainLaw, doubt_preconsolidation, strain_law
from halfspace.analysis.settlement.timing import check_in_time, degree_alone, doubt_time
from halfspace.field.threads import counted
from halfspace.hints import Array, Numbers
from halfspace.model.ground import Stratum, strata
from halfspace.model.needs import doubt_weight


class _Share(NamedTuple):
    """The part of a layer that the sum takes in."""

    number: int
    layer: Stratum
    law: StrainLaw
    start: Numbers
    stop: Numbers


def sum_of_layers(request: Request, end: Numbers) -> Array:
    """From the request's top to ``end``. With the method "layerwise" it is at the request's times, else final."""
    columns, layers = Columns.of(request), strata(request.ground)
    shares = _reached(request, layers, end)
    time = request.time if request.method == "layerwise" else None
    final, at_time = np.zeros(columns.shape), np.zeros(() if time is None else request.shape)
    with counted("settlement", len(shares) * columns.count) as advance:
        for number, layer, law, start, stop in shares:
            compression = replace(columns, advance=advance).compression(law, number, start, stop, kink=layer.wet)
            final += compression
            if time is not None:
                degree = degree_alone(layer, request, time)
                at_time += compression if degree is None else degree * compression
    _doubt_soils(request, shares, end)
    doubt_depth(request, columns, layers, final)
    return final if time is None else at_time


def _reached(request: Request, layers: list[Stratum], end: Numbers) -> list[_Share]:
    """A layer that no column reaches needs no compressibility."""
    shares = []
    for number, layer in enumerate(layers, start=1):
        start = np.maximum(layer.top, request.top)
        stop = np.maximum(np.minimum(layer.bottom, end), start)
        if np.any(stop > start):
            shares.append(_Share(number, layer, strain_law(layer, number, lambda: request.unloads), start, stop))
            if request.time is not None:
                check_in_time(layer, number, request)
    return shares


def _doubt_soils(request: Request, shares: list[_Share], end: Numbers) -> None:
    weighed_to: Numbers = 0.0  # the depth down to which the overburden plays a part
    for number, layer, _, start, stop in shares:
        doubt_preconsolidation(layer, number, start, stop)
        if layer.soil.compression_index is not None:
            weighed_to = np.where(stop > start, stop, weighed_to)
    doubt_weight(request.ground, weighed_to if request.cutoff is None else end)
    doubt_time(request, [share.layer for share in shares])
