"""The formulas of Annex D, in its symbols: D.3 for a soil without friction, and D.4 for any other."""

from typing import NamedTuple

import numpy as np

from halfspace.analysis.en1997.base import Base
from halfspace.hints import Numbers, Truths
from halfspace.numerics.arrays import divide


class Bed(NamedTuple):
    """The one soil that the formulas see below a base."""

    cohesion: Numbers
    friction: Numbers  # tan(phi)
    overburden: Numbers  # effective, at the base
    unit_weight: Numbers  # effective

    @property
    def undrained(self) -> Truths:
        """Where the cohesion is the undrained strength."""
        return self.friction == 0


def sliding(base: Base, bed: Bed) -> Numbers:
    """The largest shear that a rough base can hold."""
    return np.maximum(base.vertical, 0) * bed.friction + base.area * bed.cohesion


def failure(base: Base, bed: Bed) -> Numbers:
    """R/A', less the water's pressure. Beyond the range of the inclination factors, they keep their last value."""
    drained = _drained(base, bed._replace(friction=np.where(bed.undrained, 1.0, bed.friction)))
    return np.where(bed.undrained, _undrained(base, bed), drained)


def _undrained(base: Base, bed: Bed) -> Numbers:
    s_c = 1 + 0.2 * base.width / base.length
    i_c = (1 + np.sqrt(np.maximum(1 - divide(base.horizontal, base.area * bed.cohesion, 0.0), 0))) / 2
    return (np.pi + 2) * bed.cohesion * s_c * i_c + bed.overburden


def _drained(base: Base, bed: Bed) -> Numbers:
    t, ratio = bed.friction, base.width / base.length
    excess = np.expm1(np.pi * t + 2 * np.arcsinh(t))  # Nq - 1, which keeps its digits for a small angle
    n_q, n_c, n_gamma = 1 + excess, excess / t, 2 * excess * t

    s_q, s_gamma = 1 + ratio * t / np.hypot(1, t), 1 - 0.3 * ratio
    s_c = 1 + (s_q - 1) * n_q / excess

    left = np.maximum(1 - divide(base.horizontal * t, sliding(base, bed), 0.0), 0)  # 1 - H/(V + A' c cot(phi))
    i_q = left ** _exponent(base)
    i_c, i_gamma = i_q - (1 - i_q) / excess, i_q * left

    of_cohesion = bed.cohesion * n_c * s_c * i_c  # negative under a very steep inclination
    of_overburden = bed.overburden * n_q * s_q * i_q
    of_weight = bed.unit_weight * base.width * n_gamma * s_gamma * i_gamma / 2
    return np.maximum(of_cohesion + of_overburden + of_weight, 0)


def _exponent(base: Base) -> Numbers:
    """m = m_L cos^2(theta) + m_B sin^2(theta), with theta the angle from L' to H."""
    ratio = base.width / base.length
    m_b, m_l = (2 + ratio) / (1 + ratio), (2 * ratio + 1) / (ratio + 1)
    return m_b + (m_l - m_b) * divide(base.shear[1], base.horizontal, 0.0) ** 2
