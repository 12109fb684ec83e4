"""The contact pressure at any place, from the uniform pressures of the cells.

The cells at the edge are far longer than thick, and each ring bears much more than the next. So the pressure is
interpolated along the rings, and only then across them.
"""

import numpy as np
from scipy import spatial

from halfspace.contact.foundations.cells import Cells, Ring
from halfspace.hints import Array

_NEIGHBOURS = 5


def pressure_at(places: Array, to_edge: Array, cells: Cells, rings: list[Ring], pressures: Array) -> Array:
    """Across the rings it is linear in one over the root of the distance to the edge, as under a rigid punch."""
    means = np.array([2 / (np.sqrt(ring.depth) + np.sqrt(ring.depth + ring.thickness)) for ring in rings])
    number = np.interp(-1 / np.sqrt(np.maximum(to_edge, 1e-300)), -means, np.arange(len(rings)))
    total, weights = np.zeros(len(places)), np.zeros(len(places))
    for k, ring in enumerate(rings):
        own = np.flatnonzero(np.abs(number - k) < 1)
        values, distances = _along(places[own], cells.centroid[ring.cells], pressures[ring.cells])
        is_absent = (number[own] < k) & (distances > 2 * max(ring.size, ring.thickness))  # from a narrow arm
        weight = np.where(is_absent, 0.0, 1 - np.abs(number[own] - k))
        total[own] += weight * values
        weights[own] += weight
    return total / weights


def _along(places: Array, centroids: Array, pressures: Array) -> tuple[Array, Array]:
    """Linear from the nearest centroid to the next on the place's side; and the distance to the former."""
    count = min(_NEIGHBOURS, len(centroids))
    distances, nearest = spatial.KDTree(centroids).query(places, np.arange(1, count + 1))
    steps = centroids[nearest] - centroids[nearest[:, :1]]
    shares = np.einsum("px,pnx->pn", places - centroids[nearest[:, 0]], steps)
    shares /= np.maximum((steps**2).sum(axis=-1), 1e-300)
    share, other = shares.max(axis=1), nearest[np.arange(len(places)), shares.argmax(axis=1)]
    return (1 - share) * pressures[nearest[:, 0]] + share * pressures[other], distances[:, 0]
