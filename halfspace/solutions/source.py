"""What a solution hands to the engine, and how the engine finds the solution of a type of load."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from halfspace import solutions
from halfspace.errors import InputError
from halfspace.hints import Numbers, Truths
from halfspace.kernels.jit import Kernel
from halfspace.kernels.table import SomeTable
from halfspace.kernels.tile import At
from halfspace.solutions.traction import Traction

EPSILON = float(np.finfo(float).eps)


class Source(NamedTuple, Generic[SomeTable]):
    """A load's kernels and their table. ``vertical`` is a faster kernel for sigma_zz alone.

    ``unbounded_at`` lists the depths of the planes on which an edge has a logarithm, which a neighbour may cancel.
    ``exact_edges`` have none, but must be told of neighbours, whose edges may differ from them by rounding.
    ``acts`` reads from the table what the load puts on the ground. Without it, it is summed exactly at every point.

    A plain list may stand in for a table: it starts with Poisson's ratio, and the formulas read it as ``p[k]``.
    """

    stress: Kernel[SomeTable]
    displacement: Callable[[SomeTable, At], None] | None
    table: SomeTable | Sequence[Numbers]
    vertical: Kernel[SomeTable] | None = None
    unbounded_at: tuple[Numbers, ...] = ()
    exact_edges: bool = False
    acts: Callable[[SomeTable], list[Traction]] | None = None

    @property
    def is_ours(self) -> bool:
        """Whether all its formulas are part of this package."""
        others = (self.vertical, self.displacement and Kernel(self.displacement))
        return self.stress.is_ours and all(kernel.is_ours for kernel in others if kernel)


AnySource: TypeAlias = Source[Any]  # each has a table of its own
Solution: TypeAlias = Callable[..., AnySource | list[AnySource]]
SomeSolution = TypeVar("SomeSolution", bound=Solution)

_solutions: dict[str, Solution] = {}


def solves(load_type: str) -> Callable[[SomeSolution], SomeSolution]:
    """Make a function the solution of a type of load, such as "rigid_strip" for the class ``RigidStrip``.

    It gets ``poisson`` and the class's own arguments as keywords: numbers, or arrays that broadcast together. It gives
    one ``Source``, or a list of them to be summed.
    """

    def enter(solution: SomeSolution) -> SomeSolution:
        if not _is_ours(solution):
            present = solution_of(load_type)
            if present and _is_ours(present):
                raise InputError(f"{load_type!r} is a load of halfspace itself: give your class another name")
        _solutions[load_type] = solution
        return solution

    return enter


def _is_ours(solution: Solution) -> bool:
    return solution.__module__.startswith(f"{solutions.__name__}.")


@functools.cache
def _import_family_of(load_type: str) -> None:
    """Import modules until one has solved it, first those that bear its name: the strips for a rigid_strip."""
    shape = load_type.rpartition("_")[2]
    names = [module.name for module in pkgutil.iter_modules(solutions.__path__)]
    for name in sorted(names, key=lambda name: not name.startswith(shape)):
        if load_type not in _solutions:
            importlib.import_module(f"{solutions.__name__}.{name}")


def solution_of(load_type: str) -> Solution | None:
    """The solution of a type of load, if it has one."""
    _import_family_of(load_type)
    return _solutions.get(load_type)


def all_zero(*values: Numbers) -> bool:
    """Whether these are 0 throughout a sweep, so that a simpler kernel serves."""
    return not any(value.any() if isinstance(value, np.ndarray) else value for value in values)


def is_rounded(*lengths: Numbers) -> Truths:
    """Whether any is a number such as 0.7, which a float only approximates. Then an edge may miss the one meant."""
    found: Truths = False
    for length in lengths:
        found = found | (length * 2.0**20 % 1 != 0)
    return found


def nan_if(unbounded: Truths) -> Numbers:
    """What to add to a limit: NaN where it is unbounded, and else 0."""
    return np.where(unbounded, np.nan, 0.0)
