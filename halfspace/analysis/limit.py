"""The pressure at which yield first reaches a footing's axis (Hruban 1943, sections 8 to 13)."""

from collections.abc import Callable
from itertools import permutations
from typing import Any

import numpy as np
import xarray as xr

from halfspace.analysis.bearing import hruban_constants
from halfspace.errors import InputError, choose, refuse
from halfspace.field.fields import COMPONENTS, stress_program
from halfspace.field.space import broadcast
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground, Stratum, as_ground, at_rest, by_layer, strata
from halfspace.model.loads import RigidCircle, RigidStrip
from halfspace.model.values import POISSON, Value
from halfspace.numerics import minimum
from halfspace.numerics.arrays import batches, divide, picker
from halfspace.numerics.geometry import cos, sin

_SQUARE = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]  # the six components as a matrix


def _margin(layer: Stratum, z: Any) -> Any:
    """Half the deviator that the state at rest can still take: Hruban's W, for any K0."""
    s, k0 = sin(layer.soil.friction_angle), at_rest(layer.soil)
    return layer.soil.cohesion * cos(layer.soil.friction_angle) + layer.vertical(z) * ((1 + k0) * s - abs(1 - k0)) / 2


def _check_stable(layers: list[Stratum]) -> None:
    """The margin falls with depth, if at all, so the bottom of a layer decides."""
    for k, layer in enumerate(layers):
        soil, deepest = layer.soil, np.minimum(layer.bottom, 1e15)
        weak = (soil.cohesion == 0) & (soil.friction_angle == 0)
        refuse(weak, f"layer {k + 1} has no strength, so any load yields it: give it cohesion or a friction_angle")
        refuse(
            _margin(layer, deepest) < -1e-14 * layer.vertical(deepest),
            f"the ground yields under its own weight and surcharge, in layer {k + 1}: its k0 = {{:.4g}} is too far "
            "from 1 for its cohesion = {:g} and friction_angle = {:g}",
            at_rest(soil),
            soil.cohesion,
            soil.friction_angle,
        )


