"""What every map shares: thinning to screen resolution, one panel for each swept value, axes and colour bar."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from numpy.typing import NDArray

from halfspace.errors import InputError
from halfspace.field.grid import as_dataset, map_dims, variable
from halfspace.field.record import recorded
from halfspace.hints import Array
from halfspace.model.display import Display, Units
from halfspace.model.values import checked_number, positive
from halfspace.model.wording import rounded
from halfspace.plot.captions import small_print
from halfspace.plot.contour_labels import label_contours
from halfspace.plot.labels import case_title, label
from halfspace.plot.plans import draw_plan
from halfspace.plot.sections import draw_section
from halfspace.plot.sheets import Bar, Sheet, plain_ticks, readable_stretch

MapAxes: TypeAlias = Axes | NDArray[np.object_]
"""The axes of a map with one panel, or an array of axes with one for each panel."""

MOST_PANELS = 36
_LONG = 0.46  # the height over the length, below which a map gets a wider figure and twice the points along it


class Painted(NamedTuple):
    """The bands that a colour bar should explain, and the lines with those of their levels that get a label."""

    bands: ContourSet | None = None
    lines: ContourSet | None = None
    labelled: Sequence[float] = ()


class Picture(NamedTuple):
    """How to ``paint`` one panel of the variable ``name``, and what to say of it."""

    name: str
    title: str
    paint: Callable[[Axes, xr.Dataset], Painted]
    bar: str = ""
    ticks: Sequence[float] | None = None
    keys: Sequence[Artist] = ()


def thin(dataset: xr.Dataset, dims: Sequence[str], most: int) -> xr.Dataset:
    """At most this many points along each dimension, ascending and spread evenly. Nothing else is read."""
    for dim in dims:  # one at a time, as NumPy picks whole rows far faster than single points
        values = dataset[dim].values
        rises = (np.diff(values) > 0).all()
        ordered, index = (values, np.arange(len(values))) if rises else np.unique(values, return_index=True)
        if len(index) > most:
            targets = np.interp(np.linspace(ordered[0], ordered[-1], most), ordered, np.arange(len(index)))
            index = index[np.unique(targets.round().astype(int))]
        if not rises or len(index) < len(values):
            dataset = dataset.isel({dim: index})
    return dataset


def selections(dataset: xr.Dataset, sizes: Mapping[Hashable, int]) -> Iterator[xr.Dataset]:
    """The dataset at each combination of these dimensions."""
    for index in np.ndindex(*sizes.values()):
        yield dataset.isel(dict(zip(sizes, index, strict=True)))


def listed(axes: MapAxes) -> list[Axes]:
    """One axes or an array of them, row by row."""
    return list(np.ravel(np.asarray(axes)))


def idle_dims(dataset: xr.Dataset, dims: Sequence[Hashable]) -> list[Hashable]:
    """Those of the dimensions along which no variable changes by more than rounding."""

    def is_idle(values: xr.DataArray, dim: Hashable) -> bool:
        own, first = values.values, values.isel({dim: [0]}, missing_dims="ignore").values
        noise = 1e-12 * np.max(np.abs(first), where=np.isfinite(first), initial=0)
        return bool(np.allclose(own, first, rtol=1e-9, atol=noise, equal_nan=True))

    return [dim for dim in dims if dataset.sizes[dim] > 1 and all(is_idle(own, dim) for own in dataset.values())]


def without(dataset: xr.Dataset, dims: Sequence[Hashable]) -> xr.Dataset:
    """The dataset without idle dimensions. What varies along them is no longer known, and so is not drawn."""
    return dataset.isel(dict.fromkeys(dims, 0), drop=True)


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
    def of(cls, dataset: xr.Dataset, names: Sequence[str], units: Units | None, most: int = 560) -> Self:
        """Read the named fields, with at most ``most`` points a side, and fewer as the panels get smaller."""
        dataset = as_dataset(dataset)
        first, *_ = (variable(dataset, name) for name in names)
        display, dims = Display(units), map_dims(first)
        facets = other_dims(first, dims)
        most = int(most / math.prod(facets.values()) ** 0.25)
        up, across = (float(np.ptp(first[dim].values)) for dim in dims)
        data = thin(thin(dataset[list(names)], dims[:1], most), dims[1:], most * (1 + (up < _LONG * across))).compute()
        if min(data.sizes[dim] for dim in dims) < 2:
            raise InputError(f"a map needs two different values of both {dims[0]} and {dims[1]}")
        return cls(data, display, dims, facets, up=display.values(data[dims[0]]), across=display.values(data[dims[1]]))

    @property
    def is_plan(self) -> bool:
        """Otherwise it is a vertical section."""
        return self.dims[0] != "z"

    def draw(self, ax: MapAxes | None, picture: Picture, stretch: float | None = None) -> MapAxes:
        """Paint and label each panel, and draw the model over it."""
        if stretch is not None:
            stretch = checked_number(stretch, "stretch", positive("1"))
        return self._on_new_sheet(picture, stretch) if ax is None else self._on_given_axes(ax, picture, stretch or 1.0)

    def _on_given_axes(self, given: MapAxes, picture: Picture, stretch: float) -> MapAxes:
        axes, count = listed(given), math.prod(self.facets.values())
        if len(axes) != count:
            raise InputError(f"the dataset needs {count} axes, for {self.facets}, but ax has {len(axes)}")
        for ax, panel in zip(axes, selections(self.data, self.facets), strict=True):
            bands = self._panel(ax, panel, picture, stretch, self.facets)
        if picture.bar and bands is not None:
            axes[0].figure.colorbar(bands, ax=axes, label=picture.bar, pad=0.025, ticks=picture.ticks)
        if picture.keys:
            axes[0].legend(handles=picture.keys, loc="lower left", fontsize=8, framealpha=0.95)
        return given

    def _on_new_sheet(self, picture: Picture, stretch: float | None) -> MapAxes:
        """Values of a sweep that leave the field as it is share one panel."""
        idle = idle_dims(self.data[[picture.name]], list(self.facets))
        data, facets = without(self.data, idle), {dim: size for dim, size in self.facets.items() if dim not in idle}
        shape = float(np.ptp(self.up) / np.ptp(self.across))
        stretch = stretch or (1.0 if self.is_plan else readable_stretch(shape))
        sheet = Sheet([size for size in facets.values() if size > 1], shape * stretch, is_long=shape < _LONG)
        for k, (ax, panel) in enumerate(zip(sheet.axes, selections(data, facets), strict=True)):
            bands = self._panel(ax, panel, picture, stretch, facets)
            sheet.label_rim(k)
        if picture.keys:
            sheet.axes[0].legend(handles=picture.keys, fontsize=8, ncols=len(picture.keys))
        title = ", ".join(filter(None, [picture.title, self._place(data, facets)])) if len(sheet.axes) > 1 else ""
        bar = Bar(bands, picture.bar, picture.ticks) if picture.bar and bands is not None else None
        sheet.finish(title, small_print(data, picture.name, idle), bar)
        return self._by_case(sheet.axes, idle)

    def _by_case(self, axes: list[Axes], idle: list[Hashable]) -> MapAxes:
        """The axes of each combination, in rows and columns if there are two sweeps."""
        swept = {dim: size for dim, size in self.facets.items() if size > 1}
        if not swept:
            return axes[0]
        drawn = np.array(axes).reshape([1 if dim in idle else size for dim, size in swept.items()])
        each = np.broadcast_to(drawn, list(swept.values())).copy()
        return each if len(swept) == 2 else each.ravel()

    def _panel(
        self, ax: Axes, selection: xr.Dataset, picture: Picture, stretch: float, facets: Mapping[Hashable, int]
    ) -> ContourSet | None:
        panel = selection.transpose(*self.dims, ...)
        painted = picture.paint(ax, panel if self.is_plan else _continued_into_rock(panel))
        self._frame(ax, panel, stretch)
        case = case_title(panel, facets, self.display, self.data)
        if math.prod(facets.values()) > 1:
            ax.set_title(_broken(case), fontsize="small")
        else:
            ax.set_title(", ".join(filter(None, [picture.title, case, self._place(panel, facets)])))
        lettering = (
            draw_plan(ax, panel, self.display) if self.is_plan else draw_section(ax, panel, self.dims[1], self.display)
        )
        if painted.lines is not None:
            label_contours(lettering, painted.lines, painted.labelled)
        return painted.bands

    def _frame(self, ax: Axes, panel: xr.Dataset, stretch: float) -> None:
        """Limits and labels. An axis that is not to scale says so."""
        up, across = (label(panel[dim], self.display) for dim in self.dims)
        ax.set(xlim=self.across[[0, -1]], ylim=self.up[[0, -1] if self.is_plan else [-1, 0]], aspect=stretch)
        ax.set_xlabel(f"{across}, stretched × {rounded(1 / stretch)}" if stretch < 1 else across)
        ax.set_ylabel(f"{up}, stretched × {rounded(stretch)}" if stretch > 1 else up)
        plain_ticks(ax, ax.bbox.width / ax.figure.dpi)

    def _place(self, panel: xr.Dataset, facets: Mapping[Hashable, int]) -> str:
        """The third coordinate, where it matters: along plane loads it does not."""
        third = {("y", "x"): "z", ("z", "x"): "y", ("z", "y"): "x"}.get(self.dims)
        if third is None or third in facets or third not in panel.coords or panel[third].size > 1:
            return ""
        is_obvious = third == "y" and panel[third].item() == 0
        return "" if is_obvious else case_title(panel, [third], self.display, self.data)


def _broken(case: str) -> str:
    """In lines that a small panel can hold, between its values."""
    lines = [""]
    for part in case.split(", "):
        if lines[-1] and len(lines[-1]) + len(part) > 44:
            lines.append("")
        lines[-1] += ", " * bool(lines[-1]) + part
    return ",\n".join(lines)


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
