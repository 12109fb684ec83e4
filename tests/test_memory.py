"""The free memory under ``ulimit`` and in cgroups, which are mock trees of files here."""

import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import halfspace as hs
from halfspace.field import cgroups, memory, program
from halfspace.field.threads import in_parallel

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these limits")
V2 = "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = "36 32 0:33 {} /cg\\040v1 rw - cgroup cgroup rw,cpu,memory\n37 32 0:34 / /other rw - cgroup cgroup rw,pids"
TREES = {
    "v2, a parent is tightest": (
        {
            "proc/self/cgroup": "0::/slurm/job/step",
            "proc/self/mountinfo": V2,
            "sys/fs/cgroup/slurm/job/step/memory.max": "max",
            "sys/fs/cgroup/slurm/job/memory.max": 9000,
            "sys/fs/cgroup/slurm/job/memory.current": 1000,
            "sys/fs/cgroup/slurm/memory.max": 10000,
            "sys/fs/cgroup/slurm/memory.current": 8000,
            "sys/fs/cgroup/slurm/memory.stat": "anon 4000\nfile 4000\nshmem 1000\nactive_file 500\ninactive_file 2500",
            "sys/fs/cgroup/sibling/memory.max": 1,
        },
        5000,
    ),
    "v2, a container's root": (
        {"proc/self/cgroup": "0::/", "sys/fs/cgroup/memory.max": 7000, "sys/fs/cgroup/memory.current": 1000},
        6000,
    ),
    "v2, overdrawn": ({"sys/fs/cgroup/memory.max": 7000, "sys/fs/cgroup/memory.current": 7100}, 0),
    "v1, the own group": (
        {
            "proc/self/cgroup": "5:pids:/else\n4:cpu,memory:/a/b:c\n0::/",
            "proc/self/mountinfo": V1.format("/"),
            "cg v1/memory.limit_in_bytes": 9223372036854771712,
            "cg v1/a/b:c/memory.limit_in_bytes": 4000,
            "cg v1/a/b:c/memory.usage_in_bytes": 3000,
            "cg v1/a/b:c/memory.stat": "inactive_file 1\ntotal_inactive_file 2000",
        },
        3000,
    ),
    "v1, mounted from within, under an unseen limit": (
        {
            "proc/self/cgroup": "4:memory:/docker/id/job",
            "proc/self/mountinfo": V1.format("/docker/id"),
            "cg v1/job/memory.limit_in_bytes": 9223372036854771712,
            "cg v1/job/memory.usage_in_bytes": 500,
            "cg v1/job/memory.stat": "hierarchical_memory_limit 2000",
        },
        1500,
    ),
}


@linux
@pytest.mark.parametrize("name", TREES)
def test_the_tightest_cgroup_holds(name, tmp_path, monkeypatch):
    files, free = TREES[name]
    for file, text in files.items():
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text(f"{text}\n")
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    assert memory.available() == free


LIMITED = """
import resource, numpy as np, psutil, halfspace as hs
from halfspace.field import memory
strip = hs.Strip(pressure=1, width=2)
def stress(rows):
    return hs.stress(strip, x=np.linspace(0, 1, 1 << 17), z=np.linspace(0, 1, rows), fields="sigma_zz")  # 1 MiB a row
stress(1)
for kind, usage in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
    before = resource.getrlimit(kind)
    resource.setrlimit(kind, (getattr(psutil.Process().memory_info(), usage) + (200 << 20), before[1]))
    assert 100 << 20 < memory.available() < 200 << 20
    assert stress(90).sigma_zz[0, 0] == 1
    try:
        stress(300)
    except hs.InputError as error:
        print(error)
    resource.setrlimit(kind, before)
"""


@linux
def test_ulimit_holds():
    done = subprocess.run(
        [sys.executable, "-c", LIMITED], capture_output=True, text=True, cwd=Path(__file__).parents[1]
    )
    assert done.stdout.count("needs 300.0 MiB of memory, but") == 2, done.stderr


def test_a_failed_allocation_is_refused_and_the_command_streams(command, monkeypatch):
    def allocate(shape, dtype):
        raise MemoryError

    monkeypatch.setattr(program, "_allocate", allocate)
    with pytest.raises(hs.InputError, match=r"3 x 2 points and 1 field.* needs 48 bytes of memory.*chunks='auto'"):
        hs.stress(hs.Strip(pressure=1, width=2), x=[0, 1], z=[0, 1, 2], fields="sigma_zz")
    Path("case.toml").write_text(
        'fields = "sigma_zz"\nloads = [{type = "strip", pressure = 1, width = 2}]\ngrid = {x = 0, z = [0, 1]}'
    )
    assert "case.zarr" in command("run", "case.toml")[1]


def test_work_is_done_where_no_thread_can_start(monkeypatch):
    def start(self):
        raise RuntimeError("can't start new thread")

    counts = np.zeros(100)
    monkeypatch.setattr(threading.Thread, "start", start)
    in_parallel(lambda start, stop: np.add.at(counts, slice(start, stop), 1), 100, 7, 4)
    assert (counts == 1).all()
