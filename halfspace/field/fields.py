"""The fields on offer, and the program that gives a choice of them in one pass."""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from halfspace.errors import InputError, choose
from halfspace.field.program import Precision, Program
from halfspace.field.sources import sources_of
from halfspace.hints import Numbers, Pair
from halfspace.kernels import limits, rows, tensor
from halfspace.kernels.jit import Kernel
from halfspace.kernels.tile import At
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Soil, at_rest, strata
from halfspace.numerics.geometry import cos, sin
from halfspace.solutions import derived
from halfspace.solutions.at_rest import Layer, Layers, add_ground, own_layer
from halfspace.solutions.source import AnySource

Derivation: TypeAlias = Callable[[derived.Rounding, At], None]

DOUBLE = np.dtype(np.float64)
ROUNDING = 4e-15  # of a stress, over the sum of the loads' pressures
COMPONENTS = {"xx": rows.XX, "yy": rows.YY, "zz": rows.ZZ, "xy": rows.XY, "xz": rows.XZ, "yz": rows.YZ}
CRITERIA = {"mohr_coulomb": derived.mohr_coulomb, "drucker_prager": derived.drucker_prager}
_SECTION, _PLANE, _ALL = ("xx", "zz", "xz"), ("xx", "yy", "zz", "xz"), tuple(COMPONENTS)
_NORMAL = ("xx", "yy", "zz")


class Field(NamedTuple):
    """A field's row in a tile, labels, the components that it needs, and the kernel that derives it."""

    row: int
    long_name: str
    needs: tuple[str, ...] = _ALL
    kernel: Derivation | None = None
    unit: str = "kPa"


FIELDS = {
    **{f"sigma_{c}": Field(row + rows.TOTAL, f"effective stress {c}", (c,)) for c, row in COMPONENTS.items()},
    **{f"delta_sigma_{c}": Field(row, f"stress {c} from the loads", (c,)) for c, row in COMPONENTS.items()},
    **{
        f"epsilon_{c}": Field(
            row + rows.STRAIN, f"strain {c} from the loads", _NORMAL if c in _NORMAL else (c,), unit="1"
        )
        for c, row in COMPONENTS.items()
    },
    "sigma_1": Field(rows.SIGMA_1, "major principal stress"),
    "sigma_2": Field(rows.SIGMA_2, "intermediate principal stress"),
    "sigma_3": Field(rows.SIGMA_3, "minor principal stress"),
    "tau_max": Field(rows.TAU_MAX, "largest shear stress", _ALL, derived.tau_max),
    "von_mises": Field(rows.VON_MISES, "von Mises stress", _ALL, derived.von_mises),
    "mean_stress": Field(rows.MEAN_STRESS, "mean stress", _ALL, derived.mean_stress),
    "tau_plane": Field(rows.TAU_PLANE, "largest shear stress in the x-z plane", _SECTION, derived.tau_plane),
    "principal_angle": Field(
        rows.PRINCIPAL_ANGLE, "major direction from the vertical", _SECTION, derived.principal_angle, "degree"
    ),
    "yield_ratio": Field(rows.YIELD_RATIO, "yield ratio", unit="1"),
    "obliquity": Field(rows.OBLIQUITY, "obliquity", _ALL, derived.obliquity, "degree"),
}


def is_of_loads(name: str) -> bool:
    """Whether a field holds nothing of the state at rest."""
    return name.startswith(("delta_", "epsilon_"))


def default_fields(loads: Sequence[Load]) -> list[str]:
    """The components of the effective stress, without the two that plane loads leave zero."""
    return [f"sigma_{c}" for c in (_PLANE if all(load.plane for load in loads) else _ALL)]


