"""The settlement at points in plan."""

import functools
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xarray as xr

from halfspace.analysis.settlement.columns import Columns
from halfspace.analysis.settlement.coupled.cases import Whole, settlement_in_time
from halfspace.analysis.settlement.extremes import extreme_states
from halfspace.analysis.settlement.layers import sum_of_layers
from halfspace.analysis.settlement.request import Request, checked_request
from halfspace.doubts import doubt, once_each, warn
from halfspace.errors import InputError
from halfspace.field import memory, reuse
from halfspace.field.lazy import Chunks, by_regions
from halfspace.field.threads import counted
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground, as_ground
from halfspace.model.values import Unstated, Value
from halfspace.numerics.arrays import varying_axes

MINDLIN = Unstated("mindlin")
_LONG_NAMES = {"settlement": "settlement", "cutoff_depth": "depth at which the sum stops"}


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
    drains: Drains | None = None,
    method: str = "coupled",
    buried: str = MINDLIN,
    cutoff_at: str = "each",
    tolerance: float | None = None,
    layered: bool | None = None,
    chunks: Chunks | None = None,
    out: xr.Dataset | None = None,
) -> xr.Dataset:
    """The settlement: the vertical strain, integrated from ``top`` to ``depth``.

    A layer with a ``compression_index`` follows the logarithmic law, with its ``recompression_index`` below the
    greatest stress so far (without one it does not swell). Any other uses its constrained ``modulus``, and its
    ``unloading_modulus`` if it has one. ``young`` stands in for a missing ``modulus``.
    All arguments broadcast as in ``stress``.

    Args:
        loads: One load or any number, which are summed. Each may have a ``history``.
        ground: The layers that are compressed.
        x, y: The points in plan, in m.
        depth: Where the sum ends, in m. Give this, a ``cutoff`` or both, unless the ground's bedrock ends it.
            In time that level drains, but the bedrock only if the soil's ``drainage`` says so.
        cutoff: Stop where the increase has finally fallen below this share of the effective overburden, such as 0.2,
            or at ``depth`` if that comes first. In time, the stage of the loading that reaches deepest counts.
        top: The level whose settlement is wanted, in m.
        time: In s, on the clock of the histories; None for the end of consolidation under their last shares. A layer
            with a ``consolidation_coefficient``, or with ``permeability`` and ``modulus``, consolidates. The others
            drain freely, and settle at once.
        poisson: Poisson's ratio. It matters for buried loads, after Mindlin, and for a soil with ``young`` alone.
        drains: Vertical drains under all points.
        method: "coupled" solves the vertical flow through the whole column, from the increase in stress at each depth.
            "layerwise" is the hand method: each layer drains by itself, from a uniform pressure.
        buried: "mindlin" puts a buried load inside the intact body, which carries part of it in tension above.
            "boussinesq" spreads it from its own base down, with nothing above, as under a footing in a pit.
        cutoff_at: "each" gives each point its own depth; "deepest" gives all that of the deepest, for a smooth map.
        tolerance: From 1e-3 to 1e-10, makes many loads cheap. A settlement may then differ by that share of the
            largest from that of the exact sum, which None gives. With ``layered`` None is 1e-6.
        layered: Whether the stress is that of the layers with their own ``young`` and ``poisson``, on the bedrock, and
            not that of one deep material.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask.
        out: An earlier result of the same shape and fields. It is overwritten, with its labels, and returned.

    Returns:
        ``settlement`` in m, which is NaN right under a point or line load. With a ``cutoff``, also ``cutoff_depth``
        in m.

    Example:
        >>> clay = hs.Soil(unit_weight=18, modulus="2 MPa", consolidation_coefficient="1 m2/year")
        >>> fill = hs.Strip(pressure=50, width=400)
        >>> result = hs.settlement(fill, hs.Ground(clay), x=0, depth=4, time=["0.5 year", "100 year"])
        >>> result.settlement.values.round(4)  # in the end p H / M
        array([0.0399, 0.1   ])
    """
    check_end(ground, depth, cutoff)
    numbers = {"x": x, "y": y, "depth": depth, "cutoff": cutoff, "top": top, "time": time, "poisson": poisson}
    choices = {"method": method, "buried": buried, "cutoff_at": cutoff_at}
    request, space, attrs = checked_request(loads, ground, drains, numbers, choices, _LONG_NAMES, tolerance, layered)
    names = list(_LONG_NAMES)[: 1 if cutoff is None else 2]
    reused = [] if out is None else reuse.arrays_of(out, space, names, float, [], lazy=chunks is not None)
    if chunks is None:
        memory.check_fits(
            48 * space.size, f"a settlement at {space.size:,} points", "ask for fewer, or pass chunks='auto'"
        )
    _doubt_tension(request)
    doubt_piles(request)
    if cutoff_at == "deepest":
        request = replace(request, end=_deepest_end(request))

    whole = Whole.of(request)
    if chunks is None:
        values = settle(request, whole)
    else:
        work = functools.partial(_settle_region, request, whole)
        values = by_regions(work, len(names), space, chunks, varying_axes([request.time]))
    result = space.dataset(
        {name: (own, "m", _LONG_NAMES[name]) for name, own in zip(names, values, strict=True)}, **attrs
    )
    for array, own in zip(reused, values, strict=False):
        array[...] = own
    return result if out is None else reuse.relabelled(out, result)


