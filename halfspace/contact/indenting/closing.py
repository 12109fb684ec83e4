"""Closing the gaps of a given set of cells: a linear problem, in which the pressures keep their sum."""

import math
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from halfspace.contact.indenting.convolution import Convolution, Floats, Precision, Shape
from halfspace.contact.indenting.influence import Influence
from halfspace.hints import Array, Integers

Real = TypeVar("Real", bound=np.floating)

_SINGLE = 1e4  # the greatest ratio of the longest wave's compliance to the shortest one's for float32
_MOST_STEPS = 30  # of conjugate gradients for one set


class Closing(NamedTuple):
    """The change of the cells' pressures, that of the whole window's settlement, and the iterations taken."""

    change: Array
    moved: Floats
    iterations: int


class Window:
    """The operators on a rectangle of the grid. Cells are numbered row by row.

    They only act on changes of pressure, so that single precision does not limit the accuracy of the sum.
    """

    def __init__(self, influence: Influence, shape: Shape) -> None:
        exact = influence.compliance(shape, np.float64).spectrum
        self.shape, self.quadrant, self.softest = shape, influence.quadrant, float(exact.max())
        self.precision: Precision = np.float32 if self.softest < _SINGLE * influence.least else np.float64
        self.compliance = Convolution(exact.astype(self.precision, copy=False))
        self.stiffness = influence.stiffness(shape, self.precision)

    def settlement(self, cells: Integers, pressure: Floats) -> Floats:
        """Of all cells, under a pressure in these."""
        grid = np.zeros(self.shape, self.precision)
        grid.ravel()[cells] = pressure
        return self.compliance(grid).ravel()

    def close_exactly(self, cells: Integers, gaps: Array) -> Closing:
        """By elimination, for few cells. The last unknown is the change of the approach."""
        rows, columns = (np.abs(index[:, None] - index) for index in np.divmod(cells, self.shape[1]))
        own = self.quadrant[0, 0]
        matrix = np.pad(self.quadrant[rows, columns] / own, (0, 1), constant_values=1.0)
        matrix[-1, -1] = 0.0
        change = centred(np.linalg.solve(matrix, np.append(-gaps / own, 0.0))[:-1].astype(np.float64))
        return Closing(change, self.settlement(cells, change), 1)

    def close_roughly(self, cells: Integers, gaps: Array, share: float, enough: float) -> Closing:
        """By preconditioned conjugate gradients, until that share of the gaps is left, or none is over ``enough``."""
        size = float(np.abs(gaps).max()) or 1.0
        residual: Floats = (gaps / -size).astype(self.precision)
        change, direction = np.zeros_like(residual), np.zeros_like(residual)
        grid, moved = np.zeros(self.shape, self.precision), np.zeros(math.prod(self.shape), self.precision)
        small, previous, steps = share**2 * dot(residual, residual), math.inf, 0
        while steps < _MOST_STEPS:
            steps += 1
            grid.ravel()[cells] = residual
            guess = centred(self.stiffness(grid).ravel()[cells])
            product = dot(residual, guess)
            direction = guess + product / previous * direction
            grid.ravel()[cells] = direction
            settled = self.compliance(grid).ravel()
            own = centred(settled[cells])
            curvature = dot(direction, own)
            if not (product > 0 and curvature > 0):  # nothing is left but rounding
                break
            step, previous = product / curvature, product
            change += step * direction
            residual -= step * own
            settled *= step
            moved += settled
            if dot(residual, residual) <= small or size * float(np.abs(residual).max()) <= enough:
                break
        return Closing(size * centred(change.astype(np.float64)), size * moved, steps)


def centred(values: NDArray[Real]) -> NDArray[Real]:
    """Less their mean."""
    return np.subtract(values, values.mean())


def dot(first: Floats, second: Floats) -> float:
    """Without BLAS, whose threads would spin on the cores that the transforms need."""
    return float((first * second).sum())
