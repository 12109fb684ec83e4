"""Conversion of quantities to kN, m, kPa, seconds and degrees. Pint is imported when a unit first appears."""

import functools
import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Protocol, TypeGuard

from halfspace.errors import InputError
from halfspace.hints import Array, Numbers

if TYPE_CHECKING:
    import pint

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁻−·", "01234--*")
_ALIASES = {"°": "degree", "-": "", "1": "", "%": "percent", "a": "year", "yr": "year"}
# Units whose symbols people type in any case. Mega wins over milli, except in mm.
_ANY_CASE = "Pa kPa MPa GPa N kN MN m cm mm ft in psf ksf psi ksi pcf tsf kgf tf lbf kip deg s year day"
_SYMBOLS = {symbol.lower(): symbol for symbol in _ANY_CASE.split()}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,'+-].*?)\s*")
_FACTOR = r"(?:[^\W\d]+|°|%)(?:\s*(?:\^|\*\*)?\s*-?[1-4])?"
_UNIT = re.compile(rf"(?:1\s*/\s*)?{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR}){{0,4}}")


class Quantity(Protocol):
    """A Pint quantity, of any registry."""

    @property
    def units(self) -> Any: ...

    def m_as(self, units: str, /) -> Numbers: ...


@functools.cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    registry: pint.UnitRegistry[float] = pint.UnitRegistry(on_redefinition="ignore")
    for definition in ("psf = lbf/ft**2", "ksf = kip/ft**2", "tsf = 2*ksf", "pcf = lbf/ft**3", "kcf = kip/ft**3"):
        registry.define(definition)
    registry.define("kp = kgf")
    return registry


def _symbol(match: re.Match[str]) -> str:
    word = match[0]
    return _ALIASES.get(word) or _SYMBOLS.get(word.lower(), word)


def _parse(text: str, name: str) -> "pint.Unit":
    plain = text.strip().translate(_SUPERSCRIPTS)
    plain = _ALIASES.get(plain, plain)
    try:
        # Pint evaluates arithmetic, so "ft 6 in" would be a product: only plain units get that far.
        if plain and (len(plain) > 60 or not _UNIT.fullmatch(plain)):
            raise ValueError(plain)
        plain = re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", re.sub(r"[^\W\d]+", _symbol, plain))
        return _registry().parse_units(plain)
    except Exception as error:  # Pint raises anything from AssertionError to TokenError
        raise InputError(f"{name} has the unit {text!r}, which is not known") from error


def _convert(quantity: Quantity, unit: str, name: str) -> Numbers:
    import pint

    try:
        # To Pint an angle is a pure number, so it would read a percentage as radians.
        if ("radian" in str((1 * quantity.units).to_root_units().units)) != (unit == "degree"):
            raise pint.DimensionalityError(quantity.units, unit)
        return quantity.m_as(str(_parse(unit, name)) or "dimensionless")
    except pint.PintError as error:
        weighed = "kN" in unit or unit == "kPa"
        hint = (
            "; write a mass as a force, kgf or tf"
            if weighed and re.search("gram|ton|pound", str(quantity.units))
            else ""
        )
        wanted = "a pure number" if unit == "1" else f"convertible to {unit}"
        raise InputError(f"{name} is in {quantity.units}, but must be {wanted}{hint}") from error


@functools.lru_cache(maxsize=256)
def factor(given: str, unit: str, name: str) -> float:
    """What turns a number in the ``given`` unit into ``unit``. ``name`` is for the message."""
    if given == unit:
        return 1.0
    # Without Pint's rounding, so that 100 cm is exactly 1 m.
    return float(f"{_convert(1.0 * _parse(given, name), unit, name):.15g}")


def rescale(value: float, scale: float) -> float:
    """value times scale, so that 70 cm is the float 0.7 m and lies on the same edges. 70 * 0.01 does not."""
    return float(value if scale == 1 else Decimal(repr(value)) * Decimal(repr(scale)))


def rescale_array(value: Array, scale: float) -> Array:
    """The same for many numbers, and for the scales that are one over a whole number."""
    divisor = round(1 / scale)
    return value / divisor if divisor > 1 and 1 / divisor == scale else value * scale


def is_quantity(value: object) -> TypeGuard[Quantity]:
    """Whether this is a Pint quantity, of any registry."""
    return hasattr(type(value), "m_as")


def quantity(values: Array, unit: str) -> Quantity:
    """Numbers with a unit that a user wrote."""
    return _registry().Quantity(values, _parse(unit, "the range"))


def split(text: str, name: str) -> tuple[float, str]:
    """The number and the unit of a text such as "6 ft"."""
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if not match:
        raise InputError(f"{name} must be a number, or a text with a decimal point and a unit ('2.5 m'), not {text!r}")
    return float(match[1]), match[2]


def magnitude(value: object, unit: str, name: str) -> object:
    """A quantity or a text such as "6 ft" as a plain number in ``unit``; anything else as it is."""
    if is_quantity(value):
        return _convert(value, unit, name)
    if isinstance(value, str):
        number, given = split(value, name)
        return rescale(number, factor(given, unit, name))
    if isinstance(value, (list, tuple)):
        return [magnitude(entry, unit, name) for entry in value]
    return value


def is_unit(text: str) -> bool:
    """Whether a text is a unit and no more."""
    try:
        return text != "1" and _parse(text, "") is not None
    except InputError:
        return False
