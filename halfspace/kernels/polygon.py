"""Uniform pressure on a polygon at any depth: the potentials of ``mindlin`` as sums over the edges.

Table: Poisson's ratio, pressure, depth, an origin x and y, the rounding of the outline, a tiny depth, the number
of edges, then for each its first vertex about the origin, unit tangent and length. The first vertex closes the
list. The outline turns from x towards y, so (ty, -tx) is the outward normal n.

For a point at the height w over the plane, h is its distance inside an edge's line, L the edge's length, and R1, R2
the distances to its ends. All integrals along the edge follow from S = R1 + R2 and N = (S^2 - L^2)/2:

    1/R:    ln((S + L)^2/(2 N))                 1/R^3:  M3 = L S/(R1 R2 N)
    h/(R (R + w)):  2 atan2(h L, N + w S)       1/R^5:  M3 (1/R1^2 + 1/R2^2 + (S^2/N - 1)/(R1 R2))/3

The third is the solid angle of the triangle between the edge and the point's foot. It has no branch to choose.
"""

from math import nan, pi

from halfspace.kernels import mindlin
from halfspace.kernels.elementary import atan2, inverse_sqrt, log, log_ratio, upper_angle
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, any_of, maximum, rough_reciprocal, rounded, sqrt, where
from halfspace.kernels.tensor import INTENSITY, POISSON, add_tensor, add_vector, position
from halfspace.kernels.tile import ZZ, At, Parameters, add, is_level

DEPTH, ORIGIN_X, ORIGIN_Y, ROUNDING, TINY, COUNT, EDGES = range(2, 9)
EDGE_SIZE = 5
_SHALLOW = 1e-4  # half-widths; above this depth the rounding of a rectangle's own axes would show beside an edge


@formula
def _edges(p: Parameters) -> range:
    return range(EDGES, EDGES + EDGE_SIZE * int(p[COUNT]), EDGE_SIZE)


@formula
def _trace(p: Parameters, k: int, x: Real, y: Real) -> tuple[Real, Real, Real]:
    """h, and the positions of the edge's ends along it, from the point's foot."""
    x1, y1, x2, y2 = p[k] - x, p[k + 1] - y, p[k + EDGE_SIZE] - x, p[k + EDGE_SIZE + 1] - y
    tx, ty = p[k + 2], p[k + 3]
    start, end = x1 * tx + y1 * ty, x2 * tx + y2 * ty
    # From the nearer end, or h would be noise beside a corner.
    return where(start + end > 0, x1 * ty - y1 * tx, x2 * ty - y2 * tx), start, end


@formula
def _locate(p: Parameters, at: At) -> tuple[Real, Real, Real, Real, Real]:
    """x and y about the origin, z, d, and the distance within which h counts as 0 (negative off the outline).

    A point on the outline, on the load's plane, gets a tiny depth: that gives the limit from straight below.
    """
    x, y, z = position(at)
    x, y, d = x - p[ORIGIN_X], y - p[ORIGIN_Y], z - p[DEPTH]
    plane, slack, near = abs(d) < p[TINY], 0 * d - 1, maximum(0 * d + p[ROUNDING], p[TINY])
    if any_of(plane):
        for k in _edges(p):
            corner = plane & (abs(x - p[k]) <= near) & (abs(y - p[k + 1]) <= near)
            x, y = where(corner, p[k], x), where(corner, p[k + 1], y)
            h, start, end = _trace(p, k, x, y)
            slack = where(plane & (abs(h) <= near) & (start <= 0) & (end >= 0) & (start < end), near, slack)
        d, z = where(slack > 0, p[TINY], d), where(slack > 0, maximum(z, p[TINY]), z)
    return x, y, z, d, slack


