"""A pressure map at points that are whole cells apart: at each depth, a convolution with the field of one cell."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from halfspace.field.fields import DOUBLE
from halfspace.field.program import Program
from halfspace.field.sources import source
from halfspace.field.stacks import Stack
from halfspace.field.tree.filling import Slab, Summation, fill
from halfspace.field.tree.terms import Call
from halfspace.hints import Array, Numbers
from halfspace.kernels.jit import formula, tile_kernel
from halfspace.kernels.pointers import doubles, integers
from halfspace.kernels.rows import X, Y
from halfspace.kernels.table import Entry, Table
from halfspace.model.any_load import Load
from halfspace.model.base import Numeric, model, number
from halfspace.model.loads import PressureMap, Rectangle
from halfspace.model.rasters import Axis
from halfspace.model.values import Rule
from halfspace.numerics.arrays import varying_axes

Summing: TypeAlias = Callable[[list[Load], Sequence[Numbers]], Summation]  # of some loads, at some points

# About the nanoseconds for a value of a transform; and on the tree for a cell, and for a point.
_BY_TRANSFORM, _BY_CELL, _BY_POINT = 60.0, 4000.0, 2000.0


@model
class _Elsewhere(Load):
    """Keeps the place of a map whose field is added in another way, as its pressures set the rounding."""

    bound: Numeric = number(Rule("1"))

    def _pressure_bound(self) -> Numbers:
        return self.bound


source.register(_Elsewhere, lambda _load, _poisson: [])


class _Window(NamedTuple):
    """Along one axis: the map's cells, and the lattice points from the first that is asked for to the last."""

    cells: Axis
    points: Axis

    @property
    def offsets(self) -> Array:
        """Of all points from all cells, rising."""
        cells, points = self
        return (points.first - cells.first) + cells.step * np.arange(1 - cells.size, points.size)

    @property
    def is_on_edges(self) -> bool:
        return abs(abs((self.points.first - self.cells.first) / self.cells.step % 1 - 0.5)) < 1e-6


def _window(cells: Axis, places: Numbers, tolerance: float) -> _Window | None:
    """None if the places are off any lattice by more than a small share of the tolerance, or their rounding."""
    first, last = float(np.min(places)), float(np.max(places))
    steps = (np.ravel(places) - first) / cells.step
    slack = 0.01 * tolerance + 1e-15 * max(abs(first), abs(last)) / cells.step
    if np.abs(steps - np.rint(steps)).max() > slack:
        return None
    return _Window(cells, Axis(first, cells.step, round((last - first) / cells.step) + 1))


class _Lookup(Table):
    x: Entry  # of the first value
    y: Entry
    per_x: Entry  # steps for a metre
    per_y: Entry
    values: Entry  # their address
    pitch: Entry
    row: Entry  # of the tile


@formula
def _look_up(p: _Lookup, rows: int, count: int) -> None:
    x, y, total = doubles(integers(rows)[X]), doubles(integers(rows)[Y]), doubles(integers(rows)[int(p.row)])
    for point in range(count):
        place = int((y[point] - p.y) * p.per_y + 0.5) * int(p.pitch) + int((x[point] - p.x) * p.per_x + 0.5)
        total[point] += doubles(int(p.values))[place]


