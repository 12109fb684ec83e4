"""The map on the page: its axes, its picture, and what the user does to it."""

import html
from collections.abc import Callable
from importlib import resources
from typing import NamedTuple

import numpy as np
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.document import Document
from bokeh.events import DocumentReady, Event, MouseMove, Pan, PanEnd, PanStart, PointEvent, Tap
from bokeh.model import Model
from bokeh.models import ColumnDataSource, CustomJS, CustomJSTransform, Range1d, WheelZoomTool
from bokeh.plotting import figure
from bokeh.transform import transform

from halfspace.explorer.marks import Marks
from halfspace.explorer.packing import UNPACK, packed
from halfspace.explorer.painter import Frame, blank
from halfspace.explorer.shading import Shading
from halfspace.explorer.start import Span
from halfspace.explorer.widgets import Listener, text_block
from halfspace.explorer.window import Window, window_of
from halfspace.model.display import Display
from halfspace.model.wording import rounded, typeset
from halfspace.plot.colours import round_levels

_MOST_DENSITY = 2.0  # of a screen's pixels, for each of the page's


class Reactions(NamedTuple):
    """What the page does when the view changes, the pointer moves or clicks, a load is dragged, or a frame has come."""

    moved: Callable[[], None]
    pointed: Callable[[float, float], None]
    tapped: Callable[[float, float], None]
    dragged: Callable[[int, float, float], None]
    taken: Callable[[], None]


