"""Water above the surface: a negative water table."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

SAND = hs.Soil(unit_weight=20, friction_angle=30)
CLAY = hs.Soil(unit_weight=20, cohesion=10, friction_angle=25, modulus=2e3, consolidation_coefficient="1 m2/year")


def under(water, layers=SAND):
    return hs.Ground(layers, water_table=water, water_unit_weight=10)


def test_effective_stress_and_bearing():
    assert hs.stress([], x=0, z=3, ground=under([0, -5])).sigma_zz.values == pytest.approx(30)
    ritter = hs.bearing.failure_pressure(hs.Strip(pressure=1, width=2), under(-5), method="ritter")
    assert float(ritter.net) == pytest.approx(10 * 3**0.5 * (9 - 1) / 2)


@pytest.mark.parametrize("method", ["exact", "hruban"])
def test_limit_pressure_is_that_for_water_at_the_surface(method):
    ground = under([0, -0.5, -3, -40], {0: CLAY, 2: hs.Soil(unit_weight=19, cohesion=12, friction_angle=20)})
    net = hs.limit_pressure(hs.RigidStrip(pressure=1, width=2), ground, method=method).net.values
    assert net == pytest.approx(net[0])


def test_consolidation_is_terzaghis():
    fill, ground = hs.Strip(pressure=50, width=1e4), under(-7, CLAY)
    settled = hs.settlement(fill, ground, x=0, depth=4, time="0.5 year")
    assert float(settled.settlement) == pytest.approx(0.1 * (4 * 0.125 / np.pi) ** 0.5, abs=2e-5)
    excess = hs.pore_pressure(fill, ground, x=0, z=2, depth=4, time="0.8 year")
    assert float(excess.pore_pressure) == pytest.approx(50 * 0.7723, abs=0.05)


def test_earth_pressure():
    wall = hs.earth_pressure.thrust(under(-2), height=6)
    assert (float(wall.soil_force), float(wall.water_force)) == pytest.approx((60, 20 * 6 + 180))
    assert float(wall.water_lever_arm) == pytest.approx((120 * 3 + 180 * 2) / 300)
    flowing = hs.earth_pressure.pressure(under(-2), z=[0, 6], gradient=0.5)
    assert flowing.soil.values == pytest.approx([0, 15 * 6 / 3])
    assert flowing.water.values == pytest.approx([20, 80 - 30])


def test_a_flooded_pit():
    """The tube runs 9 m down and 3 m up through soil, and so has the gradient 1/3."""
    pit, wall = under(-2), {"head": 4, "embedment": 3}
    assert float(hs.seepage.heave_safety(pit, **wall)) == pytest.approx(3)
    assert float(hs.seepage.required_embedment(pit, head=4, safety=3)) == pytest.approx(3)
    assert float(hs.seepage.required_embedment(under(-9), head=1, safety=2)) == 0
    assert hs.seepage.wall_pressure(pit, **wall, z=[-6, -2, 0, 3]).values == pytest.approx([0, 80 / 3, 20, 0])
    force = hs.seepage.wall_force(pit, **wall)
    assert float(force.force) == pytest.approx(2 * 80 / 3 + (80 / 3 + 20) + 30)
    assert (float(force.inner_gradient), float(force.outer_gradient)) == pytest.approx((1 / 3, 1 / 3))
    assert float(hs.seepage.heave_safety(pit, **wall, anisotropic=True)) == pytest.approx(0.75)
    toe = hs.earth_pressure.pressure(pit, z=3, side="passive", **wall)
    assert (float(toe.soil), float(toe.water)) == pytest.approx((3 * (30 - 10), 50 + 10))


def test_free_water_is_no_cover_of_an_aquifer():
    layers = {0: hs.Soil(unit_weight=20, permeability=1e-6), 2: hs.Soil(unit_weight=20, permeability=1.2e-5)}
    with pytest.warns(hs.ModelWarning, match="is 0.50"):
        hs.seepage.heave_safety(under(-5, layers), head=4, embedment=3)


def test_tables_and_cases(command, tmp_path):
    (tmp_path / "soil.csv").write_text("Top level,Base level,gamma\n2,-10,20\n")
    with pytest.warns(hs.ModelWarning, match="standing water.*water_table=3 m"):
        hs.read_ground("soil.csv", water_table=-1)
    (tmp_path / "soil.csv").write_text("top,gamma\n0,19.81\n")
    (tmp_path / "c.toml").write_text('ground = { file = "soil.csv", water_table = -3 }\ngrid = { x = 0, z = 2 }')
    assert command("run", "c.toml")[::2] == (0, "")
    assert float(xr.load_dataset("out/c.nc").sigma_zz) == pytest.approx(20)


def test_the_level_is_in_view():
    field = hs.stress([], x=[-5, 5], z=[0, 10], ground=under([-2, -500]))
    shallow, deep = hs.plot.field(field, ax=plt.subplots(1, 2, figsize=(9, 5))[1])
    assert shallow.get_ylim()[1] < -2 == shallow.lines[0].get_ydata()[0]
    assert deep.get_ylim()[1] > -10
    assert "-500" in deep.texts[0].get_text()
