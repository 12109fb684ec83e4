"""What is drawn over the field: loads, boundaries and names, in the unit of the axes."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from halfspace.explorer.painter import Wish
from halfspace.explorer.scene import Scene, handle_of, moves_of
from halfspace.explorer.window import Window
from halfspace.field.trace import Trace
from halfspace.model.any_load import Load
from halfspace.model.display import Display
from halfspace.plot.captions import Acting, value_text
from halfspace.plot.sections import cuts_of
from halfspace.plot.symbols import SHEAR_COLOUR, Arrow, View, shapes_of

Columns = dict[str, list[object]]

_MOST_LOADS, _MOST_NAMES = 400, 40
_HEIGHT = 0.035  # of a load's symbol, as a share of the window's


def _columns(*names: str) -> Columns:
    return {name: [] for name in names}


def _append(columns: Columns, **row: object) -> None:
    for name, value in row.items():
        columns[name].append(value)


@dataclass
class Marks:
    """As the columns that the canvas draws from."""

    lines: Columns = field(default_factory=lambda: _columns("xs", "ys", "colour", "width", "dash"))
    blocks: Columns = field(default_factory=lambda: _columns("xs", "ys"))
    texts: Columns = field(default_factory=lambda: _columns("x", "y", "text", "anchor", "shift"))
    handles: Columns = field(default_factory=lambda: _columns("x", "y", "load", "colour"))

    def line(self, points: ArrayLike, colour: str = "black", width: float = 1.3, dash: str = "solid") -> None:
        """Through (x, y) pairs."""
        xs, ys = np.array(points, float).T.tolist()
        _append(self.lines, xs=xs, ys=ys, colour=colour, width=width, dash=dash)

    def arrow(self, arrow: Arrow, head: float, colour: str) -> None:
        """Its barbs are ``head`` long."""
        tail, along = complex(*arrow[:2]), complex(*arrow[2:])
        back = -head * along / abs(along)
        points = tail, tail + along, tail + along + back * (1 + 0.5j), tail + along, tail + along + back * (1 - 0.5j)
        self.line([(point.real, point.imag) for point in points], colour)

    def text(self, words: str, x: float, y: float, anchor: str) -> None:
        """A few pixels off its point."""
        if words:
            _append(self.texts, x=x, y=y, text=words[:60], anchor=anchor, shift=3 if anchor.startswith("top") else -9)

    def handle(self, load: Load, index: int, x: float, y: float, is_chosen: bool) -> None:
        """If the load can be moved."""
        if moves_of(load, 0, 0, None):
            _append(self.handles, x=x, y=y, load=index, colour="#f0a030" if is_chosen else "white")


def _label(load: Load, display: Display) -> str:
    return ", ".join(filter(None, [load.name, value_text(load._at_last_share(), 1.0, display)]))


def _in_view(scene: Scene, window: Window) -> list[tuple[int, Load]]:
    def is_seen(load: Load) -> bool:
        corners = np.array(load._outline(), float)
        (left, near), (right, far) = corners.min(axis=0), corners.max(axis=0)
        low, high = (window.low, window.high) if scene.is_plan else (scene.y, scene.y)
        return bool(left <= window.right and right >= window.left and (load.plane or (near <= high and far >= low)))

    return [(index, load) for index, load in enumerate(scene.loads) if is_seen(load)][:_MOST_LOADS]


def _plan(marks: Marks, wish: Wish, chosen: int, display: Display) -> None:
    (scene, window), scale = wish, display.length
    seen, middle = _in_view(scene, window), scale * (window.low + window.high) / 2
    for index, load in seen:
        corners, (x, y, _) = scale * np.array(load._outline(), float), scale * np.array(handle_of(load))
        edges = [[(own, scale * window.low), (own, scale * window.high)] for own in corners[:, 0]]
        for line in edges if load.plane else [[*corners.tolist(), corners[0]]]:
            marks.line(line, "white", 2.6)
            marks.line(line, "black", 1)
        marks.handle(load, index, x, middle if load.plane else y, index == chosen)
        if len(seen) <= _MOST_NAMES or index == chosen:
            words = _label(load, display) if len(seen) < 7 else load.name or ""
            marks.text(words, x, middle if load.plane else corners[:, 1].max(), "bottom_center")


def _section(marks: Marks, wish: Wish, chosen: int, display: Display) -> None:
    (scene, window), scale = wish, display.length
    view = View(scale * window.left, scale * window.right, _HEIGHT * scale * (window.high - window.low), 1.0)
    trace, seen = Trace(np.array([0.0, scene.y]), np.array([1.0, 0.0])), _in_view(scene, window)
    for index, load in seen:
        cuts = [cut for cut in cuts_of([Acting(load._at_last_share(), 1.0, "")], trace, 0.0, scale) if view.shows(cut)]
        shapes = shapes_of(cuts, view)
        for outline in (*shapes.blocks, *shapes.envelopes):
            xs, ys = np.array(outline, float).T.tolist()
            _append(marks.blocks, xs=xs, ys=ys)
        for bar in shapes.bars:
            marks.line(bar, width=2.5)
        for arrows, colour in ((shapes.arrows, "black"), (shapes.shears, SHEAR_COLOUR)):
            for arrow in arrows:
                marks.arrow(arrow, 0.3 * view.height, colour)
        for cut in cuts[:1]:
            marks.handle(load, index, scale * handle_of(load)[0], cut.level, index == chosen)
            if len(seen) <= _MOST_NAMES or index == chosen:
                words = _label(load, display) if len(seen) < 5 else load.name or ""
                marks.text(words, sum(view.clip(cut)) / 2, cut.level - view.height_of(cut), "bottom_center")
    _ground(marks, scene, view, scale)


def _ground(marks: Marks, scene: Scene, view: View, scale: float) -> None:
    def level(depth: float, colour: str, dash: str, words: str | None, *, on_left: bool = True) -> None:
        marks.line([(view.left, scale * depth), (view.right, scale * depth)], colour, 1, dash)
        x, anchor = (view.left, "top_left") if on_left else (view.right, "top_right")
        marks.text(words or "", x, scale * depth, anchor)

    if scene.ground is None:
        return level(0.0, "black", "solid", None)
    for top, soil in scene.ground.layers[:_MOST_NAMES]:
        level(float(top), "black", "dashed" if top else "solid", soil.name)
    if scene.ground.bedrock is not None:
        level(float(scene.ground.bedrock), "black", "solid", "bedrock")
    if scene.ground.water_table is not None:
        level(float(scene.ground.water_table), "navy", "dotted", "water table", on_left=False)


def marks_of(wish: Wish, chosen: int, display: Display) -> Marks:
    """The handle of the ``chosen`` load stands out."""
    marks = Marks()
    (_plan if wish.scene.is_plan else _section)(marks, wish, chosen, display)
    return marks
