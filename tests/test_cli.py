"""The command, from case files to what it leaves on disk."""

import csv
import json
import os
import re
import sys
import warnings
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import DATA

import halfspace as hs
from halfspace.io.case import read_case

CASE = (DATA / "format1.toml").read_text()
EXAMPLES = sorted(
    file.name[:-5] for file in (resources.files("halfspace") / "examples").iterdir() if file.name.endswith(".toml")
)


def expected():
    ground = hs.Ground(hs.Soil(unit_weight=18, cohesion=20, friction_angle=30), surcharge=10)
    fields = ["sigma_xx", "sigma_yy", "sigma_zz", "sigma_xz", "yield_ratio", "tau_plane"]
    strip = hs.RigidStrip(pressure=[100, 200], width=2, name="wall")
    return hs.stress(strip, x=np.linspace(-3, 3, 13), z=np.linspace(0, 4, 9), poisson=0.5, ground=ground, fields=fields)


def test_help_version_and_list(command):
    assert command("--version")[:2] == (0, f"halfspace {hs.__version__}\n")
    assert "reproduce" in command("--help")[1]
    assert [line.split()[0] for line in command("example")[1].splitlines()] == EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_run(command, name):
    assert command("example", name, "--out", "cases")[0] == 0
    path = Path("cases", f"{name}.toml")
    path.write_text(re.sub(r"num = \d{3,}", "num = 31", path.read_text()))
    code, printed, errors = command("run", path)
    assert (code, errors) == (0, "")
    written = re.findall(r"wrote (.*)", printed)
    assert sorted(written) == sorted(map(str, Path("out").iterdir()))
    assert any(file.endswith(".png") for file in written)
    assert "--overwrite" in command("example", name, "--out", "cases")[2]


def test_run_stores_draws_and_sums_up(command):
    Path("case.toml").write_text(CASE)
    printed = command("run", "case.toml", "--out", "new/folder")[1]
    assert all(word in printed for word in ("yielded area", "limit pressure", "time"))
    stored = xr.load_dataset("new/folder/case.nc")
    xr.testing.assert_identical(stored, expected())
    assert stored.attrs["halfspace_format"] == 1
    assert json.loads(stored.attrs["halfspace_model"])["ground"]["layers"][0]["cohesion"] == 20
    assert {"case_yield_ratio.png", "case_isochromatics.png"} <= set(os.listdir("new/folder"))


@pytest.mark.parametrize("name", ["format1.nc", "format1.zarr"])
def test_stored_results_of_format_1_open_whole(command, name):
    """Never write these two again: they stand for what users have stored."""
    stored = xr.open_zarr(DATA / name) if name.endswith("zarr") else xr.load_dataset(DATA / name)
    xr.testing.assert_allclose(stored, expected(), rtol=1e-12, atol=1e-12)
    assert [text.get_text() for text in hs.plot.yield_ratio(stored)[0].texts][:1] == ["wall\n100 kPa"]
    assert command("plot", DATA / name)[0] == 0
    assert Path("out/format1_isochromatics.png").exists()


def test_an_interrupted_write_keeps_the_good_file(command, monkeypatch):
    Path("case.toml").write_text(CASE)
    Path("out").mkdir()
    Path("out/case.nc").write_text("good")

    def interrupted(self, path, **options):
        Path(path).write_text("bro")
        raise KeyboardInterrupt

    monkeypatch.setattr(xr.Dataset, "to_netcdf", interrupted)
    assert command("run", "case.toml")[0] != 0
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {"case.nc": "good"}


