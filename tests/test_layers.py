"""The elastic field of layered ground.

``data/layered.jsonl`` holds stresses and displacements from direct Fourier integration, to 1e-12.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oracles import LOADS, SIX, scattered

import halfspace as hs
from halfspace.field.layered import tables
from halfspace.solutions.layered import green

ROWS = [json.loads(line) for line in (Path(__file__).parent / "data" / "layered.jsonl").read_text().splitlines()]
DELTAS = [f"delta_{name}" for name in SIX]
MORE = {
    "inclined rectangle": hs.Rectangle(pressure=100, width=2, length=3, depth=1.25, shear_x=50, eccentricity_y=0.8),
    "inclined circle": hs.Circle(pressure=100, radius=1, x=0.25, depth=1.25, shear_y=40, eccentricity_x=0.2),
    "inclined strip": hs.Strip(pressure=100, width=2, x=0.25, depth=1.25, shear_x=30, eccentricity_x=0.5),
    "pushed point": hs.Point(force=10, shear_x=100, x=0.25, depth=1.25),
    "hertz strip": hs.HertzStrip(pressure=100, width=2, x=0.25, shear_x=30),
    "pile": hs.Pile(force=300, length=2, radius=0.75, x=0.25, depth=0.5, base_share=0.2),
}


def ground(*layers, bedrock=None):
    return hs.Ground([(top, hs.Soil(young=young, poisson=nu)) for top, young, nu in layers], bedrock=bedrock)


def tensor(loads, soil, **places):
    return hs.stress(loads, ground=soil, layered=True, fields=DELTAS, **places).to_dataarray()


SITE = ground((0, 4e4, 0.3), (1.25, 8e3, 0.5), (2, 9e4, 0.1), bedrock=6)
HARD = {
    "slab": ground((0, 1e7, 0.2), (0.5, 1e3, 0.5)),
    "skin": ground((0, 1e7, 0.5), (0.02, 1e3, 0.5), bedrock=200),
    "sandwich": ground((0, 1e7, 0.3), (0.5, 1e3, 0.5), (0.52, 1e7, 0.3), bedrock=2),
}


@pytest.mark.parametrize("tolerance", [None, 1e-8])
def test_direct_fourier_integration_agrees(tolerance):
    for row in ROWS:
        arguments = dict(row["load"])
        load, place = getattr(hs, arguments.pop("type"))(**arguments), {axis: row[axis] for axis in "xyz"}
        soil = ground(*(layer.values() for layer in row["layers"]), bedrock=row["bedrock"])
        found = tensor(load, soil, **place, tolerance=tolerance)
        assert abs(found - [row[name] for name in SIX]).max() < (tolerance or 1e-6) * row["scale"], row
        if row.get("u_scale"):
            moved = hs.displacement(load, ground=soil, **place, tolerance=tolerance)
            assert max(abs(moved[name] - row[name]) for name in moved) < (tolerance or 1e-6) * row["u_scale"], row


def test_jones_three_layers():
    """Jones (1962), as quoted from Huang (2004)."""
    soil = ground((0, 4e5, 0.5), (6, 2e4, 0.5), (12, 1e4, 0.5))
    found = tensor(hs.Circle(pressure=1, radius=4.8), soil, x=0, z=np.nextafter([6, 12], 0))
    np.testing.assert_allclose(found[2], [0.12173, 0.05938], atol=3e-5)
    np.testing.assert_allclose(found[2] - found[0], [1.97428, 0.09268], atol=3e-5)


def test_the_strains_of_bisar():
    """From the AMADEUS report (2000)."""
    soil = ground((0, "5000 MPa", 0.35), (0.26, "200 MPa", 0.4), (0.76, "50 MPa", 0.45))
    places = {"x": [0, 0.1508], "z": [np.nextafter(0.26, 0), 0.26, 0.76], "fields": ["epsilon_xx", "epsilon_zz"]}
    found = 1e6 * hs.stress(hs.Circle(pressure=700, radius=0.1508), ground=soil, layered=True, **places)
    np.testing.assert_allclose(found.epsilon_xx[0], [-100.5, -61.9], atol=0.1)
    np.testing.assert_allclose(found.epsilon_zz[1:], [[251.7, 192.2], [185, 177.5]], rtol=2e-3)


@pytest.mark.parametrize("load", [*LOADS.values(), *MORE.values()], ids=[*LOADS, *MORE])
def test_layers_that_differ_by_rounding_give_the_closed_forms(load):
    """One boundary is on the buried loads' plane, so their edges are the tables' own."""
    soil = ground((0, 1e4, 0.3), (0.04, 1e4 + 1e-9, 0.3), (1.25, 1e4, 0.3), (2, 1e4 - 1e-9, 0.3))
    places = {
        "x": [-200, -1, -0.75, 0.25, 1, 1.25 - 1e-7, 1.25, 7],
        "y": [-0.5, 0, 1],
        "z": [0, 0.04, 0.5, 1.25, 1.3, 2.5, 90],
    }
    exact = hs.stress(load, fields=DELTAS, **places).to_dataarray()
    found = tensor(load, soil, **places, tolerance=1e-8)
    xr.testing.assert_equal(found.isnull(), exact.isnull())
    scale = np.maximum(abs(exact).max("variable"), 10 / (1 + np.hypot(exact.x, exact.z)) ** (1 if load.plane else 2))
    assert (abs(found - exact) / scale).max() < 1e-8


@pytest.mark.parametrize("name", ["rigid strip", "buried line", "circle", "buried point", "pile"])
def test_so_do_their_displacements(name):
    load, soil = {**LOADS, **MORE}[name], ground((0, 1e4, 0.3), (1.25, 1e4 + 1e-9, 0.3))
    places = {"x": [-200, -0.75, 0.25, 1], "y": -0.5, "z": [0, 0.5, 1.25, 2.5], "reference": (30, 2)}
    exact, found = (
        hs.displacement(load, young=1e4, **places),
        hs.displacement(load, ground=soil, **places, tolerance=1e-8),
    )
    xr.testing.assert_allclose(found, exact, rtol=0, atol=1e-8 * float(abs(exact.u_z).max()))


def test_a_split_layer_is_the_whole():
    tops = np.linspace(2, 6, 201)[:-1]
    split = ground(
        (0, 4e4, 0.3), (1.25, 8e3, 0.5), *((top, 9e4 + k % 2 * 1e-8, 0.1) for k, top in enumerate(tops)), bedrock=6
    )
    places = {"x": [0, 1, 9], "y": 0.4, "z": [0, 1.5, 3.01, 6]}
    load = MORE["inclined rectangle"]
    xr.testing.assert_allclose(tensor(load, split, **places), tensor(load, SITE, **places), rtol=0, atol=1e-6)


@pytest.mark.parametrize("soil", [SITE, *HARD.values()], ids=["site", *HARD])
@pytest.mark.parametrize("load", [hs.HertzCircle(pressure=100, radius=1, shear_x=30), MORE["pile"]._with(length=1.0)])
def test_boundaries_are_bonded(soil, load):
    tops = np.array([top for top, _ in soil.layers[1:]])
    places = {"x": [0.1, 0.9, 1.1, 5], "y": 0.2, "tolerance": 1e-8}
    below, above = (tensor(load, soil, z=z, **places).values for z in (tops, np.nextafter(tops, 0)))
    assert (abs(below - above)[[2, 4, 5]] < 1e-8 * np.maximum(abs(below), abs(above)).max(axis=0)).all()
    below, above = (
        hs.displacement(load, ground=soil, z=z, **places).to_dataarray().values for z in (tops, tops - 1e-14)
    )
    assert abs(below - above).max() < 1e-8 * abs(below).max()


@pytest.mark.parametrize("soil", [SITE, HARD["slab"]], ids=["site", "slab"])
def test_each_level_carries_the_load(soil):
    """Far out the stresses fall as a power, so the rule is even in asinh x."""
    steps = np.arange(-26, 26, 0.02)
    strip = hs.Strip(pressure=100, width=2, depth=0.5, shear_x=30)
    field = tensor(strip, soil, x=np.sinh(steps), z=[0.2, 1.25, 5], tolerance=1e-8)
    np.testing.assert_allclose(
        field[[2, 4]] @ xr.DataArray(0.02 * np.cosh(steps), dims="x"), [[0, 200, 200], [0, 60, 60]], atol=1e-4
    )


def test_reciprocity():
    places = [{"x": 0.3, "y": -0.2, "depth": 0.7}, {"x": 1.5, "y": 0.9, "depth": 2.0}]

    def flexibility(at, seen):
        forces = [hs.Point(**{"force": 0, name: 1}, **at) for name in ("shear_x", "shear_y", "force")]
        moved = [hs.displacement(force, ground=SITE, x=seen["x"], y=seen["y"], z=seen["depth"]) for force in forces]
        return np.array([own.to_dataarray() for own in moved])

    np.testing.assert_allclose(flexibility(*places), flexibility(*places[::-1]).T, rtol=1e-7)


def test_a_wide_load_on_bedrock_is_an_oedometer():
    soil, fill = ground((0, 1e4, 0.3), (1, 5e3, 0.2), bedrock=2), hs.Strip(pressure=100, width=200)
    moduli = np.array([1e4 * 0.7 / (1.3 * 0.4), 5e3 * 0.8 / (1.2 * 0.6)])
    field = hs.stress(
        fill, x=0, z=[0.5, 2, 2.1], ground=soil, layered=True, fields=["sigma_xx", "epsilon_zz", "tau_max"]
    )
    np.testing.assert_allclose(field.sigma_xx, [300 / 7, 25, np.nan], rtol=1e-6)
    np.testing.assert_allclose(field.epsilon_zz, [*(100 / moduli), np.nan], rtol=1e-6)
    assert field.tau_max[2].isnull()
    moved = hs.displacement(fill, x=0, z=[0, 2, 3], ground=soil)
    np.testing.assert_allclose(moved.u_z, [(100 / moduli).sum(), 0, 0], atol=1e-9)
    assert "reference_x" not in moved.coords
    np.testing.assert_allclose(hs.settlement(fill, soil, x=0, layered=True).settlement, (100 / moduli).sum(), rtol=1e-6)


def test_a_pile_ends_where_its_decimals_do():
    soil = ground((0, 1e4, 0.3), (3.3, 9e4, 0.3))
    piles = [hs.Pile(force=100, radius=0.3, depth=top, length=n, base_share=1) for top, n in ((1.1, 2.2), (1, 2.3))]
    np.testing.assert_allclose(*(tensor(pile, soil, x=0, z=3.3) for pile in piles), atol=1e-6)


def test_no_rounding_passes_for_the_stress_at_a_line_load():
    soil = ground((0, 4e4, 0.5), (2, 8e3, 0.5))
    assert not abs(tensor(hs.Line(force=100, depth=2), soil, x=0, z=2)[0]) > 10


def test_abutting_areas_on_a_boundary_are_one():
    halves = [hs.Rectangle(pressure=100, width=0.7, length=2, x=x, depth=1.25) for x in (0.35, 1.05)]
    whole, places = hs.Rectangle(pressure=100, width=1.4, length=2, x=0.7, depth=1.25), {"x": [0, 0.7, 1], "z": 1.25}
    found = tensor(halves, SITE, **places)
    xr.testing.assert_allclose(found, tensor(whole, SITE, **places), rtol=0, atol=1e-5)
    assert found.isnull().any("variable").values.tolist() == [True, False, False]


@pytest.mark.parametrize("soil", HARD.values(), ids=HARD)
def test_series_over_a_grid_keep_the_tolerance_on_hard_ground(soil, monkeypatch):
    load, steps = hs.Circle(pressure=100, radius=1, depth=0.5, shear_x=20), np.geomspace(0.05, 200, 120)
    places = {"x": np.r_[-steps[::-1], steps], "y": 0.1, "z": np.linspace(0, 1.9, 120)}
    found = tensor(load, soil, **places)
    monkeypatch.setattr(tables, "_COSTS", dict.fromkeys(tables._COSTS, 1e-9))  # then no series pays
    direct = tensor(load, soil, **places | {"x": places["x"][::5]}, tolerance=1e-8)
    scale = np.maximum(abs(direct).max("variable"), 100 / (1 + direct.x**2 + direct.z**2))
    assert 0 < (abs(found - direct) / scale).max() < 1e-6


def test_many_loads_are_the_sum_of_each():
    rng = np.random.default_rng(15)
    pads = [hs.Rectangle(pressure=100, width=1, length=2, x=x, y=y, depth=0.5) for x, y in rng.uniform(0, 9, (60, 2))]
    axis = np.linspace(-40, 50, 50)
    found = hs.stress(pads, x=axis, y=axis, z=1, ground=SITE, layered=True, fields="delta_sigma_zz").delta_sigma_zz
    places = scattered(x=axis[::7], y=axis[::7], z=1)
    each = sum(tensor(pad, SITE, **places)[2] for pad in pads)
    np.testing.assert_allclose(np.diag(found)[::7], each, rtol=0, atol=1e-6)


def test_sweeps_chunks_and_threads():
    load, places = LOADS["buried rectangle"], {"x": np.linspace(-3, 3, 40), "z": np.linspace(0, 7, 30)}
    swept = ground((0, [4e4, 9e4], 0.3), ([1.25, 1.5], 8e3, 0.5), bedrock=6)
    found = tensor(load, swept, **places, threads=1)
    one = tensor(load, ground((0, 9e4, 0.3), (1.25, 8e3, 0.5), bedrock=6), **places)
    np.testing.assert_array_equal(found.sel(young=9e4, top=1.25), one)
    xr.testing.assert_identical(found, tensor(load, swept, **places, threads=3))
    xr.testing.assert_allclose(tensor(load, swept, **places, chunks={"z": 17}).compute(), found, rtol=0, atol=1e-6)
    assert json.loads(found.halfspace_model)["layered"]


def test_a_modulus_and_the_calls_poisson_stand_in():
    soil = hs.Ground({0: hs.Soil(modulus=1.2e4), 1: hs.Soil(young=3e3, poisson=0.4)})
    places = {"x": [0, 2], "z": [0.5, 2]}
    found = tensor(LOADS["circle"], soil, poisson=0.25, **places)
    xr.testing.assert_allclose(found, tensor(LOADS["circle"], ground((0, 1e4, 0.25), (1, 3e3, 0.4)), **places))


def test_strains_of_one_material_are_the_slopes_of_its_displacements():
    load, soil = LOADS["circle"], hs.Ground(hs.Soil(young=1e4))
    strains = hs.stress(load, x=1, z=1, ground=soil, fields=["epsilon_zz", "epsilon_xz"])
    moved = hs.displacement(load, x=[0.9999, 1, 1.0001], z=[0.9999, 1, 1.0001], young=1e4)
    slopes = [moved.u_z.differentiate("z"), (moved.u_z.differentiate("x") + moved.u_x.differentiate("z")) / 2]
    np.testing.assert_allclose(strains.to_dataarray(), [-slope[1, 1] for slope in slopes], rtol=1e-6)


CLAY = {"unit_weight": 18, "cohesion": 30, "k0": 1, "poisson": 0.4, "consolidation_coefficient": 1e-7}
CRUST = hs.Ground({0: hs.Soil(**{**CLAY, "cohesion": 900}, young=8e4), 2: hs.Soil(**CLAY, young=4e3)}, bedrock=7)


@pytest.mark.parametrize("buried", ["mindlin", "boussinesq"])
def test_settlement_integrates_the_layered_stress(buried):
    pad, x = hs.Rectangle(pressure=100, width=2, length=3, depth=1), np.linspace(0, 4, 40)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    in_pit = ground((0, 8e4, 0.4), (1, 4e3, 0.4), bedrock=6)
    expected = 0.0
    for top, bottom, young in ((1, 2, 8e4), (2, 7, 4e3)):
        z = top + (bottom - top) * (1 + nodes) / 2
        model = (pad, CRUST, z) if buried == "mindlin" else (pad._with(depth=0.0), in_pit, z - 1)
        stress = tensor(model[0], model[1], x=x, z=model[2])[2].values
        expected += (bottom - top) / 2 * weights @ stress / (young * 0.6 / (1.4 * 0.2))
    found = hs.settlement(pad, CRUST, x=x, top=1, buried=buried, layered=True).settlement
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-6 * expected.max())


def test_the_first_pore_pressure_is_the_layered_stress():
    load, z = LOADS["circle"], [3, 5]
    found = hs.pore_pressure(load, CRUST, x=0, z=z, time="1 hour", layered=True).pore_pressure
    np.testing.assert_allclose(found, tensor(load, CRUST, x=0, z=z)[2], rtol=1e-3)


def test_at_the_limit_pressure_the_axis_just_yields():
    limit = hs.limit_pressure(hs.RigidStrip(pressure=1, width=2), CRUST, layered=True)
    loaded, z = hs.RigidStrip(pressure=float(limit.net), width=2), np.linspace(0, 7, 701)
    ratio = hs.stress(
        loaded, x=0, z=np.r_[z, limit.depth], ground=CRUST, layered=True, fields="yield_ratio"
    ).yield_ratio
    np.testing.assert_allclose([ratio.max(), ratio[-1]], 1, rtol=1e-6)
    assert limit.net > 1.5 * hs.limit_pressure(loaded, CRUST, layered=False).net


def test_an_accuracy_that_is_not_reached_is_said(monkeypatch):
    monkeypatch.setattr(green, "_DENSITIES", (1,))
    with pytest.warns(hs.ModelWarning, match=r"reaches an error of about \de-0\d"):
        tensor(LOADS["circle"], HARD["slab"], x=3, z=1)


def test_layers_that_are_not_used_are_said():
    with pytest.warns(hs.ModelWarning, match="layered=True"):
        hs.stress(LOADS["circle"], x=0, z=1, ground=SITE)
    assert hs.stress(LOADS["circle"], x=0, z=1, ground=SITE, layered=False).sigma_zz > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ground": hs.Ground({0: hs.Soil(young=1e4), 1: hs.Soil(name="peat")})}, r"layer 2 \(peat\) has no stiffness"),
        ({"ground": hs.Ground(hs.Soil(modulus=1e4, poisson=0.5))}, "layer 1 has poisson = 0.5"),
        ({"ground": ground((0, 1e3, 0.3), (1, 1e4, 0.3), (2, [1e5, 1e12], 0.3))}, "layer 3 is 1e.09 times .* layer 1"),
        ({"ground": ground((0, 1e4, 0.3), bedrock=1)}, "below the bedrock"),
        ({"ground": None}, "needs a ground"),
        ({"layered": "yes"}, "True or False"),
        ({"layered": False, "fields": "epsilon_zz"}, "strains need layered=True"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.stress(LOADS["buried strip"], x=0, z=1, **{"ground": SITE, "layered": True, **options})


def test_displacement_takes_young_or_a_ground():
    for options in ({}, {"young": 1e4, "ground": SITE}):
        with pytest.raises(hs.InputError, match="give young for one material, or a ground"):
            hs.displacement(LOADS["circle"], x=0, z=0, **options)
