"""Finding, unpacking and installing the files in dist/."""

import re
import shutil

import pytest
import tomli
from helpers import ROOT, instruction_sets, run, run_python

INTEGER_BITS = 32, pytest.param(64, marks=pytest.mark.release)
# A trial of the release holds only one instruction set, as `release` in tools/dev chooses it.
TRIAL_ISA = instruction_sets()[:2][-1]
ISAS = [
    pytest.param(isa, marks=[pytest.mark.release] * (isa != TRIAL_ISA))
    for isa in instruction_sets()
]
_GROUPS = tomli.loads((ROOT / "pyproject.toml").read_text())["dependency-groups"]
TEST_TOOLS = [each for each in _GROUPS["test"] if each != "cmake"]  # no wheel's test compiles
PRINT_A_PRICE = "from pynag_s30 import *; print(s30aaf('C', 58, 55, 0.7, 0.3, 0.1, 0).round(4))"


def wheels(system):
    """By their version of Python."""
    found = (ROOT / "dist").glob(f"*{system.wheel_platform}*.whl")
    return {"3." + re.search(r"-cp3(\d+)-", path.name)[1]: path for path in sorted(found)}


def unpack(system, folder):
    (archive,) = (ROOT / "dist").glob(f"nag_s30-*-{system.label}.*")
    shutil.unpack_archive(archive, folder / "anywhere")
    (top,) = (folder / "anywhere").iterdir()
    return top


def install(folder, *requirements, python="python"):
    run([python, "-m", "venv", folder / "venv"])
    python = folder / "venv/bin/python"
    run([python, "-m", "pip", "install", "--no-compile", *requirements], cwd=folder)
    assert run_python(PRINT_A_PRICE, [python]).stdout == "[[5.9198]]\n"
    return python
