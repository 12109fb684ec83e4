"""The uniform strip at any depth, and the rigid strip. Lengths are in half-widths."""

from math import log as scalar_log
from math import pi

from halfspace.kernels.elementary import (
    ATANH_REACH,
    HALF_LN_2,
    Reduced,
    arctangent,
    atan2,
    inverse_sqrt,
    inverse_tanh,
    log,
    principal_root,
    reduced_angle,
    upper_angle,
)
from halfspace.kernels.jit import NOT_LEVEL, formula
from halfspace.kernels.lanes import (
    Flags,
    Real,
    any_of,
    copysign,
    has_estimate,
    like,
    maximum,
    octaves,
    rounded,
    where,
)
from halfspace.kernels.limits import unless_unbounded
from halfspace.kernels.rows import XZ
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import add_plane, add_vector, position, tiny
from halfspace.kernels.tile import At, is_level, narrow
from halfspace.solutions import mindlin
from halfspace.solutions.bands import Band, near_edge
from halfspace.solutions.profiles import add_surface_displacement, segment_potential

_ROOT_2 = 2**0.5


class Uniform(Band):
    edge_slope: Entry  # of sigma_xz against the logarithm of the depth, at the left edge


class Punch(Band):
    moment: Entry  # over the square of the half-width
    left_limit: Entry  # NaN if the stresses are unbounded at that edge, else 0
    right_limit: Entry


@formula
def offsets(p: Band, at: At, below: Real) -> tuple[Real, Real, Real, Flags]:
    """Offsets from both edges, the depth below the load, and the points on an edge.

    Those points get a tiny depth, which gives the limit from straight below to the last bit.
    """
    x = position(at)[0]
    left = narrow(at, (x - p.left) - p.left_rest) * p.inverse_size
    right = narrow(at, (x - p.right) - p.right_rest) * p.inverse_size
    d = narrow(at, below) * p.inverse_size
    edge = abs(d) < (0.0 if is_level(at) else tiny(d))
    if not is_level(at) and any_of(edge):
        on_left = edge & (near_edge(p, at, p.left) | (abs(left) < tiny(d)))
        on_right = edge & (near_edge(p, at, p.right) | (abs(right) < tiny(d)))
        edge = on_left | on_right
        left, right, d = where(on_left, 0.0, left), where(on_right, 0.0, right), where(edge, tiny(d), d)
    return left, right, d, edge


@formula
def off_plane(p: Band, at: At) -> int:
    """Admit a level tile that is clear of the load's plane, and so of its edges."""
    d = narrow(at, position(at)[2] - p.depth) * p.inverse_size
    return NOT_LEVEL if any_of(abs(d) < tiny(d)) else 0


@formula
def surface_strip(p: Uniform, at: At) -> None:
    """Hruban (1943), eqs 9 to 11."""
    left, right, z, _ = offsets(p, at, position(at)[2])
    scale = p.pressure / pi
    re, im = z * z - left * right, z * (left + right)
    angle = scale * upper_angle(z + z, z * z + left * right)
    weight = 2 * scale * z / (re * re + im * im)
    add_plane(p, at, angle - weight * re, angle + weight * re, weight * im)


@formula
def _reduced_stretch(left: Real, right: Real, dd: Real, ss: Real, mean: Real, gap: Real) -> Reduced:
    """ln(a/b)/2 up to its polynomial, for a = (dd + left^2)(ss + right^2) and b with the edges swapped.

    ``mean`` and ``gap`` are (a + b)/2 and (a - b)/2. They serve but near an edge, where a or b is lost in them.
    """
    uneven, offset = abs(gap) > ATANH_REACH * mean, like(gap, 0.0)
    if any_of(uneven):
        a, b = rounded((dd + left * left) * (ss + right * right)), rounded((dd + right * right) * (ss + left * left))
        k, near = octaves(a, b)
        gap, mean = where(uneven, a - near, gap), where(uneven, a + near, mean)
        offset = where(uneven, k * HALF_LN_2, 0.0)
    return Reduced(gap / mean, offset)


