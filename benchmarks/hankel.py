"""A circle on bonded layers by Burmister's method: a Hankel quadrature that shares no code with halfspace.

On a grid the integrand is a function of the row times one of the column, so its sum is a matrix product.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import j0, j1

ORDER = 32  # Gauss points a panel
PERIODS = 14  # of the fastest oscillation in a panel
DECAY = 14.0  # a row at the depth z is done at the wavenumber DECAY / z
BLOCK = 256  # wavenumbers in one product
U, W, T, S, L = range(5)


class Layers(NamedTuple):
    """Arrays from the surface down. The last layer has no bottom."""

    top: np.ndarray
    young: np.ndarray
    poisson: np.ndarray


def _solutions(layers, n, k, z):
    """2 G U, 2 G W, T, S and L of the solutions that decay from the top of layer n and from its bottom.

    With u_r = U J1 and u_z = W J0: sigma_rz = k T J1, sigma_zz = k S J0 and lambda div u = k L J0.
    """
    nu, found = layers.poisson[n], []
    for s, face in zip((-1, 1), layers.top[n : n + 2], strict=False):
        t = k * (z - face)
        e = np.exp(s * t)
        found.append((-e, s * e, -s * e, e, 0 * e))
        found.append(
            (-t * e, (s * t - 3 + 4 * nu) * e, (1 - 2 * nu - s * t) * e, (t - 2 * s * (1 - nu)) * e, -2 * nu * s * e)
        )
    return np.array(found)


def _coefficients(layers, k):
    """Of each solution at each wavenumber, for S = 1 and T = 0 at the surface."""
    count = len(layers.top)
    size, compliance = 4 * count - 2, (1 + layers.poisson) / layers.young
    system, right = np.zeros((len(k), size, size)), np.zeros((len(k), size, 1))
    system[:, :2, :4] = _solutions(layers, 0, k, 0.0)[:, [S, T]].T
    right[:, 0] = 1
    for n in range(1, count):
        for side, sign in ((n - 1, 1), (n, -1)):
            values = _solutions(layers, side, k, layers.top[n])[:, :L]
            values[:, [U, W]] *= compliance[side] / compliance[0]
            system[:, 4 * n - 2 : 4 * n + 2, 4 * side : 4 * side + 4] = sign * values.T
    return np.linalg.solve(system, right)[..., 0].T


def _wavenumbers(reach, last):
    """Nodes and weights. The first panel is split towards 0, where the deep layers make the integrand vary."""
    step = 2 * np.pi * PERIODS / reach
    edges = np.r_[0, step / 64, step / 8, np.arange(step, last + step, step)]
    nodes, weights = np.polynomial.legendre.leggauss(ORDER)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def circle(layers, pressure, radius, x, z):
    """sigma_xx, sigma_zz and sigma_xz on a section through the centre, off the axis and at rising depths above 0."""
    wavenumbers, weights = _wavenumbers(radius + np.abs(x).max(), DECAY / z[0])
    xx, zz, xz = np.zeros((3, len(z), len(x)))
    first_rows = np.r_[np.searchsorted(z, layers.top), len(z)]
    starts = np.r_[0, np.arange(4 * ORDER, len(wavenumbers), BLOCK), len(wavenumbers)]
    for block in map(slice, starts[:-1], starts[1:]):
        k = wavenumbers[block]
        scaled = _coefficients(layers, k) * (pressure * radius * j1(k * radius) * weights[block])
        kx = k[:, None] * x
        even, odd = j0(kx), j1(kx)
        hoop = odd / kx
        for n in range(len(layers.top)):
            rows = slice(first_rows[n], min(first_rows[n + 1], np.searchsorted(z, DECAY / k[0])))
            if rows.start < rows.stop:
                own = np.einsum("sfzk,sk->fzk", _solutions(layers, n, k, z[rows, None]), scaled[4 * n : 4 * n + 4])
                xx[rows] += (own[L] + own[U]) @ even - own[U] @ hoop
                zz[rows] += own[S] @ even
                xz[rows] += own[T] @ odd
    return xx, zz, xz
