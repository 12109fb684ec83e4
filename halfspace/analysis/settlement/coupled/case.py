"""One ground under one time-table, made ready for any number of columns."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.settlement.coupled.mesh import Grading, Mesh
from halfspace.analysis.settlement.coupled.pieces import Piece, pieces_of
from halfspace.analysis.settlement.coupled.schedule import AT_ONCE, History, Loading, steps_for
from halfspace.analysis.settlement.coupled.solver import Marcher, Solver, Superposer
from halfspace.analysis.settlement.increase import Increase, planes_of
from halfspace.analysis.settlement.request import Request
from halfspace.errors import refuse
from halfspace.hints import Array, Booleans, Numbers
from halfspace.model.any_load import Load
from halfspace.model.layering import Layering
from halfspace.numerics.arrays import Batch
from halfspace.numerics.grading import Panels, Stretch
from halfspace.solutions.consolidation.march import Probes

_ENDLESS = 1e5  # m; no cutoff lies deeper
_DEEP = 10.0  # m
_MOST_RESPONSES = 1 << 25


class _Resolution(NamedTuple):
    """The error goes with the squares of the growth from one cell to the next, and from one step to the next."""

    cells: float
    steps: float
    finest: float  # detail of the stress, as a share of the column's depth or of _DEEP
    joint: float
    at_knee: float  # more cells over that depth, where the soil's curve has one


_LINEAR = _Resolution(0.03, 0.04, 1e-5, 2, 0)  # its columns are sums of a few, so fine cells cost nothing
_FINE = _Resolution(0.03, 0.04, 3e-4, 2, 400)
_COARSE = _Resolution(0.11, 0.16, 1e-3, 30, 70)


@dataclass(frozen=True)
class Case:
    """Loads with the same history form a group, whose stress is sampled at ``depths`` and interpolated to the cells."""

    marcher: Marcher
    loading: Loading
    increases: list[Increase]  # of each group, at full load
    depths: Array
    is_linear: bool
    concentrated: Increase  # of the loads without an area
    wet_planes: Array  # the loads' depths that touch a layer that consolidates

    @classmethod
    def of(cls, request: Request, times: Array, all_times: Array, *, fine: bool) -> Self:
        """For a request in which the ground, the drains, the depths of the loads and their histories are fixed."""
        groups = _by_history(request.loads)
        loading, planes = Loading.of(list(groups)), sorted(map(float, planes_of(request.loads)))
        bottom = _bottom(request)
        pieces = pieces_of(request.ground, request.drains, planes, bottom)
        is_linear = not any(p.material.logarithmic or p.material.reloading != p.material.virgin for p in pieces)
        resolution = _LINEAR if is_linear else _FINE if fine else _COARSE

        size, layering = min(bottom, _DEEP), Layering(request.ground)
        finest, spread = resolution.finest * size, resolution.at_knee / math.sqrt(size)
        grading = Grading(resolution.cells, loading.earliest(all_times), planes, finest, resolution.joint, spread)
        mesh = Mesh.of(pieces, grading, lambda z: np.asarray(layering.at(z).vertical(z)))
        kinks = [float(top) for top, _ in request.ground.layers] if request.layered else []
        stretches = _stretches(sorted({*planes, *kinks}), bottom, "mindlin" if kinks else request.buried)
        panels = Panels.along(stretches, 0.1 * finest)
        steps = steps_for(loading, times, all_times, resolution.steps)

        def increase(loads: list[Load]) -> Increase:
            return Increase.of(loads, request)

        return cls(
            marcher=Marcher(mesh, steps, panels.interpolation(mesh.centres), len(times) + 1),
            loading=loading,
            increases=[increase(loads) for loads in groups.values()],
            depths=panels.depths,
            is_linear=is_linear,
            concentrated=increase([load._with(history=None) for load in request.loads if not load._has_pressure()]),
            wet_planes=np.array([plane for plane in planes if _consolidates_at(pieces, plane)]),
        )

    @property
    def mesh(self) -> Mesh:
        """The cells."""
        return self.marcher.mesh

    def solver(self, probes: Probes, columns: int, threads: int) -> Solver:
        """The cheaper way for so many columns, which use no other ``probes`` than these."""
        rows, units = np.union1d(probes.row, probes.row + 1), len(self.increases) * len(self.depths)
        if self.is_linear and columns > units and len(rows) * units * self.marcher.reports < _MOST_RESPONSES:
            return Superposer.of(self.marcher, rows, probes.of_pressure, threads)
        return self.marcher

    def samples(self, batch: Batch) -> Array:
        """The increase in stress at full load, as (group, column, depth)."""
        z = np.broadcast_to(self.depths, (batch.size, len(self.depths)))
        return np.stack([increase.take(batch).at(z, threads=1) for increase in self.increases])

    def in_cells(self, samples: Array, shares: Array) -> Array:
        """The increase under these shares of the groups, as (column, cell)."""
        return (self.marcher.to_cells @ np.einsum("g,gij->ji", shares, samples)).T

    def check_stress(self, samples: Array, top: Numbers, bottom: Numbers) -> None:
        """Refuse a history that leaves no effective stress where a soil with compression indices would swell."""
        soil, z = self.mesh.soil, self.mesh.centres
        swells = (soil.overburden > 0) & (soil.reloading > 0)
        if not swells.any():
            return
        for shares in np.unique(np.vstack([self.loading.before, self.loading.after]), axis=0):
            if np.einsum("g,gij->ij", shares, samples).min() < -1e-9 * np.abs(samples).max():
                refuse(
                    swells & (z > top) & (z < bottom) & (self.in_cells(samples, shares) <= -soil.overburden),
                    "at some time the loads leave no effective stress at {:.3g} m, where compression indices fail: "
                    "put the excavation at its depth with buried='boussinesq', or use a modulus",
                    z,
                )

    def bounds(self, samples: Array) -> tuple[Array, Array]:
        """Of each column's pore pressure, which no stage of the loading can move by more than it moves the stress."""
        path = np.stack([self.loading.before, self.loading.after], axis=1).reshape(-1, len(samples))
        changes = np.diff(path, axis=0)
        rises, falls = (np.maximum(sign * changes, 0).sum(axis=0)[:, None] for sign in (1, -1))
        cells = np.stack([self.marcher.to_cells @ group.T for group in samples])
        presses, pulls = (np.maximum(sign * cells, 0).max(axis=1) for sign in (1, -1))
        least, most = -(rises * pulls + falls * presses).sum(axis=0), (rises * presses + falls * pulls).sum(axis=0)
        return least[:, None, None], most[:, None, None]

    def is_singular(self, batch: Batch) -> Booleans:
        """For each column, whether a point or line load makes the pore pressure unbounded in it."""
        z = np.broadcast_to(self.wet_planes, (batch.size, len(self.wet_planes)))
        return np.isnan(self.concentrated.take(batch).at(z, threads=1)).any(axis=1).reshape(-1, 1, 1)


def _bottom(request: Request) -> float:
    return float(request.depth if request.depth < math.inf else request.ground.layers[-1][0] + _ENDLESS)


def _by_history(loads: list[Load]) -> dict[History, list[Load]]:
    groups: dict[History, list[Load]] = {}
    for load in loads:
        history = tuple((float(time), float(share)) for time, share in load.history) if load.history else AT_ONCE
        groups.setdefault(history, []).append(load._with(history=None))
    return groups or {AT_ONCE: []}


def _consolidates_at(pieces: list[Piece], depth: float) -> bool:
    return any(piece.material.cv and piece.top <= depth <= piece.bottom for piece in pieces)


def _stretches(planes: list[float], bottom: float, buried: str) -> list[Stretch]:
    """The stress is smooth between the planes, and steep below each; after Mindlin also above."""
    stretches = []
    for top, end in pairwise([*(plane for plane in planes if plane < bottom), bottom]):
        if buried == "mindlin" and end <= planes[-1]:
            stretches += [Stretch(top, (top + end) / 2), Stretch(end, (top + end) / 2)]
        else:
            stretches.append(Stretch(top, end))
    return [stretch for stretch in stretches if stretch.steep != stretch.other]
