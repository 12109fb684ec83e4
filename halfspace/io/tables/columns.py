"""Which column holds what, and what is said of those that are not used."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from halfspace.doubts import warn
from halfspace.errors import InputError, nearest, unknown
from halfspace.io.sheets import MOST_COLUMNS, Cell, Likeness, Row, cell_at
from halfspace.io.tables.schema import (
    MAPPED,
    PROPER,
    Lost,
    Reading,
    Schema,
    identifier,
    is_unit_like,
    loose_units,
    normal,
    split_unit,
    squeezed,
)
from halfspace.io.text import note
from halfspace.model import units

ColumnMap: TypeAlias = Mapping[str, str | Sequence[str] | None]
"""``{our name: their header}``. ``{their header: None}`` and ``{"ignore": [headers]}`` leave columns out."""

_RATIO = re.compile(r"[\w']{1,7}/(\(.*\)|[\w']{1,9})")
_NO_ACTION = re.compile(r"capacit|resist|allow|permiss|limit|utili[sz]|ratio$|factor|settle|check|rebar|reinf|concrete")


class Column(NamedTuple):
    """Where a column stands, its header as written, and how that was read."""

    place: int
    title: str
    unit: str | None
    rank: int
    spelling: str


def _same(wanted: str, title: str) -> int:
    """3 if a header is the one that the user typed, 2 if but for case and spaces, 1 if but for its unit."""
    wanted, title = normal(wanted), normal(title)
    if wanted == title:
        return 3
    bare = [split_unit(title)[0], *(words for words, unit in loose_units(title) if units.is_unit(unit))]
    return 2 if squeezed(wanted) == squeezed(title) else int(squeezed(wanted) in map(squeezed, bare))


class Vocabulary:
    """A schema with the user's ``columns=`` on top."""

    def __init__(self, schema: Schema, columns: ColumnMap | None) -> None:
        self.schema = schema
        self.mapped: dict[str, str] = {}
        self.ignored: list[str] = []
        self._readings: dict[str, Reading | None] = {}
        if columns is not None and not isinstance(columns, Mapping):
            raise InputError(f"columns must map our names to headers, such as {{'x': 'East'}}, not {columns!r}")
        for key, header in (columns or {}).items():
            self._add(str(key), header)

    def _add(self, key: str, header: str | Sequence[str] | bool | None) -> None:
        if header is None or header is False or header == "ignore":
            self.ignored.append(key)
        elif key.lower() == "ignore" and isinstance(header, Sequence):
            self.ignored += [header] if isinstance(header, str) else map(str, header)
        elif not isinstance(header, str) or not header.strip():
            raise InputError(f"columns: {key!r} must be given a header, or None (false in a case), not {header!r}")
        elif (name := self.schema.name_for(key)) is None:
            error = unknown("name", key, self.schema.names)
            raise InputError(f"columns maps our names to your headers, in that order: {error}")
        elif self.mapped.setdefault(name, header) != header:
            raise InputError(f"columns: {name} is mapped twice")

    def read(self, title: str) -> Reading | None:
        """What a header would name, if no other named it better."""
        if title not in self._readings:
            name = next((name for name, wanted in self.mapped.items() if _same(wanted, title)), None)
            self._readings[title] = self.schema.read_as(title, name) if name else self.schema.read(title)
        return self._readings[title]

    def score(self, cells: Sequence[Cell]) -> Likeness:
        """How much a row looks like the header."""
        found = [r for cell in cells[:MOST_COLUMNS] if isinstance(cell, str) and cell and (r := self.read(cell))]
        return Likeness(len({r.name for r in found}), len({r.name for r in found if r.rank <= PROPER}))

    def ignores(self, title: str) -> bool:
        """By its header, or by our name for it."""
        reading = self.schema.read(title) if self.ignored else None
        return any(_same(wanted, title) or (reading and reading.name == wanted) for wanted in self.ignored)


def _mapped(titles: list[str], vocabulary: Vocabulary, where: str) -> dict[str, Column]:
    columns = {}
    for name, wanted in vocabulary.mapped.items():
        likeness = [_same(wanted, title) for title in titles]
        if not any(likeness) or likeness.count(max(likeness)) > 1:
            raise InputError(
                f"{where}: columns= takes {name} from {wanted!r}, but {'several' if any(likeness) else 'none'} of "
                f"these headers match: {', '.join(repr(title) for title in titles if title)}"
            )
        place = likeness.index(max(likeness))
        reading = vocabulary.schema.read_as(titles[place], name)
        columns[reading.name] = Column(place, titles[place], reading.unit, MAPPED, reading.spelling)
    return columns


