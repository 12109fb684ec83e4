"""Columns of linear soil, as weighted sums of the responses to unit stresses."""

from halfspace.hints import Array
from halfspace.solutions.consolidation.march import Probes


def superpose(response: Array, weights: Array, probes: Probes, results: Array) -> None:
    """Add to ``results`` (column, probe, time), from ``response`` (row, sample, time) and ``weights`` (column, sample).

    Unlike a matrix product, it sums in one order, so no column depends on its neighbours.
    """
    for column in range(weights.shape[0]):
        for probe in range(probes.row.shape[0]):
            for offset, share in ((0, probes.first[probe, column]), (1, probes.second[probe, column])):
                row = probes.row[probe, column] + offset
                for sample in range(weights.shape[1] if share else 0):
                    weight = share * weights[column, sample]
                    for time in range(results.shape[2]):
                        results[column, probe, time] += weight * response[row, sample, time]
