"""Numbers as people write them, with a decimal point or comma, and never a guess between the two."""

import re
from collections.abc import Iterable

from halfspace.errors import InputError

_CELL = re.compile(
    r"([-+]?)\s*([\d.,](?:[\d.,'’]|\s(?=\d{3}\b))*)([eE][-+]?\d+)?\s*([^\d\s.,+-].*)?", re.ASCII | re.DOTALL
)
_SIMPLE = re.compile(r"-?\d+(\.(\d{1,2}|\d{4,}))?", re.ASCII)  # most cells, and never in doubt
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,200 is 1.2 or 1200
_COMPOUND = re.compile(  # 6'-6", 6 ft 6 in, 6', 6 1/2
    r"""-?\d+(\.\d+)?\s*(['’′"″]\s*$|['’′](?!\d{3})|(ft|feet)\.?[\s-]*\d)|-?(\d+[\s-]+)?\d+/\d|-?\d*\s*[¼½¾⅛⅜⅝⅞]"""
)
_OTHER = {".": ",", ",": "."}
_PLAIN = str.maketrans("−–\xa0\u202f\u2009", "--   ")


def _mark(digits: str) -> str | None:
    """The decimal mark that these digits prove."""
    if "." in digits and "," in digits:
        return max(".,", key=digits.rfind)
    for mark in ".,":
        if mark in digits:
            return _OTHER[mark] if digits.count(mark) > 1 else mark
    return None


def _doubtful(match: re.Match[str]) -> bool:
    return bool(_EITHER.fullmatch(match[2])) and not match[3]


class NumberReader:
    """Reads the cells of one table.

    ``decimal`` is the mark that the user states. Without it, 1,200 or 1.200 is read only if all the evidence makes its
    mark the decimal one: the table's other numbers, or else the point of a comma-separated file. In such a file, a
    comma beside decimal points groups thousands.
    """

    def __init__(self, cells: Iterable[str], decimal: str | None, *, comma_separated: bool) -> None:
        matches = (_CELL.fullmatch(cell.translate(_PLAIN)) for cell in cells if not cell.isdecimal())
        proven = {_mark(match[2]) for match in matches if match and not _doubtful(match)} - {None}
        self.marks = proven or {"." if comma_separated else None}
        self.decimal = decimal or ("." if comma_separated and proven == {"."} else None)

    def split(self, cell: str) -> tuple[float, str | None]:
        """The number, and the unit after it if there is one."""
        if self.decimal != "," and _SIMPLE.fullmatch(cell):
            return float(cell), None
        if _COMPOUND.match(cell):
            raise InputError(
                f"{cell!r} is not a number: fractions, and feet with inches, are not read. Write one decimal number "
                "and its unit, as 6.5 ft or 78 in"
            )
        match = _CELL.fullmatch(cell.translate(_PLAIN))
        if not match:
            raise InputError(f"{cell!r} is not a number")
        sign, digits, exponent, unit = match.groups()
        mark = self.decimal or _mark(digits) or "."
        if self.decimal is None and _doubtful(match) and self.marks != {mark}:
            raise InputError(
                f"{cell!r} is ambiguous: it may be {float(digits.replace(',', '.')):g} or {digits.replace(mark, '')}. "
                "Write it without a thousands separator, or state the decimal mark with decimal='.' or decimal=','"
            )
        group = f"[{_OTHER[mark]}'’ ]"
        if not re.fullmatch(rf"(?=.*\d)(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)([{mark}]\d*)?", digits):
            raise InputError(f"{cell!r} is not a number" + (f" with the decimal mark {mark!r}" if self.decimal else ""))
        return float(sign + re.sub(group, "", digits).replace(",", ".") + (exponent or "")), unit
