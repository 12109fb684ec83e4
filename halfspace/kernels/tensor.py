"""Reading points and adding results, as every load's kernel does.

A stress kernel adds compression-positive stresses. A displacement kernel adds 2 G u, with G the shear modulus.
"""

from typing import NamedTuple

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Operand, Real, is_single, like
from halfspace.kernels.rows import UX, UY, UZ, XX, XY, XZ, YY, YZ, ZZ, X, Y, Z
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tile import At, add, coordinate


class Elastic(Table):
    """What the table of every load starts with."""

    poisson: Entry


class Tensor(NamedTuple):
    xx: Real
    yy: Real
    zz: Real
    xy: Real
    xz: Real
    yz: Real


class Vector(NamedTuple):
    x: Real
    y: Real
    z: Real


@formula
def no_stress(model: Real) -> Tensor:
    """Zeros at the precision of ``model``."""
    zero = like(model, 0.0)
    return Tensor(zero, zero, zero, zero, zero, zero)


@formula
def scaled(a: Tensor, factor: float) -> Tensor:
    """factor a."""
    return Tensor(factor * a.xx, factor * a.yy, factor * a.zz, factor * a.xy, factor * a.xz, factor * a.yz)


@formula
def summed(a: Tensor, b: Tensor) -> Tensor:
    """a + b."""
    return Tensor(a.xx + b.xx, a.yy + b.yy, a.zz + b.zz, a.xy + b.xy, a.xz + b.xz, a.yz + b.yz)


@formula
def summed_vectors(a: Vector, of_a: float, b: Vector, of_b: float) -> Vector:
    """With these factors."""
    return Vector(of_a * a.x + of_b * b.x, of_a * a.y + of_b * b.y, of_a * a.z + of_b * b.z)


@formula
def position(at: At) -> tuple[Real, Real, Real]:
    """x, y and z in float64. Subtract the load's position before narrowing them."""
    return coordinate(at, X), coordinate(at, Y), coordinate(at, Z)


@formula
def tiny(a: Real) -> float:
    """A depth, in half-widths, at which a bounded stress equals its limit and nothing underflows yet."""
    return 1e-18 if is_single(a) else 1e-100


@formula
def add_tensor(at: At, xx: Operand, yy: Operand, zz: Operand, xy: Operand, xz: Operand, yz: Operand) -> None:
    """Add six components to the sum."""
    add(at, XX, xx)
    add(at, YY, yy)
    add(at, ZZ, zz)
    add(at, XY, xy)
    add(at, XZ, xz)
    add(at, YZ, yz)


@formula
def add_stress(at: At, a: Tensor) -> None:
    """The same for a ``Tensor``."""
    add_tensor(at, a.xx, a.yy, a.zz, a.xy, a.xz, a.yz)


@formula
def add_plane(p: Elastic, at: At, xx: Real, zz: Real, xz: Real) -> None:
    """Add a state of plane strain."""
    if p.poisson == 0:  # sigma_yy is then bounded even where the others are NaN
        add_tensor(at, xx, 0.0, zz, 0.0, xz, 0.0)
    else:
        add_tensor(at, xx, p.poisson * (xx + zz), zz, 0.0, xz, 0.0)


@formula
def add_vector(at: At, x: Operand, y: Operand, z: Operand) -> None:
    """Add a displacement to the sum."""
    add(at, UX, x)
    add(at, UY, y)
    add(at, UZ, z)


@formula
def add_displacement(at: At, a: Vector, factor: float) -> None:
    """The same for a multiple of a ``Vector``."""
    add_vector(at, factor * a.x, factor * a.y, factor * a.z)


@formula
def nothing(p: Table, at: At) -> None:
    """The sum of no loads."""
    add_tensor(at, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
