"""The field equations, and properties that every load must have."""

from dataclasses import replace

import numpy as np
import pytest
from forces import INCLINED
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import LOADS, graded, scattered, six

import halfspace as hs

every_load = pytest.mark.parametrize("load", LOADS.values(), ids=LOADS)
ALL = LOADS | {f"inclined {name}": load for name, load in INCLINED.items()}
inclined_too = pytest.mark.parametrize("load", ALL.values(), ids=ALL)
POINTS = np.array([(0.5, 0.2, 0.6), (-2, 1, 0.7), (0.25, -0.5, 2.5), (3, -2, 4), (1.25, 1, 2)]).T
SQUARE = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])


def gradient(function, points, step=2e-3):
    """Of fourth order, with the direction as first axis."""
    shifts = np.eye(3)[:, :, None] * step
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    return np.array([sum(w * function(points + k * shift) for k, w in weights.items()) for shift in shifts]) / (
        12 * step
    )


@inclined_too
def test_equilibrium_and_compatibility(load):
    def stresses(points):
        return six(load, *points)[SQUARE]

    assert_allclose(np.einsum("iij...->j...", gradient(stresses, POINTS)), 0, atol=1e-6)
    second = gradient(lambda points: gradient(stresses, points), POINTS)
    beltrami = 1.3 * np.einsum("kkij...->ij...", second) + np.einsum("ijkk...->ij...", second)
    assert_allclose(beltrami, 0, atol=1e-4)


@inclined_too
@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
def test_strains_of_the_displacements_give_the_stresses(load, nu):
    def displacements(points):
        x, y, z = points
        return hs.displacement(load, **scattered(x=x, y=y, z=z), young=5e3, poisson=nu).to_dataarray().values

    slopes = gradient(displacements, POINTS)
    tension = -six(load, *POINTS, poisson=nu)[SQUARE]
    hooke = (1 + nu) * tension - nu * np.trace(tension) * np.eye(3)[..., None]
    assert_allclose(5e3 * (slopes + slopes.swapaxes(0, 1)) / 2, hooke, atol=1e-6)


@inclined_too
def test_free_surface(load):
    x = [-7, -3, 4, 40] + ([0.25, 1.25] if getattr(load, "depth", 0) else [])
    assert_allclose(six(load, x, 0.3, 0)[[2, 4, 5]], 0, atol=1e-13)


@every_load
def test_force_balance(load):
    """A deep plane carries the load; the forces here are the pressure times the area."""
    forces = {hs.Strip: 200, hs.RigidStrip: 200, hs.Profile: 120, hs.Rectangle: 600, hs.Line: 100, hs.Point: 100}
    if isinstance(load, hs.Polygon):
        x, y = np.array(load.vertices).T
        force = 50 * abs(x @ np.roll(y, 1) - y @ np.roll(x, 1))
    else:
        force = forces.get(type(load), 100 * np.pi)
    x, weights = graded(-1e5, 1e5, 0, 1e-6, order=10)
    vertical = hs.stress(load, x=x, y=0 if load.plane else x, z=3, fields="sigma_zz").sigma_zz.values
    assert (vertical if load.plane else weights @ vertical) @ weights == pytest.approx(force, rel=1e-5)


