"""Plane strain under vertical and horizontal loads, from the complex potential f = -2 times the integral of q ln(zeta).

With zeta = w + i (x - t) at the height w, F = Re f. A derivative along x is i times that along z.
"""

from typing import NamedTuple

from halfspace.kernels.complex import Complex, joined, reciprocal
from halfspace.kernels.elementary import atan2, log
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, like, where
from halfspace.kernels.tensor import Tensor, Vector
from halfspace.solutions import ladder
from halfspace.solutions.ladder import Ladder, Sides, Site, laplacian, seen_from, unused

_REACH = 400.0  # half-widths; a straight piece's closed form loses a digit for each tenfold distance
_NODE = 0.6**0.5  # of Gauss's rule with three nodes


class Potential(NamedTuple):
    """f and its first three derivatives."""

    f: Complex
    f1: Complex
    f2: Complex
    f3: Complex


class Plane(NamedTuple):
    """The ladders of a load, and their derivatives along x."""

    value: Sides
    slope: Sides


@formula
def _value(a: Potential) -> Ladder:
    return Ladder(unused(a.f.re), a.f.re, a.f1.re, a.f2.re, a.f3.re)


@formula
def _slope(a: Potential) -> Ladder:
    return Ladder(-a.f.im, -a.f1.im, -a.f2.im, -a.f3.im, unused(a.f.re))


@formula
def plane_of(site: Site, direct: Potential, image: Potential) -> Plane:
    """From the potentials at the heights |d| and z + c."""
    value, slope = _value(direct), _slope(direct)
    if site.buried:
        value, slope = seen_from(site.d, value), seen_from(site.d, slope)
    return Plane(Sides(value, _value(image)), Sides(slope, _slope(image)))


@formula
def line_potential(force: float, x: Real, w: Real, off_the_load: Real) -> Potential:
    """Of a line load, times ``off_the_load``, which is 1 or 0."""
    inverse, scale = reciprocal(joined(where(off_the_load > 0, w, 1.0), x)), 2 * force * off_the_load
    f = joined(0.5 * log(where(off_the_load > 0, x * x + w * w, 1.0)), atan2(x, w)) * -scale
    square = inverse * inverse * scale
    return Potential(f, inverse * -scale, square, square * inverse * -2.0)


@formula
def is_far(square: Real, half: float) -> Flags:
    """Whether a point at this squared distance from an end of a piece of load needs ``far_potential``."""
    return square > (_REACH * half) * (_REACH * half)


@formula
def far_potential(x: Real, w: Real, half: float, mean: float, slope: float) -> Potential:
    """Of a linear density, as that of three line loads."""
    f = f1 = f2 = f3 = joined(like(x, 0.0), 0.0)
    for node, weight in ((-_NODE, 5 / 9), (0.0, 8 / 9), (_NODE, 5 / 9)):
        a = line_potential((mean + slope * half * node) * half * weight, x - half * node, w, like(x, 1.0))
        f, f1, f2, f3 = f + a.f, f1 + a.f1, f2 + a.f2, f3 + a.f3
    return Potential(f, f1, f2, f3)


@formula
def _compression(site: Site, xx: Real, zz: Real, xz: Real) -> Tensor:
    scale, zero = -ladder.unit(site), unused(xx)
    return Tensor(scale * xx, (scale * site.nu) * (xx + zz), scale * zz, zero, scale * xz, zero)


@formula
def vertical_stress(site: Site, load: Plane) -> Tensor:
    """Of a vertical load."""
    xx = ladder.swelling(site, load.value) + ladder.spreading(site, laplacian(load.value))
    return _compression(site, xx, ladder.pressing(site, load.value), ladder.shearing(site, load.slope))


@formula
def horizontal_stress(site: Site, load: Plane) -> Tensor:
    """Of a load towards +x."""
    value, slope = load
    xx = ladder.dilating(site, slope) + 2 * ladder.paired(site, slope.one.f, slope.two.f) - ladder.curving(site, slope)
    xz = ladder.paired(site, value.one.f1, value.two.f1) - ladder.leaning(site, laplacian(value))
    return _compression(site, xx, ladder.rocking(site, slope), xz)


@formula
def vertical_displacement(site: Site, load: Plane) -> Vector:
    """2 G u, with an arbitrary constant in u_z."""
    scale = ladder.unit(site)
    return Vector(scale * ladder.spreading(site, load.slope), unused(site.d), scale * ladder.sinking(site, load.value))


@formula
def horizontal_displacement(site: Site, load: Plane) -> Vector:
    """2 G u, with an arbitrary constant in u_x."""
    scale, value = ladder.unit(site), load.value
    along = 2 * ladder.paired(site, value.one.f, value.two.f) - ladder.curving(site, value)
    return Vector(scale * along, unused(site.d), scale * ladder.lifting(site, load.slope))
