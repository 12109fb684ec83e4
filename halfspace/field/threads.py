"""Sharing a range of points among threads, and telling how far they are."""

import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

import numba
import numpy as np

from halfspace.doubts import held_back, warn
from halfspace.errors import InputError
from halfspace.field import memory

Item = TypeVar("Item")
Advance: TypeAlias = Callable[[int], None]
Bar: TypeAlias = Callable[[str, int], AbstractContextManager[Advance]]  # from a title and a total

_bar: ContextVar[Bar | None] = ContextVar("bar", default=None)
_progress: ContextVar[Advance | None] = ContextVar("progress", default=None)


@contextmanager
def reporting(advance: Callable[[int], None]) -> Iterator[None]:
    """Within this block, programs call ``advance`` with each count of finished points."""
    token = _progress.set(advance)
    try:
        yield
    finally:
        _progress.reset(token)


@contextmanager
def counting_on(bar: Bar) -> Iterator[None]:
    """Within this block, analyses show their long loops on such a bar."""
    token = _bar.set(bar)
    try:
        yield
    finally:
        _bar.reset(token)


def uncounted(_count: int) -> None:
    """The ``Advance`` for when nobody watches."""


def counted(title: str, total: int) -> AbstractContextManager[Advance]:
    """Count the steps of a long loop, if anybody watches."""
    bar = _bar.get()
    return bar(title, total) if bar else nullcontext(uncounted)


def check_threads(threads: object) -> None:
    """Refuse what is no number of threads."""
    if threads is not None and (isinstance(threads, bool) or not isinstance(threads, (int, np.integer)) or threads < 1):
        raise InputError(f"threads must be a whole number >= 1, or None for all cores, not {threads!r}")


def default_threads() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)


def threads_within_memory(bytes_each: int) -> int:
    """As many threads as there are cores, or as have room for ``bytes_each``; at least one."""
    return max(1, min(default_threads(), memory.available() // (bytes_each + memory.THREAD_BYTES)))


def in_parallel(work: Callable[[int, int], int | None], size: int, span: int, threads: int) -> None:
    """Call ``work(start, stop)`` for each ``span`` of the points, or of tasks, if it returns their count of points.

    The pool lives for one call, so concurrent callers and forked children share nothing.
    """
    starts, lock, failed, advance = iter(range(0, size, span)), threading.Lock(), threading.Event(), _progress.get()

    def drain() -> None:
        try:
            while not failed.is_set():
                with lock:
                    start = next(starts, None)
                if start is None:
                    return
                done = work(start, min(start + span, size))
                if advance:
                    advance(min(span, size - start) if done is None else done)
        except BaseException:
            failed.set()
            raise

    helpers = min(threads, -(-size // span)) - 1
    if helpers < 1:
        return drain()
    with ThreadPoolExecutor(helpers, "halfspace") as pool:
        futures = []
        try:
            with suppress(RuntimeError):  # a limit allows no more threads, so those that started do the work
                for _ in range(helpers):
                    futures.append(pool.submit(drain))
            drain()
        except BaseException:  # also Ctrl-C while the helpers start
            failed.set()
            raise
        for future in futures:
            future.result()
    return None


def each_in_parallel(work: Callable[[Item], int], items: Sequence[Item], threads: int) -> None:
    """Call ``work``, which returns its count of points, for each item. Its doubts are raised here, in their order."""
    doubts: list[list[tuple[str, str | None]]] = [[] for _ in items]

    def task(number: int, _stop: int) -> int:
        with held_back(doubts[number]), reporting(uncounted):
            return work(items[number])

    in_parallel(task, len(items), 1, threads)
    for message, kind in itertools.chain.from_iterable(doubts):
        warn(message, kind)
