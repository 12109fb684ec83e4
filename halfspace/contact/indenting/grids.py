"""The contact on the whole map: started from a coarser grid, solved in a window, and verified everywhere."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfspace.contact.indenting.active_set import Search, State
from halfspace.contact.indenting.closing import Window
from halfspace.contact.indenting.conditions import Loading, admissible, fit_of
from halfspace.contact.indenting.influence import Influence
from halfspace.hints import Array, Booleans

MOST_ITERATIONS = 3000
_COARSEST = 32  # cells along the longer side
_ROUGHLY, _BRIEFLY = 1e-3, 100  # the tolerance and the iterations of a grid that only starts the next
_MARGIN = 2  # cells around the likely contact
_RIPPLE = 1e4  # the tolerances by which the pressure may ripple, as a share of its peak
_STALLS = 3  # verifications in one window that may fail by rounding

Box = tuple[slice, slice]


class Solution(NamedTuple):
    """The residual is the misfit of the gaps as a share of their scale. The iterations are those of this grid."""

    pressure: Array
    gap: Array
    approach: float
    residual: float
    iterations: int


def solve(
    separation: Array, influence: Influence, loading: Loading, tolerance: float, tell: Callable[[float], None]
) -> Solution:
    """The contact of surfaces that are so far apart as they first touch. ``tell`` hears each residual on the way."""
    # In these units the numbers suit single precision, whatever the size of the contact.
    unit = loading.total / separation.size
    found = _solve(separation / unit, influence, Loading(separation.size, loading.hardness / unit), tolerance, tell)
    pressure = np.where(found.pressure < loading.hardness / unit, found.pressure * unit, loading.hardness)
    return found._replace(pressure=pressure, gap=found.gap * unit, approach=found.approach * unit)


def _solve(
    separation: Array,
    influence: Influence,
    loading: Loading,
    tolerance: float,
    tell: Callable[[float], None] = lambda _: None,
    most: int | None = None,
) -> Solution:
    most = most or MOST_ITERATIONS
    pressure, likely = _start(separation, influence, loading)
    box, iterations, stalls = _around(likely), 0, 0
    settled = influence.compliance(pressure[box].shape, np.float64)(pressure[box])
    level = settled + separation[box]
    while True:
        search = Search(Window(influence, level.shape), loading.hardness, most - iterations)
        apart = separation[box].ravel()

        def allowed(state: State, apart: Array = apart) -> float:
            return 0.7 * tolerance * _scale(state.pressure, state.level - apart, influence)  # the rest is for rounding

        start = State(pressure[box].ravel(), level.ravel())
        found = search.run(start, allowed, lambda excess: tell(excess * tolerance))
        pressure[box], iterations = found.reshape(level.shape), iterations + search.iterations

        level = _everywhere(pressure, box, influence)
        scale = _scale(pressure[box], level[box], influence)
        level += separation
        approach, misfit = fit_of(pressure, level, loading.hardness)
        if misfit <= tolerance * scale or iterations >= most or stalls == _STALLS:
            return Solution(pressure, level - approach, approach, misfit / scale, iterations)
        likely |= level < approach
        stalls, box = stalls + (_around(likely) == box), _around(likely)
        level = level[box]


def _scale(pressure: Array, settlement: Array, influence: Influence) -> float:
    """The greatest settlement. Under a stiff coating that is nearly even, and says too little of the pressure."""
    return min(float(settlement.max()), _RIPPLE * influence.least * float(pressure.max()))


def _everywhere(pressure: Array, box: Box, influence: Influence) -> Array:
    """The settlement of the whole map, afresh and in double precision."""
    reach = tuple(max(side.stop, cells - side.start) for side, cells in zip(box, pressure.shape, strict=True))
    settled = influence.compliance(reach, np.float64)(pressure[box], pressure.shape, (box[0].start, box[1].start))
    return settled.astype(np.float64, copy=False)


def _start(separation: Array, influence: Influence, loading: Loading) -> tuple[Array, Booleans]:
    """Admissible pressures, and the cells that are likely to touch."""
    if max(separation.shape) <= _COARSEST:
        springs = -separation / (influence.quadrant[0, 0] * math.sqrt(max(separation.shape)))
        return admissible(springs, loading), np.ones(separation.shape, bool)
    mean = _halved(separation)
    coarse_loading = Loading(loading.total / 4, loading.hardness)
    coarse = _solve(mean, influence.coarser, coarse_loading, _ROUGHLY, most=_BRIEFLY)
    pressure = _doubled(coarse.pressure, separation.shape)
    pressed = pressure > 0
    if np.count_nonzero(pressed) * loading.hardness <= loading.total:  # an odd side has lost half of its last cells
        pressed[:] = True
    pressure[pressed] = admissible(pressure[pressed], loading)
    return pressure, (pressure > 0) | (separation < _doubled(mean - coarse.gap, separation.shape))


def _halved(values: Array) -> Array:
    """The means of two by two cells."""
    rows, columns = values.shape
    even = np.pad(values, [(0, rows % 2), (0, columns % 2)], mode="edge") if rows % 2 or columns % 2 else values
    pairs = even[::2] + even[1::2]
    return (pairs[:, ::2] + pairs[:, 1::2]) / 4


def _doubled(values: Array, shape: tuple[int, ...]) -> Array:
    return np.ascontiguousarray(values.repeat(2, axis=1)[:, : shape[1]].repeat(2, axis=0)[: shape[0]])


def _around(cells: Booleans) -> Box:
    """The window that holds these cells, with a margin."""

    def side(used: Booleans) -> slice:
        first, last = np.flatnonzero(used)[[0, -1]]
        return slice(max(int(first) - _MARGIN, 0), min(int(last) + 1 + _MARGIN, len(used)))

    return side(np.any(cells, axis=1)), side(np.any(cells, axis=0))
