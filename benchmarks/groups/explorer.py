"""The explorer, in headless Chromium: from a slider's move to the new pixels, and its memory over many frames."""

import io
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from figures import Figure
from matplotlib.figure import Figure as Sheet

import halfspace as hs

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))
from browser import Tab, chromium, served

WIDTH, HEIGHT = 1000, 700
ROUNDS, MOVES, FRAMES = 5, 8, 1000
CASE = """
poisson = 0.5
grid = { x = [-5, 5], z = [0, 7] }
loads = [{ type = "strip", pressure = 200, width = 2 }]
ground = { surcharge = 18, layers = [{ unit_weight = 18, cohesion = 5, friction_angle = 30, k0 = 1 }] }
"""
GROUND = hs.Ground(hs.Soil(unit_weight=18, cohesion=5, friction_angle=30, k0=1), surcharge=18)
FIGURES = [
    Figure("explorer: from a slider to the pixels (ms)", headline=True),
    Figure("explorer: the map by contourf and savefig (ms)"),
    Figure("explorer: speed against contourf", least=4),
    Figure("explorer: growth of the server over 1,000 frames (MiB)", headline=True),
    Figure("explorer: growth of the page's heap over 1,000 frames (MiB)", headline=True),
]

# The time until a pixel under the load has changed on the canvas. Reading it makes the browser finish its painting.
MOVE = """(pressure) => new Promise((done) => {
    const view = Bokeh.index.find_one(model('map')), {x_scale, y_scale} = view.frame
    const {ctx} = view.canvas_view.primary
    const pixel = () => ctx.getImageData(x_scale.compute(0), y_scale.compute(2), 1, 1).data.join()
    const before = pixel(), start = performance.now()
    const painted = () => {
        if (pixel() == before) return
        view.repainted.disconnect(painted)
        done([performance.now() - start, model('frame').data.shape[0]])
    }
    view.repainted.connect(painted)
    model('load pressure').value = pressure
})"""


def _pressures(count):
    """Each changes the colour of that pixel."""
    return [100 + k // 2 % 20 + 250 * (k % 2) for k in range(count)]


def _by_contourf(pressure):
    """The same map on a figure of as many pixels, with axes and a colour bar, into memory."""
    start = time.perf_counter()
    x, z = np.linspace(-5, 5, WIDTH), np.linspace(0, 7, HEIGHT)
    field = hs.stress(hs.Strip(pressure=pressure, width=2), x=x, z=z, poisson=0.5, ground=GROUND, fields="yield_ratio")
    sheet = Sheet(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
    ax = sheet.add_subplot(ylim=(7, 0))
    sheet.colorbar(ax.contourf(x, z, field.yield_ratio.values, np.arange(21) / 10, cmap="RdBu_r", extend="max"))
    sheet.savefig(io.BytesIO(), format="png")
    return 1e3 * (time.perf_counter() - start)


def _by_slider(tab, pressure, pause):
    time.sleep(pause)
    milliseconds, shape = tab.page.evaluate(MOVE, pressure)
    assert shape == [HEIGHT, WIDTH], shape
    return milliseconds


def _sized(browser, url):
    """A page whose map is all ground, and has exactly the pixels of the race."""
    tab = Tab(browser, url, 1700, 900)
    width, height = tab.get("[model('map').inner_width, model('map').inner_height]")
    with tab.new_frame():
        tab.page.set_viewport_size({"width": 1700 + WIDTH - width, "height": 900 + HEIGHT - height})
    tab.page.wait_for_timeout(500)
    with tab.new_frame():
        tab.get("{ model('map').x_range.setv({start: -5, end: 5}); model('map').y_range.setv({start: 7, end: 0}) }")
    return tab


def _memory(tab, process):
    session = tab.page.context.new_cdp_session(tab.page)
    time.sleep(1)
    session.send("HeapProfiler.collectGarbage")
    heap = session.send("Runtime.getHeapUsage")
    return np.array(
        [psutil.Process(process.pid).memory_info().rss, heap["usedSize"] + heap.get("backingStorageSize", 0)]
    )


def probes(size):
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        (case := Path(folder, "case.toml")).write_text(CASE)
        with served(case) as (process, url):
            tab, ours, theirs = _sized(browser, url), [], []
            _by_contourf(100)
            for _ in range(ROUNDS):  # single moves, each after the page has come to rest
                ours += [_by_slider(tab, pressure, 0.5) for pressure in _pressures(MOVES)]
                time.sleep(0.5)
                theirs += [_by_contourf(pressure) for pressure in _pressures(MOVES)]
            memory = []
            for count in (200, 2 * (FRAMES * size // 8192)):  # the first fill the allocators' pools
                for pressure in _pressures(count):
                    tab.page.evaluate(MOVE, pressure)
                memory.append(_memory(tab, process) / 2**20)
    ours, theirs = statistics.median(ours), statistics.median(theirs)
    return dict(
        zip(
            (figure.label for figure in FIGURES),
            (ours, theirs, theirs / ours, *(memory[1] - memory[0]).tolist()),
            strict=True,
        )
    )
