"""Tons and masses where a force belongs. They are read once the user has said what they mean."""

import math
import re

from halfspace.errors import InputError
from halfspace.io.tables.columns import Column
from halfspace.io.tables.schema import MAPPED
from halfspace.model import units
from halfspace.model.input_units import InputUnits


def stated_factor(given: str, ours: str, name: str, column: Column, meaning: InputUnits) -> float:
    """What turns the unit of a column or cell into ours.

    A ton is the one that ``meaning`` names. A mass stands for its weight if that names the weight, or if the user has
    mapped the column.
    """
    force = meaning.unit_of("force") or ""
    given = units.TON.sub(force, given) if re.search("tf|ton", force) else given
    weight = units.weight_of(given)
    if weight == given or not units.fits(weight, ours):
        return units.factor(given, ours, name)
    scale = units.factor(weight, ours, name)
    if column.rank == MAPPED or (not meaning.unsaid(ours) and math.isclose(meaning.scale(ours, name, 1.0), scale)):
        return scale
    try:
        return units.factor(given, ours, name)
    except InputError as error:
        raise InputError(f"{error}. To take its weight, map it with columns={{{name!r}: {column.title!r}}}") from error
