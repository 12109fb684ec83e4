"""The contact of footings and rafts. ``data/rafts.jsonl`` is by Galerkin's method, without lift-off."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy import special

import halfspace as hs
from halfspace.contact.foundations import pressing, solving
from halfspace.field.record import recorded
from halfspace.model.plain import make_load

RAFTS = [json.loads(line) for line in (Path(__file__).parent / "data" / "rafts.jsonl").read_text().splitlines()]
SOIL = hs.Ground(hs.Soil(young=18_200, poisson=0.3))  # E / (1 - nu^2) = 2e4
LAYERS = hs.Ground({0: hs.Soil(young=4e4), 2: hs.Soil(young=1e4, poisson=0.45)}, bedrock=9)


def solve(base, ground=SOIL, **options):
    return hs.contact.footings(hs.Footing(base=base), ground, **options)


def resultant(load):
    cells = [own for own, _ in load._cells()]
    return sum(np.array([own._force() * arm for arm in (1, *own._centroid())]).sum(axis=1) for own in cells)


def test_boussinesqs_circle():
    solved = solve(hs.Circle(force=1000, radius=2, x=5, eccentricity_y=0.3))
    row = solved.footings.isel(footing=0)
    np.testing.assert_allclose([row.settlement, row.tilt_y], [1000 / (4 * 2e4), 0.75 * 300 / (8 * 2e4)], rtol=1e-3)
    assert abs(row.settlement * 80 - 1) < row.error < 1e-3
    r = np.array([0, 0.5, 1, 1.5])
    np.testing.assert_allclose(solved.at(x=5 + r).pressure, 1000 / (4 * np.pi * np.sqrt(4 - r**2)), rtol=0.03)
    np.testing.assert_allclose(resultant(solved.loads[0]), [1000, 5000, 300], rtol=1e-12)


def test_the_pressure_between_the_cells_holds_up_to_the_edge():
    r, turn = np.array([[0.7], [0.8], [0.9], [0.95], [0.98]]), np.linspace(0, 2, 40)
    x, y = (xr.DataArray((r * own).ravel(), dims="point") for own in (np.cos(turn), np.sin(turn)))
    found = solve(hs.Circle(pressure=2, radius=1)).at(x=x, y=y).pressure
    np.testing.assert_allclose(found, 1 / np.sqrt(1 - x**2 - y**2), rtol=0.03)

    edges = np.cos(np.linspace(np.pi, 0, 201))
    middles, steps = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    square = solve(hs.Rectangle(force=400, width=2, length=2)).at(x=middles, y=middles).pressure
    np.testing.assert_allclose(steps @ square.values @ steps, 400, rtol=0.02)


def test_a_small_pad_beside_a_large_one():
    """The values are from rectangular boundary elements, graded towards the pad and extrapolated."""
    pads = [hs.Rectangle(force=40_000, width=20, length=20), hs.Rectangle(force=200, width=1, length=1, x=10.6)]
    row = hs.contact.footings([hs.Footing(base=pad) for pad in pads], hs.Soil(young=2e4)).footings.isel(footing=1)
    np.testing.assert_allclose(row.settlement, 0.07241, rtol=1e-3)
    np.testing.assert_allclose(row.tilt_x, -0.01084, rtol=5e-3)


def test_the_middle_of_a_long_footing_has_sadowskys_pressure():
    x = np.array([0, 0.3, 0.6, 0.8])
    pressure = solve(hs.Rectangle(pressure=100, width=2, length=30)).at(x=x).pressure
    np.testing.assert_allclose(pressure / pressure[0], 1 / np.sqrt(1 - x**2), rtol=0.03)


def test_the_square_has_its_capacitance():
    """Read (1997), and the rocking stiffness of 0.2601."""
    row = solve(hs.Rectangle(force=2e4, width=1, length=1, angle=30, eccentricity_x=0.1)).footings
    np.testing.assert_allclose([row.settlement, row.tilt_x], [[1 / (np.pi * 0.3667874)], [0.1 / 0.2601]], rtol=1e-3)


@pytest.mark.parametrize(("ratio", "stiffness"), [(0.2, 1.2806), (1, 3.6187)])
def test_hayes_circle_on_a_layer(ratio, stiffness):
    solved = solve(hs.Circle(force=8e4, radius=1), hs.Ground(hs.Soil(young=3e4, poisson=0.5), bedrock=1 / ratio))
    np.testing.assert_allclose(1 / solved.footings.settlement, stiffness, rtol=1e-3)


def test_a_circle_lifts_off_at_a_third_of_its_radius():
    solved = [solve(hs.Circle(force=100, radius=3, eccentricity_x=e), tolerance=3e-3) for e in (0.98, 1.03, 1.8)]
    first, second, third = (float(own.footings.contact_share[0]) for own in solved)
    assert first == 1 > second > 0.97 > 0.7 > third
    assert solved[2].loads[0].pressures.min() == 0
    np.testing.assert_allclose(resultant(solved[2].loads[0]), [100, 180, 0], atol=1e-10)
    beyond = {"x": -2.9, "y": 0}  # where the footing stands above the ground
    assert solved[2].at(**beyond).settlement < hs.displacement(solved[2].loads, **beyond, z=0, ground=SOIL).u_z
    assert solve(hs.Circle(force=100, radius=3, eccentricity_x=1.8), lift_off=False).loads[0].pressures.min() < 0


def test_a_cap_leaves_a_sum_of_punches():
    """Inside the radius c the ground is flat, under the cap's uniform pressure less a crack's; so P follows from c."""
    c, cap = 0.7, 300
    force = 2 * cap * (np.arccos(c) + c * np.sqrt(1 - c**2))
    solved = solve(hs.Circle(force=force, radius=1), most_pressure=cap)
    np.testing.assert_allclose(solved.footings.settlement, 2 * cap * np.sqrt(1 - c**2) / 2e4, rtol=1e-3)
    np.testing.assert_allclose(solved.at(x=[0, 0.9]).pressure, [2 * cap * np.arccos(c) / np.pi, cap], rtol=0.02)


@pytest.mark.parametrize("row", RAFTS[:2] + RAFTS[2::2])
def test_galerkins_rafts_on_layers(row):
    plate = dict(row["raft"])
    base = hs.Circle(radius=plate.pop("radius"), pressure=plate.pop("pressure"))
    layers = {layer["top"]: hs.Soil(young=layer["young"], poisson=layer["poisson"]) for layer in row["layers"]}
    ground = hs.Ground(layers, bedrock=row["bedrock"])
    found = hs.contact.footings(hs.Footing(base=base, **plate), ground, lift_off=False).at(x=[0, base.radius])
    np.testing.assert_allclose(found.settlement, [row["centre"], row["rim"]], rtol=6e-4)
    np.testing.assert_allclose([found.moment_xx[0], found.moment_yy[0]], row.get("centre_moment", np.nan), rtol=0.01)


def test_a_plates_limits():
    base, x = hs.Rectangle(pressure=100, width=4, length=3, eccentricity_x=0.2), [-2, 0, 1, 2]
    limp, stiff = (
        hs.contact.footings(hs.Footing(base=base, thickness=1, young=young), SOIL, tolerance=2e-3).at(x=x)
        for young in (1e-6, 1e14)
    )
    flexible = hs.displacement(base, x=x, z=0, ground=SOIL).u_z
    np.testing.assert_allclose(limp.settlement, flexible, rtol=5e-3)
    np.testing.assert_allclose(limp.pressure[1:3], [100, 115], rtol=0.01)
    np.testing.assert_allclose(stiff.settlement, solve(base).at(x=x).settlement, rtol=5e-3)


def test_a_column_on_a_wide_plate():
    """Holl (1938): w = P l^2/(3 sqrt 3 D), with l^3 = 2 D (1 - nu^2)/E = 1; and the moment round the column."""
    raft = hs.Footing(base=hs.Circle(pressure=0, radius=7), thickness=0.2, young=1.44e7, loads=hs.Point(force=100))
    solved = hs.contact.footings(raft, SOIL, lift_off=False, tolerance=2e-3)
    np.testing.assert_allclose(solved.footings.settlement, 100 / (3 * np.sqrt(3) * 1e4), rtol=5e-3)
    k = np.arange(0.005, 2000, 0.01)
    spectrum = k**2 / (1 + k**3) * (0.2 * special.j0(k) + 0.8 * special.j1(k) / k)
    np.testing.assert_allclose(solved.at(x=1).moment_yy, 100 / (2 * np.pi) * 0.01 * spectrum.sum(), rtol=0.03)


def test_the_moment_under_a_slender_column():
    """The plate is that of Holl's test, and the column's radius a tenth of its bending length."""
    column = hs.Circle(force=100, radius=0.1, x=0.2)
    raft = hs.Footing(base=hs.Circle(pressure=0, radius=6), thickness=0.2, young=1.44e7, loads=column)
    found = hs.contact.footings(raft, SOIL, lift_off=False, tolerance=2e-3).at(x=0.2)
    k = np.arange(0.005, 5000, 0.01)
    spectrum = k**2 / (1 + k**3) * 0.6 * 2 * special.j1(0.1 * k) / (0.1 * k)
    np.testing.assert_allclose([found.moment_xx, found.moment_yy], 100 / (2 * np.pi) * 0.01 * spectrum.sum(), rtol=0.01)


def test_a_slender_column_far_from_the_middle_of_a_large_raft():
    """Under it the mean moment grows by (1 + nu) P/(4 pi) with the logarithm of one over its width."""

    def moment(width):
        column = hs.Rectangle(force=100, width=width, length=width, x=20, y=10)
        raft = hs.Footing(base=hs.Rectangle(pressure=5, width=60, length=40), thickness=2, young=3e7, loads=column)
        return hs.contact.footings(raft, SOIL, tolerance=5e-3).at(x=20, y=10).moment_xx

    np.testing.assert_allclose(moment(0.15) - moment(0.6), 120 / (4 * np.pi) * np.log(4), rtol=0.02)


def test_under_the_solved_loads_the_ground_follows_every_footing():
    pads = [
        hs.Rectangle(pressure=200, width=2, length=2, depth=1, name="A"),
        hs.Rectangle(pressure=100, width=2, length=2, x=2, depth=1),
        hs.Polygon(pressure=150, vertices=[(5, 0), (8, 0), (8, 1), (6, 1), (6, 3), (5, 3)], depth=2),
        hs.Circle(pressure=300, radius=1, x=20, y=5),
    ]
    fill = hs.Strip(pressure=40, width=4, x=-5)
    solved = hs.contact.footings([hs.Footing(base=pad) for pad in pads], LAYERS, fill, tolerance=5e-3)
    assert list(solved.footings.footing) == ["A", "2", "3", "4"]
    for pad, (x, y) in zip(pads, [(0.3, 0.2), (2.3, -0.2), (5.5, 0.7), (20.2, 5.3)], strict=True):
        ground = hs.displacement(solved.loads, x=x, y=y, z=pad.depth, ground=LAYERS).u_z
        np.testing.assert_allclose(solved.at(x=x, y=y).settlement, ground, rtol=3e-3)
    beside = solved.at(x=12, y=0)
    assert beside.pressure == 0 and beside.moment_xx.isnull()
    np.testing.assert_allclose(
        beside.settlement, hs.displacement(solved.loads, x=12, z=0, ground=LAYERS).u_z, rtol=1e-3
    )


def test_the_solved_load_gives_the_punchs_field_and_is_recorded(tmp_path):
    (load,), places = solve(hs.Circle(pressure=100, radius=1)).loads, {"x": [0, 1, 3], "z": [0.5, 2]}
    field = hs.stress(load, **places)
    xr.testing.assert_allclose(field, hs.stress(hs.RigidCircle(pressure=100, radius=1), **places), rtol=0, atol=0.5)
    field.to_netcdf(tmp_path / "field.nc")
    assert make_load(recorded(xr.load_dataset(tmp_path / "field.nc"))["loads"][0]) == load


SQUARE = hs.Rectangle(pressure=100, width=2, length=2)


@pytest.mark.parametrize(
    ("footings", "options", "message"),
    [
        (
            [{"base": SQUARE}, {"base": hs.Circle(pressure=9, radius=1, x=1.9, name="B")}],
            {},
            r"1 and footing 2 \(B\) overlap",
        ),
        ([{"base": SQUARE, "loads": hs.Point(force=-300, x=0.5)}], {}, "would overturn"),
        ([{"base": SQUARE._with(pressure=-5.0)}], {}, "nothing holds it down"),
        ([{"base": SQUARE._with(eccentricity_x=0.5)}], {"most_pressure": 190}, "at most 3[78]"),
        ([{"base": SQUARE, "loads": hs.Point(force=9, x=1.1, name="C7")}], {}, r"\(C7\) of footing 1, .* lies off it"),
        ([{"base": SQUARE, "loads": hs.Circle(pressure=9, radius=1.1)}], {}, "not wholly on it"),
        ([{"base": SQUARE}], {"loads": hs.Strip(pressure=9, width=1, x=5)}, "without a bedrock"),
        ([{"base": SQUARE}], {"loads": hs.Point(force=[1, 2], x=5)}, "solve in a loop"),
        ([{"base": hs.Circle(pressure=9, radius=[1, 2])}], {}, "solve in a loop"),
        ([{"base": SQUARE, "thickness": 1}], {}, "both its thickness and its young"),
        ([{"base": hs.Strip(pressure=9, width=1)}], {}, "base must be"),
        ([], {}, "one Footing or several"),
    ],
)
def test_bad_input_names_its_cause(footings, options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.contact.footings([hs.Footing(**own) for own in footings], SOIL, **options)


def test_what_falls_short_is_said(monkeypatch):
    with pytest.warns(hs.ModelWarning, match="contact is smooth"):
        solve(SQUARE._with(shear_x=5.0))
    with pytest.warns(hs.ModelWarning, match="30 kPa, far below"):
        hs.contact.footings(hs.Footing(base=SQUARE, thickness=1, young=30), SOIL, tolerance=0.1)
    with pytest.warns(hs.ModelWarning, match="narrower than its smallest elements"):
        needle = hs.Circle(force=1, radius=1e-4)
        hs.contact.footings(hs.Footing(base=SQUARE, thickness=1, young=3e7, loads=needle), SOIL, tolerance=0.1)
    monkeypatch.setattr(solving, "_MOST_CELLS", 300)
    with pytest.warns(hs.ModelWarning, match="miss the tolerance"):
        solve(SQUARE._with(eccentricity_x=0.1))
    monkeypatch.setattr(pressing, "_MOST_PIVOTS", 1)
    with pytest.warns(hs.ModelWarning, match="footing 1 has not converged"):
        solve(SQUARE._with(eccentricity_x=0.6), tolerance=0.1)
