"""What a spreadsheet's number format adds to a number: a percentage, a unit, or a scale."""

import functools
import operator
import re
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[Ee][-+]|.', re.DOTALL | re.IGNORECASE)
_CONDITION = re.compile(r"\[([<>=]+)\s*(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_MARKS = {"'": "ft", "′": "ft", '"': "in", "″": "in", "''": "in"}


class Look(NamedTuple):
    """A cell shows its number times ten to the ``power``, and then the ``label``."""

    power: int
    label: str


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency, which some use for units
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":  # a colour, a condition or padding
        return ""
    return token[1:-1] if token[0] == '"' else token.removeprefix("\\")


def _look(tokens: list[str]) -> Look:
    digits = [k for k, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    if not digits:
        return Look(0, "")
    before, after = tokens[: digits[0]], tokens[digits[-1] + 1 :]
    thousands = 0
    while after[thousands : thousands + 1] == [","]:
        thousands += 1
    label = "".join(map(_literal, after[thousands:])).strip(" \xa0.-")
    if label.count(")") > label.count("("):  # the bracket of a negative number
        label = label.removesuffix(")").strip()
    if "%" in tokens:
        return Look(2, "%")
    if thousands and label in ("k", "K", "M"):  # 1.2k shows the whole number
        return Look(0, "")
    prefix = "".join(map(_literal, before)).strip(" \xa0(-+.")
    label = label or (prefix if len(prefix) > 1 and prefix[-1] not in "=:" else "")
    return Look(-3 * thousands, _MARKS.get(label, label.strip("[]")))


@functools.lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[tuple[str, float] | None, Look]]:
    """Each with its condition, if it states one."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    conditions = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in parts]
    return [
        ((found[1], float(found[2])) if found and found[1] in _COMPARISONS else None, _look(tokens))
        for found, tokens in zip(conditions[:3], parts, strict=False)
    ]


def look_of(value: float, code: str) -> Look:
    """How the format ``code`` shows this value."""
    sections = _sections(code)
    if not any(condition for condition, _ in sections):
        return sections[1 if value < 0 and len(sections) > 1 else 0][1]
    shown = (look for test, look in sections if test is None or _COMPARISONS[test[0]](value, test[1]))
    return next(shown, Look(0, ""))
