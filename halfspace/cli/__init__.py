"""The ``halfspace`` command: arguments in, files and a summary out."""

import os
import sys
from enum import StrEnum
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from halfspace.cli import spare
from halfspace.cli.interrupt import leaving_on_interrupt
from halfspace.cli.messages import noting_warnings, say
from halfspace.errors import InputError, choose
from halfspace.io.durable import replacing
from halfspace.version import __version__

app = typer.Typer(
    help="Stress fields in the elastic half-space. Start with: halfspace example",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # whose import would take longer than all the rest of --help
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _at_home(path: Path | None) -> Path | None:
    """A shell leaves ``~`` alone in quotes and after ``--out=``, and that of Windows always does."""
    return path and Path(os.path.expanduser(path))


Out = Annotated[Path, typer.Option("--out", "-o", metavar="DIR", callback=_at_home, help="The folder to write to.")]


class Format(StrEnum):
    """Of the figures."""

    png = "png"
    svg = "svg"
    pdf = "pdf"


Kind = Annotated[Format, typer.Option("--format", case_sensitive=False, help="Of the figures.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"halfspace {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    case: Annotated[Path, typer.Argument(metavar="CASE.toml", callback=_at_home, help="The case file.")],
    out: Out = Path("out"),
    points: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", callback=_at_home, help="Also write the values at these points as CSV."),
    ] = None,
    zarr: Annotated[
        bool, typer.Option("--zarr", help="Stream to a resumable Zarr store, as large cases always do.")
    ] = False,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Stream on this Dask cluster.")] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace a Zarr store of another model, or one damaged past knowing.")
    ] = False,
    kind: Kind = Format.png,
    no_figures: Annotated[bool, typer.Option("--no-figures", help="Draw nothing, not even in the report.")] = False,
) -> None:
    """Compute a case into data, figures and a report."""
    with spare.importing():
        if not (zarr or scheduler):
            spare.hide_dask(case)
        spare.hide_pint_from_xarray()
        from halfspace.cli import running
        from halfspace.cli.grids import Streaming

        if not no_figures:
            import halfspace.cli.drawing  # noqa: F401

    streaming = Streaming(zarr, scheduler, overwrite)
    running.run_case(case, out, points=points, streaming=streaming, kind=None if no_figures else kind.value)


@app.command()
def plot(
    result: Annotated[Path, typer.Argument(callback=_at_home, help="A NetCDF file or Zarr store of halfspace.")],
    out: Out = Path("out"),
    kind: Kind = Format.png,
) -> None:
    """Draw the figures of a stored result again."""
    with spare.importing():
        from halfspace.cli.drawing import draw_again
        from halfspace.io.results import open_result

    with open_result(result) as dataset:
        for path in draw_again(dataset, out / result.resolve().stem, kind.value):
            print(f"wrote {path}")


@app.command()
def explore(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE.toml]", callback=_at_home, help="By default a packaged example.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", help="Of the loopback address. 0 takes any that is free.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a live page with sliders in the browser."""
    with spare.importing():
        from halfspace.cli.exploring import explore_case

    explore_case(case, port, opens_browser=not no_browser)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None,
    out: Out = Path(),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that you have changed.")] = False,
) -> None:
    """List the packaged cases, or write one out with its tables."""
    files = {
        file.name: file.read_bytes() for file in (resources.files("halfspace") / "examples").iterdir() if file.is_file()
    }
    cases = {file.removesuffix(".toml"): files[file] for file in sorted(files) if file.endswith(".toml")}
    if name is None:
        for case, text in cases.items():
            print(f"{case:15} {text.decode().splitlines()[0].lstrip('# ')}")
        return
    name = choose("example", name.removesuffix(".toml").replace("-", "_"), cases)
    wanted = {out / file: data for file, data in sorted(files.items()) if file.startswith((f"{name}.", f"{name}-"))}
    for path, data in wanted.items():
        if path.exists() and path.read_bytes() != data and not overwrite:
            raise InputError(f"{path} exists and differs: pass --overwrite to replace it, or choose another folder")
    for path, data in wanted.items():
        with replacing(path) as partial:
            partial.write_bytes(data)
        print(f"wrote {path}")
    print(f"next: halfspace run {out / name}.toml")


@app.command()
def reproduce(
    paper: Annotated[str, typer.Argument(help="borowicka, hruban, froehlich, lang, earth-pressure or all.")],
    out: Out = Path("out"),
) -> None:
    """Redraw a paper's figures and recompute its numbers. Fails if a value is off."""
    from halfspace.cli.reproducing import reproduce_papers

    if not reproduce_papers(paper, out):
        raise typer.Exit(1)


def main() -> None:
    """Run the command. Whatever the user can mend ends in one line, not a traceback."""
    os.environ["MPLBACKEND"] = "agg"
    # A name must not fail on a console that cannot show it, and no line may wait in a buffer when Ctrl-C comes.
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace", line_buffering=True)
    spare.share_one_arena()
    with leaving_on_interrupt(), noting_warnings():
        try:
            app(prog_name="halfspace")
        except (InputError, OSError, ImportError) as error:
            say("error", str(error))
            sys.exit(1)
        except MemoryError as error:
            say("error", f"out of memory: allow more, or ask for fewer points. {error}")
            sys.exit(1)
