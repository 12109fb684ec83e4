"""What the figures hold."""

import json
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.contour import ContourSet
from matplotlib.quiver import Quiver
from numpy.testing import assert_allclose
from oracles import LOADS

import halfspace as hs
from halfspace.model.any_load import LOAD_TYPES
from halfspace.model.base import model
from halfspace.model.plain import describe

GRID = {"x": np.linspace(-4, 4, 161), "z": np.linspace(0, 5, 101)}
STRIP = hs.Strip(pressure=100, width=2)
MAPS = [hs.plot.field, hs.plot.yield_ratio, hs.plot.isochromatics, hs.plot.fringes, hs.plot.trajectories]


def contours(ax, filled):
    return next(artist for artist in ax.collections if isinstance(artist, ContourSet) and artist.filled == filled)


def bars(ax):
    return [segment for artist in ax.collections if type(artist) is LineCollection for segment in artist.get_segments()]


@pytest.mark.parametrize("draw", MAPS)
@pytest.mark.parametrize("loads", [[], list(LOADS.values())], ids=["none", "all"])
def test_maps_have_depth_downwards_and_true_aspect(draw, loads):
    fields, ground = ["sigma_xx", "sigma_zz", "sigma_xz", "yield_ratio"], hs.Ground(hs.Soil(cohesion=30))
    result = hs.stress(loads, x=GRID["x"][::-1], y=-0.5, z=GRID["z"] ** 2 / 5, ground=ground, fields=fields)
    ax = plt.subplots()[1]
    assert draw(result, ax=ax) is ax
    ax.figure.canvas.draw()
    assert ax.yaxis_inverted()
    assert (ax.get_aspect(), ax.get_xlabel(), ax.get_xlim()) == (1, "x (m)", (-4, 4))


def test_the_outline_is_the_yield_circle():
    ground = hs.Ground(hs.Soil(cohesion=50 / np.pi))
    ax = hs.plot.yield_ratio(hs.stress(STRIP, **GRID, poisson=0.5, ground=ground, fields="yield_ratio"))
    x, z = contours(ax, filled=False).get_paths()[0].vertices.T
    assert_allclose(np.hypot(x, z - 3**0.5)[z > 1], 2, atol=2e-3)


def test_trajectories_of_a_line_load_are_rays_and_circles():
    ax = hs.plot.trajectories(hs.stress(hs.Line(force=1), **GRID))
    lines = [(line.get_color(), line.get_xydata()) for line in ax.lines]
    assert len(lines) > 20
    for colour, points in lines:
        x, z = points[(points[:, 1] > 0.3)].T
        constant = np.arctan2(x, z) if colour == "firebrick" else np.hypot(x, z)
        assert not len(x) or np.ptp(constant) < 0.02


def test_whole_fringe_orders_are_dark():
    ax = hs.plot.fringes(hs.stress(STRIP, **GRID), fringe_value=200 / np.pi)
    light = ax.images[0].get_array()
    assert light[20, 80] < 0.01  # the peak, p/pi at z = a
    assert light[75, 80] > 0.99  # half of it, at z = 3.73 a


def test_singular_edges_do_not_set_the_scale():
    ax = hs.plot.field(hs.stress(hs.RigidStrip(pressure=100, width=2), x=GRID["x"] + 1e-9, z=GRID["z"]))
    assert contours(ax, filled=True).levels.max() < 200


def test_facets_share_one_scale_and_show_their_own_load():
    result = hs.stress(replace(STRIP, pressure=[50, 100], width=[1, 2, 3]), **GRID)
    axes = hs.plot.field(result, units={"length": "cm", "stress": "MPa"})
    assert axes.shape == (2, 3)
    assert len({tuple(contours(ax, filled=True).levels) for ax in axes.flat}) == 1
    assert axes[1, 2].get_title() == "pressure = 0.1 MPa, width = 300 cm"
    assert_allclose(bars(axes[1, 2]), [[(-150, 0), (150, 0)]])
    assert_allclose(bars(hs.plot.field(result.sel(pressure=50, width=1))), [[(-0.5, 0), (0.5, 0)]])


