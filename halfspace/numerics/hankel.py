"""Hankel and Fourier transforms of a smooth spectrum, as polynomials in r^2 on each of its binades.

With L(s) = J_nu(s)/s^nu, the transform g(r) = integral of f(k) k^beta L(k r) d(ln k) is a convolution in the
logarithms. A spectrum that is analytic in a sector has few frequencies in ln k, so a filter on an even grid gives it,
whatever the range of r. The filter's response is the Mellin transform of s^beta L(s), faded out at the grid's limit.
A whole number of samples falls on each binade, so one filter serves them all.

Panel 0 holds r^2 from 0 to 2^first, and each later one the next binade.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.hints import Array

TERMS = 16
_NODES = chebyshev.chebpts1(TERMS)
_ANALYSIS = np.linalg.inv(chebyshev.chebvander(_NODES, TERMS - 1)).T  # (node, coefficient)
_FADE = 3.0  # the width in frequency over which the response falls. The weights then die out within 4 in ln(k r).
_PLAIN, _LAST = -1.0, 9.0  # of ln(k r): below the one the weights are the trapezoid rule's, and above the other 0
_FIRST_LAST = math.log(60.0)  # the same for panel 0, where the spectrum has died out instead


def spacing(density: int) -> float:
    """Of ln k, for so many samples to a binade of r^2. Sample l lies at k = exp(l spacing)."""
    return math.log(2) / (2 * density)


def least_product(beta: int) -> float:
    """The logarithm of the least k r that counts, for a transform that grows as r^-beta towards its origin."""
    return -32.0 / beta if beta else -180.0


class Filter(NamedTuple):
    """Row u of ``weights`` is for the sample l and the binade P with l + density P = u + ``start``."""

    weights: Array  # (row, Chebyshev coefficient)
    start: int


@functools.cache
def binade_filter(nu: float, beta: int, density: int, least: float, band: float = 1.0) -> Filter:
    """For r^2 = 2^P x with x in (1, 2), without the factor 2^(-P beta/2).

    It starts at ln(k r) = ``least``, and uses a share ``band`` of the grid's frequencies.
    """
    from scipy import special

    step, x = spacing(density), (3 + _NODES) / 2
    rows = np.arange(math.floor(least / step), math.ceil(_LAST / step))
    products = np.exp(step * rows)[:, None] * np.sqrt(x)
    weights = step * products**beta * _bessel(nu, np.minimum(products, 1.0))

    bias, shaped = max(beta, 1), rows * step >= _PLAIN
    omega = np.arange(0.05, band * math.pi / step + 6.5 * _FADE, 0.1)
    power = (bias + 1j * omega) / 2
    mellin = np.exp((2 * power - nu - 1) * math.log(2) + special.loggamma(power) - special.loggamma(nu + 1 - power))
    response = mellin * special.erfc((omega - band * math.pi / step) / _FADE) * (0.1 * step / (2 * math.pi))
    phases = np.exp(-1j * np.outer(step * rows[shaped], omega)), np.exp(-0.5j * np.outer(np.log(x), omega))
    weights[shaped] = np.einsum("uw,iw->ui", phases[0] * response, phases[1]).real * products[shaped] ** (beta - bias)
    return Filter(np.einsum("ui,ij->uj", weights * x ** (-beta / 2), _ANALYSIS), int(rows[0]))


@functools.cache
def first_filter(nu: float, beta: int, density: int, least: float) -> Filter:
    """The same for x in (0, 1), where the spectrum must be negligible from k r = 60 on."""
    step = spacing(density)
    rows = np.arange(math.floor(least / step), math.ceil(_FIRST_LAST / step))
    products = np.exp(step * rows)[:, None]
    weights = step * products**beta * _bessel(nu, products * np.sqrt((1 + _NODES) / 2))
    return Filter(np.einsum("ui,ij->uj", weights, _ANALYSIS), int(rows[0]))


def _bessel(nu: float, s: Array) -> Array:
    """J_nu(s)/s^nu."""
    from scipy import special

    s = np.maximum(s, 1e-20)
    return special.jv(nu, s) / s**nu


def at_origin(nu: float) -> float:
    """L(0)."""
    return 1 / (2**nu * math.gamma(nu + 1))


class _Integral(NamedTuple):
    """From the coefficients of g on a panel to those of its mean, and what the mean at the panel's start adds."""

    first: Array
    later: Array
    carried: Array


@functools.cache
def _integral(power: int) -> _Integral:
    nodes, weights = np.polynomial.legendre.leggauss(2 * TERMS)
    share, weights = (1 + nodes) / 2, weights / 2

    def between(start: float, x: Array, places: tuple[float, float]) -> Array:
        radii = start + np.outer(np.sqrt(x) - start, share)
        measure = weights * radii ** (power - 1) * ((np.sqrt(x) - start) * x ** (-power / 2))[:, None]
        polynomials = chebyshev.chebvander(places[0] * radii**2 + places[1], TERMS - 1)
        return np.einsum("iq,iqj,ik->jk", measure, polynomials, _ANALYSIS, optimize=True)

    x = (3 + _NODES) / 2
    return _Integral(between(0.0, (1 + _NODES) / 2, (2, -1)), between(1.0, x, (2, -3)), x ** (-power / 2) @ _ANALYSIS)


def radial_mean(series: Array, power: int) -> Array:
    """The integral of g r^(power - 1) from 0 to R, over R^power. Both are (..., panel, coefficient)."""
    rule, count = _integral(power), series.shape[-2]
    mean = np.einsum("...j,jk->...k", series, rule.later)
    mean[..., 0, :] = np.einsum("...j,jk->...k", series[..., 0, :], rule.first)
    lag = np.subtract.outer(np.arange(1, count), np.arange(count)) - 1
    fading = np.where(lag >= 0, 2.0 ** (-power / 2 * np.abs(lag)), 0.0)
    mean[..., 1:, :] += np.einsum("pq,...q->...p", fading, mean.sum(axis=-1))[..., None] * rule.carried
    return mean


@functools.cache
def _to_powers() -> Array:
    rows = [chebyshev.cheb2poly(np.eye(TERMS)[degree]) for degree in range(TERMS)]
    return np.array([np.pad(row, (0, TERMS - len(row))) for row in rows])


def in_powers(series: Array) -> Array:
    """The same polynomials in powers of their variable. Their coefficients fall fast enough for that."""
    return np.einsum("...j,jk->...k", series, _to_powers())
