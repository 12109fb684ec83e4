"""Settlement, against closed forms and SciPy's quadrature of textbook stresses."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import LOADS, graded
from scipy.integrate import quad
from scipy.optimize import brentq

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("ignore::halfspace.ModelWarning")  # these tests go to extremes

STIFF = hs.Soil(unit_weight=18, modulus=1e4)
TANK, STRIP = hs.Circle(pressure=100, radius=2), hs.Strip(pressure=100, width=2)


def under_tank(z):
    return 100 * (1 - (1 + 4 / z**2) ** -1.5)


def strip_integral(x, z):
    """Of sigma_zz over depth, under STRIP."""
    return sum(100 / np.pi * (z * np.arctan(u / z) + (u * np.log1p(z * z / u**2) if u else 0)) for u in (1 + x, 1 - x))


def test_strip_on_two_layers():
    x = [0, 0.9, 1 - 1e-7, 1, 1 + 1e-5, 1.01, 3, 40]
    result = hs.settlement(STRIP, hs.Ground({0: STIFF, 3: replace(STIFF, modulus=2e3)}), x=x, depth=12)
    expected = [strip_integral(a, 3) / 1e4 + (strip_integral(a, 12) - strip_integral(a, 3)) / 2e3 for a in x]
    assert_allclose(result.settlement, expected, rtol=1e-7)


@pytest.mark.parametrize("load", LOADS.values(), ids=LOADS)
def test_every_load(load):
    x, plane = [-3, 0.3, 1.25, 1.2501], getattr(load, "depth", 0)
    z, weights = np.hstack([graded(0, 1.25, plane, 1e-16 if not plane else 1e-10), graded(1.25, 9, 0, 1e-10)])
    expected = weights @ hs.stress(load, x=x, y=-0.5, z=z, fields="sigma_zz").sigma_zz.values / 1e4
    assert_allclose(hs.settlement(load, hs.Ground(STIFF), x=x, y=-0.5, depth=9).settlement, expected, rtol=1e-6)


def test_under_a_concentrated_load_it_is_unbounded():
    for load in hs.Point(force=1), hs.Line(force=1), hs.Line(force=1, depth=1):
        assert np.isnan(hs.settlement(load, hs.Ground(STIFF), x=[0, 1], depth=5).settlement).values.tolist() == [
            True,
            False,
        ]


def test_compression_indices_with_a_kink_at_any_depth():
    pressures = np.linspace(20, 140, 60)
    clay = hs.Soil(
        unit_weight=18, compression_index=0.3, recompression_index=0.04, void_ratio=0.9, preconsolidation=pressures
    )

    def strain(z, preconsolidation):
        before = 18 * z - 9.81 * max(z - 2, 0)
        after, peak = before + under_tank(z), max(preconsolidation, before)
        return (0.04 * np.log10(min(after, peak) / before) + 0.3 * np.log10(max(after, peak) / peak)) / 1.9

    expected = [
        quad(strain, 0, 10, (p,), points=np.arange(0.25, 10, 0.25), epsrel=1e-9, epsabs=0, limit=2000)[0]
        for p in pressures
    ]
    assert_allclose(hs.settlement(TANK, hs.Ground(clay, water_table=2), x=0, depth=10).settlement, expected, rtol=1e-7)


def test_cutoff():
    end = brentq(lambda z: under_tank(z) - 0.2 * 18 * z, 1, 50)
    result = hs.settlement(TANK, hs.Ground(STIFF), x=[0, 50], cutoff=0.2)
    assert_allclose(result.cutoff_depth, [end, 0], rtol=1e-9)
    assert_allclose(result.settlement, [quad(under_tank, 0, end)[0] / 1e4, 0], rtol=1e-8)
    assert hs.settlement(TANK, hs.Ground(STIFF), x=0, cutoff=0.2, depth=2).cutoff_depth == 2


def test_clay_consolidates_and_sand_settles_at_once():
    clay = hs.Soil(unit_weight=18, modulus=2e3, consolidation_coefficient=1e-7, drainage="top")
    result = hs.settlement(
        STRIP,
        hs.Ground({0: STIFF, 3: clay, 5: STIFF}),
        x=0,
        depth=5,
        time=[0, 0.2 * 4 / 1e-7, np.inf],
        method="layerwise",
    )
    sand, final = strip_integral(0, 3) / 1e4, (strip_integral(0, 5) - strip_integral(0, 3)) / 2e3
    assert_allclose(result.settlement, sand + final * np.array([0, 0.504088, 1]), rtol=1e-6)


def test_sweeps_equal_single_calls():
    def settle(depth, modulus):
        pad = hs.Rectangle(pressure=100, width=2, length=3, depth=depth)
        return hs.settlement(pad, hs.Ground(replace(STIFF, modulus=modulus)), x=[0, 2], y=[0, 1, 3], depth=8, top=1)

    swept = settle([0, 1.5], [1e3, 1e4]).settlement
    assert swept.dims == ("depth", "modulus", "y", "x")
    xr.testing.assert_allclose(swept.sel(depth=1.5, modulus=1e3, drop=True), settle(1.5, 1e3).settlement, rtol=1e-9)


def test_memory_stays_far_below_the_3d_field():
    axis = np.linspace(-5, 5, 500)
    hs.settlement(TANK, hs.Ground(STIFF), x=0, depth=10)
    tracemalloc.start()
    hs.settlement(TANK, hs.Ground(STIFF), x=axis, y=axis, depth=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 500**2 * 32


@pytest.mark.parametrize(
    ("soil", "options", "message"),
    [
        (STIFF, {}, "needs a depth"),
        (hs.Soil(), {"depth": 5}, "layer 1 needs a modulus"),
        (hs.Soil(modulus=1e3), {"cutoff": 0.2}, "never falls"),
        (hs.Soil(compression_index=0.3, void_ratio=1), {"depth": 5}, "overburden"),
        (replace(STIFF, permeability=1e-9), {"cutoff": 0.2, "time": 1}, "no bottom"),
    ],
)
def test_refusals(soil, options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.settlement(TANK, hs.Ground(soil), x=0, **options)
