"""The live page, on Bokeh.

``scene`` is the state, and ``dials`` its numbers. ``painter`` computes frames and ``readings`` numbers, each on a
``worker``. ``controls``, ``canvas`` and ``readout`` are what is seen, ``page`` joins all, and ``server`` serves it.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from halfspace.errors import require
from halfspace.explorer.start import Start, start_of
from halfspace.model.any_load import Load
from halfspace.model.display import Units
from halfspace.model.ground import Ground
from halfspace.model.values import Value

if TYPE_CHECKING:
    from halfspace.explorer.server import Explorer


def check_installed() -> None:
    """Say what to install, if the extra is missing."""
    for module in ("bokeh", "tomli_w"):
        require(module, "The explorer", extra="explore")


def serve(start: Start, port: int) -> "Explorer":
    """Start the server, on a thread of its own."""
    check_installed()
    from halfspace.explorer.server import Explorer

    return Explorer(start, port)


def explore(
    loads: Load | Iterable[Load],
    ground: Ground | None = None,
    *,
    x: Value | None = None,
    y: Value | None = None,
    z: Value | None = None,
    field: str | None = None,
    poisson: Value = 0.3,
    criterion: str = "mohr_coulomb",
    layered: bool | None = None,
    tolerance: float | None = None,
    units: Units | None = None,
    port: int = 0,
) -> "Explorer":
    """A live page with a slider for every number, whose field is computed anew at each move and zoom.

    As the last line of a notebook's cell it shows there. In a script, print its ``url`` and call its ``wait()``. It
    needs the extra ``explore``, and a browser on the machine that runs Python.

    Args:
        loads: One load or any number. Of a sweep, the page takes the first value.
        ground: For the stresses at rest, the strength and the layers.
        x, y, z: The first view, in m: ranges such as ``[-4, 4]``, or a number for the place of its plane. Ranges of x
            and y without one of z give a plan. The default is a section around the loads.
        field: "isochromatics", "fringes", or any field of ``stress``. The default is the yield ratio if the ground has
            strength, and else the isochromatics.
        poisson, criterion, layered, tolerance: As in ``stress``.
        units: The units of the controls and the map, by kind, such as ``{"length": "ft", "stress": "ksf"}``.
        port: Of the loopback address. 0 takes any that is free.

    Returns:
        The running page, with its ``url``, ``wait()`` and ``close()``.

    Example:
        >>> page = hs.explore(hs.Strip(pressure=200, width=2), hs.Ground(hs.Soil(unit_weight=19, cohesion=40)))
        >>> page.url.startswith("http://127.0.0.1:")
        True
        >>> page.close()
    """
    start = start_of(
        loads, ground, {"x": x, "y": y, "z": z},
        poisson=poisson, picture=field, criterion=criterion, layered=layered, tolerance=tolerance, units=units,
    )  # fmt: skip
    return serve(start, port)
