"""Numba's cache on disk, made safe against damage: whatever is not provably whole is compiled again.

A cached function's name holds its fingerprint. So each variant, edit and processor has an index of its own with one
entry, and processes that share a folder can only ever write the same thing to the same file.
"""

import contextlib
import hashlib
import pickle
from collections.abc import Callable

from numba.core.base import BaseContext
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_KEY = "the only entry"


class _SealedFiles(IndexDataCacheFile):
    """The machine code is stored with its checksum, as zeros inside it would still load, and run."""

    def save(self, _key: object, data: object) -> None:
        payload, name = dumps(data), self._data_name(1)
        self._save_data(name, (hashlib.sha256(payload).digest(), payload))
        self._save_index({_KEY: name})

    def load(self, _key: object) -> object:
        try:
            checksum, payload = super().load(_KEY)
            return pickle.loads(payload) if hashlib.sha256(payload).digest() == checksum else None
        except Exception:  # no entry, or a damaged pickle, which can raise anything
            return None


class _SealedCache(FunctionCache):
    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def _index_key(self, _signature: object, _codegen: object) -> str:
        return _KEY

    def load_overload(self, signature: object, target_context: BaseContext) -> object:
        """Numba would first import all that it can compile, SciPy included. Machine code needs only the runtime."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)

    def save_overload(self, signature: object, data: object) -> None:
        with contextlib.suppress(OSError):  # the disk is full
            super().save_overload(signature, data)


def cache_for(function: Callable[..., object]) -> FunctionCache | NullCache:
    """The cache of a function whose name holds its fingerprint; one that keeps nothing if no folder is writable."""
    try:
        return _SealedCache(function)
    except (RuntimeError, OSError):
        return NullCache()
