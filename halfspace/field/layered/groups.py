"""The loads by the table that they share: by their depths, and whether they are plane."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from halfspace.errors import InputError
from halfspace.field.stacks import Stack
from halfspace.solutions.layered.medium import Medium
from halfspace.solutions.source import AnySource
from halfspace.solutions.traction import Form, Shape, Traction


class Part(NamedTuple):
    """One source of each load of a stack."""

    stack: Stack
    source: AnySource
    tractions: list[Traction]


class Place(NamedTuple):
    """Where loads act."""

    top: float
    bottom: float
    plane: bool


class Group(NamedTuple):
    """``closed`` says that in their own layer the closed forms serve, and the table holds only the rest."""

    place: Place
    layer: int
    closed: bool
    parts: list[Part]

    @property
    def tractions(self) -> list[Traction]:
        """Of all its parts."""
        return [traction for part in self.parts for traction in part.tractions]

    @property
    def is_sheared(self) -> bool:
        """Whether any has a horizontal part."""
        return any(np.any(shear) for traction in self.tractions for shear in traction.shear)

    @property
    def means(self) -> int:
        """As in ``Need``."""
        areas = [own for own in self.tractions if own.shape in _AREAS and own.form == Form.EVEN]
        return bool(areas) + any(np.any(slope) for own in areas for slope in own.slope)


_AREAS = (Shape.POLYGON, Shape.DISC, Shape.BAND)


def groups_of(stacks: Sequence[Stack], medium: Medium, *, displaced: bool) -> list[Group]:
    """What stands on the bedrock is left out, as it strains nothing."""
    parts: dict[Place, list[Part]] = {}
    for stack, levels in (own for whole in stacks for own in _by_levels(whole)):
        # A load has two sources at different depths only if it is a pile, whose closed form serves one material alone.
        for source in stack.sources(medium.materials[medium.layer_at(levels[-1])].poisson):
            if source.acts is None:
                raise InputError(
                    f"the solution of {type(stack.load).__name__} does not say where it acts, so it cannot be layered"
                )
            tractions = source.acts(source.table)
            top, bottom = (levels[0] if tractions[0].shape == Shape.SHAFT else levels[-1]), levels[-1]
            place = Place(top, min(bottom, medium.bedrock), tractions[0].is_plane)
            if top < medium.bedrock:
                parts.setdefault(place, []).append(Part(stack, source, tractions))
    return [
        Group(place, medium.layer_at(place.top), _is_closed(place, medium, displaced), own)
        for place, own in parts.items()
    ]


def _is_closed(place: Place, medium: Medium, displaced: bool) -> bool:
    """The closed displacement of a plane load holds an arbitrary constant, and would not fit the other layers'."""
    if medium == medium.alone(0):
        return True
    return place.top == place.bottom and place.top not in medium.tops[1:] and not (place.plane and displaced)


def _by_levels(stack: Stack) -> Iterator[tuple[Stack, list[float]]]:
    levels = np.array([stack.each(level) for level in stack.load._levels()]).T
    distinct, numbers = np.unique(levels, axis=0, return_inverse=True)
    for number, own in enumerate(distinct.tolist()):
        yield stack.take(np.flatnonzero(numbers.ravel() == number)), own
