"""Race the whole hs.stress call against its peers, check that all agree, and report ratios.

    python benchmarks/run.py [--out DIR] [--size 4096] [--rounds 15] [--only GROUP ...] [--publish]

Contestants take turns within each round, and a ratio is the median over the rounds. Run nothing beside it.
"""

import argparse
import json
import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from importlib.metadata import version
from pathlib import Path

os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # or idle OpenMP threads spin through the next contestant

import numba
import numpy as np
import peers
import report
import xarray as xr
from llvmlite.binding import get_host_cpu_name

import halfspace as hs

THREE = ["sigma_xx", "sigma_zz", "sigma_xz"]
THREADS = numba.config.NUMBA_NUM_THREADS
STRIP = hs.Strip(pressure=100, width=2, x=0.3, depth=1)


def turn(call):
    """The seconds of as many calls as fill 0.3 s, without the freeing of their results."""
    seconds = []
    while sum(seconds) < 0.3:
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
        del result
    return seconds


def race(calls, rounds, agree=()):
    """Seconds of each call in each round. The calls named in ``agree`` must give the first one's values."""
    expected = None
    for name, call in calls.items():
        result = call()
        values = [v.values for v in result.values()] if isinstance(result, xr.Dataset) else result
        if expected is None:
            expected = values
        elif name in agree:
            for ours, theirs in zip(expected, values, strict=True):
                np.testing.assert_allclose(theirs, ours, rtol=1e-9, atol=1e-9, err_msg=name)
    del expected, result, values
    seconds = {name: [] for name in calls}
    order = random.Random(0)  # so that nobody always follows the peer that leaves the memory in the worst state
    for _ in range(rounds):
        for name, call in order.sample(list(calls.items()), len(calls)):
            # A virtual machine takes back pages that lie free, so the first calls after a pause fault slowly.
            # That is lost in a call of several seconds, which counts at once.
            first = turn(call)
            seconds[name].append(statistics.median(first if first[0] > 5 else turn(call)))
    return seconds