@formula
def _logarithms(p: Parameters, x: Real, y: Real, slack: Real) -> tuple[Real, Real, Real, Real]:
    """NaN where the logarithms of sigma_xx (and sigma_yy), sigma_xy, sigma_xz and sigma_yz are unbounded, else 0.

    The first two diverge at corners of a surface load, the others all along a buried outline.
    """
    xx = xy = xz = yz = 0 * slack
    if p[POISSON] != 0.5 and p[INTENSITY] != 0 and any_of(slack > 0):
        for k in _edges(p):
            h, start, end = _trace(p, k, x, y)
            tx, ty, on = p[k + 2], p[k + 3], (abs(h) <= slack) & (start <= 0) & (end >= 0)
            before, after = where(on & (start < 0), 1.0, 0.0), where(on & (end > 0), 1.0, 0.0)
            if p[DEPTH] == 0:
                xx, xy = xx + (before - after) * tx * ty, xy + (before - after) * (ty * ty - tx * tx)
            else:
                xz, yz = xz + (before + after) * ty, yz + (before + after) * tx
    return _diverges(xx), _diverges(xy), _diverges(xz), _diverges(yz)


@formula
def _diverges(coefficient: Real) -> Real:
    return where(abs(coefficient) > 1e-12, nan, 0.0)


@formula
def _reach(p: Parameters, k: int, x: Real, y: Real, w: Real) -> Real:
    """The distance to vertex k."""
    dx, dy = p[k] - x, p[k + 1] - y
    return sqrt(dx * dx + (dy * dy + w * w))


@formula
def _n(h: Real, start: Real, end: Real, w: Real, r1: Real, r2: Real, length: float) -> tuple[Real, Real]:
    """N as a fraction, which does not cancel where the point is close to the edge."""
    rho2 = h * h + w * w
    dot = rho2 + start * end
    total = r1 * r2 + abs(dot)
    return where(dot < 0, rho2 * (length * length), total), where(dot < 0, total, 1.0)


@formula
def _edge(h: Real, start: Real, end: Real, w: Real, r1: Real, r2: Real, length: float) -> tuple[Real, ...]:
    """The solid angle, the integrals of 1/R, 1/R^3 and 1/R^5, and 1/R, 1/R^3 and ln(R + w) between the ends."""
    top, bottom = _n(h, start, end, w, r1, r2, length)
    s, i12, inverse_n = r1 + r2, 1 / (r1 * r2), bottom / top
    angle = 2 * atan2(h * length * bottom, top + w * s * bottom)
    outer = (s + length) * bottom
    m1 = log_ratio(outer * (s + length), 2 * top, 2 * length * outer)
    m3 = length * s * i12 * inverse_n
    m5 = m3 * i12 * (s * s * (i12 + inverse_n) - 3) * (1 / 3)
    rise = length * (start + end) / s  # R2 - R1
    step = -rise * i12
    return angle, m1, m3, m5, step, step * i12 * (s * s * i12 - 1), log_ratio(r2 + w, r1 + w, rise)


@formula
def _gather(total: tuple[Real, ...], p: Parameters, k: int, terms: tuple[Real, ...]) -> tuple[Real, ...]:
    """Add an edge's terms in delta_ab, n n, n t, z z and n z to the tensor."""
    isotropic, nn, nt, zz, nz = terms
    tx, ty = p[k + 2], p[k + 3]
    return (
        total[0] + isotropic + (ty * ty) * nn + (tx * ty) * nt,
        total[1] + isotropic + (tx * tx) * nn - (tx * ty) * nt,
        total[2] + zz,
        total[3] - (tx * ty) * nn + (0.5 * (ty * ty - tx * tx)) * nt,
        total[4] + ty * nz,
        total[5] - tx * nz,
    )


@formula
def _finish(at: At, scale: float, total: tuple[Real, ...], unbounded: tuple[Real, ...]) -> None:
    xx, yy, zz, xy, xz, yz = total
    normal, in_plane, along_x, along_y = unbounded
    add_tensor(
        at, scale * xx + normal, scale * yy + normal, scale * zz,
        scale * xy + in_plane, scale * xz + along_x, scale * yz + along_y,
    )  # fmt: skip


@formula
def _seen_from(p: Parameters, k: int, x: Real, y: Real, slack: Real) -> tuple[Real, Real, Real]:
    h, start, end = _trace(p, k, x, y)
    return where(abs(h) <= slack, 0.0, h), start, end


