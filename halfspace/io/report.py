"""The report of a case: one HTML page that needs no other file. Every text in it is escaped."""

import base64
import functools
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import jinja2

from halfspace.io.durable import replacing


class Table(NamedTuple):
    """Texts in rows. The ``units`` stand under the ``header``; without a header, each row starts with its name."""

    caption: str
    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    units: Sequence[str] = ()
    remarks: Sequence[str] = ()


class Picture(NamedTuple):
    """A figure."""

    caption: str
    png: bytes

    @property
    def address(self) -> str:
        """With the image itself in it."""
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


class Part(NamedTuple):
    """A heading, and what stands under it."""

    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    pictures: Sequence[Picture] = ()


class Report(NamedTuple):
    """The whole page. ``facts`` say where it comes from, and ``source`` is the text of the case."""

    title: str
    facts: Sequence[tuple[str, str]]
    warnings: Sequence[str]
    summary: Sequence[Table]
    inputs: Sequence[Part]
    methods: Sequence[Part]
    results: Sequence[Part]
    source: str


@functools.cache
def template() -> jinja2.Template:
    """Compiled on the first call."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    return environment.from_string((resources.files("halfspace.io") / "report.html").read_text(encoding="utf-8"))


def write_report(report: Report, path: Path) -> None:
    """The stray bytes of a file's name become question marks."""
    with replacing(path) as partial:
        partial.write_bytes(template().render(report._asdict()).encode(errors="replace"))
