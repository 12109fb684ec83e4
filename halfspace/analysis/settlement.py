"""Settlement as the one-dimensional compression of the layers under the elastic increase in vertical stress."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from halfspace.analysis.consolidation.flow import TIME, coefficient
from halfspace.errors import InputError, refuse
from halfspace.field import memory, record
from halfspace.field.evaluate import sweeps_of
from halfspace.field.fields import pressure_rounding, stress_program
from halfspace.field.space import Space
from halfspace.model.any_load import Load, as_loads
from halfspace.model.base import Argument
from halfspace.model.ground import Ground, Soil, Stratum, as_ground, by_layer, strata
from halfspace.model.values import DEPTH, POISSON, POSITION, SIZE, Rule, Value, checked
from halfspace.numerics import diffusion
from halfspace.numerics.arrays import batches, divide, picker, side_by_side
from halfspace.numerics.quadrature import integrate
from halfspace.numerics.roots import bisect, last_true

_LADDER = np.geomspace(1e-3, 1e5, 129)


def _check_soil(soil: Soil, number: int) -> None:
    if soil.compression_index is None:
        refuse(soil.modulus is None, f"layer {number} needs a modulus, or a compression_index and a void_ratio")
        return
    refuse(soil.void_ratio is None, f"layer {number} needs a void_ratio beside its compression_index")
    preloaded = soil.ocr is not None or soil.preconsolidation is not None
    refuse(
        preloaded and soil.recompression_index is None,
        f"layer {number} is preloaded, so it needs a recompression_index",
    )


def _strain(layer: Stratum, z: Any, increase: Any, noise: Any) -> tuple[Any, Any]:
    """The vertical strain, and its rounding error."""
    soil = layer.soil
    if soil.compression_index is None:
        return increase / soil.modulus, noise / soil.modulus
    before, inside = layer.vertical(z), z > layer.top
    refuse(
        inside & (before <= 0),
        "a compression_index needs an overburden, but there is none at {:.3g} m: give a unit_weight",
        z,
    )
    swelling = 0.0 if soil.recompression_index is None else soil.recompression_index
    ratio = divide(np.where(abs(increase) > noise, increase, 0.0), before, 0.0)
    refuse(
        inside & (ratio <= -1) & (swelling > 0),
        "the loads leave no effective stress at {:.3g} m, where compression indices fail: "
        "start lower with top=, or use a modulus",
        z,
    )
    peak = divide(soil.preconsolidation, before, 1.0) if soil.preconsolidation is not None else soil.ocr
    whole, preloaded = np.log1p(np.maximum(ratio, -1 + 1e-16)), 0.0 if peak is None else np.log(np.maximum(peak, 1))
    virgin, per_decade = np.maximum(whole - preloaded, 0), math.log(10) * (1 + soil.void_ratio)
    strain = (swelling * (whole - virgin) + soil.compression_index * virgin) / per_decade
    return strain, divide(2 * noise * (soil.compression_index + swelling), before + np.maximum(increase, 0), 0.0)


class _Columns:
    """The vertical lines under all points, for all combinations of the model, addressed by flat indices."""

    def __init__(self, loads: list[Load], ground: Ground, poisson: Any, x: Any, y: Any, limits: list[Any]) -> None:
        self.program, self.ground, self.x, self.y = (
            stress_program(loads, poisson, None, ["delta_sigma_zz"]),
            ground,
            x,
            y,
        )
        swept = [argument.value for argument in ground.arguments()]
        self.shape, self.noise = self.program.shape(x, y, *swept, *limits), pressure_rounding(loads) / 4
        depths = [load._depth() for load in loads]
        self.planes = [
            *{0.0, *(d for d in depths if isinstance(d, float))},
            *(d for d in depths if not isinstance(d, float)),
        ]

    def increase(self, pick: Any, z: Any) -> Any:
        program = self.program.with_arrays([pick(array) for array in self.program.arrays])
        return program.run(pick(self.x), pick(self.y), z)["delta_sigma_zz"]

    def cutoff_depth(self, flat: Any, share: Any, depth: Any) -> Any:
        """The greatest depth at which the increase is still that share of the overburden."""
        pick = picker(self.shape, flat)
        layers = strata(self.ground.map(pick))

        def faded(z: Any) -> Any:
            overburden = by_layer(layers, z, lambda layer: layer.vertical(z))
            return abs(self.increase(pick, z)) <= np.maximum(pick(share) * overburden, pick(self.noise))

        planes = [pick(plane) for plane in self.planes]
        deepest = side_by_side(len(flat), planes)[:, -1:]
        z = side_by_side(len(flat), [*planes, _LADDER, *([deepest + _LADDER] if deepest.any() else [])])
        strong = ~faded(z)
        refuse(
            strong[:, -1:] & np.isinf(pick(depth)),
            "the increase never falls below the cutoff: give a unit_weight or a depth",
        )
        found = bisect(faded, *last_true(strong, z), steps=36)
        return np.minimum(np.where(strong.any(axis=1, keepdims=True), found, 0.0), pick(depth))[:, 0]

    def compression(self, flat: Any, layer: Stratum, top: Any, bottom: Any) -> Any:
        """Of one layer between two depths within it."""
        pick = picker(self.shape, flat)
        inner = [np.clip(pick(depth), pick(top), pick(bottom)) for depth in (*self.planes, layer.wet)]

        def strain(rows: Any, z: Any) -> tuple[Any, Any]:
            pick = picker(self.shape, flat[rows])
            here = Stratum._make([*map(pick, layer[:-1]), layer.soil.map(pick)])
            return _strain(here, z, self.increase(pick, z), pick(self.noise))

        return integrate(strain, side_by_side(len(flat), [pick(top), pick(bottom), *inner]))

    def everywhere(self, function: Any, *arguments: Any) -> Any:
        """The function's values for all columns, a few at a time, so that the 3-D field never exists."""
        size = max(16, 8192 // len(self.planes))
        return np.concatenate([function(flat, *arguments) for flat in batches(self.shape, size)]).reshape(self.shape)


def _degree(layer: Stratum, ground: Ground, time: Any, depth: Any) -> Any:
    cv = coefficient(layer.soil, ground.water_unit_weight)
    if cv is None:
        refuse(
            layer.soil.compression_index is not None,
            "with time, a layer with a compression_index needs a consolidation_coefficient",
        )
        return 1.0
    bottom = np.where(np.isinf(layer.bottom), depth, layer.bottom)
    refuse(
        np.isinf(bottom),
        "the last layer consolidates but has no bottom, so no drainage path: give a depth, or a layer below it",
    )
    path = np.maximum(bottom - layer.top, 1e-30) / (2 if layer.soil.drainage == "both" else 1)
    return diffusion.Layer(1.0, 1.0).degree(cv * time / path**2)


def settlement(
    loads: Load | Iterable[Load],
    ground: Ground,
    *,
    x: Value,
    y: Value = 0.0,
    depth: Value = None,
    cutoff: Value = None,
    top: Value = 0.0,
    time: Value = None,
    poisson: Value = 0.3,
) -> xr.Dataset:
    """The ``settlement`` in m: the vertical strain, integrated from ``top`` to ``depth``.

    A layer with a ``compression_index`` follows the logarithmic law, with its ``recompression_index`` below the
    preconsolidation pressure and for unloading (without one it does not swell). Any other uses its constrained
    ``modulus``. All arguments broadcast as in ``stress``. Right under a point or line load the result is NaN.

    Args:
        cutoff: Stop where the increase has finally fallen below this share of the effective overburden, such as 0.2,
            or at ``depth`` if that comes first. Each point gets its own ``cutoff_depth``.
        top: The level whose settlement is wanted. For buried loads give their depth, or the stretched soil above
            them counts too.
        time: Seconds since loading. A layer with a ``consolidation_coefficient``, or with ``permeability`` and
            ``modulus``, has then reached its mean degree of consolidation for a uniform initial pressure. The others
            settle at once. The last layer ends at ``depth``.
        poisson: Matters only for buried loads.
    """
    loads, ground = as_loads(loads), as_ground(ground)
    if depth is None and cutoff is None:
        raise InputError("settlement needs a depth to stop at, or a cutoff such as 0.2 (a share of the overburden)")
    given = {
        "poisson": (poisson, POISSON), "top": (top, DEPTH), "depth": (depth, SIZE),
        "cutoff": (cutoff, Rule("1", 0.0, 1.0, "(]")), "time": (time, TIME),
    }  # fmt: skip
    settings = [
        Argument(n, checked(v, n, rule), rule.unit)
        for n, (v, rule) in given.items()
        if v is not None or n in ("poisson", "top")
    ]
    axes = [Argument(name, checked(value, name, POSITION), "m") for name, value in (("y", y), ("x", x))]
    space = Space([*sweeps_of(loads, ground), *settings], axes, ("settlement", "cutoff_depth"))
    memory.check_fits(48 * space.size, f"a settlement at {space.size:,} points", "ask for fewer")
    attrs = record.attributes(space, loads, ground, **{setting.name: setting.value for setting in settings})
    values = {argument.name: space.align(argument.value) for argument in (*settings, *axes)}
    poisson, top, depth, cutoff, time = (
        values["poisson"],
        values["top"],
        values.get("depth", math.inf),
        values.get("cutoff"),
        values.get("time"),
    )
    refuse(depth <= top, "depth must lie below top = {:g}, not at {:g}", top, depth)

    ground = ground.map(space.align)
    columns = _Columns(
        [load.map(space.align) for load in loads], ground, poisson, values["x"], values["y"], [top, depth, cutoff]
    )
    end = depth if cutoff is None else columns.everywhere(columns.cutoff_depth, cutoff, depth)
    total = np.zeros(space.shape)
    for number, layer in enumerate(strata(ground), start=1):
        start = np.maximum(layer.top, top)
        stop = np.maximum(np.minimum(layer.bottom, end), start)
        if np.any(stop > start):
            _check_soil(layer.soil, number)
            degree = 1.0 if time is None else _degree(layer, ground, time, depth)
            total += degree * columns.everywhere(columns.compression, layer, start, stop)
    variables = {"settlement": (total, "m", "settlement")}
    if cutoff is not None:
        variables["cutoff_depth"] = (end, "m", "depth at which the sum stops")
    return space.dataset(variables, **attrs)
