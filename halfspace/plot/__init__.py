"""Figures from Datasets.

Each function draws on ``ax``, or on a new figure, returns the axes, and never calls ``show``. A map of a Dataset with
further dimensions has one panel for each value, on one colour scale, and returns an array of axes. ``units`` chooses
what is shown, as in ``{"length": "ft", "stress": "ksf"}``.
"""

from halfspace.plot.footing_plan import footings
from halfspace.plot.lines import curves, profiles
from halfspace.plot.maps import field, fringes, isochromatics, trajectories, yield_ratio

__all__ = ["curves", "field", "footings", "fringes", "isochromatics", "profiles", "trajectories", "yield_ratio"]
