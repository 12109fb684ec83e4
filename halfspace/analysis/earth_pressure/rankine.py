"""Rankine's earth pressure and that at rest, on a smooth vertical wall with level fill."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from halfspace.analysis.earth_pressure.diagram import Diagram, sign_of, state_of
from halfspace.analysis.earth_pressure.surcharges import Surcharges, behind_wall, factor_of
from halfspace.analysis.resultant import Resultant
from halfspace.analysis.seepage.bedrock import check_toe
from halfspace.analysis.seepage.tube import Pit, Tube
from halfspace.doubts import doubt, once_each
from halfspace.errors import InputError, refuse
from halfspace.field import record
from halfspace.field.evaluate import sweeps_of
from halfspace.field.space import Result, Space, broadcast
from halfspace.hints import Numbers
from halfspace.model.any_load import Load, as_loads, extent
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, as_ground, strata
from halfspace.model.needs import doubt_strength, doubt_weight, doubt_weight_term
from halfspace.model.stiffness import check_above_bedrock, check_in_soil
from halfspace.model.values import DEPTH, FRICTION_ANGLE, POISSON, POSITION, SIZE, Rule, Value, checked
from halfspace.numerics.arrays import divide

_GRADIENT = Rule("1", high=1.0, ends="(]")


@once_each()
def pressure(
    ground: Ground,
    *,
    z: Value,
    side: str = "active",
    tension_crack: bool = True,
    gradient: Value = 0.0,
    head: Value | None = None,
    embedment: Value | None = None,
    loads: Load | Iterable[Load] = (),
    wall: str = "flexible",
    y: Value | None = None,
    poisson: Value = 0.3,
) -> xr.Dataset:
    """The horizontal pressure on a smooth vertical wall with level fill. The wall is at x = 0, its soil at x > 0.

    Args:
        ground: The fill, from the top of the wall down.
        z: The depth below the top of the wall, in m.
        side: Rankine's "active" or "passive" state, or "rest" for the soil's ``k0``.
        tension_crack: Whether the soil's tension is cut off.
        gradient: Of seepage below the water table, positive for flow downwards. It adds to the soil's weight and
            takes from the water's pressure (Lang 1974, Bild 16).
        head: In place of ``gradient``, on the passive side of a sheet wall: the height of the outer water level above
            the ground's ``water_table``, in m. Each layer then has its own upward gradient, as in ``seepage``.
        embedment: With ``head``, the depth of that wall's toe in m.
        loads: Behind the wall, which add their elastic ``sigma_xx``. Not on the passive side.
        wall: "flexible" takes that stress as it is, and "rigid" doubles it.
        y: The place along the wall in m, by default 0. It matters for loads that are not plane.
        poisson: Poisson's ratio, for the loads.

    Returns:
        The pressure of the ``soil`` (effective) and of the ``water``, that of the ``loads`` if there are any, and their
        ``total``, in kPa.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
        >>> round(float(hs.earth_pressure.pressure(sand, z=5).total), 1)  # gamma z / 3
        30.0
    """
    sign, factor, loads = state_of(side), factor_of(wall), _checked_loads(loads, side)
    _check_crack(tension_crack)
    if head is not None and embedment is None:
        raise InputError("head needs the embedment of the wall beside it")
    space, (seepage, *sheet, nu, depth, along) = _broadcast(
        ground,
        loads,
        gradient=(gradient, _GRADIENT),
        **_sheet_wall(head, embedment),
        poisson=(poisson, POISSON),
        z=(z, DEPTH),
        y=(0.0 if y is None else y, POSITION),
    )
    diagram = _with_flow(Diagram(space.aligned(ground), seepage, sign, tension_crack), depth, *sheet)
    check_in_soil("z", depth, diagram.ground)
    soil, water = diagram.at(depth)
    _doubt(diagram, gradient, np.min(depth), np.nextafter(np.max(depth), np.inf))
    parts = {"soil": soil, "water": water}
    if loads:
        parts["loads"] = Surcharges(_behind(space, loads, y, diagram.ground, depth), factor, along, nu, diagram).at(
            depth
        )
    parts["total"] = sum(parts.values())
    variables = {name: (value, "kPa", f"{name.removesuffix('s')} pressure") for name, value in parts.items()}
    return space.dataset(variables, side=side, **record.attributes(space, loads, ground))


@once_each()
def thrust(
    ground: Ground,
    *,
    height: Value,
    side: str = "active",
    tension_crack: bool = True,
    gradient: Value = 0.0,
    head: Value | None = None,
    embedment: Value | None = None,
    loads: Load | Iterable[Load] = (),
    wall: str = "flexible",
    y: Value | None = None,
    poisson: Value = 0.3,
) -> xr.Dataset:
    """The resultant of ``pressure``, per metre of wall.

    Args:
        ground: The fill, from the top of the wall down.
        height: Of the wall, in m.
        side: Rankine's "active" or "passive" state, or "rest" for the soil's ``k0``.
        tension_crack: Whether a dry crack cuts off tension. False lets the soil pull on the wall, as the textbook
            does; that needs a wall above the free-standing height.
        gradient: Of seepage below the water table, positive for flow downwards.
        head: In place of ``gradient``, on the passive side of a sheet wall: the height of the outer water level above
            the ground's ``water_table``, in m. Each layer then has its own upward gradient, as in ``seepage``.
        embedment: With ``head``, the depth of that wall's toe in m; by default ``height``.
        loads: Behind the wall, which add their elastic ``sigma_xx``. Not on the passive side.
        wall: "flexible" takes that stress as it is, and "rigid" doubles it.
        y: The place along the wall in m, by default 0. It matters for loads that are not plane.
        poisson: Poisson's ratio, for the loads.

    Returns:
        The ``force`` of all parts together in kN/m, and its ``lever_arm`` above the foot in m. ``soil_force``,
        ``water_force``, ``soil_lever_arm`` and ``water_lever_arm`` are the two parts. ``loads`` add a third,
        ``load_force`` and ``load_lever_arm``. A force of 0 has a lever arm of 0.

    Example:
        >>> sand = hs.Ground(hs.Soil(unit_weight=18, friction_angle=30))
        >>> wall = hs.earth_pressure.thrust(sand, height=6)
        >>> round(float(wall.force), 1), round(float(wall.lever_arm), 2)  # gamma h^2 / 6, at h / 3
        (108.0, 2.0)
    """
    sign, factor, loads = state_of(side), factor_of(wall), _checked_loads(loads, side)
    _check_crack(tension_crack)
    space, (h, seepage, *sheet, nu, along) = _broadcast(
        ground,
        loads,
        height=(height, SIZE),
        gradient=(gradient, _GRADIENT),
        **_sheet_wall(head, embedment),
        poisson=(poisson, POISSON),
        y=(0.0 if y is None else y, POSITION),
    )
    diagram = _with_flow(Diagram(space.aligned(ground), seepage, sign, tension_crack), h, *sheet)
    check_in_soil("height", h, diagram.ground)
    soil, water, size = diagram.thrusts(h)
    pulls = soil.force < -1e-12 * size
    refuse(pulls, "with tension_crack=False the height must be at least the free-standing height, not {:g}", h)
    _doubt(diagram, gradient, 0.0, h)
    doubt(
        (soil.force == 0) & (diagram.ground.layers[0][1].cohesion > 0) & (tension_crack and sign < 0),
        "the tension crack reaches the foot of the wall at {:g} m, so the soil's thrust is 0. A crack can fill with "
        "water, and cohesion fades: check the wall with the drained strength, or for a least pressure",
        h,
    )
    rounding = 0.0 if tension_crack else 1e-14 * size  # without tension, nothing cancels
    behind = _behind(space, loads, y, diagram.ground, h)
    added = Surcharges(behind, factor, along, nu, diagram).resultant(h, space.shape)
    variables = (
        _labelled(soil + water + added, rounding, "", f"{side} thrust" if sign else "thrust at rest")
        | _labelled(soil, rounding, "soil_", "soil thrust")
        | _labelled(water, rounding, "water_", "water thrust")
        | (_labelled(added, 0.0, "load_", "load thrust") if loads else {})
    )
    return space.dataset(variables, side=side)


def slip_angle(friction_angle: Value, side: str = "active") -> xr.DataArray:
    """The slope of the slip plane behind a smooth vertical wall. Cohesion does not change it.

    Args:
        friction_angle: In degrees.
        side: "active" or "passive".

    Returns:
        ``slip_angle`` in degrees from the horizontal.

    Example:
        >>> float(hs.earth_pressure.slip_angle(30))  # 45 + phi / 2
        60.0
    """
    space, (angle,) = broadcast(friction_angle=(friction_angle, FRICTION_ANGLE))
    return space.array(45 - sign_of(side) * angle / 2, "slip_angle", "degree", "slope of the slip plane")


def _broadcast(ground: Ground, loads: list[Load], **values: tuple[Value, Rule]) -> tuple[Space, list[Numbers]]:
    """As ``broadcast``, but the loads are told apart by number, as in ``stress``."""
    swept = sweeps_of(loads, as_ground(ground))
    given = [Argument(name, checked(value, name, rule), rule.unit) for name, (value, rule) in values.items()]
    space = Space([*swept, *given])
    return space, [space.align(argument.value) for argument in given]


def _checked_loads(loads: Load | Iterable[Load], side: str) -> list[Load]:
    listed = as_loads(loads)
    if listed and side == "passive":
        raise InputError(
            "loads are for side='active' or 'rest', as their elastic stress is no passive resistance: give a wide and "
            "lasting load in front of the wall as the ground's surcharge"
        )
    return listed


def _behind(space: Space, loads: list[Load], y: Value | None, ground: Ground, depth: Numbers) -> list[Load]:
    """The loads that press on a wall of this depth."""
    aligned = [space.aligned(load) for load in loads]
    check_above_bedrock(aligned, ground)
    behind = behind_wall(aligned, y_is_given=y is not None)
    if behind and ground.bedrock is not None:
        doubt(
            ground.bedrock < 2 * np.maximum(depth, extent(behind, 0)[1]),
            "the loads' pressure on the wall is that of a deep soil, but the bedrock at {:g} m is near enough to "
            "change it: compare delta_sigma_xx of hs.stress with layered=True, or give a wide load as the surcharge",
            ground.bedrock,
        )
    return behind


def _sheet_wall(head: Value | None, embedment: Value | None) -> dict[str, tuple[Value, Rule]]:
    """Those of the two that are given."""
    if head is None and embedment is not None:
        raise InputError("embedment belongs to a head: give both, or neither")
    return {name: (value, SIZE) for name, value in {"head": head, "embedment": embedment}.items() if value is not None}


def _with_flow(diagram: Diagram, depth: Numbers, head: Numbers | None = None, toe: Numbers | None = None) -> Diagram:
    """With the flow round a sheet wall, if there is a head. The diagram is needed down to ``depth``."""
    if head is None:
        return diagram
    toe = depth if toe is None else toe
    refuse(diagram.sign <= 0, "head is for side='passive': outside the wall, give wall_force's active_gradient")
    refuse(diagram.gradient != 0, "give a gradient or a head, not both")
    refuse(diagram.ground.water_table is None, "a head needs a ground with a water_table: the level in the pit")
    refuse(depth > toe * (1 + 1e-12), "the flow is known down to the embedment of {:g} m, not to {:g}", toe, depth)
    pit = Pit(diagram.ground, anisotropic=False)
    check_toe(pit, toe)
    return diagram._replace(tube=Tube(pit, head, toe))


def _doubt(diagram: Diagram, gradient: Value, top: Numbers, bottom: Numbers) -> None:
    """Of the ground between two depths, and of the gradient as it was given. Negating a DataArray keeps its name."""
    if diagram.sign:
        doubt_strength(diagram.ground, top, bottom, "it presses like a fluid")
    else:
        _doubt_k0(diagram.ground, top, bottom)
    doubt_weight(diagram.ground, bottom - 1e-9, needed=True)
    doubt_weight_term(diagram.ground, (diagram.ground.surcharge != 0) & (bottom > 1e-9), "the earth pressure")
    doubt(
        (diagram.gradient > 0) & (diagram.sign > 0 or getattr(gradient, "name", None) == "inner_gradient"),
        "gradient = {:.3g} is a flow downwards, which adds to the soil's pressure, but in front of a wall the water "
        "rises: give it a minus sign, or pass wall_force's passive_gradient and not its inner_gradient",
        diagram.gradient,
    )


def _doubt_k0(ground: Ground, top: Numbers, bottom: Numbers) -> None:
    """Jaky's rule needs a friction angle, and holds for a normally consolidated soil."""
    for number, layer in enumerate(strata(ground), start=1):
        soil, reached = layer.soil, (layer.top < bottom) & (layer.bottom > top)
        if soil.k0 is not None:
            continue
        doubt(
            reached & (soil.friction_angle == 0),
            f"layer {number} has no friction_angle, so at rest it presses like a fluid: give its k0",
            kind="k0 without friction",
        )
        doubt(
            reached & (soil.preconsolidation is not None if soil.ocr is None else soil.ocr > 1),
            f"layer {number} is overconsolidated, so 1 - sin(friction_angle) is too low for its pressure at rest: "
            "give its k0, which is about sqrt(ocr) times that",
            kind="k0 when overconsolidated",
        )


def _check_crack(tension_crack: bool) -> None:
    if not isinstance(tension_crack, (bool, np.bool_)):
        raise InputError(f"tension_crack must be True or False, not {tension_crack!r}")


def _lever_arm(resultant: Resultant, rounding: Numbers) -> Numbers:
    """NaN for a pure couple, whose force is lost in rounding."""
    force = np.where(np.abs(resultant.force) > rounding, resultant.force, 0)
    return np.where(resultant.moment == 0, 0.0, divide(resultant.moment, force, np.nan))


def _labelled(resultant: Resultant, rounding: Numbers, prefix: str, what: str) -> dict[str, Result]:
    return {
        f"{prefix}force": (resultant.force, "kN/m", what),
        f"{prefix}lever_arm": (_lever_arm(resultant, rounding), "m", f"height of the {what} above the foot"),
    }
