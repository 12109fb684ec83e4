"""Every load against independent values. An error is a fraction of the scale: the larger of the biggest component and
the load's natural decay at that distance."""

import json
from dataclasses import replace

import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose
from oracles import DATA, LOADS, SIX, six

import halfspace as hs

POISSONS = [-0.6, 0.0, 0.3, 0.5]


def worst(actual, expected, decay):
    expected = np.transpose(expected)
    assert np.isfinite(actual).all()
    return (abs(actual - expected) / np.maximum(abs(expected).max(axis=0), decay)).max()


def hard_points(edges, plane, reach):
    """Beside and under the edges, on the axis, on the surface and the load's plane, and far away."""
    centre, small = np.mean(edges), [1e-13, 1e-9, 1e-5, 1e-2]
    points = [
        (e + i * s, plane + j * s) for e in edges for s in small for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j
    ]
    points += [(centre + x, z) for x in (0, 0.3, 3, 19) for z in (0, 1e-7, plane, 0.4, 2, 19)]
    points += [(centre + r * np.cos(a), r * np.sin(a)) for r in (50, reach) for a in (0, 1e-3, 0.7, np.pi / 2, 3)]
    return np.array([point for point in points if point[1] >= 0]).T


def test_reference_values():
    rows = [json.loads(line) for line in (DATA / "stresses.jsonl").read_text().splitlines()]
    assert len({row["load"]["type"] for row in rows}) == 9
    for row in rows:
        load = getattr(hs, row["load"].pop("type"))(**row["load"])
        actual = six(load, row["x"], row["y"], row["z"], poisson=row["poisson"])[:, 0]
        assert_allclose(actual, [row[name] for name in SIX], rtol=0, atol=1e-13 * row["scale"], err_msg=str(load))


@pytest.mark.parametrize("nu", POISSONS)
@pytest.mark.parametrize("centre", [0.25, 500_000.1])
@pytest.mark.parametrize("name", ["surface strip", "buried strip", "rigid strip"])
def test_strips(name, centre, nu):
    load = replace(LOADS[name], x=centre, width=1.7)
    depth = getattr(load, "depth", 0.0)
    x, z = hard_points([centre - 0.85, centre + 0.85], depth, 2000)
    off_edge = (z != depth) | ~np.isin(x, [centre - 0.85, centre + 0.85])
    x, z = x[off_edge], z[off_edge]
    exact = oracles.exact_rigid_strip if name == "rigid strip" else oracles.exact_strip
    expected, distance = (
        np.array([exact(load, nu, *p) for p in zip(x, z, strict=True)]),
        np.hypot(x - centre, z - depth),
    )
    decay = 100 * np.minimum(1, 0.85 / np.maximum(distance, 0.1))
    assert worst(six(load, x, 0, z, poisson=nu), expected, decay) < 1e-13
    near = distance < 20
    assert worst(six(load, x[near], 0, z[near], poisson=nu, dtype="float32"), expected[near], decay[near]) < 2e-6


@pytest.mark.parametrize("nu", POISSONS)
@pytest.mark.parametrize("turn", [0, 0.6, 2.9])
def test_rigid_circle(turn, nu):
    load = hs.RigidCircle(pressure=100, radius=0.85, x=0.1, y=-0.3)
    r, z = hard_points([-0.85, 0.85], 0, 2000)
    x, y = 0.1 + r * np.cos(turn), -0.3 + r * np.sin(turn)
    expected = np.array([oracles.exact_rigid_circle(load, nu, *p) for p in zip(x, y, z, strict=True)])
    decay = 100 * 0.85**2 / np.maximum(r * r + z * z, 0.85**2)
    assert worst(six(load, x, y, z, poisson=nu), expected, decay) < 1e-13
    assert worst(six(load, x, y, z, poisson=nu, dtype="float32"), expected, decay) < 5e-6


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
@pytest.mark.parametrize("point", [(0.4, 0.3), (2.5, 1.0), (-1.1, 2.0), (30, 5)])
def test_strips_are_integrals_of_the_line_load(point, nu):
    x, z = point
    t, weights = oracles.graded(-1, 1, x)
    expected = oracles.melan(x - t, z, 1.25, nu) @ weights
    assert_allclose(
        six(hs.Strip(pressure=1, width=2, depth=1.25), x, 0, z, poisson=nu)[[0, 2, 4], 0], expected, atol=1e-14
    )
    angle = (np.arange(2000) + 0.5) * np.pi / 2000  # t = cos(angle) takes up the singular contact pressure
    expected = oracles.melan(x - np.cos(angle), z, 0, nu) @ (2 + 2 * 0.4 * np.cos(angle)) / 2000
    actual = six(hs.RigidStrip(pressure=1, width=2, moment=0.4), x, 0, z, poisson=nu)[[0, 2, 4], 0]
    assert_allclose(actual, expected, atol=1e-14)


