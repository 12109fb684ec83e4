"""What ``stress`` and ``displacement`` ask of layered ground."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from halfspace.field import fields
from halfspace.field.layered.media import medium_of, stiffness_of
from halfspace.field.layered.slabs import Extent, LayeredSum
from halfspace.field.layered.tables import Greens
from halfspace.field.program import Precision, Program
from halfspace.field.questions import Stresses, displacement_adding
from halfspace.field.stacks import stacked
from halfspace.field.tree.filling import Summation
from halfspace.field.tree.program import TreeProgram
from halfspace.hints import Numbers, Pair
from halfspace.kernels.jit import Kernel
from halfspace.model.any_load import Load
from halfspace.model.base import Change
from halfspace.model.ground import Ground
from halfspace.numerics.arrays import changed
from halfspace.solutions import derived
from halfspace.solutions.layered.medium import Material

TOLERANCE = 1e-6  # the default


def _constants(material: Material) -> Pair:
    """Poisson's ratio and Young's modulus."""
    return material.poisson, 2 * material.shear_modulus * (1 + material.poisson)


@dataclass(frozen=True)
class LayeredStresses:
    """The stresses' own ground gives the state at rest, and ``layers`` the stiffness. The body begins at the
    depth ``surface`` in those layers, and the loads and points count from there.
    """

    stresses: Stresses
    layers: Ground
    greens: Greens
    surface: Numbers = 0.0

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""
        return self.stresses.outputs

    @property
    def loads(self) -> list[Load]:
        """All of them."""
        return self.stresses.loads

    def under(self, loads: list[Load]) -> Self:
        """The same question of other loads."""
        return replace(self, stresses=self.stresses.under(loads))

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""
        return type(self)(
            self.stresses.map(change), self.layers.map(change), self.greens, changed(self.surface, change)
        )

    def summation(self, _tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""
        stacks = stacked(self.stresses.loads)
        adding = self.stresses.adding()
        medium = medium_of(self.layers, float(self.stresses.poisson)).below(float(self.surface))

        def finishing(material: Material | None, noise: float | None) -> Program:
            program = Program(self.outputs, fields.DOUBLE)
            if material is None:
                program.append(Kernel(derived.undefined), rows=adding.summed)
            return self.stresses.finish(program, stacks, noise, _constants(material or medium.materials[-1]))

        total = LayeredSum.of(stacks, medium, adding, self.greens, Extent.of(coordinates), finishing)
        return total.summation(coordinates[2])


def layered_program(
    stresses: Stresses, ground: Ground, tolerance: float, dtype: Precision = fields.DOUBLE, surface: Numbers = 0.0
) -> TreeProgram:
    """These stresses on the layers of a ground. Later runs use the tables of earlier ones."""
    return TreeProgram.of(LayeredStresses(stresses, stiffness_of(ground), Greens(tolerance), surface), tolerance, dtype)


@dataclass(frozen=True)
class LayeredDisplacements:
    """``datum`` is taken off u_x and u_z."""

    loads: list[Load]
    poisson: Numbers
    layers: Ground
    greens: Greens
    datum: Pair = (0.0, 0.0)

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""
        return fields.DISPLACEMENT_ROWS

    def under(self, loads: list[Load]) -> Self:
        """The same question of other loads."""
        return replace(self, loads=loads)

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""
        poisson, along, down = (changed(value, change) for value in (self.poisson, *self.datum))
        loads = [load.map(change) for load in self.loads]
        return type(self)(loads, poisson, self.layers.map(change), self.greens, (along, down))

    def summation(self, _tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""
        medium = medium_of(self.layers, float(self.poisson))

        def finishing(material: Material | None, _noise: float | None) -> Program:
            program = Program(self.outputs, fields.DOUBLE)
            fields.append_compliance(program, *_constants(material or medium.materials[-1]), self.datum)
            return program

        adding, extent = displacement_adding(0.0), Extent.of(coordinates)
        total = LayeredSum.of(stacked(self.loads), medium, adding, self.greens, extent, finishing, displaced=True)
        return total.summation(coordinates[2])
