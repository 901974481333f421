"""The limits of containers, Slurm and systemd, read from mock trees of their files."""

import ctypes
import os
import sys

import pytest
from helpers import ROOT, linux_only, run, run_python

pytestmark = linux_only

NO_LIMIT = 9223372036854771712
TREES = {
    "none": ("0::/user.slice", {"user.slice/cpu.max": "max 100000", "memory.max": "max"}, 0, 0),
    "container": ("0::/", {"cpu.max": "150000 100000", "memory.max": 4096}, 2, 4096),
    "systemd": (
        "0::/a.slice/b.scope",
        {
            "a.slice/cpu.max": "50000 100000",
            "a.slice/memory.max": 8192,
            "a.slice/b.scope/cpu.max": "400000 100000",
            "a.slice/b.scope/memory.max": "max",
        },
        1,
        8192,
    ),
    "slurm": (
        "5:cpuset:/other\n4:memory:/slurm/job_1/step_0\n2:cpu,cpuacct:/slurm/job_1\n0::/",
        {
            "memory/memory.limit_in_bytes": NO_LIMIT,
            "memory/slurm/job_1/memory.limit_in_bytes": 2**33,
            "memory/slurm/job_1/step_0/memory.limit_in_bytes": NO_LIMIT,
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            "cpu/other/cpu.cfs_quota_us": 100000,
            "cpu/other/cpu.cfs_period_us": 100000,
            "cpu/slurm/job_1/cpu.cfs_quota_us": 300000,
            "cpu/slurm/job_1/cpu.cfs_period_us": 100000,
        },
        3,
        2**33,
    ),
    "docker, version 1": ("4:memory:/docker/1f", {"memory/memory.limit_in_bytes": 512}, 0, 512),
}


def write_tree(root, groups, files):
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (named | {"proc/self/cgroup": groups}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    library = tmp_path_factory.mktemp("cgroups") / "reader.so"
    run(["gcc", "-shared", "-fPIC", *ROOT.glob("fortran/**/cgroups.c"), "-o", library])
    loaded = ctypes.CDLL(str(library))
    loaded.s30_cgroup_bytes.restype = ctypes.c_int64
    return loaded


@pytest.mark.parametrize("tree", TREES)
def test_the_tightest_limit_is_found(reader, tree, tmp_path):
    groups, files, *expected = TREES[tree]
    write_tree(tmp_path, groups, files)
    root = bytes(tmp_path)
    assert [reader.s30_cgroup_cpus(root), reader.s30_cgroup_bytes(root)] == expected


@pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs two CPUs"
)
def test_the_package_keeps_to_the_limits(tmp_path):
    write_tree(tmp_path, "0::/job", {"job/cpu.max": "100000 100000", "job/memory.max": 2**27})
    shim = tmp_path / "shim.so"
    source = ROOT / "tests/data/programs/mock_root.c"
    run(["gcc", "-shared", "-fPIC", f'-DROOT="{tmp_path}"', source, "-o", shim, "-ldl"])
    code = """
        import numpy as np, pynag_s30
        print(pynag_s30.get_num_threads())
        pynag_s30.s30abf("C", np.ones(2000), 1, np.ones(1000), 0.2, 0, 0)
    """
    for asked, threads in (({}, "1\n"), ({"OMP_NUM_THREADS": "2"}, "2\n")):
        done = run_python(code, env={"LD_PRELOAD": str(shim)} | asked, check=False)
        assert done.stdout == threads
        assert "MemoryError" in done.stderr
