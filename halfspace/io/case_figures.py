"""A case's [figures]: which to draw, over which part of the grid, and in which colours.

Their numbers are read off a figure, and so a plain one is in the unit that the figure shows.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose
from halfspace.hints import Array
from halfspace.io.text import plain_word
from halfspace.model import units
from halfspace.model.display import Display
from halfspace.model.input_units import PlainArray
from halfspace.model.plain import Entries, check_keys, located
from halfspace.model.values import Rule, checked

WINDOWS = ("x", "y", "z", "distance", "time")
_FOR_ALL = (*WINDOWS, "stretch")
_FOR_ONE = (*_FOR_ALL, "levels", "limits", "fringe_value", "title")
_ANY_NUMBER = Rule("1")


@dataclass(frozen=True)
class FigureChoices:
    """The names to ``show``, or None for all. The options for every figure are ``shared``, and the others by name."""

    show: list[str] | None = None
    shared: Entries = field(default_factory=dict)
    own: Mapping[str, Entries] = field(default_factory=dict)

    def chosen(self, offered: list[str]) -> list[str]:
        """Those that are wanted, of the figures that the case can have."""
        for name in [*(self.show or []), *self.own]:
            if not offered:
                raise InputError(f"this case has no figures, and so none called {name!r}")
            choose("figure", name, offered)
        return [name for name in offered if self.show is None or name in self.show]


def figures_of(entry: Any) -> FigureChoices:
    """From the table, or from the short form that only lists names."""
    table = entry if isinstance(entry, dict) else {"show": entry}
    own = {name: options for name, options in table.items() if isinstance(options, dict) and name not in _FOR_ONE}
    for name, options in own.items():
        with located(name):
            if not isinstance(check_keys(options, _FOR_ONE).get("title", ""), str):
                raise InputError(f"title must be a text, not {options['title']!r}")
    if misplaced := [key for key in table if key in _FOR_ONE and key not in _FOR_ALL]:
        raise InputError(f"{misplaced[0]} belongs to one figure: write it in a table such as [figures.sigma_zz]")
    shared = dict(check_keys({key: table[key] for key in table if key not in own}, ("show", *_FOR_ALL)))
    show = shared.pop("show", True)
    names = [] if isinstance(show, bool) else show if isinstance(show, list) else [show]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f'show must be a list of names, such as ["yield_ratio"], not {show!r}')
    return FigureChoices(None if show is True else list(map(plain_word, names)), shared, own)


def as_shown(value: Any, name: str, variable: xr.DataArray, display: Display) -> Array:
    """Numbers in the unit in which a variable is shown. Those with a unit of their own are converted."""
    scale, base = display.unit(variable)[0], variable.attrs.get("units", "1")
    if isinstance(value, PlainArray):
        return scale * value.to(base, name)
    numbers = []
    for entry in value if isinstance(value, (list, np.ndarray)) else [value]:
        if isinstance(entry, str):
            number, unit = units.split(entry, name)
            entry = number if unit == display.unit(variable)[1] else number * units.factor(unit, base, name) * scale
        numbers.append(entry)
    return np.asarray(checked(numbers, name, _ANY_NUMBER))


def as_range(value: Any, name: str, variable: xr.DataArray, display: Display) -> Array:
    """The same for a lower and an upper limit."""
    ends = np.sort(as_shown(value, name, variable, display))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"{name} must be two different numbers, such as [0, 5], not {value!r}")
    return ends
