"""Compiling: only what is needed, only once, never stale code, and for any processor that Numba is set to."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import LOADS

import halfspace as hs
from halfspace.field.fields import FIELDS, displacement_program, stress_program
from halfspace.kernels.target import width_of

PACKAGE = Path(hs.__file__).parent
on_x86 = pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="names x86 processors")


def python(code, folder, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


PROBE = """
import sys, halfspace as hs
from numba.core import event
assert not {'matplotlib', 'dask', 'zarr', 'pint', 'scipy.special'} & set(sys.modules)
with event.install_recorder('numba:run_pass') as passes:
    value = float(hs.stress(hs.RigidStrip(pressure=1, width=2), x=0, z=0).sigma_zz)
print(hs.__file__, len(passes.buffer), round(value, 6))
"""


def test_only_what_is_used_compiles_and_only_once(tmp_path):
    first, second = (python(PROBE, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).split() for _ in range(2))
    assert int(first[-2]) > 0
    assert second[-2:] == ["0", "0.63662"]
    assert sorted(re.search(r"\.(\w+?)_(f64|[0-9a-f]{12})", path.name)[1] for path in tmp_path.rglob("*.nbi")) == [
        "rigid_strip",
        "run_tiles",
    ]


def test_no_folder_is_writable(tmp_path):
    """Files stand where the cache folders would be, which stops even the superuser."""
    shutil.copytree(PACKAGE, tmp_path / "halfspace", ignore=shutil.ignore_patterns("__pycache__"))
    (blocked := tmp_path / "halfspace" / "kernels" / "__pycache__").touch()
    printed = python(PROBE, tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked), NUMBA_CACHE_DIR=str(blocked))
    assert printed.startswith(str(tmp_path))
    assert printed.split()[-1] == "0.63662"


@pytest.fixture(scope="module")
def filled_cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    python(PROBE, folder, NUMBA_CACHE_DIR=str(folder))
    return folder


@pytest.fixture
def cache(filled_cache, tmp_path):
    return shutil.copytree(filled_cache, tmp_path / "cache")


def probe(cache, **environment):
    """Whether anything was compiled. The value must be 2/pi either way."""
    passes, value = python(PROBE, cache, NUMBA_CACHE_DIR=str(cache), **environment).split()[-2:]
    assert value == "0.63662"
    return int(passes) > 0


def zeroed_inside(data):
    """The pickle stays well formed, and only the machine code in it is lost."""
    start = data.index(b"\x7fELF") + 200 if b"\x7fELF" in data else len(data) // 3
    return data[:start] + bytes(300) + data[start + 300 :]


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*rigid*.nbi", lambda data: bytes(len(data))),
        ("*rigid*.nbc", lambda data: data[: len(data) // 2]),
        ("*rigid*.nbc", zeroed_inside),
    ],
    ids=["empty index", "zeroed index", "cut code", "zeroed code"],
)
def test_a_damaged_cache_heals(cache, pattern, damage):
    for path in cache.rglob(pattern):
        path.write_bytes(damage(path.read_bytes()))
    assert probe(cache)
    assert not probe(cache)


@on_x86
@pytest.mark.parametrize("setting", ["NUMBA_ENABLE_AVX=0", "NUMBA_CPU_NAME=nocona", "NUMBA_CPU_NAME=generic"])
def test_each_processor_has_files_of_its_own(cache, setting):
    before = {path: path.read_bytes() for path in cache.rglob("*.nb?")}
    assert probe(cache, **dict([setting.split("=")]))
    assert len(list(cache.rglob("*.nb?"))) == 2 * len(before)
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize(
    ("features", "bits"),
    [
        ("", 128),
        ("+neon,+sve", 128),
        ("+avx,+avx2,-avx512f", 256),
        ("+avx,+avx2,+avx512f,+f16c,+fma,+sse2", 512),
        ("-avx,-avx2,-avx512f,+f16c,+fma,+sse2", 256),  # FMA brings AVX back
        ("+avx512f,-avx2", 256),
        ("+avx512f,-avx", 128),
        ("+avx512f,-evex512", 256),
        ("+avx512fp16,-avx512f,-avx", 128),
    ],
)
def test_vector_width(features, bits):
    assert width_of(features) == bits


def test_without_the_compiler_the_error_says_so(tmp_path):
    code = "import halfspace as hs\ntry: hs.stress([], x=0, z=0)\nexcept hs.InputError as error: print(error)"
    assert "NUMBA_DISABLE_JIT is set" in python(code, tmp_path, NUMBA_DISABLE_JIT="1")


def test_every_kernel_of_the_package_can_be_cached():
    loads, ground = list(LOADS.values()), hs.Ground(hs.Soil())
    programs = [stress_program(loads, 0.3, ground, fields) for fields in (list(FIELDS), ["sigma_zz"])]
    for program in (*programs, displacement_program(loads, 0.3, 1.0)):
        assert [step.kernel.body for step in program.steps if step.kernel.fingerprint() is None] == []


OWN_KERNEL = """
import numba, numpy as np, helpers
from numba.core import event
from halfspace.field.program import Program
from halfspace.kernels import rows, tile
from halfspace.kernels.jit import Kernel, formula

@formula
def own(p, at):
    tile.put(at, rows.XX, 100 * p[0] + helpers.tens(p[0]) + helpers.plain(p[0]))

def run():
    program = Program({"value": rows.XX}, np.dtype(float))
    program.append(Kernel(own), [1.0])
    with event.install_recorder("numba:run_pass") as passes:
        print(int(program.run(0.0, 0.0, 0.0)["value"]), len(passes.buffer) > 0)

run()
"""
HELPERS = """
import numba
from halfspace.kernels.jit import formula
TENS = 10

@formula
def tens(a):
    return TENS * a

@formula
def plain(a):
    return 1 * a
"""


def test_an_edit_of_a_users_formula_takes_effect(cache):
    def run(script, helpers):
        (cache / "helpers.py").write_text(helpers)
        return python(script, cache, NUMBA_CACHE_DIR=str(cache), PYTHONDONTWRITEBYTECODE="1").split()

    assert run(OWN_KERNEL, HELPERS) == ["111", "True"]
    assert run(OWN_KERNEL + "helpers.TENS = 30\nrun()", HELPERS) == ["111", "False", "131", "True"]
    assert run(OWN_KERNEL.replace("100 *", "200 *"), HELPERS) == ["211", "True"]
    assert run(OWN_KERNEL, HELPERS.replace("1 * a", "2 * a")) == ["112", "True"]
    # What Numba compiled by itself cannot be followed, so nothing that uses it is kept.
    foreign = HELPERS.replace("@formula\ndef plain", "@numba.njit\ndef plain")
    assert run(OWN_KERNEL, foreign) == ["111", "True"]
    assert run(OWN_KERNEL, foreign.replace("1 * a", "3 * a")) == ["113", "True"]
