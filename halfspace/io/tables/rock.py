"""Where the layers of a soil table end: at the ``bedrock`` of the call, or at a last row that only names the rock."""

import math
import re

import numpy as np

from halfspace.doubts import warn
from halfspace.io.tables.extents import Extent
from halfspace.io.tables.soil_words import RULES
from halfspace.io.tables.table import Table, rows_named
from halfspace.io.text import note
from halfspace.model.values import Checked

_ROCK = re.compile(r"(?i)\b((bed)?rock(head)?|fels|festgestein|rigid base)\b(?![\s-]*(fill|flour))")


def _only_names_rock(table: Table, extent: Extent) -> bool:
    return bool(_ROCK.search(table.text(extent.record, "name") or "")) and not set(extent.record.cells) & set(RULES)


def _can_be_a_layer(table: Table) -> bool:
    """Whether a row without values is a soil all the same: by the defaults, or as the table asks nothing of it."""
    weights = {name for name in RULES if name.endswith("unit_weight")}
    return bool({*weights, "young"} & set(table.defaults)) or not {*weights, "young"} & set(table.columns)


def named_bedrock(table: Table, extents: list[Extent]) -> float | None:
    """The top of the last row, if that stands for the bedrock."""
    last = extents[-1]
    if len(extents) < 2 or not _only_names_rock(table, last):
        return None
    row = f"{table.place(last.record.number, None)}: {table.text(last.record, 'name')!r} has no values"
    if _can_be_a_layer(table):
        warn(f"{row}, but is read as a soil: if it is rigid, give bedrock='{last.top:g} m'")
        return None
    note(f"{row}, so it is the rigid bedrock, at {last.top:g} m. Confirm it with bedrock='{last.top:g} m'")
    return last.top


def above_bedrock(table: Table, extents: list[Extent], bedrock: Checked) -> list[Extent]:
    """The layers that are left. A log often goes on into the rock."""
    deepest = float(np.max(np.asarray(bedrock)))
    kept = [extent for extent in extents if extent.top == 0 or extent.top < deepest * (1 - 1e-9)]
    if lost := [extent.record.number for extent in extents[len(kept) :] if not _only_names_rock(table, extent)]:
        note(f"{table.where}, {rows_named(lost)}: not used below the bedrock at {deepest:g} m")
    if len(kept) > 1 and _only_names_rock(table, kept[-1]):
        rock = kept.pop()
        if not math.isclose(rock.top, deepest):
            warn(
                f"{table.place(rock.record.number, None)}: the rock begins at {rock.top:g} m, but the layer above it "
                f"is taken down to bedrock = {deepest:g} m: check that value, which is a depth"
            )
    return kept
