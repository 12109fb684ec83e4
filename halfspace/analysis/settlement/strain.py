"""The vertical strain of a soil that cannot spread, under an increase in vertical stress."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from halfspace.doubts import doubt
from halfspace.errors import InputError, refuse
from halfspace.hints import Array, Numbers
from halfspace.model.ground import Stratum
from halfspace.numerics.arrays import Batch, divide
from halfspace.numerics.quadrature import Integrand


class StrainLaw(Protocol):
    """How one layer is compressed."""

    def take(self, batch: Batch) -> Self:
        """The law for some combinations of the sweep."""

    def strain(self, z: Array, increase: Array, rounding: Numbers) -> Integrand:
        """The strain at depths in the layer, with the error that the ``rounding`` of the increase leaves in it."""

    @property
    def largest(self) -> Numbers:
        """The strain beyond which the law means nothing."""

    def doubt(self, strain: Array, number: int) -> None:
        """Warn of a strain beyond that. ``number`` names the layer."""


@dataclass(frozen=True)
class Linear:
    """The increase over the constrained modulus."""

    modulus: Numbers

    def take(self, batch: Batch) -> "Linear":
        return Linear(batch.take(self.modulus))

    def strain(self, z: Array, increase: Array, rounding: Numbers) -> Integrand:
        return Integrand(increase / self.modulus, rounding / self.modulus)

    @property
    def largest(self) -> Numbers:
        return 0.2

    def doubt(self, strain: Array, number: int) -> None:
        message = (
            f"layer {number} is compressed by {{:.0%}}, far more than a constant modulus = {{:g}} kPa can describe: "
            "check the units of the modulus and the loads, or give a compression_index"
        )
        doubt(strain > self.largest, message, strain, self.modulus, kind="large strain")


@dataclass(frozen=True)
class Bilinear(Linear):
    """The same with the unloading modulus up to the preconsolidation pressure, which by default is the overburden."""

    layer: Stratum
    unloading_modulus: Numbers

    def take(self, batch: Batch) -> "Bilinear":
        return Bilinear(batch.take(self.modulus), self.layer.map(batch.take), batch.take(self.unloading_modulus))

    def strain(self, z: Array, increase: Array, rounding: Numbers) -> Integrand:
        soil, before = self.layer.soil, self.layer.vertical(z)
        greatest = (
            before * (1.0 if soil.ocr is None else soil.ocr) if soil.preconsolidation is None else soil.preconsolidation
        )
        excess = increase - np.maximum(greatest - before, 0)
        virgin = np.maximum(excess, 0)
        strain = (increase - virgin) / self.unloading_modulus + virgin / self.modulus
        knee = excess * (1 / self.modulus - 1 / self.unloading_modulus)
        return Integrand(strain, rounding / np.minimum(self.modulus, self.unloading_modulus), knee)


@dataclass(frozen=True)
class Logarithmic:
    """C log10(after / before) / (1 + e0), where C is Cr up to the preconsolidation pressure and Cc beyond it."""

    layer: Stratum
    compression_index: Numbers
    recompression_index: Numbers
    void_ratio: Numbers
    should_swell: bool  # under an excavation, but it has no Cr

    def take(self, batch: Batch) -> "Logarithmic":
        return Logarithmic(
            self.layer.map(batch.take),
            batch.take(self.compression_index),
            batch.take(self.recompression_index),
            batch.take(self.void_ratio),
            self.should_swell,
        )

    def strain(self, z: Array, increase: Array, rounding: Numbers) -> Integrand:
        cc, cr = self.compression_index, self.recompression_index
        before = self.layer.vertical(z)
        rise = divide(np.where(np.abs(increase) > rounding, increase, 0.0), before, 0.0)
        self._check_stress(z, before, rise)
        if self.should_swell:
            doubt(rise < -0.05, "a layer is unloaded, but does not swell: give it a recompression_index")
        whole = np.log1p(np.maximum(rise, -1 + 1e-16))
        excess, per_index = whole - self._log_ocr(before), math.log(10) * (1 + self.void_ratio)
        virgin = np.maximum(excess, 0)
        strain = (cr * (whole - virgin) + cc * virgin) / per_index
        noise = divide(2 * rounding * (cc + cr), before + np.maximum(increase, 0), 0.0)
        return Integrand(strain, noise, excess * ((cc - cr) / per_index))

    @property
    def largest(self) -> Numbers:
        return self.void_ratio / (1 + self.void_ratio)

    def doubt(self, strain: Array, number: int) -> None:
        message = (
            f"layer {number} is compressed by more than its pores, so its void ratio would be negative, and the "
            "settlement is too large: give it a modulus or a compression_index from a test over this range of stress"
        )
        doubt(strain > self.largest, message, kind="no pores")

    def _check_stress(self, z: Array, before: Numbers, rise: Array) -> None:
        """The logarithm needs an effective stress before and after loading, except at the very top of the layer."""
        inside = z > self.layer.top
        refuse(
            inside & (before <= 0),
            "a compression_index needs an overburden, but there is none at {:.3g} m: give a unit_weight",
            z,
        )
        refuse(
            inside & (rise <= -1) & (self.recompression_index > 0),
            "the loads leave no effective stress at {:.3g} m, where compression indices fail: "
            "start lower with top=, or use a modulus",
            z,
        )

    def _log_ocr(self, before: Numbers) -> Numbers:
        """How far the logarithm of the stress rises before it meets the virgin line."""
        soil = self.layer.soil
        ocr = soil.ocr if soil.preconsolidation is None else divide(soil.preconsolidation, before, 1.0)
        return 0.0 if ocr is None else np.log(np.maximum(ocr, 1))


def strain_law(layer: Stratum, number: int, unloads: Callable[[], bool] = lambda: False) -> StrainLaw:
    """The law that the layer's soil has the arguments for. ``number`` names the layer in an error.

    ``unloads`` says whether any load pulls. It takes a pass over the loads, so it is asked only where that matters.
    """
    soil = layer.soil
    if soil.compression_index is None:
        if soil.modulus is None:
            raise InputError(f"layer {number} needs a modulus, or a compression_index and a void_ratio, or young")
        return (
            Linear(soil.modulus)
            if soil.unloading_modulus is None
            else Bilinear(soil.modulus, layer, soil.unloading_modulus)
        )
    if soil.void_ratio is None:
        raise InputError(f"layer {number} needs a void_ratio beside its compression_index")
    if soil.recompression_index is None and (soil.ocr is not None or soil.preconsolidation is not None):
        raise InputError(f"layer {number} is preloaded, so it needs a recompression_index")
    swelling = 0.0 if soil.recompression_index is None else soil.recompression_index
    return Logarithmic(
        layer, soil.compression_index, swelling, soil.void_ratio, soil.recompression_index is None and unloads()
    )


def doubt_preconsolidation(layer: Stratum, number: int, top: Numbers, bottom: Numbers) -> None:
    """One pressure stands for the middle of a layer, so its lower part may well be normally consolidated."""
    soil = layer.soil
    if soil.preconsolidation is not None and soil.compression_index is not None:
        middle = (top + bottom) / 2
        overburden = layer.vertical(middle)
        message = (
            f"layer {number} has a preconsolidation of {{:g}} kPa, below its overburden of {{:.3g}} kPa at {{:.3g}} m, "
            "and is taken as normally consolidated there: check the value and its unit, or give an ocr"
        )
        low = (bottom > top) & (soil.preconsolidation < 0.9 * overburden)
        doubt(low, message, soil.preconsolidation, overburden, middle, kind="preconsolidation")
