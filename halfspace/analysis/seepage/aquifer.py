"""What the stream tube misses: an aquifer that carries the whole outer head to the base of a tight cover."""

import numpy as np

from halfspace.analysis.seepage.tube import Heave, Pit
from halfspace.doubts import doubt, somewhere
from halfspace.hints import Numbers

_CONTRAST = 10  # of an aquifer's permeability to the mean of its cover
_ENOUGH = 1.1  # the usual safety against uplift


def doubt_aquifer(pit: Pit, head: Numbers, toe: Numbers, safety: Numbers) -> None:
    """Warn where a wall is said to have this ``safety``, but the full head would lift the cover of an aquifer."""
    least = _under_full_head(Pit(pit.ground, anisotropic=False) if pit.anisotropic else pit, head, toe)
    doubt(
        (least.safety < _ENOUGH) & (safety > 1.1 * least.safety) & np.isfinite(toe),
        "a tight layer lies over an aquifer at {:g} m. Under the aquifer's full head the safety against uplift there "
        "is {:.2f}, not the stream tube's {:.2f}: design for that, or relieve the aquifer with wells",
        least.depth,
        least.safety,
        safety,
    )


def _under_full_head(pit: Pit, head: Numbers, toe: Numbers) -> Heave:
    """The least safety at the top of an aquifer, above or below the toe."""
    least, to_toe = Heave(np.inf, np.nan), pit.resistance(toe)
    for layer, own in zip(pit.layers[1:], pit.resistivities[1:], strict=True):
        cover, thickness = pit.resistance(layer.top), layer.top - pit.outlet
        if somewhere(confined := (thickness > 0) & (cover >= _CONTRAST * own * thickness * (1 - 1e-12))):
            fed = to_toe < 2 * cover  # or else the wall cuts it off, in a layer below that is as tight as the cover
            here = np.where(confined & fed, layer.overburden / (pit.water * head), np.inf)
            least = least.or_deeper(Heave(here, layer.top))
    return least
