"""Many like loads as one whose arguments are arrays, so that one call of their solution fills all their tables."""

from collections.abc import Hashable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from halfspace.field.sources import sources_of
from halfspace.hints import Array, Integers, Numbers
from halfspace.kernels.table import Table
from halfspace.model.any_load import SHEARS, Load
from halfspace.model.base import rules
from halfspace.solutions.source import AnySource

_CHOOSING = ("depth", "moment", "base_share", "eccentricity_x", "eccentricity_y", *SHEARS)  # a 0 picks a simpler kernel


class Stack(NamedTuple):
    """``size`` loads. Each argument is a number, or an array with a value for each."""

    load: Load
    size: int

    def sources(self, poisson: float) -> list[AnySource]:
        """Their parts, with tables of such arrays."""
        return sources_of(self.load, poisson)

    def each(self, value: Numbers) -> Array:
        """A value for each load."""
        return np.broadcast_to(value, self.size)

    def take(self, chosen: Integers) -> "Stack":
        """The loads with these numbers."""
        return Stack(self.load.map(lambda value: np.asarray(value)[chosen]), len(chosen))

    def rows(self, table: Table | Sequence[Numbers]) -> Array:
        """A table as a matrix, with a row for each load."""
        entries = table._flat() if isinstance(table, Table) else table
        matrix = np.empty((len(entries), self.size))
        for row, entry in zip(matrix, entries, strict=True):
            row[:] = entry
        return matrix.T


def stacked(loads: Sequence[Load]) -> list[Stack]:
    """Of loads without sweeps, under the last shares of their histories. A user's kind of load stands alone."""
    by_type: dict[type[Load], list[Load]] = {}
    for load in loads:
        by_type.setdefault(type(load), []).append(load if load.history is None else load._at_last_share())
    stacks = []
    for kind, own in by_type.items():
        if kind.__module__.startswith("halfspace.") and len(own) > 1:
            stacks += [stack for alike in _by_structure(own) for stack in _stacks_of(alike)]
        else:
            stacks += [Stack(load, 1) for load in own]
    return stacks


def _lists(load: Load) -> list[str]:
    return [name for name in load._pairs if name != "history"]


def _by_structure(loads: list[Load]) -> list[list[Load]]:
    """Loads of one type, by their switches and the lengths of their lists."""
    switches, lists = [name for name, value in vars(loads[0]).items() if isinstance(value, bool)], _lists(loads[0])
    if not (switches or lists):
        return [loads]
    groups: dict[Hashable, list[Load]] = {}
    for load in loads:
        key = (*(getattr(load, name) for name in switches), *(len(getattr(load, name)) for name in lists))
        groups.setdefault(key, []).append(load)
    return list(groups.values())


def _stacks_of(loads: list[Load]) -> Iterator[Stack]:
    first = loads[0]
    names = [name for name in rules(type(first)) if getattr(first, name) is not None]
    numbers = {name: np.fromiter(map(attrgetter(name), loads), float, len(loads)) for name in names}
    lists = {name: np.array(list(map(attrgetter(name), loads))) for name in _lists(first)}
    kernels = np.zeros(len(loads), int)
    for name in _CHOOSING:
        kernels = 2 * kernels + (numbers.get(name, 0.0) != 0)
    for kernel in np.unique(kernels):
        chosen = np.flatnonzero(kernels == kernel)
        arguments: dict[str, object] = {name: values[chosen] for name, values in numbers.items()}
        arguments |= {name: tuple(map(tuple, pairs[chosen].transpose(1, 2, 0))) for name, pairs in lists.items()}
        yield Stack(first._with(**arguments), len(chosen))
