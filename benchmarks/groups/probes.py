"""What is no race: compile time, peak memory and Dask's scaling, each in a fresh process, and long tables."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import timing
from figures import Figure

import halfspace as hs
from groups.stress import THREE

DASK_SIDES = {"10 million": 3163, "100 million": 10001, "900 million": 30001}
TABLE_ROWS = (1_000, 10_000)
FIGURES = [
    Figure("first call, compiling (s)", headline=True),
    Figure("first call, cached (s)", headline=True),
    Figure("peak memory over the outputs", headline=True),
    *(Figure(f"Dask maximum of {points} points (ns a point)") for points in DASK_SIDES),
    Figure("Dask maximum of 900 million points, peak (GiB)", headline=True),
    *(Figure(f"{count:,} loads: {job} (s)") for count in TABLE_ROWS for job in ("read", "sum on 128 x 128")),
]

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
    return _in_fresh_processes(size) | _tables(size)


def _in_fresh_processes(size):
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
        for points, side in DASK_SIDES.items():
            n = side * size // 4096
            largest = [grid(m, ["sigma_zz"], ", chunks='auto'") + ".sigma_zz.max().compute()" for m in (9, n)]
            result = probe(["sigma_zz"], largest[1], setup=largest[0])
            found[f"Dask maximum of {points} points (ns a point)"] = 1e9 * result["seconds"] / n**2
        found[f"Dask maximum of {points} points, peak (GiB)"] = result["peak"] / 2**30
    return found


def _tables(size):
    """Reading a table of footings and summing them, at two lengths."""
    found, axis = {}, np.linspace(0, 600, size // 32)
    with tempfile.TemporaryDirectory() as folder:
        for count in TABLE_ROWS:
            path = Path(folder, "pads.csv")
            rows = (f"P{k},rectangle,{900 + k % 7},2.5,3,{k % 100 * 6},{k // 100 * 6}\n" for k in range(count))
            path.write_text("name,type,force [kN],width,length,x,y\n" + "".join(rows))
            calls = {
                "read": partial(hs.read_loads, path),
                "sum on 128 x 128": partial(hs.stress, hs.read_loads(path), x=axis, y=axis, z=2, fields="sigma_zz"),
            }
            for job, seconds in timing.run(timing.Race("tables", calls, 1)).items():
                found[f"{count:,} loads: {job} (s)"] = seconds[0]
    return found
