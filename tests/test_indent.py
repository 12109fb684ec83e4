"""Indenters of any shape, against closed forms, a published table and a dense solver."""

import json
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
import xarray as xr
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls
from scipy.special import ellipe, ellipk

import halfspace as hs
from halfspace.contact.indenting import convolution, grids
from halfspace.field import record, threads
from halfspace.io.netcdf import write_netcdf
from halfspace.io.results import open_result

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")

indent = hs.contact.indent
SOLID, MODULUS = hs.Soil(young=9.1e7, poisson=0.3), 1e8  # and its E / (1 - nu^2)
RADIUS, FORCE = 10.0, 4 / 3 * MODULUS * 0.3**3 / 10.0  # of a ball whose contact has a radius of 0.3


def mapped(shape, rows=81, columns=81, half_y=0.4, half_x=0.4):
    y, x = np.linspace(-half_y, half_y, rows), np.linspace(-half_x, half_x, columns)
    return xr.DataArray(shape(x, y[:, None]) + np.zeros((rows, columns)), {"y": y, "x": x}, ("y", "x"))


def ball(x, y):
    return -(x * x + y * y) / (2 * RADIUS)


def rough(rows, columns, seed=0):
    waves = np.hypot(np.fft.fftfreq(rows)[:, None], np.fft.fftfreq(columns))
    noise = np.fft.fft2(np.random.default_rng(seed).normal(size=(rows, columns)))
    values = np.fft.ifft2(noise * np.maximum(waves, 0.1) ** -1.8).real
    return mapped(lambda x, y: 1e-4 * values / values.std(), rows, columns, 0.3, 0.5)


def indent_rough(height, ground, **arguments):
    """Such a map touches at its border, and in small spots. Nothing else may be doubted."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the (spots of )?contact (reaches|cover)", hs.ModelWarning)
        return indent(height, ground, **arguments)


def steps(height):
    return float(height.y[1] - height.y[0]), float(height.x[1] - height.x[0])


def matrix_of(height, ground=None):
    """Between all cells: by Love's formula (Johnson 1985, eq. 3.25), or from the layered displacements."""
    (dy, dx), (rows, columns) = steps(height), height.shape
    y, x = dy * np.arange(rows)[:, None], dx * np.arange(columns)
    if ground is None:
        corners = [(i * j, x + i * dx / 2, y + j * dy / 2) for i in (1, -1) for j in (1, -1)]
        own = sum(s * (a * np.arcsinh(b / abs(a)) + b * np.arcsinh(a / abs(b))) for s, a, b in corners)
        own /= np.pi * MODULUS
    else:
        cell = hs.Rectangle(pressure=1, width=dx, length=dy)
        own = hs.displacement(cell, x=x, y=y[:, 0], z=0, ground=ground, tolerance=1e-8).u_z.values
    j, i = np.divmod(np.arange(height.size), columns)
    return own[abs(j[:, None] - j), abs(i[:, None] - i)]


def test_hertz_circle():
    found = indent(mapped(ball), SOLID, force=FORCE)
    peak, r2 = 1.5 * FORCE / (np.pi * 0.09), found.y**2 + found.x**2
    assert float(found.approach) == pytest.approx(0.09 / RADIUS, rel=2e-4)
    assert ((found.pressure > 0) == (r2 < 0.09)).where(abs(r2**0.5 - 0.3) > 0.005, True).all()  # to half a cell
    assert abs(found.pressure / peak - np.sqrt(np.maximum(1 - r2 / 0.09, 0))).where(r2 < 0.07).max() < 1e-3
    assert float(found.pressure.sum()) * 1e-4 == pytest.approx(FORCE, rel=1e-13)
    r = 0.4 / 0.3  # Johnson 1985, eq. 3.42a
    outside = 0.09 / RADIUS * (((2 - r * r) * np.arcsin(1 / r) + np.sqrt(r * r - 1)) / np.pi + r * r / 2 - 1)
    assert float(found.gap[40, -1]) == pytest.approx(outside, rel=1e-3)
    assert (found.gap * found.pressure == 0).all() and found.residual <= 1e-8


