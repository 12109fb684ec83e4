"""``contact.footings``, and what it returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import xarray as xr

from halfspace.contact.foundations.bodies import Body, check_apart, with_neighbours
from halfspace.contact.foundations.pressing import Bounds, Contact
from halfspace.contact.foundations.smoothing import pressure_at
from halfspace.contact.foundations.solving import Errors, Outcome, Problem
from halfspace.contact.foundations.support import Support
from halfspace.doubts import once_each, warn
from halfspace.errors import InputError
from halfspace.field import memory, record
from halfspace.field.evaluate import sweeps_of
from halfspace.field.layered.media import check_layers, stiffness_of
from halfspace.field.space import Space
from halfspace.hints import Array, Integers
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.footing import Footing
from halfspace.model.ground import Ground, Soil, as_ground
from halfspace.model.loads import ContactPressure
from halfspace.model.plain import describe
from halfspace.model.values import POISSON, POSITION, Rule, Value, checked, checked_number, positive

_TOLERANCE = Rule("1", 1e-5, 0.1, "[]")
_TABLE = {
    "settlement": ("m", "settlement at the centroid"),
    "tilt_x": ("1", "tilt along x"),
    "tilt_y": ("1", "tilt along y"),
    "contact_share": ("1", "share of the area in contact"),
    "force": ("kN", "force"),
    "error": ("1", "estimated relative error of settlement and tilt"),
    "moment_error": ("1", "estimated relative error of the moments"),
}
_MAPS = {
    "pressure": ("kPa", "contact pressure"),
    "settlement": ("m", "settlement"),
    **{f"moment_{pair}": ("kN*m/m", f"bending moment {pair}") for pair in ("xx", "yy", "xy")},
}


@dataclass(frozen=True)
class Solved:
    """Footings in contact with their ground. ``contact.footings`` describes what it offers."""

    _problem: Problem = field(repr=False)
    _outcomes: list[Outcome] = field(repr=False)
    _errors: list[Errors] = field(repr=False)
    _ground: Ground = field(repr=False)
    _settings: Mapping[str, object] = field(repr=False)

    @cached_property
    def loads(self) -> list[Load]:
        """The contact pressure of each footing as a load, and then the other loads that were given."""
        return [*(_as_load(outcome.contact) for outcome in self._outcomes), *self._problem.loads]

    @cached_property
    def footings(self) -> xr.Dataset:
        """A row for each footing."""
        bodies = self._problem.bodies
        names = {"footing": np.array([body.footing.name or str(k + 1) for k, body in enumerate(bodies)])}
        x, y = (xr.DataArray(own, names) for own in np.array([body.centroid for body in bodies]).T)
        space = Space([], [Argument("y", y, "m"), Argument("x", x, "m")], _TABLE)
        rows = [
            (
                self._at_centroid(outcome),
                *outcome.plane()[1:],
                outcome.contact.share,
                outcome.contact.forces.sum(),
                *errors,
            )
            for outcome, errors in zip(self._outcomes, self._errors, strict=True)
        ]
        return self._labelled(space, np.array(rows).T, _TABLE)

    def at(self, *, x: Value, y: Value = 0.0) -> xr.Dataset:
        """The contact pressure, the settlement and the moments at any points in plan.

        Args:
            x, y: In m. They broadcast as in ``stress``.

        Returns:
            ``pressure`` in kPa, interpolated between the cells; ``settlement`` in m; and ``moment_xx``, ``moment_yy``
            and ``moment_xy`` in kN m/m, sagging positive. Beside the footings the pressure is 0, and the settlement is
            that of the ground's surface. Moments are NaN there and on rigid footings.

        Example:
            >>> pad = hs.Footing(base=hs.Circle(pressure=200, radius=1))
            >>> solved = hs.contact.footings(pad, hs.Ground(hs.Soil(young=2e4)))
            >>> solved.at(x=[0, 2]).settlement.values.round(4)  # a third of it at twice the radius
            array([0.0143, 0.0048])
        """
        axes = [Argument(name, checked(value, name, POSITION), "m") for name, value in (("y", y), ("x", x))]
        space = Space([], axes, _MAPS)
        memory.check_fits(400 * space.size, f"the contact at {space.size:,} points", "ask for fewer")
        places = np.column_stack([np.broadcast_to(space.align(axis.value), space.shape).ravel() for axis in axes[::-1]])
        values, depths = np.full((len(_MAPS), len(places)), np.nan), np.zeros(len(places))
        values[0], order = 0.0, np.argsort(places[:, 0], kind="stable")
        for outcome in self._outcomes:
            contact, body, mesh = outcome.contact, outcome.contact.body, outcome.contact.mesh
            own = _points_on(body, places, order)
            if len(own):
                local, depths[own] = places[own] - body.centroid, body.depth
                settlement, values[2:, own] = contact.shape(local)
                values[0, own] = pressure_at(local, body.to_edge(local), mesh.cells, mesh.rings, contact.pressures)
                values[1, own] = np.nan if outcome.is_limp else settlement
        if len(on_ground := np.flatnonzero(np.isnan(values[1]))):
            x_off, y_off = places[on_ground].T
            values[1, on_ground] = self._problem.support.settlement(self.loads, x_off, y_off, depths[on_ground])
        return self._labelled(space, values.reshape(-1, *space.shape), _MAPS)

    def _at_centroid(self, outcome: Outcome) -> float:
        """Where the centroid is off the footing, as for an L, the plane that fits it stands in."""
        body, origin = outcome.contact.body, np.zeros((1, 2))
        if body.is_rigid or not body.holds(origin)[0]:
            return float(outcome.plane()[0])
        if outcome.is_limp:
            return float(self._problem.support.settlement(self.loads, body.centroid[0], body.centroid[1], body.depth))
        return float(outcome.contact.shape(origin)[0][0])

    def _labelled(self, space: Space, values: Array, labels: dict[str, tuple[str, str]]) -> xr.Dataset:
        """The record has the footings' bases among the loads, so that plots draw them."""
        footings = [body.footing for body in self._problem.bodies]
        loads = [*(own.base._with(name=own.name) for own in footings), *self._problem.loads]
        attrs = record.attributes(space, loads, self._ground, footings=list(map(describe, footings)), **self._settings)
        return space.dataset({name: (own, *labels[name]) for name, own in zip(labels, values, strict=True)}, **attrs)


