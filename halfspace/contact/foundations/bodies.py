"""A footing about its own centroid, with its loads, once it is known that it can stand."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import shapely
from shapely import affinity

from halfspace.contact.foundations.cells import Cells, Neighbour
from halfspace.contact.foundations.triangles import LEAST
from halfspace.doubts import warn
from halfspace.errors import InputError
from halfspace.field.sources import sources_of
from halfspace.hints import Array, Booleans, Integers
from halfspace.model.any_load import SHEARS, Load
from halfspace.model.footing import Footing
from halfspace.model.loads import Circle, Point

CELLS_ACROSS = 7  # the root of a rigid footing's area, on the level 1
_SIDES = 48  # of the polygon that stands for a circle, with the same area
_TOUCH = 1e-6  # of an area, or of its root: so much may stick out or overlap, as outlines are rounded


def _outline_of(load: Load, origin: Array) -> shapely.Polygon:
    if isinstance(load, Circle):
        step = 2 * math.pi / _SIDES
        rim = float(load.radius) * math.sqrt(step / math.sin(step)) * np.exp(1j * step * np.arange(_SIDES))
        return shapely.Polygon(np.column_stack([rim.real, rim.imag]) + (np.array(load._centroid()) - origin))
    if load._has("width"):  # a rectangle about its own centre has the same corners wherever it lies
        return shapely.Polygon(np.array(load._with(x=0.0, y=0.0)._outline()) + (np.array(load._centroid()) - origin))
    return shapely.Polygon(np.array(load._outline()) - origin)


class Applied(NamedTuple):
    """Point forces that stand for a plate's loads, and the cell under each."""

    places: Array
    forces: Array
    cells: Integers