def choose_fields(fields: str | Iterable[str] | None, loads: Sequence[Load], ground: Ground | None) -> list[str]:
    """The checked names, each once."""
    if fields is None:
        return default_fields(loads)
    listed = list(fields) if isinstance(fields, Iterable) and not isinstance(fields, str) else [fields]
    names = list(dict.fromkeys(choose("field", name, FIELDS) for name in listed))
    if not names:
        raise InputError("fields is empty, but needs at least one name, such as 'sigma_zz'")
    if "yield_ratio" in names and ground is None:
        raise InputError(
            "yield_ratio needs the soil's strength: pass ground=hs.Ground(hs.Soil(cohesion=..., friction_angle=...)), "
            "or add [[ground.layers]] to the case"
        )
    return names


def pressure_rounding(loads: Sequence[Load]) -> Numbers:
    """The size of the rounding errors in a stress under these loads."""
    return ROUNDING * sum((load._pressure_bound() for load in loads), 0.0)


def stress_program(
    loads: Sequence[Load],
    poisson: Numbers,
    ground: Ground | None,
    names: Sequence[str],
    criterion: str = "mohr_coulomb",
    dtype: Precision = DOUBLE,
) -> Program:
    """The steps that give these fields. All arguments broadcast as plain arrays."""
    program = Program({name: FIELDS[name].row for name in names}, dtype)
    plane = all(load.plane for load in loads)
    summed = summed_rows(names, plane=plane)
    _append_loads(program, loads, poisson, summed)
    append_ground(program, ground, summed)
    append_derived(program, criterion, lambda: pressure_rounding(loads), plane=plane)
    return program


def stress_kernel(source: AnySource, summed: list[int]) -> Kernel[Any]:
    """The fastest that gives these rows."""
    return source.vertical if source.vertical and summed == [rows.ZZ] else source.stress


def _append_loads(program: Program, loads: Sequence[Load], poisson: Numbers, summed: list[int]) -> None:
    """Each table is copied as it comes: to keep thousands of them alive would cost more than their kernels do."""
    sources = (found for load in loads for found in sources_of(load, poisson))
    first = list(itertools.islice(sources, 1))
    _start_sum(program, first)
    planes: list[Numbers] = []
    exact_edges = []
    for found in itertools.chain(first, sources):
        kernel = stress_kernel(found, summed)
        if kernel is found.stress:
            planes += found.unbounded_at
        if found.exact_edges:
            exact_edges.append(len(program.steps))
        program.append(kernel, found.table, summed)

    if len(exact_edges) > 1:
        program.also_store([rows.SLOPE + rows.ZZ], exact_edges)
    fixed = {depth for depth in planes if isinstance(depth, float)}
    if len(planes) > 1 and len(fixed) < len(planes):
        _sum_joints(program, loads, summed)


def _sum_joints(program: Program, loads: Sequence[Load], summed: list[int]) -> None:
    """Loads that share a plane may abut, and then the logarithms at their edges are summed apart."""
    program.append(Kernel(limits.start_joints, double=False), rows=summed)
    start = program.steps.pop()
    program.steps[:] = [start, *(step for step in program.steps if step.kernel.body is not tensor.nothing)]
    program.also_store([row + rows.SLOPE for row in summed], range(len(program.steps)))
    close_joints(program, functools.reduce(np.maximum, [load._pressure_bound() for load in loads]), summed)


def close_joints(program: Program, pressure: Numbers, summed: list[int]) -> None:
    """Make the sum NaN where the logarithms of loads up to this pressure have not cancelled."""
    wanted = [*summed, *(row + rows.SLOPE for row in summed)]
    program.append(Kernel(limits.close_joints, double=False), limits.Joints(pressure=pressure), wanted)


def _start_sum(program: Program, sources: Sequence[AnySource]) -> None:
    """The first kernel overwrites the sum, which spares a pass over it but needs exactly one ``add`` to each row.

    Ours keep to that. A user's formula may add in a loop, or not at all, so it starts from zeros.
    """
    if not (sources and sources[0].is_ours):
        program.append(Kernel(tensor.nothing))


def summed_rows(names: Sequence[str], *, plane: bool) -> list[int]:
    """The components that these fields need, rounded up to one of four sets, which bounds the variants to compile."""
    stored = {name[-2:] for name in names if name[-2:] in COMPONENTS}
    needed = stored | {c for name in names for c in FIELDS[name].needs if not plane or c in _PLANE}
    components = next(group for group in (("zz",), _SECTION, _PLANE, _ALL) if needed <= set(group))
    return [COMPONENTS[c] for c in components]


