"""One label for each contour, where it has the most room. Matplotlib's own choice would cover loads and names."""

from collections.abc import Sequence
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.contour import ContourSet
from matplotlib.path import Path

from halfspace.hints import Array
from halfspace.model.wording import rounded
from halfspace.plot.lettering import Lettering, text_width

_SIZE = 7.0
_LEAST_ROOM, _AMPLE_ROOM = 4.0, 12.0  # in points, from a label's centre to the next contour
_MOST_SAMPLES = 250
# Older ones mix up the levels unless they search all for the nearest, which is slower and finds the same.
_CAN_SEARCH_ONE_LEVEL = matplotlib.__version_info__ >= (3, 11)


class _Samples(NamedTuple):
    """Places along a contour, and those of them at which it runs straight for as long as its label."""

    all: Array
    straight: Array


def _text(level: float) -> str:
    return rounded(level).replace("-", "−")


def _samples(path: Path, lettering: Lettering, margin: float) -> _Samples:
    """``margin`` is half the label, in points."""
    vertices = np.asarray(path.vertices)
    if not len(vertices):
        return _Samples(vertices, vertices)
    starts = np.asarray(path.codes) == Path.MOVETO
    points, piece = lettering.in_points(vertices), np.cumsum(starts)
    walked = np.cumsum(np.where(starts, 0, np.hypot(*np.diff(points, axis=0, prepend=points[:1]).T)))
    count = int(np.clip(walked[-1] / 3, 1, _MOST_SAMPLES))
    here = np.searchsorted(walked, (np.arange(count) + 0.5) * walked[-1] / count)
    behind, ahead = (np.searchsorted(walked, walked[here] + way).clip(max=len(walked) - 1) for way in (-margin, margin))
    straight = (piece[behind] == piece[ahead]) & (np.hypot(*(points[ahead] - points[behind]).T) > 1.85 * margin)
    return _Samples(vertices[here], vertices[here[straight]])


def label_contours(lettering: Lettering, lines: ContourSet, levels: Sequence[float]) -> None:
    """Label these levels."""
    paths = {float(level): path for level, path in zip(lines.levels, lines.get_paths(), strict=True) if level in levels}
    halves = {level: text_width(_text(level), _SIZE) / 2 + 3 for level in paths}
    samples = {level: _samples(path, lettering, halves[level] + 1) for level, path in paths.items()}
    lettering.ax.apply_aspect()  # the gaps in the lines are cut on the screen
    for level, own in samples.items():
        half = np.full(2, halves[level])
        places = own.straight[lettering.are_free(lettering.in_points(own.straight), half)]
        points = lettering.in_points(places)
        others = [lettering.in_points(samples[other].all) for other in samples if other != level]
        x, y = np.vstack([np.full(2, np.inf), *others]).T
        room = np.sqrt(((points[:, :1] - x) ** 2 + (points[:, 1:] - y) ** 2).min(axis=1))
        if (room > _LEAST_ROOM).any():
            off_centre = np.hypot(*(points / lettering.size - 0.5).T)
            best = np.argmax(np.where(room > _LEAST_ROOM, np.minimum(room, _AMPLE_ROOM) - off_centre, -np.inf))
            lettering.reserve_around(points[best], half)
            searched = [level] if _CAN_SEARCH_ONE_LEVEL else None
            lines.clabel(searched, manual=[tuple(places[best])], fmt=_text, fontsize=_SIZE, inline_spacing=2)
