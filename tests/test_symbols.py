"""What the figures show of shear, eccentricity, domes and piles."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import halfspace as hs
from halfspace.field.record import attributes
from halfspace.model.display import Display
from halfspace.plot.plans import draw_plan
from halfspace.plot.sections import draw_section


@pytest.fixture(autouse=True)
def _close():
    yield
    plt.close("all")


def drawn(load, *, plan=False, y=0.0):
    """The artists by their labels; the grey blocks come first."""
    panel = xr.Dataset(coords={"x": [-5.0, 5.0], "y": y}, attrs=attributes(None, [load], None))
    ax = plt.figure().add_subplot(xlim=(-5, 5), ylim=(-5, 5) if plan else (10, 0), aspect=1)
    draw_plan(ax, panel, Display()) if plan else draw_section(ax, panel, "x", Display())
    return {"blocks": ax.collections[0]} | {artist.get_label(): artist for artist in (*ax.collections, *ax.lines)}


def corners(collection):
    return collection.get_paths()[0].vertices


def test_shear_shows_its_direction_and_only_where_there_is_one():
    assert not {"_shear", "_away", "_towards"} & set(drawn(hs.Rectangle(pressure=9, width=2, length=2)))
    pad = hs.Rectangle(pressure=9, width=2, length=2, shear_x=-3, shear_y=4)
    section, arrow = drawn(pad), drawn(pad, plan=True)["_shear"]
    assert section["_shear"].U[0] < 0
    assert {"_away", "_towards"} & set(section) == {"_away"}
    assert_allclose(np.r_[arrow.U, arrow.V] / np.hypot(arrow.U, arrow.V), [-0.6, 0.8])


@pytest.mark.parametrize("shape", [{}, {"length": 2}])
def test_a_lifted_pressure_is_a_triangle_three_times_the_distance_to_the_edge(shape):
    load = (hs.Rectangle if shape else hs.Strip)(pressure=9, width=4, x=1, eccentricity_x=1.5, **shape)
    x, z = corners(drawn(load)["_pressure"]).T
    assert x[z < -1e-9].min() == pytest.approx(1.5, abs=0.05)
    plan = drawn(load, plan=True)
    assert_allclose(np.sort(corners(plan["_lifted"])[:, 0])[[0, -1]], [-1, 1.5])
    assert plan["_resultant"].get_xdata()[0] == 2.5


def test_a_punch_touches_over_four_times_that_distance():
    x, z = corners(drawn(hs.RigidStrip(force=10, width=4, moment=-15, lift_off=True))["blocks"]).T
    assert x[z == 0].max() == pytest.approx(0, abs=0.05)


def test_a_dome_is_lower_off_its_centre():
    ball = hs.HertzCircle(pressure=9, radius=1, x=2)
    full, lower = (corners(drawn(ball, y=y)["blocks"])[:, 1].min() for y in (0.0, 0.6))
    assert lower / full == pytest.approx(0.8, abs=1e-3)


def test_a_pile_and_a_buried_circle_are_at_their_depths():
    artists = drawn(hs.Pile(force=9, length=5, radius=0.3, depth=1, base_share=0.5))
    assert set(corners(artists["blocks"])[:, 1]) == {1, 6}
    assert artists["_arrows"].Y.max() == 6
    arrows = drawn(hs.Circle(pressure=9, radius=1, depth=3))["_arrows"]
    assert_allclose(arrows.Y + arrows.V, 3)
