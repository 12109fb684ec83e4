"""A table of soils, one layer a row."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from halfspace.doubts import warn
from halfspace.errors import InputError, choose
from halfspace.io.tables import groups
from halfspace.io.tables.extents import Extent, Stack, stack
from halfspace.io.tables.options import Options
from halfspace.io.tables.rock import above_bedrock, named_bedrock
from halfspace.io.tables.schema import MAPPED, PROPER
from halfspace.io.tables.soil_words import DERIVED, RULES, soil_schema
from halfspace.io.tables.table import FilePath, Table
from halfspace.io.tables.totals import Record
from halfspace.io.tables.unseen import doubt_unseen
from halfspace.model.base import rules
from halfspace.model.ground import DRAINAGE, Ground, Soil
from halfspace.model.plain import located
from halfspace.model.values import Checked, Value, checked, labelled

WATER_UNIT_WEIGHT = 9.81
_WEIGHTS = ("unit_weight", "dry_unit_weight", "saturated_unit_weight", "effective_unit_weight")
_EITHER = ({"ocr", "preconsolidation"}, {"modulus", "compressibility"}, {*_WEIGHTS[2:]})
_VITAL = (*_WEIGHTS, "cohesion", "friction_angle")
_YIELDS = {"ocr": "preconsolidation", "preconsolidation": "ocr"}
_TWO_MEANINGS = {
    "es": "the constrained modulus, although it may be Young's",
    "eur": "the constrained modulus for unloading, although it may be Young's",
    "k": "the permeability",
}


class _Soils:
    """Makes the soil of each row. What it has to assume, it says once for the table."""

    def __init__(self, table: Table, water: Mapping[str, Checked]) -> None:
        self.table = table
        self.defaults = {name: table.default(name, RULES[name]) for name in table.defaults if name in RULES}
        self.water_table = float(np.max(water.get("water_table", math.inf)))
        self.water_weight = labelled(water.get("water_unit_weight", WATER_UNIT_WEIGHT), "water_unit_weight")
        cohesion = table.columns.get("cohesion")
        meaning = cohesion and table.schema.read(cohesion.title)
        self.cohesion_is_undrained = bool(meaning and meaning.name == "undrained_strength")

    def soil(self, extent: Extent) -> Soil:
        table, record = self.table, extent.record
        own = self._own(record)
        own |= self._strength(record, own)
        replaced = {name for either in _EITHER if either & set(own) for name in either}
        replaced |= {"young"} if "modulus" in replaced else set()  # a row's own stiffness counts in both its forms
        values: dict[str, Any] = {n: v for n, v in self.defaults.items() if n not in replaced} | own
        values |= self._weights(extent, values)
        if "undrained_strength" in values and not {"cohesion", "friction_angle"} & set(values):
            values["cohesion"] = values["undrained_strength"]
        if "compressibility" in values:
            values.setdefault("modulus", 1 / values["compressibility"])
        if "secondary_compression_index" in own and "void_ratio" not in values:
            self._without_creep(record, values)
        if (drainage := table.text(record, "drainage")) is not None:
            with table.at(record.number, "drainage"):
                values["drainage"] = choose("drainage", drainage.lower(), DRAINAGE)
        with table.at(record.number):
            return Soil(name=table.text(record, "name"), **{n: v for n, v in values.items() if n not in DERIVED})

    def _own(self, record: Record) -> dict[str, float]:
        """A row's properties. A column that is only likely to be one must not spoil those that are sure."""
        own, columns = {}, self.table.columns
        sure = {name for name in record.cells if columns[name].rank <= PROPER}
        for name in record.cells:
            if name not in RULES or name == "undrained_strength" or (name not in sure and _YIELDS.get(name) in sure):
                continue
            try:
                own[name] = self.table.number(record, name, RULES[name])
            except InputError as error:
                if name in sure or name in _VITAL:
                    raise
                warn(f"a value is left out: {error}", kind=f"{self.table.where} {name}")
        return own

    def _say(self, record: Record, message: str) -> None:
        warn(f"{self.table.where}, from row {record.number}: {message}", kind=self.table.where + message)

    def _without_creep(self, record: Record, values: dict[str, Any]) -> None:
        """A column that is only likely to be the creep index must not make an error of a row that cannot use it."""
        column = self.table.columns["secondary_compression_index"]
        if column.rank > PROPER:
            del values["secondary_compression_index"]
            self._say(record, f"{column.title!r} is not used, so the layer does not creep: give its void_ratio too")

    def _strength(self, record: Record, own: dict[str, float]) -> dict[str, float]:
        """An undrained strength goes with no friction, and never with the drained angle."""
        columns = self.table.columns
        if self.cohesion_is_undrained and own.get("cohesion"):
            return self._mapped_to_cohesion(record, own)
        if "undrained_strength" not in record.cells:
            return {}
        title, is_chosen = columns["undrained_strength"].title, columns["undrained_strength"].rank == MAPPED
        if self.table.as_written(record.cells["undrained_strength"]) == 0:
            return {}
        choice = f"columns={{'undrained_strength': {title!r}}}"
        if not is_chosen and (own.get("friction_angle") or own.get("cohesion")):
            self._say(
                record,
                f"the drained cohesion and friction angle are used, and the undrained strength {title!r} is not. "
                f"Choose it with {choice}, or ignore it with columns={{{title!r}: None}}",
            )
            return {}
        if not is_chosen:
            self._say(
                record,
                f"the undrained strength {title!r} is taken as the cohesion, with no friction, which holds for quick "
                f"loading only. Confirm it with {choice}, or give c' and phi'",
            )
        strength = self.table.number(record, "undrained_strength", RULES["undrained_strength"])
        return {"cohesion": strength, "friction_angle": 0.0}

    def _mapped_to_cohesion(self, record: Record, own: dict[str, float]) -> dict[str, float]:
        if not own.get("friction_angle"):
            return {"friction_angle": 0.0}
        strength, angle = (self.table.columns[name] for name in ("cohesion", "friction_angle"))
        is_kept = angle.rank == MAPPED
        outcome = "is added to it, which overstates the strength" if is_kept else "is left out where it is given"
        self._say(
            record,
            f"{strength.title!r} is an undrained strength, and the friction angle {angle.title!r} {outcome}. "
            f"For an undrained analysis, map only columns={{'undrained_strength': {strength.title!r}}}",
        )
        return {} if is_kept else {"friction_angle": 0.0}

    def _weights(self, extent: Extent, values: dict[str, Any]) -> dict[str, Checked]:
        """The total weights above and below the water table, from whichever are given."""
        weights = {}
        if "effective_unit_weight" in values and "saturated_unit_weight" not in values:
            weights["saturated_unit_weight"] = values["effective_unit_weight"] + self.water_weight
        if "unit_weight" in values:
            return weights
        given = [name for name in _WEIGHTS if name in values]
        if not given:
            if column := next((name for name in _WEIGHTS if name in self.table.columns), None):
                raise self.table.error(extent.record.number, column, "the cell is empty")
            return weights
        kind = given[0].partition("_")[0]
        if given == ["dry_unit_weight"]:
            self._say(
                extent.record, "only a dry unit weight is given, so the pore water weighs nothing. Add unit_weight"
            )
        elif kind != "dry" and extent.top < self.water_table:
            self._say(
                extent.record,
                f"the {kind} unit weight is used above the water table too, as no other is given. "
                "Add a unit_weight, or give the water_table",
            )
        return weights | {"unit_weight": values[given[0]]}


