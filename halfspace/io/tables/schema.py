"""The words of one kind of table, and how a header is read in them."""

import functools
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from halfspace.io.text import plain_word
from halfspace.model import units

MAPPED, PROPER = -1, 0  # the ranks of a column that the user names, and of our own names; other spellings follow

_LETTERS = str.maketrans(
    {"γ": "gamma", "ɣ": "gamma", "φ": "phi", "ø": "phi", "σ": "sigma", "θ": "theta", "ö": "oe", "ä": "ae"}
    | {"α": "alpha", "ε": "epsilon", "ν": "nu"}
    | dict.fromkeys("′’`ʹ", "'")
)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()\[\]]*(?:\([^()]*\))?)\))", re.DOTALL)
_SLASHED = re.compile(r"(.*?)\s*[,/]\s*(\S+)", re.DOTALL)
_SUFFIXED = re.compile(
    r"(?i)(.+?)(?:[\s_]+in)?[\s_]+((?:[km]n|kips?|lbf|[kmg]?pa|[pkt][scl]f|[pk]si|[cm]?m|ft|in|deg|°|%)2?"
    r"(?:[/_](?:per_)?(?:[cm]?m|ft|s|day|yr|year|[km]n)[23]?)?|m ?(?:a?od|bgl|a?sl|ahd)|"
    r"(?:[km]n|kips?|lbf)[-·.*]?(?:[cm]?m|ft|in)(?:/(?:m|ft))?)"
)
_DATUM = re.compile(
    r"(?i)(m|ft)?[\s,]*(?:(bgl|bgs|begl|u\.? ?gok)|\+?(?:[a]?od|odn|a?m?sl|ahd|rl|el|nap|ngf|pd|navd ?(?:88)?|"
    r"(?:ü\.? ?)?nh?n))\.?"
)
_UNIT_LIKE = re.compile(r"(?i)kn|lb|ton|kip|kg|grad|/|%|\b([kmg]?(n|pa)|t|[cm]?m|ft|[pkt][sc][fi])\d?\b")


class Lost(NamedTuple):
    """A header that plainly carries something, which is lost if the column is not used.

    ``pattern`` is searched in the header as an identifier. Nothing is lost if the table has all columns of one of the
    groups in ``unless``. ``target`` is the name that it might be mapped to. ``remedy`` stands in for the advice
    to map it, where that alone would give a wrong number; in it, ``{mapping}`` is that option.
    """

    what: str
    pattern: str
    target: str | None = None
    unless: tuple[str, ...] = ()
    unit: tuple[str, ...] = ()  # a header in such a unit carries it too
    remedy: str = ""
    neutral: int = 0  # a column of nothing but this loses nothing


class Reading(NamedTuple):
    """What a header names. Of several for one name, the lowest rank wins."""

    name: str
    rank: int
    unit: str | None
    spelling: str


def normal(title: str) -> str:
    """A header with ordinary characters and spaces."""
    title = title[:200].replace("º", "°").replace("˚", "°").replace("´", "'")
    return " ".join(unicodedata.normalize("NFKC", title).replace("\u200b", "").lstrip("#").split())


def squeezed(text: str) -> str:
    """The same for "gamma_sat", "Gamma (sat.)" and the Greek letter with "sat"."""
    return re.sub(r"[\s_.,:()-]+", "", text.lower().translate(_LETTERS))


def split_unit(title: str) -> tuple[str, str | None]:
    """A header's words, and what stands in brackets after them."""
    match = _BRACKETED.fullmatch(title := normal(title).rstrip(":"))
    if not match or match[1].endswith("/"):
        return title, None
    return match[1], (match[2] or match[3] or "").strip().removeprefix("in ") or None


def identifier(title: str) -> str:
    """A header's words joined by underscores, without its unit."""
    return plain_word(split_unit(title)[0]).translate(_LETTERS).rstrip("':")


def loose_units(title: str) -> Iterator[tuple[str, str]]:
    """Words and what may be a unit without brackets: "x/m", "Force, kN", "depth_ft"."""
    if match := _SLASHED.fullmatch(title):
        yield match[1], match[2][1:-1] if match[2][0] in "([" else match[2]
    if match := _SUFFIXED.fullmatch(title):
        yield match[1], re.sub("(?i)_(per_)?", "/", match[2])


def without_datum(unit: str | None) -> tuple[str | None, bool]:
    """The unit in "m bgl" or "mAOD", and whether it counts up from a datum."""
    match = _DATUM.fullmatch(unit or "")
    return (match[1], not match[2]) if match else (unit, False)


def is_unit_like(text: str) -> bool:
    """Whether a text in brackets is meant as a unit, known or not, and is no remark as in "Load (SLS)"."""
    return bool(_UNIT_LIKE.search(text))