def _as_load(contact: Contact) -> ContactPressure:
    body, cells = contact.body, contact.mesh.cells
    outline = np.array(body.outline.exterior.coords)[:-1] + body.centroid
    return ContactPressure(
        outline=outline.tolist(),
        pressures=contact.pressures,
        counts=cells.counts,
        corners=cells.corners + body.centroid,
        depth=body.depth,
        name=body.footing.name,
    )


def _points_on(body: Body, places: Array, by_x: Integers) -> Integers:
    left, _, right, _ = body.outline.bounds
    first, last = np.searchsorted(places[:, 0], body.centroid[0] + 1.01 * np.array([left, right]), sorter=by_x)
    near = by_x[first:last]
    return near[body.holds(places[near] - body.centroid)]


@once_each()
def footings(
    footings: Footing | Iterable[Footing],
    ground: Ground,
    loads: Load | Iterable[Load] = (),
    *,
    lift_off: bool = True,
    most_pressure: Value | None = None,
    tolerance: float = 1e-3,
    poisson: Value = 0.3,
) -> Solved:
    """The contact pressure and the settlement of rigid footings and rafts, which act on each other.

    The contact is smooth, on the ground's elastic layers. A buried footing acts inside the intact ground. Nothing may
    be swept, as each footing has its own mesh.

    Args:
        footings: One ``Footing`` or any number. They may touch, but not overlap.
        ground: Its layers need ``young``, or a ``modulus``.
        loads: Other loads on the ground, which the footings feel. Plane loads need a bedrock.
        lift_off: Whether the ground never pulls.
        most_pressure: In kPa. The ground yields at it, which caps the pressure at the edges (Hruban 1943, eq. 33).
        tolerance: The relative error of a rigid footing's settlement and tilt, from 1e-5 to 0.1. A raft's settlement
            has 5 times that, and its moments away from columns 30 times.
        poisson: For the soils that have none of their own.

    Returns:
        An object with ``footings``, a Dataset of each one's ``settlement`` at the centroid in m, ``tilt_x`` and
        ``tilt_y`` (its slopes), ``contact_share``, ``force``, and the estimated ``error`` and ``moment_error``;
        ``at(x=, y=)``, for maps; and ``loads``, the solved pressures with the other loads, for ``stress``.

    Example:
        >>> pad = hs.Footing(base=hs.Circle(pressure=200, radius=1))
        >>> solved = hs.contact.footings(pad, hs.Ground(hs.Soil(young="20 MPa", poisson=0.3)))
        >>> solved.footings.settlement.values.round(4)  # pi p a (1 - nu^2) / (2 E)
        array([0.0143])
    """
    listed, others = _checked_footings(footings), as_loads(loads)
    ground = Ground(ground) if isinstance(ground, Soil) else as_ground(ground)
    if not isinstance(lift_off, (bool, np.bool_)):
        raise InputError(f"lift_off must be True or False, not {lift_off!r}")
    most = np.inf if most_pressure is None else checked_number(most_pressure, "most_pressure", positive("kPa"))
    tolerance, nu = checked_number(tolerance, "tolerance", _TOLERANCE), checked_number(poisson, "poisson", POISSON)
    _check_ground(listed, others, ground, nu)
    _doubt_moduli(listed)

    bodies = [Body.of(footing, number) for number, footing in enumerate(listed, start=1)]
    check_apart(bodies)
    for body in bodies if lift_off else ():
        body.check_standing()
    bounds = Bounds(0.0 if lift_off else -np.inf, most)
    problem = Problem(with_neighbours(bodies), others, Support.of(ground, nu, tolerance), bounds, tolerance)
    settings = {
        "poisson": nu,
        "lift_off": bool(lift_off),
        "most_pressure": most if most_pressure else None,
        "tolerance": tolerance,
    }
    return Solved(problem, *problem.solve(), ground, settings)


