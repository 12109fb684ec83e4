"""The fields of potentials that depend on the radius alone. D is (1/r) d/dr, which is regular on the axis.

So f_a = x_a Df, and f_ab = delta_ab Df + x_a x_b D^2 f. The Laplacian 2 Df + r^2 D^2 f gives the highest derivative,
and its rounding is never divided by r. The sums are those of ``ladder``.
"""

from typing import NamedTuple

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, where
from halfspace.kernels.tensor import Tensor, Vector
from halfspace.solutions import ladder
from halfspace.solutions.ladder import Sides, Site, laplacian


class Plan(NamedTuple):
    """A point about the axis, and the products of its direction's cosines, which are 0 on the axis."""

    x: Real
    y: Real
    xx: Real
    yy: Real
    xy: Real


class Radial(NamedTuple):
    """The ladders of a load, and D of them."""

    value: Sides
    rate: Sides


class Bend(NamedTuple):
    """D and D^2 of Psi, which a horizontal load needs too."""

    rate: Real
    second: Real


@formula
def plan_of(x: Real, y: Real) -> Plan:
    """From the offsets."""
    r2 = x * x + y * y
    inverse = 1 / where(r2 < 1e-200, 1.0, r2)
    return Plan(x, y, x * x * inverse, y * y * inverse, x * y * inverse)


@formula
def axial_stress(plan: Plan, scale: float, hoop: Real, excess: Real, zz: Real, shear: Real) -> Tensor:
    """From the hoop stress, the excess of the radial one over it, sigma_zz and sigma_rz / r."""
    hoop, excess, shear = scale * hoop, scale * excess, scale * shear
    xx, yy, xy = hoop + excess * plan.xx, hoop + excess * plan.yy, excess * plan.xy
    return Tensor(xx, yy, scale * zz, xy, shear * plan.x, shear * plan.y)


@formula
def vertical_stress(site: Site, plan: Plan, load: Radial, intensity: float) -> Tensor:
    """Of a vertical load."""
    spread = ladder.spreading(site, load.rate)
    hoop, excess = (
        ladder.swelling(site, load.value) + spread,
        ladder.spreading(site, laplacian(load.value)) - 2 * spread,
    )
    zz, shear = ladder.pressing(site, load.value), ladder.shearing(site, load.rate)
    return axial_stress(plan, -intensity * ladder.unit(site), hoop, excess, zz, shear)


@formula
def vertical_displacement(site: Site, plan: Plan, load: Radial) -> Vector:
    """2 G u of a vertical load of 1."""
    scale = ladder.unit(site)
    outward = scale * ladder.spreading(site, load.rate)
    return Vector(outward * plan.x, outward * plan.y, scale * ladder.sinking(site, load.value))


@formula
def _in_plane(plan: Plan, a: float, b: float, isotropic: Real, mixed: Real, radial: Real) -> tuple[Real, Real, Real]:
    """xx, yy and xy of (s.x)(isotropic delta + radial n n) + mixed (s x + x s), for the vector s = (a, b)."""
    along = a * plan.x + b * plan.y
    return (
        along * (isotropic + radial * plan.xx) + (2 * a) * plan.x * mixed,
        along * (isotropic + radial * plan.yy) + (2 * b) * plan.y * mixed,
        along * radial * plan.xy + (a * plan.y + b * plan.x) * mixed,
    )


@formula
def horizontal_stress(site: Site, plan: Plan, load: Radial, bend: Bend, shear_x: float, shear_y: float) -> Tensor:
    """Of a horizontal load."""
    (value, rate), a, b = load, -shear_x * ladder.unit(site), -shear_y * ladder.unit(site)
    isotropic = ladder.dilating(site, rate) - bend.second
    mixed = ladder.paired(site, rate.one.f, rate.two.f) - bend.second
    xx, yy, xy = _in_plane(plan, a, b, isotropic, mixed, 4 * bend.second - ladder.curving(site, rate))
    lean = ladder.leaning(site, rate)
    straight = ladder.paired(site, value.one.f1, value.two.f1) - lean
    turned = 2 * lean - ladder.leaning(site, laplacian(value))
    xz, yz = a * straight + (a * plan.xx + b * plan.xy) * turned, b * straight + (a * plan.xy + b * plan.yy) * turned
    return Tensor(xx, yy, (a * plan.x + b * plan.y) * ladder.rocking(site, rate), xy, xz, yz)


@formula
def horizontal_displacement(site: Site, plan: Plan, load: Radial, bend: Bend, shear_x: float, shear_y: float) -> Vector:
    """2 G u of a horizontal load."""
    a, b = shear_x * ladder.unit(site), shear_y * ladder.unit(site)
    along, straight = a * plan.x + b * plan.y, 2 * ladder.paired(site, load.value.one.f, load.value.two.f) - bend.rate
    inward = along * bend.second
    return Vector(
        a * straight - plan.x * inward, b * straight - plan.y * inward, along * ladder.lifting(site, load.rate)
    )


@formula
def tilted_stress(site: Site, plan: Plan, load: Radial, slope_x: float, slope_y: float) -> Tensor:
    """Of a vertical load whose potentials are (slope . x) times those of ``load``."""
    (value, rate), a, b = load, -slope_x * ladder.unit(site), -slope_y * ladder.unit(site)
    along, spread = a * plan.x + b * plan.y, ladder.spreading(site, rate)
    radial = ladder.spreading(site, laplacian(value)) - 4 * spread
    xx, yy, xy = _in_plane(plan, a, b, ladder.swelling(site, value) + spread, spread, radial)
    straight, outward = ladder.shearing(site, value), along * ladder.shearing(site, rate)
    zz = along * ladder.pressing(site, value)
    return Tensor(xx, yy, zz, xy, a * straight + plan.x * outward, b * straight + plan.y * outward)


@formula
def tilted_displacement(site: Site, plan: Plan, load: Radial, slope_x: float, slope_y: float) -> Vector:
    """2 G u of the same."""
    a, b = slope_x * ladder.unit(site), slope_y * ladder.unit(site)
    along, straight = a * plan.x + b * plan.y, ladder.spreading(site, load.value)
    outward, down = along * ladder.spreading(site, load.rate), along * ladder.sinking(site, load.value)
    return Vector(a * straight + plan.x * outward, b * straight + plan.y * outward, down)
