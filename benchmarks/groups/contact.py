"""Pressure maps and footings: against one rectangle, and against their own size."""

import tracemalloc
from functools import partial
from math import ceil, sqrt

import numpy as np
import xarray as xr
from figures import Figure, Ratio
from timing import Race, assert_close

import halfspace as hs

MEMORY = "footings: memory of 10 times as many"
FIGURES = [
    Ratio("pressure map at 32 depths: time over one rectangle", "pressure map", "halfspace", "rectangle", most=25),
    Ratio("pressure map, section: time of 10 times the cells", "section of a map", "10 x cells", most=15),
    Ratio("footings: time of 10 times as many", "footings", "10 x footings", most=15),
    Figure(MEMORY, most=12),
]
GROUND = hs.Ground({0: hs.Soil(young=4e4), 3: hs.Soil(young=1e4, poisson=0.4), 8: hs.Soil(young=8e4)})


def _map(side):
    """Every cell is loaded."""
    axis = np.linspace(-1, 1, side)
    return hs.PressureMap(xr.DataArray(np.random.default_rng(0).uniform(1, 100, (side, side)), {"y": axis, "x": axis}))


def _check_sample(load, result):
    """A few points go cell by cell, with neither transforms nor clusters."""
    sample = result.thin({dim: ceil(size / 3) for dim, size in result.sizes.items()})
    exact = hs.stress(load, **{axis: sample[axis].values for axis in "xyz"})
    assert_close(sample, exact, 1e-5, "halfspace", whole=result)


def _on_its_grid(side):
    load = _map(side)
    points = {"x": load.pressure.x.values, "y": load.pressure.y.values, "z": np.linspace(0, 1, 32)}
    calls = {
        "halfspace": partial(hs.stress, load, **points, tolerance=1e-6),
        "rectangle": partial(hs.stress, hs.Rectangle(pressure=100, width=1, length=1.2), **points),
    }
    return Race("pressure map", calls, 3, lambda results: _check_sample(load, results["halfspace"]))


def _section(side):
    points = {"x": np.linspace(-1.1, 1.1, side), "y": 0.1, "z": np.linspace(0.001, 1, side // 2), "tolerance": 1e-6}
    small, large = _map(round(side / sqrt(10))), _map(side)
    calls = {"halfspace": partial(hs.stress, small, **points), "10 x cells": partial(hs.stress, large, **points)}
    return Race("section of a map", calls, 2, lambda results: _check_sample(small, results["halfspace"]))


def _footings(count):
    """Rigid pads of three sizes on a raster of 6 m."""
    across = ceil(sqrt(count))
    bases = [
        hs.Rectangle(pressure=200, width=2 + k % 3 / 2, length=2.5, x=6 * (k % across), y=6 * (k // across), depth=1.5)
        for k in range(count)
    ]
    return partial(hs.contact.footings, [hs.Footing(base=base) for base in bases], GROUND)


def _check_footings(results):
    solved = results["halfspace"]
    row = solved.footings.isel(footing=-1)
    ground = hs.displacement(solved.loads, x=float(row.x) + 0.1, y=float(row.y) + 0.2, z=1.5, ground=GROUND).u_z
    np.testing.assert_allclose(ground, row.settlement + 0.1 * row.tilt_x + 0.2 * row.tilt_y, rtol=2e-3)


def _count(size):
    return ceil(100 * (size / 4096) ** 2)


def races(size):
    yield _on_its_grid(size // 8)
    yield _section(size // 8)
    calls = {"halfspace": _footings(_count(size)), "10 x footings": _footings(10 * _count(size))}
    yield Race("footings", calls, 2, _check_footings)


def probes(size):
    peaks = []
    for solve in (_footings(_count(size)), _footings(10 * _count(size))):
        tracemalloc.start()
        solve()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return {MEMORY: peaks[1] / peaks[0]}
