"""The language of formulas: short vectors of floats, so that a formula is written once and always runs in SIMD.

This page declares the words, and ``lowering`` turns each into machine code. They have a meaning only in a formula.

A branch on ``any_of`` must change only the lanes of its mask. Then no point depends on its neighbours,
and results are the same for any tiling, chunking or thread count.
"""

from typing import Protocol, TypeAlias

from halfspace.kernels import lowering
from halfspace.kernels.lowering import lowered_by


class Flags(Protocol):
    """One truth value a lane. There is no ``if`` on it: use ``where`` or ``any_of``."""

    def __and__(self, other: "Flags", /) -> "Flags": ...
    def __or__(self, other: "Flags", /) -> "Flags": ...
    def __invert__(self) -> "Flags": ...


class Real:
    """One float a lane. A plain number beside it takes its precision, so literals never widen float32."""

    def __add__(self, other: "Operand", /) -> "Real": ...
    def __radd__(self, other: float, /) -> "Real": ...
    def __sub__(self, other: "Operand", /) -> "Real": ...
    def __rsub__(self, other: float, /) -> "Real": ...
    def __mul__(self, other: "Operand", /) -> "Real": ...
    def __rmul__(self, other: float, /) -> "Real": ...
    def __truediv__(self, other: "Operand", /) -> "Real": ...
    def __rtruediv__(self, other: float, /) -> "Real": ...
    def __neg__(self) -> "Real": ...
    def __abs__(self) -> "Real": ...
    def __lt__(self, other: "Operand", /) -> Flags: ...
    def __le__(self, other: "Operand", /) -> Flags: ...
    def __gt__(self, other: "Operand", /) -> Flags: ...
    def __ge__(self, other: "Operand", /) -> Flags: ...
    def __eq__(self, other: "Operand", /) -> Flags: ...  # type: ignore[override]  # lane by lane, as in NumPy


Operand: TypeAlias = Real | float


@lowered_by(lowering.where)
def where(mask: Flags, a: Operand, b: Operand) -> Real:
    """a in the lanes of the mask and b in the others. Two plain numbers give float64."""


@lowered_by(lowering.any_of)
def any_of(mask: Flags) -> bool:
    """Whether any lane is set."""


@lowered_by(lowering.like)
def like(model: Real, value: float) -> Real:
    """A number in every lane, at the precision of ``model``."""


@lowered_by(lowering.is_single)
def is_single(a: Real) -> bool:
    """Whether these lanes are float32: a constant, so a branch on it costs nothing."""


@lowered_by(lowering.maximum)
def maximum(a: Real, b: Operand) -> Real:
    """The larger; b if either is NaN."""


@lowered_by(lowering.minimum)
def minimum(a: Real, b: Operand) -> Real:
    """The smaller; b if either is NaN."""


@lowered_by(lowering.copysign)
def copysign(a: Real, b: Operand) -> Real:
    """The size of a with the sign of b."""


@lowered_by(lowering.sqrt)
def sqrt(a: Real) -> Real:
    """Square root."""


@lowered_by(lowering.estimate_inverse_sqrt)
def estimate_inverse_sqrt(a: Real) -> Real:
    """1/sqrt(a) to at least 14 bits: one instruction with AVX-512, and exact but slow without."""


@lowered_by(lowering.has_estimate)
def has_estimate() -> bool:
    """Whether ``estimate_inverse_sqrt`` is the fast instruction: a constant."""


@lowered_by(lowering.fma)
def fma(a: Real, b: Operand, c: Operand) -> Real:
    """a b + c with one rounding, on every processor."""


@lowered_by(lowering.rounded)
def rounded(a: Real) -> Real:
    """A product that no later sum fuses with."""


@lowered_by(lowering.polynomial)
def polynomial(x: Real, coefficients: tuple[float, ...]) -> Real:
    """A polynomial, with the highest power first."""


@lowered_by(lowering.binade)
def binade(a: Real) -> Real:
    """The largest power of two that does not exceed |a|."""


@lowered_by(lowering.rough_reciprocal)
def rough_reciprocal(a: Real) -> Real:
    """1/a within 13 %, for positive a, in one integer subtraction."""


@lowered_by(lowering.octaves)
def octaves(a: Real, b: Real) -> tuple[Real, Real]:
    """(k, b 2^k) with the whole number k within 0.59 of log2(a/b), for positive normal a and b."""
