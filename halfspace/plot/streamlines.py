"""Evenly spaced lines along a field of directions, after Jobard and Lefer (1997).

A principal direction has no sense, so matplotlib's streamplot would turn back wherever its angle wraps.
"""

import cmath
from collections import defaultdict, deque
from collections.abc import Iterator

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from halfspace.hints import Array

_CELLS = 400


def evenly_spaced(x: Array, z: Array, degrees: Array, spacing: float) -> Iterator[Array]:
    """Lines as (x, z) arrays, for directions measured from z towards x. Points are complex numbers z + i x here."""
    corner, cell, step = complex(z[0], x[0]), max(np.ptp(x), np.ptp(z)) / _CELLS, spacing / 10
    mesh = np.meshgrid(
        *(np.arange(axis[0], axis[-1] + 2 * cell, cell).clip(max=axis[-1]) for axis in (z, x)), indexing="ij"
    )
    doubled = RegularGridInterpolator((z, x), np.nan_to_num(np.exp(2j * np.radians(degrees))))(tuple(mesh)).tolist()
    taken: defaultdict[tuple[int, int], list[complex]] = defaultdict(list)

    def key(point: complex) -> tuple[int, int]:
        return int(point.real // spacing), int(point.imag // spacing)

    def free(point: complex, distance: float) -> bool:
        j, i = key(point)
        inside = z[0] <= point.real <= z[-1] and x[0] <= point.imag <= x[-1]
        near = (other for dj in (-1, 0, 1) for di in (-1, 0, 1) for other in taken[j + dj, i + di])
        return inside and all(abs(point - other) >= distance for other in near)

    def direction(point: complex, previous: complex) -> complex:
        place = (point - corner) / cell
        j, i = min(max(int(place.real), 0), len(doubled) - 2), min(max(int(place.imag), 0), len(doubled[0]) - 2)
        upper, lower = (row[i] + (place.imag - i) * (row[i + 1] - row[i]) for row in doubled[j : j + 2])
        found = cmath.exp(0.5j * cmath.phase(upper + (place.real - j) * (lower - upper)))
        return found if (found * previous.conjugate()).real >= 0 else -found

    def follow(point: complex, heading: complex) -> list[complex]:
        line: list[complex] = []
        for _ in range(int(4 * _CELLS * cell / step)):
            turned = direction(point + 0.5 * step * heading, heading)
            point += step * turned
            hairpin = len(line) > 8 and abs(point - line[-8]) < 7.3 * step  # round an isotropic point
            if hairpin or (turned * heading.conjugate()).real < 0.8 or not free(point, 0.35 * spacing):
                break
            line.append(point)
            heading = direction(point, turned)
        return line

    lattice = [complex(b, a) for b in np.arange(z[0], z[-1], spacing) for a in np.arange(x[0], x[-1], spacing)]
    seeds = deque([complex((z[0] + z[-1]) / 2, (x[0] + x[-1]) / 2)])
    while seeds or lattice:
        seed = seeds.popleft() if seeds else lattice.pop()
        if not free(seed, 0.99 * spacing):
            continue
        heading = direction(seed, 1)
        line = [*follow(seed, -heading)[::-1], seed, *follow(seed, heading)]
        if len(line) < 10:
            continue
        for point in line:
            taken[key(point)].append(point)
        seeds.extend(point + side * spacing * direction(point, 1) for point in (seed, *line[::5]) for side in (1j, -1j))
        yield np.array([(point.imag, point.real) for point in line])
