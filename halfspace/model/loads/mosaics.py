"""Loads of many uniform cells: a measured or solved pressure."""

from collections.abc import Hashable
from dataclasses import field
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.hints import Array, Held, Numbers, Pair
from halfspace.model.any_load import SHEARS, Load
from halfspace.model.base import Numeric, model, number, rarely
from halfspace.model.loads.spatial import Polygon, Rectangle
from halfspace.model.loads.traits import Flexible
from halfspace.model.outlines import PairList
from halfspace.model.packing import is_packed, packed, unpacked
from halfspace.model.rasters import Axis, axis_of, checked_raster
from halfspace.model.values import DEPTH, POSITION, PRESSURE, Rule, checked_number
from halfspace.numerics import geometry


class Cells(NamedTuple):
    """Like cells as one load, whose arguments are arrays of this size."""

    load: Load
    size: int


@model
class Mosaic(Flexible, listed=False):
    """Its values are not swept. ``factor`` multiplies them all, and may be."""

    depth: Numeric = rarely(DEPTH)
    factor: Numeric = number(Rule("1"), default=1.0)

    @property
    def _factor(self) -> Numbers:
        return self._argument("factor")

    def _cells(self) -> list[Cells]:
        """Those that carry anything, once nothing is swept."""
        raise NotImplementedError

    def _pressure_at(self, places: Array) -> Array:
        """That of the nearest cell to each (x, y), for drawing."""
        raise NotImplementedError

    def _count(self) -> int:
        """Of all its cells."""
        raise NotImplementedError

    def _scaled(self, share: Numbers) -> Self:
        return self._with(factor=self._factor * share)


@model
class PressureMap(Mosaic):
    """A measured or solved pressure on an even grid, uniform in each cell.

    Its field is always summed to a tolerance, by default 1e-10. On its own grid that is a convolution.

    Args:
        pressure: A DataArray over ``y`` and ``x``, the centres of the cells. In kPa and m, unless ``units`` attributes
            say otherwise.
        shear_x, shear_y: Tractions towards +x and +y, on the same grid.
        depth: In m.
        factor: Multiplies all values. Unlike them, it can be swept.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> import xarray as xr
        >>> cells = xr.DataArray([[100, 100], [100, 100]], {"y": [0.5, 1.5], "x": [0.5, 1.5]})
        >>> round(float(hs.stress(hs.PressureMap(pressure=cells), x=0, y=0, z=2).sigma_zz), 2)  # a square's corner
        17.52
    """

    pressure: xr.DataArray = field(kw_only=False)
    shear_x: xr.DataArray | None = None
    shear_y: xr.DataArray | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["pressure"] = pressure = _raster(self.pressure, "pressure")
        for name in SHEARS:
            given = getattr(self, name)
            if given is not None and not (isinstance(given, xr.DataArray) or is_packed(given)):
                given = xr.full_like(pressure, checked_number(given, name, PRESSURE))
            shear = None if given is None else _raster(given, name)
            if shear is not None and not _share_grid(shear, pressure):
                raise InputError(f"{name} must have the same x and y as the pressure")
            vars(self)[name] = shear if shear is not None and shear.values.any() else None

    @property
    def _axes(self) -> tuple[Axis, Axis]:
        """x and y."""
        return axis_of(self.pressure.x.values), axis_of(self.pressure.y.values)

    def _maps(self) -> dict[str, Array]:
        """The actions that it has, without the factor."""
        given = {name: getattr(self, name) for name in ("pressure", *SHEARS)}
        return {name: values.values for name, values in given.items() if values is not None}

    def _cells(self) -> list[Cells]:
        (x, y), maps = self._axes, self._maps()
        rows, columns = np.nonzero(np.any(list(maps.values()), axis=0))
        actions = {name: self._factor * values[rows, columns] for name, values in maps.items()}
        cell = Rectangle(pressure=0.0, width=x.step, length=y.step)
        cells = cell._with(**actions, x=x.centres[columns], y=y.centres[rows], depth=self.depth)
        return [Cells(cells, len(rows))] if len(rows) else []

    def _pressure_at(self, places: Array) -> Array:
        columns, rows = (
            np.clip(np.rint((own - axis.first) / axis.step), 0, axis.size - 1).astype(int)
            for own, axis in zip(places.T, self._axes, strict=True)
        )
        return np.asarray(self.factor * self.pressure.values[rows, columns])

    def _count(self) -> int:
        return self.pressure.size

    def _box(self) -> list[tuple[float, float]]:
        """The ends of what it loads, along x and y."""
        acts = np.any(list(self._maps().values()), axis=0)
        spans = [axis.centres[acts.any(axis=k) | ~acts.any()] for k, axis in enumerate(self._axes)]
        return [
            (span[0] - axis.step / 2, span[-1] + axis.step / 2) for span, axis in zip(spans, self._axes, strict=True)
        ]

    def _outline(self) -> list[Pair]:
        (left, right), (near, far) = self._box()
        return [(left, near), (right, near), (right, far), (left, far)]

    def _centroid(self) -> Pair:
        x, y = (sum(ends) / 2 for ends in self._box())
        return x, y

    def _area(self) -> Numbers:
        return geometry.polygon_area(self._outline())

    def _total(self, name: str) -> Numbers:
        x, y = self._axes
        return self._factor * float(np.sum(self._maps().get(name, 0.0))) * x.step * y.step

    def _force(self) -> Numbers:
        return self._total("pressure")

    def _shear(self) -> Pair:
        return self._total("shear_x"), self._total("shear_y")

    def _has(self, name: str) -> bool:
        return name in self._maps() or (name not in SHEARS and super()._has(name))

    def _pressure_bound(self) -> Numbers:
        return 8 * np.abs(self._factor) * sum(float(np.abs(values).max()) for values in self._maps().values())

    def _record(self) -> dict[str, object]:
        ends = {axis: self.pressure[axis].values[[0, -1]].tolist() for axis in "xy"}
        return {name: packed(values) | ends for name, values in self._maps().items()}

    def _identity(self) -> tuple[Hashable, ...]:
        return *super()._identity(), self._axes

    def __repr__(self) -> str:
        (x, y), label = self._axes, f", name={self.name!r}" if self.name else ""
        cells = f"{y.size} x {x.size} cells of {y.step:g} x {x.step:g} m"
        return f"PressureMap({' and '.join(self._maps())} on {cells}{label})"


