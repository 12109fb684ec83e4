"""Maps of a vertical section or a plan."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from halfspace.errors import InputError
from halfspace.field.grid import as_dataset, variable
from halfspace.hints import Array
from halfspace.model.display import Units
from halfspace.model.values import Value, checked, checked_number, positive
from halfspace.model.wording import typeset
from halfspace.numerics.arrays import resampled
from halfspace.plot.bands import banded, yield_bands
from halfspace.plot.captions import has_weight, is_noise
from halfspace.plot.labels import heading
from halfspace.plot.panels import MapAxes, Painted, Panels, Picture
from halfspace.plot.polariscope import brightness, usual_fringe_value
from halfspace.plot.streamlines import evenly_spaced

_IN_PLANE = ["sigma_xx", "sigma_zz", "sigma_xz"]
_COARSE, _FINE = 100, 500  # points along a side: fringes are finer than the field that makes them

# The name, degrees from the major direction, colour and line width of each family of trajectories.
_FAMILIES = (("major", 0, "firebrick", 1.0), ("minor", 90, "steelblue", 0.7))


def field(
    dataset: xr.Dataset | xr.DataArray,
    name: str | None = None,
    *,
    ax: MapAxes | None = None,
    levels: ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    units: Units | None = None,
    stretch: float | None = None,
) -> MapAxes:
    """A map of any field, in section or in plan.

    Args:
        dataset: A result on a grid along two of x, y and z, or one variable of it.
        name: The field. The default is ``sigma_zz``, ``u_z``, or else the first field.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        levels: The rising edges of the colour bands, in the unit shown. The default leaves out singular peaks.
        cmap: A matplotlib colour map or its name. The default diverges about 0 for a field of both signs.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.
        stretch: The scale of depths over that of distances. By default 1, but for a new figure of a section that is
            over four times as long as deep, or the reverse. The axis says so.

    Returns:
        The axes, or an array of them if the dataset has further dimensions: a panel for each value, on one scale.

    Example:
        >>> result = hs.stress(hs.Strip(pressure=100, width=[1, 2]), x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> [ax.get_title() for ax in hs.plot.field(result, "sigma_xx", units={"length": "cm"})]
        ['width = 100 cm', 'width = 200 cm']
    """
    dataset = as_dataset(dataset)
    names = list(dataset.data_vars)
    name = name or str(next((usual for usual in ("sigma_zz", "u_z") if usual in names), names[0]))
    if name == "yield_ratio" and cmap is None:
        return yield_ratio(dataset, ax=ax, levels=levels, units=units, stretch=stretch)
    panels = Panels.of(dataset, [name], units)
    title = heading(dataset[name], has_weight=has_weight(dataset))
    if is_noise(panels.data, name):
        panels.data[name], title = xr.zeros_like(panels.data[name]), f"{title} is 0"
    return panels.draw(ax, banded(panels, name, title, levels, cmap), stretch)


def yield_ratio(
    dataset: xr.Dataset,
    *,
    ax: MapAxes | None = None,
    levels: ArrayLike | None = None,
    units: Units | None = None,
    stretch: float | None = None,
) -> MapAxes:
    """The yield ratio, red where it exceeds 1, with the yielded zone outlined. The darkest red includes tension.

    Args:
        dataset: A grid with the field ``yield_ratio``.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        levels: The rising edges of the colour bands. The default is 0 to 2, in tenths.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.
        stretch: The scale of depths over that of distances. By default 1, but for a new figure of a section that is
            over four times as long as deep, or the reverse. The axis says so.

    Returns:
        The axes, or an array of them if the dataset has further dimensions: a panel for each value, on one scale.

    Example:
        >>> strip, clay = hs.Strip(pressure=100, width=2), hs.Ground(hs.Soil(cohesion=25))
        >>> grid = dict(x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> ax = hs.plot.yield_ratio(hs.stress(strip, **grid, ground=clay, fields="yield_ratio"))
        >>> ax.figure.savefig("yield.png")
        >>> ax.get_ylabel()
        'depth z (m)'
    """
    panels = Panels.of(dataset, ["yield_ratio"], units)
    return panels.draw(ax, yield_bands(panels, levels), stretch)


def _in_plane(dataset: xr.Dataset, name: str, units: Units | None, most: int = 700) -> Panels:
    """Panels of ``tau_plane`` or ``principal_angle``, from the components if the dataset lacks it."""
    if not (isinstance(dataset, xr.Dataset) and name not in dataset and all(part in dataset for part in _IN_PLANE)):
        return Panels.of(dataset, [str(variable(dataset, name).name)], units, most)
    panels = Panels.of(dataset, _IN_PLANE, units, most)
    half, shear = (panels.data["sigma_zz"] - panels.data["sigma_xx"]) / 2, panels.data["sigma_xz"]
    panels.data[name] = np.hypot(half, shear) if name == "tau_plane" else np.degrees(np.arctan2(shear, half)) / 2
    panels.data[name].attrs = {"units": "kPa" if name == "tau_plane" else "degree"}
    return panels


def isochromatics(
    dataset: xr.Dataset,
    *,
    ax: MapAxes | None = None,
    levels: ArrayLike | None = None,
    units: Units | None = None,
    stretch: float | None = None,
) -> MapAxes:
    """Contours of ``tau_plane``, half the difference of the principal stresses in the x-z plane.

    Args:
        dataset: A grid with ``tau_plane``, or with ``sigma_xx``, ``sigma_zz`` and ``sigma_xz``.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        levels: The rising values of the contours, in kPa unless ``units`` shows another unit of stress.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.
        stretch: The scale of depths over that of distances. By default 1, but for a new figure of a section that is
            over four times as long as deep, or the reverse. The axis says so.

    Returns:
        The axes, or an array of them if the dataset has further dimensions: a panel for each value, on one scale.

    Example:
        >>> result = hs.stress(hs.Strip(pressure=100, width=2), x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> hs.plot.isochromatics(result, levels=[0, 10, 20, 30]).get_xlabel()
        'x (m)'
    """
    panels = _in_plane(dataset, "tau_plane", units)
    return panels.draw(ax, banded(panels, "tau_plane", "Isochromatics", levels, "magma", every_line=True), stretch)


def _fringe_step(fringe_value: Value | None, shear: Array, scale: float) -> float:
    """In kPa, of which each is ``scale`` in the unit shown. A list of one value counts as that value."""
    if fringe_value is None:
        return usual_fringe_value(scale * shear) / scale
    rule = positive("kPa")
    return checked_number(np.squeeze(checked(fringe_value, "fringe_value", rule)), "fringe_value", rule)


def _fine(axis: Array) -> Array:
    return axis if len(axis) >= _COARSE else np.linspace(axis[0], axis[-1], _FINE)


def _cell_edges(centres: Array) -> Array:
    return np.convolve(np.pad(centres, 1, mode="edge"), [0.5, 0.5], "valid")


def fringes(
    dataset: xr.Dataset,
    *,
    ax: MapAxes | None = None,
    fringe_value: Value | None = None,
    dark_field: bool = True,
    units: Units | None = None,
    stretch: float | None = None,
) -> MapAxes:
    """The isochromatics as a circular polariscope shows them.

    Fringes too close to resolve fade to grey, as in a photo.

    Args:
        dataset: A grid with ``tau_plane``, or with ``sigma_xx``, ``sigma_zz`` and ``sigma_xz``.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        fringe_value: The difference of the principal stresses from one fringe to the next: one number, in kPa. The
            default gives about ten.
        dark_field: Whether the whole orders are dark, or else bright.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.
        stretch: The scale of depths over that of distances. By default 1, but for a new figure of a section that is
            over four times as long as deep, or the reverse. The axis says so.

    Returns:
        The axes, or an array of them if the dataset has further dimensions: a panel for each value, on one scale.

    Example:
        >>> result = hs.stress(hs.Strip(pressure=100, width=2), x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> legend = hs.plot.fringes(result, fringe_value="0.01 MPa").get_legend()
        >>> legend.texts[0].get_text().endswith("= 10 kPa")
        True
    """
    panels = _in_plane(dataset, "tau_plane", units, most=1000)
    step = _fringe_step(fringe_value, panels.data["tau_plane"].values, panels.display.shown("kPa")[0])
    up, across = _fine(panels.up), _fine(panels.across)

    def paint(ax: Axes, panel: xr.Dataset) -> Painted:
        order = np.nan_to_num(2 * panel["tau_plane"].values / step)
        light = brightness(resampled(order, (panels.up, panels.across), (up, across)).astype(np.float32), dark_field)
        ax.pcolorfast(_cell_edges(across), _cell_edges(up), light, cmap="gray", vmin=0, vmax=1)
        return Painted()

    each = typeset(panels.display.quantity(step, "kPa"))
    key = Patch(color="black", label=f"one fringe: $\\sigma_1-\\sigma_3$ = {each}")
    title = f"Photoelastic fringes, {'dark' if dark_field else 'light'} field"
    return panels.draw(ax, Picture("tau_plane", title, paint, keys=[key]), stretch)


def trajectories(
    dataset: xr.Dataset, *, ax: MapAxes | None = None, density: float = 1.0, units: Units | None = None
) -> MapAxes:
    """The lines that follow the major and the minor principal stress in an x-z section.

    Args:
        dataset: An x-z section with ``principal_angle``, or with ``sigma_xx``, ``sigma_zz`` and ``sigma_xz``.
        ax: Where to draw: one axes, or an array with one for each panel. By default a new figure.
        density: A pure number. At 1 the lines are about a 24th of the longer side apart, and at 2 half as far.
        units: The units to show, by kind, such as ``{"length": "ft", "stress": "ksf"}``.

    Returns:
        The axes, or an array of them if the dataset has further dimensions: a panel for each value.

    Example:
        >>> result = hs.stress(hs.Strip(pressure=100, width=2), x=np.linspace(-4, 4, 41), z=np.linspace(0, 5, 26))
        >>> legend = hs.plot.trajectories(result, density=0.5).get_legend()
        >>> [text.get_text() for text in legend.texts]
        ['major stress', 'minor stress']
    """
    panels = _in_plane(dataset, "principal_angle", units, most=400)
    if panels.dims != ("z", "x"):
        raise InputError(f"trajectories need an x-z section, not one along {panels.dims[1]} and {panels.dims[0]}")
    spacing = max(np.ptp(panels.across), np.ptp(panels.up)) / (24 * checked_number(density, "density", positive("1")))

    def paint(ax: Axes, panel: xr.Dataset) -> Painted:
        for _, turn, colour, width in _FAMILIES:
            for line in evenly_spaced(panels.across, panels.up, panel["principal_angle"].values + turn, spacing):
                ax.add_line(Line2D(*line.T, color=colour, linewidth=width))
        return Painted()

    keys = [
        Line2D([], [], label=f"{name} stress", color=colour, linewidth=width) for name, _, colour, width in _FAMILIES
    ]
    picture = Picture("principal_angle", "Principal stress trajectories", paint, keys=keys)
    return panels.draw(ax, picture, stretch=1)  # or they would not cross at right angles
