"""Running a program chunk by chunk on Dask."""

import math
import uuid
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

import numpy as np

from halfspace.errors import InputError, require, unknown
from halfspace.field.program import Evaluation
from halfspace.field.space import Space
from halfspace.field.threads import threads_within_memory
from halfspace.hints import Array, Numbers

Chunks: TypeAlias = int | str | Mapping[str, int | str | None]

CHUNK_BYTES = 64 << 20  # of all fields together
MOST_CHUNKS = 1_000_000


def on_threads() -> AbstractContextManager[None]:
    """Within this block, Dask takes no more threads than have room for a chunk and its copies, unless told to."""
    config = require("dask", "A result in chunks").config
    return config.set(num_workers=config.get("num_workers", None) or threads_within_memory(4 * CHUNK_BYTES))


def _chunk_sizes(chunks: Chunks, space: Space, point_bytes: int) -> list[int]:
    """Automatic chunks are whole rows where they fit: the kernels and the stores both read along the last axis."""
    if isinstance(chunks, Mapping):
        for name in chunks:
            if name not in space.dims:
                raise unknown("dimension in chunks", name, map(str, space.dims))
        asked: dict[Hashable, int | str | None] = {dim: chunks.get(str(dim), "auto") for dim in space.dims}
    else:
        asked = dict.fromkeys(space.dims, chunks)
    sizes: dict[Hashable, int] = {}
    for (dim, size), length in zip(asked.items(), space.shape, strict=True):
        if size is None:
            sizes[dim] = length
        elif isinstance(size, (int, np.integer)) and not isinstance(size, bool) and (size > 0 or size == -1):
            sizes[dim] = length if size == -1 else min(int(size), length)
        elif not (isinstance(size, str) and size == "auto"):
            raise InputError(
                f"chunks must be 'auto' or a mapping from dimensions to sizes, such as {{'z': 500}}, not {chunks!r}"
            )
    for dim, length in reversed(list(zip(space.dims, space.shape, strict=True))):
        if dim not in sizes:
            room = max(1, CHUNK_BYTES // (point_bytes * math.prod(sizes.values())))
            sizes[dim] = math.ceil(length / math.ceil(length / room))
    count = math.prod(math.ceil(length / sizes[dim]) for dim, length in zip(space.dims, space.shape, strict=True))
    if count > MOST_CHUNKS:
        raise InputError(f"the result would have {count:,} chunks, but at most {MOST_CHUNKS:,} are allowed")
    return [sizes[dim] for dim in space.dims]


def _evaluate(program: Evaluation, threads: int, ndim: int, *blocks: Array) -> Array:
    """One chunk of all fields, stacked. The first ``ndim`` blocks only tell its shape."""
    shape, arrays = tuple(map(len, blocks[:ndim])), blocks[ndim:]
    try:
        out: Array = np.empty((len(program.outputs), *shape), program.dtype)
    except MemoryError as error:
        raise program.too_large("a chunk", shape, "allow more, or in Python pass smaller chunks") from error
    program.with_arrays(arrays[3:]).run(
        *arrays[:3], shape=shape, threads=threads, out=[out[k, ...] for k in range(len(out))]
    )
    return out


def run_lazily(
    program: Evaluation, points: list[Numbers], space: Space, chunks: Chunks, threads: int | None
) -> dict[str, Array]:
    """Dask arrays of the outputs. Dask supplies the parallelism, so a chunk takes one thread unless told otherwise."""
    da, dask = require("dask.array", "A result in chunks"), require("dask", "A result in chunks")
    sizes = _chunk_sizes(chunks, space, len(program.outputs) * program.dtype.itemsize)
    index = tuple(range(len(sizes)))
    bare = program.with_arrays([])
    arguments: list[object] = [
        dask.delayed(bare, pure=True, traverse=False),
        None,
        threads or 1,
        None,
        len(sizes),
        None,
    ]
    for axis, (size, length) in enumerate(zip(sizes, space.shape, strict=True)):
        arguments += [da.empty(length, chunks=size, dtype=bool), (axis,)]
    for value in (*points, *program.arrays):
        if isinstance(value, np.ndarray) and value.ndim:
            own = tuple(min(size, length) for size, length in zip(sizes, value.shape, strict=True))
            arguments += [da.from_array(value, chunks=own), index]
        else:
            arguments += [value, None]
    stack = da.blockwise(
        _evaluate,
        (-1, *index),
        *arguments,
        new_axes={-1: len(program.outputs)},
        align_arrays=False,  # they are aligned, and Dask would warn of the many chunks
        token="halfspace",
        meta=np.empty((0,) * (len(sizes) + 1), program.dtype),
    )
    return {name: stack[k] for k, name in enumerate(program.outputs)}


RegionWork: TypeAlias = Callable[[tuple[slice, ...]], Sequence[Array]]


def _evaluate_region(work: RegionWork, block_info: Any = None) -> Array:
    _, *spans = block_info[None]["array-location"]
    return np.stack(work(tuple(slice(*span) for span in spans)))


def by_regions(
    work: RegionWork, count: int, space: Space, chunks: Chunks, shared: Iterable[int], together: int | None = None
) -> list[Array]:
    """Dask arrays of the ``count`` results that ``work`` gives for any region of the space.

    Along the axes ``shared`` one calculation serves all, so they are split only on request. ``together`` never is.
    """
    da, dask = require("dask.array", "A result in chunks"), require("dask", "A result in chunks")
    if isinstance(chunks, Mapping) or chunks == "auto":
        chunks = {**{str(space.dims[axis]): -1 for axis in shared}, **(chunks if isinstance(chunks, Mapping) else {})}
    lengths = _chunk_sizes(chunks, space, 8 * count)
    if together is not None:
        lengths[together] = space.shape[together]
    sizes = da.core.normalize_chunks((count, *lengths), (count, *space.shape))
    task = dask.delayed(work, name=f"halfspace-{uuid.uuid4().hex}", traverse=False)
    stack = da.map_blocks(_evaluate_region, task, chunks=sizes, meta=np.empty((0,) * len(sizes)))
    return [stack[k] for k in range(count)]
