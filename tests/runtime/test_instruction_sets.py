"""Each instruction set that this CPU can run passes the numerical tests."""

import os
import platform
import sys
from pathlib import Path

import pytest
from helpers import (
    PRINT_ISA,
    instruction_sets,
    linux_only,
    marked,
    need,
    run_pytest,
    run_python,
)

import pynag_s30

pytestmark = pytest.mark.every_isa

NEEDS = {
    "generic": set(),
    "avx2": {"avx2", "fma"},
    "avx512": {"avx2", "fma", "avx512f", "avx512dq", "avx512vl", "avx512bw"},
}


@linux_only
def test_the_best_is_the_default():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    assert instruction_sets() == [isa for isa in NEEDS if NEEDS[isa] <= flags]


@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.matrix
@pytest.mark.lengthy
def test_a_forced_instruction_set(isa):
    forced = {"PYNAG_S30_ISA": isa}
    assert run_python(PRINT_ISA, env=forced).stdout.strip() == isa
    if isa != pynag_s30.show_config("dicts")["isa"]:  # this run tests that one
        run_pytest(*marked("numerical"), env=forced)


def test_an_unknown_name_is_refused():
    done = run_python(PRINT_ISA, env={"PYNAG_S30_ISA": "sse9"}, check=False)
    assert "ImportError: PYNAG_S30_ISA = 'sse9'" in done.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="emulates an old x86-64")
@pytest.mark.matrix
def test_python_on_a_cpu_without_avx():
    python = need("qemu-x86_64"), "-cpu", "Nehalem", sys.executable
    numpy_fails = run_python("import numpy", python, check=False).returncode != 0
    if numpy_fails and os.environ.get("OPENBLAS_CORETYPE"):
        pytest.skip("OPENBLAS_CORETYPE makes NumPy itself use instructions that this CPU lacks")
    price = "; print(round(pynag_s30.s30abf('P', 60, 55, 0.7, 0.3, 0.1, 0).p.item(), 4))"
    done = run_python(PRINT_ISA + price, python, env={"PYNAG_S30_ISA": ""})
    assert done.stdout.split() == ["generic", "6.0245"]
    done = run_python(PRINT_ISA, python, env={"PYNAG_S30_ISA": "avx2"}, check=False)
    assert "ImportError: PYNAG_S30_ISA = 'avx2'" in done.stderr
