"""Stresses at any points, and the job that runs a program over them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike

from halfspace.doubts import somewhere, warn
from halfspace.errors import InputError, choose
from halfspace.field import memory, record, reuse
from halfspace.field.fields import CRITERIA, FIELDS, choose_fields, is_of_loads
from halfspace.field.layered import questions as layers
from halfspace.field.layered.media import check_layers, doubt_one_material, is_layered, only_young
from halfspace.field.lazy import Chunks, run_lazily
from halfspace.field.program import CoordinateError, Evaluation, Precision
from halfspace.field.questions import Stresses, checked_tolerance, evaluation
from halfspace.field.space import Space
from halfspace.field.threads import check_threads
from halfspace.hints import Array, Numbers
from halfspace.model import needs
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, as_ground, has_strength
from halfspace.model.stiffness import check_above_bedrock
from halfspace.model.values import DEPTH, POISSON, POSITION, Value, check_range, checked, convert

AXES = {"z": DEPTH, "y": POSITION, "x": POSITION}
_SCREENED = 1 << 16  # larger coordinates are checked tile by tile, which saves two passes through memory


def sweeps_of(loads: list[Load], ground: Ground | None) -> list[Argument]:
    """The swept arguments of a model."""
    varying = ((k, load) for k, load in enumerate(loads) if not load._is_plain())
    swept = [argument for k, load in varying for argument in load.arguments(f"loads_{k}")]
    return swept + (list(ground.arguments("ground")) if ground else [])


def _check(axes: list[Argument]) -> None:
    for name, value, _, _ in axes:
        check_range(value, name, AXES[name])


def checked_axes(x: Value, y: Value, z: Value) -> list[Argument]:
    """The coordinates, in the order of a result's dimensions. A job checks the range of large ones as it runs."""
    axes = [Argument(name, convert(value, name, AXES[name]), "m") for name, value in {"z": z, "y": y, "x": x}.items()]
    _check([axis for axis in axes if np.size(axis.value) < _SCREENED])
    return axes


def aligned_points(space: Space, axes: list[Argument]) -> list[Numbers]:
    """x, y and z."""
    return [space.align(axis.value) for axis in reversed(axes)]


@dataclass(frozen=True)
class Job:
    """A checked request, whose size is known before it runs. ``labels`` has the unit and long name of each result."""

    program: Evaluation
    space: Space
    axes: list[Argument]
    labels: dict[str, tuple[str, str]]
    attrs: dict[str, int | str]

    @property
    def nbytes(self) -> int:
        """Of all results."""
        return self.space.size * len(self.labels) * self.program.dtype.itemsize

    def run(
        self, threads: int | None = None, chunks: Chunks | None = None, out: xr.Dataset | None = None
    ) -> xr.Dataset:
        """The result: at once, lazily, or in the arrays of ``out``."""
        check_threads(threads)
        points = aligned_points(self.space, self.axes)
        unchecked = [axis for axis in self.axes if np.size(axis.value) >= _SCREENED]
        if out is not None:
            _check(unchecked)  # before anything is overwritten
            inputs = [*points, *self.program.arrays]
            arrays = reuse.arrays_of(out, self.space, self.labels, self.program.dtype, inputs, chunks is not None)
            values = self.program.run(*points, shape=self.space.shape, threads=threads, out=arrays)
            return reuse.relabelled(out, self._labelled(values))
        if chunks is None:
            return self._labelled(self._at_once(points, unchecked, threads))
        _check(unchecked)
        return self._labelled(run_lazily(self.program, points, self.space, chunks, threads))

    def blank(self) -> xr.Dataset:
        """The result with zeros for its values, which take no memory."""
        return self._labelled(dict.fromkeys(self.labels, np.broadcast_to(0.0, self.space.shape)))

    def _labelled(self, values: dict[str, Array]) -> xr.Dataset:
        return self.space.dataset({name: (values[name], *label) for name, label in self.labels.items()}, **self.attrs)

    def _at_once(self, points: list[Numbers], unchecked: list[Argument], threads: int | None) -> dict[str, Array]:
        shape = self.space.shape
        what = f"a result of {' x '.join(map(str, shape))} points and {len(self.labels)} field(s)"
        memory.check_fits(self.nbytes, what, "ask for fewer, or pass chunks='auto'")
        try:
            return self.program.run(*points, shape=shape, threads=threads, screen=bool(unchecked))
        except CoordinateError:
            _check(unchecked)
            raise


def precision(dtype: DTypeLike) -> Precision:
    """float32 or float64, as a NumPy type."""
    try:
        return np.dtype(choose("dtype", np.dtype(dtype).name, ("float64", "float32")))
    except TypeError as error:
        raise InputError(f"dtype must be 'float64' or 'float32', not {dtype!r}") from error


