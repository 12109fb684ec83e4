"""Sparing the command time and addresses, before it imports its libraries."""

import ctypes
import gc
import math
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from halfspace.launch import IS_COMMAND

_SMALL_GRID = 1e7  # points
_SMALL_FILE = 1 << 20
_M_ARENA_MAX = -8
_DASK = ("dask", "distributed")


def _values_in(entry: object) -> float:
    """At least as many as the combinations of all that is swept in a part of a case."""
    if isinstance(entry, dict):
        counts = (own if key.strip().lower() == "num" else _values_in(own) for key, own in entry.items())
        return math.prod(count if isinstance(count, (int, float)) else math.inf for count in counts)
    if isinstance(entry, list):
        return math.prod(map(_values_in, entry)) if any(isinstance(own, dict) for own in entry) else max(1, len(entry))
    return 1


def _cannot_stream(path: Path) -> bool:
    """A glance at a case, which says False in any doubt. Its errors are for the proper reading."""
    from halfspace.field.memory import available

    try:
        if not path.is_file() or path.stat().st_size > _SMALL_FILE:  # a pipe could be read only once
            return False
        case = {key.strip().lower(): own for key, own in tomllib.loads(path.read_text("utf-8-sig")).items()}
    except (OSError, ValueError, RecursionError):
        return False
    points = _values_in({key: case.get(key) for key in ("grid", "loads", "ground", "poisson")})
    fields = 1 + max(7, _values_in(case.get("fields")))
    return points <= _SMALL_GRID and 4 * 8 * fields * points < available()


def has_hidden_dask() -> bool:
    """Whether this process can no longer stream."""
    return IS_COMMAND and sys.modules.get("dask", True) is None


def hide_dask(case: Path) -> None:
    """If Dask is installed, xarray imports it only to ask whether an array is Dask's. That takes half a second."""
    if IS_COMMAND and "dask" not in sys.modules and _cannot_stream(case):
        sys.modules.update(dict.fromkeys(_DASK))  # type: ignore[arg-type]  # None is Python's word for "not installed"


def hide_pint_from_xarray() -> None:
    """xarray imports Pint for the same reason, once. No array of a case is Pint's, so it need never learn of that."""
    if IS_COMMAND and "pint" not in sys.modules:
        import xarray as xr

        sys.modules["pint"] = None  # type: ignore[assignment]
        try:
            xr.Dataset(coords={"x": xr.Variable("x", [0.0])})
        finally:
            del sys.modules["pint"]


@contextmanager
def importing() -> Iterator[None]:
    """Libraries make objects that all stay alive, so searching them for garbage is in vain: now, later and at exit."""
    if not IS_COMMAND:
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def share_one_arena() -> None:
    """Under ``ulimit -v``, let all threads share one arena of glibc's. It holds for the whole process, and for good."""
    if sys.platform == "linux":
        import resource

        mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
        if mallopt and resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            mallopt(_M_ARENA_MAX, 1)
