"""The stack's response to a force of one wavenumber k. Tension is positive here.

With u_z = W cos kx and u_x = U sin kx, the state is (2 G k U, 2 G k W, T, S, L): the last three are the amplitudes of
sigma_xz, sigma_zz and lambda div u. A layer has two solutions that decay from its top and two from its bottom. For
s = -1 and t = k (z - top), or s = 1 and t = k (z - bottom), they are exp(s t) times

    (-1, s, -s, 1, 0)    and    (-t, s t - 3 + 4 nu, 1 - 2 nu - s t, t - 2 s (1 - nu), -2 nu s).

So nothing grows, and nu = 1/2 is no special case. Across the wave, the state (2 G k V, sigma_yz) is exp(s t) (2, s).

From the bottom up, each level gets the law of all below it: displacement = compliance traction + offset. From the free
surface down, that gives each layer's amplitudes. The work is linear in the layers.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from halfspace.hints import Array
from halfspace.solutions.layered.medium import Material, Medium

_Basis: TypeAlias = Callable[[Array, int, float], Array]  # from t, s and nu; as (row of the state, solution, ...)


def _along(t: Array, s: int, nu: float) -> Array:
    e = np.exp(s * t)
    te = t * e
    return np.array(
        [
            [-e, -te],
            [s * e, s * te - (3 - 4 * nu) * e],
            [-s * e, (1 - 2 * nu) * e - s * te],
            [e, te - (2 * s * (1 - nu)) * e],
            [0 * e, (-2 * nu * s) * e],
        ]
    )


def _across(t: Array, s: int, _nu: float) -> Array:
    e = np.exp(s * t)
    return np.array([[2 * e], [s * e]])


def _times(a: Array, b: Array) -> Array:
    """Matrices in the first two axes."""
    return np.einsum("ij...,jk...->ik...", a, b)


def _inverse(a: Array) -> Array:
    if len(a) == 1:
        return 1 / a
    return np.array([[a[1, 1], -a[0, 1]], [-a[1, 0], a[0, 0]]]) / (a[0, 0] * a[1, 1] - a[0, 1] * a[1, 0])


class _Piece(NamedTuple):
    """A layer, or its part between a load's levels. ``uniform`` is the state that a pile's friction adds in it."""

    top: float
    bottom: float
    material: Material
    uniform: Array  # (row of the state, force, k)
    force: Array  # on its top, as (row of the traction, force, 1)


class _Relation(NamedTuple):
    """y = matrix x + offset."""

    matrix: Array
    offset: Array

    def __call__(self, x: Array) -> Array:
        return _times(self.matrix, x) + self.offset


class Wave(NamedTuple):
    """The amplitudes of the solutions in each piece, as (solution, force, k)."""

    basis: _Basis
    k: Array
    pieces: list[_Piece]
    sinking: list[Array]  # of those that decay from the top
    rising: list[Array]

    @classmethod
    def along(cls, medium: Medium, top: float, bottom: float, k: Array) -> Self:
        """For a unit force along the wave and a vertical one at ``top``; or for unit friction down to ``bottom``."""
        pieces = []
        for piece in _pieces(medium, top, bottom, np.zeros((5, 2, 1)), np.eye(2)[..., None] * (top == bottom)):
            if top <= piece.top < bottom:
                uniform = np.zeros((5, 2, len(k)))
                uniform[1, 1], uniform[2, 1] = 2 / k, -1 / k
                piece = piece._replace(uniform=uniform)
            pieces.append(piece)
        return cls(_along, k, pieces, *_solve(_along, pieces, k))

    @classmethod
    def across(cls, medium: Medium, depth: float, k: Array) -> Self:
        """For a unit force across the wave."""
        pieces = _pieces(medium, depth, depth, np.zeros((2, 1, 1)), np.ones((1, 1, 1)))
        return cls(_across, k, pieces, *_solve(_across, pieces, k))

    def state(self, anchor: float, offsets: Array, count: int) -> Array:
        """As (row, force, depth, k), at these depths below the ``anchor`` and for the first wavenumbers."""
        tops, k = np.array([piece.top for piece in self.pieces]), self.k[:count]
        owners = np.maximum(np.searchsorted(tops - anchor, offsets, "right") - 1, 0)
        state = np.empty((*self.pieces[0].uniform.shape[:2], len(offsets), count))
        for owner in np.unique(owners):
            (top, bottom, (_, nu), uniform, _), own = self.pieces[owner], offsets[owners == owner, None]
            found = _times(self.basis(k * (anchor - top + own), -1, nu), self.sinking[owner][..., None, :count])
            if bottom < math.inf:
                found += _times(self.basis(k * (anchor - bottom + own), 1, nu), self.rising[owner][..., None, :count])
            state[:, :, owners == owner] = found + uniform[..., None, :count]
        return state


def _pieces(medium: Medium, top: float, bottom: float, uniform: Array, force: Array) -> list[_Piece]:
    levels = sorted(level for level in {*medium.tops, top, bottom} if level < medium.bedrock)
    return [
        _Piece(start, end, medium.materials[medium.layer_at(start)], uniform, force * (start == top))
        for start, end in zip(levels, [*levels[1:], medium.bedrock], strict=True)
    ]


def _solve(basis: _Basis, pieces: list[_Piece], k: Array) -> tuple[list[Array], list[Array]]:
    """Displacements are carried as the piece's own 2 G k u, and so are rescaled at each boundary."""
    size = len(pieces[0].force)
    moved, pulled = slice(size), slice(size, 2 * size)
    below = _Relation(np.zeros((size, size, 1)), np.zeros((size, size, 1)))  # the bedrock's
    below_modulus, steps = 1.0, []
    for piece in reversed(pieces):
        (modulus, nu), uniform = piece.material, piece.uniform
        thickness = k * min(piece.bottom - piece.top, 1e200)
        sinking_top, rising_bottom = basis(np.zeros(1), -1, nu), basis(np.zeros(1), 1, nu)
        sinking_bottom, rising_top = basis(thickness, -1, nu), basis(-thickness, 1, nu)
        law = _Relation(*(part * (modulus / below_modulus) for part in below))

        solved = _inverse(rising_bottom[moved] - _times(law.matrix, rising_bottom[pulled]))
        reflection = _Relation(
            _times(solved, _times(law.matrix, sinking_bottom[pulled]) - sinking_bottom[moved]),
            _times(solved, law(uniform[pulled]) - uniform[moved]),
        )
        at_top = _Relation(
            sinking_top + _times(rising_top, reflection.matrix), _times(rising_top, reflection.offset) + uniform
        )
        # From the traction just above the top, which the force there lowers, to the sinking solutions.
        solved = _inverse(at_top.matrix[pulled])
        entry = _Relation(solved, -_times(solved, at_top.offset[pulled] + piece.force))
        at_bottom = (sinking_bottom[pulled], rising_bottom[pulled], uniform[pulled])
        steps.append((entry, reflection, at_bottom))
        compliance = _times(at_top.matrix[moved], entry.matrix)
        below = _Relation(compliance, _times(at_top.matrix[moved], entry.offset) + at_top.offset[moved])
        below_modulus = modulus

    traction, sinking, rising = np.zeros((size, size, 1)), [], []
    for entry, reflection, (of_sinking, of_rising, uniform) in reversed(steps):
        sinking.append(entry(traction))
        rising.append(reflection(sinking[-1]))
        traction = _times(of_sinking, sinking[-1]) + _times(of_rising, rising[-1]) + uniform
    return sinking, rising
