"""The field of a point or line force as radial functions times powers of zeta = dx + i dy, the offset from the force.

With G_m[f] the integral of f J_m(k r)/r^m k dk/(2 pi), and u, w, T, S, L, v, tau the states of ``spectrum``, a vertical
force gives the tension and the 2 G u

    sigma_zz = G0[S]      (sigma_xx + sigma_yy)/2 = G0[L + u/2]      sigma_xz + i sigma_yz = zeta G1[T]
    (sigma_xx - sigma_yy)/2 + i sigma_xy = -zeta^2 G2[u/2]           u_z = G0[w/k]      u_x + i u_y = zeta G1[u/k]

and a horizontal force H = Hx + i Hy gives, in the same order,

    -Re(H* zeta) G1[S]    -Re(H* zeta) G1[L + u/2]                   H G0[(T + tau)/2] - H* zeta^2 G2[(T - tau)/2]
    -H zeta G1[(u + v)/4] + H* zeta^3 G3[(u - v)/4]
    u_z = -Re(H* zeta) G1[w/k]                                       H G0[(u + v)/2k] - H* zeta^2 G2[(u - v)/2k]

In a plane, G0 and dx G1 are the cosine and sine transforms over pi, and v and tau play no part.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from halfspace.hints import Array, Integers
from halfspace.kernels.rows import UX, UY, UZ, XX, XY, XZ, YY, YZ, ZZ

# The factors of a sample. A complex one has its imaginary part next. Those of a pressure's slope follow the others.
ONE, ZETA, ZETA_2, ALONG, H_ZETA, H_ZETA_3, H, H_ZETA_2, OF_SLOPE, FACTORS = 0, 1, 3, 5, 6, 8, 10, 12, 14, 19
FACTOR, FUNCTION, ROW, OTHER_ROW, OTHER_SIGN = range(5)  # the columns of a term


class State(NamedTuple):
    """Of one force, as (depth, k)."""

    u: Array
    w: Array
    t: Array
    s: Array
    lame: Array
    v: Array
    tau: Array


_Target = tuple[int, int, int]  # a row, and another that it is added to with a sign
_Z, _MEAN, _DEVIATOR = [(ZZ, ZZ, 0)], [(XX, YY, 1)], [(XX, YY, -1), (XY, XY, 0)]
_SHEAR, _DOWN, _SIDEWAYS = [(XZ, XZ, 0), (YZ, YZ, 0)], [(UZ, UZ, 0)], [(UX, UX, 0), (UY, UY, 0)]


class Harmonic(NamedTuple):
    """A radial function, and where its product with a factor goes. Stresses have become compression."""

    order: int
    spectrum: Callable[[State], Array]
    factor: int
    targets: list[_Target]

    @property
    def is_of_shear(self) -> bool:
        """Whether the force is horizontal."""
        return self.factor >= ALONG


_BOTH_STRESSES = [
    Harmonic(0, lambda a: -a.s, ONE, _Z),
    Harmonic(0, lambda a: -a.lame - a.u / 2, ONE, _MEAN),
    Harmonic(1, lambda a: -a.t, ZETA, _SHEAR),
    Harmonic(1, lambda a: a.s, ALONG, _Z),
    Harmonic(1, lambda a: a.lame + a.u / 2, ALONG, _MEAN),
]
_SPATIAL_STRESSES = [
    *_BOTH_STRESSES,
    Harmonic(2, lambda a: a.u / 2, ZETA_2, _DEVIATOR),
    Harmonic(1, lambda a: (a.u + a.v) / 4, H_ZETA, _DEVIATOR),
    Harmonic(3, lambda a: (a.v - a.u) / 4, H_ZETA_3, _DEVIATOR),
    Harmonic(0, lambda a: -(a.t + a.tau) / 2, H, _SHEAR),
    Harmonic(2, lambda a: (a.t - a.tau) / 2, H_ZETA_2, _SHEAR),
]
_PLANE_STRESSES = [
    *_BOTH_STRESSES,
    Harmonic(0, lambda a: -a.u / 2, ONE, _DEVIATOR),
    Harmonic(1, lambda a: a.u / 2, ALONG, _DEVIATOR),
    Harmonic(0, lambda a: -a.t, H, _SHEAR),
]
_BOTH_DISPLACEMENTS = [
    Harmonic(0, lambda a: a.w, ONE, _DOWN),
    Harmonic(1, lambda a: a.u, ZETA, _SIDEWAYS),
    Harmonic(1, lambda a: -a.w, ALONG, _DOWN),
]
_SPATIAL_DISPLACEMENTS = [
    *_BOTH_DISPLACEMENTS,
    Harmonic(0, lambda a: (a.u + a.v) / 2, H, _SIDEWAYS),
    Harmonic(2, lambda a: (a.v - a.u) / 2, H_ZETA_2, _SIDEWAYS),
]
_PLANE_DISPLACEMENTS = [*_BOTH_DISPLACEMENTS, Harmonic(0, lambda a: a.u, H, _SIDEWAYS)]


class Need(NamedTuple):
    """What a table must hold for some loads."""

    plane: bool
    displaced: bool  # whether it is of displacements
    rows: tuple[int, ...]
    sheared: bool
    means: int  # radial means: none, one for uniform areas, or a second for a pressure's slope

    @property
    def dimensions(self) -> int:
        """Of the plan."""
        return 1 if self.plane else 2

    def harmonics(self) -> list[Harmonic]:
        """Those that add to its rows."""
        stresses = _PLANE_STRESSES if self.plane else _SPATIAL_STRESSES
        displacements = _PLANE_DISPLACEMENTS if self.plane else _SPATIAL_DISPLACEMENTS
        listed = displacements if self.displaced else stresses
        own = [one._replace(targets=one.targets[: 1 if self.plane else 2]) for one in listed]
        return [one for one in own if (self.sheared or not one.is_of_shear) and _terms_of(one, 0, self.rows)]

    def terms(self, *, by_outline: bool, sheared: bool, sloped: bool) -> Integers:
        """For samples of an area or of its outline. A table has the functions first, and then their means."""
        harmonics = self.harmonics()
        count, terms = len(harmonics), []
        for number, harmonic in enumerate(harmonics):
            if sheared or not harmonic.is_of_shear:
                terms += _terms_of(harmonic, number + count * by_outline, self.rows)
            if by_outline and sloped and not harmonic.is_of_shear:
                terms += _terms_of(harmonic._replace(factor=harmonic.factor + OF_SLOPE), number + 2 * count, self.rows)
        return np.array(terms, np.int64).reshape(-1, 5)


def _terms_of(harmonic: Harmonic, function: int, rows: Collection[int]) -> list[tuple[int, ...]]:
    targets = enumerate(harmonic.targets)
    return [(harmonic.factor + part, function, *target) for part, target in targets if target[0] in rows]
