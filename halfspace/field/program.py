"""A list of kernels with their parameters, run over an array of points on a pool of threads."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

import numba
import numpy as np

from halfspace.kernels import driver
from halfspace.kernels.jit import Kernel, compile_function
from halfspace.kernels.tile import EMPTY, ROWS

_HUGE_PAGE = 2 << 20
_progress: ContextVar[Callable[[int], None] | None] = ContextVar("progress", default=None)


class CoordinateError(Exception):
    """A screened coordinate is not finite, or z is negative."""


@contextmanager
def reporting(advance: Callable[[int], None]) -> Iterator[None]:
    """Within this block, programs call ``advance`` with each count of finished points."""
    token = _progress.set(advance)
    try:
        yield
    finally:
        _progress.reset(token)


def default_threads() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)


def _allocate(shape: tuple[int, ...], dtype: Any) -> Any:
    """Aligned so that no store splits a cache line, and no two threads wait for the same huge page."""
    size = math.prod(shape) * dtype.itemsize
    boundary = _HUGE_PAGE if size >= 16 * _HUGE_PAGE else 64
    memory = np.empty(size + boundary, np.uint8)
    start = -memory.ctypes.data % boundary
    return memory[start : start + size].view(dtype).reshape(shape)


def _packed(value: Any, ndim: int) -> Any:
    """A contiguous float64 array, in which an axis that only repeats has length 1."""
    array = np.asarray(value, np.float64)
    array = array.reshape((1,) * (ndim - array.ndim) + array.shape)
    return np.require(
        array[(*(slice(None if stride else 1) for stride in array.strides), ...)], requirements=["C", "A"]
    )


def _addresses(slots: Sequence[int], arrays: Sequence[Any], axes: list[int]) -> Any:
    lines = np.zeros((len(arrays), 2 + max(len(axes), 1)), np.int64)
    for line, slot, array in zip(lines, slots, arrays, strict=True):
        strides = [array.strides[axis] if array.shape[axis] > 1 else 0 for axis in axes]
        line[: 2 + len(axes)] = [slot, array.ctypes.data, *strides]
    return lines


def _task_size(size: int, cost: int, threads: int) -> int:
    """Points to a task, if one costs as much as ``cost`` points of a simple load.

    Some milliseconds of work hide the task's own cost, and still leave room to balance and to interrupt. A power of
    two keeps tasks on separate huge pages.
    """
    points = min((1 << 19) // cost, max((1 << 16) // cost, size // (8 * threads)))
    return 1 << (max(driver.TILE, points).bit_length() - 1)


def _in_parallel(work: Callable[[int, int], None], size: int, span: int, threads: int) -> None:
    """The pool lives for one call, so concurrent callers and forked children share nothing."""
    starts, lock, failed, advance = iter(range(0, size, span)), threading.Lock(), threading.Event(), _progress.get()

    def drain() -> None:
        try:
            while not failed.is_set():
                with lock:
                    start = next(starts, None)
                if start is None:
                    return
                work(start, min(start + span, size))
                if advance:
                    advance(min(span, size - start))
        except BaseException:
            failed.set()
            raise

    helpers = min(threads, -(-size // span)) - 1
    if helpers < 1:
        return drain()
    with ThreadPoolExecutor(helpers, "halfspace") as pool:
        futures = [pool.submit(drain) for _ in range(helpers)]
        drain()
        for future in futures:
            future.result()
    return None


@dataclass
class Program:
    """What to do for each tile. ``arrays`` are the parameters that vary, and ``slots`` their places in the table."""

    outputs: dict[str, int]  # the row of each result
    dtype: Any
    aliases: dict[int, int] = field(default_factory=dict)  # rows that read another row's storage
    steps: list[tuple[Kernel, int]] = field(default_factory=list)
    constants: list[float] = field(default_factory=list)
    slots: list[int] = field(default_factory=list)
    arrays: list[Any] = field(default_factory=list)

    def append(self, kernel: Kernel, table: Sequence[Any] = ()) -> None:
        """Add a step, whose table holds numbers and arrays that broadcast against the points."""
        self.steps.append((kernel, len(self.constants)))
        for entry in table:
            if isinstance(entry, float) or entry.ndim == 0:
                self.constants.append(float(entry))
            else:
                self.slots.append(len(self.constants))
                self.arrays.append(entry)
                self.constants.append(0.0)

    def with_arrays(self, arrays: Sequence[Any]) -> "Program":
        """The same program on another part or arrangement of its sweeps."""
        return replace(self, arrays=list(arrays))

    def shape(self, *coordinates: Any) -> tuple[int, ...]:
        """Of the result at these points."""
        return np.broadcast_shapes(*{np.shape(array) for array in (*coordinates, *self.arrays)})

    def run(
        self,
        x: Any,
        y: Any,
        z: Any,
        *,
        shape: Any = None,
        threads: int | None = None,
        screen: bool = False,
        out: Any = None,
    ) -> dict[str, Any]:
        """Evaluate at coordinates that broadcast to ``shape``, into new arrays or the C-ordered ones of ``out``."""
        shape = self.shape(x, y, z) if shape is None else shape
        results = dict(
            zip(
                self.outputs,
                out if out is not None else (_allocate(shape, self.dtype) for _ in self.outputs),
                strict=True,
            )
        )
        size, axes = math.prod(shape), [axis for axis, length in enumerate(shape) if length > 1]
        if size == 0:
            return results
        points, arrays = [_packed(c, len(shape)) for c in (x, y, z)], [_packed(a, len(shape)) for a in self.arrays]
        coordinates, varying = _addresses(range(3), points, axes), _addresses(self.slots, arrays, axes)
        lengths = np.array([shape[axis] for axis in axes] or [1], np.int64)
        swept = np.flatnonzero(varying[:, 2:].any(axis=0))
        block = int(lengths[swept[-1] + 1 :].prod()) if swept.size else size

        homes = np.array([(self.aliases.get(row, row), 0) for row in range(ROWS)], np.int64)
        for name, row in self.outputs.items():
            homes[homes[:, 0] == homes[row, 0], 1] = results[name].ctypes.data
        code = {kernel: kernel.address(8 * self.dtype.itemsize) for kernel in {step[0] for step in self.steps}}
        steps = np.array([(code[kernel], offset, 0) for kernel, offset in self.steps], np.int64)
        steps[0, 2] = EMPTY
        constants = np.array(self.constants or [0.0])
        run_tiles = compile_function(driver.run_tiles, driver.SIGNATURE)

        def work(start: int, stop: int) -> None:
            memory = np.zeros(driver.SCRATCH_SIZE)
            layout = (lengths, block, coordinates, constants, varying, steps, homes, self.dtype.itemsize)
            if not run_tiles(start, stop, *layout, screen, memory):
                raise CoordinateError

        threads = threads or default_threads()
        cost = max(1, len(constants) // 32) * (16 if block < 16 else 1)
        _in_parallel(work, size, _task_size(size, cost, threads), threads)
        return results
