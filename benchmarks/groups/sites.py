"""Whole sites with a ``tolerance``: against the exact sum, a fast multipole method, and their own size."""

from functools import partial
from math import ceil, sqrt

import numpy as np
import peers
import xarray as xr
from figures import Ratio
from timing import Race, assert_close

import halfspace as hs

FIGURES = [
    Ratio("1,000 pads: speed against the exact sum", "pads", "exact", least=20),
    Ratio("1,000 pads: time of 10 times the loads and the points", "pads", "10 x both", most=15),
    Ratio("100,000 forces, sigma_zz: speed against fmm3dpy", "forces, sigma_zz", "fmm3dpy", least=1),
    Ratio("100,000 forces, whole tensor: speed against fmm3dpy", "forces, tensor", "fmm3dpy", least=1),
    Ratio("100,000 forces, sigma_zz: the same on one thread", "forces, sigma_zz", "fmm3dpy", "1 thread", headline=True),
    Ratio("200 pads: time of settlement over exact sigma_zz", "settling pads", "linear", "sigma_zz", most=15),
    Ratio("200 pads: the same on clay with Cc", "settling pads", "clay", "sigma_zz", headline=True),
    Ratio("200 pads: time of settlement at 200 depths over one", "settling pads", "own depths", "linear", most=2),
]
RASTER = 6.0  # m
# A stress's tolerance is a share of the sum of the loads' scales, which is some times the largest stress.
STRESS_TOLERANCE, STRESS_CHECK = 1e-6, 1e-5
FMM_CHECK = 5e-5  # at eps = 1e-6 its derivatives are off by about 5e-6 of the largest stress
SETTLEMENT_TOLERANCE = 1e-4


def races(size):
    share = (size / 4096) ** 2
    yield _stress_of_pads(ceil(1000 * share), size // 4)
    yield from _forces(ceil(100_000 * share))
    yield _settlement_of_pads(ceil(200 * share), size // 16)


def _site(count, side, depths=(1.5, 1.5)):
    """Pads of 2 to 3 m, jittered on a square raster, and a plan of ``side`` x ``side`` points over them."""
    columns = ceil(sqrt(count))
    low, high = [100, 2, 2, -1, -1, depths[0]], [300, 3, 3, 1, 1, depths[1]]
    pads = [
        hs.Rectangle(
            pressure=p, width=w, length=n, x=RASTER * (k % columns) + x, y=RASTER * (k // columns) + y, depth=d
        )
        for k, (p, w, n, x, y, d) in enumerate(np.random.default_rng(0).uniform(low, high, (count, 6)))
    ]
    spans = {"x": columns, "y": ceil(count / columns)}
    return pads, {axis: np.linspace(-RASTER / 2, RASTER * (span - 0.5), side) for axis, span in spans.items()}


def _check_sample(result, call, share, name):
    """Compare with the same call's exact sum on some 40 x 40 of its points, as all would take too long."""
    sample = result.thin(ceil(result.sizes["x"] / 40))
    assert_close(sample, call(x=sample.x.values, y=sample.y.values, tolerance=None), share, name, whole=result)


def _stress_of_pads(count, side):
    def stress(count, side, tolerance=STRESS_TOLERANCE):
        pads, plan = _site(count, side)
        return partial(hs.stress, pads, **plan, z=3, fields="sigma_zz", tolerance=tolerance)

    calls = {
        "halfspace": stress(count, side),
        "exact": stress(count, side, None),
        "10 x both": stress(10 * count, round(sqrt(10) * side)),
    }

    def check(results):
        assert_close(results["halfspace"], results["exact"], STRESS_CHECK, "halfspace")
        _check_sample(results["10 x both"], calls["10 x both"], STRESS_CHECK, "10 x both")

    return Race("pads", calls, 3, check)


def _forces(count):
    """Ten forces a square metre, and as many points in a box below them that is a fifth as deep as it is wide."""
    rng, side = np.random.default_rng(0), sqrt(count / 10)
    forces, x, y = rng.uniform([5, 0, 0], [15, side, side], (count, 3)).T
    targets = rng.uniform([0, 0, 0.5], [side, side, 0.5 + side / 5], (count, 3)).T
    loads = [hs.Point(force=force, x=a, y=b) for force, a, b in zip(forces, x, y, strict=True)]
    points = {axis: xr.DataArray(values.copy(), dims="point") for axis, values in zip("xyz", targets, strict=True)}
    stress = partial(hs.stress, loads, **points, tolerance=STRESS_TOLERANCE)

    def race(name, ours, others, **more):
        def check(results):
            some = slice(None, None, ceil(count / 500))
            exact = ours(**{axis: values[some] for axis, values in points.items()}, tolerance=None)
            assert_close(results["halfspace"].isel(point=some), exact, STRESS_CHECK, "halfspace")
            for peer in others:
                assert_close(results[peer], results["halfspace"], FMM_CHECK, peer)

        return Race(name, {"halfspace": ours, **others, **more}, 3, check)

    vertical = partial(stress, fields="sigma_zz")
    others = peers.multipole_peers(forces, x, y, targets, whole_tensor=False)
    yield race("forces, sigma_zz", vertical, others, **{"1 thread": partial(vertical, threads=1)})
    others = peers.multipole_peers(forces, x, y, targets, whole_tensor=True)
    yield race("forces, tensor", partial(stress, fields=peers.TENSOR, poisson=0.5), others)


def _settlement_of_pads(count, side):
    def settle(soils, depths=(1.5, 1.5)):
        pads, plan = _site(count, side, depths)
        layers = {top: hs.Soil(unit_weight=18, **soil) for top, soil in zip((0, 4, 10), soils, strict=True)}
        options = {"depth": 20, "buried": "mindlin", "tolerance": SETTLEMENT_TOLERANCE}
        return partial(hs.settlement, pads, hs.Ground(layers, water_table=2), **plan, **options)

    linear = [{"modulus": modulus} for modulus in (8e3, 4e3, 9e3)]
    clay = {"compression_index": 0.3, "recompression_index": 0.04, "void_ratio": 1}
    # The pads stand in a linear crust: above a buried load the soil is pulled, which the logarithmic law cannot take.
    clays = [linear[0], {**clay, "ocr": 1}, {**clay, "ocr": 1.2}]
    settlements = {"linear": settle(linear), "own depths": settle(linear, (1, 3)), "clay": settle(clays)}

    def check(results):
        for name, call in settlements.items():
            _check_sample(results[name][["settlement"]], call, SETTLEMENT_TOLERANCE, name)

    pads, plan = _site(count, side)
    stress = partial(hs.stress, pads, **plan, z=3, fields="sigma_zz")
    return Race("settling pads", {"sigma_zz": stress, **settlements}, 3, check)
