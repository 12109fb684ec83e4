"""Sharing tasks with forked copies of the command, as matplotlib draws on one core.

A fork starts at once, with every library and dataset in place. It only returns values: files and messages stay with the
command. Whatever a worker fails at, the command does again itself, and so meets the error.
"""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Generic, NamedTuple, NoReturn, TypeVar

from halfspace.field.threads import threads_within_memory
from halfspace.launch import IS_COMMAND

Outcome = TypeVar("Outcome")

_BYTES_EACH = 400 << 20
_MOST_SHARED = 256  # tasks, whose numbers are single bytes in a pipe


class _Worker(NamedTuple):
    process: int
    answers: int  # the pipe that it writes to


class _Answer(NamedTuple):
    number: int
    outcome: object
    warnings: list[Warning | str]


def _numbers(queue: int) -> Iterator[int]:
    """Each byte of the pipe goes to exactly one of its readers."""
    while byte := os.read(queue, 1):
        yield byte[0]


def _work(tasks: Sequence[Callable[[], object]], queue: int, pipe: int, command: int) -> NoReturn:
    answers = []
    try:
        signal.set_wakeup_fd(-1)
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        for stream in (1, 2):  # whoever reads the command's output must not wait for a worker
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        for number in _numbers(queue):
            if os.getppid() != command:
                break
            with suppress(Exception), warnings.catch_warnings(record=True) as caught:
                answers.append(_Answer(number, tasks[number](), [own.message for own in caught]))
        with open(pipe, "wb") as file:
            pickle.dump(answers, file)
    finally:
        os._exit(0)


class Team(Generic[Outcome]):
    """Tasks that workers start on at once, while the command goes on with something else."""

    def __init__(self, tasks: Sequence[Callable[[], Outcome]], size: int) -> None:
        self._tasks, self._workers = tasks, list[_Worker]()
        self._queue, feed = os.pipe()
        os.write(feed, bytes(range(min(len(tasks), _MOST_SHARED))))
        os.close(feed)
        with suppress(OSError):  # a limit allows no more processes
            for _ in range(size):
                self._workers.append(self._forked())

    def _forked(self) -> _Worker:
        (answers, pipe), command = os.pipe(), os.getpid()
        if (process := os.fork()) == 0:
            for reading in (answers, *(other.answers for other in self._workers)):
                os.close(reading)  # so that its writing fails once the command has gone
            _work(self._tasks, self._queue, pipe, command)
        os.close(pipe)
        return _Worker(process, answers)

    def outcomes(self) -> list[Outcome]:
        """Join in, and return the results of all tasks in their order."""
        done = {number: self._tasks[number]() for number in _numbers(self._queue)}
        for worker in self._workers:
            with open(worker.answers, "rb", closefd=False) as file, suppress(EOFError, pickle.UnpicklingError):
                for answer in pickle.load(file):
                    done[answer.number] = answer.outcome
                    for message in answer.warnings:
                        warnings.warn(message, stacklevel=1)
        return [done[number] if number in done else task() for number, task in enumerate(self._tasks)]

    def dismiss(self) -> None:
        """End the workers, whether they are done or not."""
        os.close(self._queue)
        for worker in self._workers:
            os.close(worker.answers)
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(worker.process, signal.SIGKILL)
                os.waitpid(worker.process, 0)


@contextmanager
def team_for(tasks: Sequence[Callable[[], Outcome]], *, may_fork: bool) -> Iterator[Team[Outcome]]:
    """Only Linux forks safely, and only a process of our own that has no other threads at work."""
    forks = may_fork and IS_COMMAND and sys.platform == "linux"
    team = Team(tasks, min(len(tasks), threads_within_memory(_BYTES_EACH)) - 1 if forks else 0)
    try:
        yield team
    finally:
        team.dismiss()
