"""A result must not depend on how its model is written down."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import halfspace as hs
from halfspace import bearing, earth_pressure, seepage

pytestmark = pytest.mark.filterwarnings("ignore::halfspace.ModelWarning")

US = {"m": ("ft", 0.3048), "kPa": ("psf", 4.4482216152605e-3 / 0.3048**2)}
US["kN/m3"] = "pcf", US["kPa"][1] / 0.3048


class Site:
    """A random model. Its seed fixes the physics, and the other arguments only how that is written."""

    def __init__(self, seed, split=False, reordered=False, origin=(0, 0), feet=False, speck=False):
        self.feet, (self.x, self.y), rng, unit = feet, origin, np.random.default_rng(seed), self.unit
        tops = [0, *np.cumsum(rng.uniform(0.5, 3, 3))]
        layers = {top: self.soil(rng, k % 2) for k, top in enumerate(tops)}
        one = {0: replace(layers[0], permeability=None)}
        water, pressures = unit(rng.uniform(0, 2), "m"), rng.uniform(20, 150, 3)
        if split:
            layers |= {top + rng.uniform(0.01, 0.49): soil for top, soil in layers.items()}
            one |= {rng.uniform(0.1, 3): replace(one[0], name="again")}
        self.ground, self.uniform = (
            hs.Ground([(unit(top, "m"), given[top]) for top in sorted(given)], water_table=water)
            for given in (layers, one)
        )
        self.punch = hs.RigidStrip(pressure=unit(pressures[0], "kPa"), width=unit(2, "m"), x=unit(self.x - 3, "m"))
        place = {"x": unit(self.x + 1, "m"), "y": unit(self.y, "m")}
        self.pad = hs.Rectangle(pressure=unit(pressures[1], "kPa"), width=unit(2, "m"), length=unit(3, "m"), **place)
        self.disc = hs.RigidCircle(pressure=unit(pressures[2], "kPa"), radius=unit(0.7, "m"), **place)
        self.loads = [self.punch, self.pad, self.disc] + [hs.Strip(pressure=1e-9, width=1, x=100)] * speck
        self.loads = self.loads[:: -1 if reordered else 1]
        self.plan = {"x": [unit(self.x + x, "m") for x in (-3.3, 0.9, 4)], "y": unit(self.y + 0.2, "m")}
        self.z = [unit(z, "m") for z in (0.4, 2.2, 5.9)]
        self.wall = {"head": unit(1.5, "m"), "embedment": unit(6, "m")}

    def unit(self, value, name):
        return f"{float(value) / US[name][1]!r} {US[name][0]}" if self.feet else value

    def soil(self, rng, clay):
        return hs.Soil(
            unit_weight=self.unit(rng.uniform(17, 21), "kN/m3"),
            cohesion=self.unit(rng.uniform(1, 10), "kPa"),
            friction_angle=rng.uniform(20, 38),
            modulus=self.unit(rng.uniform(5e3, 5e4), "kPa"),
            permeability=10 ** rng.uniform(-8, -3),
            **({"compression_index": 0.2, "recompression_index": 0.03, "void_ratio": 1, "ocr": 1.5} if clay else {}),
        )


ANALYSES = {
    "stress": lambda s: hs.stress(s.loads, **s.plan, z=s.z, ground=s.ground, fields=["sigma_xx", "yield_ratio"]),
    "displacement": lambda s: hs.displacement(s.loads, **s.plan, z=s.z, young=1e4, reference=(s.x, 20)),
    "settlement": lambda s: hs.settlement(s.loads, s.ground, **s.plan, depth=s.unit(12, "m")),
    "cutoff": lambda s: hs.settlement(s.loads, s.ground, **s.plan, cutoff=0.1),
    "limit": lambda s: hs.limit_pressure(s.pad, s.ground).net,
    "hruban": lambda s: hs.limit_pressure(s.punch, s.ground, method="hruban").net,
    "hruban, one soil": lambda s: hs.limit_pressure(s.disc, s.uniform, method="hruban"),
    "failure": lambda s: bearing.failure_pressure(s.punch, s.uniform, "ritter"),
    "edge": lambda s: bearing.critical_edge_pressure(s.ground),
    "free height": lambda s: earth_pressure.free_height(hs.Ground(s.uniform.layers)),
    "thrust": lambda s: earth_pressure.thrust(s.ground, height=s.unit(7, "m"), gradient=0.2),
    "passive": lambda s: earth_pressure.pressure(s.ground, z=s.z, side="passive", **s.wall),
    "permeability": lambda s: seepage.permeability(s.ground, thickness=s.unit(7, "m")),
    "heave": lambda s: seepage.heave_safety(s.ground, **s.wall),
    "heave, anisotropic": lambda s: seepage.heave_safety(s.ground, **s.wall, anisotropic=True),
    "heave, one soil": lambda s: seepage.heave_safety(s.uniform, **s.wall, anisotropic=True),
    "embedment": lambda s: seepage.required_embedment(s.ground, head=s.unit(6, "m"), safety=[1.5, 3]),
    "wall force": lambda s: seepage.wall_force(s.ground, **s.wall),
    "wall pressure": lambda s: seepage.wall_pressure(s.ground, **s.wall, z=s.z, anisotropic=True),
}
REWRITINGS = [{"split": True}, {"reordered": True}, {"origin": (5e4, -7e3)}, {"feet": True}, {"speck": True}]


def numbers(result):
    return (result.to_dataarray() if isinstance(result, xr.Dataset) else result).values


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ANALYSES)
def test_rewriting_the_model_changes_nothing(name, seed):
    expected = numbers(ANALYSES[name](Site(seed)))
    assert not np.isnan(expected).any()
    for rewriting in REWRITINGS:
        assert_allclose(numbers(ANALYSES[name](Site(seed, **rewriting))), expected, rtol=1e-6, err_msg=str(rewriting))


def alternating(count, top=1.0, permeability=1e-6):
    sand = hs.Soil(unit_weight=20, friction_angle=33, permeability=1e-4)
    silt = hs.Soil(unit_weight=19, friction_angle=25, cohesion=5, permeability=permeability)
    tops = [0, top, *np.linspace(3, 9, count - 2)]
    return hs.Ground([(depth, (sand, silt)[k % 2]) for k, depth in enumerate(tops)], water_table=0.5, surcharge=10)


LAYERED = {
    "heave": lambda g: seepage.heave_safety(g, head=4, embedment=8),
    "embedment": lambda g: seepage.required_embedment(g, head=6, safety=3),
    "force": lambda g: seepage.wall_force(g, head=4, embedment=8).force,
    "pressure": lambda g: seepage.wall_pressure(g, head=4, embedment=8, z=1.5),
    "limit": lambda g: hs.limit_pressure(hs.RigidStrip(pressure=100, width=2, moment=3), g).net,
    "hruban": lambda g: hs.limit_pressure(hs.RigidStrip(pressure=1, width=2), g, method="hruban").net,
    "passive": lambda g: earth_pressure.thrust(g, height=8, side="passive", head=2).force,
}


@pytest.mark.parametrize("name", LAYERED)
def test_a_swept_ground_equals_single_calls(name):
    tops, permeabilities = [0.3, 1, 2.5], [1e-7, 1e-3]
    swept = alternating(3, tops, permeabilities)
    expected = [[float(LAYERED[name](alternating(3, top, k))) for k in permeabilities] for top in tops]
    assert_allclose(LAYERED[name](swept).transpose("top", ...), expected, rtol=1e-9)


@pytest.mark.parametrize("name", LAYERED)
def test_the_calls_grow_no_faster_than_the_layers(name):
    def calls(ground):
        events = []
        sys.setprofile(lambda *_: events.append(None))
        try:
            LAYERED[name](ground)
        finally:
            sys.setprofile(None)
        return len(events)

    LAYERED[name](alternating(4))
    assert calls(alternating(200)) < 4.5 * calls(alternating(50))