def _size(footing: Load) -> Any:
    """A length on the scale of the footing."""
    outline = footing._outline()
    (x0, y0), (x1, y1) = outline[0], outline[len(outline) // 2]
    return np.hypot(x1 - x0, y1 - y0) / 2


def _first_yield(rest: Any, unit: Any, s: Any, cohesion: Any) -> Any:
    """The largest p for which rest + p unit stays within Mohr-Coulomb. Tensors have their components first.

    Any two directions give a linear bound on p. Where the axes are principal, one of their six pairs is the answer.
    Otherwise the yield function is convex in p, and taking the principal directions at the last bound is Newton's
    method from above.
    """
    noise = 1e-14 * abs(unit).max(axis=0)

    def bound(rest_1: Any, rest_3: Any, unit_1: Any, unit_3: Any) -> Any:
        demand, margin = unit_1 * (1 - s) - unit_3 * (1 + s), 2 * cohesion + rest_3 * (1 + s) - rest_1 * (1 - s)
        return np.where(demand > noise, divide(np.maximum(margin, 0), demand, np.inf), np.inf)

    if not (abs(unit[3:]) > 10 * noise).any() and not rest[3:].any():
        return np.min([bound(rest[i], rest[j], unit[i], unit[j]) for i, j in permutations(range(3), 2)], axis=0)
    rest, unit = (np.moveaxis(np.nan_to_num(tensor)[np.array(_SQUARE)], (0, 1), (-2, -1)) for tensor in (rest, unit))
    pressure, state = np.full(noise.shape, np.inf), unit
    for _ in range(60):
        directions = np.linalg.eigh(state)[1]
        along = [
            np.einsum("...i,...ij,...j", v, m, v)
            for m in (rest, unit)
            for v in (directions[..., 2], directions[..., 0])
        ]
        previous, pressure = pressure, np.minimum(pressure, bound(*along))
        if (pressure >= previous * (1 - 1e-13)).all():
            break
        state = np.where(
            np.isfinite(pressure)[..., None, None],
            rest + np.nan_to_num(pressure, posinf=0)[..., None, None] * unit,
            unit,
        )
    return pressure


def _search(count: int, footing: Any, ground: Ground, pressure_at: Callable[[Any], Any]) -> tuple[Any, Any, Any]:
    """The least pressure, its depth, and the depths that were sampled."""
    plane = footing._depth()
    breaks = [top for top, _ in ground.layers[1:]] + [d for d in (ground.water_table, plane) if np.any(d)]
    z, piece = minimum.sample_depths(count, _size(footing), plane, breaks)
    return *minimum.least(pressure_at, z, piece), z


def _exact(count: int, footing: Any, ground: Ground, poisson: Any) -> tuple[Any, Any]:
    unit_load, moment = footing._at_unit_pressure(), footing._without_pressure()
    layers, (x, y), names = strata(ground), footing._centroid(), [f"sigma_{c}" for c in COMPONENTS]
    programs = [
        stress_program(moment, poisson, ground, names),
        stress_program([unit_load], poisson, None, names),
    ]

    def pressure_at(z: Any) -> Any:
        rest, unit = (np.array(list(program.run(x, y, z).values())) for program in programs)
        s = by_layer(layers, z, lambda layer: sin(layer.soil.friction_angle))
        cohesion = by_layer(layers, z, lambda layer: layer.soil.cohesion * cos(layer.soil.friction_angle))
        return _first_yield(rest, unit, s, cohesion)

    net, depth, z = _search(count, footing, ground, pressure_at)
    if moment:
        check = stress_program([footing._with(pressure=net[:, None])], poisson, ground, ["yield_ratio"])
        yields = check.run(x, y, z)["yield_ratio"] > 1 + 1e-7
        refuse(yields, "a moment of {:g} yields the axis at every pressure", footing._moment())
    return net, depth


def _hruban(count: int, footing: Any, ground: Ground, poisson: Any) -> tuple[Any, Any]:
    layers, strip = strata(ground), isinstance(footing, RigidStrip)
    a = footing.width / 2 if strip else footing.radius
    for layer in layers:
        refuse(
            at_rest(layer.soil) > 1, "Hruban's forms need k0 <= 1, not {:g}: use method='exact'", at_rest(layer.soil)
        )
    if len(layers) == 1:
        (layer,) = layers
        frozen = a * 2**0.5 if strip else a
        weightless = layer.vertical(frozen) == layer.overburden
        factor, depth = hruban_constants(strip, layer.soil.friction_angle, np.where(weightless, poisson, 0.5))
        return np.ravel(factor * _margin(layer, frozen)), np.ravel(a * depth)

    def pressure_at(z: Any) -> Any:  # eqs 53 and 55
        s, u2 = by_layer(layers, z, lambda layer: sin(layer.soil.friction_angle)), a * a / (a * a + z * z)
        demand = 2 / np.pi * np.sqrt(u2) * (1 - u2 - s) if strip else u2 * ((1 - u2) * (3 - s) - 2 * s) / 4
        margin = np.maximum(by_layer(layers, z, lambda layer: _margin(layer, z)), 0)
        return divide(margin, np.maximum(demand, 0), np.inf)

    return _search(count, footing, ground, pressure_at)[:2]


def limit_pressure(footing: Load, ground: Ground, poisson: Value = 0.3, method: str = "exact") -> xr.Dataset:
    """The pressure at which Mohr-Coulomb yield first reaches the vertical through the footing's centre.

    Hruban (1943) expects lasting settlement to begin there. The footing's own pressure plays no part, and its moment
    stays as given. Every numeric argument broadcasts as in ``stress``.

    Args:
        method: "exact" is the least pressure over the whole axis, for any area load, with the full stress tensor.
            "hruban" is his closed forms for a ``RigidStrip`` or ``RigidCircle``: eqs 39 to 41 and the corrected 46 to
            49 for one weightless soil, eqs 52 and 54 for one soil with weight, and the least of eq. 53 or 55 for
            layers. Only the weightless circle depends on ``poisson``; for soil he takes 1/2.

    Returns:
        ``gross``, ``net`` (of the surcharge, as a load's pressure is) and the ``depth`` of first yield.
    """
    choose("method", method, ("exact", "hruban"))
    if not isinstance(footing, Load) or not footing._has_pressure():
        raise InputError(f"footing must be one area load, such as hs.RigidStrip(...), not {footing!r}")
    if method == "hruban" and (not isinstance(footing, (RigidStrip, RigidCircle)) or np.any(footing._moment())):
        raise InputError(
            f"method='hruban' needs a RigidStrip without moment or a RigidCircle, not {footing!r}: use 'exact'"
        )
    space, (poisson,) = broadcast(
        footing, as_ground(ground), results=("gross", "net", "depth"), poisson=(poisson, POISSON)
    )
    footing, ground = space.aligned(footing), space.aligned(ground)
    _check_stable(strata(ground))
    solve = _exact if method == "exact" else _hruban
    net, depth = np.empty(space.size), np.empty(space.size)
    for flat in batches(space.shape, max(1, 200_000 // (200 + 2 * len(ground.layers)))):
        pick = picker(space.shape, flat)
        net[flat], depth[flat] = solve(len(flat), footing.map(pick), ground.map(pick), pick(poisson))
    net, depth = net.reshape(space.shape), depth.reshape(space.shape)
    variables = {
        "gross": (net + ground.surcharge, "kPa", "gross limit pressure"),
        "net": (net, "kPa", "net limit pressure"),
        "depth": (depth, "m", "depth of first yield on the axis"),
    }
    return space.dataset(variables, method=method)