def test_settlement_of_the_punches_and_of_flexible_areas():
    """The classical values, as in Timoshenko and Goodier, and the tilt of Hruban's antisymmetric case."""
    elastic, compliance = {"z": 0, "young": 1e4, "poisson": 0.3}, (1 - 0.3**2) / 1e4
    punch = hs.displacement(hs.RigidCircle(pressure=100, radius=2), x=[0, 1.3, 2], **elastic)
    assert_allclose(punch.u_z, np.pi / 2 * 100 * 2 * compliance, rtol=1e-14)
    tank = hs.displacement(hs.Circle(pressure=100, radius=2), x=[0, 2], **elastic)
    assert_allclose(tank.u_z, np.array([2, 4 / np.pi]) * 100 * 2 * compliance, rtol=1e-13)
    corner = hs.displacement(hs.Rectangle(pressure=100, width=2, length=2), x=1, y=1, **elastic)
    assert float(corner.u_z) == pytest.approx(2 / np.pi * np.arcsinh(1) * 100 * 2 * compliance, rel=1e-13)
    x = np.array([-2, -0.5, 0, 2])
    tilted = hs.displacement(hs.RigidStrip(pressure=100, width=4, moment=150), x=x, reference=(0, 0), **elastic)
    assert_allclose(tilted.u_z, 4 * compliance * 150 / (np.pi * 4) * x, atol=1e-16)
    beside = hs.displacement(hs.RigidStrip(pressure=100, width=4), x=5, reference=(0, 0), **elastic)
    assert float(beside.u_z) == pytest.approx(-2 * compliance * 400 / np.pi * np.arccosh(2.5), rel=1e-13)  # eq. 13


@every_load
def test_displacements_hold_no_rigid_motion(load):
    """Far away they are those of the resultant: Boussinesq's, or Flamant's with its constant u_x."""
    far = hs.displacement(load, x=[-1e5, 1e5], y=0, z=0, young=1.0, poisson=0.25, reference=(1e5, 0))
    assert_allclose(far.u_x[0], -far.u_x[1], rtol=1e-3)
    if load.plane:
        assert far.u_z[1] == 0
        assert abs(far.u_z[0]) < 0.01
    else:
        assert_allclose(far.u_z[0] / far.u_x[0], 2 * (1 - 0.25) / (1 - 0.5), rtol=1e-3)


def test_the_reference_of_plane_loads_is_stated_and_checked():
    strips = hs.Strip(pressure=1, width=[2, 4])
    result = hs.displacement(strips, x=[20, 40], z=0, young=1)
    assert_allclose(result.reference_x, [20, 40])
    assert_allclose(np.diag(result.u_z), 0, atol=1e-14)
    with pytest.raises(hs.InputError, match="reference lies on a line load"):
        hs.displacement(hs.Line(force=1), x=1, z=0, young=1, reference=(0, 0))
    at_load = hs.displacement(hs.Point(force=1), x=0, z=0, young=1)
    assert np.isnan(at_load.u_z)
    assert at_load.u_x == 0


def moved(load, scale=1.0, shift=0.0):
    """The load under x -> scale x + shift, with y and z scaled by |scale|, at the same pressure."""
    size, changes = abs(scale), {}
    for name, power in {"width": 1, "length": 1, "radius": 1, "depth": 1, "y": 1, "force": 2 - load.plane}.items():
        if getattr(load, name, None) is not None:
            changes[name] = getattr(load, name) * size**power
    rules = {
        "x": lambda x: scale * x + shift,
        "moment": lambda moment: moment * scale * size,
        "angle": lambda angle: angle * np.sign(scale),
        "points": lambda points: [(scale * x + shift, p) for x, p in points][:: int(np.sign(scale))],
        "vertices": lambda vertices: [(scale * x + shift, size * y) for x, y in vertices],
    }
    return replace(
        load, **changes, **{key: rule(getattr(load, key)) for key, rule in rules.items() if hasattr(load, key)}
    )


seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)
loads = st.sampled_from(list(LOADS.values()))


@seeded
@given(loads, st.floats(-4, 4), st.booleans(), st.floats(-100, 100), st.floats(-0.9, 0.5))
def test_mirror_scaling_and_shift(load, exponent, mirror, shift, nu):
    size = 10**exponent
    scale, (x, y, z) = -size if mirror else size, POINTS
    actual = six(moved(load, scale, shift * size), scale * x + shift * size, size * y, size * z, poisson=nu)
    signs = np.array([1, 1, 1, -1, -1, 1] if mirror else [1] * 6)[:, None]
    assert_allclose(actual * signs, six(load, x, y, z, poisson=nu), atol=1e-10)


@seeded
@given(st.lists(loads, max_size=4))
def test_superposition(several):
    assert_allclose(six(several, *POINTS), sum(six(load, *POINTS) for load in several), atol=1e-12)