@pytest.mark.parametrize("point", [(0.4, 0.3, 0.6), (0, 0, 1), (-2, 1, 0.5)])
def test_rigid_circle_is_the_integral_of_the_point_load(point):
    (x, y, z), turn = point, np.arange(200) * np.pi / 100
    angle, weights = oracles.graded(0, np.pi / 2, 0, 0.1, order=40)
    r = np.sin(angle)[:, None]
    forces = oracles.mindlin(x - r * np.cos(turn), y - r * np.sin(turn), z, 0, 0.3).mean(axis=-1)
    expected = np.pi * forces @ (np.sin(angle) * weights)
    assert_allclose(six(hs.RigidCircle(pressure=1, radius=1), x, y, z)[:, 0], expected, atol=1e-13)


@pytest.mark.parametrize("nu", POISSONS)
@pytest.mark.parametrize("depth", [0.0, 1.25])
def test_point_and_line(depth, nu):
    x, z = hard_points([0.0], depth, 2000)
    x, z = x[np.hypot(x, z - depth) > 0], z[np.hypot(x, z - depth) > 0]
    distance = np.hypot(x, z - depth)
    actual = six(hs.Point(force=1, depth=depth), 0.6 * x, 0.8 * x, z, poisson=nu)
    assert worst(actual, oracles.mindlin(0.6 * x, 0.8 * x, z, depth, nu).T, 0.1 / distance**2) < 1e-13
    actual = six(hs.Line(force=1, depth=depth), x, 0, z, poisson=nu)[[0, 2, 4]]
    assert worst(actual, oracles.melan(x, z, depth, nu).T, 0.3 / distance) < 1e-13


@pytest.mark.parametrize("points", [LOADS["profile"].points, [(-1, 0), (-1 + 1e-9, 100), (0, 100), (1.5, 0)]])
def test_profile(points):
    x, z = hard_points([-1, 0, 1.5], 0, 2500)
    x, z = np.append(x, [-1, 0, 1.5]), np.append(z, [0, 0, 0])
    expected = [oracles.exact_profile(points, 0.3, *p) for p in zip(x, z, strict=True)]
    assert worst(six(hs.Profile(points=points), x, 0, z), expected, 50 / np.maximum(np.hypot(x, z), 1)) < 1e-11


@pytest.mark.parametrize("nu", [0.0, 0.3])
def test_circle(nu):
    cases = [
        (r, z) for r in (0, 1e-9, 0.04, 0.06, 0.5, 1 - 1e-5, 1, 1 + 1e-5, 1.3, 17, 19, 200) for z in (1e-5, 0.3, 4, 200)
    ]
    r, z = np.array(cases).T
    expected = [oracles.circle_by_quadrature(nu, 0.6 * a, -0.8 * a, b) for a, b in cases]
    actual = six(hs.Circle(pressure=1, radius=1), 0.6 * r, -0.8 * r, z, poisson=nu)
    assert worst(actual, expected, 0.5 / np.maximum(r * r + z * z, 1)) < 1e-10


@pytest.mark.parametrize("name", ["surface polygon", "buried polygon", "surface rectangle", "buried rectangle"])
def test_areas(name):
    """Under corners and edges, on the prolongation of an edge, just under the middle, and 100 widths away."""
    load = LOADS[name]
    if "rectangle" in name:
        turn = np.exp(1j * np.radians(load.angle))
        corners = [0.25 - 0.5j + turn * corner for corner in (-1 - 1.5j, 1 - 1.5j, 1 + 1.5j, -1 + 1.5j)]
        vertices = np.array([(corner.real, corner.imag) for corner in corners])
    else:
        vertices = np.array(load.vertices)
    a, b = vertices[:2]
    feet = [a, (a + b) / 2, 2 * b - a, (-0.3, -0.2), (300, 40)]
    depths = [load.depth + 1e-4, load.depth + 0.7, 300] + ([0, load.depth - 1e-4] if load.depth else [])
    x, y, z = np.array([(*foot, depth) for foot in feet for depth in depths]).T
    expected = 100 * np.array(
        [oracles.polygon_by_quadrature(vertices, load.depth, 0.3, *p) for p in zip(x, y, z, strict=True)]
    )
    decay = 100 / np.maximum(x * x + y * y + z * z, 1)
    assert worst(six(load, x, y, z), expected, decay) < 1e-10
    alone = hs.stress(load, **oracles.scattered(x=x, y=y, z=z), fields="sigma_zz").sigma_zz.values
    assert (abs(alone - expected[:, 2]) / decay).max() < 1e-10


