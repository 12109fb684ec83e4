"""The stresses of the ground at rest, and its strength."""

from collections.abc import Sequence

from halfspace.kernels.jit import NOT_LEVEL, formula
from halfspace.kernels.lanes import (
    any_of,
    maximum,
    minimum,
    where,
)
from halfspace.kernels.rows import (
    COHESION,
    FRICTION,
    TOTAL,
    XX,
    XY,
    XZ,
    YY,
    YZ,
    ZZ,
    Z,
)
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tile import At, coordinate, found_for_level, get, is_level, narrow, put


class Layer(Table):
    top: Entry
    bottom: Entry
    wet: Entry  # the depth from which it is under water
    overburden: Entry  # the vertical stress at its top
    unit_weight: Entry
    submerged_weight: Entry
    k0: Entry
    friction: Entry  # sin phi
    cohesion: Entry  # c cos phi


class Layers(Table):
    layers: Sequence[Layer]


@formula
def own_layer(p: Layers, at: At) -> int:
    """The layer in which a level tile lies."""
    for k in range(len(p.layers)):
        if any_of(coordinate(at, Z) < p.layers[k].bottom):
            return k
    return NOT_LEVEL


@formula
def add_ground(p: Layers, at: At) -> None:
    """Add the stresses at rest, and note the strength. A boundary belongs to the layer below it."""
    z = coordinate(at, Z)
    vertical = horizontal = friction = cohesion = narrow(at, 0.0)
    for k in range(1 if is_level(at) else len(p.layers)):
        layer = p.layers[found_for_level(at) if is_level(at) else k]
        inside = (z >= layer.top) & (z < layer.bottom)
        if is_level(at) or any_of(inside):
            dry, wet = narrow(at, minimum(z, layer.wet) - layer.top), narrow(at, maximum(z - layer.wet, 0.0))
            weight = layer.overburden + layer.unit_weight * dry + layer.submerged_weight * wet
            vertical, horizontal = where(inside, weight, vertical), where(inside, layer.k0 * weight, horizontal)
            friction, cohesion = where(inside, layer.friction, friction), where(inside, layer.cohesion, cohesion)
    put(at, TOTAL + XX, get(at, XX) + horizontal)
    put(at, TOTAL + YY, get(at, YY) + horizontal)
    put(at, TOTAL + ZZ, get(at, ZZ) + vertical)
    put(at, TOTAL + XY, get(at, XY))
    put(at, TOTAL + XZ, get(at, XZ))
    put(at, TOTAL + YZ, get(at, YZ))
    put(at, FRICTION, friction)
    put(at, COHESION, cohesion)
