"""The rigid circle (Boussinesq) and the uniform one (Love 1929), at the surface. Lengths are in radii."""

from math import nan, pi

import numpy as np

from halfspace.errors import refuse
from halfspace.hints import Numbers
from halfspace.kernels.elementary import atan2, principal_root
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import (
    Flags,
    Real,
    any_of,
    sqrt,
    where,
)
from halfspace.kernels.tensor import Tensor, add_tensor, add_vector, position, tiny
from halfspace.kernels.tile import At, narrow
from halfspace.solutions import far, sliding
from halfspace.solutions import inclined_circles as inclined
from halfspace.solutions.far_shapes import Density, over_disc, round_disc_at
from halfspace.solutions.rims import Disc, Rim, disc_of, disc_offsets, rim_integrals
from halfspace.solutions.source import AnySource, Source, all_zero, solves
from halfspace.solutions.traction import Form, Shape, Traction


@formula
def _axisymmetric(x: Real, y: Real, r2: Real, radial: Real, hoop: Real) -> tuple[Real, Real, Real]:
    """sigma_xx, sigma_yy and sigma_xy. On the axis the radial and hoop stresses are equal, so any direction serves."""
    excess = (radial - hoop) / where(r2 < tiny(r2), 1.0, r2)
    return hoop + excess * (x * x), hoop + excess * (y * y), excess * (x * y)


@formula
def _punch_terms(p: Disc, z: Real, gap: Real) -> tuple[Real, Real, Real, Real, Real, Real]:
    """1/Q = u + i v, 1/|Q|^2, Q + zeta and Im S."""
    q_re, q_im, inverse = principal_root(gap + z * z, z + z, -1.0)
    u, v = q_re * inverse, -q_im * inverse
    sum_re, sum_im = q_re + z, q_im - 1
    s_im = -((1 - 2 * p.poisson - z * u) * sum_im + z * v * sum_re) / (sum_re * sum_re + sum_im * sum_im)
    return u, v, inverse, sum_re, sum_im, s_im


@formula
def _unless_unbounded(value: Real, rim: Flags, bound: float) -> Real:
    return where(rim & (abs(value) > bound), nan, value)


@formula
def rigid_circle(p: Disc, at: At) -> None:
    """Boussinesq's punch; on the axis, Hruban (1943), eq. 44.

    With zeta = z - i, Q^2 = r^2 + zeta^2 and S = (1 - 2 nu - z/Q)/(Q + zeta), in units of p/2:
    sigma_zz = Im(1/Q + z zeta/Q^3), sigma_rr = Im(1/Q - z zeta/Q^3 - S), sigma_tt = Im(2 nu/Q + S) and
    sigma_rz = z r Im(1/Q^3).
    """
    least = tiny(narrow(at, 0.0))
    dx, dy, dz, wide_gap, rim = disc_offsets(p, at, position(at)[2], least)
    x, y, z, gap = narrow(at, dx), narrow(at, dy), narrow(at, dz), narrow(at, wide_gap)
    u, v, inverse, _, _, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p.pressure
    re, im, weight = (gap + z * z) * inverse, (z + z) * inverse, scale * z * inverse
    cube_re, cube_im = weight * (re * u - im * v), weight * (re * v + im * u)  # scale z/Q^3
    deviator = z * cube_im - cube_re
    zz = scale * v + deviator
    hoop = scale * (2 * p.poisson * v + s_im)
    xx, yy, xy = _axisymmetric(x, y, x * x + y * y, scale * (v - s_im) - deviator, hoop)
    xz, yz = cube_im * x, cube_im * y
    if any_of(rim):
        # At the tiny depth an unbounded component is at least 1e9 p, and a bounded one is of the order of p.
        bound = 1e3 * abs(scale)
        xx, yy = _unless_unbounded(xx, rim, bound), _unless_unbounded(yy, rim, bound)
        zz, xy = _unless_unbounded(zz, rim, bound), _unless_unbounded(xy, rim, bound)
        xz, yz = _unless_unbounded(xz, rim, bound), _unless_unbounded(yz, rim, bound)
    add_tensor(at, xx, yy, zz, xy, xz, yz)


@formula
def rigid_circle_displacement(p: Disc, at: At) -> None:
    """2 G u_r = -r Im S and 2 G u_z = z Im(1/Q) - 2 (1 - nu) arg(Q + zeta), in units of p a/2."""
    x, y, z, gap, _ = disc_offsets(p, at, position(at)[2], 1e-100)
    _, v, _, sum_re, sum_im, s_im = _punch_terms(p, z, gap)
    scale = 0.5 * p.pressure * p.radius
    settlement = z * v - 2 * (1 - p.poisson) * atan2(sum_im, sum_re)
    add_vector(at, -scale * s_im * x, -scale * s_im * y, scale * settlement)


@formula
def _potentials(p: Disc, at: At) -> tuple[Real, Real, Real, Rim]:
    """x, y and z, and the integrals of the uniform circle."""
    x, y, z, gap, _ = disc_offsets(p, at, position(at)[2], 1e-100)
    return x, y, z, rim_integrals(sqrt(x * x + y * y), gap, z)


@formula
def _ball(p: Disc, at: At) -> far.Ball:
    return round_disc_at(p, at, 0.0)


