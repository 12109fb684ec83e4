"""Every load keeps twelve digits at any distance. The expected values are sums of Mindlin's and Melan's printed forces,
in which nothing cancels. An error is a fraction of the largest component at that point."""

from dataclasses import replace
from itertools import pairwise

import forces
import numpy as np
import pytest
from forces import INCLINED, Cloud
from numpy.testing import assert_array_equal
from oracles import LOADS, SIX, melan, mindlin, scattered, six

import halfspace as hs

NU = 0.3
SLENDER = hs.Rectangle(pressure=100, width=0.1, length=3, angle=25, depth=1.25)
SPATIAL = {name: load for name, load in LOADS.items() if not load.plane}
SPATIAL |= {f"inclined {name}": load for name, load in INCLINED.items() if not load.plane}
SPATIAL |= {
    "square": hs.Rectangle(pressure=100, width=2, length=2),
    "slender": SLENDER,
    "slender at the surface": replace(SLENDER, depth=0.0, width=3, length=0.2, angle=0.0),
    "slender and inclined": replace(SLENDER, shear_x=30, eccentricity_x=0.005),
    "sheared": hs.Rectangle(pressure=10, width=2, length=3, shear_x=30),
    "nearly upright": hs.Rectangle(pressure=100, width=2, length=2, depth=1, shear_x=1, eccentricity_y=0.003),
    "on a map": hs.Polygon(pressure=100, vertices=np.array(forces.QUADRILATERAL) + 2.0**22),
}
PLANE = {name: load for name, load in LOADS.items() if load.plane}
PLANE |= {f"inclined {name}": load for name, load in INCLINED.items() if load.plane}


def around(count, nearest=5.0):
    """Half of them within 3 km, where the rules change, and many near the axes and the surface."""
    rng = np.random.default_rng(0)
    distance = nearest * 10 ** (rng.uniform(0, 1, count) * rng.choice([1.5, 2.8, 8, 28], count))
    turn = rng.choice([0, 0, 25, 90, 180], count) + rng.choice([0, 1, 180], count) * rng.normal(size=count)
    dip = np.pi / 2 * rng.choice([0, 0.01, 0.2, 1, 1, 1], count) * np.minimum(rng.uniform(0, 1.1, count), 1)
    plan = distance * np.cos(dip) * np.exp(1j * np.radians(turn))
    return plan.real, plan.imag, distance * np.sin(dip)


def clouds(load):
    """A polygon is a fan of triangles with signed areas."""
    if not isinstance(load, hs.Polygon) or len(load.vertices) == 4:
        return forces.clouds_of(load, 1)
    first, *others = np.array(load.vertices)
    fan = [(forces.quadrilateral([first, a, b, b]), np.linalg.det([a - first, b - first])) for a, b in pairwise(others)]
    sense = np.sign(sum(area for _, area in fan))
    return [Cloud(x, y, load.depth, load.pressure * sense * np.sign(area) * areas) for (x, y, areas), area in fan]


def moved(x, y, z, c):
    """The displacements (second axis) of unit forces along z, x and y (first axis), as Mindlin (1936) prints them."""
    d, s, k, mu = z - c, z + c, 3 - 4 * NU, 4 * (1 - NU) * (1 - 2 * NU)
    a, b = np.sqrt(x * x + y * y + d * d), np.sqrt(x * x + y * y + s * s)
    both, odd = d / a**3 + k * d / b**3, 6 * c * z * s / b**5 - mu / (b * (b + s))
    along = k / a + 1 / b + 2 * c * z / b**3 + mu / (b + s)
    out = 1 / a**3 + k / b**3 - 6 * c * z / b**5 - mu / (b * (b + s) ** 2)
    down = forces.mindlin_settlement(np.hypot(x, y), z, c, NU) * 8 * np.pi * (1 - NU) / (1 + NU)
    rows = [
        [x * (both + odd), y * (both + odd), down],
        [along + out * x * x, out * x * y, x * (both - odd)],
        [out * x * y, along + out * y * y, y * (both - odd)],
    ]
    return np.array(rows) * (1 + NU) / (8 * np.pi * (1 - NU))


def summed_forces(load, x, y, z):
    stress = displacement = 0
    for cloud in clouds(load):
        nodes = Cloud(*(np.ravel(part) for part in np.broadcast_arrays(*cloud)))
        offsets = (x[:, None] - nodes.x, y[:, None] - nodes.y, z[:, None], nodes.depth)
        stress = stress + mindlin(*offsets, NU) @ nodes.down + forces.mindlin_along_x(*offsets, NU) @ nodes.along_x
        stress += forces.mindlin_along_x(offsets[1], offsets[0], *offsets[2:], NU)[[1, 0, 2, 3, 5, 4]] @ nodes.along_y
        displacement = displacement + np.einsum("fupn,fn->up", moved(*offsets), nodes[3:])
    return stress, displacement


@pytest.fixture(autouse=True)
def _coarse_rules(monkeypatch):
    """No point is near, so fewer nodes do."""
    fine = forces.gauss
    monkeypatch.setattr(forces, "gauss", lambda low, high, order=0: fine(low, high, 16))
    monkeypatch.setattr(forces, "RING", 32)


