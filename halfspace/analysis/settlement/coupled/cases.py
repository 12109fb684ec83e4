"""Parting a request into cases, each with one ground and one time-table, and those into batches of columns."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.settlement.coupled.case import Case
from halfspace.analysis.settlement.coupled.creep import Creep
from halfspace.analysis.settlement.request import Request
from halfspace.errors import refuse
from halfspace.field.threads import Advance, counted, default_threads, in_parallel
from halfspace.hints import Array, Integers, Numbers
from halfspace.numerics.arrays import Batch, divide, part_of, varying_axes

_BATCH, _BATCH_VALUES = 256, 1 << 20
_FEW_POINTS = 32


class _Roles(NamedTuple):
    """What each axis of the result stands for. All those that are not listed tell columns apart."""

    cases: set[int]
    depths: set[int]
    times: set[int]

    @classmethod
    def of(cls, request: Request) -> Self:
        models = [request.ground, *([request.drains] if request.drains else [])]
        of_loads = [argument for load in request.loads for argument in load.arguments()]
        cases = varying_axes(
            [
                request.depth,
                *(argument.value for model in models for argument in model.arguments()),
                *(level for load in request.loads for level in load._levels()),
                *(entry for load in request.loads for pair in load.history or () for entry in pair),
            ]
        )
        of_columns = (request.x, request.y, request.poisson, request.top, request.cutoff)
        columns = varying_axes([*of_columns, *(argument.value for argument in of_loads)])
        times, depths = varying_axes([request.time]), varying_axes([request.z])
        cases |= times & (columns | depths)
        return cls(cases, depths - cases - columns, times - cases)


class Whole(NamedTuple):
    """What the numerical method takes from the whole request, so that it is the same in every chunk."""

    columns: int  # of one case
    is_map: bool  # whether there are so many points in plan that their cost matters
    times: Array
    threads: int

    @classmethod
    def of(cls, request: Request) -> Self:
        """For a request that is not yet parted."""
        roles = _Roles.of(request)
        columns = math.prod(length for axis, length in enumerate(request.shape) if axis not in set().union(*roles))
        is_map = np.broadcast(request.x, request.y).size > _FEW_POINTS
        return cls(columns, is_map, np.ravel(0.0 if request.time is None else request.time), default_threads())


@dataclass(frozen=True)
class _Layout:
    """The result of one case, seen as (column, depth, time)."""

    shape: tuple[int, ...]
    roles: _Roles

    @property
    def columns(self) -> tuple[int, ...]:
        """The shape without the depths and the times."""
        return self._only(set(range(len(self.shape))) - self.roles.depths - self.roles.times)

    def _only(self, axes: set[int]) -> tuple[int, ...]:
        return tuple(length if axis in axes else 1 for axis, length in enumerate(self.shape))

    def _place(self, array: Array, batch: Batch) -> tuple[Array, tuple[Integers, ...]]:
        """A view with the columns first, and the index of the batch in it. A leading axis serves if there is none."""
        last = [*sorted(self.roles.depths), *sorted(self.roles.times)]
        first = [axis for axis in range(len(self.shape)) if axis not in last]
        index = (np.zeros(batch.size, np.int64), *(batch.index[axis] for axis in first))
        return array.transpose(*first, *last)[None] if self.shape else array[None], index

    def times(self, time: Numbers | None) -> Array:
        """In the order of ``put``."""
        return np.broadcast_to(0.0 if time is None else time, self._only(self.roles.times)).ravel()

    def depths(self, z: Numbers, batch: Batch) -> Array:
        """As (column, depth)."""
        shape = self._only(set(range(len(self.shape))) - self.roles.times)
        view, index = self._place(np.broadcast_to(z, shape), batch)
        return view[index].reshape(batch.size, -1)

    def put(self, result: Array, batch: Batch, values: Array) -> None:
        """Store (column, depth, time)."""
        view, index = self._place(result, batch)
        view[index] = values.reshape(batch.size, *view.shape[len(index) :])

    def fill(self, result: Array, solve: Callable[[Batch], Array], threads: int, advance: Advance) -> None:
        """Solve all columns, a batch to a thread."""
        shape = self.columns
        count = math.prod(shape)

        def work(start: int, stop: int) -> None:
            batch = Batch.between(shape, start, stop)
            self.put(result, batch, solve(batch))
            advance(batch.size * (result.size // count))

        span = min(_BATCH, _BATCH_VALUES * count // result.size, -(-count // threads))
        in_parallel(work, count, max(1, -(-span // 16)) * 16, threads)


def _cases(request: Request) -> Iterator[tuple[tuple[slice, ...], Request, _Layout]]:
    """The region of each, and its request, in which all that the columns share is a plain number."""
    roles = _Roles.of(request)
    for index in np.ndindex(*(length if axis in roles.cases else 1 for axis, length in enumerate(request.shape))):
        region = tuple(slice(k, k + 1) if axis in roles.cases else slice(None) for axis, k in enumerate(index))
        part = request.part(region)
        part = replace(
            part,
            loads=[load.map(_plain) for load in part.loads],
            ground=part.ground.map(_plain),
            drains=part.drains and part.drains.map(_plain),
            depth=_plain(part.depth),
        )
        yield region, part, _Layout(part.shape, roles)


def _plain(value: Numbers) -> Numbers:
    return float(value.item()) if isinstance(value, np.ndarray) and value.size == 1 else value


def pressure_in_time(request: Request, whole: Whole) -> Array:
    """The excess pore pressure at the request's points and times."""
    result = np.empty(request.shape)
    with counted("pore pressure", result.size) as advance:
        for region, part, layout in _cases(request):
            layout.fill(result[region] if region else result, _pressure_of(part, layout, whole), whole.threads, advance)
    return result


