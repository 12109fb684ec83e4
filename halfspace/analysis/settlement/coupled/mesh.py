"""The cells of a column. They crowd towards every face and load plane, where the pore pressure is steep at first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from halfspace.analysis.settlement.coupled.materials import initial_compressibility, joined
from halfspace.analysis.settlement.coupled.pieces import Face, Piece
from halfspace.errors import InputError
from halfspace.hints import Array, Integers
from halfspace.numerics.grading import graded_faces
from halfspace.solutions.consolidation.curves import Curves
from halfspace.solutions.consolidation.march import Cells, Probes

_FADED = 30.0  # m below a load, from where its stress changes too slowly to need more cells


class Grading(NamedTuple):
    """What the cells must resolve."""

    growth: float  # from one cell to the next
    earliest: float  # the time after a sudden load, in s
    planes: Sequence[float]  # the depths of the loads
    finest: float  # the detail of the stress beside a plane, in m
    joint: float  # how much coarser they may be at a face that does not drain
    spread: float  # cells for each root of a metre below a plane, which a knee in the soil's curve adds

    def _beside_planes(self, depth: float) -> float:
        return self.finest + min(abs(depth - plane) for plane in self.planes)

    def faces(self, piece: Piece) -> Array:
        """Offsets from the piece's top."""
        length, cv = piece.bottom - piece.top, piece.material.cv
        front = 0.25 * math.sqrt(cv * self.earliest) if cv else math.inf
        top, bottom = (
            min(front * (self.joint if face is Face.JOINED else 1), self._beside_planes(depth), length / 2)
            for depth, face in ((piece.top, piece.upper), (piece.bottom, piece.lower))
        )
        faces = graded_faces(length, top, bottom, self.growth)
        if not (cv and piece.material.has_knee):
            return faces
        # The permeability jumps at the knee, which leaves an error of the first order in the size of the cells.
        below_plane = piece.top - max(plane for plane in self.planes if plane <= piece.top)
        root = np.sqrt(np.minimum(below_plane + faces, _FADED))
        count = np.arange(len(faces)) + self.spread * (root - root[0])
        return np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, faces)


class Body(NamedTuple):
    """Cells between which water flows, or a piece that drains freely."""

    start: int
    stop: int


@dataclass(frozen=True)
class Mesh:
    """``soil``, ``flow`` and ``links`` are the curves of ``march``."""

    faces: Array
    overburden: Array
    cells: Cells
    soil: Curves
    flow: Curves
    links: Curves
    creep: Array
    bodies: list[Body]
    # The pore pressure on a cell's face is `own` times its own plus `other` times its neighbour's.
    own: Array  # (top or bottom, cell)
    other: Array

    @classmethod
    def of(cls, pieces: list[Piece], grading: Grading, overburden_at: Callable[[Array], Array]) -> Self:
        """Cut the pieces into cells."""
        offsets = [grading.faces(piece) for piece in pieces]
        faces = np.concatenate([[0.0], *(p.top + own[1:] for p, own in zip(pieces, offsets, strict=True))])
        thickness = np.concatenate([np.diff(own) for own in offsets])
        starts = np.cumsum([0, *(len(own) - 1 for own in offsets)])
        overburden, at_links = overburden_at(faces[:-1] + thickness / 2), overburden_at(faces[1:])

        def each(values: list[float]) -> Array:
            return np.repeat(values, np.diff(starts))

        spans = [(piece.material, slice(*starts[k : k + 2])) for k, piece in enumerate(pieces)]
        soil = joined([material.curves(overburden[span]) for material, span in spans])
        flow = joined([material.flow_curves(overburden[span]) for material, span in spans])
        links = joined([material.flow_curves(at_links[span]) for material, span in spans])

        cv = each([piece.material.cv for piece in pieces])
        paths = _Paths.within(thickness, cv, each([piece.radial for piece in pieces]))
        resistance = thickness / (np.where(cv > 0, cv, 1.0) * initial_compressibility(flow))
        for k, piece in enumerate(pieces):
            first, last = starts[k], starts[k + 1] - 1
            paths.close(first, 0, piece.upper)
            paths.close(last, 1, piece.lower)
            if piece.lower is Face.JOINED and piece.material != pieces[k + 1].material:
                tighter = paths.join_unlike(last, resistance[last], resistance[last + 1])
                _set_curve(links, last, flow, tighter)

        cells = Cells(thickness, cv > 0, paths.leak, paths.conductance)
        creep = each([piece.material.creep for piece in pieces])
        bodies = _bodies(pieces, starts, cells)
        return cls(faces, overburden, cells, soil, flow, links, creep, bodies, paths.own, paths.other)

    @property
    def centres(self) -> Array:
        """Of the cells."""
        return self.faces[:-1] + self.cells.thickness / 2

    def _locate(self, z: Array) -> tuple[Integers, Array]:
        """The cell at each depth, and the share of it that lies above. A face belongs to the cell below."""
        cell = np.clip(np.searchsorted(self.faces, z, side="right") - 1, 0, len(self.faces) - 2)
        return cell, np.clip((z - self.faces[cell]) / self.cells.thickness[cell], 0, 1)

    def compression_probes(self, z: Array) -> Probes:
        """For the compression of all that lies above these depths."""
        cell, share = self._locate(z)
        return Probes(cell, 1 - share, share, False)

    def pressure_probes(self, z: Array) -> Probes:
        """For the pore pressure at these depths, which is linear from a cell's centre to each face."""
        cell, share = self._locate(z)
        side, outwards = (share > 0.5).astype(int), np.abs(2 * share - 1)
        own, other = 1 + outwards * (self.own[side, cell] - 1), outwards * self.other[side, cell]
        looks_up = (side == 0) & (cell > 0)
        return Probes(cell - looks_up, np.where(looks_up, other, own), np.where(looks_up, own, other), True)


