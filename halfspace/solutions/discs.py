"""The rigid circle (Boussinesq) and the uniform one (Love 1929), at the surface. Lengths are in radii."""

from math import cos, nan, pi

from halfspace.hints import Numbers
from halfspace.kernels.elementary import atan2, exact_sum, principal_root
from halfspace.kernels.jit import Kernel, formula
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
from halfspace.kernels.tensor import Elastic, add_tensor, add_vector, position, tiny
from halfspace.kernels.tile import At, narrow
from halfspace.solutions.source import Source, solves

_ULP = 2.0**-52
_RING = tuple(cos(pi * (k + 0.5) / 8) for k in range(8))


class Disc(Elastic):
    pressure: Entry
    x: Entry
    y: Entry
    radius: Entry


@formula
def _exact_square(a: Real, offset: float) -> tuple[Real, Real]:
    """(a - offset)^2, rounded, and the rounding error."""
    high, low = exact_sum(a, -offset)
    square = rounded(high * high)
    return square, fma(high, high, -square) + 2 * high * low


@formula
def _offsets(p: Disc, at: At, least: float) -> tuple[Real, Real, Real, Real, Flags]:
    """x, y, z and r^2 - 1 about the centre, in float64, and the points on the rim, which get the depth ``least``."""
    x, y, z = position(at)
    inverse = 1 / p.radius
    dx, dy, z = (x - p.x) * inverse, (y - p.y) * inverse, z * inverse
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
        rounding = (abs(dx) * binade(x) + abs(dy) * binade(y)) * (_ULP * inverse)
        rim = close & (z < least) & (abs(exact) <= maximum(rounding, least))
        gap, z = where(rim, 0.0, where(close, exact, gap)), where(rim, least, z)
    return dx, dy, z, gap, rim


@formula
def _axisymmetric(x: Real, y: Real, r2: Real, radial: Real, hoop: Real) -> tuple[Real, Real, Real]:
    """sigma_xx, sigma_yy and sigma_xy. On the axis the radial and hoop stresses are equal, so any direction serves."""
    excess = (radial - hoop) / where(r2 < tiny(r2), 1.0, r2)
    return hoop + excess * (x * x), hoop + excess * (y * y), excess * (x * y)


@formula
def _punch_terms(p: Disc, z: Real, gap: Real) -> tuple[Real, Real, Real, Real, Real, Real]:
    """1/Q = u + i v, 1/|Q|^2, Q + zeta and Im S."""
    q_re, q_im, inverse = principal_root(gap + z * z, z + z, -1.0)
    u, v = q_re * inverse, -q_im * inverse
    sum_re, sum_im = q_re + z, q_im - 1
    s_im = -((1 - 2 * p.poisson - z * u) * sum_im + z * v * sum_re) / (sum_re * sum_re + sum_im * sum_im)
    return u, v, inverse, sum_re, sum_im, s_im


@formula
def _unless_unbounded(value: Real, rim: Flags, bound: float) -> Real:
    return where(rim & (abs(value) > bound), nan, value)


@formula
def rigid_circle(p: Disc, at: At) -> None:
    """Boussinesq's punch; on the axis, Hruban (1943), eq. 44.

    With zeta = z - i, Q^2 = r^2 + zeta^2 and S = (1 - 2 nu - z/Q)/(Q + zeta), in units of p/2:
    sigma_zz = Im(1/Q + z zeta/Q^3), sigma_rr = Im(1/Q - z zeta/Q^3 - S), sigma_tt = Im(2 nu/Q + S) and
    sigma_rz = z r Im(1/Q^3).
    """
    least = tiny(narrow(at, 0.0))
    dx, dy, dz, wide_gap, rim = _offsets(p, at, least)
    x, y, z, gap = narrow(at, dx), narrow(at, dy), narrow(at, dz), narrow(at, wide_gap)
    u, v, inverse, _, _, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p.pressure
    re, im, weight = (gap + z * z) * inverse, (z + z) * inverse, scale * z * inverse
    cube_re, cube_im = weight * (re * u - im * v), weight * (re * v + im * u)  # scale z/Q^3
    deviator = z * cube_im - cube_re
    zz = scale * v + deviator
    hoop = scale * (2 * p.poisson * v + s_im)
    xx, yy, xy = _axisymmetric(x, y, x * x + y * y, scale * (v - s_im) - deviator, hoop)
    xz, yz = cube_im * x, cube_im * y
    if any_of(rim):
        # At the tiny depth an unbounded component is at least 1e9 p, and a bounded one is of the order of p.
        bound = 1e3 * abs(scale)
        xx, yy = _unless_unbounded(xx, rim, bound), _unless_unbounded(yy, rim, bound)
        zz, xy = _unless_unbounded(zz, rim, bound), _unless_unbounded(xy, rim, bound)
        xz, yz = _unless_unbounded(xz, rim, bound), _unless_unbounded(yz, rim, bound)
    add_tensor(at, xx, yy, zz, xy, xz, yz)


