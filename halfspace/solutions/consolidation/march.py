"""Terzaghi's equation in finite volumes, stepped through time. Each lane is one column.

The unknown is the strain e of each cell, so water is conserved. With P the rise in total stress, u the excess pore
pressure, and E the soil's curve of first loading, e = E(P - u) and

    thickness de/dt = leak (E(P) - e) + F(below) - F(above),    F = conductance (E(P - u_lower) - E(P - u_upper)).

F is Darcy's law with k = cv m_v gamma_w, integrated from one cell's centre to the next: so cv stays constant while the
soil stiffens (Davis and Raymond 1965). The leak is to a draining face or to drains. A step is Alexander's (1977)
L-stable method of second order, whose two stages are each solved by Newton's method on a tridiagonal matrix.
"""

import math
from typing import NamedTuple

from halfspace.hints import Array, Booleans, Integers
from halfspace.kernels.blocks import read, write
from halfspace.kernels.jit import formula
from halfspace.kernels.lanes import Flags, Real, any_of, like, maximum, minimum, rough_reciprocal, where
from halfspace.solutions.consolidation.curves import Curves, compressibilities, strain_after, strain_between, stress_at

FIRST_STAGE = 1 - math.sqrt(0.5)  # of a step's duration
_SETTLED = 0.008  # a smaller relative change of stress leaves an error of its square, or of itself across a knee
_SWOLLEN = 0.1  # of the logarithm of the stress
_SMALL_STRESS = 1.0  # kPa
_MOST_ITERATIONS = 200


class Cells(NamedTuple):
    """A column from the top down."""

    thickness: Array
    consolidates: Booleans  # the others drain freely
    leak: Array
    conductance: Array  # to the next cell


class Steps(NamedTuple):
    """The march through time. A step that reports branches off it, so that no result depends on another."""

    duration: Array  # a report after an infinite one is of the drained column
    damped: Booleans  # takes one backward Euler stage, which cannot overshoot after a sudden load
    early_shares: Array  # (step, group of loads), at the end of the first stage
    shares: Array  # the same at the end of the step
    loading: Booleans  # whether the shares may differ from those of the last stage
    report: Integers  # the number of the result, or -1


class Probes(NamedTuple):
    """What is reported: first * profile[row] + second * profile[row + 1], each of the shape (probe, lane).

    The profile is the pore pressure in the cells, or else the compression down to each of their faces.
    """

    row: Integers
    first: Array
    second: Array
    of_pressure: bool


class State(NamedTuple):
    """Blocks of zeros to work in, with two rows more than there are cells."""

    load: Array  # P
    drained: Array  # E(P)
    strain: Array
    stress: Array  # P - u
    stiffness: Array  # its slope against the strain
    greatest: Array  # the stress that the cell remembers
    before: Array  # the strain at the start of the step
    rate: Array  # of the strain, in the last step
    explicit: Array  # the part of a stage's strain that is known beforehand
    ratio: Array  # of the elimination
    change: Array
    taken: Array  # of the change, in the last iteration
    reach: Array
    profile: Array


@formula
def _apply_loads(
    cells: Cells, flow: Curves, state: State, increase: Array, shares: Array, step: int, drained: bool
) -> None:
    count, groups = len(cells.thickness), shares.shape[1]
    for k in range(count):
        load = shares[step, 0] * read(increase, k)
        for group in range(1, groups):
            load += shares[step, group] * read(increase, group * count + k)
        write(state.load, k, load)
        if drained or not cells.consolidates[k]:
            write(state.stress, k, load)
        elif cells.leak[k] > 0:
            write(state.drained, k, strain_between(flow, k, like(load, 0.0), load))


@formula
def _set_strain(flow: Curves, state: State, k: int, strain: Real) -> Real:
    stress, stiffness = stress_at(flow, k, strain)
    write(state.strain, k, strain)
    write(state.stress, k, stress)
    write(state.stiffness, k, stiffness)
    return stress


