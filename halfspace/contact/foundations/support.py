"""How the ground settles under the cells of a footing, and under a point force."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from halfspace.contact.foundations.cells import Cells
from halfspace.field.fields import DOUBLE
from halfspace.field.layered.influence import Targets, influences
from halfspace.field.layered.media import medium_of, stiffness_of
from halfspace.field.layered.questions import LayeredDisplacements
from halfspace.field.layered.tables import Greens
from halfspace.field.stacks import Stack
from halfspace.field.tree.program import TreeProgram
from halfspace.hints import Array, Numbers
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.model.loads import Polygon
from halfspace.solutions.layered.medium import Medium
from halfspace.solutions.layered.spectrum import Wave

_CELL = Polygon(pressure=1.0, vertices=[(0, 0), (1, 0), (0, 1)])


@dataclass(frozen=True)
class Support:
    """A ground without sweeps, and the tables that its field needs."""

    ground: Ground
    poisson: float
    medium: Medium
    greens: Greens

    @classmethod
    def of(cls, ground: Ground, poisson: float, tolerance: float) -> Self:
        """The tolerance is that of the contact."""
        return cls(stiffness_of(ground), poisson, medium_of(ground, poisson), Greens(min(1e-3, tolerance / 10)))

    def settlement(self, loads: Sequence[Load], x: Numbers, y: Numbers, z: Numbers) -> Array:
        """Under any loads, at points that broadcast together."""
        question = LayeredDisplacements(list(loads), self.poisson, self.ground, self.greens)
        return TreeProgram.of(question, self.greens.tolerance, DOUBLE, sweeps=False).run(x, y, z)["u_z"]

    def compliance(self, cells: Cells, depth: float, targets: Targets) -> Array:
        """The mean settlement of each target under a unit force on each cell, as (target, cell)."""
        matrix, starts = np.empty((len(targets.x), len(cells))), np.cumsum(cells.counts) - cells.counts
        for count in np.unique(cells.counts):
            chosen = np.flatnonzero(cells.counts == count)
            vertices = tuple(tuple(cells.corners[starts[chosen] + k].T) for k in range(count))
            alike = _CELL._with(pressure=1 / cells.area[chosen], vertices=vertices, depth=depth)
            matrix[:, chosen] = influences(Stack(alike, len(chosen)), targets, self.medium, self.greens).T
        return matrix

    def bending_length(self, rigidity: float, depth: float) -> float:
        """One over the wavenumber at which a plate is as stiff as the ground."""
        k, modulus = np.geomspace(1e-6, 1e9, 300), self.medium.materials[self.medium.layer_at(depth)].shear_modulus
        sinking = Wave.along(self.medium, depth, depth, k).state(depth, np.zeros(1), len(k))[1, 1, 0] / (
            2 * modulus * k
        )
        return float(1 / k[np.argmax(np.append(rigidity * k[:-1] ** 4 * sinking[:-1] > 1, True))])
