"""A kind of footing at one fineness: its cells, and what a force on each does to the ground and to the footing."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from scipy import linalg, sparse

from halfspace.contact.foundations.bodies import CELLS_ACROSS, Body
from halfspace.contact.foundations.cells import Cells, cells_of
from halfspace.contact.foundations.support import Support
from halfspace.contact.foundations.triangles import Sizes
from halfspace.field.layered.influence import Targets
from halfspace.hints import Array, Booleans, Integers

if TYPE_CHECKING:
    from halfspace.contact.foundations.plate import Plate

STEP = 1.5  # in fineness, from one level to the next
_FIRST_CELLS = 1100  # of a raft at most, on the level 1
_UNRESOLVED = 1e-3  # see Bending


class Bending(NamedTuple):
    """A plate, and its mean deflection over each cell for each degree of freedom.

    The elements cannot bend within a cell, and least of all within the thin ones at the edge. So each cell also gives
    way by itself, as a strip of its own breadth would. That counts only for a plate with hardly any stiffness, whose
    pressure then is its load.
    """

    plate: "Plate"
    means: sparse.csr_matrix
    rigidity: float
    is_resolved: bool  # whether its cells are shorter than the length over which it bends

    @classmethod
    def of(cls, body: Body, cells: Cells, size: float, fineness: float, length: float) -> Self:
        from halfspace.contact.foundations.plate import Plate

        is_resolved = size < length
        sizes = Sizes.of(body.outline, 1.6 * size, fineness, is_resolved)
        plate = Plate(body.outline, body.columns, body.patches, sizes, float(body.footing.poisson))
        means = sparse.kron(sparse.eye(len(cells)), np.full((1, 4), 0.25)) @ plate.shapes(cells.points.reshape(-1, 2))
        return cls(plate, means.tocsr(), body.footing.rigidity, is_resolved)

    def flexibility(self, cells: Cells) -> Array:
        """The mean deflection of each cell under a unit force on each."""
        matrix = np.hstack(
            [self.means @ self.plate.deflected(self.means[k : k + 256].T.toarray()) for k in range(0, len(cells), 256)]
        )
        breadths = math.sqrt(3) * np.linalg.norm(cells.points[:, 0] - cells.points[:, 3], axis=1)
        return (matrix + np.diag(_UNRESOLVED * breadths**4 / cells.area)) / self.rigidity


class Factors(NamedTuple):
    """Of the equations of the cells that are ``free``, with the rigid movements last. They are scaled both ways."""

    free: Booleans
    lu: tuple[Array, Integers]
    scale: Array

    def solve(self, right: Array) -> Array:
        return self.scale * linalg.lu_solve(self.lu, self.scale * right, check_finite=False)


class Mesh:
    """``modes`` are the settlement and the two tilts, at each cell."""

    def __init__(self, body: Body, level: int, support: Support) -> None:
        outline, fineness = body.outline, STEP ** (level - 1)
        size, length = math.sqrt(outline.area) / CELLS_ACROSS, math.inf
        if not body.is_rigid:
            length = support.bending_length(body.footing.rigidity, body.depth)
            size *= 0.7
            if body.footing.loads:  # under which the pressure has peaks of that length
                size = min(size, max(length / 2.2, math.sqrt(outline.area / _FIRST_CELLS)))
        cells, self.rings = cells_of(outline, size, fineness, body.neighbours)
        self.cells = cells
        self.modes = np.column_stack([np.ones(len(cells)), cells.centroid])
        self.ground = support.compliance(cells, body.depth, self.targets(np.zeros(2), body.depth))
        self.bending = None if body.is_rigid else Bending.of(body, cells, size / fineness, fineness, length)
        self.compliance = self.ground if self.bending is None else self.ground + self.bending.flexibility(cells)

    def targets(self, origin: Array, depth: float) -> Targets:
        """Its cells, with its centroid at this origin."""
        return Targets(self.cells.points[..., 0] + origin[0], self.cells.points[..., 1] + origin[1], depth)

    @cached_property
    def whole(self) -> Factors:
        """In full contact, which all footings of the kind may share."""
        return self.factors(np.ones(len(self.cells), bool))

    def factors(self, free: Booleans) -> Factors:
        """A trace of a spring holds each rigid movement, in case too few cells are free to do so."""
        count, modes = int(free.sum()), self.modes[free]
        scale = np.abs(np.diag(self.compliance)) ** -0.5
        scale = np.r_[scale[free], 1 / np.linalg.norm(self.modes * scale[:, None], axis=0)]
        matrix = np.block([[self.compliance[np.ix_(free, free)], -modes], [modes.T, np.zeros((3, 3))]])
        matrix *= scale[:, None]
        matrix *= scale
        if count < 12:
            matrix[count:, count:] = 1e-9 * np.eye(3)
        return Factors(free, linalg.lu_factor(matrix, overwrite_a=True, check_finite=False), scale)
