"""One label for each contour, where it has the most room. Matplotlib's own choice would cover loads and names."""

from collections.abc import Sequence

import numpy as np
from matplotlib.contour import ContourSet
from matplotlib.path import Path

from halfspace.hints import Array
from halfspace.model.wording import rounded
from halfspace.plot.lettering import Lettering, text_width

_SIZE = 7.0
_LEAST_ROOM, _AMPLE_ROOM = 4.0, 12.0  # in points, from a label's centre to the next contour
_MOST_SAMPLES = 250


def _text(level: float) -> str:
    return rounded(level).replace("-", "−")


def _samples(path: Path, lettering: Lettering, margin: float) -> tuple[Array, Array]:
    """Places along a contour, and those of them at which it runs straight for this many points both ways."""
    vertices = np.asarray(path.vertices)
    if not len(vertices):
        return vertices, vertices
    starts = np.asarray(path.codes) == Path.MOVETO
    points, piece = lettering.in_points(vertices), np.cumsum(starts)
    walked = np.cumsum(np.where(starts, 0, np.hypot(*np.diff(points, axis=0, prepend=points[:1]).T)))
    count = int(np.clip(walked[-1] / 3, 1, _MOST_SAMPLES))
    here = np.searchsorted(walked, (np.arange(count) + 0.5) * walked[-1] / count)
    behind, ahead = (np.searchsorted(walked, walked[here] + way).clip(max=len(walked) - 1) for way in (-margin, margin))
    straight = (piece[behind] == piece[ahead]) & (np.hypot(*(points[ahead] - points[behind]).T) > 1.85 * margin)
    return vertices[here], vertices[here[straight]]


def label_contours(lettering: Lettering, sets: Sequence[tuple[ContourSet, Sequence[float]]]) -> None:
    """Label these levels of each set of lines."""
    chosen = [
        (lines, level, *_samples(path, lettering, text_width(_text(level), _SIZE) / 2 + 4))
        for lines, levels in sets
        for level, path in zip(map(float, lines.levels), lines.get_paths(), strict=True)
        if level in levels
    ]
    lettering.ax.apply_aspect()  # the gaps in the lines are cut on the screen
    for k, (lines, level, _, places) in enumerate(chosen):
        half, points = np.full(2, text_width(_text(level), _SIZE) / 2 + 3), lettering.in_points(places)
        free = lettering.are_free(points, half)
        others = lettering.in_points(np.vstack([np.full(2, np.inf), *(c[2] for c in chosen[:k] + chosen[k + 1 :])]))
        room = np.sqrt(((points[free, :1] - others[:, 0]) ** 2 + (points[free, 1:] - others[:, 1]) ** 2).min(axis=1))
        if not (room > _LEAST_ROOM).any():
            continue
        off_centre = np.hypot(*(points[free] / lettering.size - 0.5).T)
        best = np.argmax(np.where(room > _LEAST_ROOM, np.minimum(room, _AMPLE_ROOM) - off_centre, -np.inf))
        lettering.reserve_around(points[free][best], half)
        lines.clabel([level], manual=[tuple(places[free][best])], fmt=_text, fontsize=_SIZE, inline_spacing=2)
