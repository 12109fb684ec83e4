"""``halfspace run``. Everything is checked before the first file is written."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer
import xarray as xr
from rich.console import Console
from rich.progress import Progress

from halfspace.analysis.limit import limit_pressure
from halfspace.cli.analyses import run_analyses
from halfspace.cli.figures import draw_fields
from halfspace.cli.report import describe
from halfspace.errors import InputError, require
from halfspace.field import memory
from halfspace.field.evaluate import stress, stress_job
from halfspace.field.fields import choose_fields
from halfspace.field.threads import reporting
from halfspace.io import files, store
from halfspace.io.case import Case, read_case
from halfspace.io.schedules import read_points
from halfspace.io.text import note
from halfspace.model.display import Display
from halfspace.model.ground import has_strength
from halfspace.model.plain import located


@contextmanager
def _progress(title: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal. In a log, a line for each tenth of work that takes over two seconds."""
    console, start, tenths = Console(stderr=True), time.monotonic(), 0
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=total)

        def advance(count: int) -> None:
            nonlocal tenths
            bar.advance(task, count)
            reached = int(bar.tasks[0].percentage // 10)
            if not console.is_terminal and reached > tenths and time.monotonic() > start + 2:
                tenths = reached
                print(f"{title}: {10 * reached}%", file=sys.stderr, flush=True)

        yield advance


def _stress_arguments(case: Case) -> dict[str, Any]:
    names = choose_fields(case.settings.get("fields"), case.loads, case.ground)
    if "fields" not in case.settings and has_strength(case.ground):
        names.append("yield_ratio")
    return case.settings | {"loads": case.loads, "ground": case.ground, "fields": names}


def _tables(case: Case) -> dict[str, xr.Dataset]:
    results = run_analyses(case)
    one_footing = len(case.loads) == 1 and case.loads[0]._has_pressure()
    if one_footing and case.ground and has_strength(case.ground) and "limit_pressure" not in case.analyses:
        try:
            results["limit_pressure"] = limit_pressure(case.loads[0], case.ground, case.settings.get("poisson", 0.3))
        except InputError as error:
            note(f"no limit pressure: {error}")
    if case.points:
        results["points"] = stress(**_stress_arguments(case), **case.points)
    return results


def _stream(dataset: xr.Dataset, path: Path, client: Any, overwrite: bool) -> xr.Dataset:
    try:
        with _progress("stresses", math.prod(dataset.sizes.values())) as advance:
            written = store.write_store(dataset, path, overwrite=overwrite, client=client, advance=advance)
    except store.OtherStoreError:
        if not (sys.stdin.isatty() and typer.confirm(f"{path} holds another model. Replace it?")):
            raise
        return _stream(dataset, path, client, overwrite=True)
    print(f"computed {written:,} of {next(iter(dataset.values())).data.npartitions:,} chunks")
    return store.open_store(path)


def _connect(address: str) -> Any:
    try:
        return require("distributed", "--scheduler").Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


def run_case(path: Path, out: Path, *, points: Path | None, zarr: bool, scheduler: str | None, overwrite: bool) -> None:
    """Compute a case, write its results as OUT/CASE*, and print a summary."""
    start, case = time.perf_counter(), read_case(path)
    case = replace(case, points=read_points(points)) if points else case
    if not (case.grid or case.points or case.analyses):
        raise InputError(f"{path}: nothing to do: add a [grid], a table of points, or an analysis")
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, but {out} is a file")
    display, stem, written, results = Display(case.units), path.stem, [], {}

    with ExitStack() as stack:
        with located(str(path)):
            if case.grid:
                arguments = _stress_arguments(case)
                arguments["fields"].append("tau_plane")  # for the isochromatics
                job = stress_job(**arguments, **case.grid)
                # Half the memory, since the summary and the file's buffers need some too.
                streams = bool(zarr or scheduler or 2 * job.nbytes > memory.available()) and job.space.size > 1
                target = out / f"{stem}.{'zarr' if streams else 'nc'}"
                if not (streams and target.exists()):
                    files.check_disk(target, job.nbytes)
            with _progress("analyses", None):
                tables = _tables(case)
        if case.grid and streams:
            client = stack.enter_context(_connect(scheduler)) if scheduler else None
            results["stresses"] = _stream(job.run(chunks="auto"), target, client, overwrite)
        elif case.grid:
            with _progress("stresses", job.space.size) as advance, reporting(advance), located(str(path)):
                results["stresses"] = job.run()
            with _progress("writing", None):
                files.write_netcdf(results["stresses"], target)
        written += [target] if case.grid else []

        for name, dataset in (results | tables).items():
            base = out / (stem if name == "stresses" else f"{stem}_{name.replace('.', '_')}")
            if name.partition(".")[0] in ("settlement", "displacement"):
                written.append(base.with_name(f"{base.name}.nc"))
                files.write_netcdf(dataset, written[-1])
            elif name in tables:
                written.append(base.with_name(f"{base.name}.csv"))
                files.write_table(dataset, written[-1], display)
            with _progress("summary and figures", None):
                lines = list(describe(name.replace("limit_pressure", "limit pressure"), dataset, display))
                written += draw_fields(dataset, base, case.units) if name != "points" else []
            print(*lines, sep="\n")
    print(*(f"wrote {file}" for file in written), f"time: {time.perf_counter() - start:.1f} s", sep="\n")
