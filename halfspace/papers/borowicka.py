"""Borowicka (1958): the shear strength of clay (part 1), and the stresses around a buried strip (part 2)."""

from functools import partial
from typing import SupportsFloat

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

import halfspace as hs
from halfspace.papers.drawing import frame, label_contours, panelled_sheet, sections, sheet
from halfspace.papers.published import Row

SOURCE = "Borowicka1958"
STRIP = hs.Strip(pressure=1, width=2, depth=1)  # the text says b = 2 m, but its numbers need that as the full width


def _clay(row: Row) -> SupportsFloat:
    given = row.given
    if row.item.startswith("eq 1"):
        drained, quick = (np.degrees(np.arctan(1 / given[name])) for name in ("cot_phi_D", "cot_phi_S"))
        angle = hs.clay.angles(drained_angle=drained, quick_angle=quick)["friction_angle"]
        return np.sin(np.radians(angle)) if row.quantity == "sin_phi" else angle
    given = {name: round(60 * angle) / 60 for name, angle in given.items()}  # printed in degrees and minutes
    quick = given["phi_S"]
    results = hs.clay.quick_strength(quick_angle=quick, pressure=1)
    results.update(hs.clay.angles(drained_angle=given.get("phi_D", quick), quick_angle=quick))
    names = {
        "phi_sw": "reloading_angle",
        "q_over_p": "unconfined",
        "u_over_delta_sigma1": "pore_pressure_ratio",
        "deviator_over_p": "peak_deviator",
        "pk_over_p": "neutral_pressure",
    }
    return results[names[row.quantity]]


def _critical_pressure() -> float:
    ground = hs.Ground(hs.Soil(friction_angle=45), surcharge=1)
    return float(hs.bearing.critical_edge_pressure(ground)["net"])


def value(row: Row) -> SupportsFloat:
    """The number of this row."""
    if not row.item.startswith("part 2"):
        return _clay(row)
    given, name = row.given, row.quantity
    if name[0] in "IJK":
        return hs.strip_integrals(offset=given["xi"], z=given["eta"], depth=given["t"])[name[0]]
    if name.startswith("sigma"):
        return hs.stress(STRIP, x=given["x"], z=given["z"], poisson=0.5)[name]
    if name == "q_crit":
        return _critical_pressure()

    def surface(x: float) -> float:
        return float(hs.stress(STRIP, x=x, z=0, poisson=0.5)["sigma_xx"])

    if name == "surface_sigma_xx_max":
        return surface(0)
    least = minimize_scalar(surface, bounds=(1, 5), options={"xatol": 1e-9})
    return least.fun if name == "surface_sigma_xx_min" else least.x


def _component(number: int, name: str, what: str, points: int) -> Figure:
    figure, axes = panelled_sheet(
        f"Borowicka (1958), Fig. {number}: {what} around a strip 2 m wide and 1 m deep", (9.5, 4.4), 1, 2
    )
    sections(axes, STRIP, name, [0, 0.5, 0.9, 1.5, 2.5], [0, 0.5, 0.99, 1, 1.5, 3], points)
    axes[0].axhline(1, color="0.4", linewidth=0.6, linestyle="--")
    return figure


def obliquity(points: int) -> Figure:
    """Fig. 7: the strip at the critical edge load of a soil with 45 degrees of friction, and K0 = 1."""
    figure, ax = sheet(
        "Borowicka (1958), Fig. 7: obliquity under the critical edge load for φ = 45°", (7.6, 5.1), layout="compressed"
    )
    x, z = np.linspace(-5, 5, points), np.linspace(0, 6.5, points)
    strip, ground = hs.Strip(pressure=_critical_pressure(), width=2, depth=1), hs.Ground(hs.Soil(unit_weight=1, k0=1))
    field = hs.stress(strip, x=x, z=z, poisson=0.5, ground=ground, fields=["obliquity", "sigma_3"])
    angle, levels = field["obliquity"].values, [10, 20, 30, 45]
    bands = ax.contourf(x, z, angle, [0, *levels, 90], colors=["#f7fbff", "#deebf7", "#c6dbef", "#9ecae1", "#fcbba1"])
    lines = ax.contour(x, z, angle, levels, colors="black", linewidths=[0.6, 0.6, 0.6, 1.3])
    label_contours(ax, lines, [(10, 3, 6), (10, -4, 0.7), (20, 0, 4.3), (30, 0, 2.5), (45, 1.75, 0.7)], "{}°")
    tension = -field["sigma_3"].values  # its zero is the 90 degree line, where the angle itself has no slope to follow
    ax.contourf(x, z, tension, [0, np.inf], colors=["#ef6548"], hatches=["///"])
    ax.contour(x, z, tension, [0], colors="black", linewidths=0.9)
    ax.text(
        0, 0.68, "tension (90°)", ha="center", fontsize=8, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    )
    figure.colorbar(bands, label="obliquity (°); the soil yields from 45°")
    frame(ax, 2, 1, 5, 6.5)
    return figure


def clay_strength(points: int) -> Figure:
    """Part 1: the strengths that eqs 4 to 7 give for his two clays."""
    figure, axes = panelled_sheet(
        "Borowicka (1958), eqs 4 to 7: quick strengths after consolidation", (9, 4), 1, 2, sharey=True
    )
    for ax, (name, clay) in zip(
        axes, {"Vienna Tegel": hs.clay.VIENNA_TEGEL, "Little Belt clay": hs.clay.LITTLE_BELT}.items(), strict=True
    ):
        strengths = hs.clay.quick_strength(quick_angle=clay["quick_angle"], pressure=np.linspace(0, 500, points))
        hs.plot.curves(strengths, ["peak_deviator", "unconfined", "shear"], ax=ax)
        ax.set(title=name, xlabel="consolidation pressure (kPa)")
    return figure


FIGURES = {
    "fig4": partial(_component, 4, "sigma_zz", "vertical stress"),
    "fig5": partial(_component, 5, "sigma_xx", "horizontal stress"),
    "fig6": partial(_component, 6, "sigma_xz", "shear stress"),
    "fig7": obliquity,
    "clay": clay_strength,
}
