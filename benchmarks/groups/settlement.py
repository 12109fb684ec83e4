"""Forty pads on three layers that all consolidate, against their final settlement."""

from functools import partial

import numpy as np
from figures import Ratio
from timing import Race

import halfspace as hs

FIGURES = [
    Ratio("settlement map, linear: 30 times over the final one", "linear clay", "30 times", "final", most=3),
    Ratio("settlement map, linear: time of 4 times the points", "linear clay", "4 x points", "30 times"),
    Ratio("settlement map, linear: time of 4 times the times", "linear clay", "4 x times", "30 times"),
    Ratio("settlement map, linear: time of 4 times the layers", "linear clay", "4 x layers", "30 times"),
    Ratio("settlement map, Cc and stages: 30 times over the final one", "clay in stages", "30 times", "final", most=10),
]
YEAR = 365.25 * 86_400


def _settle(layers, history, side, count=None, split=1):
    """The call for ``count`` times on a plan of ``side`` x ``side`` points, with each layer split into so many."""
    pads = [
        hs.Rectangle(pressure=150 + k, width=2.3, length=2.3, x=6 * (k % 8), y=6 * (k // 8), history=history)
        for k in range(40)
    ]
    ground = {
        top + thickness * k / split: hs.Soil(unit_weight=18, consolidation_coefficient=(cv + k) / YEAR, **soil)
        for top, thickness, cv, soil in zip((0, 4, 10), (4, 6, 10), (5, 2, 1), layers, strict=True)
        for k in range(split)
    }
    plan = {"x": np.linspace(-6, 48, side), "y": np.linspace(-6, 30, side), "depth": 20}
    time = count and np.geomspace(86_400, 30 * YEAR, count)
    return partial(hs.settlement, pads, hs.Ground(ground, water_table=2), **plan, time=time)


def races(size):
    side = size // 32
    linear = partial(_settle, [{"modulus": modulus} for modulus in (8e3, 4e3, 9e3)], None)
    calls = {
        "final": linear(side),
        "30 times": linear(side, 30),
        "4 x points": linear(2 * side, 30),
        "4 x times": linear(side, 120),
        "4 x layers": linear(side, 30, split=4),
    }
    yield Race("linear clay", calls, 2)

    clay = {"compression_index": 0.3, "recompression_index": 0.04, "void_ratio": 1}
    stages = [(0, 0), ("60 day", 0.5), ("200 day", 0.5), ("260 day", 1)]
    staged = partial(_settle, [{**clay, "ocr": ocr} for ocr in (2, 1, 1.2)], stages, side)
    yield Race("clay in stages", {"final": staged(), "30 times": staged(30)}, 2)
