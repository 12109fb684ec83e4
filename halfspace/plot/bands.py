"""Fields as bands of colour, with lines at the levels that are labelled."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.contour import ContourSet
from numpy.typing import ArrayLike

from halfspace.hints import Array
from halfspace.plot.colours import Scale, inks, round_levels, yield_scale
from halfspace.plot.contacts import FLAT, Footprint, flat_part, scale_of
from halfspace.plot.labels import label
from halfspace.plot.panels import Painted, Panels, Picture

_FASTEST = "serial"  # of matplotlib's algorithms


def _fill(panels: Panels, ax: Axes, clipped: Array, scale: Scale) -> ContourSet:
    return ax.contourf(panels.across, panels.up, clipped, **scale._asdict(), algorithm=_FASTEST)


def _lines(panels: Panels, ax: Axes, values: Array, levels: Array, colours: Sequence[str], width: float) -> ContourSet:
    return ax.contour(
        panels.across, panels.up, values, levels,
        colors=list(colours), linewidths=width, linestyles="solid", algorithm=_FASTEST, zorder=2,
    )  # fmt: skip


def _with_lines(panels: Panels, ax: Axes, bands: ContourSet, values: Array, levels: Array, labelled: Array) -> Painted:
    """At those of the levels that have values on both sides."""
    finite = values[np.isfinite(values)]
    crossed = levels[(levels > finite.min(initial=np.inf)) & (levels < finite.max(initial=-np.inf))]
    if not len(crossed):
        return Painted(bands)
    return Painted(bands, _lines(panels, ax, values, crossed, inks(bands, crossed), 0.4), labelled.tolist())


def banded(
    panels: Panels,
    name: str,
    title: str,
    levels: ArrayLike | None,
    cmap: str | Colormap | None,
    *,
    every_line: bool = False,
) -> Picture:
    """Any field. That of a solved footing ends at its outline."""
    footprint = Footprint.of(panels, name)
    scale = scale_of(panels, name, footprint, levels)
    scale, labelled = scale._replace(cmap=cmap or scale.cmap), round_levels(scale.levels)
    is_flat = panels.data[name].transpose(..., *panels.dims).values == 0
    key = flat_part(panels.data, name) if (is_flat & (footprint.inside if footprint else True)).any() else None

    def paint(ax: Axes, panel: xr.Dataset) -> Painted:
        values = panels.display.values(panel[name])
        values = footprint.continued(values) if footprint else values
        clipped = scale.clip(values)
        areas = [bands := _fill(panels, ax, clipped, scale)]
        if key and (values == 0).any():
            areas.append(ax.contourf(panels.across, panels.up, values == 0, [0.5, 1.5], colors=FLAT, zorder=2.5))
        if footprint:
            for area in areas:
                footprint.clip(ax, area)
            clipped = np.where(footprint.inside, clipped, np.nan)
        return _with_lines(panels, ax, bands, clipped, scale.levels if every_line else labelled, labelled)

    return Picture(
        name, title, paint, label(panels.data[name], panels.display), labelled.tolist(), keys=[key] if key else []
    )


def yield_bands(panels: Panels, levels: ArrayLike | None) -> Picture:
    """The yield ratio, with the yielded zone outlined."""
    scale = yield_scale(levels)
    labelled = np.array([0.4, 0.6, 0.8, 1.5]) if levels is None else round_levels(scale.levels)

    def paint(ax: Axes, panel: xr.Dataset) -> Painted:
        ratio = np.minimum(panel["yield_ratio"].values, max(3, 1.5 * scale.levels[-1]))
        bands = _fill(panels, ax, scale.clip(ratio), scale)
        if (ratio >= 1).any() and (ratio < 1).any():
            _lines(panels, ax, ratio, np.ones(1), ["black"], 1.1)
        return _with_lines(panels, ax, bands, ratio, labelled[labelled != 1], labelled)

    ticks = [0, 0.5, 1, 1.5, 2] if levels is None else None
    return Picture("yield_ratio", "Yield ratio", paint, "yield ratio (yields from 1)", ticks)
