"""Running columns through a mesh and its steps: one by one, or as sums of a few if the soils are linear."""

from dataclasses import dataclass
from typing import Protocol, Self, TypeVar

import numpy as np
from scipy import sparse

from halfspace.analysis.settlement.coupled.mesh import Mesh
from halfspace.doubts import warn
from halfspace.field.threads import in_parallel
from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import block_width, new_block
from halfspace.kernels.jit import compile_for
from halfspace.solutions.consolidation.march import Probes, State, Steps, march
from halfspace.solutions.consolidation.superposition import superpose

Lanewise = TypeVar("Lanewise", Array, Integers)


class Solver(Protocol):
    """From the stress under some columns to what their probes report."""

    def solve(self, samples: Array, probes: Probes) -> Array:
        """``samples`` is (group of loads, column, depth) and a probe (probe, column). Gives (column, probe, time)."""


def _filled(columns: Lanewise, width: int) -> Lanewise:
    """A whole vector along the last axis. The spare lanes repeat the last column, so they need no more iterations."""
    return np.ascontiguousarray(columns[..., np.minimum(np.arange(width), columns.shape[-1] - 1)])


@dataclass(frozen=True)
class Marcher:
    """Steps each column through time."""

    mesh: Mesh
    steps: Steps
    to_cells: sparse.csr_array  # from the samples
    reports: int

    def solve(self, samples: Array, probes: Probes) -> Array:
        width, results = block_width(), np.empty((samples.shape[1], len(probes.row), self.reports))
        for start in range(0, len(results), width):
            lanes = slice(start, start + width)
            increase = np.concatenate([self.to_cells @ group[lanes].T for group in samples])
            row, first, second = probes.row[:, lanes], probes.first[:, lanes], probes.second[:, lanes]
            own = Probes(_filled(row, width), _filled(first, width), _filled(second, width), probes.of_pressure)
            results[lanes] = self._one_vector(_filled(increase, width), own).T[: increase.shape[1]]
        return results

    def _one_vector(self, increase: Array, probes: Probes) -> Array:
        mesh = self.mesh
        state = State._make(new_block(len(mesh.faces) + 1) for _ in State._fields)
        results = np.zeros((self.reports, *probes.row.shape))
        arguments = (mesh.cells, mesh.soil, mesh.flow, mesh.links, self.steps, probes, increase, state, results)
        compile_for(march, *arguments)(*arguments)
        if np.isnan(results).any():
            warn(
                "the flow does not converge under some points, which get NaN: the stress there is too steep for a soil "
                "with so little overburden, as at a point load or a punch's edge. Spread the load, or add a surcharge"
            )
        return results


@dataclass(frozen=True)
class Superposer:
    """Holds what a unit stress at each sample does to some rows of the profile. A column is then a weighted sum."""

    rows: Integers
    response: Array  # (row, group and sample, time)

    @classmethod
    def of(cls, marcher: Marcher, rows: Integers, of_pressure: bool, threads: int) -> Self:
        """March the unit stresses. ``rows`` rise, and hold both rows of every probe that will be asked for."""
        steps, count = marcher.steps, marcher.to_cells.shape[1]
        groups, width = steps.shares.shape[1], block_width()
        response = np.empty((len(rows), groups, count, marcher.reports))
        vectors = [(group, start) for group in range(groups) for start in range(0, count, width)]

        def work(number: int, _: int) -> None:
            group, start = vectors[number]
            size = min(width, count - start)
            own = steps._replace(early_shares=steps.early_shares[:, [group]], shares=steps.shares[:, [group]])
            row = np.repeat(rows[:, None], size, axis=1)
            probes = Probes(row, np.ones(row.shape), np.zeros(row.shape), of_pressure)
            alone = Marcher(marcher.mesh, own, marcher.to_cells, marcher.reports)
            response[:, group, start : start + size] = alone.solve(np.eye(size, count, start)[None], probes).swapaxes(
                0, 1
            )

        in_parallel(work, len(vectors), 1, threads)
        return cls(rows, response.reshape(len(rows), groups * count, marcher.reports))

    def solve(self, samples: Array, probes: Probes) -> Array:
        weights = np.ascontiguousarray(samples.swapaxes(0, 1)).reshape(samples.shape[1], -1)
        own = probes._replace(row=np.searchsorted(self.rows, probes.row))
        results = np.zeros((len(weights), len(own.row), self.response.shape[-1]))
        arguments = (self.response, weights, own, results)
        compile_for(superpose, *arguments)(*arguments)
        return results
