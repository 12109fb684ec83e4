"""The tools that walk a sweep, against plain broadcasting."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from halfspace.numerics.arrays import batches, in_batches

ACROSS, DOWN = np.array([1.0, 2.0, 3.0]), np.array([[10.0], [20.0]])


@pytest.mark.parametrize("size", [1, 4, 100])
def test_batches_of_any_size_give_the_whole_sweep(size):
    found = in_batches(lambda batch: (batch.take(ACROSS) + batch.take(DOWN) * batch.take(2.0))[:, 0], (2, 3), size)
    assert_array_equal(found, ACROSS + 2 * DOWN)


@pytest.mark.parametrize("shape", [(), (2, 3)])
def test_one_value_may_stand_for_a_batch(shape):
    assert_array_equal(in_batches(lambda batch: np.array([7.0]), shape, 4), np.full(shape, 7.0), strict=True)


def test_selected_rows_may_repeat():
    _, last = batches((2, 3), 4)
    rows = last.select(np.array([1, 0, 1]))
    assert_array_equal(rows.side_by_side([rows.take(ACROSS), 2.5]), [[2.5, 3], [2, 2.5], [2.5, 3]])
