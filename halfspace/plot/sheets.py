"""The figure on which maps stand: panels at one scale, with their title, colour bar, key and small print.

It is laid out by arithmetic. A layout engine would draw everything twice more, and leave the scale unknown until then.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from halfspace.plot.lettering import text_width

_SLIVER = 0.25  # the height of a section over its length, or the reverse, below which it is stretched
_STRETCHES = np.outer(10.0 ** np.arange(30), [1, 2, 3, 5]).ravel()
_PRINT_SIZE = 7.5
_is_unmanaged: ContextVar[bool] = ContextVar("is_unmanaged", default=False)


@contextmanager
def without_pyplot() -> Iterator[None]:
    """For another thread than the user's: within this block, new sheets get no window and show in no notebook."""
    token = _is_unmanaged.set(True)
    try:
        yield
    finally:
        _is_unmanaged.reset(token)


class Bar(NamedTuple):
    """A colour bar."""

    colours: ScalarMappable
    label: str
    ticks: Sequence[float] | None = None


def _grid_shape(swept: list[int], is_long: bool) -> tuple[int, int]:
    """Rows and columns. Two sweeps take one direction each, unless the rows would be too long."""
    if len(swept) == 2 and swept[1] <= 6:
        return swept[0], swept[1]
    count = math.prod(swept)
    columns = min(count, 2 if count in (4, 6) or (is_long and count <= 12) else 3 if count < 10 else 4)
    return math.ceil(count / columns), columns


def readable_stretch(shape: float) -> float:
    """The scale of depths over that of distances, for a section whose height is ``shape`` times its length."""
    slender = min(shape, 1 / shape)
    if slender >= _SLIVER:
        return 1.0
    stretch = float(_STRETCHES[slender * _STRETCHES <= 0.55][-1])
    return stretch if shape < 1 else 1 / stretch


def plain_ticks(ax: Axes, inches: float) -> None:
    """Map coordinates in full, and so few on an axis of this length that they do not touch."""
    ax.ticklabel_format(useOffset=False, scilimits=(-5, 10))
    if (letters := len(f"{max(map(abs, ax.get_xlim())):.0f}")) > 4:
        count = max(2, int(72 * inches / text_width("0" * (letters + 5), plt.rcParams["font.size"])))
        ax.xaxis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))


def _tick_width(axis: Axis) -> float:
    """Of its widest label, in inches."""
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    return max((text_width(label, 1.06 * plt.rcParams["font.size"]) for label in labels), default=0) / 72


class Sheet:
    """A new figure with a grid of panels, whose height is about ``shape`` times their width."""

    def __init__(self, swept: list[int], shape: float, *, is_long: bool = False) -> None:
        self.rows, self.columns = _grid_shape(swept, is_long)
        count, self._em = math.prod(swept), plt.rcParams["font.size"] / 72
        widest = (9.0 if is_long else 6.4) if count == 1 else (4.4 if is_long else 3.3)
        self.width = min(widest, (5.5 if count == 1 else 3.6) / shape)
        # Until ``finish``, each panel has its final width, and any height that it may come to need.
        new_figure = Figure if _is_unmanaged.get() else plt.figure
        self.figure = new_figure(figsize=(self.width, self.width * shape + 4))
        self.figure.set_layout_engine("none")
        self.axes = [self.figure.add_axes((0, 0, 1, 1)) for _ in range(count)]

    def label_rim(self, index: int) -> None:
        """Leave a panel the labels of its sides only in the first column, and at the foot of its own."""
        ax = self.axes[index]
        if index % self.columns:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
        if index + self.columns < len(self.axes):
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)

    def _height_of(self, ax: Axes) -> float:
        return float(self.width * float(ax.get_aspect()) * np.ptp(ax.get_ylim()) / np.ptp(ax.get_xlim()))

    def finish(self, title: str, small_print: str, bar: Bar | None) -> None:
        """Size the figure to its panels, and put all in place. A legend of the first panel goes below them."""
        em, height, legend = self._em, max(map(self._height_of, self.axes)), self.axes[0].get_legend()
        title_lines = max(len(ax.get_title().splitlines()) for ax in self.axes)
        gap_across, gap_down = 2.8 * em, (0.8 + 1.35 * title_lines) * em
        across = self.columns * (self.width + gap_across) - gap_across
        down = self.rows * (height + gap_down) - gap_down

        left, right = 2.9 * em + _tick_width(self.axes[0].yaxis), 8.2 * em if bar else 2 * em
        titles = title.splitlines() + self.axes[0].get_title().splitlines() * (len(self.axes) == 1)
        overhang = max(0, max((text_width(line, 72 * em) for line in titles), default=0) / 72 - across) / 2
        left, right = max(left, overhang + em), max(right, overhang + em)
        width = left + across + right

        lines = textwrap.wrap(small_print, int(72 * (width - 2 * em) / text_width("n", 0.92 * _PRINT_SIZE)))
        print_top = 0.5 * em + len(lines) * 1.3 * _PRINT_SIZE / 72
        bottom = print_top + (5.3 if legend else 3.6) * em
        top = gap_down + (2.4 if title else 0.6) * em
        self.figure.set_size_inches(width, bottom + down + top)

        for k, ax in enumerate(self.axes):
            row, column = divmod(k, self.columns)
            foot = bottom + (self.rows - 1 - row) * (height + gap_down)
            ax.set_position(self._box(left + column * (self.width + gap_across), foot, self.width, self._height_of(ax)))
            ax.set_title(ax.get_title(), y=1, fontsize=ax.title.get_fontsize())  # or it is measured at each drawing
        middle = (left + across / 2) / width
        if title:
            self.figure.suptitle(title, x=middle, y=1 - 0.6 * em / (bottom + down + top))
        if legend:
            legend.set_loc("lower center")
            legend.set_bbox_to_anchor((middle, (print_top - 0.3 * em) / (bottom + down + top)), self.figure.transFigure)
            legend.set_frame_on(False)
        if lines:
            x, y, _, _ = self._box(em, 0.5 * em, 0, 0)
            self.figure.text(x, y, "\n".join(lines), fontsize=_PRINT_SIZE, color="0.35", va="bottom")
        if bar:
            place = self.figure.add_axes(self._box(left + across + 1.1 * em, bottom, 1.3 * em, down))
            self.figure.colorbar(bar.colours, cax=place, label=bar.label, ticks=bar.ticks).minorticks_off()

    def _box(self, left: float, bottom: float, width: float, height: float) -> tuple[float, float, float, float]:
        """From inches to shares of the figure."""
        across, up = self.figure.get_size_inches()
        return left / across, bottom / up, width / across, height / up
