"""Warnings about a result that is computed as asked, but is probably not what was meant."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

import numpy as np

from halfspace.errors import first_wrong
from halfspace.hints import Numbers, Truths


class ModelWarning(UserWarning):
    """A result is computed as asked, but is probably not what was meant. The message names the cause and the remedy.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     punch = hs.RigidStrip(pressure=100, width=2, moment=150)  # an edge would lift
        >>> caught[0].category.__name__
        'ModelWarning'
    """


_said: ContextVar[set[str] | None] = ContextVar("said", default=None)
_muted: ContextVar[bool] = ContextVar("muted", default=False)
_held: ContextVar[list[tuple[str, str | None]] | None] = ContextVar("held", default=None)


@contextmanager
def once_each() -> Iterator[None]:
    """Within this block or decorated function, each kind of doubt is raised once, however many rows earn it."""
    said = _said.get()
    token = _said.set(set() if said is None else said)
    try:
        yield
    finally:
        _said.reset(token)


@contextmanager
def without_doubts() -> Iterator[None]:
    """For a model that is not the user's own, or that has been doubted already. Unlike a filter, it is thread-safe."""
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)


@contextmanager
def held_back(doubts: list[tuple[str, str | None]]) -> Iterator[None]:
    """For work in another thread: list the arguments of ``warn``, for the caller's thread to raise in order."""
    token = _held.set(doubts)
    try:
        yield
    finally:
        _held.reset(token)


def warn(message: str, kind: str | None = None) -> None:
    """Raise a ModelWarning at the user's own line. Messages of one ``kind`` count as the same for ``once_each``."""
    if (held := _held.get()) is not None:
        held.append((message, kind))
        return
    said = _said.get()
    if _muted.get() or (said is not None and (kind or message) in said):
        return
    if said is not None:
        said.add(kind or message)
    warnings.warn(message, ModelWarning, stacklevel=_levels_to_user())


def somewhere(wrong: Truths) -> bool:
    """``np.any``, but ten times as fast for one combination, as it is asked of every layer."""
    return bool(wrong.any() if isinstance(wrong, np.ndarray) else wrong)


def doubt(wrong: Truths, message: str, *values: Numbers, kind: str | None = None) -> None:
    """Warn if any combination is wrong. The message is formatted with the values of the first such one."""
    if somewhere(wrong) and (found := first_wrong(wrong, *values)) is not None:
        warn(message.format(*found), kind or message)


def _levels_to_user() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and _is_inside(frame):
        frame, level = frame.f_back, level + 1
    return level


def _is_inside(frame: FrameType) -> bool:
    """Decorators run in ``contextlib``, and ``replace`` in ``dataclasses``."""
    return str(frame.f_globals.get("__name__")).partition(".")[0] in ("halfspace", "contextlib", "dataclasses")
