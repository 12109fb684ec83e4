"""Forces and moments along the axes, as structural engineers give them, and the shear and eccentricity that they make.

They follow the right-hand rule with z up. So a force N that presses down at (e_x, e_y) has My = N e_x and Mx = -N e_y.
"""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.hints import Numbers
from halfspace.io.tables.schema import loose_units, squeezed
from halfspace.io.tables.table import Table
from halfspace.io.tables.totals import Record
from halfspace.io.text import note
from halfspace.model import units
from halfspace.model.plain import Entries, load_rules, make_load
from halfspace.model.values import FORCE, LINE_FORCE, Checked, Rule

_FORCES, _MOMENTS = ("kN", "kN/m"), ("kN m", "kN m/m")
UNITS = {"Fx": _FORCES, "Fy": _FORCES, "Fz": _FORCES, "Mx": _MOMENTS, "My": _MOMENTS, "Mz": _MOMENTS}
SPELLINGS = {
    "Fx": "f1 force_x hx vx rx! horizontal_x horizontal_force_x horizontal_load_x reaction_x px!",
    "Fy": "f2 force_y hy vy ry! horizontal_y horizontal_force_y horizontal_load_y reaction_y py!",
    "Fz": "f3 force_z rz! reaction_z pz!",
    "Mx": "m1 moment_x mxx moment_about_x",
    "My": "m2 moment_y myy moment_about_y",
    "Mz": "m3 moment_z mzz moment_about_z",
}
_OWN_AXIS = {squeezed(word.rstrip("!")): name for name, words in SPELLINGS.items() for word in (name, *words.split())}
_LEVEL = ("hy", "vy", "horizontaly", "horizontalforcey", "horizontalloady")  # these say that y is not up
_SHEAR_OF = {"Fx": "shear_x", "Fy": "shear_y"}
_ECCENTRICITY_OF = {"My": ("eccentricity_x", 1), "Mx": ("eccentricity_y", -1)}


class Action(NamedTuple):
    """A force or a moment on a footing, along our axes and in our units, and where it was read."""

    value: float
    unit: str
    place: str
    title: str


def stated(value: Checked, unit: str) -> str | xr.DataArray:
    """A value with its unit, which tells a load whether a shear is a force or a traction."""
    return value.assign_attrs(units=unit) if isinstance(value, xr.DataArray) else f"{float(value)!r} {unit}"


class Axes:
    """Which column of a table gives which action, and with what sign. ``vertical`` names that of the force."""

    def __init__(self, table: Table, vertical: str, *, are_reactions: bool) -> None:
        self._table, self._vertical, self._are_reactions = table, vertical, are_reactions
        self._y_is_up = self._own_axis(vertical) == "Fy"
        self._used: set[str] = set()
        self._sources = {name: self._source(name) for name in ("Fx", "Fy", "Mx", "My")}
        self._torsion = self._column_on("My") if self._y_is_up else "Mz"
        if not self._y_is_up:
            self._check_vertical()

    def _own_axis(self, name: str) -> str | None:
        """What the header itself says, whatever it is mapped to."""
        column = self._table.columns.get(name)
        if column is None:
            return None
        readings = [column.spelling, *(words for words, unit in loose_units(column.title) if units.is_unit(unit))]
        return next(filter(None, (_OWN_AXIS.get(squeezed(words)) for words in readings)), None)

    def _column_on(self, axis: str) -> str | None:
        names = (name for name in UNITS if name != self._vertical and self._own_axis(name) == axis)
        return next(names, None)

    def _source(self, name: str) -> tuple[str | None, int]:
        """Right-handed axes with y up have their z along our -y."""
        sign = -1 if self._are_reactions else 1
        if self._y_is_up and name in ("Fy", "My") and (column := self._column_on(f"{name[0]}z")):
            return column, -sign
        is_upright = self._y_is_up and name == "My" and self._own_axis(name) == name
        return None if is_upright else name, sign

    def _sizes(self, name: str | None) -> list[float]:
        cells = (record.cells.get(name or "", 0.0) for record in self._table.records)
        return [0.0 if math.isnan(value := self._table.as_written(cell)) else abs(value) for cell in cells]

    def _check_vertical(self) -> None:
        """The weight of a building is far more than what pushes it sideways, taken over all its load cases."""
        table, columns = self._table, self._table.columns
        if "Fy" not in columns or table.is_mapped("Fy") or squeezed(columns["Fy"].spelling) in _LEVEL:
            return
        upright = self._column_on("Fz") or self._vertical
        if upright not in columns and (table.has("pressure") or table.has("force")):
            return
        if upright == self._vertical and upright in columns and self._own_axis(upright) != "Fz":
            return  # a column such as "Vertical load" leaves no doubt
        along_x, along_y, along_z = (sum(self._sizes(name)) for name in ("Fx", "Fy", upright))
        if along_y <= 2 * along_z or (along_z and along_y <= along_x):
            return
        if upright not in table.filled and any(self._sizes("Mx") + self._sizes("My")):
            return  # no plane frame has these, so the vertical force is merely missing
        title = columns["Fy"].title
        message = (
            f"{table.where}: the vertical axis seems to be y, as {title!r} holds the largest forces. If so, say it "
            f"with columns={{'force': {title!r}}}; if z is up, confirm it with columns={{'Fy': {title!r}}}"
        )
        if not table.is_mapped(self._vertical):
            raise InputError(message)
        warn(message)

    def read(self, record: Record, name: str, rule: Rule) -> Action:
        """One cell, with its sign as written."""
        table = self._table
        value = table.number(record, name, rule)
        return Action(value, rule.unit, table.place(record.number, name), table.columns[name].title)

    def actions(self, record: Record, *, plane: bool) -> dict[str, Action]:
        """Those of Fx, Fy, Mx and My that are not 0. On a plane load they are per metre."""
        found = {}
        for name, (column, sign) in self._sources.items():
            if column in record.cells and column and self._table.as_written(record.cells[column]) != 0:
                action = self.read(record, column, Rule(UNITS[name][plane]))
                found[name] = action._replace(value=sign * action.value)
                self._used.add(column)
        self._doubt_unused(record)
        return found

    def _doubt_unused(self, record: Record) -> None:
        table, used = self._table, {self._vertical, *(column for column, _ in self._sources.values())}
        for name in (name for name in ("force", *UNITS) if name in record.cells and name not in used):
            if abs(table.as_written(record.cells[name])) > 0:
                title = table.columns[name].title
                what = "a moment about the vertical (torsion) is lost, as no load takes one. Ignore"
                if name != self._torsion:
                    what = (
                        f"a load is lost. If it is the whole downward load, map it with columns={{'force': {title!r}}}"
                    )
                    what += "; parts must be added up in one column. Or ignore"
                warn(f"{table.where}: {title!r} is not used, so {what} it on purpose with columns={{{title!r}: None}}")

    def say_rule(self) -> None:
        """Tell which signs were taken, if any mattered."""
        if not (self._used or self._are_reactions):
            return
        columns = self._table.columns
        effects = {"Fx": "pushes towards {}x", "Fy": "pushes towards {}y"}
        effects |= {"Mx": "presses the {}y edge down", "My": "presses the {}x edge down"}
        parts = [f"{columns[self._vertical].title!r} presses down"] if self._vertical in columns else []
        for name, (column, sign) in self._sources.items():
            if column in self._used and column:
                parts.append(f"{columns[column].title!r} " + effects[name].format("+-"[(sign < 0) != (name == "Mx")]))
        meaning = "support reactions, opposite to the loads" if self._are_reactions else "loads, not reactions"
        up = "y up (its z is our -y)" if self._y_is_up else "z up"
        note(
            f"{self._table.where}: read as {meaning}, at the base and along the global axes, by the right-hand rule "
            f"with {up}. Where positive, {', '.join(parts)}"
        )


