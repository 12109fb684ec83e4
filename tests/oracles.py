"""Expected values that share no code and no algebra with the kernels: textbook formulas and quadrature."""

from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np
import xarray as xr

import halfspace as hs
from halfspace.papers.published import rows

DATA = Path(__file__).parent / "data"
SIX = [f"sigma_{c}" for c in ("xx", "yy", "zz", "xy", "xz", "yz")]
mp.mp.dps = 50

LOADS = {
    "surface strip": hs.Strip(pressure=100, width=2, x=0.25),
    "buried strip": hs.Strip(pressure=100, width=2, x=0.25, depth=1.25),
    "rigid strip": hs.RigidStrip(pressure=100, width=2, x=0.25, moment=40),
    "rigid circle": hs.RigidCircle(pressure=100, radius=1, x=0.25, y=-0.5),
    "surface line": hs.Line(force=100, x=0.25),
    "buried line": hs.Line(force=100, x=0.25, depth=1.25),
    "surface point": hs.Point(force=100, x=0.25, y=-0.5),
    "buried point": hs.Point(force=100, x=0.25, y=-0.5, depth=1.25),
    "profile": hs.Profile(points=[(-1, 20), (0, 100), (0, 70), (1.5, 10)]),
    "circle": hs.Circle(pressure=100, radius=1, x=0.25, y=-0.5),
    "surface rectangle": hs.Rectangle(pressure=100, width=2, length=3, x=0.25, y=-0.5, angle=25),
    "buried rectangle": hs.Rectangle(pressure=100, width=2, length=3, x=0.25, y=-0.5, depth=1.25),
    "surface polygon": hs.Polygon(pressure=100, vertices=[(-1, -1), (2, -1), (2, 0), (0, 0.25), (0, 2), (-1, 2)]),
    "buried polygon": hs.Polygon(pressure=100, vertices=[(0, 1), (0.5, 0), (1.5, 0.5), (0, -1.5), (-1, 0)], depth=1.25),
}


def published(source):
    """The recomputed numbers of a paper, by (item, inputs, quantity)."""
    return {(row.item, row.inputs, row.quantity): row.reference for row in rows(source)}


def scattered(**coordinates):
    arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in coordinates.values()))
    return {name: xr.DataArray(array, dims="point") for name, array in zip(coordinates, arrays, strict=True)}


def six(loads, x, y, z, **options):
    """What halfspace gives at scattered points, as an array (component, point)."""
    return hs.stress(loads, **scattered(x=x, y=y, z=z), fields=SIX, **options).to_dataarray().values


def mindlin(x, y, z, c, nu):
    """The six stresses of a unit force at depth c, as printed by Mindlin (1936), compression positive."""
    d, s, m, k = z - c, z + c, 1 - 2 * nu, 3 - 4 * nu
    a, b = np.sqrt(x * x + y * y + d * d), np.sqrt(x * x + y * y + s * s)
    log = 4 * (1 - nu) * m / (b * (b + s))

    def normal(u):
        near = m * d / a**3 - 3 * u * u * d / a**5 + m * (3 * d - 4 * nu * s) / b**3
        image = (3 * k * u * u * d - 6 * c * s * (m * z - 2 * nu * c)) / b**5 + 30 * c * u * u * z * s / b**7
        return near - image - log * (1 - u * u / (b * (b + s)) - u * u / b**2)

    zz = -m * d / a**3 + m * d / b**3 - 3 * d**3 / a**5
    zz -= (3 * k * z * s * s - 3 * c * s * (5 * z - c)) / b**5 + 30 * c * z * s**3 / b**7
    shear = -m / a**3 + m / b**3 - 3 * d * d / a**5
    shear -= (3 * k * z * s - 3 * c * (3 * z + c)) / b**5 + 30 * c * z * s * s / b**7
    xy = -3 * d / a**5 - 3 * k * d / b**5 + log / b * (1 / (b + s) + 1 / b) - 30 * c * z * s / b**7
    return -np.array([normal(x), normal(y), zz, x * y * xy, x * shear, y * shear]) / (8 * np.pi * (1 - nu))


def melan(x, z, c, nu):
    """sigma_xx, sigma_zz and sigma_xz of a unit line load at depth c, after Melan (1932)."""
    d, s, m = z - c, z + c, nu / (1 - nu)
    a, b = x * x + d * d, x * x + s * s
    first, second = (1 + m) / 2, (1 - m) / 4
    xx = first * (d * x * x / a**2 + (s * (x * x + 2 * c * c) - 2 * c * x * x) / b**2 + 8 * c * z * s * x * x / b**3)
    xx += second * (-d / a + (z + 3 * c) / b + 4 * z * x * x / b**2)
    zz = first * (d**3 / a**2 + s * (s * s + 2 * c * z) / b**2 - 8 * c * z * s * x * x / b**3)
    zz += second * (d / a + (3 * z + c) / b - 4 * z * x * x / b**2)
    xz = first * (d * d / a**2 + (z * z - 2 * c * z - c * c) / b**2 + 8 * c * z * s * s / b**3)
    xz += second * (1 / a - 1 / b + 4 * z * s / b**2)
    return np.array([xx, zz, x * xz]) / np.pi


