"""Point loads (Boussinesq, Mindlin) and line loads (Flamant, Melan), at any depth.

The notation is that of ``mindlin``.

At the load itself each term is its value at unit depth below it, times an unbounded factor. So a component is NaN
if that value is not 0, and otherwise what the image of a buried load gives.
"""

from math import nan

from halfspace.hints import Numbers
from halfspace.kernels.elementary import atan2, log
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import (
    Flags,
    Real,
    any_of,
    where,
)
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Elastic, Tensor, add_plane, add_tensor, add_vector, position
from halfspace.kernels.tile import At
from halfspace.solutions import forces, mindlin
from halfspace.solutions.concentrated_shear import line_shear_source, point_shear_source
from halfspace.solutions.forces import Ray, ray
from halfspace.solutions.source import AnySource, Source, all_zero, solves
from halfspace.solutions.traction import Shape, Traction

_NEAREST = 1e-140  # a squared distance; nearer than this, 1/R^4 overflows


class Line(Elastic):
    force: Entry
    depth: Entry
    x: Entry


class Point(Line):
    y: Entry


@formula
def _depths(p: Line, z: Real, r2: Real) -> tuple[Real, Real, Real, Flags]:
    """z, d and s, and the points at the load, which move to unit depth below it."""
    d = z - p.depth
    singular = r2 + d * d < _NEAREST
    z = where(singular & (z < 1e-60), 1.0, z)
    return z, where(singular, 1.0, d), z + p.depth, singular


@formula
def _join(p: Line, direct: Real, image: Real, singular: Flags, sign: float) -> Real:
    scale = sign * mindlin.factor(p.force, p.poisson)
    steep, rest = (direct + image, 0 * image) if p.depth == 0 else (direct, image)
    limit = where(abs(steep * scale) > 1e-14 * abs(scale), nan, rest)
    return scale * where(singular, limit, direct + image)


@formula
def _ray_from(p: Point, at: At, depth: float) -> tuple[Ray, Flags]:
    """From this depth on the load's axis, and the points that are there. Their ray is all 0, and so gives nothing."""
    x, y, z = position(at)
    x, y, w = x - p.x, y - p.y, z - depth
    a, there = ray(x, y, w), x * x + (y * y + w * w) < _NEAREST
    if any_of(there):
        a = Ray(where(there, 0.0, a.x), where(there, 0.0, a.y), where(there, 0.0, a.e), where(there, 0.0, a.inverse))
    return a, there


@formula
def _add_point_stress(p: Point, at: At, a: Tensor, at_load: Flags) -> None:
    xx, yy, zz, xy, xz, yz = a
    if any_of(at_load) and p.force != 0:
        zz = where(at_load, nan, zz)
        if abs(1 - 2 * p.poisson) > 1e-14:
            xx, yy = where(at_load, nan, xx), where(at_load, nan, yy)
    add_tensor(at, xx, yy, zz, xy, xz, yz)


@formula
def surface_point(p: Point, at: At) -> None:
    """Boussinesq (1885)."""
    direct, at_load = _ray_from(p, at, 0.0)
    _add_point_stress(p, at, forces.surface_stress(p.poisson, p.force, direct), at_load)


@formula
def buried_point(p: Point, at: At) -> None:
    """Mindlin (1936)."""
    (direct, at_load), (image, _) = _ray_from(p, at, p.depth), _ray_from(p, at, -p.depth)
    _add_point_stress(p, at, forces.buried_stress(p.poisson, p.force, p.depth, position(at)[2], direct, image), at_load)


@formula
def point_displacement(p: Point, at: At) -> None:
    """Mindlin (1936)."""
    (direct, at_load), (image, _) = _ray_from(p, at, p.depth), _ray_from(p, at, -p.depth)
    u = forces.buried_displacement(p.poisson, p.force, p.depth, position(at)[2], direct, image)
    add_vector(at, u.x, u.y, where(at_load, nan, u.z) if p.force != 0 else u.z)


@formula
def line(p: Line, at: At) -> None:
    """From F = -2 ln R. In the plane F_xx = -F'' and X_xx = -F'."""
    x, _, z = position(at)
    nu, c, x = p.poisson, p.depth, x - p.x
    z, d, s, singular = _depths(p, z, x * x)
    i1, i2 = 1 / (x * x + d * d), 1 / (x * x + s * s)
    g_z, g_zz = -2 * d * i1, 2 * (d * d - x * x) * i1 * i1
    g_shear = -2 * x * i1 * (1 - 2 * nu + 2 * d * d * i1)
    u, v = s * i2, x * i2  # 1/(s + i x) = u - i v
    f_z, f_zz, f_zzz = -2 * u, 2 * (u * u - v * v), -4 * u * (u * u - 3 * v * v)
    xx = mindlin.image_isotropic(nu, c, f_z, f_zz) - mindlin.image_horizontal(nu, c, z, f_zz, f_z, f_zzz)
    xz = mindlin.image_shear(nu, c, z, -2 * v, 4 * u * v, -4 * v * (3 * u * u - v * v))
    add_plane(
        p,
        at,
        _join(p, 2 * nu * g_z + d * g_zz, xx, singular, -1.0),
        _join(p, 2 * (1 - nu) * g_z - d * g_zz, mindlin.image_vertical(nu, c, z, f_z, f_zz, f_zzz), singular, -1.0),
        _join(p, g_shear, xz, singular, -1.0),
    )


@formula
def line_displacement(p: Line, at: At) -> None:
    """u_z holds an arbitrary constant."""
    x, _, z = position(at)
    nu, c, x = p.poisson, p.depth, x - p.x
    z, d, s, singular = _depths(p, z, x * x)
    d1, d2 = x * x + d * d, x * x + s * s
    u, v = s / d2, x / d2
    u_x = 2 * d * x / d1 + mindlin.image_horizontal(nu, c, z, -2 * v, 2 * atan2(x, s), 4 * u * v)
    image = mindlin.image_settlement(nu, c, z, -log(d2), -2 * u, 2 * (u * u - v * v))
    add_vector(
        at,
        mindlin.factor(p.force, p.poisson) * u_x,
        0.0,
        _join(p, 2 * d * d / d1 - (3 - 4 * nu) * log(d1), image, singular, 1.0),
    )


def _at_point(p: Point) -> list[Traction]:
    return [Traction(Shape.POINT, p.x, p.y, p.depth, p.force)]


def _along_line(p: Line) -> list[Traction]:
    return [Traction(Shape.LINE, p.x, 0.0, p.depth, p.force)]


@solves("point")
def _point(
    *,
    poisson: Numbers,
    force: Numbers,
    x: Numbers,
    y: Numbers,
    depth: Numbers,
    shear_x: Numbers = 0.0,
    shear_y: Numbers = 0.0,
) -> list[AnySource]:
    body = surface_point if all_zero(depth) else buried_point
    table = Point(poisson=poisson, force=force, depth=depth, x=x, y=y)
    pressed = Source(Kernel(body), point_displacement, table, acts=_at_point)
    return (
        [pressed]
        if all_zero(shear_x, shear_y)
        else [pressed, point_shear_source(poisson, x, y, depth, shear_x, shear_y)]
    )


@solves("line")
def _line(*, poisson: Numbers, force: Numbers, x: Numbers, depth: Numbers, shear_x: Numbers = 0.0) -> list[AnySource]:
    pressed = Source(
        Kernel(line), line_displacement, Line(poisson=poisson, force=force, depth=depth, x=x), acts=_along_line
    )
    return [pressed] if all_zero(shear_x) else [pressed, line_shear_source(poisson, x, depth, shear_x)]