def races(size, rounds):
    x, z = np.linspace(-3.7, 6.1, size), np.linspace(0, 7.3, size)  # not symmetric about any load

    def ours(load, **options):
        return lambda: hs.stress(load, **{"x": x, "z": z, "fields": THREE, **options})

    def fill():
        return peers.fill((size, size), 3, THREADS)

    for name, load, arguments in [
        ("buried_strip", STRIP, (100.0, 1.0, 0.3, 1.0, 0.3)),
        ("rigid_strip", hs.RigidStrip(pressure=100, width=2, x=0.3), (100.0, 1.0, 0.3)),
    ]:
        others = peers.section_peers(name, x, z, arguments)
        yield name.replace("_", " "), race({"halfspace": ours(load), **others, "fill": fill}, rounds, others)
    yield "rigid circle", race({"halfspace": ours(hs.RigidCircle(pressure=100, radius=1, x=0.3)), "fill": fill}, rounds)

    rng = np.random.default_rng(0)
    cloud = {name: xr.DataArray(rng.uniform(0, 6, size**2), dims="point") for name in "xz"}
    side = size // 32
    sweep = hs.Strip(pressure=100, width=np.linspace(1, 3, 32), depth=np.linspace(0.5, 2, 32))
    ground = hs.Ground(hs.Soil(unit_weight=18, cohesion=5, friction_angle=30))
    variants = {
        "halfspace": ours(STRIP),
        "float32": ours(STRIP, dtype="float32"),
        "yield ratio": ours(STRIP, ground=ground, fields="yield_ratio"),
        "scattered": ours(STRIP, **cloud),
        "sweep": ours(sweep, x=np.linspace(-3.7, 6.1, side), z=np.linspace(0, 7.3, side)),
        "profile": ours(STRIP, x=0.7, z=xr.DataArray(np.linspace(0, 7.3, size**2), dims="point")),
        **{f"{n} thread{'s' * (n > 1)}": ours(STRIP, threads=n) for n in (1, 2, 4, 8, 16, 32, 64) if n < THREADS},
    }
    yield "variants", race(variants, rounds)

    def pads(count):
        table = rng.uniform([50, 1, 1, 0, 0], [300, 4, 4, 60, 60], (count, 5))
        return table, [hs.Rectangle(pressure=p, width=w, length=n, x=cx, y=cy) for p, w, n, cx, cy in table]

    axis, fine = np.linspace(-5, 65, size // 8), np.linspace(-5, 65, size // 4)
    table, loads = pads(100)
    plan = {"x": axis, "y": axis, "z": 2.0, "fields": "sigma_zz"}
    others = peers.plan_peers(axis, axis, 2.0, table)
    calls = {
        "halfspace": ours(loads, **plan),
        **others,
        "whole tensor": ours(loads, **plan | {"fields": None}),
        "4 x loads": ours(pads(400)[1], **plan),
        "4 x points": ours(loads, **plan | {"x": fine, "y": fine}),
    }
    yield "rectangles", race(calls, rounds, others)


def settlement_races(size, rounds):
    """Forty pads on three layers that all consolidate, against their final settlement."""
    year, side = 365.25 * 86_400, size // 32
    stages = [(0, 0), ("60 day", 0.5), ("200 day", 0.5), ("260 day", 1)]
    clay = {"compression_index": 0.3, "recompression_index": 0.04, "void_ratio": 1}
    soils = {
        "linear clay": ([{"modulus": modulus} for modulus in (8e3, 4e3, 9e3)], None),
        "clay in stages": ([{**clay, "ocr": ocr} for ocr in (2, 1, 1.2)], stages),
    }
    for name, (layers, history) in soils.items():
        pads = [
            hs.Rectangle(pressure=150 + k, width=2.3, length=2.3, x=6 * (k % 8), y=6 * (k // 8), history=history)
            for k in range(40)
        ]

        def settle(count=None, side=side, split=1, pads=pads, layers=layers):
            rows = zip((0, 4, 10), (4, 6, 10), (5, 2, 1), layers, strict=True)
            ground = {
                top + thickness * k / split: hs.Soil(unit_weight=18, consolidation_coefficient=(cv + k) / year, **soil)
                for top, thickness, cv, soil in rows
                for k in range(split)
            }
            plan = {"x": np.linspace(-6, 48, side), "y": np.linspace(-6, 30, side), "depth": 20}
            time = count and np.geomspace(86_400, 30 * year, count)
            return partial(hs.settlement, pads, hs.Ground(ground, water_table=2), **plan, time=time)

        calls = {"final": settle(), "30 times": settle(30)}
        if history is None:
            calls |= {"4 x points": settle(30, 2 * side), "4 x times": settle(120), "4 x layers": settle(30, split=4)}
        yield name, race(calls, min(rounds, 5))


def _section(size):
    """Off the loads' planes of symmetry, where no component vanishes."""
    return {"x": np.linspace(-3.7, 6.1, size // 2), "y": 0.4, "z": np.linspace(0, 7.3, size // 2)}


def inclined_races(size, rounds):
    """The whole tensor of each load with shear and with eccentricity inside the kern, against the plain load."""
    along_x = {"shear_x": 20, "eccentricity_x": 0.15}
    both_ways = along_x | {"shear_y": -10, "eccentricity_y": 0.1}
    corners = [(-1, -1.2), (1.4, -1), (1.7, 0.6), (0.2, 1.6), (-1.3, 0.8)]
    shapes = {
        "strip": (partial(hs.Strip, width=2, x=0.3), along_x),
        "rectangle": (partial(hs.Rectangle, width=2, length=3, x=0.3), both_ways),
        "polygon": (partial(hs.Polygon, vertices=corners), both_ways),
        "circle": (partial(hs.Circle, radius=1, x=0.3), both_ways),
    }
    for shape, (make, actions) in shapes.items():
        for place, depth in (("surface", 0), ("buried", 1)):
            plain = partial(make, pressure=100, depth=depth)
            loads = {"plain": plain(), "both": plain(**actions)}
            calls = {name: partial(hs.stress, load, **_section(size // 2)) for name, load in loads.items()}
            yield f"inclined {shape}, {place}", race(calls, min(rounds, 7))


def sliding_races(size, rounds):
    """The whole tensor under a sliding sphere, against Hamilton's solution in the ContactMechanics package."""
    friction, poisson, grid = 0.3, 0.3, _section(size)
    ball = hs.HertzCircle(pressure=2 / 3, radius=1, shear_x=friction * 2 / 3)
    fields = [f"sigma_{pair}" for pair in ("xx", "yy", "zz", "yz", "xz", "xy")]
    others = peers.sliding_peers(**grid, friction=friction, poisson=poisson)
    ours = partial(hs.stress, ball, **grid, poisson=poisson, fields=fields)
    yield "sliding sphere", race({"halfspace": ours, **others}, min(rounds, 7), others)


RACES = {"stress": races, "settlement": settlement_races, "inclined": inclined_races, "sliding": sliding_races}
GROUPS = [*RACES, "probes"]

_PROBE = """
import json, time, numpy as np, psutil, resource, halfspace as hs
load = hs.Strip(pressure=100, width=2, depth=1)
start = time.perf_counter()
hs.stress(load, x=0, z=2, fields={fields})
first = time.perf_counter() - start
{setup}
before, start = psutil.Process().memory_info().rss, time.perf_counter()
{work}
seconds = time.perf_counter() - start
try:  # getrusage also counts the parent's peak from before exec
    peak = 1024 * int(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
except OSError:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps(dict(first=first, seconds=seconds, peak=peak, grown=peak - before)))
"""


def probes(size):
    """What needs a fresh process: compile time, peak memory, and Dask's scaling."""
    with tempfile.TemporaryDirectory() as cache:

        def probe(fields, work="", setup=""):
            code = _PROBE.format(fields=fields, work=work, setup=setup)
            environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
            return json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))

        def grid(n, fields, more=""):
            return f"hs.stress(load, x=np.linspace(-4, 6, {n}), z=np.linspace(0, 7, {n}), fields={fields}{more})"

        cold, warm = probe(THREE), probe(THREE, grid(size, THREE))
        found = {
            "first call, compiling (s)": cold["first"],
            "first call, cached (s)": warm["first"],
            "peak memory over the outputs": warm["grown"] / (24 * size**2),
        }
        for n in (3163, 10001, 30001):
            n = n * size // 4096
            largest = [grid(m, ["sigma_zz"], ", chunks='auto'") + ".sigma_zz.max().compute()" for m in (9, n)]
            result = probe(["sigma_zz"], largest[1], setup=largest[0])
            found[f"Dask maximum of {n} x {n} (ns a point)"] = 1e9 * result["seconds"] / n**2
        found[f"Dask maximum of {n} x {n}, peak (GiB)"] = result["peak"] / 2**30
    return found


def schedules():
    """Reading a table of footings and summing them, at two sizes."""
    found, axis = {}, np.linspace(0, 600, 128)
    with tempfile.TemporaryDirectory() as folder:
        for count in (1_000, 10_000):
            path = Path(folder, "pads.csv")
            rows = (f"P{k},rectangle,{900 + k % 7},2.5,3,{k % 100 * 6},{k // 100 * 6}\n" for k in range(count))
            path.write_text("name,type,force [kN],width,length,x,y\n" + "".join(rows))
            loads = hs.read_loads(path)
            calls = {
                "read": partial(hs.read_loads, path),
                "sum on 128 x 128": partial(hs.stress, loads, x=axis, y=axis, z=2, fields="sigma_zz"),
            }
            for name, seconds in race(calls, 3).items():
                found[f"{count:,} loads: {name} (s)"] = statistics.median(seconds)
    return found


def hardware():
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    versions = {"Python": platform.python_version(), "NumPy": np.__version__, "Numba": numba.__version__}
    if peers.jax:
        versions["JAX"] = peers.jax.__version__
    if peers.Hertz:
        versions["ContactMechanics"] = version("ContactMechanics")
    processor = names[0].split(":")[1].strip() if names else platform.processor()
    return {"processor": f"{processor} ({get_host_cpu_name()})", "threads": THREADS, **versions}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=Path("out/benchmark"))
    parser.add_argument("--size", type=int, default=4096, help="points along a side of the grid")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--publish", action="store_true", help="rewrite the figures of docs/performance.md")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=GROUPS, help="run, and publish, these alone")
    options = parser.parse_args()
    results = {"hardware": hardware(), "size": options.size, "seconds": {}}
    for group in (RACES[name] for name in RACES if name in options.only):
        for name, seconds in group(options.size, options.rounds):
            results["seconds"][name] = seconds
            times = ", ".join(f"{who} {1e3 * statistics.median(values):.0f}" for who, values in seconds.items())
            print(f"{name} (ms): {times}", flush=True)
    if "probes" in options.only:
        results["probes"] = probes(options.size) | schedules()
    report.write(results, options.out, publish=options.publish)


if __name__ == "__main__":
    main()
