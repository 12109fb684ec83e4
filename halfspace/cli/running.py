"""``halfspace run``. Everything is checked before the first file is written."""

import math
import re
import sys
import time
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import typer
import xarray as xr

from halfspace.analysis.limit import limit_pressure
from halfspace.cli.analyses import run_analyses
from halfspace.cli.contacts import solve_contact
from halfspace.cli.figures import draw_fields
from halfspace.cli.layering import wants_limit_pressure, with_layering_settled
from halfspace.cli.progress import progress
from halfspace.cli.report import describe, describe_loads
from halfspace.errors import InputError, require
from halfspace.field import memory
from halfspace.field.evaluate import Job, stress, stress_job
from halfspace.field.fields import choose_fields
from halfspace.field.lazy import on_threads
from halfspace.field.threads import reporting
from halfspace.io import files, store
from halfspace.io.case import Case, read_case
from halfspace.io.netcdf import write_netcdf
from halfspace.io.results import open_store
from halfspace.io.text import note
from halfspace.model.display import Display
from halfspace.model.ground import has_strength
from halfspace.model.plain import Entries, located

if TYPE_CHECKING:
    from distributed import Client

_FIELDS = (
    "settlement",
    "pore_pressure",
    "displacement",
    "contact",
)  # the results that are stored as NetCDF, and not as CSV


class _Grid(NamedTuple):
    """The stresses on a case's grid, checked but not computed. They stream to a Zarr store, or else go to NetCDF."""

    job: Job
    stem: Path
    streams: bool

    @property
    def target(self) -> Path:
        return self.stem.with_name(f"{self.stem.name}.{'zarr' if self.streams else 'nc'}")


def run_case(path: Path, out: Path, *, points: Path | None, zarr: bool, scheduler: str | None, overwrite: bool) -> None:
    """Compute a case, write its results as OUT/CASE*, and print a summary."""
    start = time.perf_counter()
    case = _checked_case(path, points, out)
    with located(str(path)):
        case, contact = solve_contact(case)
        case = with_layering_settled(case)
        grid = _plan_grid(case, out, path.stem, must_stream=bool(zarr or scheduler)) if case.grid else None
        if (zarr or scheduler) and not (grid and grid.streams):
            reason = "its [grid] is one point" if grid else "it has no [grid]"
            note(f"{'--scheduler' if scheduler else '--zarr'} has nothing to stream in this case, as {reason}")
        tables = contact | _tables(case)

    for line in describe_loads(case.loads, Display(case.units)):
        print(line)
    written = []
    with ExitStack() as stack:
        if grid:
            stresses = None if grid.streams else _compute_at_once(grid, path)
            if stresses is None:
                grid = grid._replace(streams=True)
                # The cluster stays connected for the summary and the figures, which read the store.
                client = stack.enter_context(_connect(scheduler)) if scheduler else None
                stresses = _stream(grid, client, overwrite)
                stack.enter_context(on_threads())
            written += [grid.target, *_present("stresses", stresses, grid.stem, case)]
        for name, dataset in tables.items():
            base = out / f"{path.stem}_{name.replace('.', '_')}"
            written += [_write_analysis(name, dataset, base, case), *_present(name, dataset, base, case)]
    print(*(f"wrote {file}" for file in written), f"time: {time.perf_counter() - start:.1f} s", sep="\n")


def _checked_case(path: Path, points: Path | None, out: Path) -> Case:
    case = read_case(path, points)
    if not (case.grid or case.points or case.analyses or case.contact):
        raise InputError(f"{path}: nothing to do: add a [grid], a table of points, or an analysis")
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, but {out} is a file")
    return case


def _stress_arguments(case: Case, *more_fields: str) -> Entries:
    """The keywords of ``stress``, but for the coordinates."""
    names = choose_fields(case.settings.get("fields"), case.loads, case.ground)
    if "fields" not in case.settings and has_strength(case.ground):
        names.append("yield_ratio")
    return {**case.settings, "loads": case.loads, "ground": case.ground, "fields": [*names, *more_fields]}


