"""Placing texts on a map so that none covers another.

Sizes are in points, and are estimated from the number of letters: to measure them would mean to draw the figure.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from halfspace.hints import Array, Booleans
from halfspace.plot.labels import literal

SIZE = 7.5
LINE = 1.25 * SIZE
GAP = 3.5  # between a text and what it names
MOST_TAGS = 200
_LETTER = 0.6  # of the size
_LONGEST = 40
CARD = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "boxstyle": "round,pad=0.15"}


class Tag(NamedTuple):
    """A text beside the point (x, y), in the units of the axes. ``ha`` and ``va`` are its sides that face it."""

    lines: Sequence[str]
    x: float
    y: float
    ha: Literal["left", "center", "right"] = "center"
    va: Literal["top", "center", "bottom"] = "bottom"
    upright: bool = True

    @property
    def shown(self) -> list[str]:
        """The lines that are not empty, cut to a length that a figure can hold."""
        return [line if len(line) <= _LONGEST else f"{line[: _LONGEST - 1]}…" for line in self.lines if line]

    @property
    def side(self) -> Array:
        """The direction in which it stands off its point."""
        return np.array([{"left": 1, "right": -1}.get(self.ha, 0), {"bottom": 1, "top": -1}.get(self.va, 0)])


def text_width(text: str, size: float = SIZE) -> float:
    """In points."""
    return _LETTER * size * len(text)


def points_per_unit(ax: Axes) -> Array:
    """Along both axes of a map, whose box shrinks to its aspect."""
    box, aspect = ax.get_position(original=True).transformed(ax.figure.transSubfigure), float(ax.get_aspect())
    across = min(box.width / np.ptp(ax.get_xlim()), box.height / (aspect * np.ptp(ax.get_ylim())))
    return np.array([across, aspect * across]) * 72 / ax.figure.dpi


class Lettering:
    """The texts of one map, whose limits are final, and the room that they and the symbols take."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        self._origin = np.array([left, bottom])
        self._scale = points_per_unit(ax) * np.sign([right - left, top - bottom])
        self.size = self.in_points(np.array([right, top]))
        self._taken = np.empty((0, 2, 2))  # the lower left and the upper right corner of each box

    def in_points(self, places: Array) -> Array:
        """From the lower left corner of the map."""
        return (places - self._origin) * self._scale

    def reserve(self, corner: tuple[float, float], opposite: tuple[float, float]) -> None:
        """Keep texts off a box, which is in the units of the axes."""
        box = np.sort(self.in_points(np.array([corner, opposite])), axis=0)
        self._taken = np.concatenate([self._taken, [box]])

    def reserve_outline(self, corners: Array) -> None:
        """The same for the four sides of the box around some points."""
        (left, low), (right, high) = corners.min(axis=0), corners.max(axis=0)
        for side in ((left, high), (right, low)):
            self.reserve((left, low), side)
            self.reserve(side, (right, high))

    def reserve_around(self, centre: Array, half: Array) -> None:
        """The same in points."""
        self._taken = np.concatenate([self._taken, [[centre - half, centre + half]]])

    def are_free(self, centres: Array, half: Array) -> Booleans:
        """Whether boxes of this half size, in points, lie on the map and clear of all that is there."""
        low, high = centres - half, centres + half
        covers = np.any(
            np.all((low[:, None] < self._taken[:, 1]) & (high[:, None] > self._taken[:, 0]), axis=2), axis=1
        )
        return np.asarray(np.all((low > -0.5) & (high < self.size + 0.5), axis=1) & ~covers)

    def _holds(self, tag: Tag) -> bool:
        point = self.in_points(np.array([tag.x, tag.y]))
        return bool(((point > -0.5) & (point < self.size + 0.5)).all())

    def _take(self, tag: Tag) -> Array | None:
        """Find room for a tag, and return its offset from its point. At the map's sides it moves inwards."""
        lines, point = tag.shown, self.in_points(np.array([tag.x, tag.y]))
        if not lines or not self._holds(tag):
            return None
        half = np.array([max(map(text_width, lines)) + 2, LINE * len(lines)])[:: 1 if tag.upright else -1] / 2
        wanted = point + tag.side * (GAP + half)
        centre = np.array([np.clip(wanted[0], half[0], self.size[0] - half[0]), wanted[1]])
        if not self.are_free(centre[None], half)[0]:
            return None
        self.reserve_around(centre, half)
        return GAP * tag.side + centre - wanted

    def _is_crowded(self, places: Sequence[Sequence[Tag]]) -> bool:
        before, wanted = self._taken, [own for own in places if own[0].shown and self._holds(own[0])]
        left_out = sum(all(self._take(tag) is None for tag in own) for own in wanted)
        self._taken = before
        return 4 * left_out > len(wanted)

    def write_all(self, places: Sequence[Sequence[Tag]]) -> None:
        """Tags of one kind, each at the first of its places that is free. In a crowd all keep only their first line."""
        is_crowded = self._is_crowded(places)
        for choices in places:
            self.write(*(() if is_crowded else choices), *(tag._replace(lines=tag.shown[:1]) for tag in choices))

    def write(self, *choices: Tag) -> None:
        """The first of these for which there is room, if any."""
        for tag in choices:
            if (offset := self._take(tag)) is not None:
                self.ax.annotate(
                    literal("\n".join(tag.shown)), (tag.x, tag.y), tuple(offset), textcoords="offset points",
                    ha=tag.ha, va=tag.va, rotation=0 if tag.upright else 90, fontsize=SIZE, linespacing=1.1,
                    bbox=CARD, zorder=6, in_layout=False,
                )  # fmt: skip
                return
