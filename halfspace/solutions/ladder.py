"""Mindlin's (1936) vertical and horizontal force, for any shape of load, as sums of a ladder of potentials.

The notation and the vertical force are those of ``mindlin``. With Y' = X and R the integral of the distance, let

    Theta = F1 + kappa F2 + 2 c F2'                  N = d F1 + (kappa z + c) F2 + 2 c z F2'
    Psi = R1 + kappa R2 + 2 c z F2 + mu Y2           W = -d F1 - kappa d F2 - 2 c z F2' + mu X2
    G = 2 (1 - nu)(F1 + F2)

Then a force along b gives, in tension and times 8 pi (1 - nu),

    sigma_ac = 2 nu Theta_b delta_ac + G_c delta_ab + G_a delta_cb - Psi_abc       2 G u_a = 2 G delta_ab - Psi_ab
    sigma_zz = (2 nu Theta + W')_b       sigma_az = G' delta_ab - N_ab             2 G u_z = W_b

At the surface both sides are one, and this is Cerruti's solution. Each function here is one such sum. It is linear,
so its ladders may hold the potentials, any horizontal derivative of them, or their integral along an edge.
"""

from math import pi
from typing import NamedTuple

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, like, maximum, where
from halfspace.solutions import mindlin


class Ladder(NamedTuple):
    """X, and its derivatives F, F', F'' and F''' along z. The compiler drops the rungs that no sum uses."""

    x: Real
    f: Real
    f1: Real
    f2: Real
    f3: Real


class Sides(NamedTuple):
    """Of the load, and of its image."""

    one: Ladder
    two: Ladder


class Site(NamedTuple):
    """Where a point lies. ``buried`` must be a constant, which picks the sums as they compile."""

    nu: float
    c: float
    z: Real
    d: Real
    buried: bool


@formula
def site_at(nu: float, c: float, z: Real, d: Real, buried: bool) -> Site:
    """z follows d to the tiny depth at an edge on the surface."""
    return Site(nu, c, maximum(z, d), d, True) if buried else Site(nu, 0.0, d, d, False)


@formula
def unit(site: Site) -> float:
    """The factor of all sums."""
    return 1 / (8 * pi * (1 - site.nu)) if site.buried else 1 / (2 * pi)


@formula
def unused(model: Real) -> Real:
    """A rung that no sum of this kernel reads."""
    return like(model, 0.0)


@formula
def seen_from(d: Real, below: Ladder) -> Ladder:
    """The load's own ladder on either side of it, from that at the distance |d| below. X is of no use there."""
    return Ladder(below.x, below.f, where(d < 0, -below.f1, below.f1), below.f2, where(d < 0, -below.f3, below.f3))


@formula
def _flat(a: Ladder) -> Ladder:
    return Ladder(-a.f1, -a.f2, -a.f3, unused(a.f), unused(a.f))


@formula
def laplacian(sides: Sides) -> Sides:
    """The horizontal Laplacian, of potentials that are harmonic."""
    return Sides(_flat(sides.one), _flat(sides.two))


@formula
def spreading(site: Site, sides: Sides) -> Real:
    """Of the vertical force: u_a is its first horizontal derivative, and sigma_ab holds its second."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return (2 * nu - 1) * one.x - z * one.f
    return mindlin.image_horizontal(nu, c, z, two.f, two.x, two.f1) - d * one.f


@formula
def swelling(site: Site, sides: Sides) -> Real:
    """Of the vertical force: the factor of delta_ab."""
    (nu, c, _, _, buried), (one, two) = site, sides
    return 2 * nu * one.f1 + mindlin.image_isotropic(nu, c, two.f1, two.f2) if buried else 2 * nu * one.f1


@formula
def pressing(site: Site, sides: Sides) -> Real:
    """Of the vertical force: sigma_zz."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return one.f1 - z * one.f2
    return mindlin.image_vertical(nu, c, z, two.f1, two.f2, two.f3) + 2 * (1 - nu) * one.f1 - d * one.f2


@formula
def shearing(site: Site, sides: Sides) -> Real:
    """Of the vertical force: sigma_az is its horizontal derivative."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return -z * one.f1
    return mindlin.image_shear(nu, c, z, two.f, two.f1, two.f2) + (1 - 2 * nu) * one.f - d * one.f1


@formula
def sinking(site: Site, sides: Sides) -> Real:
    """Of the vertical force: u_z."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return 2 * (1 - nu) * one.f - z * one.f1
    return mindlin.image_settlement(nu, c, z, two.f, two.f1, two.f2) + (3 - 4 * nu) * one.f - d * one.f1


@formula
def dilating(site: Site, sides: Sides) -> Real:
    """2 nu Theta."""
    (nu, c, _, _, buried), (one, two) = site, sides
    return 2 * nu * (one.f + (3 - 4 * nu) * two.f + 2 * c * two.f1 if buried else one.f)


@formula
def paired(site: Site, one: Real, two: Real) -> Real:
    """G, from F of both sides."""
    return 2 * (1 - site.nu) * (one + two) if site.buried else one


@formula
def leaning(site: Site, sides: Sides) -> Real:
    """N."""
    (nu, c, z, d, buried), (one, two) = site, sides
    return d * one.f + ((3 - 4 * nu) * z + c) * two.f + 2 * c * z * two.f1 if buried else z * one.f


@formula
def lifting(site: Site, sides: Sides) -> Real:
    """W."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return (1 - 2 * nu) * one.x - z * one.f
    return 4 * (1 - nu) * (1 - 2 * nu) * two.x - d * (one.f + (3 - 4 * nu) * two.f) - 2 * c * z * two.f1


@formula
def rocking(site: Site, sides: Sides) -> Real:
    """2 nu Theta + W'."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return -z * one.f1
    image = (2 * c * (2 * nu - 1) - (3 - 4 * nu) * d) * two.f1 - 2 * c * z * two.f2
    return image + (1 - 2 * nu) * (two.f - one.f) - d * one.f1


@formula
def bending(site: Site, r1: Real, r2: Real, f2: Real, y2: Real) -> Real:
    """Psi, from R of both sides, and F and Y of the image."""
    nu, c, z, _, buried = site
    if not buried:
        return r1 + (1 - 2 * nu) * y2
    return r1 + (3 - 4 * nu) * r2 + 2 * c * z * f2 + 4 * (1 - nu) * (1 - 2 * nu) * y2


@formula
def curving(site: Site, sides: Sides) -> Real:
    """The horizontal Laplacian of Psi."""
    (nu, c, z, d, buried), (one, two) = site, sides
    if not buried:
        return 2 * nu * one.f - z * one.f1
    kappa = 3 - 4 * nu
    image = (kappa - 4 * (1 - nu) * (1 - 2 * nu)) * two.f - kappa * (z + c) * two.f1 - 2 * c * z * two.f2
    return image + one.f - d * one.f1
