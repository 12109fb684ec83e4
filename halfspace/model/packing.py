"""Arrays as text, for the record of a model that holds many numbers."""

import base64
import binascii
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from halfspace.errors import InputError
from halfspace.hints import Array


def packed(values: Array) -> dict[str, object]:
    """Its shape, and its little-endian float64 in C order, deflated and in base 64."""
    data = zlib.compress(np.ascontiguousarray(values, "<f8").tobytes(), 1)
    return {"shape": list(values.shape), "float64": base64.b64encode(data).decode()}


def is_packed(value: object) -> bool:
    """Whether it looks like what ``packed`` gives."""
    return isinstance(value, Mapping) and "float64" in value


def unpacked(table: Any, name: str) -> Array:
    """The array again. No more is inflated than its shape says."""
    try:
        size = 8 * int(np.prod(table["shape"]))
        data = zlib.decompressobj().decompress(base64.b64decode(table["float64"]), size)
        return np.frombuffer(data, "<f8").reshape(table["shape"])
    except (KeyError, TypeError, ValueError, zlib.error, binascii.Error) as error:
        raise InputError(f"the recorded values of {name} are damaged") from error