@dataclass(frozen=True, kw_only=True)
class Schema:
    """The columns of one kind of table."""

    what: str
    numbers: Mapping[str, tuple[str, ...]]  # each with the units that it may have
    texts: tuple[str, ...]
    most_rows: int
    essential: tuple[str, ...]  # a row of totals lacks one of these
    groups: tuple[str, ...] = ()  # texts that divide the table, such as the load case
    derived: tuple[str, ...] = ()  # names that are no arguments of the model, and rank as other spellings
    rare: tuple[str, ...] = ()  # a header that is merely like one of these, as "Base area" is, is no error
    spare: tuple[str, ...] = ()  # names that are known but seldom used, so that two such columns are no error
    aliases: Mapping[str, str] = field(default_factory=dict)  # as good as the proper names
    spellings: Mapping[str, str] = field(default_factory=dict)  # others for a name, best first; "!" needs a unit
    capitals: tuple[str, ...] = ()  # need no unit if they are written just so: E is a modulus, and e a void ratio
    rivals: Mapping[str, str] = field(default_factory=dict)  # another spelling of the key yields to this proper name
    levels: Mapping[str, str] = field(default_factory=dict)  # what a column is if its unit has a datum
    traps: Mapping[str, str] = field(default_factory=dict)  # words that must not pass as part of an unused header
    lost: tuple[Lost, ...] = ()

    @functools.cached_property
    def names(self) -> tuple[str, ...]:
        """All that ``columns=`` can map."""
        return (*self.numbers, *self.texts, *self.groups)

    @functools.cached_property
    def proper(self) -> dict[str, str]:
        """The column that each proper name or alias stands for."""
        return {**{name: name for name in (*self.numbers, *self.texts) if name not in self.derived}, **self.aliases}

    @functools.cached_property
    def _index(self) -> dict[str, list[tuple[str, int, bool]]]:
        """For each squeezed spelling, its (name, rank, needs a unit)."""
        index = {squeezed(spelling): [(name, PROPER, False)] for spelling, name in self.proper.items()}
        for name in self.names:
            for rank, spelling in enumerate([name, *self.spellings.get(name, "").split()], start=1):
                index.setdefault(squeezed(spelling.rstrip("!")), []).append((name, rank, spelling.endswith("!")))
        return index

    def name_for(self, word: str) -> str | None:
        """The column that a key of ``columns=`` or ``defaults=`` stands for."""
        return next((name for name, _, _ in self._meanings(word)), None)

    def _meanings(self, words: str) -> list[tuple[str, int, bool]]:
        """A prime changes nothing in c' and phi', but it does in gamma'."""
        key = squeezed(words)
        return self._index.get(key) or self._index.get(key.rstrip("'"), [])

    def fits(self, name: str, unit: str) -> bool:
        """Whether a column of numbers may have this unit."""
        bare = without_datum(unit)[0]
        return name in self.numbers and (bare is None or any(units.fits(bare, ours) for ours in self.numbers[name]))

    def weighs(self, name: str, unit: str) -> bool:
        """The same for a column that the user has mapped, in which a mass stands for its weight."""
        return self.fits(name, unit) or self.fits(name, units.weight_of(unit))

    def read(self, title: str) -> Reading | None:
        """The column that a header names, if any."""
        title = normal(title)
        for words, unit in ((title, None), split_unit(title)):
            for name, rank, needs_unit in self._meanings(words):
                if rank == PROPER or name not in self.numbers or (unit and self.fits(name, unit)):
                    return self._reading(name, rank, unit, words)
                if title in self.capitals or not (needs_unit or (unit and is_unit_like(unit))):
                    return self._reading(name, rank, None, words)
        for words, unit in loose_units(title):
            for name, rank, _ in self._meanings(words):
                # After a whole word, a wrong unit is an error. After a symbol it makes a ratio: c/p, z/B.
                if self.fits(name, unit) or (rank == PROPER and len(words) > 3 and is_unit_like(unit)):
                    return self._reading(name, rank, unit, words)
        return None

    def read_as(self, title: str, name: str) -> Reading:
        """A header that the user has mapped."""
        words, unit = split_unit(title)
        if unit is None:
            unit = next((u for _, u in loose_units(words) if self.weighs(name, u) or units.TON.match(u)), None)
        elif name in self.numbers and not (self.weighs(name, unit) or is_unit_like(unit)):
            unit = None
        return self._reading(name, MAPPED, unit, words)

    def _reading(self, name: str, rank: int, unit: str | None, words: str) -> Reading:
        bare, is_level = without_datum(unit)
        name = self.levels.get(name, name) if is_level else name
        upwards = not is_level or name in self.levels.values()
        # A depth keeps a datum, and so is refused for it.
        return Reading(name, rank, bare if upwards else unit, words)
