"""All footings together, on ever finer meshes until the difference between two is within the tolerance."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from scipy import spatial

from halfspace.contact.foundations.bodies import Body
from halfspace.contact.foundations.interaction import Interaction
from halfspace.contact.foundations.meshes import STEP, Mesh
from halfspace.contact.foundations.pressing import Bounds, Contact
from halfspace.contact.foundations.support import Support
from halfspace.doubts import warn
from halfspace.field.threads import counted
from halfspace.hints import Array, Booleans, Integers
from halfspace.model.any_load import Load

RAFT_SETTLEMENT, RAFT_MOMENTS = 5.0, 30.0  # times the tolerance
_MOST_CELLS = 5000
_MOST_PASSES, _MEMORY = 200, 12  # between the footings; and of Anderson's acceleration
_OF_DIFFERENCE = 0.5  # the error falls with about the third power of the size of the cells, which would give 0.42
_ROUGH = 3e-3  # the error that the edge of a partial contact may leave on the first mesh
_SMALL_TILT = 0.05  # of the settlement over the footing's size: a lesser tilt is judged against that
_BESIDE_COLUMN = 0.05  # of the root of a raft's area. Nearer, the moments grow without bound.


class Outcome(NamedTuple):
    """A footing's contact, with the mean settlement of the ground under each of its cells."""

    contact: Contact
    sunk: Array

    @property
    def is_limp(self) -> bool:
        """Whether it is a plate that bends more sharply than its mesh, and so is better told by the ground."""
        bending = self.contact.mesh.bending
        return bending is not None and not bending.is_resolved

    def plane(self) -> Array:
        """The settlement and the tilts that fit it best."""
        contact, cells = self.contact, self.contact.mesh.cells
        if contact.body.is_rigid:
            return contact.movement
        settled, root = self.sunk if self.is_limp else contact.shape(cells.centroid)[0], np.sqrt(cells.area)
        return np.linalg.lstsq(contact.mesh.modes * root[:, None], settled * root, rcond=None)[0]


class Errors(NamedTuple):
    """Estimated, as shares. That of the moments is NaN where there are none."""

    settlement: float
    moments: float = math.nan

    def excess(self, body: Body, tolerance: float) -> float:
        """Over what is allowed."""
        if body.is_rigid:
            return self.settlement / tolerance
        return max(self.settlement / RAFT_SETTLEMENT, self.moments / RAFT_MOMENTS) / tolerance


