"""atan2, log and 1/sqrt on lanes, without branches and with at most one division. libm would be scalar."""

from math import log as _log
from math import pi, tan

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Real,
    estimate_inverse_sqrt,
    has_estimate,
    is_single,
    like,
    maximum,
    minimum,
    octaves,
    polynomial,
    where,
)

# Printed by benchmarks/fit_polynomials.py.
ATAN_DOUBLE = (
    -0.01917688711906226,
    0.03923165829558719,
    -0.0508544973794026,
    0.0585814891280221,
    -0.06664511447381948,
    0.07692183190826087,
    -0.09090904578123903,
    0.11111111015256361,
    -0.14285714284666542,
    0.1999999999999552,
    -0.3333333333333333,
)  # relative error 5e-18
ATAN_SINGLE = (
    0.08520492035881333,
    -0.14024142841863976,
    0.19991237743030146,
    -0.33333286563942743,
)  # relative error 8e-08
ATANH_DOUBLE = (
    0.07561653615613163,
    0.07641585996151244,
    0.0909231602998406,
    0.11111091184227703,
    0.14285714419727477,
    0.19999999999662654,
    0.3333333333333347,
)  # relative error 6e-17
ATANH_SINGLE = (0.14981399408868026, 0.19989400971356616, 0.33333357048052403)  # relative error 1e-08

_TAN_EIGHTH = tan(pi / 8)
_LN_2 = _log(2)


@formula
def inverse_sqrt(a: Real) -> Real:
    """1/sqrt(a) for positive normal a. Where it can, it spares the divider, which bounds the punches' speed."""
    y = estimate_inverse_sqrt(a)
    if not has_estimate():
        return y
    e = 1 - a * y * y
    return y + y * e * (like(e, 0.5) if is_single(e) else 0.5 + e * (0.375 + 0.3125 * e))


@formula
def upper_angle(ay: Real, x: Real) -> Real:
    """atan2 for finite ay >= 0 and x, not both zero."""
    ax = abs(x)
    small, large = minimum(ax, ay), maximum(ay, ax)
    folded = small > _TAN_EIGHTH * large  # then atan(q) = pi/4 + atan((q - 1)/(q + 1))
    t = where(folded, small - large, small) / where(folded, small + large, large)
    t2 = t * t
    angle = t + t * t2 * (polynomial(t2, ATAN_SINGLE) if is_single(t) else polynomial(t2, ATAN_DOUBLE))
    angle = where(folded, angle + pi / 4, angle)
    angle = where(ay > ax, pi / 2 - angle, angle)
    return where(x < 0, pi - angle, angle)


@formula
def atan2(y: Real, x: Real) -> Real:
    """The angle in (-pi, pi], for finite arguments. A zero y counts as positive, and atan2(0, 0) is 0."""
    angle = upper_angle(abs(y), where((x == 0) & (y == 0), 1.0, x))
    return where(y < 0, -angle, angle)


@formula
def log_ratio(a: Real, b: Real, difference: Real) -> Real:
    """ln(a/b) for positive normal a and b. ``difference`` is a - b, found without cancellation."""
    k, near = octaves(a, b)
    t = where(k == 0, difference, a - near) / (a + near)
    t2 = t * t
    half = t + t * t2 * (polynomial(t2, ATANH_SINGLE) if is_single(t) else polynomial(t2, ATANH_DOUBLE))
    return k * _LN_2 + (half + half)


@formula
def log(a: Real) -> Real:
    """ln(a) for positive normal a."""
    return log_ratio(a, like(a, 1.0), a - 1)
