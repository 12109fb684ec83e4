"""Two steps round a surface load's kernel for sigma_zz, which put its surface at the bottom of a pit."""

from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import maximum, where
from halfspace.kernels.rows import SIGMA_1, SIGMA_2, ZZ, Z
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tile import At, get, put

_DEPTH, _SUM = SIGMA_1, SIGMA_2  # rows that are not in use yet


class Level(Table):
    depth: Entry


@formula
def enter(p: Level, at: At) -> None:
    """Count z from the pit's bottom."""
    put(at, _DEPTH, get(at, Z))
    put(at, _SUM, get(at, ZZ))
    put(at, Z, maximum(get(at, Z) - p.depth, 0.0))


@formula
def leave(p: Level, at: At) -> None:
    """Count it from the surface again, and take back what the load has added above its pit's bottom."""
    put(at, Z, get(at, _DEPTH))
    put(at, ZZ, where(get(at, _DEPTH) >= p.depth, get(at, ZZ), get(at, _SUM)))
