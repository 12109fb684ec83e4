"""Writing into an earlier result."""

import numpy as np
import pytest
import xarray as xr

import halfspace as hs

X, Z = np.linspace(-3, 3, 50), np.linspace(0, 4, 40)
STRIP, WIDER = hs.Strip(pressure=100, width=2), hs.Strip(pressure=80, width=3)
PADS = [hs.Rectangle(pressure=100, width=1, length=1, x=k) for k in range(200)]
CALLS = {
    "stress": lambda load, **more: hs.stress(load, z=Z, **more),
    "tolerance": lambda load, **more: hs.stress([load, *PADS], z=Z, tolerance=1e-6, **more),
    "displacement": lambda load, **more: hs.displacement(load, z=Z, young=1e4, **more),
    "settlement": lambda load, **more: hs.settlement(load, hs.Ground(hs.Soil(modulus=1e4)), depth=5, **more),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_it_becomes_the_new_result_in_its_old_arrays(call):
    earlier = call(STRIP, x=X)
    arrays = [variable.values for variable in earlier.values()]
    assert call(WIDER, x=X + 1, out=earlier) is earlier
    xr.testing.assert_identical(earlier, call(WIDER, x=X + 1))
    assert all(array is variable.values for array, variable in zip(arrays, earlier.values(), strict=True))


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda ds: ds, {"fields": "sigma_zz"}, "has the fields"),
        (lambda ds: ds, {"x": X[1:]}, "has the shape"),
        (lambda ds: ds.transpose(), {}, "has the shape"),
        (lambda ds: ds, {"dtype": "float32"}, "holds float64"),
        (lambda ds: ds, {"chunks": "auto"}, "not both"),
        (lambda ds: ds.chunk(), {}, "is lazy"),
        (lambda ds: ds.isel(x=slice(25)), {"x": X[:25]}, "with gaps"),
        (lambda ds: ds.assign(sigma_xx=ds.sigma_zz), {}, "shares its memory"),
        (lambda ds: ds.sigma_zz, {}, "not a DataArray"),
    ],
)
def test_what_cannot_take_the_result_is_refused(spoil, options, message):
    with pytest.raises(hs.InputError, match=message):
        hs.stress(WIDER, **{"x": X, "z": Z, **options}, out=spoil(hs.stress(STRIP, x=X, z=Z)))


def test_a_bad_coordinate_leaves_it_untouched():
    z = np.linspace(0, 9, 70_000)
    earlier = hs.stress(STRIP, x=0, z=z)
    with pytest.raises(hs.InputError, match="z"):
        hs.stress(WIDER, x=0, z=np.r_[z[1:], -1], out=earlier)
    xr.testing.assert_identical(earlier, hs.stress(STRIP, x=0, z=z))
