"""What every map shares: thinning to screen resolution, one panel for each swept value, axes and colour bar."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field.grid import as_dataset, map_dims, variable
from halfspace.model.display import Display
from halfspace.plot import overlay
from halfspace.plot.labels import case_title, label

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


class Panels:
    """The named fields of a dataset, laid out as maps."""

    def __init__(
        self, dataset: xr.Dataset, names: Sequence[str], units: Mapping[str, str] | None, most: int = 700
    ) -> None:
        dataset = as_dataset(dataset)
        first, *_ = (variable(dataset, name) for name in names)
        self.display, self.dims = Display(units), map_dims(first)
        self.facets = {dim: size for dim, size in first.sizes.items() if dim not in self.dims}
        self.count = math.prod(self.facets.values())
        if self.count > MOST_PANELS:
            raise InputError(
                f"the dimensions {self.facets} would need {self.count} panels, but at most {MOST_PANELS} are drawn: "
                "select some with dataset.isel(...), or reduce them with hs.summary"
            )
        self.data = thin(dataset[list(names)], self.dims, int(most / self.count**0.25)).compute()
        if min(self.data.sizes[dim] for dim in self.dims) < 2:
            raise InputError(f"a map needs two different values of both {self.dims[0]} and {self.dims[1]}")
        self.up, self.across = (self.display.values(self.data[dim]) for dim in self.dims)

    def _axes(self, ax: Any) -> Any:
        if ax is not None:
            if np.size(ax) != self.count:
                raise InputError(f"the dataset needs {self.count} axes, for {self.facets}, but ax has {np.size(ax)}")
            return ax
        long = [size for size in self.facets.values() if size > 1]
        columns = (
            long[1]
            if len(long) == 2 and long[1] <= 6
            else min(self.count, 2 if self.count == 4 else 3 if self.count < 10 else 4)
        )
        rows, aspect = math.ceil(self.count / columns), float(np.clip(np.ptp(self.up) / np.ptp(self.across), 0.2, 2))
        width = min(6.4, 5.5 / aspect) if self.count == 1 else 3.3 / max(1, aspect) ** 0.5
        size = (columns * width + 1.7, rows * (width * aspect * 1.08 + 0.35 * (self.count > 1)) + 0.7)
        figure = plt.figure(figsize=size, layout="compressed")
        axes = [figure.add_subplot(rows, columns, k + 1) for k in range(self.count)]
        self._inner = [(k % columns > 0, k + columns < self.count) for k in range(self.count)]
        return axes[0] if self.count == 1 else np.array(axes).reshape(long if len(long) == 2 else -1)

    def _selections(self) -> Iterator[xr.Dataset]:
        for index in np.ndindex(*self.facets.values()):
            yield self.data.isel(dict(zip(self.facets, index, strict=True))).transpose(*self.dims, ...)

    def draw(self, ax: Any, paint: Callable[[Any, xr.Dataset], Any], bar: str | None = None, **bar_options: Any) -> Any:
        """Call ``paint(axes, selection)`` for each panel. What it returns gets a colour bar with the label ``bar``."""
        self._inner = [(False, False)] * self.count
        result = self._axes(ax)
        axes, plan = list(np.ravel(result)), self.dims[0] != "z"
        for one, panel, (no_left, no_bottom) in zip(axes, self._selections(), self._inner, strict=True):
            painted = paint(one, panel)
            one.set(xlim=self.across[[0, -1]], ylim=self.up[[0, -1] if plan else [-1, 0]], aspect="equal")
            one.set_xlabel("" if no_bottom else label(panel[self.dims[1]], self.display))
            one.set_ylabel("" if no_left else label(panel[self.dims[0]], self.display))
            one.tick_params(labelleft=not no_left, labelbottom=not no_bottom)
            fixed = ["z"] if plan and "z" in panel.coords and "z" not in self.facets and panel["z"].size == 1 else []
            title = case_title(panel, [*self.facets, *fixed], self.display, self.data)
            one.set_title(title, fontsize=9 if self.count > 1 else None)
            if plan:
                overlay.draw_plan(one, panel, self.display.length)
            else:
                overlay.draw_section(one, panel, self.dims[1], self.display.length)
        if bar:
            axes[0].figure.colorbar(painted, ax=axes, label=bar, pad=0.025, **bar_options)
        return result
