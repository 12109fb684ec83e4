"""Hruban (1943): stresses under rigid footings, and the load at which lasting settlement begins.

The examples are in his units, kg/cm^2 and m, which the formulas take as they take any consistent set.
"""

from dataclasses import replace
from typing import SupportsFloat

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import halfspace as hs
from halfspace.doubts import without_doubts
from halfspace.papers.drawing import frame, label_contours, panelled_sheet, sections, sheet
from halfspace.papers.published import Row

SOURCE = "Hruban1943"
PUNCH = hs.RigidStrip(pressure=1, width=2)
_WATER = 0.1  # kg/cm^2 a metre; a unit weight in kg/m^3 takes the factor 1e-4


def _limit(ground: hs.Ground, half_width: float = 1.0, *, circle: bool = False, poisson: float = 0.5) -> xr.Dataset:
    footing = (
        hs.RigidCircle(pressure=1, radius=half_width) if circle else hs.RigidStrip(pressure=1, width=2 * half_width)
    )
    return hs.limit_pressure(footing, ground, poisson, method="hruban")


def _layered(row: Row) -> SupportsFloat:
    """Beispiel 5: sand over clay."""
    sand = hs.Soil(unit_weight=0.18, saturated_unit_weight=0.112 + _WATER, friction_angle=40)
    clay = hs.Soil(unit_weight=0.112 + _WATER, cohesion=0.1, friction_angle=12)
    surcharge = row.given.get("p0", 0.0)
    ground = hs.Ground({0: sand, 2.5: clay}, water_table=1.75, surcharge=surcharge, water_unit_weight=_WATER)
    if row.quantity == "p1":
        return hs.stress([], x=0, z=2.5, ground=ground)["sigma_zz"]
    if row.item.endswith("a"):
        return _limit(ground)["gross"]
    # For the wide footing he takes eq. 53 at z = a sqrt2 alone: a weak seam there, in a strong ground of equal weight.
    depth, upper, lower = row.given["depth_m"], replace(sand, cohesion=1e3), replace(clay, cohesion=1e3)
    seam = {0: upper, depth: clay, depth + 1e-9: lower}
    return _limit(hs.Ground(seam, water_table=1.75, surcharge=surcharge, water_unit_weight=_WATER), 5)["gross"]


def _unloaded(row: Row) -> SupportsFloat:
    """What needs no footing."""
    given = row.given
    if row.quantity == "p0":
        sand = hs.Soil(unit_weight=0.18, saturated_unit_weight=0.112 + _WATER)
        ground = hs.Ground(sand, water_table=2 - given.get("submerged_m", 0), water_unit_weight=_WATER)
        return hs.stress([], x=0, z=2, ground=ground)["sigma_zz"]
    ground = hs.Ground(hs.Soil(unit_weight=1, cohesion=given.get("c", 0), friction_angle=given["phi"]))
    if row.quantity == "K0":
        return hs.stress([], x=0, z=1, ground=ground)["sigma_xx"]
    return hs.earth_pressure.pressure(ground, z=0, side="passive")["soil"]  # unconfined, as in eq. 32a


def _example(row: Row) -> SupportsFloat:
    given, name = row.given, row.quantity
    phi, poisson = given.get("phi", 0.0), 1 / given.get("m", 2)
    if name in ("k1", "k2"):
        return hs.bearing.factors(phi, "strip" if name == "k1" else "circle", poisson)["k"]
    if name.endswith("over_sigma_v"):  # Beispiel 2 and eq. 34: the cohesion of a metal with a yield stress of 1
        circle = row.item == "Beispiel 2" and not name.startswith("strip")
        return _limit(hs.Ground(hs.Soil(cohesion=0.5 if circle else 3**-0.5)), circle=circle, poisson=poisson)["gross"]
    # A bearing factor is the failure load when its own term is 1 and the others are 0.
    weight = 1.0 if name.startswith("Ngamma") else 1e-4 * given.get("gamma_kg_m3", 0)
    soil = hs.Soil(unit_weight=weight, cohesion=given.get("c", 0), friction_angle=phi)
    ground, half_width = (
        hs.Ground(soil, surcharge=1 if name.startswith("Nq") else given.get("p0", 0)),
        given.get("a_m", 1),
    )
    if name.endswith(("Caquot", "Ritter")):
        method = "ritter" if name.endswith("Ritter") else "prandtl"
        return hs.bearing.failure_pressure(hs.Strip(pressure=1, width=2 * half_width), ground, method)[
            "net" if "minus" in name else "gross"
        ]
    return _limit(ground, half_width, circle=row.item == "Beispiel 6")["gross"]