def _pressure_of(request: Request, layout: _Layout, whole: Whole) -> Callable[[Batch], Array]:
    z = 0.0 if request.z is None else request.z
    case = Case.of(request, layout.times(request.time), whole.times, fine=True)
    solver = case.solver(case.mesh.pressure_probes(np.unique(z)), whole.columns, whole.threads)

    def solve(batch: Batch) -> Array:
        depths, samples = layout.depths(z, batch), case.samples(batch)
        case.check_stress(samples, 0.0, request.depth)
        pressure = solver.solve(samples, case.mesh.pressure_probes(depths.T))[..., :-1]
        least, most = case.bounds(samples)
        pressure = np.where(depths[..., None] > request.depth, 0.0, np.clip(pressure, least, most))
        return np.where(case.is_singular(batch), np.nan, pressure + 0.0)  # older NumPy clips to -0.0

    return solve


def settlement_in_time(request: Request, whole: Whole, final: Array) -> Array:
    """The settlement at the request's times. ``final`` is the exact integral, for the last shares and no past."""
    result = np.empty(request.shape)
    with counted("consolidation", result.size) as advance:
        for region, part, layout in _cases(request):
            solve = _settlement_of(part, layout, whole, part_of(final, region))
            layout.fill(result[region] if region else result, solve, whole.threads, advance)
    return result


def _settlement_of(request: Request, layout: _Layout, whole: Whole, final: Numbers) -> Callable[[Batch], Array]:
    times, top = layout.times(request.time), request.top
    end = np.maximum(request.depth if request.end is None else request.end, top)
    case = Case.of(request, times, whole.times, fine=not whole.is_map)
    solver = case.solver(case.mesh.compression_probes(np.union1d(top, end)), whole.columns, whole.threads)
    creep = Creep.of(case, times)
    refuse(creep is not None and np.isinf(times).any(), "creep never ends, so time must be finite")

    def solve(batch: Batch) -> Array:
        limits, samples = batch.side_by_side([batch.take(top), batch.take(end)]), case.samples(batch)
        case.check_stress(samples, limits[:, :1], limits[:, 1:])
        above = solver.solve(samples, case.mesh.compression_probes(limits.T))
        between = above[:, 1] - above[:, 0]
        primary = _towards(batch.take(final), between[:, :-1], between[:, -1:])
        return primary if creep is None else primary + creep.settlement(samples, limits)

    return solve


def _towards(exact: Numbers, in_time: Array, in_the_end: Array) -> Array:
    """Take off the cells' small error in the final settlement, as that is reached. So it is met, and never passed."""
    return in_time + (exact - in_the_end) * np.clip(divide(in_time, in_the_end, 0.0), 0, 1)
