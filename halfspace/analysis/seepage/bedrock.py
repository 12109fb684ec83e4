"""What a bedrock means for the stream tube, which knows nothing below the wall's toe."""

import numpy as np

from halfspace.analysis.seepage.tube import Pit
from halfspace.doubts import doubt
from halfspace.hints import Numbers
from halfspace.model.stiffness import check_in_soil


def check_toe(pit: Pit, toe: Numbers) -> None:
    """Refuse a wall that ends in the rock, and doubt one that ends near it."""
    check_in_soil("embedment", toe, pit.ground)
    doubt_toe(pit, toe)


def doubt_toe(pit: Pit, toe: Numbers) -> None:
    """The flow round a toe takes about as much room below it as the wall has in the water."""
    if pit.ground.bedrock is not None:
        doubt(
            np.isfinite(toe) & (pit.ground.bedrock < 2 * toe - pit.outlet),
            "the stream tube round a toe at {:.3g} m takes no account of the bedrock at {:g} m. Tight rock throttles "
            "the flow, and fissured rock may carry the full head under the pit: give the rock as a layer with its "
            "permeability, or draw a flow net",
            toe,
            pit.ground.bedrock,
        )