@formula
def _link(links: Curves, state: State, k: int, conductance: float) -> tuple[Real, Real, Real]:
    """F from cell k to the next, and the sizes of its slopes against the strains of both."""
    half_rise = 0.5 * (read(state.load, k + 1) - read(state.load, k))
    upper, lower = read(state.stress, k) + half_rise, read(state.stress, k + 1) - half_rise
    if links.overburden[k] > 0:
        # Where the load is too steep for the cells, its mean would leave one of the two without effective stress.
        lift = half_rise * half_rise * rough_reciprocal(abs(half_rise) + links.overburden[k])
        upper, lower = upper + lift, lower + lift
    of_upper, of_lower = compressibilities(links, k, upper, lower)
    return (
        conductance * strain_between(links, k, upper, lower),
        conductance * of_upper * read(state.stiffness, k),
        conductance * of_lower * read(state.stiffness, k + 1),
    )


@formula
def _eliminate(cells: Cells, links: Curves, state: State, duration: float) -> None:
    """The downward sweep. It carries each pivot's excess over the slope to the next cell, so that nothing cancels."""
    zero = like(read(state.strain, 0), 0.0)
    carried_excess = carried_residual = zero
    for k in range(len(cells.thickness)):
        if cells.consolidates[k]:
            flux = by_own = by_next = zero
            if cells.conductance[k] > 0:
                flux, by_own, by_next = _link(links, state, k, duration * cells.conductance[k])
            strain, leak = read(state.strain, k), duration * cells.leak[k]
            stored = cells.thickness[k] * (read(state.explicit, k) - strain)
            residual = stored + leak * (read(state.drained, k) - strain) + flux + carried_residual
            excess = carried_excess + (cells.thickness[k] + leak)
            inverse = 1 / (excess + by_own)
            write(state.ratio, k, by_next * inverse)
            write(state.change, k, residual * inverse)
            carried_excess, carried_residual = by_next * excess * inverse, by_own * residual * inverse - flux


@formula
def _trusted(flow: Curves, state: State, k: int, change: Real, first: bool) -> Real:
    """The part of Newton's change to take. Across a knee it can swing for ever, so each turn halves the reach."""
    last = like(change, 0.0) if first else read(state.taken, k)
    # The tangent of a logarithm is good for a few times the stress at most.
    widest = flow.virgin[k] if flow.overburden[k] > 0 else math.inf
    reach = like(change, widest) if first else minimum(1.3 * read(state.reach, k), widest)
    reach = where(change * last < 0, 0.5 * maximum(abs(last), 0.5 * minimum(reach, abs(change))), reach)
    taken = minimum(maximum(change, -reach), reach)
    write(state.reach, k, reach)
    write(state.taken, k, taken)
    return taken


@formula
def _substitute(cells: Cells, flow: Curves, state: State, active: Flags, first: bool) -> Flags:
    """The upward sweep, which corrects the active lanes. It gives those that have not yet settled."""
    change = like(read(state.strain, 0), 0.0)
    unsettled = change > 0
    for k in range(len(cells.thickness) - 1, -1, -1):
        if cells.consolidates[k]:
            change = read(state.change, k) + read(state.ratio, k) * change
            taken, last = where(active, change, 0.0), read(state.stress, k)
            if flow.overburden[k] == 0 and flow.reloading[k] == flow.virgin[k]:
                _set_strain(flow, state, k, read(state.strain, k) + taken)
                continue
            taken = _trusted(flow, state, k, taken, first)
            stress = _set_strain(flow, state, k, read(state.strain, k) + taken)
            scale = abs(last) + (flow.overburden[k] + flow.knee[k] + _SMALL_STRESS)
            unsettled = unsettled | (abs(stress - last) > _SETTLED * scale)
            if flow.overburden[k] > 0:  # where little stress is left, it hardly changes with the strain
                unsettled = unsettled | (abs(taken) > _SWOLLEN * flow.virgin[k])
    return unsettled


