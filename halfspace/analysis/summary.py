"""The numbers that people sweep for, from a Dataset of ``stress``. A lazy Dataset gives lazy results."""

import json
from collections.abc import Hashable, Sequence

import numpy as np
import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError, unknown
from halfspace.field.grid import horizontal, map_dims, variable
from halfspace.model.values import Rule, Value, checked, labelled

__all__ = ["envelope", "isobar_depth", "yielded_area", "yielded_depth"]


def _bedrock(dataset: xr.Dataset) -> float | xr.DataArray | None:
    """Its depth in the recorded model, or the coordinate along which it is swept."""
    depth = json.loads(dataset.attrs.get("halfspace_model", "{}")).get("ground", {}).get("bedrock")
    if "z" not in dataset.coords:
        return None
    return dataset.coords.get(depth["coordinate"]) if isinstance(depth, dict) else depth


def _rows_of_soil(z: xr.DataArray, bedrock: float | xr.DataArray) -> xr.DataArray:
    """The height of each row's cells. The last row above the bedrock stands for all the soil down to it."""
    z = z.sortby(z)
    above, below = z.shift(z=1).fillna(z), z.shift(z=-1).fillna(z)
    bottom = ((z + below) / 2).where(below <= bedrock, bedrock)
    return (bottom - (above + z) / 2).where(z <= bedrock, 0.0)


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
    """The area of the section (or plan) in which ``yield_ratio`` is at least 1, as far as the grid reaches.

    Args:
        dataset: From ``stress``, with ``yield_ratio`` on a grid along two of x, y and z.

    Returns:
        ``yielded_area`` in m^2.

    Example:
        >>> clay = hs.Ground(hs.Soil(unit_weight=19, cohesion=50))
        >>> grid = {"x": np.linspace(-3, 3, 301), "z": np.linspace(0.01, 4, 400)}
        >>> strip = hs.Strip(pressure=200, width=2)
        >>> field = hs.stress(strip, **grid, poisson=0.5, ground=clay, fields="yield_ratio")
        >>> round(float(hs.summary.yielded_area(field)), 1)  # between two arcs through the edges: sin(angle) = pi c / p
        3.7
    """
    ratio = variable(dataset, "yield_ratio")
    dims = map_dims(ratio)
    sizes, yielded, bedrock = {dim: _cell_sizes(ratio[dim]) for dim in dims}, ratio >= 1, _bedrock(dataset)
    if bedrock is not None and "z" in dims:
        rows = _rows_of_soil(ratio["z"], bedrock)
        sizes["z"] = rows.isel(z=np.argsort(np.argsort(ratio["z"].values))).drop_vars("z")
        ratio = ratio.where(ratio["z"] < bedrock)  # a zone that ends on the rock has not left the grid
    elif bedrock is not None and "z" in ratio.coords:  # a plan, which may lie in the rock
        ratio = ratio.where(ratio["z"] <= bedrock)
        yielded = ratio >= 1
    area = xr.dot(yielded, *sizes.values(), dim=dims)
    if ratio.chunks is None:  # a lazy result stays lazy
        _doubt_edges(ratio, dims)
    return _label(area, "yielded_area", "m^2", "yielded area")


def _doubt_edges(ratio: xr.DataArray, dims: Sequence[Hashable]) -> None:
    """A skin of sand yields all along the surface, so only a good part of an edge counts, and never the top."""
    for dim, along in zip(dims, reversed(dims), strict=True):
        places = ratio[dim].values
        for end in [places.argmax()] if dim == "z" else [places.argmax(), places.argmin()]:
            if ((ratio.isel({dim: end}) >= 1).mean([along]) > 0.1).any():
                warn(
                    f"the yielded zone leaves the grid at {dim} = {places[end]:g} m, so its area is too small: "
                    "extend the grid"
                )
                return


def _deepest(values: xr.DataArray, level: float | xr.DataArray, bedrock: float | xr.DataArray | None) -> xr.DataArray:
    if "z" not in values.dims:
        raise InputError("a depth needs a dataset with z as a dimension")
    if bedrock is not None:
        values = values.where(values["z"] <= bedrock, -1e30)
    peak = values.max(horizontal(values)).sortby("z")
    z = peak["z"]
    below, next_z = peak.shift(z=-1), z.shift(z=-1)
    reached = peak >= level
    upper = peak.clip(max=1e30)
    share = ((upper - level) / (upper - below).where(reached & (below < level))).fillna(0)
    depth = (z + share * (next_z - z).fillna(0)).where(reached, 0).max("z")
    depth = depth.where(~reached.isel(z=-1, drop=True))
    if bedrock is None:
        return depth
    meets_rock = (reached & ((z == bedrock) | (next_z > bedrock))).any("z")
    return depth.where(~meets_rock, bedrock)


