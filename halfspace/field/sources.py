"""Where a load meets its solution."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, cast

from halfspace.hints import Numbers
from halfspace.model.any_load import Load
from halfspace.solutions.source import Source, solution_of

__all__ = ["Source", "source"]


@functools.singledispatch
def source(load: Load, poisson: Numbers) -> Source[Any]:
    """How the engine evaluates an aligned load: by the solution of its type, or of the nearest type that it extends.

    ``source.register`` gives a class a function ``(load, poisson)`` instead.
    """
    for kind in type(load).__mro__:
        if issubclass(kind, Load) and (solution := solution_of(kind._type)):
            return solution(poisson=poisson, **{name: getattr(load, name) for name in _own_arguments(kind)})
    raise NotImplementedError(f"{type(load).__name__} has no solution: give it one with @solves({load._type!r})")


def _arguments_of(kind: type[Load]) -> list[str]:
    return [field.name for field in dataclasses.fields(kind) if field.name not in Load.__dataclass_fields__]


_own_arguments = cast(Callable[[type[Load]], list[str]], functools.cache(_arguments_of))
