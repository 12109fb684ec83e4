"""A Numba type for a short vector of floats, so that a formula is written once and always runs in SIMD.

``Lanes`` supports arithmetic and comparisons. A plain number beside it takes its precision, so literals
never widen float32. A comparison gives a ``Mask`` for ``where`` and ``any_of``.

A branch on ``any_of`` must change only the lanes of its mask. Then no point depends on its neighbours,
and results are the same for any tiling, chunking or thread count.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Real: TypeAlias = Any  # lanes of floats inside a formula
Flags: TypeAlias = Any  # a mask inside a formula

INT32 = ir.IntType(32)


@functools.cache
def register_bits() -> int:
    """Width of the vector registers that Numba compiles for."""
    features = numba.config.CPU_FEATURES
    if features is None:
        try:
            features = llvm.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    return 512 if "+avx512f" in features else 256 if "+avx" in features else 128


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
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _lanes_among(*kinds: Any) -> Any:
    """The one ``Lanes`` type of these operands, or None if they do not combine."""
    found = {kind for kind in kinds if not isinstance(kind, (types.Integer, types.Float))}
    return found.pop() if len(found) == 1 and isinstance(next(iter(found)), Lanes) else None


def spread(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """Emit the conversion of a number, or of lanes of another precision, to ``lanes``."""
    if isinstance(kind, Lanes):
        if kind.bits == lanes.bits:
            return value
        return (builder.fptrunc if lanes.bits == 32 else builder.fpext)(value, lanes.vector)
    scalar = context.cast(builder, value, kind, lanes.scalar)
    first = builder.insert_element(lanes.vector(ir.Undefined), scalar, INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INT32, lanes.count)(None))


def _call(builder: Any, name: str, *values: Any) -> Any:
    vector = values[0].type
    name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector] * len(values)), name)
    return builder.call(function, values)


def _define(function: Any, emit: Callable[..., Any], *, compares: bool = False) -> None:
    """Teach Numba a binary operator on lanes and numbers."""

    @type_callable(function)
    def _typing(_context: Any) -> Any:
        def typer(a: Any, b: Any) -> Any:
            lanes = _lanes_among(a, b)
            return Mask(lanes.count) if lanes and compares else lanes

        return typer

    @lower_builtin(function, Lanes, Lanes)
    @lower_builtin(function, Lanes, types.Number)
    @lower_builtin(function, types.Number, Lanes)
    def _lowering(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _lanes_among(*signature.args)
        pairs = zip(args, signature.args, strict=True)
        return emit(builder, *(spread(context, builder, value, kind, lanes) for value, kind in pairs))


def _is_product(value: Any) -> bool:
    return isinstance(value, ir.Instruction) and value.opname == "fmul"


def _fused(builder: Any, *abc: Any) -> Any:
    return _call(builder, "fmuladd", *abc)


def _add(builder: Any, a: Any, b: Any) -> Any:
    """A sum fuses with a product here, and the optimiser gets no licence to.

    Its choices would differ between the variants of a kernel, and so would their last bits.
    """
    if _is_product(b):
        return _fused(builder, *b.operands, a)
    return _fused(builder, *a.operands, b) if _is_product(a) else builder.fadd(a, b)


def _subtract(builder: Any, a: Any, b: Any) -> Any:
    if _is_product(b):
        return _fused(builder, builder.fneg(b.operands[0]), b.operands[1], a)
    return _fused(builder, *a.operands, builder.fneg(b)) if _is_product(a) else builder.fsub(a, b)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _define_closed(function: Any, kind: Any, arity: int, emit: Callable[..., Any]) -> None:
    """Teach Numba an operator whose operands and result share one type."""

    def one(a: Any) -> Any:
        return a if isinstance(a, kind) else None

    def two(a: Any, b: Any) -> Any:
        return one(a) if a == b else None

    type_callable(function)(lambda _context: one if arity == 1 else two)
    lower_builtin(function, *[kind] * arity)(
        lambda _context, builder, signature, args: emit(builder, signature.return_type, *args)
    )


for _name, _emit in {"add": _add, "sub": _subtract, "mul": ir.IRBuilder.fmul, "truediv": ir.IRBuilder.fdiv}.items():
    _define(getattr(operator, _name), _emit)
    _define(getattr(operator, "i" + _name), _emit)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _comparison(_symbol), compares=True)
_define_closed(operator.neg, Lanes, 1, lambda builder, _, a: builder.fneg(a))
_define_closed(abs, Lanes, 1, lambda builder, _, a: _call(builder, "fabs", a))
_define_closed(operator.invert, Mask, 1, lambda builder, _, a: builder.not_(a))
_define_closed(operator.and_, Mask, 2, lambda builder, _, a, b: builder.and_(a, b))
_define_closed(operator.or_, Mask, 2, lambda builder, _, a, b: builder.or_(a, b))


def _elementwise(kinds: tuple[Any, ...], emit: Callable[..., Any]) -> Any:
    """The signature and code of an intrinsic from lanes and numbers to lanes."""
    lanes = _lanes_among(*kinds)

    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        pairs = zip(args, kinds, strict=True)
        return emit(builder, lanes, *(spread(context, builder, value, kind, lanes) for value, kind in pairs))

    return (lanes(*kinds), code) if lanes else None


@intrinsic
def sqrt(_typing: Any, a: Any) -> Any:
    """Square root."""
    return _elementwise((a,), lambda builder, _, a: _call(builder, "sqrt", a))


@intrinsic
def estimate_inverse_sqrt(_typing: Any, a: Any) -> Any:
    """1/sqrt(a) to at least 14 bits: one instruction with AVX-512, and exact but slow without."""

    def emit(builder: Any, lanes: Lanes, value: Any) -> Any:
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
def has_estimate(_typing: Any) -> Any:
    """Whether ``estimate_inverse_sqrt`` is the fast instruction: a constant."""
    return types.boolean(), lambda context, *_: context.get_constant(types.boolean, register_bits() == 512)


@intrinsic
def fma(_typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c with one rounding, on every processor."""
    return _elementwise((a, b, c), lambda builder, _, *abc: _call(builder, "fma", *abc))


