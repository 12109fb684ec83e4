"""The explorer without a browser: its server's guards, its frames, its controls and what it saves."""

import http.client
import queue
import socket
import sys
import threading
import tomllib
from dataclasses import replace
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oracles import LOADS

import halfspace as hs
from halfspace.cli import exploring
from halfspace.explorer import additions, dials, painter, saving
from halfspace.explorer.marks import marks_of
from halfspace.explorer.messages import on_page
from halfspace.explorer.packing import packed
from halfspace.explorer.painter import Painter, Wish
from halfspace.explorer.readings import Point, reading_at, totals_of
from halfspace.explorer.scene import PICTURES, Scene, handle_of, moves_of
from halfspace.explorer.shading import LINE, UNDEFINED, Shading
from halfspace.explorer.start import start_of
from halfspace.explorer.window import MOST_PIXELS, MOST_SIDE, Window, window_of
from halfspace.io.case import read_case
from halfspace.model.base import rules
from halfspace.model.display import Display

STRIP = hs.Strip(pressure=100, width=2)
GROUND = hs.Ground(
    {0: hs.Soil(unit_weight=19, cohesion=30, k0=1), 2: hs.Soil(unit_weight=20, cohesion=40, k0=1)}, water_table=1
)
WINDOW = Window(-4, 4, -1, 5, 80, 60)


def started(loads=STRIP, ground=GROUND, units=None, **axes):
    options = {"poisson": 0.3, "picture": None, "criterion": "mohr_coulomb", "layered": None, "tolerance": None}
    return start_of(loads, ground, axes, units=units, **options)


@pytest.fixture(scope="module")
def port():
    page = hs.explore(STRIP, GROUND)
    yield int(page.url.rstrip("/").rpartition(":")[2])
    page.close()


def status(port, path="/", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
    return connection.getresponse().status


def test_it_answers_only_its_own_host_and_origin(port):
    assert status(port) == status(port, Host=f"localhost:{port}") == status(port, "/static/js/bokeh.min.js") == 200
    upgrade = {"Upgrade": "websocket", "Connection": "Upgrade"}
    for stranger in ({"Host": f"other.invalid:{port}"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}):
        assert status(port, **stranger) == status(port, "/ws", **stranger, **upgrade) == 403
    assert status(port, Origin=f"http://localhost:{port + 1}") == 403
    for path in ("/autoload.js", "/metadata", "/static/js/../../../__init__.py", "/static/extensions/x"):
        assert status(port, path) in (403, 404)


def test_it_listens_on_the_loopback_address_alone(port):
    import psutil

    listening = [own.laddr for own in psutil.net_connections() if own.status == "LISTEN" and own.laddr.port == port]
    assert [address.ip for address in listening] == ["127.0.0.1"]


def test_a_taken_port_is_said_and_a_closed_one_is_free(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        number = taken.getsockname()[1]
        code, _, error = command("explore", "--no-browser", "--port", number)
    assert (code, error) == (
        1,
        f"error: port {number} is taken: choose another, or leave it out for any that is free\n",
    )
    for _ in range(2):
        page = hs.explore(STRIP, port=number)
        assert f'<iframe src="http://127.0.0.1:{number}/"' in page._repr_html_()
        page.close()


def test_a_missing_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    assert "halfspace-stress[explore]" in command("explore")[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"field": "yield"}, "did you mean 'yield_ratio'"), ({"field": "yield_ratio"}, "strength"), ({"port": -1}, "port"),
     ({"z": [-1, 2]}, "z must be"), ({"layered": True}, "ground"), ({"units": {"length": "kPa"}}, "length")],
)  # fmt: skip
def test_bad_arguments(arguments, message):
    with pytest.raises(hs.InputError, match=message):
        hs.explore(STRIP, **arguments)


def test_a_sweep_starts_at_its_first_value():
    with pytest.warns(hs.ModelWarning, match="first value of width"):
        assert started(replace(STRIP, width=[3, 4])).scene.loads == (replace(STRIP, width=3),)


def test_a_frame_is_bounded_whatever_the_browser_says():
    for columns, rows in [(1e8, 1e8), (1e6, 2), (5000, 5000)]:
        window = window_of((0, 1, 0, 1), columns, rows)
        assert window.columns * window.rows <= MOST_PIXELS
        assert max(window.columns, window.rows) <= MOST_SIDE
    for edges in [(0, np.nan, 0, 1), (1, 0, 0, 1), (0, 1, 0, np.inf), (1, 1 + 1e-16, 0, 1)]:
        assert window_of(edges, 100, 100) is None
    assert window_of((0, 1, 0, 1), -5, 100) is None


