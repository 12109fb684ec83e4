"""Complex numbers in formulas: a pair of ``Real`` with sums and products."""

import operator
from collections.abc import Callable
from typing import TypeAlias

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature
from numba.extending import intrinsic, lower_builtin, make_attribute_wrapper, models, register_model, type_callable

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Operand, Real
from halfspace.kernels.lowering import Definition, Lanes, emit_difference, emit_sum, lowered_by, spread

_Parts: TypeAlias = tuple[ir.Value, ir.Value | None]  # a real operand has no imaginary part


class Complex:
    """One complex number a lane. A real operand stands on the right of a sum, and on either side of a product."""

    re: Real
    im: Real

    def __add__(self, other: "Complex | Operand", /) -> "Complex": ...
    def __sub__(self, other: "Complex | Operand", /) -> "Complex": ...
    def __mul__(self, other: "Complex | Operand", /) -> "Complex": ...
    def __rmul__(self, other: Operand, /) -> "Complex": ...


class _ComplexType(types.Type):
    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        super().__init__(f"Complex({lanes})")


@register_model(_ComplexType)
class _ComplexModel(models.StructModel):
    def __init__(self, manager: object, kind: _ComplexType) -> None:
        super().__init__(manager, kind, [("re", kind.lanes), ("im", kind.lanes)])


make_attribute_wrapper(_ComplexType, "re", "re")
make_attribute_wrapper(_ComplexType, "im", "im")


def _packed(context: BaseContext, builder: ir.IRBuilder, kind: _ComplexType, parts: _Parts) -> ir.Value:
    number = context.make_helper(builder, kind)
    number.re, number.im = parts
    return number._getvalue()


def _sum(builder: ir.IRBuilder, a: _Parts, b: _Parts) -> _Parts:
    return builder.fadd(a[0], b[0]), a[1] if b[1] is None else builder.fadd(a[1], b[1])


def _difference(builder: ir.IRBuilder, a: _Parts, b: _Parts) -> _Parts:
    return builder.fsub(a[0], b[0]), a[1] if b[1] is None else builder.fsub(a[1], b[1])


def _product(builder: ir.IRBuilder, a: _Parts, b: _Parts) -> _Parts:
    (re, im), (other_re, other_im) = (b, a) if a[1] is None else (a, b)
    if other_im is None:
        return builder.fmul(re, other_re), builder.fmul(im, other_re)
    return (
        emit_difference(builder, builder.fmul(re, other_re), builder.fmul(im, other_im)),
        emit_sum(builder, builder.fmul(re, other_im), builder.fmul(im, other_re)),
    )


def _define(function: Callable[..., object], emit: Callable[[ir.IRBuilder, _Parts, _Parts], _Parts]) -> None:
    def typer(a: types.Type, b: types.Type) -> types.Type | None:
        kind, other = (b, a) if function is operator.mul and not isinstance(a, _ComplexType) else (a, b)
        fits = isinstance(kind, _ComplexType) and (other in (kind, kind.lanes) or isinstance(other, types.Number))
        return kind if fits else None

    def code(context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]) -> ir.Value:
        result = signature.return_type
        a, b = (
            (builder.extract_value(value, 0), builder.extract_value(value, 1))
            if kind == result
            else (spread(context, builder, value, kind, result.lanes), None)
            for value, kind in zip(args, signature.args, strict=True)
        )
        return _packed(context, builder, result, emit(builder, a, b))

    type_callable(function)(lambda _context: typer)
    for other in (_ComplexType, Lanes, types.Number):
        lower_builtin(function, _ComplexType, other)(code)
        if other is not _ComplexType:
            lower_builtin(function, other, _ComplexType)(code)


_define(operator.add, _sum)
_define(operator.sub, _difference)
_define(operator.mul, _product)


@intrinsic
def _joined(_typing: object, re: types.Type, im: types.Type) -> Definition:
    kind = _ComplexType(re if isinstance(re, Lanes) else im)

    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        first, second = (spread(context, builder, v, own, kind.lanes) for v, own in zip(args, (re, im), strict=True))
        return _packed(context, builder, kind, (first, second))

    return kind(re, im), code


@lowered_by(_joined)
def joined(re: Operand, im: Operand) -> Complex:
    """re + i im. One of them must be a ``Real``."""


@formula
def times_i(a: Complex) -> Complex:
    """i a."""
    return joined(-a.im, a.re)


@formula
def reciprocal(a: Complex) -> Complex:
    """1/a."""
    return joined(a.re, -a.im) * (1 / (a.re * a.re + a.im * a.im))
