"""The layers as the elastic problem sees them."""

import bisect
import math
from collections.abc import Iterable
from typing import NamedTuple, Self


class Material(NamedTuple):
    shear_modulus: float
    poisson: float


class Medium(NamedTuple):
    """The first top is the free surface. Neighbours differ."""

    tops: tuple[float, ...]
    materials: tuple[Material, ...]
    bedrock: float = math.inf

    @classmethod
    def of(cls, layers: Iterable[tuple[float, Material]], bedrock: float) -> Self:
        """From (top, material) pairs, of which equal neighbours become one."""
        kept: list[tuple[float, Material]] = []
        for top, material in layers:
            if not kept or kept[-1][1] != material:
                kept.append((top, material))
        return cls(tuple(top for top, _ in kept), tuple(material for _, material in kept), bedrock)

    def layer_at(self, z: float) -> int:
        """A boundary belongs to the layer below it, and the bedrock's to the last."""
        return bisect.bisect_right(self.tops, z) - 1

    def bottom(self, layer: int) -> float:
        """It may be infinite."""
        return self.tops[layer + 1] if layer + 1 < len(self.tops) else self.bedrock

    def below(self, level: float) -> Self:
        """What is left under a pit of that depth, with depths from its bottom."""
        first = self.layer_at(level)
        return type(self)(
            (0.0, *(top - level for top in self.tops[first + 1 :])), self.materials[first:], self.bedrock - level
        )

    def alone(self, layer: int) -> Self:
        """The half-space of that layer's material."""
        return type(self)((0.0,), (self.materials[layer],))

    @property
    def contrast(self) -> float:
        """The greatest shear modulus over the least."""
        moduli = [material.shear_modulus for material in self.materials]
        return max(moduli) / min(moduli)
