"""The one place that compiles: formulas, kernels, and the flags for both."""

import contextlib
import functools
import gc
import os
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, ParamSpec, TypeAlias, TypeVar, cast

import numba
from numba import types
from numba.core.ccallback import CFunc
from numba.core.errors import TypingError
from numba.core.typing.templates import Signature
from numba.extending import register_jitable

from halfspace.errors import InputError
from halfspace.kernels.cache import cache_for
from halfspace.kernels.drafts import FOR_FORMULAS, FOR_KERNELS
from halfspace.kernels.fingerprint import enlist, fingerprint
from halfspace.kernels.lowering import Function
from halfspace.kernels.rows import EMPTY, LEVEL, ROWS, UNSLOPED
from halfspace.kernels.table import Table, reader
from halfspace.kernels.target import register_bits
from halfspace.kernels.tile import At, place

Parameters = TypeVar("Parameters", bound=Table, contravariant=True)
Body: TypeAlias = Callable[[Parameters, At], None]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MOST_LANES = 32
NOT_LEVEL = -1
_LANGUAGE = (
    "{}() is not a valid formula. It and its helpers need @formula, and may use only the names in its table. In place "
    "of `if` on a value use where(), and in place of math and NumPy the functions of halfspace.kernels.lanes and "
    "halfspace.kernels.elementary. Write powers as products."
)
_FORMULA_FLAGS = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": FOR_FORMULAS}
_lock = threading.RLock()
_ready: dict[Callable[..., object], Callable[..., object]] = {}


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    # A fork waits for a running compilation: the child could never release the compiler's own locks.
    os.register_at_fork(
        before=lambda: _lock.acquire(), after_in_parent=lambda: _lock.release(), after_in_child=_renew_lock
    )


def formula(function: Function) -> Function:
    """Make a function usable in kernels, where it is always inlined."""
    enlist(function)
    return register_jitable(forceinline=True, **_FORMULA_FLAGS)(function)


def routine(function: Function) -> Function:
    """The same for a function that is called, as it is long and has many callers."""
    enlist(function)
    return register_jitable(**_FORMULA_FLAGS)(function)


def _check_enabled() -> None:
    if numba.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the formulas of halfspace exist only as compiled vector code: "
            "unset it, or set it to 0"
        )


