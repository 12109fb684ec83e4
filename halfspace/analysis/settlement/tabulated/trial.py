"""How much finer than the settlement its stresses must be."""

import math
from typing import NamedTuple

import numpy as np

from halfspace.field.stacks import Stack
from halfspace.hints import Array, Numbers

_RULE = np.polynomial.legendre.leggauss(6)
NODES, _WEIGHTS = (1 + _RULE[0]) / 2, _RULE[1] / 2
_MOST_LOADS = 2000  # of a stack, which stand for the rest


class Trial(NamedTuple):
    """The exact increase at the ``NODES`` of some columns, as (column, depth)."""

    x: Numbers
    y: Numbers
    z: Array
    increase: Array

    def tightening(self, stacks: list[Stack]) -> float:
        """A power of ten. The tables' errors go with the loads' natural decay, which may far exceed their stress.

        That is so beside the site at a small depth, and under loads that cancel.
        """
        natural = np.zeros(self.z.shape)
        for whole in stacks:
            stack = whole.take(np.arange(0, whole.size, 1 + whole.size // _MOST_LOADS))
            load, weight = stack.load, whole.size / stack.size
            x, y = load._centroid()
            square = (np.asarray(self.x)[..., None] - x) ** 2 + (self.z[..., None] - load._depth()) ** 2
            square = square if load.plane else square + (np.asarray(self.y)[..., None] - y) ** 2
            spread = math.pi * (np.sqrt(square) if load.plane else square) + load._area() + 1e-100
            natural += weight * (stack.each(np.hypot(load._force(), np.hypot(*load._shear()))) / spread).sum(axis=-1)
        means = np.nan_to_num(np.abs((self.increase * _WEIGHTS).sum(axis=1)))
        if not (means.any() and natural.any()):
            return 1.0
        share = means.max() / np.median((natural * _WEIGHTS).sum(axis=1))
        return 10.0 ** min(0, math.floor(math.log10(30 * share)))