def yielded_depth(dataset: xr.Dataset) -> xr.DataArray:
    """How deep ``yield_ratio`` reaches 1.

    Args:
        dataset: From ``stress``, with ``yield_ratio`` and with z as a dimension.

    Returns:
        ``yielded_depth`` in m: 0 if nothing yields, and NaN if the bottom of the grid still does. It ends at the
        bedrock.

    Example:
        >>> clay = hs.Ground(hs.Soil(unit_weight=19, cohesion=50))
        >>> grid = {"x": np.linspace(-3, 3, 301), "z": np.linspace(0.01, 4, 400)}
        >>> strip = hs.Strip(pressure=200, width=2)
        >>> field = hs.stress(strip, **grid, poisson=0.5, ground=clay, fields="yield_ratio")
        >>> round(float(hs.summary.yielded_depth(field)), 2)  # a cot(angle / 2), where sin(angle) = pi c / p
        2.06
    """
    depth = _deepest(variable(dataset, "yield_ratio"), 1.0, _bedrock(dataset))
    return _label(depth, "yielded_depth", "m", "depth of the yielded zone")


def isobar_depth(dataset: xr.Dataset, level: Value, field: str | None = None) -> xr.DataArray:
    """How deep a field reaches a level.

    Args:
        dataset: From ``stress``, with z as a dimension.
        level: In the field's unit, which is kPa for a stress.
        field: Its name. The default is ``delta_sigma_zz``, or ``sigma_zz`` if the dataset lacks it.

    Returns:
        ``isobar_depth`` in m: 0 if the field nowhere reaches the level, and NaN if it still does at the bottom of the
        grid.

    Example:
        >>> field = hs.stress(hs.Line(force=100), x=0, z=np.linspace(0.1, 10, 100))
        >>> round(float(hs.summary.isobar_depth(field, 10)), 2)  # 2 P / (pi level)
        6.37
    """
    values = variable(dataset, field or ("delta_sigma_zz" if "delta_sigma_zz" in dataset else "sigma_zz"))
    levels = labelled(checked(level, "level", Rule(values.attrs.get("units", "kPa"))), "level")
    return _label(
        _deepest(values, levels, _bedrock(dataset)), "isobar_depth", "m", f"depth of the isobar of {values.name}"
    )


def envelope(dataset: xr.Dataset, dim: Hashable | Sequence[Hashable], bound: str = "max") -> xr.Dataset:
    """The largest or least value of every field over swept dimensions.

    Args:
        dataset: Any result.
        dim: The name of a dimension, or a list of them.
        bound: "max" or "min".

    Returns:
        The same fields in the same units, without those dimensions. NaN, being unbounded, stays, but that
        below the bedrock does not count.

    Example:
        >>> moving = hs.stress(hs.Line(force=100, x=xr.DataArray([-2, 0, 2], dims="place")), x=0, z=2)
        >>> round(float(hs.summary.envelope(moving, "place").sigma_zz), 2)  # 2 P / (pi z), with the load overhead
        31.83
    """
    dims = list(dim) if isinstance(dim, (list, tuple)) else [dim]
    for name in dims:
        if name not in dataset.dims:
            raise unknown("dimension", name, map(str, dataset.dims))
    if bound not in ("max", "min"):
        raise unknown("bound", bound, ("max", "min"))
    extreme = xr.Dataset.max if bound == "max" else xr.Dataset.min
    if (bedrock := _bedrock(dataset)) is None:
        return extreme(dataset, dims, skipna=False, keep_attrs=True)
    in_rock = dataset["z"] > bedrock
    filled = dataset.where(dataset.notnull() | ~in_rock, -np.inf if bound == "max" else np.inf)
    found = extreme(filled, dims, skipna=False, keep_attrs=True)
    return found.where(np.isfinite(found) | ~in_rock.all([dim for dim in dims if dim in in_rock.dims]))
