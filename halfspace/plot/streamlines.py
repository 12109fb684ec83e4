"""Evenly spaced lines along a field of directions, after Jobard and Lefer (1997).

A principal direction has no sense, so matplotlib's streamplot would turn back wherever its angle wraps.
"""

import cmath
from collections import deque
from collections.abc import Iterator

import numpy as np

from halfspace.hints import Array
from halfspace.numerics.arrays import resampled

_CELLS = 300  # along the longer side
_STEPS = 6  # in one spacing
_NEAREST = 0.35  # of the spacing: a line ends this close to another
_PIXELS = 12  # in one spacing, on the map of where lines run


class _Directions:
    """The field on square cells. Twice the angle has no jumps, and so can be interpolated."""

    def __init__(self, x: Array, z: Array, degrees: Array) -> None:
        self._corner, self._cell = complex(z[0], x[0]), float(max(np.ptp(x), np.ptp(z))) / _CELLS
        even = [np.arange(axis[0], axis[-1] + 2 * self._cell, self._cell) for axis in (z, x)]
        self._doubled = resampled(np.nan_to_num(np.exp(2j * np.radians(degrees))), (z, x), even).tolist()
        self._last_row, self._last_column = (len(axis) - 2 for axis in even)

    def at(self, point: complex, previous: complex) -> complex:
        """A unit step, in the sense that goes on from the ``previous`` one."""
        place = (point - self._corner) / self._cell
        j, i = min(max(int(place.real), 0), self._last_row), min(max(int(place.imag), 0), self._last_column)
        above, below, along = self._doubled[j], self._doubled[j + 1], place.imag - i
        upper, lower = above[i] + along * (above[i + 1] - above[i]), below[i] + along * (below[i + 1] - below[i])
        found = cmath.exp(0.5j * cmath.phase(upper + (place.real - j) * (lower - upper)))
        return found if (found * previous.conjugate()).real >= 0 else -found


class _Clearance:
    """How far each place is from the lines so far, in spacings and up to 1. It is 0 outside the section."""

    def __init__(self, x: Array, z: Array, spacing: float) -> None:
        self._x, self._z, self._pixel = x[[0, -1]].tolist(), z[[0, -1]].tolist(), spacing / _PIXELS
        self._map = np.ones([int(np.ptp(axis) / self._pixel) + 2 * _PIXELS + 2 for axis in (z, x)])
        self._cone = np.hypot(*np.ogrid[-_PIXELS : _PIXELS + 1, -_PIXELS : _PIXELS + 1]) / _PIXELS

    def _pixel_of(self, point: complex) -> tuple[int, int]:
        return round((point.real - self._z[0]) / self._pixel), round((point.imag - self._x[0]) / self._pixel)

    def at(self, point: complex) -> float:
        if not (self._z[0] <= point.real <= self._z[1] and self._x[0] <= point.imag <= self._x[1]):
            return 0.0
        j, i = self._pixel_of(point)
        return self._map.item(j + _PIXELS, i + _PIXELS)

    def add(self, line: list[complex]) -> None:
        for j, i in map(self._pixel_of, line):
            around = self._map[j : j + len(self._cone), i : i + len(self._cone)]
            np.minimum(around, self._cone, out=around)


def evenly_spaced(x: Array, z: Array, degrees: Array, spacing: float) -> Iterator[Array]:
    """Lines as (x, z) arrays, for directions measured from z towards x. Points are complex numbers z + i x here."""
    spacing = float(spacing)
    directions, clearance, step = _Directions(x, z, degrees), _Clearance(x, z, spacing), spacing / _STEPS
    most_steps = int(4 * max(np.ptp(x), np.ptp(z)) / step)

    def follow(point: complex, heading: complex) -> list[complex]:
        line: list[complex] = []
        for _ in range(most_steps):
            turned = directions.at(point + 0.5 * step * heading, heading)
            point += step * turned
            hairpin = len(line) > 5 and abs(point - line[-5]) < 4.5 * step  # round an isotropic point
            if hairpin or (turned * heading.conjugate()).real < 0.8 or clearance.at(point) < _NEAREST:
                break
            line.append(point)
            heading = directions.at(point, turned)
        return line

    lattice = [complex(b, a) for b in np.arange(z[0], z[-1], spacing) for a in np.arange(x[0], x[-1], spacing)]
    seeds = deque([complex((z[0] + z[-1]) / 2, (x[0] + x[-1]) / 2)])
    while seeds or lattice:
        seed = seeds.popleft() if seeds else lattice.pop()
        if clearance.at(seed) < 0.9:
            continue
        heading = directions.at(seed, 1)
        line = [*follow(seed, -heading)[::-1], seed, *follow(seed, heading)]
        if len(line) < _STEPS:
            continue
        clearance.add(line)
        for point in (seed, *line[::3]):
            aside = 1j * spacing * directions.at(point, 1)
            seeds.extend((point + aside, point - aside))
        yield np.array([(point.imag, point.real) for point in line])
