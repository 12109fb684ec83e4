"""The public call: its checks, the sweep, and the labelled result."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from halfspace.contact.indenting.conditions import Loading
from halfspace.contact.indenting.grids import Solution, solve
from halfspace.contact.indenting.heights import HeightMap, read_heights
from halfspace.contact.indenting.influence import Influence, settlement_by_cell
from halfspace.contact.indenting.plausible import doubt_contact
from halfspace.doubts import once_each
from halfspace.errors import InputError, refuse
from halfspace.field import memory, record
from halfspace.field.layered.media import check_layers, stiffness_of
from halfspace.field.space import Space
from halfspace.field.threads import Advance, counted
from halfspace.hints import Array, Numbers
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, Soil, as_ground
from halfspace.model.stiffness import USUAL_POISSON
from halfspace.model.values import Rule, Value, checked, checked_number, positive

_MAPS = {"pressure": ("kPa", "contact pressure"), "gap": ("m", "gap between the surfaces")}
_NUMBERS = {
    "approach": ("m", "approach since the first touch"),
    "contact_area": ("m^2", "area in contact"),
    "plastic_area": ("m^2", "area at the hardness"),
    "residual": ("1", "greatest error of the gap, over the settlement"),
    "iterations": ("1", "iterations on the map's own grid"),
}
_TOLERANCE = Rule("1", 1e-14, 1e-2, "[]")
_WORKING_BYTES = 200  # a cell, if the contact spans the map
_TICKS = 100  # of the progress bar, for each contact


@once_each()
def indent(
    height: xr.DataArray, ground: Ground | Soil, *, force: Value, hardness: Value | None = None, tolerance: float = 1e-8
) -> xr.Dataset:
    """The contact of a rigid, frictionless indenter of any shape with one material, or with layers such as a coating.

    The pressure is uniform in each cell of the map, and the surfaces meet at the cells' centres. The map is not
    periodic: beyond it there is no indenter, and the ground goes on.

    Args:
        height: The indenter's shape, over ``y`` and ``x``, which are evenly spaced. It touches first where the height
            is largest. The heights and both coordinates are in m, or each in the ``units`` of its own attributes.
        ground: A ``Soil`` or a ``Ground``, with a ``young`` in each layer. Without ``poisson`` a layer has 0.3.
        force: Which presses the indenter down, in kN. It, the hardness and the ground's numbers can be swept.
        hardness: The most pressure that the surface takes, in kPa; None for no limit.
        tolerance: The error that the gap may have in any cell, as a share of the greatest elastic settlement.

    Returns:
        Over the map, ``pressure`` in kPa and ``gap`` in m, which is 0 in contact. For each case, the ``approach`` since
        the first touch in m, ``contact_area`` in m^2, with a hardness the ``plastic_area`` that is at it, the
        ``residual`` that was reached and the ``iterations`` that it took.

    Example:
        >>> import xarray as xr
        >>> x = xr.DataArray(np.linspace(-80e-6, 80e-6, 81), dims="x")
        >>> y = x.rename(x="y")
        >>> ball = (-(x**2 + y**2) / (2 * 5e-3)).assign_coords(x=x, y=y)  # of radius 5 mm
        >>> found = hs.contact.indent(ball, hs.Soil(young="210 GPa"), force="10 N")
        >>> round(1e6 * float(found.approach), 3), round(float(found.pressure.max()) / 1e3)  # micrometres, MPa
        (0.596, 1603)
    """
    heights, ground = read_heights(height), Ground(ground) if isinstance(ground, Soil) else as_ground(ground)
    tolerance = checked_number(tolerance, "tolerance", _TOLERANCE)
    given = {"force": (force, "kN")} | ({} if hardness is None else {"hardness": (hardness, "kPa")})
    settings = [Argument(name, checked(value, name, positive(unit)), unit) for name, (value, unit) in given.items()]
    axes = [Argument("y", heights.y, "m"), Argument("x", heights.x, "m")]
    swept = [*ground.arguments("ground"), *settings]
    _check_apart(swept)
    space = Space(swept, axes, [*_MAPS, *_NUMBERS])
    loads = space.align(settings[0].value)
    caps = math.inf if hardness is None else space.align(settings[1].value)
    layers = space.aligned(ground)
    check_layers([], layers, USUAL_POISSON)
    _check_carried(loads, caps, heights)
    size = 16 * space.size + _WORKING_BYTES * heights.separation.size
    memory.check_fits(size, "the contact", "give a coarser map, or sweep fewer cases")

    cases = space.shape[:-2]
    results = {name: np.empty(space.shape) for name in _MAPS} | {name: np.empty(cases) for name in _NUMBERS}
    with counted("Contact", _TICKS * math.prod(cases)) as advance:
        for case, influence in _cases(stiffness_of(layers), heights, cases):
            load, cap = _pick(loads, case), _pick(caps, case)
            progress = _Progress(advance, tolerance)
            found = solve(heights.separation, influence, Loading(load / heights.cell_area, cap), tolerance, progress)
            progress(tolerance)
            doubt_contact(found, heights, load, cap, tolerance)
            for name, value in _outputs(found, cap, heights.cell_area).items():
                results[name][case] = value

    if hardness is None:
        del results["plastic_area"]
    recorded = {setting.name: setting.value for setting in settings}
    return _labelled(
        results, space, record.attributes(space, [], ground, **recorded, tolerance=tolerance, layered=True)
    )


def _check_apart(swept: list[Argument]) -> None:
    for name, value, _, _ in swept:
        if isinstance(value, xr.DataArray) and {"y", "x"} & set(value.dims):
            raise InputError(f"{name} cannot vary over the map: give it a dimension other than y and x")


def _check_carried(force: Numbers, hardness: Numbers, heights: HeightMap) -> None:
    area = heights.cell_area * heights.separation.size
    refuse(
        force >= hardness * area * (1 - 1e-12),
        f"force = {{:g}} kN is more than the surface can carry: at hardness = {{:g}} kPa, the whole map of {area:g} "
        "m^2 yields under {:g} kN. Give less force or a larger map, or check the units",
        force,
        hardness,
        hardness * area,
    )


def _pick(values: Numbers, case: tuple[int, ...]) -> float:
    """An aligned argument's value in one case of the sweep."""
    array = np.asarray(values)
    return array.item(*(k if length > 1 else 0 for k, length in zip((*case, 0, 0), array.shape, strict=False)))


