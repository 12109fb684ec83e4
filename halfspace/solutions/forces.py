"""Boussinesq's and Mindlin's (1936) vertical force in direction cosines: few operations, and no power to overflow.

The notation is that of ``mindlin``. A stress is 1/R^2 times a polynomial in the cosines of the ray from the force, plus
the same for its image. On a ray e is the vertical cosine, and v = 1/(1 + e).
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.elementary import inverse_sqrt
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real
from halfspace.kernels.tensor import Tensor, Vector, summed
from halfspace.solutions import mindlin


class Ray(NamedTuple):
    """From a force or its image to a point: the cosines, and 1/R."""

    x: Real
    y: Real
    e: Real
    inverse: Real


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
    m, kappa, mu, scale = 1 - 2 * nu, 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), mindlin.factor(force, nu)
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
    kappa, mu, scale = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), mindlin.factor(force, nu)
    e, lever, first, second = two.e, (2 * c) * z * two.inverse * two.inverse, scale * one.inverse, scale * two.inverse
    direct, image = first * one.e, second * (kappa * (z - c) * two.inverse - mu / (1 + e) + 3 * lever * e)
    down = (8 * (1 - nu) * (1 - nu) - kappa) - lever + (kappa + 3 * lever) * e * e
    return Vector(
        direct * one.x + image * two.x, direct * one.y + image * two.y, first * kappa + direct * one.e + second * down
    )
