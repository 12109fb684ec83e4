"""Lazy results on Dask, and Zarr stores that survive a kill."""

import os
import pickle
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oracles import LOADS, scattered

import halfspace as hs
from halfspace.field import lazy, memory
from halfspace.field.program import Program

CASE = """
fields = ["sigma_zz"]
loads = [{ type = "strip", pressure = 100, width = 2, depth = 1 }]
[grid]
x = { start = -4, stop = 4, num = 100 }
z = { start = 0, stop = 6, num = 120 }
"""
GRID = {"x": np.linspace(-4, 4, 100), "z": np.linspace(0, 6, 120)}
EXPECTED = {"loads": hs.Strip(pressure=100, width=2, depth=1), **GRID, "fields": ["sigma_zz", "tau_plane"]}
SWEEP = {
    "loads": [replace(LOADS["buried strip"], width=[1, 2, 3]), LOADS["circle"]],
    "ground": hs.Ground(hs.Soil(unit_weight=18, friction_angle=[25, 35])),
    "fields": ["sigma_xz", "yield_ratio"],
    **GRID,
}


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(lazy, "CHUNK_BYTES", 16 * 100 * 10)


@pytest.mark.parametrize("chunks", ["auto", {"z": 50, "width": 2, "x": -1}, 70])
def test_lazy_equals_eager(chunks):
    result = hs.stress(**SWEEP, chunks=chunks)
    assert result.chunks
    xr.testing.assert_identical(result.compute(), hs.stress(**SWEEP))


def test_points_scalars_and_displacements_are_lazy_too():
    for function, arguments in [
        (hs.stress, scattered(x=GRID["x"], z=GRID["z"][:100])),
        (hs.stress, {"x": 1, "z": 2}),
        (
            hs.stress,
            {**GRID, "ground": hs.Ground(hs.Soil(unit_weight=18, permeability=[1e-5, 2e-5, 3e-5])), "dtype": "float32"},
        ),
        (hs.displacement, {**GRID, "young": [1e3, 1e4]}),
    ]:
        load = LOADS["rigid strip"]
        xr.testing.assert_identical(function(load, **arguments, chunks=64).compute(), function(load, **arguments))


def test_one_pass_and_one_thread_a_chunk(monkeypatch):
    calls, run = [], Program.run
    monkeypatch.setattr(
        Program, "run", lambda self, *args, **options: calls.append(options["threads"]) or run(self, *args, **options)
    )
    result = hs.stress(**SWEEP, chunks={"z": 30})
    assert not calls
    result.compute()
    assert calls == [1] * 4


def test_the_graph_holds_only_coordinates_and_parameters():
    axis = np.linspace(0, 9, 30_001)
    result = hs.stress(LOADS["buried strip"], x=axis, z=axis, chunks="auto")
    assert result.nbytes > 28e9
    assert len(pickle.dumps(result)) < 2e6


def test_on_a_cluster(command, small_chunks):
    from distributed import Client, LocalCluster

    Path("case.toml").write_text(CASE)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        with Client(cluster):
            xr.testing.assert_identical(hs.stress(**SWEEP, chunks={"z": 30}).compute(), hs.stress(**SWEEP))
        assert command("run", "case.toml", "--scheduler", cluster.scheduler_address)[0] == 0
    xr.testing.assert_equal(xr.open_zarr("out/case.zarr"), hs.stress(**EXPECTED))


STALLING = """
import itertools, pathlib, sys, time
from halfspace import cli
from halfspace.field import lazy
from halfspace.io import store
lazy.CHUNK_BYTES, write = 16 * 100 * 10, store._write_chunk
begun, ended = itertools.count(1), itertools.count(1)
def stall(*arguments, block_info=None):
    time.sleep(100 * (next(begun) > 4))
    written = write(*arguments, block_info=block_info)
    if next(ended) == 4:  # no chunk is half written, so the count of the rest is certain
        pathlib.Path('stalled').touch()
    return written
store._write_chunk, sys.argv[1:] = stall, ['run', 'case.toml', '--zarr']
cli.main()
"""


def test_killed_and_started_again(command, small_chunks):
    Path("case.toml").write_text(CASE)
    store, deadline = Path("out/case.zarr"), time.monotonic() + 90
    with subprocess.Popen([sys.executable, "-c", STALLING]) as process:
        while not Path("stalled").exists() and time.monotonic() < deadline and process.poll() is None:
            time.sleep(0.05)
        process.kill()
    kept = {
        path: path.stat().st_mtime_ns
        for done in store.glob(".done/[0-9]*")
        for path in store.glob(f"*/{done.name}")
        if ".done" not in path.parts
    }
    assert xr.open_zarr(store).attrs["halfspace_complete"] == 0
    assert "half written" in command("plot", store)[2]
    assert f"computed {12 - len(kept) // 2} of 12 chunks" in command("run", "case.toml", "--zarr")[1]
    assert len(kept) >= 8
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    assert xr.open_zarr(store).attrs["halfspace_complete"] == 1
    xr.testing.assert_equal(xr.open_zarr(store), hs.stress(**EXPECTED))
    (store / "sigma_zz" / "3.0").unlink()
    assert "computed 1 of 12" in command("run", "case.toml", "--zarr")[1]


def test_a_case_beyond_the_memory_streams_and_another_model_is_kept(command, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 100_000)
    Path("case.toml").write_text(CASE)
    assert command("run", "case.toml")[0] == 0
    Path("case.toml").write_text(CASE.replace("pressure = 100", "pressure = 50"))
    code, _, error = command("run", "case.toml")
    assert code == 1
    assert "--overwrite" in error
    xr.testing.assert_equal(xr.open_zarr("out/case.zarr"), hs.stress(**EXPECTED))
    assert command("run", "case.toml", "--overwrite")[0] == 0
    xr.testing.assert_allclose(xr.open_zarr("out/case.zarr") * 2, hs.stress(**EXPECTED))
    assert not [name for name in os.listdir("out") if name.startswith(".")]


def test_a_job_beyond_the_disk_is_refused(command):
    Path("case.toml").write_text(CASE.replace("num = 100", "num = 3_000_000").replace("num = 120", "num = 3_000_000"))
    assert "TiB of disk" in command("run", "case.toml")[2]
    assert not Path("out").exists()


@pytest.mark.parametrize("module", ["dask.array", "zarr"])
def test_a_missing_extra_says_what_to_install(command, monkeypatch, module):
    Path("case.toml").write_text(CASE)
    monkeypatch.setitem(sys.modules, module, None)
    code, _, error = command("run", "case.toml", "--zarr")
    assert code == 1
    assert "halfspace-stress[all]" in error