@without_doubts()
def value(row: Row) -> SupportsFloat:
    """The number of this row."""
    item, name = row.item, row.quantity
    if item.startswith("Tafel"):
        return hs.bearing.factors(row.given["phi"], "strip" if item == "Tafel 1" else "circle")[name[0]]
    if item.startswith("eq 30"):
        return hs.bearing.friction_angles(1)[
            {"phi_1": "plane_strain", "phi_2": "compression", "phi_3": "extension"}[name]
        ]
    if item.startswith("eq 33"):
        return hs.bearing.edge_stress(3**0.5 / 2 if name == "edge_factor" else 1)[
            "rankine" if item == "eq 33a" else "resal"
        ]
    if name in ("K0", "p0", "compressive_strength"):
        return _unloaded(row)
    if item in ("eq 18", "sec 8"):
        depth = hs.limit_pressure(PUNCH, hs.Ground(hs.Soil(cohesion=1)), 0.5)["depth"]
        shear = hs.stress(PUNCH, x=0, z=depth, fields="tau_plane")["tau_plane"]
        return depth - 1 if name.startswith("extra") else 2 * shear if item == "sec 8" else shear
    return _layered(row) if item.startswith("Beispiel 5") else _example(row)


def _field(load: hs.Load, points: int, reach: float, bottom: float) -> xr.Dataset:
    x, z = np.linspace(-reach, reach, points), np.linspace(0, bottom, points)
    return hs.stress(load, x=x, z=z, poisson=0.5, fields=["tau_plane", "principal_angle"])


def flexible_strip(points: int) -> Figure:
    """Fig. 5: the isochromatics are circles through the edges (eq. 9a), and the principal stresses bisect the angle."""
    figure, axes = panelled_sheet(
        "Hruban (1943), Fig. 5: the uniformly loaded strip, a = 1 m, p = 1 kPa", (10.5, 3.9), 1, 2, layout="compressed"
    )
    field = _field(hs.Strip(pressure=1, width=2), points, 3, 4)
    hs.plot.isochromatics(field, ax=axes[0], levels=np.arange(9) * 0.04)
    turn = np.linspace(0, np.pi, 100)
    axes[0].plot(np.cos(turn), np.sin(turn), "k--", linewidth=1, label=r"largest shear, $p/\pi$ (eq. 10)")
    axes[0].legend(loc="lower left", fontsize=8)
    hs.plot.trajectories(field, ax=axes[1])
    return figure


def contact(points: int) -> Figure:
    """Fig. 6: the contact pressure (eq. 14) and the settlement line (eq. 13) of the rigid strip."""
    figure, (upper, lower) = panelled_sheet(
        "Hruban (1943), Fig. 6: contact pressure and settlement of the rigid strip", (6.4, 5.6), 2, 1, sharex=True
    )
    inside, x = np.sin(np.linspace(-1.55, 1.55, points)), np.union1d(np.linspace(-4, 4, points), [-1, 1])
    pressure = hs.bearing.contact_pressure(PUNCH, x=inside)
    upper.fill_between(inside, pressure, facecolor="#c6dbef", edgecolor="black")
    upper.annotate("2/π", (0, 2 / np.pi), (0, 1.1), ha="center", arrowprops={"arrowstyle": "->"})
    upper.set(ylim=(0, 3), ylabel="contact pressure / p")
    sinking = hs.displacement(PUNCH, x=x, z=0, young=1, poisson=0, reference=(0, 0))["u_z"]
    lower.plot(x, sinking, color="black")
    lower.fill_between([-1, 1], 0, -0.5, facecolor="0.7", edgecolor="black")
    lower.set(
        xlim=(-4, 4), ylim=(0.3, -2.9), xlabel="x / a", ylabel="settlement less the punch's,\nin p a (1 − ν²) / E"
    )
    return figure