@pytest.mark.parametrize(
    "content",
    [
        CASE.encode("utf-16"),
        CASE.replace("\n", "\r").encode("utf-8-sig"),
        ("# 30°\n" + CASE).encode("cp1252"),
        CASE.replace("friction_angle", '"Friction Angle"')
        .replace("rigid_strip", " RigidStrip")
        .replace("[grid]", "[GRID]")
        .encode(),
        CASE.replace("width = 2", 'width = "200 cm"').replace("stop = 4", 'stop = "4000 mm"').encode(),
        CASE.replace("[100, 200]", '{ start = "0.1 MPa", stop = "200 kN/m²", num = 2 }').encode(),
    ],
    ids=["utf-16", "cr", "cp1252", "letter case", "units", "range"],
)
def test_ordinary_case_files(tmp_path, content):
    (tmp_path / "case.toml").write_bytes(content)
    case = read_case(tmp_path / "case.toml")
    result = hs.stress(case.loads, ground=case.ground, **case.grid, **case.settings)
    xr.testing.assert_allclose(result, expected()[list(result)], rtol=1e-13)


def test_arguments_vary_together_in_a_case(tmp_path):
    text = CASE.replace("[100, 200]", '{ values = [100, 200], dim = "case" }')
    (tmp_path / "case.toml").write_text(
        text.replace("width = 2", 'width = { values = ["1 m", "300 cm"], dim = "case" }')
    )
    result = hs.stress(read_case(tmp_path / "case.toml").loads, x=0, z=0)
    assert_allclose(result.width, [1, 3])
    assert_allclose(result.sigma_zz, np.array([200, 400]) / np.pi)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width", "widht", "load 1: unknown key 'widht': did you mean 'width'"),
        ("width = 2", "", "load 1: width is missing"),
        ("width = 2", "width = 2,5", "line .*decimal point"),
        ("width = 2", "width = nan", "width must be.*NaN"),
        ("width = 2", 'width = "2 kPa"', "width is in kilopascal"),
        ("poisson = 0.5", "poisson = 0.7", "poisson must be in"),
        ("poisson", "poison", "did you mean 'poisson'"),
        ("poisson = 0.5", 'fields = ["tau"]', "unknown field 'tau'"),
        ("poisson = 0.5", 'points = "none.csv"', "none.csv: cannot be read"),
        ("poisson = 0.5", 'units = { length = "kPa" }', "length is in kilopascal"),
        ("poisson = 0.5", "seepage.heave_safety = { head = 4 }", "seepage.heave_safety: embedment is missing"),
        ("poisson = 0.5", "seepage.heave = { head = 4 }", "did you mean 'heave_safety'"),
        ("num = 13", "num = 0", "num must be"),
        ("num = 13", "num = 1e12", "memory"),
        ("start = 0", "start = -1", "z must be"),
        ("cohesion", "cohesoin", "ground: layer 1: .*did you mean 'cohesion'"),
        ("[[ground.layers]]", "[ground.layers]", r"\[\[ground.layers\]\]"),
    ],
)
def test_bad_cases_end_in_one_line(command, old, new, message):
    Path("case.toml").write_text(CASE.replace(old, new))
    code, _, error = command("run", "case.toml")
    assert code == 1
    assert re.fullmatch(f"error: case.toml: .*{message}.*\n", error)
    assert not Path("out").exists()


