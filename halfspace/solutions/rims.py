"""Where a point lies from a circle, and the integrals over its disc and round its rim. Lengths are in radii."""

from math import cos, pi
from typing import NamedTuple

import numpy as np

from halfspace.hints import Numbers
from halfspace.kernels.elementary import exact_sum
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Flags,
    Real,
    any_of,
    binade,
    fma,
    like,
    maximum,
    rounded,
    sqrt,
    where,
)
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Elastic, position
from halfspace.kernels.tile import At
from halfspace.solutions.source import EPSILON, is_rounded

_ULP = 2.0**-52
TINY = 1e-40  # a height at which a bounded stress equals its limit on the rim, and 1/R^5 does not overflow
RING = tuple(cos(pi * (k + 0.5) / 8) for k in range(8))  # of the midpoint rule, each with the weight pi/4


class Rim(NamedTuple):
    """The potentials of ``mindlin`` for the disc, where _r stands for (1/r) d/dr, and integrals round the rim."""

    f: Real
    angle: Real  # the solid angle, -F'
    f_zz: Real
    f_r: Real
    f_rz: Real
    x_r: Real
    r_r: Real
    reach: Real  # round the rim: R, 1/R, 1/R^3, 1/R^5 and sin^2/R^5
    m1: Real
    m3: Real
    m5: Real
    s5: Real
    cancels: Flags  # near the axis and far away, where differences of these lose digits and the midpoint rule is exact


class Disc(Elastic):
    pressure: Entry
    x: Entry
    y: Entry
    radius: Entry
    rounding: Entry  # how far the rim that was meant may be from this one


def disc_of(poisson: Numbers, pressure: Numbers, radius: Numbers, x: Numbers, y: Numbers) -> Disc:
    """The disc of this radius about (x, y)."""
    rounding = is_rounded(x, y, radius) * EPSILON * (np.abs(x) + np.abs(y) + radius)
    return Disc(poisson=poisson, pressure=pressure, x=x, y=y, radius=radius, rounding=rounding)


@formula
def _exact_square(a: Real, offset: float) -> tuple[Real, Real]:
    """(a - offset)^2, rounded, and the rounding error."""
    high, low = exact_sum(a, -offset)
    square = rounded(high * high)
    return square, fma(high, high, -square) + 2 * high * low


@formula
def disc_offsets(p: Disc, at: At, height: Real, least: float) -> tuple[Real, Real, Real, Real, Flags]:
    """x, y, the height and r^2 - 1, in float64, and the points on the rim, which get the height ``least``."""
    x, y, _ = position(at)
    inverse = 1 / p.radius
    dx, dy, z = (x - p.x) * inverse, (y - p.y) * inverse, height * inverse
    gap = dx * dx + (dy * dy - 1)
    close = abs(gap) + z < 0.01
    rim = close
    if any_of(close):
        # r^2 - a^2 cancels beside the rim, where the stress depends on it most: take it in twice the precision.
        xx, xx_error = _exact_square(x, p.x)
        yy, yy_error = _exact_square(y, p.y)
        aa, aa_error = _exact_square(0 * x + p.radius, 0.0)
        rr, rr_error = exact_sum(xx, yy)
        exact = ((rr - aa) + (xx_error + yy_error + rr_error - aa_error)) * (inverse * inverse)
        rounding = (abs(dx) * binade(x) + abs(dy) * binade(y)) * (_ULP * inverse) + 2 * p.rounding * inverse
        rim = close & (z < least) & (abs(exact) <= maximum(rounding, least))
        gap, z = where(rim, 0.0, where(close, exact, gap)), where(rim, least, z)
    return dx, dy, z, gap, rim


@formula
def _elliptic(m: Real, kc: Real, root_p: Real) -> tuple[Real, Real, Real]:
    """K, C = ((2 - m) K - 2 E)/m^2 and J = (Pi - K)/n, with kc^2 = 1 - m and root_p^2 = 1 - n.

    One arithmetic-geometric mean gives all three: C as Gauss's sum of squares, which does not cancel at small m,
    and J by the transformation of Bulirsch (1969). ``big`` and ``small`` are the two means, times 2^step.
    """
    big, small, a, b, q = like(m, 1.0), kc, like(m, 0.0), 1 / root_p, root_p
    share, weight = 0.5 / (1 + kc), 2.0  # Gauss's c_n over m, and 2^n
    total, first, active = like(m, 0.0), like(m, 1.0), kc > 0
    while any_of(active):
        product, mean = big * small, big + small
        a, b = where(active, a + b / q, a), where(active, 2 * (b + a * product / q), b)
        q = where(active, q + product / q, q)
        total, first = where(active, total + weight * share * share, total), where(active, weight / mean, first)
        going = abs(big - small) > 1e-9 * big
        big, small = where(active, mean, big), where(active, 2 * sqrt(product), small)
        share, weight, active = m * share * share * weight / (2 * (big + small)), 2 * weight, active & going
    return 0.5 * pi * first, 0.5 * pi * first * total, 0.5 * pi * (b + a * big) / (big * (big + q))


@formula
def rim_integrals(r: Real, gap: Real, z: Real) -> Rim:
    """At the height z. The parameter of the elliptic integrals is m = 4 r/((1 + r)^2 + z^2)."""
    inside = -gap / (1 + r)  # 1 - r, exact beside the rim
    far2 = (1 + r) * (1 + r) + z * z
    m, kc2, ratio = 4 * r / far2, (inside * inside + z * z) / far2, inside / (1 + r)
    k, c, j = _elliptic(m, sqrt(kc2), where(ratio == 0, 1.0, abs(ratio)))
    d = 0.5 * (k + m * c)
    b, n, inverse = k - d, 4 * r / ((1 + r) * (1 + r)), 1 / sqrt(far2)
    cube = inverse / far2

    covered = where(ratio > 0, 2 * pi, where(ratio == 0, pi, 0.0))
    angle = covered - 2 * z * inverse * (k + ratio * (k + n * j))
    x_r = pi / maximum(r * r, 1.0) - 4 * z * inverse * (d - ratio * ratio * j) / r
    cancels = m < 0.2
    if any_of(cancels):
        # Near the axis and far away those two differences cancel. There the midpoint rule round the ring
        # gives the same integrals to 1e-17, with eight nodes.
        ring_angle = ring_x = like(m, 0.0)
        for cosine in RING:
            distance = sqrt(1 + r * (r - 2 * cosine) + z * z)
            weight = (pi / 4) / (distance * (distance + z))
            ring_angle += (1 - r * cosine) * weight
            ring_x += (1 - cosine * cosine) * weight
        angle, x_r = where(cancels, ring_angle, angle), where(cancels, ring_x, x_r)

    f_r = -16 * c * cube
    f_zz = 4 * cube * ((1 + r) * d + inside * b / kc2)
    f_rz = 16 * z * cube * (d - c) / (kc2 * far2)
    f = 4 * k * inverse + r * r * f_r - z * angle
    e, over_kc2 = b + kc2 * d, 1 / kc2
    m3, s5 = 4 * cube * e * over_kc2, (16 / 3) * cube * (d - c) * over_kc2 * inverse * inverse
    m5 = (4 / 3) * cube * inverse * inverse * (2 * (1 + kc2) * e * over_kc2 - k) * over_kc2
    r_r = (16 / 3) * inverse * (d - c)
    return Rim(f, angle, f_zz, f_r, f_rz, x_r, r_r, 4 * e * far2 * inverse, 4 * k * inverse, m3, m5, s5, cancels)
