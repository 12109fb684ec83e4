"""Rebuild the images of the README and the gallery, as small palette PNGs.

With names of packaged examples as arguments, only their images are rebuilt. The explorer's needs Chromium.
"""

import io
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
COVER = ["footing_yield_ratio.png", "rigid_circle_fringes.png", "raft_contact_moment_xx.png"]
COVER_HEIGHT = 440


def cover(folder):
    """The README's picture: three figures side by side."""
    images = [Image.open(folder / name) for name in COVER]
    widths = [round(image.width * COVER_HEIGHT / image.height) for image in images]
    whole = Image.new("RGB", (sum(widths), COVER_HEIGHT))
    for k, image in enumerate(images):
        whole.paste(image.resize((widths[k], COVER_HEIGHT), Image.Resampling.LANCZOS), (sum(widths[:k]), 0))
    return whole


def screenshot():
    """The explorer, with the pointer in the clay."""
    sys.path.append(str(DOCS.parent / "tests"))
    from browser import Tab, chromium, served

    with chromium() as browser, served() as (_, url):
        tab = Tab(browser, url, 1400, 880)
        tab.page.mouse.click(*tab.on_screen(0.8, 3))
        tab.until("model('totals').text && model('dot').data.y[0] > 2.5")
        tab.page.locator("h1").click()  # which takes the focus ring off the map
        tab.page.wait_for_timeout(500)
        return Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")


def save(image, name):
    image.quantize(256, dither=Image.Dither.NONE).save(DOCS / "images" / name, optimize=True)


def main(chosen):
    wanted = re.findall(r"images/([\w-]+\.png)", (DOCS / "gallery.md").read_text(encoding="utf-8"))
    examples = [path.stem for path in (DOCS.parent / "halfspace/examples").glob("*.toml")]
    with tempfile.TemporaryDirectory() as folder:

        def halfspace(*arguments):
            command = [sys.executable, "-m", "halfspace", *arguments, "--out", "."]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        for example in chosen or examples:
            halfspace("example", example)
            halfspace("run", f"{example}.toml")
        if chosen:
            wanted = [name for name in wanted if name.startswith(tuple(chosen))]
        else:
            halfspace("reproduce", "all")
            save(cover(Path(folder)), "readme.png")
            save(screenshot(), "explorer.png")
        for name in wanted:
            image = Image.open(Path(folder, name)).convert("RGB")
            image.thumbnail((860, 680), Image.Resampling.LANCZOS)
            save(image, name)


if __name__ == "__main__":
    main(sys.argv[1:])
