"""The whole tensor of each load with shear and with eccentricity inside the kern, against the plain load."""

from functools import partial

import numpy as np
from figures import Ratio
from timing import Race

import halfspace as hs

_ALONG_X = {"shear_x": 20, "eccentricity_x": 0.15}
_BOTH_WAYS = _ALONG_X | {"shear_y": -10, "eccentricity_y": 0.1}
_CORNERS = [(-1, -1.2), (1.4, -1), (1.7, 0.6), (0.2, 1.6), (-1.3, 0.8)]
SHAPES = {
    "strip": (partial(hs.Strip, width=2, x=0.3), _ALONG_X),
    "rectangle": (partial(hs.Rectangle, width=2, length=3, x=0.3), _BOTH_WAYS),
    "polygon": (partial(hs.Polygon, vertices=_CORNERS), _BOTH_WAYS),
    "circle": (partial(hs.Circle, radius=1, x=0.3), _BOTH_WAYS),
}
DEPTHS = {"surface": 0, "buried": 1}
FIGURES = [
    Ratio("shear and eccentricity: time over the plain load, worst of 8", "inclined *", "both", "plain", most=2.5),
    *(
        Ratio(f"{load}: time with shear and eccentricity over without", f"inclined {load}", "both", "plain")
        for load in (f"{shape}, {place}" for shape in SHAPES for place in DEPTHS)
    ),
]


def section(side):
    """Off the loads' planes of symmetry, where no component vanishes."""
    return {"x": np.linspace(-3.7, 6.1, side), "y": 0.4, "z": np.linspace(0, 7.3, side)}


def races(size):
    for shape, (make, actions) in SHAPES.items():
        for place, depth in DEPTHS.items():
            plain = partial(make, pressure=100, depth=depth)
            loads = {"plain": plain(), "both": plain(**actions)}
            calls = {name: partial(hs.stress, load, **section(size // 4)) for name, load in loads.items()}
            yield Race(f"inclined {shape}, {place}", calls, 2)
