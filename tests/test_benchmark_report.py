"""Publishing some of the benchmark's races keeps the rows of the others, under their own machine."""

import runpy
from pathlib import Path

table = runpy.run_path(str(Path(__file__).parent.parent / "benchmarks" / "report.py"))["table"]


def sliding(processor, seconds):
    race = {"halfspace": [1.0], "ContactMechanics": [seconds]}
    return {"hardware": {"processor": processor}, "seconds": {"sliding sphere": race}}


def test_a_partial_run_replaces_its_own_rows_alone():
    strip = {"inclined strip, surface": {"plain": [1.0], "both": [2.0]}}
    first = table({"hardware": {"processor": "A"}, "seconds": strip, "probes": {"first call (s)": 3.0}})
    second = table(sliding("B", 20.0), first)
    assert second.startswith(first + "\n\nMeasured on processor B.")
    assert second.endswith("| 20.00 | 20.00 to 20.00 | at least 25: missed |")
    third = table(sliding("A", 30.0), second)
    assert "processor B" not in third
    assert set(third.splitlines()) - set(first.splitlines()) == {
        "| sliding sphere: speed against ContactMechanics | 30.00 | 30.00 to 30.00 | at least 25 |"
    }
    assert set(first.splitlines()) < set(third.splitlines())
