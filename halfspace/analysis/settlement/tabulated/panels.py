"""The stretches of depth on which the stress of the farther loads is one series."""

import math
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from halfspace.field.tree.accuracy import MOST_ORDER
from halfspace.field.tree.series import rules
from halfspace.hints import Array, Integers

_KINKED = 8  # the least order of a stretch in which loads begin


class Panels(NamedTuple):
    """Their ends, and where each starts among the terms."""

    ends: Array
    first: Integers

    @classmethod
    def between(cls, breaks: Array, planes: Array, margin: float, decay: float) -> Self:
        """For loads at least ``margin`` away in plan, which act between the pairs of depths ``planes``."""
        ends, orders, open_panels = [breaks[0]], [0], list(pairwise(breaks))[::-1]
        while open_panels:
            top, bottom = open_panels.pop()
            middle, half = (top + bottom) / 2, (bottom - top) / 2
            gap = np.maximum(np.maximum(planes[:, 0] - middle, middle - planes[:, 1]), 0).min(initial=1e30)
            # The ellipse through the nearest singularity gives the rate of convergence.
            reach = (math.hypot(gap - half, margin) + math.hypot(gap + half, margin)) / (2 * half)
            order = max(2, 2 * math.ceil(decay / (2 * math.acosh(max(reach, 1.01)))))  # so none is at a round depth
            if order > min(MOST_ORDER, 1.3 * decay) and top < middle < bottom:
                open_panels += [(middle, bottom), (top, middle)]
            else:
                ends.append(bottom)
                orders.append(min(MOST_ORDER, max(order, _KINKED) if len(breaks) > 2 and gap < half else order))
        return cls(np.array(ends), np.cumsum(orders))

    @property
    def depths(self) -> Array:
        """All nodes."""
        halves, orders = np.diff(self.ends) / 2, np.diff(self.first)
        pieces = zip(self.ends[:-1], halves, orders, strict=True)
        return np.concatenate([top + half * (1 + rules().nodes[order, :order]) for top, half, order in pieces])


def thinned(levels: Array, top: float, bottom: float, spacing: float) -> Array:
    """The two ends, and enough of the sorted levels between them that any left out lies in a stretch that short."""
    candidates = [*levels[(levels > top) & (levels < bottom)].tolist(), bottom]
    kept = [top]
    for level, following in pairwise(candidates):
        if following - kept[-1] > spacing:
            kept.append(level)
    return np.array([*kept, bottom])
