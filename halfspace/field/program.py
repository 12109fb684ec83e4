"""A list of kernels with their parameters, and running it over an array of points."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, cast

import numpy as np

from halfspace.field import memory
from halfspace.field.threads import default_threads, in_parallel
from halfspace.hints import Array, Integers, Numbers
from halfspace.kernels import driver
from halfspace.kernels.jit import Kernel, compile_function
from halfspace.kernels.rows import EMPTY, ROWS
from halfspace.kernels.table import Numbered, SomeTable, Table

Shape = tuple[int, ...]
Precision = np.dtype[np.float32 | np.float64]

_HUGE_PAGE = 2 << 20


class CoordinateError(Exception):
    """A screened coordinate is not finite, or z is negative."""


class Step(NamedTuple):
    """A kernel, and where its table starts among the program's constants."""

    kernel: Kernel[Any]
    start: int


class _Code(NamedTuple):
    """The compiled tile loop, and the steps that it calls."""

    run_tiles: Callable[..., bool]
    steps: Integers


@dataclass
class Evaluation(ABC):
    """A way to compute some fields at any points. ``arrays`` are the parameters that vary."""

    outputs: dict[str, int]  # the row of each result
    dtype: Precision
    arrays: list[Array] = field(default_factory=list, kw_only=True)

    def with_arrays(self, arrays: Sequence[Numbers]) -> Self:
        """The same on another part or arrangement of its sweeps."""
        return replace(self, arrays=[np.asarray(array) for array in arrays])

    def shape(self, *coordinates: Numbers | None) -> Shape:
        """Of the result at these points."""
        arrays = (*coordinates, *self.arrays)
        return np.broadcast_shapes(*{array.shape for array in arrays if isinstance(array, np.ndarray)})

    @abstractmethod
    def run(
        self,
        x: Numbers,
        y: Numbers,
        z: Numbers,
        *,
        shape: Shape | None = None,
        threads: int | None = None,
        screen: bool = False,
        out: Sequence[Array] | None = None,
    ) -> dict[str, Array]:
        """Evaluate at coordinates that broadcast to ``shape``, into new arrays or the C-ordered ones of ``out``.

        With ``screen``, a coordinate that is out of range raises CoordinateError.
        """

    def _results(self, shape: Shape, out: Sequence[Array] | None) -> dict[str, Array]:
        if out is not None:
            return dict(zip(self.outputs, out, strict=True))
        with suppress(MemoryError):
            return {name: _allocate(shape, self.dtype) for name in self.outputs}
        raise self.too_large("a result", shape, "ask for fewer, or pass chunks='auto'")

    def too_large(self, what: str, shape: Shape, advice: str) -> memory.TooLargeError:
        """The error for results of this shape that could not be allocated."""
        size = math.prod(shape) * len(self.outputs) * self.dtype.itemsize
        described = f"{what} of {' x '.join(map(str, shape))} points and {len(self.outputs)} field(s)"
        return memory.refusal(size, described, advice)


