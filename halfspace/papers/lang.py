"""Lang (1974): groundwater in layered and anisotropic soil. The examples are in his units, t and m."""

from collections.abc import Sequence
from typing import SupportsFloat, TypedDict

import numpy as np
from matplotlib.figure import Figure

import halfspace as hs
from halfspace.doubts import without_doubts
from halfspace.hints import Numbers
from halfspace.papers.drawing import panelled_sheet, sheet
from halfspace.papers.published import Row

SOURCE = "Lang1974"
with without_doubts():  # his tonnes, and permeabilities that are only ratios, are meant
    _SAND, _SILT = (hs.Soil(unit_weight=2.08, permeability=k) for k in (100, 1))
    _UNIFORM = hs.Ground(_SAND, water_unit_weight=1)
    _CLAY = hs.Soil(consolidation_coefficient=1)


class _Stack(TypedDict):
    """The keywords of a flow through layers."""

    ground: hs.Ground
    thickness: float


class _Wall(TypedDict):
    """The keywords of a flow round a sheet wall."""

    head: float
    embedment: float
    anisotropic: bool


def _with_silt(thickness: float = 3.5) -> hs.Ground:
    return hs.Ground({0: _SAND, 1: _SILT, 1 + thickness: _SAND}, water_unit_weight=1)


def _stack(thicknesses: Sequence[float], permeabilities: Sequence[Numbers]) -> _Stack:
    *tops, total = np.cumsum([0, *thicknesses])
    return {
        "ground": hs.Ground({top: hs.Soil(permeability=k) for top, k in zip(tops, permeabilities, strict=True)}),
        "thickness": total,
    }


def _layers(row: Row) -> SupportsFloat:
    """Bild 8 to 10."""
    given, name = row.given, row.quantity
    stack = _stack(*([number for key, number in given.items() if key[0] == letter] for letter in "dk"))
    if name.startswith("h"):
        return hs.seepage.vertical_flow(**stack, head=1)["head_loss"].sel(layer=int(name[1]))
    means = hs.seepage.permeability(**stack)
    values = {**given, "kh": float(means["horizontal"]), "kv": float(means["vertical"]), "": 1.0}
    top, _, bottom = name.partition("_over_")
    return values[top] / values[bottom]


def _walls(row: Row) -> SupportsFloat:
    """Bild 13 to 16."""
    given, name = row.given, row.quantity
    ground = _with_silt(given["t2"]) if "t2" in given else _UNIFORM
    wall: _Wall = {"head": given["H"], "embedment": given.get("t", 6.5), "anisotropic": row.item[-1] in "bd"}
    if name.startswith(("head_loss", "share")):
        losses = hs.seepage.vertical_flow(**_stack([10, 7], [100, 1]), head=4 if name[0] == "h" else 100)["head_loss"]
        return losses[int(name.endswith("silt"))]
    safety, force = hs.seepage.heave_safety(ground, **wall), hs.seepage.wall_force(ground, **wall)
    isotropic = hs.seepage.wall_force(ground, head=wall["head"], embedment=wall["embedment"])
    uplift = 1.08 * safety["depth"] / safety
    return {
        "F_H": safety,
        "W": force["force"],
        "w1": hs.seepage.wall_pressure(ground, z=0, **wall),
        "W_b_over_W_a": 100 * force["force"] / isotropic["force"],
        **dict.fromkeys(("i", "i_passive_side"), uplift / given["t2"] if "t2" in given else force["inner_gradient"]),
        **dict.fromkeys(("head_at_toe", "head_under_silt", "head_in_F_H_denominator"), uplift),
    }[name]


@without_doubts()
def value(row: Row) -> SupportsFloat:
    """The number of this row."""
    if row.item == "Bild 17":
        vertical = hs.consolidation.time_to(_CLAY, degree=0.8, drainage_path=1)
        return hs.consolidation.time_to(_CLAY, degree=0.8, drainage_path=1, radius=1) / vertical
    return _layers(row) if row.item in ("Bild 8", "Bild 9", "Bild 10") else _walls(row)


@without_doubts()
def layers(points: int) -> Figure:
    """Bild 8 to 10."""
    figure, (left, right) = panelled_sheet("Lang (1974), Bild 8 to 10: flow through layers", (9.5, 4.2), 1, 2)
    for ratio in (2, 10, 100):
        losses = hs.seepage.vertical_flow(**_stack([1, 1, 1], [ratio**2, ratio, 1]), head=1)["head_loss"]
        left.plot(np.cumsum([0, *losses]), range(4), "o-", markersize=4, label=f"$k_1/k_2 = k_2/k_3$ = {ratio}")
    left.set(xlabel="share of the head lost", ylabel="depth / layer thickness", ylim=(3, 0), yticks=range(4))
    contrast = np.geomspace(1, 1e4, points)
    for name, thin, sign, his in (
        ("gravel with silt seams (Bild 9)", 0.5, -1, 1e3),
        ("clay with sand seams (Bild 10)", 0.2, 1, 500),
    ):
        means = hs.seepage.permeability(**_stack([2, thin], [1, np.append(contrast, his) ** sign]))
        *ratios, example = (means["horizontal"] / means["vertical"]).values
        (line,) = right.loglog(contrast, ratios, label=name)
        right.plot(his, example, "o", color=line.get_color())
        right.annotate(
            f"{example:.0f}",
            (his, example),
            (-6 * -sign, 8 * -sign),
            textcoords="offset points",
            ha="center",
            va="center",
        )
    right.set(xlabel="contrast of the permeabilities", ylabel="horizontal / vertical permeability")
    for ax in (left, right):
        ax.legend(fontsize=8)
        ax.grid(linewidth=0.4)
    return figure


