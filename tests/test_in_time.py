"""Coupled consolidation, against closed forms, published values and a Laplace-transform solution."""

import json
import tracemalloc
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import DATA
from scipy.integrate import quad, solve_ivp

import halfspace as hs
from halfspace.field.threads import counting_on

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

HOUR, DAY, YEAR = 3600, 86_400, 365.25 * 86_400
TIMES = np.geomspace(HOUR, 100 * YEAR, 19)
SAND = hs.Soil(unit_weight=19, modulus=4e4)
CLAY = hs.Soil(unit_weight=18, modulus=2e3, consolidation_coefficient=1 / YEAR)
SOFT = hs.Soil(compression_index=0.4, recompression_index=0.05, void_ratio=1, consolidation_coefficient=1 / YEAR)
PAD = hs.Rectangle(pressure=150, width=2, length=2)
STAGES = [(0, 0), ("60 day", 0.6), ("200 day", 0.6), ("230 day", 1.3), ("2 year", 1.3), ("2 year", 1)]
ROOTS = np.pi * (np.arange(20_000) + 0.5)


def wide(pressure, **more):
    return hs.Strip(pressure=pressure, width=1e6, **more)


def terzaghi_degree(factor):
    return 1 - np.exp(-np.outer(factor, ROOTS**2)) @ (2 / ROOTS**2)


def terzaghi_pressure(factor, place):
    """``place`` is the distance from the draining face, in drainage paths."""
    return np.exp(-np.outer(factor, ROOTS**2)) @ (2 / ROOTS * np.sin(np.outer(place, ROOTS))).T


def settles(loads, layers, time, depth=4, x=0, ground=None, **options):
    result = hs.settlement(loads, hs.Ground(layers, **ground or {}), x=x, depth=depth, time=time, **options)
    return result.settlement.values


