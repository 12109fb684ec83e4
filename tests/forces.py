"""Inclined loads as clouds of Mindlin's forces at the nodes of Gauss rules, to check the closed forms by."""

from typing import NamedTuple

import numpy as np
from oracles import mindlin

import halfspace as hs

SHEAR = {"shear_x": 30, "shear_y": -20}
BOTH = SHEAR | {"eccentricity_x": 0.125, "eccentricity_y": -0.1}
RING = 160  # nodes round a circle
PLACE = {"x": 0.25, "y": -0.5}
QUADRILATERAL = [(-1, -1), (1.5, -1), (1, 1), (-1, 0.5)]

INCLINED = {
    "surface point": hs.Point(force=100, **PLACE, **SHEAR),
    "buried point": hs.Point(force=100, depth=1.25, **PLACE, **SHEAR),
    "surface line": hs.Line(force=100, x=0.25, shear_x=30),
    "buried line": hs.Line(force=100, x=0.25, depth=1.25, shear_x=30),
    "surface strip": hs.Strip(pressure=100, width=2, x=0.25, shear_x=30, eccentricity_x=0.2),
    "buried strip": hs.Strip(pressure=100, width=2, x=0.25, depth=1.25, shear_x=30, eccentricity_x=-0.2),
    "rigid strip": hs.RigidStrip(pressure=100, width=2, x=0.25, moment=40, shear_x=30),
    "hertz strip": hs.HertzStrip(pressure=100, width=2, x=0.25, shear_x=30),
    "rigid circle": hs.RigidCircle(pressure=100, radius=1, **PLACE, **SHEAR),
    "hertz circle": hs.HertzCircle(pressure=100, radius=1, **PLACE, **SHEAR),
    "surface circle": hs.Circle(pressure=100, radius=1, **PLACE, **BOTH),
    "buried circle": hs.Circle(pressure=100, radius=1, depth=1.25, **PLACE, **BOTH),
    "upright buried circle": hs.Circle(pressure=100, radius=1, depth=1.25, **PLACE),
    "surface rectangle": hs.Rectangle(pressure=100, width=2, length=3, angle=25, **PLACE, **BOTH),
    "buried rectangle": hs.Rectangle(pressure=100, width=2, length=3, depth=1.25, **PLACE, **BOTH),
    "surface polygon": hs.Polygon(pressure=100, vertices=QUADRILATERAL, **BOTH),
    "buried polygon": hs.Polygon(pressure=100, vertices=QUADRILATERAL, depth=1.25, **BOTH),
    "pile": hs.Pile(force=900, length=3, radius=0.25, x=-0.75, y=-0.5, depth=0.25, base_share=0.25),
}


def mindlin_along_x(x, y, z, c, nu):
    """The six stresses of a unit force towards +x at depth c, as printed by Mindlin (1936), compression positive."""
    d, s, m, k = z - c, z + c, 1 - 2 * nu, 3 - 4 * nu
    a, b = np.sqrt(x * x + y * y + d * d), np.sqrt(x * x + y * y + s * s)
    log, bend, image = 4 * (1 - nu) * m / (b * (b + s) ** 2), (3 * b + s) / (b * b * (b + s)), 6 * c / b**5
    fifth = 3 / a**5 + 3 * k / b**5
    rising = 3 * d / a**5 + 3 * k * s / b**5
    xx = -m / a**3 + m * (5 - 4 * nu) / b**3 - x * x * fifth - log * (3 - x * x * bend)
    xx += image * (3 * c - (3 - 2 * nu) * s + 5 * x * x * z / b**2)
    yy = m / a**3 + m * k / b**3 - y * y * fifth - log * (1 - y * y * bend) + image * (c - m * s + 5 * y * y * z / b**2)
    zz = m / a**3 - m / b**3 - 3 * d * d / a**5 - 3 * k * s * s / b**5 + image * (c + m * s + 5 * z * s * s / b**2)
    xy = -m / a**3 + m / b**3 - x * x * fifth - log * (1 - x * x * bend) - image * z * (1 - 5 * x * x / b**2)
    xz = -m * d / a**3 + m * d / b**3 - x * x * rising - image * (z * s - m * x * x - 5 * x * x * z * s / b**2)
    yz = -rising + image * (m + 5 * z * s / b**2)
    return -np.array([x * xx, x * yy, x * zz, y * xy, xz, x * y * yz]) / (8 * np.pi * (1 - nu))


def mindlin_settlement(r, z, c, nu):
    """u_z of a unit vertical force, for a Young's modulus of 1."""
    d, s, k = z - c, z + c, 3 - 4 * nu
    a, b = np.hypot(r, d), np.hypot(r, s)
    total = k / a + (8 * (1 - nu) ** 2 - k) / b + d * d / a**3 + (k * s * s - 2 * c * z) / b**3
    return (total + 6 * c * z * s * s / b**5) * (1 + nu) / (8 * np.pi * (1 - nu))


