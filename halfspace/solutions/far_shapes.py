"""The rules of ``far`` over a polygon, a disc and a cylinder. Each suits the points beyond a given clearance."""

from math import pi
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array
from halfspace.kernels.jit import formula
from halfspace.kernels.tensor import Tensor, no_stress, position, summed
from halfspace.kernels.tile import At
from halfspace.solutions.edges import Area
from halfspace.solutions.far import GAUSS, Ball, Effect, Force, order_for, rules
from halfspace.solutions.rims import Disc

_DISC_REACH = 400.0  # radii; a disc's closed form loses a digit for each tenfold distance


def _chords(order: int) -> tuple[Array, Array]:
    """The places and half-lengths of the chords of Gauss's rule with the weight sqrt(1 - x^2)."""
    angles = np.arange(1, order + 1) * pi / (order + 1)
    return np.cos(angles), np.sin(angles)


def _half_ring(order: int) -> tuple[Array, Array]:
    angles = (np.arange(order) + 0.5) * pi / order
    return np.cos(angles), np.sin(angles)


_CHORDS, _HALF_RING = rules(_chords), rules(_half_ring)


class Density(NamedTuple):
    """A linear pressure, about a polygon's first vertex or a disc's centre, and a uniform shear."""

    pressure: float
    slope_x: float
    slope_y: float
    shear_x: float
    shear_y: float


@formula
def _force(nu: float, depth: float, q: Density, x: float, y: float, area: float) -> Force:
    return Force(nu, depth, (q.pressure + q.slope_x * x + q.slope_y * y) * area, q.shear_x * area, q.shear_y * area)


@formula
def _degree(q: Density) -> int:
    return 1 if q.slope_x != 0 or q.slope_y != 0 else 0


@formula
def round_polygon(p: Area, at: At) -> Ball:
    """The sphere that its table holds."""
    x, y, z = position(at)
    x, y, d = x - (p.x + p.middle_x), y - (p.y + p.middle_y), z - p.depth
    return Ball(x * x + (y * y + d * d), p.radius, p.reach)


@formula
def over_polygon(effect: Effect, p: Area, q: Density, at: At, clearance: float) -> Tensor:
    """As a fan of quadrilaterals m + u a + v b + u v t with signed areas, for u and v from -1 to 1.

    A rectangle is one of them. If the vertices are odd in number, the last is a triangle.
    """
    x, y, z = position(at)
    first = p.edges[0]
    x, y, total = (x - p.x) - first.x1, (y - p.y) - first.y1, no_stress(z)
    for k in range(1, len(p.edges) - 1, 2):
        edge, following = p.edges[k], p.edges[k + 1]
        x1, x2, x3 = 0.25 * (edge.x1 - first.x1), 0.25 * (edge.x2 - first.x1), 0.25 * (following.x2 - first.x1)
        y1, y2, y3 = 0.25 * (edge.y1 - first.y1), 0.25 * (edge.y2 - first.y1), 0.25 * (following.y2 - first.y1)
        mx, ax, bx, tx = x1 + x2 + x3, x1 + (x2 - x3), x3 + (x2 - x1), (x2 - x1) - x3
        my, ay, by, ty = y1 + y2 + y3, y1 + (y2 - y3), y3 + (y2 - y1), (y2 - y1) - y3
        lost = _degree(q) + (1 if abs(tx) + abs(ty) > 1e-14 * p.radius else 0)  # a twist makes the areas linear
        along = order_for(max(4 * (x1 * x1 + y1 * y1), 0.25 * following.length * following.length), clearance, lost)
        across = order_for(max(4 * (x3 * x3 + y3 * y3), 0.25 * edge.length * edge.length), clearance, lost)
        for i in range(along):
            u, du = GAUSS[along, i, 0], GAUSS[along, i, 1]
            side_x, side_y = bx + u * tx, by + u * ty
            for j in range(across):
                v, dv = GAUSS[across, j, 0], GAUSS[across, j, 1]
                node_x, node_y = mx + u * ax + v * side_x, my + u * ay + v * side_y
                area = du * dv * ((ax + v * tx) * side_y - (ay + v * ty) * side_x)
                force = _force(p.poisson, p.depth, q, node_x, node_y, area)
                total = summed(total, effect(force, x - node_x, y - node_y, z))
    return total


@formula
def over_uniform_polygon(effect: Effect, p: Area, at: At, clearance: float) -> Tensor:
    """Under a pressure alone."""
    return over_polygon(effect, p, Density(p.pressure, 0.0, 0.0, 0.0, 0.0), at, clearance)


@formula
def round_disc_at(p: Disc, at: At, depth: float) -> Ball:
    """For a uniform traction at this depth."""
    x, y, z = position(at)
    x, y, d = x - p.x, y - p.y, z - depth
    return Ball(x * x + (y * y + d * d), p.radius, _DISC_REACH * p.radius)


@formula
def over_disc(effect: Effect, p: Disc, depth: float, q: Density, at: At, clearance: float) -> Tensor:
    """Along parallel chords."""
    x, y, z = position(at)
    x, y, total = x - p.x, y - p.y, no_stress(z)
    order = order_for(2 * p.radius * p.radius, clearance, _degree(q))  # with a margin, as all the rim is that near
    for i in range(order):
        node_x, half = p.radius * _CHORDS[order, i, 0], p.radius * _CHORDS[order, i, 1]
        band = half * half * pi / (order + 1)
        for j in range(order):
            node_y = half * GAUSS[order, j, 0]
            force = _force(p.poisson, depth, q, node_x, node_y, band * GAUSS[order, j, 1])
            total = summed(total, effect(force, x - node_x, y - node_y, z))
    return total


@formula
def over_cylinder(effect: Effect, p: Disc, top: float, tip: float, at: At, clearance: float) -> Tensor:
    """Of uniform friction. Equal steps round a ring converge as Gauss's rule does on a line twice as long."""
    x, y, z = position(at)
    x, y, half, total = x - p.x, y - p.y, 0.5 * (tip - top), no_stress(z)
    along, around = order_for(half * half, clearance, 0), order_for(4 * p.radius * p.radius, clearance, 0)
    for i in range(along):
        down = p.pressure * half * GAUSS[along, i, 1] * pi * p.radius / around
        force = Force(p.poisson, top + half * (1 + GAUSS[along, i, 0]), down, 0.0, 0.0)
        for j in range(2 * around):
            radius = p.radius if j % 2 else -p.radius
            node_x, node_y = radius * _HALF_RING[around, j // 2, 0], radius * _HALF_RING[around, j // 2, 1]
            total = summed(total, effect(force, x - node_x, y - node_y, z))
    return total