@without_doubts()
def heave(points: int) -> Figure:
    """Bild 11 to 14, for any embedment; the dots are his four cases."""
    figure, ax = sheet("Lang (1974), Bild 11 to 14: safety against heave under 4 m of head (stream tube)", (7, 4.6))
    cases = {"13a: uniform": (_UNIFORM, False), "13b: uniform, anisotropic": (_UNIFORM, True)}
    cases |= {"14c: silt from 1 to 4.5 m": (_with_silt(), False), "14d: silt, anisotropic": (_with_silt(), True)}
    for name, (ground, anisotropic) in cases.items():
        safety = hs.seepage.heave_safety(
            ground, head=4, embedment=np.union1d(np.linspace(0.1, 9, points), [1, 6.5]), anisotropic=anisotropic
        )
        (line,) = ax.plot(safety["embedment"], safety, label=name)
        his = float(safety.sel(embedment=6.5))
        ax.plot(6.5, his, "o", color=line.get_color())
        ax.annotate(f"{his:.2f}", (6.5, his), (-4, 6), textcoords="offset points", ha="right", fontsize=9)
    ax.axhline(1, color="black", linewidth=0.6)
    ax.set(xlabel="embedment (m)", ylabel="safety against heave", xlim=(0, 9), ylim=(0, 6))
    ax.legend(fontsize=8)
    return figure


@without_doubts()
def wall(points: int) -> Figure:
    """Bild 15 and 16. He gives no friction angle for the earth pressure, so 30 degrees is our choice."""
    figure, axes = panelled_sheet(
        "Lang (1974), Bild 15 and 16: pressures on a sheet wall, H = t = 4 m, φ = 30° assumed",
        (9.5, 4.4),
        1,
        2,
        sharey=True,
    )
    soil, z = (
        hs.Ground(hs.Soil(unit_weight=2.08, friction_angle=30), water_table=0, water_unit_weight=1),
        np.linspace(0, 4, points),
    )
    for anisotropic, name, colour in ((False, "isotropic", "tab:blue"), (True, "anisotropic", "tab:red")):
        case: _Wall = {"head": 4, "embedment": 4, "anisotropic": anisotropic}
        force, water = hs.seepage.wall_force(soil, **case), hs.seepage.wall_pressure(soil, z=np.union1d(-z, z), **case)
        axes[0].plot(water, water["z"], color=colour, label=f"{name}: {float(force['force']):.1f} t/m")
        active = hs.earth_pressure.pressure(soil, z=2 * z, gradient=force["active_gradient"])["soil"]
        passive = hs.earth_pressure.pressure(soil, z=z, side="passive", gradient=force["passive_gradient"])["soil"]
        axes[1].plot(active, 2 * z - 4, -passive, z, color=colour)
    axes[0].set(xlabel="net water pressure (t/m²)", ylabel="depth below the pit floor (m)", ylim=(4, -4))
    axes[0].legend(fontsize=8)
    axes[1].set_xlabel("earth pressure (t/m²): passive to the left, active to the right")
    for ax in axes:
        ax.axvline(0, color="black", linewidth=2)
        ax.axhline(0, color="0.5", linewidth=0.6, linestyle="--")
    return figure


@without_doubts()
def drainage(points: int) -> Figure:
    """Bild 17 I: a sample whose radius equals its drainage path."""
    figure, ax = sheet("Lang (1974), Bild 17 I: vertical and radial drainage of a cylinder, r = d", (7, 4.4))
    times = np.geomspace(1e-4, 3, points)
    soil = hs.Soil(consolidation_coefficient=1, permeability=1, horizontal_permeability=[1, 10, 100])
    result = hs.consolidation.history(soil, time=times, drainage_path=1, radius=1)
    ax.semilogx(times, result["vertical"][0], "k", label="vertical alone")
    ax.semilogx(times, result["radial"][0], "k--", label="radial alone, $k_r = k_v$")
    for degree in result["degree"]:
        ax.semilogx(times, degree, label=f"both, $k_r/k_v$ = {float(degree['horizontal_permeability']):g}")
    ax.axhline(0.8, color="0.5", linewidth=0.6)
    ax.set(xlabel="vertical time factor", ylabel="degree of consolidation", ylim=(1, 0), xlim=(1e-4, 3))
    ax.legend(fontsize=8)
    return figure


FIGURES = {"bild8-10": layers, "bild11-14": heave, "bild15-16": wall, "bild17": drainage}
