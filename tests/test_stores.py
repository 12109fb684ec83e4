"""Stores after a power cut. Release 9b757b4 wrote ``half_written.zarr``: 4 of 6 chunks, of one row each."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oracles import DATA

import halfspace as hs
from halfspace.cli import drawing, running
from halfspace.cli.summary import Summary
from halfspace.field import lazy

STORE = Path("out/case.zarr")
DAMAGE = {
    "zeroed": lambda data: bytes(len(data)),
    "half zeroed": lambda data: data[: len(data) // 2].ljust(len(data), b"\0"),
    "empty": lambda data: b"",
    "short": lambda data: data[:-8],
    "lost": None,
}


@pytest.fixture
def run(command, monkeypatch):
    """Stream the case of the stored fixture, without its figures and its report."""
    monkeypatch.setattr(lazy, "CHUNK_BYTES", 3 * 8 * 8)
    monkeypatch.setattr(drawing, "draw_again", lambda *_: [])
    monkeypatch.setattr(running, "summarise", lambda *_, **__: Summary("", [], []))
    monkeypatch.setattr(running, "write_report", lambda *_: None)
    shutil.copy(DATA / "half_written.toml", "case.toml")
    return lambda *flags: command("run", "case.toml", "--zarr", "--no-figures", *flags)


def damage(path, kind):
    path.write_bytes(DAMAGE[kind](path.read_bytes())) if DAMAGE[kind] else path.unlink()


def identities(store=STORE):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in store.glob("[st]*/[0-9]*")}


def assert_right():
    punch, grid = hs.RigidStrip(pressure=100, width=2), {"y": np.linspace(0, 3, 8), "z": np.linspace(0, 5, 6)}
    expected = hs.stress(punch, x=1, **grid, fields=["sigma_zz", "sigma_xy", "tau_plane"])
    for consolidated in (None, False):
        stored = xr.open_zarr(STORE, consolidated=consolidated)
        xr.testing.assert_allclose(stored, expected, rtol=1e-12, atol=0)
        assert (stored.attrs["halfspace_complete"], stored.attrs["halfspace_format"]) == (1, 1)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_chunk_is_not_drawn_and_is_computed_again(run, command, kind):
    assert "note" not in run()[2]
    before = identities()
    damage(STORE / "sigma_zz/2.0", kind)
    assert "damaged (sigma_zz/2.0" in command("plot", STORE)[2]
    assert "computed 1 of 6 chunks\n" in run()[1]
    assert [path for path, identity in identities().items() if identity != before[path]] == [STORE / "sigma_zz/2.0"]
    assert_right()


@pytest.mark.parametrize(
    "name", [".zattrs", ".zgroup", ".zmetadata", "sigma_zz/.zarray", "y/.zattrs", "x/0", "z/0", "z/.checksums"]
)
def test_a_damaged_frame_is_mended_and_the_chunks_are_kept(run, command, name):
    run()
    for kind in ("half zeroed", "empty"):
        damage(STORE / name, kind)
        assert ("damaged" in command("plot", STORE)[2]) == (name in (".zattrs", ".zgroup", ".zmetadata", "x/0", "z/0"))
        assert "computed 0 of 6" in run()[1]
        assert_right()


@pytest.mark.parametrize("kind", ["zeroed", "empty", "lost"])
def test_overwrite_recovers_when_every_file_is_damaged(run, kind):
    run()
    for path in [path for path in STORE.rglob("*") if path.is_file()]:
        damage(path, kind)
    assert "--overwrite" in run()[2]
    assert run("--overwrite")[0] == 0
    assert_right()
    assert os.listdir("out") == ["case.zarr"]


@pytest.mark.parametrize(
    "files",
    [
        {"thesis.txt": "mine"},
        {"x/1.0": "mine", "sigma_zz/notes.txt": "mine"},
        {".zgroup": '{"zarr_format": 2}', ".zattrs": "{}", "sigma_zz/.zarray": "{}"},
        {".zgroup": '{"zarr_format": 2}', "sigma_zz/.zarray": '{"compressor": {"id": "zlib"}}'},
        {".zgroup": "", "rain/.zarray": "", "rain/0": "mine"},
    ],
)
def test_overwrite_spares_what_is_not_our_store(run, files):
    for name, text in files.items():
        (STORE / name).parent.mkdir(parents=True, exist_ok=True)
        (STORE / name).write_text(text)
    assert "in the way" in run("--overwrite")[2]
    assert {name: (STORE / name).read_text() for name in files} == files


@pytest.mark.parametrize("kind", [None, *DAMAGE])
def test_a_half_written_store_of_the_release_resumes(run, kind):
    shutil.copytree(DATA / "half_written.zarr", STORE)
    kept = identities()
    if kind:
        damage(STORE / "tau_plane/2.0", kind)
        del kept[STORE / "tau_plane/2.0"]
    assert f"computed {4 if kind else 3} of 6" in run()[1]  # with the chunk of NaN, which the release left out
    assert kept.items() <= identities().items()
    assert_right()


@pytest.mark.parametrize(("name", "kind"), [*(("sigma_zz/0.0.0", kind) for kind in DAMAGE), ("x/0", "half zeroed")])
def test_a_finished_store_of_the_release_is_checked_and_mended(run, command, monkeypatch, name, kind):
    monkeypatch.setattr(lazy, "CHUNK_BYTES", 64 << 20)
    shutil.copy(DATA / "format1.toml", "case.toml")
    shutil.copytree(DATA / "format1.zarr", STORE)
    kept = {path: identity for path, identity in identities().items() if path != STORE / name}
    damage(STORE / name, kind)
    assert "damaged" in command("plot", STORE)[2]
    assert run()[0] == 0
    assert kept.items() <= identities().items()
    xr.testing.assert_allclose(xr.open_zarr(STORE), xr.open_zarr(DATA / "format1.zarr"), rtol=1e-12, atol=1e-12)


def test_rightful_zeros_gaps_and_copies_are_no_damage(run, command):
    run()
    for name in ("z/.checksums", "sigma_zz/0.0", "tau_plane/0.0"):  # as the release would have left it
        (STORE / name).unlink()
    stored = xr.open_zarr(STORE)
    stored.isel(y=slice(4)).to_zarr("part.zarr", zarr_format=2)
    (0 * stored).assign_attrs(stored.attrs).drop_encoding().to_zarr("edited.zarr", zarr_format=2)
    for path in (STORE, "part.zarr", "edited.zarr"):
        assert command("plot", path)[::2] == (0, "")


def test_a_checksum_reaches_the_disk_after_its_files(run, monkeypatch):
    events, fsync, replace = [], os.fsync, os.replace
    monkeypatch.setattr(os, "fsync", lambda file: events.append(os.fstat(file).st_ino) or fsync(file))

    def moved(source, target):
        assert Path(source).is_dir() or os.stat(source).st_ino in events
        if Path(target).parent.name == ".done":
            for name in json.loads(Path(source).read_text()):
                assert (STORE / name).parent.stat().st_ino in events[events.index((STORE / name).absolute()) :]
        replace(source, target)
        events.append(Path(target).absolute())

    monkeypatch.setattr(Path, "replace", moved)
    assert run()[0] == 0
    order = [event.name for event in events if isinstance(event, Path)]
    assert order[-3:] == [".checksums", ".zattrs", ".zmetadata"]
    assert order.count("5.0") == 4
