"""Hertz's contacts from force, radius and modulus."""

import numpy as np
import pytest
import xarray as xr

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

STEEL = {"radius": 0.005, "young": 210e6}
SHAPES = {"sphere": 0.01, "cylinder": 100.0}  # with an ordinary force


def half_width(load):
    return load.width / 2 if load.plane else load.radius


def test_two_steel_bodies_give_the_handbook_values():
    """Roark's coefficients for one material with nu = 0.3, on a flat, in terms of the diameter."""
    ball = hs.contact.hertz(force="10 N", radius="5 mm", young="105 GPa")
    assert ball.radius == pytest.approx(0.881 * (10 * 0.01 / 210e9) ** (1 / 3), rel=1e-3)
    assert 1.5e3 * ball.pressure == pytest.approx(0.616 * (10 * 210e9**2 / 0.01**2) ** (1 / 3), rel=1e-3)
    roller = hs.contact.hertz(force="100 N/mm", radius="5 mm", young="105 GPa", shape="cylinder")
    assert roller.width == pytest.approx(2.15 * (1e5 * 0.01 / 210e9) ** 0.5, rel=2e-3)
    assert 4e3 / np.pi * roller.pressure == pytest.approx(0.591 * (1e5 * 210e9 / 0.01) ** 0.5, rel=1e-3)


@pytest.mark.parametrize("poisson", [-0.2, 0.3, 0.5])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_surface_takes_the_indenters_shape_and_carries_its_force(shape, poisson):
    load = hs.contact.hertz(force=SHAPES[shape], **STEEL, poisson=poisson, shape=shape)
    x = half_width(load) * np.linspace(0, 0.95, 5)
    sunk = hs.displacement(load, x=x, z=0, young=STEEL["young"], poisson=poisson).u_z.values
    np.testing.assert_allclose(sunk[0] - sunk, x**2 / (2 * STEEL["radius"]), rtol=1e-8)
    assert load.pressure * (load.width if load.plane else np.pi * load.radius**2) == pytest.approx(SHAPES[shape])


@pytest.mark.parametrize("shape", SHAPES)
def test_lists_and_data_arrays_stay_tied(shape):
    forces, frictions = SHAPES[shape] * np.array([1, 3]), [0, 0.4]
    radii, moduli = [4e-3, 9e-3], [70e6, 210e6]
    design = {"radius": xr.DataArray(radii, dims="design"), "young": xr.DataArray(moduli, dims="design")}
    point = {"x": 3e-5, "z": 2e-5, "fields": "von_mises"}
    swept = hs.stress(hs.contact.hertz(force=forces, friction=frictions, shape=shape, **design), **point).von_mises
    assert dict(swept.sizes) == {"force": 2, "design": 2, "friction": 2}
    for i, j, k in np.ndindex(2, 2, 2):
        one = hs.contact.hertz(force=forces[i], radius=radii[j], young=moduli[j], friction=frictions[k], shape=shape)
        found = swept.sel(force=forces[i], friction=frictions[k]).isel(design=j)
        assert float(found) == pytest.approx(float(hs.stress(one, **point).von_mises), rel=1e-12)


def test_swept_radius_and_poisson_label_the_result():
    ball = hs.contact.hertz(force="10 N", radius=["5 mm", "40 mm"], young="210 GPa", poisson=[0.3])
    assert float(ball.radius[1, 0] / ball.radius[0, 0]) == pytest.approx(2)
    field = hs.stress(ball, x=0, z=0, poisson=ball.pressure.poisson)
    assert list(field.radius.values) == [0.005, 0.04]
    assert field.radius.units == "m"
    np.testing.assert_allclose(field.sigma_xx, 0.8 * 1.5 * ball.pressure)  # (1 + 2 nu) / 2 of the peak


@pytest.mark.parametrize(
    ("shape", "peak", "depth", "at_rest"), [("sphere", 1.5, 0.48, 1.60), ("cylinder", 4 / np.pi, 0.70, 1.79)]
)
def test_first_yield_reaches_the_surface_at_a_friction_of_about_a_third(shape, peak, depth, at_rest):
    """Johnson (1985), section 6.1 and chapter 7; Hamilton (1983)."""
    load = hs.contact.hertz(force=SHAPES[shape], **STEEL, shape=shape, friction=[0, 0.25, 0.35])
    a = half_width(load)
    stress = hs.stress(load, x=a * np.linspace(-1, 1, 101), z=a * np.linspace(0, 1, 101), fields="von_mises").von_mises
    largest = stress.isel(stress.argmax(["x", "z"]))
    assert peak * load.pressure / float(largest[0]) == pytest.approx(at_rest, rel=0.01)
    assert float(largest.z[0]) / a == pytest.approx(depth, abs=0.01)
    assert largest.z[1] > 0.3 * a
    assert largest.z[2] == 0


def test_the_trailing_edge_is_in_tension():
    roller = hs.contact.hertz(force=100, **STEEL, shape="cylinder", friction=0.2)
    behind = hs.stress(roller, x=-roller.width / 2, z=0).sigma_xx
    assert float(behind) == pytest.approx(-2 * 0.2 * 4 / np.pi * roller.pressure)  # 2 mu p0


@pytest.mark.parametrize("shape", SHAPES)
def test_a_large_contact_is_doubted_once(shape):
    with pytest.warns(hs.ModelWarning, match=f"not small.*{shape}.*210 kPa") as caught:
        hs.contact.hertz(force=[0.01, 0.02], radius=0.005, young=[210e6, 210], shape=shape)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"force": 0}, "force must be .* > 0"),
        ({"force": "10 N/mm"}, "force"),
        ({"force": "10 N", "shape": "cylinder"}, "force.*kN/m"),
        ({"radius": -1}, "radius must be"),
        ({"young": "210 mm"}, "young"),
        ({"poisson": 0.6}, "poisson must be"),
        ({"friction": -0.1}, "friction must be"),
        ({"shape": "spere"}, "did you mean 'sphere'"),
        ({"force": xr.DataArray([1, 2], dims="n"), "friction": xr.DataArray([0, 1, 2], dims="n")}, "share the dim"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(hs.InputError, match=message):
        hs.contact.hertz(**{"force": 0.01, **STEEL, **change})
