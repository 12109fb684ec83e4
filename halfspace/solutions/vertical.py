"""sigma_zz alone under a uniform polygon or rectangle, which settlements need. It has no logarithm.

The notation is that of ``edges`` and ``mindlin``. With the solid angles A1 and A2, and A1 negative above the load,

    8 pi (1 - nu) sigma_zz/p = 2 (1 - nu)(A1 + A2) + d F1'' + (kappa s - 2 c (1 - 2 nu)) F2'' - 2 c z F2'''

A rectangle's corner at the offsets u, v gives Newmark's (1935) terms. With t = u v/R, a = u^2 + w^2 and b = v^2 + w^2,

    A = atan(t/w)        F'' = t (1/a + 1/b)        F''' = -w t ((1/a + 1/b)/R^2 + 2/a^2 + 2/b^2)
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.elementary import inverse_sqrt, upper_angle
from halfspace.kernels.jit import NOT_LEVEL, formula
from halfspace.kernels.lanes import Flags, Real, any_of, copysign, like, minimum, rounded, where
from halfspace.kernels.rows import ZZ
from halfspace.kernels.tensor import Tensor, position
from halfspace.kernels.tile import At, add, is_level
from halfspace.solutions import far, far_rectangles, mindlin
from halfspace.solutions.edges import Area, fraction_n, locate, no_phase, reach, seen_from, solid_angle, turned
from halfspace.solutions.far_shapes import over_uniform_polygon, round_polygon

_SHALLOW = 1e-4  # half-widths; nearer than this to an edge, the rounding of a rectangle's own axes would show
_CORNER_REACH = 21.0  # roots of the area; the corner formula loses two digits for each tenfold distance


class _Place(NamedTuple):
    """A point in a rectangle's own axes, in half-widths."""

    along: Real
    across: Real
    aspect: float  # the half-length
    unit: float  # one over the half-width


class _Offsets(NamedTuple):
    """Of a point from a rectangle's sides, in half-widths, and positive inside."""

    u1: Real
    u2: Real
    v1: Real
    v2: Real


class _Corners(NamedTuple):
    """A rectangle from one height w."""

    re: Real  # the solid angle is the phase of re + i w im
    im: Real
    f_zz: Real
    steep: Real  # -F'''/w


@formula
def _surface_edges(p: Area, at: At) -> Real:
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
def _buried_edges(p: Area, at: At) -> Real:
    """8 pi (1 - nu) sigma_zz/p."""
    x, y, z, d, slack = locate(p, at)
    first, nu, c, w = p.edges[0], p.poisson, p.depth, abs(d)
    s = z + c
    lever, bend = (3 - 4 * nu) * s - 2 * c * (1 - 2 * nu), (2 * c) * z * s
    direct, image, rest = no_phase(z), no_phase(z), like(z, 0.0)
    r1, q1 = reach(first.x1, first.y1, x, y, w), reach(first.x1, first.y1, x, y, s)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2, q2 = reach(edge.x2, edge.y2, x, y, w), reach(edge.x2, edge.y2, x, y, s)
        top, bottom = fraction_n(h, start, end, w, r1, r2, edge.length)
        across, total = h * edge.length * bottom, r1 + r2
        rest += d * across * total / (r1 * r2 * top)
        direct = turned(direct, top + w * total * bottom, across)

        top, bottom = fraction_n(h, start, end, s, q1, q2, edge.length)
        across, total, shared = h * edge.length * bottom, q1 + q2, 1 / (q1 * q2 * top)
        i12, inverse_n = shared * top, shared * (q1 * q2) * bottom
        rest += across * total * shared * (lever + bend * i12 * (total * total * (i12 + inverse_n) - 3))
        image, r1, q1 = turned(image, top + s * total * bottom, across), r2, q2
    angle = solid_angle(direct)
    return 2 * (1 - nu) * (where(d < 0, -angle, angle) + solid_angle(image)) + rest


@far.continued(round_polygon, over_uniform_polygon, far.surface_stress)
def surface_polygon_vertical(p: Area, at: At) -> None:
    """Boussinesq's, as a sum over the edges."""
    add(at, ZZ, (p.pressure / (2 * pi)) * _surface_edges(p, at))


