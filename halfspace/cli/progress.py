"""Showing that long work goes on."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager


@contextmanager
def _bar(title: str, total: int | None) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=total)
        yield lambda count: bar.advance(task, count)


@contextmanager
def _lines(title: str, total: int | None) -> Iterator[Callable[[int], None]]:
    start, done, tenths, lock = math.inf, 0, 0, threading.Lock()

    def advance(count: int) -> None:
        nonlocal start, done, tenths
        with lock:
            start, done = min(start, time.monotonic()), done + count  # from the first step on, after the compiling
            reached = min(10, 10 * done // total) if total else 0
            if reached > tenths and time.monotonic() > start + 2:
                tenths = reached
                print(f"{title}: {10 * reached}%", file=sys.stderr, flush=True)

    yield advance


def progress(title: str, total: int | None) -> AbstractContextManager[Callable[[int], None]]:
    """A bar on a terminal. In a log, a line for each tenth of work that takes over two seconds.

    Any thread may advance it.
    """
    return (_bar if sys.stderr.isatty() else _lines)(title, total)
