"""Numba's type for a place in a tile, and the LLVM code behind the words of ``tile``."""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature
from numba.extending import intrinsic, models, register_model

from halfspace.kernels.lowering import INT64, Definition, Lanes, Mask, load_fixed, pointer, spread
from halfspace.kernels.rows import EMPTY, LEVEL, X

_MEMBERS = ("rows", "index", "wanted", "flags", "found", "active")


class Cursor(types.Type):
    """Its members are the arguments of ``tile.place``, and a bit for each lane that ``add`` changes."""

    def __init__(self, bits: int, count: int) -> None:
        self.lanes = Lanes(bits, count)
        super().__init__(f"Cursor({bits}, {count})")


@register_model(Cursor)
class _CursorModel(models.StructModel):
    def __init__(self, manager: object, kind: Cursor) -> None:
        super().__init__(manager, kind, [(name, types.int64) for name in _MEMBERS])


def _member(builder: ir.IRBuilder, at: ir.Value, name: str) -> ir.Value:
    return builder.extract_value(at, _MEMBERS.index(name))


def _align_stack(builder: ir.IRBuilder) -> None:
    """LLVM leaves spilled vectors unaligned. In three processes of four, each would then straddle two cache lines."""
    slot = cgutils.alloca_once(builder, ir.IntType(8))
    slot.align = 64
    with builder.goto_entry_block():
        builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)  # keeps the slot


@intrinsic(prefer_literal=True)
def place(
    _typing: object,
    bits: types.Type,
    count: types.Type,
    rows: types.Type,
    index: types.Type,
    wanted: types.Type,
    flags: types.Type,
    found: types.Type,
) -> Definition:
    kind = Cursor(bits.literal_value, count.literal_value)

    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        _align_stack(builder)
        return cgutils.make_anonymous_struct(builder, [*args[2:], INT64(-1)], context.get_value_type(kind))

    return kind(bits, count, *[types.int64] * (len(_MEMBERS) - 1)), code


@intrinsic
def only(_typing: object, at: types.Type, mask: types.Type) -> Definition:
    def code(_context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        active = builder.zext(builder.bitcast(args[1], ir.IntType(mask.count)), INT64)
        return builder.insert_value(args[0], active, _MEMBERS.index("active"))

    return at(at, mask), code


def _vector_of(builder: ir.IRBuilder, at: ir.Value, row: ir.Value, lanes: Lanes) -> ir.Value:
    start = load_fixed(builder, _member(builder, at, "rows"), INT64, row)
    first = pointer(builder, start, lanes.vector.element, _member(builder, at, "index"))
    return builder.bitcast(first, lanes.vector.as_pointer())


def _is_wanted(builder: ir.IRBuilder, at: ir.Value, row: ir.Value) -> ir.Value:
    return builder.trunc(builder.lshr(_member(builder, at, "wanted"), row), ir.IntType(1))


def _has_flag(builder: ir.IRBuilder, at: ir.Value, flag: int) -> ir.Value:
    return builder.icmp_unsigned("!=", builder.and_(_member(builder, at, "flags"), INT64(flag)), INT64(0))


@intrinsic
def is_level(_typing: object, at: types.Type) -> Definition:
    return types.boolean(at), lambda _context, builder, _signature, args: _has_flag(builder, args[0], LEVEL)


@intrinsic
def is_wanted(_typing: object, at: types.Type, row: types.Type) -> Definition:
    return types.boolean(at, types.int64), lambda _context, builder, _signature, args: _is_wanted(builder, *args)


@intrinsic
def found_for_level(_typing: object, at: types.Type) -> Definition:
    return types.int64(at), lambda _context, builder, _signature, args: _member(builder, args[0], "found")


@intrinsic
def coordinate(_typing: object, at: types.Type, row: types.Type) -> Definition:
    lanes = Lanes(64, at.lanes.count)

    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        level = builder.and_(_has_flag(builder, args[0], LEVEL), builder.icmp_signed("!=", args[1], INT64(X)))
        start = load_fixed(builder, _member(builder, args[0], "rows"), INT64, args[1])
        first = spread(context, builder, load_fixed(builder, start, ir.DoubleType(), INT64(0)), types.float64, lanes)
        return builder.select(level, first, builder.load(_vector_of(builder, args[0], args[1], lanes), align=1))

    return lanes(at, types.int64), code


@intrinsic
def get(_typing: object, at: types.Type, row: types.Type) -> Definition:
    def code(_context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        return builder.load(_vector_of(builder, args[0], args[1], at.lanes), align=1)

    return at.lanes(at, types.int64), code


@intrinsic
def narrow(_typing: object, at: types.Type, value: types.Type) -> Definition:
    return at.lanes(at, value), lambda context, builder, _, args: spread(context, builder, args[1], value, at.lanes)


def _writer(at: Cursor, kind: types.Type, *, sums: bool) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        with builder.if_then(_is_wanted(builder, args[0], args[1])):
            vector = _vector_of(builder, args[0], args[1], at.lanes)
            value = spread(context, builder, args[2], kind, at.lanes)
            if not sums:
                builder.store(value, vector, align=1)
                return context.get_dummy_value()
            packed = builder.trunc(_member(builder, args[0], "active"), ir.IntType(at.lanes.count))
            active = builder.bitcast(packed, Mask(at.lanes.count).vector)
            with builder.if_else(_has_flag(builder, args[0], EMPTY)) as (first, later):
                with first:
                    builder.store(builder.select(active, value, at.lanes.vector(None)), vector, align=1)
                with later:
                    before = builder.load(vector, align=1)
                    builder.store(builder.select(active, builder.fadd(before, value), before), vector, align=1)
        return context.get_dummy_value()

    return types.none(at, types.int64, kind), code


@intrinsic
def put(_typing: object, at: types.Type, row: types.Type, value: types.Type) -> Definition:
    return _writer(at, value, sums=False)


@intrinsic
def add(_typing: object, at: types.Type, row: types.Type, value: types.Type) -> Definition:
    return _writer(at, value, sums=True)
