"""The steps through time. They grow geometrically from each change in the loading, whatever times are asked for."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from halfspace.hints import Array
from halfspace.solutions.consolidation.march import FIRST_STAGE, Steps

History: TypeAlias = tuple[tuple[float, float], ...]

AT_ONCE: History = ((0.0, 1.0),)
FIRST_HOUR = 3600.0
_SOONEST = 1e-6  # s
_FOR_EVER = 1e15  # s; 30 million years after the last change, every soil has drained
_DAMPED_STEPS, _DAMPED_SHARE = 4, 1 / 40  # after a sudden load, up to this share of the earliest time
_FASTEST_GROWTH = 0.3
_NOTICED = 0.02  # the share of a load that a ramp adds before the first step into it ends


@dataclass(frozen=True)
class Loading:
    """The histories of all groups of loads on one list of times: the shares just before each, and from each on."""

    times: Array
    before: Array  # (time, group)
    after: Array

    @classmethod
    def of(cls, histories: Sequence[History]) -> Self:
        """A share is 0 before its first pair, and stays after its last."""
        times = sorted({time for history in histories for time, _ in history})
        limits = np.array([list(_limits(history, times)) for history in histories])
        return cls(np.array(times), limits[..., 0].T, limits[..., 1].T)

    @property
    def sudden(self) -> Array:
        """The times at which a share jumps."""
        return self.times[(self.before != self.after).any(axis=1)]

    def slope(self, k: int) -> Array:
        """Of the shares, from the k-th time to the next."""
        if not 0 <= k < len(self.times) - 1:
            return np.zeros(self.after.shape[1])
        return (self.before[k + 1] - self.after[k]) / (self.times[k + 1] - self.times[k])

    def earliest(self, times: Array) -> float:
        """The shortest time after a sudden or first load that must be right: an hour, unless less is asked for."""
        starts = np.union1d(self.sudden, self.times[:1])
        last = np.searchsorted(starts, times) - 1
        lags = (times - starts[last])[last >= 0]
        return max(_SOONEST, float(lags.min(initial=FIRST_HOUR)))


def _limits(history: History, times: list[float]) -> Iterator[tuple[float, float]]:
    own = [time for time, _ in history]
    for time in times:
        first, past = bisect.bisect_left(own, time), bisect.bisect_right(own, time)
        if first < past:
            yield history[first][1] if first else 0.0, history[past - 1][1]
        elif first in (0, len(own)):
            yield (history[-1][1],) * 2 if first else (0.0, 0.0)
        else:
            (start, low), (end, high) = history[first - 1 : first + 1]
            yield (low + (high - low) * (time - start) / (end - start),) * 2


class _Step(NamedTuple):
    """It starts ``lag`` after the loading's time number ``stage``."""

    stage: int
    lag: float
    duration: float
    damped: bool
    report: int = -1


def steps_for(loading: Loading, times: Array, all_times: Array, growth: float) -> Steps:
    """The march that reports at some of ``all_times``. One more result follows: the last shares, without a past."""
    last = len(loading.times) - 1
    steps = [_Step(last, 0.0, math.inf, True, len(times))]
    # Times before the first load need no step, as their results are 0.
    waiting = sorted(((t, number) for number, t in enumerate(times.tolist()) if t >= loading.times[0]), reverse=True)
    for step, is_last in _march(loading, all_times, growth):
        start = loading.times[step.stage]
        limit = loading.times[step.stage + 1] if step.stage < last else math.inf
        while waiting and waiting[-1][0] < limit and (is_last or waiting[-1][0] - start < step.lag + step.duration):
            time, number = waiting.pop()
            steps.append(step._replace(duration=max(time - start - step.lag, 0.0), report=number))
        if waiting and waiting[-1][0] == math.inf == limit and is_last:
            steps += [step._replace(duration=math.inf, report=number) for _, number in waiting]
            break
        if not waiting:
            break
        steps.append(step)
    return _as_arrays(steps, loading)


def _march(loading: Loading, times: Array, growth: float) -> Iterator[tuple[_Step, bool]]:
    """Each step, and whether it is the last of its stage. ``age`` is the time since the last change that matters."""
    earliest, sudden, age = loading.earliest(times), set(loading.sudden.tolist()), math.inf
    spans = [*np.diff(loading.times).tolist(), _FOR_EVER]
    peak = np.maximum(np.abs(np.vstack([loading.before, loading.after])).max(axis=0), 1e-300)
    for stage, (time, span) in enumerate(zip(loading.times.tolist(), spans, strict=True)):
        bend = float((np.abs(loading.slope(stage) - loading.slope(stage - 1)) / peak).max())
        if time in sudden:
            age = 0.0
            yield _Step(stage, 0.0, 0.0, True), False  # which a soil that drains freely remembers
        elif bend:
            asked = float((times[times > time] - time).min(initial=math.inf)) if stage == 0 else math.inf
            age = min(age, max(min(_NOTICED / bend, asked), earliest))
        lag = 0.0
        while lag < span:
            damped = age < _DAMPED_SHARE * earliest * (1 - 1e-9)
            wanted = min(_FASTEST_GROWTH * age, growth * max(age, earliest))
            duration = _DAMPED_SHARE * earliest / _DAMPED_STEPS if damped else wanted
            is_last = lag + duration >= span
            duration = span - lag if is_last else duration
            yield _Step(stage, lag, duration, damped), is_last
            lag, age = span if is_last else lag + duration, age + duration


def _as_arrays(steps: list[_Step], loading: Loading) -> Steps:
    stage, lag, duration, damped, report = (np.array(column) for column in zip(*steps, strict=True))
    slopes = np.array([loading.slope(k) for k in range(len(loading.times))])[stage]
    moved = np.where(np.isfinite(duration), duration, 0.0)

    def shares(part: float) -> Array:
        return np.ascontiguousarray(loading.after[stage] + slopes * (lag + part * moved)[:, None])

    changing = slopes.any(axis=1) | (np.diff(stage, prepend=-1) != 0) | np.isinf(np.roll(duration, 1))
    return Steps(duration, damped, shares(FIRST_STAGE), shares(1.0), changing, report.astype(np.int64))
