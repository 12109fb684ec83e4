"""The textbook chapter on earth pressure with cohesion, whose author and year our copy lacks. It works in kg and m."""

from typing import SupportsFloat

import numpy as np
from matplotlib.figure import Figure

import halfspace as hs
from halfspace.doubts import without_doubts
from halfspace.papers.drawing import panelled_sheet
from halfspace.papers.published import Row

SOURCE = "CohesiveEarthPressure"


def _soil(free_height: float) -> hs.Soil:
    cohesion = hs.earth_pressure.cohesion_from_height(height=free_height, unit_weight=2000, friction_angle=40)
    return hs.Soil(unit_weight=2000, friction_angle=40, cohesion=cohesion)


@without_doubts()
def value(row: Row) -> SupportsFloat:
    """The number of this row."""
    name = row.quantity
    if row.item == "Coulomb example":
        fill = hs.Soil(unit_weight=1600, friction_angle=35)
        wedge = hs.earth_pressure.coulomb(fill, height=5, wall_friction=25, batter=3, slope=row.given.get("omega", 0))
        return wedge[{"P": "force", "a": "lever_arm", "beta": "slip_angle", "thrust_inclination": "inclination"}[name]]
    soil = _soil(row.given.get("h0", 0))
    side = "passive" if name.endswith(("passive", "Kp", "prime")) else "active"
    thrust = hs.earth_pressure.thrust(hs.Ground(soil), height=5, side=side, tension_crack=False)
    if name == "h_prime":  # of eq. 8, in which the force grows as h (h + h')
        return 5 * (thrust["force"] / hs.earth_pressure.thrust(hs.Ground(_soil(0)), height=5, side=side)["force"] - 1)
    if name[0] == "c":
        return float(soil.cohesion)
    return {"K": thrust["force"] / 25_000, "P": thrust["force"], "a": thrust["lever_arm"]}[name[0]]


@without_doubts()
def diagrams(points: int) -> Figure:
    """The worked example, with and without its cohesion."""
    figure, axes = panelled_sheet(
        "Earth pressure on a wall of 5 m: γ = 2000 kg/m³, φ = 40°, free-standing height $h_0$",
        (9.5, 4.4),
        1,
        2,
        sharey=True,
    )
    z = np.linspace(0, 5, points)
    for ax, side in zip(axes, ("active", "passive"), strict=True):
        cases = [(0, False, "-"), (1.2, False, "-"), *([(1.2, True, "--")] if side == "active" else [])]
        for height, crack, style in cases:
            ground = hs.Ground(_soil(height))
            force = float(hs.earth_pressure.thrust(ground, height=5, side=side, tension_crack=crack)["force"])
            pressure = hs.earth_pressure.pressure(ground, z=z, side=side, tension_crack=crack)["soil"]
            ax.plot(pressure, z, style, label=f"$h_0$ = {height} m{', with a crack' * crack}: {force:,.0f} kg/m")
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set(xlabel=f"{side} pressure (kg/m²)", ylim=(5, 0))
        ax.legend(fontsize=8)
    axes[0].set_ylabel("depth (m)")
    return figure


FIGURES = {"diagrams": diagrams}
