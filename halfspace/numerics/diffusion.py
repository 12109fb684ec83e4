"""Exact solutions of the consolidation equation, for a unit length and a time factor T from 0 to infinity.

A series of modes needs ever more terms as T goes to 0, and overshoots when cut short. So it serves only where its
first terms are exact to rounding. Before that, the Laplace transform is inverted on Talbot's contour, with the
constants of Trefethen, Weideman and Schmelzer (2006). Both take a fixed amount of work, and are good to 1e-12.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from halfspace.hints import Numbers, Truths
from halfspace.numerics.roots import bisect

Complex: TypeAlias = NDArray[np.complex128]

Mode: TypeAlias = tuple[Numbers, Numbers, Numbers]
"""A term of a series: its root b, its share of the mean pressure, and its pressure at x. It decays as exp(-b^2 T).

A plain tuple, since a search for a time makes thousands, and a named one would cost a fifth of that search.
"""

_MODES, _NODES = 40, 26
_FOREVER = 1e30  # a time factor after which nothing is left, and which overflows no exponent
_THETA = np.pi * (2 * np.arange(_NODES // 2) + 1) / _NODES
_CONTOUR = _NODES * (0.5017 * _THETA / np.tan(0.6407 * _THETA) - 0.6122 + 0.2645j * _THETA)
_SLOPE = 0.5017 * (1 / np.tan(0.6407 * _THETA) - 0.6407 * _THETA / np.sin(0.6407 * _THETA) ** 2) + 0.2645j
_WEIGHTS = 2 * np.exp(_CONTOUR) * _SLOPE / _CONTOUR


def _scaled(kind: Literal["I", "K"], order: int, z: Complex) -> Complex:
    """I(z) exp(-z) or K(z) exp(z). SciPy gives up on large arguments, where Hankel's series is exact."""
    large = abs(z) > 500
    small, far = np.where(large, 1.0, z), np.where(large, z, 1e3)
    term = total = np.ones_like(far)
    for k in range(1, 7):
        term = term * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * (far if kind == "K" else -far))
        total = total + term
    if kind == "K":
        return np.where(large, total * np.sqrt(np.pi / (2 * far)), special.kve(order, small))
    return np.where(large, total / np.sqrt(2 * np.pi * far), special.ive(order, small) * np.exp(-1j * small.imag))


class Body(ABC):
    """A shape with its drainage and initial pressure. Its attributes are arrays that broadcast with T and x."""

    length: Numbers = 1.0  # of the longest path to a drain, in the unit of the time factor

    def initial(self, x: Numbers) -> Numbers:
        """The excess pore pressure at T = 0."""
        return np.ones_like(x)

    @abstractmethod
    def drains(self, x: Numbers) -> Truths:
        """Whether x is on a drained face."""

    @abstractmethod
    def modes(self, x: Numbers) -> Iterator[Mode]:
        """The first terms of the series."""

    @abstractmethod
    def degree_transform(self, q: Complex) -> Complex:
        """s times the transform of the degree of consolidation, with q^2 = s."""

    @abstractmethod
    def drop_transform(self, q: Complex, x: Numbers) -> Complex:
        """s times the transform of the fall in pressure."""

    def _early(self, t: Numbers, transform: Callable[[Complex], Complex]) -> tuple[Truths, Numbers]:
        """Where T is too early for the series, and there the inverse of the transform."""
        switch = 0.004 * self.length**2  # the first mode left out has then decayed by exp(-60)
        is_early = t < switch
        root = np.sqrt(np.where(is_early & (t > 0), t, switch))
        inverse: Numbers = 0.0
        if np.any(is_early):
            nodes = zip(_CONTOUR, _WEIGHTS, strict=True)
            inverse = sum((weight * transform(np.sqrt(node) / root)).imag for node, weight in nodes)
        return is_early, np.where(t > 0, inverse, 0.0)

    def degree(self, t: Numbers) -> Numbers:
        """The degree of consolidation."""
        early, inverse = self._early(t, self.degree_transform)
        finite = np.minimum(t, _FOREVER)
        left = sum(share * np.exp(-b * b * finite) for b, share, _ in self.modes(1.0))
        return np.clip(np.where(early, inverse, 1 - left), 0, 1)

    def pressure(self, t: Numbers, x: Numbers) -> Numbers:
        """The excess pore pressure."""
        early, drop = self._early(t, lambda q: self.drop_transform(q, x))
        finite = np.minimum(t, _FOREVER)
        series = sum(u * np.exp(-b * b * finite) for b, _, u in self.modes(x))
        highest = np.maximum(self.initial(0.0), self.initial(1.0))
        return np.where(self.drains(x), 0.0, np.clip(np.where(early, self.initial(x) - drop, series), 0, highest))


