"""The colour scale of a map."""

from typing import Literal, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, CenteredNorm, Colormap, ListedColormap, Normalize
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from halfspace.errors import InputError
from halfspace.hints import Array

_MOST_LABELS = 11


class Scale(NamedTuple):
    """The edges of the bands, the ends at which values go beyond them, and their colours."""

    levels: Array
    extend: Literal["neither", "min", "max", "both"]
    cmap: str | Colormap = "viridis"
    norm: Normalize | None = None

    def clip(self, values: Array) -> Array:
        """contourf leaves holes at infinities, and where rounding falls just outside the levels."""
        first, last = self.levels[[0, -1]]
        span = last - first
        low = first - span if self.extend in ("min", "both") else first + 1e-9 * span
        high = last + span if self.extend in ("max", "both") else last
        lifted = np.where(values == 0, 1e-9 * span, values) if first < 0 < last else values  # 0 is not negative
        return np.clip(lifted.astype(float), low, high)


def bulk_range(values: Array) -> tuple[float, float]:
    """The extremes, unless a singular edge makes them far exceed the bulk of the field."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 0.0, 1.0
    least, low, high, most = np.percentile(finite, [0, 0.3, 99.7, 100])
    room = 0.25 * (high - low)
    return (least, most) if room == 0 else (least if least > low - room else low, most if most < high + room else high)


def round_steps(low: float, high: float, most: int) -> Array:
    """Evenly spaced round numbers that cover a range in at most this many steps."""
    return np.asarray(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))


def _default_levels(values: Array) -> Array:
    """A trace of the other sign does not make the scale diverge."""
    low, high = bulk_range(values)
    small = 0.04 * max(-low, high)
    low, high = (0 if -small < low < 0 else low), (0 if 0 < high < small else high)
    return round_steps(low, high if high > low else low + 1, 18)


def levels_between(low: float, high: float) -> Array:
    """Round steps from the one exactly to the other."""
    steps = round_steps(low, high, 20)
    margin = 0.25 * (steps[1] - steps[0])
    return np.array([low, *steps[(steps > low + margin) & (steps < high - margin)], high])


def checked_levels(levels: ArrayLike) -> Array:
    """A user's edges of the bands."""
    steps = np.asarray(levels, float)
    if steps.ndim != 1 or steps.size < 2 or not (np.diff(steps) > 0).all():
        raise InputError(f"levels must be at least two rising numbers, not {levels!r}")
    return steps


def field_scale(values: Array, levels: ArrayLike | None) -> Scale:
    """Diverging about 0 for a field of both signs."""
    steps = _default_levels(values) if levels is None else checked_levels(levels)
    noise = 1e-3 * np.ptp(steps)
    below, above = (values < steps[0] - noise).any(), (values > steps[-1] + noise).any()
    scale = Scale(steps, "both" if below and above else "min" if below else "max" if above else "neither")
    if steps[0] < 0 < steps[-1]:
        return scale._replace(cmap="RdBu_r", norm=CenteredNorm(0, float(abs(steps).max())))
    return scale


def yield_scale(levels: ArrayLike | None) -> Scale:
    """Blue below 1 and red above, with the palest shades left out so that the step at 1 shows."""
    steps = np.arange(21) / 10 if levels is None else checked_levels(levels)
    safe = int((steps[1:] + steps[:-1] < 2).sum())
    shades = np.r_[np.linspace(0.48, 0.08, safe)[::-1], np.linspace(0.62, 0.9, len(steps) - 1 - safe)]
    colours = ListedColormap(colormaps["RdBu_r"](shades)).with_extremes(under="#053061", over="#67001f")
    return Scale(steps, "both" if steps[0] > 0 else "max", colours, BoundaryNorm(steps, len(shades)))


def round_levels(levels: Array) -> Array:
    """A few of the levels, as round as they come."""
    if len(levels) <= _MOST_LABELS:
        return levels
    step = levels[2] - levels[1]
    for every in (2, 4, 5, 10):
        chosen = levels[np.abs((levels / (every * step) + 0.5) % 1 - 0.5) < 1e-6]
        if 2 < len(chosen) <= _MOST_LABELS:
            return chosen
    return levels[:: -(-len(levels) // _MOST_LABELS)]


def inks(bands: ContourSet, levels: Array) -> list[str]:
    """For each level, a colour that can be read on the bands beside it."""
    shades = np.asarray(bands.to_rgba(np.asarray(levels)))[:, :3] @ [0.299, 0.587, 0.114]
    return ["white" if shade < 0.5 else "0.15" for shade in shades]
