"""How a kernel reads and writes the rows of a tile. ``cursor`` turns each word into machine code.

A kernel is a formula ``(p, at)``: ``p`` is its table of parameters, and ``at`` stands on one vector of points.
Rows that the caller does not want are never stored, so the compiler drops the work behind them.
"""

from halfspace.kernels import cursor
from halfspace.kernels.lanes import Flags, Operand, Real
from halfspace.kernels.lowering import lowered_by


class At:
    """A place in a tile."""


@lowered_by(cursor.place)
def place(bits: int, count: int, rows: int, index: int, wanted: int, flags: int, found: int) -> At:
    """The ``count`` points from ``index`` on, in rows of ``bits`` bits. Those two must be constants.

    ``rows`` is the address of the rows' addresses, and ``wanted`` has a bit for each row to store.
    """


@lowered_by(cursor.only)
def only(at: At, mask: Flags) -> At:
    """The same place, where ``add`` adds nothing outside the lanes of the mask."""


@lowered_by(cursor.is_level)
def is_level(at: At) -> bool:
    """Whether this is the kernel's loop for level tiles: a constant, so a branch on it costs nothing."""


@lowered_by(cursor.is_wanted)
def is_wanted(at: At, row: int) -> bool:
    """Whether this variant of the kernel stores a row: a constant too."""


@lowered_by(cursor.found_for_level)
def found_for_level(at: At) -> int:
    """In that loop, what the kernel's ``level`` formula returned for this tile."""


@lowered_by(cursor.coordinate)
def coordinate(at: At, row: int) -> Real:
    """X, Y or Z, in float64. In a level tile Y and Z are fixed, so all arithmetic on them leaves the loop."""


@lowered_by(cursor.get)
def get(at: At, row: int) -> Real:
    """A row that an earlier kernel wrote."""


@lowered_by(cursor.narrow)
def narrow(at: At, value: Operand) -> Real:
    """A number or lanes, at the precision of the result."""


@lowered_by(cursor.put)
def put(at: At, row: int, value: Operand) -> None:
    """Write a row, if it is wanted."""


@lowered_by(cursor.add)
def add(at: At, row: int, value: Operand) -> None:
    """Add to a row of the loads' sum, if it is wanted. The first load overwrites it."""