def check_end(ground: Ground, depth: Value | None, cutoff: Value | None) -> None:
    """Refuse a sum that nothing ends."""
    if depth is None and cutoff is None and as_ground(ground).bedrock is None:
        raise InputError(
            "settlement needs a depth to stop at, or a cutoff such as 0.2 (a share of the overburden), or a ground "
            "with a bedrock"
        )


def settle(request: Request, whole: Whole) -> list[Array]:
    """The settlement, and with a cutoff its depth."""
    end = end_of_sum(request)
    if request.time is not None and request.method == "coupled":
        ended = replace(request, end=end)  # which may vary with the histories, as the last shares do not
        total = settlement_in_time(ended, whole, sum_of_layers(ended, end))
    else:
        total = sum_of_layers(request, end)
    return [total] if request.cutoff is None else [total, np.asarray(end)]


@once_each()
def _settle_region(request: Request, whole: Whole, region: tuple[slice, ...]) -> list[Array]:
    part = replace(request.part(region), threads=1)
    return [np.broadcast_to(values, part.shape) for values in settle(part, whole._replace(threads=1))]


def end_of_sum(request: Request) -> Numbers:
    """The depth at which each column ends. In time, that is the greatest that any stage of the loading reaches."""
    if request.cutoff is None or request.end is not None:
        return request.depth if request.end is None else request.end
    states = [request.loads] if request.time is None else extreme_states(request.loads)
    searches = [Columns.of(replace(request, loads=loads)) for loads in states]
    with counted("cutoff", sum(columns.count for columns in searches)) as advance:
        ends = (
            replace(columns, advance=advance).cutoff_depth(request.ground, request.cutoff, request.depth)
            for columns in searches
        )
        return functools.reduce(np.maximum, ends)


def _deepest_end(request: Request) -> Numbers:
    """Over all points, for each combination of the sweeps."""
    deepest = np.max(end_of_sum(request), axis=tuple(varying_axes([request.x, request.y])), keepdims=True)
    return np.minimum(deepest, request.depth)


def doubt_piles(request: Request) -> None:
    """A pile has no base to spread from, so it acts inside the body whatever ``buried`` says."""
    tips = [load._levels()[-1] for load in request.loads if load._has_shaft()]
    if tips and request.buried == "boussinesq":
        warn(
            "buried='boussinesq' does not apply to a pile, which acts inside the ground below its head and stretches "
            "the soil above its tip: for a hand method, put a Circle or a Rectangle in its place"
        )
    elif tips and isinstance(request.buried, Unstated):
        deepest = functools.reduce(np.maximum, tips)
        doubt(
            request.top < deepest,
            "a pile stretches the soil above its tip at {:g} m, and that is subtracted, so close to it the ground may "
            "seem to rise: for the pile's own settlement give that depth as top, or else pass buried='mindlin'",
            deepest,
        )


def _doubt_tension(request: Request) -> None:
    """Only a user who has not chosen Mindlin's solution may be surprised by it."""
    if isinstance(request.buried, Unstated):
        depths = [load._depth() for load in request.loads if not load._has_shaft()]  # see doubt_piles
        deepest = functools.reduce(np.maximum, [0.0, *depths])
        doubt(
            request.top < deepest,
            "a load at the depth {:g} m hangs in part on the soil above it, whose stretching is subtracted, so the "
            "settlement may be half that of a footing in a pit: pass buried='boussinesq', or 'mindlin' if it is meant",
            deepest,
        )
