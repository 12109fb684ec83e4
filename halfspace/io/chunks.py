"""The chunks of a store's fields. Each has one file a field, with its bare values in C order."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import numpy as np

from halfspace.hints import Array

Index: TypeAlias = tuple[int, ...]

_SAMPLE = 10_000


def key(index: Index) -> str:
    """The name of a chunk's files."""
    return ".".join(map(str, index))


def padded(block: Array, shape: Index) -> Array:
    """A chunk on the edge is stored at full size."""
    if block.shape == shape:
        return np.ascontiguousarray(block)
    full = np.full(shape, np.nan, block.dtype)
    full[tuple(map(slice, block.shape))] = block
    return full


def size_of(path: Path) -> int | None:
    """None if there is no such file."""
    return path.stat().st_size if path.is_file() else None


def typical(blocks: Iterable[Array]) -> float:
    """The size of the values in a chunk, which a few huge ones beside a load do not sway."""
    samples = (np.abs(block.flat[:: max(1, block.size // _SAMPLE)]) for block in blocks)
    finite = (sample[np.isfinite(sample)] for sample in samples)
    return max((float(np.median(sample)) for sample in finite if sample.size), default=0.0)


def holds(path: Path, block: Array, shape: Index) -> bool:
    """Whether a file has these values, but for the last digits, which depend on the processor."""
    if size_of(path) != math.prod(shape) * block.itemsize:
        return False
    stored = np.fromfile(path, block.dtype).reshape(shape)[tuple(map(slice, block.shape))]
    differs = stored != block
    rounding = 1e-12 if block.itemsize == 8 else 1e-6
    with np.errstate(all="ignore"):  # damaged values can be anything
        return np.allclose(stored[differs], block[differs], rounding, rounding * typical([block]), equal_nan=True)
