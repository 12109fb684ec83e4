"""Uniform pressure on a polygon or a rectangle, at any depth. The notation is that of ``edges`` and ``mindlin``."""

from math import pi

from halfspace.kernels.elementary import log_ratio
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Real,
    any_of,
    like,
    where,
)
from halfspace.kernels.limits import finite_part
from halfspace.kernels.tensor import Tensor, add_stress, add_vector, no_stress
from halfspace.kernels.tile import At
from halfspace.solutions import far, mindlin
from halfspace.solutions.edges import (
    Area,
    Edge,
    Integrals,
    Terms,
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
from halfspace.solutions.far_shapes import over_uniform_polygon, round_polygon


@formula
def _finish(p: Area, at: At, scale: float, total: Tensor, x: Real, y: Real, slack: Real) -> None:
    xx, yy, zz, xy, xz, yz = total
    tensor = Tensor(scale * xx + 0, scale * yy + 0, scale * zz, scale * xy + 0, scale * xz + 0, scale * yz + 0)  # no -0
    if any_of(slack > 0):
        tensor = finite_part(at, tensor, logarithms(p, x, y, slack), like(x, p.tiny_depth), abs(p.pressure))
    add_stress(at, tensor)


@far.continued(round_polygon, over_uniform_polygon, far.surface_stress)
def surface_polygon(p: Area, at: At) -> None:
    """Boussinesq's point load, integrated over the polygon."""
    x, y, _, z, slack = locate(p, at)
    first = p.edges[0]
    nu, zero = p.poisson, 0 * z
    total, r1 = Tensor(zero, zero, zero, zero, zero, zero), reach(first.x1, first.y1, x, y, z)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2 = reach(edge.x2, edge.y2, x, y, z)
        angle, _, m3, _, step, _, stretch = integrals(h, start, end, z, r1, r2, edge.length)[:7]
        nn, nt = (1 - 2 * nu) * angle - z * h * m3, (1 - 2 * nu) * stretch + z * step
        total, r1 = gather(total, edge, Terms(2 * nu * angle, nn, nt, angle + z * h * m3, z * z * m3)), r2
    _finish(p, at, p.pressure / (2 * pi), total, x, y, slack)


@far.continued(round_polygon, over_uniform_polygon, far.buried_stress)
def buried_polygon(p: Area, at: At) -> None:
    """Mindlin's point load, integrated over the polygon. The load's own solid angle counts only as a whole."""
    x, y, z, d, slack = locate(p, at)
    first = p.edges[0]
    nu, c, w = p.poisson, p.depth, abs(d)
    s, total, phase = z + c, no_stress(z), no_phase(z)
    r1, q1 = reach(first.x1, first.y1, x, y, w), reach(first.x1, first.y1, x, y, s)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2, q2 = reach(edge.x2, edge.y2, x, y, w), reach(edge.x2, edge.y2, x, y, s)
        one, two = integrals(h, start, end, w, r1, r2, edge.length), integrals(h, start, end, s, q1, q2, edge.length)
        bend, f_zz, f_zzz = d * h * one.m3, h * two.m3, -3 * s * h * two.m5
        m1 = log_ratio(1 + two.excess, 1 + one.excess, two.excess - one.excess)  # the image's less the load's
        terms = Terms(
            mindlin.image_isotropic(nu, c, -two.angle, f_zz),
            mindlin.image_horizontal(nu, c, z, -f_zz, two.angle, -f_zzz) + bend,
            mindlin.image_horizontal(nu, c, z, two.step, two.stretch, -s * two.cubed_step) - d * one.step,
            mindlin.image_vertical(nu, c, z, -two.angle, f_zz, f_zzz) - bend,
            mindlin.image_shear(nu, c, z, -m1, s * two.m3, two.m3 - 3 * s * s * two.m5) - d * d * one.m3,
        )
        total, phase, r1, q1 = gather(total, edge, terms), turned(phase, one.along, one.across), r2, q2
    g_z = where(d < 0, 2.0, -2.0) * solid_angle(phase)
    xx, yy, zz, xy, xz, yz = total
    total = Tensor(xx + nu * g_z, yy + nu * g_z, zz + (1 - nu) * g_z, xy, xz, yz)
    _finish(p, at, -mindlin.factor(p.pressure, nu), total, x, y, slack)


@formula
def _outward_x(edge: Edge, span: tuple[Real, Real, Real], w: Real, a: Integrals, first: Real) -> Real:
    """An edge's share of X_n. ``first`` is ln(R + w) at its start, less any constant, as the outline is closed."""
    h, start, end = span
    return -(edge.length * (first + 0.5 * a.stretch) + 0.5 * (start + end) * a.stretch + w * a.m1 + h * a.angle)


@far.continued(round_polygon, over_uniform_polygon, far.displacement)
def surface_displacement(p: Area, at: At) -> None:
    """Boussinesq's displacements, integrated over the polygon."""
    x, y, _, z, slack = locate(p, at)
    first, nu = p.edges[0], p.poisson
    u_x = u_y = u_z = logarithm = like(z, 0.0)
    r1 = reach(first.x1, first.y1, x, y, z)
    for edge in p.edges:
        h, start, end = span = seen_from(edge, x, y, slack)
        r2 = reach(edge.x2, edge.y2, x, y, z)
        a = integrals(h, start, end, z, r1, r2, edge.length)
        outward = z * a.m1 - (1 - 2 * nu) * _outward_x(edge, span, z, a, logarithm)
        u_z += 2 * (1 - nu) * h * a.m1 - (1 - 2 * nu) * z * a.angle
        u_x, u_y, logarithm, r1 = u_x + edge.ty * outward, u_y - edge.tx * outward, logarithm + a.stretch, r2
    scale = p.pressure / (2 * pi)
    add_vector(at, scale * u_x, scale * u_y, scale * u_z)


@far.continued(round_polygon, over_uniform_polygon, far.displacement)
def polygon_displacement(p: Area, at: At) -> None:
    """Mindlin's displacements, integrated over the polygon."""
    x, y, z, d, slack = locate(p, at)
    first = p.edges[0]
    nu, c, w = p.poisson, p.depth, abs(d)
    s, phase = z + c, no_phase(z)
    u_x = u_y = u_z = logarithm = like(z, 0.0)
    r1, q1 = reach(first.x1, first.y1, x, y, w), reach(first.x1, first.y1, x, y, s)
    for edge in p.edges:
        h, start, end = span = seen_from(edge, x, y, slack)
        r2, q2 = reach(edge.x2, edge.y2, x, y, w), reach(edge.x2, edge.y2, x, y, s)
        one, two = integrals(h, start, end, w, r1, r2, edge.length), integrals(h, start, end, s, q1, q2, edge.length)
        x_n = _outward_x(edge, span, s, two, logarithm)
        outward = d * one.m1 + mindlin.image_horizontal(nu, c, z, -two.m1, x_n, s * two.m3)
        image = mindlin.image_settlement(nu, c, z, h * two.m1 - s * two.angle, -two.angle, h * two.m3)
        u_x, u_y, u_z = u_x + edge.ty * outward, u_y - edge.tx * outward, u_z + image + (3 - 4 * nu) * h * one.m1
        phase, logarithm, r1, q1 = turned(phase, one.along, one.across), logarithm + two.stretch, r2, q2
    scale = mindlin.factor(p.pressure, nu)
    add_vector(at, scale * u_x, scale * u_y, scale * (u_z - (2 - 4 * nu) * w * solid_angle(phase)))
