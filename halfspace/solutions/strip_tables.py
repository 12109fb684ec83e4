"""The kernels and tables of each kind of strip."""

from math import pi

import numpy as np

from halfspace.hints import Numbers, Truths
from halfspace.kernels.elementary import exact_sum
from halfspace.kernels.jit import Kernel
from halfspace.solutions import inclined_strips as inclined
from halfspace.solutions import strips
from halfspace.solutions.bands import Band, band_of
from halfspace.solutions.inclined_strips import Inclined
from halfspace.solutions.source import EPSILON, AnySource, Source, all_zero, nan_if, solves
from halfspace.solutions.strips import Punch, Uniform, off_plane
from halfspace.solutions.traction import Form, Shape, Traction


def _shrunk(band: Band, lifts: Truths, side: Numbers, width: Numbers) -> Band:
    """Where it ``lifts``, the part of this width at the edge on that side, with the same force."""
    sign = np.where(side > 0, -1.0, 1.0)
    kept, kept_rest = np.where(side > 0, band.right, band.left), np.where(side > 0, band.right_rest, band.left_rest)
    moved, moved_rest = exact_sum(kept, sign * width + kept_rest)
    left, right = lifts & (side > 0), lifts & (side <= 0)
    return Band(
        poisson=band.poisson,
        pressure=np.where(lifts, band.pressure * 2 / (band.inverse_size * width), band.pressure),
        left=np.where(left, moved, band.left),
        left_rest=np.where(left, moved_rest, band.left_rest),
        right=np.where(right, moved, band.right),
        right_rest=np.where(right, moved_rest, band.right_rest),
        inverse_size=np.where(lifts, 2 / width, band.inverse_size),
        depth=band.depth,
        rounding=band.rounding,
    )


def _evenly(band: Band) -> list[Traction]:
    middle, half = (band.left + band.right) / 2, 1 / band.inverse_size
    return [Traction(Shape.BAND, middle, 0.0, band.depth, band.pressure, radius=half)]


def _linearly(band: Inclined) -> list[Traction]:
    return [_evenly(band)[0]._replace(slope=(band.slope * band.inverse_size, 0.0), shear=(band.shear, 0.0))]


def _pressing(punch: Punch) -> list[Traction]:
    return [_evenly(punch)[0]._replace(slope=(punch.moment * punch.inverse_size, 0.0), form=Form.PUNCH)]


def _shearing(punch: Inclined) -> list[Traction]:
    return [_linearly(punch)[0]._replace(pressure=0.0, form=Form.PUNCH)]


def _elliptically(band: Inclined) -> list[Traction]:
    return [_linearly(band)[0]._replace(form=Form.HERTZ)]


def _uniform(band: Band) -> Source[Uniform]:
    slope = (band.depth > 0) * band.pressure * (1 - 2 * band.poisson) / (4 * pi * (1 - band.poisson))
    table = Uniform(**vars(band), edge_slope=slope)
    if all_zero(band.depth):
        kernel = Kernel(strips.surface_strip, double=False, level=off_plane)
        return Source(kernel, strips.strip_displacement, table, exact_edges=True, acts=_evenly)
    kernel = Kernel(strips.buried_strip, double=False, level=off_plane)
    return Source(kernel, strips.strip_displacement, table, unbounded_at=(band.depth,), acts=_evenly)


def _linear(band: Band, slope: Numbers, shear: Numbers) -> Source[Inclined]:
    body = inclined.inclined_surface_strip if all_zero(band.depth) else inclined.inclined_buried_strip
    table = Inclined(**vars(band), slope=slope, shear=shear)
    moved = inclined.inclined_strip_displacement
    return Source(Kernel(body, level=off_plane), moved, table, unbounded_at=(band.depth,), acts=_linearly)


@solves("strip")
def _strip(
    *,
    poisson: Numbers,
    pressure: Numbers,
    width: Numbers,
    x: Numbers,
    depth: Numbers,
    shear_x: Numbers = 0.0,
    eccentricity_x: Numbers = 0.0,
) -> AnySource | list[AnySource]:
    band = band_of(poisson, pressure, width, x, depth)
    if all_zero(shear_x, eccentricity_x):
        return _uniform(band)
    slope, lifts = 6 * pressure * eccentricity_x / width, 6 * np.abs(eccentricity_x) > width
    if not np.any(lifts):
        return _linear(band, slope, shear_x)
    # Outside the kern the pressure is a triangle, with the resultant at a third of its base.
    contact = _shrunk(band, lifts, eccentricity_x, 3 * (width / 2 - np.abs(eccentricity_x)))
    pressed = _linear(contact, np.where(lifts, np.sign(eccentricity_x) * contact.pressure, slope), 0.0)
    return pressed if all_zero(shear_x) else [pressed, _linear(band_of(poisson, 0.0, width, x, depth), 0.0, shear_x)]


@solves("rigid_strip")
def _rigid_strip(
    *,
    poisson: Numbers,
    pressure: Numbers,
    width: Numbers,
    x: Numbers,
    moment: Numbers,
    shear_x: Numbers = 0.0,
    lift_off: bool = False,
) -> list[AnySource]:
    band, turning, shear = band_of(poisson, pressure, width, x, 0.0), moment / (width / 2) ** 2, shear_x
    if lift_off and np.any(lifts := np.abs(turning) > pressure):
        # The contact shrinks until its inner edge is just unloaded, with the resultant at a quarter of its width.
        contact = 4 * (width / 2 - np.where(lifts, np.abs(moment), 0.0) / (np.where(lifts, pressure, 1.0) * width))
        band, shear = _shrunk(band, lifts, moment, contact), np.where(lifts, shear_x * width / contact, shear_x)
        turning = np.where(lifts, np.sign(moment) * band.pressure, turning)
    # An edge that the moment has just unloaded is no longer singular.
    left, right = (nan_if(np.abs(band.pressure + side * turning) > 2 * EPSILON * np.abs(turning)) for side in (-1, 1))
    table = Punch(**vars(band), moment=turning, left_limit=left, right_limit=right)
    kernel = Kernel(strips.rigid_strip, double=False, level=off_plane)
    pressed = Source(kernel, strips.rigid_strip_displacement, table, acts=_pressing)
    if all_zero(shear_x):
        return [pressed]
    sheared = Inclined(**vars(band), slope=0.0, shear=shear)
    shearing = Kernel(inclined.punch_shear, level=off_plane)
    return [pressed, Source(shearing, inclined.punch_shear_displacement, sheared, acts=_shearing)]


@solves("hertz_strip")
def _hertz_strip(
    *, poisson: Numbers, pressure: Numbers, width: Numbers, x: Numbers, shear_x: Numbers
) -> Source[Inclined]:
    table = Inclined(**vars(band_of(poisson, pressure, width, x, 0.0)), slope=0.0, shear=shear_x)
    kernel = Kernel(inclined.hertz_strip, level=off_plane)
    return Source(kernel, inclined.hertz_strip_displacement, table, acts=_elliptically)
