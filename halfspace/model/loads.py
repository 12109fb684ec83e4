"""The loads. Pressures and forces act downwards, and are net of the ground's surcharge."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from halfspace.errors import InputError
from halfspace.model.base import Argument, Model, number
from halfspace.model.outlines import Pairs, checked_pairs, simple_polygon, stacked
from halfspace.model.values import DEPTH, POSITION, PRESSURE, SIZE, Rule, Value, checked, labelled

MOST_LOADS = 100_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Load(Model):
    """Any load. ``name`` labels it in plots."""

    name: str | None = None
    plane: ClassVar[bool] = False  # runs along y without end

    def _outline(self) -> list[tuple[Any, Any]]:
        """Its (x, y) in plan: the corners of an area, the ends of a plane load, or one point."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Band(Load):
    pressure: Value = number(PRESSURE)
    width: Value = number(SIZE)
    x: Value = number(POSITION, 0.0)
    plane = True

    def _outline(self) -> list[tuple[Any, Any]]:
        return [(self.x - self.width / 2, 0.0), (self.x + self.width / 2, 0.0)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Strip(_Band):
    """Uniform ``pressure`` on a strip of full ``width``, centred on ``x``, at any ``depth`` (Borowicka 1958)."""

    depth: Value = number(DEPTH, 0.0)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RigidStrip(_Band):
    """A smooth rigid strip under a mean ``pressure``. A positive ``moment`` (kN m/m) presses the +x edge down."""

    moment: Value = number(Rule("kN m/m"), 0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        moment, pressure, width = (labelled(getattr(self, name), name) for name in ("moment", "pressure", "width"))
        try:
            lifts = np.any(abs(moment) > abs(pressure) * width**2 / 4 * (1 + 1e-14))
        except ValueError as error:
            raise InputError("moment, pressure and width share a dimension, but not its length") from error
        if lifts:
            warnings.warn(
                "the moment exceeds pressure * width^2 / 4, so an edge of the punch would lift; "
                "the result assumes that it pulls on the ground",
                stacklevel=3,
            )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Disc(Load):
    pressure: Value = number(PRESSURE)
    radius: Value = number(SIZE)
    x: Value = number(POSITION, 0.0)
    y: Value = number(POSITION, 0.0)

    def _outline(self) -> list[tuple[Any, Any]]:
        turns = [math.tau * k / 96 for k in range(96)]
        return [(self.x + self.radius * math.cos(turn), self.y + self.radius * math.sin(turn)) for turn in turns]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RigidCircle(_Disc):
    """A smooth rigid circular punch under a mean ``pressure`` (Boussinesq)."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Circle(_Disc):
    """Uniform ``pressure`` on a circle at the surface, such as a tank."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Line(Load):
    """A ``force`` per metre along y, at any ``depth`` (Flamant, Melan)."""

    force: Value = number(Rule("kN/m"))
    x: Value = number(POSITION, 0.0)
    depth: Value = number(DEPTH, 0.0)
    plane = True

    def _outline(self) -> list[tuple[Any, Any]]:
        return [(self.x, 0.0)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Point(Load):
    """A ``force`` at a point, at any ``depth`` (Boussinesq, Mindlin)."""

    force: Value = number(Rule("kN"))
    x: Value = number(POSITION, 0.0)
    y: Value = number(POSITION, 0.0)
    depth: Value = number(DEPTH, 0.0)

    def _outline(self) -> list[tuple[Any, Any]]:
        return [(self.x, self.y)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Rectangle(Load):
    """Uniform ``pressure`` on a rectangle centred on ``x``, ``y``, at any ``depth``.

    ``width`` runs along x and ``length`` along y, before the turn by ``angle`` from x towards y.
    """

    pressure: Value = number(PRESSURE)
    width: Value = number(SIZE)
    length: Value = number(SIZE)
    x: Value = number(POSITION, 0.0)
    y: Value = number(POSITION, 0.0)
    depth: Value = number(DEPTH, 0.0)
    angle: Value = number(Rule("degree"), 0.0)

    def _corners(self) -> tuple[list[tuple[Any, Any]], Any, Any]:
        """The corners about the centre, and the cosine and sine of the turn, which are exact for right angles."""
        turn = np.radians(self.angle % 360)
        c, s = np.cos(turn) * (self.angle % 180 != 90), np.sin(turn) * (self.angle % 180 != 0)
        bx, by, lx, ly = c * self.width / 2, s * self.width / 2, -s * self.length / 2, c * self.length / 2
        return [(-bx - lx, -by - ly), (bx - lx, by - ly), (bx + lx, by + ly), (lx - bx, ly - by)], c, s

    def _outline(self) -> list[tuple[Any, Any]]:
        return [(self.x + x, self.y + y) for x, y in self._corners()[0]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Paired(Load):
    """A load with a list of pairs, which ``pairs`` names together with the rules of both entries."""

    pairs: ClassVar[tuple[str, tuple[Rule, Rule]]]

    def __post_init__(self) -> None:
        super().__post_init__()
        name, rules = self.pairs
        object.__setattr__(self, name, checked_pairs(getattr(self, name), name, rules))

    def arguments(self, *owner: str) -> Iterator[Argument]:
        """The arguments that are swept."""
        yield from super().arguments(*owner)
        name, rules = self.pairs
        for k, pair in enumerate(getattr(self, name)):
            for j, entry in enumerate(pair):
                if not isinstance(entry, float):
                    yield Argument(f"{name}_{k}_{j}", entry, rules[j].unit, owner)

    def map(self, change: Callable[[Any], Any]) -> Self:
        """An unchecked copy in which ``change`` has replaced every swept value."""
        name = self.pairs[0]
        pairs = tuple(tuple(v if isinstance(v, float) else change(v) for v in pair) for pair in getattr(self, name))
        return super().map(change)._with(**{name: pairs})


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Profile(_Paired):
    """Surface pressure along straight lines between ``points``, (x, pressure) pairs. A repeated x makes a step."""

    points: Pairs
    plane = True
    pairs = ("points", (POSITION, PRESSURE))

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.points) < 2:
            raise InputError(f"points needs at least 2 (x, pressure) pairs, not {len(self.points)}")
        x = stacked(self.points, "points")[..., 0]
        if (np.diff(x) < 0).any() or (x[:, 0] == x[:, -1]).any():
            raise InputError("the x of points must rise from first to last; a repeated x makes a step")

    def _outline(self) -> list[tuple[Any, Any]]:
        return [(self.points[0][0], 0.0), (self.points[-1][0], 0.0)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Polygon(_Paired):
    """Uniform ``pressure`` inside the (x, y) ``vertices``, convex or not, in either winding, at any ``depth``."""

    pressure: Value = number(PRESSURE)
    vertices: Pairs
    depth: Value = number(DEPTH, 0.0)
    pairs = ("vertices", (POSITION, POSITION))

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "vertices", simple_polygon(self.vertices))

    def _outline(self) -> list[tuple[Any, Any]]:
        return list(self.vertices)


EMBANKMENT = {
    "height": SIZE,
    "crest_width": DEPTH,
    "slope": Rule("1", 0.0, ends="[)"),
    "unit_weight": Rule("kN/m^3", 0.0),
    "x": POSITION,
}


def embankment(
    *, height: Value, crest_width: Value, slope: Value, unit_weight: Value, x: Value = 0.0, name: str | None = None
) -> Profile:
    """The weight of a symmetric embankment centred on ``x``. Its sides run ``slope`` metres for each of height."""
    given = zip(EMBANKMENT.items(), (height, crest_width, slope, unit_weight, x), strict=True)
    height, crest_width, slope, unit_weight, x = (labelled(checked(v, key, rule), key) for (key, rule), v in given)
    crest, toe, pressure = crest_width / 2, crest_width / 2 + slope * height, unit_weight * height
    return Profile(points=[(x - toe, 0), (x - crest, pressure), (x + crest, pressure), (x + toe, 0)], name=name)


LOAD_TYPES: dict[str, type[Load]] = {
    "strip": Strip,
    "rigid_strip": RigidStrip,
    "rigid_circle": RigidCircle,
    "line": Line,
    "point": Point,
    "profile": Profile,
    "circle": Circle,
    "rectangle": Rectangle,
    "polygon": Polygon,
}


def as_loads(loads: Load | Iterable[Load]) -> list[Load]:
    """One load or several, as a list."""
    listed: list[Any] = list(loads) if isinstance(loads, Iterable) and not isinstance(loads, str) else [loads]
    if len(listed) > MOST_LOADS:
        raise InputError(f"loads has {len(listed):,} entries, but at most {MOST_LOADS:,} are allowed")
    for load in listed:
        if not isinstance(load, Load):
            raise InputError(f"loads must be a load such as hs.Strip(...), or a list of them, but holds {load!r}")
    return listed
