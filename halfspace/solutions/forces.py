"""Point forces (Boussinesq, Cerruti, Mindlin 1936) in direction cosines: few operations, and no power to overflow.

The notation is that of ``mindlin``. A stress is 1/R^2 times a polynomial in the cosines of the ray from the force, plus
the same for its image. On a ray e is the vertical cosine, and v = 1/(1 + e).
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.elementary import inverse_sqrt
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, like
from halfspace.kernels.tensor import Tensor, Vector, summed
from halfspace.solutions import mindlin


class Ray(NamedTuple):
    """From a force or its image to a point: the cosines, and 1/R."""

    x: Real
    y: Real
    e: Real
    inverse: Real


class _Shear(NamedTuple):
    """The factors in R^2 times the stress of a horizontal force f, on the ray n."""

    hoop: Real  # of (f . n) delta_ab
    excess: Real  # of (f . n) n_a n_b
    mixed: Real  # of f_a n_b + f_b n_a
    zz: Real  # of f . n
    shear: Real  # of (f . n) n_a, in sigma_az
    straight: Real  # of f_a, in sigma_az


@formula
def ray(x: Real, y: Real, w: Real) -> Ray:
    """From the offsets, which must not all be 0."""
    inverse = inverse_sqrt(x * x + (y * y + w * w))
    return Ray(x * inverse, y * inverse, w * inverse, inverse)


@formula
def _about_the_axis(a: Ray, force: float, hoop: Real, excess: Real, zz: Real, shear: Real) -> Tensor:
    """From the factors of delta_ab, of n_a n_b, of sigma_zz, and of n_a in sigma_az."""
    scale = force * a.inverse * a.inverse
    hoop, excess, shear = scale * hoop, scale * excess, scale * shear
    along_x = excess * a.x
    return Tensor(hoop + along_x * a.x, hoop + excess * a.y * a.y, scale * zz, along_x * a.y, shear * a.x, shear * a.y)


@formula
def surface_stress(nu: float, force: float, a: Ray) -> Tensor:
    """Boussinesq's."""
    m, e, v = (1 - 2 * nu) / 3, a.e, 1 / (1 + a.e)
    return _about_the_axis(a, force * (1.5 / pi), m * (v - e), e - m * v * (1 + v), e * e * e, e * e)


@formula
def buried_stress(nu: float, force: float, c: float, z: Real, one: Ray, two: Ray) -> Tensor:
    """Mindlin's, from the rays of the force and of its image."""
    m, kappa, mu, scale = 1 - 2 * nu, 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), force * mindlin.factor(1.0, nu)
    steep = m + 3 * one.e * one.e
    direct = _about_the_axis(one, scale, -m * one.e, 3 * one.e, steep * one.e, steep)

    e, v, c_, z_, d_ = two.e, 1 / (1 + two.e), c * two.inverse, z * two.inverse, (z - c) * two.inverse  # _ is over R
    lever = c_ * z_ * e
    hoop = (2 * nu * kappa) * e + (4 * nu) * c_ * (3 * e * e - 1) - kappa * d_ + mu * v - 6 * lever
    excess = (3 * kappa) * d_ - mu * v * (1 + v) + 30 * lever
    zz = e * (e * ((3 * kappa) * z_ + 30 * lever) - c_ * (15 * z_ - 3 * c_)) - m * d_
    shear = e * ((3 * kappa) * z_ + 30 * lever) - c_ * (9 * z_ + 3 * c_) - m
    return summed(direct, _about_the_axis(two, scale, hoop, excess, zz, shear))


@formula
def buried_displacement(nu: float, force: float, c: float, z: Real, one: Ray, two: Ray) -> Vector:
    """Mindlin's 2 G u."""
    kappa, mu, scale = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), force * mindlin.factor(1.0, nu)
    e, lever, first, second = two.e, (2 * c) * z * two.inverse * two.inverse, scale * one.inverse, scale * two.inverse
    direct, image = first * one.e, second * (kappa * (z - c) * two.inverse - mu / (1 + e) + 3 * lever * e)
    down = (8 * (1 - nu) * (1 - nu) - kappa) - lever + (kappa + 3 * lever) * e * e
    return Vector(
        direct * one.x + image * two.x, direct * one.y + image * two.y, first * kappa + direct * one.e + second * down
    )


@formula
def _sheared(a: Ray, force_x: float, force_y: float, terms: _Shear) -> Tensor:
    square = a.inverse * a.inverse
    along, mixed, straight = (force_x * a.x + force_y * a.y) * square, terms.mixed * square, terms.straight * square
    hoop, excess, shear = along * terms.hoop, along * terms.excess, along * terms.shear
    half_x, half_y = 0.5 * excess * a.x + force_x * mixed, 0.5 * excess * a.y + force_y * mixed
    xx, yy, xy = hoop + 2 * half_x * a.x, hoop + 2 * half_y * a.y, half_x * a.y + half_y * a.x
    return Tensor(xx, yy, along * terms.zz, xy, shear * a.x + force_x * straight, shear * a.y + force_y * straight)


@formula
def surface_shear_stress(nu: float, force_x: float, force_y: float, a: Ray) -> Tensor:
    """Cerruti's, of a horizontal force."""
    m, e, v = 1 - 2 * nu, a.e, 1 / (1 + a.e)
    mixed = m * v * v
    terms = _Shear(mixed - m, 3 - mixed * (1 + 2 * v), mixed, 3 * e * e, 3 * e, like(e, 0.0))
    return _sheared(a, force_x * (0.5 / pi), force_y * (0.5 / pi), terms)


@formula
def buried_shear_stress(nu: float, force_x: float, force_y: float, c: float, z: Real, one: Ray, two: Ray) -> Tensor:
    """Mindlin's, of a horizontal force."""
    m, kappa, mu, unit = 1 - 2 * nu, 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), mindlin.factor(1.0, nu)
    e = one.e
    direct = _Shear(like(e, -m), like(e, 3.0), like(e, m), 3 * e * e - m, 3 * e, m * e)

    e, v, c_, z_ = two.e, 1 / (1 + two.e), c * two.inverse, z * two.inverse
    spread, lever = mu * v * v, 6 * c_ * z_
    steep = 3 * kappa - 5 * lever
    image = _Shear(
        spread - m * kappa - 6 * c_ * (c_ - m * e),
        steep - spread * (1 + 2 * v),
        spread + lever - m,
        m + steep * e * e - 6 * c_ * (c_ + m * e),
        steep * e - (6 * m) * c_,
        lever * e - m * (z - c) * two.inverse,
    )
    a, b = force_x * unit, force_y * unit
    return summed(_sheared(one, a, b, direct), _sheared(two, a, b, image))


@formula
def buried_shear_displacement(
    nu: float, force_x: float, force_y: float, c: float, z: Real, one: Ray, two: Ray
) -> Vector:
    """Mindlin's 2 G u, of a horizontal force."""
    kappa, mu = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu)
    a, b = force_x * mindlin.factor(1.0, nu), force_y * mindlin.factor(1.0, nu)
    v, lever = 1 / (1 + two.e), (2 * c) * z * two.inverse * two.inverse
    direct, image = (a * one.x + b * one.y) * one.inverse, (a * two.x + b * two.y) * two.inverse
    straight, outward = kappa * one.inverse + (1 + lever + mu * v) * two.inverse, kappa - 3 * lever - mu * v * v
    return Vector(
        a * straight + direct * one.x + image * outward * two.x,
        b * straight + direct * one.y + image * outward * two.y,
        direct * one.e + image * (kappa * (z - c) * two.inverse - 3 * lever * two.e + mu * v),
    )
