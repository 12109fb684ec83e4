"""The effective area of a footing: the part of its base that has the resultant at its centre (Meyerhof 1953)."""

from typing import NamedTuple

import numpy as np

from halfspace.doubts import doubt
from halfspace.errors import InputError, refuse
from halfspace.hints import Numbers, Pair, Truths
from halfspace.model.any_load import Load
from halfspace.model.loads import Circle, Rectangle, RigidCircle, RigidStrip, Strip
from halfspace.numerics.arrays import divide
from halfspace.numerics.geometry import direction


class Base(NamedTuple):
    """The effective area and the forces on it; of a strip, per metre."""

    width: Numbers  # B', the shorter side
    length: Numbers  # L', which is infinite for a strip
    area: Numbers
    depth: Numbers
    vertical: Numbers
    shear: Pair  # along the width and along the length

    @property
    def horizontal(self) -> Numbers:
        """H."""
        return np.hypot(*self.shear)

    def spread_to(self, depth: Numbers) -> "Base":
        """The area that carries the same forces further down, if they spread at 2 down to 1 across."""
        more = depth - self.depth
        area = self.area * (1 + more / self.width) * (1 + more / self.length)
        return self._replace(width=self.width + more, length=self.length + more, area=area, depth=depth)


def check_footing(footing: Load) -> None:
    """Refuse a shape for which Annex D has no factors."""
    if not isinstance(footing, (Strip, RigidStrip, Rectangle, Circle, RigidCircle)):
        raise InputError(
            f'method="en1997" needs a Strip, RigidStrip, Rectangle, Circle or RigidCircle as footing, not {footing!r}'
        )


def effective_base(footing: Load) -> Base:
    """Of an aligned footing that has passed ``check_footing``."""
    force, (shear_x, shear_y) = footing._force(), footing._shear()
    refuse(
        (force <= 0) & ((shear_x != 0) | (shear_y != 0) | (footing._moment() != 0)),
        "a footing with a shear or a moment must press on the ground, but its pressure is {:g} kPa",
        footing._argument("pressure"),
    )
    if isinstance(footing, Rectangle):
        return _rectangle(footing)
    return _strip(footing) if footing.plane else _circle(footing)


def _strip(footing: Load) -> Base:
    force, full = footing._force(), footing._area()
    offset = np.abs(footing._eccentricity()[0] + divide(footing._moment(), force, 0.0))
    refuse(2 * offset >= full, "a moment of {:g} kN m/m overturns the footing", footing._moment())
    _doubt_offset(3 * offset > full * (1 + 1e-12))
    width = full - 2 * offset
    return Base(width, np.inf, width, footing._depth(), force, footing._shear())


def _rectangle(footing: Rectangle) -> Base:
    along = direction(footing.angle)
    offset, shear = _turned(footing._eccentricity(), along), _turned(footing._shear(), along)
    a, b = footing.width - 2 * np.abs(offset[0]), footing.length - 2 * np.abs(offset[1])
    _doubt_offset(np.minimum(a / footing.width, b / footing.length) < 1 / 3 - 1e-12)
    shear = np.where(a <= b, shear[0], shear[1]), np.where(a <= b, shear[1], shear[0])
    return Base(np.minimum(a, b), np.maximum(a, b), a * b, footing.depth, footing._force(), shear)


def _circle(footing: Load) -> Base:
    """The lens that the circle shares with its mirror image about the resultant. Its width runs along the offset."""
    radius, (x, y) = footing._argument("radius"), footing._eccentricity()
    offset, turn = np.hypot(x, y), np.arctan2(y, x)
    half_chord = np.sqrt(radius**2 - offset**2)
    area = 2 * (radius**2 * np.arccos(offset / radius) - offset * half_chord)
    shear = _turned(footing._shear(), (np.cos(turn), np.sin(turn)))
    return Base(2 * (radius - offset), 2 * half_chord, area, footing._depth(), footing._force(), shear)


def _turned(vector: Pair, along: Pair) -> Pair:
    """Its components along a unit vector and across it."""
    (x, y), (c, s) = vector, along
    return c * x + s * y, c * y - s * x


def _doubt_offset(large: Truths) -> None:
    doubt(
        large,
        "the resultant is over a third of the footing's side from its centre, so a small error in the actions or in "
        "the place of the edge changes the resistance a lot: widen the footing, or allow for such errors",
    )
