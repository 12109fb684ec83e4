"""Mindlin's (1936) buried force as derivatives of two potentials, for any shape of load.

With the load at depth c, d = z - c and s = z + c, let F be the integral of 1/R over the load and X that of
ln(R + s). Index 1 takes them at the height d above the load, index 2 at the height s above its image. A prime
is d/dz, a and b are horizontal, kappa = 3 - 4 nu and mu = 4 (1 - nu)(1 - 2 nu). Then, times -8 pi (1 - nu),

    sigma_ab = 2 nu (F1' + kappa F2' - 2 c F2'') delta_ab - d F1_ab - kappa d F2_ab - mu X2_ab + 2 c z F2'_ab
    sigma_zz = 2 (1 - nu)(F1' + F2') - d F1'' + (2 c (1 - 2 nu) - kappa s) F2'' + 2 c z F2'''
    sigma_az = (1 - 2 nu)(F1_a - F2_a) - d F1'_a + (c - kappa z) F2'_a + 2 c z F2''_a

and, times 8 pi (1 - nu),

    2 G u_a = -d F1_a - kappa d F2_a - mu X2_a + 2 c z F2'_a
    2 G u_z = kappa F1 - d F1' + (8 (1 - nu)^2 - kappa) F2 - kappa s F2' + 2 c z F2''

The functions here are the image's terms, without that factor. A horizontal derivative may be of any order and
direction, as long as all arguments of one call share it.
"""

from math import pi

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real


@formula
def factor(intensity: float, nu: float) -> float:
    """The load's force or pressure over 8 pi (1 - nu)."""
    return intensity / (8 * pi * (1 - nu))


@formula
def image_isotropic(nu: float, c: float, f_z: Real, f_zz: Real) -> Real:
    """The coefficient of delta_ab."""
    return 2 * nu * ((3 - 4 * nu) * f_z - 2 * c * f_zz)


@formula
def image_horizontal(nu: float, c: float, z: Real, f: Real, x: Real, f_z: Real) -> Real:
    """sigma_ab from second horizontal derivatives of F, X and F', or u_a from their first."""
    return (3 - 4 * nu) * (c - z) * f - 4 * (1 - nu) * (1 - 2 * nu) * x + 2 * c * z * f_z


@formula
def image_vertical(nu: float, c: float, z: Real, f_z: Real, f_zz: Real, f_zzz: Real) -> Real:
    """sigma_zz."""
    return 2 * (1 - nu) * f_z + (2 * c * (1 - 2 * nu) - (3 - 4 * nu) * (z + c)) * f_zz + 2 * c * z * f_zzz


@formula
def image_shear(nu: float, c: float, z: Real, f: Real, f_z: Real, f_zz: Real) -> Real:
    """sigma_az from first horizontal derivatives of F, F' and F''."""
    return (2 * nu - 1) * f + (c - (3 - 4 * nu) * z) * f_z + 2 * c * z * f_zz


@formula
def image_settlement(nu: float, c: float, z: Real, f: Real, f_z: Real, f_zz: Real) -> Real:
    """u_z."""
    kappa = 3 - 4 * nu
    return (8 * (1 - nu) * (1 - nu) - kappa) * f - kappa * (z + c) * f_z + 2 * c * z * f_zz