class Cloud(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    depth: np.ndarray
    down: np.ndarray
    along_x: np.ndarray = 0.0
    along_y: np.ndarray = 0.0

    def stress(self, x, y, z, nu):
        x, y = x - self.x, y - self.y
        total = mindlin(x, y, z, self.depth, nu) * self.down + mindlin_along_x(x, y, z, self.depth, nu) * self.along_x
        total += mindlin_along_x(y, x, z, self.depth, nu)[[1, 0, 2, 3, 5, 4]] * self.along_y
        return total.reshape(6, -1).sum(axis=1)


def gauss(low, high, order=64):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (low + high + (high - low) * nodes) / 2, weights * (high - low) / 2


def quadrilateral(vertices):
    """Nodes and areas, by the bilinear map."""
    (u, du), corners = gauss(0, 1), np.array(vertices) @ [1, 1j]
    u, v, weights = u[:, None], u, np.outer(du, du)
    first, second = corners[0] + u * (corners[1] - corners[0]), corners[3] + u * (corners[2] - corners[3])
    rate = (corners[1] - corners[0]) * (1 - v) + (corners[2] - corners[3]) * v
    nodes = first + v * (second - first)
    return nodes.real.ravel(), nodes.imag.ravel(), (abs((rate.conj() * (second - first)).imag) * weights).ravel()


def _linear(load, x, y, areas):
    """The linear pressure with the load's force and moments, and its uniform shear."""
    powers = np.array([np.ones_like(x), x - areas @ x / areas.sum(), y - areas @ y / areas.sum()])
    resultant = load.pressure * areas.sum() * np.array([1, load.eccentricity_x, load.eccentricity_y])
    pressure = np.linalg.solve(powers * areas @ powers.T, resultant) @ powers
    return Cloud(x, y, load.depth, pressure * areas, load.shear_x * areas, load.shear_y * areas)


def _disc(load):
    """Nodes, areas, and sqrt(1 - r^2/a^2)."""
    (angle, step), turn = gauss(0, np.pi / 2), np.arange(RING)[:, None] * 2 * np.pi / RING
    r, height = load.radius * np.sin(angle), np.cos(angle) + 0 * turn
    areas = r * load.radius * height * step * 2 * np.pi / RING
    return (load.x + r * np.cos(turn)).ravel(), (load.y + r * np.sin(turn)).ravel(), areas.ravel(), height.ravel()


def across(load):
    """x, and the vertical and horizontal force for each metre."""
    if isinstance(load, hs.Line):
        return np.array([load.x]), load.force, load.shear_x
    angle, step = gauss(-np.pi / 2, np.pi / 2, 128)
    half, u, height = load.width / 2, np.sin(angle), np.cos(angle)
    shape = {hs.Strip: 1, hs.RigidStrip: 2 / np.pi / height, hs.HertzStrip: 4 / np.pi * height}[type(load)]
    tilt = 0
    if isinstance(load, hs.Strip):
        tilt = 3 * load.pressure * load.eccentricity_x / half
    elif isinstance(load, hs.RigidStrip):
        tilt = load.moment / half**2
    widths = half * height * step * shape
    return load.x + half * u, (load.pressure + tilt * u) * widths, load.shear_x * widths


def clouds_of(load, reach):
    """``reach`` is the distance of the point from the load, which sets the rule along a plane load."""
    depth = getattr(load, "depth", 0.0)
    if load.plane:
        x, down, along = across(load)
        t = np.arange(-560, 561)[:, None] / 16
        lengths = reach * np.cosh(t) / 16
        return [Cloud(x, reach * np.sinh(t), depth, down * lengths, along * lengths)]
    if isinstance(load, hs.Point):
        return [Cloud(np.array([load.x]), load.y, depth, load.force, load.shear_x, load.shear_y)]
    if isinstance(load, hs.Polygon):
        return [_linear(load, *quadrilateral(load.vertices))]
    if isinstance(load, hs.Rectangle):
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ [load.width / 2, 0.5j * load.length]
        corners = corners * np.exp(1j * np.radians(load.angle)) + load.x + 1j * load.y
        return [_linear(load, *quadrilateral(np.column_stack([corners.real, corners.imag])))]
    x, y, areas, height = _disc(load)
    if isinstance(load, hs.Circle):
        return [_linear(load, x, y, areas)]
    if isinstance(load, hs.Pile):
        (depths, lengths), turn = gauss(depth, depth + load.length, 200), np.arange(RING)[:, None] * 2 * np.pi / RING
        friction = load.force * (1 - load.base_share) * lengths / load.length / RING + 0 * turn
        shaft = Cloud(load.x + load.radius * np.cos(turn), load.y + load.radius * np.sin(turn), depths, friction)
        return [shaft, Cloud(x, y, depth + load.length, load.force * load.base_share * areas / areas.sum())]
    areas = areas * (1.5 * height if isinstance(load, hs.HertzCircle) else 0.5 / height)
    return [Cloud(x, y, 0.0, load.pressure * areas, load.shear_x * areas, load.shear_y * areas)]
