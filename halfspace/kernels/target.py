"""The processor that Numba compiles for. Its settings, such as NUMBA_CPU_NAME, can make that other than the host."""

import functools
from typing import NamedTuple

from numba.core.registry import cpu_target


class Target(NamedTuple):
    """As LLVM names it. ``features`` is a list such as "+avx2,-avx512f"."""

    triple: str
    processor: str
    features: str


@functools.cache
def target() -> Target:
    """Asked of the code generator itself, so that no setting is missed."""
    return Target(*cpu_target.target_context.codegen().magic_tuple())


def width_of(features: str) -> int:
    """The bits of the widest vector registers that these features surely give.

    LLVM reads the list in order, and turning a feature off also turns off all that build on it.
    """
    ladder = ["sse", "sse2", "sse3", "ssse3", "sse4.1", "sse4.2", "avx", "avx2", "fma", "f16c", "avx512f"]
    reached = -1
    for feature in features.split(","):
        sign, name = feature.strip()[:1], feature.strip()[1:]
        if name in ladder:
            step = ladder.index(name)
            reached = max(reached, step) if sign == "+" else min(reached, step - 1)
    if reached == ladder.index("avx512f") and "-evex512" not in features:
        return 512
    return 256 if reached >= ladder.index("avx") else 128


@functools.cache
def register_bits() -> int:
    """Width of the target's vector registers."""
    return width_of(target().features)
