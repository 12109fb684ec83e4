"""The radial functions of a force as polynomials in depth and in r^2, each panel with an estimate of its error."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import lane_count, read, write
from halfspace.kernels.jit import run_compiled
from halfspace.kernels.lanes import like
from halfspace.numerics import hankel
from halfspace.numerics.hankel import TERMS, Filter
from halfspace.solutions.layered.depths import Panel, Seat
from halfspace.solutions.layered.harmonics import Harmonic, Need, State
from halfspace.solutions.layered.medium import Medium
from halfspace.solutions.layered.spectrum import Wave

MOST_ORDER = 32
_DEAD = 45.0  # k times the distance to the nearest singular level, from which a spectrum is 0
_DENSITIES = (4, 6, 9)  # samples of the spectrum to a binade of r^2, tried in turn
_NARROW = 0.85  # the band of a second filter, whose difference from the first is its own error
_NARROWING = 10.0  # the least ratio of that error to the first's, in the narrowest sector of layers (30 degrees)
_FALL = np.array([1 / 16, 1 / 4])  # from the last two coefficients in r^2 to the first that is left out
_SHARE = 0.1  # of the tolerance, for a table


class Sheet(NamedTuple):
    """The table of one panel of depth."""

    powers: Array  # (Chebyshev term in depth, function, panel of r^2, power)
    first: int  # the binade of r^2 at which its first panel ends
    smooth: float  # the length in plan over which the functions are smooth
    sampling_error: float  # that of the spectrum's grid, as a share of the force's scale
    error: float  # the same with that of the polynomials


class _Grid(NamedTuple):
    """Wavenumbers from the sample ``start`` on."""

    density: int
    start: int
    size: int

    @property
    def k(self) -> Array:
        return np.exp(hankel.spacing(self.density) * np.arange(self.start, self.start + self.size))


class Green:
    """For loads between two depths, out to r^2 = 2^``last``. It keeps the sheets and the solutions that it has made."""

    def __init__(self, medium: Medium, top: float, bottom: float, need: Need, last: int, tolerance: float) -> None:
        self.medium, self.top, self.bottom = medium, top, bottom
        self.need, self.last, self.tolerance = need, last, tolerance
        self.harmonics = need.harmonics()
        self._sheets: dict[tuple[Seat, Panel], Sheet] = {}
        self._waves: dict[tuple[Medium, int, int], list[Wave]] = {}

    def sheet(self, seat: Seat, panel: Panel) -> Sheet:
        """From the coarsest spectrum that meets the tolerance, or else the finest."""
        if (seat, panel) not in self._sheets:
            for density in _DENSITIES:
                sheet = self._tabulate(seat, panel, density)
                if sheet.sampling_error <= _SHARE * self.tolerance:
                    break
            self._sheets[seat, panel] = sheet
        return self._sheets[seat, panel]

    def _beta(self, harmonic: Harmonic) -> int:
        return self.need.dimensions + harmonic.order - self.need.displaced

    def _tabulate(self, seat: Seat, panel: Panel, density: int) -> Sheet:
        blur = seat.blur(panel)
        smooth, offsets = blur or panel.clearance, self._offsets(panel)
        first = math.floor(2 * math.log2(smooth)) - 1
        grid = self._grid(density, smooth, max(abs(panel.start), abs(panel.end), panel.clearance))
        spectra = self._spectra(seat, panel.anchor, offsets, grid)
        if blur:
            spectra *= np.exp(-((grid.k * blur) ** 2))
        count = max(1, self.last - first + 1)
        pairs = list(zip(self.harmonics, spectra, strict=True))
        series = np.stack([self._transform(own, spectrum, grid, first, count) for own, spectrum in pairs], axis=1)
        second = np.stack(
            [self._transform(own, spectrum[:1], grid, first, count, _NARROW) for own, spectrum in pairs], 1
        )
        sampling = np.abs(series[0] - second[0]).sum(axis=-1) / _NARROWING
        tails = (np.abs(series[..., -2:]) * _FALL).sum(axis=-1).max(axis=0)
        sizes = np.abs(series[..., 0]).mean(axis=0)

        if panel.on_level:
            series[1] -= series[0]
        elif len(offsets) > 1:
            analysis = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(len(offsets)), len(offsets) - 1))
            series = np.einsum("tn,n...->t...", analysis, series)
            tails += np.abs(series[-1]).sum(axis=-1) / 3
        functions = [series, *(self._means(series, more) for more in range(self.need.means))]
        powers = np.ascontiguousarray(hankel.in_powers(np.concatenate(functions, axis=1)))
        errors = (self._share(own, sizes, first, panel.clearance) for own in (sampling, sampling + tails))
        return Sheet(powers, first, smooth, *errors)

    def _offsets(self, panel: Panel) -> Array:
        """Of the nodes."""
        middle, half = (panel.start + panel.end) / 2, (panel.end - panel.start) / 2
        if not half:
            return np.array([middle, math.e * middle] if panel.on_level else [middle])
        order = 3 + math.ceil(math.log(3000 / self.tolerance) / math.acosh(1 + panel.clearance / half))
        return middle + half * chebyshev.chebpts1(min(MOST_ORDER, order))

    def _grid(self, density: int, smooth: float, farthest: float) -> _Grid:
        """It starts at the same wavenumber for all panels, unless one lies far deeper than any load or boundary."""
        reach = max(
            2 ** (self.last / 2), self.medium.tops[-1], self.bottom, 100.0 ** math.ceil(math.log(farthest, 100)), 1.0
        )
        least = max(-48.0, hankel.least_product(min(map(self._beta, self.harmonics)))) - math.log(reach)
        start = math.floor(least / hankel.spacing(density))
        return _Grid(density, start, math.ceil(math.log(_DEAD / smooth) / hankel.spacing(density)) - start)

    def _states(self, medium: Medium, anchor: float, offsets: Array, grid: _Grid) -> Array:
        """As (row of ``State``, force, depth, k), with the horizontal force first."""
        key = (medium, grid.density, grid.start)
        waves = self._waves.get(key)
        if not waves or len(waves[0].k) < grid.size:
            k = grid._replace(size=grid.size + 40 * grid.density).k  # with room for panels that are yet to come
            waves = [Wave.along(medium, self.top, self.bottom, k)]
            if self.need.sheared and not self.need.plane:
                waves.append(Wave.across(medium, self.top, k))
            self._waves[key] = waves
        states = np.zeros((7, 2, len(offsets), grid.size))
        states[:5] = waves[0].state(anchor, offsets, grid.size)
        if len(waves) > 1:
            states[5:, :1] = waves[1].state(anchor, offsets, grid.size)
        return states

    def _spectra(self, seat: Seat, anchor: float, offsets: Array, grid: _Grid) -> Array:
        """As (function, depth, k)."""
        states = self._states(self.medium, anchor, offsets, grid)
        if seat.closed:
            states -= self._states(self.medium.alone(seat.layer), anchor, offsets, grid)
        if anchor == 0 and not offsets.any():
            states[[2, 3, 6]] = 0.0  # no rounding on the free surface
        horizontal, vertical = State(*states[:, 0]), State(*states[:, 1])
        return np.array([own.spectrum(horizontal if own.is_of_shear else vertical) for own in self.harmonics])

    def _transform(
        self, harmonic: Harmonic, spectrum: Array, grid: _Grid, first: int, count: int, band: float = 1.0
    ) -> Array:
        """As (depth, panel of r^2, Chebyshev coefficient)."""
        beta, nu = self._beta(harmonic), harmonic.order + self.need.dimensions / 2 - 1
        binades, spectrum = np.r_[first, first : first + count - 1], np.ascontiguousarray(spectrum)
        least = hankel.least_product(beta if self.top == self.bottom else max(1, beta - 1))  # a shaft is less singular
        parts = [_filtered(spectrum, hankel.first_filter(nu, beta, grid.density, least), grid, binades[:1])]
        parts.append(_filtered(spectrum, hankel.binade_filter(nu, beta, grid.density, least, band), grid, binades[1:]))
        series = np.concatenate(parts, axis=1) * 2.0 ** (-beta / 2 * binades)[:, None]
        if not beta:
            # Without bedrock this diverges as k falls to 0, by the same constant everywhere, which is taken off.
            constant = hankel.spacing(grid.density) * hankel.at_origin(nu) * _faded(grid).sum()
            series[..., 0] -= constant * spectrum[:, :1]
        return series * (2 * math.pi) ** (-self.need.dimensions / 2)

    def _means(self, series: Array, more: int) -> Array:
        powers = (harmonic.order + self.need.dimensions + more for harmonic in self.harmonics)
        return np.stack([hankel.radial_mean(series[:, k], power) for k, power in enumerate(powers)], axis=1)

    def _share(self, errors: Array, sizes: Array, first: int, clearance: float) -> float:
        """The largest error over the biggest function, or else the natural decay. Both are (function, panel)."""
        r = 2.0 ** ((first + np.arange(errors.shape[1])) / 2)
        factors = r ** np.array([harmonic.order for harmonic in self.harmonics])[:, None]
        distance, length = np.hypot(r, clearance), self.bottom - self.top
        force = length * distance / (length + distance) if length else 1.0
        natural = force / (math.pi * distance ** (self.need.dimensions - self.need.displaced))
        return float(((errors * factors).max(axis=0) / np.maximum(natural, (sizes * factors).max(axis=0))).max())


def _faded(grid: _Grid) -> Array:
    """exp(-k), for k in 1/m, on the grid from its start until that is 0."""
    return np.exp(-grid._replace(size=math.ceil(4 / hankel.spacing(grid.density)) - grid.start).k)


def _filtered(spectrum: Array, rule: Filter, grid: _Grid, binades: Array) -> Array:
    out = np.empty((len(spectrum), len(binades), TERMS))
    rows = grid.start + grid.density * binades.astype(np.int64) - rule.start
    run_compiled(_correlate, spectrum, rule.weights.ravel(), rows, out.ravel())
    return out


def _correlate(spectrum: Array, weights: Array, rows: Integers, out: Array) -> None:
    """``rows`` has, for each panel, the row of the weights that the first sample meets."""
    for depth in range(len(spectrum)):
        for panel in range(len(rows)):
            start, stop = max(0, -rows[panel]), min(spectrum.shape[1], len(weights) // TERMS - rows[panel])
            for lane in range(0, TERMS, lane_count()):
                even = odd = like(read(weights, 0), 0.0)  # two chains hide the latency
                for sample in range(start, stop):
                    own = read(weights, (rows[panel] + sample) * TERMS + lane)
                    even, odd = odd, even + spectrum[depth, sample] * own
                write(out, (depth * len(rows) + panel) * TERMS + lane, even + odd)
