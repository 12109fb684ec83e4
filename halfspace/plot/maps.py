"""Maps of a vertical section or a plan."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import CenteredNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from halfspace.errors import InputError
from halfspace.field.grid import as_dataset, variable
from halfspace.model.values import checked, positive
from halfspace.plot.labels import label
from halfspace.plot.panels import Panels
from halfspace.plot.streamlines import evenly_spaced

Units = Mapping[str, str] | None
Levels = ArrayLike | None
_IN_PLANE = ["sigma_xx", "sigma_zz", "sigma_xz"]


def _range(values: Any) -> tuple[float, float]:
    """The extremes, unless a singular edge makes them far exceed the bulk of the field."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 0.0, 1.0
    least, low, high, most = np.percentile(finite, [0, 0.3, 99.7, 100])
    room = 0.25 * (high - low)
    return (least, most) if room == 0 else (least if least > low - room else low, most if most < high + room else high)


def _scale(values: Any, levels: Levels) -> dict[str, Any]:
    """Levels and colours: diverging about 0 for a field of both signs."""
    if levels is None:
        low, high = _range(values)
        small = 0.04 * max(-low, high)
        low, high = (0 if -small < low < 0 else low), (0 if 0 < high < small else high)
        steps = np.asarray(MaxNLocator(18, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high if high > low else low + 1))
    else:
        steps = np.asarray(levels, float)
        if steps.ndim != 1 or steps.size < 2 or not (np.diff(steps) > 0).all():
            raise InputError(f"levels must be at least two rising numbers, not {levels!r}")
    noise = 1e-6 * np.ptp(steps)
    below, above = (values < steps[0] - noise).any(), (values > steps[-1] + noise).any()
    style: dict[str, Any] = {
        "levels": steps,
        "extend": ("neither", "max", "min", "both")[2 * int(below) + int(above)],
        "cmap": "viridis",
    }
    if steps[0] < 0 < steps[-1]:
        style |= {"cmap": "RdBu_r", "norm": CenteredNorm(0, float(abs(steps).max()))}
    return style


def _fill(panels: Panels, ax: Any, values: Any, style: dict[str, Any]) -> Any:
    """contourf leaves holes at infinities, and where rounding falls just outside the levels."""
    steps, extend = style["levels"], style["extend"]
    span = steps[-1] - steps[0]
    low = steps[0] - span if extend in ("min", "both") else steps[0] + 1e-9 * span
    high = steps[-1] + span if extend in ("max", "both") else steps[-1]
    return ax.contourf(panels.across, panels.up, np.clip(values.astype(float), low, high), **style)


def _banded(panels: Panels, name: str, ax: Any, levels: Levels, cmap: Any, lines: bool) -> Any:
    style = _scale(panels.display.values(panels.data[name]), levels) | ({"cmap": cmap} if cmap else {})

    def paint(ax: Any, panel: xr.Dataset) -> Any:
        values = panels.display.values(panel[name])
        if lines:
            ax.contour(panels.across, panels.up, values, style["levels"][1:], colors="white", linewidths=0.4, zorder=2)
        return _fill(panels, ax, values, style)

    return panels.draw(ax, paint, label(panels.data[name], panels.display))


def field(
    dataset: xr.Dataset | xr.DataArray,
    name: str | None = None,
    *,
    ax: Any = None,
    levels: Levels = None,
    cmap: Any = None,
    units: Units = None,
) -> Any:
    """A map of any field, in section or in plan. The default is ``sigma_zz``, ``u_z``, or else the first field."""
    dataset = as_dataset(dataset)
    names = list(dataset.data_vars)
    name = name or str(next((usual for usual in ("sigma_zz", "u_z") if usual in names), names[0]))
    if name == "yield_ratio" and levels is None and cmap is None:
        return yield_ratio(dataset, ax=ax, units=units)
    return _banded(Panels(dataset, [name], units), name, ax, levels, cmap, lines=False)


def yield_ratio(dataset: xr.Dataset, *, ax: Any = None, units: Units = None) -> Any:
    """The yield ratio, red where it exceeds 1, with the yielded zone outlined. The darkest red includes tension."""
    panels = Panels(dataset, ["yield_ratio"], units)
    colours = ListedColormap(colormaps["RdBu_r"](np.r_[0.08:0.48:10j, 0.62:0.9:10j])).with_extremes(over="#67001f")
    style = {"levels": np.arange(21) / 10, "cmap": colours, "extend": "max"}

    def paint(ax: Any, panel: xr.Dataset) -> Any:
        ratio = np.minimum(panel["yield_ratio"].values, 3)
        if (ratio >= 1).any() and (ratio < 1).any():
            ax.contour(panels.across, panels.up, ratio, [1], colors="black", linewidths=1.1, zorder=3)
        return _fill(panels, ax, ratio, style)

    return panels.draw(ax, paint, "yield ratio (yields from 1)", ticks=[0, 0.5, 1, 1.5, 2])