def _raster(value: object, name: str) -> xr.DataArray:
    if isinstance(value, dict) and is_packed(value):
        values = unpacked(value, name)
        centres = [
            np.linspace(value[axis][0], value[axis][1], size) for axis, size in zip("yx", values.shape, strict=True)
        ]
        value = xr.DataArray(values, dict(zip("yx", centres, strict=True)))
    return checked_raster(value, name, PRESSURE)


def _share_grid(first: xr.DataArray, second: xr.DataArray) -> bool:
    steps = {axis: axis_of(second[axis].values).step for axis in "xy"}
    return first.shape == second.shape and all(
        np.abs(first[axis].values - second[axis].values).max() < 1e-3 * step for axis, step in steps.items()
    )


@model
class ContactPressure(Mosaic):
    """The pressure under a solved footing, uniform in each of its polygons. ``solved.loads`` holds one for each."""

    outline: PairList
    pressures: Held[object, Array]  # of each cell
    counts: Held[object, Array]  # of its corners
    corners: Held[object, Array]  # of all cells, one after the other, as (corner, x or y)
    _pairs = Flexible._pairs | {"outline": (POSITION, POSITION)}

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("pressures", "counts", "corners"):
            value = getattr(self, name)
            vars(self)[name] = unpacked(value, name) if is_packed(value) else np.asarray(value, float)

    def _cells(self) -> list[Cells]:
        starts, cell = (
            (np.cumsum(self.counts) - self.counts).astype(int),
            Polygon(pressure=0.0, vertices=[(0, 0), (1, 0), (0, 1)]),
        )
        found = []
        for count in np.unique(self.counts[self.pressures != 0]).astype(int):
            chosen = np.flatnonzero((self.counts == count) & (self.pressures != 0))
            vertices = tuple(tuple(self.corners[starts[chosen] + k].T) for k in range(count))
            alike = cell._with(pressure=self._factor * self.pressures[chosen], vertices=vertices, depth=self.depth)
            found.append(Cells(alike, len(chosen)))
        return found

    def _pressure_at(self, places: Array) -> Array:
        import shapely

        owners = np.repeat(np.arange(self._count()), self.counts.astype(int))
        cells = shapely.STRtree(shapely.polygons(shapely.linearrings(self.corners, indices=owners)))
        return np.asarray(self.factor * self.pressures[cells.nearest(shapely.points(places))])

    def _count(self) -> int:
        return len(self.pressures)

    def _outline(self) -> list[Pair]:
        return list(self.outline)

    def _centroid(self) -> Pair:
        return geometry.polygon_centroid(self.outline)

    def _area(self) -> Numbers:
        return geometry.polygon_area(self.outline)

    def _force(self) -> Numbers:
        return self._factor * sum(float(np.sum(cells._force())) for cells, _ in self._with(factor=1.0)._cells())

    def _pressure_bound(self) -> Numbers:
        return 8 * np.abs(self._factor) * float(np.abs(self.pressures).max())

    def _record(self) -> dict[str, object]:
        return {name: packed(getattr(self, name)) for name in ("pressures", "counts", "corners")}

    def __repr__(self) -> str:
        label = f", name={self.name!r}" if self.name else ""
        return f"ContactPressure({self._force():g} kN on {len(self.pressures)} cells{label})"
