"""Uniform friction on a cylinder: Mindlin's vertical force, integrated round a ring and along it. Lengths are in radii.

Along the shaft each sum of ``mindlin`` has an antiderivative in the ring's depth c, from the integrals of s F = R,
s F' = s F - X and so on. It is taken between the two ends. The notation is that of ``radial`` and ``rims``.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from halfspace.hints import Numbers
from halfspace.kernels.elementary import log
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import Flags, Real, any_of, like, maximum, sqrt, where
from halfspace.kernels.limits import add_limit
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Tensor, Vector, add_displacement, position
from halfspace.kernels.tile import At
from halfspace.numerics.geometry import decimal_sum
from halfspace.solutions import far, mindlin
from halfspace.solutions.discs import circle_source
from halfspace.solutions.far_shapes import over_cylinder
from halfspace.solutions.radial import Plan, axial_stress, plan_of
from halfspace.solutions.rims import RING, TINY, Disc, disc_of, disc_offsets, rim_integrals
from halfspace.solutions.source import AnySource, Source, all_zero, solves
from halfspace.solutions.traction import Shape, Traction


def _crowded_angles() -> tuple[Numbers, Numbers]:
    """4 sin^2 of half the angle, and the weights for the whole ring, by the tanh-sinh rule from 0 to pi."""
    steps = np.arange(-39, 40) / 13
    share = 1 / (1 + np.exp(-pi * np.sinh(steps)))
    weights = np.cosh(steps) * share * share[::-1]
    return 4 * np.sin(pi * share / 2) ** 2, weights * (2 * pi / weights.sum())  # so that a constant is exact


_CHORDS, _WEIGHTS = (np.asarray(values) for values in _crowded_angles())
_REACH = 20.0  # lengths; the difference between the two ends loses a digit for each tenfold distance


class Shaft(Disc):
    """Its pressure is the friction."""

    top: Entry
    tip: Entry


class _Place(NamedTuple):
    plan: Plan
    r: Real
    gap: Real  # r^2 - 1
    z: Real
    below_top: Real
    below_tip: Real
    on_shaft: Flags  # or on its line, beyond the ends


class _Ring(NamedTuple):
    """The potentials of a ring at a height, with a d for D."""

    f: Real
    f1: Real
    f2: Real
    df: Real
    df1: Real
    dx: Real
    dr: Real


class _Sums(NamedTuple):
    """As in ``ladder``: D of the spreading and its Laplacian, the swelling, the pressing, and D of the shearing."""

    spread: Real
    curve: Real
    swell: Real
    press: Real
    shear: Real


@formula
def _ring(place: _Place, w: Real) -> _Ring:
    """D of a ring's potential is the integral of (1 - cos/r) Df, or by parts of Df + sin^2 D^2 f."""
    r, rim = place.r, rim_integrals(place.r, place.gap, w)
    over, lever = 0.5 / where(rim.cancels, 1.0, r * r), place.gap - w * w
    df, df1 = -(lever * rim.m3 + rim.m1) * over, 3 * w * (lever * rim.m5 + rim.m3) * over
    dx, dr = 2 * (2 * pi - w * rim.m1 - rim.angle) * over, (lever * rim.m1 + rim.reach) * over
    if any_of(rim.cancels):
        ring_df = ring_df1 = ring_dx = ring_dr = like(w, 0.0)
        for cosine in RING:
            distance, square = sqrt(1 + r * (r - 2 * cosine) + w * w), 1 - cosine * cosine
            i1, v = 1 / distance, 1 / (distance + w)
            turn = square * i1 * i1
            ring_df += (pi / 4) * i1 * i1 * i1 * (3 * turn - 1)
            ring_df1 += (pi / 4) * w * i1 * i1 * i1 * i1 * i1 * (3 - 15 * turn)
            ring_dx += (pi / 4) * v * i1 * (1 - square * (v + i1) * i1)
            ring_dr += (pi / 4) * i1 * (1 - turn)
        df, df1 = where(rim.cancels, ring_df, df), where(rim.cancels, ring_df1, df1)
        dx, dr = where(rim.cancels, ring_dx, dx), where(rim.cancels, ring_dr, dr)
    return _Ring(rim.m1, -w * rim.m3, 3 * w * w * rim.m5 - rim.m3, df, df1, dx, dr)


@formula
def _heights(place: _Place, c: float, d: Real, depth: Real) -> tuple[Real, Real, Real]:
    """d, z and s for one end. A point on its rim takes the tiny ``depth`` below it."""
    on_rim = place.on_shaft & (abs(d) < TINY)
    d, z = where(on_rim, depth, d), where(on_rim, maximum(place.z, depth), place.z)
    return d, z, z + c


@formula
def _at_end(nu: float, place: _Place, c: float, below: Real, depth: Real) -> _Sums:
    d, z, s = _heights(place, c, below, depth)
    w, kappa, mu = abs(d), 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu)
    one, two = _ring(place, w), _ring(place, s)
    # X is odd in d, once the logarithm of the distance in plan is taken off.
    outside = where(place.gap > 0, 2 * pi, where(place.gap == 0, pi, 0.0)) / maximum(place.r * place.r, 1.0)
    odd = where(d < 0, outside - one.dx, one.dx - outside)
    step, step_rate = c * two.f1 - two.f, c * two.df - two.dx
    return _Sums(
        one.dr + kappa * (two.dr - 2 * z * two.dx) - mu * (s * two.dx - two.dr) + 2 * z * step_rate,
        one.f - w * one.f1 + kappa * (two.f + (2 * z - s) * two.f1) + mu * two.f + 2 * z * (two.f1 - c * two.f2),
        2 * nu * (kappa * two.f - 2 * step - one.f),
        w * one.f1 - (3 - 2 * nu) * one.f + 2 * (1 - nu) * two.f + 2 * (1 - 2 * nu) * step
        - kappa * (s * two.f1 - two.f) + 2 * z * (c * two.f2 - two.f1),
        d * one.df - 2 * (1 - nu) * odd - (1 - 2 * nu) * two.dx + step_rate - kappa * z * two.df
        + 2 * z * (c * two.df1 - two.df),
    )  # fmt: skip


