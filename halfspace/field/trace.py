"""Where a vertical section runs in plan, and which stretches of it the loads cover."""

from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from halfspace.hints import Array
from halfspace.model.any_load import Load


class Trace(NamedTuple):
    """The point at t on the section's horizontal axis is origin + t direction, in m."""

    origin: Array
    direction: Array

    @classmethod
    def of(cls, section: xr.Dataset, dim: str) -> Self | None:
        """None if the section has lost its place in plan."""
        if "x" not in section.coords or "y" not in section.coords:
            return None
        t, x, y = (values.values.ravel() for values in xr.broadcast(section[dim], section["x"], section["y"]))
        direction = np.array([x[-1] - x[0], y[-1] - y[0]]) / (t[-1] - t[0])
        return cls(np.array([x[0], y[0]]) - t[0] * direction, direction)

    def stretches(self, load: Load, far: float) -> list[tuple[float, float]]:
        """The ranges of t that a load covers. ``far`` stands for "without end"."""
        points, direction = np.array(load._outline()) - self.origin, self.direction
        if load.plane and direction[0] == 0:
            return [(-far, far)] if points[0, 0] <= 0 <= points[-1, 0] else []
        if load.plane:
            return [(points[0, 0] / direction[0], points[-1, 0] / direction[0])]
        along, across = points @ direction, points @ [-direction[1], direction[0]]
        if across.min() > 1e-9 or across.max() < -1e-9:
            return []
        if np.ptp(along) == 0:
            return [(along[0], along[0])]
        return _covered(along, across)


def _covered(along: Array, across: Array) -> list[tuple[float, float]]:
    """The parts of the line across = 0 that are within an outline."""
    import shapely

    shape = (shapely.Polygon if len(along) > 2 else shapely.LineString)(np.c_[along, across])
    covered = shape.intersection(shapely.LineString([(along.min(), 0), (along.max(), 0)]))
    return [(part.bounds[0], part.bounds[2]) for part in shapely.get_parts(covered) if not part.is_empty]
