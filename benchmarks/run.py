"""Race halfspace against its peers, check that all agree, and report ratios.

    python benchmarks/run.py [--only GROUP ...] [--publish]
    python benchmarks/run.py --quick GROUP [--size 512]

All races are repeated in three fresh processes, and a figure is the median of the three. Run nothing beside it.
"""

import argparse
import multiprocessing
import os
import platform
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # or idle OpenMP threads spin through the next contestant

import peers
import report
import timing
from groups import GROUPS
from llvmlite.binding import get_host_cpu_name

PROCESSES = 3
SIZE = 4096
QUICK_ROUNDS = 2
PACKAGES = ("NumPy", "Numba", "JAX", "ContactMechanics", "fmm3dpy", "tamaas")


def measure(names, size, most_rounds=None):
    """What this process finds for these groups."""
    found = {"seconds": {}, "probes": {}}
    for name in names:
        group, start = GROUPS[name], time.perf_counter()
        for race in group.races(size) if hasattr(group, "races") else ():
            seconds = found["seconds"][race.name] = timing.run(race, most_rounds)
            times = ", ".join(f"{who} {1e3 * statistics.median(turns):.0f}" for who, turns in seconds.items())
            print(f"{race.name} (ms): {times}", flush=True)
        if hasattr(group, "probes"):
            found["probes"] |= group.probes(size)
        print(f"Group {name} took {time.perf_counter() - start:.0f} s.", flush=True)
    return found


def in_fresh_process(names, size):
    """Where code and arrays happen to lie moves a time more than one round differs from the next."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, names, size).result()


def hardware():
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = names[0].split(":")[1].strip() if names else platform.processor()
    found = {"processor": f"{processor} ({get_host_cpu_name()})", "threads": peers.THREADS}
    found["Python"] = platform.python_version()
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def parse():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=Path("out/benchmark"))
    parser.add_argument("--size", type=int, default=SIZE, help="points along a side of the grid; all races follow it")
    parser.add_argument("--publish", action="store_true", help="rewrite the figures of docs/performance.md")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--only", nargs="+", choices=GROUPS, default=GROUPS, help="run, and publish, these alone")
    which.add_argument("--quick", choices=GROUPS, help=f"one group, in one process and {QUICK_ROUNDS} rounds")
    options = parser.parse_args()
    if options.publish and (options.quick or options.size != SIZE):
        parser.error("a run with --quick or another --size is not published, as the page describes the full method")
    if options.size < 64:
        parser.error("--size must be at least 64")
    return options


def main():
    options = parse()
    if options.quick:
        names = [options.quick]
        processes = [measure(names, options.size, QUICK_ROUNDS)]
    else:
        names = [name for name in GROUPS if name in options.only]
        processes = [in_fresh_process(names, options.size) for _ in range(PROCESSES)]
    figures = [figure for name in names for figure in GROUPS[name].FIGURES]
    results = report.Results(hardware(), options.size, processes, figures)
    print(f"\n{report.table(results, [figure.label for figure in figures])}")
    report.save(results, options.out)
    if options.publish:
        labels = [figure.label for group in GROUPS.values() for figure in group.FIGURES if figure.is_published]
        report.publish(results, labels)


if __name__ == "__main__":
    main()
