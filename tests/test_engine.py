"""Broadcasting, threads, memory, compiling, and bad input."""

import dataclasses
import multiprocessing
import os
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from oracles import LOADS, scattered

import halfspace as hs
from halfspace.model.base import rules

STRIP, SOIL = (
    LOADS["buried strip"],
    hs.Soil(unit_weight=18, cohesion=5, friction_angle=30, k0=0.6, saturated_unit_weight=20),
)
GROUND = hs.Ground(SOIL, water_table=1, surcharge=10)
GRID = {"x": np.linspace(-3, 4, 37), "z": np.linspace(0.05, 5, 7)}


def test_labels():
    result = hs.stress(replace(LOADS["circle"], radius=[1, 2]), x=[0, 1, 2], y=[0, 1], z=[1], poisson=[0.2, 0.3])
    assert result.sigma_zz.dims == ("radius", "poisson", "z", "y", "x")
    assert len(result) == 6
    assert result.z.attrs["positive"] == "down"
    assert all({"units", "long_name"} <= variable.attrs.keys() for variable in result.variables.values())
    assert list(hs.stress(STRIP, x=0, z=1)) == ["sigma_xx", "sigma_yy", "sigma_zz", "sigma_xz"]


MODELS = [*LOADS.values(), SOIL, GROUND]
NUMERIC = [(model, name) for model in MODELS for name in rules(type(model)) if getattr(model, name) is not None]


@pytest.mark.parametrize(
    ("model", "name"), NUMERIC, ids=lambda value: value if isinstance(value, str) else type(value).__name__
)
def test_every_argument_sweeps(model, name):
    def run(value):
        changed = replace(model, **{name: value})
        loads = changed if isinstance(model, hs.Load) else STRIP
        ground = changed if model is GROUND else replace(GROUND, layers=changed) if model is SOIL else GROUND
        return hs.stress(loads, **GRID, ground=ground, fields=["sigma_xx", "sigma_zz", "yield_ratio"]).to_dataarray()

    values = [getattr(model, name), getattr(model, name) * 1.3 + 0.1]
    swept = run(xr.DataArray(values, dims="case"))
    assert swept.dims == ("variable", "case", "z", "x")
    for k, value in enumerate(values):
        assert_allclose(swept[:, k], run(value), rtol=1e-10, atol=1e-11)


def test_pairs_and_layer_tops_sweep():
    def run(a):
        loads = [
            hs.Polygon(pressure=9, vertices=[(0, 0), (2, 0), (1, a - 2)]),
            hs.embankment(height=a, crest_width=2, slope=2, unit_weight=20),
        ]
        return hs.stress(loads, **GRID, ground=hs.Ground([(0, SOIL), (a, hs.Soil(unit_weight=5))])).to_dataarray()

    swept = run(xr.DataArray([1.0, 3.0], dims="case"))  # the polygon turns both ways
    assert_allclose(swept, np.stack([run(1), run(3)], axis=1), atol=1e-12)
    assert (
        hs.stress(hs.embankment(height=[1, 2], crest_width=9, slope=2, unit_weight=20), x=0, z=0).sigma_zz.sel(height=2)
        == 40
    )


@pytest.mark.parametrize("count", [1, 31, 33, 513, 1100])
def test_any_arrangement_of_points_gives_the_same_bits(count):
    x, z = np.linspace(-3, 4, count), np.linspace(0, 5, 9)
    loads, options = (
        [STRIP, LOADS["circle"]],
        {"ground": GROUND, "fields": ["sigma_zz", "delta_sigma_xz", "yield_ratio"]},
    )
    grid = hs.stress(loads, x=x, z=z, **options).to_dataarray().values
    mesh = [array.ravel() for array in np.meshgrid(x, z)]
    assert_array_equal(
        hs.stress(loads, **scattered(x=mesh[0], z=mesh[1]), **options).to_dataarray(), grid.reshape(3, -1)
    )
    assert_array_equal(hs.stress(loads, x=x[::-2], z=z, **options).to_dataarray(), grid[..., ::-2])
    across, down = xr.broadcast(xr.DataArray(x, dims="i"), xr.DataArray(z, dims="j"))
    assert_array_equal(hs.stress(loads, x=across, z=down.T, **options).to_dataarray().transpose(..., "j", "i"), grid)
    varying = replace(STRIP, pressure=xr.DataArray(np.full(count * 9, 100), dims="point"))
    assert_array_equal(
        hs.stress([varying, loads[1]], **scattered(x=mesh[0], z=mesh[1]), **options).to_dataarray(), grid.reshape(3, -1)
    )


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("fields", [["sigma_zz"], ["sigma_xx", "sigma_xz", "yield_ratio"]])
@pytest.mark.parametrize("name", ["surface strip", "buried strip", "rigid strip", "pad"])
def test_the_loop_for_level_tiles_gives_the_same_bits(name, fields, dtype):
    x, z = np.arange(-256, 256) / 64, np.array([0, 1e-5, 0.3, 1, 1.25, 2, 2.7, 9])
    load = LOADS.get(name, replace(LOADS["surface rectangle"], width=1.7, angle=0))
    ground = hs.Ground({0: SOIL, 1: hs.Soil(unit_weight=17, cohesion=9), 2: replace(SOIL, k0=0.8)}, water_table=1.5)
    level = hs.stress(load, x=x, z=z, ground=ground, fields=fields, dtype=dtype)
    across, down = (array.ravel() for array in np.meshgrid(x, z))
    mixed = hs.stress(load, **scattered(x=across, z=down), ground=ground, fields=fields, dtype=dtype)
    assert_array_equal(mixed.to_dataarray(), level.to_dataarray().values.reshape(len(fields), -1))


