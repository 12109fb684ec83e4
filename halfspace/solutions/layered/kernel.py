"""The kernel of all loads on layers: it integrates a table over a load, once for all depths under a point."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Integers
from halfspace.kernels.jit import formula
from halfspace.kernels.pointers import doubles, integers
from halfspace.kernels.rows import SLOPE, XX, YZ, X, Y, Z
from halfspace.numerics.hankel import TERMS
from halfspace.solutions.layered import moments as sums
from halfspace.solutions.layered.depths import Panel
from halfspace.solutions.layered.green import MOST_ORDER, Sheet
from halfspace.solutions.layered.harmonics import Need
from halfspace.solutions.layered.sampling import MOST_NODES, Spot, View, by_outline, sample

# A directory is flat: these entries, then those of each sheet.
_SHEETS, _MOMENTS, _DECAY, _PLANE, _DISPLACED, _AREA_TERMS, _AREA_COUNT, _OUTLINE_TERMS, _OUTLINE_COUNT, _HEAD = range(
    10
)
_ANCHOR, _MIDDLE, _HALF, _ON_LEVEL, _ADDRESS, _ORDER, _FUNCTIONS, _PANELS, _FIRST, _SMOOTH, _ENTRIES = range(11)
_ON_LEVEL_DECAY = 28.0  # there the logarithm of the tiny depth must cancel round the outline
_ROWS = YZ + 1
_SMALL = 64 + (_ROWS + 1) * MOST_ORDER  # of the kernel's memory, for the factors, their span and the series in depth


class Directory(NamedTuple):
    """``entries`` holds the addresses of the others, so the whole must outlive any call of the kernel."""

    entries: Array
    sheets: Sequence[Sheet]
    terms: list[Integers]


def directory(
    need: Need, panels: Sequence[Panel], sheets: Sequence[Sheet], tolerance: float, *, sheared: bool, sloped: bool
) -> Directory:
    """For loads of one kind, and panels in the order of depth."""
    terms = [need.terms(by_outline=outline, sheared=sheared, sloped=sloped) for outline in (False, True)]
    room = max(sheet.powers.shape[2] for sheet in sheets) * max(map(len, terms)) * TERMS
    entries = [len(sheets), room, math.log(1000 / tolerance), need.plane, need.displaced]
    entries += [value for own in terms for value in (own.ctypes.data, len(own))]
    for panel, sheet in zip(panels, sheets, strict=True):
        entries += [panel.anchor, (panel.start + panel.end) / 2, (panel.end - panel.start) / 2, panel.on_level]
        entries += [sheet.powers.ctypes.data, *sheet.powers.shape[:3], sheet.first, sheet.smooth]
    return Directory(np.array(entries, float), sheets, terms)


@formula
def layered(p: Spot, rows: int, count: int) -> None:
    """Add to the sum in a tile, whose rows are listed at an address."""
    head = doubles(int(p.directory))
    memory = np.empty(_SMALL + 4 * MOST_NODES + int(head[_MOMENTS]) + count + 8)
    _add_all(p, integers(rows), count, (memory.ctypes.data + 63) // 64 * 64)
    doubles(memory.ctypes.data)[0] = 0.0  # which keeps it alive until here


@formula
def _add_all(p: Spot, rows: Integers, count: int, memory: int) -> None:
    head, x, y, z = doubles(int(p.directory)), doubles(rows[X]), doubles(rows[Y]), doubles(rows[Z])
    series, sheets = doubles(memory + 8 * 64), integers(memory + 8 * (_SMALL + 4 * MOST_NODES + int(head[_MOMENTS])))
    is_flat = True
    for point in range(count):
        sheets[point] = _sheet_at(head, z[point])
        is_flat &= z[point] == z[0]
    for point in range(count):
        number = sheets[point]
        if number < 0:
            continue
        sheet = doubles(int(p.directory) + 8 * (_HEAD + _ENTRIES * number))
        on_edge = _series_under(p, head, sheet, x[point], y[point], memory)
        for other in range(point, point + 1 if is_flat else count):
            if x[other] == x[point] and sheets[other] == number and (head[_PLANE] or y[other] == y[point]):
                sheets[other] = -1
                _add_at(head, sheet, series, rows, other, z[other])
                if on_edge and sheet[_ON_LEVEL]:
                    _add_slopes(p, head, series, rows, other)


@formula
def _sheet_at(head: Array, z: float) -> int:
    last = int(head[_SHEETS]) - 1
    for number in range(last):
        entry = _HEAD + _ENTRIES * number
        if z - head[entry + _ANCHOR] <= head[entry + _MIDDLE] + head[entry + _HALF]:
            return number
    return last


@formula
def _series_under(p: Spot, head: Array, sheet: Array, x: float, y: float, memory: int) -> bool:
    """Put the field under a point into the memory, as (term in depth, row). Return whether it is on an edge."""
    decay = max(head[_DECAY], _ON_LEVEL_DECAY) if sheet[_ON_LEVEL] else head[_DECAY]
    slack = p.rounding if sheet[_SMOOTH] < 1e6 * p.rounding else 0.0
    view = View(x - p.x, 0.0 if head[_PLANE] else y - p.y, sheet[_SMOOTH], decay, slack, doubles(memory + 8 * _SMALL))
    outline = by_outline(p, view)
    terms, count = (_OUTLINE_TERMS, _OUTLINE_COUNT) if outline else (_AREA_TERMS, _AREA_COUNT)
    moments = sums.Moments(
        doubles(memory + 8 * (_SMALL + 4 * MOST_NODES)),
        doubles(memory),
        doubles(memory + 8 * 32),
        integers(int(head[terms])),
        int(head[count]),
        int(sheet[_FIRST]),
        int(sheet[_PANELS]),
        p.shear_x,
        p.shear_y,
    )
    sums.start(moments)
    on_edge = sample(p, view, moments, outline)
    series, size = doubles(memory + 8 * 64), int(sheet[_FUNCTIONS] * sheet[_PANELS]) * TERMS
    for term in range(int(sheet[_ORDER])):
        for row in range(XX, _ROWS):
            series[term * _ROWS + row] = 0.0
        sums.contract(moments, doubles(int(sheet[_ADDRESS])), term * size, series, term * _ROWS)
    return on_edge


@formula
def _add_at(head: Array, sheet: Array, series: Array, rows: Integers, point: int, z: float) -> None:
    t = (z - sheet[_ANCHOR] - sheet[_MIDDLE]) / sheet[_HALF] if sheet[_HALF] else 0.0
    xx = yy = zz = xy = xz = yz = 0.0
    value, before = 1.0, t
    for first in range(XX, int(sheet[_ORDER]) * _ROWS, _ROWS):
        xx, yy, zz = xx + value * series[first], yy + value * series[first + 1], zz + value * series[first + 2]
        xy, xz, yz = xy + value * series[first + 3], xz + value * series[first + 4], yz + value * series[first + 5]
        value, before = 2 * t * value - before, value
    for row, total in enumerate((xx, yy, zz, xy, xz, yz)):
        doubles(rows[XX + row])[point] += total


@formula
def _add_slopes(p: Spot, head: Array, series: Array, rows: Integers, point: int) -> None:
    """At a concentrated load, all that symmetry does not keep at 0 is unbounded, or drowned in the rounding of what is.

    At an edge, a neighbour may cancel the slope.
    """
    for row in range(XX, _ROWS):
        slope = series[_ROWS + row]
        if p.radius == 0 and (slope != 0 or series[row] != 0):
            doubles(rows[row])[point] = math.nan
        elif not head[_DISPLACED]:
            doubles(rows[SLOPE + row])[point] += slope
