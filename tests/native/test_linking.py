"""The library as a linker sees it: its symbols, other compilers, and life beside NAG."""

import ctypes
import mmap
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from book_callers import callers_of, fortran_program, parse
from book_cases import BOOK_SYMBOLS, assert_prices_every_book
from callers import replies
from cases import GOOD, PRICING, SUPPORT
from helpers import EUROPEAN, run, stacked
from libraries import PROGRAMS, UNOPTIMISED, from_pkg_config, meson_install


def exported(shared_library):
    return set(run(["nm", "-D", "--defined-only", "-j", shared_library]).stdout.split())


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
    found = [path for folder in os.get_exec_path() for path in Path(folder).glob("flang*")]
    if not found:
        pytest.skip("flang is not installed; `tools/dev extras` installs it")
    modules = ("nag_precisions", "nag_s30_interfaces", "nag_library")
    sources = [package.lib_dir.parent / f"include/{name}.f90" for name in modules]
    run([max(found), "-c", *sources], cwd=tmp_path)

    def output_of(source, *objects, **options):
        run([max(found), PROGRAMS / source, *objects, *package.link_flags], cwd=tmp_path)
        return run(["./a.out"], cwd=tmp_path, **options).stdout

    prices = np.array(output_of("long_names.f90").split(), float)
    assert prices.tolist() == [stacked(name)[0, 0, 0] for name in EUROPEAN]
    failure = output_of("call_quotes.f90", input="-1 C 4 3\n")
    assert "routine s30acf: IFAIL =     9" in failure
    assert replies(failure)[0][1][0] == 9

    run([max(found), "-c", package.lib_dir.parent / "include/s30_books.f90"], cwd=tmp_path)

    def call_books(calls):
        (tmp_path / "books.f90").write_text(fortran_program(calls))
        return parse(output_of(tmp_path / "books.f90", "s30_books.o"))

    assert_prices_every_book(call_books, same_bits=True)
    assert output_of("book_sections.f90", "s30_books.o").split() == ["T"] * 6


@pytest.fixture(scope="module")
def beside_nag(tmp_path_factory):
    return meson_install(tmp_path_factory.mktemp("beside"), "-Dbeside_nag=true", *UNOPTIMISED)


@pytest.mark.parametrize("ours", ["libnag_s30.so", "libnag_s30.a"])
@pytest.mark.parametrize("theirs", ["libnag.so", "libnag.a"])
def test_beside_another_nag_library(beside_nag, ours, theirs, tmp_path):
    assert exported(beside_nag / "libnag_s30.so") == PRICING | BOOK_SYMBOLS
    assert [path.name for path in beside_nag.parent.glob("include/**/*.mod")] == ["s30_books.mod"]
    for source in ("stand_in.f90", "stand_in_s30.f90", "mixed.f90"):
        run(["gfortran", "-fPIC", "-c", shutil.copy(PROGRAMS / source, tmp_path)], cwd=tmp_path)
    archiver = ["ar", "rcs"] if theirs.endswith(".a") else ["gfortran", "-shared", "-o"]
    run([*archiver, theirs, "stand_in.o", "stand_in_s30.o"], cwd=tmp_path)

    libraries = [beside_nag / ours, tmp_path / theirs, "-lgomp", f"-Wl,-rpath,{beside_nag}"]
    run(["gfortran", "mixed.o", *libraries], cwd=tmp_path)
    assert run(["./a.out"], cwd=tmp_path).stdout == "5.9198\n"
    log = (tmp_path / "shared.log").read_text()
    assert log.startswith("a00aaf of the stand-in\n ** On entry, SIGMA")


def test_the_books_beside_another_nag_library(beside_nag, tmp_path):
    library = from_pkg_config(tmp_path, beside_nag)
    library.link_flags += [PROGRAMS / "stand_in.f90", "-Wno-error"]
    assert_prices_every_book(callers_of(library)["Fortran"], same_bits=False)
