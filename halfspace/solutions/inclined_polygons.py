"""A polygon at any depth under a linear pressure and a uniform shear, as sums over its edges.

The notation is that of ``edges`` and ``ladder``, and l runs along an edge from the point's foot. A horizontal
derivative of an integral over the area is one along the outline: that of q f along a is (dq/da) times the integral of
f, less the integral of q f n_a round the outline.
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, like, where
from halfspace.kernels.limits import add_limit
from halfspace.kernels.rows import ZZ
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Tensor, Vector, add_displacement, no_stress, scaled
from halfspace.kernels.tile import At, add
from halfspace.solutions import far, ladder
from halfspace.solutions.edges import (
    Area,
    Edge,
    Terms,
    fraction_n,
    gather,
    integrals,
    locate,
    no_phase,
    reach,
    seen_from,
    solid_angle,
    turned,
)
from halfspace.solutions.far_shapes import Density, over_polygon, round_polygon
from halfspace.solutions.ladder import Ladder, Sides, Site, site_at, unused


class InclinedArea(Area):
    """``pressure`` holds at the point (``centre_x``, ``centre_y``) about the origin."""

    centre_x: Entry
    centre_y: Entry
    slope_x: Entry
    slope_y: Entry
    shear_x: Entry
    shear_y: Entry
    peak: Entry  # the size of the largest traction


class _Place(NamedTuple):
    x: Real
    y: Real
    z: Real
    slack: Real


class _Span(NamedTuple):
    """An edge, as a point sees it in plan."""

    h: Real
    start: Real
    end: Real
    length: float


class _Vertex(NamedTuple):
    """From one side. X is counted from the first vertex, as no sum depends on a constant in it."""

    distance: Real
    x: Real


class _Bent(NamedTuple):
    """What Psi needs of R, F or Y."""

    across: Real
    change: Real
    rate_lever: Real  # lever and change of D
    rate_change: Real


class _Side(NamedTuple):
    """What one edge gives from one side."""

    along: Ladder  # the integral along it
    moment: Ladder  # the same with the factor l
    across: Ladder  # h times the integral of D
    change: Ladder  # from its start to its end
    lever: Ladder  # the same with the factor l
    area: Ladder  # its share of the integral over the area
    tilt: Ladder  # the same for a pressure that rises by 1 along n from the foot
    r: _Bent
    f: _Bent
    y: _Bent


class _Loading(NamedTuple):
    """In the axes of an edge."""

    at_foot: Real
    on_line: Real  # the pressure at l = 0
    slope_n: float
    slope_t: float
    shear_n: float
    shear_t: float


@formula
def _side(span: _Span, d: Real, first: _Vertex, distance: Real) -> tuple[_Side, _Vertex]:
    """At the signed height d. X and Y serve only where that is not negative."""
    (h, start, end, length), w, r1, r2, zero = span, abs(d), first.distance, distance, unused(d)
    angle, m1, m3, m5, step, cubed_step, stretch = integrals(h, start, end, w, r1, r2, length)[:7]
    last, rise = _Vertex(r2, first.x + stretch), -step * r1 * r2
    i12, v12 = 1 / (r1 * r2), 1 / ((r1 + w) * (r2 + w))
    i1, i2 = r2 * i12, r1 * i12
    lever_x, lever_f, lever_cube = (
        end * last.x - start * first.x,
        end * i2 - start * i1,
        end * i2 * i2 * i2 - start * i1 * i1 * i1,
    )
    along_x, area_f = lever_x - length + w * m1 + h * angle, h * m1 - w * angle
    moment_x = 0.5 * ((h * h + end * end) * last.x - (h * h + start * start) * first.x) - 0.25 * rise * (
        r1 + r2 - 2 * w
    )
    reach_along = 0.5 * (end * r2 - start * r1 + (h * h + w * w) * m1)
    side = _Side(
        Ladder(along_x, m1, -d * m3, 3 * d * d * m5 - m3, zero),
        Ladder(moment_x, rise, d * step, step - d * d * cubed_step, zero),
        Ladder(angle, -h * m3, 3 * d * h * m5, zero, zero),
        Ladder(stretch, step, -d * cubed_step, zero, zero),
        Ladder(lever_x, lever_f, -d * lever_cube, zero, zero),
        Ladder(
            0.5 * (h * (along_x - 0.5 * length) + w * area_f),
            area_f,
            where(d < 0, angle, -angle),
            h * m3,
            -3 * d * h * m5,
        ),
        Ladder(zero, reach_along, d * m1, m1 - d * d * m3, 3 * d * (d * d * m5 - m3)),
        _Bent(h * m1, rise, lever_f, step),
        _Bent(-h * m3, step, -lever_cube, -cubed_step),
        _Bent(-area_f, w * stretch - rise, (start * (r2 + w) - end * (r1 + w)) * v12, rise * v12),
    )
    return side, last


@formula
def _sides(
    site: Site, edge: Edge, place: _Place, first: tuple[_Vertex, _Vertex]
) -> tuple[_Span, _Side, _Side, tuple[_Vertex, _Vertex]]:
    """The edge, what it gives from the load and from its image, and its end as the next one's start."""
    h, start, end = seen_from(edge, place.x, place.y, place.slack)
    span = _Span(h, start, end, edge.length)
    one, direct = _side(span, site.d, first[0], reach(edge.x2, edge.y2, place.x, place.y, site.d))
    if not site.buried:
        return span, one, one, (direct, direct)
    s = site.z + site.c
    two, image = _side(span, s, first[1], reach(edge.x2, edge.y2, place.x, place.y, s))
    return span, one, two, (direct, image)