def stress(
    loads: Load | Iterable[Load],
    *,
    x: Value,
    z: Value,
    y: Value = 0.0,
    poisson: Value = 0.3,
    ground: Ground | None = None,
    fields: str | Iterable[str] | None = None,
    criterion: str = "mohr_coulomb",
    dtype: DTypeLike = "float64",
    tolerance: float | None = None,
    layered: bool | None = None,
    threads: int | None = None,
    chunks: Chunks | None = None,
    out: xr.Dataset | None = None,
) -> xr.Dataset:
    """The stresses that loads cause in the elastic half-space, compression positive, in kPa.

    Args:
        loads: One load or any number, which are summed.
        x, z, y: Coordinates in m, with z the depth. Like every numeric argument of the model, a number is fixed,
            a list makes a dimension, and DataArrays that share a dimension vary together (scattered points).
        poisson: Poisson's ratio, in (-1, 0.5].
        ground: Adds the stresses at rest, and gives the strength for ``yield_ratio``.
        fields: What to compute. The default is ``sigma_xx`` and the other components. There are also
            ``delta_sigma_xx`` and so on (the loads' part), ``sigma_1``, ``sigma_2``, ``sigma_3``, ``tau_max``,
            ``von_mises``, ``mean_stress``, ``tau_plane``, ``principal_angle``, ``yield_ratio``, ``obliquity``,
            and the loads' strains ``epsilon_xx`` and so on.
        criterion: "mohr_coulomb" or "drucker_prager", for ``yield_ratio``.
        dtype: "float64" or "float32".
        tolerance: From 1e-3 to 1e-10, makes many loads cheap. Each stress may then be off by that share of the sum
            of the loads' own sizes at the point. None gives the exact sum, or 1e-6 if ``layered``.
        layered: True takes each layer's own ``young`` and ``poisson``, and the bedrock, below which stresses are NaN.
            Otherwise the body is one material, and it warns of a ground that is not, unless this is False.
        threads: How many; by default all cores, or one for each Dask chunk.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask.
        out: An earlier result of the same shape and fields. It is overwritten, with its labels, and returned. That
            spares a loop the cost of fresh memory.

    Returns:
        A Dataset with the dimensions (sweeps..., z, y, x), which records its model. On a load's plane a value is the
        limit from straight below, and NaN where that is unbounded.

    Example:
        >>> strip = hs.Strip(pressure=100, width=2)
        >>> hs.stress(strip, x=0, z=[0, 1, 2]).sigma_zz.values.round(1)
        array([100. ,  81.8,  55. ])
    """
    job = stress_job(
        loads,
        x=x,
        y=y,
        z=z,
        poisson=poisson,
        ground=ground,
        fields=fields,
        criterion=criterion,
        dtype=dtype,
        tolerance=tolerance,
        layered=layered,
    )
    return job.run(threads, chunks, out)


def stress_job(
    loads: Load | Iterable[Load],
    *,
    x: Value,
    z: Value,
    y: Value = 0.0,
    poisson: Value = 0.3,
    ground: Ground | None = None,
    fields: str | Iterable[str] | None = None,
    criterion: str = "mohr_coulomb",
    dtype: DTypeLike = "float64",
    tolerance: float | None = None,
    layered: bool | None = None,
) -> Job:
    """``stress``, up to the point of running."""
    loads, ground = as_loads(loads), None if ground is None else as_ground(ground)
    names, stored_as = choose_fields(fields, loads, ground), precision(dtype)
    choose("criterion", criterion, CRITERIA)
    nu, axes = checked(poisson, "poisson", POISSON), checked_axes(x, y, z)
    tolerance, swept = checked_tolerance(tolerance), sweeps_of(loads, ground)
    space = Space([*swept, Argument("poisson", nu, "1")], axes, names)
    _doubt_precision(tolerance, stored_as)

    aligned_loads = [space.aligned(load) for load in loads] if swept else loads
    aligned_ground, points = ground and space.aligned(ground), aligned_points(space, axes)
    question = Stresses(aligned_loads, space.align(nu), aligned_ground, names, criterion)
    program: Evaluation
    if is_layered(layered, ground) and aligned_ground:
        check_layers(aligned_loads, aligned_ground, question.poisson)
        tolerance = tolerance or layers.TOLERANCE
        program = layers.layered_program(question, aligned_ground, tolerance, stored_as)
    else:
        if any(name.startswith("epsilon_") for name in names):
            question = replace(question, young=only_young(aligned_ground, question.poisson))
        check_above_bedrock(aligned_loads, aligned_ground)
        if layered is None and loads and aligned_ground:
            doubt_one_material(aligned_ground, question.poisson)
        program = evaluation(question, tolerance, points, space.shape, stored_as, sweeps=bool(space.names))
    if aligned_ground and not all(map(is_of_loads, names)):
        _doubt_ground(aligned_ground, points[2], bool(loads), "yield_ratio" in names)
    labels = {name: (FIELDS[name].unit, FIELDS[name].long_name) for name in names}
    attrs = record.attributes(
        space, loads, ground, poisson=nu, criterion=criterion, tolerance=tolerance, layered=layered or None
    )
    return Job(program, space, axes, labels, attrs)


def _doubt_precision(tolerance: float | None, dtype: Precision) -> None:
    if tolerance is not None and tolerance < 1e-5 and dtype == np.float32:
        warn(f"float32 may be off by 1e-5, which is more than the tolerance of {tolerance:g}: use float64")


def _doubt_ground(ground: Ground, z: Numbers, loaded: bool, yields: bool) -> None:
    """Of the layers that the points reach."""
    if not needs.has_suspects(ground, strength=yields):  # which spares a pass over the depths
        return
    top, bottom = np.min(z), np.max(z)
    # A weightless body is the usual model of a metal, and of a soil with a modulus. Any other adds nothing.
    pointless = somewhere(needs.is_weightless(ground)) and not (
        loaded
        and (
            has_strength(ground) or any(soil.modulus is not None or soil.young is not None for _, soil in ground.layers)
        )
    )
    needs.doubt_weight(ground, bottom, needed=pointless | needs.rests_on_friction(ground, bottom))
    if yields:
        needs.doubt_strength(ground, top, np.nextafter(bottom, np.inf), "its yield ratio is infinite under any shear")
        needs.doubt_yield_at_rest(ground, top, bottom)
