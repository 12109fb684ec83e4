"""Borowicka's three integrals themselves."""

import xarray as xr

from halfspace.field.space import broadcast
from halfspace.model.values import DEPTH, POSITION, SIZE, Value


def strip_integrals(*, offset: Value, z: Value, depth: Value) -> xr.Dataset:
    """``I``, ``J`` and ``K`` of Borowicka (1958), eq. 5, in 1/m^2, for one edge of a strip at ``depth``.

    ``offset`` is the point's x less that of the edge. These closed forms replace his eqs 8 and 9, and hold at the
    edges and the surface too. The integrals are unbounded for a strip at the surface, so ``depth`` must be positive.
    """
    space, (t, z, u) = broadcast(results="IJK", depth=(depth, SIZE), z=(z, DEPTH), offset=(offset, POSITION))
    s = z + t
    square = u * u + s * s
    i = -z * s * u / (t * square**2)
    j = -u * (u * u + s * t) / (t * square**2)
    k = (s / square + z * (u * u - s * s) / square**2) / (2 * t)
    return space.dataset({name: (v, "1/m^2", f"Borowicka's {name}") for name, v in {"I": i, "J": j, "K": k}.items()})