@formula
def _first_vertex(p: InclinedArea, site: Site, place: _Place) -> tuple[_Vertex, _Vertex]:
    edge, zero = p.edges[0], unused(site.d)
    direct = reach(edge.x1, edge.y1, place.x, place.y, site.d)
    return _Vertex(direct, zero), _Vertex(reach(edge.x1, edge.y1, place.x, place.y, site.z + site.c), zero)


@formula
def _loading(p: InclinedArea, edge: Edge, x: Real, y: Real, h: Real) -> _Loading:
    at_foot = p.pressure + p.slope_x * (x - p.centre_x) + p.slope_y * (y - p.centre_y)
    slope_n, slope_t = p.slope_x * edge.ty - p.slope_y * edge.tx, p.slope_x * edge.tx + p.slope_y * edge.ty
    shear_n, shear_t = p.shear_x * edge.ty - p.shear_y * edge.tx, p.shear_x * edge.tx + p.shear_y * edge.ty
    return _Loading(at_foot, at_foot + slope_n * h, slope_n, slope_t, shear_n, shear_t)


@formula
def _pressed(site: Site, q: _Loading, h: Real, one: _Side, two: _Side) -> tuple[Terms, Real]:
    """The tension of the pressure in the edge's axes, and its component t z."""
    area, tilt, along = Sides(one.area, two.area), Sides(one.tilt, two.tilt), Sides(one.along, two.along)
    across, change = (
        ladder.spreading(site, Sides(one.across, two.across)),
        ladder.spreading(site, Sides(one.change, two.change)),
    )
    lever, spread = ladder.spreading(site, Sides(one.lever, two.lever)), ladder.spreading(site, along)
    inside, moment = ladder.shearing(site, area), ladder.shearing(site, Sides(one.moment, two.moment))
    terms = Terms(
        q.at_foot * ladder.swelling(site, area) + q.slope_n * ladder.swelling(site, tilt),
        q.on_line * across + q.slope_t * h * change - q.slope_n * spread,
        q.on_line * change + q.slope_t * (lever - 2 * spread),
        q.at_foot * ladder.pressing(site, area) + q.slope_n * ladder.pressing(site, tilt),
        q.slope_n * inside - q.on_line * ladder.shearing(site, along) - q.slope_t * moment,
    )
    return terms, q.slope_t * inside


@formula
def _pushed(site: Site, q: _Loading, h: Real, one: _Side, two: _Side) -> tuple[Terms, Real]:
    """The same for the shear."""
    along = Sides(one.along, two.along)
    tt = ladder.bending(site, one.r.rate_lever, two.r.rate_lever, two.f.rate_lever, two.y.rate_lever)
    nt = h * ladder.bending(site, one.r.rate_change, two.r.rate_change, two.f.rate_change, two.y.rate_change)
    on_edge, inside = ladder.paired(site, one.along.f, two.along.f), ladder.paired(site, one.area.f1, two.area.f1)
    terms = Terms(
        q.shear_n * (tt - ladder.dilating(site, along)),
        q.shear_n * (ladder.curving(site, along) - 2 * (tt + on_edge)),
        2 * (q.shear_n * nt - q.shear_t * on_edge),
        -q.shear_n * ladder.rocking(site, along),
        q.shear_n * (inside - ladder.leaning(site, Sides(one.across, two.across))),
    )
    return terms, q.shear_t * inside - q.shear_n * ladder.leaning(site, Sides(one.change, two.change))


@formula
def _stress(p: InclinedArea, place: _Place, d: Real, buried: bool) -> Tensor:
    site = site_at(p.poisson, p.depth, place.z, d, buried)
    total, vertex = no_stress(d), _first_vertex(p, site, place)
    for edge in p.edges:
        span, one, two, vertex = _sides(site, edge, place, vertex)
        q = _loading(p, edge, place.x, place.y, span.h)
        (a, a_tz), (b, b_tz) = _pressed(site, q, span.h, one, two), _pushed(site, q, span.h, one, two)
        xx, yy, zz, xy, xz, yz = gather(
            total, edge, Terms(a.isotropic + b.isotropic, a.nn + b.nn, a.nt + b.nt, a.zz + b.zz, a.nz + b.nz)
        )
        total = Tensor(xx, yy, zz, xy, xz + edge.tx * (a_tz + b_tz), yz + edge.ty * (a_tz + b_tz))
    return scaled(total, -ladder.unit(site))


