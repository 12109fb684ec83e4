"""The uniform strip at any depth, and the rigid strip. Lengths are in half-widths.

Table: Poisson's ratio, pressure, the left and the right edge, 1/half-width, depth, then what each kernel names.
An edge is two numbers, its nearest float and the rest, so that offsets are exact beside it wherever it lies.
"""

from math import pi

from halfspace.kernels.elementary import inverse_sqrt, log_ratio, upper_angle
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, copysign, has_estimate, like, maximum, rounded, sqrt, where
from halfspace.kernels.tensor import INTENSITY, POISSON, add_plane, position, tiny
from halfspace.kernels.tile import At, Parameters, is_level, narrow

LEFT, RIGHT, INVERSE_SIZE, DEPTH = 2, 4, 6, 7
EDGE_SHEAR = 8  # of the uniform strip: NaN if sigma_xz is unbounded at its edges, else 0
MOMENT, LEFT_LIMIT, RIGHT_LIMIT = 8, 9, 10  # of the punch: M / a^2, and NaN or 0 for the stresses at its edges
_ROOT_2 = 2**0.5


@formula
def offsets(p: Parameters, at: At, below: Real) -> tuple[Real, Real, Real, Flags]:
    """Offsets from both edges, the depth below the load, and the points on an edge.

    Those points get a tiny depth, which gives the limit from straight below to the last bit.
    """
    x = position(at)[0]
    left = narrow(at, (x - p[LEFT]) - p[LEFT + 1]) * p[INVERSE_SIZE]
    right = narrow(at, (x - p[RIGHT]) - p[RIGHT + 1]) * p[INVERSE_SIZE]
    d = narrow(at, below) * p[INVERSE_SIZE]
    edge = abs(d) < (0.0 if is_level(at) else tiny(d))
    if not is_level(at) and any_of(edge):
        on_left = edge & ((x == p[LEFT]) | (abs(left) < tiny(d)))
        on_right = edge & ((x == p[RIGHT]) | (abs(right) < tiny(d)))
        edge = on_left | on_right
        left, right, d = where(on_left, 0.0, left), where(on_right, 0.0, right), where(edge, tiny(d), d)
    return left, right, d, edge


@formula
def off_plane(p: Parameters, at: At) -> int:
    """Admit a level tile that is clear of the load's plane, and so of its edges."""
    d = narrow(at, position(at)[2] - p[DEPTH]) * p[INVERSE_SIZE]
    return -1 if any_of(abs(d) < tiny(d)) else 0


@formula
def surface_strip(p: Parameters, at: At) -> None:
    """Hruban (1943), eqs 9 to 11."""
    left, right, z, _ = offsets(p, at, position(at)[2])
    scale = p[INTENSITY] / pi
    re, im = z * z - left * right, z * (left + right)
    angle = scale * upper_angle(z + z, z * z + left * right)
    weight = 2 * scale * z / (re * re + im * im)
    add_plane(p, at, angle - weight * re, angle + weight * re, weight * im)


@formula
def buried_strip(p: Parameters, at: At) -> None:
    """Borowicka (1958), eq. 4, for any Poisson's ratio: Melan's line load integrated over the strip.

    The differences between the two edges are taken algebraically, so nothing cancels far away. They all follow
    from 1/((w + i left)(w + i right)) = A - i B, at w = d for the load and w = s for its image.
    """
    depth = position(at)[2]
    left, right, d, edge = offsets(p, at, depth - p[DEPTH])
    t = p[DEPTH] * p[INVERSE_SIZE]
    z = maximum(narrow(at, depth) * p[INVERSE_SIZE], d)  # follows d to the tiny depth at a surface edge
    s = z + t
    g = 1 / (2 * (1 - p[POISSON]))
    e = (1 - 2 * p[POISSON]) * g
    scale = p[INTENSITY] / (2 * pi)

    dd, ss, tz = rounded(d * d), rounded(s * s), (8 * g * scale * t) * z
    lever, pull = (2 * g * scale) * s + (4 * e * scale) * z, (2 * g * scale) * d
    up = where(d < 0, like(d, -scale), scale)

    x2, m = left + right, rounded(left * right)
    left_1, right_1, left_2, right_2 = dd + left * left, dd + right * right, ss + left * left, ss + right * right
    direct, image = pull / (left_1 * right_1), 1 / (left_2 * right_2)
    a2, b2 = rounded((ss - m) * image), x2 * image  # B = s b2
    c2, e2 = a2 * a2 - (ss * b2) * b2, a2 * b2  # (A - i B)^2 = c2 - 2 i s e2
    t1, t2 = upper_angle(abs(d + d), dd + m), upper_angle(s + s, ss + m)
    stretch = log_ratio(left_1 * right_2, right_1 * left_2, ((8 * t) * z) * x2)

    deviator = (dd - m) * direct + lever * a2 + (tz * s) * (c2 + x2 * e2)  # holds -4 t^2 [I]
    zz = deviator + up * t1 + scale * t2
    xx = (8 * g * scale * t) * a2 - deviator + (up * (1 - 2 * e)) * t1 + (scale * (1 + 2 * e)) * t2
    xz = x2 * (d * direct - (0.5 * tz) * c2) + ((lever - 4 * g * scale * t) * s) * b2 + (2 * tz * ss) * e2
    xz += (0.5 * e * scale) * stretch
    add_plane(p, at, xx, zz, where(edge, xz + p[EDGE_SHEAR], xz))


@formula
def principal_root(re: Real, im: Real, sign: Real) -> tuple[Real, Real, Real]:
    """The root of re + i im, and 1/|re + i im|. On the cut, its imaginary part has the given sign."""
    norm = re * re + im * im
    if has_estimate():
        inverse = inverse_sqrt(norm)
        square = 0.5 * (norm * inverse + abs(re))
        over_large = inverse_sqrt(square)
        large = square * over_large
    else:
        modulus = sqrt(norm)
        large = sqrt(0.5 * (modulus + abs(re)))
        shared = 1 / (modulus * large)
        inverse, over_large = large * shared, modulus * shared
    small = 0.5 * abs(im) * over_large
    return where(re < 0, small, large), copysign(where(re < 0, large, small), sign), inverse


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
def rigid_strip(p: Parameters, at: At) -> None:
    """Sadowsky's punch (Hruban 1943, eqs 6, 12 and the antisymmetric case).

    With alpha = z + i x and W^2 = 1 + alpha^2: pi J = (q + 2 i M/(W + alpha))/W, pi J' = -(q alpha + 2 i M)/W^3.
    """
    left, right, z, edge = offsets(p, at, position(at)[2])
    q, m = _ROOT_2 * p[INTENSITY] / pi, _ROOT_2 * p[MOMENT] / pi  # for the sqrt2 in u and v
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
        limit = where(x2 < 0, narrow(at, p[LEFT_LIMIT]), p[RIGHT_LIMIT])
        xx, zz, xz = where(edge, limit, xx), where(edge, limit, zz), where(edge, limit, xz)
    add_plane(p, at, xx, zz, xz)
