"""The benchmark's results as a table, JSON and a chart."""

import json
import re
import statistics
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"

# Label, race, the time on top, the time below, and the goal as (least, most).
RATIOS = [
    ("buried strip: speed against NumPy", "buried strip", "NumPy", "halfspace", (15, None)),
    ("buried strip: speed against JAX", "buried strip", "JAX", "halfspace", (4, None)),
    ("buried strip: speed against Numba prange", "buried strip", "Numba prange", "halfspace", None),
    ("buried strip: speed against C", "buried strip", "C", "halfspace", (1.25, None)),
    ("buried strip: time over the fill time", "buried strip", "halfspace", "fill", None),
    ("rigid strip: speed against NumPy", "rigid strip", "NumPy", "halfspace", (12, None)),
    ("rigid strip: speed against JAX", "rigid strip", "JAX", "halfspace", (6, None)),
    ("rigid strip: speed against Numba prange", "rigid strip", "Numba prange", "halfspace", None),
    ("rigid strip: speed against C", "rigid strip", "C", "halfspace", None),
    ("rigid strip: time over the fill time", "rigid strip", "halfspace", "fill", (None, 1.5)),
    ("rigid circle: time over the fill time", "rigid circle", "halfspace", "fill", (None, 2.2)),
    ("float32: speed against float64", "variants", "halfspace", "float32", (1.7, None)),
    ("all threads: speed against one", "variants", "1 thread", "halfspace", None),
    ("yield ratio alone: time over three stresses", "variants", "yield ratio", "halfspace", (None, 1.2)),
    ("scattered points: time over a grid", "variants", "scattered", "halfspace", (None, 1.6)),
    ("one vertical profile: time over a grid", "variants", "profile", "halfspace", None),
    ("sweep of 1,024 small grids: time over one grid", "variants", "sweep", "halfspace", (None, 1.5)),
    ("100 rectangles: speed against NumPy", "rectangles", "NumPy", "halfspace", (10, None)),
    ("100 rectangles: speed against JAX", "rectangles", "JAX", "halfspace", (3, None)),
    ("100 rectangles: time of the whole tensor over sigma_zz", "rectangles", "whole tensor", "halfspace", None),
    ("100 rectangles: time of 4 times the loads", "rectangles", "4 x loads", "halfspace", None),
    ("100 rectangles: time of 4 times the points", "rectangles", "4 x points", "halfspace", None),
    ("settlement map, linear: 30 times over the final one", "linear clay", "30 times", "final", (None, 3)),
    ("settlement map, linear: time of 4 times the points", "linear clay", "4 x points", "30 times", None),
    ("settlement map, linear: time of 4 times the times", "linear clay", "4 x times", "30 times", None),
    ("settlement map, linear: time of 4 times the layers", "linear clay", "4 x layers", "30 times", None),
    ("settlement map, Cc and stages: 30 times over the final one", "clay in stages", "30 times", "final", (None, 10)),
    *(
        (f"{load}: time with shear and eccentricity over without", f"inclined {load}", "both", "plain", (None, 2.5))
        for shape in ("strip", "rectangle", "polygon", "circle")
        for load in (f"{shape}, surface", f"{shape}, buried")
    ),
    ("sliding sphere: speed against ContactMechanics", "sliding sphere", "ContactMechanics", "halfspace", (25, None)),
]
RATIOS_HEAD = "| Ratio | Median | Range | Goal |\n|---|---|---|---|"
PROBES_HEAD = "| Measure | Value |\n|---|---|"
CHARTED = ("buried strip", "rigid strip", "rectangles")
_ROW = re.compile(r"(?m)^\| (?!Ratio \||Measure \|).*$")
_RESULTS = re.compile(r"(?s)(?<=<!-- results -->\n).*(?=\n<!-- end -->)")


def _ratio_rows(results):
    for label, race, top, bottom, goal in RATIOS:
        if race not in results["seconds"]:
            continue
        seconds = results["seconds"][race]
        if top not in seconds:
            yield label, f"| {label} | skipped | | |"
            continue
        ratios = [a / b for a, b in zip(seconds[top], seconds[bottom], strict=True)]
        ratio, verdict = statistics.median(ratios), ""
        results.setdefault("ratios", {})[label] = ratio
        if goal:
            least, most = goal
            met = ratio >= least if least else ratio <= most
            verdict = (f"at least {least}" if least else f"at most {most}") + ("" if met else ": missed")
        yield label, f"| {label} | {ratio:.2f} | {min(ratios):.2f} to {max(ratios):.2f} | {verdict} |"


def _rows_by_machine(text):
    """A published table, as {hardware: {label: row}}."""
    blocks = re.findall(r"(?ms)^Measured on (.*?)\.$(.*?)(?=^Measured on |\Z)", text)
    return {hardware: {row.split("|")[1].strip(): row for row in _ROW.findall(body)} for hardware, body in blocks}


def _block(hardware, rows):
    ratios = [rows[label] for label, *_ in RATIOS if label in rows]
    probes = [row for row in rows.values() if _is_probe(row)]
    tables = ["\n".join([head, *body]) for head, body in ((RATIOS_HEAD, ratios), (PROBES_HEAD, probes)) if body]
    return [f"Measured on {hardware}.", *tables] if tables else []


def _is_probe(row):
    return row.count("|") == 3


def table(results, earlier=""):
    """The rows of this run, and those of an ``earlier`` table that it did not measure, each under its own machine."""
    measured = dict(_ratio_rows(results))
    measured |= {label: f"| {label} | {value:.2f} |" for label, value in results.get("probes", {}).items()}

    def stays(label, row):
        return "probes" not in results if _is_probe(row) else label not in measured

    machines = {
        hardware: {label: row for label, row in rows.items() if stays(label, row)}
        for hardware, rows in _rows_by_machine(earlier).items()
    }
    machines.setdefault(", ".join(f"{key} {value}" for key, value in results["hardware"].items()), {}).update(measured)
    return "\n\n".join(part for hardware, rows in machines.items() for part in _block(hardware, rows))


def chart(results):
    figure = Figure(figsize=(10, 2.8), layout="constrained")
    for ax, race in zip(figure.subplots(1, 3), CHARTED, strict=True):
        seconds = results["seconds"][race]
        names = [name for name in ("fill", "halfspace", "C", "Numba prange", "JAX", "NumPy") if name in seconds]
        colours = ["tab:red" if name == "halfspace" else "0.6" for name in names]
        bars = ax.barh(names, [1e3 * statistics.median(seconds[name]) for name in names], color=colours)
        ax.bar_label(bars, fmt="%.0f", padding=3)
        ax.set(title=race, xlabel="time of the whole call (ms)")
        ax.margins(x=0.18)
        ax.invert_yaxis()
        ax.spines[["top", "right"]].set_visible(False)
    return figure


def write(results, folder, *, publish):
    print(f"\n{table(results)}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "benchmark.json").write_text(json.dumps(results, indent=1))
    if all(race in results["seconds"] for race in CHARTED):
        for place in [folder, DOCS / "images"] if publish else [folder]:
            chart(results).savefig(place / "benchmark.png", dpi=90)
    if publish:
        page = DOCS / "performance.md"
        text = _RESULTS.sub(lambda earlier: table(results, earlier[0]), page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
