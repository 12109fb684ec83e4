"""Showing that long work goes on."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import Progress


@contextmanager
def progress(title: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal. In a log, a line for each tenth of work that takes over two seconds.

    Any thread may advance it.
    """
    console, start, tenths = Console(stderr=True), math.inf, 0
    bar, lock = Progress(console=console, transient=True), threading.Lock()
    with bar if console.is_terminal else nullcontext():  # older Rich prints an empty line even for a disabled bar
        task = bar.add_task(title, total=total)

        def advance(count: int) -> None:
            nonlocal start, tenths
            with lock:
                start = min(start, time.monotonic())  # from the first step on, as compiling comes before it
                bar.advance(task, count)
                reached = int(bar.tasks[0].percentage // 10)
                if not console.is_terminal and reached > tenths and time.monotonic() > start + 2:
                    tenths = reached
                    print(f"{title}: {10 * reached}%", file=sys.stderr, flush=True)

        yield advance
