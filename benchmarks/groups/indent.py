"""A sphere and a rough surface on one material, against tamaas and ContactMechanics; and how the cost grows.

The peers take many seconds, so the one call that is checked is also the one that is timed. On the larger map they take
minutes. So unless INDENT_IN_FULL is set, their time on the smaller one is scaled by that of their first iterations,
which spares them the further iterations that a finer map needs.
"""

import os
import statistics
import time
import tracemalloc
import warnings
from functools import partial

import numpy as np
import timing
import xarray as xr
from figures import Figure
from indent_peers import indent_peers
from scipy.signal import fftconvolve

import halfspace as hs

TOLERANCE = 1e-8
SOLID = hs.Soil(young="1 GPa", poisson=0)
FORCES = {"sphere": 3e-3, "rough surface": 1.5e-3}  # over the modulus; a quarter and an eighth of the map touch
TAMAAS = {"sphere": 3e-8, "rough surface": 2e-7}  # its own tolerances, at which it stops near our residual
SIDES = (512, 1024)
FIRST_ITERATIONS = 4
IN_FULL = bool(os.environ.get("INDENT_IN_FULL"))


def _label(shape, side, peer):
    estimated = "" if IN_FULL or side == SIDES[0] else "estimated "
    return f"indent, {shape} on {side} x {side}: {estimated}speed against {peer}"


FIGURES = [
    *(
        Figure(_label(shape, side, peer), least=10)
        for shape in FORCES
        for side in SIDES
        for peer in ("tamaas", "ContactMechanics")
    ),
    *(
        Figure(f"indent, {shape}: {cost} for ten times the cells", most=most)
        for shape in FORCES
        for cost, most in (("time", 15), ("memory", 12))
    ),
]


def height_map(shape, side):
    """On a square of side 1. A finer rough map also has finer roughness, down to waves of eight cells."""
    axis = (np.arange(side) + 0.5) / side - 0.5
    if shape == "sphere":
        values = -(axis**2 + axis[:, None] ** 2) / 20
    else:
        waves = np.hypot(np.fft.fftfreq(side, 1 / side)[:, None], np.fft.rfftfreq(side, 1 / side))
        spectrum = np.where(waves <= side / 8, np.maximum(waves, 4) ** -1.8, 0)  # a Hurst exponent of 0.8
        values = np.fft.irfft2(spectrum * np.fft.rfft2(np.random.default_rng(0).normal(size=(side, side))))
        values *= 0.01 / np.sqrt(np.mean(np.hypot(*np.gradient(values, 1 / side)) ** 2))
    return xr.DataArray(values, {"y": axis, "x": axis}, ("y", "x"))


def residual_of(pressure, height):
    """Ours, for anybody's pressure over the modulus, by a plain convolution."""
    side = len(height)
    offsets, cell = np.arange(1 - side, side) / side, hs.Rectangle(pressure=1, width=1 / side, length=1 / side)
    influence = hs.displacement(cell, x=offsets, y=offsets, z=0, young=1, poisson=0).u_z.values
    settlement = fftconvolve(pressure, influence, "same")
    level = settlement - height
    return (level[pressure > 0].max() - level.min()) / 2 / settlement.max()


def probes(size):
    found = {}
    with warnings.catch_warnings(action="ignore", category=hs.ModelWarning):  # a rough map touches at its border too
        for shape in FORCES:
            found |= _speeds(shape, size)
            growth = _growth(shape, max(16, 162 * size // 4096 * 2), max(50, 512 * size // 4096 * 2))
            found |= {f"indent, {shape}: {cost} for ten times the cells": ratio for cost, ratio in growth.items()}
    return found


def _ours(shape, height):
    return partial(hs.contact.indent, height, SOLID, force=FORCES[shape] * SOLID.young, tolerance=TOLERANCE)


def _seconds(calls):
    return {name: statistics.median(turns) for name, turns in timing.run(timing.Race("indent", calls, 2)).items()}


def _timed(call, *arguments):
    start = time.perf_counter()
    return call(*arguments), time.perf_counter() - start


class Contest:
    """One map, with our checked solution and its seconds, and the peers' calls."""

    def __init__(self, shape, side):
        self.name, self.height = f"indent, {shape} on {side} x {side}", height_map(shape, side)
        call = _ours(shape, self.height)
        ours, self.seconds = call(), _seconds({"halfspace": call})["halfspace"]
        self.pressure = ours.pressure.values / SOLID.young
        assert residual_of(self.pressure, self.height.values) <= TOLERANCE
        self.peers = indent_peers(self.height.values, FORCES[shape], float(ours.approach), TOLERANCE, TAMAAS[shape])

    def whole(self, peer):
        """The seconds of its solution, which must agree with ours and not be much finer."""
        pressure, seconds = _timed(self.peers[peer])
        residual = residual_of(pressure, self.height.values)
        times = f"halfspace {1e3 * self.seconds:.0f}, {peer} {1e3 * seconds:.0f}"
        print(f"{self.name} (ms): {times} to a residual of {residual:.1e}", flush=True)
        timing.assert_close([pressure], [self.pressure], 1e-4, peer)
        assert residual > TOLERANCE / 3, f"{peer} was made to work for more than the others"
        return seconds

    def begun(self, peer):
        """The seconds of its first iterations."""
        return _timed(self.peers[peer], FIRST_ITERATIONS)[1]


def _speeds(shape, size):
    small, large = (Contest(shape, max(16, side * size // 4096 // 2 * 2)) for side in SIDES)
    for peer in small.peers:
        seconds = small.whole(peer)
        yield _label(shape, SIDES[0], peer), seconds / small.seconds
        seconds = large.whole(peer) if IN_FULL else seconds * large.begun(peer) / small.begun(peer)
        yield _label(shape, SIDES[1], peer), seconds / large.seconds


def _growth(shape, few, many):
    calls = {side: _ours(shape, height_map(shape, side)) for side in (few, many)}
    seconds, peaks = _seconds(calls), {}
    for side, call in calls.items():
        tracemalloc.start()
        call()
        peaks[side] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return {"time": seconds[many] / seconds[few], "memory": peaks[many] / peaks[few]}
