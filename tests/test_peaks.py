"""Which peaks the summary calls unbounded. The expected ones follow from the closed forms at the edges."""

import numpy as np
import pytest
import xarray as xr

import halfspace as hs
from halfspace.analysis.peaks import unbounded_fields
from halfspace.cli.summary import summarise
from halfspace.model.display import Display
from halfspace.model.wording import as_given, rounded

SECTION = {"x": np.linspace(-3.1, 3.3, 12), "z": np.linspace(0, 4, 9)}
UP, BOTH = (False, True), (True, True)
PUNCH = {"sigma_xx": UP, "sigma_zz": UP, "sigma_xz": BOTH}


def found(loads, **arguments):
    return unbounded_fields(hs.stress(loads, **{**SECTION, "fields": list(PUNCH), **arguments}))


@pytest.mark.parametrize(
    ("loads", "arguments", "expected"),
    [
        (hs.Strip(pressure=100, width=2), {}, {}),
        (hs.HertzStrip(pressure=100, width=2, shear_x=30), {}, {}),
        (hs.embankment(height=2, crest_width=1, slope=1, unit_weight=20), {}, {}),
        (hs.RigidStrip(pressure=100, width=2), {}, PUNCH),
        (hs.RigidStrip(pressure=100, width=2, x=5.4e6), {"x": 5.4e6 + SECTION["x"]}, PUNCH),
        (hs.RigidStrip(pressure=100, width=2), {"z": np.linspace(1, 4, 9)}, {}),
        (hs.RigidStrip(pressure=100, width=2), {"x": np.linspace(-0.5, 0.5, 9)}, {}),
        (hs.RigidStrip(pressure=100, width=2), {"x": 0}, {}),
        (hs.RigidStrip(pressure=100, width=[20, 2]), {}, PUNCH),
        (hs.RigidCircle(pressure=100, radius=1), {"y": 0.37, "fields": "sigma_zz"}, {"sigma_zz": UP}),
        (hs.RigidCircle(pressure=100, radius=1), {"y": 1.2}, {}),
        (hs.Line(force=-10), {"x": 0, "fields": "sigma_zz"}, {"sigma_zz": (True, False)}),
        # A uniform shear has a logarithm in sigma_xx, of either sign. Between equal ones they cancel.
        (hs.Strip(pressure=100, width=2, shear_x=10), {}, {"sigma_xx": BOTH}),
        ([hs.Strip(pressure=100, width=10, shear_x=10, x=x) for x in (-5, 5)], {}, {}),
        # So has the vertical shear at a buried edge, in proportion to 1 - 2 nu.
        (hs.Strip(pressure=100, width=2, depth=1), {}, {"sigma_xz": BOTH}),
        (hs.Strip(pressure=100, width=2, depth=1), {"poisson": 0.5}, {}),
    ],
)
def test_only_singular_edges_on_the_grid_count(loads, arguments, expected):
    assert found(loads, **arguments) == expected


def test_scattered_points_have_true_peaks():
    places = {axis: xr.DataArray([0.0, 1.001], dims="point") for axis in "xz"}
    assert found(hs.RigidStrip(pressure=100, width=2), **places) == {}


def test_a_point_load_sinks_without_bound():
    moved = hs.displacement([hs.Point(force=10), hs.Strip(pressure=1, width=1)], **SECTION, young=1e4, reference=(9, 0))
    assert unbounded_fields(moved)["u_z"] == UP


@pytest.mark.parametrize("points", [40, 301])
def test_the_summary_does_not_depend_on_the_grid(points):
    punch, grid = (
        hs.RigidCircle(pressure=500, radius=1),
        {"x": np.linspace(-3, 3, points), "z": np.linspace(0, 3, points)},
    )
    summary = summarise(hs.stress(punch, **grid, fields="sigma_zz"), Display())
    assert summary.rows == [("sigma_zz", "0 kPa to unbounded")]
    assert "edge of a load" in summary.remarks[0]


@pytest.mark.parametrize(("is_flat", "peak"), [(True, "unbounded"), (False, "kPa")])
def test_a_flat_indenter_has_no_peak_but_a_ball_has(is_flat, peak):
    axis = np.linspace(-1.5, 1.5, 41)
    squared = xr.DataArray(axis**2 + axis[:, None] ** 2, {"y": axis, "x": axis})
    height = xr.where(squared < 1, 0.0, -0.1) if is_flat else -squared / 200
    contact = hs.contact.indent(height, hs.Ground(hs.Soil(young=1e4)), force=100)
    assert summarise(contact, Display()).rows[0].text.endswith(peak)


def test_numbers_read_as_an_engineer_writes_them():
    assert [rounded(v) for v in (0.9999999999999998, 39600.4, -0.0, 0.492316, 2e-10)] == [
        "1",
        "39600",
        "0",
        "0.4923",
        "2e-10",
    ]
    assert [as_given(v) for v in (0.3048 / 0.1016, 5400012.345, 40e3 / (25 * np.pi))] == ["3", "5400012.345", "509.3"]