def force_rule(*, plane: bool) -> Rule:
    """Of a total force."""
    return LINE_FORCE if plane else FORCE


def _ignoring(action: Action) -> str:
    return f"ignore the column with columns={{{action.title!r}: None}}"


def _doubt_dropped(kind: str, name: str, action: Action) -> None:
    what = "moment" if name in _ECCENTRICITY_OF else "horizontal load"
    warn(
        f"{action.place}: a {kind} takes no {name}, so this {what} is lost, here and in any later row. Give the "
        f"footing as a rectangle, circle or polygon, or {_ignoring(action)}",
        kind=f"{kind} {name} {action.title}",
    )


def _eccentricity(moment: Action, force: Numbers) -> Numbers:
    if np.any(force == 0):
        raise InputError(
            f"the moment in {moment.title!r} has no vertical force beside it, and a pressure cannot carry it alone. "
            f"Use a combination that includes the weight, or {_ignoring(moment)}"
        )
    if np.any(force < 0):
        warn(
            f"{moment.place}: the force pulls upwards, so the moment makes an eccentric tension, which a footing "
            "cannot exert. Add the footing's weight, or check the sign",
            kind="uplift",
        )
    return moment.value / force


def _is_given(value: object) -> bool:
    return not (isinstance(value, float) and value == 0) and not re.match(r"-?0\.0 ", str(value))


def with_actions(kind: str, given: Entries, actions: Mapping[str, Action], *, is_offset: bool) -> Entries:
    """A load's arguments, with these actions as its shear, eccentricity or moment.

    With ``is_offset`` an eccentricity that it has is that of its column, and a moment adds to it.
    """
    rules, arguments = load_rules(kind), dict(given)
    for name, action in actions.items():
        key, sign = _ECCENTRICITY_OF.get(name) or (_SHEAR_OF[name], 1)
        key = "moment" if name == "My" and key not in rules else key
        own = given.get(key, 0.0)
        if key not in rules:
            _doubt_dropped(kind, name, action)
        elif key.startswith("eccentricity"):
            force = given["force"] if "force" in given else make_load({"type": kind, **given})._force()
            offset = sign * _eccentricity(action, force)
            if is_offset or not _is_given(own):
                arguments[key] = own + offset
            elif np.any(np.abs(own - offset) > 0.005 + 0.01 * np.abs(offset)):  # the rounding of a printed table
                raise InputError(f"{key} and {action.title!r} disagree: keep one, or {_ignoring(action)}")
        elif _is_given(own):
            raise InputError(f"{key} and {action.title!r} give the same action: keep one, or {_ignoring(action)}")
        else:
            arguments[key] = stated(action.value, action.unit)
    return arguments
