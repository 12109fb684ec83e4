"""How a race is checked and timed."""

import random
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

TURN = 0.15  # s of calls that are timed, after as long a warm-up
LONG_CALL = 5.0  # s
ALLOWANCE = 3.5  # s, after which a contestant sits out the remaining rounds


@dataclass(frozen=True)
class Race:
    """Calls by contestant. ``check`` gets their results by the same names, and raises if any is wrong."""

    name: str
    calls: dict[str, Callable]
    rounds: int = 5
    check: Callable[[dict], None] = field(default=lambda results: None)


def arrays(result):
    """The fields of a Dataset, or those that a peer returned."""
    return [np.asarray(values) for values in (result.values() if isinstance(result, xr.Dataset) else result)]


def assert_close(found, expected, share, name, whole=None):
    """Each field must be right to this share of the largest value in any, or in the ``whole`` that was sampled."""
    allowed = share * max(np.abs(values).max() for values in arrays(expected if whole is None else whole))
    for values, reference in zip(arrays(found), arrays(expected), strict=True):
        np.testing.assert_allclose(values, reference, rtol=0, atol=allowed, equal_nan=False, err_msg=name)


def agreeing(names):
    """The check that these contestants give the values of "halfspace" to 1e-9."""

    def check(results):
        for name in names:
            for theirs, ours in zip(arrays(results[name]), arrays(results["halfspace"]), strict=True):
                np.testing.assert_allclose(theirs, ours, rtol=1e-9, atol=1e-9, err_msg=name)

    return check


def _burst(call):
    """The seconds of as many calls as fill a turn, without the freeing of their results."""
    seconds = []
    while sum(seconds) < TURN:
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
        del result
    return seconds


def _turn(call):
    """The seconds of one call, and those that it took to find them."""
    # A virtual machine takes back pages that lie free, so the first calls after a pause fault slowly.
    # That is lost in a long call, which counts at once.
    first = _burst(call)
    if first[0] > LONG_CALL:
        return first[0], first[0]
    second = _burst(call)
    return statistics.median(second), sum(first) + sum(second)


def run(race, most_rounds=None):
    """The seconds of each contestant in each of its turns. The calls for the check compile what is needed."""
    race.check({name: call() for name, call in race.calls.items()})
    seconds, spent = {name: [] for name in race.calls}, dict.fromkeys(race.calls, 0.0)
    for _ in range(min(race.rounds, most_rounds or race.rounds)):
        # In random order, so that nobody always follows the peer that leaves the memory in the worst state.
        for name in random.sample(list(race.calls), len(race.calls)):
            if spent[name] < ALLOWANCE:
                found, cost = _turn(race.calls[name])
                seconds[name].append(found)
                spent[name] += cost
    return seconds
