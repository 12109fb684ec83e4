"""One open page. It holds the scene, and passes each change on to the painter and the readings.

Bokeh's models are touched only on the server's thread. The workers read ``wish``, which is replaced whole.
"""

import base64
from collections.abc import Callable
from functools import partial
from importlib import resources

from bokeh.document import Document
from bokeh.models import Column, ColumnDataSource, CustomJS, Row, Select

from halfspace.doubts import without_doubts
from halfspace.errors import InputError
from halfspace.explorer import saving
from halfspace.explorer.canvas import Canvas, Reactions
from halfspace.explorer.controls import GroundControls, LoadControls, ViewControls, button
from halfspace.explorer.marks import marks_of
from halfspace.explorer.messages import on_page
from halfspace.explorer.painter import Frame, Painter, Wish, kind_of
from halfspace.explorer.readings import Point, Totals, reading_at, totals_of
from halfspace.explorer.readout import Readout
from halfspace.explorer.scene import handle_of, moves_of
from halfspace.explorer.start import Start
from halfspace.explorer.widgets import Edit, Message, text_block
from halfspace.explorer.window import Window
from halfspace.explorer.worker import Worker
from halfspace.model.display import Display

_FORMATS = ("png", "svg", "pdf")
_READING_DELAY, _TOTALS_DELAY = 0.12, 0.2  # s after a change of the scene, in which its frame has the cores
_PAINTING = 100  # ms after a frame is sent, in which a change of style would hold up the browser
_DOWNLOAD = """
const {name: [name], base64: [text]} = cb_obj.data
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]))
link.download = name
link.click()
setTimeout(() => URL.revokeObjectURL(link.href), 60000)
"""


