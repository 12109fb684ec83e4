"""Strips with shear: under a linear pressure at any depth, under a punch, and under Hertz's (McEwen 1949).

Lengths are in half-widths, and the notation is that of ``plane``.
"""

from typing import NamedTuple

from halfspace.kernels.complex import Complex, joined, reciprocal, times_i
from halfspace.kernels.elementary import atan2, log, log_ratio, principal_root, upper_angle
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, rounded, where
from halfspace.kernels.limits import add_limit
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import (
    Tensor,
    Vector,
    add_displacement,
    add_stress,
    position,
    scaled,
    summed,
    summed_vectors,
)
from halfspace.kernels.tile import At, is_level
from halfspace.solutions import far, plane
from halfspace.solutions.bands import Band, near_edge
from halfspace.solutions.ladder import Site, site_at
from halfspace.solutions.plane import Plane, Potential, far_potential, plane_of
from halfspace.solutions.profiles import segment_potential

_TINY = 1e-60


class Inclined(Band):
    slope: Entry  # of the pressure, for a half-width
    shear: Entry


class _Place(NamedTuple):
    left: Real  # the offsets from the edges
    right: Real
    z: Real


@formula
def _locate(p: Band, at: At) -> tuple[_Place, Real, Flags]:
    """The place, the depth below the load, and the points on an edge, which get a tiny one."""
    x, _, z = position(at)
    left, right = ((x - p.left) - p.left_rest) * p.inverse_size, ((x - p.right) - p.right_rest) * p.inverse_size
    d = (z - p.depth) * p.inverse_size
    edge = abs(d) < (0.0 if is_level(at) else _TINY)
    if not is_level(at) and any_of(edge):
        on_left = edge & (near_edge(p, at, p.left) | (abs(left) < _TINY))
        on_right = edge & (near_edge(p, at, p.right) | (abs(right) < _TINY))
        edge = on_left | on_right
        left, right, d = where(on_left, 0.0, left), where(on_right, 0.0, right), where(edge, _TINY, d)
    return _Place(left, right, z * p.inverse_size), d, edge


@formula
def _site(p: Band, place: _Place, d: Real, buried: bool) -> Site:
    return site_at(p.poisson, p.depth * p.inverse_size, place.z, d, buried)


@formula
def _linear(place: _Place, w: Real, mean: float, slope: float) -> tuple[Potential, Potential]:
    """The potentials of a linear density and of a uniform one of 1, by parts from the integral J of 1/zeta."""
    left, right, _ = place
    to_left, to_right = w * w + left * left, w * w + right * right
    j = joined(upper_angle(w + w, w * w + left * right), -0.5 * log_ratio(to_left, to_right, 2 * (left + right)))
    shared = 1 / (to_left * to_right)
    first, last = joined(w, -left) * (to_right * shared), joined(w, -right) * (to_left * shared)  # 1/zeta at the ends
    j2, at_first, at_last = times_i(first - last), first * (mean - slope), last * (mean + slope)
    one = joined(mean + 0.5 * slope * (left + right), -slope * w) * j + joined(0 * w, 2 * slope)
    two = times_i(at_first - at_last + j * slope)
    three = times_i(at_first * first - at_last * last + j2 * slope)
    f, uniform = segment_potential(left, right, w, 2.0, mean, slope), segment_potential(left, right, w, 2.0, 1.0, 0.0)
    return (
        Potential(joined(f.re, f.im), one * -2.0, two * 2.0, three * -2.0),
        Potential(joined(uniform.re, uniform.im), j * -2.0, j2 * 2.0, j2 * (first + last) * -2.0),
    )


@formula
def _linear_loads(p: Inclined, site: Site, place: _Place) -> tuple[Plane, Plane]:
    """The pressure, and a unit shear."""
    pressure, shear = _linear(place, abs(site.d), p.pressure, p.slope)
    if not site.buried:
        return plane_of(site, pressure, pressure), plane_of(site, shear, shear)
    pressure_image, shear_image = _linear(place, site.z + site.c, p.pressure, p.slope)
    return plane_of(site, pressure, pressure_image), plane_of(site, shear, shear_image)


@formula
def _stress(p: Inclined, site: Site, loads: tuple[Plane, Plane]) -> Tensor:
    return summed(plane.vertical_stress(site, loads[0]), scaled(plane.horizontal_stress(site, loads[1]), p.shear))


@formula
def _displacement(p: Inclined, site: Site, loads: tuple[Plane, Plane]) -> Vector:
    pressed, pushed = plane.vertical_displacement(site, loads[0]), plane.horizontal_displacement(site, loads[1])
    return summed_vectors(pressed, 1 / p.inverse_size, pushed, p.shear / p.inverse_size)


@formula
def _size(p: Inclined) -> float:
    return abs(p.pressure) + abs(p.slope) + abs(p.shear)


@formula
def _at_surface(p: Inclined, place: _Place, d: Real) -> Tensor:
    site = _site(p, place, d, False)
    return _stress(p, site, _linear_loads(p, site, place))


@formula
def _buried(p: Inclined, place: _Place, d: Real) -> Tensor:
    site = _site(p, place, d, True)
    return _stress(p, site, _linear_loads(p, site, place))


@formula
def _is_far(p: Inclined, at: At) -> Flags:
    x, _, z = position(at)
    x, d = x - p.left, z - p.depth
    return plane.is_far(x * x + rounded(d * d), 1 / p.inverse_size)


