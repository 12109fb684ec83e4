"""The light of a polariscope."""

import numpy as np
from numpy.typing import NDArray

from halfspace.hints import Array
from halfspace.plot.colours import bulk_range, round_steps


def usual_fringe_value(shear: Array) -> float:
    """A round difference of the principal stresses that gives about ten fringes, in the unit of the shear."""
    steps = round_steps(0, 2 * bulk_range(shear)[1] or 1, 12)
    return float(steps[1] - steps[0])


def brightness(order: NDArray[np.float32], dark_field: bool) -> NDArray[np.float32]:
    """From 0 to 1. The contrast fades where the order changes too fast for the grid, which would alias."""
    down, across = np.gradient(order)
    contrast = np.exp(-np.square(np.minimum(2.5**2 * (down * down + across * across), 9)))
    return 0.5 - (0.5 if dark_field else -0.5) * contrast * np.cos(2 * np.pi * order)
