"""Conversion of quantities to kN, m, kPa, seconds and degrees. Pint is imported when a unit first appears."""

import functools
import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Protocol, TypeGuard

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.hints import Array, Numbers

if TYPE_CHECKING:
    import pint

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁻−·⋅º˚", "01234--**°°")
_ALIASES = {"°": "degree", "-": "", "1": "", "%": "percent", "a": "year", "yr": "year", "k": "kip", "mN": "mN"}
# Units whose symbols people type in any case. Mega wins over milli, except in mm and in mN as typed.
_ANY_CASE = (
    "Pa kPa MPa GPa N kN MN m cm mm ft in psf ksf psi ksi pcf kcf tsf plf klf kgf tf lbf kip kips deg degree degrees "
    "s sec year years day days feet inch metre metres meter meters"
)
_SYMBOLS = {symbol.lower(): symbol for symbol in _ANY_CASE.split()}
_MILLI_OR_MEGA = re.compile(r"(?<![^\W\d])(mPa|mn)(?![^\W\d])")
_MOMENT = re.compile(r"((?i:kn|mn|kgf|tf|lbf|kip)|N)((?i:[cm]?m|ft|in))")  # kNm, but nm is a length
_PRODUCT = re.compile(r"(?<=[^\W\d])[-.](?=[^\W\d])")  # kN-m, kN.m
TON = re.compile(r"(?i)(?<![^\W\d])tons?(?:f|-force)?(?![^\W\d])")
"""A ton of force that does not say which."""
_US_FORCES = {"kN/m^3": "pcf", "kPa": "psf or psi", "kN/m": "plf"}
_WEIGHTS = {"kg": "kgf", "g": "gf", "lb": "lbf", "lbs": "lbf"} | dict.fromkeys(("t", "Mg", "tonne", "tonnes"), "tf")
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
    for definition in (
        *("plf = lbf/ft", "klf = kip/ft", "psf = lbf/ft**2", "ksf = kip/ft**2", "tsf = 2*ksf"),
        *("pcf = lbf/ft**3", "kcf = kip/ft**3", "kp = kgf"),
    ):
        registry.define(definition)
    return registry


def _symbol(word: str) -> str:
    if moment := _MOMENT.fullmatch(word):
        return f"({_symbol(moment[1])}*{_symbol(moment[2])})"
    return _ALIASES.get(word) or _SYMBOLS.get(word.lower(), word)


def _refuse_ambiguous(text: str, name: str) -> None:
    if TON.search(text):
        raise InputError(
            f"{name} has the unit {text!r}: is the metric ton (9.81 kN) or the short ton (8.90 kN) meant? Write tf or "
            "short_ton_force; for a table, giving either as the force in units= settles it"
        )
    if text.strip().lower() == "grad":
        raise InputError(
            f"{name} has the unit {text!r}, which means degrees in German but gon in English: write deg or gon"
        )


def _parse(text: str, name: str) -> "pint.Unit":
    _refuse_ambiguous(text, name)
    plain = _PRODUCT.sub("*", text.strip().removesuffix(".").translate(_SUPERSCRIPTS))
    plain = _ALIASES.get(plain, plain)
    try:
        # Pint evaluates arithmetic, so "ft 6 in" would be a product: only plain units get that far.
        if plain and (len(plain) > 60 or not _UNIT.fullmatch(plain)):
            raise ValueError(plain)
        plain = re.sub(r"[^\W\d]+", lambda word: _symbol(word[0]), plain)
        plain = re.sub(r"(?<=[^\W\d]|\))(-?\d)", r"**\1", plain)
        return _registry().parse_units(plain)
    except Exception as error:  # Pint raises anything from AssertionError to TokenError
        raise InputError(f"{name} has the unit {text!r}, which is not known") from error


def _mass_hint(given: str, unit: str) -> str:
    """What to write for a mass that stands where a force belongs."""
    if "kN" not in unit and unit != "kPa":
        return ""
    if re.search(r"\bpound\b", given):
        return f"; lb is a mass, so write {_US_FORCES.get(unit, 'lbf')}"
    return "; write a mass as a force, kgf or tf" if re.search(r"gram\b|\b(metric_)?ton\b", given) else ""


def convert_quantity(quantity: Quantity, unit: str, name: str) -> Numbers:
    """Its numbers in ``unit``. Units are spelled with the format D, as a user's registry may print them in any way."""
    import pint

    try:
        # To Pint an angle is a pure number, so it would read a percentage as radians.
        if ("radian" in f"{(1 * quantity.units).to_root_units().units:D}") != (unit == "degree"):
            raise pint.DimensionalityError(quantity.units, unit)
        return quantity.m_as(f"{_parse(unit, name):D}" or "dimensionless")
    except pint.PintError as error:
        given, wanted = f"{quantity.units:D}", "a pure number" if unit == "1" else f"convertible to {unit}"
        raise InputError(f"{name} is in {given}, but must be {wanted}{_mass_hint(given, unit)}") from error


@functools.lru_cache(maxsize=256)
def _factor(given: str, unit: str, name: str) -> float:
    # Without Pint's rounding, so that 100 cm is exactly 1 m.
    return 1.0 if given == unit else float(f"{convert_quantity(1.0 * _parse(given, name), unit, name):.15g}")


def _doubt_prefix(given: str) -> None:
    if symbol := _MILLI_OR_MEGA.search(given):
        mega = _SYMBOLS[symbol[0].lower()]
        milli = "mN" if mega == "MN" else "millipascal"
        warn(f"the unit {symbol[0]!r} is read as {mega}, with the prefix mega: write {mega}, or {milli} if you mean it")


def factor(given: str, unit: str, name: str) -> float:
    """What turns a number in the ``given`` unit into ``unit``. ``name`` is for the message."""
    scale = _factor(given, unit, name)
    _doubt_prefix(given)
    return scale


def fits(given: str, unit: str) -> bool:
    """Whether ``given`` is a unit that can be converted to ``unit``."""
    try:
        return _factor(given, unit, "") > 0
    except InputError:
        return False


def weight_of(given: str) -> str:
    """A unit with each mass in it replaced by its weight under standard gravity: kg/m3 gives kgf/m3."""
    return re.sub(r"[A-Za-z_]+", lambda word: _WEIGHTS.get(word[0], word[0]), given)


def rescale(value: float, scale: float) -> float:
    """value times scale, so that 70 cm is the float 0.7 m and lies on the same edges. 70 * 0.01 does not."""
    return float(value if scale == 1 else Decimal(repr(float(value))) * Decimal(repr(scale)))


def rescale_array(value: Array, scale: float) -> Array:
    """The same for many numbers, and for the scales that are short decimals, as those of lengths are."""
    above, below = Decimal(repr(scale)).as_integer_ratio()
    return value * above / below if above < 1000 and 1 < below <= 1e9 else value * scale


def is_quantity(value: object) -> TypeGuard[Quantity]:
    """Whether this is a Pint quantity, of any registry."""
    return hasattr(type(value), "m_as")


def split(text: str, name: str) -> tuple[float, str]:
    """The number and the unit of a text such as "6 ft"."""
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if not match:
        raise InputError(f"{name} must be a number, or a text with a decimal point and a unit ('2.5 m'), not {text!r}")
    return float(match[1]), match[2]


@functools.lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    """Whether a text is a unit and no more."""
    try:
        return text != "1" and _parse(text, "") is not None
    except InputError:
        return False