def test_points_and_names_stay_text(command):
    Path("cases").mkdir()
    Path("cases/case.toml").write_text(
        'loads = "pads.csv"\npoints = "points.csv"\nunits = { stress = "MPa", length = "cm" }'
    )
    Path("cases/pads.csv").write_text("type,name,pressure,width\nstrip,../../escape,100,2")
    Path("cases/points.csv").write_text("name;x;depth\n=1+1;-1;0\n@Süd;0,5;0", encoding="utf-8")
    assert command("run", "cases/case.toml")[0] == 0
    assert sorted(os.listdir("out")) == ["case.html", "case_points.csv"]
    rows = list(csv.DictReader(Path("out/case_points.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "'@Süd"]
    assert_allclose([(float(row["x [cm]"]), float(row["sigma_zz [MPa]"])) for row in rows], [(-100, 0.05), (50, 0.1)])


def test_analyses_equal_their_functions(command):
    analyses = "[displacement]\nyoung = 1e4\nz = 0\n[earth_pressure.free_height]\n[limit_pressure]\nmethod = 'Hruban'\n"
    Path("case.toml").write_text(CASE + analyses)
    assert command("run", "case.toml")[0] == 0
    direct = hs.displacement(
        hs.RigidStrip(pressure=[100, 200], width=2), x=np.linspace(-3, 3, 13), z=0, young=1e4, poisson=0.5
    )
    xr.testing.assert_equal(xr.load_dataset("out/case_displacement.nc"), direct)
    assert float(Path("out/case_earth_pressure_free_height.csv").read_text().split()[-1]) == pytest.approx(
        80 * 3**0.5 / 18
    )


SMALL = 'fields = "sigma_zz"\nloads = [{type = "strip", pressure = 100, width = 2}]\ngrid = {x = 0, z = [0, 1]}\n'


def test_a_tilde_is_the_home_folder(command, monkeypatch):
    Path("home").mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, os.path.abspath("home"))
    Path("home/case.toml").write_text(SMALL)
    Path("home/points.csv").write_text("x,z\n0,1")
    assert command("run", "~/case.toml", "--out=~/res", "--points=~/points.csv")[0] == 0
    assert command("plot", "~/res/case.nc", "--out=~/again")[0] == 0
    assert command("example", "clay", "--out=~")[0] == 0
    assert all(Path("home", name).exists() for name in ("res/case_points.csv", "again/case_sigma_zz.png", "clay.toml"))
    assert os.listdir() == ["home"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such names")
@pytest.mark.parametrize(("kind", "links"), [("nc", True), ("nc", False), ("zarr", True)])
def test_names_that_are_not_utf8(command, monkeypatch, kind, links):
    def refuse(*_):
        raise PermissionError

    if not links:  # as on Windows
        monkeypatch.setattr(Path, "symlink_to", refuse)
    name = os.fsdecode(b"S\xfcd")
    Path(name).mkdir()
    monkeypatch.chdir(name)
    Path(f"{name}.toml").write_text(SMALL)
    assert command("run", f"{name}.toml", *["--zarr"] * (kind == "zarr"))[0] == 0
    assert command("plot", f"out/{name}.{kind}", "--out", name)[::2] == (0, "")
    assert sorted(os.listdir("out")) == [f"{name}.html", f"{name}.{kind}", f"{name}_sigma_zz.png"]
    assert os.listdir(name) == [f"{name}_sigma_zz.png"]
    moved = Path(f"out/{name}.{kind}").rename(Path.cwd().parent / f"plain.{kind}")
    assert_allclose(xr.load_dataset(moved).sigma_zz, [100, 50 + 100 / np.pi])


@pytest.mark.parametrize("action", ["default", "ignore", "always", "error"])
def test_each_warning_is_one_note(command, monkeypatch, action):
    def doubtful(*_, **__):
        for message in ("first", "second", "first"):
            with warnings.catch_warnings():  # which makes Python forget what it has shown
                warnings.warn(message, hs.ModelWarning, stacklevel=1)

    monkeypatch.setattr("halfspace.cli.running.run_case", doubtful)
    with warnings.catch_warnings(action=action):
        assert command("run", "case.toml")[::2] == (0, "note: first\nnote: second\n")


@pytest.mark.parametrize("flags", [["--zarr"], ["--scheduler", "unused"]])
def test_nothing_to_stream_is_said(command, flags):
    Path("case.toml").write_text(SMALL.replace("[0, 1]", "1"))
    assert command("run", "case.toml", *flags)[2].startswith(f"note: {flags[0]} has nothing to stream")


def test_earth_pressure_says_that_it_ignores_the_loads(command):
    Path("case.toml").write_text(CASE + "[earth_pressure.thrust]\nheight = 9\n")
    code, _, notes = command("run", "case.toml")
    assert code == 0
    assert notes.count("note: earth pressure ignores the case's loads") == 1
