"""The settlement that each of many loads causes by itself, for solvers that seek their sizes."""

from typing import NamedTuple

import numpy as np

from halfspace.field import fields
from halfspace.field.layered.slabs import Extent, LayeredSum
from halfspace.field.layered.tables import Greens
from halfspace.field.program import Program
from halfspace.field.questions import displacement_adding
from halfspace.field.stacks import Stack
from halfspace.field.threads import default_threads, in_parallel, reporting, uncounted
from halfspace.field.tree.site import Site, add_node
from halfspace.field.tree.work import ROW, fill, new_tile
from halfspace.hints import Array, Integers
from halfspace.kernels.driver import TILE
from halfspace.kernels.jit import MOST_LANES, run_compiled
from halfspace.kernels.rows import ROWS, UZ, X, Y, Z
from halfspace.solutions.layered.medium import Medium


class Targets(NamedTuple):
    """Points at one depth, as (target, point). A target takes the mean over its points, whose count divides a tile."""

    x: Array
    y: Array
    depth: float


def influences(stack: Stack, targets: Targets, medium: Medium, greens: Greens) -> Array:
    """u_z as (load, target), for loads of one source each at one depth."""
    adding = displacement_adding(0.0)._replace(summed=[UZ])
    extent = Extent.of([targets.x, targets.y])._replace(size=0)  # so that no clusters form

    def unfinished(*_: object) -> Program:
        return Program({}, fields.DOUBLE)

    slab = LayeredSum.of([stack], medium, adding, greens, extent, unfinished, displaced=True).slab(*[targets.depth] * 2)
    x, y = (np.pad(places.ravel(), (0, MOST_LANES), "edge") for places in targets[:2])
    found = np.empty((stack.size, len(targets.x)))

    def work(start: int, stop: int) -> None:
        tile, rows = new_tile(np.arange(ROWS))
        run_compiled(_each, slab.site, stack.size, start, x, y, targets.depth, found[start:stop], tile, rows)

    with reporting(uncounted):
        in_parallel(work, stack.size, max(1, 40_000 // targets.x.size), default_threads())
    return found / (2 * medium.materials[medium.layer_at(targets.depth)].shear_modulus)


def _each(
    site: Site, loads: int, start: int, x: Array, y: Array, depth: float, out: Array, tile: Array, rows: Integers
) -> None:
    """A load's nodes, its closed form and its table, lie as many apart as there are loads."""
    size = len(x) - MOST_LANES
    together = size // out.shape[1]
    fill(tile, Z * ROW, TILE, depth)
    for first in range(0, size, TILE):
        count = min(TILE, size - first)
        for point in range(count + MOST_LANES):
            tile[X * ROW + point], tile[Y * ROW + point] = x[first + point], y[first + point]
        for load in range(len(out)):
            fill(tile, UZ * ROW, count, 0.0)
            for node in range(start + load, len(site.cost), loads):
                add_node(site, node, rows.ctypes.data, count, 0)
            for target in range(count // together):
                total = 0.0
                for point in range(together):
                    total += tile[UZ * ROW + target * together + point]
                out[load, first // together + target] = total / together
