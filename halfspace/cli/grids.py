"""The stresses on a case's grid: in memory, or streamed to a Zarr store."""

import math
import sys
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import typer
import xarray as xr

from halfspace.cli import spare
from halfspace.cli.progress import progress
from halfspace.errors import InputError, require
from halfspace.field import memory
from halfspace.field.evaluate import Job, stress_job
from halfspace.field.fields import choose_fields
from halfspace.field.lazy import on_threads
from halfspace.field.threads import reporting
from halfspace.io import files
from halfspace.io.case import Case
from halfspace.model.ground import has_strength
from halfspace.model.plain import Entries, located

if TYPE_CHECKING:
    from distributed import Client


class Streaming(NamedTuple):
    """The flags of the command that concern a store."""

    zarr: bool
    scheduler: str | None
    overwrite: bool

    @property
    def is_asked(self) -> bool:
        """Otherwise only what is too large for the memory streams."""
        return bool(self.zarr or self.scheduler)


class Grid(NamedTuple):
    """Checked, but not computed. If it ``streams``, it goes to the ``store``."""

    job: Job
    store: Path
    streams: bool


def stress_arguments(case: Case, *more_fields: str) -> Entries:
    """The keywords of ``stress``, but for the coordinates."""
    names = choose_fields(case.settings.get("fields"), case.loads, case.ground)
    if "fields" not in case.settings and has_strength(case.ground):
        names.append("yield_ratio")
    return {**case.settings, "loads": case.loads, "ground": case.ground, "fields": [*names, *more_fields]}


def plan_grid(case: Case, stem: Path, *, must_stream: bool) -> Grid:
    """Settle where it goes, and see that the disk has room."""
    job = stress_job(**stress_arguments(case, "tau_plane"), **case.grid)  # the isochromatics need that field
    # Half the memory, since the summary and the file's buffers need some too.
    is_large = 2 * job.nbytes > memory.available() and not spare.has_hidden_dask()
    grid = Grid(job, stem.with_name(f"{stem.name}.zarr"), (must_stream or is_large) and job.space.size > 1)
    if not (grid.streams and grid.store.exists()):  # a store that is resumed needs room only for what it lacks
        files.check_disk(grid.store if grid.streams else stem.with_name(f"{stem.name}.nc"), job.nbytes)
    return grid


def compute_at_once(grid: Grid, case_file: Path) -> xr.Dataset | None:
    """None if the memory falls short after all, as the compiler and the analyses took some."""
    with progress("stresses", grid.job.space.size) as advance, reporting(advance), located(str(case_file)):
        try:
            return grid.job.run()
        except memory.TooLargeError as error:
            if spare.has_hidden_dask():
                raise InputError(f"{str(error).rpartition(': ')[0]}: run it with --zarr") from error
            return None


def _connect(address: str) -> AbstractContextManager["Client"]:
    try:
        return require("distributed", "--scheduler").Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


def stream(grid: Grid, flags: Streaming, stack: ExitStack) -> xr.Dataset:
    """Write the store, and open it. A cluster stays connected on the ``stack``, for whatever reads the store."""
    from halfspace.io.results import open_store

    client = stack.enter_context(_connect(flags.scheduler)) if flags.scheduler else None
    _write_store(grid, client, flags.overwrite)
    with progress("checking", None):
        stored = open_store(grid.store)
    stack.enter_context(on_threads())
    return stored


def _write_store(grid: Grid, client: "Client | None", overwrite: bool) -> None:
    """On a terminal, the user may agree to replace that of another model."""
    from halfspace.io import store

    dataset = grid.job.run(chunks="auto")
    try:
        with progress("stresses", math.prod(dataset.sizes.values())) as advance:
            tally = store.write_store(dataset, grid.store, overwrite=overwrite, client=client, advance=advance)
    except store.OtherStoreError as error:
        if not (sys.stdin.isatty() and typer.confirm(f"{error.trouble}. Replace it?")):
            raise
        return _write_store(grid, client, overwrite=True)
    confirmed = f"; {tally.confirmed:,} had no checksum, and proved right" if tally.confirmed else ""
    print(f"computed {tally.written:,} of {next(iter(dataset.values())).data.npartitions:,} chunks{confirmed}")