def test_hertz_ellipse_on_oblong_cells():
    a, b, peak = 0.3, 0.12, 1e6  # Johnson 1985, eq. 4.26
    m = 1 - (b / a) ** 2
    along, across = (
        peak * b / (MODULUS * m * a * a) * np.array([ellipk(m) - ellipe(m), ellipe(m) / (1 - m) - ellipk(m)])
    )
    height = mapped(lambda x, y: -along * x * x - across * y * y, 61, 95, half_y=0.15)
    found = indent(height, SOLID, force=2 / 3 * np.pi * a * b * peak)
    assert float(found.approach) == pytest.approx(peak * b * ellipk(m) / MODULUS, rel=3e-4)
    assert float(found.pressure.max()) == pytest.approx(peak, rel=1e-3)
    assert float(found.contact_area) == pytest.approx(np.pi * a * b, rel=0.01)


def test_cone():
    slope, a = 0.05, 0.3
    found = indent(mapped(lambda x, y: -slope * np.hypot(x, y)), SOLID, force=np.pi / 2 * MODULUS * slope * a * a)
    assert float(found.approach) == pytest.approx(np.pi / 2 * a * slope, rel=3e-4)
    assert float(found.pressure[40, 55]) == pytest.approx(MODULUS * slope / 2 * np.arccosh(2), rel=2e-3)


@pytest.mark.parametrize(("ratio", "hayes"), [(0.2, 1.281), (0.4, 1.683), (1, 3.609)])
def test_flat_punch_on_a_layer(ratio, hayes):
    """Hayes et al. (1972), at nu = 1/2. The edge's error is of the order of a cell, so two grids extrapolate."""
    factors = []
    for cells in (81, 161):
        height = mapped(lambda x, y: np.where(np.hypot(x, y) < 0.3801, 0.0, -1.0), cells, cells)
        a = np.sqrt(float((height == 0).sum()) * np.prod(steps(height)) / np.pi)
        found = indent(height, hs.Ground(hs.Soil(young=3e4, poisson=0.5), bedrock=a / ratio), force=1)
        factors.append(0.5 / (4e4 * a * float(found.approach)))
    assert 2 * factors[1] - factors[0] == pytest.approx(hayes, rel=5e-3)


def test_a_coating_lies_between_its_two_materials():
    ground = hs.Ground([(0, hs.Soil(young=8 * 9.1e7)), ([1e-5, 0.1, 1e4], SOLID)])
    thin, between, thick = indent(mapped(ball, 51, 51), ground, force=FORCE).approach.values
    assert (thin, thick) == pytest.approx([0.009, 0.009 / 4], rel=1e-3)
    assert thick < between < thin


def test_a_thin_soft_layer_is_a_bed_of_springs():
    stiffness = 1e4 * 0.7 / (1.3 * 0.4) / 1e-3  # the constrained modulus over the thickness
    force = np.pi * stiffness * RADIUS * 1e-4**2
    found = indent(mapped(ball, 41, 41, 0.06, 0.06), hs.Ground(hs.Soil(young=1e4), bedrock=1e-3), force=force)
    assert float(found.approach) == pytest.approx(1e-4, rel=2e-3)


@pytest.mark.parametrize("shape", [(11, 37), (2, 70)])
def test_rough_surface_against_a_dense_solver(shape):
    height = rough(*shape)
    matrix, separation = matrix_of(height), (height.max() - height).values.ravel()
    upper = cholesky(matrix)
    pressure = nnls(upper, solve_triangular(upper, 3e-4 - separation, trans="T"), maxiter=10_000)[0]
    found = indent_rough(height, SOLID, force=pressure.sum() * np.prod(steps(height)), tolerance=1e-12)
    assert 0.05 < np.mean(pressure > 0) < 0.9
    assert float(found.approach) == pytest.approx(3e-4, rel=1e-10)
    np.testing.assert_allclose(found.pressure.values.ravel(), pressure, rtol=0, atol=1e-9 * pressure.max())
    np.testing.assert_allclose(found.gap.values.ravel(), matrix @ pressure + separation - 3e-4, rtol=0, atol=1e-13)


GROUNDS = {
    "one": None,
    "plate": hs.Ground({0: hs.Soil(young=1e10), 0.05: hs.Soil(young=1e7)}),
    "rubber": hs.Ground(hs.Soil(young=1e7, poisson=0.5), bedrock=0.03),
}


