"""What ``stress`` and ``displacement`` ask of a model, and the cheaper of the two ways to answer it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from halfspace.field import fields
from halfspace.field.program import Evaluation, Precision, Program
from halfspace.field.stacks import Stack, has_mosaic, stacked
from halfspace.field.tree import sums
from halfspace.field.tree.filling import Summation, upkeep
from halfspace.field.tree.program import TreeProgram
from halfspace.hints import Numbers, Pair
from halfspace.kernels.limits import JOINT_NOISE
from halfspace.model.any_load import Load
from halfspace.model.base import Change
from halfspace.model.ground import Ground
from halfspace.model.values import Rule, Value, checked_number
from halfspace.numerics.arrays import changed, part_of, varying_axes

TOLERANCE = Rule("1", 1e-10, 1e-3, "[]")


def checked_tolerance(tolerance: Value | None) -> float | None:
    """One number, or None for the exact sum."""
    return None if tolerance is None else checked_number(tolerance, "tolerance", TOLERANCE)


@dataclass(frozen=True)
class Stresses:
    """All its numbers broadcast as plain arrays."""

    loads: list[Load]
    poisson: Numbers
    ground: Ground | None
    names: list[str]
    criterion: str = "mohr_coulomb"
    young: Numbers = math.nan  # for the strains

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""
        return {name: fields.FIELDS[name].row for name in self.names}

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""
        loads, ground = [load.map(change) for load in self.loads], self.ground and self.ground.map(change)
        poisson, young = changed(self.poisson, change), changed(self.young, change)
        return replace(self, loads=loads, poisson=poisson, ground=ground, young=young)

    def under(self, loads: list[Load]) -> Self:
        """The same question of other loads."""
        return replace(self, loads=loads)

    def program(self, dtype: Precision = fields.DOUBLE) -> Evaluation:
        """The exact sum. That of a mosaic's cells would take too long, so it has the finest tolerance."""
        if has_mosaic(self.loads):
            return TreeProgram.of(self, TOLERANCE.low, dtype)
        program = fields.stress_program(self.loads, self.poisson, self.ground, self.names, self.criterion, dtype)
        fields.append_strains(program, self.poisson, self.young)
        return program

    def summation(self, tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""
        stacks = stacked(self.loads)

        def finishing(noise: float | None) -> Program:
            return self.finish(Program(self.outputs, fields.DOUBLE), stacks, noise, (self.poisson, self.young))

        return sums.summation(self.adding(), stacks, finishing, tolerance, _count(coordinates))

    @property
    def _is_plane(self) -> bool:
        return all(load.plane for load in self.loads)

    def adding(self) -> sums.Adding:
        """How its loads are summed."""
        summed = fields.summed_rows(self.names, plane=self._is_plane)
        return sums.Adding(lambda _, source: fields.stress_kernel(source, summed), summed, float(self.poisson))

    def finish(self, program: Program, stacks: Sequence[Stack], noise: float | None, material: Pair) -> Program:
        """Append all that follows the sum, for Poisson's ratio and Young's modulus. Joints have this ``noise``."""
        summed, plane = self.adding().summed, self._is_plane
        pressures = np.concatenate([[0.0], *(stack.each(stack.load._pressure_bound()) for stack in stacks)])
        if noise:
            fields.close_joints(program, pressures.max() * (noise / JOINT_NOISE), summed)
        fields.append_ground(program, self.ground, summed)
        fields.append_derived(program, self.criterion, lambda: fields.ROUNDING * pressures.sum(), plane=plane)
        fields.append_strains(program, *material)
        return program


@dataclass(frozen=True)
class Displacements:
    """``datum`` is taken off u_x and u_z."""

    loads: list[Load]
    poisson: Numbers
    young: Numbers
    datum: Pair = (0.0, 0.0)

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""
        return fields.DISPLACEMENT_ROWS

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""
        poisson, young, along, down = (changed(value, change) for value in (self.poisson, self.young, *self.datum))
        return type(self)([load.map(change) for load in self.loads], poisson, young, (along, down))

    def under(self, loads: list[Load]) -> Self:
        """The same question of other loads."""
        return replace(self, loads=loads)

    def program(self, dtype: Precision) -> Evaluation:
        """The exact sum, as for stresses."""
        if has_mosaic(self.loads):
            return TreeProgram.of(self, TOLERANCE.low, dtype)
        return fields.displacement_program(self.loads, self.poisson, self.young, self.datum)

    def summation(self, tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""
        finishing = Program(self.outputs, fields.DOUBLE)
        fields.append_compliance(finishing, self.poisson, self.young, self.datum)
        adding = displacement_adding(float(self.poisson))
        return sums.summation(adding, stacked(self.loads), lambda _: finishing, tolerance, _count(coordinates))


def displacement_adding(poisson: float) -> sums.Adding:
    """How loads are summed to 2 G u."""
    rows = list(fields.DISPLACEMENT_ROWS.values())
    return sums.Adding(lambda stack, source: fields.displacement_kernel(stack.load, source), rows, poisson)


def _count(coordinates: Sequence[Numbers]) -> int:
    return math.prod(np.broadcast_shapes(*map(np.shape, coordinates)))


def evaluation(
    question: Stresses | Displacements,
    tolerance: float | None,
    coordinates: Sequence[Numbers],
    shape: tuple[int, ...],
    dtype: Precision,
    sweeps: bool,
) -> Evaluation:
    """The tree, if there is a tolerance and it is likely to be faster. The result has this ``shape``."""
    if tolerance is None or not math.prod(shape):
        return question.program(dtype)
    tree = TreeProgram.of(question, tolerance, dtype, sweeps=sweeps)
    if has_mosaic(question.loads):
        return tree
    swept = varying_axes(tree.arrays)
    first = tuple(slice(1) if axis in swept else slice(None) for axis in range(len(shape)))
    combinations, count = math.prod(shape[axis] for axis in swept), len(question.loads)
    exact_time = count * (30e3 + math.prod(shape) * (2.0 if len(question.outputs) == 1 else 3.5))
    tree_time = combinations * (count * 3e3 + upkeep([part_of(value, first) for value in coordinates]))
    return tree if 2 * tree_time < exact_time else question.program(dtype)
