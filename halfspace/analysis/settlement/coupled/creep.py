"""Secondary compression: a strain of C_alpha / (1 + e0) for each tenfold time, once consolidation has ended.

Each stage of the loading that raises the greatest stress at a depth starts a clock, and has a share of the creep there
in proportion to that rise. A clock's creep starts when the soil between two draining faces would have reached 95 % of
its settlement under a sudden, wide load, and no sooner than after a day, the duration of a step in the oedometer. Soil
that the loads hardly reach does not creep: the rate fades where the increase is under a tenth of the overburden.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from halfspace.analysis.settlement.coupled.case import Case
from halfspace.analysis.settlement.coupled.materials import initial_compressibility
from halfspace.analysis.settlement.coupled.mesh import Body, Mesh
from halfspace.analysis.settlement.coupled.schedule import AT_ONCE, Loading, steps_for
from halfspace.analysis.settlement.coupled.solver import Marcher
from halfspace.hints import Array
from halfspace.numerics.arrays import divide
from halfspace.solutions.consolidation.curves import Curves

_LEFT, _DAY, _FELT = 0.05, 86_400.0, 0.1
_TRIAL_TIMES = np.geomspace(_DAY, 1e14, 91)


@dataclass(frozen=True)
class Creep:
    """For one case. Each stage of the loading creeps under its mean load."""

    case: Case
    bodies: list[Body]
    shares: Array  # (stage, group)
    onsets: Array  # for each body, the time from a load to the start of its creep
    times: Array

    @classmethod
    def of(cls, case: Case, times: Array) -> Self | None:
        """None if no layer creeps."""
        mesh, loading = case.mesh, case.loading
        bodies = [body for body in mesh.bodies if mesh.creep[body.start : body.stop].any()]
        shares = np.vstack([(loading.after[:-1] + loading.before[1:]) / 2, loading.after[-1:]])
        if not (bodies and shares.any()):
            return None
        return cls(case, bodies, shares, _ends_of_consolidation(mesh, bodies), times)

    def settlement(self, samples: Array, limits: Array) -> Array:
        """As (column, time), between each column's two ``limits`` in depth."""
        mesh = self.case.mesh
        inside = np.diff(np.clip(mesh.faces, limits[:, :1], limits[:, 1:]), axis=1) * mesh.creep
        total, greatest = np.zeros((len(limits), len(self.times))), np.zeros_like(inside)
        rises: dict[int, Array] = {}  # of the greatest stress, by stage
        for stage, shares in enumerate(self.shares):
            increase = self.case.in_cells(samples, shares)
            if (increase > greatest).any():
                rises[stage], greatest = np.maximum(increase - greatest, 0), np.maximum(increase, greatest)
            felt = np.clip(increase / np.maximum(_FELT * mesh.overburden, 1e-9), 0, 1)
            per_rise = divide(felt * inside, greatest, 0.0)
            for clock, rise in rises.items():
                if (cycles := self._cycles(clock, stage)).any():
                    per_cycle = np.ascontiguousarray(per_rise * rise)
                    for (start, stop), own in zip(self.bodies, cycles, strict=True):
                        total += per_cycle[:, start:stop].sum(axis=1, keepdims=True) * own
        return total

    def _cycles(self, clock: int, stage: int) -> Array:
        """As (body, time): the tenfolds of time during one stage, on the clock that the same or an earlier one set."""
        corners = np.append(self.case.loading.times, np.inf)
        since = np.maximum(corners[stage] - corners[clock], self.onsets)[:, None]
        until = np.maximum(np.minimum(self.times, corners[stage + 1]) - corners[clock], since)
        return np.log10(until / since)


def _linear(curves: Curves) -> Curves:
    slope, zeros = initial_compressibility(curves), np.zeros_like(curves.knee)
    return Curves(zeros, slope, slope, zeros, zeros)


def _ends_of_consolidation(mesh: Mesh, bodies: list[Body]) -> Array:
    """For each body, by the mean pore pressure under a small load that is the same at all depths."""
    thickness = mesh.cells.thickness
    zeros, ones = np.zeros_like(thickness), np.ones_like(thickness)
    # A soil of unit compressibility reports the depth integral of the effective stress.
    linear = replace(
        mesh, soil=Curves(zeros, ones, ones, zeros, zeros), flow=_linear(mesh.flow), links=_linear(mesh.links)
    )
    steps = steps_for(Loading.of([AT_ONCE]), _TRIAL_TIMES, _TRIAL_TIMES, 0.1)
    marcher = Marcher(linear, steps, sparse.csr_array(ones[:, None]), len(_TRIAL_TIMES) + 1)
    above = marcher.solve(np.ones((1, 1, 1)), mesh.compression_probes(mesh.faces[np.ravel(bodies)][:, None]))[0]
    drained = above[1::2] - above[::2]
    left = np.maximum(1 - drained[:, :-1] / drained[:, -1:], 1e-6)
    return np.array([np.interp(-np.log(_LEFT), -np.log(own), _TRIAL_TIMES) for own in left])