@dataclass
class Program(Evaluation):
    """What to do for each tile. ``slots`` are the places of the arrays in the table."""

    aliases: dict[int, int] = field(default_factory=dict)  # rows that read another row's storage
    steps: list[Step] = field(default_factory=list)
    constants: list[float] = field(default_factory=list)
    slots: list[int] = field(default_factory=list)

    def also_store(self, rows: Sequence[int], steps: Iterable[int]) -> None:
        """Make the steps with these numbers store more rows."""
        more = sum(1 << row for row in set(rows))
        for number in steps:
            kernel, start = self.steps[number]
            self.steps[number] = Step(replace(kernel, wanted=kernel.wanted | more), start)

    def append(
        self, kernel: Kernel[SomeTable], table: SomeTable | Sequence[Numbers] = (), rows: Sequence[int] | None = None
    ) -> None:
        """Add a step that stores these ``rows``, or all. The arrays in its table broadcast against the points."""
        kind, entries = (type(table), table._flat()) if isinstance(table, Table) else (Numbered, table)
        wanted = kernel.wanted if rows is None else sum(1 << row for row in set(rows))
        self.steps.append(Step(Kernel(kernel.body, wanted, kernel.double, kernel.level, kind), len(self.constants)))
        if np.ndarray not in set(map(type, entries)):  # the usual case, and much faster for many loads
            self.constants += cast(Sequence[float], entries)
            return
        for entry in entries:
            if isinstance(entry, np.ndarray) and entry.ndim:
                self.slots.append(len(self.constants))
                self.arrays.append(entry)
                self.constants.append(0.0)
            else:
                self.constants.append(float(entry))

    def run(
        self,
        x: Numbers,
        y: Numbers,
        z: Numbers,
        *,
        shape: Shape | None = None,
        threads: int | None = None,
        screen: bool = False,
        out: Sequence[Array] | None = None,
    ) -> dict[str, Array]:
        shape = self.shape(x, y, z) if shape is None else shape
        if not math.prod(shape):
            return self._results(shape, out)
        # Compiled before the results take the memory, as LLVM aborts the process when it finds none.
        code = _Code(compile_function(driver.run_tiles, driver.SIGNATURE), self._linked_steps())
        results = self._results(shape, out)
        walk = _Walk(shape, (x, y, z), self.slots, self.arrays)
        self._fill(results, code, walk, threads or default_threads(), screen)
        return results

    def _fill(self, results: dict[str, Array], code: _Code, walk: "_Walk", threads: int, screen: bool) -> None:
        run_tiles, steps = code
        constants, homes = np.array(self.constants or [0.0], np.float64), self._homes(results)

        def work(start: int, stop: int) -> None:
            scratch = np.zeros(driver.SCRATCH_SIZE)
            if not run_tiles(
                start, stop, walk.lengths, walk.block, walk.coordinates, constants, walk.varying, steps, homes,
                self.dtype.itemsize, screen, scratch,
            ):  # fmt: skip
                raise CoordinateError

        cost = max(1, len(constants) // 32) * (16 if walk.block < 16 else 1)
        in_parallel(work, walk.size, _task_size(walk.size, cost, threads), threads)

    def _linked_steps(self) -> Integers:
        """For each step the address of its machine code, the start of its table, and its flags."""
        code = {kernel: kernel.address(8 * self.dtype.itemsize) for kernel in {step.kernel for step in self.steps}}
        flags = [EMPTY] + [0] * (len(self.steps) - 1)
        return np.array([(code[s.kernel], s.start, flag) for s, flag in zip(self.steps, flags, strict=True)], np.int64)

    def _homes(self, results: dict[str, Array]) -> Integers:
        """For each row, the row whose storage it uses, and the address of its result or 0."""
        owners = [self.aliases.get(row, row) for row in range(ROWS)]
        addresses = {owners[row]: results[name].ctypes.data for name, row in self.outputs.items()}
        return np.array([(owner, addresses.get(owner, 0)) for owner in owners], np.int64)


class _Walk:
    """How the tile loop steps through the points and the swept parameters. Axes of length 1 are left out."""

    def __init__(self, shape: Shape, points: Sequence[Numbers], slots: Sequence[int], swept: Sequence[Array]) -> None:
        self._axes = [axis for axis, length in enumerate(shape) if length > 1]
        self._kept = [_packed(value, len(shape)) for value in (*points, *swept)]  # the addresses point into these
        self.size = math.prod(shape)
        self.lengths = np.array([shape[axis] for axis in self._axes] or [1], np.int64)
        self.coordinates = self._addresses(range(3), self._kept[:3])
        self.varying = self._addresses(slots, self._kept[3:])
        swept_axes = np.flatnonzero(self.varying[:, 2:].any(axis=0))
        # So many points in a row share their parameters.
        self.block = int(self.lengths[swept_axes[-1] + 1 :].prod()) if swept_axes.size else self.size

    def _addresses(self, slots: Sequence[int], arrays: Sequence[Array]) -> Integers:
        """For each array its slot, its address and its strides."""
        lines = np.zeros((len(arrays), 2 + len(self.lengths)), np.int64)
        for line, slot, array in zip(lines, slots, arrays, strict=True):
            strides = [array.strides[axis] if array.shape[axis] > 1 else 0 for axis in self._axes]
            line[: 2 + len(strides)] = [slot, array.ctypes.data, *strides]
        return lines


def _allocate(shape: Shape, dtype: Precision) -> Array:
    """Aligned so that no store splits a cache line, and no two threads wait for the same huge page."""
    size = math.prod(shape) * dtype.itemsize
    boundary = _HUGE_PAGE if size >= 16 * _HUGE_PAGE else 64
    block = np.empty(size + boundary, np.uint8)
    start = -block.ctypes.data % boundary
    return block[start : start + size].view(dtype.str).reshape(shape)


def _packed(value: Numbers, ndim: int) -> Array:
    """A contiguous float64 array, in which an axis that only repeats has length 1."""
    array = np.asarray(value, np.float64)
    array = array.reshape((1,) * (ndim - array.ndim) + array.shape)
    return np.require(
        array[(*(slice(None if stride else 1) for stride in array.strides), ...)], requirements=["C", "A"]
    )


def _task_size(size: int, cost: int, threads: int) -> int:
    """Points to a task, if one costs as much as ``cost`` points of a simple load.

    Some milliseconds of work hide the task's own cost, and still leave room to balance and to interrupt. A power of
    two keeps tasks on separate huge pages.
    """
    points = min((1 << 19) // cost, max((1 << 16) // cost, size // (8 * threads)))
    return 1 << (max(driver.TILE, points).bit_length() - 1)
