"""The library as a linker sees it: its symbols, other compilers, pkg-config and CMake."""

import ctypes
import mmap
import os
from pathlib import Path

import numpy as np
import pytest
from book_callers import fortran_program, parse
from book_cases import BOOK_SYMBOLS, assert_prices_every_book
from callers import replies
from cases import GOOD, PRICING, SUPPORT
from helpers import EUROPEAN, exported, need, run, stacked
from libraries import PROGRAMS, config_of, from_pkg_config
from porting import assert_the_cmake_programs_run, build_with_cmake


def newest_flang():
    found = [path for folder in os.get_exec_path() for path in Path(folder).glob("flang*")]
    return max(found) if found else pytest.skip("`tools/dev extras` installs flang")


def test_only_the_documented_symbols_are_exported(package, meson_lib_dir):
    for lib_dir in (package.lib_dir, meson_lib_dir):
        assert exported(lib_dir / "libnag_s30.so") == PRICING | BOOK_SYMBOLS | SUPPORT
    assert not exported(next(package.lib_dir.parent.glob("_core*.so"))) & (
        PRICING | BOOK_SYMBOLS | SUPPORT
    )


def test_offsets_beyond_32_bits(package):
    """The last column starts past element 2**31. Only the pages that are written take memory."""
    m, n, ldp, no_reserve = 20, 3, 2**30 + 5, 0x4000
    memory = mmap.mmap(-1, 8 * ldp * n, flags=mmap.MAP_PRIVATE | no_reserve)
    p = np.ndarray((ldp, n), float, memory, order="F")
    x, t = np.linspace(60, 140, m), np.linspace(0.5, 2, n)
    s, sigma, r, q = (np.array(GOOD[name]) for name in ("s", "sigma", "r", "q"))
    arguments = np.intc([m]), np.intc([n]), x, s, t, sigma, r, q, p, np.intc([ldp]), np.intc([1])
    s30aaf = ctypes.CDLL(str(package.lib_dir / "libnag_s30.so")).s30aaf_
    s30aaf(b"P", *(each.ctypes for each in arguments), ctypes.c_size_t(1))
    np.testing.assert_array_equal(p[:m], stacked("s30aaf", x=x, t=t)[0])


def test_the_plain_build_needs_no_python(meson_lib_dir):
    commands = (meson_lib_dir.parent / "build/compile_commands.json").read_text()
    assert "s30_core.f90" in commands
    assert "numpy" not in commands
    assert "include/python" not in commands


@pytest.mark.matrix
def test_the_package_has_a_relocatable_pkg_config_file(package, tmp_path):
    assert from_pkg_config(tmp_path, package.lib_dir).run("legacy.f").stdout == " 20.2069 T\n"


@pytest.mark.matrix
def test_a_flang_caller_with_the_modules_compiled_from_source(package, tmp_path):
    flang = newest_flang()
    modules = ("nag_precisions", "nag_s30_interfaces", "nag_library")
    sources = [package.lib_dir.parent / f"include/{name}.f90" for name in modules]
    run([flang, "-c", *sources], cwd=tmp_path)

    def output_of(source, *objects, **options):
        run([flang, PROGRAMS / source, *objects, *package.link_flags], cwd=tmp_path)
        return run(["./a.out"], cwd=tmp_path, **options).stdout

    prices = np.array(output_of("long_names.f90").split(), float)
    assert prices.tolist() == [stacked(name)[0, 0, 0] for name in EUROPEAN]
    failure = output_of("call_quotes.f90", input="-1 C 4 3\n")
    assert "routine s30acf: IFAIL =     9" in failure
    assert replies(failure)[0][1][0] == 9

    run([flang, "-c", package.lib_dir.parent / "include/s30_books.f90"], cwd=tmp_path)

    def call_books(calls):
        (tmp_path / "books.f90").write_text(fortran_program(calls))
        return parse(output_of(tmp_path / "books.f90", "s30_books.o"))

    assert_prices_every_book(call_books, same_bits=True)
    assert output_of("book_sections.f90", "s30_books.o").split() == ["T"] * 7


@pytest.mark.matrix
def test_pkg_config_knows_the_variant_beside_nag(package):
    command = need("pkg-config"), "--cflags", "--libs", "nag_s30_beside"
    flags = run(command, env={"PKG_CONFIG_PATH": str(package.lib_dir / "pkgconfig")}).stdout.split()
    assert (Path(flags[0].removeprefix("-I")) / "s30_books.h").exists()
    assert (Path(flags[0]).name, flags[-1]) == ("beside_nag", "-lnag_s30_beside")


@pytest.mark.parametrize("compiler", ["gfortran", pytest.param("flang", marks=pytest.mark.matrix)])
def test_cmake_finds_the_package(package, compiler, tmp_path):
    (folder,) = config_of(tmp_path, "--cmakedir")
    compiler = newest_flang() if compiler == "flang" else compiler
    build_with_cmake(tmp_path, f"-Dnag_s30_DIR={folder}", f"-DCMAKE_Fortran_COMPILER={compiler}")
    assert_the_cmake_programs_run(tmp_path)


def test_cmake_finds_a_meson_install(meson_lib_dir, tmp_path):
    build_with_cmake(tmp_path, f"-DCMAKE_PREFIX_PATH={meson_lib_dir.parent}")
    assert_the_cmake_programs_run(tmp_path)
