"""atan2, log, exp and roots on lanes, with at most one division. libm would be scalar."""

from math import factorial, pi, tan
from math import log as _log
from typing import NamedTuple, TypeVar

from halfspace.hints import Numbers
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import (
    Operand,
    Real,
    any_of,
    copysign,
    estimate_inverse_sqrt,
    has_estimate,
    is_single,
    like,
    octaves,
    polynomial,
    sqrt,
    where,
)

# Printed by benchmarks/fit_polynomials.py.
ATAN_DOUBLE = (
    0.02275052699336167,
    -0.04483334622272886,
    0.05736332165907643,
    -0.06649613695291669,
    0.0769105515839315,
    -0.09090852557176049,
    0.11111109636534361,
    -0.1428571426609662,
    0.19999999999898407,
    -0.3333333333333325,
)  # relative error 1e-16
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
ATANH_REACH = 0.2
HALF_LN_2 = 0.5 * _log(2)
_EXP_SERIES = tuple(1 / factorial(power) for power in range(10, 0, -1))

Summand = TypeVar("Summand", Real, Numbers)


class Reduced(NamedTuple):
    """The argument of a polynomial, and what to add to its value.

    A formula that reduces all its arguments first keeps the processor busy while it waits for their divisions.
    """

    t: Real
    offset: Real


@formula
def exact_sum(a: Summand, b: Summand | float) -> tuple[Summand, Summand]:
    """a + b, rounded, and the rounding error (Knuth's two-sum). It serves plain numbers and arrays too."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@formula
def inverse_sqrt(a: Real) -> Real:
    """1/sqrt(a) for positive normal a. Where it can, it spares the divider, which bounds the punches' speed."""
    y = estimate_inverse_sqrt(a)
    if not has_estimate():
        return y
    e = 1 - a * y * y
    return y + y * e * (like(e, 0.5) if is_single(e) else 0.5 + e * (0.375 + 0.3125 * e))


@formula
def principal_root(re: Real, im: Real, sign: Operand) -> tuple[Real, Real, Real]:
    """The root of re + i im, and 1/|re + i im|. On the cut, its imaginary part has the given sign."""
    norm = re * re + im * im
    if has_estimate():
        inverse = inverse_sqrt(norm)
        square = 0.5 * (norm * inverse + abs(re))
        over_large = inverse_sqrt(square)
        large = square * over_large
    else:
        modulus = sqrt(norm)
        large = sqrt(0.5 * (modulus + abs(re)))
        shared = 1 / (modulus * large)
        inverse, over_large = large * shared, modulus * shared
    small = 0.5 * abs(im) * over_large
    return where(re < 0, small, large), copysign(where(re < 0, large, small), sign), inverse


@formula
def _turned_back(ay: Real, ax: Real) -> tuple[Real, Real, Real]:
    """A point of the first quadrant, turned back by 0, 45 or 90 degrees to within 22.5 of the axis: y, x, the turn."""
    middle, steep = ax < ay * (1 / _TAN_EIGHTH), ax < ay * _TAN_EIGHTH
    y, x = where(steep, -ax, where(middle, ay - ax, ay)), where(steep, ay, where(middle, ay + ax, ax))
    return y, x, where(steep, pi / 2, where(middle, like(ax, pi / 4), 0.0))


@formula
def reduced_angle(ay: Real, x: Real) -> Reduced:
    """``upper_angle`` up to its polynomial. It is quick where all angles are small, as in most of a load's field."""
    turn = like(x, 0.0)
    if any_of(x < ay * (1 / _TAN_EIGHTH)):
        behind = x < 0
        ay, x, turn = _turned_back(ay, abs(x))
        ay, turn = where(behind, -ay, ay), where(behind, pi - turn, turn)
    return Reduced(ay / x, turn)


@formula
def arctangent(a: Reduced) -> Real:
    """offset + atan(t), for |t| <= tan(pi/8)."""
    t2 = a.t * a.t
    return a.offset + a.t + a.t * t2 * (polynomial(t2, ATAN_SINGLE) if is_single(t2) else polynomial(t2, ATAN_DOUBLE))


@formula
def inverse_tanh(t: Real) -> Real:
    """atanh(t), for |t| up to about ATANH_REACH."""
    t2 = t * t
    return t + t * t2 * (polynomial(t2, ATANH_SINGLE) if is_single(t) else polynomial(t2, ATANH_DOUBLE))


@formula
def upper_angle(ay: Real, x: Real) -> Real:
    """atan2 for finite ay >= 0 and x, not both zero."""
    rise, run, turn = _turned_back(ay, abs(x))
    angle = arctangent(Reduced(rise / run, turn))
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
    return 2 * (inverse_tanh(t) + k * HALF_LN_2)


@formula
def log(a: Real) -> Real:
    """ln(a) for positive normal a."""
    return log_ratio(a, like(a, 1.0), a - 1)


@formula
def expm1(a: Real) -> Real:
    """exp(a) - 1, to 1e-14 for |a| <= 10 and 1e-9 up to 30: the series at a/64, then six doublings of the argument."""
    small = a * (1 / 64)
    result = small * polynomial(small, _EXP_SERIES)
    for _ in range(6):
        result = result * (2 + result)
    return result
