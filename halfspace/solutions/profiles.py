"""Piecewise linear surface pressure, and the potential of one straight piece, which the strips share."""

from collections.abc import Sequence
from itertools import pairwise
from math import pi
from typing import NamedTuple

from halfspace.hints import Numbers, Pair
from halfspace.kernels.elementary import atan2, log, log_ratio
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.lanes import (
    Real,
    any_of,
    where,
)
from halfspace.kernels.table import Entry, Table
from halfspace.kernels.tensor import Elastic, add_plane, add_vector, position
from halfspace.kernels.tile import At
from halfspace.numerics.arrays import divide
from halfspace.solutions.plane import far_potential, is_far
from halfspace.solutions.source import Source, solves
from halfspace.solutions.traction import Shape, Traction


class Segment(Table):
    """A straight piece of the profile."""

    left: Entry  # x of its ends
    right: Entry
    left_pressure: Entry
    right_pressure: Entry


class Profile(Elastic):
    segments: Sequence[Segment]


class Potential(NamedTuple):
    """A complex potential f and df/dz. F = Re f and X_x = -Im f, in the notation of ``mindlin``."""

    re: Real
    im: Real
    slope_re: Real
    slope_im: Real


@formula
def _spanned(left: Real, right: Real, z: Real, width: float) -> tuple[Real, Real, Real, Real]:
    """ln((z + i left)/(z + i right)) as real and imaginary part, and the squared distances to both ends."""
    to_left, to_right = left * left + z * z, right * right + z * z
    stretch = 0.5 * log_ratio(to_left, to_right, width * (left + right))
    return stretch, atan2(width * z, z * z + left * right), to_left, to_right


@formula
def _offsets(segment: Segment, at: At) -> tuple[Real, Real, Real, float]:
    """Offsets from the ends of a segment, the depth and the width. Points on an end get a tiny depth."""
    x, _, z = position(at)
    left, right, width = x - segment.left, x - segment.right, segment.right - segment.left
    least = 1e-100 * width
    on_left, on_right = abs(left) + z < least, abs(right) + z < least
    return where(on_left, 0.0, left), where(on_right, 0.0, right), where(on_left | on_right, least, z), width


@formula
def _segment_stress(segment: Segment, left: Real, right: Real, z: Real, width: float) -> tuple[Real, Real, Real]:
    """pi times the mean stress in the plane, half of sigma_zz - sigma_xx, and sigma_xz."""
    x, start, end = 0.5 * (left + right), segment.left_pressure, segment.right_pressure
    far, slope = is_far(left * left + z * z, 0.5 * width), (end - start) / width
    stretch, angle, to_left, to_right = _spanned(left, right, z, width)
    first, last = start * z / to_left, end * z / to_right
    mean = (start + slope * left) * angle - slope * z * stretch
    deviator, xz = first * left - last * right + slope * z * stretch, -z * (first - last + slope * angle)
    if any_of(far):
        f = far_potential(x, z, 0.5 * width, 0.5 * (start + end), slope)
        mean, deviator = where(far, -0.5 * f.f1.re, mean), where(far, 0.5 * z * f.f2.re, deviator)
        xz = where(far, -0.5 * z * f.f2.im, xz)
    return mean, deviator, xz


@formula
def profile(p: Profile, at: At) -> None:
    """Hruban (1943), eqs 4 and 6, for each straight piece."""
    mean = deviator = xz = 0 * position(at)[2]
    for segment in p.segments:
        left, right, z, width = _offsets(segment, at)
        if width > 0:  # a step has no width, and carries nothing
            more = _segment_stress(segment, left, right, z, width)
            mean, deviator, xz = mean + more[0], deviator + more[1], xz + more[2]
    add_plane(p, at, (mean - deviator) * (1 / pi), (mean + deviator) * (1 / pi), xz * (1 / pi))


@formula
def segment_potential(left: Real, right: Real, z: Real, width: float, mean: float, slope: float) -> Potential:
    """f = -2 times the integral of p ln(z + i (x - t)) dt, for a pressure p with this mean and slope."""
    stretch, angle, to_left, to_right = _spanned(left, right, z, width)
    x, b = 0.5 * (left + right), 0.5 * width
    middle_re, middle_im = 0.25 * (log(to_left) + log(to_right)), 0.5 * (atan2(left, z) + atan2(right, z))
    moment_re, moment_im = z * stretch - x * angle, z * angle + x * stretch  # (z + i x) times the logarithm
    re, im = 0.5 * (z * z - left * right), z * x
    f_re = mean * (width * (middle_re - 1) + moment_im) - slope * (b * x + re * stretch - im * angle)
    f_im = mean * (width * middle_im - moment_re) + slope * (b * z - re * angle - im * stretch)
    return Potential(
        -2 * f_re,
        -2 * f_im,
        2 * (slope * moment_re - mean * angle),
        2 * (mean * stretch + slope * (moment_im - width)),
    )


@formula
def _potential_of(segment: Segment, left: Real, right: Real, z: Real, width: float) -> Potential:
    """The same at any distance."""
    x, first, last = 0.5 * (left + right), segment.left_pressure, segment.right_pressure
    far, mean, slope = is_far(left * left + z * z, 0.5 * width), 0.5 * (first + last), (last - first) / width
    re, im, slope_re, slope_im = segment_potential(left, right, z, width, mean, slope)
    if any_of(far):
        f = far_potential(x, z, 0.5 * width, mean, slope)
        re, im = where(far, f.f.re, re), where(far, f.f.im, im)
        slope_re, slope_im = where(far, f.f1.re, slope_re), where(far, f.f1.im, slope_im)
    return Potential(re, im, slope_re, slope_im)


@formula
def add_surface_displacement(p: Elastic, at: At, f_re: Real, f_im: Real, zf_re: Real, zf_im: Real) -> None:
    """Add the displacement of a surface load, from its potential f and z df/dz."""
    nu = p.poisson
    add_vector(at, (zf_im + (1 - 2 * nu) * f_im) / (2 * pi), 0.0, (2 * (1 - nu) * f_re - zf_re) / (2 * pi))


@formula
def profile_displacement(p: Profile, at: At) -> None:
    """Hruban (1943), eq. 5. u_z holds an arbitrary constant."""
    f_re = f_im = zf_re = zf_im = 0 * position(at)[2]
    for segment in p.segments:
        left, right, z, width = _offsets(segment, at)
        if width > 0:
            f = _potential_of(segment, left, right, z, width)
            f_re, f_im, zf_re, zf_im = f_re + f.re, f_im + f.im, zf_re + z * f.slope_re, zf_im + z * f.slope_im
    add_surface_displacement(p, at, f_re, f_im, zf_re, zf_im)


def _piecewise(p: Profile) -> list[Traction]:
    def band(piece: Segment) -> Traction:
        width, first, last = piece.right - piece.left, piece.left_pressure, piece.right_pressure
        slope = (divide(last - first, width, 0.0), 0.0)
        return Traction(Shape.BAND, piece.left + width / 2, 0.0, 0.0, (first + last) / 2, slope, radius=width / 2)

    return [band(piece) for piece in p.segments]


@solves("profile")
def _profile(*, poisson: Numbers, points: Sequence[Pair]) -> Source[Profile]:
    segments = [Segment(left=a, right=b, left_pressure=p, right_pressure=q) for (a, p), (b, q) in pairwise(points)]
    return Source(Kernel(profile), profile_displacement, Profile(poisson=poisson, segments=segments), acts=_piecewise)
