"""How far a load must be from a box, and how many nodes that box needs."""

import math
from typing import NamedTuple, Self

from halfspace.kernels.jit import formula

MOST_ORDER = 28
_EXCESS = 300.0  # of the worst error over the rate of convergence alone, measured on all loads, with a margin
_SEPARATION = 2.5


class Accuracy(NamedTuple):
    """A field that is analytic within q half-widths of an interval converges as (q + sqrt(1 + q^2))^-order on it."""

    decay: float  # the logarithm of the factor by which a series must fall
    separation: float  # the least q along a box's longest side
    grain: float  # the least distance, over the size of the coordinates. Nearer, the rounding of a node would show.
    sector: float  # the share of that distance that counts, for a field that also has damped waves

    @classmethod
    def within(cls, tolerance: float, sector: float = 1.0) -> Self:
        """For a share of each load's scale. The separation is the least that the order allows."""
        decay = math.log(_EXCESS / tolerance)
        order = min(MOST_ORDER, math.ceil(decay / math.asinh(_SEPARATION * math.sqrt(sector))))
        return cls(decay, math.sinh(decay / order) * (1 + 1e-9) / sector, 4e-15 / tolerance, sector)


@formula
def order_for(accuracy: Accuracy, half: float, longest: float) -> int:
    """The nodes along a side of a box, from its half-width and that of the longest."""
    if half == 0:
        return 1
    return max(1, math.ceil(accuracy.decay / math.asinh(accuracy.sector * accuracy.separation * longest / half)))
