"""The one place that owns compile flags and the cache on disk."""

import functools
import hashlib
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types
from numba.extending import register_jitable

from halfspace.kernels.lanes import register_bits
from halfspace.kernels.tile import EMPTY, LEVEL, cursor, table

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_LANES = 32
_STEP = types.void(types.int64, types.int64, types.int64, types.int64)
_lock = threading.RLock()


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
    return register_jitable(error_model="numpy", forceinline=True, no_cfunc_wrapper=True)(function)


@functools.cache
def _source_digest() -> str:
    """Numba's cache watches one file and misses edits to helpers, so every cached name holds this digest."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _build(decorator: Callable[..., Any], function: Any, name: str, *, cache: bool, **flags: Any) -> Any:
    # A name of its own gives each variant its own index file, so that processes never race on one.
    function.__qualname__ = function.__name__ = f"{name}_{_source_digest()}"
    if cache:
        try:
            return decorator(cache=True, error_model="numpy", **flags)(function)
        except (RuntimeError, OSError):
            pass  # no folder is writable, or the disk is full
    return decorator(error_model="numpy", **flags)(function)


def compile_function(function: Any, signature: Any) -> Any:
    """Compile a function that Python calls, and that releases the GIL."""
    with _lock:
        return _compile_function(function, signature)


@functools.cache
def _compile_function(function: Any, signature: Any) -> Any:
    return _build(functools.partial(numba.njit, signature), function, function.__name__, cache=True, nogil=True)


@formula
def _never(p: Any, at: Any) -> int:
    return -1


@dataclass(frozen=True)
class Kernel:
    """A formula ``(p, at)`` and how to compile it.

    ``wanted`` has a bit for each row to store. A ``double`` formula works in float64 whatever it stores.

    With ``level``, a second loop serves tiles along x. It does what depends on y and z alone only once, and may
    leave out special points. ``level(p, at)`` runs first, and gives the entry at which that loop's table starts, or -1
    for a tile that needs the general loop.
    """

    body: Callable[..., None]
    wanted: int = -1
    double: bool = True
    level: Callable[..., int] | None = None

    def address(self, bits: int) -> int:
        """Where the machine code is, for results of ``bits`` bits. The first call compiles or loads it."""
        with _lock:
            return _compiled(self, bits).address

    def build(self, bits: int, *, cache: bool = True) -> Any:
        """Compile the loop over a tile."""
        body, wanted, level = self.body, self.wanted, self.level or _never
        # Two registers at a time hide the latency of the long chains in polynomials and roots.
        count = 2 * register_bits() // (64 if self.double else bits)

        def step(parameters: int, rows: int, points: int, flags: int) -> None:
            p, empty = table(parameters), flags & EMPTY
            first = level(p, cursor(bits, count, rows, 0, wanted, LEVEL)) if flags & LEVEL else -1
            if first >= 0:
                p = table(parameters + 8 * first)
                for index in range(0, points, count):
                    body(p, cursor(bits, count, rows, index, wanted, empty | LEVEL))
            else:
                for index in range(0, points, count):
                    body(p, cursor(bits, count, rows, index, wanted, empty))

        name = f"{body.__name__}_f{bits}x{count}_{wanted & 0xFFFFFFFF:x}"
        return _build(functools.partial(numba.cfunc, _STEP), step, name, cache=cache)


@functools.cache
def _compiled(kernel: Kernel, bits: int) -> Any:
    return kernel.build(bits)