def errors(actual, expected, largest):
    return (abs(actual - expected) / abs(largest).max(axis=0)).reshape(-1, largest.shape[1]).max(axis=0)


def spatial_errors(load, x, y, z):
    shift = 2.0**22 if load is SPATIAL["on a map"] else 0.0
    x, y, own = x + shift, y + shift, replace(load, vertices=forces.QUADRILATERAL) if shift else load
    (stress, displacement), points = summed_forces(own, x - shift, y - shift, z), scattered(x=x, y=y, z=z)
    alone = hs.stress(load, **points, fields="sigma_zz", poisson=NU).sigma_zz.values
    u = hs.displacement(load, **points, young=1, poisson=NU).to_dataarray().values
    whole = six(load, x, y, z, poisson=NU)
    return errors(whole, stress, stress), errors(alone, stress[2], stress), errors(u, displacement, displacement)


@pytest.mark.parametrize("name", SPATIAL)
def test_spatial_loads(name):
    assert np.max(spatial_errors(SPATIAL[name], *around(150, nearest=7.0))) < 1e-12


def lines(load):
    """The places of line loads, and their vertical and horizontal forces."""
    if not isinstance(load, hs.Profile):
        return np.broadcast_arrays(*forces.across(load))
    pieces = [(forces.gauss(a, b), (a, b), (p, q)) for (a, p), (b, q) in pairwise(load.points) if b > a]
    x, down = np.hstack([(x, np.interp(x, ends, pressures) * widths) for (x, widths), ends, pressures in pieces])
    return x, down, 0 * x


def plane_errors(load, x, z):
    """Against the kernels of ``Line``, but for the stress of the vertical force. Other tests hold them to Melan's."""
    (places, down, along), depth = lines(load), getattr(load, "depth", 0.0)
    pushes = [hs.Line(force=0, shear_x=h, x=a, depth=depth) for a, h in zip(places, along, strict=True)]
    expected = melan(x[:, None] - places, z[:, None], depth, NU) @ down + six(pushes, x, 0, z, poisson=NU)[[0, 2, 4]]
    options = scattered(x=x, z=z) | {"young": 1, "poisson": NU, "reference": (0.0, 6.0)}
    both = [replace(push, force=v) for push, v in zip(pushes, down, strict=True)]
    u, of_lines = (hs.displacement(loads, **options).to_dataarray().values for loads in (load, both))
    # The reference point has no displacement, so the scale is that of the force over the modulus at least.
    scale = np.maximum(abs(of_lines), abs(down).sum())
    return errors(six(load, x, 0, z, poisson=NU)[[0, 2, 4]], expected, expected), errors(u, of_lines, scale)


@pytest.mark.parametrize("name", PLANE)
def test_plane_loads(name):
    x, y, z = around(400)
    x, z = np.copysign(np.hypot(x, y), x), np.maximum(z, 1e-3 * np.hypot(x, y))  # the surface itself is free of stress
    assert np.max(plane_errors(PLANE[name], x, z)) < 1e-12


@pytest.mark.parametrize("fields", ["sigma_zz", SIX])
def test_a_point_does_not_depend_on_its_neighbours(fields):
    """Near and far ones share vectors in one order, and hardly any in the other. Later loads add to the first."""
    loads = [INCLINED["pile"], SLENDER, LOADS["surface rectangle"], INCLINED["buried rectangle"], LOADS["circle"]]
    x, y, z = around(600, nearest=0.5)
    order = np.argsort(np.hypot(np.hypot(x, y), z))
    mixed = hs.stress(loads, **scattered(x=x, y=y, z=z), fields=fields).to_dataarray().values
    in_order = hs.stress(loads, **scattered(x=x[order], y=y[order], z=z[order]), fields=fields).to_dataarray().values
    assert_array_equal(mixed[:, order], in_order)
    parts = [hs.stress(load, **scattered(x=x, y=y, z=z), fields=fields).to_dataarray().values for load in loads]
    assert_array_equal(mixed, sum(parts))


@pytest.mark.parametrize("depth", [0.0, 1.25])
def test_level_tiles_give_the_same_bits(depth):
    load, x = replace(SLENDER, angle=0.0, depth=depth), np.geomspace(0.01, 1e4, 512)
    level = hs.stress(load, x=x, y=0.7, z=3.0, fields="sigma_zz").sigma_zz
    assert_array_equal(level, hs.stress(load, **scattered(x=x, y=0.7, z=3.0), fields="sigma_zz").sigma_zz)


def test_a_footing_that_lifts_is_its_pressed_part():
    """A resultant at a third of the width leaves a triangle of pressure on half of it, also in a sweep."""
    x, y, z = around(300)
    stress, _ = summed_forces(hs.Rectangle(force=600, width=1.5, length=2, x=0.75, eccentricity_x=0.25), x, y, z)
    lifted = hs.Rectangle(force=600, width=3, length=2, eccentricity_x=[1.0, 0.1])
    assert errors(six(lifted, x, y, z, poisson=NU)[:, 0], stress, stress).max() < 1e-12