@formula
def surface_polygon(p: Parameters, at: At) -> None:
    """Boussinesq's point load, integrated over the polygon."""
    x, y, _, z, slack = _locate(p, at)
    nu, zero = p[POISSON], 0 * z
    total, r1 = (zero, zero, zero, zero, zero, zero), _reach(p, EDGES, x, y, z)
    for k in _edges(p):
        h, start, end = _seen_from(p, k, x, y, slack)
        r2 = _reach(p, k + EDGE_SIZE, x, y, z)
        angle, _, m3, _, step, _, stretch = _edge(h, start, end, z, r1, r2, p[k + 4])
        nn, nt = (1 - 2 * nu) * angle - z * h * m3, (1 - 2 * nu) * stretch + z * step
        total, r1 = _gather(total, p, k, (2 * nu * angle, nn, nt, angle + z * h * m3, z * z * m3)), r2
    _finish(at, p[INTENSITY] / (2 * pi), total, _logarithms(p, x, y, slack))


@formula
def _vertical(p: Parameters, at: At) -> Real:
    """2 pi sigma_zz/p. The half angles add up as the phase of a product, so one arctangent serves all edges."""
    x, y, _, z, slack = _locate(p, at)
    re, im, rest, r1 = 0 * z + 1, 0 * z, 0 * z, _reach(p, EDGES, x, y, z)
    for k in _edges(p):
        h, start, end = _seen_from(p, k, x, y, slack)
        r2 = _reach(p, k + EDGE_SIZE, x, y, z)
        top, bottom = _n(h, start, end, z, r1, r2, p[k + 4])
        depth_s = z * (r1 + r2)
        across, along = h * p[k + 4] * bottom, top + depth_s * bottom
        rest += across * depth_s / (r1 * r2 * top)
        unit = rough_reciprocal((along + abs(across)) * (abs(re) + abs(im)))  # keeps the product near 1
        re, im, r1 = (re * along - im * across) * unit, (re * across + im * along) * unit, r2
    half = atan2(im, re)  # in [0, pi], but rounding may carry it past pi
    return 2 * where(half < -1, half + 2 * pi, half) + rest


@formula
def surface_polygon_vertical(p: Parameters, at: At) -> None:
    """sigma_zz alone."""
    add(at, ZZ, (p[INTENSITY] / (2 * pi)) * _vertical(p, at))


@formula
def below_rectangle(p: Parameters, at: At) -> int:
    """Admit a level tile that is deep enough for the corner formula alone, if the rectangle lies along the axes."""
    return -1 if p[EDGES + 3] != 0 or any_of(position(at)[2] * (2 / p[EDGES + 4]) < _SHALLOW) else 0


@formula
def surface_rectangle_vertical(p: Parameters, at: At) -> None:
    """sigma_zz alone under a rectangle about the origin, by Newmark's (1935) corner formula.

    A corner at the offsets u, v gives atan(t/z) + t z (1/(u^2 + z^2) + 1/(v^2 + z^2)), with t = u v/R.
    """
    x, y, z = position(at)
    x, y, unit = x - p[ORIGIN_X], y - p[ORIGIN_Y], 2 / p[EDGES + 4]
    tx, ty, aspect = p[EDGES + 2] * unit, p[EDGES + 3] * unit, 0.5 * p[EDGES + EDGE_SIZE + 4] * unit
    along, across, z = (x * tx, y * tx, z * unit) if is_level(at) else (x * tx + y * ty, y * tx - x * ty, z * unit)
    along, across, zz = rounded(along), rounded(across), rounded(z * z)
    u1, u2, v1, v2 = 1 + along, 1 - along, aspect + across, aspect - across
    a1, a2, vv1, vv2 = zz + u1 * u1, zz + u2 * u2, rounded(v1 * v1), rounded(v2 * v2)
    t11, t12 = rounded(u1 * v1 * inverse_sqrt(a1 + vv1)), rounded(u1 * v2 * inverse_sqrt(a1 + vv2))
    t21, t22 = rounded(u2 * v1 * inverse_sqrt(a2 + vv1)), rounded(u2 * v2 * inverse_sqrt(a2 + vv2))
    re1, sum1, re2, sum2 = zz - t11 * t12, t11 + t12, zz - t21 * t22, t21 + t22
    shared = 1 / ((zz + vv1) * (zz + vv2))
    rest = (sum1 * a2 + sum2 * a1) / (a1 * a2)
    rest = rest + (t11 + t21) * ((zz + vv2) * shared) + (t12 + t22) * ((zz + vv1) * shared)
    im = z * (re1 * sum2 + re2 * sum1)
    angle = upper_angle(abs(im), re1 * re2 - zz * sum1 * sum2)
    # At this depth the solid angle stays 1e-4 short of 2 pi, so a smaller negative phase is rounding.
    total = where((im < 0) & (angle > 1e-8), 2 * pi - angle, angle) + z * rest
    if not is_level(at) and any_of(z < _SHALLOW):
        total = where(z < _SHALLOW, _vertical(p, at), total)
    add(at, ZZ, (p[INTENSITY] / (2 * pi)) * total)


