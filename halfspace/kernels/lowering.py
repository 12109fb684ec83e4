"""Numba's types for the words of ``lanes``, and the LLVM code behind each."""

import operator
from collections.abc import Callable
from typing import TypeAlias, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from halfspace.kernels.target import register_bits

Function = TypeVar("Function", bound=Callable[..., object])
Emit: TypeAlias = Callable[..., ir.Value]
Code: TypeAlias = Callable[[BaseContext, ir.IRBuilder, Signature, list[ir.Value]], ir.Value]
Definition: TypeAlias = tuple[Signature, Code] | None  # None if the word does not take these types

INT32, INT64 = ir.IntType(32), ir.IntType(64)
OPERATORS: list[Callable[..., object]] = []  # those that take lanes


class lowered_by:
    """Lets a declaration stand for an intrinsic. Readers and type checkers see the one, and Numba the other."""

    def __init__(self, definition: object) -> None:
        self.definition = definition

    def __call__(self, _declaration: Function) -> Function:
        return cast(Function, self.definition)


def pointer(builder: ir.IRBuilder, address: ir.Value, element: ir.Type, index: ir.Value) -> ir.Value:
    """To an element of the array at an address."""
    return builder.gep(builder.inttoptr(address, element.as_pointer()), [index])


def load_fixed(builder: ir.IRBuilder, address: ir.Value, element: ir.Type, index: ir.Value) -> ir.Value:
    """Load an element that is marked invariant, so that it and all arithmetic on it leave the loop over points."""
    value = builder.load(pointer(builder, address, element, index))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


class Lanes(types.Type):
    """``count`` floats of ``bits`` bits each."""

    def __init__(self, bits: int, count: int) -> None:
        self.bits, self.count = bits, count
        self.scalar = types.float32 if bits == 32 else types.float64
        self.vector = ir.VectorType(ir.FloatType() if bits == 32 else ir.DoubleType(), count)
        self.integers = ir.VectorType(ir.IntType(bits), count)
        self.mantissa = 23 if bits == 32 else 52
        super().__init__(f"Lanes({bits}, {count})")


class Mask(types.Type):
    """One truth value a lane."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.vector = ir.VectorType(ir.IntType(1), count)
        super().__init__(f"Mask({count})")


@register_model(Lanes)
@register_model(Mask)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: object, kind: Lanes | Mask) -> None:
        super().__init__(manager, kind, kind.vector)


def _lanes_among(*kinds: types.Type) -> Lanes | None:
    """The one ``Lanes`` type of these operands, or None if they do not combine."""
    found = {kind for kind in kinds if not isinstance(kind, (types.Integer, types.Float))}
    return found.pop() if len(found) == 1 and isinstance(next(iter(found)), Lanes) else None


def spread(context: BaseContext, builder: ir.IRBuilder, value: ir.Value, kind: types.Type, lanes: Lanes) -> ir.Value:
    """Emit the conversion of a number, or of lanes of another precision, to ``lanes``."""
    if isinstance(kind, Lanes):
        if kind.bits == lanes.bits:
            return value
        return (builder.fptrunc if lanes.bits == 32 else builder.fpext)(value, lanes.vector)
    scalar = context.cast(builder, value, kind, lanes.scalar)
    first = builder.insert_element(lanes.vector(ir.Undefined), scalar, INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INT32, lanes.count)(None))


def _call(builder: ir.IRBuilder, name: str, *values: ir.Value) -> ir.Value:
    vector = values[0].type
    name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector] * len(values)), name)
    return builder.call(function, values)


class OnLanes(AbstractTemplate):
    """The type of an operator's result."""


def _type_operator(function: Callable[..., object], arity: int, typer: Callable[..., types.Type | None]) -> None:
    class Operator(OnLanes):
        def generic(self, args: tuple[types.Type, ...], kws: dict[str, types.Type]) -> Signature | None:
            result = typer(*args) if len(args) == arity and not kws else None
            return None if result is None else Signature(result, args, None)

    infer_global(function)(Operator)
    OPERATORS.append(function)


