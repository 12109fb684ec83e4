"""What sets the maps of a solved contact apart: they end at the footings' edges, where the pressure is unbounded."""

from typing import NamedTuple, Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.patches import Patch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from halfspace.field.record import recorded
from halfspace.hints import Array, Booleans
from halfspace.model.plain import make_load
from halfspace.plot.colours import Scale, bulk_range, field_scale, round_steps
from halfspace.plot.panels import Panels

FLAT = "0.85"
_MOMENTS = ("moment_xx", "moment_yy", "moment_xy")
_FEWEST = 30  # points on a footing, for its bulk to be told from its edge
_BULK = 92  # per cent of the area in contact whose pressure the colours tell apart


class Footprint(NamedTuple):
    """The outlines of the footings that have a field, in the unit shown, and the points of the map that are on them."""

    outlines: list[Array]
    inside: Booleans

    @classmethod
    def of(cls, panels: Panels, name: str) -> Self | None:
        """None if the field goes on beside the footings, or there are none."""
        footings = recorded(panels.data).get("footings", [])
        if not footings or panels.dims != ("y", "x") or name not in ("pressure", *_MOMENTS):
            return None
        import shapely

        bases = [make_load(own["base"]) for own in footings if name == "pressure" or own.get("thickness")]
        outlines = [panels.display.length * np.array(base._outline()) for base in bases]
        whole = shapely.union_all([shapely.Polygon(outline) for outline in outlines])
        # A point on the very edge may have been counted as beside the footing.
        whole = whole.buffer(-1e-6 * np.ptp(panels.across))
        return cls(outlines, shapely.contains_xy(whole, panels.across, panels.up[:, None]))

    def continued(self, values: Array) -> Array:
        """The nearest value on a footing stands in beside it, so that the colours reach its edge."""
        from scipy import ndimage

        if not self.inside.any():
            return np.full_like(values, np.nan)
        rows, columns = ndimage.distance_transform_edt(~self.inside, return_distances=False, return_indices=True)
        return np.asarray(values[rows, columns])

    def clip(self, ax: Axes, bands: ContourSet) -> None:
        """Leave all else blank."""
        paths = [Path(np.vstack([outline, outline[:1]]), closed=True) for outline in self.outlines]
        if paths:
            bands.set_clip_path(Path.make_compound_path(*paths), ax.transData)


def _pressure_levels(values: Array, inside: Booleans) -> Array | None:
    """For the bulk of each footing, so that a small pad beside a raft is not all of one colour."""
    from scipy import ndimage

    labels = ndimage.label(inside)[0]
    parts = [values[(..., *points)] for points in ndimage.value_indices(labels, ignore_value=0).values()]
    whole = values[..., inside]
    if not (whole > 0).any():
        return None
    pressed = [own for part in parts if (own := part[part > 0]).size >= _FEWEST] or [whole[whole > 0]]
    most = min(np.nanmax(whole), 1.25 * max(np.percentile(own, _BULK) for own in pressed))
    return round_steps(min(0.0, np.nanpercentile(whole, 100 - _BULK)), most, 18)


def scale_of(panels: Panels, name: str, footprint: Footprint | None, levels: ArrayLike | None) -> Scale:
    """Sagging and hogging keep their colours, even where there is only one of them."""
    values = panels.display.values(panels.data[name].transpose(..., *panels.dims))
    if footprint:
        if name == "pressure" and levels is None:
            levels = _pressure_levels(values, footprint.inside)
        values = values[..., footprint.inside]
    if name in _MOMENTS and levels is None:
        most = max(map(abs, bulk_range(values))) or 1.0
        levels = round_steps(-most, most, 24)
    return field_scale(values, levels)


def flat_part(dataset: xr.Dataset, name: str) -> Patch | None:
    """The key for where a contact's field is 0, which its lowest band alone would not tell."""
    model = recorded(dataset)
    is_solved = "footings" in model or "force" in model
    words = {"gap": "in contact", "pressure": "no contact" if is_solved else ""}.get(name)
    return Patch(color=FLAT, label=words) if words else None
