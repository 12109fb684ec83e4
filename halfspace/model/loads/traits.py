"""What several kinds of load have in common."""

from collections.abc import Iterator
from typing import ClassVar, Self

from halfspace.model.any_load import Load, Symbol
from halfspace.model.base import Argument, Change, model
from halfspace.model.outlines import checked_pairs
from halfspace.model.values import Rule


@model
class Flexible(Load, listed=False):
    """A vertical load that follows the ground."""

    def _symbol(self) -> Symbol:
        return Symbol("arrows", downwards=bool(self._force() >= 0))


@model
class Punch(Load, listed=False):
    """A rigid body on the surface."""

    def _symbol(self) -> Symbol:
        return Symbol("block")


@model
class Paired(Load, listed=False):
    """A load with a list of pairs, which ``pairs`` names together with the rules of both entries."""

    pairs: ClassVar[tuple[str, tuple[Rule, Rule]]]

    def __post_init__(self) -> None:
        super().__post_init__()
        name, rules = self.pairs
        object.__setattr__(self, name, checked_pairs(getattr(self, name), name, rules))

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        yield from super().arguments(*owner)
        name, rules = self.pairs
        for k, pair in enumerate(getattr(self, name)):
            for j, entry in enumerate(pair):
                if not isinstance(entry, float):
                    yield Argument(f"{name}_{k}_{j}", entry, rules[j].unit, owner)

    def map(self, change: Change) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        name = self.pairs[0]
        pairs = tuple(tuple(v if isinstance(v, float) else change(v) for v in pair) for pair in getattr(self, name))
        return super().map(change)._with(**{name: pairs})