@formula
def buried_strip(p: Uniform, at: At) -> None:
    """Borowicka (1958), eq. 4, for any Poisson's ratio: Melan's line load integrated over the strip.

    The differences between the two edges are taken algebraically, so nothing cancels far away. They all follow
    from 1/((w + i left)(w + i right)) = A - i B, at w = d for the load and w = s for its image.
    """
    depth = position(at)[2]
    left, right, d, edge = offsets(p, at, depth - p.depth)
    t = p.depth * p.inverse_size
    z = maximum(narrow(at, depth) * p.inverse_size, d)  # follows d to the tiny depth at a surface edge
    s = z + t
    g = 1 / (2 * (1 - p.poisson))
    e = (1 - 2 * p.poisson) * g
    scale = p.pressure / (2 * pi)

    dd, ss, tz = rounded(d * d), rounded(s * s), (8 * g * scale * t) * z
    lever, pull = (2 * g * scale) * s + (4 * e * scale) * z, (2 * g * scale) * d
    up = where(d < 0, like(d, -scale), scale)

    x2, m = left + right, rounded(left * right)
    re_1, re_2 = dd + m, ss + m  # the edges subtend the angle of re + 2 i w, whose modulus is that of 1/(A - i B)
    direct, image = pull / (rounded(4 * dd) + re_1 * re_1), 1 / (rounded(4 * ss) + re_2 * re_2)
    angle_1, angle_2 = reduced_angle(abs(d + d), re_1), reduced_angle(s + s, re_2)
    stretch = _reduced_stretch(left, right, dd, ss, rounded(2 * (dd + ss)) + re_1 * re_2, rounded((4 * t * z) * x2))

    # The image's terms in (A - i B)^2 need A alone, as A^2 + B^2 = image and x2^2 = 4 (m + 1).
    a2 = rounded((ss - m) * image)
    u = rounded(a2 * re_2)
    deviator = (dd - m) * direct + lever * a2 + ((2 * tz * s) * image) * ((u - 0.5) + (a2 + a2))  # holds -4 t^2 [I]
    xx = (8 * g * scale * t) * a2 - deviator
    xz = rounded(x2 * (d * direct + image * ((lever - 4 * g * scale * t) * s + 0.5 * tz + tz * u)))

    t1, t2 = arctangent(angle_1), arctangent(angle_2)
    xz += (e * scale) * (inverse_tanh(stretch.t) + stretch.offset)
    xx = xx + (up * (1 - 2 * e)) * t1 + (scale * (1 + 2 * e)) * t2
    zz = deviator + up * t1 + scale * t2
    if any_of(edge):
        slope = where(edge, where(left == 0, like(d, p.edge_slope), -p.edge_slope), 0.0)
        xz = unless_unbounded(at, XZ, xz, slope, log(where(edge, d, 1.0) * (1 / p.inverse_size)), abs(p.pressure))
    add_plane(p, at, xx, zz, xz)


@formula
def _reciprocals(re: Real, im: Real, sign: Real) -> tuple[Real, Real, Real, Real]:
    """For W^2 = re + i im, the conjugates of sqrt2/W and 1/W^2, in the fewest products."""
    if not has_estimate():
        w_re, w_im, inverse = principal_root(re, im, sign)
        return w_re * (_ROOT_2 * inverse), w_im * (_ROOT_2 * inverse), re * inverse * inverse, im * inverse * inverse
    inverse = inverse_sqrt(re * re + im * im)
    square_re, square_im = re * (inverse * inverse), im * (inverse * inverse)
    total = inverse + abs(square_re)
    over_large = inverse_sqrt(total)
    large, small = total * over_large, abs(square_im) * over_large
    return where(re < 0, small, large), copysign(where(re < 0, large, small), sign), square_re, square_im