def test_plans_and_oblique_sections_show_the_footings():
    pad = hs.Rectangle(pressure=100, width=2, length=2, depth=1, name=r"$\frac{ $5")
    ax = hs.plot.field(hs.stress(pad, x=GRID["x"], y=GRID["x"], z=2))
    ax.figure.canvas.draw()
    assert not ax.yaxis_inverted()
    assert_allclose(bars(ax), [[(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]])
    ax = hs.plot.field(hs.stress(pad, z=GRID["z"], **hs.section((-3, -3), (3, 3), 51)))
    ax.figure.canvas.draw()
    assert_allclose(bars(ax), [[(8**0.5, 1), (32**0.5, 1)]])


def test_a_huge_lazy_dataset_is_thinned(monkeypatch):
    shapes, contourf = [], plt.Axes.contourf
    monkeypatch.setattr(
        plt.Axes, "contourf", lambda ax, x, z, v, **style: shapes.append(v.shape) or contourf(ax, x, z, v, **style)
    )
    axis = np.linspace(0, 5, 4000)
    hs.plot.field(hs.stress(STRIP, x=axis, z=axis, fields="sigma_zz", chunks="auto"))
    assert shapes == [(560, 560)]


def test_profiles_and_curves():
    result = hs.stress(STRIP, **GRID)
    ax = hs.plot.profiles(result, x=[0, 1.01])
    assert ax.yaxis_inverted()
    assert [line.get_label() for line in ax.lines] == ["x = 0 m", "x = 1 m"]
    assert_allclose(ax.lines[0].get_xdata(), result.sigma_zz.sel(x=0))
    assert hs.plot.curves(hs.consolidation.degree(np.geomspace(1e-4, 1, 30))).get_xscale() == "log"
    for call, message in [
        (lambda: hs.plot.profiles(result, x=9), "within the grid"),
        (lambda: hs.plot.yield_ratio(result), "fields="),
        (lambda: hs.plot.field(result.isel(x=0)), "two of x, y and z"),
        (lambda: hs.plot.field(hs.stress(replace(STRIP, width=range(1, 99)), x=[0, 1], z=[0, 1])), "98 panels"),
    ]:
        with pytest.raises(hs.InputError, match=message):
            call()


@pytest.fixture
def own_load():
    """Makes a grid whose record holds a load of a new kind, with the given outline."""
    known = dict(LOAD_TYPES)

    def record(outline, is_plane):
        @model
        class Anchor(hs.Load):
            plane = is_plane

            def _outline(self):
                return outline

        result = hs.stress(STRIP, **GRID)
        return result.assign_attrs(halfspace_model=json.dumps({"loads": [describe(Anchor())]}))

    yield record
    LOAD_TYPES.clear()
    LOAD_TYPES.update(known)


@pytest.mark.parametrize(
    ("outline", "plane"),
    [([(1, 0)], True), ([(1, 0)], False), ([(1, -1), (1, 1)], False), ([(0, -1), (2, 1)], False)],
    ids=["line", "point", "segment", "oblique segment"],
)
def test_an_own_load_without_width_is_a_dot(own_load, outline, plane):
    ax = hs.plot.field(own_load(outline, plane))
    (dot,) = ax.lines
    assert dot.get_marker() == "o"
    assert_allclose(dot.get_xydata(), [(1, 0)])
    assert ax.get_ylim()[1] < 0
    assert ax.get_xlim() == (-4, 4)


def test_an_own_load_with_width_is_a_bar_without_arrows(own_load):
    ax = hs.plot.field(own_load([(-1, 0), (2, 0)], True))
    assert_allclose(bars(ax), [[(-1, 0), (2, 0)]])
    assert not ax.lines
    assert not any(isinstance(artist, Quiver) for artist in ax.collections)
