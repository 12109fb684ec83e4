"""Writing a result into the arrays of an earlier one, which spares the system's clearing of fresh pages."""

from collections.abc import Collection, Iterable
from itertools import combinations

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike

from halfspace.errors import InputError
from halfspace.field.space import Space
from halfspace.hints import Array, Numbers


def arrays_of(
    out: object, space: Space, names: Collection[str], dtype: DTypeLike, inputs: Iterable[Numbers], lazy: bool
) -> list[Array]:
    """The arrays of ``out`` in the order of the names, if all of them can take the result."""
    if lazy:
        raise InputError("give out or chunks, not both: a lazy result has no arrays to write into")
    if not isinstance(out, xr.Dataset):
        raise InputError(f"out must be the Dataset of an earlier call, not a {type(out).__name__}")
    if set(out.data_vars) != set(names):
        raise InputError(
            f"out has the fields {', '.join(map(str, out.data_vars))}, but the call gives {', '.join(names)}"
        )
    arrays = [_array(out.variables[name], name, space, np.dtype(dtype)) for name in names]
    read = [value for value in inputs if isinstance(value, np.ndarray)]
    if any(np.may_share_memory(*pair) for pair in (*combinations(arrays, 2), *((a, b) for a in arrays for b in read))):
        raise InputError("a field of out shares its memory with another, or with an argument: pass a copy")
    return arrays


def _array(variable: xr.Variable, name: str, space: Space, dtype: np.dtype[np.generic]) -> Array:
    wanted = dict(zip(space.dims, space.shape, strict=True))
    if (variable.dims, variable.shape) != (space.dims, space.shape):
        raise InputError(f"out has the shape {dict(variable.sizes)}, but the call gives {wanted}")
    if variable.dtype != dtype:
        raise InputError(f"out holds {variable.dtype}, but the call gives {dtype}")
    array = variable.data
    if not (isinstance(array, np.ndarray) and array.flags.carray):
        raise InputError(f"{name} of out is lazy, read-only or a selection with gaps: pass a whole earlier result")
    return array


def relabelled(out: xr.Dataset, result: xr.Dataset) -> xr.Dataset:
    """``out`` with the coordinates and the model of the result that it now holds."""
    for name in set(out.coords) - set(result.coords):
        del out[name]
    out.coords.update(result.coords)
    for name in result.data_vars:
        out.variables[name].attrs = result.variables[name].attrs
    out.attrs = result.attrs
    return out
