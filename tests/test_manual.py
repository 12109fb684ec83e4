"""The examples in the README, the docs and the notebooks run as they stand."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from pages import run_examples

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")  # an example must be a sound model

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, command):
    text = page.read_text(encoding="utf-8")
    for link in re.findall(r"\]\(([^)]+)\)", text):
        path, _, anchor = link.partition("#")
        assert (page.parent / path).exists(), link
        assert not anchor or f"## {anchor.replace('-', ' ')}\n" in (page.parent / path).read_text("utf-8").lower()
    run_examples(page, command)


def test_the_manual_names_the_whole_interface():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    modules = [hs, hs.plot, hs.summary, hs.bearing, hs.consolidation, hs.seepage, hs.earth_pressure, hs.clay]
    names = {name for module in [*modules, hs.contact] for name in module.__all__} - {"__version__"}
    assert {name for name in names if not re.search(rf"[`.]{name}\b", text)} == set()


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    (parameters,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    parameters.source = "points = 41"
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 4
    assert not [output for output in outputs if output.get("name") == "stderr" and "Warning" in output.text]
