"""Kernels that turn the sum over the loads into the other fields."""

from math import inf, nan, pi

from halfspace.kernels.elementary import atan2
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Real,
    is_single,
    maximum,
    minimum,
    rounded,
    sqrt,
    where,
)
from halfspace.kernels.rows import (
    COHESION,
    FRICTION,
    MEAN_STRESS,
    OBLIQUITY,
    PRINCIPAL_ANGLE,
    SIGMA_1,
    SIGMA_2,
    SIGMA_3,
    STRAIN,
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
    Z,
)
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tile import At, coordinate, get, narrow, put

_ROOT_3 = 3**0.5


class Rounding(Table):
    pressures: Entry  # the rounding error of the loads' pressures


class Compliance(Table):
    flexibility: Entry  # 1/(2 G)
    datum_x: Entry  # what the reference point would move
    datum_z: Entry


class Hooke(Table):
    poisson: Entry
    young: Entry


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
def principal_in_plane(p: Table, at: At) -> None:
    """Principal stresses where y is a principal direction."""
    centre, radius = _mohr_circle(at)
    _put_sorted(at, get(at, TOTAL + YY), centre, radius)


@formula
def principal_in_space(p: Table, at: At) -> None:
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
def _noise(p: Rounding, at: At, size: Real) -> Real:
    """What rounding may leave of a stress that is exactly 0.

    On the free surface whole components vanish, and a ratio of their remains would speckle.
    """
    return size * (2e-6 if is_single(size) else 4e-15) + where(coordinate(at, Z) == 0, narrow(at, p.pressures), 0.0)


@formula
def _ratio(shear: Real, strength: Real, noise: Real) -> Real:
    ratio = where(strength <= noise, inf, shear / strength)
    ratio = where((shear <= noise) & (strength >= -noise), 0.0, ratio)
    return where(shear == shear, ratio, shear)


@formula
def mohr_coulomb(p: Rounding, at: At) -> None:
    """Hruban (1943), eqs 31 and 32."""
    high, low = get(at, SIGMA_1), get(at, SIGMA_3)
    strength = (high + low) * get(at, FRICTION) + 2 * get(at, COHESION)
    put(at, YIELD_RATIO, _ratio(high - low, strength, _noise(p, at, abs(high) + abs(low))))


@formula
def drucker_prager(p: Rounding, at: At) -> None:
    """Hruban (1943), eq. 27, with k = sqrt3 sin phi (eq. 30b) and sigma = c cot phi (eq. 32)."""
    mean, _, _, _, _, _, _, j2 = _deviator(at)
    shear, strength = sqrt(j2), mean * get(at, FRICTION) + get(at, COHESION)
    put(at, YIELD_RATIO, _ratio(shear, strength, _noise(p, at, abs(mean) + shear)))


@formula
def obliquity(p: Rounding, at: At) -> None:
    """asin((sigma_1 - sigma_3)/(sigma_1 + sigma_3)), Borowicka (1958), Fig. 7."""
    high, low = get(at, SIGMA_1), get(at, SIGMA_3)
    noise = _noise(p, at, abs(high))
    angle = where(low <= noise, 90.0, atan2(high - low, 2 * sqrt(high * low)) * (180 / pi))
    angle = where((high - low <= noise) & (low >= -noise), 0.0, angle)
    put(at, OBLIQUITY, where(low == low, angle, low))


@formula
def principal_angle(p: Rounding, at: At) -> None:
    """From the vertical to the major direction in the x-z plane, in (-90, 90], positive towards +x."""
    xx, zz, xz = get(at, TOTAL + XX), get(at, TOTAL + ZZ), get(at, TOTAL + XZ)
    size = abs(xx) + abs(zz) + abs(xz)
    noise = _noise(p, at, size)
    angle = atan2(where(abs(xz) <= noise, 0.0, xz + xz), where(abs(zz - xx) <= noise, 0.0, zz - xx))
    put(at, PRINCIPAL_ANGLE, where(size == size, angle * (90 / pi), size))


@formula
def tau_max(p: Table, at: At) -> None:
    """The largest shear stress on any plane."""
    put(at, TAU_MAX, 0.5 * (get(at, SIGMA_1) - get(at, SIGMA_3)))


@formula
def tau_plane(p: Table, at: At) -> None:
    """The largest shear stress in the x-z plane."""
    put(at, TAU_PLANE, _mohr_circle(at)[1])


@formula
def von_mises(p: Table, at: At) -> None:
    """sqrt(3 J2)."""
    put(at, VON_MISES, sqrt(3 * _deviator(at)[7]))


@formula
def mean_stress(p: Table, at: At) -> None:
    """A third of the trace."""
    put(at, MEAN_STRESS, _deviator(at)[0])


@formula
def scale_displacement(p: Compliance, at: At) -> None:
    """Turn 2 G u into u."""
    put(at, UX, rounded(get(at, UX) * p.flexibility) - p.datum_x)
    put(at, UY, get(at, UY) * p.flexibility)
    put(at, UZ, rounded(get(at, UZ) * p.flexibility) - p.datum_z)  # as the reference was, so that it gives 0


@formula
def strains(p: Hooke, at: At) -> None:
    """The tensor components, from the loads' stresses. With nu = 0 an unbounded one spoils no other."""
    trace = get(at, XX) + get(at, YY) + get(at, ZZ)
    lateral, flexibility = trace * (p.poisson / p.young) if p.poisson else narrow(at, 0.0), (1 + p.poisson) / p.young
    for row in (XX, YY, ZZ):
        put(at, STRAIN + row, get(at, row) * flexibility - lateral)
    for row in (XY, XZ, YZ):
        put(at, STRAIN + row, get(at, row) * flexibility)


@formula
def undefined(p: Table, at: At) -> None:
    """A rigid body has no stress of its own."""
    for row in range(XX, YZ + 1):
        put(at, row, nan)
