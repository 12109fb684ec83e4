"""Pressure maps, against the exact sum of their cells."""

import numpy as np
import pytest
import xarray as xr
from oracles import scattered

import halfspace as hs
from halfspace.field import lattice
from halfspace.field.record import recorded
from halfspace.model.plain import make_load

RANDOM = np.random.default_rng(16)
X, Y = 0.3 + 0.1 * np.arange(14), -0.5 + 0.2 * np.arange(9)
PRESSURE = xr.DataArray(RANDOM.uniform(-40, 200, (9, 14)).clip(0), {"y": Y, "x": X})
SHEAR = 0.3 * PRESSURE.roll(x=3)
LAYERS = hs.Ground({0: hs.Soil(young=9e4, unit_weight=18), 0.4: hs.Soil(young=2e4, unit_weight=18)}, bedrock=3)


def cells(pressure, shear=None, **more):
    shear = 0 * pressure if shear is None else shear
    return [
        hs.Rectangle(
            pressure=pressure.values[j, i], shear_y=shear.values[j, i], width=0.1, length=0.2, x=x, y=y, **more
        )
        for j, y in enumerate(Y)
        for i, x in enumerate(X)
    ]


@pytest.fixture(params=["convolved", "on the tree"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(lattice, "_BY_CELL", np.inf if request.param == "convolved" else -np.inf)


@pytest.mark.usefixtures("either_way")
def test_it_is_the_sum_of_its_cells():
    places = {"x": np.arange(3, -2, -0.2) + 0.02, "y": Y[2:], "z": [0, 0.05, 0.7]}
    other = hs.Strip(pressure=50, width=1)
    found = hs.stress([hs.PressureMap(PRESSURE, shear_y=SHEAR), other], **places)
    xr.testing.assert_allclose(found, hs.stress([*cells(PRESSURE, SHEAR), other], **places), rtol=0, atol=1e-8)


@pytest.mark.usefixtures("either_way")
def test_buried_in_layers_too():
    places, load = {"x": X[::3], "y": Y[::2], "z": [0.2, 1, 4], "ground": LAYERS}, hs.PressureMap(PRESSURE, depth=0.2)
    each = cells(PRESSURE, depth=0.2)
    found, expected = (hs.stress(own, **places, layered=True) for own in (load, each))
    xr.testing.assert_allclose(found, expected, rtol=0, atol=1e-4)
    xr.testing.assert_allclose(hs.displacement(load, **places), hs.displacement(each, **places), rtol=0, atol=1e-9)


def test_at_scattered_points_in_sweeps_and_in_analyses():
    load, each = hs.PressureMap(PRESSURE, history=[(0, 0), ("9 day", 0.5)], factor=[2, 4]), cells(PRESSURE)
    places = scattered(x=RANDOM.uniform(-9, 9, 2500), y=RANDOM.uniform(-9, 9, 2500), z=RANDOM.uniform(0, 2, 2500))
    found = hs.stress(load, **places, chunks={"factor": 1}).isel(factor=0, drop=True).compute()
    xr.testing.assert_allclose(found, hs.stress(each, **places), rtol=0, atol=1e-8)
    settled = [hs.settlement(own, LAYERS, x=[0.5, 3]).settlement for own in (load, each)]
    np.testing.assert_allclose(settled[0], [settled[1], 2 * settled[1]], rtol=1e-6)


def test_its_order_and_units_do_not_matter():
    turned = (PRESSURE / 1000).transpose().isel(x=slice(None, None, -1)).assign_attrs(units="MPa")
    turned = turned.assign_coords(x=("x", 1000 * turned.x.values, {"units": "mm"}))
    found, expected = (hs.stress(hs.PressureMap(own), x=1, z=0.3) for own in (turned, PRESSURE))
    xr.testing.assert_allclose(found, expected)


def test_a_result_records_it_and_opens_again(tmp_path):
    load = hs.PressureMap(PRESSURE, shear_x=SHEAR, name="tyre")
    hs.stress(load, x=X, z=[0.1, 0.2]).to_netcdf(tmp_path / "map.nc")
    opened = xr.load_dataset(tmp_path / "map.nc")
    assert make_load(recorded(opened)["loads"][0]) == load
    assert hs.plot.field(opened, "sigma_zz").collections


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"pressure": PRESSURE.values}, "DataArray over y and x"),
        ({"pressure": PRESSURE.expand_dims(force=2)}, "select one map"),
        ({"pressure": PRESSURE.drop_vars("x")}, "needs a coordinate x"),
        ({"pressure": PRESSURE.assign_coords(y=Y**3)}, "even grid"),
        ({"pressure": PRESSURE.where(PRESSURE > 0)}, "not NaN"),
        ({"pressure": PRESSURE, "shear_x": SHEAR[1:]}, "same x and y"),
    ],
)
def test_bad_maps_are_refused(arguments, message):
    with pytest.raises(hs.InputError, match=message):
        hs.PressureMap(**arguments)
