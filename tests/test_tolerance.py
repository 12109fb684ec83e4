"""Sums to a tolerance, against the exact sums, which other tests hold to quadrature."""

import json
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from oracles import LOADS, scattered

import halfspace as hs
from halfspace.field import questions
from halfspace.field.tree import filling, program, terms
from halfspace.solutions.traction import Shape

INCLINED = hs.Rectangle(pressure=100, width=2, length=3, depth=1.25, angle=20, shear_x=50, eccentricity_y=0.8)
PILE = hs.Pile(force=300, length=3, radius=0.3, base_share=0.2)
GROUND = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
RANDOM = np.random.default_rng(14)
CLOUD = scattered(x=RANDOM.uniform(-20, 50, 4000), y=RANDOM.uniform(-20, 50, 4000), z=RANDOM.uniform(0, 9, 4000))
UNEVEN = np.geomspace(1e-3, 60, 90)
PLACES = {
    "section": {"x": np.r_[-UNEVEN[::-1], UNEVEN] + 1.25, "y": 0.3, "z": np.sort(np.r_[0, 1.25, UNEVEN])},
    "load plane": {"x": np.arange(40, -8, -0.25), "y": np.arange(-8, 40, 0.25), "z": 1.25},
    "volume": {"x": np.linspace(-9, 90, 45), "y": np.linspace(-8, 80, 45), "z": np.linspace(0, 90, 45)},
    "oblique section": {**hs.section((-5, -3), (40, 30), 200), "z": np.linspace(0, 12, 90)},
    "scattered": CLOUD,
}


