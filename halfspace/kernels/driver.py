"""The loop over tiles: find a tile's coordinates and parameters, then call each kernel on it."""

import numpy as np
from numba import types

from halfspace.hints import Array, Integers
from halfspace.kernels.jit import MOST_LANES, formula
from halfspace.kernels.lanes import any_of
from halfspace.kernels.pointers import copy, doubles, invoke
from halfspace.kernels.rows import LEVEL, ROWS, X, Y, Z
from halfspace.kernels.tile import coordinate, place

TILE = 512
_LONG_ROW = 128
LARGEST = 1e30  # keeps fourth powers of length ratios within float64
_PITCH = TILE + 8  # a cache line between rows, or they would all map to the same cache sets
SCRATCH_SIZE = ROWS * _PITCH + 8

_VECTOR, _MATRIX = types.int64[::1], types.int64[:, ::1]
SIGNATURE = types.boolean(
    types.int64, types.int64, _VECTOR, types.int64, _MATRIX, types.float64[::1], _MATRIX, _MATRIX, _MATRIX,
    types.int64, types.boolean, types.float64[::1],
)  # fmt: skip


@formula
def _unravel(flat: int, shape: Integers, index: Integers) -> None:
    for axis in range(len(shape) - 1, 0, -1):
        index[axis] = flat % shape[axis]
        flat //= shape[axis]
    index[0] = flat


@formula
def _locate(arrays: Integers, which: int, index: Integers) -> int:
    address = arrays[which, 1]
    for axis in range(len(index)):
        address += index[axis] * arrays[which, 2 + axis]
    return address


@formula
def _gather(target: int, source: int, stride: int, count: int) -> None:
    if stride:
        copy(target, source, 8 * count)
    else:
        values, value = doubles(target), doubles(source)[0]
        for point in range(count):
            values[point] = value


@formula
def _in_range(rows: int, points: int) -> bool:
    for index in range(0, points, 8):
        at = place(64, 8, rows, index, 0, 0, 0)
        z = coordinate(at, Z)
        if any_of(~((abs(coordinate(at, X)) + abs(coordinate(at, Y)) + z <= 3 * LARGEST) & (z >= 0))):
            return False
    return True


def run_tiles(
    start: int,
    stop: int,
    shape: Integers,
    block: int,
    coordinates: Integers,
    constants: Array,
    varying: Integers,
    steps: Integers,
    homes: Integers,
    itemsize: int,
    screen: bool,
    memory: Array,
) -> bool:
    """Evaluate the points ``start`` to ``stop`` of an array of this shape, in C order.

    ``block`` points in a row share their parameters. A line of ``coordinates`` or ``varying`` is (slot, address,
    byte strides); the last stride of a coordinate is 0 or 8. A line of ``steps`` is (code address, first parameter,
    EMPTY or 0). A line of ``homes`` is (the row whose storage this row uses, its output's address or 0).
    With ``screen``, a coordinate out of range ends the work and gives False. ``memory`` is SCRATCH_SIZE zeros.
    """
    parameters = constants.copy()
    scratch = (np.int64(memory.ctypes.data) + 63) & -64
    rows = np.zeros(ROWS, np.int64)
    index = np.zeros(len(shape), np.int64)
    repeated = np.zeros(3, np.int64)  # address of the value that fills a coordinate's scratch row
    last, block_end = len(shape) - 1, start

    while start < stop:
        _unravel(start, shape, index)
        if start == block_end:
            block_end = min(stop, start - start % block + block)
            for which in range(len(varying)):
                parameters[varying[which, 0]] = doubles(_locate(varying, which, index))[0]

        # Whole vectors go straight to the outputs. What is left of a block goes through scratch.
        points = min(TILE, block_end - start)
        whole = points >= MOST_LANES
        if whole:
            rest_of_row = shape[last] - index[last]
            if shape[last] >= _LONG_ROW and rest_of_row >= MOST_LANES:
                points = min(points, rest_of_row)  # a tile within one row needs no gathering, and can be level
            points -= points % MOST_LANES

        in_one_row = whole and index[last] + points <= shape[last]
        level = LEVEL if in_one_row and not coordinates[Y, -1] and not coordinates[Z, -1] else 0
        if in_one_row:
            for axis in range(3):
                source = _locate(coordinates, axis, index)
                rows[axis] = source if coordinates[axis, -1] else scratch + 8 * _PITCH * axis
                if not coordinates[axis, -1] and repeated[axis] != source:
                    _gather(rows[axis], source, 0, TILE)
                    repeated[axis] = source
        else:
            done = 0
            while done < points:
                _unravel(start + done, shape, index)
                run = min(points - done, shape[last] - index[last])
                for axis in range(3):
                    rows[axis], repeated[axis] = scratch + 8 * _PITCH * axis, 0
                    _gather(rows[axis] + 8 * done, _locate(coordinates, axis, index), coordinates[axis, -1], run)
                done += run
        if screen and not _in_range(rows.ctypes.data, points):
            return False

        for row in range(3, ROWS):
            output = homes[row, 1]
            rows[row] = output + start * itemsize if whole and output else scratch + 8 * _PITCH * homes[row, 0]
        for step in range(len(steps)):
            table = np.int64(parameters.ctypes.data) + 8 * steps[step, 1]
            invoke(steps[step, 0], table, rows.ctypes.data, points, steps[step, 2] | level)
        if not whole:
            for row in range(3, ROWS):
                if homes[row, 1] and homes[row, 0] == row:
                    copy(homes[row, 1] + start * itemsize, rows[row], points * itemsize)
        start += points
    return True