def graded(low, high, focus, finest=1e-12, order=14):
    """Gauss nodes and weights on panels that halve towards a point."""
    focus = min(max(focus, low), high)
    steps = (high - low) * 2.0 ** -np.arange(0, -np.log2(finest))
    breaks = np.unique(np.clip([low, high, focus, *(focus - steps), *(focus + steps)], low, high))
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _fan(dx, dy, area, z, c, nu):
    """Over the thin triangles from the point's foot to the outline at (dx, dy)."""
    t, weights = graded(0, 1, 0, 1e-9)
    return mindlin(-np.outer(dx, t), -np.outer(dy, t), z, c, nu) @ (t * weights) @ area


def polygon_by_quadrature(vertices, depth, nu, x, y, z):
    total, corners = 0, np.array([*vertices, vertices[0]]) - (x, y)
    for a, b in pairwise(corners):
        t, weights = graded(0, 1, -a @ (b - a) / ((b - a) @ (b - a)), 1e-8)
        cross = a[0] * (b - a)[1] - a[1] * (b - a)[0]
        total += _fan(a[0] + t * (b - a)[0], a[1] + t * (b - a)[1], cross * weights, z, depth, nu)
    return total * np.sign(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(corners)))


def circle_by_quadrature(nu, x, y, z):
    """For the unit circle about the origin."""
    nearest = np.arctan2(y, x)
    t, weights = graded(nearest - np.pi, nearest + np.pi, nearest, 1e-9)
    dx, dy = np.cos(t) - x, np.sin(t) - y
    return _fan(dx, dy, (dx * np.cos(t) + dy * np.sin(t)) * weights, z, 0, nu)


def _plane(xx, zz, xz, nu):
    return np.array([xx, nu * (xx + zz), zz, 0, xz, 0], float)


def exact_strip(load, nu, x, z):
    """Borowicka's form with I, J and K at each edge, to 50 digits."""
    p, b, t, nu, x, z = map(mp.mpf, (load.pressure, load.width / 2, load.depth, nu, x, z))
    x, d, s, g = x - load.x, z - t, z + t, 1 / (2 * (1 - nu))
    e = (1 - 2 * nu) * g
    t1, t2 = (mp.atan2(2 * b * w, w * w + x * x - b * b) for w in (d, s))
    zz, xx, xz = t1 + t2, (1 - 2 * e) * t1 + (1 + 2 * e) * t2, 0
    for sign, u in ((1, x + b), (-1, x - b)):
        d1, d2 = u * u + d * d, u * u + s * s
        i = -t * z * s * u / d2**2
        j, k = -t * u / d2 - i, t * (s / d2 + z * (u * u - s * s) / d2**2) / 2
        zz += sign * (g * (u * d / d1 + u * s / d2 - 4 * i) + 2 * e * z * u / d2)
        xx += sign * (g * (-u * d / d1 - u * s / d2 - 4 * j) - 2 * e * z * u / d2)
        xz += sign * (g * (-d * d / d1 - s * s / d2 + 4 * k) - 2 * e * z * s / d2 + e / 2 * mp.log(d1 / d2))
    return _plane(xx, zz, xz, nu) * float(p / (2 * mp.pi))


def exact_rigid_strip(load, nu, x, z):
    """From Hruban's potential J, differentiated numerically, to 50 digits."""
    a, z = mp.mpf(load.width) / 2, mp.mpf(z) + mp.mpf("1e-45")
    alpha = z + 1j * (mp.mpf(x) - load.x)

    def potential(alpha):
        w = mp.sqrt(a * a + alpha * alpha)
        return (2 * a * load.pressure + 2j * load.moment / a**2 * (w - alpha)) / (mp.pi * w)

    j, slope = potential(alpha), mp.diff(potential, alpha)
    return _plane((j + z * slope).real, (j - z * slope).real, z * slope.imag, nu)


def exact_rigid_circle(load, nu, x, y, z):
    x, y, z = mp.mpf(x) - load.x, mp.mpf(y) - load.y, mp.mpf(z) + mp.mpf("1e-45")
    r2, zeta = x * x + y * y, z - 1j * load.radius
    q = mp.sqrt(r2 + zeta**2)
    s = (1 - 2 * mp.mpf(nu) - z / q) / (q + zeta)
    zz, rr, tt = (1 / q + z * zeta / q**3).imag, (1 / q - z * zeta / q**3 - s).imag, (2 * nu / q + s).imag
    rz, excess = z * (q**-3).imag, (rr - tt) / (r2 or 1)
    tensor = [tt + excess * x * x, tt + excess * y * y, zz, excess * x * y, rz * x, rz * y]
    return np.array(tensor, float) * load.pressure * load.radius / 2


def exact_profile(points, nu, x, z):
    """The antiderivatives of Flamant's stresses times a linear pressure, to 50 digits."""
    x, z, xx, zz, xz = mp.mpf(x), mp.mpf(z) + mp.mpf("1e-45"), 0, 0, 0
    for (x1, p1), (x2, p2) in pairwise(np.array(points, float).tolist()):
        if x2 > x1:
            k = (mp.mpf(p2) - p1) / (mp.mpf(x2) - x1)
            p = p1 + k * (x - x1)
            for sign, u in ((1, x - x1), (-1, x - x2)):
                angle, d = mp.atan(u / z), u * u + z * z
                xx += sign * (p * (angle - u * z / d) - k * z * (mp.log(d) + z * z / d))
                zz += sign * (p * (angle + u * z / d) + k * z**3 / d)
                xz += sign * (-p * z * z / d - k * z * (angle - u * z / d))
    return _plane(xx, zz, xz, nu) / np.pi
