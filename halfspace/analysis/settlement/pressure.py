"""The excess pore pressure under the loads, as it drains away."""

import functools
from collections.abc import Iterable

import numpy as np
import xarray as xr

from halfspace.analysis.consolidation.flow import coefficient
from halfspace.analysis.settlement.coupled.cases import Whole, pressure_in_time
from halfspace.analysis.settlement.request import Request, checked_request
from halfspace.analysis.settlement.strain import strain_law
from halfspace.analysis.settlement.timing import check_in_time, doubt_time
from halfspace.doubts import once_each, somewhere
from halfspace.errors import InputError, refuse
from halfspace.field import memory
from halfspace.field.lazy import Chunks, by_regions
from halfspace.hints import Array
from halfspace.model.any_load import Load
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground, as_ground, strata
from halfspace.model.values import Value
from halfspace.numerics.arrays import varying_axes


@once_each()
def pore_pressure(
    loads: Load | Iterable[Load],
    ground: Ground,
    *,
    x: Value,
    z: Value,
    time: Value,
    depth: Value | None = None,
    y: Value = 0.0,
    drains: Drains | None = None,
    poisson: Value = 0.3,
    buried: str = "mindlin",
    layered: bool | None = None,
    chunks: Chunks | None = None,
) -> xr.Dataset:
    """The excess pore pressure, by vertical flow through the column under each point, as in ``settlement``.

    A load raises it at first by the increase in vertical stress. Between drains it is the mean over a drain's cell.

    Args:
        loads: One load or any number, which are summed. Each may have a ``history``.
        ground: Its layers with a coefficient of consolidation need their compressibility too. The others drain freely.
        x, y, z: The points, in m, with z the depth. All numeric arguments broadcast as in ``stress``.
        time: In s, on the clock of the histories.
        depth: The foot of the column, in m. That level drains, unless the soil's ``drainage`` says otherwise. The
            ground's bedrock ends the column too, and drains only if the soil's ``drainage`` says so.
        drains: Vertical drains under all points.
        poisson: Poisson's ratio. It matters for buried loads, after Mindlin, and for a soil with ``young`` alone.
        buried: "mindlin" or "boussinesq", as in ``settlement``.
        layered: Whether the stress is that of the layers with their own ``young`` and ``poisson``, on the bedrock, and
            not that of one deep material.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask.

    Returns:
        ``pore_pressure`` in kPa, over the hydrostatic one. It is 0 below the column, and NaN in the vertical through a
        point or line load that acts on a layer that consolidates.

    Example:
        >>> clay = hs.Soil(unit_weight=18, modulus="2 MPa", consolidation_coefficient="1 m2/year")
        >>> fill = hs.Strip(pressure=50, width=400)
        >>> result = hs.pore_pressure(fill, hs.Ground(clay), x=0, z=[0, 1, 2], time="0.8 year", depth=4)
        >>> result.pore_pressure.values.round(1)  # Terzaghi's isochrone for T = 0.2
        array([ 0. , 27.7, 38.6])
    """
    if time is None or (depth is None and as_ground(ground).bedrock is None):
        raise InputError("pore_pressure needs a time, and a depth at which the column ends, or a ground with a bedrock")
    numbers = {"x": x, "y": y, "z": z, "depth": depth, "time": time, "poisson": poisson}
    request, space, attrs = checked_request(
        loads, ground, drains, numbers, {"buried": buried}, ["pore_pressure"], layered=layered
    )
    _check_layers(request)
    whole = Whole.of(request)
    if chunks is None:
        what = f"a pore pressure at {space.size:,} points and times"
        memory.check_fits(8 * space.size, what, "ask for fewer, or pass chunks='auto'")
        values = pressure_in_time(request, whole)
    else:
        work = functools.partial(_pressure_in_region, request, whole)
        (values,) = by_regions(work, 1, space, chunks, varying_axes([request.time]))
    return space.dataset({"pore_pressure": (values, "kPa", "excess pore pressure")}, **attrs)


def _pressure_in_region(request: Request, whole: Whole, region: tuple[slice, ...]) -> list[Array]:
    return [pressure_in_time(request.part(region), whole._replace(threads=1))]


def _check_layers(request: Request) -> None:
    reached = [layer for layer in strata(request.ground) if somewhere(layer.top < request.depth)]
    for number, layer in enumerate(reached, start=1):
        check_in_time(layer, number, request)
        if coefficient(layer.soil, request.ground.water_unit_weight) is not None:
            strain_law(layer, number)
        if layer.soil.compression_index is not None:
            weightless = layer.vertical(np.minimum(layer.bottom, request.depth)) <= 0
            refuse(weightless, f"the compression_index of layer {number} needs an overburden: give a unit_weight")
    doubt_time(request, reached)
