"""Piecewise linear surface pressure, and the displacements of all strip-like loads.

Table of a profile: Poisson's ratio, an unused slot, the number of points, then x and pressure of each.
"""

from math import log as scalar_log
from math import pi

from halfspace.kernels import mindlin, strips
from halfspace.kernels.elementary import atan2, log, log_ratio
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, maximum, where
from halfspace.kernels.tensor import INTENSITY, POISSON, add_plane, add_vector, position
from halfspace.kernels.tile import At, Parameters

COUNT, POINTS = 2, 3


@formula
def _spanned(left: Real, right: Real, z: Real, width: float) -> tuple[Real, Real, Real, Real]:
    """ln((z + i left)/(z + i right)) as real and imaginary part, and the squared distances to both ends."""
    to_left, to_right = left * left + z * z, right * right + z * z
    stretch = 0.5 * log_ratio(to_left, to_right, width * (left + right))
    return stretch, atan2(width * z, z * z + left * right), to_left, to_right


@formula
def _segment(p: Parameters, at: At, k: int) -> tuple[Real, Real, Real, float]:
    """Offsets from the ends of segment k, the depth and the width. Points on an end get a tiny depth."""
    x, _, z = position(at)
    left, right, width = x - p[k], x - p[k + 2], p[k + 2] - p[k]
    least = 1e-100 * width
    on_left, on_right = abs(left) + z < least, abs(right) + z < least
    return where(on_left, 0.0, left), where(on_right, 0.0, right), where(on_left | on_right, least, z), width


@formula
def profile(p: Parameters, at: At) -> None:
    """Hruban (1943), eqs 4 and 6, for each straight piece. Its slope multiplies only small, exact terms."""
    mean = deviator = xz = 0 * position(at)[2]
    for k in range(POINTS, POINTS + 2 * int(p[COUNT]) - 2, 2):
        left, right, z, width = _segment(p, at, k)
        if width > 0:  # a step has no width, and carries nothing
            stretch, angle, to_left, to_right = _spanned(left, right, z, width)
            slope = (p[k + 3] - p[k + 1]) / width
            first, last = p[k + 1] * z / to_left, p[k + 3] * z / to_right
            mean += (p[k + 1] + slope * left) * angle - slope * z * stretch
            deviator += first * left - last * right + slope * z * stretch
            xz -= z * (first - last + slope * angle)
    add_plane(p, at, (mean - deviator) * (1 / pi), (mean + deviator) * (1 / pi), xz * (1 / pi))


@formula
def _potential(left: Real, right: Real, z: Real, width: float, mean: float, slope: float) -> tuple[Real, ...]:
    """f = -2 times the integral of p ln(z + i (x - t)) dt, and df/dz, as real and imaginary parts.

    F = Re f and X_x = -Im f, in the notation of ``mindlin``.
    """
    stretch, angle, to_left, to_right = _spanned(left, right, z, width)
    x, b = 0.5 * (left + right), 0.5 * width
    middle_re, middle_im = 0.25 * (log(to_left) + log(to_right)), 0.5 * (atan2(left, z) + atan2(right, z))
    moment_re, moment_im = z * stretch - x * angle, z * angle + x * stretch  # (z + i x) times the logarithm
    re, im = 0.5 * (z * z - left * right), z * x
    f_re = mean * (width * (middle_re - 1) + moment_im) - slope * (b * x + re * stretch - im * angle)
    f_im = mean * (width * middle_im - moment_re) + slope * (b * z - re * angle - im * stretch)
    return (
        -2 * f_re,
        -2 * f_im,
        2 * (slope * moment_re - mean * angle),
        2 * (mean * stretch + slope * (moment_im - width)),
    )


@formula
def _add_surface(p: Parameters, at: At, f_re: Real, f_im: Real, zf_re: Real, zf_im: Real) -> None:
    """Add the displacement of a surface load, from its potential f and z df/dz."""
    nu = p[POISSON]
    add_vector(at, (zf_im + (1 - 2 * nu) * f_im) / (2 * pi), 0.0, (2 * (1 - nu) * f_re - zf_re) / (2 * pi))


@formula
def profile_displacement(p: Parameters, at: At) -> None:
    """Hruban (1943), eq. 5. u_z holds an arbitrary constant."""
    f_re = f_im = zf_re = zf_im = 0 * position(at)[2]
    for k in range(POINTS, POINTS + 2 * int(p[COUNT]) - 2, 2):
        left, right, z, width = _segment(p, at, k)
        if width > 0:
            f = _potential(left, right, z, width, 0.5 * (p[k + 1] + p[k + 3]), (p[k + 3] - p[k + 1]) / width)
            f_re, f_im, zf_re, zf_im = f_re + f[0], f_im + f[1], zf_re + z * f[2], zf_im + z * f[3]
    _add_surface(p, at, f_re, f_im, zf_re, zf_im)


@formula
def strip_displacement(p: Parameters, at: At) -> None:
    """The uniform strip at any depth. u_z holds an arbitrary constant."""
    nu, size = p[POISSON], 1 / p[strips.INVERSE_SIZE]
    z = position(at)[2]
    left, right, d, _ = strips.offsets(p, at, z - p[strips.DEPTH])
    left, right, d, c = left * size, right * size, d * size, p[strips.DEPTH]
    s = maximum(z + c, d)
    g_re, _, gz_re, gz_im = _potential(left, right, abs(d), 2 * size, 1.0, 0.0)
    f_re, f_im, fz_re, fz_im = _potential(left, right, s, 2 * size, 1.0, 0.0)
    weight = 4 * size / ((left * left + s * s) * (right * right + s * s))
    f_zz, f_xz = weight * (s * s - left * right), weight * s * (left + right)
    u_x = d * gz_im + mindlin.image_horizontal(nu, c, z, -fz_im, -f_im, f_xz)
    u_z = (3 - 4 * nu) * g_re - abs(d) * gz_re + mindlin.image_settlement(nu, c, z, f_re, fz_re, f_zz)
    add_vector(at, mindlin.factor(p) * u_x, 0.0, mindlin.factor(p) * u_z)


@formula
def rigid_strip_displacement(p: Parameters, at: At) -> None:
    """Hruban (1943), eq. 13 and the antisymmetric case: f = -2 q ln(W + alpha) + 4 i M/(W + alpha)."""
    left, right, z, _ = strips.offsets(p, at, position(at)[2])
    size = 1 / p[strips.INVERSE_SIZE]
    q, m, x = 2 * p[INTENSITY] * size, p[strips.MOMENT] * size, 0.5 * (left + right)
    w_re, w_im, inverse = strips.principal_root(z * z - left * right, 2 * z * x, x)
    sum_re, sum_im = w_re + z, w_im + x
    norm = sum_re * sum_re + sum_im * sum_im
    turn_re, turn_im = 2 * m * sum_im / norm, 2 * m * sum_re / norm  # 2 i M/(W + alpha)
    f_re = 2 * turn_re - q * (log(norm) + 2 * scalar_log(0.5 * size))
    f_im = 2 * (turn_im - q * atan2(sum_im, sum_re))
    weight, n_re = -2 * z * inverse, q + turn_re
    _add_surface(p, at, f_re, f_im, weight * (n_re * w_re + turn_im * w_im), weight * (turn_im * w_re - n_re * w_im))
