"""A digest of all that a formula's machine code depends on, wherever the formula was written.

Numba's cache watches one file, so it misses an edit to a helper or a constant. Here a formula is followed through
the names that it uses, down to the language, whose source files are digested whole.
"""

import dis
import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from weakref import WeakKeyDictionary

import numpy as np
from numba.core.registry import cpu_target

from halfspace.kernels.table import Table
from halfspace.kernels.target import target

_SETTLED = ("halfspace.kernels.", "builtins.", "math.", "cmath.", "operator.", "_operator.", "numpy.", "numba.")
_formulas: WeakKeyDictionary[Callable[..., object], str | None] = WeakKeyDictionary()  # with their last digests


class _OpaqueError(Exception):
    """A formula uses something whose changes cannot be seen."""


def enlist(function: Callable[..., object]) -> None:
    """Note that this function is a formula, so that its own code is all there is to it."""
    _formulas[function] = None


def fingerprint(*parts: object) -> str | None:
    """The digest of these formulas, tables and numbers on this processor. None if it could miss a change."""
    try:
        return _digest(_language(), target(), *map(_describe, parts))
    except (_OpaqueError, RecursionError):
        return None


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@functools.cache
def _language() -> str:
    return _digest(*(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def _describe(value: object, attributes: tuple[str, ...] = ()) -> object:
    """Something whose repr changes with the value. Of a module, only the ``attributes`` count."""
    if value is None or isinstance(value, (int, float, complex, str, bytes, np.generic)):
        return value
    if isinstance(value, tuple):
        return _describe(type(value)), *map(_describe, value)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, _describe(value.co_consts)
    if isinstance(value, type) and issubclass(value, Table):
        return value._layout.entries, value._layout.rows_name, _describe(value._layout.row)

    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    if f"{home}.".startswith(_SETTLED) and hasattr(value, "__name__"):
        return home, value.__name__
    if isinstance(value, ModuleType):
        return [(name, _describe(vars(value)[name], attributes)) for name in attributes if name in vars(value)]
    if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_field_defaults"):
        return vars(value).get("_fields"), _describe(tuple(value._field_defaults.items()))
    if isinstance(value, FunctionType) and value in _formulas:
        return _formula_digest(value)
    raise _OpaqueError


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _formula_digest(function: FunctionType) -> str:
    last = _formulas[function]
    if last and function.__module__.startswith("halfspace."):
        return last  # ours do not change while they run
    code, names = function.__code__, function.__globals__
    used = [names[name] for name in dict.fromkeys(_global_names(code)) if name in names]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    digest = _digest(*(_describe(value, code.co_names) for value in (code, function.__defaults__, *used)))
    if last not in (None, digest):
        _forget_compiled(function)
    _formulas[function] = digest
    return digest


def _forget_compiled(function: FunctionType) -> None:
    """A helper or a constant was defined anew, as in a notebook, and Numba still holds the old one inlined."""
    cpu_target.typing_context.refresh()
    for template in cpu_target.typing_context.resolve_value_type(function).templates:
        template._impl_cache.clear()