def test_integer_coordinates_and_sections():
    assert_array_equal(
        hs.stress(STRIP, x=range(3), z=np.array([2, 1], np.uint8)).sigma_zz,
        hs.stress(STRIP, x=[0.0, 1, 2], z=[2.0, 1]).sigma_zz,
    )
    result = hs.stress(LOADS["circle"], z=[1, 2], **hs.section((0, 0), (3, 4), num=6))
    assert result.sigma_zz.dims == ("z", "distance")
    assert result.sigma_zz.sel(z=2, distance=5) == hs.stress(LOADS["circle"], x=3, y=4, z=2).sigma_zz


def large(threads=None):
    grid = {"x": np.linspace(-3, 4, 701), "z": np.linspace(0, 5, 401)}
    return hs.stress(list(LOADS.values()), **grid, ground=GROUND, fields=["sigma_xz", "yield_ratio"], threads=threads)


def test_threads():
    expected = large(1)
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(large, [None, 2, 3, 7]):
            xr.testing.assert_identical(result, expected)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_fork():
    expected = large()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        xr.testing.assert_identical(pool.apply_async(large).get(60), expected)


def test_only_the_outputs_are_allocated():
    axis = np.linspace(0, 5, 2500)
    hs.stress([STRIP] * 3, x=0, z=0, ground=GROUND, fields="yield_ratio")  # compiles the kernels for joints too
    tracemalloc.start()
    result = hs.stress([STRIP] * 3, x=axis, z=axis, ground=GROUND, fields="yield_ratio")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * result.nbytes


def test_models_are_immutable_values():
    widths = np.array([1.0, 2.0])
    strip = hs.Strip(pressure=1, width=widths)
    widths[0] = 9
    assert strip == hs.Strip(pressure=1, width=[1, 2]) == pickle.loads(pickle.dumps(strip))
    assert len({GROUND, replace(GROUND), strip}) == 2
    assert repr(STRIP) == "Strip(pressure=100.0, width=2.0, x=0.25, depth=1.25)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        strip.width = 3
    with pytest.raises(ValueError, match="read-only"):
        strip.width[0] = 3


def test_a_lifting_moment_warns():
    with pytest.warns(UserWarning, match="lift"):
        hs.RigidStrip(pressure=100, width=2, moment=[0, -101])


def spoiled(value):
    array = np.ones(100_000)
    array[70_001] = value
    return array


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": [0, np.nan]}, "x must be a finite number.*NaN"),
        ({"x": spoiled(np.nan)}, "x must be a finite number.*NaN"),
        ({"z": spoiled(-2)}, "z must be .*>= 0.*-2"),
        ({"y": np.inf}, "y must be a finite"),
        ({"x": []}, "x is empty"),
        ({"x": np.ones((2, 2))}, "meshgrid"),
        ({"x": [1, None]}, "x must be"),
        ({"poisson": 0.51}, r"poisson must be in \(-1, 0.5\], not 0.51"),
        ({"poisson": -1}, "poisson"),
        ({"fields": ["sigma_z"]}, "did you mean 'sigma_[xyz]z'"),
        ({"fields": "yield_ratio"}, "pass ground="),
        ({"criterion": "mohr"}, "unknown criterion"),
        ({"dtype": "int32"}, "dtype"),
        ({"threads": 0}, "threads"),
        ({"ground": SOIL}, r"hs.Ground\(soil\)"),
        ({"loads": [STRIP, 3]}, "holds 3"),
        ({"x": np.arange(1e6), "z": np.arange(1e6)}, "29.1 TiB of memory"),
        ({"loads": replace(STRIP, x=[0, 1])}, "DataArray"),
        ({"loads": [replace(STRIP, width=[1, 2]), replace(STRIP, width=[1, 2])]}, "DataArray"),
        ({"x": xr.DataArray([1, 2], dims="p"), "z": xr.DataArray([1, 2, 3], dims="p")}, "3 and 2 values"),
        ({"x": xr.DataArray([1, 2], {"p": [0, 1]}), "z": xr.DataArray([1, 2], {"p": [1, 0]})}, "other coordinates"),
        ({"chunks": {"q": 3}}, "unknown dimension"),
    ],
)
def test_bad_calls(arguments, message):
    with pytest.raises(hs.InputError, match=message):
        hs.stress(**{"loads": STRIP, "x": 0, "z": 1, **arguments})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hs.Strip(pressure=1, width=-2), "width must be a finite number > 0.*-2"),
        (lambda: hs.Strip(pressure=True, width=2), "pressure"),
        (lambda: hs.Strip(pressure=None, width=2), "pressure"),
        (lambda: hs.Soil(friction_angle=90), r"\[0, 90\)"),
        (lambda: hs.Ground({1: SOIL}), "first layer must be 0"),
        (lambda: hs.Ground(hs.Soil(unit_weight=8), water_table=2), "float"),
        (lambda: hs.Profile(points=[(0, 1), (2, 1), (1, 1)]), "must rise"),
        (lambda: hs.Polygon(pressure=1, vertices=[(0, 0), (1, 1), (1, 0), (0, 1)]), r"crosses .* at \(0.5, 0.5\)"),
        (lambda: hs.Polygon(pressure=1, vertices=[(0, 0), (0.1, 0.3), (0.3, 0.9)]), "zero area"),
        (lambda: hs.Polygon(pressure=1, vertices=[(0, 0), (1, 1), (0, 0)]), "at least 3"),
        (lambda: hs.Polygon(pressure=1, vertices=[0, 1, 2]), "pairs"),
        (lambda: hs.Polygon(pressure=1, vertices=np.zeros((100_001, 2))), "at most 100,000"),
    ],
)
def test_bad_models(make, message):
    with pytest.raises(hs.InputError, match=message):
        make()