@dataclass
class Problem:
    """Footings, and the other loads that settle their ground."""

    bodies: Sequence[Body]
    loads: Sequence[Load]
    support: Support
    bounds: Bounds
    tolerance: float
    _meshes: dict[tuple[Hashable, int], Mesh] = field(default_factory=dict)

    def solve(self) -> tuple[list[Outcome], list[Errors]]:
        """Only the footings that need it are refined. The others keep their estimates."""
        levels = np.ones(len(self.bodies), int) + max(0, math.floor(math.log(1e-3 / self.tolerance, STEP**3)) - 1)
        coarse, errors, refined = self._on(levels - 1), [Errors(math.inf)] * len(levels), list(range(len(levels)))
        differences: dict[int, float] = {}
        while True:
            fine = self._on(levels)
            for k in refined:
                found = self._errors(coarse[k], fine[k])
                if fine[k].contact.body.is_rigid and not fine[k].contact.is_whole:
                    # The contact's own edge crosses cells, so two meshes may agree by chance. It takes three.
                    before = differences.get(k, 0.0 if self.tolerance > _ROUGH else _ROUGH * STEP**3)
                    differences[k], found = found.settlement, Errors(1.5 * max(found.settlement, before / STEP**3))
                errors[k] = found
            short = [k for k, own in enumerate(errors) if own.excess(self.bodies[k], self.tolerance) > 1]
            refined = self._to_refine(short, fine)
            if not refined:
                self._doubt(short, errors)
                return fine, errors
            levels[refined] += 1
            coarse = fine

    def _to_refine(self, short: list[int], outcomes: list[Outcome]) -> list[int]:
        """A footing's error may lie in the mesh of a larger one beside it, so both are refined or neither."""
        groups = {k: {k} for k in short}
        for larger, body in enumerate(self.bodies):
            for neighbour in body.neighbours:
                groups.get(neighbour.number, set()).add(larger)
        has_room = [STEP**2 * len(outcome.sunk) <= _MOST_CELLS for outcome in outcomes]
        return sorted({k for group in groups.values() if all(has_room[own] for own in group) for k in group})

    def _on(self, levels: Integers) -> list[Outcome]:
        keys = [(body.kind, int(level)) for body, level in zip(self.bodies, levels, strict=True)]
        self._meshes = {key: mesh for key, mesh in self._meshes.items() if key in set(keys)}
        contacts = []
        with counted("contact", len(keys)) as advance:
            for key, body in zip(keys, self.bodies, strict=True):
                if key not in self._meshes:
                    self._meshes[key] = Mesh(body, key[1], self.support)
                contacts.append(Contact(body, self._meshes[key], self.bounds))
                advance(1)
            settled = self._together(contacts)
        return [
            Outcome(contact, contact.mesh.ground @ contact.forces + own)
            for contact, own in zip(contacts, settled, strict=True)
        ]

    def _from_loads(self, contacts: Sequence[Contact]) -> Array:
        targets = [contact.mesh.targets(contact.body.centroid, contact.body.depth) for contact in contacts]
        x, y = (np.concatenate([own[axis] for own in targets]) for axis in (0, 1))
        if not self.loads:
            return np.zeros(len(x))
        z = np.concatenate([np.full(own.x.shape, own.depth) for own in targets])
        return np.nan_to_num(self.support.settlement(self.loads, x, y, z)).mean(axis=1)

    def _together(self, contacts: Sequence[Contact]) -> list[Array]:
        """Press each footing in turn, and return what all else settles its cells. Anderson (1965) speeds that up."""
        cuts, outside = np.cumsum([len(contact.forces) for contact in contacts])[:-1], self._from_loads(contacts)
        interaction = Interaction(contacts, self.support, self.tolerance) if len(contacts) > 1 else None
        guess = outside
        results: list[Array] = []
        misses: list[Array] = []
        for _ in range(_MOST_PASSES):
            for contact, own in zip(contacts, np.split(guess, cuts), strict=True):
                contact.press(own)
            result = outside + (np.concatenate(interaction([own.forces for own in contacts])) if interaction else 0.0)
            largest = max(np.abs(own.mesh.ground @ own.forces).max() for own in contacts) + np.abs(result).max()
            if np.abs(result - guess).max() <= 1e-3 * self.tolerance * largest:
                break
            results, misses = [*results[-_MEMORY:], result], [*misses[-_MEMORY:], result - guess]
            weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=1e-10)[0]
            guess = result - weights @ np.diff(results, axis=0)
        else:
            warn("the footings' action on each other has not converged: part or join those that touch")
        for contact in contacts:
            if not contact.has_converged:
                warn(
                    f"the contact of {contact.body.label} has not converged: it may be near its overturning or its cap",
                    kind="contact",
                )
        return np.split(guess, cuts)

    def _errors(self, coarse: Outcome, fine: Outcome) -> Errors:
        body, size = fine.contact.body, math.sqrt(fine.contact.body.outline.area)
        if body.is_rigid:
            change, (settlement, *tilts) = np.abs(fine.plane() - coarse.plane()), fine.plane()
            tilt = math.hypot(*tilts)
            reach = max(abs(settlement), _SMALL_TILT * tilt * size, 1e-300)
            return Errors(
                _OF_DIFFERENCE * max(change[0] / reach, math.hypot(*change[1:]) / max(tilt, _SMALL_TILT * reach / size))
            )
        places = coarse.contact.mesh.cells.centroid
        away = _are_regular(body, places)
        if body.patches:  # the moments under them are those that a raft is designed for
            peaks = shapely.get_coordinates(shapely.point_on_surface(body.patches))
            places, away = np.vstack([places, peaks]), np.r_[away, _are_clear_of_peaks(body, peaks)]
        (before, moments_before), (after, moments) = (outcome.contact.shape(places) for outcome in (coarse, fine))
        if fine.is_limp:
            before, after = coarse.sunk, self._ground_under(coarse, fine)
        # A thousandth of the loads' own moment is as good as none.
        largest = max(
            np.abs(moments[:, away]).max(initial=1e-300), 1e-3 * sum(abs(float(own._force())) for own in body.loads)
        )
        return Errors(
            _OF_DIFFERENCE * float(np.abs(after - before).max() / max(np.abs(after).max(), 1e-300)),
            _OF_DIFFERENCE * float(np.abs(moments - moments_before)[:, away].max(initial=0.0) / largest),
        )

    def _ground_under(self, coarse: Outcome, fine: Outcome) -> Array:
        """The fine solution's settlement of the coarse cells."""
        contact, others = fine.contact, coarse.sunk - coarse.contact.mesh.ground @ coarse.contact.forces
        targets = coarse.contact.mesh.targets(np.zeros(2), contact.body.depth)
        return self.support.compliance(contact.mesh.cells, contact.body.depth, targets) @ contact.forces + others

    def _doubt(self, short: list[int], errors: list[Errors]) -> None:
        if short:
            worst = max(short, key=lambda k: errors[k].excess(self.bodies[k], self.tolerance))
            settlement, moments = errors[worst]
            also = "" if math.isnan(moments) else f", and its moments by {moments:.0e} of the largest"
            warn(
                f"{len(short)} footing(s) miss the tolerance on the finest mesh: the settlement of "
                f"{self.bodies[worst].label} may be off by {settlement:.0e} of itself{also}. If that will "
                "do, a larger tolerance gives it sooner"
            )


def _are_regular(body: Body, places: Array) -> Booleans:
    """Whether the moments are judged there. Right at the edge, the corners of a polygon for a curve would show."""
    inside = body.outline.buffer(-0.02 * math.sqrt(body.outline.area))
    return _are_clear_of_peaks(body, places) & shapely.contains_xy(inside, *places.T)


def _are_clear_of_peaks(body: Body, places: Array) -> Booleans:
    """Of point columns and of corners that point inwards, where the moments are unbounded."""
    size, corners = math.sqrt(body.outline.area), np.array(body.outline.exterior.coords)
    bays = corners[shapely.contains_xy(body.outline.convex_hull.buffer(-1e-6 * size), *corners.T)]
    return spatial.KDTree(np.vstack([body.columns, bays, [1e30, 0]])).query(places)[0] > _BESIDE_COLUMN * size
