"""Showing that long work goes on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import Progress


@contextmanager
def progress(title: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal. In a log, a line for each tenth of work that takes over two seconds."""
    console, start, tenths = Console(stderr=True), time.monotonic(), 0
    bar = Progress(console=console, transient=True)
    with bar if console.is_terminal else nullcontext():  # older Rich prints an empty line even for a disabled bar
        task = bar.add_task(title, total=total)

        def advance(count: int) -> None:
            nonlocal tenths
            bar.advance(task, count)
            reached = int(bar.tasks[0].percentage // 10)
            if not console.is_terminal and reached > tenths and time.monotonic() > start + 2:
                tenths = reached
                print(f"{title}: {10 * reached}%", file=sys.stderr, flush=True)

        yield advance
