"""sigma_zz far from a rectangle, as a series about its centre. Lengths are in half-widths.

The corner formula loses two digits for each tenfold distance, so most pairs of footings on a large site are beyond its
reach. This series costs less than that formula, where Gauss's rule would cost twice as much.

A force's sigma_zz is a sum of powers of rho = R^2. Moving the force by t along x adds t^2 - 2 x t to rho, and Taylor's
series in that step has the same moments for each power, and for the load and its image. They are kept up to t^8.
"""

from typing import TypeAlias

from halfspace.kernels.elementary import inverse_sqrt
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, like, minimum

SERIES_FROM = 22.0  # half-diagonals; from there on the terms left out are below 4e-13

Moments: TypeAlias = tuple[Real, ...]  # the mean of the k-th power of the step over k!, for k from 0 to 8


@formula
def _along(x: Real, half_squared: float) -> Moments:
    """Over a line. With h its half-length, the moment i + m holds h^2i (2 x)^2m / ((2 i + 1) (i - m)! (2 m)!)."""
    u, h = minimum(x * x, 1e60) * (4 * half_squared), like(x, half_squared)  # farther out only the first one counts
    uu, hh = u * u, h * h
    return (
        like(x, 1.0),
        h * (1 / 3),
        hh * (1 / 10) + u * (1 / 6),
        h * (hh * (1 / 42) + u * (1 / 10)),
        hh * (hh * (1 / 216) + u * (1 / 28)) + uu * (1 / 120),
        h * (hh * (1 / 108) * u + uu * (1 / 168)),
        uu * (hh * (1 / 432) + u * (1 / 5040)),
        uu * u * (h * (1 / 6480)),
        uu * uu * (1 / 362880),
    )


@formula
def _joint(a: Moments, b: Moments, k: int) -> Real:
    total = a[k] + b[k]
    step = 2 if k == 8 else 1  # there, two odd moments are of the order t^10
    for j in range(step, k, step):
        total += a[j] * b[k - j]
    return total


@formula
def moments(x: Real, y: Real, aspect: float) -> Moments:
    """Over the rectangle, for a point at these offsets from its centre."""
    a, b = _along(x, 1.0), _along(y, aspect * aspect)
    return (
        a[0], _joint(a, b, 1), _joint(a, b, 2), _joint(a, b, 3), _joint(a, b, 4),
        _joint(a, b, 5), _joint(a, b, 6), _joint(a, b, 7), _joint(a, b, 8),
    )  # fmt: skip


@formula
def _mean(m: Moments, inverse: Real, power: int) -> Real:
    """The mean of R^-power, over its value at the centre, where 1/R is ``inverse``."""
    factor = 1.0  # of the eighth derivative, and then of each lower one
    for k in range(8):
        factor *= -(0.5 * power + k)
    total, over_rho = factor * m[8], inverse * inverse
    for k in range(7, -1, -1):
        factor /= -(0.5 * power + k)
        total = factor * m[k] + total * over_rho
    return total


@formula
def surface_mean(m: Moments, r2: Real, z: Real) -> Real:
    """Of 2 pi sigma_zz under a unit force, where ``r2`` is the square of the distance in plan."""
    inverse = inverse_sqrt(r2 + z * z)
    e = z * inverse
    return 3 * e * (e * inverse) * (e * inverse) * _mean(m, inverse, 5)


@formula
def buried_mean(m: Moments, r2: Real, nu: float, c: float, z: Real, d: Real, s: Real) -> Real:
    """Of 8 pi (1 - nu) sigma_zz, with the terms of ``forces``."""
    i1, i2 = inverse_sqrt(r2 + d * d), inverse_sqrt(r2 + s * s)
    e1, e2, c_, z_ = d * i1, s * i2, c * i2, z * i2
    direct = e1 * ((1 - 2 * nu) * _mean(m, i1, 3) + 3 * e1 * e1 * _mean(m, i1, 5))
    image = ((9 - 12 * nu) * z_ * e2 - c_ * (15 * z_ - 3 * c_)) * _mean(m, i2, 5)
    image = e2 * (image + 30 * c_ * z_ * e2 * e2 * _mean(m, i2, 7)) - (1 - 2 * nu) * d * i2 * _mean(m, i2, 3)
    return direct * i1 * i1 + image * i2 * i2
