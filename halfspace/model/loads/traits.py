"""What several kinds of load have in common."""

from halfspace.model.any_load import Load, Symbol
from halfspace.model.base import model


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
