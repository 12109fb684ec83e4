"""Earth pressure: Rankine's or that at rest on a smooth vertical wall with level fill and loads, and Coulomb's wedge.

Depths count from the top of the wall. ``gradient`` is a seepage gradient below the water table, positive for flow
downwards. It adds to the soil's weight and takes from the water's pressure (Lang 1974, Bild 16). Standing water adds
its pressure all down the wall, but what it does above the depth 0 is not counted.
"""

from halfspace.analysis.earth_pressure.cuts import cohesion_from_height, free_height
from halfspace.analysis.earth_pressure.rankine import pressure, slip_angle, thrust
from halfspace.analysis.earth_pressure.wedge import coulomb

__all__ = ["cohesion_from_height", "coulomb", "free_height", "pressure", "slip_angle", "thrust"]