def test_colours_change_at_their_levels():
    shading = Shading.fitted("yield_ratio", np.ones((2, 2)))
    assert shading.pixels(np.array([[0, 0.05, 0.15, 0.99, 1.01, 1.02, 2.5, np.inf, np.nan]])).tolist() == [
        [1, 1, 2, 10, LINE, 11, 21, 21, UNDEFINED]
    ]
    assert len(shading.palette) == 256


def test_a_frame_travels_as_runs_unless_they_are_longer():
    banded = np.repeat(np.array([7, 0, 255, 7], np.uint8), [1, 700, 255, 44]).reshape(20, 50)
    runs = packed(banded)
    assert runs.size < 20
    assert np.array_equal(np.repeat(runs[::2], runs[1::2]), banded.ravel())
    pairs = np.array([[1, 1, 2, 2]], np.uint8)  # as runs it would be as long, and the browser could not tell
    assert packed(pairs).tolist() == [1, 1, 2, 2]


class Slow(Scene):
    """Its first map waits to be let go."""

    entered, free = threading.Event(), threading.Event()

    def map(self, *arguments):
        self.entered.set()
        self.free.wait(60)
        return super().map(*arguments)


def test_overtaken_frames_are_dropped_and_a_slow_one_is_refined(monkeypatch):
    monkeypatch.setattr(painter, "BUDGET", 1e-9)  # which makes every model slow
    frames, scene = queue.Queue(), started().scene
    artist = Painter(Display(), lambda frame: (frames.put(frame), artist.taken()), frames.put)
    artist.show(Wish(Slow(**vars(scene)), WINDOW))
    assert Slow.entered.wait(60)
    for pressure in range(101, 151):
        artist.show(last := Wish(scene.with_load(0, pressure=pressure), WINDOW))
    Slow.free.set()
    first, coarse, sharp = (frames.get(timeout=60) for _ in range(3))
    artist.close()
    assert [frame.wish is last for frame in (first, coarse, sharp)] == [False, True, True]
    assert coarse.pixels.size < sharp.pixels.size == 80 * 50
    x, z = np.arange(-3.95, 4, 0.1), np.arange(0.05, 5, 0.1)
    ratio = hs.stress(replace(STRIP, pressure=150), x=x, z=z, ground=GROUND, fields="yield_ratio").yield_ratio.values
    assert ((sharp.pixels == 1 + np.floor(10 * ratio + 1e-5).clip(max=20)) | (sharp.pixels == LINE)).all()


EVERY = {
    **LOADS,
    **{kind: additions.with_new_load(started([]).scene, kind, 1, 0, 2, Display()).loads[0] for kind in additions.KINDS},
}


@pytest.mark.parametrize("name", EVERY)
def test_every_load_can_be_turned_dragged_drawn_and_saved(name, tmp_path):
    load = replace(EVERY[name], history=[(0, 0), (1e6, 0.8)])
    start = started(load, units={"length": "ft", "stress": "ksf", "force": "kip"})
    own = list(dials.load_dials(start.scene, 0, 10))
    assert {dial.name for dial in own} >= {key for key in rules(type(load)) if isinstance(getattr(load, key), float)}
    for dial in own:
        assert dial.span[0] < dial.span[1]
        assert dial.put(start.scene, dial.value).loads == (load,)
    moved = start.scene.with_load(0, **moves_of(load, 0.5, 0.25, None))
    assert np.subtract(handle_of(moved.loads[0]), handle_of(load)) == pytest.approx([0.5, 0.25 * (not load.plane), 0])
    assert marks_of(Wish(replace(moved, is_plan=True), Window(-9, 9, -9, 9, 90, 90)), 0, Display()).handles["load"] == [
        0
    ]
    assert marks_of(Wish(replace(moved, y=handle_of(moved.loads[0])[1]), WINDOW), 0, Display()).lines["xs"]

    (tmp_path / "case.toml").write_text(saving.case_text(Wish(moved, WINDOW), start, None), encoding="utf-8")
    case, place = read_case(tmp_path / "case.toml"), {"x": [-0.37, 1.91], "y": 0.23, "z": 2.77}
    again, expected = hs.stress(case.loads, ground=case.ground, **place), hs.stress(moved.loads, ground=GROUND, **place)
    xr.testing.assert_allclose(again, expected, rtol=1e-11, atol=1e-11)


def test_a_map_of_pressures_is_saved_cell_by_cell(tmp_path):
    cells = hs.PressureMap(xr.DataArray([[100, 0], [50, 20]], {"y": [0.5, 1.5], "x": [0.5, 1.5]}), factor=2)
    start = started(cells, None)
    (tmp_path / "case.toml").write_text(saving.case_text(Wish(start.scene, WINDOW), start, None))
    squares = [(200, 0.5, 0.5), (100, 0.5, 1.5), (40, 1.5, 1.5)]
    expected = [hs.Rectangle(pressure=p, width=1, length=1, x=x, y=y) for p, x, y in squares]
    assert read_case(tmp_path / "case.toml").loads == expected