class Page:
    """Fills a Bokeh document."""

    def __init__(self, document: Document, start: Start) -> None:
        self.scene, self.display, self.size = start.scene, Display(start.units), start.size
        self.window: Window | None = None
        self._document, self._start, self._saves = document, start, 0
        self._wish: Wish | None = None
        self._totalled: Wish | None = None
        self._point, self._is_pinned = self._first_point(), False

        self._status, self._trouble = text_block("status"), Message("page")
        self._status.text = "Computing. The first use of a load compiles it, which takes some seconds."
        self._painter = Painter(self.display, partial(self._soon, self._show), self._fail)
        self._reader, self._totaller = Worker(self._fail), Worker(self._fail)  # so that the pointer never waits
        reactions = Reactions(self._moved, self._pointed, self._tapped, self._dragged, self._painter.taken)
        self._canvas, self._readout = Canvas(document, self.display, reactions), Readout(self.display, start.notes)
        self._view = ViewControls(self)
        self._loads = LoadControls(self, self._chosen)
        self._assemble(GroundControls(self, self._view.show))
        self._fit()

    def _assemble(self, ground: GroundControls) -> None:
        self._format = Select(options=list(_FORMATS), value="png", margin=0, name="format")
        self._download = ColumnDataSource({"name": [], "base64": [], "number": []})
        self._download.js_on_change("data", CustomJS(code=_DOWNLOAD))
        buttons = [
            button("Fit view", "fit view", self._fit),
            button("Fit colours", "fit colours", self._painter.refit),
            button("Save case", "save case", lambda: self._totaller.ask(self._save_case)),
            button("Save figure", "save figure", lambda: self._totaller.ask(self._save_figure)),
        ]
        actions = Row(
            children=[*buttons, self._format],
            spacing=6,
            styles={"flex-wrap": "wrap"},
            name="actions",
            tags=[self._download],
        )
        state = Column(children=[self._status, self._trouble.view], sizing_mode="stretch_width", name="state")
        readout, document = self._readout, self._document
        for root in (
            self._canvas.view, self._canvas.key, self._view.view, self._loads.view, ground.view, actions, state,
            readout.tensor, readout.mohr, readout.profile, readout.totals, readout.warnings,
        ):  # fmt: skip
            document.add_root(root)
        document.title = self._start.title
        document.template = (resources.files("halfspace.explorer") / "page.html").read_text(encoding="utf-8")

    def close(self) -> None:
        """End its threads."""
        self._painter.close()
        self._reader.close()
        self._totaller.close()

    # What the user does

    def attempt(self, edit: Edit) -> str:
        """Apply an edit, and return "" or else why it was refused. The last good picture then stays."""
        before = self.scene
        try:
            with without_doubts():  # the totals list them
                self.scene = edit(before).checked()
        except InputError as error:
            return on_page(str(error), self.display)
        if kind_of(self.scene) != kind_of(before):
            self._status.text = "Computing."
        if self.scene.is_plan != before.is_plan:
            self._is_pinned = False
            self._canvas.pin(None)
            self._fit()
        else:
            self._update()
        return ""

    def _fit(self) -> None:
        start, is_plan = self._start, self.scene.is_plan
        self._canvas.fit(start.x, start.y if is_plan else start.z, is_plan=is_plan)

    def _moved(self) -> None:
        if (window := self._canvas.window) is not None:
            self.window = window
            self._update()

    def _update(self) -> None:
        if self.window is not None and (wish := Wish(self.scene, self.window)) != self._wish:
            self._wish = wish
            self._painter.show(self._wish)
            self._reader.ask(self._read, _READING_DELAY)
            self._totaller.ask(self._total, _TOTALS_DELAY)

    def _chosen(self) -> None:
        if self._wish:
            self._canvas.mark(marks_of(self._wish, self._loads.index, self.display))
            self._totaller.ask(self._total)

    def _first_point(self) -> Point:
        x, y, _ = handle_of(self.scene.loads[0]) if self.scene.loads else (sum(self._start.x) / 2, 0.0, 0.0)
        return Point(x, y, self.scene.z)

    def _pointed(self, across: float, up: float) -> None:
        window, scale = self.window, self.display.length
        if self._is_pinned or not (
            window and window.left <= across <= window.right and window.low <= up <= window.high
        ):
            return
        x, second = window.snapped(across, scale), window.snapped(up, scale)
        self._point = (
            self._point._replace(x=x, y=second) if self.scene.is_plan else self._point._replace(x=x, z=max(second, 0.0))
        )
        self._reader.ask(self._read, 0.03)

    def _tapped(self, across: float, up: float) -> None:
        """A click holds the point, so that it can be watched while a slider moves. The next lets it go."""
        was_pinned, self._is_pinned = self._is_pinned, False
        self._pointed(across, up)
        self._is_pinned, point = not was_pinned, self._point
        self._canvas.pin((point.x, point.y if self.scene.is_plan else point.z) if self._is_pinned else None)

    def _dragged(self, index: int, across: float, up: float) -> None:
        window, scale = self.window, self.display.length
        if not (window and 0 <= index < len(self.scene.loads) and abs(across) + abs(up) < 1e12):
            return
        load, is_plan = self.scene.loads[index], self.scene.is_plan
        x, y, depth = handle_of(load)
        old = y if is_plan else depth
        second = old if abs(up - old) < window.pixel / 2 else window.snapped(up, scale, 5)
        along_y = second - y if is_plan and not load.plane else 0.0
        moves = moves_of(load, window.snapped(across, scale, 5) - x, along_y, None if is_plan else max(second, 0.0))
        self._loads.say(self.attempt(lambda scene: scene.with_load(index, **moves)))
        if index == self._loads.index:
            self._loads.show()
        else:
            self._loads.choose(index)

    # What the workers do, and hand back

    def _soon(self, show: Callable[..., None], *results: object) -> None:
        """On the server's thread, and in one message."""

        def at_once() -> None:
            self._document.hold("combine")
            try:
                show(*results)
            finally:
                self._document.unhold()

        if self._document.session_context:  # or else the page has been closed meanwhile
            self._document.add_next_tick_callback(at_once)

    def _fail(self, error: Exception) -> None:
        text = (
            on_page(str(error), self.display) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        )
        self._soon(self._trouble.say, text)

    def _show(self, frame: Frame) -> None:
        if frame.wish.scene.is_plan != self.scene.is_plan:
            return self._painter.taken()
        marks = marks_of(frame.wish, self._loads.index, self.display)
        self._canvas.show(frame)  # first, or the browser would paint the new marks on the old picture meanwhile
        self._canvas.mark(marks)
        self._status.text = "" if frame.is_sharp else "Refining."
        self._trouble.say("")
        self._document.add_timeout_callback(self._mark_totals, _PAINTING)

    def _mark_totals(self) -> None:
        self._readout.mark_totals(are_old=self._totalled is not self._wish)

    def _read(self) -> None:
        if wish := self._wish:
            scene, window = wish
            point = self._point._replace(z=scene.z) if scene.is_plan else self._point._replace(y=scene.y)
            depths = (
                (0.0, max(self._start.z[1], 1.2 * scene.z)) if scene.is_plan else (max(window.low, 0.0), window.high)
            )
            if depths[0] < depths[1]:
                self._soon(self._readout.show_reading, reading_at(scene, point, depths))

    def _total(self) -> None:
        if wish := self._wish:
            self._soon(self._show_totals, wish, totals_of(wish, self._loads.index, self.display))

    def _show_totals(self, wish: Wish, totals: Totals) -> None:
        self._totalled = wish
        self._readout.show_totals(totals)
        self._mark_totals()

    def _save_case(self) -> None:
        if wish := self._wish:
            self._soon(
                self._offer, "explored.toml", saving.case_text(wish, self._start, self._painter.shading).encode()
            )

    def _save_figure(self) -> None:
        if (wish := self._wish) and (kind := self._format.value) in _FORMATS:
            content = saving.figure_bytes(wish, self._start, self._painter.shading, kind)
            self._soon(self._offer, f"explored_{wish.scene.picture}.{kind}", content)

    def _offer(self, name: str, content: bytes) -> None:
        """The browser saves it. The server writes no file."""
        self._saves += 1
        self._download.data = {"name": [name], "base64": [base64.b64encode(content).decode()], "number": [self._saves]}
