"""A thread for work that only matters while it is the newest."""

import threading
import time
from collections.abc import Callable

Task = Callable[[], None]


class Worker:
    """A task that is asked for again before it has started runs once. So it must read the newest state itself."""

    def __init__(self, on_error: Callable[[Exception], None]) -> None:
        self._due: dict[Task, float] = {}
        self._changed, self._is_open, self._on_error = threading.Condition(), True, on_error
        threading.Thread(target=self._run, name="halfspace-explorer", daemon=True).start()

    def ask(self, task: Task, delay: float = 0.0, *, postpone: bool = False) -> None:
        """Run it after ``delay`` seconds: from the first asking, or with ``postpone`` from the last."""
        with self._changed:
            if postpone or task not in self._due:
                self._due[task] = time.monotonic() + delay
            self._changed.notify()

    def close(self) -> None:
        """End after the running task."""
        with self._changed:
            self._is_open = False
            self._due.clear()
            self._changed.notify()

    def _next(self) -> Task | None:
        with self._changed:
            while self._is_open:
                task = min(self._due, key=self._due.__getitem__, default=None)
                if task and self._due[task] <= time.monotonic():
                    del self._due[task]
                    return task
                self._changed.wait(task and self._due[task] - time.monotonic())
        return None

    def _run(self) -> None:
        while task := self._next():
            try:
                task()
            except Exception as error:  # the page says so, and lives on
                self._on_error(error)
