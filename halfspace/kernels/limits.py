"""The stress at an edge: its limit from straight below, and NaN where that is unbounded.

Such a point is evaluated at a tiny depth, where a component is its finite part plus a slope times ln(depth). Loads that
abut may have opposite slopes. So where several loads share a plane, each adds its finite part to the sum and its slope
to a row of its own, and only a slope that is left in the end makes the sum NaN.
"""

from collections.abc import Callable
from math import e, nan
from typing import TypeVar

from halfspace.kernels.elementary import log
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, is_single, where
from halfspace.kernels.rows import SLOPE, XX, XY, XZ, YY, YZ, ZZ
from halfspace.kernels.table import Entry, SomeTable, Table
from halfspace.kernels.tensor import Tensor, add_stress, add_tensor, no_stress
from halfspace.kernels.tile import At, get, is_wanted, narrow, put

Place = TypeVar("Place")

JOINT_NOISE = 1e-11  # of the pressure: a smaller slope is the rounding of a bounded component


@formula
def unless_unbounded(at: At, row: int, value: Real, slope: Real, log_depth: Real, pressure: float) -> Real:
    """What to add to a row of the sum, for a value that holds ``slope`` times ``log_depth``."""
    if is_wanted(at, SLOPE + row):
        put(at, SLOPE + row, get(at, SLOPE + row) + narrow(at, slope))
        return where(slope == 0, value, value - slope * log_depth)
    return where(abs(slope) > JOINT_NOISE * pressure, nan, value)


@formula
def finite_part(at: At, tensor: Tensor, slope: Tensor, depth: Real, pressure: float) -> Tensor:
    """The same for all components. ``depth`` is in metres, and positive in all lanes."""
    log_depth = log(depth)
    return Tensor(
        unless_unbounded(at, XX, tensor.xx, slope.xx, log_depth, pressure),
        unless_unbounded(at, YY, tensor.yy, slope.yy, log_depth, pressure),
        unless_unbounded(at, ZZ, tensor.zz, slope.zz, log_depth, pressure),
        unless_unbounded(at, XY, tensor.xy, slope.xy, log_depth, pressure),
        unless_unbounded(at, XZ, tensor.xz, slope.xz, log_depth, pressure),
        unless_unbounded(at, YZ, tensor.yz, slope.yz, log_depth, pressure),
    )


@formula
def add_limit(
    at: At,
    stresses: Callable[[SomeTable, Place, Real], Tensor],
    p: SomeTable,
    place: Place,
    depth: Real,
    edge: Flags,
    size: float,
    pressure: float,
) -> None:
    """Add ``stresses(p, place, depth)``, for a depth below the load in units of ``size``, which is tiny on an ``edge``.

    There a second evaluation, e times as deep, gives the slope. So a formula needs no analysis of its singularities.
    """
    again = any_of(edge)
    tensor = deeper = no_stress(depth)
    for turn in range(1 if again else 0, -1, -1):
        deeper, tensor = tensor, stresses(p, place, where(edge, depth * e, depth) if turn else depth)
    if again:
        slope = Tensor(
            where(edge, deeper.xx - tensor.xx, 0.0),
            where(edge, deeper.yy - tensor.yy, 0.0),
            where(edge, deeper.zz - tensor.zz, 0.0),
            where(edge, deeper.xy - tensor.xy, 0.0),
            where(edge, deeper.xz - tensor.xz, 0.0),
            where(edge, deeper.yz - tensor.yz, 0.0),
        )
        tensor = finite_part(at, tensor, slope, where(edge, depth * size, 1.0), pressure)
    add_stress(at, tensor)


class Joints(Table):
    pressure: Entry  # the size of the loads' pressures


@formula
def start_joints(p: Table, at: At) -> None:
    """The sum of no loads, and no slopes."""
    add_tensor(at, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for row in range(XX, YZ + 1):
        put(at, SLOPE + row, 0.0)


@formula
def close_joints(p: Joints, at: At) -> None:
    """Make the sum NaN where a slope is left."""
    for row in range(XX, YZ + 1):
        if is_wanted(at, row):
            slope = get(at, SLOPE + row)
            left = abs(slope) > (1e-6 if is_single(slope) else JOINT_NOISE) * p.pressure
            if any_of(left):
                put(at, row, where(left, nan, get(at, row)))
