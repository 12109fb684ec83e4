"""The layout of the package, and what a user's type checker sees of it."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import halfspace as hs

PACKAGE = Path(hs.__file__).parent
TREES = {path.relative_to(PACKAGE): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
FLOORS = ["kernels numerics", "model solutions", "field", "plot io", "analysis contact", "papers explorer", "cli"]


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    ranks = {package: rank for rank, floor in enumerate(FLOORS) for package in floor.split()}
    for path, tree in TREES.items():
        own = path.parts[0]
        others = {name.split(".")[1] for name in imported(tree) if name.startswith("halfspace.")} - {own}
        assert len(path.parts) == 1 or [other for other in others if ranks.get(other, -1) >= ranks[own]] == [], path


def test_any_is_rare_and_has_no_alias():
    nodes = [node for tree in TREES.values() for node in ast.walk(tree)]
    assert sum(getattr(node, "id", getattr(node, "attr", None)) == "Any" for node in nodes) <= 150
    values = [ast.unparse(node.value) for node in nodes if isinstance(node, (ast.Assign, ast.AnnAssign)) and node.value]
    assert not {"Any", "typing.Any"} & set(values)


USER = """
from typing import assert_type
import numpy as np
import xarray as xr
import halfspace as hs

strip = hs.Strip(pressure=np.arange(3), width=[1, "2 m"], x=xr.DataArray([1.0]))
layers = {0: hs.Soil(unit_weight=18), 2: hs.Soil(k0=None)}
ground = hs.Ground(layers, water_table=None)
field = hs.stress([strip, hs.Polygon(pressure=1, vertices=[(0, 0), (1, 0), (0, 1)])], x=range(3), z=1, chunks={"x": 2})
assert_type(field, xr.Dataset)
assert_type(hs.settlement(strip, ground, x=0, depth=None, cutoff=0.2), xr.Dataset)
assert_type(hs.consolidation.degree(0.2), xr.DataArray)
assert_type(hs.read_loads("pads.csv"), list[hs.Load])
assert_type(hs.contact.hertz(force=1, radius=1, young=1e8), hs.HertzCircle)
assert_type(hs.contact.hertz(force=1, radius=1, young=1e8, shape="cylinder"), hs.HertzStrip)
hs.Strip(pressure=2)  # wrong
hs.Strip(pressure=None, width=2)  # wrong
hs.Strip(pressure=1, width=2, radius=3)  # wrong
strip.width = 3  # wrong
hs.Ground(3)  # wrong
hs.stress(ground, x=0, z=0)  # wrong
hs.stress(strip, x={}, z=0)  # wrong
hs.limit_pressure(strip, hs.Soil())  # wrong
hs.seepage.heave_safety(ground, head=ground, embedment=3)  # wrong
hs.plot.field(field, ax=3)  # wrong
hs.setlement  # wrong
"""


def test_a_users_checker_sees_arguments_and_results(tmp_path):
    (tmp_path / "user.py").write_text(USER)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(tmp_path / "user.py")]
    report = subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, text=True).stdout
    wrong = {number for number, line in enumerate(USER.split("\n"), start=1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"user\.py:(\d+): error", report))) == wrong, report