def _stack_of_one_borehole(table: Table, borehole: str | float | None) -> Stack:
    if borehole is not None:
        table.records = groups.select(table, "borehole", borehole)
    if borehole is not None or len(groups.labels_in(table, "borehole")) < 2:
        return stack(table)
    # The column may only say where each layer was sampled. Then the depths make one profile.
    several = groups.several(table, "borehole", "boreholes")
    try:
        layers = stack(table) if "top" in table.columns else None
    except InputError as error:
        raise several from error
    if layers is None or layers.surface is not None:
        raise several
    return layers


def _doubt_headers(table: Table) -> None:
    if not any(map(table.has, _WEIGHTS)):
        warn(
            f"{table.where}: no column gives a unit weight, so the ground is weightless and has no stress of its own. "
            f"{table.remedy('unit_weight')}"
        )
    for name, column in table.columns.items():
        symbol = column.spelling.lower().replace("_", "")
        if column.rank > PROPER and symbol in _TWO_MEANINGS and (symbol != "k" or not column.unit):
            warn(
                f"{table.where}: {column.title!r} is taken as {_TWO_MEANINGS[symbol]}. Confirm it with "
                f"columns={{{name!r}: {column.title!r}}}, or ignore it with columns={{{column.title!r}: None}}"
            )


def _doubt_ratio(table: Table) -> None:
    """CR is the compression ratio, unless the table writes Cc in capitals too."""
    cr, cc = table.columns.get("recompression_index"), table.columns.get("compression_index")
    if cr and cr.rank != MAPPED and cr.spelling == "CR" and not (cc and cc.spelling.isupper()):
        warn(
            f"{table.where}: {cr.title!r} is taken as the recompression index Cr. If it is the compression ratio, give "
            f"Cc = CR (1 + e0) in its place; if not, confirm it with columns={{'recompression_index': {cr.title!r}}}"
        )


