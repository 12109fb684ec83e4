"""The tree in the place of a program: over sweeps, in chunks or at once."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from halfspace.field.lattice import summation_of
from halfspace.field.program import CoordinateError, Evaluation, Precision, Shape
from halfspace.field.threads import default_threads
from halfspace.field.tree.filling import Summation, fill
from halfspace.hints import Array, Numbers
from halfspace.kernels.driver import LARGEST
from halfspace.model.any_load import Load
from halfspace.model.base import Change
from halfspace.numerics.arrays import Region, part_of, regions, swept_in, varying_axes, with_axes


class Question(Protocol):
    """A model, and the fields that are asked of it."""

    @property
    def outputs(self) -> dict[str, int]:
        """The row of each field."""

    @property
    def loads(self) -> list[Load]:
        """All of them."""

    def under(self, loads: list[Load]) -> Self:
        """The same question of other loads."""

    def map(self, change: Change) -> Self:
        """A copy in which ``change`` has replaced every swept value."""

    def summation(self, tolerance: float, coordinates: Sequence[Numbers]) -> Summation:
        """For these points, once nothing is swept."""


@dataclass(kw_only=True)
class TreeProgram(Evaluation):
    """``swept`` are the question's own arrays, for which ``arrays`` stand. Each combination has a tree of its own."""

    question: Question
    tolerance: float
    swept: list[Array]

    @classmethod
    def of(cls, question: Question, tolerance: float, dtype: Precision, *, sweeps: bool = True) -> Self:
        """A caller who knows that nothing ``sweeps`` spares a pass over the loads."""
        swept = swept_in(question.map) if sweeps else []
        return cls(question.outputs, dtype, arrays=swept, question=question, tolerance=tolerance, swept=swept)

    def run(
        self,
        x: Numbers,
        y: Numbers,
        z: Numbers,
        *,
        shape: Shape | None = None,
        threads: int | None = None,
        screen: bool = False,
        out: Sequence[Array] | None = None,
    ) -> dict[str, Array]:
        shape = self.shape(x, y, z) if shape is None else shape
        results = self._results(shape, out)
        if not math.prod(shape):
            return results
        if screen and not (np.min(z) >= 0 and all(-LARGEST <= np.min(a) <= np.max(a) <= LARGEST for a in (x, y, z))):
            raise CoordinateError
        points, arrays = ([with_axes(value, len(shape)) for value in values] for values in ((x, y, z), self.arrays))
        for region in _combinations(shape, points, arrays):
            own = [part_of(value, region) for value in points]
            summation = self._summation(self._fixed(arrays, region), own)
            fill(
                summation,
                own,
                [array[region] if region else array for array in results.values()],
                threads or default_threads(),
            )
        return results

    def _summation(self, question: Question, coordinates: Sequence[Numbers]) -> Summation:
        def summing(loads: list[Load], places: Sequence[Numbers]) -> Summation:
            return question.under(loads).summation(self.tolerance, places)

        return summation_of(question.loads, summing, coordinates, self.tolerance)

    def _fixed(self, arrays: Sequence[Array], region: Region) -> Question:
        values = {
            id(own): float(np.asarray(part_of(array, region)).flat[0])
            for own, array in zip(self.swept, arrays, strict=True)
        }
        return self.question.map(lambda value: values[id(value)]) if values else self.question


def _combinations(shape: Shape, points: Sequence[Array], arrays: Sequence[Array]) -> Iterable[Region]:
    """Regions in which the model is fixed. An analysis may list points down an axis with their model beside them."""
    spatial, swept = varying_axes(points), varying_axes(arrays)
    alone = {axis for axis, length in enumerate(shape) if length > 1} - (spatial - swept)
    if len(alone) != 1 or not alone <= spatial:
        return regions(shape, alone, 1)
    (axis,) = alone
    changes = np.any([np.diff(np.broadcast_to(array.ravel(), shape[axis])) for array in arrays], axis=0)
    runs = itertools.pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), shape[axis]])
    return [tuple(slice(*run) if own == axis else slice(None) for own in range(len(shape))) for run in runs]
