"""The states of a loading among which the stress at any point has its greatest and its least value."""

from itertools import pairwise

import numpy as np

from halfspace.doubts import somewhere
from halfspace.hints import Numbers, Pair
from halfspace.model.any_load import Load
from halfspace.numerics.arrays import divide


def extreme_states(loads: list[Load]) -> list[list[Load]]:
    """Loads without histories: the last state, and each corner of the path until load is last taken off.

    Between corners the stress is linear in time, and after the last easing it only rises.
    """
    states = [[load._at_last_share() for load in loads]]
    paths = [_path(load) for load in loads]
    ends = [end for load in loads for end in easings(load)]
    if not ends:
        return states
    latest = max(np.max(end) for end in ends)
    corners = {_key(time): time for path in paths for time, _ in path if somewhere(time <= latest)}
    seen = {tuple(_key(0.0) for _ in paths), tuple(_key(path[-1][1]) for path in paths)}
    for time in corners.values():
        for steps_taken in (False, True):
            shares = [_share(path, time, steps_taken) for path in paths]
            if (key := tuple(map(_key, shares))) not in seen:
                seen.add(key)
                states.append([load._scaled(s)._with(history=None) for load, s in zip(loads, shares, strict=True)])
    return states


def easings(load: Load) -> list[Numbers]:
    """The times at which each step or ramp ends that lowers the stress under it."""
    steps = pairwise(_path(load))
    return [end for (_, before), (end, after) in steps if somewhere(load._force() * (after - before) < 0)]


def _path(load: Load) -> list[Pair]:
    """Its history, from a share of 0."""
    history = load.history or ((0.0, 1.0),)
    return [(history[0][0], 0.0), *history]


def _share(path: list[Pair], time: Numbers, steps_taken: bool) -> Numbers:
    share: Numbers = 0.0
    for (start, before), (end, after) in pairwise(path):
        done = time >= end if steps_taken else (time >= end) & (time > start)
        part = np.clip(divide(np.subtract(time, start), np.subtract(end, start), 0.0), 0, 1)
        share = np.where(done, after, np.where(part > 0, before + part * (after - before), share))
    return share if np.ndim(share) else float(share)


def _key(value: Numbers) -> tuple[tuple[int, ...], bytes]:
    return np.shape(value), np.asarray(value, float).tobytes()
