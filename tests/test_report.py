"""The report of a run, the choice of its figures, and what the command spares itself."""

import base64
import doctest
import os
import re
import subprocess
import sys
import warnings
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import halfspace as hs
from halfspace.cli import drawing, workers
from halfspace.cli.report import inputs, methods
from halfspace.io.case import ANALYSES
from halfspace.model import values
from halfspace.model.plain import parameters

CASE = """# Pier 4
poisson = 0.4
fields = ["sigma_zz", "yield_ratio"]
input_units = { length = "ft" }
units = { length = "ft", stress = "ksf" }
grid = { x = { start = -12, stop = 12, num = 25 }, z = { start = 0, stop = 15, num = 16 } }
loads = [{ type = "strip", name = "pier", pressure = "3 ksf", width = 7 }]
ground.layers = [{ name = "till", unit_weight = 19, cohesion = "1 ksf", friction_angle = 30, modulus = "400 ksf" }]
settlement = { x = 1, depth = 30 }
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.rows, self.words = set(), [], [], []
        self.feed(Path(path).read_text(encoding="utf-8"))
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.rows += [[]] * (tag == "tr")

    def handle_data(self, data):
        self.words.append(data)
        if self.lasttag in ("td", "th", "small") and data.strip():
            self.rows[-1].append(data)


def run(command, text=CASE, *flags):
    Path("case.toml").write_text(text, encoding="utf-8")
    return command("run", "case.toml", *flags)


def test_the_report_stands_alone_and_has_everything(command):
    assert run(command)[::2] == (0, "")
    page = Page("out/case.html")
    assert all(link.startswith(("#", "data:image/png;base64,")) for link in page.links)
    images = [base64.b64decode(link.partition(",")[2]) for link in page.links if link.startswith("data:")]
    files = [path.read_bytes() for path in Path("out").glob("*.png")]
    assert len(images) == len(files) + 1 == 5  # and the sketch
    assert set(files) < set(images)
    assert ["load", "pressure", "ksf", "width", "ft", "resultant", "kN/m"] in page.rows
    assert ["pier", "3", "7", f"{3 * 7 * 14.5939:.1f}"] in page.rows
    assert ["depth", "30 ft"] in page.rows
    for words in ("Pier 4", f"halfspace {hs.__version__}", "ν = 0.4", "Mohr and Coulomb", "not a failure load", CASE):
        assert words in page.text


def test_tables_are_free_of_the_noise_of_conversions(command):
    Path("points.csv").write_text("x,z\n1,7\n3,11\n")
    assert run(command, CASE, "--points", "points.csv", "--no-figures")[0] == 0
    rows = [line.split(",") for line in Path("out/case_points.csv").read_text().splitlines()[1:]]
    assert [(row[0], row[2]) for row in rows] == [("1.0", "7.0"), ("3.0", "11.0")]


def test_a_long_table_keeps_its_curves_apart_and_the_method_names_creep(command):
    case = """
    loads = [{ type = "strip", pressure = 80, width = 10 }]
    settlement = { x = [0, 10], layered = false, time = { start = 1e5, stop = 1e9, num = 60, log = true } }
    ground.bedrock = 6
    [[ground.layers]]
    unit_weight = 18
    modulus = 3000
    consolidation_coefficient = 1e-7
    void_ratio = 1
    secondary_compression_index = 0.01
    """
    assert run(command, case, "--no-figures")[0] == 0
    page, stored = Page("out/case.html"), xr.load_dataset("out/case_settlement.nc").settlement
    rows = np.array([row for row in page.rows if len(row) == 4], float)  # time, x, y and settlement
    for x in (0, 10):
        assert rows[rows[:, 1] == x][[0, -1], 3] == pytest.approx(stored.sel(x=x)[[0, -1]].values, rel=1e-3)
    assert "also creep" in page.text
    assert "bedrock does not drain" in page.text
    assert "buried" not in page.text


def test_a_capped_footing_has_a_peak(command):
    case = """
    footings = [{ base = { type = "circle", pressure = 150, radius = 1 } }]
    contact.footings = { tolerance = 0.01, most_pressure = 250 }
    ground.layers = [{ young = 2e4 }]
    fields = "sigma_zz"
    grid = { x = [0, 0.99, 2], z = [0, 1] }
    """
    assert "sigma_zz         0 to 250 kPa" in run(command, case, "--no-figures")[1]
    assert "caps the contact pressure" in Page("out/case.html").text
    assert "0 kPa to unbounded" in run(command, case.replace(", most_pressure = 250", ""), "--no-figures")[1]


def test_users_text_stays_text_and_every_warning_is_listed(command):
    name = "<script>alert(1)</script>&lt;$x^$"
    text = f"title = '</title>{name}'\n" + CASE.replace("pier", name).replace("till", name).replace("= 19", "= 120")
    code, _, notes = run(command, text + "[earth_pressure.thrust]\nheight = 9\n")
    page = Page("out/case.html")
    assert code == 0
    assert "script" not in page.tags
    assert page.words.count(name) == 3  # the load, the layer, and the row of the footing
    assert len(notes.splitlines()) >= 2
    assert all(note.removeprefix("note: ") in page.words for note in notes.splitlines())


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_vector_formats(command, kind, start):
    assert run(command, CASE + "figures = ['Yield ratio']", "--format", kind)[0] == 0
    assert Path(f"out/case_yield_ratio.{kind}").read_bytes().startswith(start)
    assert not list(Path("out").glob("*.png"))
    assert sum(link.startswith("data:") for link in Page("out/case.html").links) == 2
    assert command("plot", "out/case_settlement.nc", "--format", kind)[0] == 0


def test_no_figures(command):
    assert run(command, CASE, "--no-figures")[0] == 0
    assert {path.suffix for path in Path("out").iterdir()} == {".nc", ".csv", ".html"}
    assert "img" not in Page("out/case.html").tags


def test_a_case_chooses_figures_levels_and_limits(command, monkeypatch):
    drawn, image_of = [], drawing.image_of
    monkeypatch.setattr(drawing, "image_of", lambda ax, *kind: drawn.append(ax) or image_of(ax, *kind))
    choices = """[figures]
    show = ["sigma_zz", "isochromatics"]
    x = [0, "96 in"]
    sigma_zz = { levels = [0, 1, "2000 psf"], title = "Pier 4, $5", z = [2, 6], stretch = 2 }
    isochromatics = { limits = [0.13, 0.9] }
    """
    assert run(command, CASE + choices)[::2] == (0, "")
    assert sorted(path.name for path in Path("out").glob("*.png")) == ["case_isochromatics.png", "case_sigma_zz.png"]
    stress, shear, _ = drawn
    assert stress.get_xlim() == shear.get_xlim() == pytest.approx((0, 8))
    assert (stress.get_ylim(), stress.get_aspect()) == (pytest.approx((6, 2)), 2)
    assert stress.get_title() == r"Pier 4, \$5"
    assert stress.collections[0].levels == pytest.approx([0, 1, 2])
    assert shear.collections[0].levels[[0, -1]] == pytest.approx([0.13, 0.9])


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ("show = ['yield']", "unknown figure 'yield': did you mean 'yield_ratio'"),
        ("sigma_xx = { z = [0, 1] }", "unknown figure 'sigma_xx'"),
        ("levels = [1, 2]", "levels belongs to one figure"),
        ("sigma_zz = { levels = [2, 1] }", "sigma_zz: levels must be at least two rising"),
        ("sigma_zz = { levels = [0, '1 m'] }", "levels is in meter"),
        ("sigma_zz = { colour = 1 }", "unknown key 'colour'"),
        ("fringes = { levels = [1, 2] }", "this figure has no levels. It takes .*fringe_value"),
        ("z = [40, 50]", "which run from 0 to 15 ft"),
        ("x = 3", "x must be two different numbers"),
        ("stretch = 0", "stretch must be"),
        ("show = 3", "show must be a list of names"),
    ],
)
def test_bad_choices_are_refused_before_anything_is_written(command, choices, message):
    code, _, error = run(command, f"{CASE}[figures]\n{choices}")
    assert code == 1
    assert error.startswith("error: case.toml: figures: ")
    assert re.search(message, error)
    assert not Path("out").exists()


def analyses():
    for key in ANALYSES:
        owner = getattr(hs, key)
        names = [] if callable(owner) else [name for name in owner.__all__ if name.islower()]
        yield from ((f"{key}.{name}", getattr(owner, name)) for name in names) if names else [(key, owner)]


@pytest.mark.parametrize(
    ("kind", "function"), list(analyses()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_every_analysis_has_a_method_and_the_units_that_it_checks(kind, function, monkeypatch):
    """The units are those that the function asks for when it runs the example of its docstring."""
    assert methods.title_of(kind)
    assert methods._say("methods", kind)
    asked, check_range = {}, values.check_range

    def listening(value, name, rule):
        asked[name] = rule.unit
        check_range(value, name, rule)

    monkeypatch.setattr(values, "check_range", listening)
    names = {"hs": hs, "np": np, "xr": xr}
    for example in doctest.DocTestParser().get_examples(function.__doc__):
        exec(example.source, names)
    own = {name: unit for name, unit in asked.items() if name in parameters(function)}
    assert own == {name: inputs.UNIT_OF.get(name, "1") for name in own}


MODULES = """
import atexit, sys
atexit.register(lambda: print(*(name for name, module in sys.modules.items() if module)))
sys.argv[0] = "halfspace"
from halfspace.cli import main
main()
"""


def imported(*arguments):
    done = subprocess.run([sys.executable, "-c", MODULES, *arguments], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


def test_the_command_imports_only_what_it_needs(command):
    Path("case.toml").write_text(
        CASE.replace(" ksf", "e1 kPa").replace("units =", "# units =").replace("input_", "").replace("settlement", "#")
    )
    assert not {"numpy", "numba", "xarray", "matplotlib"} & imported("--help")
    assert command("run", "case.toml", "--out", "here")[0] == 0  # which fills the cache of kernels
    assert not {"dask", "distributed", "scipy.linalg", "pint", "shapely", "openpyxl"} & imported("run", "case.toml")
    assert "matplotlib" not in imported("run", "case.toml", "--no-figures", "--out", "bare")
    for path in Path("here").glob("*.png"):  # workers drew some of these
        assert Path("out", path.name).read_bytes() == path.read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("fate", ["lives", "raises", "dies"])
def test_no_task_or_warning_is_lost_with_a_worker(fate):
    command, (started, tell) = os.getpid(), os.pipe()

    def task():
        if os.getpid() != command:
            os.write(tell, b"1")
            {"lives": lambda: None, "raises": lambda: 1 / 0, "dies": lambda: os._exit(1)}[fate]()
        warnings.warn("heard", stacklevel=1)
        return os.getpid()

    with pytest.warns(UserWarning, match="heard"):
        team = workers.Team([task], 1)
        os.read(started, 1)
        assert (team.outcomes() != [command]) == (fate == "lives")
    team.dismiss()
