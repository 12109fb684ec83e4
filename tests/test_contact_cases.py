"""Footings, indenters and pressure maps in case files, and their figures."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import halfspace as hs
from halfspace.io.case import read_case

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

SOIL = '[[ground.layers]]\nyoung = "20 MPa"\n'
PAD = '[[footings]]\nbase = { type = "circle", pressure = 200, radius = 1 }\n'
BALL = """
[contact.indent]
force = "10 N"
height = { shape = "sphere", radius = "5 mm", x = { start = "-80 um", stop = "80 um", num = 41 } }
[[ground.layers]]
young = "210 GPa"
"""
VALUES = np.array([[1.5, 2, 3, 4], [5, 6, 7, 8.25]])


@pytest.fixture
def run(command):
    """Run a case without its figures, which take most of the time."""

    def run_text(text, *options):
        Path("case.toml").write_text(text)
        return command("run", "case.toml", "--no-figures", *options)

    return run_text


def case_of(folder, text):
    (folder / "case.toml").write_text(text)
    return read_case(folder / "case.toml")


def rows(name):
    with open(f"out/{name}.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_a_scheduled_footing_in_other_units_is_boussinesqs_punch_and_its_store_resumes(run):
    Path("pads.csv").write_text("name,type,pressure,radius\nA,circle,200,100\n")
    text = (
        'poisson = 0.4\nfootings = "pads.csv"\n[input_units]\nlength = "cm"\n[units]\ndisplacement = "mm"\n'
        f"[contact.footings]\ntolerance = 0.01\nx = [0, 200]\n[grid]\nx = 0\nz = [100, 200]\n{SOIL}"
    )
    code, printed, errors = run(text, "--zarr")
    assert (code, errors) == (0, "")
    assert "contact_pressure, 628.3 kN" in printed and "estimated error" in printed and "nan" not in printed
    settlement = np.pi * 200 * (1 - 0.4**2) / (2 * 2e4)
    assert float(rows("case_footings")[0]["settlement [mm]"]) == pytest.approx(1000 * settlement, rel=0.01)
    assert xr.load_dataset("out/case_contact.nc").settlement.values == pytest.approx(
        [settlement, settlement / 3], rel=0.01
    )
    z = np.array([1, 2])
    assert xr.open_zarr("out/case.zarr").sigma_zz.values == pytest.approx(
        100 * (1 + 3 * z**2) / (1 + z**2) ** 2, rel=0.01
    )
    assert "computed 0 of" in run(text, "--zarr")[1]


def test_a_stiff_raft_reports_the_moment_of_a_plate_on_boussinesqs_pressure(run):
    code, _, errors = run(f'{PAD}thickness = 1\nyoung = "300 GPa"\n[contact.footings]\ntolerance = 0.01\n{SOIL}')
    assert (code, errors) == (0, "")
    # The moment at the centre under a ring load (Timoshenko and Woinowsky-Krieger 1959, section 19), summed.
    angle = (np.arange(2000) + 0.5) * np.pi / 4000
    r = np.sin(angle)
    rings = 200 * np.pi * r * (1 - 2 * np.cos(angle)) * np.pi / 4000
    moment = -np.sum(rings * (0.8 * (1 - r**2) / (8 * np.pi) - 1.2 * np.log(r) / (4 * np.pi)))
    assert float(rows("case_footings")[0]["max_moment_xx [kN*m/m]"]) == pytest.approx(moment, rel=0.05)


def test_a_ball_is_hertzs_and_its_result_is_a_pressure_map(run):
    grid = 'poisson = 0.1\nfields = ["sigma_zz"]\n[grid]\nx = 0\nz = "50 um"\n'
    assert run(grid + BALL)[::2] == (0, "")
    radius = (3 * 0.01 * 5e-3 * (1 - 0.1**2) / (4 * 210e6)) ** (1 / 3)
    assert float(xr.load_dataset("out/case_contact.nc").approach) == pytest.approx(radius**2 / 5e-3, rel=0.005)
    below = float(xr.load_dataset("out/case.nc").sigma_zz)
    assert below == pytest.approx(1.5 * 0.01 / (np.pi * (radius**2 + 50e-6**2)), rel=0.005)
    printed = run(f'{grid}[[loads]]\ntype = "pressure_map"\nfile = "out/case_contact.nc"\nfactor = 2')[1]
    assert "pressure_map, 0.01 kN on 1,681 cells, factor 2" in printed
    assert float(xr.load_dataset("out/case.nc").sigma_zz) == pytest.approx(2 * below)


def test_a_swept_contact_cannot_load_a_grid(run):
    swept = BALL.replace('"10 N"', '["5 N", "10 N"]')
    assert "a sweep of force" in run(f"[grid]\nx = 0\nz = 1\n{swept}")[2]
    assert not Path("out").exists()
    assert run(swept)[::2] == (0, "")


def height_of(folder, entries, num=5):
    height = f"x = {{ start = -2, stop = 2, num = {num} }}, {entries}"
    return case_of(folder, f"[contact.indent]\nforce = 1\nheight = {{ {height} }}\n{SOIL}").contact.height


def test_shapes(tmp_path):
    assert height_of(tmp_path, 'shape = "Cone", half_angle = 60').sel(x=0, y=2) == pytest.approx(-2 / 3**0.5)
    assert height_of(tmp_path, 'shape = "ellipsoid", radius_x = 10, radius_y = 5').sel(x=2, y=1) == pytest.approx(-0.3)


def test_roughness_has_its_rms_and_its_band_on_any_grid(tmp_path):
    entries = 'shape = "sphere", radius = 1e20, roughness = { rms = 0.1, shortest = 0.5, longest = 2, seed = 3 }'
    coarse, fine = (height_of(tmp_path, entries, num).values for num in (33, 65))
    assert fine[::2, ::2] == pytest.approx(coarse, abs=1e-12)
    assert fine[1:, 1:].std() == pytest.approx(0.1)
    power = np.abs(np.fft.fft2(fine[1:, 1:])[0]) ** 2
    assert np.flatnonzero(power[:32] > 1e-12).tolist() == list(range(2, 9))
    assert power[2] / power[4] == pytest.approx(2**3.6)
    assert not np.allclose(height_of(tmp_path, entries.replace("seed = 3", "seed = 4"), 33), coarse)
    with pytest.raises(hs.InputError, match="below two cells"):
        height_of(tmp_path, entries)


def map_of(folder, content, options=""):
    if content is not None:
        (folder / "map").write_text(content)
    return case_of(folder, f'[[loads]]\ntype = "pressure_map"\nfile = "map"\n{options}').loads[0].pressure


def listed(mark, scale=1):
    return "\n".join(mark.join(map(str, (i - 1.5, 2 * j - 1, v / scale))) for (j, i), v in np.ndenumerate(VALUES))


def assert_is_the_map(found):
    assert found.values == pytest.approx(VALUES)
    assert (found.x.values.tolist(), found.y.values.tolist()) == ([-1.5, -0.5, 0.5, 1.5], [-1, 1])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1.5,2,3,4\n5,6,7,8.25\n", "spacing = [1, 2]"),
        ("Film 3\n\n1,5;2;3;4;\n5;6;7;8,25;\n", 'spacing = ["100 cm", 2]'),
        ("# film\n 5 6 7 8.25\n 1.5 2  3 4\n", "x = { start = -1.5, stop = 1.5, num = 4 }\ny = [1, -1]"),
        ("\t-1.5\t-0.5\t0.5\t1.5\n-1\t1.5\t2\t3\t4\n1\t5\t6\t7\t8.25\n", ""),
        ("X,Y,p (MPa)\n" + listed(",", 1000), ""),
        (listed(" ", 1000), 'units = { stress = "MPa" }'),
        ("1.5,2,3,4\n5,6,7,8.25\n", 'spacing = [100, 200]\nunits = { length = "cm" }'),
        *(
            (title + "\n".join(" ".join(line.split()[::-1]) for line in listed(" ", 1000).splitlines()), "")
            for title in ("pressure(MPa) y x\n", "# p [MPa]  y [m]  x [m]\n")
        ),
    ],
)
def test_forms_of_text(tmp_path, content, options):
    assert_is_the_map(map_of(tmp_path, content, options))


def test_binary_forms(tmp_path):
    with (tmp_path / "map").open("wb") as file:
        np.save(file, VALUES)
    assert_is_the_map(map_of(tmp_path, None, "spacing = [1, 2]"))
    axes = {"X": ("X", [-150, -50, 50, 150], {"units": "cm"}), "Y": ("Y", [-1, 1], {"units": "m"})}
    xr.Dataset({"film": (("X", "Y"), VALUES.T * 1000, {"units": "Pa"})}, axes).to_netcdf(tmp_path / "map")
    assert_is_the_map(map_of(tmp_path, None))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1,2\n3,4", "", "give either the spacing"),
        ("1,2,3\n4,,6", "spacing = 1", "row 2, column 2: the cell is empty"),
        (",2,3\n4,5,6\n7,8,9", "spacing = 1", "has its own x and y"),
        (",2,9,3\n4,5,6,1\n7,8,9,1", "spacing = 1", "first cell holds no number"),
        ("1,2,3\n4,5", "spacing = 1", "row 2: it has 2 cells"),
        ("NaN,NaN\n1,2\n3,4", "spacing = 1", "'NaN' is not a number"),
        ("x,y,pressure\n0,0,1\n1,0,1\n1,1,1", "", "missing is at x = 0 m, y = 1 m"),
        ("x,y,pressure\n0,0,1\n1,0,1\n1,1,1\n1,1,2", "", "more than once"),
        ("", "spacing = 1", "neither a matrix"),
        ("1,2,3,4\n1,2,3,4\n,,,\n1,2,3,4", "spacing = 1", "row 3: the matrix is interrupted"),
        ("1,2,3,4\n1,2,3,4\n# Frame 2\n1,2,3,4\n1,2,3,4", "spacing = 1", "row 3: the matrix is interrupted"),
        ("B,B,B,B\n1,2,3,4\n1,2,3,4", "spacing = 1", "row 1: it holds no numbers"),
        ("y x other\n0 0 1\n0 1 1\n1 0 1\n1 1 1", "", "must name x, y and the pressure"),
    ],
)
def test_faulty_maps(tmp_path, content, options, message):
    with pytest.raises(hs.InputError, match=message):
        map_of(tmp_path, content, options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("# in MPa\n1,2\n3,4", "spacing = 1", "in kPa, although the file speaks of MPa"),
        ("y/x (mm),0,1\n0,1,2\n1,3,4", 'units = { stress = "MPa" }', "in m, although the file speaks of mm"),
        ("0,1,2\n4,5,6\n7,8,9", "spacing = 1", "numbers of the columns"),
    ],
)
def test_what_a_matrix_may_mean_is_said(tmp_path, content, options, message):
    with pytest.warns(hs.ModelWarning, match=message):
        map_of(tmp_path, content, options)


def test_a_footing_and_its_case_share_the_soils_poisson(run):
    text = (
        f"{PAD}[contact.footings]\ntolerance = 0.01\nx = [0, 1]\ny = [0, 1]\n[grid]\nx = 0\nz = 1\n{SOIL}poisson = 0.5"
    )
    assert run(text)[::2] == (0, "")
    below = hs.stress(hs.RigidCircle(pressure=200, radius=1), x=0, z=1, poisson=0.5).sigma_xx
    assert float(xr.load_dataset("out/case.nc").sigma_xx) == pytest.approx(float(below), rel=0.01)
    assert "does not add up" in run('[[loads]]\ntype = "pressure_map"\nfile = "out/case_contact.nc"')[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAD, "needs a ground"),
        (PAD + BALL, "not both"),
        (f"[contact.footings]\n{SOIL}", "there is no footing"),
        (f'[[footings]]\ntype = "circle"\n{SOIL}', "belong in base"),
        (f"{PAD}thicknes = 1\n{SOIL}", "footing 1: .*thickness"),
        ('[[loads]]\ntype = "contact_pressure"', "solved, not given"),
        ('[[loads]]\ntype = "pressure_map"', "from a file"),
    ],
)
def test_faulty_cases(tmp_path, text, message):
    with pytest.raises(hs.InputError, match=message):
        case_of(tmp_path, text)


def test_a_row_cannot_be_a_map(tmp_path):
    path = tmp_path / "loads.csv"
    for kind, message in (("pressure_map", "cannot be a row"), ("blob", "rectangle")):
        path.write_text(f"type,pressure,width\n{kind},1,1\n")
        with pytest.raises(hs.InputError, match=message) as caught:
            hs.read_loads(path)
    assert not re.search("pressure_map|contact_pressure", str(caught.value))


def test_maps_of_footings_end_at_their_outlines():
    raft = hs.Footing(
        base=hs.Circle(pressure=20, radius=1), thickness=1, young="30 GPa", loads=[hs.Point(force=50, x=0.2)]
    )
    solved = hs.contact.footings(raft, hs.Ground(hs.Soil(young="20 MPa")), tolerance=0.02)
    maps = solved.at(x=np.linspace(-1, 1, 21), y=np.linspace(-1, 1, 21))
    ax = hs.plot.field(maps, "pressure")
    bands = ax.collections[0]
    assert bands.levels[-1] < 4 * (20 + 50 / np.pi) < maps.pressure.max()
    assert bands.get_clip_path() is not None
    assert [line.get_xydata().tolist() for line in ax.lines if line.get_label() == "_columns"] == [[[0.2, 0]]]
    levels = hs.plot.field(maps, "moment_xx").collections[0].levels
    assert levels[0] == -levels[-1]
    assert hs.plot.footings(solved.footings).get_title().splitlines()[1].startswith("worst tilt 1/")


def test_a_section_shows_the_shape_of_a_map():
    cells = hs.PressureMap(xr.DataArray(VALUES, {"y": [-1, 1], "x": [-1.5, -0.5, 0.5, 1.5]}))
    ax = hs.plot.field(hs.stress(cells, x=[-2.5, 2.5], y=-1, z=[0, 3], fields="sigma_zz"))
    (shape,) = (own for own in ax.collections if own.get_label() == "_pressure")
    x, z = shape.get_paths()[0].vertices[1:-2].T
    assert np.interp([-1.5, -0.5, 0.5, 1.5], x, z) / z.min() == pytest.approx(VALUES[0] / 4)