@formula
def buried_polygon(p: Parameters, at: At) -> None:
    """Mindlin's point load, integrated over the polygon."""
    x, y, z, d, slack = _locate(p, at)
    nu, c, w, zero = p[POISSON], p[DEPTH], abs(d), 0 * z
    s = z + c
    total, r1, q1 = (zero, zero, zero, zero, zero, zero), _reach(p, EDGES, x, y, w), _reach(p, EDGES, x, y, s)
    for k in _edges(p):
        h, start, end = _seen_from(p, k, x, y, slack)
        r2, q2 = _reach(p, k + EDGE_SIZE, x, y, w), _reach(p, k + EDGE_SIZE, x, y, s)
        angle, m1, m3, _, step, _, _ = _edge(h, start, end, w, r1, r2, p[k + 4])
        g_z, bend = where(d < 0, angle, -angle), d * h * m3
        direct = (2 * nu * g_z, bend, -d * step, 2 * (1 - nu) * g_z - bend, (2 * nu - 1) * m1 - d * d * m3)
        angle, m1, m3, m5, step, cubed_step, stretch = _edge(h, start, end, s, q1, q2, p[k + 4])
        terms = (
            direct[0] + mindlin.image_isotropic(nu, c, -angle, h * m3),
            direct[1] + mindlin.image_horizontal(nu, c, z, -h * m3, angle, 3 * s * h * m5),
            direct[2] + mindlin.image_horizontal(nu, c, z, step, stretch, -s * cubed_step),
            direct[3] + mindlin.image_vertical(nu, c, z, -angle, h * m3, -3 * s * h * m5),
            direct[4] + mindlin.image_shear(nu, c, z, -m1, s * m3, m3 - 3 * s * s * m5),
        )
        total, r1, q1 = _gather(total, p, k, terms), r2, q2
    _finish(at, -mindlin.factor(p), total, _logarithms(p, x, y, slack))


@formula
def polygon_displacement(p: Parameters, at: At) -> None:
    """Mindlin's displacements, integrated over the polygon."""
    x, y, z, d, slack = _locate(p, at)
    nu, c, w = p[POISSON], p[DEPTH], abs(d)
    s = z + c
    u_x = u_y = u_z = 0 * z
    r1, q1 = _reach(p, EDGES, x, y, w), _reach(p, EDGES, x, y, s)
    for k in _edges(p):
        h, start, end = _seen_from(p, k, x, y, slack)
        r2, q2 = _reach(p, k + EDGE_SIZE, x, y, w), _reach(p, k + EDGE_SIZE, x, y, s)
        angle, m1, _, _, _, _, _ = _edge(h, start, end, w, r1, r2, p[k + 4])
        outward = d * m1
        u_z += (3 - 4 * nu) * (h * m1 - w * angle) + w * angle
        angle, m1, m3, _, _, _, stretch = _edge(h, start, end, s, q1, q2, p[k + 4])
        middle = 0.5 * (log(q1 + s) + log(q2 + s))
        x_n = -(p[k + 4] * middle + 0.5 * (start + end) * stretch + s * m1 + h * angle)
        outward += mindlin.image_horizontal(nu, c, z, -m1, x_n, s * m3)
        u_z += mindlin.image_settlement(nu, c, z, h * m1 - s * angle, -angle, h * m3)
        u_x, u_y, r1, q1 = u_x + p[k + 3] * outward, u_y - p[k + 2] * outward, r2, q2
    add_vector(at, mindlin.factor(p) * u_x, mindlin.factor(p) * u_y, mindlin.factor(p) * u_z)