def _cases(layers: Ground, heights: HeightMap, cases: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Influence]]:
    """Each case with its ground's influence, which is found once for all cases that share it."""
    groups: dict[Ground, list[tuple[int, ...]]] = {}
    for case in np.ndindex(cases):
        groups.setdefault(layers.map(partial(_pick, case=case)), []).append(case)
    for ground, members in groups.items():
        influence = Influence(settlement_by_cell(ground, heights.separation.shape, *heights.steps))
        yield from ((case, influence) for case in members)


class _Progress:
    """Counts the digits by which the residual has fallen, as each takes about as long."""

    def __init__(self, advance: Advance, tolerance: float) -> None:
        self.advance, self.tolerance, self.shown = advance, tolerance, 0

    def __call__(self, residual: float) -> None:
        ticks = int(_TICKS * (math.log(max(residual, self.tolerance)) / math.log(self.tolerance)))
        if ticks > self.shown:
            self.advance(ticks - self.shown)
            self.shown = ticks


def _outputs(found: Solution, hardness: float, cell_area: float) -> dict[str, Numbers]:
    pressed = found.pressure > 0
    return {
        "pressure": found.pressure,
        "gap": np.where(pressed, 0.0, np.maximum(found.gap, 0.0)),  # a yielded cell has flowed out of the way
        "approach": found.approach,
        "contact_area": cell_area * int(np.count_nonzero(pressed)),
        "plastic_area": cell_area * int(np.count_nonzero(found.pressure == hardness)),
        "residual": found.residual,
        "iterations": found.iterations,
    }


def _labelled(results: dict[str, Array], space: Space, attrs: dict[str, int | str]) -> xr.Dataset:
    variables = {}
    for name, values in results.items():
        unit, long_name = (_MAPS | _NUMBERS)[name]
        typed = values.astype(np.int64) if name == "iterations" else values
        variables[name] = xr.Variable(space.dims[: values.ndim], typed, {"units": unit, "long_name": long_name})
    return xr.Dataset(variables, space.coords, attrs)
