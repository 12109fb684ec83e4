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
    sqrt,
    where,
)
from halfspace.kernels.table import Entry
from halfspace.kernels.tensor import Elastic, add_plane, add_tensor, add_vector, position
from halfspace.kernels.tile import At
from halfspace.solutions import mindlin
from halfspace.solutions.concentrated_shear import line_shear_source, point_shear_source
from halfspace.solutions.source import AnySource, Source, all_zero, solves
from halfspace.solutions.traction import Shape, Traction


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
    singular = r2 + d * d < 1e-140  # nearer than this, 1/R^4 overflows
    z = where(singular & (z < 1e-60), 1.0, z)
    return z, where(singular, 1.0, d), z + p.depth, singular


@formula
def _join(p: Line, direct: Real, image: Real, singular: Flags, sign: float) -> Real:
    scale = sign * mindlin.factor(p.force, p.poisson)
    steep, rest = (direct + image, 0 * image) if p.depth == 0 else (direct, image)
    limit = where(abs(steep * scale) > 1e-14 * abs(scale), nan, rest)
    return scale * where(singular, limit, direct + image)


@formula
def point(p: Point, at: At) -> None:
    """sigma_ab = A delta_ab + B a b and sigma_az = C a, from F = 1/R and X = ln(R + s)."""
    x, y, z = position(at)
    nu, c, x, y = p.poisson, p.depth, x - p.x, y - p.y
    r2 = x * x + y * y
    z, d, s, singular = _depths(p, z, r2)

    i1 = 1 / sqrt(r2 + d * d)
    cube = i1 * i1 * i1
    a1, b1 = (1 - 2 * nu) * d * cube, -3 * d * i1 * cube * i1
    c1 = (2 * nu - 1) * cube + b1 * d

    distance = sqrt(r2 + s * s)
    i2, beyond = 1 / distance, 1 / (distance + s)
    cube, cosine = i2 * i2 * i2, s * i2
    quartic, square = cube * i2, cosine * cosine
    f_z, f_zz, f_zzz = -s * cube, (3 * square - 1) * cube, cosine * (9 - 15 * square) * quartic
    a2 = mindlin.image_isotropic(nu, c, f_z, f_zz)
    a2 += mindlin.image_horizontal(nu, c, z, -cube, i2 * beyond, 3 * cosine * quartic)
    x_ab = -(2 + cosine) * beyond * beyond
    b2 = mindlin.image_horizontal(nu, c, z, 3 * cube, x_ab, -15 * cosine * quartic) * i2 * i2
    c2 = mindlin.image_shear(nu, c, z, -i2 * i2, 3 * cosine * cube, (3 - 15 * square) * quartic) * i2

    add_tensor(
        at,
        _join(p, a1 + b1 * x * x, a2 + b2 * x * x, singular, -1.0),
        _join(p, a1 + b1 * y * y, a2 + b2 * y * y, singular, -1.0),
        _join(p, c1 * d, mindlin.image_vertical(nu, c, z, f_z, f_zz, f_zzz), singular, -1.0),
        _join(p, b1 * x * y, b2 * x * y, singular, -1.0),
        _join(p, c1 * x, c2 * x, singular, -1.0),
        _join(p, c1 * y, c2 * y, singular, -1.0),
    )


@formula
def point_displacement(p: Point, at: At) -> None:
    """Mindlin (1936)."""
    x, y, z = position(at)
    nu, c, x, y = p.poisson, p.depth, x - p.x, y - p.y
    r2 = x * x + y * y
    z, d, s, singular = _depths(p, z, r2)
    i1, distance = 1 / sqrt(r2 + d * d), sqrt(r2 + s * s)
    i2 = 1 / distance
    cube = i2 * i2 * i2
    radial = d * i1 * i1 * i1 + mindlin.image_horizontal(nu, c, z, -cube, i2 / (distance + s), 3 * s * i2 * cube * i2)
    image = mindlin.image_settlement(nu, c, z, i2, -s * cube, (3 * s * s * i2 * i2 - 1) * cube)
    radial *= mindlin.factor(p.force, p.poisson)
    add_vector(at, radial * x, radial * y, _join(p, (3 - 4 * nu + d * d * i1 * i1) * i1, image, singular, 1.0))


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
    pressed = Source(
        Kernel(point), point_displacement, Point(poisson=poisson, force=force, depth=depth, x=x, y=y), acts=_at_point
    )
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
