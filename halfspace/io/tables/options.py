"""The options of a table. A case holds them without importing any reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from halfspace.model.input_units import InputUnits
from halfspace.model.outlines import Pairs
from halfspace.model.values import Value

if TYPE_CHECKING:
    from halfspace.io.tables.columns import ColumnMap


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a file may leave open."""

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: "ColumnMap | None" = None
    defaults: Mapping[str, Value | Pairs] | None = None
    units: InputUnits = field(default_factory=InputUnits)
    if_present: tuple[str, ...] = ()  # names in ``columns`` whose header may be in another table