def reference_cases():
    return [json.loads(line) for line in (DATA / "consolidation.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("case", reference_cases(), ids=lambda case: str(case["depth"]))
def test_tanks_in_stages_and_with_drains(case):
    ground = hs.Ground(
        {layer["top"]: hs.Soil(**{k: v for k, v in layer.items() if k != "top"}) for layer in case["layers"]}
    )
    tank = hs.Circle(**case["circle"], history=case["history"])
    column = {
        "x": 0,
        "depth": case["depth"],
        "time": case["time"],
        "drains": case["drains"] and hs.Drains(**case["drains"]),
    }
    assert_allclose(hs.settlement(tank, ground, **column).settlement, case["settlement"], rtol=1e-4)
    pressure = hs.pore_pressure(tank, ground, z=case["z"], **column).pore_pressure
    assert_allclose(pressure, case["pore_pressure"], atol=1e-4 * tank.pressure)


def test_schiffman_and_stein():
    """Four layers (1970), with their times as days. The soils are soft, so the load is a hundredth of theirs."""
    layers = zip((0, 10, 30, 60), (0.0411, 0.1918, 0.0548, 0.0686), (3.07e-3, 1.95e-3, 9.74e-4, 1.95e-3), strict=True)
    ground = hs.Ground({top: hs.Soil(modulus=1 / mv, consolidation_coefficient=cv / DAY) for top, cv, mv in layers})
    column = {"x": 0, "depth": 80, "time": np.array([740, 2930, 7195]) * DAY}
    settlement, pressure = hs.settlement(wide(1), ground, **column), hs.pore_pressure(wide(1), ground, z=5, **column)
    assert_allclose(100 * settlement.settlement, [3.48058, 6.98645, 10.45107], rtol=1e-4)
    assert_allclose(100 * pressure.pore_pressure, [48.6856, 27.3864, 13.4294], atol=0.01)


def test_the_second_clay_must_drain_through_the_first():
    layers = {
        0: replace(CLAY, consolidation_coefficient=0.5 / YEAR),
        5: replace(CLAY, consolidation_coefficient=10 / YEAR),
    }
    assert settles(wide(100), layers, YEAR, 10) == pytest.approx(0.216, abs=5e-4)
    assert settles(wide(100), layers, YEAR, 10, method="layerwise") == pytest.approx(0.326, abs=5e-4)


def test_a_pad_on_deep_clay_hardly_depends_on_the_depth():
    clay = replace(CLAY, modulus=3e3, consolidation_coefficient=2 / YEAR)
    assert_allclose(settles(PAD, clay, YEAR, [10, 20, 40]), [0.0541, 0.0525, 0.0522], atol=5e-5)


@pytest.mark.parametrize(("drainage", "path"), [({}, 2), ({"drainage": "top"}, 4), ({"drainage": "bottom"}, 4)])
def test_terzaghi_from_the_first_hour_and_beside_the_face(drainage, path):
    ground, factor = hs.Ground(replace(CLAY, **drainage)), TIMES / YEAR / path**2
    settlement = hs.settlement(wide(50), ground, x=0, depth=4, time=TIMES).settlement.values
    assert_allclose(settlement, 0.1 * terzaghi_degree(factor), rtol=1e-4)
    assert (np.diff(settlement) >= 0).all()
    assert settlement.max() <= 0.1 * (1 + 1e-9)
    away = np.r_[0, np.geomspace(1e-4, path, 30)]
    z = 4 - away if drainage.get("drainage") == "bottom" else away
    pressure = hs.pore_pressure(wide(50), ground, x=0, z=z, depth=4, time=TIMES).pore_pressure.values
    assert_allclose(pressure, 50 * terzaghi_pressure(factor, away / path), atol=50 * 2e-4)
    assert 0 <= pressure.min() <= pressure.max() <= 50 * (1 + 1e-9)


def test_an_oedometer_sample_in_its_first_seconds():
    times = np.array([1.0, 10, 100, 1000])
    expected = 0.02 * 50 / 2e3 * terzaghi_degree(times / YEAR / 0.01**2)
    assert_allclose(settles(wide(50), CLAY, times, 0.02), expected, rtol=1e-4)


def test_the_start_and_the_end():
    load, layers = wide(50, history=[("10 day", 1)]), {0: SAND, 1: CLAY}
    assert_allclose(
        settles(load, layers, [0, 9 * DAY, 10 * DAY, np.inf]), [0, 0, 50 / 4e4, 50 / 4e4 + 0.075], rtol=1e-9
    )
    result = hs.pore_pressure(load, hs.Ground(layers), x=0, z=[0.5, 2, 5], depth=4, time=[0, 10 * DAY, np.inf])
    assert_allclose(result.pore_pressure, [[0, 0, 0], [0, 50, 0], [0, 0, 0]], atol=1e-9)


@pytest.mark.parametrize("soil", [CLAY, replace(SOFT, unit_weight=18, ocr=1.5, secondary_compression_index=0.01)])
def test_splitting_a_layer_changes_nothing(soil):
    load, tops = replace(PAD, history=STAGES), np.random.default_rng(0).uniform(0, 6, 5)
    whole = settles(load, soil, TIMES, x=[0, 1.5])
    split = settles(load, dict.fromkeys([0, *tops], soil), TIMES, x=[0, 1.5])
    assert_allclose(split, whole, atol=1e-6 * whole.max())
    # These differ by a hair, so their boundaries get cells of their own.
    unlike = {top: replace(soil, consolidation_coefficient=(1 + 1e-9 * top) / YEAR) for top in [0, *tops]}
    assert_allclose(settles(load, unlike, TIMES, x=0), whole[:, 0], atol=(3e-5 if soil is CLAY else 1e-3) * whole.max())


@pytest.mark.parametrize(
    ("upper", "lower", "path"),
    [
        (None, None, 2),
        ("both", None, 1),
        (None, "both", 1),
        ("both", "both", 1),
        ("top", "bottom", 2),
        (None, "none", 4),
    ],
)
def test_a_face_between_clays_drains_only_if_it_is_said(upper, lower, path):
    soils = [replace(CLAY, drainage=word) if word else CLAY for word in (upper, lower)]
    expected = 0.1 * terzaghi_degree([0.5 / path**2])
    assert_allclose(settles(wide(50), {0: soils[0], 2: soils[1]}, YEAR / 2), expected, rtol=1e-4)


def test_a_stated_drainage_is_kept_and_shown():
    stated = replace(CLAY, drainage="both")
    assert CLAY.drainage == stated.drainage == "both"
    assert CLAY != stated != replace(CLAY, name=None)
    assert "drainage" in repr(stated)
    assert "drainage" not in repr(CLAY)


@pytest.mark.parametrize("more", [{}, {"recompression_index": None}, {"ocr": 1.6}, {"ocr": 9}])
def test_davis_and_raymond(more):
    """The strain obeys Terzaghi's equation, past a knee too, and the pore pressure follows from the curve."""
    soil, z = replace(SOFT, **more), np.array([0.003, 0.03, 0.3, 1, 2])
    stress = np.geomspace(40, 200, 20_001)
    strain = (0.05 * np.log10(stress / 40) + 0.35 * np.log10(np.maximum(stress / (40 * (soil.ocr or 1)), 1))) / 2
    ground, factor = hs.Ground(soil, surcharge=40), TIMES / YEAR / 4
    for count, tolerance in ((1, 1e-4), (65, 1e-3)):  # a map has coarser cells
        settlement = hs.settlement(wide(160), ground, x=np.arange(count), depth=4, time=TIMES).settlement
        assert_allclose(settlement[:, 0], 4 * strain[-1] * terzaghi_degree(factor), rtol=tolerance)
    expected = 200 - np.interp(strain[-1] * (1 - terzaghi_pressure(factor, z / 2)), strain, stress)
    assert_allclose(
        hs.pore_pressure(wide(160), ground, x=0, z=z, depth=4, time=TIMES).pore_pressure, expected, atol=0.16
    )


def test_compression_indices_with_weight_under_a_tank_and_a_ramp():
    """By the method of lines on an even grid, with k = cv m_v gamma_w."""
    faces = np.linspace(0, 4, 401)
    z = (faces[1:] + faces[:-1]) / 2
    before, increase = 20 + 8 * z, 90 * (1 - (z / np.hypot(z, 9)) ** 3)

    def slope(years, rise):
        pressure, mobility = increase * min(years / 0.25, 1) - rise, 1 / (before + rise)
        inner = np.diff(pressure) * (mobility[1:] + mobility[:-1]) / 2
        ends = [2 * pressure[k] / (before[k] + rise[k] + pressure[k] / 2) for k in (0, -1)]
        return -np.diff([ends[0], *inner, -ends[1]]) / 0.01**2 / mobility

    years = np.array([0.1, 0.3, 1, 3])
    rise = solve_ivp(slope, (0, 3), 0 * z, "LSODA", years, rtol=1e-8, atol=1e-8, lband=1, uband=1).y
    expected = 0.01 * 0.2 * np.log10(1 + rise / before[:, None]).sum(axis=0)
    tank, soil = hs.Circle(pressure=90, radius=9, history=[(0, 0), (YEAR / 4, 1)]), replace(SOFT, unit_weight=8)
    assert_allclose(settles(tank, soil, years * YEAR, ground={"surcharge": 20}), expected, atol=1e-3 * expected[-1])


def test_each_depth_remembers_its_greatest_stress():
    """Each stage lasts for ever, so the strain follows the oedometer's loop."""
    ages = 300 * YEAR * np.arange(5)
    history = [pair for k, share in enumerate([1, 0.2, 0.6, 1.5]) for pair in ((ages[k], share), (ages[k + 1], share))]
    greatest, stress = np.array([140, 140, 140, 190]), np.array([140, 60, 100, 190])
    options = {"time": ages[1:] - 1e4, "ground": {"surcharge": 40}}
    expected = 2 * (0.05 * np.log10(stress / 40) + 0.35 * np.log10(greatest / 60))
    assert_allclose(settles(wide(100, history=history), replace(SOFT, ocr=1.5), **options), expected, rtol=1e-5)
    for soil in (CLAY, replace(CLAY, consolidation_coefficient=None)):
        expected = 4 * ((greatest - 40) / 2e3 - (greatest - stress) / 1e4)
        assert_allclose(
            settles(wide(100, history=history), replace(soil, unloading_modulus=1e4), **options), expected, rtol=1e-5
        )


def test_a_short_preload_leaves_only_what_has_consolidated():
    """With drains alone, the strain nears its goal as 1 - exp(-rate t), at every depth alike."""
    soil, drains = replace(CLAY, unloading_modulus=1e4, drainage="none"), hs.Drains(spacing=2, diameter=0.1)
    n = 2 * 1.050075 / 0.1
    rate = 8 / (2.10015**2 * (n * n / (n * n - 1) * np.log(n) - (3 * n * n - 1) / (4 * n * n)))  # Barron (1948)
    load = wide(100, history=[(0, 1), (YEAR, 1), (YEAR, 0)])
    reached = 100 * (1 - np.exp(-rate))
    expected = [4 * reached / 2e3, 4 * reached * (1 / 2e3 - 1 / 1e4)]
    assert_allclose(settles(load, soil, [YEAR, np.inf], drains=drains), expected, rtol=1e-3)


def test_excavation_and_then_building():
    pit, house = wide(-30, history=[(0, 1)]), wide(80, history=[("200 year", 1)])
    options, soil = {"ground": {"surcharge": 40}}, replace(SOFT, recompression_index=0.05)
    heave = 2 * 0.05 * np.log10(10 / 40)
    expected = [heave * terzaghi_degree([0.25])[0], heave, 2 * 0.4 * np.log10(90 / 40)]
    assert_allclose(settles([pit, house], soil, [YEAR, 199 * YEAR, 500 * YEAR], **options), expected, rtol=1e-3)
    assert settles(wide(-30), replace(SAND, unloading_modulus=1e5), None) == pytest.approx(-30 * 4 / 1e5)


def test_narrow_drains_come_close_to_froehlichs_hollow_cylinder():
    """His strain is free and that of the drains equal, which differs by a few per cent at first (Barron 1948)."""
    soil = replace(CLAY, drainage="top", permeability=1e-9, horizontal_permeability=3e-9)
    times = np.array([0.05, 0.2, 1]) * YEAR
    free_strain = hs.consolidation.history(soil, time=times, drainage_path=4, radius=0.5642 * 2, drain_radius=0.03)
    degree = settles(wide(50), soil, times, drains=hs.Drains(spacing=2, diameter=0.06, pattern="square")) / 0.1
    assert_allclose(degree, free_strain.degree, atol=0.02)


def test_creep_starts_as_consolidation_ends_and_only_under_the_load():
    soil, end = replace(CLAY, void_ratio=1.0), 1.129 * 4 * YEAR  # Terzaghi's time factor for 95 %
    times, strip = end * np.array([0.5, 10, 100]), hs.Strip(pressure=50, width=200)
    primary, total = (
        settles(strip, replace(soil, secondary_compression_index=c), times, x=[0, 900]) for c in (None, 0.02)
    )
    assert_allclose(total - primary, [[0, 0], [0.04, 0], [0.08, 0]], atol=1e-4)


def test_each_stage_creeps_on_its_own_clock():
    """A load far away or long before does not age the creep of a new one."""
    soil, end = replace(CLAY, void_ratio=1.0), 1.129 * 4 * YEAR
    late, remote = hs.Strip(pressure=30, width=200, history=[(50 * end, 1)]), hs.Strip(pressure=50, width=2, x=900)
    for other, cycles in [(remote, 1), (hs.Strip(pressure=10, width=200), 0.75 + 0.25 * np.log10(60))]:
        primary, total = (
            settles([late, other], replace(soil, secondary_compression_index=c), 60 * end) for c in (None, 0.02)
        )
        earlier = 0.75 * np.log10(50) if other is not remote else 0  # before the second stage the first has it all
        assert total - primary == pytest.approx(0.04 * (cycles + earlier), abs=2e-4)


def test_doubtful_creep_drains_and_histories():
    soil = replace(CLAY, void_ratio=1.0, secondary_compression_index=0.02)
    with pytest.warns(hs.ModelWarning, match="in per cent"):
        settles(hs.Strip(pressure=50, width=200), replace(soil, secondary_compression_index=2), YEAR)
    with pytest.warns(hs.ModelWarning, match="too late under loads that are 1 m wide"):
        settles(hs.Strip(pressure=50, width=1), soil, YEAR)
    with pytest.warns(hs.ModelWarning, match="give smear_ratio"):
        hs.Drains(spacing=1.5, diameter=0.06, smear_permeability_ratio=3)
    with pytest.warns(hs.ModelWarning, match="'30 day'"):
        hs.Strip(pressure=1, width=1, history=[(0, 0), (30, 0.5), ("1 year", 1)])


@pytest.mark.parametrize("pressure", [100, -30])
@pytest.mark.parametrize("removal", [5 * YEAR, xr.DataArray([5 * YEAR, 6 * YEAR], dims="plan")])
def test_the_cutoff_is_that_of_the_stage_that_reaches_deepest(pressure, removal):
    """What is taken off later cannot change the settlement before."""
    ground, options = (
        hs.Ground(replace(CLAY, unit_weight=18)),
        {"x": [0, 3], "depth": 20, "cutoff": 0.2, "time": 4 * YEAR},
    )
    stays = hs.Strip(pressure=pressure, width=8)
    expected = hs.settlement(stays, ground, **options)
    actual = hs.settlement(replace(stays, history=[(0, 1), (removal, 1), (removal, 0)]), ground, **options)
    for name in ("cutoff_depth", "settlement"):
        assert float(abs(actual[name] / expected[name] - 1).max()) < 2e-4


def test_calls_without_a_time_use_the_last_share():
    for load in (PAD, hs.RigidStrip(pressure=100, width=2, moment=20), hs.Profile(points=[(0, 0), (2, 60)])):
        staged, points = replace(load, history=[(0, 2), (9, 0.5)]), {"x": 0.3, "z": 1}
        xr.testing.assert_allclose(hs.stress(staged, **points), hs.stress(load, **points) / 2)
        xr.testing.assert_allclose(
            *(hs.displacement(own, **points, young=e) for own, e in ((staged, 1e4), (load, 2e4)))
        )
        assert settles(staged, SAND, None) == pytest.approx(settles(load, SAND, None) / 2)


def test_a_load_spreads_from_its_own_base():
    def under_pad(z):  # four corners of Newmark's formula
        r = np.sqrt(2 + z * z)
        return 400 / np.pi * (np.arctan2(1, z * r) + 2 * z / (r * (1 + z * z)))

    pad, soil = hs.Rectangle(pressure=200, width=2, length=2, depth=1.5), replace(SAND, modulus=5e3)
    expected = quad(under_pad, 0, 10.5)[0] / 5e3
    assert settles(pad, soil, None, 12, buried="boussinesq") == pytest.approx(expected, rel=1e-7)
    assert expected == pytest.approx(0.0825, abs=5e-5)
    with pytest.warns(hs.ModelWarning, match="buried='boussinesq'"):
        assert settles(pad, soil, None, 12) == pytest.approx(0.0405, abs=5e-5)
    assert settles(pad, soil, None, 12, buried="mindlin") == pytest.approx(0.0405, abs=5e-5)
    start = hs.pore_pressure(pad, hs.Ground(CLAY), x=0, z=[1, 2, 4], depth=12, time=0, buried="boussinesq")
    assert_allclose(start.pore_pressure, [0, under_pad(0.5), under_pad(2.5)], atol=0.05)


def test_the_deepest_cutoff_gives_a_continuous_map():
    tank, ground = hs.Circle(pressure=[60, 120], radius=8), hs.Ground(SAND)
    each, deepest = (
        hs.settlement(tank, ground, x=np.linspace(0, 20, 41), cutoff=0.2, cutoff_at=at) for at in ("each", "deepest")
    )
    assert (each.settlement[:, -1] == 0).all()
    assert (deepest.cutoff_depth == each.cutoff_depth[:, 0]).all()
    fixed = hs.settlement(replace(tank, pressure=60), ground, x=deepest.x, depth=float(each.cutoff_depth[0, 0]))
    assert_allclose(deepest.settlement[0], fixed.settlement, rtol=1e-9)


@pytest.mark.parametrize(
    "options", [{"depth": 9, "top": 0.7}, {"cutoff": 0.1}, {"cutoff": 0.1, "cutoff_at": "deepest"}]
)
def test_a_map_by_superposition_equals_its_points_one_by_one(options):
    loads = [replace(PAD, history=STAGES), hs.Strip(pressure=40, width=3, x=4)]
    ground, x = hs.Ground({0: SAND, 1: CLAY, 5: SAND}), np.linspace(0, 6, 401)
    whole = hs.settlement(loads, ground, x=x, time=TIMES[::4], **options)
    deepest = int(hs.settlement(loads, ground, x=x, cutoff=0.1, time=0).cutoff_depth.argmax("x"))
    few = hs.settlement(loads, ground, x=x[[0, 66, deepest]], time=TIMES[::4], **options)
    xr.testing.assert_allclose(few, whole.sel(x=few.x), rtol=1e-9, atol=1e-13)
    ends = xr.DataArray(whole.cutoff_depth.values[-1], dims="x") if "cutoff" in options else options["depth"]
    common = {name: value for name, value in options.items() if name in ("top", "buried")}
    final = hs.settlement(loads, ground, x=xr.DataArray(x, dims="x"), depth=ends, **common)  # the preload's cutoff
    assert_allclose(whole.settlement[-1], final.settlement, atol=1e-4 * float(final.settlement.max()))


def swept(function, values, **more):
    pressure, top, cv, spacing, ramp = values
    load = hs.Rectangle(pressure=pressure, width=2, length=2, history=[(0, 0), (ramp, 1)])
    soil = replace(SOFT, unit_weight=18, consolidation_coefficient=cv)
    ground, drains = hs.Ground([(0, SAND), (top, soil)]), hs.Drains(spacing=spacing, diameter=0.1, depth=3)
    return function(load, ground, depth=4, drains=drains, time=[30 * DAY, YEAR], **more)


@pytest.mark.parametrize("which", range(5))
@pytest.mark.parametrize(
    ("function", "more"),
    [
        (hs.settlement, {"x": [0, 1.5]}),
        (hs.pore_pressure, {"x": [0, 1.5], "z": [2, 2.5, 3.5]}),
        (hs.footing_settlement, {}),
    ],
)
def test_sweeps_and_chunks(function, more, which):
    first, second = (150, 1, 3e-8, 2, 1e6), (90, 1.4, 9e-8, 3, 2e6)
    values = [
        xr.DataArray([a, b], dims="case") if k == which else a
        for k, (a, b) in enumerate(zip(first, second, strict=True))
    ]
    result = swept(function, values, **more)
    single = swept(function, [second[k] if k == which else a for k, a in enumerate(first)], **more)
    name = next(iter(result))
    assert_allclose(result[name].isel(case=1), single[name], rtol=1e-9)
    if which < 2:
        lazy = swept(function, values, **more, chunks=1)
        assert lazy.chunks
        xr.testing.assert_identical(lazy.compute(), result)


def test_scattered_points_and_times():
    ground, points = hs.Ground(CLAY), {"x": [0, 0.5, 2], "z": [0.4, 1, 3], "time": [DAY, YEAR, 9 * DAY]}
    grid = hs.pore_pressure(PAD, ground, depth=4, **points).pore_pressure
    together = {name: xr.DataArray(values, dims="point") for name, values in points.items()}
    for time in (together["time"], points["time"]):
        scattered = hs.pore_pressure(PAD, ground, depth=4, **together | {"time": time}).pore_pressure
        assert_allclose(scattered, grid.sel(together | {"time": time}), rtol=1e-9)


def test_under_a_point_load_nothing_is_finite():
    point, ground = hs.Point(force=100), hs.Ground(CLAY)
    assert np.isnan(settles(point, CLAY, YEAR, x=[0, 1])).tolist() == [True, False]
    assert np.isnan(
        hs.pore_pressure(point, ground, x=[0, 1], z=1, depth=4, time=YEAR).pore_pressure
    ).values.tolist() == [True, False]


@pytest.mark.parametrize("load", [hs.RigidStrip(pressure=120, width=1), hs.Point(force=900, x=0.03)])
def test_steep_stress_on_clay_without_overburden_still_ends_where_it_must(load):
    soil, x = replace(SOFT, unit_weight=8, void_ratio=9, ocr=1.4), np.linspace(0, 1, 81)
    settlement, final = (settles(load, soil, time, x=x) for time in ([*TIMES, np.inf], None))
    assert_allclose(settlement[-1], final, atol=3e-3 * final.max())
    assert (settlement <= final + 3e-3 * final.max()).all()


def test_memory_holds_no_depths_and_the_bar_is_counted():
    bars = []

    @contextmanager
    def bar(title, total):
        counts = []
        yield counts.append
        bars.append((title, sum(counts) == total))

    axis, ground = np.linspace(-5, 5, 200), hs.Ground({0: SAND, 1: CLAY})
    hs.settlement(PAD, ground, x=axis, depth=6, time=YEAR)
    tracemalloc.start()
    with counting_on(bar):
        result = hs.settlement(PAD, ground, x=axis, y=axis, depth=6, time=np.geomspace(DAY, YEAR, 100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes
    assert bars == [("settlement", True), ("consolidation", True)]


EASED = replace(PAD, history=STAGES)
HEAVY = replace(SOFT, unit_weight=18)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wide(1, history=[(0, 0), (9, 1), (5, 1)]), "must not fall, but 5 s follows 9 s"),
        (lambda: wide(1, history=[]), "history is empty"),
        (lambda: wide(1, history=[(-1, 1)]), r"history\[0\]"),
        (lambda: wide(1, history=[0, 1]), "list of pairs"),
        (lambda: hs.Drains(spacing=0.05, diameter=0.06), "must exceed the drains' diameter"),
        (lambda: hs.Drains(spacing=[1, 0.2], diameter=0.06, smear_ratio=4), "0.2 m .* smeared zone"),
        (lambda: hs.Drains(spacing=1, diameter=0.06, pattern="hexagon"), "unknown pattern"),
        (lambda: settles(EASED, replace(HEAVY, recompression_index=None), YEAR), "layer 1 cannot follow"),
        (lambda: settles(EASED, replace(HEAVY, consolidation_coefficient=None), YEAR), "consolidation_coefficient"),
        (lambda: settles(wide(-9, history=[(0, 1), (YEAR, 0)]), HEAVY, YEAR), "no effective stress"),
        (lambda: settles(EASED, CLAY, YEAR, method="layerwise"), "history needs method='coupled'"),
        (
            lambda: settles(PAD, CLAY, YEAR, method="layerwise", drains=hs.Drains(spacing=1, diameter=0.1)),
            "drains need",
        ),
        (lambda: settles(PAD, CLAY, YEAR, drains={"spacing": 1}), "hs.Drains"),
        (lambda: settles(PAD, replace(CLAY, drainage="none"), YEAR), "no water can leave"),
        (lambda: settles(PAD, replace(CLAY, secondary_compression_index=0.01), YEAR), "void_ratio"),
        (lambda: settles(PAD, replace(HEAVY, secondary_compression_index=0.01), np.inf), "creep never ends"),
        (lambda: settles(PAD, CLAY, None, cutoff_at="deepest"), "needs a cutoff"),
        (lambda: settles(PAD, CLAY, None, buried="fox"), "unknown buried"),
        (lambda: hs.pore_pressure(PAD, hs.Ground(replace(CLAY, modulus=None)), x=0, z=1, time=9, depth=3), "modulus"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(hs.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: settles(EASED, HEAVY, None), "preload leaves no trace"),
        (lambda: settles(PAD, replace(HEAVY, secondary_compression_index=0.01), None), "no creep"),
        (lambda: settles(wide(9, history=[(0, 0), (90, 1)]), CLAY, YEAR), "write '90 day'"),
        (lambda: replace(CLAY, unloading_modulus=20), "stiffer on unloading"),
    ],
)
def test_doubts(call, message):
    with pytest.warns(hs.ModelWarning, match=message):
        call()