@far.continued(round_polygon, over_uniform_polygon, far.buried_stress)
def buried_polygon_vertical(p: Area, at: At) -> None:
    """Mindlin's, as a sum over the edges."""
    add(at, ZZ, mindlin.factor(p.pressure, p.poisson) * _buried_edges(p, at))


@formula
def off_rectangle(p: Area, at: At) -> int:
    """Admit a level tile that is clear of the load's plane and its edges, if the rectangle lies along the axes."""
    first = p.edges[0]
    return NOT_LEVEL if first.ty != 0 or any_of(abs(position(at)[2] - p.depth) * (2 / first.length) < _SHALLOW) else 0


@formula
def _place(p: Area, at: At) -> _Place:
    """For a rectangle about the origin."""
    x, y, _ = position(at)
    first, second = p.edges[0], p.edges[1]
    x, y, unit = x - p.x, y - p.y, 2 / first.length
    tx, ty = first.tx * unit, first.ty * unit
    along, across = (x * tx, y * tx) if is_level(at) else (x * tx + y * ty, y * tx - x * ty)
    return _Place(rounded(along), rounded(across), 0.5 * second.length * unit, unit)


@formula
def _offsets(place: _Place) -> _Offsets:
    return _Offsets(1 + place.along, 1 - place.along, place.aspect + place.across, place.aspect - place.across)


@formula
def _beyond_corners(p: Area, at: At) -> Flags:
    """The points beyond the reach of the corner formula, and more than a diagonal from the centre."""
    along, across, aspect, unit = _place(p, at)
    d = (position(at)[2] - p.depth) * unit
    reach = max(4 * _CORNER_REACH * _CORNER_REACH * aspect, 4.001 * (1 + aspect * aspect))
    return along * along + (across * across + rounded(d * d)) > reach


@formula
def _with_slender(effect: far.Effect, p: Area, at: At, beyond: Flags, series: Real) -> Tensor:
    """Round a slender rectangle, Gauss's rule fills the gap between the corner formula and the series."""
    least, zero, area = far_rectangles.SERIES_FROM * p.radius, like(series, 0.0), p.edges[0].length * p.edges[1].length
    if least * least > _CORNER_REACH * _CORNER_REACH * area:
        ball = round_polygon(p, at)
        gap = beyond & (ball.square < least * least)
        series = where(gap, far.in_bands(over_uniform_polygon, effect, p, at, ball, gap).zz, series)
    return Tensor(zero, zero, series, zero, zero, zero)


@formula
def _surface_series(p: Area, at: At, beyond: Flags) -> Tensor:
    x, y, aspect, unit = _place(p, at)
    mean = far_rectangles.surface_mean(far_rectangles.moments(x, y, aspect), x * x + y * y, position(at)[2] * unit)
    return _with_slender(far.surface_stress, p, at, beyond, (aspect * p.pressure * (2 / pi)) * mean)


@formula
def _buried_series(p: Area, at: At, beyond: Flags) -> Tensor:
    (x, y, aspect, unit), nu, c, z = _place(p, at), p.poisson, p.depth, position(at)[2]
    moments, d, s = far_rectangles.moments(x, y, aspect), (z - c) * unit, (z + c) * unit
    mean = far_rectangles.buried_mean(moments, x * x + y * y, nu, c * unit, z * unit, d, s)
    return _with_slender(far.buried_stress, p, at, beyond, mindlin.factor(4 * aspect * p.pressure, nu) * mean)


