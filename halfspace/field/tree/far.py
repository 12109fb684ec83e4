"""Taking far nodes up into a box's series."""

from halfspace.field.tree.points import Points
from halfspace.field.tree.series import PITCH, Matrix, Rules, basis, padded, transform
from halfspace.field.tree.site import Site, add_node
from halfspace.field.tree.work import ROW, Results, Work, close_tile, fill
from halfspace.hints import Integers
from halfspace.kernels.driver import TILE
from halfspace.kernels.jit import formula


@formula
def take_up(site: Site, points: Points, results: Results, rules: Rules, work: Work, far: Integers, level: int) -> None:
    """Fill in the series of this level, whose box and orders are set: that of the level above, plus these nodes."""
    series, components = work.series, len(results.summed)
    for axis in range(3):
        order = series.order[level, axis]
        for k in range(order):
            place = series.centre[level, axis] + series.half[level, axis] * rules.nodes[order, k]
            work.nodes[2 * PITCH * axis + k] = place
    size = series.order[level, 0] * series.order[level, 1] * series.order[level, 2]
    series.start[level + 1] = series.start[level] + components * size
    if level:
        _inherit(points.axes, work, components, level)
    else:
        fill(work.values[0], 0, components * size, 0.0)
    for first in range(0, size, TILE):
        _add_values(site, points.axes, results, work, far, level, first, size)
    _analyse(points.axes, rules, work, components, level)


@formula
def _inherit(axes: Integers, work: Work, components: int, level: int) -> None:
    """The values of the series above at this one's nodes, which lose nothing, as no order is lower."""
    series, outer = work.series, components
    inner = series.order[level - 1, 0] * series.order[level - 1, 1] * series.order[level - 1, 2]
    values, start = series.coefficients, series.start[level - 1]
    for slot in range(3):
        old, new = series.order[level - 1, axes[slot]], series.order[level, axes[slot]]
        basis(work.bases[0], work.nodes, 0, new, series, level - 1, axes[slot : slot + 1])
        inner //= old
        out = work.values[slot % 2]
        transform(out, 0, Matrix(values, start, inner, 1), Matrix(work.bases[0], 0, padded(new), 1), outer, old, new)
        values, start, outer = out, 0, outer * new


@formula
def _add_values(
    site: Site, axes: Integers, results: Results, work: Work, far: Integers, level: int, first: int, size: int
) -> None:
    """At a tile of the box's nodes."""
    count, repeats = min(TILE, size - first), size
    for axis in axes:
        order = work.series.order[level, axis]
        repeats //= order
        k, left = first // repeats % order, repeats - first % repeats
        for point in range(count):
            work.tile[axis * ROW + point] = work.nodes[2 * PITCH * axis + k]
            left -= 1
            if not left:
                k, left = k + 1 if k + 1 < order else 0, repeats
    close_tile(work, results, count)
    for row in results.summed:
        fill(work.tile, row * ROW, count, 0.0)
    for node in far:
        add_node(site, node, work.rows.ctypes.data, count, 0)
    for component in range(len(results.summed)):
        values = work.values[0, component * size + first :]
        added = work.tile[results.summed[component] * ROW :]
        for point in range(count):
            values[point] += added[point]


@formula
def _analyse(axes: Integers, rules: Rules, work: Work, components: int, level: int) -> None:
    """From the values to the coefficients."""
    series = work.series
    outer, inner = components, (series.start[level + 1] - series.start[level]) // components
    for slot in range(3):
        order = series.order[level, axes[slot]]
        inner //= order
        source, matrix = Matrix(work.values[slot], 0, inner, 1), Matrix(rules.analysis, order * PITCH**2, PITCH, 1)
        out, start = (work.values[slot + 1], 0) if slot < 2 else (series.coefficients, series.start[level])
        transform(out, start, source, matrix, outer, order, order)
        outer *= order
