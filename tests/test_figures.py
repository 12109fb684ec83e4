"""That figures can be read: what they say, and that nothing in them covers anything else."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox

import halfspace as hs

GRID = {"x": np.linspace(-4, 4, 161), "z": np.linspace(0, 5, 101)}
STRIP = hs.Strip(pressure=100, width=2)
PADS = [hs.Rectangle(name=f"P{k}", pressure=150 + k, width=2, length=2, x=6 * k) for k in range(6)]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def assert_legible(figure):
    """No two labels of a panel overlap, and all text lies on the figure."""
    figure.canvas.draw()
    for ax in figure.axes:
        boxes = [Text.get_window_extent(text) for text in ax.texts]
        assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
    whole = figure.get_tightbbox().transformed(figure.dpi_scale_trans)
    assert figure.bbox.padded(1).contains(*whole.p0)
    assert figure.bbox.padded(1).contains(*whole.p1)


def test_a_map_says_what_it_shows():
    load = hs.Strip(pressure="2 ksf", width=2, shear_x="0.5 ksf", name="wall")
    ax = hs.plot.field(hs.stress(load, **GRID, poisson=0.25), "sigma_zz", units={"stress": "ksf"})
    assert ax.get_title() == r"Vertical stress $\sigma_{zz}$"
    assert "wall\n2 ksf, shear 0.5 ksf" in texts(ax)
    assert [text.get_text() for text in ax.figure.texts] == ["One material, ν = 0.25. Compression is positive."]
    assert_legible(ax.figure)


def test_contour_labels_stand_where_the_field_has_their_value():
    ax = hs.plot.field(hs.stress(STRIP, **GRID))
    labels = [text for text in ax.texts if text.get_text().isdigit()]
    assert len(labels) >= 5
    for label in labels:
        x, z = label.get_position()
        right, left = np.arctan2(x + 1, z), np.arctan2(x - 1, z)
        stress = 100 / np.pi * (right - left + np.sin(right - left) * np.cos(right + left))
        assert stress == pytest.approx(float(label.get_text()), abs=0.5)


def test_a_load_shows_its_value_at_the_time_and_none_that_varies():
    staged = hs.Strip(pressure=100, width=2, history=[(0, 0), (1e6, 0.6)])
    assert "60 kPa" in texts(hs.plot.field(hs.stress(staged, **GRID)))
    largest = hs.summary.envelope(hs.stress(hs.Strip(pressure=[50, 100], width=2), **GRID), "pressure")
    assert not [text for text in texts(hs.plot.field(largest)) if "kPa" in text]


@pytest.mark.parametrize(("length", "depth"), [(200, 8), (3, 40)])
def test_a_slender_section_is_stretched_and_says_so(length, depth):
    result = hs.stress(PADS, x=np.linspace(-length / 2, length / 2, 201), z=np.linspace(0, depth, 81))
    ax = hs.plot.field(result)
    assert_legible(ax.figure)
    assert min(ax.bbox.size) > 2 * ax.figure.dpi
    times = max(ax.get_aspect(), 1 / ax.get_aspect())
    assert (ax.get_ylabel() if length > depth else ax.get_xlabel()).endswith(f"stretched × {times:.0f}")
    assert (
        hs.plot.field(result, stretch=1).get_aspect() == hs.plot.field(result, ax=plt.subplots()[1]).get_aspect() == 1
    )


def test_names_keep_off_outlines_and_map_coordinates_are_whole():
    east, north = 612_000, 5_400_000
    pads = [hs.Rectangle(name=pad.name, pressure=150, width=2, length=2, x=east + pad.x, y=north) for pad in PADS]
    ground, plan = hs.Ground(hs.Soil(modulus=1e4)), {"x": east + np.arange(-5.0, 36), "y": north + np.arange(-9.0, 10)}
    for ax in (
        hs.plot.field(hs.stress(pads, **plan, z=1)),
        hs.plot.footings(hs.footing_settlement(pads, ground, depth=5)),
    ):
        assert_legible(ax.figure)
        names = [text.get_window_extent() for text in ax.texts if text.get_text().startswith("P")]
        outlines = [Bbox([(pad.x - 1, north - 1), (pad.x + 1, north + 1)]).transformed(ax.transData) for pad in pads]
        assert len(names) == len(pads)
        assert not any(name.padded(2).overlaps(outline) for name in names for outline in outlines)
        assert ax.xaxis.get_offset_text().get_text() == ax.yaxis.get_offset_text().get_text() == ""
        assert "5400000" in [label.get_text().partition(".")[0] for label in ax.get_yticklabels()]


def test_a_crowd_of_names_is_thinned():
    pads = [hs.Rectangle(name=f"column {k}", pressure=100, width=0.5, length=1, x=k) for k in range(40)]
    ax = hs.plot.field(hs.stress(pads, x=np.linspace(-1, 41, 99), z=np.linspace(0, 12, 30)))
    assert_legible(ax.figure)
    assert 5 < sum(text.startswith("column") for text in texts(ax)) < 40


def test_a_sweep_that_changes_nothing_shares_its_panels():
    ground = hs.Ground(hs.Soil(unit_weight=18, friction_angle=[30, 35, 40]))
    axes = hs.plot.field(hs.stress(hs.Strip(pressure=100, width=[1, 2]), **GRID, ground=ground), "sigma_zz")
    assert axes.shape == (2, 3)  # as before, with an axes for every combination
    assert [{ax.get_title() for ax in row} for row in axes] == [{"width = 1 m"}, {"width = 2 m"}]
    figure = axes[0, 0].figure
    assert len(figure.axes) == 3
    assert any("The same for every friction angle." in text.get_text() for text in figure.texts)
    assert_legible(figure)


def test_the_yield_ratio_keeps_its_outline_and_colours_on_other_levels():
    result = hs.stress(STRIP, **GRID, ground=hs.Ground(hs.Soil(cohesion=20)), fields="yield_ratio")
    bands, outline, _ = (
        c for c in hs.plot.yield_ratio(result, levels=[0.5, 0.9, 1, 4]).collections if isinstance(c, ContourSet)
    )
    assert list(outline.levels) == [1]
    (red, _, blue, _), (more_red, _, less_blue, _) = bands.to_rgba(np.array([0.95, 1.05]))
    assert red < blue
    assert more_red > less_blue


def test_separate_things_are_not_joined():
    table = hs.footing_settlement(PADS, hs.Ground(hs.Soil(modulus=1e4)), depth=5)
    ax = hs.plot.curves(table, "settlement")
    assert [line.get_linestyle() for line in ax.lines] == ["None"]
    assert [label.get_text() for label in ax.get_xticklabels()] == [pad.name for pad in PADS]
    gauges = hs.stress(STRIP, x=xr.DataArray([0, 5, 1], dims="gauge"), z=1, fields="sigma_zz")
    assert hs.plot.curves(gauges).lines[0].get_linestyle() == "None"


@pytest.mark.parametrize("is_new", [True, False])
def test_legends_cover_no_curve(is_new):
    isochrones = hs.consolidation.isochrones([0.002, 0.01, 0.05, 0.2, 0.5, 1], np.linspace(0, 1, 51))
    for result in isochrones, hs.stress(STRIP, x=0.5, z=GRID["z"]):
        ax = hs.plot.curves(result, ax=None if is_new else plt.subplots()[1])
        assert_legible(ax.figure)
        box = ax.get_legend().get_window_extent()
        assert not any(Path(ax.transData.transform(line.get_xydata())).intersects_bbox(box, False) for line in ax.lines)


def test_an_axis_names_its_quantities():
    ax = hs.plot.profiles(hs.stress(STRIP, **GRID), ["sigma_xx", "sigma_zz"], x=0)
    assert ax.get_xlabel() == r"$\sigma_{xx}$ and $\sigma_{zz}$ (kPa)"
    limits = hs.limit_pressure(hs.Strip(pressure=1, width=[1, 2]), hs.Ground(hs.Soil(cohesion=20)))
    assert hs.plot.curves(limits).get_ylabel() == "gross and net limit pressure (kPa)"


def test_an_earth_pressure_diagram_has_its_layers_and_resultant():
    sand, silt = hs.Soil(unit_weight=18, k0=0.4, name="sand"), hs.Soil(unit_weight=20, k0=0.8, name="silt")
    diagram = hs.earth_pressure.pressure(hs.Ground({0: sand, 2.2: silt}), z=np.linspace(0, 6, 13), side="rest")
    ax = hs.plot.curves(diagram)
    # A triangle in the sand, and a rectangle and a triangle in the silt.
    forces = np.array([0.4 * 18 * 2.2**2 / 2, 0.8 * 18 * 2.2 * 3.8, 0.8 * 20 * 3.8**2 / 2])
    depth = np.average([2.2 * 2 / 3, 2.2 + 3.8 / 2, 2.2 + 3.8 * 2 / 3], weights=forces)
    assert texts(ax) == ["sand", "silt", f"resultant of 0 to 6 m\n≈ {forces.sum():.0f} kN/m at z ≈ {depth:.3g} m"]
    assert ax.get_title() == "Earth pressure at rest"
    assert_legible(ax.figure)


def test_rounding_is_not_drawn_as_a_field():
    pad = hs.Rectangle(pressure=200, width=2, length=3, eccentricity_x=0.2)
    result = hs.stress(pad, x=GRID["x"][::4] + 0.01, z=GRID["z"][::4])
    ax = hs.plot.field(result, "sigma_xy")
    assert ax.get_title().endswith("is 0")
    assert sum(len(path.vertices) > 0 for path in ax.collections[0].get_paths()) == 1
    assert not hs.plot.field(result, "sigma_xz").get_title().endswith("is 0")


def test_loads_on_one_spot_are_all_named():
    loads = [hs.Strip(name="fill", pressure=70, width=4), hs.Strip(name="preload", pressure=20, width=2)]
    assert "fill: 70 kPa\npreload: 20 kPa" in texts(hs.plot.field(hs.stress(loads, **GRID)))


def test_an_oblique_section_names_its_ends_in_full():
    line = hs.section((512335.5, 5412297), (512357, 5412312), 9)
    assert (
        "(512335.5, 5412297) towards (512357, 5412312)"
        in hs.plot.field(hs.stress(STRIP, **line, z=[1, 9])).get_xlabel()
    )