@contextlib.contextmanager
def _without_collector() -> Iterator[None]:
    """The compiler makes millions of objects that stay alive, and Python would search them for garbage many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def compile_function(function: Function, signature: Signature) -> Function:
    """Compile a function of this package that Python calls, and that releases the GIL."""
    with _lock:
        return cast(Function, _compiled_function(function, signature.args))


def compile_for(function: Function, *examples: object) -> Function:
    """The same for arguments like these. The function cannot allocate, and so has no references to count."""
    with _lock:
        return cast(Function, _compiled_function(function, tuple(map(numba.typeof, examples)), allocates=False))


def run_compiled(function: Callable[Arguments, Result], *arguments: Arguments.args, **_: Arguments.kwargs) -> Result:
    """Call such a function, whose arguments always have the types of the first call. Finding them would be slow."""
    if function not in _ready:
        _ready[function] = compile_for(function, *arguments)
    return cast(Result, _ready[function](*arguments))


@functools.cache
def _compiled_function(
    function: Callable[..., object], arguments: tuple[types.Type, ...], allocates: bool = True
) -> Callable[..., object]:
    _check_enabled()
    enlist(function)
    records = [kind.instance_class for kind in arguments if isinstance(kind, types.BaseNamedTuple)]
    digest = fingerprint(function, str(arguments), *records)
    function.__qualname__ = f"{function.__name__}_{digest}"
    compiled = numba.njit(
        error_model="numpy", nogil=True, no_cfunc_wrapper=True, _nrt=allocates, pipeline_class=FOR_KERNELS
    )(function)
    if digest:
        compiled._cache = cache_for(function)
    with _without_collector():
        compiled.compile(arguments)
    compiled.disable_compile()
    return compiled


_second_passes: dict[Callable[..., object], Callable[..., None]] = {}


def in_two_passes(
    first: Callable[[Parameters, At], bool], second: Callable[[Parameters, At], None]
) -> Body[Parameters]:
    """A kernel's body from two formulas. If ``first`` gives True anywhere in a tile, ``second`` then adds to that tile.

    A branch for rare points costs the others registers, and each call the work that is hoisted out of it. A loop of
    its own costs them neither.
    """
    _second_passes[first] = second
    return cast(Body[Parameters], first)


@dataclass(frozen=True)
class Kernel(Generic[Parameters]):
    """A formula ``(p, at)`` and how to compile it.

    ``wanted`` has a bit for each row to store. A ``double`` formula works in float64 whatever it stores. ``table`` is
    the class of ``p``; a program fills in both.

    With ``level``, a second loop serves tiles along x. It does what depends on y and z alone only once, and may
    leave out special points. ``level(p, at)`` runs first, and gives NOT_LEVEL for a tile that needs the general loop.
    Else it gives a number >= 0, which the body can read with ``found_for_level``.
    """

    body: Callable[[Parameters, At], None]
    wanted: int = UNSLOPED
    double: bool = True
    level: Callable[[Parameters, At], int] | None = None
    table: type[Table] = Table

    @property
    def is_ours(self) -> bool:
        """Whether it is part of this package, and not a user's."""
        return str(getattr(self.body, "__module__", "")).startswith("halfspace.")

    def fingerprint(self) -> str | None:
        """Changes with anything that the formulas use; None if that cannot be known."""
        return fingerprint(self.body, _second_passes.get(self.body), self.level, self.table)

    def address(self, bits: int) -> int:
        """Where the machine code is, for results of ``bits`` bits. The first call compiles or loads it."""
        with _lock:
            version = None if self.is_ours else self.fingerprint()  # a user's may have changed since the last call
            return _compiled_kernel(self, bits, version).address

    def build(self, bits: int, *, cache: bool = True) -> CFunc:
        """Compile the loop over a tile."""
        _check_enabled()
        body: Callable[[Parameters, At], bool | None] = self.body
        wanted, level, second = self.wanted, self.level, _second_passes.get(body)
        table_at = reader(cast(type[Parameters], self.table))
        # Two registers at a time hide the latency of the long chains in polynomials and roots.
        count = 2 * register_bits() // (64 if self.double else bits)

        def step(parameters: int, rows: int, points: int, flags: int) -> None:
            # Numba drops the branches on None before it compiles them.
            p, empty, again = table_at(parameters), flags & EMPTY, False
            if level is not None:
                found = level(p, place(bits, count, rows, 0, wanted, LEVEL, 0)) if flags & LEVEL else NOT_LEVEL
                if found >= 0:
                    for index in range(0, points, count):
                        again |= body(p, place(bits, count, rows, index, wanted, empty | LEVEL, found)) is True
                    if second is not None:
                        for index in range(0, points if again else 0, count):
                            second(p, place(bits, count, rows, index, wanted, LEVEL, found))
                    return
            for index in range(0, points, count):
                again |= body(p, place(bits, count, rows, index, wanted, empty, 0)) is True
            if second is not None:
                for index in range(0, points if again else 0, count):
                    second(p, place(bits, count, rows, index, wanted, 0, 0))

        digest = self.fingerprint()
        step.__qualname__ = step.__name__ = f"{body.__name__}_f{bits}x{count}_{wanted % (1 << ROWS):x}_{digest}"
        try:
            return _compiled_step(step, cache=cache and bool(digest))
        except TypingError as error:
            error.add_note(_LANGUAGE.format(body.__name__))
            raise


def _compiled_step(step: Callable[[int, int, int, int], None], *, cache: bool) -> CFunc:
    signature = ((types.int64,) * 4, types.void)
    compiled = CFunc(step, signature, locals={}, options={"error_model": "numpy"}, pipeline_class=FOR_KERNELS)
    if cache:
        compiled._cache = cache_for(step)
    with _without_collector():
        compiled.compile()
    return compiled


def tile_kernel(body: Callable[[Parameters, int, int], None], table: type[Parameters]) -> int:
    """The address of a kernel ``(p, rows, count)`` that loops over its tile by itself, in float64, and only adds."""
    kind: type = table
    with _lock:
        return _compiled_tile_kernel(body, kind).address


@functools.cache
def _compiled_tile_kernel(body: Callable[[Table, int, int], None], table: type[Table]) -> CFunc:
    _check_enabled()
    table_at = reader(table)

    def step(parameters: int, rows: int, points: int, _flags: int) -> None:
        body(table_at(parameters), rows, points)

    digest = fingerprint(body, table)
    step.__qualname__ = step.__name__ = f"{body.__name__}_{digest}"
    return _compiled_step(step, cache=bool(digest))


@functools.cache
def _compiled_kernel(kernel: Kernel[Table], bits: int, _version: str | None) -> CFunc:
    return kernel.build(bits)
