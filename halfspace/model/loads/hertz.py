"""The elliptical pressures of Hertz's contacts."""

import math

from halfspace.hints import Numbers, Pair
from halfspace.model.any_load import Symbol
from halfspace.model.base import Numeric, OptionalNumeric, model, number, rarely
from halfspace.model.loads.traits import Spread
from halfspace.model.values import FORCE, LINE_FORCE, POSITION, PRESSURE, SIZE
from halfspace.numerics import cubature, geometry


@model
class HertzStrip(Spread):
    """An elliptical pressure across a strip on the surface, as under a cylinder (Hertz 1882; McEwen 1949).

    Args:
        pressure: The mean, in kPa. The peak is 4/pi times that.
        force: In its place, the force in kN/m.
        width: The full width of the contact, in m.
        x: Of the centre line, in m.
        shear_x: The mean traction towards +x, which has the pressure's shape, as in sliding. In kPa, or in kN/m
            beside a ``force``.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> roller = hs.HertzStrip(pressure=100, width=2)
        >>> round(float(hs.stress(roller, x=0, z=0.78615, fields="tau_plane").tau_plane), 2)  # 0.3003 of the peak
        38.23
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(LINE_FORCE, default=None)
    width: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    plane = True

    def _outline(self) -> list[Pair]:
        return geometry.ends(self.x, self.width)

    def _area(self) -> Numbers:
        return self.width

    def _symbol(self) -> Symbol:
        return Symbol("dome")


@model
class HertzCircle(Spread):
    """An elliptical pressure on a circle at the surface, as under a sphere (Hertz 1882; Hamilton and Goodman 1966).

    Args:
        pressure: The mean, in kPa. The peak is 3/2 times that.
        force: In its place, the total in kN.
        radius: Of the contact, in m.
        x, y: Of the centre, in m.
        shear_x, shear_y: The mean traction towards +x and +y, which has the pressure's shape, as in sliding. In kPa,
            or in kN beside a ``force``.
        name: A label for plots.
        history: (time, share) pairs, as in ``Load``.

    Example:
        >>> ball = hs.HertzCircle(pressure=100, radius=1)
        >>> round(float(hs.stress(ball, x=0, z=0.48086, fields="tau_max").tau_max), 2)  # 0.3100 of the peak
        46.5
    """

    pressure: Numeric = number(PRESSURE, default=None)
    force: OptionalNumeric = number(FORCE, default=None)
    radius: Numeric = number(SIZE)
    x: Numeric = number(POSITION, default=0.0)
    y: Numeric = number(POSITION, default=0.0)
    shear_x: Numeric = rarely(PRESSURE)
    shear_y: Numeric = rarely(PRESSURE)

    def _outline(self) -> list[Pair]:
        return geometry.rim(self.x, self.y, self.radius)

    def _area(self) -> Numbers:
        return math.pi * self.radius**2

    def _base(self) -> list[cubature.Node]:
        return cubature.disc(self.x, self.y, self.radius)

    def _symbol(self) -> Symbol:
        return Symbol("dome")