@formula
def _at_surface(p: InclinedArea, place: _Place, d: Real) -> Tensor:
    return _stress(p, place, d, False)


@formula
def _buried(p: InclinedArea, place: _Place, d: Real) -> Tensor:
    return _stress(p, place, d, True)


@formula
def _as_forces(effect: far.Effect, p: InclinedArea, at: At, clearance: float) -> Tensor:
    first = p.edges[0]
    pressure = p.pressure + p.slope_x * (first.x1 - p.centre_x) + p.slope_y * (first.y1 - p.centre_y)
    return over_polygon(effect, p, Density(pressure, p.slope_x, p.slope_y, p.shear_x, p.shear_y), at, clearance)


@far.continued(round_polygon, _as_forces, far.inclined_surface_stress)
def inclined_surface_polygon(p: InclinedArea, at: At) -> None:
    """Boussinesq's and Cerruti's forces, integrated over the polygon."""
    x, y, z, d, slack = locate(p, at)
    add_limit(at, _at_surface, p, _Place(x, y, z, slack), d, slack > 0, 1.0, p.peak)


@far.continued(round_polygon, _as_forces, far.inclined_buried_stress)
def inclined_buried_polygon(p: InclinedArea, at: At) -> None:
    """Mindlin's forces, integrated over the polygon."""
    x, y, z, d, slack = locate(p, at)
    add_limit(at, _buried, p, _Place(x, y, z, slack), d, slack > 0, 1.0, p.peak)


@far.continued(round_polygon, _as_forces, far.inclined_surface_stress)
def inclined_surface_polygon_vertical(p: InclinedArea, at: At) -> None:
    """sigma_zz alone, which needs no logarithm, and one arctangent for all edges."""
    x, y, _, z, slack = locate(p, at)
    first = p.edges[0]
    phase, rest, r1 = no_phase(z), like(z, 0.0), reach(first.x1, first.y1, x, y, z)
    for edge in p.edges:
        h, start, end = seen_from(edge, x, y, slack)
        r2, q = reach(edge.x2, edge.y2, x, y, z), _loading(p, edge, x, y, h)
        top, bottom = fraction_n(h, start, end, z, r1, r2, edge.length)
        depth_s, along = z * (r1 + r2), edge.length * bottom
        rest += (q.at_foot * h + z * (q.shear_n - q.slope_n * z)) * along * depth_s / (r1 * r2 * top)
        phase, r1 = turned(phase, top + depth_s * bottom, h * along), r2
    add(at, ZZ, (_loading(p, first, x, y, z).at_foot * solid_angle(phase) + rest) * (1 / (2 * pi)))


@far.continued(round_polygon, _as_forces, far.inclined_displacement)
def inclined_polygon_displacement(p: InclinedArea, at: At) -> None:
    """At any depth."""
    x, y, z, d, slack = locate(p, at)
    place, site = _Place(x, y, z, slack), site_at(p.poisson, p.depth, z, d, True)
    u_x = u_y = u_z = like(z, 0.0)
    vertex = _first_vertex(p, site, place)
    for edge in p.edges:
        span, one, two, vertex = _sides(site, edge, place, vertex)
        q, area, along = _loading(p, edge, x, y, span.h), Sides(one.area, two.area), Sides(one.along, two.along)
        spread, dragged = ladder.spreading(site, area), 2 * ladder.paired(site, one.area.f, two.area.f)
        pressed = q.on_line * ladder.spreading(site, along) + q.slope_t * ladder.spreading(
            site, Sides(one.moment, two.moment)
        )
        across = ladder.bending(site, one.r.across, two.r.across, two.f.across, two.y.across)
        change = ladder.bending(site, one.r.change, two.r.change, two.f.change, two.y.change)
        u_n = q.slope_n * spread - pressed + q.shear_n * (dragged - across)
        u_t = q.slope_t * spread + q.shear_t * dragged - q.shear_n * change
        u_x, u_y = u_x + edge.ty * u_n + edge.tx * u_t, u_y - edge.tx * u_n + edge.ty * u_t
        u_z += q.at_foot * ladder.sinking(site, area) + q.slope_n * ladder.sinking(site, Sides(one.tilt, two.tilt))
        u_z -= q.shear_n * ladder.lifting(site, along)
    add_displacement(at, Vector(u_x, u_y, u_z), ladder.unit(site))
