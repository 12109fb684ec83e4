"""The largest p for which the stress rest + p unit stays within Mohr-Coulomb.

Any two directions, taken as the major and the minor one, give a linear bound on p. Where the axes are principal, one
of their six pairs is the answer. Otherwise the yield function is convex in p, and taking the principal directions at
the last bound is Newton's method from above.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array
from halfspace.numerics.arrays import divide

_SQUARE = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])  # the six components as a matrix


class Strength(NamedTuple):
    """Yield is at sigma_1 (1 - friction) - sigma_3 (1 + friction) = 2 cohesion."""

    friction: Array  # sin(phi)
    cohesion: Array  # c cos(phi)


class _Normal(NamedTuple):
    """The two parts of the normal stress in one direction."""

    rest: Array
    unit: Array


def yield_pressure(rest: Array, unit: Array, strength: Strength) -> Array:
    """p, or inf where no pressure yields. The tensors have xx, yy, zz, xy, xz and yz along their first axis."""
    noise = 1e-14 * np.abs(unit).max(axis=0)
    if (np.abs(unit[3:]) > 10 * noise).any() or rest[3:].any():
        return _by_newton(_matrices(rest), _matrices(unit), strength, noise)
    axes = [_Normal(rest[k], unit[k]) for k in range(3)]
    return np.min([_bound(major, minor, strength, noise) for major, minor in permutations(axes, 2)], axis=0)


def _bound(major: _Normal, minor: _Normal, strength: Strength, noise: Array) -> Array:
    s = strength.friction
    demand = major.unit * (1 - s) - minor.unit * (1 + s)
    margin = 2 * strength.cohesion + minor.rest * (1 + s) - major.rest * (1 - s)
    return np.where(demand > noise, divide(np.maximum(margin, 0), demand, np.inf), np.inf)


def _matrices(tensor: Array) -> Array:
    return np.moveaxis(np.nan_to_num(tensor)[_SQUARE], (0, 1), (-2, -1))


def _by_newton(rest: Array, unit: Array, strength: Strength, noise: Array) -> Array:
    def along(direction: Array) -> _Normal:
        return _Normal(*(np.einsum("...i,...ij,...j", direction, part, direction) for part in (rest, unit)))

    pressure, state = np.full(noise.shape, np.inf), unit
    for _ in range(60):
        directions = np.linalg.eigh(state).eigenvectors
        bound = _bound(along(directions[..., 2]), along(directions[..., 0]), strength, noise)
        previous, pressure = pressure, np.minimum(pressure, bound)
        if (pressure >= previous * (1 - 1e-13)).all():
            break
        loaded = rest + np.nan_to_num(pressure, posinf=0)[..., None, None] * unit
        state = np.where(np.isfinite(pressure)[..., None, None], loaded, unit)
    return pressure