def pads(count, depth=1.25, side=4.0):
    rng, across = np.random.default_rng(count), int(np.ceil(count**0.5))
    sizes = rng.uniform([100, 1, 1, 0.5], [300, 3, 3, 3], (count, 4))
    return [
        hs.Rectangle(pressure=p, width=w, length=n, x=side * (k % across), y=side * (k // across), depth=depth or d)
        for k, (p, w, n, d) in enumerate(sizes)
    ]


def natural_decay(loads, result):
    """No more than the sum of the loads' sizes."""
    total = 0.0
    for load in loads:
        (x, y), force = load._centroid(), np.hypot(load._force(), np.hypot(*load._shear()))
        square = (result.x - x) ** 2 + (result.z - load._depth()) ** 2 + (0 if load.plane else (result.y - y) ** 2)
        total = total + force / (np.pi * (np.sqrt(square) if load.plane else square) + load._area() + 1e-30)
    return total


def assert_within(found, exact, loads, tolerance):
    xr.testing.assert_equal(found.isnull(), exact.isnull())
    scale = np.maximum(natural_decay(loads, exact), abs(exact.to_dataarray()).max("variable"))
    assert 0 < float((abs(found - exact).to_dataarray() / scale).max()) <= tolerance


@pytest.fixture
def always(monkeypatch):
    """Use series even where the exact sum would be cheaper."""
    monkeypatch.setattr(questions, "upkeep", lambda _: -np.inf)
    monkeypatch.setattr(terms, "_COSTS", dict.fromkeys(Shape, 300.0))


@pytest.mark.usefixtures("always")
@pytest.mark.parametrize("load", [*LOADS.values(), INCLINED, PILE], ids=[*LOADS, "inclined", "pile"])
def test_each_load_alone_keeps_the_tolerance(load):
    for places in (PLACES["section"], PLACES["load plane"]):
        exact = hs.stress(load, **places)
        for tolerance in (1e-3, 1e-10):
            assert_within(hs.stress(load, **places, tolerance=tolerance), exact, [load], tolerance)


@pytest.mark.usefixtures("always")
@pytest.mark.parametrize("places", PLACES.values(), ids=PLACES)
def test_a_site_keeps_it_on_any_arrangement_of_points(places):
    loads = [*pads(30), LOADS["surface strip"], LOADS["circle"], INCLINED, PILE]
    assert_within(hs.stress(loads, **places, tolerance=1e-6), hs.stress(loads, **places), loads, 1e-6)


@pytest.mark.usefixtures("always")
@pytest.mark.parametrize("name", ["buried point", "buried polygon", "rigid circle", "inclined", "pile"])
def test_point_forces_stand_for_a_cluster_with_one_heavy_load(name):
    load = {**LOADS, "inclined": INCLINED, "pile": PILE}[name]
    corners = np.random.default_rng(1).uniform(0, 8, (2500 if load is PILE else 700, 2))
    light = [hs.Point(force=1e-30, x=x, y=y, depth=load._depth()) for x, y in corners]
    places = {"x": np.linspace(-40, 50, 40), "y": np.linspace(-40, 50, 40), "z": [0, 30]}
    tolerance = 1e-3 if load is PILE else 1e-7
    assert_within(
        hs.stress([load, *light], **places, tolerance=tolerance), hs.stress(load, **places), [load], tolerance
    )


@pytest.mark.usefixtures("always")
def test_map_coordinates_do_no_harm():
    loads = [load._with(x=load.x + 5.4e6, y=load.y + 6e5) for load in pads(30)]
    places = {"x": 5.4e6 + np.linspace(-5, 30, 200), "y": 6e5 + np.linspace(-5, 30, 200), "z": 2, "fields": "sigma_zz"}
    exact = hs.stress(loads, **places)
    assert_within(hs.stress(loads, **places, tolerance=1e-8), exact, loads, 1e-8)
    assert abs(hs.stress(loads, **places, tolerance=1e-10) - exact).sigma_zz.max() < 1e-9


def test_joints_stay_finite_and_the_surface_free():
    tiles = [
        hs.Rectangle(pressure=100, width=2, length=2, x=2 * i, y=2 * j, depth=1) for i in range(6) for j in range(6)
    ]
    places = {"x": np.arange(-8, 20, 0.125), "y": 0.5, "z": np.arange(0, 20, 0.125), "ground": GROUND}
    fields = ["sigma_xz", "sigma_zz", "yield_ratio"]
    found, exact = (hs.stress(tiles, **places, fields=fields, tolerance=tolerance) for tolerance in (1e-4, None))
    assert list(found.x.where(found.sigma_xz.sel(z=1).isnull(), drop=True)) == [-1, 11]
    assert abs(found.sigma_zz.sel(z=0)).max() < 1e-11
    np.testing.assert_allclose(found.yield_ratio.sel(z=0), exact.yield_ratio.sel(z=0), rtol=1e-6)


def test_sweeps_chunks_threads_and_float32():
    loads = [*pads(40), hs.Rectangle(pressure=[50, 90], width=3, length=2, x=-4, depth=1.25)]
    places = {"x": np.linspace(-8, 30, 300), "y": np.linspace(-8, 30, 310), "z": 2, "poisson": [0.2, 0.5]}
    places |= {"fields": "sigma_zz"}
    exact, found = hs.stress(loads, **places), hs.stress(loads, **places, tolerance=1e-5, threads=1)
    assert_within(found, exact, loads[:-1], 1e-5)
    xr.testing.assert_identical(found, hs.stress(loads, **places, tolerance=1e-5, threads=3))
    lazy = hs.stress(loads, **places, tolerance=1e-5, chunks={"x": 170, "pressure": 1})
    assert_within(lazy.compute(), exact, loads[:-1], 1e-5)
    assert json.loads(found.halfspace_model)["tolerance"] == 1e-5
    assert "tolerance" not in json.loads(exact.halfspace_model)
    with pytest.warns(hs.ModelWarning, match="float32"):
        single = hs.stress(loads, **places, tolerance=1e-7, dtype="float32")
    assert single.sigma_zz.dtype == np.float32
    assert_within(single, exact, loads[:-1], 1e-6)


@pytest.mark.usefixtures("always")
def test_displacements_keep_it():
    loads, places = [*pads(30), LOADS["buried strip"]], {**PLACES["section"], "young": [1e4, 2e4], "reference": (0, 70)}
    exact = hs.displacement(loads, **places)
    error = abs(hs.displacement(loads, **places, tolerance=1e-7) - exact).to_dataarray()
    assert 0 < error.max() < 1e-8 * exact.u_z.max()


def test_the_work_grows_with_points_plus_loads(monkeypatch):
    work = []
    monkeypatch.setattr(program, "fill", lambda *arguments: work.append(filling.fill(*arguments)))
    for across in (15, 45):
        axis = np.linspace(0, 4 * across, 20 * across)
        hs.stress(pads(across**2), x=axis, y=axis, z=3, fields="sigma_zz", tolerance=1e-4)
    assert work[1] < 15 * work[0]  # the exact sum takes 81 times


def test_little_is_allocated_beside_the_outputs():
    axis, loads = np.linspace(0, 30, 1500), pads(50)
    hs.stress(loads, x=axis[::8], y=axis[::8], z=3, fields="sigma_zz", tolerance=1e-6)
    tracemalloc.start()
    result = hs.stress(loads, x=axis, y=axis, z=3, fields="sigma_zz", tolerance=1e-6, threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * result.nbytes


@pytest.mark.parametrize("wrong", [0, 0.01, 1e-11, "tight", [1e-4, 1e-6], float("nan")])
def test_a_tolerance_out_of_range_is_refused(wrong):
    with pytest.raises(hs.InputError, match="tolerance"):
        hs.stress(INCLINED, x=0, z=1, tolerance=wrong)


CLAY = hs.Soil(unit_weight=18, compression_index=0.3, recompression_index=0.04, void_ratio=1, ocr=1.5)
LAYERS = hs.Ground({0: hs.Soil(unit_weight=18, modulus=2e4), 4: hs.Soil(unit_weight=18, modulus=[4e3, 8e3])})
PLAN = {"x": np.linspace(-4, 16, 28), "y": np.linspace(-4, 16, 27)}


@pytest.mark.parametrize(
    ("ground", "options"),
    [
        (LAYERS, {"depth": 20, "buried": "mindlin"}),
        (LAYERS, {"cutoff": 0.2, "buried": "boussinesq", "top": 0.7}),
        (hs.Ground(CLAY), {"depth": 12, "buried": "boussinesq", "poisson": [0.2, 0.4], "chunks": {"y": 20}}),
    ],
)
def test_settlements_keep_it(ground, options):
    loads, thin = pads(16, depth=None), {"x": slice(None, None, 4), "y": slice(None, None, 5)}
    exact = hs.settlement(loads, ground, **{axis: PLAN[axis][thin[axis]] for axis in PLAN}, **options).settlement
    for tolerance in (1e-3, 1e-7):
        found = hs.settlement(loads, ground, **PLAN, **options, tolerance=tolerance).settlement.isel(thin)
        assert 0 < abs(found - exact).max() < tolerance * exact.max()


def test_a_thin_band_beyond_the_preconsolidation_pressure_is_not_stepped_over():
    pad, z = hs.Rectangle(pressure=60, width=2, length=3), np.linspace(1, 9, 40_001)
    x = np.linspace(2.98, 3.02, 40)
    rise = np.log10(1 + hs.stress(pad, x=x, z=z, fields="sigma_zz").sigma_zz / (18 * xr.DataArray(z, dims="z")))
    beyond = rise - float(rise.isel(x=20).max()) + 1e-4  # only just above 0 in the middle of the row
    clay = CLAY._with(ocr=float(10 ** (rise - beyond).mean()))
    expected = (0.02 * rise + 0.13 * beyond.clip(0)).integrate("z")
    found = hs.settlement(pad, hs.Ground(clay), x=x, top=1, depth=9, tolerance=1e-6).settlement
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("buried", ["mindlin", "boussinesq"])
def test_beside_the_site_a_thin_layer_keeps_it_too(buried):
    options = {"x": np.linspace(100, 200, 30), "y": np.linspace(0, 50, 30), "depth": 2, "buried": buried}
    loads, ground = pads(48), hs.Ground(hs.Soil(modulus=1e4))
    exact = hs.settlement(loads, ground, **options).settlement
    for tolerance in (1e-3, 1e-5):  # the exact sum's rounding is 1e-6 of so small a settlement
        error = abs(hs.settlement(loads, ground, **options, tolerance=tolerance).settlement - exact)
        assert 0 < error.max() < tolerance * abs(exact).max()


def test_footings_keep_it():
    loads, ground = pads(20, depth=None), hs.Ground(CLAY)
    exact, found = (hs.footing_settlement(loads, ground, depth=9, tolerance=own).settlement for own in (None, 1e-4))
    assert 0 < abs(found - exact).max() < 1e-4 * exact.max()


def test_a_doubt_in_another_thread_reaches_the_caller_once():
    soft, axis = hs.Ground(hs.Soil(modulus=300)), np.linspace(0, 16, 150)
    with pytest.warns(hs.ModelWarning, match="compressed by") as caught:
        hs.settlement(pads(16), soft, x=axis, y=axis, depth=20, buried="boussinesq", tolerance=1e-3)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_case_hands_it_to_its_analyses(command, tmp_path):
    rows = "".join(f"rectangle,200,2,2,{4 * (k % 4)},{4 * (k // 4)}\n" for k in range(16))
    (tmp_path / "pads.csv").write_text("type,pressure,width,length,x,y\n" + rows)
    (tmp_path / "site.toml").write_text(
        'tolerance = 1e-5\nloads = "pads.csv"\nfooting_settlement = []\n[grid]\nx = 1\nz = 1\n'
        "[[ground.layers]]\nunit_weight = 18\nmodulus = 2e4\n[settlement]\nx = 0\ndepth = 9\n"
        "[displacement]\nyoung = 2e4\ntolerance = 1e-8\n"
    )
    assert command("run", "site.toml", "--out", ".")[0] == 0
    for name, tolerance in (("site", 1e-5), ("site_settlement", 1e-5), ("site_displacement", 1e-8)):
        assert json.loads(xr.load_dataset(f"{name}.nc").halfspace_model)["tolerance"] == tolerance