@pytest.mark.parametrize("hardness", [1e12, 1e5, 1.1e4])
@pytest.mark.parametrize("name", GROUNDS)
def test_every_cell_meets_its_condition(name, hardness):
    """The problem is convex, so these conditions have only one solution."""
    height = rough(25, 41, seed=1)
    found = indent_rough(height, GROUNDS[name] or SOLID, force=6e3, hardness=hardness)
    pressure, cell = found.pressure.values.ravel(), np.prod(steps(height))
    settlement = matrix_of(height, GROUNDS[name]) @ pressure
    gap = (settlement + (height.max() - height).values.ravel() - float(found.approach)) / settlement.max()
    assert pressure.min() >= 0 and pressure.max() <= hardness and pressure.sum() * cell == pytest.approx(6e3, rel=1e-13)
    assert gap[pressure > 0].max() < 1e-8 and gap[pressure < hardness].min() > -1e-8
    assert float(found.plastic_area) == pytest.approx(cell * np.sum(pressure == hardness))


def test_hardness_caps_the_pressure():
    mean = FORCE / (np.pi * 0.09)
    found = indent(mapped(ball, half_y=0.7, half_x=0.7), SOLID, force=FORCE, hardness=mean * np.array([2, 1.2, 0.25]))
    assert found.pressure.max(["y", "x"]).values / mean == pytest.approx([1.5, 1.2, 0.25], rel=1e-3)
    assert found.plastic_area[0] == 0 and (found.approach.diff("hardness") > 0).all()
    assert float(found.contact_area[2]) == pytest.approx(FORCE / (0.25 * mean), rel=0.01)


def test_a_fully_yielded_contact_is_a_uniform_circle():
    hardness = 2e5
    found = indent(mapped(ball, 121, 121, 0.9, 0.9), SOLID, force=FORCE, hardness=hardness)
    a = np.sqrt(FORCE / (np.pi * hardness))
    # Nearly all has yielded. The rim of a uniform circle settles by 4 p a / (pi E*), and just touches.
    assert float(found.approach) == pytest.approx(a * a / (2 * RADIUS) + 4 * hardness * a / (np.pi * MODULUS), rel=2e-3)


def test_a_spike_that_coarse_grids_miss_is_found():
    height = mapped(ball, 70, 70, 1.0, 1.0)
    height[3, 4], height[2, 4] = 0.0, -10.0
    found = indent(height, SOLID, force=FORCE)
    assert found.pressure[3, 4] > 0 and found.gap[3, 4] == 0 and found.residual <= 1e-8


def test_order_direction_and_units_do_not_matter():
    height = mapped(lambda x, y: ball(x - 0.05, 1.3 * y + 0.02), 37, 50)
    plain = indent(height, SOLID, force=FORCE / 2)
    other = (7 + 1e3 * height).assign_attrs(units="nm")  # a million times smaller
    other = other.assign_coords(x=other.x.assign_attrs(units="um"), y=(1e3 * other.y).assign_attrs(units="nm"))
    found = indent(other[::-1].T, hs.Ground(SOLID), force=f"{FORCE / 2} nN")
    assert found.pressure.dims == ("y", "x") and found.x.units == "m"
    np.testing.assert_allclose(found.y[::-1], 1e-6 * plain.y, atol=1e-20)
    np.testing.assert_allclose(found.pressure[::-1], plain.pressure, atol=1e-6 * float(plain.pressure.max()))
    assert float(found.approach) == pytest.approx(1e-6 * float(plain.approach), rel=1e-7)


def test_a_sweep_is_its_cases_and_is_stored(tmp_path):
    height, forces = mapped(ball, 40, 40), [FORCE / 3, FORCE]
    found = indent(height, hs.Soil(young=[9.1e7, 2e8], unit_weight=[77, 78]), force=forces, hardness="1.5 GPa")
    assert found.pressure.dims == ("unit_weight", "young", "force", "y", "x")
    one = indent(height, hs.Soil(young=2e8), force=forces[0], hardness=1.5e6)
    xr.testing.assert_equal(found.isel(unit_weight=1, young=1, force=0, drop=True), one)
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in found.variables.values())
    write_netcdf(found, tmp_path / "dent.nc")
    with open_result(tmp_path / "dent.nc") as opened:
        xr.testing.assert_identical(opened.load(), found)
        model = record.recorded(opened.isel(young=1, force=0))
    assert (model["force"], model["hardness"], model["ground"]["layers"][0]["young"]) == (forces[0], 1.5e6, 2e8)
    assert json.loads(one.halfspace_model)["tolerance"] == 1e-8


