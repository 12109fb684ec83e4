"""Limit pressures, against Hruban's numbers, brute force, and the yield ratio of hs.stress."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import LOADS, published
from scipy.optimize import brentq, minimize_scalar

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("ignore::halfspace.ModelWarning")  # these tests go to extremes

HRUBAN = published("Hruban1943")
STRIP, CIRCLE = hs.RigidStrip(pressure=1, width=2), hs.RigidCircle(pressure=1, radius=1)


def test_tafeln():
    rows = {key: value for key, value in HRUBAN.items() if key[0].startswith("Tafel")}
    assert len(rows) == 44
    for (item, inputs, quantity), value in rows.items():
        table = hs.bearing.factors(float(inputs[4:]), "strip" if item == "Tafel 1" else "circle")
        assert float(table[quantity[0]]) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("nu", [-0.3, 0.0, 0.3, 0.5])
@pytest.mark.parametrize("phi", [0, 12, 35])
def test_corrected_circle_is_the_minimum_of_eq_44(phi, nu):
    s = np.sin(np.radians(phi))

    def demand(z):
        u2 = 1 / (1 + z * z)
        vertical, horizontal = u2 * (3 - 2 * u2) / 2, u2 * (u2 - (1 - 2 * nu) / 2) / 2
        return -(vertical * (1 - s) - horizontal * (1 + s))

    best = minimize_scalar(demand, bounds=(0, 5), options={"xatol": 1e-10})
    ground = hs.Ground(hs.Soil(cohesion=1, friction_angle=phi))
    for method in ("hruban", "exact"):
        result = hs.limit_pressure(CIRCLE, ground, poisson=nu, method=method)
        assert float(result.net) == pytest.approx(-2 * np.cos(np.radians(phi)) / best.fun, rel=1e-12)
        assert float(result.depth) == pytest.approx(best.x, rel=1e-6)


def test_surcharge_on_a_weightless_body_is_eq_40():
    m, s = 1 / 0.45, 0.5
    ground = hs.Ground(hs.Soil(cohesion=10, friction_angle=30, k0=1 / (m - 1)), surcharge=36)
    expected = 36 + 3 * np.pi * 3**0.5 / (4 * (1 - s) ** 1.5) * (
        10 * 0.75**0.5 + 36 * (2 - m * (1 - s)) / (2 * (m - 1))
    )
    for method in ("hruban", "exact"):
        assert float(hs.limit_pressure(STRIP, ground, 0.45, method).gross) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("footing", [STRIP, CIRCLE])
def test_layers_by_eqs_53_and_55_are_exact_for_incompressible_soil(footing):
    sand, clay = (
        hs.Soil(unit_weight=18, friction_angle=40),
        hs.Soil(unit_weight=20, cohesion=[2, 10, 200], friction_angle=12),
    )
    ground = hs.Ground({0: sand, 2.5: clay}, water_table=1.75, surcharge=36)
    closed, exact = (hs.limit_pressure(footing, ground, 0.5, method) for method in ("hruban", "exact"))
    assert_allclose(closed.net, exact.net, rtol=1e-11)
    assert_allclose(closed.depth, exact.depth, rtol=1e-6)


AREAS = {name: load for name, load in LOADS.items() if hasattr(load, "pressure")}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", AREAS)
def test_the_largest_yield_ratio_on_the_axis_is_1(name, seed):
    rng, load = np.random.default_rng([seed, len(name)]), AREAS[name]
    tops = [0, *np.sort(rng.uniform(0.1, 5, 3))]
    soils = [
        hs.Soil(unit_weight=rng.uniform(15, 22), cohesion=rng.uniform(15, 60), friction_angle=rng.uniform(0, 35))
        for _ in tops
    ]
    ground, nu = (
        hs.Ground(dict(zip(tops, soils, strict=True)), water_table=rng.uniform(0, 3), surcharge=20),
        rng.uniform(0, 0.5),
    )
    limit = hs.limit_pressure(load, ground, nu)
    if isinstance(load, hs.Polygon):
        import shapely

        ((x, y),) = shapely.Polygon(load.vertices).centroid.coords
    else:
        x, y = load.x, getattr(load, "y", 0)
    z = np.concatenate([[float(limit.depth)], np.linspace(0, 20, 20_001), np.array([*tops[1:], 1.25]) - 1e-12, tops])
    ratio = hs.stress(
        replace(load, pressure=float(limit.net)), x=x, y=y, z=z, poisson=nu, ground=ground, fields="yield_ratio"
    )
    assert float(ratio.yield_ratio[0]) == pytest.approx(1, abs=1e-9)
    assert ratio.yield_ratio.max() < 1 + 1e-9
    assert float(limit.gross - limit.net) == pytest.approx(20)


def test_a_hair_thin_weak_layer_is_found():
    strong, weak = hs.Soil(cohesion=100), hs.Soil(cohesion=1)
    result = hs.limit_pressure(STRIP, hs.Ground({0: strong, 7.3: weak, 7.3 + 1e-9: strong}), 0.5)
    assert float(result.depth) == 7.3
    assert float(result.net) == pytest.approx(np.pi / 2 * (1 + 7.3**2) ** 1.5 / 7.3**2, rel=1e-12)  # from eq. 17


def test_a_uniform_profile_is_a_strip():
    ground = hs.Ground(hs.Soil(cohesion=10))
    for load in hs.Profile(points=[(1, 7), (3, 7)]), hs.Strip(pressure=3, width=2):
        result = hs.limit_pressure(load, ground, 0.5)
        assert_allclose([result.net, result.depth], [10 * np.pi, 1], rtol=1e-7)  # eq. 10


@pytest.mark.parametrize("method", ["exact", "hruban"])
def test_a_design_chart_is_one_call(method):
    def limit(width, phi):
        ground = hs.Ground(hs.Soil(unit_weight=18, friction_angle=phi), surcharge=18)
        return hs.limit_pressure(replace(STRIP, width=width), ground, method=method)

    chart = limit(np.linspace(1, 4, 31), np.arange(5, 45))
    assert chart.net.dims == ("width", "friction_angle")
    xr.testing.assert_allclose(chart.sel(width=4, friction_angle=30, drop=True), limit(4, 30), rtol=1e-7)


@pytest.mark.parametrize(
    ("footing", "soil", "method", "message"),
    [
        (STRIP, hs.Soil(unit_weight=18, cohesion=50, k0=0.5), "exact", "yields under its own weight"),
        (STRIP, hs.Soil(unit_weight=18, friction_angle=20, k0=0.3), "hruban", "yields under its own weight"),
        (STRIP, hs.Soil(unit_weight=18), "exact", "no strength"),
        (hs.Point(force=1), hs.Soil(cohesion=1), "exact", "area load"),
        (LOADS["circle"], hs.Soil(cohesion=1), "hruban", "use 'exact'"),
        (LOADS["rigid strip"], hs.Soil(cohesion=0.1), "exact", "at every pressure"),
        (STRIP, hs.Soil(cohesion=1), "exakt", "did you mean 'exact'"),
    ],
)
def test_refusals(footing, soil, method, message):
    with pytest.raises(hs.InputError, match=message):
        hs.limit_pressure(footing, hs.Ground(soil), method=method)


def test_critical_edge_pressure_starts_the_yield_at_the_edge():
    ground = hs.Ground(hs.Soil(cohesion=8, friction_angle=25, k0=1), surcharge=30)
    x = 1 + 1e-9 * np.tan(np.linspace(-1.5, 1.5, 20_001))

    def excess(pressure):
        field = hs.stress(
            hs.Strip(pressure=pressure, width=2), x=x, z=1e-9, poisson=0.5, ground=ground, fields="yield_ratio"
        )
        return float(field.yield_ratio.max()) - 1

    assert float(hs.bearing.critical_edge_pressure(ground).net) == pytest.approx(brentq(excess, 1, 1000), rel=1e-6)


def test_failure_loads_without_friction():
    ground = hs.Ground(hs.Soil(unit_weight=18, cohesion=10), surcharge=5)
    assert float(hs.bearing.failure_pressure(STRIP, ground).gross) == pytest.approx(5 + 10 * (2 + np.pi))
    assert float(hs.bearing.failure_pressure(STRIP, ground, "ritter").gross) == pytest.approx(45)


def test_contact_pressure_is_eqs_25_and_42():
    x = np.array([0, 0.5, 0.9])
    assert_allclose(hs.bearing.contact_pressure(STRIP, x=x, surcharge=3), 3 + 2 / (np.pi * np.sqrt(1 - x * x)))
    assert_allclose(hs.bearing.contact_pressure(CIRCLE, x=x, surcharge=3), 3 + 1 / (2 * np.sqrt(1 - x * x)))
