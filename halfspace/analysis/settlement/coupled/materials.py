"""What consolidation needs to know of a layer, once every sweep is fixed."""

import math
from typing import NamedTuple

import numpy as np

from halfspace.analysis.consolidation.flow import STIFFEST, coefficient, horizontal_coefficient
from halfspace.hints import Array
from halfspace.model.ground import Soil
from halfspace.solutions.consolidation.curves import Curves

# Without any compressibility a soil would have no permeability either, as cv is given.
_LEAST_SLOPE, _LEAST_SHARE = 1e-30, 0.01
_CLEAR_SHARE, _CLEAR_STRESS = 0.1, 2.0  # a knee so far above the overburden, with the second in kPa, counts in full


class Material(NamedTuple):
    """Slopes are strains for a unit rise of the stress, or of its natural logarithm. All are 0 for a rigid layer."""

    logarithmic: bool = False
    reloading: float = 0.0
    virgin: float = 0.0
    preconsolidation: float = 0.0
    ocr: float = 1.0
    cv: float = 0.0  # 0 for a soil that drains freely
    ch: float = 0.0
    creep: float = 0.0  # the strain for a tenfold time

    def curves(self, overburden: Array) -> Curves:
        """At depths with this overburden."""
        overburden, ones = np.maximum(overburden, 1e-9), np.ones_like(overburden)
        knee = np.maximum(np.maximum(self.ocr * overburden, self.preconsolidation) - overburden, 0)
        if self.logarithmic:
            return Curves(overburden, self.reloading * ones, self.virgin * ones, knee, np.log1p(knee / overburden))
        return Curves(0 * ones, self.reloading * ones, self.virgin * ones, knee, knee)

    def flow_curves(self, overburden: Array) -> Curves:
        """The curves of first loading, which set storage and permeability, and so must rise everywhere.

        Their knee fades as it nears the overburden. Or else the permeability of a normally consolidated soil would
        drop by Cc/Cr wherever its stress falls by a hair, and the flow would have no stable solution.
        """
        virgin = max(self.virgin, _LEAST_SLOPE, _LEAST_SHARE * self.reloading)
        curves = self._replace(virgin=virgin).curves(overburden)
        sharpness = np.minimum(curves.knee / (_CLEAR_SHARE * overburden + _CLEAR_STRESS), 1)
        return curves._replace(reloading=virgin * max(self.reloading / virgin, _LEAST_SHARE) ** sharpness)

    @property
    def has_knee(self) -> bool:
        """Whether its flow curves can have one."""
        return self.reloading != self.virgin and (self.ocr > 1 or self.preconsolidation > 0)


def material_of(soil: Soil, water_unit_weight: float) -> Material:
    """A soil that lacks its compressibility is rigid and drains freely; whoever needs it refuses it first."""
    if soil.compression_index is not None and soil.void_ratio is not None:
        per_e_fold = 1 / (math.log(10) * (1 + soil.void_ratio))
        reloading, virgin = (soil.recompression_index or 0.0) * per_e_fold, soil.compression_index * per_e_fold
    elif soil.compression_index is None and soil.modulus is not None:
        modulus = min(float(soil.modulus), STIFFEST)
        reloading, virgin = 1 / (soil.unloading_modulus or modulus), 1 / modulus
    else:
        return Material()
    cv = coefficient(soil, water_unit_weight)
    return Material(
        logarithmic=soil.compression_index is not None,
        reloading=float(reloading),
        virgin=float(virgin),
        preconsolidation=float(soil.preconsolidation or 0.0),
        ocr=float(soil.ocr or 1.0),
        cv=float(cv or 0.0),
        ch=0.0 if cv is None else float(horizontal_coefficient(soil, cv)),
        creep=float((soil.secondary_compression_index or 0.0) / (1 + (soil.void_ratio or 0.0))),
    )


def initial_compressibility(curves: Curves) -> Array:
    """m_v before loading."""
    slope = np.where(curves.knee > 0, curves.reloading, curves.virgin)
    return slope / np.where(curves.overburden > 0, curves.overburden, 1.0)


def joined(parts: list[Curves]) -> Curves:
    """The curves of several stretches, one after another."""
    return Curves._make(np.concatenate(columns) for columns in zip(*parts, strict=True))
