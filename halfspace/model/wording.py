"""Numbers, units and names as an engineer writes them, for figures, summaries and reports."""

import math
import re
from collections.abc import Sequence

_SIGNS = {"^2": "²", "^3": "³", "degree": "°", "*": "·"}


def rounded(value: float, digits: int = 4) -> str:
    """To this many significant digits, but with all those before the point, and an exponent only in extremes."""
    if value == 0 or not 1e-4 <= abs(value) < 1e10:
        return f"{value + 0:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def as_given(value: float, digits: int = 4) -> str:
    """An input with all the digits that were typed, as a map coordinate needs. One that was computed is rounded."""
    whole = rounded(value, 12)
    if 1e5 <= abs(value) < 1e8:  # which may be a coordinate on a map
        digits = len(f"{abs(value):.0f}") + 2
    return whole if len(re.sub(r"e.*|\D", "", whole).strip("0")) <= 10 else rounded(value, digits)


def one_in(ratio: float) -> str:
    """A distortion or a tilt."""
    return f"1/{1 / ratio:.0f}" if 1e-7 < ratio < 0.1 else f"{ratio:.2g}"


def typeset(unit: str) -> str:
    """A unit, or a text that ends in one, with its proper signs."""
    for plain, sign in _SIGNS.items():
        unit = unit.replace(plain, sign)
    return re.sub(r"\bum(?![a-z])", "µm", unit).replace(" °", "°")


def series(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def capitalised(text: str) -> str:
    """Only its first letter changes."""
    return text[:1].upper() + text[1:]
