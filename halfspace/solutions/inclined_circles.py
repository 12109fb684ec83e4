"""A circle at any depth, under a linear pressure and a uniform shear. Lengths are in radii.

The notation is that of ``radial`` and ``rims``. With U the integral over the disc, D U[f] is the integral of
sin^2 Df round the rim. The potentials of the pressure x' are x V[f], with V[f] = U[f] less the integral of sin^2 f.
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, sqrt, where
from halfspace.kernels.limits import add_limit
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Tensor, add_displacement, position, summed, summed_vectors
from halfspace.kernels.tile import At
from halfspace.solutions import far, ladder, radial
from halfspace.solutions.far_shapes import Density, over_disc, round_disc_at
from halfspace.solutions.ladder import Ladder, Sides, Site, seen_from, site_at, unused
from halfspace.solutions.radial import Bend, Plan, Radial, plan_of
from halfspace.solutions.rims import RING, TINY, Rim, disc_offsets, rim_integrals
from halfspace.solutions.sliding import Sliding


class InclinedDisc(Sliding):
    depth: Entry
    slope_x: Entry  # of the pressure, for a radius
    slope_y: Entry
    slope_reach: Entry  # from the centre, within which the terms of the slope keep twelve digits


class _Place(NamedTuple):
    plan: Plan
    gap: Real  # r^2 - 1
    z: Real


class _Higher(NamedTuple):
    """What is a difference in closed form, most often over r^2. A d stands for D."""

    f3: Real
    df2: Real
    ddf: Real
    ddr: Real
    ddy: Real
    dvx: Real
    dvf: Real
    dvf1: Real
    dvf2: Real


class _Side(NamedTuple):
    value: Ladder
    rate: Ladder
    tilted: Ladder
    tilted_rate: Ladder
    dr: Real
    dy: Real
    higher: _Higher


@formula
def _closed(rim: Rim, r2: Real, gap: Real, w: Real) -> _Higher:
    over, a = 1 / where(rim.cancels, 1.0, r2), 1 + r2 + w * w
    df2 = 3 * rim.s5 - 1.5 * w * w * (a * rim.m5 - rim.m3) * over
    return _Higher(
        1.5 * w * ((gap + w * w) * rim.m5 - rim.m3),
        df2,
        -(rim.f_zz + 2 * rim.f_r) * over,
        (rim.f + w * rim.angle - 2 * rim.r_r) * over,
        (2 * (rim.r_r - w * rim.x_r) - rim.f) * over,
        0.5 * ((1 + r2) * rim.x_r - pi + w * rim.r_r) * over,
        0.5 * (a * rim.f_r + rim.r_r) * over,
        0.5 * (a * rim.f_rz + 3 * w * rim.f_r) * over,
        0.5 * (a * df2 + 5 * w * rim.f_rz + 3 * rim.f_r) * over,
    )


@formula
def _round_the_ring(r: Real, w: Real) -> _Higher:
    """D^2 U[f] is the integral of sin^2 D^2 f + sin^4 D^3 f / 3, and D V[f] that of -sin^4 D^2 f / 3."""
    f3 = df2 = ddf = ddr = ddy = dvx = dvf = dvf1 = dvf2 = unused(r)
    for cosine in RING:
        two = (pi / 4) * (1 - cosine * cosine)
        four = two * (1 - cosine * cosine) / 3
        distance = sqrt(1 + r * (r - 2 * cosine) + w * w)
        shared = 1 / (distance * (distance + w))
        i1, v = shared * (distance + w), shared * distance
        i2 = i1 * i1
        i5, steep = i1 * i2 * i2, w * w * i2
        f3 -= (0.75 * pi) * w * (1 - r * cosine) * i5
        df2 += two * i5 * (3 - 15 * steep)
        ddf += i5 * (3 * two - 15 * four * i2)
        ddr += i1 * i2 * (3 * four * i2 - two)
        ddy += v * shared * (two - four * (2 * v + i1) * i1)
        dvx += four * v * (v + i1) * i2
        dvf -= 3 * four * i5
        dvf1 += 15 * four * w * i5 * i2
        dvf2 += four * i5 * i2 * (15 - 105 * steep)
    return _Higher(f3, df2, ddf, ddr, ddy, dvx, dvf, dvf1, dvf2)


@formula
def _higher(rim: Rim, r: Real, gap: Real, w: Real) -> _Higher:
    a = _closed(rim, r * r, gap, w)
    if not any_of(rim.cancels):
        return a
    b, mask = _round_the_ring(r, w), rim.cancels
    return _Higher(
        where(mask, b.f3, a.f3),
        where(mask, b.df2, a.df2),
        where(mask, b.ddf, a.ddf),
        where(mask, b.ddr, a.ddr),
        where(mask, b.ddy, a.ddy),
        where(mask, b.dvx, a.dvx),
        where(mask, b.dvf, a.dvf),
        where(mask, b.dvf1, a.dvf1),
        where(mask, b.dvf2, a.dvf2),
    )


@formula
def _side(place: _Place, w: Real) -> _Side:
    """At the height w >= 0."""
    r = sqrt(place.plan.x * place.plan.x + place.plan.y * place.plan.y)
    rim, zero = rim_integrals(r, place.gap, w), unused(w)
    more = _higher(rim, r, place.gap, w)
    f3 = more.f3
    tilted = Ladder(
        0.5 * (r * r * (rim.x_r - more.dvx) - pi + w * rim.f),
        rim.f - rim.r_r,
        -rim.angle - w * rim.f_r,
        rim.f_zz - rim.f_r - w * rim.f_rz,
        f3 - 2 * rim.f_rz - w * more.df2,
    )
    value, rate = Ladder(zero, rim.f, -rim.angle, rim.f_zz, f3), Ladder(rim.x_r, rim.f_r, rim.f_rz, more.df2, zero)
    tilted_rate = Ladder(more.dvx, more.dvf, more.dvf1, more.dvf2, zero)
    return _Side(value, rate, tilted, tilted_rate, rim.r_r, w * rim.x_r - rim.r_r, more)


@formula
def _loads(p: InclinedDisc, place: _Place, d: Real, buried: bool) -> tuple[Site, Radial, Bend, Radial]:
    """The site, the uniform load with its Psi, and the tilted one."""
    site = site_at(p.poisson, p.depth / p.radius, place.z, d, buried)
    one = _side(place, abs(d))
    two = _side(place, site.z + site.c) if buried else one
    uniform = Radial(Sides(seen_from(d, one.value), two.value), Sides(seen_from(d, one.rate), two.rate))
    tilted = Radial(Sides(seen_from(d, one.tilted), two.tilted), Sides(seen_from(d, one.tilted_rate), two.tilted_rate))
    bend = Bend(
        ladder.bending(site, one.dr, two.dr, two.rate.f, two.dy),
        ladder.bending(site, one.higher.ddr, two.higher.ddr, two.higher.ddf, two.higher.ddy),
    )
    return site, uniform, bend, tilted


@formula
def _locate(p: InclinedDisc, at: At) -> tuple[_Place, Real, Flags]:
    z = position(at)[2]
    x, y, w, gap, rim = disc_offsets(p, at, abs(z - p.depth), TINY)
    return _Place(plan_of(x, y), gap, z * (1 / p.radius)), where((z < p.depth) & ~rim, -w, w), rim


@formula
def _inclined(p: InclinedDisc, place: _Place, d: Real, buried: bool) -> Tensor:
    site, uniform, bend, tilted = _loads(p, place, d, buried)
    pressed = radial.vertical_stress(site, place.plan, uniform, p.pressure)
    pushed = radial.horizontal_stress(site, place.plan, uniform, bend, p.shear_x, p.shear_y)
    return summed(summed(pressed, pushed), radial.tilted_stress(site, place.plan, tilted, p.slope_x, p.slope_y))


@formula
def _at_surface(p: InclinedDisc, place: _Place, d: Real) -> Tensor:
    return _inclined(p, place, d, False)


@formula
def _buried(p: InclinedDisc, place: _Place, d: Real) -> Tensor:
    return _inclined(p, place, d, True)


@formula
def _buried_uniform(p: InclinedDisc, place: _Place, d: Real) -> Tensor:
    site, uniform, _, _ = _loads(p, place, d, True)
    return radial.vertical_stress(site, place.plan, uniform, p.pressure)


@formula
def _size(p: InclinedDisc) -> float:
    return abs(p.pressure) + abs(p.shear_x) + abs(p.shear_y)


@formula
def _ball(p: InclinedDisc, at: At) -> far.Ball:
    square, radius, reach = round_disc_at(p, at, p.depth)
    return far.Ball(square, radius, min(reach, p.slope_reach))


@formula
def _as_forces(effect: far.Effect, p: InclinedDisc, at: At, clearance: float) -> Tensor:
    density = Density(p.pressure, p.slope_x / p.radius, p.slope_y / p.radius, p.shear_x, p.shear_y)
    return over_disc(effect, p, p.depth, density, at, clearance)


@far.continued(_ball, _as_forces, far.inclined_surface_stress)
def inclined_surface_circle(p: InclinedDisc, at: At) -> None:
    """Boussinesq's and Cerruti's forces, integrated over the disc."""
    place, d, rim = _locate(p, at)
    add_limit(at, _at_surface, p, place, d, rim, p.radius, _size(p))


@far.continued(_ball, _as_forces, far.inclined_buried_stress)
def inclined_buried_circle(p: InclinedDisc, at: At) -> None:
    """Mindlin's forces, integrated over the disc."""
    place, d, rim = _locate(p, at)
    add_limit(at, _buried, p, place, d, rim, p.radius, _size(p))


@far.continued(_ball, _as_forces, far.buried_stress)
def buried_circle(p: InclinedDisc, at: At) -> None:
    """The same under a uniform pressure alone."""
    place, d, rim = _locate(p, at)
    add_limit(at, _buried_uniform, p, place, d, rim, p.radius, _size(p))


@far.continued(_ball, _as_forces, far.inclined_displacement)
def inclined_circle_displacement(p: InclinedDisc, at: At) -> None:
    """At any depth."""
    place, d, _ = _locate(p, at)
    site, uniform, bend, tilted = _loads(p, place, d, True)
    pressed = radial.vertical_displacement(site, place.plan, uniform)
    pushed = radial.horizontal_displacement(site, place.plan, uniform, bend, p.shear_x, p.shear_y)
    turned = radial.tilted_displacement(site, place.plan, tilted, p.slope_x, p.slope_y)
    add_displacement(at, summed_vectors(summed_vectors(pressed, p.pressure, pushed, 1.0), 1.0, turned, 1.0), p.radius)
