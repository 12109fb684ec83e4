"""What the parts of a case file share."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from halfspace.errors import InputError
from halfspace.io.tables.options import Options
from halfspace.model.input_units import InputUnits
from halfspace.model.plain import check_keys, located

_FILE_TEXTS = ("file", "sheet", "decimal", "encoding")
FILE_KEYS = (*_FILE_TEXTS, "columns", "defaults", "units")


@dataclass(frozen=True)
class Context:
    """The folder that a case's files are in, and the meaning of its plain numbers."""

    folder: Path
    units: InputUnits

    def table(self, entry: Any, *more_keys: str) -> tuple[Path, Options]:
        """The file and its options, from ``"name.csv"`` or ``{file = "name.csv", ...}``."""
        given = check_keys({"file": entry} if isinstance(entry, str) else entry, (*FILE_KEYS, *more_keys), ["file"])
        for key in _FILE_TEXTS:
            if key in given and (not isinstance(given[key], str) or "\0" in given[key]):
                raise InputError(f"{key} must be a text, not {given[key]!r}")
        options = {key: value for key, value in given.items() if key not in ("file", "units", *more_keys)}
        with located("units"):
            meaning = self.units.overridden(given.get("units"))
        return self.folder / os.path.expanduser(given["file"].replace("\\", "/")), Options(units=meaning, **options)
