"""Coordinates along a line in plan."""

import numpy as np
import xarray as xr

from halfspace.errors import InputError
from halfspace.field import memory
from halfspace.model.values import POSITION, Value, checked
from halfspace.model.wording import as_given


def section(start: Value, end: Value, num: int = 501) -> dict[str, xr.DataArray]:
    """Points along a line in plan, for a vertical section. The components stay in the x, y, z axes.

    Args:
        start, end: Two different points (x, y), in m.
        num: How many points, with both ends.

    Returns:
        ``x`` and ``y`` on the dimension ``distance``, in m, to pass on with ``**``.

    Example:
        >>> tank = hs.Circle(pressure=100, radius=3)
        >>> dict(hs.stress(tank, z=[1, 2], **hs.section((0, 0), (30, 20), num=11)).sizes)
        {'z': 2, 'distance': 11}
    """
    ends = [checked(point, name, POSITION) for name, point in (("start", start), ("end", end))]
    if any(np.shape(point) != (2,) for point in ends) or np.array_equal(ends[0], ends[1]):
        raise InputError(f"start and end must be two different points (x, y), not {start!r} and {end!r}")
    if isinstance(num, bool) or not isinstance(num, (int, np.integer)) or num < 2:
        raise InputError(f"num must be a whole number >= 2, not {num!r}")
    memory.check_fits(24 * num, f"a section of {num:,} points", "ask for fewer")
    (x1, y1), (x2, y2) = np.asarray(ends)
    first, last = (f"({as_given(x, 6)}, {as_given(y, 6)})" for x, y in np.asarray(ends))
    labels = {"units": "m", "long_name": f"distance from {first} towards {last}"}
    coords = {"distance": ("distance", np.linspace(0, np.hypot(x2 - x1, y2 - y1), num), labels)}
    return {
        name: xr.DataArray(np.linspace(*span, num), coords) for name, span in {"x": (x1, x2), "y": (y1, y2)}.items()
    }
