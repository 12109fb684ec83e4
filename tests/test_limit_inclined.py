"""The limit pressure of inclined, eccentric and Hertz loads, against the stresses at the pressure found."""

import numpy as np
import pytest

import halfspace as hs

GROUND = hs.Ground(hs.Soil(unit_weight=18, cohesion=30, friction_angle=20), surcharge=20)

# The load at a pressure, and the place of its axis.
LOADS = {
    "strip": (lambda p: hs.Strip(pressure=p, width=2, shear_x=0.2 * p, eccentricity_x=0.5), (0.5, 0)),
    "punch": (lambda p: hs.RigidStrip(pressure=p, width=2, shear_x=-0.1 * p, moment=15), (0, 0)),
    "punch that may lift": (lambda p: hs.RigidStrip(pressure=p, width=2, lift_off=True), (0, 0)),
    "pad": (lambda p: hs.Rectangle(pressure=p, width=2, length=3, x=1, shear_y=0.1 * p, eccentricity_y=0.3), (1, 0.3)),
    "buried circle": (lambda p: hs.Circle(pressure=p, radius=1, depth=2), (0, 0)),
    "sliding ball": (lambda p: hs.HertzCircle(pressure=p, radius=1, shear_x=0.2 * p), (0, 0)),
}


@pytest.mark.filterwarnings("ignore:.*stretched soil")
@pytest.mark.parametrize("name", LOADS)
def test_the_axis_just_yields(name):
    load, (x, y) = LOADS[name]
    limit = hs.limit_pressure(load(100), GROUND)
    z = np.append(np.linspace(0, 10, 2001), limit.depth)
    ratio = hs.stress(load(float(limit.net)), x=x, y=y, z=z, ground=GROUND, fields="yield_ratio").yield_ratio
    assert float(ratio.max()) == pytest.approx(1, abs=1e-6)


def test_a_roller_yields_at_the_known_peak_pressure():
    """The largest shear stress under a cylinder is 0.3003 of the peak pressure."""
    limit = hs.limit_pressure(hs.HertzStrip(pressure=1, width=2), hs.Ground(hs.Soil(cohesion=1)), poisson=0.3)
    assert float(limit.net) * 4 / np.pi == pytest.approx(3.33, abs=0.005)


def test_a_sweep_of_the_pressure_is_one_of_the_inclination():
    swept = hs.limit_pressure(hs.Strip(pressure=[50, 100], width=2, shear_x=10), GROUND).net
    alone = [float(hs.limit_pressure(hs.Strip(pressure=1, width=2, shear_x=s), GROUND).net) for s in (0.2, 0.1)]
    assert swept.values == pytest.approx(alone)


@pytest.mark.parametrize(
    ("footing", "method", "message"),
    [
        (hs.RigidStrip(pressure=100, width=2, moment=120, lift_off=True), "exact", "lift_off"),
        (hs.Strip(pressure=0, width=2, shear_x=5), "exact", "ratio to the pressure"),
        (hs.Pile(force=1, length=9, radius=0.3), "exact", "area load"),
        (hs.RigidStrip(pressure=1, width=2, shear_x=0.1), "hruban", "shear"),
        (hs.RigidCircle(pressure=1, radius=2, shear_y=[0, 0.1]), "hruban", "shear"),
        (hs.HertzCircle(pressure=1, radius=2), "hruban", "use 'exact'"),
    ],
)
def test_refusals(footing, method, message):
    with pytest.raises(hs.InputError, match=message):
        hs.limit_pressure(footing, GROUND, method=method)
