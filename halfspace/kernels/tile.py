"""The rows of a tile, and how a kernel reads and writes them.

A kernel is a function ``(p, at)``. ``p`` is its table of parameters and ``at`` a ``Cursor`` on one vector
of points. Rows that the caller does not want are never stored, so the compiler drops the work behind them.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from halfspace.kernels.lanes import Lanes, spread

Parameters: TypeAlias = Any
At: TypeAlias = Any

X, Y, Z = range(3)  # always float64
XX, YY, ZZ, XY, XZ, YZ = range(3, 9)  # the sum over the loads
UX, UY, UZ = XX, YY, ZZ  # the same rows, when the sum is of displacements
TOTAL = 6  # offset from a row of the loads' sum to that of the effective stress
FRICTION, COHESION, SIGMA_1, SIGMA_2, SIGMA_3 = range(15, 20)
TAU_MAX, VON_MISES, MEAN_STRESS, TAU_PLANE, PRINCIPAL_ANGLE, YIELD_RATIO, OBLIQUITY = range(20, 27)
ROWS = 27

EMPTY, LEVEL = 1, 2  # flags of a tile: no load is in its sum yet; all its points share y and z

INT64 = ir.IntType(64)


class Table(types.Type):
    """Float64 numbers at an address, which stay fixed while a kernel runs."""

    def __init__(self) -> None:
        super().__init__("Table")


class Cursor(types.Type):
    """The addresses of the rows, a point's index, the wanted rows as bits, and the tile's flags."""

    def __init__(self, bits: int, count: int) -> None:
        self.lanes = Lanes(bits, count)
        super().__init__(f"Cursor({bits}, {count})")


@register_model(Table)
class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, INT64)


@register_model(Cursor)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [(name, types.int64) for name in ("rows", "index", "wanted", "flags")])


def _pointer(builder: Any, address: Any, element: Any, index: Any) -> Any:
    return builder.gep(builder.inttoptr(address, element.as_pointer()), [index])


def _load_fixed(builder: Any, address: Any, element: Any, index: Any) -> Any:
    # Marked invariant, so that the load and all arithmetic on it leave the loop over points.
    value = builder.load(_pointer(builder, address, element, index))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@type_callable(operator.getitem)
def _type_entry(_context: Any) -> Any:
    return lambda p, index: types.float64 if isinstance(p, Table) and isinstance(index, types.Integer) else None


@lower_builtin(operator.getitem, Table, types.Integer)
def _lower_entry(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    return _load_fixed(builder, args[0], ir.DoubleType(), index)


@intrinsic
def table(_typing: Any, address: Any) -> Any:
    """The table at an address."""
    return Table()(types.int64), lambda _context, _builder, _signature, args: args[0]


@intrinsic(prefer_literal=True)
def cursor(_typing: Any, bits: Any, count: Any, rows: Any, index: Any, wanted: Any, flags: Any) -> Any:
    """A cursor for ``count`` points on rows of ``bits`` bits; both must be constants."""
    kind = Cursor(bits.literal_value, count.literal_value)

    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return cgutils.make_anonymous_struct(builder, args[2:], context.get_value_type(kind))

    return kind(bits, count, *[types.int64] * 4), code


def _place(builder: Any, at: Any, row: Any, lanes: Lanes) -> Any:
    start = _load_fixed(builder, builder.extract_value(at, 0), INT64, row)
    first = _pointer(builder, start, lanes.vector.element, builder.extract_value(at, 1))
    return builder.bitcast(first, lanes.vector.as_pointer())


def _is_wanted(builder: Any, at: Any, row: Any) -> Any:
    return builder.trunc(builder.lshr(builder.extract_value(at, 2), row), ir.IntType(1))


def _has_flag(builder: Any, at: Any, flag: int) -> Any:
    return builder.icmp_unsigned("!=", builder.and_(builder.extract_value(at, 3), INT64(flag)), INT64(0))


@intrinsic
def is_level(_typing: Any, at: Any) -> Any:
    """Whether this is the kernel's loop for level tiles: a constant, so a branch on it costs nothing."""
    return types.boolean(at), lambda _context, builder, _signature, args: _has_flag(builder, args[0], LEVEL)


@intrinsic
def coordinate(_typing: Any, at: Any, row: Any) -> Any:
    """X, Y or Z, in float64. In a level tile Y and Z are fixed, so all arithmetic on them leaves the loop."""
    lanes = Lanes(64, at.lanes.count)

    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        level = builder.and_(_has_flag(builder, args[0], LEVEL), builder.icmp_signed("!=", args[1], INT64(X)))
        start = _load_fixed(builder, builder.extract_value(args[0], 0), INT64, args[1])
        first = spread(context, builder, _load_fixed(builder, start, ir.DoubleType(), INT64(0)), types.float64, lanes)
        return builder.select(level, first, builder.load(_place(builder, args[0], args[1], lanes), align=1))

    return lanes(at, types.int64), code


@intrinsic
def get(_typing: Any, at: Any, row: Any) -> Any:
    """A row that an earlier kernel wrote."""

    def code(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.load(_place(builder, args[0], args[1], at.lanes), align=1)

    return at.lanes(at, types.int64), code


@intrinsic
def narrow(_typing: Any, at: Any, value: Any) -> Any:
    """A number or lanes, at the precision of the result."""
    return at.lanes(at, value), lambda context, builder, _, args: spread(context, builder, args[1], value, at.lanes)


def _writer(at: Cursor, kind: Any, *, sums: bool) -> Any:
    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        with builder.if_then(_is_wanted(builder, args[0], args[1])):
            place = _place(builder, args[0], args[1], at.lanes)
            value = spread(context, builder, args[2], kind, at.lanes)
            if not sums:
                builder.store(value, place, align=1)
                return context.get_dummy_value()
            with builder.if_else(_has_flag(builder, args[0], EMPTY)) as (first, later):
                with first:
                    builder.store(value, place, align=1)
                with later:
                    builder.store(builder.fadd(builder.load(place, align=1), value), place, align=1)
        return context.get_dummy_value()

    return types.none(at, types.int64, kind), code


@intrinsic
def put(_typing: Any, at: Any, row: Any, value: Any) -> Any:
    """Write a row, if it is wanted."""
    return _writer(at, value, sums=False)


@intrinsic
def add(_typing: Any, at: Any, row: Any, value: Any) -> Any:
    """Add to a row of the loads' sum, if it is wanted. The first load overwrites it."""
    return _writer(at, value, sums=True)
