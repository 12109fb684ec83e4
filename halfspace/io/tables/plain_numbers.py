"""Plain numbers are in our units. Here they are doubted, where the rest of their table speaks of others."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from halfspace.doubts import warn
from halfspace.io.tables.columns import Column
from halfspace.model import units
from halfspace.model.input_units import KINDS, InputUnits

_US_WORDS = r"ft|feet|inch(?:es)?|kips?|lb[fs]?|pounds?|[pkt]sf|[pk]si|[pk][cl]f"
_US = re.compile(rf"(?i)(?<![a-z])({_US_WORDS}|foot|in|yd|yards?|k|short_ton_force)(?![a-z])")
_US_REMARK = re.compile(rf"(?i)(?<![a-z])({_US_WORDS}|imperial|us customary|english units)(?![a-z])")
_METRIC_REMARK = re.compile(r"(?<![^\W_])(mm|cm|(?:[Mm]illi|[Cc]enti)met(?:re|er)s?|[MG]Pa|MN|N/mm[2²]|tf|tonnes?)\b")
_SPEAKS_OF_UNITS = re.compile(r"(?i)\b(units?|einheit\w*|in|kips?|imperial)\b|[(\[:=]")
_ACTIONS = {"force", "Fx", "Fy", "Fz", "Mx", "My", "Mz"}
_ALIKE = (
    {"x", "y"},
    {"width", "length"},
    {"top", "bottom", "thickness"},
    {"top_elevation", "bottom_elevation"},
    {"unit_weight", "saturated_unit_weight", "dry_unit_weight", "effective_unit_weight"},
    {"permeability", "horizontal_permeability"},
)


class _Sample(NamedTuple):
    """The first number of a column that came with one unit, or with none."""

    name: str
    ours: str
    value: float  # as written
    given: str | None
    scale: float


class PlainNumbers:
    """Sees each number of a table as it is read."""

    def __init__(self, where: str, columns: Mapping[str, Column], meaning: InputUnits, remarks: list[str]) -> None:
        self._where, self._columns, self._meaning = where, columns, meaning
        self._remarks = [remark for remark in remarks if _SPEAKS_OF_UNITS.search(remark)]
        self._samples: dict[tuple[str, str, str | None], _Sample] = {}

    def see(self, name: str, ours: str, value: float, given: str | None, scale: float) -> None:
        """A plain 0 is the same in every unit."""
        if (value or given) and (name, ours, given) not in self._samples:
            self._samples[name, ours, given] = _Sample(name, ours, value, given, scale)

    def is_unsaid(self, name: str) -> bool:
        """Whether a column has numbers whose unit nothing states."""
        return any(sample.name == name for sample in self._unsaid())

    def doubt(self) -> bool:
        """Warn once of all the columns that are in doubt, and tell whether there are any."""
        found = [(plain, cause) for plain in self._unsaid() if (cause := next(self._causes(plain), None))]
        if found:
            titles = dict.fromkeys(f"{self._columns[plain.name].title!r} in {plain.ours}" for plain, _ in found)
            kinds = dict.fromkeys(self._meaning.unsaid(plain.ours) for plain, _ in found)
            option = ", ".join(f"{kind!r}: ..." for kind in kinds)
            warn(
                f"{self._where}: plain numbers are read in our units ({', '.join(titles)}), although {found[0][1]}. "
                f"Give their units in the header, or those of all plain numbers with units={{{option}}}"
            )
        return bool(found)

    def _unsaid(self) -> list[_Sample]:
        return [s for s in self._samples.values() if not s.given and self._meaning.unsaid(s.ours)]

    def _causes(self, plain: _Sample) -> Iterator[str]:
        for other in self._samples.values():
            if other.given and other.scale != 1 and (_US.search(other.given) or _is_like(plain, other)):
                yield f"{self._columns[other.name].title!r} has numbers in {other.given}"
        for remark in self._remarks:
            ours = KINDS[self._meaning.unsaid(plain.ours) or "length"]
            words = (word.lower() if len(word) > 5 else word for word in _METRIC_REMARK.findall(remark))
            if _US_REMARK.search(remark) or any(units.fits(units.weight_of(word), ours) for word in words):
                yield f"the table says {remark[:80]!r}"


def _is_like(plain: _Sample, other: _Sample) -> bool:
    """Metric units mix freely, as sizes in cm beside positions in m. But x goes with y, and 2500 with "2000 mm"."""
    pair = {plain.name, other.name}
    if len(pair) > 1 and pair <= _ACTIONS:  # one program wrote them all, and their sizes tell nothing
        return True
    if len(pair) > 1 and not any(pair <= names for names in _ALIKE):
        return False
    if pair == {"x", "y"} or not other.value:
        return True
    distance = math.log(abs(plain.value)) - math.log(abs(other.value))
    return abs(distance) < abs(distance - math.log(other.scale))
