"""Seepage and earth pressure, against Lang's numbers, arithmetic and a search over wedges."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import halfspace as hs
from halfspace import earth_pressure, seepage

pytestmark = pytest.mark.filterwarnings("ignore::halfspace.ModelWarning")  # these tests go to extremes

SAND, SILT = (hs.Soil(unit_weight=20.8, permeability=k) for k in (1e-4, 1e-6))
UNIFORM, LAYERED = hs.Ground(SAND, water_unit_weight=10), hs.Ground({0: SAND, 1: SILT, 4.5: SAND}, water_unit_weight=10)


@pytest.mark.parametrize(
    ("ground", "anisotropic", "safety", "depth"),
    [
        (UNIFORM, False, 4.59, 6.5),
        (UNIFORM, True, 1.755, 6.5),
        (LAYERED, False, 2.45769, 4.5),
        (LAYERED, True, 1.215, 4.5),
    ],
)
def test_heave_in_bild_13_and_14(ground, anisotropic, safety, depth):
    result = seepage.heave_safety(ground, head=4, embedment=6.5, anisotropic=anisotropic)
    assert float(result) == pytest.approx(safety, rel=3e-6)
    assert result.depth == depth


def test_cover_counts_as_in_bild_12():
    ground = hs.Ground(
        hs.Soil(unit_weight=18, saturated_unit_weight=21), water_table=1, surcharge=5, water_unit_weight=10
    )
    excess = 4 * 5 / (4 + 2 * 5)
    assert float(seepage.heave_safety(ground, head=4, embedment=6)) == pytest.approx((5 + 18 + 5 * 11) / (10 * excess))


def test_required_embedment():
    found = seepage.required_embedment(UNIFORM, head=[2, 4], safety=[1, 3])
    assert_allclose(found, np.outer([2, 4], [0, (3 / 1.08 - 1) / 2]), atol=1e-12)
    found = seepage.required_embedment(LAYERED, head=4, safety=[1.1, 2], anisotropic=True)
    assert_allclose(found, [1.1 * 4 / 1.08, np.inf])


def test_flow_across_layers():
    flow = seepage.vertical_flow(LAYERED, thickness=6.5, head=[1, 3.53])
    assert flow.head_loss.dims == ("head", "layer")
    assert_allclose(flow.head_loss[1], [0.01, 3.5, 0.02])
    assert_allclose(flow.seepage_force[1], [0.1, 10, 0.1])
    assert_allclose(flow.velocity[1], 1e-6)


@pytest.mark.parametrize("anisotropic", [False, True])
def test_wall_force_is_the_integral_of_the_pressure(anisotropic):
    ground = hs.Ground(LAYERED.layers, water_table=1.5)
    wall, z = {"head": 4, "embedment": 6.5, "anisotropic": anisotropic}, np.linspace(-3, 7, 100_001)
    pressure, result = seepage.wall_pressure(ground, z=z, **wall), seepage.wall_force(ground, **wall)
    assert float(pressure.integrate("z")) == pytest.approx(float(result.force), rel=1e-8)
    assert float((pressure * (6.5 - z)).integrate("z")) == pytest.approx(
        float(result.force * result.lever_arm), rel=1e-7
    )


def wedge(sign, phi, cohesion=0.0, friction=0.0, batter=0.0, slope=0.0, height=5.0, weight=18.0):
    """The extreme force over plane wedges, by equilibrium of each; sign is 1 for the active one."""
    f, d, wall, rise = np.radians([sign * phi, sign * friction, 90 + batter, slope])
    top = height * np.array([1 / np.tan(wall), 1])

    def force(beta):
        along = np.array([np.cos(beta), np.sin(beta)])
        length = np.linalg.solve(np.c_[along, [-np.cos(rise), -np.sin(rise)]], top)[0]
        load = (
            np.array([0, weight * length * abs(top[0] * along[1] - top[1] * along[0]) / 2])
            - sign * cohesion * length * along
        )
        directions = np.c_[[np.sin(wall + d), -np.cos(wall + d)], [-np.sin(beta - f), np.cos(beta - f)]]
        return -sign * np.linalg.solve(directions, load)[0]

    best = minimize_scalar(force, bounds=(max(rise, f) + 1e-6, wall + min(f + d, 0) - 1e-6), options={"xatol": 1e-10})
    return -sign * best.fun, np.degrees(best.x)


@pytest.mark.parametrize(("side", "sign"), [("active", 1), ("passive", -1)])
def test_closed_forms_against_a_search_over_wedges(side, sign):
    rng = np.random.default_rng(3)
    for _ in range(40):
        phi = rng.uniform(5, 32)
        friction, batter, slope = phi * rng.uniform(0, 0.7), rng.uniform(-10, 25), phi * rng.uniform(-0.7, 0.7)
        soil = hs.Soil(unit_weight=18, friction_angle=phi)
        result = earth_pressure.coulomb(soil, height=5, wall_friction=friction, batter=batter, slope=slope, side=side)
        assert_allclose(
            [result.force, result.slip_angle], wedge(sign, phi, 0, friction, batter, slope), rtol=1e-6, atol=1e-5
        )
        ground = hs.Ground(hs.Soil(unit_weight=18, friction_angle=phi, cohesion=6))
        force = earth_pressure.thrust(ground, height=5, side=side, tension_crack=False).force
        assert_allclose([force, earth_pressure.slip_angle(phi, side)], wedge(sign, phi, 6), rtol=1e-6)


def test_a_smooth_wall_and_no_friction():
    result = earth_pressure.coulomb(hs.Soil(unit_weight=18, friction_angle=[0, 30]), height=5)
    assert_allclose(result.coefficient, [1, 1 / 3])
    assert_allclose(result.slip_angle, [45, 60])


def test_the_crack_cuts_off_tension():
    soil = hs.Soil(unit_weight=18, friction_angle=30, cohesion=10)
    h0, height = 40 * 3**0.5 / 18, np.array([1.0, 3, 8])
    assert float(earth_pressure.free_height(soil)) == pytest.approx(h0)
    result, loaded = earth_pressure.thrust(hs.Ground(soil), height=height), np.maximum(height - h0 / 2, 0)
    assert_allclose(result.force, 3 * loaded**2)
    assert_allclose(result.lever_arm, loaded / 3)


@pytest.mark.parametrize(("side", "gradient"), [("active", 0.3), ("passive", -0.5)])
def test_thrust_is_the_integral_of_the_diagram(side, gradient):
    layers = {0: hs.Soil(unit_weight=18, friction_angle=30), 2: hs.Soil(unit_weight=20, cohesion=30, friction_angle=10)}
    ground, z = hs.Ground(layers, water_table=3, surcharge=10, water_unit_weight=10), (np.arange(70_000) + 0.5) * 1e-4
    diagram = earth_pressure.pressure(ground, z=z, side=side, gradient=gradient)
    result = earth_pressure.thrust(ground, height=7, side=side, gradient=gradient)
    for part, prefix in {"soil": "soil_", "water": "water_", "total": ""}.items():
        assert float(diagram[part].sum()) * 1e-4 == pytest.approx(float(result[f"{prefix}force"]), rel=1e-7)
        assert float((diagram[part] * (7 - z)).sum() / diagram[part].sum()) == pytest.approx(
            float(result[f"{prefix}lever_arm"]), rel=1e-7
        )
    root = np.tan(np.radians(50 if side == "passive" else 40))
    at_foot = (10 + 36 + 20 + 4 * (10 + 10 * gradient)) * root**2 + (60 if side == "passive" else -60) * root
    assert float(earth_pressure.pressure(ground, z=7, side=side, gradient=gradient).soil) == pytest.approx(at_foot)
    assert float(result.water_force) == pytest.approx(80 * (1 - gradient))


FILL = hs.Soil(unit_weight=18, friction_angle=30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: earth_pressure.coulomb(FILL, height=5, slope=31), r"slope must be in \[-30, 30\]"),
        (lambda: earth_pressure.coulomb(FILL, height=5, batter=-70), r"batter must be in \(-60, 90\)"),
        (
            lambda: earth_pressure.thrust(
                hs.Ground(hs.Soil(unit_weight=18, cohesion=50)), height=5, tension_crack=False
            ),
            "free-standing",
        ),
        (lambda: earth_pressure.thrust(hs.Ground(FILL, water_table=0), height=5, gradient=-1), "lifts the soil"),
        (lambda: earth_pressure.thrust(hs.Ground(FILL), height=5, gradient=0.2), "water_table"),
        (
            lambda: seepage.heave_safety(hs.Ground({0: SAND, 1: FILL}), head=4, embedment=5),
            "layer 2 needs a permeability",
        ),
        (lambda: seepage.heave_safety(hs.Ground(hs.Soil(unit_weight=9)), head=4, embedment=5), "exceed that of water"),
        (lambda: hs.clay.angles(drained_angle=20, quick_angle=25), r"quick_angle must be in \(0, 20\]"),
    ],
)
def test_ranges(call, message):
    with pytest.raises(hs.InputError, match=message):
        call()


def test_the_passive_force_of_the_excavation_example(command):
    """By hand: the head falls in proportion to d / k along 5 + 2 + 2 + 1 m of sand and 7 m of silt."""
    thickness, resistivity = np.array([1, 3.5, 2]), np.array([1, 100, 1])
    gradient = 4 * resistivity / 710
    bottom = np.cumsum(thickness * (20.6 - 9.81 * (1 + gradient)))
    mean, root = (bottom + np.r_[0, bottom[:-1]]) / 2, np.tan(np.radians(45 + np.array([32, 27, 32]) / 2))
    expected = thickness @ (mean * root**2 + 2 * np.array([0, 4, 0]) * root)
    assert round(expected) == 509
    command("example", "excavation", "--out", ".")
    assert f"soil_force       {expected:.4g} kN/m" in command("run", "excavation.toml")[1]


def test_the_gradients_of_a_wall_pass_on_as_they_are():
    pit = hs.Ground(hs.Soil(unit_weight=20, friction_angle=30), water_table=0, water_unit_weight=10)
    wall = seepage.wall_force(pit, head=4, embedment=3)
    assert_allclose([wall.active_gradient, wall.passive_gradient], [0.4, -0.4])
    for flow in {"gradient": wall.passive_gradient}, {"gradient": -wall.inner_gradient}, {"head": 4}:
        result = earth_pressure.thrust(pit, height=3, side="passive", **flow)
        assert_allclose([result.soil_force, result.water_force], [3 * 6 * 4.5, 14 * 4.5])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"head": 2, "side": "active"}, "side='passive'"),
        ({"head": 2, "gradient": -0.1}, "not both"),
        ({"head": 2, "embedment": 3}, "down to the embedment"),
        ({"embedment": 6}, "belongs to a head"),
        ({"head": 90, "embedment": 5}, "head of 90 m lifts"),
    ],
)
def test_refusals_of_a_head(options, message):
    light = hs.Ground(hs.Soil(unit_weight=15, friction_angle=30), water_table=0)
    with pytest.raises(hs.InputError, match=message):
        earth_pressure.thrust(light, **{"height": 5, "side": "passive", **options})
