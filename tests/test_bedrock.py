"""Young's modulus and the bedrock in the analyses, tables, cases and figures that are not elastic themselves."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from reading import doubted, heard, quiet, written

import halfspace as hs
from halfspace.cli import analyses
from halfspace.cli.layering import with_layering_settled
from halfspace.cli.summary import summarise
from halfspace.io.case import read_case
from halfspace.io.files import write_table
from halfspace.model.display import Display

FILL = hs.Strip(pressure=50, width=1e6)
STRIP = hs.Strip(pressure=100, width=2)
CLAY = {"unit_weight": 18, "modulus": 2000, "consolidation_coefficient": "1 m2/year"}


def settled(loads, ground, **options):
    return hs.settlement(loads, ground, x=0, **options).settlement


def test_young_stands_in_through_the_soils_poisson_or_the_calls():
    ground = hs.Ground({0: hs.Soil(young=5000, poisson=0.25), 2: hs.Soil(young=4000)})
    # M is 1.2 E at 1/4, E at 0, and 1.5 E at 1/3.
    found = quiet(settled, FILL, ground, depth=5, poisson=[0, 1 / 3])
    assert_allclose(found, [100 / 6000 + 150 / 4000, 100 / 6000 + 150 / 6000], rtol=1e-8)


@pytest.mark.parametrize("method", ["coupled", "layerwise"])
def test_young_gives_the_coefficient_of_consolidation(method):
    soil = hs.Soil(young=3000, permeability=1e-9)
    times = xr.DataArray([0.197 * 4 * 9.81 / (1e-9 * modulus) for modulus in (3000, 4500)], dims="case")
    poisson = xr.DataArray([0, 1 / 3], dims="case")
    found = settled(FILL, hs.Ground(soil), depth=4, time=times, poisson=poisson, method=method)
    assert_allclose(found, [100 / 3000, 100 / 4500], rtol=2e-3)
    time = hs.consolidation.time_to(soil, degree=0.5, drainage_path=2)
    assert_allclose(time, 0.1967 * 4 * 9.81 / (1e-9 * 3000 * 0.7 / 0.52), rtol=1e-3)


def test_a_compression_index_keeps_its_law():
    clay = {"unit_weight": 18, "compression_index": 0.3, "void_ratio": 1}
    found = quiet(settled, FILL, hs.Ground(hs.Soil(**clay, young=9e3, poisson=0.5)), depth=4)
    assert found == settled(FILL, hs.Ground(hs.Soil(**clay)), depth=4)


@pytest.mark.parametrize("flow", [{}, {"permeability": 1e-9}, {"consolidation_coefficient": 1e-7}])
def test_a_soil_that_keeps_its_volume_does_not_settle(flow):
    ground = hs.Ground({0: hs.Soil(**CLAY), 2: hs.Soil(young=5e3, poisson=0.5, **flow)})
    found = doubted("hs.displacement", settled, FILL, ground, depth=4, time=["0.1 year", "1000 year"])
    assert 0 < found[0] < 0.03
    assert_allclose(found[1], 0.05, rtol=1e-6)
    quiet(settled, FILL, ground, depth=2)


def test_doubts_of_the_moduli():
    doubted("young = 20 kPa", hs.Soil, young=20)
    doubted("looks like MPa", hs.Soil, young=[80, 9000], unit_weight=20)
    doubted("cannot both hold", hs.Soil, young=9e3, modulus=8e3)
    doubted("cannot both hold", hs.Soil, young=5e3, modulus=20e3, poisson=[0.2, 0.3])
    quiet(hs.Soil, young=10e3, modulus=13e3, poisson=0.3)
    quiet(hs.Soil, young=5e3, modulus=20e3)


def test_the_shallower_of_depth_and_bedrock_counts():
    ground = hs.Ground(hs.Soil(**CLAY), bedrock=[2, 6])
    assert_allclose(quiet(settled, FILL, ground), [0.05, 0.15], rtol=1e-8)
    assert_allclose(settled(FILL, ground, top=3, chunks={"bedrock": 1}), [0, 0.075], rtol=1e-8)
    both = doubted("leaves out", settled, FILL, ground, depth=[3, 8]).transpose("bedrock", "depth")
    assert_allclose(both, [[0.05, 0.05], [0.075, 0.15]], rtol=1e-8)
    assert_allclose(hs.settlement(FILL, ground, x=0, cutoff=0.2).cutoff_depth, [2, 6])


@pytest.mark.parametrize("method", ["coupled", "layerwise"])
@pytest.mark.parametrize(("drainage", "path"), [({}, 4), ({"drainage": "both"}, 2), ({"drainage": "bottom"}, 4)])
def test_rock_is_tight_unless_the_soil_says_otherwise(method, drainage, path):
    ground = hs.Ground(hs.Soil(**CLAY, **drainage), bedrock=4)
    assert_allclose(settled(FILL, ground, time=f"{0.848 * path**2} year", method=method), 0.09, rtol=1e-3)


def test_pore_pressure_on_rock():
    found = hs.pore_pressure(FILL, hs.Ground(hs.Soil(**CLAY), bedrock=2), x=0, z=[0, 2, 3], time="2 year")
    assert_allclose(found.pore_pressure, [0, 50 * 4 / math.pi * math.exp(-(math.pi**2) / 8), 0], atol=0.05)


def test_loads_may_stand_on_the_rock_but_not_in_it():
    ground = hs.Ground(hs.Soil(**CLAY, cohesion=30), bedrock=3)
    pads = [hs.Circle(pressure=100, radius=1, depth=depth, x=5 * depth, name=f"{{{depth}}}") for depth in (1, 3, 4)]
    for time in (None, "1 year"):
        table = hs.footing_settlement(pads[:2], ground, time=time).settlement
        assert table[0] > 0 == table[1]
    with pytest.raises(hs.InputError, match=r"load 3 \(\{4\}\) lies at 4 m, below the bedrock at 3 m"):
        settled(pads, ground)
    with pytest.raises(hs.InputError, match="below the bedrock"):
        hs.limit_pressure(pads[2], ground)


def test_the_search_for_the_limit_ends_at_the_bedrock():
    depths = np.array([0.25, 0.5, 1, 9])
    ground = hs.Ground(hs.Soil(cohesion=50), bedrock=depths)
    z = np.minimum(depths, 1)
    limit = heard(hs.limit_pressure, STRIP, ground, poisson=0.5)[0]
    assert_allclose(limit.net, math.pi * 50 * (1 + z * z) / (2 * z))  # the shear is p sin(angle) / pi
    z = np.minimum(depths, 2**0.5)
    limit = heard(hs.limit_pressure, hs.RigidStrip(pressure=1, width=2), ground, method="hruban")[0]
    assert_allclose(limit.net, 25 * math.pi * (1 + z * z) ** 1.5 / z**2)
    sand = hs.Ground(hs.Soil(unit_weight=18, cohesion=5, friction_angle=35), bedrock=0.1)
    limit, doubts = heard(hs.limit_pressure, STRIP, sand)
    assert limit.net == np.inf
    assert np.isnan(limit.depth)
    assert any("limit is infinite" in message for message in doubts)


def test_other_analyses_do_not_pass_over_the_bedrock():
    sand = hs.Soil(unit_weight=20, friction_angle=30, permeability=1e-4)
    near, far = (hs.Ground(sand, water_table=0, bedrock=depth) for depth in (3, 30))
    for function, arguments in [
        (hs.bearing.failure_pressure, {"footing": STRIP, "method": "ritter"}),
        (hs.bearing.failure_pressure, {"footing": STRIP, "method": "en1997"}),
        (hs.seepage.heave_safety, {"head": 2, "embedment": 2}),
        (hs.seepage.required_embedment, {"head": 4, "safety": 2}),
        (hs.earth_pressure.thrust, {"height": 3, "loads": hs.Line(force=10, x=2)}),
    ]:
        doubted("bedrock", function, ground=near, **arguments)
        quiet(function, ground=far, **arguments)
    for function, arguments in [
        (hs.earth_pressure.thrust, {"height": 4}),
        (hs.earth_pressure.pressure, {"z": [1, 4]}),
        (hs.seepage.wall_force, {"head": 2, "embedment": 4}),
        (hs.seepage.permeability, {"thickness": 4}),
    ]:
        with pytest.raises(hs.InputError, match="below the bedrock at 3 m"):
            function(near, **arguments)
    with pytest.raises(hs.InputError, match="bedrock"):
        hs.earth_pressure.coulomb(hs.Ground(sand, bedrock=3), height=4)


@pytest.mark.parametrize(
    ("young", "poisson"),
    [
        ("E [MPa]", "ν"),
        ("E' (MN/m²)", "nu'"),
        ("Young’s modulus E (MPa)", "Poisson's ratio [-]"),
        ("E-Modul [MPa]", "Querdehnzahl"),
        ("elastic_modulus_MPa", "Poisson"),
        ("YOUNG [MPa]", "Poisson ratio (ν)"),
    ],
)
def test_elastic_columns(tmp_path, young, poisson):
    ground = quiet(hs.read_ground, written(tmp_path, f"top,gamma,{young},{poisson}\n0,18,20,0.25\n"))
    assert ground.layers[0][1] == hs.Soil(unit_weight=18, young=20e3, poisson=0.25)


@pytest.mark.parametrize(("header", "young"), [("E", 9e3), ("e", None), ("E [-]", None), ("Eu", None), ("Es", None)])
def test_what_is_like_young(tmp_path, header, young):
    assert heard(hs.read_ground, written(tmp_path, f"top,gamma,{header}\n0,18,9000\n"))[0].layers[0][1].young == young


def test_a_faulty_elastic_cell_does_not_spoil_the_table(tmp_path):
    path = written(tmp_path, "top,gamma,Eoed,young,poisson\n0,18,9000,n/a,0.3 to 0.4\n")
    assert doubted("left out", hs.read_ground, path).layers[0][1] == hs.Soil(unit_weight=18, modulus=9000)


def test_the_bedrock_of_a_table(tmp_path):
    path = written(tmp_path, "Soil,Thickness [m],gamma,E [MPa]\nsand,2,18,40\nclay,7,19,8\nBedrock,,,\n")
    with pytest.warns(UserWarning, match="rigid bedrock, at 9 m"):
        ground = hs.read_ground(path)
    assert (ground.bedrock, len(ground.layers)) == (9, 2)
    assert quiet(hs.read_ground, path, bedrock="900 cm") == ground
    assert len(doubted("the rock begins at 9 m", hs.read_ground, path, bedrock=12).layers) == 2
    log = written(tmp_path, "top,name,gamma\n0,clay,19\n9,rock,\n", "log.csv")
    assert doubted("read as a soil", hs.read_ground, log, defaults={"gamma": 22}).bedrock is None
    with pytest.warns(UserWarning, match="row 3: not used below the bedrock"):
        assert hs.read_ground(path, bedrock=5, units={"length": "ft"}).bedrock == 1.524


CASE = """
[[loads]]
type = "circle"
pressure = 100
radius = 1
[ground]
bedrock = "30 ft"
layers = [{young = "40 MPa"}, {top = 2, young = "8 MPa"}]
[grid]
x = 0
z = 1
"""


def case_of(folder, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return with_layering_settled(read_case(written(folder, text, "case.toml"))), [str(w.message) for w in caught]


def test_a_case_says_once_that_it_is_not_layered(tmp_path):
    case, notes = case_of(tmp_path, CASE)
    assert (case.ground.bedrock, case.settings["layered"], len(notes)) == (9.144, False, 1)
    assert "layered = true" in notes[0]
    assert case_of(tmp_path, "layered = false" + CASE)[1] == []
    case, notes = case_of(tmp_path, CASE.replace("bedrock", "surcharge = 0 #").replace("young", "modulus"))
    assert (case.settings, notes) == ({}, [])
    with pytest.raises(hs.InputError, match="true or false"):
        case_of(tmp_path, 'layered = "no"' + CASE)


def test_layered_goes_to_the_tables_that_take_it(tmp_path):
    tables = "[[displacement]]\n[[displacement]]\nyoung = 9e3\n[[limit_pressure]]\n[[limit_pressure]]\nlayered = false"
    wide = CASE.replace("radius = 1", "radius = 1e5").replace('MPa"}', 'MPa", cohesion = 20}')
    case, _ = case_of(tmp_path, f"layered = true\npoisson = 0{wide}{tables}")
    with pytest.warns(UserWarning, match="leave young out"):
        found = analyses.run_analyses(case)
    assert_allclose(found["displacement.1"].u_z, 100 * (1 / 40e3 + 7.144 / 8e3), rtol=1e-4)  # as in an oedometer
    assert_allclose(found["displacement.2"].u_z, 2 * 100 * 1e5 / 9e3, rtol=1e-4)  # 2 p a / E
    assert_allclose(found["limit_pressure.1"].net, 40, rtol=1e-3)  # 2 c, as nothing presses sideways
    assert found["limit_pressure.2"].net > 70  # in one deep soil, half of the pressure does


LAYERED = """
layered = true
fields = ["epsilon_zz", "sigma_zz"]
units = {strain = "microstrain"}
loads = [{type = "circle", pressure = 100, radius = 1e5}]
grid = {x = [0, 1], z = [1, 2, 3, 4]}
[ground]
bedrock = 3.5
layers = [{young = "40 MPa", poisson = 0}, {top = 2, young = "8 MPa", poisson = 0}]
"""


@pytest.mark.parametrize("kind", ["nc", "zarr"])
def test_a_layered_case_is_stored_and_drawn_again(command, kind):
    Path("case.toml").write_text(LAYERED)
    code, printed, errors = command("run", "case.toml", *["--zarr"] * (kind == "zarr"))
    assert (code, errors) == (0, "")
    assert "2500 to 12500 microstrain" in printed
    stored = xr.load_dataset(f"out/case.{kind}")
    assert_allclose(stored.epsilon_zz.sel(x=0), [100 / 40e3, 100 / 8e3, 100 / 8e3, np.nan], rtol=1e-5)
    assert command("plot", f"out/case.{kind}", "--out", "again")[::2] == (0, "")
    assert Path("again/case_epsilon_zz.png").exists()


def test_units_of_strain():
    strain = xr.DataArray(2e-4, name="epsilon_xx", attrs={"units": "1"})
    for unit, text in {"%": "0.02 %", "mm/m": "0.2 mm/m", "Microstrain": "200 microstrain", "1": "0.0002"}.items():
        assert Display({"strain": unit}).text(strain) == text
    assert Display({"strain": "microstrain"}).text(strain.rename("yield_ratio")) == "0.0002"
    with pytest.raises(hs.InputError, match="unit of strain"):
        Display({"strain": "mm"})


def on_rock(bedrock, z):
    """A section whose fields are 2 in the soil and NaN in the rock."""
    ground = hs.Ground({0: hs.Soil(young=4e4, cohesion=9, name="sand"), 1: hs.Soil(young=8e3)}, bedrock=bedrock)
    result = heard(hs.stress, STRIP, x=np.linspace(-2, 2, 5), z=z, ground=ground, fields="sigma_zz")[0]
    depth = result["bedrock"] if "bedrock" in result.coords else bedrock
    twos = xr.full_like(result.sigma_zz, 2).where(result.z <= depth)
    ratio = twos.assign_attrs(units="1")
    return result.assign(sigma_zz=twos, yield_ratio=ratio, epsilon_zz=ratio.copy(data=ratio.values / 1000))


@pytest.mark.parametrize("z", [[0, 1, 2, 3, 4], [4, 2, 3, 0, 1]])
def test_summaries_end_at_the_bedrock(z):
    result = on_rock([1.2, 2.9, 4, 6], z)
    assert_allclose(heard(hs.summary.yielded_area, result)[0], [4.8, 11.6, 16, 16])
    assert_allclose(hs.summary.yielded_depth(result), [1.2, 2.9, 4, np.nan])
    assert_allclose(hs.summary.isobar_depth(result.chunk(z=1), 1), [1.2, 2.9, 4, np.nan])
    assert not hs.summary.isobar_depth(result, 3).any()
    least = hs.summary.envelope(result.isel(bedrock=[0, 1], x=0), "bedrock", "min").sigma_zz.sortby("z")
    assert_allclose(least, [2, 2, 2, np.nan, np.nan])
    assert least.units == "kPa"


def test_strains_and_the_bedrock_are_shown(tmp_path):
    result = on_rock(2.9, [0, 1, 2, 3, 4])
    ax = hs.plot.field(result, "epsilon_zz")
    assert {"sand, E = 40 MPa", "E = 8 MPa", "bedrock"} <= {text.get_text() for text in ax.texts}
    assert [patch.get_y() for patch in ax.patches if patch.get_label() == "_bedrock"] == [2.9]
    assert ax.figure.axes[-1].get_ylabel() == r"$\varepsilon_{zz}$ (%)"
    assert "0.2 %" in summarise(result[["epsilon_zz"]].chunk(z=1), Display()).rows[0].text
    write_table(result[["epsilon_zz"]], tmp_path / "strain.csv", Display())
    assert "epsilon_zz [%]" in Path(tmp_path / "strain.csv").read_text()
