"""The shear of a rigid circle, and Hertz's circle with its own (Hamilton and Goodman 1966). Lengths are in radii.

A punch of the radius t has the potentials of a point at the complex depth zeta = z - i t. With Q^2 = r^2 + zeta^2 and
u = 1/(Q + zeta), its F is the imaginary part of 2 pi ln u. Hertz's pressure is the sum of all punches up to its radius,
each with the weight t, and that integral is closed too. The notation is that of ``radial``.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from halfspace.hints import Numbers
from halfspace.kernels.complex import Complex, joined, reciprocal
from halfspace.kernels.elementary import atan2, principal_root
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import Flags, Real, any_of, where
from halfspace.kernels.limits import add_limit
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Tensor, add_displacement, add_stress, position, summed, summed_vectors
from halfspace.kernels.tile import At
from halfspace.solutions import radial
from halfspace.solutions.ladder import Ladder, Sides, Site, site_at, unused
from halfspace.solutions.radial import Bend, Plan, Radial, plan_of
from halfspace.solutions.rims import Disc, disc_of, disc_offsets
from halfspace.solutions.source import Source, all_zero, solves
from halfspace.solutions.traction import Form, Shape, Traction

_TINY = 1e-60
# From here on the closed integral over the punches cancels, and Gauss's rule gives it to rounding.
_FAR = 16.0
_PUNCHES = tuple((float(t), float(t * w)) for t, w in zip(*np.polynomial.legendre.leggauss(6), strict=True) if t > 0)


class Sliding(Disc):
    shear_x: Entry
    shear_y: Entry


class _Potentials(NamedTuple):
    """Over 2 pi. A d stands for D."""

    f: Real
    f1: Real
    f2: Real
    df: Real
    df1: Real
    dx: Real
    ddx: Real
    ddy: Real


class _Place(NamedTuple):
    plan: Plan
    gap: Real  # r^2 - 1


@formula
def _roots(gap: Real, z: Real, t: float) -> tuple[Complex, Complex, Complex, Complex, Real]:
    """zeta, Q, 1/Q, u and the phase of Q + zeta, where ``gap`` is r^2 - t^2."""
    re, im, inverse = principal_root(gap + z * z, 2 * t * z, -1.0)
    zeta, q = joined(z, -t), joined(re, -abs(im))
    total = q + zeta
    return zeta, q, joined(re, abs(im)) * inverse, reciprocal(total), atan2(total.im, total.re)


@formula
def _punch(gap: Real, z: Real, t: float) -> _Potentials:
    """Of the pressure 1/sqrt(t^2 - r^2)."""
    zeta, _, over_q, u, phase = _roots(gap, z, t)
    cube, square = over_q * over_q * over_q, u * u
    df, ddx = -(u * over_q).im, -(square * over_q).im
    return _Potentials(-phase, -over_q.im, (zeta * cube).im, df, cube.im, u.im, ddx, 0.5 * square.im)


@formula
def _near(gap: Real, z: Real) -> _Potentials:
    """Of the pressure sqrt(1 - r^2)."""
    zeta, q, over_q, u, phase = _roots(gap, z, 1.0)
    w = zeta * u
    sixth = u * (w - 2) * (-1 / 6)
    return _Potentials(
        q.re + 0.75 * (zeta * q).im - (0.5 * z * z + 0.25 * (1 - gap)) * phase,
        q.im - z * phase,
        -over_q.re - phase,
        u.re + 0.5 * (w.im + phase),
        u.im - (u * over_q).re,
        0.5 * (z * phase + w.re) + ((zeta * w).im - 2 * q.im) * (1 / 6),
        0.5 * (u * u).re - sixth.im,
        ((w * (w - 5)).im - 3 * phase) * (1 / 24) - sixth.re,
    )


@formula
def _with(total: _Potentials, mask: Flags, keep: float, more: _Potentials, weight: float) -> _Potentials:
    """keep total + weight more, in the lanes of the mask."""
    return _Potentials(
        where(mask, keep * total.f + weight * more.f, total.f),
        where(mask, keep * total.f1 + weight * more.f1, total.f1),
        where(mask, keep * total.f2 + weight * more.f2, total.f2),
        where(mask, keep * total.df + weight * more.df, total.df),
        where(mask, keep * total.df1 + weight * more.df1, total.df1),
        where(mask, keep * total.dx + weight * more.dx, total.dx),
        where(mask, keep * total.ddx + weight * more.ddx, total.ddx),
        where(mask, keep * total.ddy + weight * more.ddy, total.ddy),
    )


@formula
def _hertz(gap: Real, z: Real) -> _Potentials:
    total, far, keep = _near(gap, z), gap + z * z > _FAR * _FAR, 0.0
    if any_of(far):
        for t, weight in _PUNCHES:
            total, keep = _with(total, far, keep, _punch(gap + (1 - t * t), z, t), weight), 1.0
    return total


@formula
def _as_radial(site: Site, gap: Real, a: _Potentials) -> tuple[Radial, Bend]:
    """At the surface Psi = z X - 2 nu Y, and the Laplacian of Y is -F."""
    zero = unused(gap)
    value, rate = Ladder(zero, a.f, a.f1, a.f2, zero), Ladder(a.dx, a.df, a.df1, zero, zero)
    bend = Bend(site.z * a.dx + site.nu * (a.f + (gap + 1) * a.ddy), site.z * a.ddx - 2 * site.nu * a.ddy)
    return Radial(Sides(value, value), Sides(rate, rate)), bend


@formula
def _locate(p: Disc, at: At) -> tuple[_Place, Real, Flags]:
    x, y, z, gap, rim = disc_offsets(p, at, position(at)[2], _TINY)
    return _Place(plan_of(x, y), gap), z, rim


@formula
def _punch_stress(p: Sliding, place: _Place, z: Real) -> Tensor:
    site = site_at(p.poisson, 0.0, z, z, False)
    load, bend = _as_radial(site, place.gap, _punch(place.gap, z, 1.0))
    return radial.horizontal_stress(site, place.plan, load, bend, pi * p.shear_x, pi * p.shear_y)


@formula
def disc_punch_shear(p: Sliding, at: At) -> None:
    """The shear alone, in the shape of a rigid circle's pressure."""
    place, z, rim = _locate(p, at)
    # At the tiny depth, rounding leaves up to 1e14 of the shear in a component that vanishes by symmetry.
    add_limit(at, _punch_stress, p, place, z, rim, p.radius, 1e28 * (abs(p.shear_x) + abs(p.shear_y)))


