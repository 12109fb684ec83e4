"""How units are spelled, and what plain numbers mean in a case."""

from importlib import resources

import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import DATA
from reading import doubted, heard, quiet, written

import halfspace as hs
from halfspace.cli.analyses import run_analyses
from halfspace.io.case import read_case
from halfspace.model.input_units import InputUnits

FT, KIP, DAY = 0.3048, 4.4482216152605, 86400
US = 'length = "ft"\nstress = "psf"\nunit_weight = "pcf"\nline_force = "kip/ft"\n'
WALL = "[[ground.layers]]\nunit_weight = 120\nfriction_angle = 30\n[earth_pressure.thrust]\nheight = 15\n"


def test_milli_and_mega():
    assert quiet(hs.Point, force="5 mN").force == 5e-6
    assert quiet(hs.Strip, pressure="5 mpa", width=1).pressure == 5000
    for _ in range(2):  # a cache must not swallow it
        assert doubted("mega", hs.Strip, pressure="5 mPa", width=1).pressure == 5000


@pytest.mark.parametrize(
    ("unit", "size"),
    [("kNm/m", 1), ("kN-m/m", 1), ("KN.m/m", 1), ("kN·m/m", 1), ("Nmm/mm", 1e-3), ("MNm/m", 1e3), ("kip-ft/ft", KIP),
     ("k-ft/ft", KIP), ("klf ft", KIP), ("plf*ft", KIP / 1e3)],
)  # fmt: skip
def test_moments_and_line_forces(unit, size):
    assert hs.RigidStrip(pressure=1e5, width=2, moment=f"1 {unit}").moment == pytest.approx(size)


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [("friction_angle", "30 grad", "German"), ("unit_weight", "120 lb/ft3", "write pcf"),
     ("cohesion", "500 lbs/ft2", "psf"), ("cohesion", "1 ton/ft2", "short ton"), ("cohesion", "1 kg/cm2", "kgf")],
)  # fmt: skip
def test_units_that_need_advice(name, value, advice):
    with pytest.raises(hs.InputError, match=advice):
        hs.Soil(**{name: value})


@pytest.mark.parametrize("style", ["~P", "~L", "H"])
def test_a_registry_may_print_as_it_likes(style):
    registry = pint.UnitRegistry()
    registry.formatter.default_format = style
    assert hs.Soil(friction_angle=30 * registry.degree).friction_angle == 30


@pytest.mark.parametrize(
    ("unit", "size"),
    [("m^2/s", FT**2 / DAY), ("m/s", FT / DAY), ("kN/m", KIP / FT), ("kN m", KIP * FT), ("kN m/m", KIP), ("m^2", FT**2),
     ("1/kPa", 1e-3), ("1", 1), ("degree", 1)],
)  # fmt: skip
def test_compound_units(unit, size):
    chosen = InputUnits({"length": "ft", "force": "kip", "time": "day", "stress": "MPa"})
    assert quiet(chosen.scale, unit, "a", 1.0) == pytest.approx(size)


def test_a_kind_that_is_left_out(tmp_path):
    path = written(tmp_path, "type,force,x\nline,10,1")
    assert doubted("read in kN/m", hs.read_loads, path, units={"length": "ft"}) == [hs.Line(force=10, x=FT)]


def run(path):
    return run_analyses(read_case(path))


def test_shown_units_are_not_those_of_the_input(tmp_path):
    def thrust(results):
        return results["earth_pressure.thrust"]["force"].item() / (KIP / FT)

    results, doubts = heard(run, written(tmp_path, f"[units]\n{US}{WALL}", "case.toml"))
    assert sum("[input_units]" in doubt for doubt in doubts) == 1
    assert thrust(results) == pytest.approx(120 * 15**2 / 6 / (KIP / FT))
    assert thrust(
        quiet(run, written(tmp_path, f"[units]\n{US}[input_units]\n{US}{WALL}", "case.toml"))
    ) == pytest.approx(4.5)
    stated = WALL.replace("120", '"120 pcf"')
    doubted("height = 15", run, written(tmp_path, f"[units]\n{US}{stated}", "case.toml"))
    quiet(run, written(tmp_path, f"[units]\n{US}[input_units]\n{stated}", "case.toml"))


@pytest.mark.parametrize("folder", [resources.files("halfspace") / "examples", DATA / "released" / "cases"])
def test_the_examples_leave_no_doubt_of_their_units(folder):
    for path in folder.glob("*.toml"):
        case = quiet(read_case, path)
        if "time" in case.units:
            quiet(run_analyses, case)


CASE = """
points = {{ file = "points.csv", defaults = {{ z = {3} }} }}
[grid]
z = {{ start = {1}, stop = {9}, num = 3 }}
section = {{ start = [0, {1}], end = [{9}, {3}], num = 3 }}
[[loads]]
type = "polygon"
force = {force}
vertices = [[0, 0], [{9}, 0], [{3}, "2 m"]]
depth = {{ values = [{1}, {3}], dim = "design" }}
[[loads]]
type = "embankment"
height = {3}
crest_width = [{3}, "2 m"]
slope = 2
unit_weight = {weight}
[[loads]]
file = "pads.csv"
case = "SLS Frequent"
columns = {{ width = "Size B", Fx = false, case = "Values" }}
defaults = {{ type = "strip", depth = 10 }}
units = {{ length = "cm", stress = "kPa" }}
[ground]
water_table = {3}
[[ground.layers]]
unit_weight = {weight}
modulus = {stress}
consolidation_coefficient = {cv}
[displacement]
young = {stress}
reference = [{9}, {1}]
[settlement]
x = [{1}, {3}]
depth = {9}
time = {{ start = {day}, stop = {year}, num = 3, log = true }}
[consolidation.time_to]
layer = 1
degree = 0.9
drainage_path = {9}
"""


def test_input_units_reach_every_number_once(tmp_path):
    written(tmp_path, "Size B,Pressure,Fx,Values\n200,50,5,SLS Frequent\n200,70,5,ULS", "pads.csv")
    given = {"force": (90, "kip"), "weight": (120, "pcf"), "stress": (200, "ksf"), "cv": (0.1, "ft^2/day")}
    given |= {"day": (1, "day"), "year": (365, "day")}
    chosen = '[input_units]\nlength = "ft"\nforce = "kip"\nstress = "ksf"\nunit_weight = "pcf"\ntime = "day"'
    plain = CASE.format(*range(10), **{key: value for key, (value, _) in given.items()}) + chosen
    spelled = CASE.format(*(f'"{k} ft"' for k in range(10)), **{key: f'"{v} {u}"' for key, (v, u) in given.items()})
    results = []
    for text, points in ((plain, "x\n10"), (spelled, "x [ft]\n10")):
        written(tmp_path, points, "points.csv")
        case = quiet(read_case, written(tmp_path, text, "case.toml"))
        assert case.loads[2] == hs.Strip(pressure=50, width=2, depth=0.1)
        assert_allclose(np.ravel([case.points["x"], case.points["z"]]), [10 * FT, 3 * FT])
        results.append({"grid": hs.stress(case.loads, ground=case.ground, **case.grid), **heard(run_analyses, case)[0]})
    for name, result in results[0].items():
        xr.testing.assert_allclose(result, results[1][name], rtol=1e-9)
    other = written(tmp_path, "x,z\n20,1 m", "other.csv")
    points = read_case(written(tmp_path, plain, "case.toml"), other).points
    assert (points["x"].item(), points["z"].item()) == (6.096, 1)
