"""Words for formulas that keep a state: an array of shape (rows, ``block_width()``) holds one ``Real`` in each row.

In a flat array or at a pointer, the same words take the ``lane_count()`` numbers from an index on.
"""

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature
from numba.extending import intrinsic

from halfspace.hints import Array
from halfspace.kernels.lanes import Operand, Real
from halfspace.kernels.lowering import INT32, Definition, Lanes, lowered_by, spread
from halfspace.kernels.target import register_bits


def block_width() -> int:
    """The float64 lanes of two registers."""
    return 2 * register_bits() // 64


def new_block(rows: int) -> Array:
    """Zeros, aligned so that no row splits a cache line."""
    memory = np.zeros(rows * block_width() + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + rows * block_width()].reshape(rows, -1)


def _row(context: BaseContext, builder: ir.IRBuilder, kind: types.Array, args: list[ir.Value]) -> ir.Value:
    """An index counts the rows of a block, and the numbers of a flat array."""
    is_pointer, vector = isinstance(kind, types.CPointer), Lanes(64, block_width()).vector
    data = args[0] if is_pointer else context.make_array(kind)(context, builder, args[0]).data
    if is_pointer or kind.ndim == 1:
        return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [args[1]])


@intrinsic
def _read(_typing: object, block: types.Array, row: types.Type) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        return builder.load(_row(context, builder, block, args), align=8)

    return Lanes(64, block_width())(block, types.int64), code


@intrinsic
def _write(_typing: object, block: types.Array, row: types.Type, value: types.Type) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        lanes = spread(context, builder, args[2], value, Lanes(64, block_width()))
        builder.store(lanes, _row(context, builder, block, args), align=8)
        return context.get_dummy_value()

    return types.none(block, types.int64, value), code


@intrinsic
def _lane_count(_typing: object) -> Definition:
    return types.int64(), lambda context, *_: context.get_constant(types.int64, block_width())


@intrinsic
def _sum_of_lanes(_typing: object, lanes: types.Type) -> Definition:
    def code(_context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        value, count = args[0], lanes.count
        while count > 1:
            count //= 2
            halves = (ir.VectorType(INT32, count)(list(range(k, k + count))) for k in (0, count))
            value = builder.fadd(*[builder.shuffle_vector(value, value, half) for half in halves])
        return builder.extract_element(value, INT32(0))

    return types.float64(lanes), code


@lowered_by(_sum_of_lanes)
def sum_of_lanes(lanes: Real) -> float:
    """For lanes that hold the terms of one sum, and not different points."""


@lowered_by(_lane_count)
def lane_count() -> int:
    """``block_width`` in a formula: a constant."""


@lowered_by(_read)
def read(block: Array, row: int) -> Real:
    """A row of a C-ordered block. Its bounds are not checked."""


@lowered_by(_write)
def write(block: Array, row: int, value: Operand) -> None:
    """Store a row."""
