"""Kernels that turn the sum over the loads into the other fields."""

from math import inf, pi

from halfspace.kernels.elementary import atan2
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, any_of, is_single, maximum, minimum, rounded, sqrt, where
from halfspace.kernels.tile import (
    COHESION,
    FRICTION,
    MEAN_STRESS,
    OBLIQUITY,
    PRINCIPAL_ANGLE,
    SIGMA_1,
    SIGMA_2,
    SIGMA_3,
    TAU_MAX,
    TAU_PLANE,
    TOTAL,
    UX,
    UY,
    UZ,
    VON_MISES,
    XX,
    XY,
    XZ,
    YIELD_RATIO,
    YY,
    YZ,
    ZZ,
    At,
    Parameters,
    Z,
    coordinate,
    get,
    is_level,
    narrow,
    put,
)

LAYER_SIZE = 9
_ROOT_3 = 3**0.5


@formula
def own_layer(p: Parameters, at: At) -> int:
    """Start a level tile's table so that its layer comes first."""
    for first in range(0, LAYER_SIZE * int(p[0]), LAYER_SIZE):
        if any_of(coordinate(at, Z) < p[first + 2]):
            return first
    return -1


@formula
def add_ground(p: Parameters, at: At) -> None:
    """Add the stresses at rest, and note the strength. A boundary belongs to the layer below it.

    Table: the number of layers, then for each its top, bottom, the depth where it gets wet, the vertical stress
    at its top, its weight above and under water, K0, sin phi and c cos phi.
    """
    z = coordinate(at, Z)
    vertical = horizontal = friction = cohesion = narrow(at, 0.0)
    for layer in range(1 if is_level(at) else int(p[0])):
        k = 1 + LAYER_SIZE * layer
        inside = (z >= p[k]) & (z < p[k + 1])
        if is_level(at) or any_of(inside):
            dry, wet = narrow(at, minimum(z, p[k + 2]) - p[k]), narrow(at, maximum(z - p[k + 2], 0.0))
            weight = p[k + 3] + p[k + 4] * dry + p[k + 5] * wet
            vertical, horizontal = where(inside, weight, vertical), where(inside, p[k + 6] * weight, horizontal)
            friction, cohesion = where(inside, p[k + 7], friction), where(inside, p[k + 8], cohesion)
    put(at, TOTAL + XX, get(at, XX) + horizontal)
    put(at, TOTAL + YY, get(at, YY) + horizontal)
    put(at, TOTAL + ZZ, get(at, ZZ) + vertical)
    put(at, TOTAL + XY, get(at, XY))
    put(at, TOTAL + XZ, get(at, XZ))
    put(at, TOTAL + YZ, get(at, YZ))
    put(at, FRICTION, friction)
    put(at, COHESION, cohesion)


@formula
def _deviator(at: At) -> tuple[Real, Real, Real, Real, Real, Real, Real, Real]:
    """The mean stress, the six components of the deviator, and its invariant J2."""
    xx, yy, zz = get(at, TOTAL + XX), get(at, TOTAL + YY), get(at, TOTAL + ZZ)
    xy, xz, yz = get(at, TOTAL + XY), get(at, TOTAL + XZ), get(at, TOTAL + YZ)
    # From differences, so that the deviator has no trace however large the mean is.
    a, b, c = (xx - yy) * (1 / 3), (yy - zz) * (1 / 3), (zz - xx) * (1 / 3)
    j2 = 1.5 * (a * a + b * b + c * c) + xy * xy + xz * xz + yz * yz
    return (xx + yy + zz) * (1 / 3), a - c, b - a, c - b, xy, xz, yz, j2


@formula
def _mohr_circle(at: At) -> tuple[Real, Real]:
    """Centre and radius in the x-z plane."""
    xx, zz, xz = get(at, TOTAL + XX), get(at, TOTAL + ZZ), get(at, TOTAL + XZ)
    half = 0.5 * (zz - xx)
    return 0.5 * (xx + zz), sqrt(half * half + xz * xz)


@formula
def _put_sorted(at: At, single: Real, centre: Real, radius: Real) -> None:
    high, low = centre + radius, centre - radius
    put(at, SIGMA_1, maximum(single, high))
    put(at, SIGMA_2, maximum(minimum(single, high), low))
    put(at, SIGMA_3, minimum(single, low))


@formula
def principal_in_plane(p: Parameters, at: At) -> None:
    """Principal stresses where y is a principal direction."""
    centre, radius = _mohr_circle(at)
    _put_sorted(at, get(at, TOTAL + YY), centre, radius)


