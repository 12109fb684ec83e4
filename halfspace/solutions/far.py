"""Far from a load its closed form is a small difference of large terms. There Gauss's rule sums its point forces.

Each family of loads says how far its closed form keeps twelve digits, and supplies the rule over its own shape. The
order of that rule falls with the distance, in bands, so that a point's result depends on that point alone.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from halfspace.hints import Array
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, where
from halfspace.kernels.rows import XX, XY, XZ, YY, YZ, ZZ
from halfspace.kernels.table import SomeTable
from halfspace.kernels.tensor import Tensor, no_stress, summed
from halfspace.kernels.tile import At, get, is_empty, narrow, put
from halfspace.solutions import forces
from halfspace.solutions.forces import ray

MOST_NODES = 22


def rules(rule: Callable[[int], tuple[Array, Array]]) -> Array:
    """The two numbers of each node of a rule, such as its place and its weight, by order and node."""
    table = np.zeros((MOST_NODES + 1, MOST_NODES, 2))
    for order in range(1, MOST_NODES + 1):
        table[order, :order] = np.transpose(rule(order))
    return table


def _clearances() -> Array:
    """By degree k, how many half-lengths from a line a point must be, for the terms from k on to be below 1e-13.

    They fall as rho^-k, where the ellipse through the point has the semi-axes (rho +- 1/rho)/2. The factor k^2 allows
    for the order of the poles.
    """
    degree = np.maximum(np.arange(2 * MOST_NODES - 1), 1)
    rho = (degree**2 / 1e-13) ** (1 / degree)
    return np.append(0.5 * (rho - 1 / rho)[:-1], 1.0)  # the last serves down to the least reach


GAUSS = rules(np.polynomial.legendre.leggauss)
_CLEARANCES = _clearances()


class Force(NamedTuple):
    """At a node of a rule."""

    poisson: float
    depth: float
    down: float
    along_x: float
    along_y: float


class Ball(NamedTuple):
    """A sphere round the load."""

    square: Real  # of a point's distance from its centre
    radius: float
    reach: float  # of the closed form, from the centre


# What a force gives at the offsets x, y and the depth z. A displacement takes the first three places, as in the rows.
Effect: TypeAlias = Callable[[Force, Real, Real, Real], Tensor]
Body: TypeAlias = Callable[[SomeTable, At], None]


@formula
def surface_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Boussinesq's and Cerruti's."""
    a = ray(x, y, z)
    total = forces.surface_stress(f.poisson, f.down, a)
    if f.along_x != 0 or f.along_y != 0:
        total = summed(total, forces.surface_shear_stress(f.poisson, f.along_x, f.along_y, a))
    return total


@formula
def buried_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Mindlin's."""
    one, two = ray(x, y, z - f.depth), ray(x, y, z + f.depth)
    total = forces.buried_stress(f.poisson, f.down, f.depth, z, one, two)
    if f.along_x != 0 or f.along_y != 0:
        total = summed(total, forces.buried_shear_stress(f.poisson, f.along_x, f.along_y, f.depth, z, one, two))
    return total


@formula
def displacement(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Mindlin's, at any depth."""
    one, two, zero = ray(x, y, z - f.depth), ray(x, y, z + f.depth), no_stress(z).xy
    u_x, u_y, u_z = forces.buried_displacement(f.poisson, f.down, f.depth, z, one, two)
    if f.along_x != 0 or f.along_y != 0:
        u = forces.buried_shear_displacement(f.poisson, f.along_x, f.along_y, f.depth, z, one, two)
        u_x, u_y, u_z = u_x + u.x, u_y + u.y, u_z + u.z
    return Tensor(u_x, u_y, u_z, zero, zero, zero)


@formula
def order_for(half_squared: float, clearance: float, lost: int) -> int:
    """The nodes along a line of this half-length, for points that far from it. Its density takes ``lost`` degrees."""
    degree = 1
    while degree < len(_CLEARANCES) - 1 and _CLEARANCES[degree] ** 2 * half_squared > clearance * clearance:
        degree += 1
    return (degree + lost + 1) // 2


@formula
def beyond(ball: Ball) -> Flags:
    """The points that the rule serves. Within two radii it would need too many nodes."""
    reach = max(ball.reach, 2 * ball.radius)
    return ball.square > reach * reach


@formula
def _chosen(mask: Flags, a: Tensor, b: Tensor) -> Tensor:
    xx, yy, zz = where(mask, a.xx, b.xx), where(mask, a.yy, b.yy), where(mask, a.zz, b.zz)
    return Tensor(xx, yy, zz, where(mask, a.xy, b.xy), where(mask, a.xz, b.xz), where(mask, a.yz, b.yz))


@formula
def in_bands(
    rule: Callable[[Effect, SomeTable, At, float], Tensor], effect: Effect, p: SomeTable, at: At, ball: Ball, far: Flags
) -> Tensor:
    """In the lanes of ``far``, ``rule(effect, p, at, clearance)`` for the least clearance of the band of each."""
    total, degree = no_stress(ball.square), 2
    while any_of(far) and degree < len(_CLEARANCES):
        clearance = _CLEARANCES[degree] * ball.radius
        band = far & (ball.square >= (clearance + ball.radius) * (clearance + ball.radius))
        if any_of(band):
            total = _chosen(band, rule(effect, p, at, clearance), total)
        far, degree = far & ~band, degree + 2
    return total


@formula
def _rows(at: At) -> Tensor:
    return Tensor(get(at, XX), get(at, YY), get(at, ZZ), get(at, XY), get(at, XZ), get(at, YZ))


@formula
def _add_instead(at: At, far: Flags, before: Tensor, a: Tensor) -> None:
    """Make the sum ``before`` + a in these lanes, whatever the closed form has added to them."""
    for row, old, new in zip((XX, YY, ZZ, XY, XZ, YZ), before, a):  # noqa: B905  # Numba's zip has no keywords
        put(at, row, where(far, old + narrow(at, new), get(at, row)))


def continued(
    ball_of: Callable[[SomeTable, At], Ball], rule: Callable[[Effect, SomeTable, At, float], Tensor], effect: Effect
) -> Callable[[Body[SomeTable]], Body[SomeTable]]:
    """In place of ``formula``, for the closed form of a kernel: beyond its reach, the rule takes over."""

    def decorate(closed_form: Body[SomeTable]) -> Body[SomeTable]:
        near = formula(closed_form)

        def body(p: SomeTable, at: At) -> None:
            ball = ball_of(p, at)
            far = beyond(ball)
            before = _rows(at) if any_of(far) and not is_empty(at) else no_stress(narrow(at, 0.0))
            if any_of(~far):
                near(p, at)
            if any_of(far):
                _add_instead(at, far, before, in_bands(rule, effect, p, at, ball, far))

        body.__name__, body.__doc__ = closed_form.__name__, closed_form.__doc__
        body.__qualname__ = f"{closed_form.__qualname__}_continued"
        return formula(body)

    return decorate
