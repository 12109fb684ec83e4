"""Which column holds what."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from halfspace.errors import InputError, unknown
from halfspace.io.sheets import MOST_COLUMNS, Cell, Likeness
from halfspace.io.tables.schema import (
    MAPPED,
    PROPER,
    Reading,
    Schema,
    loose_units,
    normal,
    split_unit,
    squeezed,
)
from halfspace.model import units

ColumnMap: TypeAlias = Mapping[str, str | Sequence[str] | None]
"""``{our name: their header}``. ``{their header: None}`` and ``{"ignore": [headers]}`` leave columns out."""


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

    def forget_absent(self, names: Sequence[str], titles: Sequence[str]) -> None:
        """Drop the mappings of these names that match no header, as they are meant for another table."""
        for name in names:
            if name in self.mapped and not any(_same(self.mapped[name], title) for title in titles):
                del self.mapped[name]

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
        if held and held.rank == rank and (rank == PROPER or name in schema.numbers) and name not in schema.spare:
            raise InputError(
                f"{where}: {held.title!r} and {titles[place]!r} both give {name}; "
                f"choose with columns={{{name!r}: {held.title!r}}}"
            )
        if not held and not (rank > PROPER and rival and rival.rank <= PROPER):
            columns[name] = Column(place, titles[place], unit, rank, spelling)
    return columns
