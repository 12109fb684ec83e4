"""The outline of an area, and the integrals along one edge, of which the potentials of ``mindlin`` are sums.

For a point at the height w over the plane, h is its distance inside an edge's line, L the edge's length, and R1, R2
the distances to its ends. All integrals along the edge follow from S = R1 + R2 and N = (S^2 - L^2)/2:

    1/R:    ln((S + L)^2/(2 N))                 1/R^3:  M3 = L S/(R1 R2 N)
    h/(R (R + w)):  2 atan2(h L, N + w S)       1/R^5:  M3 (1/R1^2 + 1/R2^2 + (S^2/N - 1)/(R1 R2))/3

The third is the solid angle of the triangle between the edge and the point's foot. It has no branch to choose.
"""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from halfspace.kernels.elementary import atan2, log_ratio
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Real,
    any_of,
    like,
    maximum,
    rough_reciprocal,
    rounded,
    sqrt,
    where,
)
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tensor import Elastic, Tensor, no_stress, position
from halfspace.kernels.tile import At


class Edge(Table):
    """The outline turns from x towards y, so (ty, -tx) is the outward normal n."""

    x1: Entry  # its start and its end, about the area's origin
    y1: Entry
    x2: Entry
    y2: Entry
    tx: Entry  # its unit tangent t
    ty: Entry
    length: Entry


class Area(Elastic):
    pressure: Entry
    depth: Entry
    x: Entry  # the origin
    y: Entry
    rounding: Entry  # how far the true outline may be from this one
    tiny_depth: Entry  # at which a bounded stress equals its limit on the outline
    middle_x: Entry  # a circle round the outline, about the origin
    middle_y: Entry
    radius: Entry
    reach: Entry  # from its centre, within which the sums over the edges keep twelve digits
    edges: Sequence[Edge]


class Integrals(NamedTuple):
    """What one edge gives."""

    angle: Real  # the solid angle
    m1: Real  # the integrals of 1/R, 1/R^3 and 1/R^5
    m3: Real
    m5: Real
    step: Real  # the changes of 1/R, 1/R^3 and ln(R + w) from its start to its end
    cubed_step: Real
    stretch: Real
    along: Real  # half the solid angle is the phase of along + i across
    across: Real
    excess: Real  # exp(m1) - 1


class Terms(NamedTuple):
    """An edge's share of the stress in its own axes: the factors of delta_ab, n n, n t, z z and n z."""

    isotropic: Real
    nn: Real
    nt: Real
    zz: Real
    nz: Real


@formula
def _trace(edge: Edge, x: Real, y: Real) -> tuple[Real, Real, Real]:
    """h, and the positions of the edge's ends along it, from the point's foot."""
    x1, y1, x2, y2 = edge.x1 - x, edge.y1 - y, edge.x2 - x, edge.y2 - y
    tx, ty = edge.tx, edge.ty
    start, end = x1 * tx + y1 * ty, x2 * tx + y2 * ty
    # From the nearer end, or h would be noise beside a corner.
    return where(start + end > 0, x1 * ty - y1 * tx, x2 * ty - y2 * tx), start, end


@formula
def locate(p: Area, at: At) -> tuple[Real, Real, Real, Real, Real]:
    """x and y about the origin, z, d, and the distance within which h counts as 0 (negative off the outline).

    A point on the outline, on the load's plane, gets a tiny depth: that gives the limit from straight below.
    """
    x, y, z = position(at)
    x, y, d = x - p.x, y - p.y, z - p.depth
    plane, slack, near = abs(d) < p.tiny_depth, 0 * d - 1, maximum(0 * d + p.rounding, p.tiny_depth)
    if any_of(plane):
        for edge in p.edges:
            corner = plane & (abs(x - edge.x1) <= near) & (abs(y - edge.y1) <= near)
            x, y = where(corner, edge.x1, x), where(corner, edge.y1, y)
            h, start, end = _trace(edge, x, y)
            slack = where(plane & (abs(h) <= near) & (start <= 0) & (end >= 0) & (start < end), near, slack)
        d, z = where(slack > 0, p.tiny_depth, d), where(slack > 0, maximum(z, p.tiny_depth), z)
    return x, y, z, d, slack


