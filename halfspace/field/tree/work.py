"""The memory that one task works in, and the tile in it."""

from typing import NamedTuple

import numpy as np

from halfspace.field.tree.series import PITCH, Series, padded
from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import lane_count, read, write
from halfspace.kernels.driver import TILE
from halfspace.kernels.jit import MOST_LANES, formula
from halfspace.kernels.rows import ROWS

ROW = TILE + MOST_LANES + 8  # the distance between the rows of the tile
NARROW = 128  # the most points of a set with several coordinates that a series is evaluated at in one go


class Results(NamedTuple):
    """What becomes of the sum in a tile."""

    summed: Integers  # the rows of its components
    cleared: Integers  # other rows that the sources add to
    homes: Integers  # for each row, the row whose storage it uses
    steps: Integers  # the kernels that follow the sum, as in ``Site``
    constants: Array
    stored: Integers  # (row, address of its result)
    itemsize: int


class Work(NamedTuple):
    """``lists`` is a stack of the nodes that each open box has still to take up."""

    tile: Array
    rows: Integers  # their addresses
    series: Series
    boxes: Integers
    lists: Integers
    pending: Integers
    far: Integers
    nodes: Array  # x, y and z of a box's nodes along each axis
    values: Array  # (3, size), for series under way
    bases: Array  # (3, size)


def new_tile(homes: Integers) -> tuple[Array, Integers]:
    """Its memory, and the address of each row, from the row whose storage it uses."""
    memory = np.zeros(ROWS * ROW + 8)
    tile = memory[-memory.ctypes.data % 64 // 8 :]
    return tile, tile.ctypes.data + 8 * ROW * homes


def workspace(results: Results, nodes: int, order: int, sides: int, room: int) -> Work:
    """For so many nodes of a site, and series of this order in so many variables. The stacks grow with ``room``."""
    levels, terms = 16 * room, len(results.summed) * order**sides + MOST_LANES
    tile, rows = new_tile(results.homes)
    centre, half = np.zeros((2, levels, 3))
    orders, starts = np.ones((levels, 3), np.int64), np.zeros(levels + 1, np.int64)
    widest = max(order * ROW, order ** min(2, sides) * (NARROW + MOST_LANES))
    return Work(
        tile=tile,
        rows=rows,
        series=Series(centre, half, orders, starts, np.zeros(terms * levels // 2)),
        boxes=np.zeros((4 * levels, 6), np.int64),
        lists=np.zeros(4 * room * (nodes + 16), np.int64),
        pending=np.zeros(nodes + 1, np.int64),
        far=np.zeros(nodes + 1, np.int64),
        nodes=np.zeros(3 * 2 * PITCH),
        values=np.zeros((3, max(terms, widest))),
        bases=np.zeros((3, widest)),
    )


@formula
def fill(tile: Array, start: int, count: int, value: float) -> None:
    """Up to the next whole vector."""
    for index in range(start, start + count, lane_count()):
        write(tile, index, value)


@formula
def carry(tile: Array, start: int, source: Array, first: int, count: int) -> None:
    """Copy, up to the next whole vector."""
    for index in range(0, count, lane_count()):
        write(tile, start + index, read(source, first + index))


@formula
def close_tile(work: Work, results: Results, count: int) -> None:
    """Make the tile fit for kernels: its last point fills the last vector, and the slopes start from 0."""
    for start in range(0, 3 * ROW, ROW):
        fill(work.tile, start + count, padded(count) - count, work.tile[start + count - 1])
    for row in results.cleared:
        fill(work.tile, row * ROW, count, 0.0)
