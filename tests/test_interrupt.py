"""A real Ctrl-C, sent to the real command at chosen moments."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from halfspace.field.threads import in_parallel

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")

CASE = """
fields = "sigma_zz"
loads = [{ type = "strip", pressure = 100, width = 2 }]
grid = { x = [0, 1], z = [0, 1, 2] }
"""
# The command halts where no Python handler can run, as in a C call that writes or compiles.
HALTING = """
import os, signal, sys, time
from halfspace import cli
from halfspace.field import lazy
signal.signal(signal.SIGINT, signal.default_int_handler)
lazy.CHUNK_BYTES, fsync = 32, os.fsync
def halt(descriptor):
    if {moment}:
        print("halted", flush=True)
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        time.sleep(100)
    fsync(descriptor)
from glob import glob
os.fsync = halt
cli.main()
"""


def interrupt(script, *arguments):
    """The exit code and errors of a script that gets Ctrl-C once it says that it has halted."""
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1]), "DASK_NUM_WORKERS": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script, *arguments], env=environment, **pipes) as process:
        try:
            assert "halted\n" in process.stdout
            process.send_signal(signal.SIGINT)
            return process.wait(30), re.sub(r"stresses: \d+%\n", "", process.stderr.read())
        finally:
            process.kill()


def test_the_old_file_stays_whole(command):
    Path("case.toml").write_text(CASE)
    Path("out").mkdir()
    Path("out/case.nc").write_text("good")
    Path("halting.py").write_text(HALTING.format(moment="glob('out/.case.nc.*')"))
    assert interrupt("halting.py", "run", "case.toml") == (130, "")
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {"case.nc": "good"}


def test_finished_chunks_are_kept(command, monkeypatch):
    Path("case.toml").write_text(CASE)
    moment = "len(glob('out/*/.done/*')) == 2 and glob('out/*/tau_plane/.*partial*')"
    Path("halting.py").write_text(HALTING.format(moment=moment))
    assert interrupt("halting.py", "run", "case.toml", "--zarr") == (130, "")
    assert not list(Path("out").rglob("*partial*"))
    monkeypatch.setattr("halfspace.field.lazy.CHUNK_BYTES", 32)
    assert "computed 1 of 3 chunks\n" in command("run", "case.toml", "--zarr")[1]


def test_in_python_it_stays_an_exception(command):
    handler = signal.getsignal(signal.SIGINT)
    command("--version")
    assert signal.getsignal(signal.SIGINT) is handler

    def work(start, stop):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_parallel(work, 100, 1, 2)


IMPORTING = """
import signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def halt(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print("halted", flush=True)
        time.sleep(100)
sys.addaudithook(halt)
from halfspace import stress
"""


def test_during_the_imports_only_the_command_leaves_quietly(command):
    for name in ("halfspace", "study.py"):
        Path(name).write_text(IMPORTING)
    assert interrupt("halfspace") == (130, "")
    assert "KeyboardInterrupt" in interrupt("study.py")[1]
