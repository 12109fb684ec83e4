"""What would mislead raises one warning, and ordinary input none."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import halfspace as hs
from halfspace import bearing, earth_pressure, seepage

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

Soil, Ground = hs.Soil, hs.Ground
SAND = Soil(unit_weight=18, friction_angle=35, modulus=4e4, permeability=1e-4)
CLAY = Soil(unit_weight=19, cohesion=40, modulus=2e3, permeability=1e-9)
SOFT = Soil(unit_weight=18, compression_index=0.3, void_ratio=1)
PEAT = Soil(unit_weight=11, compression_index=4.5, void_ratio=8)
WEAK = Soil(unit_weight=18, name="{sand}")
STRIP, FILL = hs.Strip(pressure=100, width=2), hs.Strip(pressure=150, width=1e4)
AQUIFER = Ground({0: CLAY, 3: SAND})
PIT = Ground(SAND, water_table=0)


def pair(a, b):
    return xr.DataArray([a, b], dims="case")


def ratio(ground, z=(1, 5), x=0):
    return hs.stress(STRIP, x=x, z=z, ground=ground, fields="yield_ratio")


def settle(ground, load=STRIP, depth=6, **options):
    return hs.settlement(load, ground, x=[0, 3], depth=depth, **options)


def inner():
    return seepage.wall_force(PIT, head=2, embedment=5).inner_gradient


def preloaded(pressure):
    return Ground(replace(SOFT, recompression_index=0.03, preconsolidation=pressure))


def area(reach):
    return hs.summary.yielded_area(ratio(Ground(Soil(cohesion=25)), np.linspace(0, reach, 30), np.linspace(-4, 4, 30)))


DOUBTFUL = {
    "'120 pcf'": lambda: Soil(unit_weight=120, saturated_unit_weight=125),
    "'1900 kgf/m3'": lambda: Soil(unit_weight=[18, 1900]),
    "'19000 N/m3'": lambda: Soil(saturated_unit_weight=19000),
    "'1.9 tf/m3'": lambda: Soil(unit_weight=1.9),
    "'125 pcf'": lambda: hs.embankment(height=2, crest_width=4, slope=2, unit_weight=[20, 125]),
    "not that of water": lambda: Ground(SAND, water_unit_weight=62.4),
    "'2 m2/year'": lambda: Soil(consolidation_coefficient=2),
    "'8 MPa'": lambda: Soil(modulus=8),
    "'120 MPa'": lambda: Soil(modulus=120, unit_weight=21),
    "'0.6 rad'": lambda: Soil(friction_angle=[0.5, 0.6]),
    "0.4 exceeds compression_index = 0.3": lambda: Soil(compression_index=0.3, recompression_index=[0.03, 0.4]),
    "buoyant": lambda: Soil(unit_weight=pair(18, 20), saturated_unit_weight=pair(19, 19)),
    "rockfill": lambda: Soil(permeability=8),
    "percentage": lambda: Soil(void_ratio=85),
    "k0 = 50": lambda: Soil(k0=50),
    r"layer 1 \({sand}\) has no strength.*fluid": lambda: earth_pressure.thrust(Ground(WEAK), height=5),
    "layer 2.*yield ratio is infinite": lambda: ratio(Ground({0: SAND, 2: WEAK, 3: WEAK})),
    "layer 1 is weightless": lambda: ratio(Ground({0: Soil(cohesion=5), 2: SAND})),
    "weightless in a ground with weight": lambda: settle(Ground({0: Soil(modulus=1e4), 2: SOFT}, surcharge=5)),
    "ground is weightless": lambda: hs.stress([], x=0, z=10, ground=Ground({0: Soil(), 5: Soil()})),
    "no stress at rest": lambda: ratio(Ground(Soil(friction_angle=30, unit_weight=[18, 0]))),
    "weightless, so it": lambda: hs.limit_pressure(STRIP, Ground(Soil(friction_angle=30))),
    "yields under its own weight at 20 m": lambda: ratio(Ground(replace(CLAY, k0=0.5)), z=20),
    "void ratio would be negative": lambda: settle(Ground({0: PEAT, 1: PEAT, 3: SAND}, water_table=0), FILL),
    "compressed by 50%": lambda: settle(Ground(Soil(modulus=[1e4, 300])), FILL),
    "preconsolidation of 20 kPa, below its overburden of 54": lambda: settle(preloaded([100, 20])),
    "does not swell": lambda: settle(Ground(SOFT, surcharge=120), replace(STRIP, pressure=-50)),
    "depth = 2 m leaves out": lambda: settle(Ground({0: SAND, 2: CLAY, 6: SAND}), depth=[2, 9]),
    "'365 day'": lambda: settle(Ground(CLAY), time=[0, 30, 365]),
    "'10 year'": lambda: hs.consolidation.history(CLAY, time=10, drainage_path=2),
    "time has no effect": lambda: settle(Ground(Soil(modulus=2e3)), time="1 year"),
    "moves with.*reference=": lambda: hs.displacement([STRIP, hs.Line(force=1e-9, x=99)], x=3, z=0, young=1e4),
    "seem to rise": lambda: hs.displacement(STRIP, x=[0, 50], z=0, young=1e4),
    # (19 - 9.81) 3 / (9.81 6), and four times that, as a quarter of the clay's path lies inside the wall
    "0.47, not the stream tube's 1.87": lambda: seepage.heave_safety(AQUIFER, head=[1, 6], embedment=5),
    "aquifer at 3 m.*0.47": lambda: seepage.required_embedment(AQUIFER, head=6, safety=1.5),
    "aquifer at 4 m": lambda: seepage.heave_safety(Ground({0: SAND, 3: CLAY, 4: SAND}), head=5, embedment=2.9),
    'method="ritter"': lambda: bearing.failure_pressure(STRIP, Ground(SAND)),
    "critical edge pressure is 0": lambda: bearing.critical_edge_pressure(Ground(SAND)),
    "stretched soil": lambda: hs.limit_pressure(replace(STRIP, depth=pair(0, 1)), Ground(SAND)),
    "limit pressure is 0": lambda: hs.limit_pressure(STRIP, Ground(replace(SAND, friction_angle=10)), poisson=0),
    "overrates": lambda: earth_pressure.coulomb(SAND, height=4, wall_friction=30, side="passive"),
    "crack reaches the foot": lambda: earth_pressure.thrust(Ground(CLAY), height=[4, 8]),
    "passive_gradient": lambda: earth_pressure.thrust(PIT, height=5, side="passive", gradient=float(inner())),
    "not its inner_gradient": lambda: earth_pressure.pressure(PIT, z=5, gradient=inner()),
    "leaves the grid at z = 1 m": lambda: area(1),
}

ORDINARY = {
    "steel": lambda: (ratio(Ground(Soil(cohesion="117 MPa"))), Soil(unit_weight=78.5)),
    "only a modulus": lambda: (settle(g := Ground(Soil(modulus=5e3))), hs.stress(STRIP, x=0, z=1, ground=g)),
    "undrained clay": lambda: (ratio(g := Ground(CLAY)), earth_pressure.thrust(g, height=8)),
    "its failure": lambda: bearing.failure_pressure(STRIP, Ground(CLAY)),
    "peat": lambda: (Soil(unit_weight=10.5, modulus=100), settle(Ground({0: SAND, 1: PEAT, 4: SAND}))),
    "clay at the surface": lambda: settle(Ground(SOFT, water_table=0), FILL),
    "rock": lambda: Soil(unit_weight=27, friction_angle=55, modulus="60 GPa", permeability=1e-13, k0=3),
    "lightweight fill": lambda: [Soil(unit_weight=weight) for weight in (0.2, "2 kN/m3", 4)],
    "sweeps from 0": lambda: Soil(unit_weight=np.arange(22), friction_angle=np.linspace(0, 45, 100)),
    "weights that vary together": lambda: Soil(unit_weight=pair(16, 20), saturated_unit_weight=pair(18, 21)),
    "a layer out of reach": lambda: (ratio(g := Ground({0: SAND, 6: Soil()})), earth_pressure.thrust(g, height=6)),
    "only a saturated weight": lambda: seepage.heave_safety(
        Ground(Soil(saturated_unit_weight=20)), head=2, embedment=4
    ),
    "preconsolidated at its middle": lambda: settle(preloaded(54)),
    "a firm base": lambda: settle(Ground({0: CLAY, 4: SAND, 9: SAND}), FILL, depth=4),
    "an oedometer": lambda: hs.consolidation.history(CLAY, time=60, drainage_path=0.01),
    "a short time with its unit": lambda: settle(Ground(CLAY), time="1 hour"),
    "a point load": lambda: settle(Ground(CLAY), hs.Point(force=500)),
    "a lone strip": lambda: hs.displacement(STRIP, x=3, z=0, young=1e4),
    "a given reference": lambda: hs.displacement([STRIP, FILL], x=3, z=0, young=1e4, reference=(0, 9)),
    "a heavy cover": lambda: seepage.heave_safety(AQUIFER, head=2, embedment=5),
    "a cut-off wall": lambda: seepage.heave_safety(Ground({0: CLAY, 2: SAND, 3: CLAY}), head=6, embedment=8),
    "the right sign": lambda: earth_pressure.thrust(PIT, height=5, side="passive", gradient=-inner()),
    "a closed zone": lambda: area(6),
}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_one_warning_at_the_users_line(words):
    with warnings.catch_warnings(record=True, action="always") as caught:
        DOUBTFUL[words]()
    assert [(warning.category, warning.filename) for warning in caught] == [(hs.ModelWarning, __file__)]
    assert re.search(words, str(caught[0].message))


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_input_is_quiet(name):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ORDINARY[name]()
    assert [str(warning.message) for warning in caught] == []
