"""What every load can say about itself, and the list of all kinds of load."""

import functools
import re
from collections.abc import Iterable, Iterator
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np

from halfspace.errors import InputError
from halfspace.hints import Numbers, Pair
from halfspace.model.base import Argument, Change, Model, model, optional, rules
from halfspace.model.outlines import OptionalPairList, check_history, checked_pairs, doubt_plain_times
from halfspace.model.values import Rule, not_negative
from halfspace.numerics import cubature

MOST_LOADS = 100_000
SHEARS = ("shear_x", "shear_y")
_ACTION = re.compile("kN|kPa")

LOAD_TYPES: dict[str, type["Load"]] = {}
"""Every kind of load, by the name that case files, tables and stored results give it. A class enters as it is made."""


class Symbol(NamedTuple):
    """How a section draws a load: as a bar with arrows, a block or a dome on the ground, a pile, or a bare bar.

    ``skyline`` shapes the top of a block, as (x, share of the full height) pairs. Without it the top is level.
    ``tilt`` is a plane, as its value at the centroid and its slopes along x and y. The load has lifted off where it is
    negative, and arrows take their length from it. ``base`` says whether a pile's base carries anything.
    """

    style: Literal["arrows", "block", "dome", "pile", "bar"]
    downwards: bool = True
    skyline: tuple[tuple[float, float], ...] = ()
    tilt: tuple[float, float, float] | None = None
    base: bool = False