@pytest.mark.parametrize("picture", ["fringes", "isochromatics", "tau_plane", "sigma_zz", "yield_ratio"])
@pytest.mark.parametrize("is_plan", [False, True])
def test_each_picture_is_saved_in_its_colours(command, picture, is_plan):
    start = started(units={"stress": "ksf"})
    wish = Wish(replace(start.scene, picture=picture, is_plan=is_plan), WINDOW)
    shading = Shading.fitted(picture, np.linspace(0, 2, 99))
    assert saving.figure_bytes(wish, start, shading, "png").startswith(b"\x89PNG")
    Path("case.toml").write_text(text := saving.case_text(wish, start, shading))
    assert PICTURES[picture] in tomllib.loads(text)["fields"]
    assert command("run", "case.toml")[0] == 0
    assert len(list(Path("out").glob("*.png"))) == 1
    reopened = exploring._start(read_case(Path("case.toml"))).scene
    assert (reopened.picture, reopened.is_plan) == (picture.replace("tau_plane", "isochromatics"), is_plan)


def test_the_bedrock_never_yields_even_in_one_material():
    ground = hs.Ground(hs.Soil(unit_weight=19, cohesion=1, k0=1), bedrock=2)  # so weak that all the soil yields
    scene, frames = replace(started(ground=ground).scene, layered=False), queue.Queue()
    window = Window(-1, 1, 0, 4, 40, 80)
    brush = Painter(Display(), frames.put, frames.put)
    brush.show(Wish(scene, window))
    upper, lower = np.split(frames.get(timeout=60).pixels, [2])
    brush.close()
    assert (upper != UNDEFINED).all()
    assert (lower[len(lower) // 2 :] == UNDEFINED).all()
    assert np.isnan(reading_at(scene, Point(0, 0, 3), (0, 4)).values.yield_ratio)
    for z, area in {1.5: "8 m², and more beyond it", 2.5: "0 m²"}.items():
        assert totals_of(Wish(replace(scene, is_plan=True, z=z), window), 0, Display()).rows[0][1] == area


def test_totals_say_their_criterion_and_share():
    scene = replace(started(replace(STRIP, history=[(0, 0), (1e6, 0.5)])).scene, criterion="drucker_prager")
    rows = dict(totals_of(Wish(scene, WINDOW), 0, Display()).rows)
    assert "Limit pressure, by Mohr–Coulomb" in rows
    assert rows["Vertical force of load 1"] == "100 kN/m, at its history's last share of 0.5"


def test_messages_and_new_loads_are_in_the_units_of_the_page():
    feet = Display({"length": "ft", "stress": "ksf", "force": "kip"})
    assert on_page("lies at 15.24 m, below 12.192 m: write '8 m'", feet) == "lies at 50 ft, below 40 ft: write '8 m'"
    assert on_page("cohesion = 4.788", feet) == "cohesion = 4.788 (plain numbers here are in kN, m and kPa)"
    assert on_page("strains need layered=True at 2 m", Display()) == 'strains need "Layers" at 2 m'
    assert feet.quantity(4.4482216, "kN m/m") == "1 kip*ft/ft"
    scene = started().scene
    (_, new) = additions.with_new_load(scene, "strip", additions.free_place(scene, WINDOW), 0, 1, feet).loads
    assert (new.width / 0.3048, new.pressure / 47.880259, abs(new.x)) == pytest.approx((3, 2, 2.8))


def test_layers_come_and_go():
    scene = additions.with_new_layer(started().scene, 0, 5)
    assert [top for top, _ in scene.ground.layers] == [0, 1, 2]
    assert [(top, soil.cohesion) for top, soil in additions.without_layer(scene, 0).ground.layers] == [(0, 30), (2, 40)]
    bare = additions.without_layer(additions.with_new_layer(started(ground=None).scene, 0, 5), 0)
    assert bare.ground is None


@pytest.mark.parametrize("name", ["building", "embankment", "sliding", "excavation", "rough_sphere"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_packaged_cases_start(name):
    case = read_case(resources.files("halfspace") / "examples" / f"{name}.toml")
    start = exploring._start(exploring._with_loads_solved(case))
    window = Window(*start.x, *start.z, 9, 7)
    assert np.isfinite(start.scene.map([start.scene.field], *window.centres())[start.scene.field]).all()
    assert marks_of(Wish(start.scene, window), 0, Display(start.units)).lines["xs"]
