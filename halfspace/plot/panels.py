"""What every map shares: thinning to screen resolution, one panel for each swept value, axes and colour bar."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from numpy.typing import NDArray

from halfspace.errors import InputError
from halfspace.field.grid import as_dataset, map_dims, variable
from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.display import Display, Units
from halfspace.plot import overlay
from halfspace.plot.labels import case_title, label

MapAxes: TypeAlias = Axes | NDArray[np.object_]
"""The axes of a map with one panel, or an array of axes with one for each panel."""

Painter: TypeAlias = Callable[[Axes, xr.Dataset], ContourSet | None]
"""Draws one panel's values, and returns the bands that a colour bar should explain."""

MOST_PANELS = 36


def thin(dataset: xr.Dataset, dims: Sequence[str], most: int) -> xr.Dataset:
    """At most this many points along each dimension, ascending and spread evenly. Nothing else is read."""
    picks = {}
    for dim in dims:
        values = dataset[dim].values
        ordered, index = (
            (values, np.arange(len(values))) if (np.diff(values) > 0).all() else np.unique(values, return_index=True)
        )
        if len(index) > most:
            targets = np.interp(np.linspace(ordered[0], ordered[-1], most), ordered, np.arange(len(index)))
            index = index[np.unique(targets.round().astype(int))]
        picks[dim] = index
    return dataset.isel(picks)


def selections(dataset: xr.Dataset, sizes: Mapping[Hashable, int]) -> Iterator[xr.Dataset]:
    """The dataset at each combination of these dimensions."""
    for index in np.ndindex(*sizes.values()):
        yield dataset.isel(dict(zip(sizes, index, strict=True)))


def listed(axes: MapAxes) -> list[Axes]:
    """One axes or an array of them, row by row."""
    return list(np.ravel(np.asarray(axes)))


class _Place(NamedTuple):
    """The axes of a panel. Only those on the rim of a grid label their sides."""

    ax: Axes
    labels_left: bool = True
    labels_bottom: bool = True


