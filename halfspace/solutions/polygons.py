"""Uniform pressure on a polygon or a rectangle, at any depth. The notation is that of ``edges`` and ``mindlin``."""

from math import pi

from halfspace.kernels.elementary import inverse_sqrt, log, upper_angle
from halfspace.kernels.jit import NOT_LEVEL, formula
from halfspace.kernels.lanes import (
    Real,
    any_of,
    like,
    rounded,
    where,
)
from halfspace.kernels.limits import finite_part
from halfspace.kernels.rows import (
    ZZ,
)
from halfspace.kernels.tensor import Tensor, add_stress, add_vector, position
from halfspace.kernels.tile import At, add, is_level
from halfspace.solutions import mindlin
from halfspace.solutions.edges import (
    Area,
    Terms,
    fraction_n,
    gather,
    integrals,
    locate,
    logarithms,
    no_phase,
    reach,
    seen_from,
    solid_angle,
    turned,
)

_SHALLOW = 1e-4  # half-widths; above this depth the rounding of a rectangle's own axes would show beside an edge


@formula
def _finish(p: Area, at: At, scale: float, total: Tensor, x: Real, y: Real, slack: Real) -> None:
    xx, yy, zz, xy, xz, yz = total
    tensor = Tensor(scale * xx + 0, scale * yy + 0, scale * zz, scale * xy + 0, scale * xz + 0, scale * yz + 0)  # no -0
    if any_of(slack > 0):
        tensor = finite_part(at, tensor, logarithms(p, x, y, slack), like(x, p.tiny_depth), abs(p.pressure))
    add_stress(at, tensor)


@formula
def surface_polygon(p: Area, at: At) -> None:
    """Boussinesq's point load, integrated over the polygon."""
    x, y, _, z, slack = locate(p, at)
    first = p.edges[0]
    nu, zero = p.poisson, 0 * z
    total, r1 = Tensor(zero, zero, zero, zero, zero, zero), reach(first.x1, first.y1, x, y, z)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2 = reach(edge.x2, edge.y2, x, y, z)
        angle, _, m3, _, step, _, stretch = integrals(h, start, end, z, r1, r2, edge.length)
        nn, nt = (1 - 2 * nu) * angle - z * h * m3, (1 - 2 * nu) * stretch + z * step
        total, r1 = gather(total, edge, Terms(2 * nu * angle, nn, nt, angle + z * h * m3, z * z * m3)), r2
    _finish(p, at, p.pressure / (2 * pi), total, x, y, slack)


@formula
def _vertical(p: Area, at: At) -> Real:
    """2 pi sigma_zz/p."""
    x, y, _, z, slack = locate(p, at)
    first = p.edges[0]
    phase, rest, r1 = no_phase(z), 0 * z, reach(first.x1, first.y1, x, y, z)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2 = reach(edge.x2, edge.y2, x, y, z)
        top, bottom = fraction_n(h, start, end, z, r1, r2, edge.length)
        depth_s = z * (r1 + r2)
        across, along = h * edge.length * bottom, top + depth_s * bottom
        rest += across * depth_s / (r1 * r2 * top)
        phase, r1 = turned(phase, along, across), r2
    return solid_angle(phase) + rest


@formula
def surface_polygon_vertical(p: Area, at: At) -> None:
    """sigma_zz alone."""
    add(at, ZZ, (p.pressure / (2 * pi)) * _vertical(p, at))


@formula
def below_rectangle(p: Area, at: At) -> int:
    """Admit a level tile that is deep enough for the corner formula alone, if the rectangle lies along the axes."""
    first = p.edges[0]
    return NOT_LEVEL if first.ty != 0 or any_of(position(at)[2] * (2 / first.length) < _SHALLOW) else 0


