"""What ``stress`` and ``displacement`` ask of layered ground."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from halfspace.field import fields
from halfspace.field.layered.media import medium_of
from halfspace.field.layered.slabs import Extent, LayeredSum
from halfspace.field.layered.tables import Greens
from halfspace.field.program import Program
from halfspace.field.questions import Stresses, displacement_adding
from halfspace.field.stacks import stacked
from halfspace.field.tree.filling import Summation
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
    """The stresses' own ground gives the state at rest, and ``layers`` the stiffness. The two may be the same."""

    stresses: Stresses
    layers: Ground
    greens: Greens

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""
        return self.stresses.outputs

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""
        return replace(self, stresses=self.stresses.map(change), layers=self.layers.map(change))

    def layered_sum(self, extent: Extent) -> LayeredSum:
        """For points within the extent, once nothing is swept."""
        stacks = stacked(self.stresses.loads)
        adding, medium = self.stresses.adding(stacks), medium_of(self.layers, float(self.stresses.poisson))

        def finishing(material: Material | None, noise: float | None) -> Program:
            program = Program(self.outputs, fields.DOUBLE)
            if material is None:
                program.append(Kernel(derived.undefined), rows=adding.summed)
            return self.stresses.finish(program, stacks, noise, _constants(material or medium.materials[-1]))

        return LayeredSum.of(stacks, medium, adding, self.greens, extent, finishing)

    def summation(self, _tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""
        return self.layered_sum(Extent.of(coordinates)).summation(coordinates[2])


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
