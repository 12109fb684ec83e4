"""What is said of the columns that are not used. Each remedy must be safe to follow."""

import re

from halfspace.doubts import warn
from halfspace.errors import InputError, nearest
from halfspace.io.sheets import Row, as_text, cell_at
from halfspace.io.tables.columns import Column, Vocabulary
from halfspace.io.tables.schema import MAPPED, Lost, Schema, identifier, is_unit_like, split_unit
from halfspace.io.text import note
from halfspace.model import units

_RATIO = re.compile(r"[\w']{1,7}/(\(.*\)|[\w']{1,9})")
_NO_ACTION = re.compile(
    r"capacit|resist|allow|permiss|limit|utili[sz]|(?<!compression_)ratio$|"
    r"factor|settle|check|rebar|reinf|concrete"
)


def _is_ratio(title: str) -> bool:
    """Such as c/p or Cc/(1+e0), but not Fx/kN."""
    match = _RATIO.fullmatch(identifier(title))
    return bool(match and not is_unit_like(match[1]))


def _carried(title: str, schema: Schema, filled: set[str]) -> Lost | None:
    """What an unused header plainly carries, that the table has nowhere else."""
    word, unit = identifier(title), split_unit(title)[1]
    if _is_ratio(title) or _NO_ACTION.search(word):
        return None
    for lost in schema.lost:
        named = re.search(lost.pattern, word) or (unit and any(units.fits(unit, ours) for ours in lost.unit))
        if named and not any(set(group.split()) <= filled for group in lost.unless):
            return lost
    return None


def _meant(title: str, schema: Schema, missing: list[str], lost: Lost | None) -> str | None:
    """The missing column that an unused header is too much like."""
    word = identifier(title)
    if (lost and lost.target is None) or _is_ratio(title):
        return None
    trapped = (schema.traps[part] for part in word.split("_") if part in schema.traps)
    return nearest(word, [m for m in missing if len(m) > 3], 0.78) or next((t for t in trapped if t in missing), None)


def _has_values(cells: list[str], neutral: int) -> bool:
    """Whether a column has a number other than 0 and the neutral one."""
    return any(cell != str(neutral) and re.match(r"[-+−<>~≈(\s]*[0.,]*[1-9]", cell) for cell in cells)


def _suited(lost: Lost, title: str, cells: list[str], schema: Schema) -> Lost:
    """With a remedy that the column's unit and values allow."""
    if lost.target == "top" and not any(re.match(r"0+([.,]0*)?(?![\d.,])", cell) for cell in cells):
        return lost._replace(target="bottom")  # tops would start at 0
    unit = split_unit(title)[1]
    if not (lost.target and unit and units.is_unit(unit) and is_unit_like(unit)) or schema.weighs(lost.target, unit):
        return lost
    if schema.weighs(rival := schema.rivals.get(lost.target, ""), unit):
        return lost._replace(target=rival)
    return lost._replace(remedy=f"It cannot be the {lost.target} in {unit}: give that in a column of its own")


def _remedy(title: str, lost: Lost) -> str:
    ignoring = f"it on purpose with columns={{{title!r}: None}}"
    mapping = f"columns={{{lost.target!r}: {title!r}}}"
    if lost.remedy:
        return f"{lost.remedy.replace('{mapping}', mapping)}. Or ignore {ignoring}"
    if lost.target:
        return f"If it is the {lost.target}, map it with {mapping}, or ignore {ignoring}"
    return f"Ignore {ignoring}"


def _say_lost(found: list[tuple[str, Lost]], where: str) -> None:
    for what in dict.fromkeys(lost.what for _, lost in found):
        titles = [title for title, lost in found if lost.what == what]
        first = next(entry for entry in found if entry[0] == titles[0])
        warn(
            f"{where}: {', '.join(map(repr, titles))} {'is' if len(titles) == 1 else 'are'} not used, so {what} is "
            f"lost. {_remedy(*first)}"
        )


def account_for_unused(
    header: tuple[int, list[str]], rows: list[Row], columns: dict[str, Column], vocabulary: Vocabulary, where: str
) -> set[str]:
    """Refuse a header that is nearly one of ours, warn of a column that matters, and list the rest.

    Returns the names that the lost columns might have been mapped to.
    """
    schema, (number, titles) = vocabulary.schema, header
    used = {column.place for column in columns.values()}
    missing = [spelling for spelling, name in schema.proper.items() if name not in (*columns, *schema.rare)]
    rare = [name for name in schema.rare if name not in columns]
    filled = {name for name, column in columns.items() if any(cell_at(cells, column.place) != "" for _, cells in rows)}
    losses, harmless = [], []
    for place, title in enumerate(titles):
        if place in used or (title and vocabulary.ignores(title)):
            continue
        known, lost = schema.read(title), _carried(title, schema, filled)
        texts = [as_text(cell_at(cells, place)) for _, cells in rows] if lost else []
        lost = lost and _suited(lost, title, texts, schema)
        if not known and (match := _meant(title, schema, missing, lost)):
            if lost and lost.remedy and lost.target == schema.proper[match]:
                raise InputError(f"{where}, row {number}, column {title!r}: not known. {_remedy(title, lost)}")
            raise InputError(
                f"{where}, row {number}, column {title!r}: not known; did you mean {match!r}? Say so with "
                f"columns={{{schema.proper[match]!r}: {title!r}}}, or ignore it with columns={{{title!r}: None}}"
            )
        if not (known or lost) and (match := nearest(identifier(title), rare, 0.87)):
            lost, texts = Lost(f"perhaps the {match}", "", match), ["1"]
        replaced = known and known.name in columns and columns[known.name].rank == MAPPED
        if lost and not replaced and _has_values(texts, lost.neutral):
            losses.append((title, lost))
        elif place == 0 and identifier(title) in ("", "unnamed:_0"):  # the index that pandas writes
            continue
        elif title or any(cell_at(cells, place) != "" for _, cells in rows):
            harmless.append(repr(title) if title else f"number {place + 1} (no header)")
    _say_lost(losses, where)
    if harmless:
        note(f"{where}: columns not used: {', '.join(harmless)}")
    return {lost.target for _, lost in losses if lost.target}