def _doubt_water_level(table: Table, layers: Stack, depth: float) -> None:
    """Beside elevations, a user may well give the water's elevation too."""
    end = layers.extents[-1].bottom or layers.extents[-1].top
    if layers.surface is None or not layers.surface - end <= depth <= layers.surface:
        return
    if depth > end or depth < min(layers.surface, 0):
        place = "lies below all layers" if depth > end else "puts the ground under standing water"
        warn(
            f"{table.where} gives elevations, but water_table is a depth, and {depth:g} m {place}. "
            f"If that is its elevation, give water_table={layers.surface - depth:g} m"
        )


def _doubt_rock_level(table: Table, layers: Stack, bedrock: Checked | None) -> None:
    """The same for the bedrock, which then lies far below the log."""
    end = layers.extents[-1].bottom or layers.extents[-1].top
    if layers.surface is not None and isinstance(bedrock, float) and end < bedrock < layers.surface < bedrock + 2 * end:
        warn(
            f"{table.where} gives elevations, but bedrock is a depth, and {bedrock:g} m lies below all layers. "
            f"If that is its elevation, give bedrock={layers.surface - bedrock:g} m"
        )


def ground_in(path: FilePath, options: Options, borehole: str | float | None, rest: Mapping[str, Value]) -> Ground:
    """The ground of one borehole. ``rest`` are the other arguments of ``Ground``, to which the table's units apply."""
    water = {name: checked(options.units.marked(value), name, rules(Ground)[name]) for name, value in rest.items()}
    schema = soil_schema(has_water_table="water_table" in water, has_bedrock="bedrock" in water)
    table = Table(path, schema, options)
    layers = _stack_of_one_borehole(table, borehole)
    doubt_unseen(table)
    _doubt_headers(table)
    _doubt_ratio(table)
    soils = _Soils(table, water)
    _doubt_water_level(table, layers, soils.water_table)
    if "effective_unit_weight" in table.columns and "water_unit_weight" in water:
        water["water_unit_weight"] = soils.water_weight  # a sweep of it is shared with the saturated weights
    _doubt_rock_level(table, layers, water.get("bedrock"))
    if "bedrock" not in water and (named := named_bedrock(table, layers.extents)) is not None:
        water["bedrock"] = named
    extents = above_bedrock(table, layers.extents, water["bedrock"]) if "bedrock" in water else layers.extents
    pairs = [(extent.top, soils.soil(extent)) for extent in extents]
    table.plain.doubt()
    with located(table.where):
        return Ground(pairs, **water)
