"""Stresses and displacements at any points."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import InputError, choose
from halfspace.field import memory, record
from halfspace.field.fields import CRITERIA, DISPLACEMENTS, FIELDS, choose_fields, displacement_program, stress_program
from halfspace.field.lazy import run_lazily
from halfspace.field.program import CoordinateError, Program
from halfspace.field.space import Space
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, as_ground
from halfspace.model.values import DEPTH, POISSON, POSITION, Value, check_range, checked, convert, positive

AXES = {"z": DEPTH, "y": POSITION, "x": POSITION}
_SCREENED = 1 << 16  # larger coordinates are checked tile by tile, which saves two passes through memory


def sweeps_of(loads: list[Load], ground: Ground | None) -> list[Argument]:
    """The swept arguments of a model."""
    swept = [argument for k, load in enumerate(loads) for argument in load.arguments(f"loads_{k}")]
    return swept + (list(ground.arguments("ground")) if ground else [])


def _check(axes: list[Argument]) -> None:
    for name, value, _, _ in axes:
        check_range(value, name, AXES[name])


def _axes(x: Value, y: Value, z: Value) -> list[Argument]:
    axes = [Argument(name, convert(value, name, AXES[name]), "m") for name, value in {"z": z, "y": y, "x": x}.items()]
    _check([axis for axis in axes if np.size(axis.value) < _SCREENED])
    return axes


@dataclass(frozen=True)
class Job:
    """A checked request, whose size is known before it runs. ``labels`` has the unit and long name of each result."""

    program: Program
    space: Space
    axes: list[Argument]
    labels: dict[str, tuple[str, str]]
    attrs: dict[str, Any]

    @property
    def nbytes(self) -> int:
        """Of all results."""
        return self.space.size * len(self.labels) * self.program.dtype.itemsize

    def run(self, threads: Any = None, chunks: Any = None) -> xr.Dataset:
        """The result, at once or lazily."""
        _check_threads(threads)
        space, points = self.space, [self.space.align(axis.value) for axis in reversed(self.axes)]
        unchecked = [axis for axis in self.axes if np.size(axis.value) >= _SCREENED]
        if chunks is not None:
            _check(unchecked)
            values = run_lazily(self.program, points, space, chunks, threads)
        else:
            what = f"a result of {' x '.join(map(str, space.shape))} points and {len(self.labels)} field(s)"
            memory.check_fits(self.nbytes, what, "ask for fewer, or pass chunks='auto'")
            try:
                values = self.program.run(*points, shape=space.shape, threads=threads, screen=bool(unchecked))
            except CoordinateError:
                _check(unchecked)
                raise
        return space.dataset({name: (values[name], *label) for name, label in self.labels.items()}, **self.attrs)


def _check_threads(threads: Any) -> None:
    if threads is not None and (isinstance(threads, bool) or not isinstance(threads, (int, np.integer)) or threads < 1):
        raise InputError(f"threads must be a whole number >= 1, or None for all cores, not {threads!r}")


def precision(dtype: Any) -> Any:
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
    dtype: Any = "float64",
    threads: int | None = None,
    chunks: str | Mapping[str, Any] | None = None,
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
            ``von_mises``, ``mean_stress``, ``tau_plane``, ``principal_angle``, ``yield_ratio`` and ``obliquity``.
        criterion: "mohr_coulomb" or "drucker_prager", for ``yield_ratio``.
        dtype: "float64" or "float32".
        threads: How many; by default all cores, or one for each Dask chunk.
        chunks: "auto" or sizes by dimension, for a lazy result on Dask.

    Returns:
        A Dataset with the dimensions (sweeps..., z, y, x), which records its model. On a load's plane a value is the
        limit from straight below, and NaN where that is unbounded.
    """
    job = stress_job(
        loads, x=x, y=y, z=z, poisson=poisson, ground=ground, fields=fields, criterion=criterion, dtype=dtype
    )
    return job.run(threads, chunks)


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
    dtype: Any = "float64",
) -> Job:
    """``stress``, up to the point of running."""
    loads, ground = as_loads(loads), None if ground is None else as_ground(ground)
    names, dtype = choose_fields(fields, loads, ground), precision(dtype)
    choose("criterion", criterion, CRITERIA)
    poisson, axes = checked(poisson, "poisson", POISSON), _axes(x, y, z)
    space = Space([*sweeps_of(loads, ground), Argument("poisson", poisson, "1")], axes, names)
    aligned = [load.map(space.align) for load in loads]
    program = stress_program(aligned, space.align(poisson), ground and ground.map(space.align), names, criterion, dtype)
    labels = {name: (FIELDS[name].unit, FIELDS[name].long_name) for name in names}
    return Job(
        program, space, axes, labels, record.attributes(space, loads, ground, poisson=poisson, criterion=criterion)
    )


def _default_reference(loads: list[Load]) -> Any:
    ends = [x for load in loads for x, _ in load._outline()]
    left, right = functools.reduce(np.minimum, ends), functools.reduce(np.maximum, ends)
    return (left + right) / 2 + 10 * np.maximum(right - left, 1.0)


def displacement(
    loads: Load | Iterable[Load],
    *,
    x: Value,
    z: Value,
    young: Value,
    y: Value = 0.0,
    poisson: Value = 0.3,
    reference: tuple[Value, Value] | None = None,
    threads: int | None = None,
    chunks: str | Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """The displacements ``u_x``, ``u_y`` and ``u_z`` (down) in m, for Young's modulus ``young`` in kPa.

    A plane load has no absolute settlement: it grows without bound with the distance of the fixed point. So the
    plane loads' share of ``u_z`` is relative to the point ``reference``, (x, z). The default is on the surface, ten
    times their overall width (at least 10 m) right of their middle. The result has it as ``reference_x`` and
    ``reference_z``. The other arguments are those of ``stress``.
    """
    loads, axes = as_loads(loads), _axes(x, y, z)
    given = {"poisson": (poisson, POISSON), "young": (young, positive("kPa"))}
    if reference is not None:
        if not isinstance(reference, (tuple, list)) or len(reference) != 2:
            raise InputError(f"reference must be a point (x, z), not {reference!r}")
        given |= {"reference_x": (reference[0], POSITION), "reference_z": (reference[1], DEPTH)}
    settings = [Argument(name, checked(value, name, rule), rule.unit) for name, (value, rule) in given.items()]
    space = Space([*sweeps_of(loads, None), *settings], axes, DISPLACEMENTS)
    _check_threads(threads)
    aligned = [load.map(space.align) for load in loads]
    poisson, young, *point = (space.align(setting.value) for setting in settings)

    datum: Any = 0.0
    if plane := [load for load in aligned if load.plane]:
        point = point or [_default_reference(plane), 0.0]
        datum = displacement_program(plane, poisson, young).run(point[0], 0.0, point[1], threads=threads)["u_z"]
        if np.isnan(datum).any():
            raise InputError("reference lies on a line load, where the settlement is unbounded: choose another point")
        for name, value in zip(("reference_x", "reference_z"), map(np.asarray, point), strict=True):
            dims = [dim for dim, length in zip(space.dims, value.shape, strict=False) if length > 1]
            attrs = {"units": "m", "long_name": f"{name[-1]} of the point where plane loads do not settle"}
            space.coords.setdefault(name, xr.Variable(dims, value.squeeze(), attrs))
    labels = {name: ("m", long_name) for name, long_name in DISPLACEMENTS.items()}
    attrs = record.attributes(space, loads, None, **{setting.name: setting.value for setting in settings})
    return Job(displacement_program(aligned, poisson, young, datum), space, axes, labels, attrs).run(threads, chunks)
