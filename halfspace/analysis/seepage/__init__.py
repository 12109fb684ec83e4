"""Seepage through layers and round a sheet wall (Lang 1974).

The wall results follow Lang's one stream tube, down the outer face of the wall and up the inner one. That is an
approximation, not a solution of the flow field. There the ground is that below the pit floor, and depths count from
the floor. Its ``water_table`` is the lowered level in the pit (the floor if None), and ``head`` is the height of the
outer level above that. Outside, the top layer continues upward. A negative ``water_table`` is a flooded pit, in whose
free water no head is lost.
"""

from halfspace.analysis.seepage.layers import permeability, vertical_flow
from halfspace.analysis.seepage.wall import heave_safety, required_embedment, wall_force, wall_pressure

__all__ = ["heave_safety", "permeability", "required_embedment", "vertical_flow", "wall_force", "wall_pressure"]
