"""The units that figures and tables show. Datasets always hold the base units."""

import copy

import numpy as np
import xarray as xr

from halfspace.hints import Array
from halfspace.model.input_units import KINDS, Units, chosen_units
from halfspace.model.wording import rounded

__all__ = ["TIME_UNITS", "Display", "Units", "readable_time_unit"]

_DISPLACEMENTS = ("u_x", "u_y", "u_z", "settlement", "gap", "approach")
_MOMENTS_PER_LENGTH = ("kN*m/m", "kN m/m")  # of a plate, and of a rigid strip
TIME_UNITS = {"s": 1.0, "minute": 60.0, "hour": 3600.0, "day": 86_400.0, "year": 365.25 * 86_400}


def readable_time_unit(seconds: Array) -> str:
    """The largest unit of which the latest time has two, or exactly one; or years, if it is whole tenths of them."""
    latest = float(np.max(seconds, where=np.isfinite(seconds), initial=0.0))
    tenths = 10 * latest / TIME_UNITS["year"]
    if tenths >= 5 and abs(tenths - round(tenths)) < 1e-9:
        return "year"
    counts = {unit: round(latest / size, 9) for unit, size in reversed(TIME_UNITS.items())}
    return next((unit for unit, count in counts.items() if count >= 2 or count == 1), "s")


def _is_strain(variable: xr.DataArray) -> bool:
    """Its unit does not tell it from other ratios."""
    return variable.attrs.get("units", "1") == "1" and str(variable.name).startswith("epsilon_")


class Display:
    """A choice of units by kind, such as ``{"length": "ft", "stress": "ksf"}``."""

    def __init__(self, chosen: Units | None = None) -> None:
        self._shown = {kind: (1 / scale, unit) for kind, (scale, unit) in chosen_units(chosen).items()}
        self.length, self._length_unit = self._shown.get("length", (1.0, "m"))

    def with_time_in(self, unit: str) -> "Display":
        """With one of the ``TIME_UNITS``, unless the user has chosen a unit of time."""
        other = copy.copy(self)
        other._shown = {"time": (1 / TIME_UNITS[unit], unit)} | self._shown
        return other

    def unit(self, variable: xr.DataArray) -> tuple[float, str]:
        """The factor for a variable's values, and the unit that results; "" for a pure number."""
        if variable.name in _DISPLACEMENTS and "displacement" in self._shown:
            return self._shown["displacement"]
        if _is_strain(variable):
            return self._shown.get("strain", (100.0, "%"))
        return self.shown(variable.attrs.get("units", "1"))

    def shown(self, base: str) -> tuple[float, str]:
        """The same for one of the base units."""
        if base == "m^2":
            return self.length**2, f"{self._length_unit}^2"
        if base in _MOMENTS_PER_LENGTH and "force" in self._shown:
            scale, force = self._shown["force"]
            return scale, f"{force}*{self._length_unit}/{self._length_unit}"
        kind = next((kind for kind, unit in KINDS.items() if unit == base), "")
        return self._shown.get(kind, (1.0, "" if base == "1" else base))

    def values(self, variable: xr.DataArray) -> Array:
        """A variable's values in its shown unit."""
        scale = self.unit(variable)[0]
        return variable.values if scale == 1 else variable.values * scale

    def text(self, variable: xr.DataArray, digits: int = 4) -> str:
        """One value with its unit."""
        value = self.values(variable).item()
        if not isinstance(value, (int, float)):
            return str(value)
        return f"{rounded(value, digits)} {self.unit(variable)[1]}".strip()

    def quantity(self, value: float, base: str, digits: int = 4) -> str:
        """The same for a number in one of the base units."""
        scale, unit = self.shown(base)
        return f"{rounded(scale * value, digits)} {unit}".strip()
