"""Horizontal point loads (Cerruti, Mindlin) and line loads (Melan), at any depth.

Straight below such a load its own terms vanish by symmetry, but for the displacement along it and, unless nu = 1/2, the
shear sigma_az. At the surface its image cancels that shear too. The notation is that of ``radial`` and ``plane``.
"""

from math import nan

from halfspace.hints import Numbers
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import Flags, Real, like, sqrt, where
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Elastic, Tensor, add_tensor, add_vector, position
from halfspace.kernels.tile import At
from halfspace.solutions import ladder, plane, radial
from halfspace.solutions.ladder import Ladder, Sides, Site, unused
from halfspace.solutions.plane import Plane, line_potential, plane_of
from halfspace.solutions.radial import Bend, Plan, Radial, plan_of
from halfspace.solutions.source import Source
from halfspace.solutions.traction import Shape, Traction

_NEAREST = 1e-80  # a squared distance; nearer than this, 1/R^7 overflows


class Push(Elastic):
    x: Entry
    y: Entry
    depth: Entry
    shear_x: Entry
    shear_y: Entry


@formula
def _point_side(r2: Real, w: Real) -> tuple[Ladder, Ladder, Real, Real]:
    """The ladder at the signed height w, D of it, 1/R and 1/(R + w). All are 0 at the load itself."""
    square = r2 + w * w
    distance = sqrt(where(square < _NEAREST, 1.0, square))
    i1, zero = where(square < _NEAREST, 0.0, 1 / distance), unused(w)
    v, cube, cosine = where(square < _NEAREST, 0.0, 1 / (distance + abs(w))), i1 * i1 * i1, w * i1
    steep = cosine * cosine
    value = Ladder(zero, i1, -w * cube, (3 * steep - 1) * cube, cosine * (9 - 15 * steep) * cube * i1)
    return value, Ladder(v * i1, -cube, 3 * cosine * cube * i1, (3 - 15 * steep) * cube * i1 * i1, zero), i1, v


@formula
def _point(p: Push, at: At) -> tuple[Site, Plan, Radial, Bend, Flags]:
    x, y, z = position(at)
    x, y, d = x - p.x, y - p.y, z - p.depth
    r2, site = x * x + y * y, Site(p.poisson, p.depth, z, d, True)
    (one, one_rate, i1, _), (two, two_rate, i2, v) = _point_side(r2, d), _point_side(r2, z + p.depth)
    second = ladder.bending(site, one_rate.f, two_rate.f, -3 * two_rate.f * i2 * i2, v * v * i2)
    bend = Bend(ladder.bending(site, i1, i2, two_rate.f, -v), second)
    return site, plan_of(x, y), Radial(Sides(one, two), Sides(one_rate, two_rate)), bend, r2 + d * d < _NEAREST


@formula
def _unless(unbounded: bool, at_load: Flags, value: Real) -> Real:
    return where(at_load, nan, value) if unbounded else value


@formula
def _add_shear_stress(p: Push, at: At, a: Tensor, at_load: Flags) -> None:
    steep = p.depth > 0 and p.poisson != 0.5
    xz, yz = _unless(steep and p.shear_x != 0, at_load, a.xz), _unless(steep and p.shear_y != 0, at_load, a.yz)
    add_tensor(at, a.xx, a.yy, a.zz, a.xy, xz, yz)


@formula
def point_shear(p: Push, at: At) -> None:
    """Mindlin (1936)."""
    site, plan, load, bend, at_load = _point(p, at)
    _add_shear_stress(p, at, radial.horizontal_stress(site, plan, load, bend, p.shear_x, p.shear_y), at_load)


@formula
def point_shear_displacement(p: Push, at: At) -> None:
    """Mindlin (1936)."""
    site, plan, load, bend, at_load = _point(p, at)
    u = radial.horizontal_displacement(site, plan, load, bend, p.shear_x, p.shear_y)
    add_vector(at, _unless(p.shear_x != 0, at_load, u.x), _unless(p.shear_y != 0, at_load, u.y), u.z)


@formula
def _line(p: Push, at: At) -> tuple[Site, Plane, Flags]:
    x, _, z = position(at)
    x, d, s, one = x - p.x, z - p.depth, z + p.depth, like(z, 1.0)
    site, at_load = Site(p.poisson, p.depth, z, d, True), x * x + d * d < _NEAREST
    direct = line_potential(p.shear_x, x, abs(d), where(at_load, 0.0, one))
    image = line_potential(p.shear_x, x, s, where(x * x + s * s < _NEAREST, 0.0, one))
    return site, plane_of(site, direct, image), at_load


@formula
def line_shear(p: Push, at: At) -> None:
    """Melan (1932)."""
    site, load, at_load = _line(p, at)
    _add_shear_stress(p, at, plane.horizontal_stress(site, load), at_load)


@formula
def line_shear_displacement(p: Push, at: At) -> None:
    """u_x holds an arbitrary constant."""
    site, load, at_load = _line(p, at)
    u = plane.horizontal_displacement(site, load)
    add_vector(at, _unless(p.shear_x != 0, at_load, u.x), 0.0, u.z)


def _at_point(p: Push) -> list[Traction]:
    return [Traction(Shape.POINT, p.x, p.y, p.depth, 0.0, shear=(p.shear_x, p.shear_y))]


def _along_line(p: Push) -> list[Traction]:
    return [_at_point(p)[0]._replace(shape=Shape.LINE)]


def point_shear_source(
    poisson: Numbers, x: Numbers, y: Numbers, depth: Numbers, shear_x: Numbers, shear_y: Numbers
) -> Source[Push]:
    """The horizontal part of a point load."""
    table = Push(poisson=poisson, x=x, y=y, depth=depth, shear_x=shear_x, shear_y=shear_y)
    return Source(Kernel(point_shear), point_shear_displacement, table, acts=_at_point)


def line_shear_source(poisson: Numbers, x: Numbers, depth: Numbers, shear: Numbers) -> Source[Push]:
    """The horizontal part of a line load."""
    table = Push(poisson=poisson, x=x, y=0.0, depth=depth, shear_x=shear, shear_y=0.0)
    return Source(Kernel(line_shear), line_shear_displacement, table, acts=_along_line)
