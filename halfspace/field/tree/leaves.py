"""The points of a box that is not split: the series from above, the nodes that are still near, and the other fields."""

from typing import NamedTuple

from halfspace.field.tree.points import Box, Points
from halfspace.field.tree.series import Matrix, basis, multiply, padded, sum_of_products
from halfspace.field.tree.site import Site, add_node
from halfspace.field.tree.work import NARROW, ROW, Results, Work, carry, close_tile, fill
from halfspace.hints import Integers
from halfspace.kernels.driver import TILE
from halfspace.kernels.jit import formula
from halfspace.kernels.pointers import copy, doubles, invoke, singles
from halfspace.kernels.rows import LEVEL, X


class _Patch(NamedTuple):
    """A tile's points: one item of the first set, some rows from the second, and columns from the third."""

    item: int
    row: int
    rows: int
    column: int
    columns: int


@formula
def fill_leaf(site: Site, points: Points, results: Results, work: Work, box: Box, near: Integers, level: int) -> None:
    """``level`` is that of the series that holds here, or -1."""
    first, last = points.first, points.last
    has_one_axis = points.slots[2] == 2
    widest = TILE if has_one_axis or level < 0 else NARROW
    for column in range(first[box[2]], last[box[2]], widest):
        columns = min(widest, last[box[2]] - column)
        is_run = _is_run(points.offsets, column, columns)
        if level >= 0:
            _column_bases(points, work, level, column, columns)
        for item in range(first[box[0]], last[box[0]]):
            for row in range(first[box[1]], last[box[1]], TILE // columns):
                patch = _Patch(item, row, min(TILE // columns, last[box[1]] - row), column, columns)
                count = patch.rows * columns
                if level >= 0:
                    _put_series(points, results, work, level, patch, row == first[box[1]])
                else:
                    for component in results.summed:
                        fill(work.tile, component * ROW, count, 0.0)
                if len(near) or len(results.steps):
                    _put_places(points, work, patch)
                    close_tile(work, results, count)
                    flags = LEVEL if patch.rows == 1 and has_one_axis and points.axes[2] == X else 0
                    _run_kernels(site, results, work, near, count, flags)
                _store(points, results, work, patch, is_run)


@formula
def _is_run(offsets: Integers, first: int, count: int) -> bool:
    """Whether these items follow each other in the result."""
    gaps = 0
    for item in range(first + 1, first + count):
        gaps += offsets[item] != offsets[item - 1] + 1
    return gaps == 0


@formula
def _column_bases(points: Points, work: Work, level: int, column: int, columns: int) -> None:
    """Of the last axis, and of the other axes of the third set."""
    basis(work.bases[0], points.places, column, columns, work.series, level, points.axes[2:])
    basis(work.bases[1], points.places, column, columns, work.series, level, points.axes[points.slots[2] : 2])


@formula
def _terms(work: Work, level: int, axes: Integers) -> int:
    terms = 1
    for axis in axes:
        terms *= work.series.order[level, axis]
    return terms


@formula
def _put_series(points: Points, results: Results, work: Work, level: int, patch: _Patch, is_new_item: bool) -> None:
    """Sum it over one set after the other. The sum over the first is kept for the following rows."""
    series, axes, slots = work.series, points.axes, points.slots
    by_item, by_row, by_rest, outer = work.values[0], work.values[1], work.values[2], work.bases[2]
    middle, inner = _terms(work, level, axes[slots[1] : slots[2]]), _terms(work, level, axes[slots[2] :])
    if is_new_item:
        terms = basis(outer, points.places, patch.item, 1, series, level, axes[: slots[1]])
        for k in range(len(results.summed)):
            whole = Matrix(series.coefficients, series.start[level] + k * terms * middle * inner, middle * inner, 1)
            multiply(by_item, k * middle * inner, Matrix(outer, 0, 1, padded(1)), whole, 1, terms, middle * inner)

    along, last = Matrix(work.bases[0], 0, padded(patch.columns), 1), series.order[level, axes[2]]
    most = max(1, min(len(by_row) // (2 * inner), len(outer) // (2 * middle) - padded(1)))
    for done in range(0, patch.rows, most):
        rows = min(most, patch.rows - done)
        basis(outer, points.places, patch.row + done, rows, series, level, axes[slots[1] : slots[2]])
        for k in range(len(results.summed)):
            of_item = Matrix(by_item, k * middle * inner, inner, 1)
            multiply(by_row, 0, Matrix(outer, 0, 1, padded(rows)), of_item, rows, middle, inner)
            start = results.summed[k] * ROW + done * patch.columns
            if inner == last:
                multiply(work.tile, start, Matrix(by_row, 0, inner, 1), along, rows, inner, patch.columns)
                continue
            for row in range(rows):
                multiply(by_rest, 0, Matrix(by_row, row * inner, last, 1), along, inner // last, last, patch.columns)
                sum_of_products(
                    work.tile, start + row * patch.columns, by_rest, work.bases[1], inner // last, patch.columns
                )


@formula
def _put_places(points: Points, work: Work, patch: _Patch) -> None:
    pitch = len(points.places) // 3
    for slot in range(3):
        axis = points.axes[slot]
        for row in range(patch.rows):
            start = axis * ROW + row * patch.columns
            if slot >= points.slots[2]:
                carry(work.tile, start, points.places, axis * pitch + patch.column, patch.columns)
            else:
                item = patch.row + row if slot >= points.slots[1] else patch.item
                fill(work.tile, start, patch.columns, points.places[axis * pitch + item])


@formula
def _run_kernels(site: Site, results: Results, work: Work, near: Integers, count: int, flags: int) -> None:
    rows, tables = work.rows.ctypes.data, results.constants.ctypes.data
    for node in near:
        add_node(site, node, rows, count, flags)
    for step in range(len(results.steps)):
        invoke(results.steps[step, 0], tables + 8 * results.steps[step, 1], rows, count, flags)


@formula
def _store(points: Points, results: Results, work: Work, patch: _Patch, is_run: bool) -> None:
    offsets = points.offsets
    for result in range(len(results.stored)):
        for row in range(patch.rows):
            source = work.rows[results.stored[result, 0]] + 8 * row * patch.columns
            target = results.stored[result, 1] + results.itemsize * (offsets[patch.item] + offsets[patch.row + row])
            if results.itemsize == 4:
                for k in range(patch.columns):
                    singles(target)[offsets[patch.column + k]] = doubles(source)[k]
            elif is_run:
                copy(target + 8 * offsets[patch.column], source, 8 * patch.columns)
            else:
                for k in range(patch.columns):
                    doubles(target)[offsets[patch.column + k]] = doubles(source)[k]
