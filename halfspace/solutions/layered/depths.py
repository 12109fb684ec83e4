"""Where the tabulated field of a load is singular, and the panels of depth that crowd towards those levels."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from halfspace.solutions.layered.medium import Medium

TINY = 1e-30  # m. So far from a singular level, a bounded stress equals its limit.
_GROWTH = 3.0  # of the distance from a level, over one panel
_BLUR = 1e-13  # of a shaft's length: the width over which its friction is spread


class Panel(NamedTuple):
    """From ``start`` to ``end`` below its anchor. Offsets keep their digits however close to a level they are."""

    anchor: float
    start: float
    end: float
    clearance: float  # from the nearest singular level
    on_level: bool = (
        False  # then it holds the field at the depth ``start``, and its slope against the logarithm of that
    )


class Seat(NamedTuple):
    """Loads that act between two depths, seen from one layer. ``closed`` says that their closed form is left out."""

    medium: Medium
    top: float
    bottom: float
    layer: int
    closed: bool

    def levels(self) -> list[float]:
        """The singular ones. Those of the smooth rest are the load's nearest images, outside the layer."""
        if not self.closed:
            return sorted({self.top, self.bottom, *(top for top in self.medium.tops if self.top < top < self.bottom)})
        below = 2 * self.medium.bottom(self.layer) - self.top
        above = 2 * self.medium.tops[self.layer] - self.top if self.layer else -below
        # Rounding must not put an image on the boundary, which may hold points.
        above = min(above, math.nextafter(self.medium.tops[self.layer], -math.inf))
        below = max(below, math.nextafter(self.medium.bottom(self.layer), math.inf))
        return [level for level in (above, below) if math.isfinite(level)]

    def panels(self, least: float, most: float) -> list[Panel]:
        """For these depths, between which no level lies. A lone depth gets a panel of its own."""
        levels = self.levels()
        nearest = min(levels, key=lambda level: abs(level - least))
        if not self.closed and max(abs(least - nearest), abs(most - nearest)) <= TINY:
            offset = -TINY if nearest == self.medium.bedrock else TINY
            return [Panel(nearest, offset, offset, TINY, on_level=True)]
        if least == most:
            return [Panel(least, 0.0, 0.0, abs(least - nearest))]
        above = max((level for level in levels if level < least), default=-math.inf)
        below = min((level for level in levels if level > most), default=math.inf)
        half = (below - above) / 2
        from_above = self._graded(above, 1, least - above, most - above, half)
        return [*from_above, *reversed(list(self._graded(below, -1, below - most, below - least, half)))]

    def _graded(self, level: float, sign: int, near: float, far: float, half: float) -> Iterator[Panel]:
        """Away from a level, over these distances but only half-way to the next. Their ends suit other depths too."""
        if near > half or not math.isfinite(level):
            return
        inner, outer = sorted(
            sign * (end - level) for end in (self.medium.tops[self.layer], self.medium.bottom(self.layer))
        )
        for power in range(
            math.floor(math.log(near, _GROWTH) - 1e-9), math.floor(math.log(min(far, half), _GROWTH) + 1e-9) + 1
        ):
            start, end = max(_GROWTH**power, inner), min(_GROWTH ** (power + 1), outer, half)
            if start < end:
                yield Panel(level, min(sign * start, sign * end), max(sign * start, sign * end), start)

    def blur(self, panel: Panel) -> float:
        """Along a shaft the field is singular at every depth, so it is smoothed in plan over this width. Else 0."""
        middle = (panel.start + panel.end) / 2
        is_along = self.top - panel.anchor < middle < self.bottom - panel.anchor
        return min(_BLUR * (self.bottom - self.top), 1e-6 * panel.clearance) if is_along else 0.0