def _paired(readings: dict[int, Reading]) -> dict[int, Reading]:
    """E and N are coordinates only together. Alone they may be a modulus, a force or a count."""
    compass = {place for place, r in readings.items() if r.name in ("x", "y") and r.spelling.upper() in ("E", "N")}
    return readings if len(compass) > 1 else {place: r for place, r in readings.items() if place not in compass}


def recognise(titles: list[str], vocabulary: Vocabulary, where: str) -> dict[str, Column]:
    """The columns by our names."""
    schema, columns = vocabulary.schema, _mapped(titles, vocabulary, where)
    taken = {column.place for column in columns.values()}
    readings = {
        place: reading
        for place, title in enumerate(titles)
        if place not in taken and not vocabulary.ignores(title) and (reading := schema.read(title))
    }
    for place, (name, rank, unit, spelling) in sorted(_paired(readings).items(), key=lambda entry: entry[1].rank):
        held, rival = columns.get(name), columns.get(schema.rivals.get(name, ""))
        if held and held.rank == rank and (rank == PROPER or name in schema.numbers):
            raise InputError(
                f"{where}: {held.title!r} and {titles[place]!r} both give {name}; "
                f"choose with columns={{{name!r}: {held.title!r}}}"
            )
        if not held and not (rank > PROPER and rival and rival.rank <= PROPER):
            columns[name] = Column(place, titles[place], unit, rank, spelling)
    return columns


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


def _has_values(rows: list[Row], place: int) -> bool:
    """Whether a column has a number other than 0."""
    return any(re.match(r"[-+−<>~≈(\s]*[0.,]*[1-9]", str(cell_at(cells, place))) for _, cells in rows)


def _say_lost(found: list[tuple[str, Lost]], where: str) -> None:
    for what in dict.fromkeys(lost.what for _, lost in found):
        titles = [title for title, lost in found if lost.what == what]
        target = next(lost.target for title, lost in found if title == titles[0])
        mapping = f"Map it with columns={{{target!r}: {titles[0]!r}}}, or ignore" if target else "Ignore"
        warn(
            f"{where}: {', '.join(map(repr, titles))} {'is' if len(titles) == 1 else 'are'} not used, so {what} is "
            f"lost. {mapping} it on purpose with columns={{{titles[0]!r}: None}} (false in a case file)"
        )


def account_for_unused(
    header: tuple[int, list[str]], rows: list[Row], columns: dict[str, Column], vocabulary: Vocabulary, where: str
) -> None:
    """Refuse a header that is nearly one of ours, warn of a column that matters, and list the rest."""
    schema, (number, titles) = vocabulary.schema, header
    used = {column.place for column in columns.values()}
    missing = [spelling for spelling, name in schema.proper.items() if name not in columns]
    filled = {name for name, column in columns.items() if any(cell_at(cells, column.place) != "" for _, cells in rows)}
    losses, harmless = [], []
    for place, title in enumerate(titles):
        if place in used or (title and vocabulary.ignores(title)):
            continue
        known, lost = schema.read(title), _carried(title, schema, filled)
        if not known and (match := _meant(title, schema, missing, lost)):
            raise InputError(
                f"{where}, row {number}, column {title!r}: not known; did you mean {match!r}? Say so with "
                f"columns={{{schema.proper[match]!r}: {title!r}}}, or ignore it with columns={{{title!r}: None}}"
            )
        replaced = known and known.name in columns and columns[known.name].rank == MAPPED
        if lost and not replaced and _has_values(rows, place):
            losses.append((title, lost))
        elif place == 0 and identifier(title) in ("", "unnamed:_0"):  # the index that pandas writes
            continue
        elif title or any(cell_at(cells, place) != "" for _, cells in rows):
            harmless.append(repr(title) if title else f"number {place + 1} (no header)")
    _say_lost(losses, where)
    if harmless:
        note(f"{where}: columns not used: {', '.join(harmless)}")
