"""Ways to build and install, beyond those of the `library` fixture."""

import json
import os
import sys
from pathlib import Path

import pytest
from callers import assert_gives_the_published_examples, fortran_request
from helpers import ROOT, need, run
from libraries import UNOPTIMISED, from_package, from_pkg_config, meson_install

pytestmark = pytest.mark.matrix

AARCH64 = "aarch64-linux-gnu-"
CROSS_FILE = f"""
[binaries]
c = '{AARCH64}gcc'
fortran = '{AARCH64}gfortran'
ar = '{AARCH64}ar'
strip = '{AARCH64}strip'
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
"""


@pytest.mark.release
def test_an_editable_install(tmp_path):
    run([sys.executable, "-m", "venv", tmp_path / "venv"])
    python = tmp_path / "venv/bin/python"
    run([python, "-m", "pip", "install", "meson-python", "ninja", "numpy"])
    editable = "--no-build-isolation", f"--config-settings=build-dir={tmp_path}/build", "-e", ROOT
    quickly = [f"--config-settings=setup-args={option}" for option in UNOPTIMISED]
    run([python, "-m", "pip", "install", *quickly, *editable])
    library = from_package(tmp_path, python)
    assert library.run("contract.c").stdout.startswith("0.7834")
    assert library.run("support_names.f90").stdout.startswith(" 0.8413")

    config = python.with_name("pynag-s30-config")
    octave, pkgconfig = run([config, "--octavedir", "--pkgconfigdir"], cwd=tmp_path).stdout.split()
    assert (Path(octave) / "s30ab.m").exists()
    command = [need("pkg-config"), "--variable=includedir", "nag_s30"]
    include = run(command, env={"PKG_CONFIG_PATH": pkgconfig}).stdout.strip()
    assert (Path(include) / "nag.h").exists()


def test_a_wholly_static_c_program(meson_lib_dir, tmp_path):
    library = from_pkg_config(tmp_path, meson_lib_dir, static=True)
    assert library.run("contract.c", "-static").stdout.startswith("0.7834")


def test_a_static_c_program_may_define_a_fortran_name(meson_lib_dir, tmp_path):
    library = from_pkg_config(tmp_path, meson_lib_dir, static=True)
    assert library.run("own_routine.c").stdout == "5.0809\n"


def test_a_library_folder_outside_the_prefix(tmp_path):
    meson = Path(sys.executable).with_name("meson")
    run([meson, "setup", tmp_path, ROOT, "--prefix=/opt/x", "--libdir=/usr/lib64"])
    (file,) = tmp_path.rglob("nag_s30.pc")
    assert "includedir=${libdir}/../../opt/x/include/nag_s30\n" in file.read_text()


def test_the_generator_does_not_run_with_the_python3_on_the_path(tmp_path):
    """An old system's is too old, and this one fails whatever it is asked."""
    (tmp_path / "python3").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "python3").chmod(0o755)
    meson, env = (
        Path(sys.executable).with_name("meson"),
        {"PATH": f"{tmp_path}:{os.environ['PATH']}"},
    )
    run([meson, "setup", tmp_path / "build", ROOT], env=env)
    run([meson, "compile", "-C", tmp_path / "build", "nag.h"], env=env)
    assert "s30abc" in next(tmp_path.rglob("nag.h")).read_text()


def test_asking_an_intel_mac_s_cpu_needs_no_run_time_library(tmp_path):
    target = "--target=x86_64-apple-macos11", "-ffreestanding", "-fno-stack-protector"
    source = ROOT / "fortran/core/host/cpu.c"
    run([need("clang"), *target, "-Wall", "-Werror", "-c", source, "-o", tmp_path / "cpu.o"])
    symbols = run([need("llvm-nm"), "--extern-only", "-j", tmp_path / "cpu.o"]).stdout
    assert symbols.split() == ["_s30_best_isa"]


def test_no_c_file_is_given_openmp(meson_lib_dir):
    commands = json.loads((meson_lib_dir.parent / "build/compile_commands.json").read_text())
    flagged = {Path(each["file"]).suffix for each in commands if "-fopenmp" in each["command"]}
    assert flagged == {".f90", ".F90"}


@pytest.mark.release
def test_the_published_examples_on_aarch64(tmp_path):
    need(f"{AARCH64}gfortran")
    (tmp_path / "cross.ini").write_text(CROSS_FILE)
    lib_dir = meson_install(tmp_path, f"--cross-file={tmp_path}/cross.ini")
    emulator = [need("qemu-aarch64"), "-L", "/usr/aarch64-linux-gnu"]
    library = from_pkg_config(tmp_path, lib_dir, emulator=emulator, target=AARCH64)
    assert_gives_the_published_examples(library)


@pytest.mark.release
def test_gdb_stops_in_a_kernel_of_a_debug_build(tmp_path):
    lib_dir = meson_install(tmp_path, *UNOPTIMISED)
    library = from_pkg_config(tmp_path, lib_dir)
    lines = (ROOT / "fortran/core/models/european/s30_vanilla.f90").read_text().splitlines()
    line = 1 + next(k for k, text in enumerate(lines) if "scale = top/(bottom*under)" in text)
    steps = "set breakpoint pending on", f"break s30_vanilla.f90:{line}", "run", "print cash"
    commands = [word for step in steps for word in ("-ex", step)]
    program = library.compile(ROOT / "examples/put_grid.f90")
    shown = run([need("gdb"), "-batch", *commands, program], env={"PYNAG_S30_ISA": ""}).stdout
    assert lines[line - 1] in shown
    assert "$1 = (" in shown
    refused = library.call_fortran(fortran_request("s30aaf", 1), env={"PYNAG_S30_ISA": "avx2"})
    assert refused.stdout.startswith("result -99")