@formula
def _as_forces(effect: far.Effect, p: Disc, at: At, clearance: float) -> Tensor:
    return over_disc(effect, p, 0.0, Density(p.pressure, 0.0, 0.0, 0.0, 0.0), at, clearance)


@far.continued(_ball, _as_forces, far.surface_stress)
def circle(p: Disc, at: At) -> None:
    """Boussinesq's point load, integrated over the disc."""
    x, y, z, rim = _potentials(p, at)
    _, angle, f_zz, f_r, f_rz, x_r = rim[:6]
    nu, scale = p.poisson, p.pressure / (2 * pi)
    spread = z * f_r + (1 - 2 * nu) * x_r
    radial, hoop = scale * (angle - z * f_zz - spread), scale * (2 * nu * angle + spread)
    xx, yy, xy = _axisymmetric(x, y, x * x + y * y, radial, hoop)
    add_tensor(at, xx, yy, scale * (angle + z * f_zz), xy, scale * z * f_rz * x, scale * z * f_rz * y)


@far.continued(_ball, _as_forces, far.displacement)
def circle_displacement(p: Disc, at: At) -> None:
    """Boussinesq's displacements, integrated over the disc."""
    x, y, z, rim = _potentials(p, at)
    f, angle, _, f_r, _, x_r = rim[:6]
    nu, scale = p.poisson, p.pressure * p.radius / (2 * pi)
    radial = -scale * (z * f_r + (1 - 2 * nu) * x_r)
    add_vector(at, radial * x, radial * y, scale * (2 * (1 - nu) * f + z * angle))


def _evenly(disc: Disc) -> list[Traction]:
    return [Traction(Shape.DISC, disc.x, disc.y, 0.0, disc.pressure, radius=disc.radius)]


def _linearly(disc: inclined.InclinedDisc) -> list[Traction]:
    slope, shear = (disc.slope_x / disc.radius, disc.slope_y / disc.radius), (disc.shear_x, disc.shear_y)
    return [_evenly(disc)[0]._replace(depth=disc.depth, slope=slope, shear=shear)]


def _pressing(punch: Disc) -> list[Traction]:
    return [_evenly(punch)[0]._replace(form=Form.PUNCH)]


def _shearing(punch: sliding.Sliding) -> list[Traction]:
    return [_pressing(punch)[0]._replace(pressure=0.0, shear=(punch.shear_x, punch.shear_y))]


@solves("rigid_circle")
def _rigid_circle(
    *,
    poisson: Numbers,
    pressure: Numbers,
    radius: Numbers,
    x: Numbers,
    y: Numbers,
    shear_x: Numbers = 0.0,
    shear_y: Numbers = 0.0,
) -> list[AnySource]:
    table = disc_of(poisson, pressure, radius, x, y)
    pressed = Source(Kernel(rigid_circle, double=False), rigid_circle_displacement, table, acts=_pressing)
    if all_zero(shear_x, shear_y):
        return [pressed]
    sheared = sliding.Sliding(**vars(table), shear_x=shear_x, shear_y=shear_y)
    return [
        pressed,
        Source(Kernel(sliding.disc_punch_shear), sliding.disc_punch_shear_displacement, sheared, acts=_shearing),
    ]


@solves("circle")
def circle_source(
    *,
    poisson: Numbers,
    pressure: Numbers,
    radius: Numbers,
    x: Numbers,
    y: Numbers,
    depth: Numbers = 0.0,
    shear_x: Numbers = 0.0,
    shear_y: Numbers = 0.0,
    eccentricity_x: Numbers = 0.0,
    eccentricity_y: Numbers = 0.0,
) -> AnySource:
    """The simplest kernel that serves."""
    disc = disc_of(poisson, pressure, radius, x, y)
    uniform, at_surface = all_zero(shear_x, shear_y, eccentricity_x, eccentricity_y), all_zero(depth)
    if uniform and at_surface:
        return Source(Kernel(circle), circle_displacement, disc, acts=_evenly)
    offset = np.hypot(eccentricity_x, eccentricity_y)
    refuse(
        offset > radius / 4 * (1 + 1e-12),
        "an eccentricity of {:g} m is outside the circle's kern of {:g} m, so it would lift off. That is a problem of "
        "contact, without a closed form: solve it with hs.contact.footings, or give the circle as a Polygon of many "
        "sides",
        offset,
        radius / 4,
    )
    slope_x, slope_y = (4 * pressure * offset / radius for offset in (eccentricity_x, eccentricity_y))
    # At the rim of the kern that is 12 radii. The slope's terms lose two digits for each tenfold distance.
    reach = 12 * radius / (4 * offset / radius + 1e-6) ** 0.5
    table = inclined.InclinedDisc(
        **vars(disc), shear_x=shear_x, shear_y=shear_y, depth=depth, slope_x=slope_x, slope_y=slope_y, slope_reach=reach
    )
    buried = inclined.buried_circle if uniform else inclined.inclined_buried_circle
    body = inclined.inclined_surface_circle if at_surface else buried
    return Source(Kernel(body), inclined.inclined_circle_displacement, table, unbounded_at=(depth,), acts=_linearly)