@dataclass(frozen=True)
class _Paths:
    """The ways of the water out of each cell, while they are put together."""

    to_face: Array  # cv over half the thickness
    leak: Array
    conductance: Array
    own: Array
    other: Array

    @classmethod
    def within(cls, thickness: Array, cv: Array, radial: Array) -> Self:
        """As if every cell were joined to neighbours of its own soil."""
        above, below = np.roll(thickness, 1), np.roll(thickness, -1)
        own = np.stack([above / (above + thickness), below / (below + thickness)])
        return cls(2 * cv / thickness, radial * thickness, 2 * cv / (thickness + below), own, 1 - own)

    def close(self, cell: int, side: int, face: Face) -> None:
        """End the flow at a cell's top (side 0) or bottom (side 1), unless that face is joined."""
        if face is Face.JOINED:
            return
        self.own[side, cell], self.other[side, cell] = face is Face.SEALED, 0.0
        if face is Face.DRAINS:
            self.leak[cell] += self.to_face[cell]
        if side == 1:
            self.conductance[cell] = 0.0

    def join_unlike(self, cell: int, upper: float, lower: float) -> int:
        """Put two half cells of these resistances in series, and return the tighter, whose curve the link follows."""
        tighter, share = cell + int(lower > upper), lower / (upper + lower)
        self.conductance[cell] = self.to_face[tighter] * max(share, 1 - share)
        self.own[1, cell] = self.other[0, cell + 1] = share
        self.other[1, cell] = self.own[0, cell + 1] = 1 - share
        return tighter


def _set_curve(target: Curves, place: int, source: Curves, origin: int) -> None:
    for column, values in zip(target, source, strict=True):
        column[place] = values[origin]


def _bodies(pieces: list[Piece], starts: Integers, cells: Cells) -> list[Body]:
    bodies, first = [], 0
    for k, piece in enumerate(pieces):
        if piece.lower is not Face.JOINED:
            body = Body(int(starts[first]), int(starts[k + 1]))
            if piece.material.cv and not cells.leak[body.start : body.stop].any():
                raise InputError(
                    f"no water can leave the soil from {pieces[first].top:g} to {piece.bottom:g} m: "
                    "let a face drain with drainage=, or add drains"
                )
            bodies.append(body)
            first = k + 1
    return bodies
