"""Which sources of a site are close to a vertical, by a raster over the plan."""

from typing import NamedTuple, Self

import numpy as np

from halfspace.hints import Array, Integers


def margin_for(low: Array, high: Array) -> float:
    """A distance in plan within which a point has few of these sources. Their bounds are (source, axis)."""
    known = np.isfinite(low[:, 0])
    if not known.any():
        return 1.0
    low, high = low[known], high[known]
    sizes, (width, length, _) = (high - low)[:, :2].min(axis=1), high.max(axis=0) - low.min(axis=0)
    count = len(low)
    spacing = width / count if length > 1e50 else max(np.sqrt(width * length / count), max(width, length) / count)
    return float(max(0.4 * spacing, 0.5 * np.median(sizes), 0.02 * np.ptp(low[:, 2]), 0.01 * high[:, 2].max())) or 1.0


class Neighbours(NamedTuple):
    """Each cell lists all sources within the margin of any point in it."""

    cell: Integers  # of each vertical
    first: Integers  # where each cell's list starts
    sources: Integers
    planes: Array  # (cell, k): the depths of their tops and bottoms, each once, and then zeros

    @classmethod
    def of(cls, low: Array, high: Array, x: Array, y: Array, margin: float) -> Self:
        """For sources with these bounds, and verticals in flat arrays."""
        (column, columns, left, right), (row, rows, near, far) = (
            _cells(places, low[:, axis] - margin, high[:, axis] + margin, margin / 2)
            for axis, places in enumerate((x, y))
        )
        counts = (right - left) * (far - near)
        sources = np.repeat(np.arange(len(low)), counts)
        down, across = np.divmod(_ranks(counts), (right - left)[sources])
        cells = (near[sources] + down) * columns + left[sources] + across
        order = np.argsort(cells, kind="stable")
        cells, sources = cells[order], sources[order]
        first = np.searchsorted(cells, np.arange(rows * columns + 1))
        return cls(row * columns + column, first, sources, _planes(cells, sources, low, high, rows * columns))


def _cells(places: Array, starts: Array, ends: Array, size: float) -> tuple[Integers, int, Integers, Integers]:
    """Along one axis: the cell of each place, their count, and the range of cells that each stretch meets.

    Only cells that hold a place count, and there are at most 256.
    """
    least = places.min()
    size = max(size, (places.max() - least) / 255)
    used, cell = np.unique(np.floor((places - least) / size), return_inverse=True)
    first = np.searchsorted(used, np.floor((starts - least) / size))
    return cell, len(used), first, np.searchsorted(used, np.floor((ends - least) / size), "right")


def _ranks(counts: Integers) -> Integers:
    """0, 1, 2 and so on within each run."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _planes(cells: Integers, sources: Integers, low: Array, high: Array, count: int) -> Array:
    levels, numbers = np.unique(np.nan_to_num([low[:, 2], high[:, 2]], posinf=0.0, neginf=0.0), return_inverse=True)
    pairs = np.unique(cells * len(levels) + numbers.reshape(2, -1)[:, sources])
    cell, level = np.divmod(pairs, len(levels))
    counts = np.bincount(cell, minlength=count)
    planes = np.zeros((count, counts.max() + 1))
    planes[cell, _ranks(counts)] = levels[level]
    return planes