def _in_plane(dataset: xr.Dataset, name: str, units: Units, most: int = 700) -> Panels:
    """Panels of ``tau_plane`` or ``principal_angle``, from the components if the dataset lacks it."""
    if not (isinstance(dataset, xr.Dataset) and name not in dataset and all(part in dataset for part in _IN_PLANE)):
        return Panels(dataset, [str(variable(dataset, name).name)], units, most)
    panels = Panels(dataset, _IN_PLANE, units, most)
    half, shear = (panels.data["sigma_zz"] - panels.data["sigma_xx"]) / 2, panels.data["sigma_xz"]
    panels.data[name] = np.hypot(half, shear) if name == "tau_plane" else np.degrees(np.arctan2(shear, half)) / 2
    panels.data[name].attrs = {"units": "kPa" if name == "tau_plane" else "degree"}
    return panels


def isochromatics(dataset: xr.Dataset, *, ax: Any = None, levels: Levels = None, units: Units = None) -> Any:
    """Contours of ``tau_plane``, half the difference of the principal stresses in the x-z plane."""
    return _banded(_in_plane(dataset, "tau_plane", units), "tau_plane", ax, levels, "magma", lines=True)


def fringes(
    dataset: xr.Dataset, *, ax: Any = None, fringe_value: Any = None, dark_field: bool = True, units: Units = None
) -> Any:
    """The isochromatics as a circular polariscope shows them.

    ``fringe_value`` is the difference of the principal stresses from one fringe to the next, in kPa. The default gives
    about ten. In a ``dark_field`` the whole orders are dark. Fringes too close to resolve fade to grey, as in a photo.
    """
    panels = _in_plane(dataset, "tau_plane", units, most=1000)
    if fringe_value is None:
        steps = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(
            0, 2 * _range(panels.data["tau_plane"].values)[1] or 1
        )
        fringe_value = steps[1] - steps[0]
    step = checked(fringe_value, "fringe_value", positive("kPa"))

    def paint(ax: Any, panel: xr.Dataset) -> Any:
        order = np.nan_to_num(2 * panel["tau_plane"].values / step)
        contrast = np.exp(-((2.5 * np.hypot(*np.gradient(order))) ** 4))
        light = 0.5 - (0.5 if dark_field else -0.5) * contrast * np.cos(2 * np.pi * order)
        edges = (np.convolve(np.pad(axis, 1, mode="edge"), [0.5, 0.5], "valid") for axis in (panels.across, panels.up))
        return ax.pcolorfast(*edges, light, cmap="gray", vmin=0, vmax=1)

    axes = panels.draw(ax, paint)
    each = panels.display.text(xr.DataArray(step, attrs={"units": "kPa"}))
    np.ravel(axes)[0].legend(
        handles=[Patch(color="black", label=f"one fringe: $\\sigma_1-\\sigma_3$ = {each}")],
        loc="lower left",
        fontsize=8,
    )
    return axes


def trajectories(dataset: xr.Dataset, *, ax: Any = None, density: float = 1.0, units: Units = None) -> Any:
    """The lines that follow the major and the minor principal stress in an x-z section."""
    panels = _in_plane(dataset, "principal_angle", units, most=400)
    if panels.dims != ("z", "x"):
        raise InputError(f"trajectories need an x-z section, not one along {panels.dims[1]} and {panels.dims[0]}")
    spacing = max(np.ptp(panels.across), np.ptp(panels.up)) / (24 * checked(density, "density", positive("1")))
    styles = {"major": {"color": "firebrick", "linewidth": 1.0}, "minor": {"color": "steelblue", "linewidth": 0.7}}

    def paint(ax: Any, panel: xr.Dataset) -> None:
        for turn, style in zip((0, 90), styles.values(), strict=True):
            for line in evenly_spaced(panels.across, panels.up, panel["principal_angle"].values + turn, spacing):
                ax.plot(*line.T, **style)

    axes = panels.draw(ax, paint)
    handles = [Line2D([], [], label=f"{name} stress", **style) for name, style in styles.items()]  # type: ignore[arg-type]
    np.ravel(axes)[0].legend(handles=handles, loc="lower left", fontsize=8, framealpha=0.95)
    return axes
