"""The fields on offer, and the program that gives a choice of them in one pass."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from halfspace.errors import InputError, choose
from halfspace.field.program import Program
from halfspace.field.sources import source
from halfspace.kernels import derived, tensor, tile
from halfspace.kernels.jit import Kernel
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Soil, at_rest, strata
from halfspace.numerics.geometry import cos, sin

COMPONENTS = {"xx": tile.XX, "yy": tile.YY, "zz": tile.ZZ, "xy": tile.XY, "xz": tile.XZ, "yz": tile.YZ}
CRITERIA = {"mohr_coulomb": derived.mohr_coulomb, "drucker_prager": derived.drucker_prager}
_SECTION, _PLANE, _ALL = ("xx", "zz", "xz"), ("xx", "yy", "zz", "xz"), tuple(COMPONENTS)


class Field(NamedTuple):
    """A field's row in a tile, labels, the components that it needs, and the kernel that derives it."""

    row: int
    long_name: str
    needs: tuple[str, ...] = _ALL
    kernel: Callable[..., None] | None = None
    unit: str = "kPa"


FIELDS = {
    **{f"sigma_{c}": Field(row + tile.TOTAL, f"effective stress {c}", (c,)) for c, row in COMPONENTS.items()},
    **{f"delta_sigma_{c}": Field(row, f"stress {c} from the loads", (c,)) for c, row in COMPONENTS.items()},
    "sigma_1": Field(tile.SIGMA_1, "major principal stress"),
    "sigma_2": Field(tile.SIGMA_2, "intermediate principal stress"),
    "sigma_3": Field(tile.SIGMA_3, "minor principal stress"),
    "tau_max": Field(tile.TAU_MAX, "largest shear stress", _ALL, derived.tau_max),
    "von_mises": Field(tile.VON_MISES, "von Mises stress", _ALL, derived.von_mises),
    "mean_stress": Field(tile.MEAN_STRESS, "mean stress", _ALL, derived.mean_stress),
    "tau_plane": Field(tile.TAU_PLANE, "largest shear stress in the x-z plane", _SECTION, derived.tau_plane),
    "principal_angle": Field(
        tile.PRINCIPAL_ANGLE, "major direction from the vertical", _SECTION, derived.principal_angle, "degree"
    ),
    "yield_ratio": Field(tile.YIELD_RATIO, "yield ratio", unit="1"),
    "obliquity": Field(tile.OBLIQUITY, "obliquity", _ALL, derived.obliquity, "degree"),
}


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


def _bits(rows: Iterable[int]) -> int:
    return sum(1 << row for row in set(rows))


def _ground_table(ground: Ground) -> list[Any]:
    table: list[Any] = [float(len(ground.layers))]
    for layer in strata(ground):
        soil = layer.soil
        table += [layer.top, layer.bottom, layer.wet, layer.overburden, soil.unit_weight, layer.submerged]
        table += [at_rest(soil), sin(soil.friction_angle), soil.cohesion * cos(soil.friction_angle)]
    return table


def pressure_rounding(loads: Sequence[Load]) -> Any:
    """The size of the rounding errors in a stress under these loads."""
    return 4e-15 * sum((load._pressure_bound() for load in loads), 0.0)


def stress_program(
    loads: Sequence[Load],
    poisson: Any,
    ground: Ground | None,
    names: Sequence[str],
    criterion: str = "mohr_coulomb",
    dtype: Any = np.float64,
) -> Program:
    """The steps that give these fields. All arguments broadcast as plain arrays."""
    program = Program({name: FIELDS[name].row for name in names}, np.dtype(dtype))
    plane = all(load.plane for load in loads)
    stored = {name[-2:] for name in names if name[-2:] in COMPONENTS}
    needed = stored | {c for name in names for c in FIELDS[name].needs if not plane or c in _PLANE}
    # Rounded up to one of four sets, which bounds the number of variants that are ever compiled.
    components = next(group for group in (("zz",), _SECTION, _PLANE, _ALL) if needed <= set(group))
    rows = [COMPONENTS[c] for c in components]

    for load in loads:
        found = source(load, poisson)
        kernel = found.vertical if found.vertical and rows == [tile.ZZ] else found.stress
        program.append(replace(kernel, wanted=_bits(rows)), found.table)
    if not loads:
        program.append(Kernel(tensor.nothing))

    both_stored = any(f"delta_{name}" in names for name in names)
    if (ground is not None and not all(name.startswith("delta_") for name in names)) or both_stored:
        wanted = [row + tile.TOTAL for row in rows] + [tile.FRICTION, tile.COHESION] * ("yield_ratio" in names)
        program.append(
            Kernel(derived.add_ground, _bits(wanted), double=False, level=derived.own_layer),
            _ground_table(ground or Ground(Soil())),
        )
    else:
        program.aliases = {row + tile.TOTAL: row for row in COMPONENTS.values()}

    bodies = [CRITERIA[criterion] if name == "yield_ratio" else FIELDS[name].kernel for name in names]
    if {"sigma_1", "sigma_2", "sigma_3", "tau_max", "obliquity"} & set(names) or derived.mohr_coulomb in bodies:
        program.append(Kernel(derived.principal_in_plane if plane else derived.principal_in_space, double=False))
    rounding = [pressure_rounding(loads)] if {"yield_ratio", "obliquity", "principal_angle"} & set(names) else []
    for derive in filter(None, bodies):
        program.append(Kernel(derive, double=False), rounding)
    return program


DISPLACEMENTS = {"u_x": "displacement along x", "u_y": "displacement along y", "u_z": "displacement downwards"}


def displacement_program(loads: Sequence[Load], poisson: Any, young: Any, datum: Any = 0.0) -> Program:
    """The steps that give the displacements, with ``datum`` taken off u_z."""
    program = Program(dict(zip(DISPLACEMENTS, (tile.UX, tile.UY, tile.UZ), strict=True)), np.dtype(np.float64))
    for load in loads:
        found = source(load, poisson)
        program.append(Kernel(found.displacement), found.table)
    if not loads:
        program.append(Kernel(tensor.nothing))
    program.append(Kernel(derived.scale_displacement), [(1 + poisson) / young, datum])
    return program