class _Convolution:
    """Of one map. The transforms wrap round only into values that are not used."""

    def __init__(self, load: PressureMap, x: _Window, y: _Window, summing: Summing, depths: Numbers) -> None:
        from scipy import fft

        self.x, self.y = x, y
        self.shape = (fft.next_fast_len(len(y.offsets)), fft.next_fast_len(len(x.offsets), real=True))
        self.offsets = [x.offsets[None], y.offsets[:, None]]
        cell = Rectangle(pressure=0.0, width=x.cells.step, length=y.cells.step)._with(depth=load.depth)
        self.spectra = [fft.rfft2(load._factor * values, self.shape) for values in load._maps().values()]
        places = [*self.offsets, np.reshape(depths, (-1, 1, 1))]
        self.units = [summing([cell._with(**{name: 1.0})], places) for name in load._maps()]

    def at(self, depth: float) -> list[Array]:
        """Each summed component on the lattice."""
        from scipy import fft

        (x, y), fields = (self.x, self.y), [self._of_cell(unit, depth) for unit in self.units]
        found = []
        for component in zip(*fields, strict=True):
            products = (fft.rfft2(own) for own in component)
            total = functools.reduce(
                np.add, (np.multiply(a, b, out=a) for a, b in zip(products, self.spectra, strict=True))
            )
            rows = fft.ifft(total, axis=0, overwrite_x=True)[y.cells.size - 1 :][: y.points.size]
            found.append(fft.irfft(rows, self.shape[1])[:, x.cells.size - 1 :][:, : x.points.size].copy())
        return found

    def _of_cell(self, unit: Summation, depth: float) -> Array:
        """The bare sum, without what follows it, and padded for the transform."""
        storing = Program({str(row): row for row in unit.summed}, DOUBLE)
        bare = unit._replace(slab=lambda least, most: unit.slab(least, most)._replace(finishing=storing))
        fields, (x, y) = np.empty((len(unit.summed), *self.shape)), self.offsets
        fields[:, y.size :], fields[:, :, x.size :] = 0.0, 0.0
        fill(bare, [x, y, depth], list(fields[:, : y.size, : x.size]), threads=1)
        return fields

    def calls(self, values: Sequence[Array], rows: Sequence[int]) -> list[Call]:
        """That add these values to these rows of a tile."""
        x, y, one = self.x.points, self.y.points, Stack(_Elsewhere(bound=0.0), 1)
        tables = (
            _Lookup(
                x=x.first, y=y.first, per_x=1 / x.step, per_y=1 / y.step, values=own.ctypes.data, pitch=x.size, row=row
            )
            for own, row in zip(values, rows, strict=True)
        )
        return [Call(tile_kernel(_look_up, _Lookup), one.rows(table)) for table in tables]


def summation_of(loads: list[Load], summing: Summing, coordinates: Sequence[Numbers], tolerance: float) -> Summation:
    """Maps are convolved where that is cheaper than the tree, which takes all other loads."""
    maps = [k for k, load in enumerate(loads) if isinstance(load, PressureMap)]
    others, convolutions = list(loads), []
    for k in maps:
        load = loads[k]._at_last_share()
        if isinstance(load, PressureMap) and (windows := _windows(load, coordinates, tolerance)):
            convolutions.append(_Convolution(load, *windows, summing, coordinates[2]))
            others[k] = _Elsewhere(bound=load._pressure_bound())
    rest = summing(others, coordinates)
    if not convolutions:
        return rest

    def slab(depth: float, _same: float) -> Slab:
        own, found = rest.slab(depth, depth), [convolution.at(depth) for convolution in convolutions]
        pairs = zip(convolutions, found, strict=True)
        added = [call for convolution, values in pairs for call in convolution.calls(values, rest.summed)]
        return own._replace(added=added, kept=[own.kept, found])

    return rest._replace(slab=slab, cuts=np.union1d(rest.cuts, coordinates[2]))


def _windows(load: PressureMap, coordinates: Sequence[Numbers], tolerance: float) -> tuple[_Window, _Window] | None:
    axes = [varying_axes([values]) for values in coordinates]
    if len(set().union(*axes)) < sum(map(len, axes)):  # no grid
        return None
    x, y = (_window(cells, places, tolerance) for cells, places in zip(load._axes, coordinates, strict=False))
    if x is None or y is None:
        return None
    # On a cell's edge its field may be unbounded, where the map's is not.
    if (x.is_on_edges or y.is_on_edges) and np.any(coordinates[2] == load.depth):
        return None
    depths, values = np.size(coordinates[2]), (x.cells.size + x.points.size) * (y.cells.size + y.points.size)
    on_tree = _BY_CELL * np.count_nonzero(load.pressure.values) + _BY_POINT * math.prod(map(np.size, coordinates))
    return (x, y) if depths * (_BY_TRANSFORM * values + 3e6) * len(load._maps()) < on_tree else None
