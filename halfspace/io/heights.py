"""The height of a case's indenter: a shape on a grid or a measured map, and synthetic roughness on either."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose
from halfspace.field import memory
from halfspace.hints import Array
from halfspace.io.context import Context
from halfspace.io.maps import HEIGHTS, MAP_KEYS, centres_of, maps_in
from halfspace.model.plain import Entries, call, check_keys, located, parameters
from halfspace.model.rasters import checked_raster
from halfspace.model.values import DEPTH, POSITION, SIZE, Rule, Value, checked_number


def _ellipsoid(x: Array, y: Array, radius_x: Value, radius_y: Value) -> Array:
    """Near its tip, as in Hertz's theory, with these radii of curvature."""
    along_x, along_y = checked_number(radius_x, "radius_x", SIZE), checked_number(radius_y, "radius_y", SIZE)
    return -(x**2 / along_x + y**2 / along_y) / 2


def _sphere(x: Array, y: Array, radius: Value) -> Array:
    own = checked_number(radius, "radius", SIZE)
    return _ellipsoid(x, y, own, own)


def _cone(x: Array, y: Array, half_angle: Value) -> Array:
    """The angle is that between its axis and its side."""
    angle = checked_number(half_angle, "half_angle", Rule("degree", 0.0, 90.0, "()"))
    return np.asarray(-np.hypot(x, y) / np.tan(np.radians(angle)))


_SHAPES: dict[str, Callable[..., Array]] = {"sphere": _sphere, "cone": _cone, "ellipsoid": _ellipsoid}


def height_of(entry: Any, context: Context) -> xr.DataArray:
    """In m, over ``y`` and ``x``."""
    table = {"file": entry} if isinstance(entry, str) else entry
    if not isinstance(table, dict) or ("file" in table) == ("shape" in table):
        raise InputError(f"give either a file or a shape, which is one of {', '.join(_SHAPES)}")
    if "file" in table:
        path, options = context.table(table, "roughness", *MAP_KEYS)
        marked = options.units.marked(table)
        found = maps_in(path, options, HEIGHTS, marked)["height"]
    else:
        marked = context.units.marked(table)
        found = _shaped(marked)
    if "roughness" not in table:
        return found
    height = checked_raster(found, "height", POSITION)
    with located("roughness"):
        return height.copy(
            data=height.values + call(_roughness, marked["roughness"], x=height.x.values, y=height.y.values)
        )


def _shaped(table: Entries) -> xr.DataArray:
    """Its tip is at the origin."""
    shape = _SHAPES[choose("shape", table["shape"], _SHAPES)]
    check_keys(table, ("shape", "roughness", *parameters(shape)), ["x"])
    x, y = centres_of(table["x"], "x"), centres_of(table.get("y", table["x"]), "y")
    memory.check_fits(200 * x.size * y.size, f"a map of {y.size:,} x {x.size:,} cells", "ask for fewer")
    sizes = {key: value for key, value in table.items() if key not in ("shape", "roughness", "x", "y")}
    return xr.DataArray(call(shape, sizes, x=x, y=y[:, None]), {"y": y, "x": x}, ("y", "x"))


def _roughness(
    x: Array, y: Array, rms: Value, shortest: Value, longest: Value | None = None, hurst: Value = 0.8, seed: int = 0
) -> Array:
    """A self-affine surface: waves of random phase, whose power falls as their wavenumber to the -2 (1 + hurst).

    The waves fit the map's extent, whatever its cells. So a finer grid samples the same surface.
    """
    size, least = checked_number(rms, "rms", DEPTH), checked_number(shortest, "shortest", SIZE)
    most = np.inf if longest is None else checked_number(longest, "longest", SIZE)
    exponent = 1 + checked_number(hurst, "hurst", Rule("1", 0.0, 1.0, "[]"))
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed must be a whole number from 0, not {seed!r}")
    if least < 2 * (cell := max(x[1] - x[0], y[1] - y[0])) * (1 - 1e-9):
        raise InputError(f"shortest = {least:g} m is below two cells of {cell:g} m: raise it, or give a finer grid")

    # Waves for each metre. Those towards -x are the same as those towards +x, and so are left out.
    count_x, count_y = (int(np.ptp(axis) / least + 1e-9) for axis in (x, y))
    along_x, along_y = np.arange(count_x + 1) / np.ptp(x), np.arange(-count_y, count_y + 1)[:, None] / np.ptp(y)
    waves = np.hypot(along_x, along_y)
    kept = ((along_x > 0) | (along_y > 0)) & (waves * least <= 1 + 1e-9) & (waves >= (1 - 1e-9) / most)
    if not kept.any():
        raise InputError("no wave between shortest and longest fits the map: move them apart, or give a larger map")
    amplitudes = np.where(kept, waves * least, np.inf) ** -exponent
    amplitudes *= size / np.sqrt(np.sum(amplitudes**2) / 2)
    phases = np.exp(2j * np.pi * np.random.default_rng(int(seed)).random(waves.shape))
    rows, columns = (np.exp(2j * np.pi * np.outer(*pair)) for pair in ((y - y[0], along_y), (along_x, x - x[0])))
    return np.asarray((rows @ (amplitudes * phases) @ columns).real)
