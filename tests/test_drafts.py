"""Formulas compile to drafts, and only a kernel to machine code. Nothing that Numba allows in them is lost by that."""

import gc

import numpy as np
import pytest
from numba import literal_unroll
from numba.core import event
from numba.core.errors import TypingError

from halfspace.field.program import Program
from halfspace.kernels import elementary, rows, tile
from halfspace.kernels.jit import Kernel, formula


def value_of(body, x):
    program = Program({"value": rows.XX}, np.dtype(float))
    program.append(Kernel(body), [3.0])
    return program.run(np.array(x, float), 0.0, 0.0)["value"].tolist()


def test_a_formula_is_neither_optimised_nor_made_machine_code():
    """If this fails with a new Numba, results still hold, but compiling takes twice as long."""

    @formula
    def inner(x):
        return elementary.log(x)

    @formula
    def outer(p, at):
        tile.put(at, rows.XX, inner(tile.coordinate(at, rows.X)))

    with event.install_recorder("numba:compile") as recorder:
        Kernel(outer).build(64, cache=False)
    compiled = {own.data["dispatcher"].py_func: own.data["dispatcher"] for _, own in recorder.buffer}
    for function, callee in ((outer, "inner"), (inner, "log")):
        [result] = compiled[function].overloads.values()
        assert any("declare" in line and callee in line for line in result.library.get_llvm_str().splitlines())
        assert not result.library._codegen._engine.is_symbol_defined(result.fndesc.mangled_name)


@formula
def unusual(p, at):
    def twice(a):
        return 2 * a

    total = np.array([k * p[0] for k in range(3)]).sum() + twice(p[0])
    for term in literal_unroll((1, 0.5)):
        total += term
    tile.put(at, rows.XX, total * tile.coordinate(at, rows.X))


def test_closures_lists_and_arrays_in_a_users_formula():
    assert value_of(unusual, [1, 2]) == [16.5, 33]


def test_a_formula_can_print(capsys):
    @formula
    def told(number):
        print("the parameter is", number)
        return number

    @formula
    def talking(p, at):
        tile.put(at, rows.XX, told(p[0]))

    assert value_of(talking, [0]) == [3]
    assert "the parameter is 3.0" in capsys.readouterr().out


@pytest.mark.parametrize("was_on", [True, False])
def test_the_garbage_collector_is_left_as_it_was_even_after_an_error(was_on):
    @formula
    def wrong(p, at):
        tile.put(at, rows.XX, tile.coordinate(at, rows.X) ** 2)

    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(TypingError):
            Kernel(wrong).build(64, cache=False)
        assert gc.isenabled() == was_on
    finally:
        gc.enable()
