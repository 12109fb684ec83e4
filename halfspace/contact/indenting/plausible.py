"""Doubts about a contact that has been found."""

import numpy as np

from halfspace.contact.indenting.grids import Solution
from halfspace.contact.indenting.heights import HeightMap
from halfspace.doubts import warn
from halfspace.hints import Booleans

_FEWEST = 30  # cells in contact: a circle with a radius of three
_STEEP = 0.5  # the slope where it touches. The cone of 70.3 degrees, which stands for the usual pyramids, has 0.36.


def doubt_contact(found: Solution, heights: HeightMap, force: float, hardness: float, tolerance: float) -> None:
    """Warn of whatever makes it less than it seems."""
    case, pressed = f"at force = {force:g} kN", found.pressure > 0
    if not found.residual <= tolerance:
        warn(
            f"the contact has not converged: {case} its residual is {found.residual:.2g} after {found.iterations} "
            f"iterations, against a tolerance of {tolerance:g}. Judge it by `residual`, or give a larger tolerance",
            kind="unconverged",
        )
    if pressed[[0, -1]].any() or pressed[:, [0, -1]].any():
        yielded = (
            f". Part of it has yielded: the indenter may have sunk that far as hardness = {hardness:g} kPa cannot "
            "carry the force on less"
        )
        warn(
            f"the contact reaches the border of the height map {case}, so the indenter acts as a punch that is cut off "
            "there, with a peak of pressure at its edge: give a larger map or less force, or if such a punch is "
            "meant, surround it with cells too low to touch" + (yielded if found.pressure.max() == hardness else ""),
            kind="border",
        )
    cells = np.count_nonzero(pressed)
    if cells < _FEWEST:
        warn(
            f"the contact covers too few cells: {case} only {cells}, where its pressure and area need at least "
            f"{_FEWEST}. Give a finer map or more force, or check the units: a cell is read as "
            f"{heights.steps[1]:g} by {heights.steps[0]:g} m, and the heights as spanning "
            f"{heights.separation.max():g} m",
            kind="few cells",
        )
        return
    pairs, slope = _between_neighbours(heights, pressed)
    if 2 * pairs < cells:
        warn(
            f"the spots of contact cover too few cells: {case} most are single ones, so the pressure and the area "
            "depend on the cells' size. Give a finer map, or filter the noise out of a measured one",
            kind="small spots",
        )
    if slope > _STEEP:
        warn(
            f"the indenter is steep: {case} its slope is {slope:.2g} where it touches, but the theory needs small "
            f"strains, and is far off beyond {_STEEP:g}. Check the units of height and of its coordinates, lower the "
            "force, or filter the noise out of a measured map",
            kind="steep",
        )


def _between_neighbours(heights: HeightMap, pressed: Booleans) -> tuple[int, float]:
    """How many pairs both touch, and the root mean square of the slope between them, which skips a punch's wall."""
    pairs, square, (step_y, step_x) = 0, 0.0, heights.steps
    for ahead, behind, step in ((np.s_[1:], np.s_[:-1], step_y), (np.s_[:, 1:], np.s_[:, :-1], step_x)):
        both = pressed[ahead] & pressed[behind]
        rises = heights.separation[ahead][both] - heights.separation[behind][both]
        square += float(np.square(rises / step).sum()) / max(1, rises.size)
        pairs += rises.size
    return pairs, square**0.5
