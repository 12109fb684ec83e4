"""Reading points and adding results, as every load's kernel does.

A stress kernel adds compression-positive stresses. A displacement kernel adds 2 G u, with G the shear modulus.
"""

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Operand, Real, is_single
from halfspace.kernels.rows import UX, UY, UZ, XX, XY, XZ, YY, YZ, ZZ, X, Y, Z
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tile import At, add, coordinate


class Elastic(Table):
    """What the table of every load starts with."""

    poisson: Entry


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
def nothing(p: Table, at: At) -> None:
    """The sum of no loads."""
    add_tensor(at, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
