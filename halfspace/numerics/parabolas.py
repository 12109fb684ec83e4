"""Froehlich's (1938) approximation: isochrones as parabolas of the order v.

In a first phase, until T1, a front runs in from the drain. In the second the parabola keeps its shape and decays.
"""

from typing import NamedTuple

import numpy as np

from halfspace.hints import Numbers
from halfspace.numerics.arrays import divide


class _Phases(NamedTuple):
    """How far each phase has come."""

    front: Numbers  # its distance from the drain: 1 from T1 on
    decay: Numbers  # the share of the parabola that is left: 1 until T1


def _behind(distance: Numbers, front: Numbers, v: Numbers) -> Numbers:
    """The pressure at a distance from the drain, when the front has come this far."""
    return np.where(distance > 0, 1 - np.maximum(1 - divide(distance, front, np.inf), 0) ** v, 0.0)


class Layer:
    """Eqs 7a, 11 and 16: both faces drained, and a linear initial pressure. ``span`` is the part that x covers."""

    def __init__(self, v: Numbers, top: Numbers, bottom: Numbers, span: float = 1.0) -> None:
        self.v, self.top, self.bottom, self.span, self.t1 = v, top, bottom, span, v / (2 * (v + 1))

    def _phases(self, t: Numbers) -> _Phases:
        return _Phases(np.sqrt(np.minimum(t / self.t1, 1)), np.exp(-(self.v + 1) * np.maximum(t - self.t1, 0)))

    def degree(self, t: Numbers) -> Numbers:
        """The degree of consolidation."""
        front, decay = self._phases(t)
        return (self.v * front + (1 - decay)) / (self.v + 1)

    def pressure(self, t: Numbers, x: Numbers) -> Numbers:
        """His isochrone is that of a triangle of pressure. Numbers linear one is the sum of two."""
        front, decay = self._phases(t)

        def triangle(distance: Numbers) -> Numbers:  # from the face where it starts at 1
            along = np.minimum(divide(distance, front, 1.0), 1)
            bulge = decay * (1 - np.abs(2 * along - 1) ** self.v) / (2 * self.v)
            return np.where(along < 1, (1 - front) * along + bulge, np.where(distance > 0, 1 - distance, 0.0))

        return self.top * triangle(self.span * x) + self.bottom * triangle(1 - self.span * x)


class Cylinder:
    """Section III: draining outward."""

    def __init__(self, v: Numbers) -> None:
        self.v, self.t1 = v, (3 * v + 2) / (6 * v * (v + 1) * (v + 2))

    def _phases(self, t: Numbers) -> _Phases:
        v = self.v
        front: Numbers = 1.0
        for _ in range(45):  # contracts by at least 0.4 a step
            front = np.sqrt(np.minimum(t, self.t1) * v * (v + 1) / (0.5 - 2 * front / (3 * (v + 2))))
        return _Phases(front, np.exp(-2 * (v + 2) * np.maximum(t - self.t1, 0)))

    def degree(self, t: Numbers) -> Numbers:
        """The degree of consolidation."""
        v, (front, decay) = self.v, self._phases(t)
        return np.where(t < self.t1, 2 * front * (1 - front / (v + 2)) / (v + 1), 1 - v / (v + 2) * decay)

    def pressure(self, t: Numbers, x: Numbers) -> Numbers:
        """The excess pore pressure."""
        front, decay = self._phases(t)
        return decay * _behind(1 - x, front, self.v)


class HollowCylinder:
    """Eqs 26 and 29: draining inward, for a narrow drain, n >> 1."""

    def __init__(self, v: Numbers, n: Numbers) -> None:
        self.v, self.n, self.p = v, n, (v + 1) * (v + 2)
        self.t1 = 2 * n / (3 * v * self.p)

    def _phases(self, t: Numbers) -> _Phases:
        rate = 2 * self.p / ((self.v + 3) * self.n)
        return _Phases(np.cbrt(np.minimum(t / self.t1, 1)), np.exp(-rate * np.maximum(t - self.t1, 0)))

    def degree(self, t: Numbers) -> Numbers:
        """The degree of consolidation."""
        front, decay = self._phases(t)
        return np.where(t < self.t1, 2 * front**2 / self.p, 1 - (1 - 2 / self.p) * decay)

    def pressure(self, t: Numbers, x: Numbers) -> Numbers:
        """The excess pore pressure, on a parabola that spans the wall."""
        front, decay = self._phases(t)
        return decay * _behind((x - 1 / self.n) / (1 - 1 / self.n), front, self.v)
