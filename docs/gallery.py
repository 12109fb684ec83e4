"""Rebuild the images of the README and the gallery, as small palette PNGs.

With names of packaged examples as arguments, only their images are rebuilt.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
EXAMPLES = [
    "buried_strip", "rigid_strip", "rigid_circle", "sliding", "sweep", "building", "embankment", "crust", "pavement",
    "raft", "rough_sphere",
]  # fmt: skip


def main(chosen):
    pages = [DOCS / "gallery.md", DOCS.parent / "README.md"]
    wanted = [name for page in pages for name in re.findall(r"images/([\w-]+\.png)", page.read_text(encoding="utf-8"))]
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments):
            subprocess.run([sys.executable, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

        for example in chosen or EXAMPLES:
            python("-m", "halfspace", "example", example)
            python("-m", "halfspace", "run", f"{example}.toml", "--out", ".")
        if chosen:
            wanted = [name for name in wanted if name.startswith(tuple(chosen))]
        else:
            python("-m", "halfspace", "reproduce", "all", "--out", ".")
            snippet = re.search(r"(?s)```python\n(.*?)```", pages[1].read_text(encoding="utf-8"))[1]
            python("-c", snippet.replace('"yield.png"', '"readme.png", dpi=150'))
        for name in wanted:
            image = Image.open(Path(folder, name)).convert("RGB")
            image.thumbnail((640 if name == "readme.png" else 860, 680), Image.Resampling.LANCZOS)
            image.quantize(256, dither=Image.Dither.NONE).save(DOCS / "images" / name, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
