"""Samples of a load as one point sees it, summed into moments of r^2 that serve every depth under that point."""

import math
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import lane_count, read, sum_of_lanes, write
from halfspace.kernels.jit import formula, routine
from halfspace.kernels.lanes import like
from halfspace.numerics.hankel import TERMS
from halfspace.solutions.layered import harmonics as names

_BITS = np.array([[power >> bit & 1 for power in range(TERMS)] for bit in range(4)], float).ravel()


class Moments(NamedTuple):
    """``sums`` is (panel of r^2, term, power). Only the panels within ``span`` have been cleared."""

    sums: Array
    factors: Array
    span: Array
    terms: Integers  # the flat rows of ``Need.terms``
    term_count: int
    first: int  # as in ``Sheet``
    panels: int
    shear_x: float
    shear_y: float


@formula
def start(moments: Moments) -> None:
    """Forget all samples."""
    moments.span[0], moments.span[1] = 0.0, 0.0


@routine
def add_sample(moments: Moments, dx: float, dy: float, pressure: float, shear: float, slope: float) -> None:
    """At the offset of the point from the sample, with its weights for the pressure, the shear and the slope."""
    _set_factors(moments, dx, dy, pressure, shear, slope)
    square = dx * dx + dy * dy
    fraction, binade = math.frexp(square)
    panel, t = min(binade - moments.first, moments.panels - 1), 4 * fraction - 3
    if panel <= 0 or square == 0:
        panel, t = 0, math.ldexp(square, 1 - moments.first) - 1
    _reach(moments, panel)

    t2 = t * t
    t4 = t2 * t2
    for lane in range(0, TERMS, lane_count()):
        powers = (1 + (t - 1) * read(_BITS, lane)) * (1 + (t2 - 1) * read(_BITS, TERMS + lane))
        powers *= (1 + (t4 - 1) * read(_BITS, 2 * TERMS + lane)) * (1 + (t4 * t4 - 1) * read(_BITS, 3 * TERMS + lane))
        for term in range(moments.term_count):
            place = (panel * moments.term_count + term) * TERMS + lane
            factor = moments.factors[moments.terms[5 * term + names.FACTOR]]
            write(moments.sums, place, read(moments.sums, place) + factor * powers)


@formula
def _set_factors(moments: Moments, x: float, y: float, pressure: float, shear: float, slope: float) -> None:
    factors, x2, y2 = moments.factors, x * x - y * y, 2 * x * y
    for first, weight in ((0, pressure), (names.OF_SLOPE, slope)):
        factors[first + names.ONE] = weight
        factors[first + names.ZETA], factors[first + names.ZETA + 1] = weight * x, weight * y
        factors[first + names.ZETA_2], factors[first + names.ZETA_2 + 1] = weight * x2, weight * y2
    a, b = shear * moments.shear_x, shear * moments.shear_y
    re, im = a * x2 + b * y2, a * y2 - b * x2
    factors[names.ALONG], factors[names.H], factors[names.H + 1] = a * x + b * y, a, b
    factors[names.H_ZETA], factors[names.H_ZETA + 1] = a * x - b * y, a * y + b * x
    factors[names.H_ZETA_2], factors[names.H_ZETA_2 + 1] = re, im
    factors[names.H_ZETA_3], factors[names.H_ZETA_3 + 1] = re * x - im * y, re * y + im * x


@formula
def _reach(moments: Moments, panel: int) -> None:
    """Clear the panels up to this one."""
    low, high, size = int(moments.span[0]), int(moments.span[1]), moments.term_count * TERMS
    if not low <= panel < high:
        if low == high:
            low = high = panel
        first, last = (panel, low) if panel < low else (high, panel + 1)
        for place in range(first * size, last * size, lane_count()):
            write(moments.sums, place, 0.0)
        moments.span[0], moments.span[1] = min(low, panel), max(high, panel + 1)


@formula
def contract(moments: Moments, powers: Array, start: int, out: Array, row_zero: int) -> None:
    """Add the field of one term in depth, whose table begins at ``start``, to ``out`` from ``row_zero`` on."""
    terms, lanes = moments.terms, moments.factors
    for term in range(moments.term_count):
        total = like(read(lanes, 0), 0.0)
        table = start + terms[5 * term + names.FUNCTION] * moments.panels * TERMS
        for panel in range(int(moments.span[0]), int(moments.span[1])):
            for lane in range(0, TERMS, lane_count()):
                own = read(moments.sums, (panel * moments.term_count + term) * TERMS + lane)
                total += own * read(powers, table + panel * TERMS + lane)
        value = sum_of_lanes(total)
        out[row_zero + terms[5 * term + names.ROW]] += value
        out[row_zero + terms[5 * term + names.OTHER_ROW]] += terms[5 * term + names.OTHER_SIGN] * value
