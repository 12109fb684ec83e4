"""Points on a load's plane: the limit from straight below, and NaN exactly where that is unbounded."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import LOADS, six

import halfspace as hs

SPECIAL = {
    "strip": [(-0.75, 0), (1.25, 0)],
    "circle": [(1.25, -0.5), (0.25, 0.5)],
    "line": [(0.25, 0)],
    "point": [(0.25, -0.5)],
    "profile": [(-1, 0), (0, 0), (1.5, 0)],
    "rectangle": [(1.25, 1), (1.25, 0), (0, -2), (1.25, 3), (-0.75, -2)],
    "surface polygon": [(2, 0), (0, 0.25), (1, 0.125), (-1, 2), (3, -1)],
    "buried polygon": [(0.5, 0), (0.25, 0.5), (0, -1.5)],
}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
@pytest.mark.parametrize("name", LOADS)
def test_limit_from_below(name, nu, dtype):
    load = replace(LOADS[name], angle=0) if "rectangle" in name else LOADS[name]
    depth = getattr(load, "depth", 0.0)
    x, y = np.array([*SPECIAL.get(name, SPECIAL.get(name.split()[-1])), (-0.3, -0.4), (5, 4)]).T
    near, nearer = (six(load, x, y, depth + step, poisson=nu) for step in (1e-12, 1e-14))
    unbounded = abs(near - nearer) > 0.01
    if "point" in name or "line" in name:  # beside terms of 1e30, what is bounded shows only further down
        near, nearer = (six(load, x, y, depth + step, poisson=nu) for step in (2.0**-12, 2.0**-14))
        unbounded, nearer = abs(near - nearer) > 100, nearer + (nearer - near) / 3
    actual = six(load, x, y, depth, poisson=nu, dtype=dtype)
    assert (np.isnan(actual) == unbounded).all()
    assert_allclose(actual[~unbounded], nearer[~unbounded], atol=1e-4)


@pytest.mark.parametrize("fields", ["sigma_zz", None])
@pytest.mark.parametrize(
    ("load", "x", "y", "share"),
    [
        (hs.Strip(pressure=1, width=0.6, x=0.1), 0.1 + 0.3, 0, 0.5),
        (hs.Circle(pressure=1, radius=1), 0.6, 0.8, 0.5),
        (hs.Rectangle(pressure=1, width=0.6, length=1.4, x=0.1, y=0.2), 0.1 + 0.3, 0.2 - 0.7, 0.25),
        (hs.Rectangle(pressure=1, width=2, length=4, angle=90), 2, 0, 0.5),
        (hs.Rectangle(pressure=1, width=2, length=2, angle=45), 0, 2**0.5, 0.25),
        (hs.Polygon(pressure=1, vertices=[(0, 0), (1, 0), (0, 1)]), 0.7, 0.3, 0.5),
        (hs.Polygon(pressure=1, vertices=[(0, 0), (1, 0), (0, 1)]), 1, 0, 0.125),
    ],
)
def test_edges_and_corners_carry_their_share(load, x, y, share, fields):
    assert float(hs.stress(load, x=x, y=y, z=0, fields=fields).sigma_zz) == pytest.approx(share, abs=1e-15)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_the_next_float_is_not_the_edge(dtype):
    x = [np.nextafter(1, 0), 1, np.nextafter(1, 2)]
    for load in (
        hs.Strip(pressure=1, width=2),
        hs.Circle(pressure=1, radius=1),
        hs.Rectangle(pressure=1, width=2, length=2),
    ):
        assert_allclose(hs.stress(load, x=x, z=-0.0, dtype=dtype).sigma_zz, [1, 0.5, 0], atol=1e-6)
    for load in hs.RigidStrip(pressure=1, width=2), hs.RigidCircle(pressure=1, radius=1):
        inside, edge, outside = hs.stress(load, x=x, z=0, dtype=dtype).sigma_zz.values
        assert 1e7 < inside < 1e8
        assert np.isnan(edge)
        assert outside == 0


def test_an_unloaded_edge_is_not_singular():
    left, right = hs.stress(hs.RigidStrip(pressure=100, width=2, moment=100), x=[-1, 1], z=0).sigma_zz.values
    assert left == 0
    assert np.isnan(right)
    for load in hs.RigidStrip(pressure=0, width=2), hs.RigidCircle(pressure=0, radius=1), hs.Point(force=0, x=1):
        assert (six(load, 1, 0, 0) == 0).all()


@pytest.mark.parametrize("name", ["buried strip", "buried rectangle", "buried point"])
def test_a_swept_depth_may_include_the_surface(name):
    x, y = np.array(SPECIAL[name.split()[1]]).T
    swept = six(replace(LOADS[name], depth=[0, 1]), x, y, 0)[:, 0]
    assert_allclose(swept, six(replace(LOADS[name], depth=0), x, y, 0), atol=1e-12)
