"""Settlement in time and the table of footings: from case files and tables, and in figures."""

import csv
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import PolyCollection

import halfspace as hs
from halfspace.cli import analyses, settlements
from halfspace.field import memory

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

DAY, YEAR = 86_400, 365.25 * 86_400
GROUND = hs.Ground(hs.Soil(unit_weight=18, modulus=2e3, consolidation_coefficient="1 m2/year"))
CLAY = 'ground.layers = [{ unit_weight = 18, modulus = "2 MPa", consolidation_coefficient = "1 m2/year" }]\n'
FILL = 'loads = [{ type = "strip", pressure = 50, width = 10000 }]\n'
PADS = [hs.Rectangle(name=n, pressure=p, width=2, length=2, x=x) for n, p, x in (("A", 50, 0), ("B", 100, 6))]
TWO_PADS = """loads = [{ type = "rectangle", name = "A", pressure = 50, width = 2, length = 2 },
    { type = "rectangle", name = "B", pressure = 100, width = 2, length = 2, x = 6 }]\n"""


@pytest.fixture
def run(command):
    def run(text):
        Path("c.toml").write_text(text)
        return command("run", "c.toml")

    return run


def rows(name):
    return list(csv.DictReader(Path("out", f"c_{name}.csv").read_text().splitlines()))


def column(name, title="settlement [m]"):
    return [float(row[title]) for row in rows(name)]


@pytest.mark.parametrize(("count", "drainage", "expected"), [(1, "", 39.9), (4, "", 39.9), (1, "Top", 19.9)])
def test_a_clay_in_any_number_of_rows(run, count, drainage, expected):
    layers = "".join(f"clay,{k * 4 / count},{(k + 1) * 4 / count},18,2,1,{drainage}\n" for k in range(count))
    Path("soil.csv").write_text("name,top,bottom,unit_weight,modulus [MPa],cv [m2/year],drainage\n" + layers)
    assert run(f'ground = "soil.csv"\n{FILL}settlement = {{ x = 0, depth = 4, time = "0.5 year" }}')[::2] == (0, "")
    assert round(1000 * float(xr.load_dataset("out/c_settlement.nc").settlement), 1) == expected


def test_drains_histories_and_words(run, command):
    case = f"""{CLAY}input_units = {{ time = "day", length = "cm" }}
    loads = [{{ type = "strip", pressure = 50, width = 800, history = [[0, 0], [30, 1], ["1 year", 0.5]] }}]
    grid = {{ x = [0, 200], z = [0, 100, 200] }}
    drains = {{ spacing = 150, diameter = 6, pattern = "Square" }}
    pore_pressure = [{{ depth = 400, time = 60, buried = "MINDLIN" }}, {{ depth = 400, time = 60, drains = false }}]
    [settlement]
    depth = 400
    time = 60
    cutoff = 0.1
    cutoff_at = "Deepest"
    method = "Coupled"
    drains = {{ spacing = 100, diameter = 6 }}"""
    assert run(case)[::2] == (0, "")
    load = hs.Strip(pressure=50, width=8, history=[(0, 0), (30 * DAY, 1), (YEAR, 0.5)])
    common = {"x": [0, 2], "depth": 4, "time": 60 * DAY}
    for k, drains in ((1, hs.Drains(spacing=1.5, diameter=0.06, pattern="square")), (2, None)):
        expected = hs.pore_pressure(load, GROUND, z=[0, 1, 2], drains=drains, **common)
        xr.testing.assert_allclose(xr.load_dataset(f"out/c_pore_pressure_{k}.nc"), expected)
    expected = hs.settlement(load, GROUND, drains=hs.Drains(spacing=1, diameter=0.06), **common)
    assert xr.load_dataset("out/c_settlement.nc").settlement.values == pytest.approx(expected.settlement.values)
    assert "c_pore_pressure_1_isochrones.png" in command("plot", "out/c_pore_pressure_1.nc", "--out", "again")[1]


