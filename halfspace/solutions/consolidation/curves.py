"""How a soil that cannot spread is compressed by a rise s in effective stress.

The strain is piecewise linear in a measure x of the stress: x = s with moduli, and x = ln(1 + s/overburden) with
compression indices. Its slope is ``reloading`` up to the preconsolidation pressure, the knee, and ``virgin`` beyond.
"""

import math
from typing import NamedTuple

from halfspace.hints import Array
from halfspace.kernels.elementary import expm1, log_ratio
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, any_of, like, maximum, minimum, rounded, where

# Below this share of the overburden the logarithm goes on as its tangent, so that no iteration leaves its domain.
_LEAST = 0.01
_LEAST_MEASURE, _MOST_MEASURE = math.log(_LEAST), 30.0


class Curves(NamedTuple):
    """One curve for each place along a column."""

    overburden: Array  # 0 where the soil has moduli
    reloading: Array
    virgin: Array
    knee: Array  # as a rise in stress
    knee_measure: Array


@formula
def _measure_between(curves: Curves, k: int, start: Real, end: Real) -> Real:
    """x(end) - x(start), without cancellation."""
    overburden = curves.overburden[k]
    if overburden == 0:
        return end - start
    floor = (_LEAST - 1) * overburden
    low, high = maximum(start, floor), maximum(end, floor)
    measure = log_ratio(overburden + high, overburden + low, high - low)
    if any_of(minimum(start, end) < floor):
        measure += rounded((minimum(end, floor) - minimum(start, floor)) * (1 / (_LEAST * overburden)))
    return measure


@formula
def strain_between(curves: Curves, k: int, start: Real, end: Real) -> Real:
    """Along the curve of first loading, from one stress to another."""
    reloading, virgin, knee = curves.reloading[k], curves.virgin[k], curves.knee[k]
    whole = _measure_between(curves, k, start, end)
    if reloading == virgin:
        return virgin * whole
    beyond = where(start > knee, whole, 0.0)
    crosses = ((start > knee) | (end > knee)) & ~((start > knee) & (end > knee))
    if any_of(crosses):
        beyond = where(crosses, _measure_between(curves, k, maximum(start, knee), maximum(end, knee)), beyond)
    return reloading * whole + (virgin - reloading) * beyond


@formula
def compressibilities(curves: Curves, k: int, first: Real, second: Real) -> tuple[Real, Real]:
    """The slope of that curve, m_v, at two stresses, which share one division."""
    overburden, knee, reloading, virgin = curves.overburden[k], curves.knee[k], curves.reloading[k], curves.virgin[k]
    one, other = where(first > knee, virgin, reloading), where(second > knee, virgin, reloading)
    if overburden == 0:
        return one, other
    first, second = maximum(overburden + first, _LEAST * overburden), maximum(overburden + second, _LEAST * overburden)
    shared = 1 / (first * second)
    return one * second * shared, other * first * shared


@formula
def stress_at(curves: Curves, k: int, strain: Real) -> tuple[Real, Real]:
    """The inverse of that curve, and its slope 1/m_v."""
    overburden, knee_measure = curves.overburden[k], curves.knee_measure[k]
    past_knee = strain - curves.reloading[k] * knee_measure
    stiffness = where(past_knee > 0, 1 / curves.virgin[k], 1 / curves.reloading[k])
    measure = knee_measure + past_knee * stiffness
    if overburden == 0:
        return measure, stiffness
    rise = overburden * expm1(minimum(maximum(measure, _LEAST_MEASURE), _MOST_MEASURE))
    tangent = minimum(measure - _LEAST_MEASURE, 0.0) * (_LEAST * overburden)
    return rise + tangent, stiffness * (overburden + rise)


@formula
def strain_after(curves: Curves, k: int, stress: Real, greatest: Real) -> Real:
    """The strain at a stress, in a soil that remembers the greatest one."""
    knee = like(stress, curves.knee[k])
    elastic = curves.reloading[k] * _measure_between(curves, k, like(stress, 0.0), stress)
    lasting = _measure_between(curves, k, knee, maximum(greatest, knee))
    return elastic + (curves.virgin[k] - curves.reloading[k]) * lasting
