"""Exact stresses of single loads on a section, and of 100 rectangles on a plan."""

from functools import partial

import numpy as np
import peers
import xarray as xr
from figures import Ratio
from timing import Race, agreeing, assert_close

import halfspace as hs

FIGURES = [
    Ratio("buried strip: speed against NumPy", "buried strip", "NumPy", least=15),
    Ratio("buried strip: speed against JAX", "buried strip", "JAX", least=4),
    Ratio("buried strip: speed against Numba prange", "buried strip", "Numba prange", headline=True),
    Ratio("buried strip: speed against C", "buried strip", "C", least=1.8),
    Ratio("buried strip: speed against C, both reusing their outputs", "reused outputs", "C", least=2),
    Ratio("buried strip: time over the fill time", "buried strip", "halfspace", "fill"),
    Ratio("rigid strip: speed against NumPy", "rigid strip", "NumPy", least=12),
    Ratio("rigid strip: speed against JAX", "rigid strip", "JAX", least=6),
    Ratio("rigid strip: speed against Numba prange", "rigid strip", "Numba prange"),
    Ratio("rigid strip: speed against C", "rigid strip", "C", headline=True),
    Ratio("rigid strip: time over the fill time", "rigid strip", "halfspace", "fill", most=1.5),
    Ratio("rigid circle: time over the fill time", "rigid circle", "halfspace", "fill", most=2.2),
    Ratio("float32: speed against float64", "variants", "halfspace", "float32", least=1.7),
    Ratio("all threads: speed against one", "variants", "1 thread"),
    Ratio("yield ratio alone: time over three stresses", "variants", "yield ratio", most=1.2),
    Ratio("scattered points: time over a grid", "variants", "scattered", most=1.6),
    Ratio("one vertical profile: time over a grid", "variants", "profile"),
    Ratio("sweep of 1,024 small grids: time over one grid", "variants", "sweep", most=1.5),
    Ratio("100 rectangles: speed against NumPy", "rectangles", "NumPy", least=10),
    Ratio("100 rectangles: speed against JAX", "rectangles", "JAX", least=3),
    Ratio("100 rectangles: time when buried over that at the surface", "rectangles", "buried", most=2.5),
    Ratio("100 rectangles: time of the whole tensor over sigma_zz", "rectangles", "whole tensor"),
    Ratio("100 rectangles: time of 4 times the loads", "rectangles", "4 x loads"),
    Ratio("100 rectangles: time of 4 times the points", "rectangles", "4 x points"),
]
THREE = ["sigma_xx", "sigma_zz", "sigma_xz"]
STRIP = hs.Strip(pressure=100, width=2, x=0.3, depth=1)


def races(size):
    yield from _single_loads(size)
    yield _variants(size)
    yield _rectangles(size)


def _section(size):
    """Not symmetric about any load."""
    return {"x": np.linspace(-3.7, 6.1, size), "z": np.linspace(0, 7.3, size)}


def _single_loads(size):
    grid, fill = _section(size), partial(peers.fill, (size, size), len(THREE))

    def ours(load, **options):
        return partial(hs.stress, load, **grid, fields=THREE, **options)

    buried = {"name": "buried_strip", **grid, "arguments": (100.0, 1.0, 0.3, 1.0, 0.3)}
    others = peers.section_peers(**buried)
    yield Race("buried strip", {"halfspace": ours(STRIP), **others, "fill": fill}, 9, agreeing(others))

    others = peers.reusing_peers(**buried)
    earlier = ours(hs.Strip(pressure=1, width=1))()  # of another load, so that the check sees it overwritten
    yield Race("reused outputs", {"halfspace": ours(STRIP, out=earlier), **others}, 9, agreeing(others))

    punch = ours(hs.RigidStrip(pressure=100, width=2, x=0.3))
    others = peers.section_peers("rigid_strip", **grid, arguments=(100.0, 1.0, 0.3))
    yield Race("rigid strip", {"halfspace": punch, **others, "fill": fill}, check=agreeing(others))
    yield Race("rigid circle", {"halfspace": ours(hs.RigidCircle(pressure=100, radius=1, x=0.3)), "fill": fill})


def _variants(size):
    def ours(load=STRIP, **options):
        return partial(hs.stress, load, **{**_section(size), "fields": THREE, **options})

    rng = np.random.default_rng(0)
    cloud = {name: xr.DataArray(rng.uniform(0, 6, size**2), dims="point") for name in "xz"}
    sweep = hs.Strip(pressure=100, width=np.linspace(1, 3, 32), depth=np.linspace(0.5, 2, 32))
    ground = hs.Ground(hs.Soil(unit_weight=18, cohesion=5, friction_angle=30))
    calls = {
        "halfspace": ours(),
        "float32": ours(dtype="float32"),
        "yield ratio": ours(ground=ground, fields="yield_ratio"),
        "scattered": ours(**cloud),
        "sweep": ours(sweep, **_section(size // 32)),
        "profile": ours(x=0.7, z=xr.DataArray(np.linspace(0, 7.3, size**2), dims="point")),
        **{f"{n} thread{'s' * (n > 1)}": ours(threads=n) for n in (1, 2, 4, 8, 16, 32, 64) if n < peers.THREADS},
    }
    return Race("variants", calls)


def _rectangles(size):
    table = np.random.default_rng(0).uniform([50, 1, 1, 0, 0], [300, 4, 4, 60, 60], (400, 5))

    def ours(count=100, side=size // 8, depth=0, fields="sigma_zz"):
        loads = [hs.Rectangle(pressure=p, width=w, length=n, x=x, y=y, depth=depth) for p, w, n, x, y in table[:count]]
        axis = np.linspace(-5, 65, side)
        return partial(hs.stress, loads, x=axis, y=axis, z=2.0, fields=fields)

    axis = np.linspace(-5, 65, size // 8)
    others = peers.plan_peers(axis, axis, 2.0, table[:100])

    def check(results):
        agreeing(others)(results)
        assert_close(results["buried"], ours(depth=1.5, fields=None)()[["sigma_zz"]], 1e-9, "buried")

    calls = {
        "halfspace": ours(),
        **others,
        "buried": ours(depth=1.5),
        "whole tensor": ours(fields=None),
        "4 x loads": ours(count=400),
        "4 x points": ours(side=size // 4),
    }
    return Race("rectangles", calls, 3, check)
