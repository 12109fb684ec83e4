"""Settlement as the one-dimensional compression of the layers under the elastic increase in vertical stress.

``request`` checks and aligns the arguments. ``strain`` has the soil's laws, ``columns`` integrates them down from each
point, and ``timing`` says how much of that a layer has reached. This module sums the layers, and ``below``
looks at those that the sum leaves out.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.analysis.settlement.below import doubt_depth
from halfspace.analysis.settlement.columns import Columns
from halfspace.analysis.settlement.request import Request, checked_request
from halfspace.analysis.settlement.strain import doubt_preconsolidation, strain_law
from halfspace.analysis.settlement.timing import degree_reached, doubt_time
from halfspace.doubts import once_each
from halfspace.field.space import Result
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Stratum, strata
from halfspace.model.needs import doubt_weight
from halfspace.model.values import Value

__all__ = ["settlement"]


class _Sum(NamedTuple):
    """Over the layers."""

    at_time: Array
    final: Array
    slowest: Numbers | None  # the least degree of consolidation; None if all settle at once
    weighed_to: Numbers  # the depth down to which the overburden plays a part


@once_each()
def settlement(
    loads: Load | Iterable[Load],
    ground: Ground,
    *,
    x: Value,
    y: Value = 0.0,
    depth: Value | None = None,
    cutoff: Value | None = None,
    top: Value = 0.0,
    time: Value | None = None,
    poisson: Value = 0.3,
) -> xr.Dataset:
    """The settlement: the vertical strain, integrated from ``top`` to ``depth``.

    A layer with a ``compression_index`` follows the logarithmic law, with its ``recompression_index`` below the
    preconsolidation pressure and for unloading (without one it does not swell). Any other uses its constrained
    ``modulus``. All arguments broadcast as in ``stress``.

    Args:
        loads: One load or any number, which are summed.
        ground: The layers that are compressed.
        x, y: The points in plan, in m.
        depth: Where the sum ends, in m. Give this, a ``cutoff`` or both.
        cutoff: Stop where the increase has finally fallen below this share of the effective overburden, such as 0.2,
            or at ``depth`` if that comes first.
        top: The level whose settlement is wanted, in m. For buried loads give their depth, or the stretched soil
            above them counts too.
        time: Since loading, in s; None for the final settlement. A layer with a ``consolidation_coefficient``, or
            with ``permeability`` and ``modulus``, has then reached its mean degree of consolidation for a uniform
            initial pressure. The others settle at once. The last layer ends at ``depth``.
        poisson: Poisson's ratio. It matters only for buried loads.

    Returns:
        ``settlement`` in m, which is NaN right under a point or line load. With a ``cutoff``, also each point's own
        ``cutoff_depth`` in m.

    Example:
        >>> ground = hs.Ground(hs.Soil(unit_weight=19, friction_angle=30, modulus="10 MPa"))
        >>> fill = hs.Strip(pressure=50, width=400)
        >>> round(float(hs.settlement(fill, ground, x=0, depth=4).settlement), 4)  # p H / M
        0.02
    """
    request = checked_request(loads, ground, x=x, y=y, depth=depth, cutoff=cutoff, top=top, time=time, poisson=poisson)
    columns = Columns.of(request)
    end = request.depth
    if request.cutoff is not None:
        end = columns.cutoff_depth(request.ground, request.cutoff, request.depth)
    layers = strata(request.ground)
    total = _sum_of_layers(request, columns, layers, end)
    doubt_weight(request.ground, total.weighed_to if request.cutoff is None else end)
    doubt_time(time, request, total.slowest)
    doubt_depth(request, columns, layers, total.final)
    return _labelled(request, total.at_time, end)


def _sum_of_layers(request: Request, columns: Columns, layers: list[Stratum], end: Numbers) -> _Sum:
    """A layer that no column reaches needs no compressibility."""
    at_time, final = np.zeros(request.space.shape), np.zeros(columns.shape)
    slowest: Numbers | None = None
    weighed_to: Numbers = 0.0
    for number, layer in enumerate(layers, start=1):
        start = np.maximum(layer.top, request.top)
        stop = np.maximum(np.minimum(layer.bottom, end), start)
        if not np.any(stop > start):
            continue
        law, degree = strain_law(layer, number, lambda: request.unloads), degree_reached(layer, request)
        compression = columns.compression(law, number, start, stop, kink=layer.wet)
        doubt_preconsolidation(layer, number, start, stop)
        final += compression
        at_time += compression if degree is None else degree * compression
        if degree is not None:
            slowest = degree if slowest is None else np.minimum(slowest, degree)
        if layer.soil.compression_index is not None:
            weighed_to = np.where(stop > start, stop, weighed_to)
    return _Sum(at_time, final, slowest, weighed_to)


def _labelled(request: Request, total: Array, end: Numbers) -> xr.Dataset:
    variables: dict[str, Result] = {"settlement": (total, "m", "settlement")}
    if request.cutoff is not None:
        variables["cutoff_depth"] = (end, "m", "depth at which the sum stops")
    return request.space.dataset(variables, **request.attrs)