@formula
def logarithms(p: Area, x: Real, y: Real, slack: Real) -> Tensor:
    """The slopes of a uniform pressure's stresses against the logarithm of the depth.

    They are horizontal at the corners of a surface load, and vertical shears all along a buried outline.
    """
    zero = like(slack, 0.0)
    total, strength = no_stress(slack), p.pressure * (1 - 2 * p.poisson)
    for edge in p.edges:
        h, start, end = _trace(edge, x, y)
        on = (abs(h) <= slack) & (start <= 0) & (end >= 0)
        before, after = where(on & (start < 0), 1.0, 0.0), where(on & (end > 0), 1.0, 0.0)
        nt = (before - after) * (strength / (2 * pi)) if p.depth == 0 else zero
        nz = zero if p.depth == 0 else (before + after) * (-strength / (8 * pi * (1 - p.poisson)))
        total = gather(total, edge, Terms(zero, zero, nt, zero, nz))
    return total


@formula
def reach(vertex_x: float, vertex_y: float, x: Real, y: Real, w: Real) -> Real:
    """The distance to a vertex."""
    dx, dy = vertex_x - x, vertex_y - y
    return sqrt(dx * dx + (dy * dy + w * w))


@formula
def fraction_n(h: Real, start: Real, end: Real, w: Real, r1: Real, r2: Real, length: float) -> tuple[Real, Real]:
    """N as a fraction, which does not cancel where the point is close to the edge."""
    rho2 = h * h + w * w
    dot = rho2 + start * end
    total = r1 * r2 + abs(dot)
    return where(dot < 0, rho2 * (length * length), total), where(dot < 0, total, 1.0)


@formula
def integrals(h: Real, start: Real, end: Real, w: Real, r1: Real, r2: Real, length: float) -> Integrals:
    """Along one edge, from the height w."""
    top, bottom = fraction_n(h, start, end, w, r1, r2, length)
    s, i12, inverse_n = r1 + r2, 1 / (r1 * r2), bottom / top
    along, across = top + w * s * bottom, h * length * bottom
    outer = (s + length) * bottom
    m1 = log_ratio(outer * (s + length), 2 * top, 2 * length * outer)
    m3 = length * s * i12 * inverse_n
    m5 = m3 * i12 * (s * s * (i12 + inverse_n) - 3) * (1 / 3)
    rise = length * (start + end) / s  # R2 - R1
    step = -rise * i12
    angle, stretch = 2 * atan2(across, along), log_ratio(r2 + w, r1 + w, rise)
    cubed_step, excess = step * i12 * (s * s * i12 - 1), rounded(length * (s + length) * inverse_n)
    return Integrals(angle, m1, m3, m5, step, cubed_step, stretch, along, across, excess)


@formula
def seen_from(edge: Edge, x: Real, y: Real, slack: Real) -> tuple[Real, Real, Real]:
    h, start, end = _trace(edge, x, y)
    return where(abs(h) <= slack, 0.0, h), start, end


@formula
def gather(total: Tensor, edge: Edge, terms: Terms) -> Tensor:
    """Add an edge's terms to the tensor."""
    isotropic, nn, nt, zz, nz = terms
    tx, ty = edge.tx, edge.ty
    return Tensor(
        total.xx + isotropic + (ty * ty) * nn + (tx * ty) * nt,
        total.yy + isotropic + (tx * tx) * nn - (tx * ty) * nt,
        total.zz + zz,
        total.xy - (tx * ty) * nn + (0.5 * (ty * ty - tx * tx)) * nt,
        total.xz + ty * nz,
        total.yz - tx * nz,
    )


@formula
def no_phase(model: Real) -> tuple[Real, Real]:
    """The edges' half angles add up as the phase of a product, so one arctangent serves them all."""
    return like(model, 1.0), like(model, 0.0)


@formula
def turned(product: tuple[Real, Real], along: Real, across: Real) -> tuple[Real, Real]:
    """That product, times along + i across, and kept near 1."""
    re, im = product
    unit = rough_reciprocal((along + abs(across)) * (abs(re) + abs(im)))
    return (re * along - im * across) * unit, (re * across + im * along) * unit


@formula
def solid_angle(product: tuple[Real, Real]) -> Real:
    """Of the whole area."""
    half = atan2(product[1], product[0])  # in [0, pi], but rounding may carry it past pi
    return 2 * where(half < -1, half + 2 * pi, half)