@dataclass(frozen=True)
class Panels:
    """Fields in memory, laid out as maps.

    ``dims`` are the dimensions up and across a map, and ``up`` and ``across`` their values in the shown unit.
    ``facets`` are the sizes of the other dimensions, which have a panel for each combination.
    """

    data: xr.Dataset
    display: Display
    dims: tuple[str, str]
    facets: dict[Hashable, int]
    up: Array
    across: Array

    @classmethod
    def of(cls, dataset: xr.Dataset, names: Sequence[str], units: Units | None, most: int = 700) -> Self:
        """Read the named fields, with at most ``most`` points a side, and fewer as the panels get smaller."""
        dataset = as_dataset(dataset)
        first, *_ = (variable(dataset, name) for name in names)
        display, dims = Display(units), map_dims(first)
        facets = other_dims(first, dims)
        data = thin(dataset[list(names)], dims, int(most / math.prod(facets.values()) ** 0.25)).compute()
        if min(data.sizes[dim] for dim in dims) < 2:
            raise InputError(f"a map needs two different values of both {dims[0]} and {dims[1]}")
        return cls(data, display, dims, facets, up=display.values(data[dims[0]]), across=display.values(data[dims[1]]))

    @property
    def count(self) -> int:
        """How many panels there are."""
        return math.prod(self.facets.values())

    @property
    def is_plan(self) -> bool:
        """Otherwise it is a vertical section."""
        return self.dims[0] != "z"

    def draw(
        self, ax: MapAxes | None, paint: Painter, bar: str | None = None, ticks: Sequence[float] | None = None
    ) -> MapAxes:
        """Paint and label each panel, and draw the model over it. ``bar`` and ``ticks`` label a shared colour bar."""
        axes, places = self._new_axes() if ax is None else (ax, self._given_places(ax))
        for place, selection in zip(places, selections(self.data, self.facets), strict=True):
            panel = selection.transpose(*self.dims, ...)
            bands = paint(place.ax, panel if self.is_plan else _continued_into_rock(panel))
            self._frame(place, panel)
            self._overlay(place.ax, panel)
        if bar and bands is not None:
            places[0].ax.figure.colorbar(bands, ax=listed(axes), label=bar, pad=0.025, ticks=ticks)
        return axes

    def _given_places(self, axes: MapAxes) -> list[_Place]:
        places = [_Place(ax) for ax in listed(axes)]
        if len(places) != self.count:
            raise InputError(f"the dataset needs {self.count} axes, for {self.facets}, but ax has {len(places)}")
        return places

    def _new_axes(self) -> tuple[MapAxes, list[_Place]]:
        swept = [size for size in self.facets.values() if size > 1]
        rows, columns = grid_shape(swept)
        figure = plt.figure(figsize=self._figure_size(rows, columns), layout="compressed")
        axes = [figure.add_subplot(rows, columns, k + 1) for k in range(self.count)]
        places = [_Place(ax, k % columns == 0, k + columns >= self.count) for k, ax in enumerate(axes)]
        return axes[0] if self.count == 1 else np.array(axes).reshape(swept if len(swept) == 2 else -1), places

    def _figure_size(self, rows: int, columns: int) -> tuple[float, float]:
        """In inches: panels in true aspect, with room for the headroom, titles, labels and colour bar."""
        aspect = float(np.clip(np.ptp(self.up) / np.ptp(self.across), 0.2, 2))
        width = min(6.4, 5.5 / aspect) if self.count == 1 else 3.3 / max(1, aspect) ** 0.5
        return columns * width + 1.7, rows * (width * aspect * 1.08 + 0.35 * (self.count > 1)) + 0.7

    def _frame(self, place: _Place, panel: xr.Dataset) -> None:
        """Limits, labels and title."""
        ax, (up, across) = place.ax, self.dims
        ax.set(xlim=self.across[[0, -1]], ylim=self.up[[0, -1] if self.is_plan else [-1, 0]], aspect="equal")
        ax.set_xlabel(label(panel[across], self.display) if place.labels_bottom else "")
        ax.set_ylabel(label(panel[up], self.display) if place.labels_left else "")
        ax.tick_params(labelleft=place.labels_left, labelbottom=place.labels_bottom)
        ax.set_title(self._title(panel), fontsize=9 if self.count > 1 else None)

    def _title(self, panel: xr.Dataset) -> str:
        """The panel's swept values, and the depth of a plan."""
        one_depth = self.is_plan and "z" in panel.coords and "z" not in self.facets and panel["z"].size == 1
        return case_title(panel, [*self.facets, "z"] if one_depth else self.facets, self.display, self.data)

    def _overlay(self, ax: Axes, panel: xr.Dataset) -> None:
        if self.is_plan:
            overlay.draw_plan(ax, panel, self.display.length)
        else:
            overlay.draw_section(ax, panel, self.dims[1], self.display)


def _continued_into_rock(section: xr.Dataset) -> xr.Dataset:
    """The last row of soil, repeated where the bedrock hides it. Or else the colours would stop a cell short of it."""
    bedrock = recorded(section).get("ground", {}).get("bedrock")
    if bedrock is None or not (rows := int((section["z"] <= bedrock).sum())):
        return section
    return section.isel(z=np.minimum(np.arange(section.sizes["z"]), rows - 1)).assign_coords(z=section["z"])


def other_dims(values: xr.DataArray, dims: tuple[str, ...]) -> dict[Hashable, int]:
    """The sizes of the dimensions that take a panel for each value."""
    facets = {dim: size for dim, size in values.sizes.items() if dim not in dims}
    if (count := math.prod(facets.values())) > MOST_PANELS:
        raise InputError(
            f"the dimensions {facets} would need {count} panels, but at most {MOST_PANELS} are drawn: "
            "select some with dataset.isel(...), or reduce them with hs.summary"
        )
    return facets


def grid_shape(swept: list[int]) -> tuple[int, int]:
    """Rows and columns. Two sweeps take one direction each, unless the rows would be too long."""
    if len(swept) == 2 and swept[1] <= 6:
        return swept[0], swept[1]
    count = math.prod(swept)
    columns = min(count, 2 if count == 4 else 3 if count < 10 else 4)
    return math.ceil(count / columns), columns