@formula
def principal_in_space(p: Parameters, at: At) -> None:
    """Principal stresses of any tensor.

    The cubic's trigonometric solution loses half its digits where two roots meet, as on every axis. So only the
    root that stands apart comes from the cubic. The gap of the other two is the norm of what is left of the
    deviator S without that root: S + (root/2) I - (3 root/2) P, with P the projector on its direction.
    """
    mean, xx, yy, zz, xy, xz, yz, j2 = _deviator(at)
    size = sqrt(j2 * (1 / 3))
    unit = 1 / where(size == 0, 1.0, size)
    xx, yy, zz, xy, xz, yz = xx * unit, yy * unit, zz * unit, xy * unit, xz * unit, yz * unit
    j3 = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    root = _ROOT_3 + abs(j3) * (0.16 - 0.013 * abs(j3))  # of root^3 - 3 root = |j3|, within 0.002
    for _ in range(3):
        root -= (root * (root * root - 3) - abs(j3)) / (3 * (root * root - 1))
    root = where(j3 < 0, -root, root)
    square = -0.5 * root / (root * root - 1)
    linear, constant = 1 + square * root, 0.5 * root + square * (root * root - 3)
    b_xx = square * (xx * xx + xy * xy + xz * xz) + linear * xx + constant
    b_yy = square * (yy * yy + xy * xy + yz * yz) + linear * yy + constant
    b_zz = square * (zz * zz + xz * xz + yz * yz) + linear * zz + constant
    b_xy = square * (xz * yz - zz * xy) + linear * xy
    b_xz = square * (xy * yz - yy * xz) + linear * xz
    b_yz = square * (xy * xz - xx * yz) + linear * yz
    gap = sqrt(0.5 * (b_xx * b_xx + b_yy * b_yy + b_zz * b_zz) + b_xy * b_xy + b_xz * b_xz + b_yz * b_yz)
    _put_sorted(at, mean + size * root, mean - 0.5 * size * root, size * gap)


@formula
def _noise(p: Parameters, at: At, size: Real) -> Real:
    """What rounding may leave of a stress that is exactly 0.

    On the free surface whole components vanish, and a ratio of their remains would speckle. p[0] is the
    rounding of the loads' pressures.
    """
    return size * (2e-6 if is_single(size) else 4e-15) + where(coordinate(at, Z) == 0, narrow(at, p[0]), 0.0)


@formula
def _ratio(shear: Real, strength: Real, noise: Real) -> Real:
    ratio = where(strength <= noise, inf, shear / strength)
    ratio = where((shear <= noise) & (strength >= -noise), 0.0, ratio)
    return where(shear == shear, ratio, shear)


@formula
def mohr_coulomb(p: Parameters, at: At) -> None:
    """Hruban (1943), eqs 31 and 32."""
    high, low = get(at, SIGMA_1), get(at, SIGMA_3)
    strength = (high + low) * get(at, FRICTION) + 2 * get(at, COHESION)
    put(at, YIELD_RATIO, _ratio(high - low, strength, _noise(p, at, abs(high) + abs(low))))


@formula
def drucker_prager(p: Parameters, at: At) -> None:
    """Hruban (1943), eq. 27, with k = sqrt3 sin phi (eq. 30b) and sigma = c cot phi (eq. 32)."""
    mean, _, _, _, _, _, _, j2 = _deviator(at)
    shear, strength = sqrt(j2), mean * get(at, FRICTION) + get(at, COHESION)
    put(at, YIELD_RATIO, _ratio(shear, strength, _noise(p, at, abs(mean) + shear)))


@formula
def obliquity(p: Parameters, at: At) -> None:
    """asin((sigma_1 - sigma_3)/(sigma_1 + sigma_3)), Borowicka (1958), Fig. 7."""
    high, low = get(at, SIGMA_1), get(at, SIGMA_3)
    noise = _noise(p, at, abs(high))
    angle = where(low <= noise, 90.0, atan2(high - low, 2 * sqrt(high * low)) * (180 / pi))
    angle = where((high - low <= noise) & (low >= -noise), 0.0, angle)
    put(at, OBLIQUITY, where(low == low, angle, low))


@formula
def principal_angle(p: Parameters, at: At) -> None:
    """From the vertical to the major direction in the x-z plane, in (-90, 90], positive towards +x."""
    xx, zz, xz = get(at, TOTAL + XX), get(at, TOTAL + ZZ), get(at, TOTAL + XZ)
    size = abs(xx) + abs(zz) + abs(xz)
    noise = _noise(p, at, size)
    angle = atan2(where(abs(xz) <= noise, 0.0, xz + xz), where(abs(zz - xx) <= noise, 0.0, zz - xx))
    put(at, PRINCIPAL_ANGLE, where(size == size, angle * (90 / pi), size))


@formula
def tau_max(p: Parameters, at: At) -> None:
    """The largest shear stress on any plane."""
    put(at, TAU_MAX, 0.5 * (get(at, SIGMA_1) - get(at, SIGMA_3)))


@formula
def tau_plane(p: Parameters, at: At) -> None:
    """The largest shear stress in the x-z plane."""
    put(at, TAU_PLANE, _mohr_circle(at)[1])


@formula
def von_mises(p: Parameters, at: At) -> None:
    """sqrt(3 J2)."""
    put(at, VON_MISES, sqrt(3 * _deviator(at)[7]))


@formula
def mean_stress(p: Parameters, at: At) -> None:
    """A third of the trace."""
    put(at, MEAN_STRESS, _deviator(at)[0])


@formula
def scale_displacement(p: Parameters, at: At) -> None:
    """Turn 2 G u into u. Table: 1/(2 G), and u_z of the reference point."""
    put(at, UX, get(at, UX) * p[0])
    put(at, UY, get(at, UY) * p[0])
    put(at, UZ, rounded(get(at, UZ) * p[0]) - p[1])  # as the reference was, so that it gives 0
