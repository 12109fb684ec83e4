"""What was written against a release keeps working, and what it stored still opens."""

import csv
import json
import math
from pathlib import Path

import pytest
import xarray as xr
from interface import command_interface, python_interface
from oracles import DATA
from pages import run_examples

RELEASED = DATA / "released"
PYTHON = json.loads((RELEASED / "python.json").read_text())


def positional(parameters):
    return [p["name"] for p in parameters if p["kind"] == "POSITIONAL_OR_KEYWORD"]


@pytest.mark.parametrize("name", PYTHON)
def test_every_released_call_still_binds(name):
    old, new = PYTHON[name], python_interface()[name]
    assert new.get("value") == old.get("value")
    assert set(old.get("bases", [])) <= set(new.get("bases", []))
    before, now = old.get("parameters", []), {p["name"]: p for p in new.get("parameters", [])}
    assert positional(now.values())[: len(positional(before))] == positional(before)
    for parameter in before:
        current = now.pop(parameter["name"])
        assert "default" not in parameter or current["default"] == parameter["default"], parameter["name"]
    assert all("default" in added for added in now.values())


def test_every_released_flag_is_kept():
    commands = command_interface()
    for name, flags in json.loads((RELEASED / "commands.json").read_text()).items():
        assert flags.items() <= commands[name].items()
        assert "required" not in [default for flag, default in commands[name].items() if flag not in flags]


def columns(path):
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    return {
        title: [cell if title == "name" else float(cell) for cell in cells]
        for title, *cells in zip(header, *rows, strict=True)
    }


@pytest.mark.parametrize("case", sorted((RELEASED / "cases").glob("*.toml")), ids=lambda path: path.stem)
def test_released_cases_give_their_results(case, command):
    """To the digits that hold on any processor."""
    assert command("run", case)[0] == 0
    results = RELEASED / "results" / case.stem
    assert all(Path("out", name).exists() for name in (results / "figures.txt").read_text().split())
    for path in results.glob("*.nc"):
        stored, fresh = xr.load_dataset(path), xr.load_dataset(Path("out", path.name))
        for name, values in stored.items():
            xr.testing.assert_allclose(fresh[name], values, rtol=1e-9, atol=1e-12 * float(abs(values).median()) + 1e-12)
            assert fresh[name].attrs == values.attrs
        assert command("plot", path, "--out", "again")[0] == 0
    for path in results.glob("*.csv"):
        stored, fresh = columns(path), columns(Path("out", path.name))
        assert fresh.get("name") == stored.pop("name", None)
        for title, values in stored.items():
            # The depth of a flat minimum is known to the root of the rounding only.
            tolerance = 1e-6 if title.startswith("depth") else 1e-9
            assert fresh[title] == pytest.approx(values, rel=tolerance, abs=1e-12), f"{path.name}: {title}"


def test_the_released_example_of_an_own_load_runs(command):
    names = run_examples(RELEASED / "shear.md", command)
    hs, shear = names["hs"], names["Shear"](force=10, x=1)
    field = hs.stress([shear, hs.Strip(pressure=1, width=2)], x=[-2, 0, 2], z=[1, 2], chunks=2)
    assert hs.plot.field(field).get_xlim() == (-2, 2)
    # The load is antisymmetric, so it lifts one side by as much as it lowers the other.
    left, right = hs.settlement(shear, hs.Ground(hs.Soil(modulus=1e3)), x=[0, 2], depth=5).settlement.values
    assert right == pytest.approx(-left)
    assert right == pytest.approx(10 / (math.pi * 1e3) * (math.atan(5) - 5 / 26))