def _checked_footings(footings: object) -> list[Footing]:
    given = list(footings) if isinstance(footings, Iterable) and not isinstance(footings, str) else [footings]
    listed = [own for own in given if isinstance(own, Footing)]
    if not listed or len(listed) < len(given):
        wrong = next((own for own in given if not isinstance(own, Footing)), given)
        hint = ": write hs.Footing(base=...)" if isinstance(wrong, Load) else ""
        raise InputError(f"footings must be one Footing or several, not {wrong!r}{hint}")
    return listed


def _doubt_moduli(footings: list[Footing]) -> None:
    for number, footing in enumerate(footings, start=1):
        if footing.young is not None and 1 <= footing.young < 1e5:  # below that, a limp plate is meant
            warn(
                f"the young of footing {number} is {footing.young:g} kPa, far below that of concrete: a plain "
                'number is in kPa, so write "30 GPa"',
                kind="soft plate",
            )


def _check_ground(footings: list[Footing], loads: list[Load], ground: Ground, poisson: float) -> None:
    for swept in sweeps_of(loads, ground):
        raise InputError(f"{swept.name} must be one number: a contact is solved for one model, so solve in a loop")
    check_layers(loads, stiffness_of(ground), poisson)
    for number, footing in enumerate(footings, start=1):
        if ground.bedrock is not None and footing.base._depth() >= ground.bedrock:
            raise InputError(f"footing {number} lies on or below the bedrock at {ground.bedrock:g} m, which is rigid")
    if ground.bedrock is None and any(load.plane for load in loads):
        raise InputError("a plane load has no absolute settlement without a bedrock: give one, or use a long Rectangle")
