"""The uniform circle at the surface (Love 1929), by complete elliptic integrals. Lengths are in radii.

The table is that of ``discs`` and the notation that of ``mindlin``. The parameter is m = 4 r/((1 + r)^2 + z^2).
"""

from math import cos, pi

from halfspace.kernels.discs import RADIUS, axisymmetric, disc_offsets
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, any_of, like, maximum, sqrt, where
from halfspace.kernels.tensor import INTENSITY, POISSON, add_tensor, add_vector
from halfspace.kernels.tile import At, Parameters

_RING = tuple(cos(pi * (k + 0.5) / 8) for k in range(8))


@formula
def _elliptic(m: Real, kc: Real, root_p: Real) -> tuple[Real, Real, Real]:
    """K, C = ((2 - m) K - 2 E)/m^2 and J = (Pi - K)/n, with kc^2 = 1 - m and root_p^2 = 1 - n.

    One arithmetic-geometric mean gives all three: C as Gauss's sum of squares, which does not cancel at small m,
    and J by the transformation of Bulirsch (1969). ``big`` and ``small`` are the two means, times 2^step.
    """
    big, small, a, b, q = like(m, 1.0), kc, like(m, 0.0), 1 / root_p, root_p
    share, weight = 0.5 / (1 + kc), 2.0  # Gauss's c_n over m, and 2^n
    total, first, active = like(m, 0.0), like(m, 1.0), kc > 0
    while any_of(active):
        product, mean = big * small, big + small
        a, b = where(active, a + b / q, a), where(active, 2 * (b + a * product / q), b)
        q = where(active, q + product / q, q)
        total, first = where(active, total + weight * share * share, total), where(active, weight / mean, first)
        going = abs(big - small) > 1e-9 * big
        big, small = where(active, mean, big), where(active, 2 * sqrt(product), small)
        share, weight, active = m * share * share * weight / (2 * (big + small)), 2 * weight, active & going
    return 0.5 * pi * first, 0.5 * pi * first * total, 0.5 * pi * (b + a * big) / (big * (big + q))


@formula
def _potentials(p: Parameters, at: At) -> tuple[Real, ...]:
    """x, y, z, then F, the solid angle -F', F'', F_r/r, F'_r/r and X_r/r."""
    x, y, z, gap, _ = disc_offsets(p, at, 1e-100)
    r = sqrt(x * x + y * y)
    inside = -gap / (1 + r)  # 1 - r, exact beside the rim
    far2 = (1 + r) * (1 + r) + z * z
    m, kc2, ratio = 4 * r / far2, (inside * inside + z * z) / far2, inside / (1 + r)
    k, c, j = _elliptic(m, sqrt(kc2), where(ratio == 0, 1.0, abs(ratio)))
    d = 0.5 * (k + m * c)
    b, n, inverse = k - d, 4 * r / ((1 + r) * (1 + r)), 1 / sqrt(far2)
    cube = inverse / far2

    covered = where(ratio > 0, 2 * pi, where(ratio == 0, pi, 0.0))
    angle = covered - 2 * z * inverse * (k + ratio * (k + n * j))
    x_r = pi / maximum(r * r, 1.0) - 4 * z * inverse * (d - ratio * ratio * j) / r
    cancels = m < 0.2
    if any_of(cancels):
        # Near the axis and far away those two differences cancel. There the midpoint rule round the ring
        # gives the same integrals to 1e-17, with eight nodes.
        ring_angle = ring_x = like(m, 0.0)
        for cosine in _RING:
            distance = sqrt(1 + r * (r - 2 * cosine) + z * z)
            weight = (pi / 4) / (distance * (distance + z))
            ring_angle += (1 - r * cosine) * weight
            ring_x += (1 - cosine * cosine) * weight
        angle, x_r = where(cancels, ring_angle, angle), where(cancels, ring_x, x_r)

    f_r = -16 * c * cube
    f_zz = 4 * cube * ((1 + r) * d + inside * b / kc2)
    f_rz = 16 * z * cube * (d - c) / (kc2 * far2)
    return x, y, z, 4 * k * inverse + r * r * f_r - z * angle, angle, f_zz, f_r, f_rz, x_r


@formula
def circle(p: Parameters, at: At) -> None:
    """Boussinesq's point load, integrated over the disc."""
    x, y, z, _, angle, f_zz, f_r, f_rz, x_r = _potentials(p, at)
    nu, scale = p[POISSON], p[INTENSITY] / (2 * pi)
    spread = z * f_r + (1 - 2 * nu) * x_r
    radial, hoop = scale * (angle - z * f_zz - spread), scale * (2 * nu * angle + spread)
    xx, yy, xy = axisymmetric(x, y, x * x + y * y, radial, hoop)
    add_tensor(at, xx, yy, scale * (angle + z * f_zz), xy, scale * z * f_rz * x, scale * z * f_rz * y)


@formula
def circle_displacement(p: Parameters, at: At) -> None:
    """Boussinesq's displacements, integrated over the disc."""
    x, y, z, f, angle, _, f_r, _, x_r = _potentials(p, at)
    nu, scale = p[POISSON], p[INTENSITY] * p[RADIUS] / (2 * pi)
    radial = -scale * (z * f_r + (1 - 2 * nu) * x_r)
    add_vector(at, radial * x, radial * y, scale * (2 * (1 - nu) * f + z * angle))
