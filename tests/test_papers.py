"""The papers' own equations and numbers."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import six
from scipy.integrate import quad

import halfspace as hs
from halfspace.cli import reproducing
from halfspace.papers import borowicka

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")  # an example must be a sound model

PUNCH = hs.RigidStrip(pressure=0.5, width=2)  # q = a = 1


@pytest.mark.parametrize(("u", "z", "t"), [(2.5, 2, 1), (0, 1, 1), (-0.7, 0.2, 1.5)])
def test_borowicka_eq_5(u, z, t):
    def integral(power):
        return quad(
            lambda x: (x - u) ** power / ((x - u) ** 2 + z * z) ** 2 / (x * x + t * t), -np.inf, np.inf, epsabs=1e-13
        )[0]

    result = hs.strip_integrals(offset=u, z=z, depth=t)
    assert_allclose(
        [result.I, result.J, result.K],
        np.array([z * z * integral(1), integral(3), z * integral(2)]) / np.pi,
        atol=1e-10,
    )


def test_borowicka_eq_11():
    x = np.linspace(-6, 6, 25)
    expected = 4 * 1.5 / np.pi * (1.5**2 - x * x + 1) / ((1.5**2 + (x + 1) ** 2) * (1.5**2 + (x - 1) ** 2))
    assert_allclose(
        hs.stress(hs.Strip(pressure=1, width=2, depth=1.5), x=x, z=0, poisson=0.5).sigma_xx, expected, atol=1e-15
    )


def test_hruban_eqs_17_18_and_44():
    z = np.linspace(0, 9, 19)
    s2 = 1 + z * z
    assert_allclose(six(PUNCH, 0, 0, z)[[0, 2]], [1 / (np.pi * s2**1.5), (s2 + z * z) / (np.pi * s2**1.5)], rtol=1e-13)
    assert float(hs.stress(PUNCH, x=0, z=2**0.5, fields="tau_plane").tau_plane) == pytest.approx(
        2 / (3 * np.pi * 3**0.5), rel=1e-14
    )
    horizontal, vertical = (1 / s2 - 0.2) / (2 * s2), (3 - 2 / s2) / (2 * s2)
    assert_allclose(
        six(hs.RigidCircle(pressure=1, radius=1), 0, 0, z)[:3], [horizontal, horizontal, vertical], atol=1e-15
    )


def test_hruban_eqs_22_and_23():
    angle = np.linspace(-1.4, 1.4, 15)
    x, z = np.sin(angle), np.cos(angle)
    root = np.sqrt((1 + z) / z) / (4 * np.pi)
    assert_allclose(six(PUNCH, x, 0, z)[[0, 2, 4]], [root, 3 * root, x * root / (1 + z)], atol=1e-14)
    x = np.hypot(1, z)
    factor = 1 / (4 * np.pi * x * np.sqrt(x * z))
    assert_allclose(six(PUNCH, x, 0, z)[[0, 2, 4]], factor * np.array([x + z, 3 * x - z, x + z]), atol=1e-14)


def test_clay_eqs_1_and_6_to_9():
    phi = np.radians(float(hs.clay.angles(**hs.clay.LITTLE_BELT).friction_angle))
    d, q = 1 / np.tan(np.radians(list(hs.clay.LITTLE_BELT.values())))
    assert (q + d) * np.sin(phi) - np.cos(phi) == pytest.approx(q - d)
    plain = hs.clay.quick_strength(quick_angle=20, pressure=100)
    neutral = hs.clay.quick_strength(quick_angle=20, pressure=100, internal_pressure=plain.neutral_pressure)
    assert float(neutral.shear) == pytest.approx(float(plain.unconfined) / 2)
    drained = hs.clay.drained_strength(quick_angle=45, pressure=100, internal_pressure=7)
    assert_allclose([drained.shear, drained.cohesion], [107, 7])


def test_reproduce_all(command, tmp_path, monkeypatch):
    monkeypatch.setattr(reproducing, "_POINTS", 61)
    code, printed, _ = command("reproduce", "all", "--out", tmp_path)
    assert code == 0
    assert printed.count("MISPRINT") == 18
    rows = [row for path in tmp_path.glob("*_values.csv") for row in csv.DictReader(path.read_text().splitlines())]
    assert len(rows) == 257
    assert_allclose(
        [float(row["computed"]) for row in rows], [float(row["reference"]) for row in rows], rtol=1e-5, atol=1e-12
    )
    figures = {f"borowicka_fig{n}" for n in (4, 5, 6, 7)} | {f"hruban_fig{n}" for n in (5, 6, 7, 10, 11)}
    assert figures <= {path.stem for path in tmp_path.glob("*.png")}


def test_reproduce_fails_if_a_value_is_off(command, monkeypatch):
    monkeypatch.setattr(borowicka, "STRIP", hs.Strip(pressure=1.001, width=2, depth=1))
    monkeypatch.setattr(borowicka, "FIGURES", {})
    code, printed, _ = command("reproduce", "borowicka")
    assert code == 1
    assert "OFF" in printed
