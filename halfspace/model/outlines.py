"""Checking lists of pairs: the points of a profile, the vertices of a polygon, and a history."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError, refuse
from halfspace.hints import Array, Held, Pair
from halfspace.model.plausible import has_unit
from halfspace.model.values import ArrayLike, Checked, Rule, Value, checked

Pairs: TypeAlias = Sequence[Sequence[Value] | ArrayLike] | ArrayLike
"""A sequence of pairs, or an array of shape (n, 2). To sweep an entry, make it a ``DataArray``."""

PairList: TypeAlias = Held[Pairs, tuple[Pair, ...]]
OptionalPairList: TypeAlias = Held[Pairs | None, tuple[Pair, ...] | None]

MOST_VERTICES = 100_000


def checked_pairs(pairs: Any, name: str, rules: tuple[Rule, Rule]) -> tuple[tuple[Checked, Checked], ...]:
    """The pairs as a tuple. Of a DataArray, the last two dimensions hold the pairs and the others are sweeps."""
    if isinstance(pairs, xr.DataArray) and pairs.ndim >= 2 and pairs.shape[-1] == 2:
        along, across = pairs.dims[-2:]
        pairs = [[pairs.isel({along: k, across: j}, drop=True) for j in (0, 1)] for k in range(pairs.shape[-2])]
    try:
        if isinstance(pairs, (str, dict, set)):
            raise TypeError
        if len(pairs) > MOST_VERTICES:
            raise InputError(f"{name} has {len(pairs):,} pairs, but at most {MOST_VERTICES:,} are allowed")
        entries = [(first, second) for first, second in pairs]
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a list of pairs, such as [(0, 0), (2, 1), (3, 0)]") from error
    result = []
    for k, pair in enumerate(entries):
        first, second = (checked(entry, f"{name}[{k}]", rule) for entry, rule in zip(pair, rules, strict=True))
        if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
            raise InputError(f"{name}[{k}] holds a list; to sweep it, give it a dimension with an xarray.DataArray")
        result.append((first, second))
    return tuple(result)


def stacked(pairs: tuple[Pair, ...], name: str) -> Array:
    """All combinations of the pairs, as an array (combination, pair, 2)."""
    entries = [entry for pair in pairs for entry in pair]
    if all(isinstance(entry, float) for entry in entries):
        return np.array(pairs).reshape(1, -1, 2)
    try:
        arrays = xr.broadcast(*xr.align(*map(xr.DataArray, entries), join="exact"))
    except ValueError as error:
        raise InputError(f"the DataArrays in {name} share a dimension, but not its length or coordinates") from error
    return np.stack([array.values.ravel() for array in arrays], axis=-1).reshape(-1, len(pairs), 2)


def check_history(history: tuple[Pair, ...]) -> None:
    """Refuse one that is empty, or whose times fall."""
    if not history:
        raise InputError("history is empty, but needs at least one (time, share) pair, such as [(0, 0), ('30 day', 1)]")
    times = stacked(history, "history")[..., 0]
    seconds, unit = (86_400.0, "days") if times.max() >= 2 * 86_400 else (1.0, "s")
    message = (
        f"the times of history must not fall, but {{:g}} {unit} follows {{:g}} {unit}; a repeated time makes a step"
    )
    refuse(np.diff(times) < 0, message, times[:, 1:] / seconds, times[:, :-1] / seconds)


def doubt_plain_times(typed: object) -> None:
    """Warn of a history, as it was given, in which small plain times stand among times with a unit."""
    if isinstance(typed, (list, tuple)) and any(has_unit(time) for time, _ in typed):
        plain = [time for time, _ in typed if type(time) in (int, float) and 1 <= time <= 36_600]
        if plain:
            warn(f"the time {plain[0]:g} in history has no unit, so it is seconds: for days, write '{plain[0]:g} day'")


def simple_polygon(vertices: tuple[Pair, ...]) -> tuple[Pair, ...]:
    """The vertices without repeats, if they bound an area and the outline does not meet itself."""
    import shapely

    points = stacked(vertices, "vertices") if vertices else np.empty((1, 0, 2))
    differs = (points != np.roll(points, -1, axis=1)).any(axis=(0, 2))
    points = points[:, differs]
    if points.shape[1] < 3:
        raise InputError(f"vertices has {points.shape[1]} distinct points and so no area; a polygon needs at least 3")
    shapes = np.atleast_1d(shapely.polygons(points))
    rounding = 4 * np.finfo(float).eps * np.abs(points).max(axis=(1, 2)) * shapely.length(shapes)
    if (shapely.area(shapely.convex_hull(shapes)) <= rounding).any():
        raise InputError("vertices lie on one line, so the polygon has zero area")
    for shape in shapes[~shapely.is_valid(shapes)]:
        place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise InputError(
            f"the outline of vertices crosses or touches itself at ({place}); list them in order round the area"
        )
    return tuple(vertex for vertex, kept in zip(vertices, differs, strict=True) if kept)
