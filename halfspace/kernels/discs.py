"""The rigid circle, and what it shares with the uniform one. Lengths are in radii.

Table: Poisson's ratio, pressure, x, y, radius.
"""

from math import nan

from halfspace.kernels.elementary import atan2, exact_sum
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, binade, fma, maximum, rounded, where
from halfspace.kernels.strips import principal_root
from halfspace.kernels.tensor import INTENSITY, POISSON, add_tensor, add_vector, position, tiny
from halfspace.kernels.tile import At, Parameters, narrow

CENTRE_X, CENTRE_Y, RADIUS = 2, 3, 4
_ULP = 2.0**-52


@formula
def _exact_square(a: Real, offset: float) -> tuple[Real, Real]:
    """(a - offset)^2, rounded, and the rounding error."""
    high, low = exact_sum(a, -offset)
    square = rounded(high * high)
    return square, fma(high, high, -square) + 2 * high * low


@formula
def disc_offsets(p: Parameters, at: At, least: float) -> tuple[Real, Real, Real, Real, Flags]:
    """x, y, z and r^2 - 1 about the centre, in float64, and the points on the rim, which get the depth ``least``."""
    x, y, z = position(at)
    inverse = 1 / p[RADIUS]
    dx, dy, z = (x - p[CENTRE_X]) * inverse, (y - p[CENTRE_Y]) * inverse, z * inverse
    gap = dx * dx + (dy * dy - 1)
    close = abs(gap) + z < 0.01
    rim = close
    if any_of(close):
        # r^2 - a^2 cancels beside the rim, where the stress depends on it most: take it in twice the precision.
        xx, xx_error = _exact_square(x, p[CENTRE_X])
        yy, yy_error = _exact_square(y, p[CENTRE_Y])
        aa, aa_error = _exact_square(0 * x + p[RADIUS], 0.0)
        rr, rr_error = exact_sum(xx, yy)
        exact = ((rr - aa) + (xx_error + yy_error + rr_error - aa_error)) * (inverse * inverse)
        rounding = (abs(dx) * binade(x) + abs(dy) * binade(y)) * (_ULP * inverse)
        rim = close & (z < least) & (abs(exact) <= maximum(rounding, least))
        gap, z = where(rim, 0.0, where(close, exact, gap)), where(rim, least, z)
    return dx, dy, z, gap, rim


@formula
def axisymmetric(x: Real, y: Real, r2: Real, radial: Real, hoop: Real) -> tuple[Real, Real, Real]:
    """sigma_xx, sigma_yy and sigma_xy. On the axis the radial and hoop stresses are equal, so any direction serves."""
    excess = (radial - hoop) / where(r2 < tiny(r2), 1.0, r2)
    return hoop + excess * (x * x), hoop + excess * (y * y), excess * (x * y)


@formula
def _punch_terms(p: Parameters, z: Real, gap: Real) -> tuple[Real, Real, Real, Real, Real, Real]:
    """1/Q = u + i v, 1/|Q|^2, Q + zeta and Im S."""
    q_re, q_im, inverse = principal_root(gap + z * z, z + z, -1.0)
    u, v = q_re * inverse, -q_im * inverse
    sum_re, sum_im = q_re + z, q_im - 1
    s_im = -((1 - 2 * p[POISSON] - z * u) * sum_im + z * v * sum_re) / (sum_re * sum_re + sum_im * sum_im)
    return u, v, inverse, sum_re, sum_im, s_im


@formula
def _unless_unbounded(value: Real, rim: Flags, bound: float) -> Real:
    return where(rim & (abs(value) > bound), nan, value)


@formula
def rigid_circle(p: Parameters, at: At) -> None:
    """Boussinesq's punch; on the axis, Hruban (1943), eq. 44.

    With zeta = z - i, Q^2 = r^2 + zeta^2 and S = (1 - 2 nu - z/Q)/(Q + zeta), in units of p/2:
    sigma_zz = Im(1/Q + z zeta/Q^3), sigma_rr = Im(1/Q - z zeta/Q^3 - S), sigma_tt = Im(2 nu/Q + S) and
    sigma_rz = z r Im(1/Q^3).
    """
    least = tiny(narrow(at, 0.0))
    dx, dy, dz, wide_gap, rim = disc_offsets(p, at, least)
    x, y, z, gap = narrow(at, dx), narrow(at, dy), narrow(at, dz), narrow(at, wide_gap)
    u, v, inverse, _, _, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p[INTENSITY]
    re, im, weight = (gap + z * z) * inverse, (z + z) * inverse, scale * z * inverse
    cube_re, cube_im = weight * (re * u - im * v), weight * (re * v + im * u)  # scale z/Q^3
    deviator = z * cube_im - cube_re
    zz = scale * v + deviator
    hoop = scale * (2 * p[POISSON] * v + s_im)
    xx, yy, xy = axisymmetric(x, y, x * x + y * y, scale * (v - s_im) - deviator, hoop)
    xz, yz = cube_im * x, cube_im * y
    if any_of(rim):
        # At the tiny depth an unbounded component is at least 1e9 p, and a bounded one is of the order of p.
        bound = 1e3 * abs(scale)
        xx, yy = _unless_unbounded(xx, rim, bound), _unless_unbounded(yy, rim, bound)
        zz, xy = _unless_unbounded(zz, rim, bound), _unless_unbounded(xy, rim, bound)
        xz, yz = _unless_unbounded(xz, rim, bound), _unless_unbounded(yz, rim, bound)
    add_tensor(at, xx, yy, zz, xy, xz, yz)


@formula
def rigid_circle_displacement(p: Parameters, at: At) -> None:
    """2 G u_r = -r Im S and 2 G u_z = z Im(1/Q) - 2 (1 - nu) arg(Q + zeta), in units of p a/2."""
    x, y, z, gap, _ = disc_offsets(p, at, 1e-100)
    _, v, _, sum_re, sum_im, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p[INTENSITY] * p[RADIUS]
    settlement = z * v - 2 * (1 - p[POISSON]) * atan2(sum_im, sum_re)
    add_vector(at, -scale * s_im * x, -scale * s_im * y, scale * settlement)