@pytest.mark.parametrize("depth", [0.0, 1.25])
def test_one_shape_equals_another(depth):
    rng = np.random.default_rng(1)
    x, y, z = rng.uniform([-3, -3, 0], [3, 3, 4], (300, 3)).T
    z[:60], z[60:90] = depth, 0
    whole = hs.Rectangle(pressure=1, width=2, length=3, depth=depth)
    corners = [(-1, -1.5), (1, -1.5), (1, 1.5), (-1, 1.5)]
    notched = hs.Polygon(pressure=1, vertices=[*corners, (0.2, 0.1), corners[0]], depth=depth)
    notch = hs.Polygon(pressure=1, vertices=[corners[0], (0.2, 0.1), corners[3]][::-1], depth=depth)
    assert_allclose(six([notched, notch], x, y, z), six(whole, x, y, z), atol=1e-13)
    long, strip = replace(whole, length=2e7), hs.Strip(pressure=1, width=2, depth=depth)
    assert_allclose(six(long, x, y, z), six(strip, x, y, z), atol=1e-6)


def test_many_sided_polygon_is_a_circle():
    turn = np.arange(2000) * np.pi / 1000
    radius = np.sqrt(np.pi / (1000 * np.sin(turn[1])))  # of equal area
    polygon = hs.Polygon(pressure=1, vertices=radius * np.c_[np.cos(turn), np.sin(turn)])
    x, y, z = np.random.default_rng(2).uniform([-2, -2, 0.05], [2, 2, 2], (100, 3)).T
    expected = six(hs.Circle(pressure=1, radius=1), x, y, z)
    assert_allclose(six(polygon, x, y, z), expected, atol=1e-10)
    alone = hs.stress(polygon, **oracles.scattered(x=x, y=y, z=z), fields="sigma_zz").sigma_zz
    assert_allclose(alone, expected[2], atol=1e-10)


def test_wide_shallow_area_carries_its_pressure():
    raft = hs.Rectangle(pressure=1, width=100, length=80)
    for fields in ("sigma_zz", None):
        assert_allclose(
            hs.stress(raft, x=[0, 30], y=10, z=[0, 1e-9, 0.006, 0.01], fields=fields).sigma_zz, 1, atol=1e-9
        )


@pytest.mark.parametrize("depth", [0.0, 1e-3, 1.25])
@pytest.mark.parametrize("angle", [0, 25, 90])
def test_vertical_stress_alone_is_that_of_the_tensor(angle, depth):
    """On and beside the plane, the edges, their lines and the corners, on level tiles and on others."""
    turn, small = np.exp(1j * np.radians(angle)), np.array([0, 1e-9, -1e-9, 2e-4, -2e-4, 0.3, -0.3])
    feet = turn * np.add.outer(np.add.outer([0, 1, -1, 4], small), 1j * np.add.outer([0, 1.5, -5], small)).ravel()
    z = np.unique(np.abs([0, 9, *(depth + small)]))
    corners = turn * np.array([-1 - 1.5j, 1 - 1.5j, 1 + 1.5j, -1 + 1.5j])
    rectangle = hs.Rectangle(pressure=1, width=2, length=3, angle=angle, depth=depth)
    polygon = hs.Polygon(pressure=1, vertices=np.c_[corners.real, corners.imag], depth=depth)
    for points in (oracles.scattered(x=feet.real, y=feet.imag), {"x": np.arange(-80, 80) / 32, "y": [0, 1.5, 2]}):
        for load in (rectangle, polygon):
            whole, alone = (hs.stress(load, **points, z=z, fields=names).sigma_zz for names in (SIX, "sigma_zz"))
            assert_allclose(alone, whole, rtol=0, atol=2e-12, equal_nan=False)