@formula
def _solve_stage(cells: Cells, flow: Curves, links: Curves, state: State, duration: float) -> Flags:
    """The lanes that do not settle. One that has is left alone, so that no column depends on its neighbours."""
    active = like(read(state.strain, 0), 1.0) > 0
    for iteration in range(_MOST_ITERATIONS):
        _eliminate(cells, links, state, duration)
        active = _substitute(cells, flow, state, active, iteration == 0)
        if not any_of(active):
            break
    return active


@formula
def _start_stage(cells: Cells, flow: Curves, state: State, second: bool, duration: float) -> None:
    """Set what is known of a stage's strain, and guess the rest."""
    for k in range(len(cells.thickness)):
        if cells.consolidates[k]:
            before = read(state.before, k)
            if second:
                whole_step = (read(state.strain, k) - before) * (1 / FIRST_STAGE)
                explicit, guess = before + (1 - FIRST_STAGE) * whole_step, before + whole_step
            else:
                explicit, guess = before, before + duration * read(state.rate, k)
            write(state.explicit, k, explicit)
            _set_strain(flow, state, k, guess)


@formula
def _accept(cells: Cells, state: State, duration: float) -> None:
    per_time = 1 / duration if duration > 0 else 0.0
    for k in range(len(cells.thickness)):
        write(state.greatest, k, maximum(read(state.greatest, k), read(state.stress, k)))
        write(state.rate, k, (read(state.strain, k) - read(state.before, k)) * per_time)
        write(state.before, k, read(state.strain, k))


@formula
def _fill_profile(cells: Cells, soil: Curves, state: State, of_pressure: bool, failure: Real) -> None:
    for k in range(len(cells.thickness)):
        stress = read(state.stress, k)
        if of_pressure:
            write(state.profile, k, read(state.load, k) - stress + failure)
        else:
            strain = strain_after(soil, k, stress, maximum(read(state.greatest, k), stress))
            write(state.profile, k + 1, read(state.profile, k) + cells.thickness[k] * (strain + failure))


@formula
def _report(state: State, probes: Probes, results: Array, number: int) -> None:
    for probe in range(probes.row.shape[0]):
        for lane in range(probes.row.shape[1]):
            row = probes.row[probe, lane]
            upper, lower = state.profile[row, lane], state.profile[row + 1, lane]
            results[number, probe, lane] = probes.first[probe, lane] * upper + probes.second[probe, lane] * lower


def march(
    cells: Cells,
    soil: Curves,
    flow: Curves,
    links: Curves,
    steps: Steps,
    probes: Probes,
    increase: Array,
    state: State,
    results: Array,
) -> None:
    """Fill ``results`` (time, probe, lane). Those of a lane are NaN from the first stage on that it does not solve.

    ``increase`` is a block of the rise in total stress at full load: all cells for one group of loads, then for the
    next. ``soil`` gives the strain that is reported, and ``flow`` and ``links`` give E in the cells and between them.
    """
    failure = like(read(increase, 0), 0.0)
    for step in range(len(steps.duration)):
        duration, stages = steps.duration[step], 1 if steps.damped[step] else 2
        stage_duration = duration if stages == 1 else FIRST_STAGE * duration
        if duration == math.inf:
            _apply_loads(cells, flow, state, increase, steps.shares, step, True)
        for stage in range(stages if duration < math.inf else 0):
            shares = steps.shares if stage == stages - 1 else steps.early_shares
            if steps.loading[step]:
                _apply_loads(cells, flow, state, increase, shares, step, False)
            _start_stage(cells, flow, state, stage == 1, 0.0 if stages == 1 else stage_duration)
            failure = where(_solve_stage(cells, flow, links, state, stage_duration), math.nan, failure)
        if steps.report[step] < 0:
            _accept(cells, state, duration)
        else:
            _fill_profile(cells, soil, state, probes.of_pressure, failure)
            _report(state, probes, results, steps.report[step])
