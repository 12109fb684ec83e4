"""Borowicka's three integrals themselves."""

import xarray as xr

from halfspace.field.space import broadcast
from halfspace.model.values import DEPTH, POSITION, SIZE, Value


def strip_integrals(*, offset: Value, z: Value, depth: Value) -> xr.Dataset:
    """The integrals of Borowicka (1958), eq. 5, for one edge of a buried strip.

    These closed forms replace his eqs 8 and 9, and hold at the edges and the surface too.

    Args:
        offset: The point's x less that of the edge, in m.
        z: The point's depth, in m.
        depth: The strip's depth, in m. It must be positive: the integrals are unbounded for a strip at the surface.

    Returns:
        ``I``, ``J`` and ``K``, in 1/m^2.

    Example:
        >>> round(float(hs.strip_integrals(offset=1, z=1, depth=1).I), 4)
        -0.08
    """
    space, (t, z, u) = broadcast(results="IJK", depth=(depth, SIZE), z=(z, DEPTH), offset=(offset, POSITION))
    s = z + t
    square = u * u + s * s
    i = -z * s * u / (t * square**2)
    j = -u * (u * u + s * t) / (t * square**2)
    k = (s / square + z * (u * u - s * s) / square**2) / (2 * t)
    return space.dataset({name: (v, "1/m^2", f"Borowicka's {name}") for name, v in {"I": i, "J": j, "K": k}.items()})
