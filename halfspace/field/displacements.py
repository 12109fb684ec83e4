"""Displacements at any points, and the fixed point that plane loads need."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
import xarray as xr

from halfspace.doubts import doubt
from halfspace.errors import InputError
from halfspace.field import record
from halfspace.field.evaluate import Job, aligned_points, checked_axes, sweeps_of
from halfspace.field.fields import DISPLACEMENTS, DOUBLE, displacement_program
from halfspace.field.layered import questions as layers
from halfspace.field.layered.media import check_layers
from halfspace.field.layered.tables import Greens
from halfspace.field.lazy import Chunks
from halfspace.field.program import Evaluation
from halfspace.field.questions import Displacements, checked_tolerance, evaluation
from halfspace.field.space import Space
from halfspace.field.threads import check_threads
from halfspace.field.tree.program import TreeProgram
from halfspace.hints import Numbers, Pair, Truths
from halfspace.model.any_load import Load, as_loads, extent
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, as_ground
from halfspace.model.plausible import has_unit
from halfspace.model.values import DEPTH, POISSON, POSITION, Value, checked, positive


def displacement(
    loads: Load | Iterable[Load],
    *,
    x: Value,
    z: Value,
    young: Value | None = None,
    y: Value = 0.0,
    poisson: Value = 0.3,
    ground: Ground | None = None,
    reference: tuple[Value, Value] | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    chunks: Chunks | None = None,
    out: xr.Dataset | None = None,
) -> xr.Dataset:
    """The displacements that loads cause in the elastic half-space, or in layered ground.

    Without bedrock a plane load has no absolute settlement: it grows without bound with the distance of the fixed
    point. So the plane loads' share of ``u_z`` is then relative to the point ``reference``, and so is that of their
    shear in ``u_x``.

    Args:
        loads: One load or any number, which are summed.
        x, z, y: Coordinates in m, with z the depth. All numeric arguments broadcast as in ``stress``.
        young: Young's modulus, in kPa.
        poisson: Poisson's ratio, in (-1, 0.5].
        ground: In place of ``young``: bonded layers with their own ``young`` and ``poisson``, and perhaps a bedrock.
        reference: The point (x, z), in m, at which plane loads cause no settlement. The default is on the surface, ten
            times their overall width (at least 10 m) right of their middle. That suits one load alone, so
            with several it warns.
        tolerance: From 1e-3 to 1e-10, makes many loads cheap. Each component may then be off by that share of the sum
            of the loads' own sizes at the point. None gives the exact sum, or 1e-6 with a ``ground``.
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
    loads, ground = as_loads(loads), None if ground is None else as_ground(ground)
    if (young is None) == (ground is None):
        raise InputError("give young for one material, or a ground with its layers' own" + ", not both" * bool(ground))
    axes, settings = checked_axes(x, y, z), _checked_settings(poisson, young, reference)
    space = Space([*sweeps_of(loads, ground), *settings.values()], axes, DISPLACEMENTS)
    check_threads(threads)
    given = {name: space.align(setting.value) for name, setting in settings.items()}
    aligned, points = [space.aligned(load) for load in loads] if space.names else loads, aligned_points(space, axes)
    tolerance = checked_tolerance(tolerance)

    body: _Body
    if ground:
        tolerance, layered = tolerance or layers.TOLERANCE, space.aligned(ground)
        check_layers(aligned, layered, given["poisson"])
        body = _Layers(given["poisson"], layered, Greens(tolerance))
    else:
        _doubt_young(young, given["young"], aligned)
        body = _OneMaterial(given["poisson"], given["young"], tolerance)

    datum: Pair = (0.0, 0.0)
    plane = [load for load in aligned if load.plane]
    if plane and (reference is not None or ground is None or ground.bedrock is None):
        point = _default_reference(plane) if reference is None else (given["reference_x"], given["reference_z"])
        datum = _datum(point, plane, body, threads)
        _note_reference(space, point)
        if reference is None:
            _doubt_default(point[0], len(aligned), points[0])

    labels = {name: ("m", long_name) for name, long_name in DISPLACEMENTS.items()}
    recorded = {name: setting.value for name, setting in settings.items()}
    attrs = record.attributes(space, loads, ground, **recorded, tolerance=tolerance, layered=ground and True)
    return Job(body.evaluation(aligned, datum, points, space), space, axes, labels, attrs).run(threads, chunks, out)