@formula
def rigid_strip(p: Punch, at: At) -> None:
    """Sadowsky's punch (Hruban 1943, eqs 6, 12 and the antisymmetric case).

    With alpha = z + i x and W^2 = 1 + alpha^2: pi J = (q + 2 i M/(W + alpha))/W, pi J' = -(q alpha + 2 i M)/W^3.
    """
    left, right, z, edge = offsets(p, at, position(at)[2])
    q, m = _ROOT_2 * p.pressure / pi, _ROOT_2 * p.moment / pi  # for the sqrt2 in u and v
    x2 = left + right
    re, im = rounded(z * z) - left * right, z * x2
    u, v, square_re, square_im = _reciprocals(re, im, x2)
    n_re, n_im = q * z * z, rounded(m * z) + (0.5 * q) * im
    g_re, g_im = n_re * square_re + n_im * square_im, n_im * square_re - n_re * square_im
    deviator, xz = g_re * u + g_im * v, g_re * v - g_im * u
    xx, zz = q * u - deviator, q * u + deviator
    if m != 0:
        modulus = _ROOT_2 / (u * u + v * v)
        sum_re, sum_im = u * modulus + z, v * modulus + 0.5 * x2
        turning = m * (u * sum_im + v * sum_re) / (sum_re * sum_re + sum_im * sum_im)
        xx, zz = xx + turning, zz + turning
    if any_of(edge):
        limit = where(x2 < 0, narrow(at, p.left_limit), p.right_limit)
        xx, zz, xz = where(edge, limit, xx), where(edge, limit, zz), where(edge, limit, xz)
    add_plane(p, at, xx, zz, xz)


@formula
def strip_displacement(p: Uniform, at: At) -> None:
    """The uniform strip at any depth. u_z holds an arbitrary constant."""
    nu, size = p.poisson, 1 / p.inverse_size
    z = position(at)[2]
    left, right, d, _ = offsets(p, at, z - p.depth)
    left, right, d, c = left * size, right * size, d * size, p.depth
    s = maximum(z + c, d)
    g_re, _, gz_re, gz_im = segment_potential(left, right, abs(d), 2 * size, 1.0, 0.0)
    f_re, f_im, fz_re, fz_im = segment_potential(left, right, s, 2 * size, 1.0, 0.0)
    weight = 4 * size / ((left * left + s * s) * (right * right + s * s))
    f_zz, f_xz = weight * (s * s - left * right), weight * s * (left + right)
    u_x = d * gz_im + mindlin.image_horizontal(nu, c, z, -fz_im, -f_im, f_xz)
    u_z = (3 - 4 * nu) * g_re - abs(d) * gz_re + mindlin.image_settlement(nu, c, z, f_re, fz_re, f_zz)
    scale = mindlin.factor(p.pressure, nu)
    add_vector(at, scale * u_x, 0.0, scale * u_z)


@formula
def rigid_strip_displacement(p: Punch, at: At) -> None:
    """Hruban (1943), eq. 13 and the antisymmetric case: f = -2 q ln(W + alpha) + 4 i M/(W + alpha)."""
    left, right, z, _ = offsets(p, at, position(at)[2])
    size = 1 / p.inverse_size
    q, m, x = 2 * p.pressure * size, p.moment * size, 0.5 * (left + right)
    w_re, w_im, inverse = principal_root(z * z - left * right, 2 * z * x, x)
    sum_re, sum_im = w_re + z, w_im + x
    norm = sum_re * sum_re + sum_im * sum_im
    turn_re, turn_im = 2 * m * sum_im / norm, 2 * m * sum_re / norm  # 2 i M/(W + alpha)
    f_re = 2 * turn_re - q * (log(norm) + 2 * scalar_log(0.5 * size))
    f_im = 2 * (turn_im - q * atan2(sum_im, sum_re))
    weight, n_re = -2 * z * inverse, q + turn_re
    add_surface_displacement(
        p, at, f_re, f_im, weight * (n_re * w_re + turn_im * w_im), weight * (turn_im * w_re - n_re * w_im)
    )
