"""Programs that keep another NAG library, and projects that find ours with CMake."""

import sys
from pathlib import Path

from helpers import ROOT, run
from libraries import PROGRAMS

MIXED_SOURCES = [PROGRAMS / name for name in ("stand_in.f90", "stand_in_s30.f90")]


def build_with_cmake(folder, *settings):
    """Gives the folder of the programs of tests/data/programs/CMakeLists.txt."""
    cmake, ninja = (Path(sys.executable).with_name(name) for name in ("cmake", "ninja"))
    generator = "-GNinja", f"-DCMAKE_MAKE_PROGRAM={ninja}"
    run([cmake, "-S", PROGRAMS, "-B", folder, *generator, f"-DEXAMPLES={ROOT}/examples", *settings])
    run([cmake, "--build", folder])
    return folder


def assert_the_cmake_programs_run(folder, *emulator, suffix="", **options):
    def output_of(name):
        return run([*emulator, folder / f"{name}{suffix}"], cwd=folder, input="", **options).stdout

    assert "6.0245   -0.4770" in output_of("from_c")
    assert output_of("from_fortran") == output_of("from_c")
    assert output_of("mixed").splitlines()[-1] == "5.9198"