@intrinsic
def rounded(_typing: Any, a: Any) -> Any:
    """A product that no later sum fuses with."""
    return _elementwise((a,), lambda builder, _, a: builder.select(cgutils.true_bit, a, a))


@intrinsic
def copysign(_typing: Any, a: Any, b: Any) -> Any:
    """The size of a with the sign of b."""
    return _elementwise((a, b), lambda builder, _, *ab: _call(builder, "copysign", *ab))


@intrinsic
def maximum(_typing: Any, a: Any, b: Any) -> Any:
    """The larger; b if either is NaN."""
    return _elementwise((a, b), lambda builder, _, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@intrinsic
def minimum(_typing: Any, a: Any, b: Any) -> Any:
    """The smaller; b if either is NaN."""
    return _elementwise((a, b), lambda builder, _, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@intrinsic
def like(_typing: Any, model: Any, value: Any) -> Any:
    """A number in every lane, at the precision of ``model``."""
    return _elementwise((model, value), lambda _builder, _lanes, _model, value: value)


@intrinsic
def where(_typing: Any, mask: Any, a: Any, b: Any) -> Any:
    """a in the lanes of the mask and b in the others. Two plain numbers give float64."""
    lanes = _lanes_among(a, b) or _lanes_among(a, b, Lanes(64, mask.count))

    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        chosen, other = spread(context, builder, args[1], a, lanes), spread(context, builder, args[2], b, lanes)
        return builder.select(args[0], chosen, other)

    return lanes(mask, a, b), code


@intrinsic
def any_of(_typing: Any, mask: Any) -> Any:
    """Whether any lane is set."""

    def code(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        packed = ir.IntType(mask.count)
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], packed), packed(0))

    return types.boolean(mask), code


@intrinsic
def is_single(_typing: Any, a: Any) -> Any:
    """Whether these lanes are float32: a constant, so a branch on it costs nothing."""
    return types.boolean(a), lambda context, *_: context.get_constant(types.boolean, a.bits == 32)


@intrinsic
def polynomial(_typing: Any, x: Any, coefficients: Any) -> Any:
    """A polynomial, from a tuple with the highest power first. Odd and even powers make two short chains."""

    def code(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        terms = [spread(context, builder, c, types.float64, x) for c in cgutils.unpack_tuple(builder, args[1])]
        square, chains = builder.fmul(args[0], args[0]), terms[:2]
        for k, term in enumerate(terms[2:]):
            chains[k % 2] = _fused(builder, chains[k % 2], square, term)
        return _fused(builder, chains[len(terms) % 2], args[0], chains[1 - len(terms) % 2])

    return x(x, coefficients), code


def _bits(lanes: Lanes, value: int) -> Any:
    return lanes.integers([value] * lanes.count)


@intrinsic
def binade(_typing: Any, a: Any) -> Any:
    """The largest power of two that does not exceed |a|."""

    def emit(builder: Any, lanes: Lanes, value: Any) -> Any:
        exponent = (1 << (lanes.bits - 1)) - (1 << lanes.mantissa)
        kept = builder.and_(builder.bitcast(value, lanes.integers), _bits(lanes, exponent))
        return builder.bitcast(kept, lanes.vector)

    return _elementwise((a,), emit)


@intrinsic
def rough_reciprocal(_typing: Any, a: Any) -> Any:
    """1/a within 13 %, for positive a, in one integer subtraction."""

    def emit(builder: Any, lanes: Lanes, value: Any) -> Any:
        twice_one = (1 << (lanes.bits - 1)) - (2 << lanes.mantissa)
        mirrored = builder.sub(_bits(lanes, twice_one), builder.bitcast(value, lanes.integers))
        return builder.bitcast(mirrored, lanes.vector)

    return _elementwise((a,), emit)


@intrinsic
def octaves(_typing: Any, a: Any, b: Any) -> Any:
    """(k, b 2^k) with the whole number k within 0.59 of log2(a/b), for positive normal a and b.

    The bits of a float, read as an integer, are its log2 to within 0.09.
    """

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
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
