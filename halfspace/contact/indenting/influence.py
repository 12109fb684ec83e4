"""How the pressure in one cell settles all others, on the map's grid and on coarser ones."""

from functools import cached_property

import numpy as np

from halfspace.contact.indenting.convolution import Convolution, Precision, Shape, fast_period, spectrum_of
from halfspace.doubts import without_doubts
from halfspace.field.displacements import displacement
from halfspace.hints import Array
from halfspace.model.ground import Ground
from halfspace.model.loads import Rectangle
from halfspace.model.stiffness import USUAL_POISSON, poisson_of, young_of

_TABLES = 1e-8  # the least tolerance that layered ground always meets
_KEPT = 4  # spectra, for the next force of a sweep


def settlement_by_cell(ground: Ground, shape: Shape, step_y: float, step_x: float) -> Array:
    """In m/kPa, at the centres of the cells from the loaded one on, for a ground without sweeps."""
    cell = Rectangle(pressure=1, width=step_x, length=step_y)
    y, x = step_y * np.arange(shape[0]), step_x * np.arange(shape[1])
    if len(ground.layers) > 1 or ground.bedrock is not None:
        return displacement(cell, x=x, y=y, z=0, ground=ground, tolerance=_TABLES).u_z.values
    soil = ground.layers[0][1]
    with without_doubts():  # the unit pressure is not the user's
        young, poisson = young_of(soil, USUAL_POISSON), poisson_of(soil, USUAL_POISSON)
        return displacement(cell, x=x, y=y, z=0, young=young, poisson=poisson).u_z.values


class Influence:
    """The settlements around a cell under a unit pressure, of which one quadrant says all."""

    def __init__(self, quadrant: Array) -> None:
        self.quadrant = quadrant
        self._spectra: dict[tuple[Shape, bool], Array] = {}

    @cached_property
    def coarser(self) -> "Influence":
        """For cells of two by two: the mean settlement of one under the pressure in another."""
        return Influence(np.ascontiguousarray(_paired(_paired(self.quadrant).T).T))

    @cached_property
    def least(self) -> float:
        """The settlement for each unit of a pressure that changes its sign from cell to cell."""
        return float(self._tapered((32, 32))[-1, -1])

    def compliance(self, reach: Shape, precision: Precision) -> Convolution:
        """From pressures to settlements, for cells that lie fewer than ``reach`` apart along each axis."""
        period = tuple(fast_period(2 * cells) for cells in reach)
        return Convolution(self._spectrum(period, tapered=False).astype(precision, copy=False))

    def stiffness(self, shape: Shape, precision: Precision) -> Convolution:
        """Roughly the inverse, as a preconditioner. It acts over short distances, so it needs next to no padding."""
        period = tuple(fast_period(cells) for cells in shape)
        return Convolution((1 / self._spectrum(period, tapered=True)).astype(precision, copy=False))

    def _spectrum(self, period: Shape, tapered: bool) -> Array:
        spectrum = self._spectra.pop((period, tapered), None)
        if spectrum is None:
            spectrum = self._tapered(period) if tapered else spectrum_of(self.quadrant, period)
        self._spectra = dict([*self._spectra.items(), ((period, tapered), spectrum)][-_KEPT:])
        return spectrum

    def _tapered(self, period: Shape) -> Array:
        """A kernel that is cut off may have a negative spectrum. Bohman's window has none, so the product has none."""
        rows, columns = (min(cells // 2, own) for cells, own in zip(period, self.quadrant.shape, strict=True))
        spectrum = spectrum_of(self.quadrant[:rows, :columns] * _bohman(rows)[:, None] * _bohman(columns), period)
        return np.maximum(spectrum, 1e-14 * spectrum.max())


def _bohman(cells: int) -> Array:
    share = np.arange(cells) / cells
    return (1 - share) * np.cos(np.pi * share) + np.sin(np.pi * share) / np.pi


def _paired(kernel: Array) -> Array:
    """Along the first axis. Of the four distances between the cells of two pairs, two are that of the pairs."""
    even = np.arange(0, len(kernel), 2)
    return kernel[::2] + (kernel.take(abs(even - 1), 0, mode="clip") + kernel.take(even + 1, 0, mode="clip")) / 2
