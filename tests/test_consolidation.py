"""Consolidation, against the papers' tables, long Fourier series and Laplace inversion to 25 digits."""

from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import graded, published

import halfspace as hs
from halfspace import consolidation

SHAPES = [
    {},
    {"drainage": "top", "initial": (0, 1)},
    {"drainage": "bottom", "initial": (0.2, 1)},
    {"initial": (0, 1)},
    {"geometry": "cylinder"},
    {"geometry": "hollow_cylinder", "radius_ratio": 6.25},
    {"geometry": "hollow_cylinder", "radius_ratio": 1.01},
    {"geometry": "hollow_cylinder", "radius_ratio": 1e4},
]
PARABOLAS = [
    {**shape, "method": "parabolic", "order": order} for shape in (SHAPES[0], *SHAPES[3:6]) for order in (1, 2.5)
]


def test_froehlichs_tables():
    rows = {key: value for key, value in published("Froehlich1938").items() if key[2] in ("mu_exact", "mu_approx")}
    assert len(rows) == 68
    for (_, inputs, _), value in rows.items():
        given = {name: float(number) for name, number in (pair.split("=") for pair in inputs.split())}
        shape, method = "hollow_cylinder" if "n" in given else "layer", "parabolic" if "nu" in given else "exact"
        assert float(
            consolidation.degree(given["tau"], shape, method, given.get("nu"), given.get("n"))
        ) == pytest.approx(value, rel=5e-6)


@pytest.mark.parametrize("t", [1e-7, 0.0039, 0.0041, 0.3])
def test_layer_against_a_long_fourier_series(t):
    b, x = (np.arange(50_000) + 0.5) * np.pi, np.array([0, 1e-4, 0.02, 0.5, 1])
    sizes = 2 * (0.2 / b + 0.8 * np.sin(b) / b**2) * np.exp(-b * b * t)
    options = {"drainage": "top", "initial": (0.2, 1)}
    assert_allclose(consolidation.isochrones(t, x, **options), np.sin(np.outer(x, b)) @ sizes, atol=1e-12)
    assert float(consolidation.degree(t, **options)) == pytest.approx(1 - (sizes / b).sum() / 0.6, abs=1e-12)


@pytest.mark.parametrize("n", [None, 1.01, 6.25, 1e4])
def test_cylinders_against_laplace_inversion(n):
    def transform(s):
        q = mp.sqrt(s)
        if n is None:
            return 2 * mp.besseli(1, q) / (s * q * mp.besseli(0, q))
        i, k = mp.besseli(1, q), mp.besselk(1, q)
        ratio = (mp.besselk(1, q / n) * i - mp.besseli(1, q / n) * k) / (
            mp.besselk(0, q / n) * i + mp.besseli(0, q / n) * k
        )
        return 2 * n / (n * n - 1) * ratio / (s * q)

    times = np.array([1e-12, 0.0039, 0.0041, 0.5]) * (1 - 1 / (n or np.inf)) ** 2
    with mp.workdps(15):
        expected = [float(mp.invertlaplace(transform, t, method="talbot", degree=22)) for t in times]
    assert_allclose(
        consolidation.degree(times, "hollow_cylinder" if n else "cylinder", radius_ratio=n),
        expected,
        rtol=0,
        atol=1e-12,
    )


@pytest.mark.parametrize("options", SHAPES + PARABOLAS, ids=str)
def test_degree_is_monotone_from_0_to_1_and_has_an_inverse(options):
    degree = consolidation.degree([0, 5e-324, 1e-300, *np.geomspace(1e-20, 1e4, 4000), np.inf], **options).values
    assert (degree[0], degree[-1]) == (0, 1)
    assert (np.diff(degree) >= 0).all()
    targets = [0, 1e-6, 0.3, 0.95, 0.999999, 1]
    times = consolidation.time_factor(targets, **options).values
    assert_allclose(consolidation.degree(times, **options), targets, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("options", SHAPES + PARABOLAS[:6], ids=str)
def test_isochrones_stay_in_bounds_and_average_to_the_degree(options):
    inner = 1 / options.get("radius_ratio", np.inf)
    knots = np.linspace(inner, 1, 41)
    pieces = [graded(a, b, a if a < 0.5 or a == inner else b, 1e-5, 6) for a, b in pairwise(knots)]
    x, weights = np.concatenate(pieces, axis=1)
    weights = weights * (x if "geometry" in options else 1)
    times = np.array([0, 1e-7, 0.003, 0.005, 0.4]) * (1 - inner) ** 2
    u = consolidation.isochrones(times, x, **options).values
    assert u.min() >= 0
    assert u.max() <= 1 + 1e-15
    remaining = u @ weights / (u[0] @ weights)
    assert_allclose(1 - remaining, consolidation.degree(times, **options), atol=1e-4 if "method" in options else 1e-8)


def test_combined_drainage_of_lang_bild_17():
    soil = hs.Soil(permeability=1e-9, modulus=9810)  # cv = 1e-6
    times = [
        consolidation.time_to(soil, degree=0.8, **flow)
        for flow in ({"drainage_path": 1}, {"radius": 1}, {"drainage_path": 1, "radius": 1})
    ]
    assert_allclose(np.array(times) * 1e-6, [0.5672, 0.2147, 0.1270], atol=5e-5)
    layered = hs.Soil(permeability=1e-9, horizontal_permeability=[1e-9, 1e-7], modulus=9810)
    result = consolidation.history(layered, time="1 day", drainage_path=3, radius=2.5, drain_radius=0.4)
    assert_allclose(
        result.radial, consolidation.degree(np.array([1, 100]) * 0.0864 / 6.25, "hollow_cylinder", radius_ratio=6.25)
    )
    assert_allclose(1 - result.degree, (1 - result.radial) * (1 - 2 * np.sqrt(0.0864 / 9 / np.pi)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_factor": -1}, ">= 0"),
        ({"time_factor": np.nan}, "NaN"),
        ({"geometry": "hollow_cylinder"}, "radius_ratio"),
        ({"geometry": "hollow_cylinder", "radius_ratio": 1}, r"in \[1.001"),
        ({"method": "parabolic", "order": 0.5}, ">= 1"),
        ({"order": 2}, "parabolic"),
        ({"geometry": "cylinder", "drainage": "top"}, "layer"),
    ],
)
def test_ranges(arguments, message):
    with pytest.raises(hs.InputError, match=message):
        consolidation.degree(**{"time_factor": 1, **arguments})
