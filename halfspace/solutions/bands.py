"""Where a strip lies, for the kernels of all strips."""

import numpy as np

from halfspace.hints import Numbers
from halfspace.kernels.elementary import exact_sum
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags
from halfspace.kernels.rows import SLOPE, ZZ
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Elastic, position
from halfspace.kernels.tile import At, is_wanted
from halfspace.solutions.source import EPSILON, is_rounded


class Band(Elastic):
    """An edge is two numbers, its nearest float and the rest, so that offsets are exact beside it wherever it lies."""

    pressure: Entry
    left: Entry
    left_rest: Entry
    right: Entry
    right_rest: Entry
    inverse_size: Entry  # one over the half-width
    depth: Entry
    rounding: Entry  # how far the edges that were meant may be from these


def band_of(poisson: Numbers, pressure: Numbers, width: Numbers, x: Numbers, depth: Numbers) -> Band:
    """The strip of this width about x."""
    half = width / 2
    (left, left_rest), (right, right_rest) = exact_sum(x, -half), exact_sum(x, half)
    return Band(
        poisson=poisson,
        pressure=pressure,
        left=left,
        left_rest=left_rest,
        right=right,
        right_rest=right_rest,
        inverse_size=1 / half,
        depth=depth,
        rounding=is_rounded(x, width) * EPSILON * (np.abs(x) + width),
    )


@formula
def near_edge(p: Band, at: At, edge: float) -> Flags:
    """Whether x is an edge. Among strips that may abut, that allows for the different rounding of a neighbour's."""
    joins = is_wanted(at, SLOPE + ZZ)
    return abs(position(at)[0] - edge) <= (2 * EPSILON * (abs(p.left) + abs(p.right)) if joins else p.rounding)
