"""The pressure under a rigid polygon on springs that cannot pull: linear where it presses, and 0 elsewhere.

Vertices run along the first axis, and turn from x towards y. Any further axes are sweeps.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from halfspace.hints import Array

_MOST_STEPS = 200
_Kind = TypeVar("_Kind", bound=np.generic)


class Contact(NamedTuple):
    """The outline of the part that presses, and the pressure for a mean of 1 over the whole polygon."""

    x: Array
    y: Array
    at_origin: Array
    slope_x: Array
    slope_y: Array
    lifts: bool  # whether any combination has lost a part


def contact_of(x: Array, y: Array) -> Contact:
    """For a resultant at the origin, which must lie inside the hull.

    The pressure minimises a convex energy. Newton's step for it solves the linear problem on the last contact.
    """
    moments = _moments(x, y)
    resultant = np.zeros((*moments.shape[:-1], 1))
    resultant[..., 0, 0] = moments[..., 0, 0]
    outline, last = (x, y), None
    for _ in range(_MOST_STEPS):
        at_origin, slope_x, slope_y = np.moveaxis(np.linalg.solve(moments, resultant)[..., 0], -1, 0)
        pressure = at_origin + slope_x * x + slope_y * y
        if last is None and (pressure >= -1e-14 * pressure.max(axis=0)).all():
            return Contact(x, y, at_origin, slope_x, slope_y, False)
        outline = _pressing_part(x, y, pressure)
        if last is not None and (np.abs(pressure - last) <= 1e-13 * np.abs(pressure).max(axis=0)).all():
            break
        moments, last = _moments(*outline), pressure
    return Contact(*outline, at_origin, slope_x, slope_y, True)


def _moments(x: Array, y: Array) -> Array:
    """The integrals of the products of 1, x and y, as a matrix in the last two axes."""
    first = np.stack([np.ones_like(x), x, y], axis=-1)
    second, origin = np.roll(first, -1, axis=0), np.array([1.0, 0.0, 0.0])
    doubled = first[..., 1] * second[..., 2] - first[..., 2] * second[..., 1]
    # Of a triangle: its area over 12, times the products at its corners plus those of their sum.
    corners = np.stack([first, second, np.broadcast_to(origin, first.shape), first + second + origin])
    return np.einsum("k...,ck...i,ck...j->...ij", doubled / 24, corners, corners)


def _pressing_part(x: Array, y: Array, pressure: Array) -> tuple[Array, Array]:
    """Sutherland and Hodgman's clipping. A vertex that only other combinations need repeats the one before it."""
    following = np.roll(pressure, -1, axis=0)
    crosses = (pressure >= 0) != (following >= 0)
    share = np.where(crosses, pressure / np.where(crosses, pressure - following, 1.0), 0.0)
    kept = _in_turns(pressure >= 0, crosses)
    numbers = np.arange(len(kept)).reshape(-1, *[1] * (x.ndim - 1))
    index = np.maximum.accumulate(np.where(kept, numbers, -1), axis=0)
    index = np.where(index < 0, index[-1], index)[kept.reshape(len(kept), -1).any(axis=1)]
    clipped_x, clipped_y = (_in_turns(own, own + share * (np.roll(own, -1, axis=0) - own)) for own in (x, y))
    return np.take_along_axis(clipped_x, index, 0), np.take_along_axis(clipped_y, index, 0)


def _in_turns(even: NDArray[_Kind], odd: NDArray[_Kind]) -> NDArray[_Kind]:
    return np.stack([even, odd], axis=1).reshape(-1, *even.shape[1:])