def test_footings_come_unasked_and_are_counted(run, monkeypatch):
    counts = []

    @contextmanager
    def bar(title, total):
        steps = []
        yield steps.append
        counts.append((title, total - sum(steps)))

    monkeypatch.setattr(analyses, "progress", bar)
    case = (
        f'{CLAY}{TWO_PADS}units = {{ time = "year" }}\nsettlement = {{ x = 0, depth = 4, time = ["1 year", "9 year"] }}'
    )
    code, printed, errors = run(case)
    assert (code, errors, set(counts)) == (0, "", {("settlement", 0), ("consolidation", 0)})
    header = ["name", "x [m]", "y [m]", "time [year]", "settlement [m]", "distortion", "neighbour"]
    assert list(rows("footing_settlement")[0]) == header
    table = hs.footing_settlement(PADS, GROUND, depth=4, time=[YEAR, 9 * YEAR]).settlement.values
    assert column("footing_settlement") == pytest.approx(table.ravel())
    assert "at B (time = 9 year)" in printed
    assert f"1/{6 / (table[1, 1] - table[1, 0]):.0f} between A and B" in printed


def test_footings_that_are_left_out(run, monkeypatch):
    case = f"{CLAY}{TWO_PADS}settlement = {{ x = 0, depth = 4, buried = 'boussinesq' }}\n"
    assert run(case + "footing_settlement = []")[::2] == (0, "")
    code, _, errors = run(case.replace("x = 6", "depth = 5"))
    assert (code, errors.startswith("note: no table of footings: depth")) == (0, True)
    monkeypatch.setattr(settlements, "_MOST_PAIRS", 3)
    assert "would take long" in run(case)[2]
    assert not Path("out/c_footing_settlement.csv").exists()
    assert run(case + "footing_settlement = { depth = 4 }")[::2] == (0, "")
    assert len(rows("footing_settlement")) == 2


@pytest.mark.parametrize(
    ("points", "depth", "expected"),
    [
        ("name,x,z\nP,0,0\nQ,0,1\nR,0,9", "4", [0.1, 0.075, 0]),
        ("x,z\n0,1\n0,3", "[2, 4]", [0.025, 0, 0.075, 0.025]),
        ("name,x,y\nP,1,2\nQ,2,3\nR,3,5", "4", [0.1] * 3),
    ],
)
def test_points_sink_by_what_lies_below_them(run, points, depth, expected):
    Path("p.csv").write_text(points)
    case = f'{CLAY}{FILL}points = "p.csv"\nfooting_settlement = []\nsettlement = {{ depth = {depth} }}'
    assert run(case)[::2] == (0, "")
    assert sorted(column("points_settlement")) == pytest.approx(sorted(expected))
    assert Path("out/c_points.csv").exists() == ("z" in points)


def test_a_pore_pressure_beyond_the_memory(run, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 1 << 30)
    axis = "{ start = 1, stop = 4, num = 2000 }"
    code, _, errors = run(
        f"{CLAY}{FILL}pore_pressure = {{ x = {axis}, z = {axis}, time = {axis}, depth = 4 }}".replace(
            "time = { start = 1, stop = 4", "time = { start = 1e6, stop = 4e6"
        )
    )
    assert (code, "fewer points or times" in errors, Path("out").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("History [day]", "0 0; 30 0.6", {}),
        ("Load history (day; %)", '"(0, 0), (30, 60)"', {}),
        ("history", "0 0; 30 day 60 %", {}),
        ("history", '"(0,0), (30 day,0.6)"', {}),
        ("history", "0 0; 30 0.6", {"units": {"time": "day"}}),
        ("history", "", {"units": {"time": "day"}, "defaults": {"history": [(0, 0), (30, 0.6)]}}),
        ("history", "", {"defaults": {"history": "0 0; 30 day 0.6"}}),
    ],
)
def test_histories_in_tables(tmp_path, header, cell, options):
    """The second row is a preload on the same footprint, which is no mistake."""
    (tmp_path / "t.csv").write_text(f"type,x,pressure,width,{header}\nstrip,0,50,2,{cell}\nstrip,0,20,2,0 1; 9 0\n")
    assert hs.read_loads(tmp_path / "t.csv", **options)[0].history == ((0, 0), (30 * DAY, 0.6))


