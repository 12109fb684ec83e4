"""``halfspace run``. Everything is checked before the first file is written."""

import re
import time
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from halfspace.analysis.limit import limit_pressure
from halfspace.cli.album import Album
from halfspace.cli.analyses import run_analyses
from halfspace.cli.grids import Grid, Streaming, compute_at_once, plan_grid, stream, stress_arguments
from halfspace.cli.layering import wants_limit_pressure, with_layering_settled
from halfspace.cli.messages import noting_warnings
from halfspace.cli.progress import progress
from halfspace.cli.report import Shown, report_of
from halfspace.cli.summary import describe_loads, summarise
from halfspace.errors import InputError
from halfspace.field.evaluate import stress
from halfspace.io import files
from halfspace.io.case import Case, read_case
from halfspace.io.netcdf import write_netcdf
from halfspace.io.report import template, write_report
from halfspace.io.text import note
from halfspace.model.display import Display
from halfspace.model.plain import located

_FIELDS = ("stresses", "settlement", "pore_pressure", "displacement", "contact")  # go to NetCDF, and not to CSV


class _Plan(NamedTuple):
    """A checked case, ``written`` as it was read and ``solved`` with its contact's pressure among the loads."""

    written: Case
    solved: Case
    grid: Grid | None
    tables: dict[str, xr.Dataset]  # every result but the grid's


def run_case(path: Path, out: Path, *, points: Path | None, streaming: Streaming, kind: str | None) -> None:
    """Compute a case, write its results as OUT/CASE*, and print a summary. ``kind`` is that of the figures, if any."""
    start, stem = time.perf_counter(), out / path.stem
    with noting_warnings() as notes, ExitStack() as stack:
        plan = _plan(path, stem, points, streaming)
        case, grid = plan.solved, plan.grid
        with located(str(path)):
            album = Album(case, stem, kind)
            album.check(({"stresses": grid.job.blank()} if grid else {}) | plan.tables)
        for line in describe_loads(case.loads, Display(case.units)):
            print(line)

        results, store = dict(plan.tables), None
        if grid:
            stresses = None if grid.streams else compute_at_once(grid, path)
            if stresses is None:
                store, stresses = grid.store, stream(grid, streaming, stack)
            results = {"stresses": stresses} | results

        # Other cores start on the figures, while this one stores and sums up.
        with album.drawing(results, may_fork=store is None) as finish:
            shown = [_present(name, dataset, stem, case, store) for name, dataset in results.items()]
            template()
            with progress("figures", None):
                pictures = finish()
        shown = [own._replace(pictures=pictures.of(own.name)) for own in shown]
        page = stem.with_name(f"{stem.name}.html")
        write_report(report_of(plan.written, path, shown, pictures.sketches, notes), page)
    written = [file for own in shown for file in (own.file, *pictures.files_of(own.name))]
    print(*(f"wrote {file}" for file in (*written, page)), f"time: {time.perf_counter() - start:.1f} s", sep="\n")


def _plan(path: Path, stem: Path, points: Path | None, streaming: Streaming) -> _Plan:
    written = read_case(path, points)
    if not (written.grid or written.points or written.analyses or written.contact):
        raise InputError(f"{path}: nothing to do: add a [grid], a table of points, or an analysis")
    if stem.parent.exists() and not stem.parent.is_dir():
        raise InputError(f"--out must be a folder, but {stem.parent} is a file")
    with located(str(path)):
        case, contact = _with_contact_solved(written)
        case = with_layering_settled(case)
        grid = plan_grid(case, stem, must_stream=streaming.is_asked) if case.grid else None
        if streaming.is_asked and not (grid and grid.streams):
            reason = "its [grid] is one point" if grid else "it has no [grid]"
            note(
                f"{'--scheduler' if streaming.scheduler else '--zarr'} has nothing to stream in this case, as {reason}"
            )
        return _Plan(written, case, grid, {**contact, **_tables(case)})


def _with_contact_solved(case: Case) -> tuple[Case, Mapping[str, xr.Dataset]]:
    if case.contact is None:
        return case, {}
    from halfspace.cli.contacts import solve_contact  # whose solvers are slow to import

    return solve_contact(case)


def _tables(case: Case) -> dict[str, xr.Dataset]:
    """A lone footing on a ground with strength gets its limit pressure unasked."""
    results = run_analyses(case)
    if case.ground and wants_limit_pressure(case):
        try:
            with progress("limit pressure", None):
                settings = {name: case.settings[name] for name in ("poisson", "layered") if name in case.settings}
                results["limit_pressure"] = limit_pressure(case.loads[0], case.ground, **settings)
        except InputError as error:
            note(f"no limit pressure: {error}")
    if case.points and "z" in case.points:
        arguments = {**stress_arguments(case), **case.points}
        with progress("points", None):
            results["points"] = stress(**arguments)
    return results


def _write(name: str, dataset: xr.Dataset, stem: Path, display: Display) -> Path:
    base = stem.name if name == "stresses" else f"{stem.name}_{name.replace('.', '_')}"
    if name.partition(".")[0] in _FIELDS:
        write_netcdf(dataset, path := stem.with_name(f"{base}.nc"))
    else:
        files.write_table(dataset, path := stem.with_name(f"{base}.csv"), display)
    return path


def _present(name: str, dataset: xr.Dataset, stem: Path, case: Case, store: Path | None) -> Shown:
    """Write a result, unless it is the one in the ``store``, and print its summary."""
    display = Display(case.units)
    with progress("writing", None):
        file = store if store and name == "stresses" else _write(name, dataset, stem, display)
        summary = summarise(dataset, display, is_capped=bool(case.contact and "most_pressure" in case.contact.options))
    title = re.sub(r"^(limit|pore|footing)_", r"\1 ", name).replace("points.settlement", "settlement at points")
    print(*summary.lines(title), sep="\n")
    return Shown(name, dataset, file, summary, ())
