"""From the values of a field to the colours of pixels, on the scales of the figures."""

from typing import NamedTuple, Self

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize
from numpy.typing import NDArray

from halfspace.hints import Array
from halfspace.plot.colours import Scale, bulk_range, field_scale, yield_scale
from halfspace.plot.polariscope import brightness, usual_fringe_value

Pixels = NDArray[np.uint8]
"""Numbers of colours in a palette."""

LINE, UNDEFINED = 254, 255
_GREYS = 254
_SAMPLE = 20_000  # values, from which a scale is chosen


class Shading(NamedTuple):
    """The ``colours`` below, between and above even ``levels``, in the unit shown. For fringes, their step."""

    picture: str
    levels: Array
    colours: list[str]

    @classmethod
    def fitted(cls, picture: str, values: Array) -> Self:
        """To values in the unit shown."""
        sample = values.ravel()[:: max(1, values.size // _SAMPLE) | 1]
        if picture == "fringes":
            greys = np.linspace(0, 255, _GREYS).astype(int)
            return cls(picture, np.array([usual_fringe_value(sample)]), ["#" + f"{grey:02x}" * 3 for grey in greys])
        scale = yield_scale(None) if picture == "yield_ratio" else field_scale(sample, None)
        return cls(
            picture, scale.levels, _colours(scale._replace(cmap="magma") if picture == "isochromatics" else scale)
        )

    def suits(self, values: Array) -> bool:
        """A scale stays while a slider moves, or nothing would seem to change. But not once it hides the field."""
        if self.picture == "yield_ratio":
            return True
        low, high = bulk_range(values.ravel()[:: max(1, values.size // _SAMPLE) | 1])
        first, last = (0, 5 * self.levels[0]) if self.picture == "fringes" else self.levels[[0, -1]]
        span = last - first
        return bool(low == high or (first - span < low and high < last + span and high - low > span / 6))

    @property
    def palette(self) -> NDArray[np.uint32]:
        """A colour for each number that ``pixels`` gives, as the four bytes of RGBA."""
        line = "#000000" if self.picture == "yield_ratio" else "#d9d9d9"
        colours = [*self.colours, *["#ffffff"] * (LINE - len(self.colours)), line, "#b8b8b8"]
        return np.frombuffer(bytes.fromhex("".join(f"{colour[1:]}ff" for colour in colours)), np.uint32)

    def pixels(self, values: Array) -> Pixels:
        """Of a map in the unit shown."""
        undefined = np.isnan(values)
        if self.picture == "fringes":
            order = np.where(undefined, 0, values).astype(np.float32) * np.float32(2 / self.levels[0])
            shades = (brightness(order, dark_field=True) * (_GREYS - 1)).astype(np.uint8)
        else:
            step = self.levels[1] - self.levels[0]
            with np.errstate(invalid="ignore", over="ignore"):
                bands = values.astype(np.float32)
                bands *= np.float32(1 / step)
                bands += np.float32(1 + 1e-5 - self.levels[0] / step)  # so that the lowest level itself is within
                shades = np.clip(bands, 0, len(self.levels), out=bands).astype(np.uint8)
        if self.picture in ("yield_ratio", "isochromatics"):
            _outline(shades, values >= 1 if self.picture == "yield_ratio" else shades.copy())
        shades[undefined] = UNDEFINED
        return shades


def _outline(shades: Pixels, regions: NDArray[np.generic]) -> None:
    shades[1:][regions[1:] != regions[:-1]] = LINE
    shades[:, 1:][regions[:, 1:] != regions[:, :-1]] = LINE


def _colours(scale: Scale) -> list[str]:
    levels, cmap = scale.levels, colormaps.get_cmap(scale.cmap)
    middles = np.r_[levels[0] - 1e-9 * np.ptp(levels), (levels[1:] + levels[:-1]) / 2, levels[-1] + np.ptp(levels)]
    norm = scale.norm or Normalize(levels[0], levels[-1])
    return ["#{:02x}{:02x}{:02x}".format(*colour[:3]) for colour in np.asarray(cmap(norm(middles), bytes=True))]
