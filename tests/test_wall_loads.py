"""Loads behind a wall and the pressure at rest, against closed forms."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import halfspace as hs
from halfspace.cli.analyses import run_analyses
from halfspace.io.case import read_case

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

pressure, thrust = hs.earth_pressure.pressure, hs.earth_pressure.thrust
SAND = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
ROAD = hs.Strip(pressure=50, width=3, x=2.5)
ROAD_FORCE = 50 * 6 / np.pi * (np.arctan(4 / 6) - np.arctan(1 / 6))


@pytest.mark.parametrize(("wall", "factor"), [("flexible", 1), ("rigid", 2)])
def test_a_line_load_however_close(wall, factor):
    """The integrals of Flamant's 2 P x^2 z / (pi r^4)."""
    x, h = np.array([1e-7, 1e-3, 0.1, 2, 50]), np.array([[3], [6]])
    result = thrust(SAND, height=[3, 6], loads=hs.Line(force=80, x=x), wall=wall).transpose("height", "x")
    force = factor * 80 / np.pi * h * h / (x * x + h * h)
    moment = h * force - factor * 80 * x / np.pi * (np.arctan(h / x) - x * h / (x * x + h * h))
    assert_allclose([result.load_force, result.load_lever_arm], [force, moment / force], rtol=1e-7)
    assert_allclose([result.force, result.force * result.lever_arm], [force + 3 * h**2, moment + h**3], rtol=1e-7)


def test_strips_up_to_the_wall():
    near = np.array([0, 1e-6, 1])
    result = thrust(SAND, height="600 cm", loads=[hs.Strip(pressure="0.025 MPa", width=3, x=near + 1.5)] * 2)
    assert_allclose(result.load_force, 50 * 6 / np.pi * (np.arctan((near + 3) / 6) - np.arctan(near / 6)), rtol=1e-7)


def test_a_point_load_along_the_wall():
    """Boussinesq's 3 P x^2 z / (2 pi R^5), for a Poisson's ratio of 1/2."""
    y, z, given = np.array([0, 4, 5.0]), np.array([[0.5], [2]]), {"loads": hs.Point(force=300, x=1.5, y=4)}
    flat, scale = 1.5**2 + (y - 4) ** 2, 300 * 1.5**2 / (2 * np.pi)
    result = pressure(SAND, z=z[:, 0], y=y, poisson=0.5, **given).transpose("z", "y")
    assert_allclose(result.total, 6 * z + 3 * scale * z / (flat + z * z) ** 2.5)
    assert_allclose(
        thrust(SAND, height=6, y=y, poisson=0.5, **given).load_force, scale * (flat**-1.5 - (flat + 36) ** -1.5)
    )
    with pytest.warns(hs.ModelWarning, match="near y = 4 m: give y"):
        thrust(SAND, height=6, **given)


@pytest.mark.parametrize(
    "load",
    [
        hs.Strip(pressure=90, width=2, x=1.01, depth=2, shear_x=-20, eccentricity_x=0.2),
        hs.RigidStrip(pressure=90, width=2, x=1),
        hs.Pile(force=900, length=3, radius=0.3, x=0.5, depth=2, base_share=0.3),
        hs.Point(force=200, x=0.05, depth=2),
    ],
)
@pytest.mark.parametrize("crack", [True, False])
def test_the_thrust_is_the_integral_of_the_stress(load, crack):
    def added(z):
        stress = hs.stress(load, x=0, z=z, fields="sigma_xx").sigma_xx.values
        return np.maximum(stress, -6 * z) if crack else stress

    warnings.filterwarnings("ignore", ".*acts inside the intact ground")
    u = (np.arange(20_000) + 0.5) / 20_000  # crowded towards the ends of each piece
    pieces = [(0, 2), (2, 5), (5, 6)]
    expected = sum(np.mean(added(a + (b - a) * u * u * (3 - 2 * u)) * 6 * u * (1 - u)) * (b - a) for a, b in pieces)
    assert float(thrust(SAND, height=6, loads=load, tension_crack=crack).load_force) == pytest.approx(
        expected, rel=1e-5
    )


def test_at_rest():
    upper, lower = hs.Soil(unit_weight=18, friction_angle=30, cohesion=9), hs.Soil(unit_weight=20, k0=0.8)
    ground = hs.Ground({0: upper, 2: lower}, water_table=2, water_unit_weight=10, surcharge=10)
    assert_allclose(pressure(ground, z=[0, 1, 2, 5], side="rest").total, [5, 14, 36.8, 60.8 + 30])
    result = thrust(ground, height=6, side="rest", loads=ROAD, wall="rigid")
    assert float(result.force) == pytest.approx(28 + 0.8 * 66 * 4 + 80 + 2 * ROAD_FORCE)
    with pytest.warns(hs.ModelWarning, match="overconsolidated"):
        thrust(hs.Ground(hs.Soil(unit_weight=18, friction_angle=30, ocr=4)), height=6, side="rest")


def test_a_load_in_front_is_left_out():
    front = hs.Strip(pressure=50, width=2, x=-1, name="{crane}")
    with pytest.warns(hs.ModelWarning, match="in front of the wall"):
        assert float(thrust(SAND, height=6, loads=[front, ROAD]).load_force) == pytest.approx(ROAD_FORCE)
    with pytest.warns(hs.ModelWarning, match="in front of the wall"):
        assert float(pressure(SAND, z=3, loads=front).total) == pytest.approx(18)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loads": hs.Strip(pressure=50, width=2)}, "reaches x = -1 m"),
        ({"loads": hs.Line(force=50)}, "not behind the wall"),
        ({"loads": hs.Line(force=50, x=[-1, 1])}, "not behind the wall"),
        ({"loads": ROAD, "side": "passive"}, "no passive resistance"),
        ({"wall": "stiff"}, "unknown wall"),
        ({"side": "rest", "head": 2}, "head is for"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(hs.InputError, match=message):
        thrust(SAND, height=6, **options)


def test_in_a_case(tmp_path):
    def run(entries):
        path = Path(tmp_path, "wall.toml")
        path.write_text(
            "[[loads]]\ntype = 'strip'\npressure = 50\nwidth = 3\nx = 2.5\n[grid]\nx = 0\ny = [1, 2]\nz = 1\n"
            "[[ground.layers]]\nunit_weight = 18\nfriction_angle = 30\n[bearing.failure_pressure]\nmethod = 'EN1997'\n"
            f"[earth_pressure.thrust]\nheight = 6\n{entries}"
        )
        results = run_analyses(read_case(path))
        assert float(results["bearing.failure_pressure"].gross) == pytest.approx(27 * 20.093, rel=1e-4)
        return float(results["earth_pressure.thrust"].force)

    assert run("loads = true\nwall = 'Rigid'") == pytest.approx(108 + 2 * ROAD_FORCE)
    assert run("loads = false") == pytest.approx(108)
    with pytest.warns(hs.ModelWarning, match="loads = true"):
        assert run("") == pytest.approx(108)
    with pytest.raises(hs.InputError, match="true or false"):
        run("loads = 1")


def test_a_buried_load_behind_the_wall_is_doubted():
    ground = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
    with pytest.warns(hs.ModelWarning, match="depth 6.5 m acts inside the intact ground"):
        hs.earth_pressure.thrust(ground, height=6, loads=hs.Strip(pressure=200, width=2, x=2, depth=6.5))
