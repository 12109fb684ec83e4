"""A legend that covers no curve."""

from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.path import Path

_CORNERS: Final = ("upper right", "upper left", "lower left", "lower right")
_MOST_ROWS = 18


def _is_clear(ax: Axes, legend: Legend) -> bool:
    """With a margin, as the layout may yet shrink the axes."""
    box = legend.get_window_extent()
    if box.width > 0.7 * ax.bbox.width or box.height > 0.6 * ax.bbox.height:
        return False
    box = box.padded(0.05 * ax.bbox.height)
    curves = (line.get_transform().transform(np.asarray(line.get_xydata())) for line in ax.lines)
    crossed = any(Path(curve[np.isfinite(curve).all(axis=1)]).intersects_bbox(box, filled=False) for curve in curves)
    return not (crossed or any(box.overlaps(text.get_window_extent()) for text in ax.texts))


def add_legend(ax: Axes, *, may_widen: bool) -> None:
    """In a free corner, or else beside the axes. The room for that comes from the figure if it may, or from them."""
    count = len(ax.get_legend_handles_labels()[1])
    if not count:
        return
    ax.get_xlim()  # which settles the limits
    legend = ax.legend(fontsize=8, ncols=1 + (count - 1) // _MOST_ROWS, loc="upper right")
    for corner in _CORNERS:
        legend.set_loc(corner)
        if _is_clear(ax, legend):
            return
    legend.set_loc("upper left")
    legend.set_bbox_to_anchor((1, 1))
    legend.set_frame_on(False)
    figure, needed = ax.figure.figure, legend.get_window_extent().width
    if not may_widen and figure.get_layout_engine() and needed > 0.35 * ax.bbox.width:  # which would be squeezed
        ax.legend(fontsize=8, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.17), frameon=False)
    elif may_widen:
        figure.set_figwidth(figure.get_figwidth() + needed / figure.dpi)
    elif figure.get_layout_engine() is None and (short := ax.bbox.x1 + 1.1 * needed - figure.bbox.x1) > 0:
        box = ax.get_position()
        ax.set_position((box.x0, box.y0, box.width * max(0.4, 1 - short / ax.bbox.width), box.height))
