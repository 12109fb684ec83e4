"""The part of a plane that is on the screen, and its pixels."""

import math
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array

MOST_SIDE, MOST_PIXELS = 3000, 3_000_000
_FARTHEST = 1e12  # m


class Window(NamedTuple):
    """In m. ``low`` and ``high`` are of y in a plan and of z in a section, and so ``low`` is then at the top."""

    left: float
    right: float
    low: float
    high: float
    columns: int
    rows: int

    @property
    def pixel(self) -> float:
        """Its width."""
        return (self.right - self.left) / self.columns

    def in_ground(self) -> "Window | None":
        """Of a section: without the air above the surface. None if that is all."""
        rows = round(self.rows * (self.high - max(self.low, 0)) / (self.high - self.low))
        return self._replace(low=max(self.low, 0.0), rows=max(rows, 2)) if self.high > 0 else None

    def coarser(self, times: float) -> "Window":
        """With pixels that are this many times as wide."""
        return self._replace(columns=max(2, round(self.columns / times)), rows=max(2, round(self.rows / times)))

    def centres(self) -> tuple[Array, Array]:
        """Of its columns and of its rows."""
        across, up = ((np.arange(count) + 0.5) / count for count in (self.columns, self.rows))
        return self.left + across * (self.right - self.left), self.low + up * (self.high - self.low)

    def grid(self, columns: int) -> tuple[Array, Array]:
        """About as many points each way as a case would have, from edge to edge."""
        rows = int(np.clip(round(columns * (self.high - self.low) / (self.right - self.left)), 2, 2 * columns))
        return np.linspace(self.left, self.right, columns), np.linspace(self.low, self.high, rows)

    def snapped(self, value: float, scale: float, pixels: float = 1.0) -> float:
        """The roundest number that is within some pixels, in a unit of which a metre has ``scale``."""
        return round(value * scale, -math.floor(math.log10(pixels * self.pixel * scale))) / scale + 0.0


def window_of(edges: tuple[float, float, float, float], columns: float, rows: float) -> Window | None:
    """From what a browser says, which may be anything. Too many pixels are thinned, and nonsense gives None."""
    left, right, low, high = edges
    if not (all(abs(edge) < _FARTHEST for edge in edges) and 2 <= columns < 1e9 and 2 <= rows < 1e9):
        return None
    if min(right - left, high - low) <= 1e-14 * max(1e-6, *map(abs, edges)):
        return None
    excess = max(1, columns / MOST_SIDE, rows / MOST_SIDE, math.sqrt(columns * rows / MOST_PIXELS))
    return Window(left, right, low, high, max(2, int(columns / excess)), max(2, int(rows / excess)))