@pytest.mark.parametrize("headers", ["Mur [MPa],Cα", "Eoed_ur (MPa),Calpha", "Unloading modulus [MPa],Cae [-]"])
def test_soil_headers(tmp_path, headers):
    (tmp_path / "t.csv").write_text(f"top,gamma,e0,{headers}\n0,18,1,12,0.02\n", encoding="utf-8")
    ((_, soil),) = hs.read_ground(tmp_path / "t.csv").layers
    assert (soil.unloading_modulus, soil.secondary_compression_index) == (12e3, 0.02)


@pytest.mark.parametrize(
    ("header", "cause"), [("Eur [MPa]", "may be Young's"), ("Cαε", "strain"), ("Cα", "void_ratio")]
)
def test_doubtful_soil_headers(tmp_path, header, cause):
    (tmp_path / "t.csv").write_text(f"top,gamma,{header}\n0,18,0.5\n", encoding="utf-8")
    with pytest.warns(hs.ModelWarning, match=cause):
        hs.read_ground(tmp_path / "t.csv")


def test_the_plan_of_footings():
    table = hs.footing_settlement([*PADS, hs.Strip(pressure=5, width=1, x=-20)], GROUND, depth=4, time=[DAY, YEAR])
    early, late = hs.plot.footings(table, units={"displacement": "mm", "length": "cm"})
    assert early.get_title().startswith("time = 1 day\nworst distortion 1/")
    assert late.lines[0].get_xydata().tolist() == [[0, 0], [600, 0]]
    assert f"B\n{1000 * table.settlement.values[1, 1]:.3g} mm" in [text.get_text() for text in late.texts]
    assert len(hs.plot.footings(table.isel(footing=1, time=0)).texts) == 1
    with pytest.raises(hs.InputError, match="table of footings"):
        hs.plot.footings(hs.stress(PADS, x=0, z=1))


def test_curves_in_time_share_a_readable_unit():
    ax = hs.plot.curves(hs.settlement(PADS, GROUND, x=0, depth=4, time=DAY * np.array([0, 3, 10, 30, 100])))
    hs.plot.curves(hs.settlement(PADS, GROUND, x=0, depth=4, time=[YEAR, 4 * YEAR]), ax=ax)
    assert (ax.get_xlabel(), ax.get_xscale()) == ("time (day)", "symlog")
    assert ax.lines[1].get_xdata() == pytest.approx([365.25, 1461])


def blocks(ax):
    return next(artist for artist in ax.collections if type(artist) is PolyCollection).get_paths()


def test_a_section_shows_the_stage_and_the_drains():
    history = [(0, 0), (xr.DataArray([10 * DAY, 20 * DAY], dims="ramp"), 1), (30 * DAY, 1), (30 * DAY, 0)]
    fill = hs.embankment(height=2, crest_width=2, slope=1, unit_weight=20, history=history)
    drains = hs.Drains(spacing=2, diameter=0.06, depth=3)
    field = hs.pore_pressure(fill, GROUND, x=[-5, 0, 5], z=[0, 2, 4], depth=4, time=[10 * DAY, YEAR], drains=drains)
    (full, gone), (half, _) = ([blocks(ax) for ax in row] for row in hs.plot.field(field))
    assert (gone, half[0].vertices[:, 1].min()) == ([], pytest.approx(full[0].vertices[:, 1].min() / 2))
    ax = hs.plot.field(field.pore_pressure.isel(time=0).max("ramp").to_dataset().assign_attrs(field.attrs))
    assert len(blocks(ax)) == 1
    assert [line.tolist() for line in ax.collections[-1].get_segments()] == [[[x, 0], [x, 3]] for x in range(-4, 5, 2)]
