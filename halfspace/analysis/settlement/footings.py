"""The mean settlement of each footing, and the angular distortion between them."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from halfspace.analysis.settlement.coupled.cases import Whole
from halfspace.analysis.settlement.points import check_end, doubt_piles, end_of_sum, settle
from halfspace.analysis.settlement.request import Labelled, Request, checked_request
from halfspace.doubts import once_each
from halfspace.errors import InputError, refuse
from halfspace.field import memory
from halfspace.field.lazy import Chunks, by_regions
from halfspace.field.space import attributes
from halfspace.hints import Array, Booleans, Integers, Numbers
from halfspace.model.any_load import Load, as_loads
from halfspace.model.drains import Drains
from halfspace.model.ground import Ground
from halfspace.model.values import Value
from halfspace.numerics.arrays import divide, varying_axes

_LABELS = {
    "settlement": ("m", "mean settlement"),
    "distortion": ("1", "largest angular distortion"),
    "neighbour": ("1", "neighbour with that distortion"),
    "cutoff_depth": ("m", "depth at which the sum stops"),
}


@once_each()
def footing_settlement(
    loads: Load | Iterable[Load],
    ground: Ground,
    *,
    depth: Value | None = None,
    cutoff: Value | None = None,
    time: Value | None = None,
    buried: str = "boussinesq",
    drains: Drains | None = None,
    poisson: Value = 0.3,
    tolerance: float | None = None,
    layered: bool | None = None,
    chunks: Chunks | None = None,
) -> xr.Dataset:
    """Each footing's mean settlement from its own base, under all loads, and its worst distortion towards another.

    The footings are the loads on an area that press down. Points, lines, profiles and excavations act, but get no
    row. A strip is taken at y = 0. All numeric arguments broadcast as in ``stress``.

    Args:
        loads: The footings and any other loads. Each may have a ``history``.
        ground: The layers that are compressed.
        depth: Where the sum ends, in m below the surface. Give this, a ``cutoff`` or both, unless the ground's
            bedrock ends it.
        cutoff: Stop where the increase under the whole footing has fallen below this share of the effective
            overburden, such as 0.2.
        time: In s; None for the end of consolidation.
        buried: "boussinesq" spreads each load from its own base down, and "mindlin" puts it inside the intact body.
        drains: Vertical drains under all footings.
        poisson: Poisson's ratio. It matters for buried loads, after Mindlin, and for a soil with ``young`` alone.
        tolerance: As in ``settlement``; it makes hundreds of footings cheap.
        layered: Whether the stress is that of the layers with their own ``young`` and ``poisson``, on the bedrock, and
            not that of one deep material.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask. The footings always share a chunk.

    Returns:
        Over the dimension ``footing``, which holds their names or else their numbers among the loads: ``settlement``
        in m; ``distortion``, the largest difference from another footing over the distance of their centroids; and
        that ``neighbour``. A lone footing has NaN and "". With a ``cutoff``, also ``cutoff_depth`` in m.

    Example:
        >>> ground = hs.Ground(hs.Soil(unit_weight=19, modulus="10 MPa"))
        >>> sizes = {"A": (0, 2), "B": (6, 3)}
        >>> pads = [hs.Rectangle(name=n, pressure=200, width=b, length=b, x=x, depth=1) for n, (x, b) in sizes.items()]
        >>> table = hs.footing_settlement(pads, ground, depth=12)
        >>> (1000 * table.settlement.values).round(1), table.neighbour.values
        (array([37.8, 50.6]), array(['B', 'A'], dtype='<U1'))
    """
    check_end(ground, depth, cutoff)
    listed = as_loads(loads)
    chosen = [k for k, load in enumerate(listed) if load._is_footing()]
    if not chosen:
        raise InputError(
            "there is no footing among the loads: give one on an area, such as hs.Rectangle(...). For a pressure that "
            "was solved or measured, use hs.settlement at its points"
        )
    names = np.array([listed[k].name or str(k + 1) for k in chosen])
    # The footings stand in for the points, until their own are known.
    places = xr.DataArray(np.zeros(len(chosen)), coords={"footing": names})
    numbers: dict[str, Value | None] = {
        "x": places,
        "y": 0.0,
        "depth": depth,
        "cutoff": cutoff,
        "time": time,
        "poisson": poisson,
    }
    labelled = checked_request(listed, ground, drains, numbers, {"buried": buried}, _LABELS, tolerance, layered)
    request, space, _ = labelled
    if any("footing" in coordinate.dims for name, coordinate in space.coords.items() if name not in ("footing", "x")):
        raise InputError("the dimension 'footing' belongs to the result: give the sweep another name")

    bases = _Bases.of(request, chosen)
    doubt_piles(bases.request)
    whole, count = Whole.of(bases.request), 3 if cutoff is None else 4
    if chunks is None:
        size = int(np.prod(bases.request.shape))
        memory.check_fits(48 * size, f"the settlement at {size:,} points of footings", "pass chunks='auto'")
        values = _table(bases, whole)
    else:
        work, together = functools.partial(_table_of_region, request, chosen, whole), len(space.dims) - 1
        values = by_regions(work, count, space, chunks, varying_axes([request.time]), together)
    return _labelled(labelled, bases, names, values)


@dataclass(frozen=True)
class _Bases:
    """The footings of a request. Its last axis runs over the points of all their bases, and the others' over them."""

    request: Request
    weights: Array
    starts: Integers  # each footing's first point
    x: Array  # of the centroids
    y: Array
    plane: Booleans

    @classmethod
    def of(cls, request: Request, chosen: list[int]) -> Self:
        footings = [request.loads[k] for k in chosen]
        nodes = [footing._base() for footing in footings]
        counts = np.array([len(own) for own in nodes])

        def along_last(values: Iterable[Numbers]) -> Array:
            ndim = len(request.shape)
            return np.concatenate(np.broadcast_arrays(*(np.array(value, ndmin=ndim) for value in values)), axis=-1)

        x, y, weights = (along_last(values) for values in zip(*(node for own in nodes for node in own), strict=True))
        top = np.repeat(along_last(footing._depth() for footing in footings), counts, axis=-1)
        message = "depth counts from the surface, so it must lie below the base at {:g} m, not at {:g}"
        refuse((request.depth <= top) & np.logical_not(request.ends_on_bedrock), message, top, request.depth)
        centre_x, centre_y = (along_last(own) for own in zip(*(f._centroid() for f in footings), strict=True))
        points = replace(request, shape=(*request.shape[:-1], int(counts.sum())), x=x, y=y, top=top)
        return cls(points, weights, counts.cumsum() - counts, centre_x, centre_y, np.array([f.plane for f in footings]))

    def distances(self, k: int) -> Array:
        """From one footing to each. That to a strip is measured across it."""
        along = np.where(self.plane | self.plane[k], 0.0, self.y - self.y[..., k, None])
        return np.hypot(self.x - self.x[..., k, None], along)