@formula
def disc_punch_shear_displacement(p: Sliding, at: At) -> None:
    """Under the punch u_x is uniform."""
    place, z, _ = _locate(p, at)
    site = site_at(p.poisson, 0.0, z, z, False)
    load, bend = _as_radial(site, place.gap, _punch(place.gap, z, 1.0))
    add_displacement(
        at, radial.horizontal_displacement(site, place.plan, load, bend, p.shear_x, p.shear_y), pi * p.radius
    )


@formula
def _hertz_load(p: Sliding, at: At) -> tuple[Site, Plan, Radial, Bend]:
    place, z, _ = _locate(p, at)
    site = site_at(p.poisson, 0.0, z, z, False)
    load, bend = _as_radial(site, place.gap, _hertz(place.gap, z))
    return site, place.plan, load, bend


@formula
def hertz_circle(p: Sliding, at: At) -> None:
    """Huber's (1904) field. The peak is 3/2 of the mean, and the potentials lack 2 pi."""
    site, plan, load, _ = _hertz_load(p, at)
    add_stress(at, radial.vertical_stress(site, plan, load, 3 * pi * p.pressure))


@formula
def sliding_hertz_circle(p: Sliding, at: At) -> None:
    """The same with its shear."""
    site, plan, load, bend = _hertz_load(p, at)
    pushed = radial.horizontal_stress(site, plan, load, bend, 3 * pi * p.shear_x, 3 * pi * p.shear_y)
    add_stress(at, summed(radial.vertical_stress(site, plan, load, 3 * pi * p.pressure), pushed))


@formula
def hertz_circle_displacement(p: Sliding, at: At) -> None:
    """With or without shear."""
    site, plan, load, bend = _hertz_load(p, at)
    pressed = radial.vertical_displacement(site, plan, load)
    pushed = radial.horizontal_displacement(site, plan, load, bend, p.shear_x, p.shear_y)
    add_displacement(at, summed_vectors(pressed, p.pressure, pushed, 1.0), 3 * pi * p.radius)


def _elliptically(p: Sliding) -> list[Traction]:
    shear = (p.shear_x, p.shear_y)
    return [Traction(Shape.DISC, p.x, p.y, 0.0, p.pressure, shear=shear, radius=p.radius, form=Form.HERTZ)]


@solves("hertz_circle")
def _hertz_circle(
    *, poisson: Numbers, pressure: Numbers, radius: Numbers, x: Numbers, y: Numbers, shear_x: Numbers, shear_y: Numbers
) -> Source[Sliding]:
    table = Sliding(**vars(disc_of(poisson, pressure, radius, x, y)), shear_x=shear_x, shear_y=shear_y)
    body = hertz_circle if all_zero(shear_x, shear_y) else sliding_hertz_circle
    return Source(Kernel(body), hertz_circle_displacement, table, acts=_elliptically)
