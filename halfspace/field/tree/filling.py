"""Running the walk over all points of one combination of a sweep, in tasks that do not depend on the threads."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from halfspace.field.program import Program
from halfspace.field.threads import each_in_parallel
from halfspace.field.tree.accuracy import Accuracy, order_for
from halfspace.field.tree.points import Box, Layout, Points, planted, size_of, tasks_in
from halfspace.field.tree.series import rules
from halfspace.field.tree.site import Site
from halfspace.field.tree.terms import Call
from halfspace.field.tree.walk import walk
from halfspace.field.tree.work import Results, workspace
from halfspace.hints import Array, Integers, Numbers
from halfspace.kernels.jit import run_compiled
from halfspace.kernels.rows import ROWS, Z

_ITEM_BYTES = 48  # of an item of a set, with its share of the nodes
_FEW_SLABS = 7


class Slab(NamedTuple):
    """The sum between two cuts, and what follows it."""

    site: Site
    finishing: Program
    cleared: list[int]  # the rows that the sources add to beside the sum
    kept: Sequence[object] = ()  # what the site's tables point to
    added: Sequence[Call] = ()  # to the sum at every point


class Summation(NamedTuple):
    """No box straddles one of the depths ``cuts``. ``slab`` takes the least and the greatest depth of its points."""

    slab: Callable[[float, float], Slab]
    cuts: Array
    accuracy: Accuracy
    summed: list[int]
    sources: int
    by_verticals: bool = False  # whether its kernels serve all depths under a point for little more than one


def fill(summation: Summation, coordinates: Sequence[Numbers], results: Sequence[Array], threads: int) -> int:
    """Write the fields into arrays that share their shape and strides. Return about the nanoseconds of the kernels."""
    shape, itemsize = results[0].shape, results[0].itemsize
    layout = Layout.of(coordinates, shape, by_verticals=summation.by_verticals)
    strides = [stride // itemsize for stride in results[0].strides]
    # Scattered points are sorted in a copy, so they go in parts that are small beside the results or the loads.
    most = max(1 << 15, 2 * summation.sources, len(results) * results[0].nbytes // (8 * _ITEM_BYTES))
    spent = 0
    for part in layout.parts(shape, most):
        points, whole = planted(layout, part, coordinates, shape, strides, summation.cuts)
        spent += _fill_part(summation, points, whole, results, threads)
    return spent


def _results(summation: Summation, slab: Slab, arrays: Sequence[Array]) -> Results:
    finishing = slab.finishing
    steps, constants = [], [*finishing.constants, 0.0]
    for address, (table,) in slab.added:
        steps.append((address, len(constants)))
        constants += table.tolist()
    steps += [(step.kernel.address(64), step.start) for step in finishing.steps]
    stored = [(row, array.ctypes.data) for row, array in zip(finishing.outputs.values(), arrays, strict=True)]
    return Results(
        summed=np.array(summation.summed, np.int64),
        cleared=np.array(slab.cleared, np.int64),
        homes=np.array([finishing.aliases.get(row, row) for row in range(ROWS)], np.int64),
        steps=np.array(steps, np.int64).reshape(-1, 2),
        constants=np.array(constants),
        stored=np.array(stored, np.int64),
        itemsize=arrays[0].itemsize,
    )


class _Task(NamedTuple):
    box: Box
    slab: Slab
    results: Results


def _fill_part(summation: Summation, points: Points, whole: Box, arrays: Sequence[Array], threads: int) -> int:
    size, spent = size_of(points, whole), []
    # Each task starts from all loads, so there are few. But one must end soon, for Ctrl-C and for other cores.
    share = max(min(65_536, 2048 + 4_000_000 // (summation.sources + 1)), min(size // 12, 1 << 20))
    boxes = tasks_in(points, whole, summation.cuts, share)
    tops, bottoms = (bounds[boxes, Z].sum(axis=1) for bounds in (points.low, points.high))
    numbers = np.searchsorted(summation.cuts, tops, "right")
    slabs = [np.flatnonzero(numbers == number) for number in np.unique(numbers)]

    def tasks_of(own: Integers) -> list[_Task]:
        slab = summation.slab(float(tops[own].min()), float(bottoms[own].max()))
        results = _results(summation, slab, arrays)
        return [_Task(boxes[k], slab, results) for k in own]

    def run(tasks: Iterable[_Task]) -> int:
        done = 0
        for task in tasks:
            spent.append(_walk(task, points, summation.accuracy))
            done += size_of(points, task.box)
        return done

    threads = threads if size * (summation.sources + 100) > 50_000 else 1
    if len(slabs) > _FEW_SLABS:  # each is made, filled and dropped by one thread
        each_in_parallel(lambda own: run(tasks_of(own)), slabs, threads)
    else:
        each_in_parallel(lambda task: run([task]), [task for own in slabs for task in tasks_of(own)], threads)
    return sum(spent)


def _walk(task: _Task, points: Points, accuracy: Accuracy) -> int:
    """With ever larger stacks, until they suffice."""
    box, site, order = task.box, task.slab.site, order_for(accuracy, 1.0, 1.0)
    sides = int(np.count_nonzero((points.high[list(box)] - points.low[list(box)]).sum(axis=0)))
    room, spent = 1, -1
    while spent < 0:
        memory = workspace(task.results, len(site.cost), order, sides, room)
        room, spent = 2 * room, run_compiled(walk, site, points, task.results, accuracy, rules(), memory, box)
    return spent


def upkeep(coordinates: Sequence[Numbers]) -> float:
    """About the nanoseconds that the tree costs for one combination, whatever the loads."""
    shape = np.broadcast_shapes(*map(np.shape, coordinates))
    items = sum(math.prod(shape[dim] for dim in dims) for dims in Layout.of(coordinates, shape).dims)
    return 2e6 + 150.0 * items + 2.0 * math.prod(shape)