def test_the_bar_fills():
    totals, counts = [], []

    @contextmanager
    def bar(title, total):
        totals.append(total)
        yield counts.append

    with threads.counting_on(bar):
        indent(mapped(ball), SOLID, force=[FORCE / 2, FORCE])
    assert len(counts) > 4 and min(counts) > 0 and [sum(counts)] == totals


def test_blocks_and_threads_change_nothing(monkeypatch):
    whole = indent(mapped(ball, 150, 150), SOLID, force=FORCE)
    monkeypatch.setattr(convolution, "_BLOCK_BYTES", 1)
    found = indent(mapped(ball, 150, 150), SOLID, force=FORCE)
    np.testing.assert_allclose(found.pressure, whole.pressure, atol=1e-6 * float(whole.pressure.max()))
    assert found.iterations < 20


SMALL = mapped(ball, 21, 21)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height": SMALL.values}, "must be a DataArray"),
        ({"height": SMALL.rename(y="z")}, "dimensions y and x"),
        ({"height": SMALL.drop_vars("x")}, "no coordinate x"),
        ({"height": SMALL[:1]}, "at least 2 cells along y"),
        ({"height": SMALL.drop_isel(x=3)}, "x of height must be evenly spaced"),
        ({"height": SMALL.assign_coords(y=np.zeros(21))}, "y of height must be evenly spaced"),
        ({"height": SMALL.where(SMALL.x < 0.39)}, "NaN or infinite in 21 of its cells"),
        ({"height": SMALL.assign_attrs(units="kPa")}, "height"),
        ({"ground": hs.Soil()}, "no stiffness"),
        ({"ground": 2e8}, "must be a Ground"),
        ({"force": 0}, "force must be"),
        ({"hardness": [1e7, 1e3]}, "more than the surface can carry: at hardness = 1000"),
        ({"hardness": 1e7 + SMALL}, "hardness cannot vary over the map"),
        ({"tolerance": 0}, "tolerance must be"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(hs.InputError, match=message):
        indent(**{"height": SMALL, "ground": SOLID, "force": FORCE} | change)


@pytest.mark.parametrize(
    ("height", "force", "message"),
    [
        (SMALL, [4 * FORCE, 5 * FORCE], "reaches the border"),
        (SMALL, FORCE / 1e9, "too few cells: .* only 1,"),
        (
            mapped(
                lambda x, y: -1.0 + (x % 0.04 < 0.015) * (y % 0.04 < 0.015) * (x * x + y * y < 0.1), 40, 40, 0.39, 0.39
            ),
            1,
            "single",
        ),
        (100 * SMALL, 100 * FORCE, "steep"),
    ],
)
def test_doubts(height, force, message):
    with pytest.warns(hs.ModelWarning, match=message) as caught:
        indent(height, SOLID, force=force)
    assert len(caught) == 1 and caught[0].filename == __file__


def test_a_punch_that_the_hardness_cannot_carry():
    punch = mapped(lambda x, y: np.where(np.hypot(x, y) < 0.2, 0.0, -1e3), 32, 18)
    with pytest.warns(hs.ModelWarning, match="hardness = 100 kPa cannot carry"):
        found = indent(punch, SOLID, force=40, hardness=100, tolerance=1e-4)
    assert float(found.pressure.sum()) * np.prod(steps(punch)) == pytest.approx(40, rel=1e-13)


def test_no_convergence_is_said(monkeypatch):
    monkeypatch.setattr(grids, "MOST_ITERATIONS", 2)
    with pytest.warns(hs.ModelWarning, match="has not converged"):
        found = indent(mapped(ball), SOLID, force=FORCE)
    assert found.residual > 1e-8 and float(found.pressure.sum()) * 1e-4 == pytest.approx(FORCE, rel=1e-13)
