"""The elementary functions in ulps, and the machine code of the hot loops."""

import platform
import re

import mpmath as mp
import numpy as np
import pytest
from oracles import LOADS

from halfspace.field.fields import FIELDS, stress_program
from halfspace.field.program import Program
from halfspace.kernels import elementary, rows, tile
from halfspace.kernels.jit import Kernel, formula
from halfspace.kernels.target import register_bits
from halfspace.model.ground import Ground, Soil


@formula
def functions(p, at):
    x, y = tile.narrow(at, tile.coordinate(at, rows.X)), tile.narrow(at, tile.coordinate(at, rows.Y))
    tile.put(at, rows.XX, elementary.atan2(y, x))
    tile.put(at, rows.YY, elementary.log(abs(x)))
    tile.put(at, rows.ZZ, elementary.inverse_sqrt(abs(x)))


def evaluate(x, y, dtype):
    program = Program({"atan2": rows.XX, "log": rows.YY, "inverse_sqrt": rows.ZZ}, np.dtype(dtype))
    program.append(Kernel(functions, double=False))
    return program.run(np.array(x, float), np.array(y, float), 0.0)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_errors_in_ulps(dtype):
    rng = np.random.default_rng(0)
    wide = rng.choice([-1, 1], (2, 2000)) * 10 ** rng.uniform(-15, 15, (2, 2000))
    x, y = np.hstack([wide, rng.uniform(-3, 3, (2, 6000)), 1 + rng.normal(0, 1e-4, (2, 1000))]).astype(dtype)
    exact = {
        "atan2": lambda x, y: mp.atan2(y, x),
        "log": lambda x, y: mp.log(abs(x)),
        "inverse_sqrt": lambda x, y: 1 / mp.sqrt(abs(x)),
    }
    for name, values in evaluate(x, y, dtype).items():
        cases = zip(values.tolist(), x.tolist(), y.tolist(), strict=True)
        errors = np.array([float(abs(value - exact[name](a, b))) for value, a, b in cases])
        assert (errors / np.spacing(abs(values))).max() < 3, name


def test_atan2_on_the_axes():
    angles = evaluate([1, 0, -1, 0, 0, -1], [0, 1, 0, -1, 0, -0.0], float)["atan2"]
    assert angles.tolist() == [0, np.pi / 2, np.pi, -np.pi / 2, 0, np.pi]


def hot_loops():
    ground = Ground(Soil(friction_angle=30))
    programs = [stress_program([load], 0.3, ground, list(FIELDS)) for load in LOADS.values()]
    areas = ("surface rectangle", "buried rectangle", "surface polygon", "buried polygon")
    programs += [stress_program([LOADS[name]], 0.3, None, ["sigma_zz"]) for name in areas]
    kernels = {kernel.body.__name__: kernel for program in programs for kernel, _ in program.steps}
    cases = [pytest.param(kernel, 64, id=name) for name, kernel in kernels.items()]
    return cases + [
        pytest.param(kernels[name], 32, id=f"{name}_32") for name in ("buried_strip", "rigid_strip", "rigid_circle")
    ]


@pytest.mark.parametrize(("kernel", "bits"), hot_loops())
def test_hot_loops_are_vectorised(kernel, bits):
    compiled = kernel.build(bits, cache=False)
    step = re.search(r"(?ms)^define [^\n]*@_ZN9halfspace7kernels3jit.*?^}", compiled.inspect_llvm())[0]
    assert not re.findall(r"call [^@\n]*@(?!llvm\.)\S+", step), "a helper is not inlined, or libm is called"
    vector = f"<{2 * register_bits() // bits} x {'double' if bits == 64 else 'float'}>"
    assert re.search(rf"= f(mul|add|sub) {vector}", step)
    if bits == 32:
        assert not re.search(r"= fdiv <\d+ x double>", step)
    if platform.machine().lower() in ("x86_64", "amd64") and register_bits() > 128:
        code = compiled._library.get_asm_str()
        assert len(re.findall(r"\bv(?:mul|add|sub|fn?m\w+?)p[sd]\b.*[yz]mm", code)) >= 2
        assert not re.findall(r"\bv?sqrts[sd]\b", code)
