"""The whole tensor under a sliding sphere, against Hamilton's solution in the ContactMechanics package."""

from functools import partial

import peers
from figures import Ratio
from timing import Race, agreeing

import halfspace as hs
from groups.inclined import section

FIGURES = [Ratio("sliding sphere: speed against ContactMechanics", "sliding sphere", "ContactMechanics", least=25)]


def races(size):
    friction, poisson, grid = 0.3, 0.3, section(size // 2)
    ball = hs.HertzCircle(pressure=2 / 3, radius=1, shear_x=friction * 2 / 3)
    others = peers.sliding_peers(**grid, friction=friction, poisson=poisson)
    ours = partial(hs.stress, ball, **grid, poisson=poisson, fields=peers.TENSOR)
    yield Race("sliding sphere", {"halfspace": ours, **others}, 3, agreeing(others))
