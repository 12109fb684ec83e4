"""The explorer in a real browser, as a user handles it."""

import math
import signal
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from browser import CHROMIUM, Tab, chromium, served

import halfspace as hs
from halfspace.io.case import read_case

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no Chromium on the PATH: install it to test the explorer")

NAME = "<img src=x onerror=alert(1)> $$x$$"
CASE = f"""
title = '{NAME}'
poisson = 0.4
input_units = {{ length = "ft", stress = "ksf" }}
grid = {{ x = {{ start = -15, stop = 15, num = 9 }}, z = {{ start = 0, stop = 18, num = 9 }} }}
loads = [{{ type = "strip", name = '{NAME}', pressure = 4, width = 6 }}]
ground.layers = [{{ name = '{NAME}', unit_weight = 19, cohesion = 1, k0 = 1, young = 400 }}]
"""
FOOT, KSF = 0.3048, 47.880258980336
STRIP = hs.Strip(pressure="4 ksf", width="6 ft")
GROUND = hs.Ground(hs.Soil(unit_weight=19, cohesion="1 ksf", k0=1, young="400 ksf"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    (case := tmp_path_factory.mktemp("explored") / "case.toml").write_text(CASE)
    with served(case) as (_, address):
        yield address


@pytest.fixture
def tab(browser, url):
    yield (opened := Tab(browser, url))
    opened.page.context.close()
    assert opened.errors == []
    assert all(request.startswith((url, "blob:")) for request in opened.requests)


def colour_at(tab, x, z):
    """On the screen, as (red, green, blue), once it has been painted."""
    return tab.get(f"""new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => {{
        const view = Bokeh.index.find_one(model('map')), {{x_scale, y_scale}} = view.frame
        const {{data}} = view.canvas_view.primary.ctx.getImageData(x_scale.compute({x}), y_scale.compute({z}), 1, 1)
        done([...data.slice(0, 3)])
    }})))""")


def yields_at(tab, x, z):
    red, _, blue = colour_at(tab, x, z)
    return red > blue + 20


def assert_reads(tab, x, z, loads, ground=GROUND, **options):
    """Point at (x, z) in ft, and compare with the library."""
    tab.page.mouse.move(*tab.on_screen(x, z))
    tab.until(f"model('dot').data.y.length && Math.abs(model('dot').data.y[0] - {z}) < 0.02 * {z}")
    read = tab.reading()
    assert (read["x"], read["z"]) == pytest.approx((x, z), rel=0.02)
    place = {axis: FOOT * read.pop(axis) for axis in "xyz"}
    expected = hs.stress(loads, **place, poisson=0.4, ground=ground, fields=list(read), **options)
    assert read == pytest.approx(
        {name: float(expected[name]) / (KSF if "sigma" in name else 1) for name in read}, rel=1e-4
    )


def test_a_slider_moves_the_picture_the_readings_and_the_totals(tab):
    # The shear under a strip peaks at p / pi on the circle through its edges, so clay yields there from p = pi c.
    tab.until("model('totals').text")
    assert yields_at(tab, 0, 3)
    assert f"{math.pi:.4g} ksf net" in tab.text("totals")
    box = tab.element("load pressure", ".noUi-handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    with tab.new_frame():
        tab.drag((x, y), (x - 28, y))
    tab.until("model('totals').text.includes('>0 ft²')")
    tab.until("+model('load pressure box').value == +model('load pressure').value.toFixed(9)")
    pressure = float(tab.get("model('load pressure box').value"))
    assert 1 < pressure < 3
    assert not yields_at(tab, 0, 3)
    assert_reads(tab, 4, 5, replace(STRIP, pressure=f"{pressure} ksf"))

    with tab.new_frame():
        tab.type("layer cohesion", "500 psf")
    tab.until(f"model('totals').text.includes('{math.pi / 2:.4g} ksf net')")
    assert tab.get("model('layer cohesion box').value") == "0.5"
    tab.page.wait_for_timeout(1000)  # in which old totals would fade
    assert tab.element("totals").evaluate("(own) => getComputedStyle(own).opacity") == "1"


def test_a_zoom_is_computed_anew_for_every_pixel(browser, url):
    tab = Tab(browser, url, 1200, 560, device_scale_factor=1.5)
    with tab.new_frame():
        tab.choose("field", "sigma_xz")
    with tab.new_frame():
        for _ in range(14):
            tab.page.mouse.move(*tab.on_screen(3, 0))
            tab.page.mouse.wheel(0, -240)
            tab.page.wait_for_timeout(40)
    frame = tab.get("""{
        const {palette, shape, x, y, dw, dh} = model('frame').data
        const [colours] = model('map').renderers[0].glyph.image.transform.v_compute(model('frame').data.image)
        return [Array.from(colours, (colour) => palette[0].indexOf(colour)), shape[0], x[0], y[0], dw[0], dh[0]]
    }""")
    pixels, (rows, columns), left, top, width, height = frame
    assert left < 3 < left + width < left + 0.1
    assert columns == int(1.5 * tab.get("model('map').inner_width"))
    # At the edge, sigma_xz is p / pi cos^2 of the angle from the vertical. Its bands must follow that to the pixel.
    x, z = left + (np.arange(columns) + 0.5) * width / columns, top + (np.arange(rows) + 0.5) * height / rows
    shear = z[:, None] ** 2 * (1 / ((x - 3) ** 2 + z[:, None] ** 2) - 1 / ((x + 3) ** 2 + z[:, None] ** 2))
    bands = np.array(pixels)[np.argsort(shear, axis=None)]
    assert np.ptp(bands) > 4
    assert (np.diff(bands) >= 0).mean() > 0.9999

    with tab.new_frame():  # and it ends, still to scale, before the rounding shows
        for _ in range(20):
            tab.page.mouse.wheel(0, -360)
            tab.page.wait_for_timeout(40)
    across, up = tab.get("[model('map').x_range, model('map').y_range].map(({start, end}) => Math.abs(end - start))")
    assert across == pytest.approx(30e-9, rel=1e-4)
    assert across / up == pytest.approx(tab.get("model('map').inner_width / model('map').inner_height"), rel=1e-3)
    tab.page.context.close()


def test_loads_are_dragged_added_and_removed_and_the_saved_case_runs(tab, tmp_path, command):
    with tab.new_frame():
        tab.drag(tab.on_screen(0, 0), tab.on_screen(-5, 2))
    tab.until("Math.abs(model('load x box').value - -5) < 0.2 && Math.abs(model('load depth box').value - 2) < 0.2")
    x, depth = (f"{tab.get(f'model({name!r}).value')} ft" for name in ("load x box", "load depth box"))
    left = tab.get("model('map').x_range.start")
    with tab.new_frame():
        tab.drag(tab.on_screen(5, 10), tab.on_screen(8, 10))
    assert tab.get("model('map').x_range.start") == pytest.approx(left - 3, abs=0.1)

    for kind in ("line", "point"):
        tab.choose("kind", kind)
        with tab.new_frame():
            tab.click("add load")
    with tab.new_frame():
        tab.click("remove load")
    tab.until("model('load force').title.includes('kN/m')")
    for name, value in {"load force": "2 klf", "load x": "7"}.items():
        with tab.new_frame():
            tab.type(name, value)
    loads = [replace(STRIP, x=x, depth=depth), hs.Line(force="2 klf", x="7 ft")]
    assert_reads(tab, 2, 7, loads)

    case = tab.download("save case", tmp_path)
    code, printed, _ = command("run", case, "--no-figures")
    stored = xr.load_dataset("out/explored.nc")
    assert code == 0
    xr.testing.assert_allclose(
        stored.yield_ratio,
        hs.stress(loads, x=stored.x, z=stored.z, poisson=0.4, ground=GROUND, fields="yield_ratio").yield_ratio,
        rtol=1e-9,
    )
    area = float(printed.partition("yielded area")[2].split()[0])
    assert float(tab.text("totals").partition(":")[2].split()[0]) == pytest.approx(area, rel=6e-3)
    assert read_case(case).loads[0].name == NAME
    assert tab.download("save figure", tmp_path).read_bytes().startswith(b"\x89PNG")


def test_a_bad_value_is_said_beside_its_control_and_the_picture_stays(tab):
    frames = tab.get("model('frame').data.number[0]")
    for text, message in [("-1", "width must be"), ("2 kPa", "width is in kilopascal"), ("<b>", "not '<b>'")]:
        tab.type("load width", text)
        tab.page.get_by_text(message).wait_for()
        assert tab.get("model('load width message').visible && model('load width box').value") == text
    assert tab.get("model('frame').data.number[0]") == frames
    assert yields_at(tab, 0, 3)
    with tab.new_frame():
        tab.type("load width", "5")
    tab.until("!model('load width message').visible")

    tab.type("layer unit_weight", "120")
    tab.until("model('warnings').text.includes('unit_weight')")
    tab.type("layer unit_weight", "19")
    tab.until("!model('warnings').text")


def test_layers_and_the_plan(tab):
    with tab.new_frame():
        tab.click("add layer")
    tab.until("model('layer top')")
    for name, value in {"layer top": "4", "layer young": "40"}.items():
        with tab.new_frame():
            tab.type(name, value)
    tab.until("model('warnings').text.includes('stiffness changes with depth')")
    with tab.new_frame():
        tab.click("body", "Layers")
    tab.until("!model('warnings').text")
    soil = GROUND.layers[0][1]
    assert_reads(tab, 2, 6, STRIP, hs.Ground([(0, soil), ("4 ft", replace(soil, young="40 ksf"))]), layered=True)

    with tab.new_frame():
        tab.click("plane", "Plan")
    with tab.new_frame():
        tab.type("view plan at z", "2.5")
    tab.until("Math.abs(model('dot').data.y[0] - 2.5) < 1e-9")
    assert tab.get("model('map').left[0].axis_label") == "y (ft)"


def test_names_stay_text_and_a_narrow_window_has_it_all(browser, url):
    tab = Tab(browser, url, width=420, height=800)
    assert tab.page.title() == tab.page.locator("h1").inner_text() == NAME
    assert tab.page.locator("img").count() == 0
    assert tab.get("document.documentElement.scrollWidth") <= 420
    assert tab.get("model('map').inner_width") > 300
    assert tab.errors == []
    tab.page.context.close()


@pytest.mark.skipif(sys.platform == "win32", reason="signals")
def test_the_packaged_example_opens_and_ctrl_c_ends_it(browser):
    with served() as (process, address):
        tab = Tab(browser, address)
        tab.until("model('totals').text")
        assert tab.text("warnings") == ""
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
        tab.page.context.close()