def _plan_grid(case: Case, out: Path, name: str, must_stream: bool) -> _Grid:
    job = stress_job(**_stress_arguments(case, "tau_plane"), **case.grid)  # the isochromatics need that field
    # Half the memory, since the summary and the file's buffers need some too.
    streams = (must_stream or 2 * job.nbytes > memory.available()) and job.space.size > 1
    grid = _Grid(job, out / name, streams)
    if not (streams and grid.target.exists()):  # a store that is resumed needs room only for what it lacks
        files.check_disk(grid.target, job.nbytes)
    return grid


def _tables(case: Case) -> dict[str, xr.Dataset]:
    """Every result but the grid's. A lone footing on a ground with strength gets its limit pressure unasked."""
    results = run_analyses(case)
    if case.ground and wants_limit_pressure(case):
        try:
            with progress("limit pressure", None):
                settings = {name: case.settings[name] for name in ("poisson", "layered") if name in case.settings}
                results["limit_pressure"] = limit_pressure(case.loads[0], case.ground, **settings)
        except InputError as error:
            note(f"no limit pressure: {error}")
    if case.points and "z" in case.points:
        arguments = {**_stress_arguments(case), **case.points}
        with progress("points", None):
            results["points"] = stress(**arguments)
    return results


def _connect(address: str) -> AbstractContextManager["Client"]:
    try:
        return require("distributed", "--scheduler").Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


def _stream(grid: _Grid, client: "Client | None", overwrite: bool) -> xr.Dataset:
    """Write the store, and open it. On a terminal, the user may agree to replace that of another model."""
    dataset = grid.job.run(chunks="auto")
    try:
        with progress("stresses", math.prod(dataset.sizes.values())) as advance:
            tally = store.write_store(dataset, grid.target, overwrite=overwrite, client=client, advance=advance)
    except store.OtherStoreError as error:
        if not (sys.stdin.isatty() and typer.confirm(f"{error.trouble}. Replace it?")):
            raise
        return _stream(grid, client, overwrite=True)
    confirmed = f"; {tally.confirmed:,} had no checksum, and proved right" if tally.confirmed else ""
    print(f"computed {tally.written:,} of {next(iter(dataset.values())).data.npartitions:,} chunks{confirmed}")
    with progress("checking", None):
        return open_store(grid.target)


def _compute_at_once(grid: _Grid, case_file: Path) -> xr.Dataset | None:
    """Write the NetCDF file. None if the memory falls short after all, as the compiler and the analyses took some."""
    with progress("stresses", grid.job.space.size) as advance, reporting(advance), located(str(case_file)):
        try:
            dataset = grid.job.run()
        except memory.TooLargeError:
            return None
    with progress("writing", None):
        write_netcdf(dataset, grid.target)
    return dataset


def _write_analysis(name: str, dataset: xr.Dataset, base: Path, case: Case) -> Path:
    if name.partition(".")[0] in _FIELDS:
        path = base.with_name(f"{base.name}.nc")
        write_netcdf(dataset, path)
    else:
        path = base.with_name(f"{base.name}.csv")
        if name.startswith(("footing_settlement", "footings")):
            files.write_table(dataset.rename(footing="name"), path, Display(case.units), first=("name", "x", "y"))
        else:
            files.write_table(dataset, path, Display(case.units))
    return path


def _present(name: str, dataset: xr.Dataset, base: Path, case: Case) -> list[Path]:
    """Print a result's summary, draw its figures, and return their files."""
    with progress("summary and figures", None):
        title = re.sub(r"^(limit|pore|footing)_", r"\1 ", name).replace("points.settlement", "settlement at points")
        lines = list(describe(title, dataset, Display(case.units)))
        figures = [] if name.startswith("points") else list(draw_fields(dataset, base, case.units))
    print(*lines, sep="\n")
    return figures
