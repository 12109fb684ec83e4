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
]


def table(results):
    hardware = ", ".join(f"{key} {value}" for key, value in results["hardware"].items())
    lines = [f"Measured on {hardware}.", "", "| Ratio | Median | Range | Goal |", "|---|---|---|---|"]
    for label, race, top, bottom, goal in RATIOS:
        seconds = results["seconds"][race]
        if top not in seconds:
            lines.append(f"| {label} | skipped | | |")
            continue
        ratios = [a / b for a, b in zip(seconds[top], seconds[bottom], strict=True)]
        ratio, verdict = statistics.median(ratios), ""
        results.setdefault("ratios", {})[label] = ratio
        if goal:
            least, most = goal
            met = ratio >= least if least else ratio <= most
            verdict = (f"at least {least}" if least else f"at most {most}") + ("" if met else ": missed")
        lines.append(f"| {label} | {ratio:.2f} | {min(ratios):.2f} to {max(ratios):.2f} | {verdict} |")
    lines += ["", "| Measure | Value |", "|---|---|"]
    lines += [f"| {label} | {value:.2f} |" for label, value in results["probes"].items()]
    return "\n".join(lines)


def chart(results):
    figure = Figure(figsize=(10, 2.8), layout="constrained")
    for ax, race in zip(figure.subplots(1, 3), ("buried strip", "rigid strip", "rectangles"), strict=True):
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
    text = table(results)
    print(f"\n{text}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "benchmark.json").write_text(json.dumps(results, indent=1))
    chart(results).savefig(folder / "benchmark.png", dpi=90)
    if publish:
        chart(results).savefig(DOCS / "images" / "benchmark.png", dpi=90)
        page = DOCS / "performance.md"
        page.write_text(re.sub(r"(?s)(<!-- results -->\n).*(\n<!-- end -->)", rf"\1{text}\2", page.read_text()))
