"""What plain numbers mean, where a user has chosen other units than ours.

Only the function that checks an argument knows whether it is a length or a stress. So a plain number is first marked
with the choice, and ``values.convert`` applies it by the argument's rule. What comes out is bare, so no number is
converted twice.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError, choose, unknown
from halfspace.hints import Array, Numbers
from halfspace.model import units

Units: TypeAlias = Mapping[str, str]
"""A choice of units by kind, such as ``{"length": "ft", "stress": "ksf"}``."""

Scales: TypeAlias = dict[str, tuple[float, str]]
"""For each kind, the size of its chosen unit in ours, and its name."""

KINDS = {
    "length": "m",
    "displacement": "m",
    "stress": "kPa",
    "force": "kN",
    "line_force": "kN/m",
    "unit_weight": "kN/m^3",
    "time": "s",
}
# Strains are only ever shown. They are no entry of KINDS, as every other plain ratio has the same unit.
_STRAINS = {"%": 1e-2, "percent": 1e-2, "mm/m": 1e-3, "microstrain": 1e-6, "um/m": 1e-6, "µm/m": 1e-6, "1": 1.0}
MARK = "input_units"  # the attribute that marks a DataArray
_KIND_OF = {unit: kind for kind, unit in KINDS.items() if kind != "displacement"}
_POWER = re.compile(r"(kN|kPa|m|s)\b(?:\^(\d))?")
# A number that would be absurd in the unit that is shown was not meant in it: 3e7 "years", 18 "pcf".
_PLAUSIBLE = {"time": (0.0, 200 * 365.25 * 86400), "unit_weight": (5.0, 100.0)}


def chosen_units(chosen: Units | None) -> Scales:
    """A choice of units, checked."""
    if chosen is not None and not isinstance(chosen, Mapping):
        raise InputError(f"expected a table of units with keys such as length, stress, force, not {chosen!r}")
    scales = {}
    for kind, unit in (chosen or {}).items():
        if kind == "strain":
            name = choose("unit of strain", str(unit).strip().lower().replace("μ", "µ"), _STRAINS)
            scales[kind] = (_STRAINS[name], "" if name == "1" else name)
            continue
        if kind not in KINDS:
            raise unknown("key", kind, [*KINDS, "strain"])
        if not isinstance(unit, str):
            raise InputError(f"the unit of {kind} must be a text such as {KINDS[kind]!r}, not {unit!r}")
        scales[kind] = (units.factor(unit.strip(), KINDS[kind], kind), unit.strip())
    return scales


class PlainFloat(float):
    """A number as a user wrote it."""

    meaning: "InputUnits"


class PlainInt(int):
    """The same for a whole number, which may be a count."""

    meaning: "InputUnits"


@dataclass(frozen=True)
class PlainArray:
    """The same for a range. Its meaning may also be a unit that the user wrote."""

    values: Array
    meaning: "InputUnits | str"

    def to(self, unit: str, name: str) -> Array:
        """In the unit of the argument ``name``."""
        if isinstance(self.meaning, str):
            return units.rescale_array(self.values, units.factor(self.meaning, unit, name))
        return units.rescale_array(self.values, self.meaning.scale(unit, name, self.values))


class InputUnits:
    """The units of plain numbers. A kind that is not named keeps our unit."""

    def __init__(self, chosen: Units | None = None) -> None:
        self._scales = chosen_units(chosen)
        self._known: dict[str, float] = {}
        self._matters = bool(self._scales)
        self._confirms_ours = chosen is not None and not chosen

    def overridden(self, chosen: Units | None) -> "InputUnits":
        """With a table's own choice on top."""
        if chosen is None:
            return self
        return InputUnits({kind: unit for kind, (_, unit) in (self._scales | chosen_units(chosen)).items()})

    def marked(self, value: Any) -> Any:
        """Parsed input in which every number without a unit knows of this choice."""
        if not self._matters or isinstance(value, bool):
            return value
        if isinstance(value, (int, float, np.number)):
            number = PlainInt(value) if isinstance(value, int) else PlainFloat(value)
            number.meaning = self
            return number
        if isinstance(value, dict):
            return {key: self.marked(entry) for key, entry in value.items()}
        if isinstance(value, (list, tuple, range)):
            return [self.marked(entry) for entry in value]
        if isinstance(value, xr.DataArray):
            return value if "units" in value.attrs else value.assign_attrs({MARK: self})
        return PlainArray(value, self) if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" else value

    def unit_of(self, kind: str) -> str | None:
        """The unit that was chosen for a kind."""
        return self._scales[kind][1] if kind in self._scales else None

    def unsaid(self, unit: str) -> str | None:
        """The kind that a user would have to name to say what a plain number in ``unit`` means; None if it is said."""
        if self._confirms_ours or not re.search(r"\b(kN|kPa|m)\b", unit):
            return None
        if "line_force" in self._scales and unit in ("kN/m", "kN m/m"):
            return None
        kind = "force" if "kN" in unit else "stress" if "kPa" in unit else "length"
        kind = "unit_weight" if unit == "kN/m^3" else kind
        return None if kind in self._scales else kind

    def scale(self, unit: str, name: str, values: Numbers) -> float:
        """What turns these plain values of the argument ``name`` into its ``unit``."""
        if not self._scales or (isinstance(values, (int, float)) and values == 0):
            return 1.0
        if unit not in self._known:
            self._known[unit] = float(f"{self._derived(unit, name):.15g}")
        return self._known[unit]

    def _size(self, kind: str) -> float:
        return self._scales[kind][0] if kind in self._scales else 1.0

    def _derived(self, unit: str, name: str) -> float:
        kind = _KIND_OF.get(unit)
        if kind in self._scales:
            return self._size(kind)
        if kind in ("stress", "unit_weight"):  # beside kN and mm, nobody means kN/mm^2
            if self._size("force") != 1 and self._size("length") != 1:
                self._doubt_ours(name, unit, kind)
            return 1.0
        if "kN" in unit and unit != "kN" and "force" not in self._scales:
            if unit == "kN m/m" and "line_force" in self._scales:
                return self._size("line_force") * self._size("length")
            if self._size("length") != 1:
                self._doubt_ours(name, unit, "force")
            return 1.0
        above, _, below = unit.partition("/")
        return self._product(above) / self._product(below)

    def _product(self, text: str) -> float:
        return math.prod(self._size(_KIND_OF[symbol]) ** int(power or 1) for symbol, power in _POWER.findall(text))

    def _doubt_ours(self, name: str, unit: str, kind: str) -> None:
        warn(
            f"a plain {name} is read in {unit}, although lengths are in {self.unit_of('length')}: name the unit of "
            f"{kind} too, in units= or [input_units]"
        )


class UnstatedUnits(InputUnits):
    """Our units, in a case that shows its results in others. Its author may think that those apply to the input."""

    def __init__(self, shown: Scales) -> None:
        super().__init__()
        self._shown = {kind: entry for kind, entry in shown.items() if entry[0] != 1 and kind != "displacement"}
        self._matters = bool(self._shown)

    def scale(self, unit: str, name: str, values: Numbers) -> float:
        """Always 1. The first number that may be meant otherwise earns the case its one warning."""
        if self._shown and (kind := _KIND_OF.get(unit, "")) in self._shown:
            size, shown = self._shown[kind]
            largest, (low, high) = float(np.max(np.abs(values))), _PLAUSIBLE.get(kind, (0.0, math.inf))
            if low < largest * size < high:
                self._shown = {}
                warn(
                    f"plain numbers such as {name} = {largest:g} are read in {unit}, not in {shown}: [units] only "
                    f'chooses what is shown. Say what they mean in [input_units], as {kind} = "{shown}" or "{unit}"'
                )
        return 1.0
