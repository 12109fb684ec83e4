"""The stretches of a column within which nothing jumps, and how water passes their ends."""

import bisect
import enum
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from halfspace.analysis.settlement.coupled.materials import Material, material_of
from halfspace.model.drains import Drains, radial_rate
from halfspace.model.ground import Ground, Soil, drains_at, said_to_drain_at
from halfspace.model.stiffness import bedrock_of


class Face(enum.Enum):
    """What water meets at the end of a piece that consolidates."""

    DRAINS = enum.auto()
    SEALED = enum.auto()
    JOINED = enum.auto()  # to the next piece


class Piece(NamedTuple):
    """``radial`` is the rate at which drains lower its pore pressure, in 1/s."""

    top: float
    bottom: float
    material: Material
    radial: float
    upper: Face
    lower: Face


class _Layer(NamedTuple):
    soil: Soil
    material: Material


def pieces_of(ground: Ground, drains: Drains | None, planes: Sequence[float], bottom: float) -> list[Piece]:
    """From the surface to ``bottom``. A boundary between like soils leaves no trace, unless it drains."""
    water = float(ground.water_unit_weight)
    tops = [float(top) for top, _ in ground.layers if top < bottom]
    layers = [_Layer(soil, material_of(soil, water)) for _, soil in ground.layers[: len(tops)]]
    tips = 0.0 if drains is None else float(bottom if drains.depth is None else drains.depth)
    rate = 0.0 if drains is None else float(radial_rate(drains))

    faces = {depth: (Face.JOINED, Face.JOINED) for depth in (*planes, tips) if 0 < depth < bottom}
    for depth, above, below in zip([*tops, bottom], [None, *layers], [*layers, None], strict=True):
        between = _faces_between(above, below)
        if not (above and below and above.material == below.material and _is_seamless(above.material, between)):
            faces[depth] = between
    if bottom >= bedrock_of(ground) and not said_to_drain_at(layers[-1].soil, "bottom"):
        faces[bottom] = (Face.SEALED, Face.SEALED)

    pieces = []
    for start, end in pairwise(sorted(faces)):
        material = layers[bisect.bisect_right(tops, start) - 1].material
        pieces.append(Piece(start, end, material, material.ch * rate * (end <= tips), faces[start][1], faces[end][0]))
    return pieces


def _is_seamless(material: Material, faces: tuple[Face, Face]) -> bool:
    return material.cv == 0 or faces == (Face.JOINED, Face.JOINED)


def _faces_between(above: _Layer | None, below: _Layer | None) -> tuple[Face, Face]:
    """The bottom of one layer and the top of the next. None is the air, or what lies under the column."""
    if above and below and above.material.cv and below.material.cv:
        seam = said_to_drain_at(above.soil, "bottom") or said_to_drain_at(below.soil, "top")
        return (Face.DRAINS, Face.DRAINS) if seam else (Face.JOINED, Face.JOINED)
    return _open_face(above, "bottom"), _open_face(below, "top")


def _open_face(layer: _Layer | None, face: str) -> Face:
    return Face.DRAINS if layer and drains_at(layer.soil, face) else Face.SEALED
