"""The compiled loop that gives the increase at any depths: the series of the farther loads, and the neighbours."""

from halfspace.analysis.settlement.tabulated.neighbours import Neighbours
from halfspace.analysis.settlement.tabulated.panels import Panels
from halfspace.field.tree.series import padded
from halfspace.field.tree.site import Site, add_node
from halfspace.field.tree.work import ROW, fill
from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import lane_count, read, write
from halfspace.kernels.driver import TILE
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Real, any_of, like, where
from halfspace.kernels.rows import ZZ, X, Y, Z


def along_verticals(
    site: Site,
    neighbours: Neighbours,
    panels: Panels,
    series: Array,
    places: Array,
    verticals: Integers,
    z: Array,
    out: Array,
    tile: Array,
    rows: Integers,
) -> None:
    """Fill a row of ``out`` for each row of depths. ``series`` is (vertical, term), and ``places`` has x and y."""
    for row in range(len(verticals)):
        vertical = verticals[row]
        cell = neighbours.cell[vertical]
        for first in range(0, z.shape[1], TILE):
            count = min(TILE, z.shape[1] - first)
            fill(tile, X * ROW, count, places[X, vertical])
            fill(tile, Y * ROW, count, places[Y, vertical])
            for k in range(padded(count)):
                tile[Z * ROW + k] = z[row, first + min(k, count - 1)]
            for k in range(0, count, lane_count()):
                write(tile, ZZ * ROW + k, _farther(panels, series[vertical], read(tile, Z * ROW + k)))
            for source in neighbours.sources[neighbours.first[cell] : neighbours.first[cell + 1]]:
                add_node(site, source, rows.ctypes.data, count, 0)
            for k in range(count):
                out[row, first + k] = tile[ZZ * ROW + k]


@formula
def _farther(panels: Panels, terms: Array, z: Real) -> Real:
    """By Clenshaw's recurrence. The first and the last panel also serve a depth that rounding has put outside."""
    total, last = like(z, 0.0), len(panels.ends) - 2
    for panel in range(last + 1):
        top, bottom = panels.ends[panel], panels.ends[panel + 1]
        inside = (z >= (top if panel else -1.0)) & (z < (bottom if panel < last else 1e300))
        if any_of(inside):
            t = (z - 0.5 * (top + bottom)) * (2 / (bottom - top))
            value = before = like(z, 0.0)
            for term in range(panels.first[panel + 1] - 1, panels.first[panel], -1):
                value, before = (t + t) * value + (terms[term] - before), value
            total = where(inside, t * value + (terms[panels.first[panel]] - before), total)
    return total
