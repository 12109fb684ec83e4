"""Annex D of EN 1997-1, against its formulas worked step by step, and what the other methods make of inclined loads."""

from math import cos, exp, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

SAND = hs.Soil(unit_weight=18, saturated_unit_weight=20, friction_angle=35)
SILT = hs.Soil(unit_weight=19, friction_angle=28, cohesion=7)
CLAY = hs.Soil(unit_weight=19, cohesion=40)
STRIP = hs.Strip(pressure=100, width=2)


def annex(footing, layers, **water):
    return hs.bearing.failure_pressure(footing, hs.Ground(layers, **water), method="en1997")


def silt_by_hand(b, length, area, v, h, theta, q):
    """D.4 as it is printed. theta is the angle from L' to H."""
    phi, c = radians(28), 7
    nq = exp(pi * tan(phi)) * tan(pi / 4 + phi / 2) ** 2
    nc, ng = (nq - 1) / tan(phi), 2 * (nq - 1) * tan(phi)
    sq, sg = 1 + b / length * sin(phi), 1 - 0.3 * b / length
    sc = (sq * nq - 1) / (nq - 1)
    m = (2 + length / b) / (1 + length / b) * cos(theta) ** 2 + (2 + b / length) / (1 + b / length) * sin(theta) ** 2
    iq, ig = ((1 - h / (v + area * c / tan(phi))) ** power for power in (m, m + 1))
    ic = iq - (1 - iq) / (nc * tan(phi))
    return c * nc * sc * ic + q * nq * sq * iq + 0.5 * 19 * b * ng * sg * ig


def test_tabulated_factors_and_the_water_table():
    """At 35 degrees, Nq = 33.30 and Ngamma = 45.23."""
    assert float(annex(STRIP, SAND).gross) == pytest.approx(814, abs=0.2)
    buried = hs.Strip(pressure=100, width=2, depth=1)
    result = annex(buried, SAND, water_table=[-2, 0, 1, 2, 3, 9], water_unit_weight=10)
    overburden, weight = np.array([10, 10, 18, 18, 18, 18]), np.array([10, 10, 10, 14, 18, 18])
    assert_allclose(result.gross, overburden * 33.30 + weight * 45.23, rtol=2e-4)
    assert_allclose(result.gross - result.net, overburden)


@pytest.mark.parametrize("angle", [0, 30, 90, 200])
def test_a_turned_rectangle_whose_long_side_becomes_the_width(angle):
    def turned(name, u, v):
        c, s = cos(radians(angle)), sin(radians(angle))
        return {f"{name}_x": c * u - s * v, f"{name}_y": s * u + c * v}

    actions = turned("eccentricity", -0.1, 0.7) | turned("shear", 120, -90)
    result = annex(hs.Rectangle(force=900, width=2.4, length=3, depth=1.5, angle=angle, **actions), SILT)
    expected = silt_by_hand(1.6, 2.2, 3.52, 900, 150, np.arctan2(90, 120), 28.5)
    assert_allclose(result.to_array(), [expected, expected - 28.5, expected * 3.52, 1.6, 2.2, 3.52], rtol=1e-12)


def test_circles():
    assert float(annex(hs.RigidCircle(pressure=1, radius=2), SILT).gross) == pytest.approx(
        silt_by_hand(4, 4, 4 * pi, 1, 0, 0, 0)
    )
    area = 4 * quad(lambda x: sqrt(4 - x * x), 0.5, 2)[0]
    tank = hs.Circle(force=2000, radius=2, depth=1, eccentricity_x=0.3, eccentricity_y=-0.4, shear_y=300)
    expected = silt_by_hand(3, sqrt(15), area, 2000, 300, np.arcsin(0.8), 19)
    assert float(annex(tank, SILT).resistance) == pytest.approx(expected * area)


@pytest.mark.parametrize(
    "strip",
    [
        hs.Strip(force=300, width=2, eccentricity_x=-0.4, shear_x=40),
        hs.RigidStrip(force=300, width=2, moment=120, shear_x=-40, lift_off=True),
        hs.RigidStrip(force="0.6 MN/m", width="200 cm", moment=240, shear_x=80, history=[(0, 0.5)]),
    ],
)
def test_inclined_strips(strip):
    expected = silt_by_hand(1.2, 1e12, 1.2, 300, 40, pi / 2, 10)
    assert float(annex(strip, SILT, surcharge=10).resistance) == pytest.approx(1.2 * expected)


def test_undrained_is_in_total_stresses():
    pad = hs.Rectangle(force=500, width=2, length=4, depth=2, eccentricity_y=0.5, shear_x=[0, 180, 240])
    result = annex(pad, {0: SAND, 2: CLAY}, water_table=1)
    net = (2 + pi) * 40 * (1 + 0.2 * 2 / 3) * np.array([1, 0.75, 0.5])
    assert_allclose([result.net, result.gross], [net, net + 38])


def test_a_sweep_passes_from_undrained_to_drained():
    result = annex(STRIP, hs.Soil(unit_weight=18, cohesion=40, friction_angle=[0, 5]))
    assert_allclose(result.gross, [40 * 5.142, 40 * 6.489 + 18 * 0.0993], rtol=2e-4)


def test_weaker_layers_are_named_within_reach_only():
    for top, weight in ((1, 18.5), (5, 18)):  # cut by the slip surface; punched through to
        with pytest.warns(hs.ModelWarning, match=f"layer 2, {top} m below the base, is weaker"):
            assert float(annex(STRIP, {0: SAND, top: CLAY}).gross) == pytest.approx(45.23 * weight, abs=0.2)
    annex(STRIP, {0: SAND, 7: CLAY})
    annex(STRIP, {0: CLAY, 1: SAND})
    annex(STRIP, {0: SAND, 1: SAND})


def test_doubts():
    with pytest.warns(hs.ModelWarning, match="slides.* 75 kN/m exceeds the 70.02"):
        annex(hs.Strip(force=100, width=2, shear_x=75), SAND)
    with pytest.warns(hs.ModelWarning, match="over a third"):
        annex(hs.Strip(force=100, width=2, eccentricity_x=0.7), SAND)
    with pytest.warns(hs.ModelWarning, match='method="en1997"'):
        hs.bearing.failure_pressure(STRIP, hs.Ground(SAND))


@pytest.mark.parametrize(
    ("footing", "soil", "message"),
    [
        (hs.Strip(force=100, width=2, shear_x=81), CLAY, "slides"),
        (hs.Strip(force=100, width=2, shear_x=100), SAND, "slides"),
        (hs.Strip(pressure=0, width=2, shear_x=1), CLAY, "must press"),
        (hs.HertzStrip(pressure=1, width=2), CLAY, "needs a Strip"),
        (hs.Pile(force=1, length=9, radius=0.3), CLAY, "needs a Strip"),
    ],
)
def test_refusals(footing, soil, message):
    with pytest.raises(hs.InputError, match=message):
        annex(footing, soil)


@pytest.mark.parametrize("method", ["prandtl", "ritter"])
@pytest.mark.parametrize("action", [{"shear_x": [0, 5]}, {"eccentricity_x": -0.1}, {"depth": 1}])
def test_the_classical_methods_refuse_what_they_would_ignore(method, action):
    with pytest.raises(hs.InputError, match='method="en1997"'):
        hs.bearing.failure_pressure(hs.Strip(pressure=100, width=2, **action), hs.Ground(CLAY), method)
