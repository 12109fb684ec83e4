"""The benchmark's results as a table, JSON and a chart."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import matplotlib.figure

DOCS = Path(__file__).parent.parent / "docs"
HEAD = "| Measure | Median | Range | Goal |\n|---|---|---|---|"
CHARTED = ("buried strip", "rigid strip", "rectangles")
_ROW = re.compile(r"(?m)^\| .*$")
_RESULTS = re.compile(r"(?s)(?<=<!-- results -->\n).*(?=\n<!-- end -->)")


@dataclass(frozen=True)
class Results:
    """``processes`` holds what each measured, and ``figures`` are those of the groups that ran."""

    hardware: dict
    size: int
    processes: list[dict]
    figures: list

    def values(self, figure):
        """One a process, or none if the peer is not installed."""
        return [value for process in self.processes if (value := figure.value(process)) is not None]

    def seconds(self, race):
        """By contestant: the median over the processes of the median over its turns."""
        races = [process["seconds"][race] for process in self.processes]
        return {name: median(median(turns[name]) for turns in races) for name in races[0]}


def _row(figure, values):
    if not values:
        return f"| {figure.label} | skipped | | |"
    spread = f"{min(values):.2f} to {max(values):.2f}" if len(values) > 1 else ""
    return f"| {figure.label} | {median(values):.2f} | {spread} | {figure.verdict(median(values))} |"


def _rows_by_machine(text):
    """A published table, as {hardware: {label: row}}."""
    blocks = re.findall(r"(?ms)^Measured on (.*?)\.$(.*?)(?=^Measured on |\Z)", text)
    return {hardware: {row.split("|")[1].strip(): row for row in _ROW.findall(body)} for hardware, body in blocks}


def table(results, labels, earlier=""):
    """The rows with these labels: from this run, or else from an ``earlier`` table, each under its own machine."""
    measured = {figure.label: _row(figure, results.values(figure)) for figure in results.figures}
    machines = {
        hardware: {label: row for label, row in rows.items() if label not in measured}
        for hardware, rows in _rows_by_machine(earlier).items()
    }
    machines.setdefault(", ".join(f"{key} {value}" for key, value in results.hardware.items()), {}).update(measured)
    bodies = {hardware: [rows[label] for label in labels if label in rows] for hardware, rows in machines.items()}
    return "\n\n".join("\n".join([f"Measured on {name}.\n", HEAD, *body]) for name, body in bodies.items() if body)


def _chart(results, folder):
    """Drawn only if its races ran."""
    if not all(race in results.processes[0]["seconds"] for race in CHARTED):
        return
    figure = matplotlib.figure.Figure(figsize=(10, 2.8), layout="constrained")
    for ax, race in zip(figure.subplots(1, 3), CHARTED, strict=True):
        seconds = results.seconds(race)
        names = [name for name in ("fill", "halfspace", "C", "Numba prange", "JAX", "NumPy") if name in seconds]
        colours = ["tab:red" if name == "halfspace" else "0.6" for name in names]
        bars = ax.barh(names, [1e3 * seconds[name] for name in names], color=colours)
        ax.bar_label(bars, fmt="%.0f", padding=3)
        ax.set(title=race, xlabel="time of the whole call (ms)")
        ax.margins(x=0.18)
        ax.invert_yaxis()
        ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(folder / "benchmark.png", dpi=90)


def save(results, folder):
    """Every figure of every process, and the times behind them."""
    figures = {figure.label: results.values(figure) for figure in results.figures}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "benchmark.json").write_text(json.dumps(vars(results) | {"figures": figures}, indent=1))
    _chart(results, folder)


def publish(results, labels):
    """Rewrite the rows of this run in the performance page, which shows those with these labels."""
    page = DOCS / "performance.md"
    text = _RESULTS.sub(lambda earlier: table(results, labels, earlier[0]), page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")
    _chart(results, DOCS / "images")
