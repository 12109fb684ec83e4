"""The table of footings, against the closed forms for the mean settlement of the half-space."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import halfspace as hs

GROUND = hs.Ground(hs.Soil(unit_weight=18, modulus=1e4))
DEEP = 1e7  # the integral of sigma_zz / M is then the settlement of a half-space with E / (1 - nu^2) = M


def mean_of_rectangle(width, length):
    """Schleicher (1926), for a pressure of 100."""
    n = length / width
    factor = np.arcsinh(n) + n * np.arcsinh(1 / n) + (1 + n**3 - (1 + n * n) ** 1.5) / (3 * n)
    return 100 * width / 1e4 * 2 / np.pi * factor


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        (hs.Rectangle(pressure=100, width=2, length=2, depth=1.5), mean_of_rectangle(2, 2)),
        (hs.Rectangle(pressure=100, width=1, length=6, x=5e5, y=3, angle=25), mean_of_rectangle(1, 6)),
        (hs.Polygon(pressure=100, vertices=[(0, 0), (4, 3), (2.8, 4.6), (-1.2, 1.6)]), mean_of_rectangle(2, 5)),
        (hs.Circle(pressure=100, radius=3), 16 / (3 * np.pi) * 300 / 1e4),
        (hs.RigidCircle(pressure=100, radius=3), np.pi / 2 * 300 / 1e4),
    ],
)
def test_mean_settlement(load, expected):
    table = hs.footing_settlement(load, GROUND, depth=DEEP)
    assert table.settlement.item() == pytest.approx(expected, rel=1e-4)
    assert np.isnan(table.distortion.item())
    assert (table.footing.item(), table.neighbour.item()) == ("1", "")


def test_a_shape_that_is_not_convex_is_the_mean_of_its_parts():
    whole = hs.Polygon(pressure=100, vertices=[(0, 0), (6, 0), (6, 2), (2, 2), (2, 5), (0, 5)])
    places = [(2, 2, 1, 1), (4, 2, 4, 1), (2, 3, 1, 3.5)]  # each has the inner corner as a corner of its own
    parts = [hs.Rectangle(pressure=100, width=width, length=length, x=x, y=y) for width, length, x, y in places]
    expected = hs.footing_settlement(parts, GROUND, depth=20).settlement.values @ np.array([4, 8, 6]) / 18
    assert hs.footing_settlement(whole, GROUND, depth=20).settlement.item() == pytest.approx(expected, rel=1e-4)


def test_distortion_neighbours_and_what_is_no_footing():
    pad = hs.Rectangle(pressure=100, width=2, length=2)
    loads = [
        hs.embankment(height=2, crest_width=4, slope=2, unit_weight=20, x=-30),
        replace(pad, name="A"),
        replace(pad, name="B", pressure=300, x=3, y=4, depth=1),
        replace(pad, x=30),
        hs.Strip(name="wall", pressure=60, width=1, x=36),
        replace(pad, name="pit", pressure=-10, y=-20),
        hs.Point(force=50, x=15),
    ]
    table = hs.footing_settlement(loads, GROUND, depth=15)
    assert table.footing.values.tolist() == ["A", "B", "4", "wall"]
    assert table.neighbour.values.tolist()[:2] == ["B", "A"]
    s = table.settlement.values
    distance = np.array(
        [[np.inf, 5, 30, 36], [5, np.inf, np.hypot(27, 4), 33], [30, np.hypot(27, 4), np.inf, 6], [36, 33, 6, np.inf]]
    )
    slopes = abs(s - s[:, None]) / distance
    assert_allclose(table.distortion, slopes.max(axis=1))
    assert (table.neighbour == table.footing.values[slopes.argmax(axis=1)]).all()
    assert (table.x.values.tolist(), table.y.values.tolist()) == ([0, 3, 30, 36], [0, 4, 0, 0])

    middles = (np.arange(60) + 0.5) / 30 - 1
    under_b = hs.settlement(loads, GROUND, x=3 + middles, y=4 + middles, top=1, depth=15, buried="boussinesq")
    assert s[1] == pytest.approx(float(under_b.settlement.mean()), rel=5e-4)


def test_in_time_with_a_cutoff_and_swept_sizes():
    clay = hs.Soil(unit_weight=18, modulus=4e3, consolidation_coefficient="2 m2/year")
    ground = hs.Ground({0: GROUND.layers[0][1], 2: clay, 20: GROUND.layers[0][1]})
    pad = hs.Rectangle(pressure=150, width=[2, 3], length=3, depth=1)
    table = hs.footing_settlement(pad, ground, cutoff=0.2, time=["1 year", "900 year"])
    assert table.settlement.dims == ("width", "time", "footing")
    centre = hs.settlement(pad, ground, x=0, cutoff=0.2, buried="boussinesq")
    assert_allclose(table.cutoff_depth[:, 0, 0], centre.cutoff_depth, rtol=0.01)
    for k, width in enumerate([2, 3]):
        final = hs.footing_settlement(replace(pad, width=width), ground, depth=float(table.cutoff_depth[k, 0, 0]))
        assert table.settlement[k, 1, 0] == pytest.approx(final.settlement.item(), rel=1e-6)
    assert (table.settlement[:, 0] < 0.8 * table.settlement[:, 1]).all()


@pytest.mark.parametrize(
    ("load", "options", "message"),
    [
        (hs.Point(force=1), {"depth": 5}, "no footing"),
        (hs.Strip(pressure=1, width=1), {}, "needs a depth"),
        (hs.Strip(pressure=1, width=1, depth=3), {"depth": 2}, "below the base at 3 m"),
    ],
)
def test_refusals(load, options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.footing_settlement(load, GROUND, **options)
