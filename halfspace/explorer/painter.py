"""Frames: as many as the machine and the browser can take, and always the newest."""

import itertools
import math
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr

from halfspace.doubts import without_doubts
from halfspace.explorer.scene import Scene
from halfspace.explorer.shading import Pixels, Shading
from halfspace.explorer.window import Window
from halfspace.explorer.worker import Worker
from halfspace.field.fields import FIELDS
from halfspace.hints import Array
from halfspace.model.display import Display

BUDGET = 0.06  # s for a frame while something moves
_REST = 0.15  # s without a change, after which a coarse frame is refined
_SLICE = 0.25  # s of refining, after which it is asked whether the frame is still wanted
_COARSEST = 16
_PATIENCE = 1.0  # s for the browser to take a frame


class Wish(NamedTuple):
    """What is on the page's controls and axes."""

    scene: Scene
    window: Window


class Frame(NamedTuple):
    """The picture for a wish. Its pixels fill ``part`` of the window: none, if that is all air."""

    wish: Wish
    part: Window | None
    pixels: Pixels
    shading: Shading | None
    is_sharp: bool


def blank(field: str) -> xr.DataArray:
    """A variable without values, to ask for its name and unit."""
    return xr.DataArray(np.nan, name=field, attrs={"units": FIELDS[field].unit, "long_name": FIELDS[field].long_name})


class Painter:
    """Computes frames on a thread of its own, and hands them to ``deliver`` there."""

    def __init__(self, display: Display, deliver: Callable[[Frame], None], fail: Callable[[Exception], None]) -> None:
        self.shading: Shading | None = None
        self._display, self._deliver, self._worker = display, deliver, Worker(fail)
        self._wish: Wish | None = None
        self._last: Frame | None = None
        self._rate = math.inf  # s for a pixel
        self._taken = threading.Event()
        self._taken.set()

    def show(self, wish: Wish) -> None:
        """Overtake whatever has not been drawn yet."""
        if self._wish is None or kind_of(wish.scene) != kind_of(self._wish.scene):
            self._rate = math.inf
        self._wish = wish
        self._worker.ask(self._draft)

    def refit(self) -> None:
        """Choose the colours anew."""
        self.shading = self._last = None
        self._worker.ask(self._draft)

    def taken(self) -> None:
        """The browser has the last frame. To send more before would only fill its queue."""
        self._taken.set()

    def close(self) -> None:
        """Also gives up a frame that is being refined."""
        self._wish = None
        self._worker.close()

    def _draft(self) -> None:
        self._taken.wait(_PATIENCE)
        if (wish := self._wish) is None or (self._last and self._last.wish is wish):
            return
        if (part := _part(wish)) is None:
            return self._send(Frame(wish, None, np.zeros((1, 1), np.uint8), self.shading, is_sharp=True))
        times = min(_COARSEST, math.sqrt(self._rate * part.columns * part.rows / BUDGET))
        drawn, start = part.coarser(max(2, times)) if times > 1 else part, time.perf_counter()
        values = self._values(wish.scene, *drawn.centres())
        seconds = time.perf_counter() - start
        if drawn is part or seconds > 2 * BUDGET or self._rate == math.inf:  # or else it is mostly the set-up
            self._rate = seconds / values.size
        self._send(self._frame(wish, part, values, is_sharp=drawn is part, may_refit=False))
        self._worker.ask(self._settle, _REST, postpone=True)

    def _settle(self) -> None:
        """At rest: refine a coarse frame, and see that the colours still suit."""
        last, wish = self._last, self._wish
        if last is None or wish is not last.wish or (part := last.part) is None:
            return
        across, up = part.centres()
        if last.is_sharp:
            if last.shading is None or last.shading.suits(self._values(wish.scene, *part.coarser(8).centres())):
                return
            return self.refit()
        slices = int(np.clip(self._rate * part.columns * part.rows / _SLICE, 1, len(up) // 2))
        rows, start = [], time.perf_counter()
        for first, after in itertools.pairwise(np.linspace(0, len(up), slices + 1).astype(int)):
            if self._wish is not wish:
                return
            rows.append(self._values(wish.scene, across, up[first:after]))
        self._rate = (time.perf_counter() - start) / (part.columns * part.rows)
        if self._wish is wish:
            self._send(self._frame(wish, part, np.vstack(rows), is_sharp=True, may_refit=True))

    def _values(self, scene: Scene, across: Array, up: Array) -> Array:
        with without_doubts():  # the totals list them
            field = scene.without_rock(scene.map([scene.field], across, up))[scene.field]
        return self._display.values(field)

    def _frame(self, wish: Wish, part: Window, values: Array, *, is_sharp: bool, may_refit: bool) -> Frame:
        shading, picture = self.shading, wish.scene.picture
        if shading is None or shading.picture != picture or (may_refit and not shading.suits(values)):
            self.shading = shading = Shading.fitted(picture, values)
        return Frame(wish, part, shading.pixels(values), shading, is_sharp)

    def _send(self, frame: Frame) -> None:
        self._last = frame
        self._taken.clear()
        self._deliver(frame)


def _part(wish: Wish) -> Window | None:
    return wish.window if wish.scene.is_plan else wish.window.in_ground()


def kind_of(scene: Scene) -> tuple[object, ...]:
    """What changes the cost of a pixel so much that it must be found again."""
    return scene.layered or False, scene.field, scene.is_plan, len(scene.loads)
