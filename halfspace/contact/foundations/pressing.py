"""The contact of one footing with a ground that others have already settled."""

from typing import NamedTuple

import numpy as np

from halfspace.contact.foundations.bodies import Body
from halfspace.contact.foundations.meshes import Mesh
from halfspace.errors import InputError
from halfspace.hints import Array

_LIFTED, _FREE, _CAPPED = -1, 0, 1
_MOST_PIVOTS = 200
_PATIENCE = 3  # steps that mend no more cells, after which fewer change at a time


class Bounds(NamedTuple):
    """Of the pressure."""

    least: float
    most: float


class Contact:
    """The unknowns are the cells' forces beyond those that stand right on them, so a limp plate loses no digits.

    Cells change between lifted, free and capped in blocks, as in the method of Judice and Pires (1994).
    """

    def __init__(self, body: Body, mesh: Mesh, bounds: Bounds) -> None:
        self.body, self.mesh, cells = body, mesh, mesh.cells
        self.least, self.most = bounds.least * cells.area, bounds.most * cells.area
        self.state, self._factors = np.full(len(cells), _FREE), mesh.whole
        self.forces, self.movement, self.has_converged = np.zeros(len(cells)), np.zeros(3), False
        self._carried: Array = np.zeros(len(cells))  # the forces that stand right on the cells
        self._extra = np.zeros(len(cells))  # those of the ground beyond them
        self._bending = np.zeros(0)  # what the plate's degrees of freedom feel if the ground takes just the former
        self._sag = np.zeros(len(cells))  # how far the plate then sinks below the ground
        if mesh.bending:
            plate, means, rigidity, _ = mesh.bending
            places, forces, owners = body.applied(cells, plate.sizes.under)
            self._carried = np.bincount(owners, forces, len(cells)).astype(float)
            self._bending = plate.shapes(places).T @ forces - means.T @ self._carried
            self._sag = means @ plate.deflected(self._bending) / rigidity - mesh.ground @ self._carried
        if np.isfinite(bounds.most):
            self._check_capacity(bounds)

    def _check_capacity(self, bounds: Bounds) -> None:
        """The most that the capped cells can carry about the resultant's place is a linear programme."""
        from scipy.optimize import linprog

        force, area, modes = self.body.resultant[0], self.mesh.cells.area, self.mesh.modes
        if force <= 0:
            return
        weights = area / area.sum()
        balance = (modes[:, 1:] - self.body.resultant[1:] / force).T * weights / np.sqrt(area.sum())
        best = linprog(-weights, A_eq=balance, b_eq=[0, 0], bounds=(0 if bounds.least == 0 else None, 1))
        capacity = max(0.0, -best.fun) * bounds.most * area.sum() if best.success else 0.0
        if force >= capacity * (1 - 1e-6):
            raise InputError(
                f"{self.body.label} carries {force:.6g} kN, but with most_pressure = {bounds.most:g} kPa it can carry "
                f"at most {capacity:.6g} kN at that eccentricity"
            )

    def press(self, settled: Array) -> None:
        """Find the forces, where the cells' ground has settled so much under other loads."""
        fewest, patience, share = len(settled) + 1, _PATIENCE, 1.0
        for _ in range(_MOST_PIVOTS):
            gaps = self._solve(settled)
            wanted, urgency = self._wanted(gaps)
            wrong = np.flatnonzero(wanted != self.state)
            self.has_converged = not len(wrong)
            if self.has_converged:
                return
            if len(wrong) < fewest:
                fewest, patience = len(wrong), _PATIENCE
            elif (patience := patience - 1) < 0:
                share, patience = share / 2, _PATIENCE
            changing = wrong[np.argsort(-urgency[wrong], kind="stable")[: max(1, int(share * len(wrong)))]]
            self.state[changing] = wanted[changing]

    def _solve(self, settled: Array) -> Array:
        """For the present state. Return how far the ground lies below the footing."""
        mesh, free = self.mesh, self.state == _FREE
        if not np.array_equal(free, self._factors.free):
            self._factors = mesh.factors(free)
        held = np.where(self.state == _LIFTED, self.least, self.most)
        extra = np.where(free, 0.0, held - self._carried)
        for _ in range(2):  # the second pass takes up the rounding of the first
            gaps = mesh.compliance @ extra + settled - self._sag - mesh.modes @ self.movement
            change = self._factors.solve(np.r_[-gaps[free], self.body.resultant - (self._carried + extra) @ mesh.modes])
            extra[free] += change[:-3]
            self.movement = self.movement + change[-3:]
        self.forces, self._extra = np.where(free, self._carried + extra, held), extra
        return mesh.compliance @ extra + settled - self._sag - mesh.modes @ self.movement

    def _wanted(self, gaps: Array) -> tuple[Array, Array]:
        """The state that each cell should have, and how badly, as a settlement."""
        own, free = np.diag(self.mesh.compliance), self.state == _FREE
        noise = 1e-11 * np.abs(self.forces).sum() * self.mesh.cells.area / self.mesh.cells.area.sum()
        below, above = self.least - self.forces, self.forces - self.most
        urgency = np.where(free, own * np.maximum(below, above), self.state * gaps)
        changed = np.where(free, np.where(below > 0, _LIFTED, _CAPPED), _FREE)
        return np.where(urgency > own * noise, changed, self.state), urgency

    @property
    def pressures(self) -> Array:
        """Of the cells."""
        return np.clip(self.forces, self.least, self.most) / self.mesh.cells.area

    @property
    def is_whole(self) -> bool:
        """Whether hardly any of it has lifted off or is capped."""
        area = self.mesh.cells.area
        return bool(area[self.state != _FREE].sum() < 0.02 * area.sum())

    @property
    def share(self) -> float:
        """Of its area that has not lifted off."""
        area = self.mesh.cells.area
        return float(1 - area[self.state == _LIFTED].sum() / area.sum())

    def shape(self, places: Array) -> tuple[Array, Array]:
        """The footing's own settlement at places about its centroid, and the moments as rows."""
        rigid = self.movement[0] + places @ self.movement[1:]
        if self.mesh.bending is None:
            return rigid, np.full((3, len(places)), np.nan)
        plate, means, rigidity, _ = self.mesh.bending
        deflection, moments = plate.at(places, plate.deflected(self._bending - means.T @ self._extra))
        return rigid + deflection / rigidity, moments