@dataclass(frozen=True)
class Body:
    """``resultant`` is the force, and its products with its own x and y."""

    footing: Footing
    label: str
    centroid: Array
    outline: shapely.Polygon
    loads: list[Load]
    resultant: Array
    neighbours: tuple[Neighbour, ...] = ()

    @classmethod
    def of(cls, footing: Footing, number: int) -> Self:
        """Under the last shares of its loads' histories."""
        loads, centroid = (
            [load._at_last_share() for load in (footing.base, *footing.loads)],
            np.array(footing.base._centroid()),
        )
        arms = [np.r_[1.0, np.array(load._centroid()) + np.array(load._eccentricity()) - centroid] for load in loads]
        resultant = np.sum([load._force() * arm for load, arm in zip(loads, arms, strict=True)], axis=0)
        label = f"footing {number}" + (f" ({footing.name})" if footing.name else "")
        body = cls(footing, label, centroid, _outline_of(footing.base, centroid), loads, resultant)
        body._check_loads()
        return body

    @property
    def depth(self) -> float:
        """Of its base."""
        return float(self.footing.base._depth())

    @property
    def is_rigid(self) -> bool:
        """Or else it is a plate."""
        return self.footing.thickness is None

    @property
    def columns(self) -> Array:
        """The places of its point loads."""
        return np.reshape(
            [np.array(load._centroid()) - self.centroid for load in self.loads if isinstance(load, Point)], (-1, 2)
        )

    @cached_property
    def patches(self) -> list[shapely.Polygon]:
        """The areas of its other loads: columns with a size, walls and floors."""
        return [_outline_of(load, self.centroid) for load in self.loads[1:] if not isinstance(load, Point)]

    @property
    def kind(self) -> Hashable:
        """Footings of one kind can share a mesh."""
        shape = (self.outline.wkb, self.depth, tuple((own.outline.wkb, own.drop) for own in self.neighbours))
        if self.is_rigid:
            return shape
        carried = (self.columns.tobytes(), tuple(patch.wkb for patch in self.patches))
        return shape, self.footing.rigidity, float(self.footing.poisson), carried

    def to_edge(self, places: Array) -> Array:
        """How far inside each place about the centroid lies."""
        if isinstance(self.footing.base, Circle):
            return float(self.footing.base.radius) - np.hypot(*places.T)
        return shapely.distance(self.outline.exterior, shapely.points(places))

    def holds(self, places: Array) -> Booleans:
        """Whether each place about the centroid is on it, or on its edge."""
        slack, base = _TOUCH * math.sqrt(self.outline.area), self.footing.base
        if isinstance(base, Circle):
            return np.hypot(*places.T) <= base.radius + slack
        return shapely.intersects_xy(self.outline.buffer(slack), *places.T)

    def _check_loads(self) -> None:
        for number, load in enumerate(self.loads[1:], start=1):
            if not self.holds(np.array(load._outline()) - self.centroid).all() or self._sticks_out(load):
                name, (x, y) = f" ({load.name})" if load.name else "", load._centroid()
                how = "lies off it" if isinstance(load, Point) else "is not wholly on it"
                raise InputError(f"load {number}{name} of {self.label}, at x = {x:g} and y = {y:g} m, {how}")
        least = LEAST * math.sqrt(self.outline.area)
        if not self.is_rigid and any(patch.area < least**2 for patch in self.patches):
            warn(
                f"a load on {self.label} is narrower than its smallest elements, {least:.2g} m, so the moments right "
                "under it are too low: spread it over the plate's thickness",
                kind="narrow column",
            )
        if any(load._has(name) for load in self.loads for name in SHEARS):
            warn(
                f"the contact is smooth, so the shear on {self.label} is left out: give it as another load, with no "
                "pressure",
                kind="smooth contact",
            )

    def _sticks_out(self, load: Load) -> bool:
        """Across a bay of the outline. A circle's polygon may stand out of another's by a little."""
        if isinstance(load, Point):
            return False
        area = _outline_of(load, self.centroid)
        return bool(area.difference(self.outline).area > 5e-3 * area.area)

    def check_standing(self) -> None:
        """Refuse what pressure alone cannot hold."""
        force, *moments = self.resultant
        if force <= 0:
            raise InputError(
                f"{self.label} carries {force:g} kN, so nothing holds it down: add its own weight, or pass "
                "lift_off=False"
            )
        offset = np.array(moments) / force
        base = self.footing.base
        beyond_rim = isinstance(base, Circle) and np.hypot(*offset) >= base.radius  # which its polygon passes a little
        if beyond_rim or not self.outline.convex_hull.contains(shapely.Point(offset)):
            raise InputError(
                f"the resultant of {self.label} lies ({offset[0]:g}, {offset[1]:g}) m from its centroid, on or outside "
                "its outline: it would overturn"
            )

    def applied(self, cells: Cells, elements: Callable[[shapely.Polygon], float]) -> Applied:
        """An area is cut along the cells, so that a pressure all over meets theirs at the same points.

        Where the plate has smaller ``elements`` under it, it is cut finer than those.
        """
        parts = [
            self._column(load, cells) if isinstance(load, Point) else self._spread(load, cells, elements)
            for load in self.loads
        ]
        return Applied(*(np.concatenate(own) for own in zip(*parts, strict=True)))

    def _column(self, load: Load, cells: Cells) -> Applied:
        place = np.array([load._centroid()]) - self.centroid
        return Applied(place, np.array([load._force()]), cells.nearest(place))

    def _spread(self, load: Load, cells: Cells, elements: Callable[[shapely.Polygon], float]) -> Applied:
        source = sources_of(load._with(shear_x=0.0, shear_y=0.0), 0.0)[0]
        traction = (source.acts(source.table) if source.acts else [])[0]
        origin = np.array([traction.x, traction.y], float) - self.centroid
        area = (
            shapely.Polygon(np.array(traction.corners, float) + origin)
            if traction.corners
            else _outline_of(load, self.centroid)
        )
        is_all = area.symmetric_difference(self.outline).area < 1e-12 * area.area if area.is_valid else False
        step = elements(_outline_of(load, self.centroid)) / 3
        parts, owners = (cells, np.arange(len(cells))) if is_all else cells.within(shapely.make_valid(area), step)
        places = parts.points.reshape(-1, 2)
        forces = (
            (traction.pressure + (places - origin) @ np.array(traction.slope, float)) * np.repeat(parts.area, 4) / 4
        )
        return Applied(places, forces, np.repeat(owners, 4))


def _in_plan(bodies: Sequence[Body]) -> Array:
    return np.array([affinity.translate(body.outline, *body.centroid) for body in bodies])


def with_neighbours(bodies: Sequence[Body]) -> list[Body]:
    """Each with the footings that are too small and too near for its usual cells."""
    shapes = _in_plan(bodies)
    sizes = np.sqrt(shapely.area(shapes)) / CELLS_ACROSS
    found: list[list[Neighbour]] = [[] for _ in bodies]
    for a, b in sorted(shapely.STRtree(shapes).query(shapes, "dwithin", 2 * sizes).T.tolist()):
        outline = affinity.translate(bodies[b].outline, *(bodies[b].centroid - bodies[a].centroid).round(9))
        neighbour = Neighbour(b, outline, abs(bodies[a].depth - bodies[b].depth))
        if a != b and neighbour.cell_size(bodies[a].outline) < sizes[a]:
            found[a].append(neighbour)
    return [replace(body, neighbours=tuple(own)) for body, own in zip(bodies, found, strict=True)]


def check_apart(bodies: Sequence[Body]) -> None:
    """Footings may touch, but not overlap in plan."""
    shapes = _in_plan(bodies)
    first, second = shapely.STRtree(shapes).query(shapes, "intersects")
    for a, b in zip(first[first < second], second[first < second], strict=True):
        if (shared := shapes[a].intersection(shapes[b]).area) > 1e-4 * min(shapes[a].area, shapes[b].area):
            raise InputError(
                f"{bodies[a].label} and {bodies[b].label} overlap by {shared:.3g} m^2 in plan: move them apart, or "
                "join them in one Polygon"
            )