def _define(function: Callable[..., object], emit: Emit, *, compares: bool = False) -> None:
    """Teach Numba a binary operator on lanes and numbers."""

    def typer(a: types.Type, b: types.Type) -> types.Type | None:
        lanes = _lanes_among(a, b)
        return Mask(lanes.count) if lanes and compares else lanes

    _type_operator(function, 2, typer)

    @lower_builtin(function, Lanes, Lanes)
    @lower_builtin(function, Lanes, types.Number)
    @lower_builtin(function, types.Number, Lanes)
    def _lowering(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        lanes = next(kind for kind in signature.args if isinstance(kind, Lanes))
        pairs = zip(args, signature.args, strict=True)
        return emit(builder, *(spread(context, builder, value, kind, lanes) for value, kind in pairs))


def _is_product(value: ir.Value) -> bool:
    return isinstance(value, ir.Instruction) and value.opname == "fmul"


def _fused(builder: ir.IRBuilder, *abc: ir.Value) -> ir.Value:
    return _call(builder, "fmuladd", *abc)


def emit_sum(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """A sum fuses with a product here, and the optimiser gets no licence to.

    Its choices would differ between the variants of a kernel, and so would their last bits.
    """
    if _is_product(b):
        return _fused(builder, *b.operands, a)
    return _fused(builder, *a.operands, b) if _is_product(a) else builder.fadd(a, b)


def emit_difference(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """a - b, fused as a sum is."""
    if _is_product(b):
        return _fused(builder, builder.fneg(b.operands[0]), b.operands[1], a)
    return _fused(builder, *a.operands, builder.fneg(b)) if _is_product(a) else builder.fsub(a, b)


def _comparison(symbol: str) -> Emit:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _define_closed(function: Callable[..., object], kind: type[Lanes | Mask], arity: int, emit: Emit) -> None:
    """Teach Numba an operator whose operands and result share one type."""

    def one(a: types.Type) -> types.Type | None:
        return a if isinstance(a, kind) else None

    def two(a: types.Type, b: types.Type) -> types.Type | None:
        return one(a) if a == b else None

    _type_operator(function, arity, one if arity == 1 else two)
    lower_builtin(function, *[kind] * arity)(
        lambda _context, builder, signature, args: emit(builder, signature.return_type, *args)
    )


for _name, _emit in {
    "add": emit_sum,
    "sub": emit_difference,
    "mul": ir.IRBuilder.fmul,
    "truediv": ir.IRBuilder.fdiv,
}.items():
    _define(getattr(operator, _name), _emit)
    _define(getattr(operator, "i" + _name), _emit)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _comparison(_symbol), compares=True)
_define_closed(operator.neg, Lanes, 1, lambda builder, _, a: builder.fneg(a))
_define_closed(abs, Lanes, 1, lambda builder, _, a: _call(builder, "fabs", a))
_define_closed(operator.invert, Mask, 1, lambda builder, _, a: builder.not_(a))
_define_closed(operator.and_, Mask, 2, lambda builder, _, a, b: builder.and_(a, b))
_define_closed(operator.or_, Mask, 2, lambda builder, _, a, b: builder.or_(a, b))


def _elementwise(kinds: tuple[types.Type, ...], emit: Emit) -> Definition:
    """The signature and code of an intrinsic from lanes and numbers to lanes."""
    if (lanes := _lanes_among(*kinds)) is None:
        return None

    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        pairs = zip(args, kinds, strict=True)
        return emit(builder, lanes, *(spread(context, builder, value, kind, lanes) for value, kind in pairs))

    return lanes(*kinds), code


@intrinsic
def sqrt(_typing: object, a: types.Type) -> Definition:
    return _elementwise((a,), lambda builder, _, a: _call(builder, "sqrt", a))


@intrinsic
def estimate_inverse_sqrt(_typing: object, a: types.Type) -> Definition:
    def emit(builder: ir.IRBuilder, lanes: Lanes, value: ir.Value) -> ir.Value:
        if register_bits() < 512:
            return builder.fdiv(lanes.vector([1.0] * lanes.count), _call(builder, "sqrt", value))
        count = 512 // lanes.bits
        half, every = ir.VectorType(lanes.vector.element, count), ir.IntType(count)
        name = f"llvm.x86.avx512.rsqrt14.p{'s' if lanes.bits == 32 else 'd'}.512"
        estimate = cgutils.get_or_insert_function(builder.module, ir.FunctionType(half, [half, half, every]), name)
        order = [ir.VectorType(INT32, count)(list(range(k, k + count))) for k in (0, count)]
        parts = [
            builder.call(estimate, [builder.shuffle_vector(value, value, o), half(None), every(-1)]) for o in order
        ]
        return builder.shuffle_vector(*parts, ir.VectorType(INT32, lanes.count)(list(range(lanes.count))))

    return _elementwise((a,), emit)


@intrinsic
def has_estimate(_typing: object) -> Definition:
    return types.boolean(), lambda context, *_: context.get_constant(types.boolean, register_bits() == 512)


@intrinsic
def fma(_typing: object, a: types.Type, b: types.Type, c: types.Type) -> Definition:
    return _elementwise((a, b, c), lambda builder, _, *abc: _call(builder, "fma", *abc))


@intrinsic
def rounded(_typing: object, a: types.Type) -> Definition:
    return _elementwise((a,), lambda builder, _, a: builder.select(cgutils.true_bit, a, a))


@intrinsic
def copysign(_typing: object, a: types.Type, b: types.Type) -> Definition:
    return _elementwise((a, b), lambda builder, _, *ab: _call(builder, "copysign", *ab))


@intrinsic
def maximum(_typing: object, a: types.Type, b: types.Type) -> Definition:
    return _elementwise((a, b), lambda builder, _, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@intrinsic
def minimum(_typing: object, a: types.Type, b: types.Type) -> Definition:
    return _elementwise((a, b), lambda builder, _, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@intrinsic
def like(_typing: object, model: types.Type, value: types.Type) -> Definition:
    return _elementwise((model, value), lambda _builder, _lanes, _model, value: value)


@intrinsic
def where(_typing: object, mask: types.Type, a: types.Type, b: types.Type) -> Definition:
    lanes = _lanes_among(a, b) or _lanes_among(a, b, Lanes(64, mask.count))
    if lanes is None:
        return None

    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        chosen, other = spread(context, builder, args[1], a, lanes), spread(context, builder, args[2], b, lanes)
        return builder.select(args[0], chosen, other)

    return lanes(mask, a, b), code


@intrinsic
def any_of(_typing: object, mask: types.Type) -> Definition:
    def code(_context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        packed = ir.IntType(mask.count)
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], packed), packed(0))

    return types.boolean(mask), code


@intrinsic
def is_single(_typing: object, a: types.Type) -> Definition:
    return types.boolean(a), lambda context, *_: context.get_constant(types.boolean, a.bits == 32)


@intrinsic
def polynomial(_typing: object, x: types.Type, coefficients: types.Type) -> Definition:
    # Odd and even powers make two short chains.
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        terms = [spread(context, builder, c, types.float64, x) for c in cgutils.unpack_tuple(builder, args[1])]
        square, chains = builder.fmul(args[0], args[0]), terms[:2]
        for k, term in enumerate(terms[2:]):
            chains[k % 2] = _fused(builder, chains[k % 2], square, term)
        return _fused(builder, chains[len(terms) % 2], args[0], chains[1 - len(terms) % 2])

    return x(x, coefficients), code


def _bits(lanes: Lanes, value: int) -> ir.Value:
    return lanes.integers([value] * lanes.count)


@intrinsic
def binade(_typing: object, a: types.Type) -> Definition:
    def emit(builder: ir.IRBuilder, lanes: Lanes, value: ir.Value) -> ir.Value:
        exponent = (1 << (lanes.bits - 1)) - (1 << lanes.mantissa)
        kept = builder.and_(builder.bitcast(value, lanes.integers), _bits(lanes, exponent))
        return builder.bitcast(kept, lanes.vector)

    return _elementwise((a,), emit)


@intrinsic
def rough_reciprocal(_typing: object, a: types.Type) -> Definition:
    def emit(builder: ir.IRBuilder, lanes: Lanes, value: ir.Value) -> ir.Value:
        twice_one = (1 << (lanes.bits - 1)) - (2 << lanes.mantissa)
        mirrored = builder.sub(_bits(lanes, twice_one), builder.bitcast(value, lanes.integers))
        return builder.bitcast(mirrored, lanes.vector)

    return _elementwise((a,), emit)


@intrinsic
def octaves(_typing: object, a: types.Type, b: types.Type) -> Definition:
    # The bits of a float, read as an integer, are its log2 to within 0.09.
    def code(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        top, bottom = (builder.bitcast(value, a.integers) for value in args)
        rounded = builder.add(builder.sub(top, bottom), _bits(a, 1 << (a.mantissa - 1)))
        shift = builder.and_(rounded, _bits(a, -(1 << a.mantissa)))
        # AVX2 cannot convert 64-bit integers, so k goes into the mantissa of 2^mantissa, with a bias.
        bias = 1 << (a.bits - a.mantissa - 1)
        carrier = (bias // 2 - 1 + a.mantissa) << a.mantissa
        biased = builder.xor(builder.lshr(shift, _bits(a, a.mantissa)), _bits(a, carrier + bias))
        offset = a.vector([float(2**a.mantissa + bias)] * a.count)
        k = builder.fsub(builder.bitcast(biased, a.vector), offset)
        scaled = builder.bitcast(builder.add(bottom, shift), a.vector)
        return context.make_tuple(builder, signature.return_type, (k, scaled))

    return types.UniTuple(a, 2)(a, b), code
