"""The numbers that people sweep for, from a Dataset of ``stress``. A lazy Dataset gives lazy results."""

from collections.abc import Hashable, Sequence

import numpy as np
import xarray as xr

from halfspace.errors import InputError, unknown
from halfspace.field.grid import horizontal, map_dims, variable
from halfspace.model.values import Rule, Value, checked, labelled

__all__ = ["envelope", "isobar_depth", "yielded_area", "yielded_depth"]


def _cell_sizes(axis: xr.DataArray) -> xr.DataArray:
    order = np.argsort(axis.values)
    ends = np.pad(axis.values[order], 1, mode="edge")
    sizes = np.empty(len(order))
    sizes[order] = (ends[2:] - ends[:-2]) / 2
    return xr.DataArray(sizes, dims=axis.dims)


def _label(result: xr.DataArray, name: str, unit: str, long_name: str) -> xr.DataArray:
    result.attrs = {"units": unit, "long_name": long_name}
    return result.rename(name)


def yielded_area(dataset: xr.Dataset) -> xr.DataArray:
    """The area of the section (or plan) in which ``yield_ratio`` is at least 1, as far as the grid reaches, in m^2."""
    ratio = variable(dataset, "yield_ratio")
    dims = map_dims(ratio)
    area = xr.dot(ratio >= 1, *(_cell_sizes(ratio[dim]) for dim in dims), dim=dims)
    return _label(area, "yielded_area", "m^2", "yielded area")


def _deepest(values: xr.DataArray, level: Value) -> xr.DataArray:
    if "z" not in values.dims:
        raise InputError("a depth needs a dataset with z as a dimension")
    peak = values.max(horizontal(values)).sortby("z")
    z = peak["z"]
    below, next_z = peak.shift(z=-1), z.shift(z=-1)
    reached = peak >= level
    upper = peak.clip(max=1e30)
    share = ((upper - level) / (upper - below).where(reached & (below < level))).fillna(0)
    depth = (z + share * (next_z - z).fillna(0)).where(reached, 0).max("z")
    return depth.where(~reached.isel(z=-1, drop=True))


def yielded_depth(dataset: xr.Dataset) -> xr.DataArray:
    """How deep ``yield_ratio`` reaches 1: 0 if it nowhere does, and NaN if it still does at the bottom of the grid."""
    return _label(_deepest(variable(dataset, "yield_ratio"), 1.0), "yielded_depth", "m", "depth of the yielded zone")


def isobar_depth(dataset: xr.Dataset, level: Value, field: str | None = None) -> xr.DataArray:
    """How deep a field reaches ``level``, with 0 and NaN as in ``yielded_depth``.

    The default field is ``delta_sigma_zz``, or ``sigma_zz`` if the dataset lacks it.
    """
    values = variable(dataset, field or ("delta_sigma_zz" if "delta_sigma_zz" in dataset else "sigma_zz"))
    level = labelled(checked(level, "level", Rule(values.attrs.get("units", "kPa"))), "level")
    return _label(_deepest(values, level), "isobar_depth", "m", f"depth of the isobar of {values.name}")


def envelope(dataset: xr.Dataset, dim: Hashable | Sequence[Hashable], bound: str = "max") -> xr.Dataset:
    """The largest ("max") or least ("min") value of every field over swept dimensions. NaN, being unbounded, stays."""
    dims = list(dim) if isinstance(dim, (list, tuple)) else [dim]
    for name in dims:
        if name not in dataset.dims:
            raise unknown("dimension", name, map(str, dataset.dims))
    if bound not in ("max", "min"):
        raise unknown("bound", bound, ("max", "min"))
    return getattr(dataset, bound)(dims, skipna=False, keep_attrs=True)