@formula
def surface_rectangle_vertical(p: Area, at: At) -> None:
    """sigma_zz alone under a rectangle about the origin, by Newmark's (1935) corner formula.

    A corner at the offsets u, v gives atan(t/z) + t z (1/(u^2 + z^2) + 1/(v^2 + z^2)), with t = u v/R.
    """
    x, y, z = position(at)
    first, second = p.edges[0], p.edges[1]
    x, y, unit = x - p.x, y - p.y, 2 / first.length
    tx, ty, aspect = first.tx * unit, first.ty * unit, 0.5 * second.length * unit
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
    add(at, ZZ, (p.pressure / (2 * pi)) * total)


@formula
def buried_polygon(p: Area, at: At) -> None:
    """Mindlin's point load, integrated over the polygon."""
    x, y, z, d, slack = locate(p, at)
    first = p.edges[0]
    nu, c, w, zero = p.poisson, p.depth, abs(d), 0 * z
    s = z + c
    total, r1, q1 = (
        Tensor(zero, zero, zero, zero, zero, zero),
        reach(first.x1, first.y1, x, y, w),
        reach(first.x1, first.y1, x, y, s),
    )
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2, q2 = reach(edge.x2, edge.y2, x, y, w), reach(edge.x2, edge.y2, x, y, s)
        angle, m1, m3, _, step, _, _ = integrals(h, start, end, w, r1, r2, edge.length)
        g_z, bend = where(d < 0, angle, -angle), d * h * m3
        direct = Terms(2 * nu * g_z, bend, -d * step, 2 * (1 - nu) * g_z - bend, (2 * nu - 1) * m1 - d * d * m3)
        angle, m1, m3, m5, step, cubed_step, stretch = integrals(h, start, end, s, q1, q2, edge.length)
        terms = Terms(
            direct.isotropic + mindlin.image_isotropic(nu, c, -angle, h * m3),
            direct.nn + mindlin.image_horizontal(nu, c, z, -h * m3, angle, 3 * s * h * m5),
            direct.nt + mindlin.image_horizontal(nu, c, z, step, stretch, -s * cubed_step),
            direct.zz + mindlin.image_vertical(nu, c, z, -angle, h * m3, -3 * s * h * m5),
            direct.nz + mindlin.image_shear(nu, c, z, -m1, s * m3, m3 - 3 * s * s * m5),
        )
        total, r1, q1 = gather(total, edge, terms), r2, q2
    _finish(p, at, -mindlin.factor(p.pressure, nu), total, x, y, slack)


@formula
def polygon_displacement(p: Area, at: At) -> None:
    """Mindlin's displacements, integrated over the polygon."""
    x, y, z, d, slack = locate(p, at)
    first = p.edges[0]
    nu, c, w = p.poisson, p.depth, abs(d)
    s = z + c
    u_x = u_y = u_z = 0 * z
    r1, q1 = reach(first.x1, first.y1, x, y, w), reach(first.x1, first.y1, x, y, s)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2, q2 = reach(edge.x2, edge.y2, x, y, w), reach(edge.x2, edge.y2, x, y, s)
        angle, m1, _, _, _, _, _ = integrals(h, start, end, w, r1, r2, edge.length)
        outward = d * m1
        u_z += (3 - 4 * nu) * (h * m1 - w * angle) + w * angle
        angle, m1, m3, _, _, _, stretch = integrals(h, start, end, s, q1, q2, edge.length)
        middle = 0.5 * (log(q1 + s) + log(q2 + s))
        x_n = -(edge.length * middle + 0.5 * (start + end) * stretch + s * m1 + h * angle)
        outward += mindlin.image_horizontal(nu, c, z, -m1, x_n, s * m3)
        u_z += mindlin.image_settlement(nu, c, z, h * m1 - s * angle, -angle, h * m3)
        u_x, u_y, r1, q1 = u_x + edge.ty * outward, u_y - edge.tx * outward, r2, q2
    scale = mindlin.factor(p.pressure, nu)
    add_vector(at, scale * u_x, scale * u_y, scale * u_z)