@formula
def rigid_circle_displacement(p: Disc, at: At) -> None:
    """2 G u_r = -r Im S and 2 G u_z = z Im(1/Q) - 2 (1 - nu) arg(Q + zeta), in units of p a/2."""
    x, y, z, gap, _ = _offsets(p, at, 1e-100)
    _, v, _, sum_re, sum_im, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p.pressure * p.radius
    settlement = z * v - 2 * (1 - p.poisson) * atan2(sum_im, sum_re)
    add_vector(at, -scale * s_im * x, -scale * s_im * y, scale * settlement)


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
def _potentials(p: Disc, at: At) -> tuple[Real, ...]:
    """Of the uniform circle: x, y, z, then F, the solid angle -F', F'', F_r/r, F'_r/r and X_r/r.

    The notation is that of ``mindlin``. The parameter of the elliptic integrals is m = 4 r/((1 + r)^2 + z^2).
    """
    x, y, z, gap, _ = _offsets(p, at, 1e-100)
    r = sqrt(x * x + y * y)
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
        for cosine in _RING:
            distance = sqrt(1 + r * (r - 2 * cosine) + z * z)
            weight = (pi / 4) / (distance * (distance + z))
            ring_angle += (1 - r * cosine) * weight
            ring_x += (1 - cosine * cosine) * weight
        angle, x_r = where(cancels, ring_angle, angle), where(cancels, ring_x, x_r)

    f_r = -16 * c * cube
    f_zz = 4 * cube * ((1 + r) * d + inside * b / kc2)
    f_rz = 16 * z * cube * (d - c) / (kc2 * far2)
    return x, y, z, 4 * k * inverse + r * r * f_r - z * angle, angle, f_zz, f_r, f_rz, x_r


@formula
def circle(p: Disc, at: At) -> None:
    """Boussinesq's point load, integrated over the disc."""
    x, y, z, _, angle, f_zz, f_r, f_rz, x_r = _potentials(p, at)
    nu, scale = p.poisson, p.pressure / (2 * pi)
    spread = z * f_r + (1 - 2 * nu) * x_r
    radial, hoop = scale * (angle - z * f_zz - spread), scale * (2 * nu * angle + spread)
    xx, yy, xy = _axisymmetric(x, y, x * x + y * y, radial, hoop)
    add_tensor(at, xx, yy, scale * (angle + z * f_zz), xy, scale * z * f_rz * x, scale * z * f_rz * y)


@formula
def circle_displacement(p: Disc, at: At) -> None:
    """Boussinesq's displacements, integrated over the disc."""
    x, y, z, f, angle, _, f_r, _, x_r = _potentials(p, at)
    nu, scale = p.poisson, p.pressure * p.radius / (2 * pi)
    radial = -scale * (z * f_r + (1 - 2 * nu) * x_r)
    add_vector(at, radial * x, radial * y, scale * (2 * (1 - nu) * f + z * angle))


@solves("rigid_circle")
def _rigid_circle(*, poisson: Numbers, pressure: Numbers, radius: Numbers, x: Numbers, y: Numbers) -> Source[Disc]:
    table = Disc(poisson=poisson, pressure=pressure, x=x, y=y, radius=radius)
    return Source(Kernel(rigid_circle, double=False), rigid_circle_displacement, table)


@solves("circle")
def _circle(*, poisson: Numbers, pressure: Numbers, radius: Numbers, x: Numbers, y: Numbers) -> Source[Disc]:
    table = Disc(poisson=poisson, pressure=pressure, x=x, y=y, radius=radius)
    return Source(Kernel(circle), circle_displacement, table)