@formula
def _far_loads(p: Inclined, at: At, buried: bool) -> tuple[Site, tuple[Plane, Plane]]:
    """The site, the pressure and a unit shear."""
    place, d, _ = _locate(p, at)
    site, x = _site(p, place, d, buried), 0.5 * (place.left + place.right)
    w, s = abs(site.d), site.z + site.c
    pressure = plane_of(
        site, far_potential(x, w, 1.0, p.pressure, p.slope), far_potential(x, s, 1.0, p.pressure, p.slope)
    )
    return site, (pressure, plane_of(site, far_potential(x, w, 1.0, 1.0, 0.0), far_potential(x, s, 1.0, 1.0, 0.0)))


@formula
def _far_at_surface(p: Inclined, at: At, _far: Flags) -> Tensor:
    site, loads = _far_loads(p, at, False)
    return _stress(p, site, loads)


@formula
def _far_buried(p: Inclined, at: At, _far: Flags) -> Tensor:
    site, loads = _far_loads(p, at, True)
    return _stress(p, site, loads)


@formula
def _far_displacement(p: Inclined, at: At, _far: Flags) -> Tensor:
    site, loads = _far_loads(p, at, True)
    return far.as_rows(_displacement(p, site, loads))


@far.split(_is_far, _far_at_surface, skips=False)
def inclined_surface_strip(p: Inclined, at: At) -> None:
    """Flamant's line loads, integrated over the strip."""
    place, d, edge = _locate(p, at)
    add_limit(at, _at_surface, p, place, d, edge, 1 / p.inverse_size, _size(p))


@far.split(_is_far, _far_buried)
def inclined_buried_strip(p: Inclined, at: At) -> None:
    """Melan's line loads, integrated over the strip."""
    place, d, edge = _locate(p, at)
    add_limit(at, _buried, p, place, d, edge, 1 / p.inverse_size, _size(p))


@far.split(_is_far, _far_displacement)
def inclined_strip_displacement(p: Inclined, at: At) -> None:
    """At any depth."""
    place, d, _ = _locate(p, at)
    site = _site(p, place, d, True)
    add_displacement(at, _displacement(p, site, _linear_loads(p, site, place)), 1.0)


@formula
def _roots(place: _Place, z: Real) -> tuple[Complex, Complex, Complex, Complex]:
    """alpha = z + i x, 1/W with W^2 = 1 + alpha^2, and 1/(W + alpha) with the logarithm of W + alpha."""
    x = 0.5 * (place.left + place.right)
    re, im, inverse = principal_root(z * z - place.left * place.right, 2 * z * x, x)
    total = joined(re + z, im + x)
    logarithm = joined(0.5 * log(total.re * total.re + total.im * total.im), atan2(total.im, total.re))
    return joined(z, x), joined(re, -im) * inverse, reciprocal(total), logarithm


@formula
def _punch(site: Site, place: _Place) -> Plane:
    """Of Sadowsky's pressure with a mean of 1."""
    alpha, over_w, _, logarithm = _roots(place, site.z)
    potential = Potential(logarithm * -4.0, over_w * -4.0, alpha * over_w * over_w * over_w * 4.0, over_w)
    return plane_of(site, potential, potential)


@formula
def _hertz(site: Site, place: _Place) -> Plane:
    """Of an elliptical pressure with a mean of 1."""
    alpha, over_w, over_sum, logarithm = _roots(place, site.z)
    potential = Potential((alpha * over_sum + logarithm) * -4.0, over_sum * -8.0, over_sum * over_w * 8.0, over_w)
    return plane_of(site, potential, potential)


@formula
def _punch_stress(p: Inclined, place: _Place, d: Real) -> Tensor:
    site = _site(p, place, d, False)
    return scaled(plane.horizontal_stress(site, _punch(site, place)), p.shear)


@formula
def punch_shear(p: Inclined, at: At) -> None:
    """The shear alone, in the shape of a rigid strip's pressure."""
    place, d, edge = _locate(p, at)
    add_limit(at, _punch_stress, p, place, d, edge, 1 / p.inverse_size, _size(p))


@formula
def punch_shear_displacement(p: Inclined, at: At) -> None:
    """u_x holds an arbitrary constant."""
    place, d, _ = _locate(p, at)
    site = _site(p, place, d, False)
    add_displacement(at, plane.horizontal_displacement(site, _punch(site, place)), p.shear / p.inverse_size)


@formula
def hertz_strip(p: Inclined, at: At) -> None:
    """Its stresses are bounded everywhere."""
    place, d, _ = _locate(p, at)
    site = _site(p, place, d, False)
    load = _hertz(site, place)
    pressed, pushed = plane.vertical_stress(site, load), plane.horizontal_stress(site, load)
    add_stress(at, summed(scaled(pressed, p.pressure), scaled(pushed, p.shear)))


@formula
def hertz_strip_displacement(p: Inclined, at: At) -> None:
    """Each direction of the load leaves an arbitrary constant in its own."""
    place, d, _ = _locate(p, at)
    site = _site(p, place, d, False)
    load = _hertz(site, place)
    pressed, pushed = plane.vertical_displacement(site, load), plane.horizontal_displacement(site, load)
    add_displacement(at, summed_vectors(pressed, p.pressure, pushed, p.shear), 1 / p.inverse_size)
