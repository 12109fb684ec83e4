"""Axis labels and titles."""

import re
from collections.abc import Hashable, Iterable

import xarray as xr

from halfspace.model.display import Display, readable_time_unit

_SYMBOLS = {
    "tau_max": r"$\tau_\mathrm{max}$",
    "tau_plane": r"in-plane shear $\tau$",
    "x": "x",
    "y": "y",
    "z": "depth z",
}


def literal(text: Hashable) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def _pretty(unit: str) -> str:
    return literal(unit.replace("^2", "²").replace("^3", "³").replace("degree", "°").replace("*", "·"))


def symbol(variable: xr.DataArray) -> str:
    """What to call a variable."""
    if match := re.fullmatch(r"(delta_)?sigma_(\w+)", str(variable.name)):
        return "$" + r"\Delta" * bool(match[1]) + rf"\sigma_{{{match[2]}}}$"
    if match := re.fullmatch(r"epsilon_([xyz]{2})", str(variable.name)):
        return rf"$\varepsilon_{{{match[1]}}}$"
    return _SYMBOLS.get(str(variable.name)) or literal(variable.attrs.get("long_name", variable.name))


def label(variable: xr.DataArray, display: Display, name: str | None = None) -> str:
    """A variable's name and unit."""
    name, unit = name or symbol(variable), display.unit(variable)[1]
    return f"{name} ({_pretty(unit)})" if unit else name


def young_text(young: float, display: Display) -> str:
    """For a layer. It is in MPa or GPa, unless the stresses are shown in another system of units."""
    modulus = xr.DataArray(young, attrs={"units": "kPa"})
    scale, unit = display.unit(modulus)
    if unit in ("Pa", "kPa", "MPa", "GPa"):
        scale, unit = (1e-3, "MPa") if young < 1e7 else (1e-6, "GPa")
    return f"E = {float(f'{scale * young:.3g}'):g} {unit}"


def one_in(ratio: float) -> str:
    """A distortion as engineers write it."""
    return f"1/{1 / ratio:.0f}" if 1e-7 < ratio < 0.1 else f"{ratio:.2g}"


def _value(value: xr.DataArray, display: Display) -> str:
    """Times often span hours to decades, so each takes its own unit."""
    is_time = value.attrs.get("units") == "s"
    return (display.with_time_in(readable_time_unit(value.values)) if is_time else display).text(value)


def case_title(selection: xr.Dataset, dims: Iterable[Hashable], display: Display, whole: xr.Dataset) -> str:
    """Which value of each dimension a selection holds. Without a coordinate, the arguments that vary along it."""
    names = []
    for dim in dims:
        along = [name for name, c in whole.coords.items() if c.dims == (dim,)]
        names += [dim] if dim in selection.coords else along[:2]
    shown = (f"{literal(name).replace('_', ' ')} = {_pretty(_value(selection[name], display))}" for name in names)
    return ", ".join(shown).replace(" °", "°")