def components(points: int) -> Figure:
    """Fig. 7: the stresses along sections."""
    figure, axes = panelled_sheet("Hruban (1943), Fig. 7: stresses under the rigid strip, a = 1 m", (10.5, 6.6), 2, 3)
    for k, name in enumerate(("sigma_zz", "sigma_xx", "sigma_xz")):
        column = axes[k::3]
        sections(column, PUNCH, name, [0, 0.5, 1, 2], [0.25, 0.5, 1, 2], points)
        column[0].set_xlim(-0.2 if name == "sigma_xz" else -0.05, 1.5 if name == "sigma_zz" else 1)
        for ax in column:
            if legend := ax.get_legend():
                legend.remove()
    for ax in axes[2::3]:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    return figure


def isochromatics(points: int) -> Figure:
    """Fig. 10: the zones above 0.70 are hatched, and 0.490 crosses itself on the axis at z = a sqrt2."""
    figure, ax = sheet("Hruban (1943), Fig. 10: isochromatics of the rigid strip, $(\\sigma_1-\\sigma_3)/p$", (6.6, 6))
    field = _field(PUNCH, points, 2.5, 4)
    grid = (field["x"].values, field["z"].values, 2 * field["tau_plane"].values)
    saddle = 2 * float(hs.stress(PUNCH, x=0, z=2**0.5, fields="tau_plane")["tau_plane"])
    ax.contourf(*grid, [0.7, np.inf], colors=["#fcbba1"], hatches=["/////"])
    ax.contour(*grid, [0.7], colors="black", linewidths=0.9)
    lines = ax.contour(*grid, [0.1, 0.2, 0.3, 0.35, 0.4, 0.45, 0.55], colors="0.3", linewidths=0.6)
    below = [(level, 0.0, 4.0) for level in (0.3, 0.35, 0.4, 0.45)]
    label_contours(
        ax, lines, [*below, (0.1, -2.2, 0.3), (0.2, -2.2, 0.7), (0.55, 1, 1), (0.2, 0, 0.3), (0.4, 0, 0.8)], "{:.2f}"
    )
    ax.contour(*grid, [saddle], colors="firebrick", linewidths=1.5)
    ax.plot(0, 2**0.5, "o", color="firebrick", markersize=4)
    ax.annotate(
        f"C: {saddle:.3f} at z = a√2",
        (0, 2**0.5),
        (0, 1.85),
        ha="center",
        color="firebrick",
        fontsize=9,
        arrowprops={"arrowstyle": "-", "color": "firebrick", "linewidth": 0.6},
    )
    ax.annotate(
        "above 0.70",
        (1.02, 0.25),
        (1.75, 0.25),
        fontsize=9,
        va="center",
        arrowprops={"arrowstyle": "->", "linewidth": 0.6},
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
    )
    frame(ax, 2, 0, 2.5, 4)
    ax.set(xlabel="x / a", ylabel="z / a")
    return figure


def photoelastic(points: int) -> Figure:
    """Fig. 11 is a photograph. These are the elastic fringes; his show blunter peaks, where the edges yield."""
    figure, ax = sheet("Hruban (1943), Fig. 11: simulated fringes under the rigid strip, p = 1 kPa", (6.6, 5.8))
    hs.plot.fringes(_field(PUNCH, 2 * points, 2.5, 3.6), ax=ax, fringe_value=0.07)  # the seventh passes through C
    ax.set_title("")
    return figure


FIGURES = {"fig5": flexible_strip, "fig6": contact, "fig7": components, "fig10": isochromatics, "fig11": photoelastic}