class Layer(Body):
    """Drained at x = 0 and sealed at x = 1, with a pressure that starts linear from ``near`` to ``far``."""

    def __init__(self, near: Numbers, far: Numbers) -> None:
        self.near, self.rise, self.mean = near, far - near, (near + far) / 2

    def initial(self, x: Numbers) -> Numbers:
        return self.near + self.rise * x

    def drains(self, x: Numbers) -> Truths:
        return x == 0

    def modes(self, x: Numbers) -> Iterator[Mode]:
        for k in range(_MODES):
            b = (k + 0.5) * np.pi
            size = 2 * (self.near + (-1) ** k * self.rise / b) / b
            yield b, size / (b * self.mean), size * np.sin(b * x)

    def degree_transform(self, q: Complex) -> Complex:
        e = np.exp(-q)
        return (self.near * (1 - e * e) + self.rise * (1 - e) ** 2 / q) / (q * (1 + e * e) * self.mean)

    def drop_transform(self, q: Complex, x: Numbers) -> Complex:
        sealed = self.rise * (np.exp(-q * (1 - x)) - np.exp(-q * (1 + x))) / q
        return (self.near * (np.exp(-q * x) + np.exp(-q * (2 - x))) + sealed) / (1 + np.exp(-2 * q))


class OpenLayer(Layer):
    """Drained at x = 0 and x = 1. The unit of length is half the thickness."""

    def drains(self, x: Numbers) -> Truths:
        return (x == 0) | (x == 1)

    def modes(self, x: Numbers) -> Iterator[Mode]:
        for k in range(1, 2 * _MODES + 1):
            size = 2 * (self.near - (-1) ** k * (self.near + self.rise)) / (k * np.pi)
            yield k * np.pi / 2, (k % 2) * 8 / (k * np.pi) ** 2, size * np.sin(k * np.pi * x)

    def degree_transform(self, q: Complex) -> Complex:
        return Layer(1.0, 1.0).degree_transform(q) + 0 * self.mean

    def drop_transform(self, q: Complex, x: Numbers) -> Complex:
        def from_face(distance: Numbers) -> Complex:
            return (np.exp(-2 * q * distance) - np.exp(-2 * q * (2 - distance))) / (1 - np.exp(-4 * q))

        return self.near * from_face(x) + (self.near + self.rise) * from_face(1 - x)


class Cylinder(Body):
    """Drained at the radius x = 1."""

    def drains(self, x: Numbers) -> Truths:
        return x == 1

    def modes(self, x: Numbers) -> Iterator[Mode]:
        return ((b, 4 / b**2, 2 * special.j0(b * x) / (b * special.j1(b))) for b in _J0_ROOTS)

    def degree_transform(self, q: Complex) -> Complex:
        return 2 * _scaled("I", 1, q) / (q * _scaled("I", 0, q))

    def drop_transform(self, q: Complex, x: Numbers) -> Complex:
        return np.exp(-q * (1 - x)) * _scaled("I", 0, q * x) / _scaled("I", 0, q)


_J0_ROOTS = special.jn_zeros(0, _MODES)


class HollowCylinder(Body):
    """Drained at the radius x = 1/n and sealed at x = 1."""

    def __init__(self, n: Numbers) -> None:
        self.inner = a = 1 / np.asarray(n)
        self.length = 1 - a
        k = np.arange(_MODES).reshape((-1,) + (1,) * a.ndim)
        low, high = np.maximum(k * np.pi, 0.01) / self.length, (k + 0.75) * np.pi / self.length
        sign = np.sign(self._shape(0, high, a))
        self.roots = bisect(lambda b: np.sign(self._shape(0, b, a)) == sign, low, high)

    @staticmethod
    def _shape(order: int, b: Numbers, x: Numbers) -> Numbers:
        return special.jv(order, b * x) * special.yv(1, b) - special.yv(order, b * x) * special.jv(1, b)

    def drains(self, x: Numbers) -> Truths:
        return x <= self.inner

    def modes(self, x: Numbers) -> Iterator[Mode]:
        a = self.inner
        for b in self.roots:
            # At a root J0(a b)/J1(b) is the ratio of the Hankel moduli, which never is 0/0.
            ratio = abs(special.hankel1(0, a * b) / special.hankel1(1, b)) ** 2
            share = 4 / ((1 - a * a) * b * b * (ratio - 1))
            mean = -2 * a * self._shape(1, b, a) / (b * (1 - a * a))
            yield b, share, share / mean * self._shape(0, b, x)

    def _decaying(self, order: int, q: Complex, x: Numbers) -> Complex:
        """K(q x) I1(q) +- I(q x) K1(q), without the factor exp(q (1 - x))."""
        back = (-1) ** order * np.exp(-2 * q * (1 - x)) * _scaled("I", order, q * x) * _scaled("K", 1, q)
        return _scaled("K", order, q * x) + back / _scaled("I", 1, q)

    def degree_transform(self, q: Complex) -> Complex:
        a = self.inner
        return 2 * a / ((1 - a * a) * q) * self._decaying(1, q, a) / self._decaying(0, q, a)

    def drop_transform(self, q: Complex, x: Numbers) -> Complex:
        return np.exp(-q * (x - self.inner)) * self._decaying(0, q, x) / self._decaying(0, q, self.inner)