def append_ground(program: Program, ground: Ground | None, summed: list[int]) -> None:
    """Make the rows of the effective stress. Without a ground they are those of the loads, unless both are stored."""
    names = program.outputs
    both_stored = any(f"delta_{name}" in names for name in names)
    if both_stored or (ground is not None and not all(map(is_of_loads, names))):
        wanted = [row + rows.TOTAL for row in summed] + [rows.FRICTION, rows.COHESION] * ("yield_ratio" in names)
        program.append(Kernel(add_ground, double=False, level=own_layer), _layers(ground or Ground(Soil())), wanted)
    else:
        program.aliases = {row + rows.TOTAL: row for row in COMPONENTS.values()}


def _layers(ground: Ground) -> Layers:
    return Layers(
        layers=[
            Layer(
                top=layer.top,
                bottom=layer.bottom,
                wet=layer.wet,
                overburden=layer.overburden,
                unit_weight=layer.soil.unit_weight,
                submerged_weight=layer.submerged,
                k0=at_rest(layer.soil),
                friction=sin(layer.soil.friction_angle),
                cohesion=layer.soil.cohesion * cos(layer.soil.friction_angle),
            )
            for layer in strata(ground)
        ]
    )


def append_strains(program: Program, poisson: Numbers, young: Numbers) -> None:
    """If any is asked for."""
    if wanted := [row for name, row in program.outputs.items() if name.startswith("epsilon_")]:
        program.append(Kernel(derived.strains, double=False), derived.Hooke(poisson=poisson, young=young), wanted)


def append_derived(program: Program, criterion: str, rounding: Callable[[], Numbers], *, plane: bool) -> None:
    """The other fields, from the effective stress. Ratios ask for the loads' ``rounding``."""
    names = set(program.outputs)
    derivations = [CRITERIA[criterion] if name == "yield_ratio" else FIELDS[name].kernel for name in program.outputs]
    if {"sigma_1", "sigma_2", "sigma_3", "tau_max", "obliquity"} & names or derived.mohr_coulomb in derivations:
        program.append(Kernel(derived.principal_in_plane if plane else derived.principal_in_space, double=False))
    ratios = {"yield_ratio", "obliquity", "principal_angle"} & names
    table = derived.Rounding(pressures=rounding() if ratios else 0.0)
    for derive in filter(None, derivations):
        program.append(Kernel(derive, double=False), table)


DISPLACEMENTS = {"u_x": "displacement along x", "u_y": "displacement along y", "u_z": "displacement downwards"}
DISPLACEMENT_ROWS = dict(zip(DISPLACEMENTS, (rows.UX, rows.UY, rows.UZ), strict=True))


def displacement_program(loads: Sequence[Load], poisson: Numbers, young: Numbers, datum: Pair = (0.0, 0.0)) -> Program:
    """The steps that give the displacements, with ``datum`` taken off u_x and u_z."""
    program = Program(DISPLACEMENT_ROWS, DOUBLE)
    sources = [(load, found) for load in loads for found in sources_of(load, poisson)]
    _start_sum(program, [found for _, found in sources])
    for load, found in sources:
        program.append(displacement_kernel(load, found), found.table)
    append_compliance(program, poisson, young, datum)
    return program


def displacement_kernel(load: Load, source: AnySource) -> Kernel[Any]:
    """Of a part of this load."""
    if source.displacement is None:
        raise InputError(f"the solution of {type(load).__name__} gives stresses, but no displacements")
    return Kernel(source.displacement)


def append_compliance(program: Program, poisson: Numbers, young: Numbers, datum: Pair) -> None:
    """Turn the sum of 2 G u into u."""
    compliance = derived.Compliance(flexibility=(1 + poisson) / young, datum_x=datum[0], datum_z=datum[1])
    program.append(Kernel(derived.scale_displacement), compliance)
