"""Settlement as the one-dimensional compression of the layers under the elastic increase in vertical stress.

``request`` checks and aligns the arguments. ``strain`` has the soil's laws, ``columns`` integrates them down from each
point, and ``timing`` says how much of that a layer has reached. This module sums the layers.
"""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from halfspace.analysis.settlement.columns import Columns
from halfspace.analysis.settlement.request import Request, checked_request
from halfspace.analysis.settlement.strain import strain_law
from halfspace.analysis.settlement.timing import degree_reached
from halfspace.field.space import Result
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, strata
from halfspace.model.values import Value

__all__ = ["settlement"]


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
    return _labelled(request, _sum_of_layers(request, columns, end), end)


def _sum_of_layers(request: Request, columns: Columns, end: Numbers) -> Array:
    """A layer that no column reaches needs no compressibility."""
    total = np.zeros(request.space.shape)
    for number, layer in enumerate(strata(request.ground), start=1):
        start = np.maximum(layer.top, request.top)
        stop = np.maximum(np.minimum(layer.bottom, end), start)
        if np.any(stop > start):
            law = strain_law(layer, number)
            total += degree_reached(layer, request) * columns.compression(law, start, stop, kink=layer.wet)
    return total


def _labelled(request: Request, total: Array, end: Numbers) -> xr.Dataset:
    variables: dict[str, Result] = {"settlement": (total, "m", "settlement")}
    if request.cutoff is not None:
        variables["cutoff_depth"] = (end, "m", "depth at which the sum stops")
    return request.space.dataset(variables, **request.attrs)
