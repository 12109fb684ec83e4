"""Settlement as the one-dimensional compression of the layers under the elastic increase in vertical stress.

``request`` checks and aligns the arguments. ``increase`` is the stress, ``strain`` has the soil's laws, ``columns``
integrates them down from each point, and ``layers`` sums up. In time, ``coupled`` solves the flow and ``timing`` has
the hand method. ``below`` looks at the layers that the sum leaves out.
"""

from halfspace.analysis.settlement.footings import footing_settlement
from halfspace.analysis.settlement.points import settlement
from halfspace.analysis.settlement.pressure import pore_pressure

__all__ = ["footing_settlement", "pore_pressure", "settlement"]
