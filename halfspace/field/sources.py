"""Where a load meets its solution."""

import dataclasses
import functools
from collections.abc import Callable
from typing import cast

from halfspace.hints import Numbers
from halfspace.model.any_load import Load
from halfspace.model.loads.traits import Spread
from halfspace.solutions.source import AnySource, Source, solution_of

__all__ = ["Source", "source", "sources_of"]


@functools.singledispatch
def source(load: Load, poisson: Numbers) -> AnySource | list[AnySource]:
    """How the engine evaluates an aligned load: by the solution of its type, or of the nearest type that it extends.

    ``source.register`` gives a class a function ``(load, poisson)`` instead.
    """
    for kind in type(load).__mro__:
        if issubclass(kind, Load) and (solution := solution_of(kind._type)):
            return solution(poisson=poisson, **{name: getattr(load, name) for name in _own_arguments(kind)})
    raise NotImplementedError(f"{type(load).__name__} has no solution: give it one with @solves({load._type!r})")


def sources_of(load: Load, poisson: Numbers) -> list[AnySource]:
    """The parts of a load, under the last share of its history."""
    found = source(load._at_last_share(), poisson)
    return found if isinstance(found, list) else [found]


def _arguments_of(kind: type[Load]) -> list[str]:
    """A total force has become a pressure by now."""
    names = [field.name for field in dataclasses.fields(kind) if field.name not in Load.__dataclass_fields__]
    return [name for name in names if name != "force" or not issubclass(kind, Spread)]


_own_arguments = cast(Callable[[type[Load]], list[str]], functools.cache(_arguments_of))
