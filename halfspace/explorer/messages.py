"""The library's messages in the terms of the page: its controls as remedies, and its units."""

import re

from halfspace.model.display import Display
from halfspace.model.wording import typeset

_REMEDIES = {
    r"pass layered=True, or layered=False if that is meant": 'choose "Layers", if that is not meant',
    r"pass ground=hs\.Ground\(hs\.Soil\(young=.*": "give a layer its young",
    r"pass ground=hs\.Ground\(hs\.Soil\(cohesion=.*": "add a layer",
    r"layered=True needs a ground.*": '"Layers" needs a ground: add a layer',
    r"\blayered=True": '"Layers"',
    r"\blift_off=True": '"lifts off"',
}
_NUMBER = r"(?<![\w.'\"])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER}) (kN m/m|kN/m\^3|kN/m|kN|kPa|m)(?![\w/^'\"])")
_BARE_NUMBER = re.compile(
    rf"(?:(?<!k0 )(?<!poisson )(?<!angle )= |not |of |\(){_NUMBER}(?![\d.]*\s?(?:kN|kPa|m\b|°|%))"
)


def on_page(message: str, display: Display) -> str:
    """Its quantities are converted. A bare number cannot be, so its units are said."""
    for python, remedy in _REMEDIES.items():
        message = re.sub(python, remedy, message)
    is_converted = any(display.shown(base)[0] != 1 for base in ("m", "kPa", "kN", "kN/m", "kN/m^3"))
    if not is_converted:
        return message
    remark = " (plain numbers here are in kN, m and kPa)" * bool(_BARE_NUMBER.search(message))
    return _QUANTITY.sub(lambda found: typeset(display.quantity(float(found[1]), found[2])), message) + remark
