"""Uniform pressure on a polygon or a rectangle, at any depth. The notation is that of ``edges`` and ``mindlin``."""

from math import pi

from halfspace.kernels.elementary import log
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Real,
    any_of,
    like,
    where,
)
from halfspace.kernels.limits import finite_part
from halfspace.kernels.tensor import Tensor, add_stress, add_vector
from halfspace.kernels.tile import At
from halfspace.solutions import mindlin
from halfspace.solutions.edges import (
    Area,
    Terms,
    gather,
    integrals,
    locate,
    logarithms,
    reach,
    seen_from,
)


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