def _table(bases: _Bases, whole: Whole) -> list[Array]:
    """The values of ``_LABELS``, with the neighbour as its index."""
    request, ends = bases.request, []
    if request.cutoff is not None:
        ends = [np.maximum.reduceat(end_of_sum(request), bases.starts, axis=-1)]
        counts = np.diff(bases.starts, append=request.shape[-1])
        request = replace(request, end=np.repeat(ends[0], counts, axis=-1))
    at_points = np.broadcast_to(settle(request, whole)[0], request.shape)
    mean = np.add.reduceat(at_points * bases.weights, bases.starts, axis=-1)
    return [mean, *_worst_distortions(mean, bases), *(np.broadcast_to(end, mean.shape) for end in ends)]


@once_each()
def _table_of_region(request: Request, chosen: list[int], whole: Whole, region: tuple[slice, ...]) -> list[Array]:
    return _table(_Bases.of(replace(request.part(region), threads=1), chosen), whole._replace(threads=1))


def _worst_distortions(settlement: Array, bases: _Bases) -> tuple[Array, Array]:
    """For each footing the largest, and the index of the other one, or -1. Footings with one centroid do not count."""
    worst, neighbour = np.empty(settlement.shape), np.empty(settlement.shape)
    for k in range(settlement.shape[-1]):
        slopes = divide(np.abs(settlement - settlement[..., k, None]), bases.distances(k), -1.0)
        found = slopes.max(axis=-1)
        worst[..., k] = np.where(found >= 0, found, np.nan)
        neighbour[..., k] = np.where(found >= 0, slopes.argmax(axis=-1), -1)
    return worst, neighbour


def _labelled(labelled: Labelled, bases: _Bases, names: NDArray[np.str_], values: list[Array]) -> xr.Dataset:
    _, space, attrs = labelled
    for name, centres in (("x", bases.x), ("y", bases.y)):
        dims = [dim for axis, dim in enumerate(space.dims) if centres.shape[axis] > 1 or dim == "footing"]
        shape = [space.shape[space.dims.index(dim)] for dim in dims]
        space.coords[name] = xr.Variable(dims, centres.reshape(shape), attributes(name, "m"))
    table = space.dataset({name: (own, *_LABELS[name]) for name, own in zip(_LABELS, values, strict=False)}, **attrs)
    lookup, index = np.append(names, ""), table["neighbour"].astype(int)
    table["neighbour"] = xr.apply_ufunc(
        lookup.take, index, dask="parallelized", output_dtypes=[lookup.dtype], keep_attrs=True
    )
    return table
