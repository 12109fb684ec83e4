import re
import sys

import matplotlib
import pytest

from halfspace import cli

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run ``halfspace`` in an empty folder, and return its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["halfspace", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        printed, errors = capsys.readouterr()
        return stop.value.code, printed, re.sub(r"(?m)^[\w ]+: \d+%\n", "", errors)  # progress depends on the clock

    return run
