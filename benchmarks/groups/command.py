"""The whole command, in floors: the time that Python takes to import the libraries that it cannot do without."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from importlib import resources
from pathlib import Path

from figures import Figure

EXAMPLE = resources.files("halfspace") / "examples/buried_strip.toml"
FLOOR = ["-c", "import numpy, xarray, numba, netCDF4, matplotlib.pyplot"]
ROUNDS = 5
FIGURES = [
    Figure("command: the floor (s)", headline=True),
    Figure("command: --help, in floors", most=0.25),
    Figure("command: buried_strip with eight figures and the report, in floors", most=2.5),
    Figure("command: the same with --no-figures, in floors", headline=True),
    Figure("command: added by compiling, in floors", most=3),
]


def _seconds(arguments, cache):
    start = time.perf_counter()
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([sys.executable, *map(str, arguments)], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def _round(folder):
    """Each with a cache of its own, which the first run fills. The floor is timed between all others."""
    case = folder / "case.toml"  # with the limit pressure, which the example turns off
    case.write_text(re.sub(r"limit_pressure.*\n", "", EXAMPLE.read_text()))
    run = ["-m", "halfspace", "run", case, "--out", folder]
    floors, times = [_seconds(FLOOR, folder)], []
    for arguments in run, run, [*run, "--no-figures"], ["-m", "halfspace", "--help"]:
        times.append(_seconds(arguments, folder / "cache"))
        floors.append(_seconds(FLOOR, folder))
    floor = statistics.median(floors)
    first, whole, bare, helping = (seconds / floor for seconds in times)
    return floor, helping, whole, bare, first - whole


def probes(size):
    rounds = []
    for _ in range(max(1, ROUNDS * size // 4096)):
        with tempfile.TemporaryDirectory() as folder:
            rounds.append(_round(Path(folder)))
    return {
        figure.label: statistics.median(own) for figure, own in zip(FIGURES, zip(*rounds, strict=True), strict=True)
    }