@formula
def _corners(offsets: _Offsets, w: Real) -> _Corners:
    (u1, u2, v1, v2), ww = offsets, rounded(w * w)
    a1, a2, vv1, vv2 = ww + u1 * u1, ww + u2 * u2, rounded(v1 * v1), rounded(v2 * v2)
    i11, i12, i21, i22 = inverse_sqrt(a1 + vv1), inverse_sqrt(a1 + vv2), inverse_sqrt(a2 + vv1), inverse_sqrt(a2 + vv2)
    t11, t12 = rounded(u1 * v1 * i11), rounded(u1 * v2 * i12)
    t21, t22 = rounded(u2 * v1 * i21), rounded(u2 * v2 * i22)
    re1, sum1, re2, sum2 = ww - t11 * t12, t11 + t12, ww - t21 * t22, t21 + t22
    over_a, over_b = 1 / (a1 * a2), 1 / ((ww + vv1) * (ww + vv2))
    over_a1, over_a2 = rounded(a2 * over_a), rounded(a1 * over_a)
    over_b1, over_b2 = rounded((ww + vv2) * over_b), rounded((ww + vv1) * over_b)
    f_zz = (sum1 * a2 + sum2 * a1) / (a1 * a2) + (t11 + t21) * over_b1 + (t12 + t22) * over_b2

    g11, g12, g21, g22 = t11 * i11 * i11, t12 * i12 * i12, t21 * i21 * i21, t22 * i22 * i22
    steep = over_a1 * (g11 + g12 + 2 * over_a1 * sum1) + over_a2 * (g21 + g22 + 2 * over_a2 * sum2)
    steep += over_b1 * (g11 + g21 + 2 * over_b1 * (t11 + t21)) + over_b2 * (g12 + g22 + 2 * over_b2 * (t12 + t22))
    return _Corners(re1 * re2 - ww * sum1 * sum2, re1 * sum2 + re2 * sum1, f_zz, steep)


@formula
def _inside(offsets: _Offsets) -> Flags:
    return minimum(minimum(offsets.u1, offsets.u2), minimum(offsets.v1, offsets.v2)) > 0


@formula
def _beside(offsets: _Offsets, w: Real) -> Flags:
    """The points near the line of an edge."""
    u1, u2, v1, v2 = offsets
    return (abs(w) < _SHALLOW) & (minimum(minimum(abs(u1), abs(u2)), minimum(abs(v1), abs(v2))) < _SHALLOW)


@far.split(_beyond_corners, _surface_series)
def surface_rectangle_vertical(p: Area, at: At) -> None:
    """By the corners, and beside an edge by the edges."""
    place = _place(p, at)
    offsets, z = _offsets(place), (position(at)[2] - p.depth) * place.unit
    re, im, f_zz, _ = _corners(offsets, z)
    angle = upper_angle(abs(z * im), re)
    # The solid angle exceeds pi only over the rectangle. Elsewhere a negative phase is the rounding of a small one.
    total = where((im < 0) & ((re < 0) | _inside(offsets)), 2 * pi - angle, angle) + z * f_zz
    if not is_level(at) and any_of(z < _SHALLOW) and any_of(_beside(offsets, z)):
        total = where(_beside(offsets, z), _surface_edges(p, at), total)
    add(at, ZZ, (p.pressure / (2 * pi)) * total)


@formula
def _folded(corners: _Corners, w: Real, inside: Flags) -> tuple[Real, Real, Real]:
    """The solid angle as a multiple of pi, and a complex number whose phase is the rest, within pi/2 of 0."""
    back = corners.re < 0
    whole = where(back, pi, where(inside & (corners.im < 0), 2 * pi, 0.0))
    return whole, abs(corners.re), where(back, -w, w) * corners.im


@far.split(_beyond_corners, _buried_series)
def buried_rectangle_vertical(p: Area, at: At) -> None:
    """By the corners, with one arctangent for the load and its image, and beside an edge by the edges."""
    place, nu, depth = _place(p, at), p.poisson, position(at)[2]
    offsets, c, z = _offsets(place), p.depth * place.unit, depth * place.unit
    d, s = rounded((depth - p.depth) * place.unit), rounded((depth + p.depth) * place.unit)
    one, two = _corners(offsets, d), _corners(offsets, s)
    inside = _inside(offsets)
    (whole1, re1, im1), (whole2, re2, im2) = _folded(one, d, inside), _folded(two, s, inside)
    im = re1 * im2 + re2 * im1
    angle = copysign(upper_angle(abs(im), re1 * re2 - im1 * im2), im) + (where(d < 0, -whole1, whole1) + whole2)
    lever, bend = (3 - 4 * nu) * s - 2 * c * (1 - 2 * nu), (2 * c) * z * s
    total = 2 * (1 - nu) * angle + d * one.f_zz + lever * two.f_zz + bend * two.steep
    if not is_level(at) and any_of(abs(d) < _SHALLOW) and any_of(_beside(offsets, d)):
        total = where(_beside(offsets, d), _buried_edges(p, at), total)
    add(at, ZZ, mindlin.factor(p.pressure, nu) * total)