@model
class Load(Model):
    """The base class of all loads, for annotations and for loads of your own.

    Args:
        name: Labels the load in plots and tables.
        history: (time, share) pairs, with the time in s or as a text such as "30 day", joined by straight lines. A
            repeated time is a step. The share is 0 before the first pair, and stays after the last. By default the
            whole load acts from time 0 on. A call without a time uses the last share.

    Example:
        >>> isinstance(hs.Strip(pressure=100, width=2), hs.Load)
        True
    """

    # The methods below answer from the arguments with the usual names, so most loads only add an outline and an area.
    # Their underscores leave every plain name free for an argument, as those of a named tuple do. They compute
    # with the arguments as they are, so a swept load is aligned first.

    name: str | None = None
    history: OptionalPairList = optional()
    plane: ClassVar[bool] = False  # runs along y without end
    _type: ClassVar[str] = "Load"  # its name in LOAD_TYPES; if it is not listed, the path of the class
    # The arguments that are lists of pairs, with the rules of both entries.
    _pairs: ClassVar[dict[str, tuple[Rule, Rule]]] = {"history": (not_negative("s"), Rule("1"))}

    def __init_subclass__(cls, *, listed: bool = True) -> None:
        super().__init_subclass__()
        name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        built_in = name in LOAD_TYPES and LOAD_TYPES[name].__module__.startswith("halfspace.")
        if built_in or not listed or name.startswith("_"):
            cls._type = f"{cls.__module__}.{cls.__name__}"
        else:
            cls._type, LOAD_TYPES[name] = name, cls

    def __post_init__(self) -> None:
        super().__post_init__()
        typed = self.history
        for name, pair_rules in self._pairs.items():
            if name != "history" or self.history is not None:
                object.__setattr__(self, name, checked_pairs(getattr(self, name), name, pair_rules))
        if self.history is not None:
            check_history(self.history)
            doubt_plain_times(typed)

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        yield from super().arguments(*owner)
        for name, pair_rules in self._pairs.items():
            for k, pair in enumerate(getattr(self, name) or ()):
                for j, entry in enumerate(pair):
                    if not isinstance(entry, float):
                        yield Argument(f"{name}_{k}_{j}", entry, pair_rules[j].unit, owner)

    def map(self, change: Change) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        load = super().map(change)
        for name in self._pairs:
            if pairs := getattr(self, name):
                changed = tuple(tuple(v if isinstance(v, float) else change(v) for v in pair) for pair in pairs)
                load = load._with(**{name: changed})
        return load

    @classmethod
    def _actions(cls) -> list[str]:
        """The arguments that say how hard it acts, and not where: pressures, forces and moments."""
        names = [name for name, rule in rules(cls).items() if _ACTION.match(rule.unit)]
        return [name for name in names if name != "force" or "pressure" not in names]  # which stands for the pressure

    def _argument(self, name: str) -> Numbers:
        """0 if this kind has no such argument."""
        return getattr(self, name, 0.0)

    def _has(self, name: str) -> bool:
        """Whether that argument is other than 0 anywhere in its sweep, aligned or not."""
        value = self._argument(name)
        return value != 0 if isinstance(value, float) else bool(np.any(value != 0))

    def _outline(self) -> list[Pair]:
        """Its (x, y) in plan: the corners of an area, the ends of a plane load, or one point."""
        return [self._centroid()]

    def _depth(self) -> Numbers:
        """Of the plane on which it acts."""
        return self._argument("depth")

    def _levels(self) -> list[Numbers]:
        """All depths at which its stress may jump or be unbounded."""
        return [self._depth()]

    def _has_shaft(self) -> bool:
        """Whether it acts over a range of depths, as a pile does, and not on one plane."""
        return len(self._levels()) > 1

    def _centroid(self) -> Pair:
        """The point in plan through which its pressure acts, without any moment."""
        return self._argument("x"), self._argument("y")

    def _area(self) -> Numbers:
        """In plan; of a plane load, per metre."""
        return 0.0

    def _force(self) -> Numbers:
        """Its resultant; of a plane load, per metre."""
        return self._argument("pressure") * self._area() if self._has_pressure() else self._argument("force")

    def _eccentricity(self) -> Pair:
        """Of its resultant from the centroid, where that is given as an offset and not as a moment."""
        return self._argument("eccentricity_x"), self._argument("eccentricity_y")

    def _shear(self) -> Pair:
        """Its horizontal resultant; of a plane load, per metre."""
        x, y = (self._argument(name) * (self._area() if self._has_pressure() else 1.0) for name in SHEARS)
        return x, y

    def _moment(self) -> Numbers:
        """About its centroid, positive if it presses the +x edge down."""
        return self._argument("moment")

    def _has_pressure(self) -> bool:
        """Whether it is spread over an area."""
        return "pressure" in rules(type(self))

    def _is_footing(self) -> bool:
        """Whether a table of footings lists it. It is asked before a sweep is aligned."""
        return "pressure" in rules(type(self)) and bool(np.any(self._argument("pressure") > 0))

    def _base(self) -> list[cubature.Node]:
        """Points and weights for a mean over its area; across a plane load, at y = 0."""
        outline = self._outline()
        if self.plane:
            return cubature.across(outline[0][0], outline[-1][0], 0.0)
        if len(outline) < 3 or any(np.ndim(entry) for vertex in outline for entry in vertex):
            raise InputError(f"the mean over a {self._type} needs an outline that is not swept: make a call for each")
        return cubature.polygon([(float(x), float(y)) for x, y in outline])

    def _pressure_bound(self) -> Numbers:
        """The size of the terms that are summed to its stresses, and so of their rounding."""
        return sum(np.abs(self._argument(name)) for name in ("pressure", *SHEARS)) if self._has_pressure() else 0.0

    def _scaled(self, share: Numbers) -> Self:
        """The same shape under a share of every action."""
        return self._with(**{name: self._argument(name) * share for name in self._actions()})

    def _shear_alone(self) -> list[Self]:
        """Its horizontal part: one load, or none."""
        others = [name for name in self._actions() if name not in SHEARS]
        return [self._with(**dict.fromkeys(others, 0.0))] if any(map(self._has, SHEARS)) else []

    def _at_last_share(self) -> Self:
        """What its history leaves of it, without that history."""
        return self if self.history is None else self._scaled(self.history[-1][1])._with(history=None)

    def _at_surface(self) -> Self:
        """The same load, moved up to the surface."""
        return self._with(depth=0.0)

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


def extent(loads: Iterable[Load], axis: int) -> Pair:
    """The least and the greatest x (axis 0) or y (axis 1) of the outlines of aligned loads."""
    places = [corner[axis] for load in loads for corner in load._outline()]
    return functools.reduce(np.minimum, places), functools.reduce(np.maximum, places)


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
