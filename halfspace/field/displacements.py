"""Displacements at any points, and the fixed point that plane loads need."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from halfspace.doubts import doubt
from halfspace.errors import InputError
from halfspace.field import record
from halfspace.field.evaluate import Job, aligned_points, checked_axes, sweeps_of
from halfspace.field.fields import DISPLACEMENTS, DOUBLE, displacement_program
from halfspace.field.lazy import Chunks
from halfspace.field.questions import Displacements, checked_tolerance, evaluation
from halfspace.field.space import Space
from halfspace.field.threads import check_threads
from halfspace.hints import Numbers, Pair, Truths
from halfspace.model.any_load import Load, as_loads, extent
from halfspace.model.base import Argument
from halfspace.model.plausible import has_unit
from halfspace.model.values import DEPTH, POISSON, POSITION, Value, checked, positive


def displacement(
    loads: Load | Iterable[Load],
    *,
    x: Value,
    z: Value,
    young: Value,
    y: Value = 0.0,
    poisson: Value = 0.3,
    reference: tuple[Value, Value] | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    chunks: Chunks | None = None,
    out: xr.Dataset | None = None,
) -> xr.Dataset:
    """The displacements that loads cause in the elastic half-space.

    A plane load has no absolute settlement: it grows without bound with the distance of the fixed point. So the
    plane loads' share of ``u_z`` is relative to the point ``reference``, and so is that of their shear in ``u_x``.

    Args:
        loads: One load or any number, which are summed.
        x, z, y: Coordinates in m, with z the depth. All numeric arguments broadcast as in ``stress``.
        young: Young's modulus, in kPa.
        poisson: Poisson's ratio, in (-1, 0.5].
        reference: The point (x, z), in m, at which plane loads cause no settlement. The default is on the surface, ten
            times their overall width (at least 10 m) right of their middle. That suits one load alone, so
            with several it warns.
        tolerance: From 1e-3 to 1e-10, makes many loads cheap. Each component may then be off by that share of the sum
            of the loads' own sizes at the point. None gives the exact sum.
        threads: How many; by default all cores, or one for each Dask chunk.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask.
        out: An earlier result of the same shape and fields. It is overwritten, with its labels, and returned. That
            spares a loop the cost of fresh memory.

    Returns:
        ``u_x``, ``u_y`` and ``u_z`` (down), in m. With plane loads, the coordinates ``reference_x`` and
        ``reference_z`` give the fixed point.

    Example:
        >>> tank = hs.Circle(pressure=100, radius=5)
        >>> round(float(hs.displacement(tank, x=0, z=0, young="20 MPa").u_z), 4)  # 2 p a (1 - nu^2) / E
        0.0455
    """
    loads, axes, settings = as_loads(loads), checked_axes(x, y, z), _checked_settings(poisson, young, reference)
    space = Space([*sweeps_of(loads, None), *settings], axes, DISPLACEMENTS)
    check_threads(threads)
    tolerance, aligned = checked_tolerance(tolerance), [space.aligned(load) for load in loads] if space.names else loads
    nu, modulus, *given_point = (space.align(setting.value) for setting in settings)
    _doubt_young(young, modulus, aligned)

    datum: Pair = (0.0, 0.0)
    if plane := [load for load in aligned if load.plane]:
        point = (given_point[0], given_point[1]) if given_point else _default_reference(plane)
        datum = _datum(point, plane, nu, modulus, threads)
        _note_reference(space, point)
        if not given_point:
            _doubt_default(point[0], len(aligned), space.align(axes[-1].value))

    labels = {name: ("m", long_name) for name, long_name in DISPLACEMENTS.items()}
    recorded = {setting.name: setting.value for setting in settings}
    attrs = record.attributes(space, loads, None, **recorded, tolerance=tolerance)
    question, points = Displacements(aligned, nu, modulus, datum), aligned_points(space, axes)
    program = evaluation(question, tolerance, points, space.shape, DOUBLE, sweeps=bool(space.names))
    return Job(program, space, axes, labels, attrs).run(threads, chunks, out)


def _checked_settings(poisson: Value, young: Value, reference: tuple[Value, Value] | None) -> list[Argument]:
    given = {"poisson": (poisson, POISSON), "young": (young, positive("kPa"))}
    if reference is not None:
        if not isinstance(reference, (tuple, list)) or len(reference) != 2:
            raise InputError(f"reference must be a point (x, z), not {reference!r}")
        given |= {"reference_x": (reference[0], POSITION), "reference_z": (reference[1], DEPTH)}
    return [Argument(name, checked(value, name, rule), rule.unit) for name, (value, rule) in given.items()]


def _doubt_young(given: Value, young: Numbers, loads: list[Load]) -> None:
    """Warn of strains of the order of 1. A modulus or a load of 1 gives influence factors, and is meant so."""
    softest = float(np.min(young, initial=np.inf))
    if softest == 1 or (isinstance(given, (int, float)) and given == 1) or has_unit(given):
        return
    # A concentrated load counts as if it were spread over a metre.
    sizes = (load._force() if "force" in load._actions() else load._pressure_bound() for load in loads)
    largest = max((float(np.abs(size).max(initial=0.0)) for size in sizes), default=0.0)
    doubt(
        largest > max(1.0, softest / 5 if softest < 250 else softest),
        "young = {0:g} kPa is far too soft for these loads, and looks like MPa: write '{0:g} MPa', or '{0:g} kPa' if "
        "you mean it",
        softest,
    )


def _default_reference(loads: list[Load]) -> Pair:
    left, right = extent(loads, 0)
    return (left + right) / 2 + 10 * np.maximum(right - left, 1.0), 0.0


def _doubt_default(reference_x: Numbers, count: int, x: Numbers) -> None:
    """For one load the default is a fixed convention. With more, even a negligible one moves it, and so all of u_z."""
    remedy = "give reference=(x, z), a point that does not settle, such as one on the firm base below the loads"
    if count > 1:
        cause = "which moves with their outline, and shifts u_z everywhere"
        wrong: Truths = True
    else:
        cause = "and the points beyond it seem to rise"
        wrong = np.max(x) > reference_x
    doubt(wrong, f"plane loads settle relative to a default point at x = {{:.4g}} m, {cause}: {remedy}", reference_x)


def _datum(point: Pair, loads: list[Load], poisson: Numbers, young: Numbers, threads: int | None) -> Pair:
    """The arbitrary constants in the formulas of plane loads: u_x of their shear, and u_z, at the fixed point."""
    (x, z), shears = point, [part for load in loads for part in load._shear_alone()]
    down = displacement_program(loads, poisson, young).run(x, 0.0, z, threads=threads)["u_z"]
    along = displacement_program(shears, poisson, young).run(x, 0.0, z, threads=threads)["u_x"] if shears else 0.0
    if np.isnan(down).any() or np.isnan(along).any():
        raise InputError("reference lies on a line load, where the settlement is unbounded: choose another point")
    return along, down


def _note_reference(space: Space, point: Pair) -> None:
    """Make the point two coordinates of the result."""
    for name, value in zip(("reference_x", "reference_z"), map(np.asarray, point), strict=True):
        dims = [dim for dim, length in zip(space.dims, value.shape, strict=False) if length > 1]
        attrs = {"units": "m", "long_name": f"{name[-1]} of the point where plane loads do not settle"}
        space.coords.setdefault(name, xr.Variable(dims, value.squeeze(), attrs))