@formula
def _locate(p: Shaft, at: At) -> tuple[_Place, Flags]:
    """The place, and the points on the rim of an end."""
    z, inverse = position(at)[2], 1 / p.radius
    x, y, _, gap, on_shaft = disc_offsets(p, at, like(z, 0.0), TINY)
    below_top, below_tip = (z - p.top) * inverse, (z - p.tip) * inverse
    place = _Place(plan_of(x, y), sqrt(x * x + y * y), gap, z * inverse, below_top, below_tip, on_shaft)
    return place, on_shaft & ((abs(below_top) < TINY) | (abs(below_tip) < TINY))


@formula
def _end(p: Shaft, place: _Place, tip: int) -> tuple[float, Real, float]:
    """Its depth, the point's depth below it, and its sign in the integral."""
    return (p.tip / p.radius, place.below_tip, 1.0) if tip else (p.top / p.radius, place.below_top, -1.0)


@formula
def _stress(p: Shaft, place: _Place, depth: Real) -> Tensor:
    hoop = excess = zz = shear = like(depth, 0.0)
    for tip in range(2):
        c, below, sign = _end(p, place, tip)
        sums = _at_end(p.poisson, place, c, below, depth)
        hoop, excess = hoop + sign * (sums.swell + sums.spread), excess + sign * (sums.curve - 2 * sums.spread)
        zz, shear = zz + sign * sums.press, shear + sign * sums.shear
    return axial_stress(place.plan, -mindlin.factor(p.pressure, p.poisson), hoop, excess, zz, shear)


@formula
def _ball(p: Shaft, at: At) -> far.Ball:
    x, y, z = position(at)
    x, y, d, length = x - p.x, y - p.y, z - 0.5 * (p.top + p.tip), p.tip - p.top
    return far.Ball(x * x + (y * y + d * d), 0.5 * length + 2 * p.radius, _REACH * length)


@formula
def _as_forces(effect: far.Effect, p: Shaft, at: At, clearance: float) -> Tensor:
    return over_cylinder(effect, p, p.top, p.tip, at, clearance)


@far.continued(_ball, _as_forces, far.buried_stress)
def shaft(p: Shaft, at: At) -> None:
    """On the shaft sigma_rz jumps by the friction, and takes the mean of both sides."""
    place, rim = _locate(p, at)
    add_limit(at, _stress, p, place, like(place.z, TINY), rim, p.radius, abs(p.pressure))


@formula
def _ring_x(place: _Place, w: Real) -> Real:
    """X of a ring, which no elliptic integral gives. The rule crowds to the nearest point, and is good to 1e-11."""
    total, nearest = like(w, 0.0), place.gap / (1 + place.r)
    for k in range(len(_CHORDS)):
        total += _WEIGHTS[k] * log(sqrt(nearest * nearest + w * w + place.r * _CHORDS[k]) + w)
    return total


@far.continued(_ball, _as_forces, far.displacement)
def shaft_displacement(p: Shaft, at: At) -> None:
    """Finite everywhere."""
    place, nu, tiny = _locate(p, at)[0], p.poisson, like(position(at)[2], TINY)
    outward = down = like(tiny, 0.0)
    for tip in range(2):
        c, below, sign = _end(p, place, tip)
        d, z, s = _heights(place, c, below, tiny)
        one, two = _ring(place, abs(d)), _ring(place, s)
        even = _ring_x(place, abs(d)) - 2 * pi * log(maximum(place.r, 1.0))
        image = 8 * (1 - nu) * (1 - nu) * _ring_x(place, s) - (3 - 4 * nu) * s * two.f + 2 * z * (c * two.f1 - two.f)
        down += sign * (image + d * one.f - 4 * (1 - nu) * where(d < 0, -even, even))
        outward += sign * _at_end(nu, place, c, below, tiny).spread
    moved = Vector(outward * place.plan.x, outward * place.plan.y, down)
    add_displacement(at, moved, mindlin.factor(p.pressure, nu) * p.radius)


def _rubbing(p: Shaft) -> list[Traction]:
    return [Traction(Shape.SHAFT, p.x, p.y, p.top, p.pressure, radius=p.radius, length=p.tip - p.top)]


@solves("pile")
def _pile(
    *,
    poisson: Numbers,
    force: Numbers,
    length: Numbers,
    radius: Numbers,
    x: Numbers,
    y: Numbers,
    depth: Numbers,
    base_share: Numbers,
) -> list[AnySource]:
    friction, tip = force * (1 - base_share) / (2 * pi * radius * length), decimal_sum(depth, length)
    table = Shaft(**vars(disc_of(poisson, friction, radius, x, y)), top=depth, tip=tip)
    sources: list[AnySource] = [
        Source(Kernel(shaft), shaft_displacement, table, unbounded_at=(depth, tip), acts=_rubbing)
    ]
    if not all_zero(base_share):
        pressure = force * base_share / (pi * radius**2)
        sources.append(circle_source(poisson=poisson, pressure=pressure, radius=radius, x=x, y=y, depth=tip))
    return sources
