"""The benchmark publishes the median of its processes, and keeps the rows of the groups that did not run."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

FOLDER = Path(__file__).parent.parent / "benchmarks"
figures, report, timing = (
    SimpleNamespace(**runpy.run_path(str(FOLDER / f"{name}.py"))) for name in ("figures", "report", "timing")
)
SPHERE = figures.Ratio("sphere", "sliding sphere", "peer", least=25)
WORST = figures.Ratio("worst", "inclined *", "both", "plain", most=2.5)
FIRST_CALL = figures.Figure("first call (s)", headline=True)
LABELS = ["worst", "sphere", "first call (s)"]


def sliding(processor, *turns):
    processes = [{"seconds": {"sliding sphere": {"halfspace": [1.0], "peer": seconds}}} for seconds in turns]
    return report.Results({"processor": processor}, 4096, processes, [SPHERE])


def test_the_median_of_the_processes_counts_and_not_the_best():
    results = sliding("A", [90.0], [1.0, 24.0, 99.0], [20.0])
    assert report.table(results, LABELS).endswith("| sphere | 24.00 | 20.00 to 90.00 | at least 25: missed |")


def test_a_missing_peer_is_said():
    results = report.Results({}, 4096, [{"seconds": {"sliding sphere": {"halfspace": [1.0]}}}], [SPHERE])
    assert report.table(results, LABELS).endswith("| sphere | skipped | | |")


def test_a_partial_run_replaces_its_own_rows_alone():
    seconds = {"inclined strip": {"plain": [1.0], "both": [2.0]}, "inclined circle": {"plain": [2.0], "both": [6.0]}}
    process = {"seconds": seconds, "probes": {"first call (s)": 3.0, "unpublished": 1.0}}
    measured = [WORST, FIRST_CALL, figures.Figure("unpublished")]
    first = report.table(report.Results({"processor": "A"}, 4096, [process] * 3, measured), LABELS)
    assert first.splitlines()[4:] == [
        "| worst | 3.00 | 3.00 to 3.00 | at most 2.5: missed |",
        "| first call (s) | 3.00 | 3.00 to 3.00 |  |",
    ]
    second = report.table(sliding("B", [20.0]), LABELS, first)
    assert second.startswith(first + "\n\nMeasured on processor B.")
    third = report.table(sliding("A", [30.0], [32.0], [31.0]), LABELS, second)
    assert "processor B" not in third
    assert set(third.splitlines()) ^ set(first.splitlines()) == {"| sphere | 31.00 | 30.00 to 32.00 | at least 25 |"}


def test_slow_contestants_get_fewer_turns(monkeypatch):
    clock = SimpleNamespace(now=0.0)

    def taking(seconds):
        return lambda: setattr(clock, "now", clock.now + seconds)

    with monkeypatch.context() as patch:
        patch.setattr(timing.time, "perf_counter", lambda: clock.now)
        seconds = timing.run(timing.Race("race", {"fast": taking(0.125), "slow": taking(1), "long": taking(8)}, 5))
    assert seconds == {"fast": [0.125] * 5, "slow": [1, 1], "long": [8]}


@pytest.mark.parametrize("wrong", [1.001, float("nan")])
def test_a_wrong_result_is_not_timed(wrong):
    calls = {"halfspace": lambda: [[1.0, 2.0]], "peer": lambda: [[wrong, 2.0]]}
    for check in (timing.agreeing(["peer"]), lambda found: timing.assert_close(found["peer"], [[1, 2]], 1e-4, "peer")):
        with pytest.raises(AssertionError, match="peer"):
            timing.run(timing.Race("race", calls, check=check))
