"""The units that figures and tables show. Datasets always hold the base units."""

import xarray as xr

from halfspace.hints import Array
from halfspace.model.input_units import KINDS, Units, chosen_units

__all__ = ["Display", "Units"]

_DISPLACEMENTS = ("u_x", "u_y", "u_z", "settlement")


class Display:
    """A choice of units by kind, such as ``{"length": "ft", "stress": "ksf"}``."""

    def __init__(self, chosen: Units | None = None) -> None:
        self._shown = {kind: (1 / scale, unit) for kind, (scale, unit) in chosen_units(chosen).items()}
        self.length, self._length_unit = self._shown.get("length", (1.0, "m"))

    def unit(self, variable: xr.DataArray) -> tuple[float, str]:
        """The factor for a variable's values, and the unit that results; "" for a pure number."""
        base = variable.attrs.get("units", "1")
        if variable.name in _DISPLACEMENTS and "displacement" in self._shown:
            return self._shown["displacement"]
        if base == "m^2":
            return self.length**2, f"{self._length_unit}^2"
        kind = next((kind for kind, unit in KINDS.items() if unit == base), "")
        return self._shown.get(kind, (1.0, "" if base == "1" else base))

    def values(self, variable: xr.DataArray) -> Array:
        """A variable's values in its shown unit."""
        scale = self.unit(variable)[0]
        return variable.values if scale == 1 else variable.values * scale

    def text(self, variable: xr.DataArray, digits: int = 4) -> str:
        """One value with its unit."""
        value = self.values(variable).item()
        return f"{value:.{digits}g} {self.unit(variable)[1]}".strip() if isinstance(value, (int, float)) else str(value)
