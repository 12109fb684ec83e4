"""Reading a user's file, and the one place that decodes it."""

import codecs
import re
import warnings
from pathlib import Path

from halfspace.errors import InputError
from halfspace.field.memory import readable

MOST_BYTES = 64 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def note(message: str) -> None:
    """Tell the user of something that was passed over or assumed."""
    warnings.warn(message, stacklevel=2)


def read_bytes(path: Path) -> bytes:
    """The contents, within the size limit."""
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES or path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path}: the file is over the limit of {readable(MOST_BYTES)}")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    return data


def _not_utf8(data: bytes) -> str:
    """Windows-1252; but a few such bytes pasted into UTF-8 must not spoil the Greek letters of its headers."""
    mixed = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 2 * len(stray.findall(mixed)) > len(re.findall(r"[^\x00-\x7f]", mixed)):
        return data.decode("cp1252", errors="replace")
    return stray.sub(lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"), mixed)


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with every kind of line end as a newline. Without a mark, it is UTF-8 or else Windows-1252."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and 4 * data[:400].count(0) > len(data[:400]):
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[0:400:2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = _not_utf8(data)
            # Western code pages agree on the signs in units, but not on letters.
            if word := re.search(r"\w*[^\x00-\x7f°²³µ·\xa0]\w*", text):
                note(f"{path}: not UTF-8, so read as Windows-1252; if {word[0]!r} is misspelled, give its encoding")
    except (UnicodeError, LookupError, TypeError) as error:
        raise InputError(f"{path}: cannot be read as {encoding}: {error}") from error
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def plain_word(text: str) -> str:
    """A key or a header as an identifier: "Friction  Angle" is friction_angle."""
    return re.sub(r"[\s_-]+", "_", text.replace("\u200b", "").strip().lower())
