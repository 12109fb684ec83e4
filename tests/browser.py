"""Driving the explorer in headless Chromium, for the tests and the benchmark."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE = 120_000  # ms, as a first frame may have to compile on busy cores
# The newest, as the browser keeps replaced controls for a while.
MODEL = "window.model = (name) => [...window.Bokeh?.documents[0]?.all_models ?? []].findLast((own) => own.name == name)"


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@contextmanager
def served(*arguments):
    """The command's process, and the address that it prints."""
    command = [sys.executable, "-m", "halfspace", "explore", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.kill()


class Tab:
    """A page, with the controls by their names."""

    def __init__(self, browser, url, width=1500, height=900, **options):
        self.page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
        self.page.set_default_timeout(PATIENCE)
        self.errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.add_init_script(MODEL)
        self.page.goto(url)
        self.until("model('frame')?.data.sharp[0]")

    def until(self, condition):
        self.page.wait_for_function(f"() => {condition}", polling=30)

    def get(self, expression):
        return self.page.evaluate(f"() => {expression}")

    def element(self, name, selector=None):
        """That of a model, or one within it."""
        self.until(f"model({name!r}) && Bokeh.index.find_one(model({name!r}))?.el.isConnected")
        inner = f".shadowRoot.querySelector({selector!r})" if selector else ""
        return self.page.evaluate_handle(f"() => Bokeh.index.find_one(model({name!r})).el{inner}").as_element()

    @contextmanager
    def new_frame(self):
        """Wait after this block until a later frame is sharp, and is that of the axes."""
        before = self.get("model('frame').data.number[0]")
        yield
        self.until(f"""{{
            const {{number, sharp, x, dw}} = model('frame').data, {{start, end}} = model('map').x_range
            const misfit = Math.abs(x[0] - start) + Math.abs(x[0] + dw[0] - end)
            return number[0] > {before} && sharp[0] && misfit < 1e-6 * dw[0]
        }}""")

    def type(self, name, text):
        box = self.element(f"{name} box", "input")
        box.fill(text)
        box.press("Enter")

    def choose(self, name, value):
        self.element(name, "select").select_option(
            index=self.get(f"model({name!r}).options.findIndex(([own]) => own == {value!r})")
        )

    def click(self, name, label=None):
        self.element(name).scroll_into_view_if_needed()
        (self.page.get_by_role("button", name=label, exact=True) if label else self.element(name, "button")).click()

    def on_screen(self, x, y):
        """Where a point of the map is."""
        return self.get(f"""{{
            const view = Bokeh.index.find_one(model('map')), box = view.canvas_view.el.getBoundingClientRect()
            return [box.x + view.frame.x_scale.compute({x}), box.y + view.frame.y_scale.compute({y})]
        }}""")

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=12)
        self.page.mouse.up()

    def text(self, name):
        return self.get(
            f"Bokeh.index.find_one(model({name!r})).el.shadowRoot.querySelector('.bk-clearfix').textContent"
        )

    def reading(self):
        """The numbers at the pointer."""
        cells = re.findall(r'data-field="(\w+)"[^>]*>([^<]*)<', self.get("model('tensor').text"))
        return {name: float(text) for name, text in cells}

    def download(self, name, folder):
        with self.page.expect_download() as download:
            self.click(name)
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path