class Canvas:
    """All that it takes and gives is in m."""

    def __init__(self, document: Document, display: Display, reactions: Reactions) -> None:
        self._display, self._reactions, self._listener = display, reactions, Listener()
        self._across, self._up = Range1d(start=0, end=1), Range1d(start=1, end=0)
        self._is_plan, self._fits = False, 0
        self._frames, self._marks = 0, Marks()
        self._shading: Shading | None = None
        self._palette = np.zeros(256, np.uint32)
        zoom = WheelZoomTool(zoom_on_axis=False, speed=1 / 400)
        self.view = figure(
            x_range=self._across, y_range=self._up, tools=[zoom], active_scroll=zoom, toolbar_location=None,
            sizing_mode="stretch_both", min_border_left=64, min_border_right=12, lod_threshold=None, name="map",
        )  # fmt: skip
        self.key = text_block("key")
        self._add_glyphs()
        self._listen(document)
        self._keep_to_scale()

    def _add_glyphs(self) -> None:
        plot = self.view
        plot.grid.visible, plot.axis.axis_label_text_font_style = False, "normal"
        plot.xaxis.formatter.use_scientific = plot.yaxis.formatter.use_scientific = False
        columns = "image", "shape", "palette", "x", "y", "dw", "dh", "number", "sharp"
        self._image = ColumnDataSource({name: [] for name in columns}, name="frame")
        coloured = transform("image", CustomJSTransform(v_func=UNPACK, args={"frame": self._image}))
        plot.image_rgba(coloured, x="x", y="y", dw="dw", dh="dh", source=self._image)
        self._sources = {name: ColumnDataSource(columns, name=name) for name, columns in vars(Marks()).items()}
        plot.patches("xs", "ys", fill_color="#b3b3b3", line_color="black", source=self._sources["blocks"])
        plot.multi_line("xs", "ys", color="colour", line_width="width", line_dash="dash", source=self._sources["lines"])
        plot.text(
            "x", "y", "text", anchor="anchor", y_offset="shift", text_font_size="12px", text_color="black", padding=2,
            background_fill_color="white", background_fill_alpha=0.8, source=self._sources["texts"],
        )  # fmt: skip
        plot.scatter("x", "y", size=11, fill_color="colour", line_color="black", source=self._sources["handles"])
        self._pin = ColumnDataSource({"x": [], "y": []})
        pin = {"marker": "circle_cross", "size": 14, "fill_color": "white", "fill_alpha": 0.7, "line_color": "black"}
        plot.scatter("x", "y", **pin, source=self._pin)

    def _listen(self, document: Document) -> None:
        plot, on = self.view, self._listener.on
        self._dragged = ColumnDataSource({"load": [], "x": [], "y": []})
        self._screen, taken = ColumnDataSource({"density": [1]}), ColumnDataSource({"number": [0]})
        gestures = _script("gestures.js", plot=plot, handles=self._sources["handles"], dragged=self._dragged)
        for event in (PanStart, Pan, PanEnd):
            plot.js_on_event(event, gestures)
        self._image.js_on_change(
            "data", CustomJS(code="taken.data = {number: [...cb_obj.data.number]}", args={"taken": taken})
        )
        density = CustomJS(code="screen.data = {density: [devicePixelRatio]}", args={"screen": self._screen})
        document.js_on_event(DocumentReady, density)
        plot.tags = [self._screen]  # a model is kept in step only if the page holds it

        for axis in (self._across, self._up):
            on(axis, "start", self._reactions.moved)
            on(axis, "end", self._reactions.moved)
        on(plot, "inner_width", self._reactions.moved)
        on(plot, "inner_height", self._reactions.moved)
        on(self._screen, "data", self._reactions.moved)
        on(taken, "data", self._reactions.taken)
        on(self._dragged, "data", self._on_drag)
        plot.on_event(MouseMove, lambda event: self._on_pointer(event, self._reactions.pointed))
        plot.on_event(Tap, lambda event: self._on_pointer(event, self._reactions.tapped))

    def _keep_to_scale(self) -> None:
        """The browser does it, and says which request to fit it has met."""
        self._request, self._fitted = ColumnDataSource(), ColumnDataSource({"number": [0]})
        scale = _script("scale.js", plot=self.view, request=self._request, fitted=self._fitted)
        for model, name in ((self.view, "inner_width"), (self.view, "inner_height"), (self._request, "data")):
            model.js_on_change(name, scale)
        self._listener.on(self._fitted, "data", self._reactions.moved)

    def _on_pointer(self, event: Event, react: Callable[[float, float], None]) -> None:
        if isinstance(event, PointEvent) and event.x is not None and event.y is not None:
            react(event.x / self._display.length, event.y / self._display.length)

    def _on_drag(self) -> None:
        (load,), (x,), (y,) = (self._dragged.data[name] for name in ("load", "x", "y"))
        self._reactions.dragged(int(load), x / self._display.length, y / self._display.length)

    def _size(self) -> tuple[int, int] | None:
        """None until the browser has laid the page out."""
        try:
            size = self.view.inner_width, self.view.inner_height
        except UnsetValueError:
            return None
        return size if min(size) > 1 else None

    @property
    def window(self) -> Window | None:
        """At the screen's own resolution."""
        if (size := self._size()) is None or self._fitted.data["number"][0] != self._fits:
            return None
        density, scale = min(_MOST_DENSITY, max(1.0, self._screen.data["density"][0])), self._display.length
        low, high = (self._up.start, self._up.end) if self._is_plan else (self._up.end, self._up.start)
        edges = self._across.start / scale, self._across.end / scale, low / scale, high / scale
        return window_of(edges, density * size[0], density * size[1])

    def fit(self, across: Span, up: Span, *, is_plan: bool) -> None:
        """Show at least these ranges, to scale."""
        self._is_plan, unit = is_plan, typeset(self._display.shown("m")[1])
        self.view.xaxis.axis_label, self.view.yaxis.axis_label = (
            f"x ({unit})",
            f"{'y' if is_plan else 'depth z'} ({unit})",
        )
        # The zoom ends before pixels would run into the rounding of their coordinates.
        size, farthest = across[1] - across[0], max(map(abs, (*across, *up)))
        self._across.min_interval = self._display.length * max(1e-9 * size, 1e-11 * farthest)
        self._across.max_interval = self._display.length * 1e5 * size
        edges = [float(self._display.length * edge) for edge in (*across, *up)]
        self._fits += 1
        self._request.data = {"number": [self._fits], "is_plan": [int(is_plan)], "edges": [edges]}

    def show(self, frame: Frame) -> None:
        """In place of the last."""
        scale, part = self._display.length, frame.part or frame.wish.window._replace(high=frame.wish.window.low)
        if frame.shading and frame.shading is not self._shading:
            self._shading, self._palette = frame.shading, frame.shading.palette
            self.key.text = _key(frame.shading, frame.wish.scene.field, self._display)
        self._frames += 1
        box = {"x": part.left, "y": part.low, "dw": part.right - part.left, "dh": part.high - part.low}
        row = {"image": packed(frame.pixels), "shape": list(frame.pixels.shape), "palette": self._palette}
        row |= {"number": self._frames, "sharp": int(frame.is_sharp)}
        row |= {name: scale * value for name, value in box.items()}
        self._image.data = {name: [value] for name, value in row.items()}

    def mark(self, marks: Marks) -> None:
        """Only what has changed is sent."""
        for name, columns in vars(marks).items():
            if columns != getattr(self._marks, name):
                self._sources[name].data = columns
        self._marks = marks

    def pin(self, point: tuple[float, float] | None) -> None:
        """Mark the point that is read, or none."""
        x, y = ([self._display.length * own] for own in point) if point else ([], [])
        self._pin.data = {"x": x, "y": y}


def _script(name: str, **models: Model) -> CustomJS:
    return CustomJS(code=(resources.files("halfspace.explorer") / name).read_text(encoding="utf-8"), args=models)


def _key(shading: Shading, field: str, display: Display) -> str:
    """The colour bar."""
    variable = blank(field)
    unit = html.escape(typeset(display.unit(variable)[1]))
    if shading.picture == "fringes":
        return f"One fringe: σ<sub>1</sub> − σ<sub>3</sub> = {rounded(shading.levels[0])} {unit}"
    levels, name = shading.levels, variable.attrs["long_name"] + f" ({unit})" * bool(unit)
    bands = "".join(f'<span style="flex:1;background:{colour}"></span>' for colour in shading.colours)
    places = {level: 100 * (1 + k) / len(shading.colours) for k, level in enumerate(levels)}
    ticks = "".join(
        f'<span style="position:absolute;left:{places[level]:.2f}%;transform:translateX(-50%)">{rounded(level)}</span>'
        for level in round_levels(levels)[:: 1 + (len(rounded(levels[-1])) > 3)]
    )
    return (
        f'<div style="display:flex;height:12px;border:1px solid #555">{bands}</div>'
        f'<div style="position:relative;height:18px;font-size:12px">{ticks}</div>'
        f'<div style="text-align:center">{name}</div>'
    )
