"""Values that are allowed, but that no soil has. Most are a right number in another unit."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.doubts import doubt, warn
from halfspace.hints import Numbers, Pair
from halfspace.model import units
from halfspace.model.values import Checked, labelled


class _Band(NamedTuple):
    """Suspect values, strictly between two ends. The text follows "name = value", and may show the value again."""

    low: float
    high: float
    text: str
    whole_sweep: bool = False  # a sweep from 0 passes through it, so only its largest value is judged
    possible: bool = False  # rare but real, and so believed if it comes with its unit


_PCF = "kN/m^3 is heavier than any soil, and looks like pcf: write '{0:g} pcf'"
_WEIGHT = (
    _Band(
        1.3,
        2.45,
        "kN/m^3 looks like t/m^3: write '{0:g} tf/m3', or '{0:g} kN/m3' if it is a lightweight fill",
        whole_sweep=True,
        possible=True,
    ),
    _Band(40, 76, _PCF),  # steel lies between this band and the next
    _Band(79, 300, _PCF),
    _Band(math.nextafter(300, 0), 4000, "kN/m^3 looks like kg/m^3: write '{0:g} kgf/m3'"),
    _Band(math.nextafter(4000, 0), math.inf, "kN/m^3 looks like N/m^3: write '{0:g} N/m3'"),
)
_PERMEABILITY = (
    _Band(1, math.inf, "m/s is more than that of rockfill: give its unit, as in '{0:g} m/day'"),
    _Band(0, 1e-15, "m/s is less than that of intact rock: give the hydraulic conductivity in m/s, not an area"),
)
_MEGAPASCALS = "kPa is softer than such a soil can be, and looks like MPa: write '{0:g} MPa'"
_ROUNDED = 0.15  # how far two moduli of a report may disagree, each being a round number
_PERCENT = "is beyond that of peat, and looks like a percentage: give it as a plain ratio"
_BANDS = {
    "unit_weight": _WEIGHT,
    "saturated_unit_weight": _WEIGHT,
    "water_unit_weight": (
        _Band(0, 9, "kN/m^3 is not that of water: give its unit, as in '{0:g} tf/m3'"),
        _Band(13, math.inf, "kN/m^3 is not that of water: give its unit, as in '62.4 pcf' or '1000 kgf/m3'"),
    ),
    "friction_angle": (
        _Band(0.1, 1.1, "degrees looks like radians: write '{0:g} rad'", whole_sweep=True, possible=True),
        _Band(70, 90, "degrees is more than any soil or rock has: check the value"),
    ),
    "k0": (_Band(5, math.inf, "is more than any ground has: give the ratio of horizontal to vertical stress"),),
    "permeability": _PERMEABILITY,
    "horizontal_permeability": _PERMEABILITY,
    "modulus": (_Band(0, 50, _MEGAPASCALS),),
    "young": (_Band(0, 50, _MEGAPASCALS),),
    "compression_index": (_Band(18, math.inf, _PERCENT),),
    "void_ratio": (_Band(30, math.inf, _PERCENT),),
    "ocr": (_Band(100, math.inf, "is more than any soil has: if it is a pressure, give it as preconsolidation"),),
    "consolidation_coefficient": (
        _Band(0.02, math.inf, "m^2/s would drain a clay in seconds, and looks like m^2/year: write '{0:g} m2/year'"),
    ),
}
_ORDERED = (
    (
        "modulus",
        "unloading_modulus",
        0.0,
        "unloading_modulus = {1:g} kPa is below modulus = {0:g} kPa, but soil is stiffer on unloading: check its unit",
    ),
    (
        "recompression_index",
        "compression_index",
        0.0,
        "recompression_index = {:g} exceeds compression_index = {:g}, but a soil is stiffer on reloading: swap them",
    ),
    (
        "unit_weight",
        "saturated_unit_weight",
        0.2,  # tables of buoyant weights take water as 10 kN/m^3, and we add 9.81
        "saturated_unit_weight = {1:g} is below unit_weight = {0:g}: give the total weight under water, not the "
        "buoyant one",
    ),
)


def has_unit(value: object) -> bool:
    """Whether a value, as it was given, says what its numbers mean."""
    if isinstance(value, (list, tuple)):
        return any(map(has_unit, value))
    if isinstance(value, xr.DataArray):
        return "units" in value.attrs or has_unit(value.data)
    if isinstance(value, str):
        return bool(units.split(value, "value")[1])
    return units.is_quantity(value) or np.asarray(value).dtype.kind == "m"


def doubt_value(name: str, value: Checked, given: object) -> None:
    """Warn of a checked argument that lies in a suspect band. ``given`` is what the user wrote for it."""
    _doubt_values({name: value}, {name: given})


def _doubt_values(values: Mapping[str, Checked | None], given: Mapping[str, object]) -> None:
    said = []  # both weights of a soil are in the same wrong unit, which is one doubt
    for name, value in values.items():
        if value is None or name not in _BANDS:
            continue
        for band in _BANDS[name]:
            found = value if isinstance(value, float) else _judged(np.asarray(value), band)
            if band.low < found < band.high and band.text not in said and not (band.possible and has_unit(given[name])):
                said.append(band.text)
                warn(f"{name} = {found:g} {band.text.format(found)}", kind=band.text)


def _judged(values: Numbers, band: _Band) -> float:
    """The value of a sweep that stands for it."""
    inside = band.whole_sweep | ((values > band.low) & (values < band.high))
    return float(np.max(values, where=inside, initial=-math.inf))


def doubt_soil(values: Mapping[str, Checked | None], given: Mapping[str, object]) -> None:
    """Warn of each implausible argument of a soil, and of those that contradict each other."""
    _doubt_values(values, given)
    for lesser, greater, slack, message in _ORDERED:
        if (low := values[lesser]) is not None and (high := values[greater]) is not None:
            a, b = _closest(low, high)
            doubt(a > b * (1 + 1e-9) + slack, message, a, b)
    for name in ("modulus", "young"):
        if (modulus := values[name]) is not None and (weight := values["unit_weight"]) is not None:
            # Only peat and mud are this soft, and they are light.
            heavy, soft = _closest(weight, modulus)
            wrong = (heavy >= 17) & (soft >= 50) & (soft < 250)
            doubt(wrong, f"{name} = {{0:g}} {_MEGAPASCALS}", soft, kind=_MEGAPASCALS)
    if (young := values["young"]) is not None and (modulus := values["modulus"]) is not None:
        _doubt_moduli(young, modulus, values["poisson"])


def _doubt_moduli(young: Checked, modulus: Checked, poisson: Checked | None) -> None:
    """E = M (1 + nu)(1 - 2 nu)/(1 - nu), which no Poisson's ratio takes above M."""
    remedy = "A settlement takes the modulus, and the elastic layers take young: check their units, or give only one"
    if poisson is None:
        given, most = _closest(young, modulus)
        message = "young = {:g} kPa exceeds modulus = {:g} kPa, so they cannot both hold for any poisson"
        doubt(given > most * (1 + 1e-9), f"{message}. {remedy}", given, most)
        return
    nu = labelled(poisson, "poisson")
    try:
        implied = labelled(modulus, "modulus") * ((1 + nu) * (1 - 2 * nu) / (1 - nu))
    except ValueError:  # sweeps that do not fit together, which the call refuses by name
        return
    for given, fitting in (_closest(young, implied), _closest(implied, young)[::-1]):
        if np.any(wrong := np.abs(given - fitting) > _ROUNDED * given):
            message = "young = {:g} kPa and modulus cannot both hold: with this poisson the modulus gives {:.4g} kPa"
            doubt(wrong, f"{message}. {remedy}", given, fitting)
            return


def _closest(low: Checked, high: Checked) -> Pair:
    """Two arguments side by side if they vary together, or else the largest of one and the least of the other."""
    if isinstance(low, float) and isinstance(high, float):
        return low, high
    if isinstance(low, xr.DataArray) and isinstance(high, xr.DataArray):
        shared = [dim for dim in low.dims if low.sizes[dim] == high.sizes.get(dim)]
        largest = low.max([dim for dim in low.dims if dim not in shared])
        return largest.values, high.min([dim for dim in high.dims if dim not in shared]).transpose(*shared).values
    return float(np.max(low)), float(np.min(high))