class _OneMaterial(NamedTuple):
    poisson: Numbers
    young: Numbers
    tolerance: float | None

    def at_reference(self, loads: list[Load]) -> Evaluation:
        return displacement_program(loads, self.poisson, self.young)

    def evaluation(self, loads: list[Load], datum: Pair, points: list[Numbers], space: Space) -> Evaluation:
        question = Displacements(loads, self.poisson, self.young, datum)
        return evaluation(question, self.tolerance, points, space.shape, DOUBLE, sweeps=bool(space.names))


class _Layers(NamedTuple):
    poisson: Numbers
    ground: Ground
    greens: Greens

    def at_reference(self, loads: list[Load], datum: Pair = (0.0, 0.0)) -> Evaluation:
        question = layers.LayeredDisplacements(loads, self.poisson, self.ground, self.greens, datum)
        return TreeProgram.of(question, self.greens.tolerance, DOUBLE)

    def evaluation(self, loads: list[Load], datum: Pair, _points: list[Numbers], _space: Space) -> Evaluation:
        return self.at_reference(loads, datum)


_Body: TypeAlias = _OneMaterial | _Layers


def _checked_settings(
    poisson: Value, young: Value | None, reference: tuple[Value, Value] | None
) -> dict[str, Argument]:
    given = {"poisson": (poisson, POISSON)} | ({} if young is None else {"young": (young, positive("kPa"))})
    if reference is not None:
        if not isinstance(reference, (tuple, list)) or len(reference) != 2:
            raise InputError(f"reference must be a point (x, z), not {reference!r}")
        given |= {"reference_x": (reference[0], POSITION), "reference_z": (reference[1], DEPTH)}
    return {name: Argument(name, checked(value, name, rule), rule.unit) for name, (value, rule) in given.items()}


def _doubt_young(given: Value | None, young: Numbers, loads: list[Load]) -> None:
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
    remedy = "give the ground a bedrock, or give reference=(x, z), a point that does not settle"
    if count > 1:
        cause = "which moves with their outline, and shifts u_z everywhere"
        wrong: Truths = True
    else:
        cause = "and the points beyond it seem to rise"
        wrong = np.max(x) > reference_x
    doubt(wrong, f"plane loads settle relative to a default point at x = {{:.4g}} m, {cause}: {remedy}", reference_x)


def _datum(point: Pair, loads: list[Load], body: _Body, threads: int | None) -> Pair:
    """The arbitrary constants in the formulas of plane loads: u_x of their shear, and u_z, at the fixed point."""
    (x, z), shears = point, [part for load in loads for part in load._shear_alone()]
    down = body.at_reference(loads).run(x, 0.0, z, threads=threads)["u_z"]
    along = body.at_reference(shears).run(x, 0.0, z, threads=threads)["u_x"] if shears else 0.0
    if np.isnan(down).any() or np.isnan(along).any():
        raise InputError("reference lies on a line load, where the settlement is unbounded: choose another point")
    return along, down


def _note_reference(space: Space, point: Pair) -> None:
    """Make the point two coordinates of the result."""
    for name, value in zip(("reference_x", "reference_z"), map(np.asarray, point), strict=True):
        dims = [dim for dim, length in zip(space.dims, value.shape, strict=False) if length > 1]
        attrs = {"units": "m", "long_name": f"{name[-1]} of the point where plane loads do not settle"}
        space.coords.setdefault(name, xr.Variable(dims, value.squeeze(), attrs))
