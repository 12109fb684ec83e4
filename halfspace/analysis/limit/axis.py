"""The vertical through the resultant of a footing's pressure, and the depths at which to look for yield on it."""

from typing import NamedTuple

import numpy as np

from halfspace.errors import InputError
from halfspace.hints import Array, Numbers, Pair
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.numerics.arrays import Batch
from halfspace.numerics.minimum import Samples, sample_depths


class FirstYield(NamedTuple):
    """The net pressure at which the axis first yields, and the depth at which it does."""

    net: Array
    depth: Array


class Axis(NamedTuple):
    """A footing on its ground, for one batch of a sweep: every swept number is a column."""

    batch: Batch
    footing: Load
    ground: Ground
    poisson: Numbers
    layered: bool = False

    def place(self) -> Pair:
        """In plan. A punch's moment is no part of its pressure, and does not move it."""
        (x, y), (offset_x, offset_y) = self.footing._centroid(), self.footing._eccentricity()
        return x + offset_x, y + offset_y

    def samples(self) -> Samples:
        """Depths on the scale of the footing, and on both sides of whatever makes the stress or the strength jump."""
        plane, water = self.footing._depth(), self.ground.water_table
        water = None if water is None else np.maximum(water, 0.0)  # no soil yields at the level of standing water
        tops = [top for top, _ in self.ground.layers[1:]]
        levels = [depth for depth in (water, plane) if depth is not None and np.any(depth)]
        return sample_depths(self.batch, _size(self.footing), plane, tops + levels, self.ground.bedrock)


def _size(footing: Load) -> Numbers:
    """A length on the scale of the footing."""
    outline = footing._outline()
    if len(outline) < 2:
        raise InputError(f"a footing needs an outline, but {type(footing).__name__} has none: give it _outline()")
    (x0, y0), (x1, y1) = outline[0], outline[len(outline) // 2]
    return np.hypot(x1 - x0, y1 - y0) / 2
