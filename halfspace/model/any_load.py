"""What every load can say about itself, and the list of all kinds of load."""

import re
from collections.abc import Iterable
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np

from halfspace.errors import InputError
from halfspace.hints import Numbers, Pair
from halfspace.model.base import Model, model, rules

MOST_LOADS = 100_000
_ACTION = re.compile("kN|kPa")

LOAD_TYPES: dict[str, type["Load"]] = {}
"""Every kind of load, by the name that case files, tables and stored results give it. A class enters as it is made."""


class Symbol(NamedTuple):
    """How a section draws a load: as a bar with arrows, as a block on the ground, or as a bare bar.

    ``skyline`` shapes the top of a block, as (x, share of the full height) pairs. Without it the top is level.
    """

    style: Literal["arrows", "block", "bar"]
    downwards: bool = True
    skyline: tuple[tuple[float, float], ...] = ()


@model
class Load(Model):
    """The base class of all loads, for annotations and for loads of your own.

    Args:
        name: Labels the load in plots and tables.

    Example:
        >>> isinstance(hs.Strip(pressure=100, width=2), hs.Load)
        True
    """

    # The methods below answer from the arguments with the usual names, so most loads only add an outline and an area.
    # Their underscores leave every plain name free for an argument, as those of a named tuple do. They compute
    # with the arguments as they are, so a swept load is aligned first.

    name: str | None = None
    plane: ClassVar[bool] = False  # runs along y without end
    _type: ClassVar[str] = "Load"  # its name in LOAD_TYPES; if it is not listed, the path of the class

    def __init_subclass__(cls, *, listed: bool = True) -> None:
        super().__init_subclass__()
        name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        built_in = name in LOAD_TYPES and LOAD_TYPES[name].__module__.startswith("halfspace.")
        if built_in or not listed or name.startswith("_"):
            cls._type = f"{cls.__module__}.{cls.__name__}"
        else:
            cls._type, LOAD_TYPES[name] = name, cls

    @classmethod
    def _actions(cls) -> list[str]:
        """The arguments that say how hard it acts, and not where: pressures, forces and moments."""
        return [name for name, rule in rules(cls).items() if _ACTION.match(rule.unit)]

    def _argument(self, name: str) -> Numbers:
        """0 if this kind has no such argument."""
        return getattr(self, name, 0.0)

    def _outline(self) -> list[Pair]:
        """Its (x, y) in plan: the corners of an area, the ends of a plane load, or one point."""
        return [self._centroid()]

    def _depth(self) -> Numbers:
        """Of the plane on which it acts."""
        return self._argument("depth")

    def _centroid(self) -> Pair:
        """The point in plan through which its pressure acts, without any moment."""
        return self._argument("x"), self._argument("y")

    def _area(self) -> Numbers:
        """In plan; of a plane load, per metre."""
        return 0.0

    def _force(self) -> Numbers:
        """Its resultant; of a plane load, per metre."""
        return self._argument("pressure") * self._area() if self._has_pressure() else self._argument("force")

    def _moment(self) -> Numbers:
        """About its centroid, positive if it presses the +x edge down."""
        return self._argument("moment")

    def _has_pressure(self) -> bool:
        """Whether it is spread over an area."""
        return "pressure" in rules(type(self))

    def _pressure_bound(self) -> Numbers:
        """The size of the terms that are summed to its stresses, and so of their rounding."""
        return np.abs(self._argument("pressure"))

    def _at_unit_pressure(self) -> Self:
        """The same shape under a pressure of 1, and no other action."""
        return self._with(**{name: float(name == "pressure") for name in self._actions()})

    def _without_pressure(self) -> list[Self]:
        """What acts beside its pressure, such as a moment: one load, or none."""
        acts = any(np.any(self._argument(name)) for name in self._actions() if name != "pressure")
        return [self._with(pressure=0.0)] if acts else []

    def _symbol(self) -> Symbol:
        """How it is drawn, once all its arguments are fixed."""
        return Symbol("bar")


def as_loads(loads: Load | Iterable[Load]) -> list[Load]:
    """One load or several, as a list."""
    given: list[object] = list(loads) if isinstance(loads, Iterable) and not isinstance(loads, str) else [loads]
    if len(given) > MOST_LOADS:
        raise InputError(f"loads has {len(given):,} entries, but at most {MOST_LOADS:,} are allowed")
    listed = []
    for load in given:
        if not isinstance(load, Load):
            raise InputError(f"loads must be a load such as hs.Strip(...), or a list of them, but holds {load!r}")
        listed.append(load)
    return listed
