"""The ground at rest, the derived fields, and their summaries."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from oracles import LOADS, SIX

import halfspace as hs
from halfspace.field.fields import FIELDS

SAND = hs.Soil(unit_weight=18, saturated_unit_weight=20, friction_angle=30)
CLAY = hs.Soil(unit_weight=19, cohesion=10, friction_angle=12, k0=0.9)
GROUND = hs.Ground({0: SAND, 2.5: CLAY}, water_table=1.5, surcharge=36, water_unit_weight=10)
OF_STRESS = [name for name in FIELDS if not name.startswith("epsilon")]
GRID = {"x": np.linspace(-2.75, 3.25, 25), "y": -0.5, "z": np.linspace(0.1, 5, 21)}


def test_ground_at_rest():
    result = hs.stress([], x=0, z=[0, 1, 2, 2.5 - 1e-12, 2.5, 4], ground=GROUND)
    vertical = np.array([36, 54, 68, 73, 73, 86.5])
    assert_allclose(result.sigma_zz, vertical)
    assert_allclose(result.sigma_yy, vertical * [0.5, 0.5, 0.5, 0.5, 0.9, 0.9])


@pytest.mark.parametrize("ground", [None, GROUND])
@pytest.mark.parametrize(
    "names", [["buried strip", "rigid strip"], ["rigid circle"], ["profile", "buried polygon", "circle"]]
)
def test_derived_fields_against_numpy(names, ground):
    loads, fields = [LOADS[name] for name in names], [name for name in OF_STRESS if ground or name != "yield_ratio"]
    result = hs.stress(loads, **GRID, ground=ground, fields=fields)
    xx, yy, zz, xy, xz, yz = (result[name].values for name in SIX)
    low, middle, high = np.linalg.eigvalsh(np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]).T).T
    mises = np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2)
    expected = {
        "sigma_1": high, "sigma_2": middle, "sigma_3": low, "tau_max": (high - low) / 2, "von_mises": mises,
        "mean_stress": (high + middle + low) / 3, "tau_plane": np.hypot((zz - xx) / 2, xz),
        "delta_sigma_zz": hs.stress(loads, **GRID).sigma_zz,
    }  # fmt: skip
    for name, values in expected.items():
        assert_allclose(result[name], values, rtol=0, atol=1e-12, err_msg=name)
    assert_allclose(np.sin(np.radians(result.obliquity)), np.where(low < 0, 1, (high - low) / (high + low)), atol=1e-11)
    angle = np.radians(result.principal_angle.values)
    assert_allclose(
        xx * np.sin(angle) ** 2 + zz * np.cos(angle) ** 2 + xz * np.sin(2 * angle), (xx + zz) / 2 + result.tau_plane
    )
    if ground:
        phi, c = np.radians(np.where(GRID["z"] < 2.5, 30, 12))[:, None], np.where(GRID["z"] < 2.5, 0, 10)[:, None]
        assert_allclose(
            result.yield_ratio, (high - low) / ((high + low) * np.sin(phi) + 2 * c * np.cos(phi)), rtol=1e-12
        )
        smooth = hs.stress(loads, **GRID, ground=ground, fields="yield_ratio", criterion="drucker_prager")
        assert_allclose(
            smooth.yield_ratio, mises / (3**0.5 * np.sin(phi) * (c / np.tan(phi) + result.mean_stress)), rtol=1e-12
        )
    for name in fields:
        alone = hs.stress(loads, **GRID, ground=ground, fields=name)
        assert list(alone) == [name]
        assert_allclose(alone[name], result[name], rtol=1e-11, atol=1e-11, err_msg=name)
        assert alone[name].attrs.keys() == {"units", "long_name"}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("criterion", ["mohr_coulomb", "drucker_prager"])
@pytest.mark.parametrize("nu", [0.3, 0.5])
@pytest.mark.parametrize("name", [name for name in LOADS if "buried" not in name])
def test_the_free_surface_does_not_speckle(name, nu, criterion, dtype):
    """Beside a plane load nothing is stressed. Beside any other, the surface is in pure shear unless nu = 1/2."""
    options = {
        "ground": hs.Ground(SAND),
        "fields": ["yield_ratio", "obliquity"],
        "criterion": criterion,
        "dtype": dtype,
    }
    result = hs.stress(LOADS[name], x=np.linspace(3, 60, 999), y=0.1, z=0, poisson=nu, **options)
    unstressed = LOADS[name].plane or nu == 0.5
    assert_array_equal(result.yield_ratio, 0 if unstressed else np.inf)
    assert_array_equal(result.obliquity, 0 if unstressed else 90)


def test_past_the_apex_and_at_singular_points():
    options = {"poisson": 0.5, "ground": hs.Ground(SAND), "fields": OF_STRESS}
    assert (
        hs.stress(hs.Strip(pressure=-100, width=2), x=0, z=[0, 0.5], **options).yield_ratio.values.tolist()
        == [np.inf] * 2
    )
    for load in hs.RigidStrip(pressure=1, width=2), hs.RigidCircle(pressure=1, radius=1):
        edge = hs.stress(load, x=1, z=0, **options)
        assert {name for name in edge if not np.isnan(edge[name])} == {
            "sigma_xy",
            "sigma_yz",
            "delta_sigma_xy",
            "delta_sigma_yz",
        }


@pytest.mark.parametrize("chunks", [None, {"z": 300}])
def test_summaries(chunks):
    """In clay a strip yields between the two circles on which sin(delta) = pi c/p (Hruban, eq. 9a)."""
    grid = {"x": np.linspace(-3, 3, 1201), "z": np.linspace(1, 0, 1001) ** 1.5 * 4.5, "poisson": 0.5, "chunks": chunks}
    ground = hs.Ground(hs.Soil(cohesion=50 / np.pi))
    result = hs.stress(
        hs.Strip(pressure=[10, 100, 1000], width=2), **grid, ground=ground, fields=["yield_ratio", "sigma_zz"]
    )
    assert_allclose(hs.summary.yielded_area(result)[:2], [0, 4 * (2 * np.pi / 3 + 3**0.5 / 2)], rtol=1e-3)
    assert_allclose(hs.summary.yielded_depth(result), [0, 2 + 3**0.5, np.nan], rtol=1e-5)
    assert float(hs.summary.isobar_depth(result, 100 * (0.5 + 1 / np.pi))[1]) == pytest.approx(1, rel=1e-5)
    xr.testing.assert_equal(
        hs.summary.envelope(result, "pressure").yield_ratio, result.yield_ratio.isel(pressure=2, drop=True)
    )
