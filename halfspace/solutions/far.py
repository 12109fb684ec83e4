"""Far from a load its closed form is a small difference of large terms. There Gauss's rule sums its point forces.

Each family of loads says how far its closed form keeps twelve digits, and supplies the rule over its own shape. The
order of that rule falls with the distance, in bands, so that a point's result depends on that point alone.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from halfspace.hints import Array
from halfspace.kernels.jit import Body, formula, in_two_passes
from halfspace.kernels.lanes import Flags, Real, any_of, like, where
from halfspace.kernels.table import SomeTable
from halfspace.kernels.tensor import Tensor, Vector, add_stress, no_stress, nothing, summed
from halfspace.kernels.tile import At, only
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
    """By degree k, how many half-lengths from a line a point must be, for the terms from k on to be negligible.

    They fall as rho^-k, where the ellipse through the point has the semi-axes (rho +- 1/rho)/2. The square allows for
    the order of the poles, and the constant is fitted to leave errors of 5e-13 at most.
    """
    degree = np.maximum(np.arange(2 * MOST_NODES - 2), 1)
    rho = ((degree + 3) ** 2 / 4e-12) ** (1 / degree)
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


# What a force gives at the offsets x, y and the depth z.
Effect: TypeAlias = Callable[[Force, Real, Real, Real], Tensor]


@formula
def as_rows(u: Vector) -> Tensor:
    """A displacement takes the first three places of a stress, as it does among the rows of a tile."""
    zero = like(u.z, 0.0)
    return Tensor(u.x, u.y, u.z, zero, zero, zero)


@formula
def surface_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Boussinesq's, of the vertical part."""
    return forces.surface_stress(f.poisson, f.down, ray(x, y, z))


@formula
def buried_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Mindlin's, of the vertical part."""
    return forces.buried_stress(f.poisson, f.down, f.depth, z, ray(x, y, z - f.depth), ray(x, y, z + f.depth))


@formula
def displacement(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Mindlin's, of the vertical part, at any depth."""
    one, two = ray(x, y, z - f.depth), ray(x, y, z + f.depth)
    return as_rows(forces.buried_displacement(f.poisson, f.down, f.depth, z, one, two))


@formula
def inclined_surface_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Of the whole force."""
    total = surface_stress(f, x, y, z)
    if f.along_x != 0 or f.along_y != 0:
        total = summed(total, forces.surface_shear_stress(f.poisson, f.along_x, f.along_y, ray(x, y, z)))
    return total


@formula
def inclined_buried_stress(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Of the whole force."""
    total, one, two = buried_stress(f, x, y, z), ray(x, y, z - f.depth), ray(x, y, z + f.depth)
    if f.along_x != 0 or f.along_y != 0:
        total = summed(total, forces.buried_shear_stress(f.poisson, f.along_x, f.along_y, f.depth, z, one, two))
    return total


@formula
def inclined_displacement(f: Force, x: Real, y: Real, z: Real) -> Tensor:
    """Of the whole force, at any depth."""
    total, one, two = displacement(f, x, y, z), ray(x, y, z - f.depth), ray(x, y, z + f.depth)
    if f.along_x != 0 or f.along_y != 0:
        pushed = forces.buried_shear_displacement(f.poisson, f.along_x, f.along_y, f.depth, z, one, two)
        total = summed(total, as_rows(pushed))
    return total


@formula
def order_for(half_squared: float, clearance: float, lost: int) -> int:
    """The nodes along a line of this half-length, for points that far from it. Its density takes ``lost`` degrees."""
    degree, room = 1, clearance * clearance
    while degree < len(_CLEARANCES) - 1 and _CLEARANCES[degree] * _CLEARANCES[degree] * half_squared > room:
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
    total, degree = no_stress(ball.square), 1  # odd degrees waste no node on a linear density
    while any_of(far) and degree < len(_CLEARANCES):
        clearance = _CLEARANCES[degree] * ball.radius
        band = far & (ball.square >= (clearance + ball.radius) * (clearance + ball.radius))
        if any_of(band):
            total = _chosen(band, rule(effect, p, at, clearance), total)
        far, degree = far & ~band, degree + 2
    return total


def split(
    is_far: Callable[[SomeTable, At], Flags], far_form: Callable[[SomeTable, At, Flags], Tensor], *, skips: bool = True
) -> Callable[[Body[SomeTable]], Body[SomeTable]]:
    """In place of ``formula``, for the closed form of a kernel: the points that are far take another form.

    Unless it ``skips``, the closed form is evaluated even where all lanes are far. A short one gains more that way, as
    its work on the table can then leave the loop.
    """

    def decorate(closed_form: Body[SomeTable]) -> Body[SomeTable]:
        near = formula(closed_form)

        def first(p: SomeTable, at: At) -> bool:
            far = is_far(p, at)
            if not skips or any_of(~far):
                near(p, only(at, ~far))
            else:
                nothing(p, at)
            return any_of(far)

        def second(p: SomeTable, at: At) -> None:
            far = is_far(p, at)
            if any_of(far):
                add_stress(only(at, far), far_form(p, at, far))

        for name in ("__module__", "__name__", "__qualname__", "__doc__"):  # so that a cluster finds it by its name
            setattr(first, name, getattr(closed_form, name))
        return in_two_passes(formula(first), formula(second))

    return decorate


def continued(
    ball_of: Callable[[SomeTable, At], Ball], rule: Callable[[Effect, SomeTable, At, float], Tensor], effect: Effect
) -> Callable[[Body[SomeTable]], Body[SomeTable]]:
    """The same, where that form is a rule's sum of an effect."""

    @formula
    def is_far(p: SomeTable, at: At) -> Flags:
        return beyond(ball_of(p, at))

    @formula
    def far_form(p: SomeTable, at: At, far: Flags) -> Tensor:
        return in_bands(rule, effect, p, at, ball_of(p, at), far)

    return split(is_far, far_form)
