"""Finding the cells that touch, and those that yield, within a window of the grid.

The pressures minimise the complementary energy, p.(K p / 2 + separation). Each round frees the cells that are between
their bounds or want to leave one, closes their gaps, and clips the result. On one material that takes a few rounds.
A stiff coating bends like a plate, where such bold rounds overshoot, so careful ones take over if the energy rises.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfspace.contact.indenting.closing import Closing, Window, centred, dot
from halfspace.contact.indenting.conditions import Loading, admissible, fit_of
from halfspace.contact.indenting.convolution import Floats
from halfspace.hints import Array, Integers

_LEFT = 0.3  # the share of the gaps that a round leaves while the contact still changes
_LEFT_AT_LAST = 0.01  # and once it does not
_FEW = 600  # cells, whose gaps a careful round closes exactly
_ROUNDING = 1e-15  # of the approach, below which levels cannot be told apart
_RISES = 2  # bold rounds that may fail to lower the energy


class State(NamedTuple):
    """Of all cells of the window, in one row. The energy counts from the best state so far, lest it be rounded."""

    pressure: Array
    level: Array
    energy: float = 0.0


class Search:
    """The rounds in one window, and the count of their iterations."""

    def __init__(self, window: Window, hardness: float, most: int) -> None:
        self.window, self.hardness, self.most, self.iterations = window, hardness, most, 0

    def run(self, state: State, allowed: Callable[[State], float], tell: Callable[[float], None]) -> Array:
        """The pressures, once their misfit is as small as allowed, or the best after the ``most`` iterations."""
        best, rises, left = state, 0, _LEFT
        while self.iterations < self.most:
            approach, misfit = fit_of(state.pressure, state.level, self.hardness)
            goal = max(allowed(state), _ROUNDING * abs(approach))
            tell(misfit / goal)
            if misfit <= goal:
                return state.pressure
            if rises > _RISES:
                best = state = self._careful_round(best, goal)._replace(energy=0.0)
                continue
            cells = np.sort(np.concatenate(self._free_and_wrong(state)), kind="stable")
            state, clipped = self._moved(state, cells, self._close(state, cells, left, goal))
            left = _LEFT if clipped else _LEFT_AT_LAST
            if state.energy < 0:
                best = state = state._replace(energy=0.0)
            else:
                rises += 1
        return best.pressure

    def _free_and_wrong(self, state: State) -> tuple[Integers, Integers]:
        """The cells between their bounds; and the open ones that are penetrated, with the yielded ones that gape."""
        pressed, elastic = state.pressure > 0, state.pressure < self.hardness
        free = np.flatnonzero(pressed & elastic)
        approach = state.level[free].mean() if free.size else fit_of(*state[:2], self.hardness).approach
        penetrated = state.level < approach
        return free, np.flatnonzero((penetrated & ~pressed) | ~(penetrated | elastic))

    def _careful_round(self, start: State, goal: float) -> State:
        """Free only the worst cells, and then drop cells until none is clipped. The energy is sure to fall."""
        free, wrong = self._free_and_wrong(start)
        every = np.concatenate([free, wrong])
        if free.size and wrong.size > free.size:
            errors = np.abs(start.level[wrong] - start.level[free].mean())
            wrong = wrong[np.argsort(-errors)[: free.size]]
        state, cells, clipped, first = start, np.sort(np.concatenate([free, wrong])), True, None
        while clipped and cells.size and self.iterations < self.most:
            closing = self._close(state, cells, _LEFT_AT_LAST, goal, exactly=cells.size <= _FEW)
            first = first or (cells, closing.change)
            state, clipped = self._moved(state, cells, closing)
            cells = cells[(state.pressure[cells] > 0) & (state.pressure[cells] < self.hardness)]
        if state.energy < start.energy or first is None:
            return state
        cells, change = first
        for share in 0.25 ** np.arange(1, 5):
            self.iterations += 1
            if (state := self._clipped(start, cells, start.pressure[cells] + share * change)).energy < start.energy:
                return state
        return self._clipped(start, every, start.pressure[every] - centred(start.level[every]) / self.window.softest)

    def _close(self, state: State, cells: Integers, left: float, goal: float, exactly: bool = False) -> Closing:
        gaps, window = centred(state.level[cells]), self.window
        closing = window.close_exactly(cells, gaps) if exactly else window.close_roughly(cells, gaps, left, goal / 2)
        self.iterations += closing.iterations
        return closing

    def _moved(self, state: State, cells: Integers, closing: Closing) -> tuple[State, bool]:
        """The next state, and whether pressures had to be clipped for it."""
        trial = state.pressure[cells] + closing.change
        if trial.min() < 0 or trial.max() > self.hardness:
            return self._clipped(state, cells, trial), True
        return _changed(state, cells, trial, closing.moved), False

    def _clipped(self, state: State, cells: Integers, trial: Array) -> State:
        before = state.pressure[cells]
        after = admissible(trial, Loading(float(before.sum()), self.hardness))
        return _changed(state, cells, after, self.window.settlement(cells, after - before))


def _changed(state: State, cells: Integers, after: Array, moved: Floats) -> State:
    pressure = state.pressure.copy()
    pressure[cells] = after
    gain = dot(after - state.pressure[cells], centred(state.level[cells] + moved[cells] / 2))
    return State(pressure, state.level + moved, state.energy + gain)
