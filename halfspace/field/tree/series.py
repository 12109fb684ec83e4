"""Chebyshev series over a box, in up to three variables. Coefficients lie in the order (component, slot, slot, slot).

All loops run over whole vectors, and may read and write a little past the end of a row. Rows are written in order, so
the next one mends that, and every array has room to spare at its end.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from halfspace.field.tree.accuracy import MOST_ORDER
from halfspace.hints import Array, Integers
from halfspace.kernels.blocks import lane_count, read, write
from halfspace.kernels.jit import formula, routine
from halfspace.kernels.lanes import like, maximum, minimum

PITCH = 32  # of the rows in the tables of ``Rules``


class Rules(NamedTuple):
    """For each order: its nodes in (-1, 1), and the matrix (node, coefficient) from values there to a series."""

    nodes: Array
    analysis: Array


@functools.cache
def rules() -> Rules:
    """Of the first kind, so that no node lies on a face of its box."""
    nodes, analysis = np.zeros((MOST_ORDER + 1, PITCH)), np.zeros((MOST_ORDER + 2, PITCH, PITCH))
    for order in range(1, MOST_ORDER + 1):
        nodes[order, :order] = places = chebyshev.chebpts1(order)
        analysis[order, :order, :order] = chebyshev.chebvander(places, order - 1) * (2 - np.eye(1, order)) / order
    return Rules(nodes, analysis.ravel())


class Series(NamedTuple):
    """A stack of them: one for each box on the way down from the root that took up loads."""

    centre: Array  # (level, axis)
    half: Array
    order: Integers
    start: Integers  # of each level's coefficients, and of the room after the last
    coefficients: Array


class Matrix(NamedTuple):
    """Part of a flat array, with the distances between its rows and between its columns."""

    values: Array
    start: int
    down: int
    across: int


@routine
def multiply(c: Array, start: int, a: Matrix, b: Matrix, rows: int, inner: int, columns: int) -> None:
    """c = a b, with its rows packed from ``start`` on. The columns of b must be adjacent."""
    for row in range(rows):
        factors = a.start + row * a.down
        for column in range(0, columns, lane_count()):
            total = a.values[factors] * read(b.values, b.start + column)
            for k in range(1, inner):
                total += a.values[factors + k * a.across] * read(b.values, b.start + k * b.down + column)
            write(c, start + row * columns + column, total)


@formula
def padded(count: int) -> int:
    """To whole vectors."""
    return count + -count % lane_count()


@routine
def basis(out: Array, places: Array, first: int, count: int, series: Series, level: int, axes: Integers) -> int:
    """The products of the polynomials of these axes, as the rows of ``out``, at ``count`` places. Return how many.

    ``places`` holds all x, then all y and all z. A row of ``out`` is ``padded(count)`` long.
    """
    pitch, terms = padded(count), 1
    for column in range(0, count, lane_count()):
        terms = 1
        write(out, column, 1.0)
        for axis in axes:
            order, half = series.order[level, axis], series.half[level, axis]
            if order > 1:
                offset = read(places, axis * (len(places) // 3) + first + column) - series.centre[level, axis]
                t = maximum(minimum(offset * (1 / half), 1.0), -1.0)
                for term in range(terms - 1, -1, -1):
                    value = read(out, term * pitch + column)
                    before = value * t
                    for degree in range(order):
                        write(out, (term * order + degree) * pitch + column, value)
                        before, value = value, (t + t) * value - before
                terms *= order
    return terms


@formula
def transform(out: Array, start: int, source: Matrix, matrix: Matrix, outer: int, old: int, new: int) -> None:
    """Apply a matrix (old, new) along the middle axis of an array of the shape (outer, old, ``source.down``)."""
    inner = source.down
    if inner == 1:
        multiply(out, start, Matrix(source.values, source.start, old, 1), matrix, outer, old, new)
        return
    transposed = Matrix(matrix.values, matrix.start, 1, matrix.down)
    for block in range(outer):
        rows = Matrix(source.values, source.start + block * old * inner, inner, 1)
        multiply(out, start + block * new * inner, transposed, rows, new, old, inner)


@formula
def sum_of_products(out: Array, start: int, a: Array, b: Array, rows: int, columns: int) -> None:
    """Down each column of two matrices. The rows of a are packed, and those of b padded."""
    for column in range(0, columns, lane_count()):
        total = like(read(a, column), 0.0)
        for row in range(rows):
            total += read(a, row * columns + column) * read(b, row * padded(columns) + column)
        write(out, start + column, total)
