"""Programs that take S30 from us, and all else from a stand-in for NAG's library."""

import re
import sys
from pathlib import Path

import pytest
from book_callers import callers_of
from book_cases import BOOK_SYMBOLS, assert_prices_every_book
from cases import PRICING
from helpers import ROOT, exported, run
from libraries import PROGRAMS, Library, config_of
from porting import MIXED_SOURCES

import pynag_s30

VERBOSE = {"PYNAG_S30_VERBOSE": "1"}
ANNOUNCEMENT = f"pynag_s30 {pynag_s30.__version__} answers s30aaf\n"


@pytest.fixture(scope="module")
def nag(package, tmp_path_factory):
    """A folder with the stand-in, shared and static, and the object of a program that uses it."""
    folder = tmp_path_factory.mktemp("nag")
    run(["gfortran", "-fPIC", "-c", *MIXED_SOURCES], cwd=folder)
    objects = [f"{each.stem}.o" for each in MIXED_SOURCES]
    run(["ar", "rcs", "libnag.a", *objects], cwd=folder)
    run(["gfortran", "-shared", "-o", "libnag.so", *objects], cwd=folder)
    flags = config_of(folder, "--beside-nag", "--fflags")
    run(["gfortran", *flags, f"-I{folder}", "-c", PROGRAMS / "mixed.f90"], cwd=folder)
    return folder


def run_mixed(nag, folder, *libraries, **options):
    run(["gfortran", nag / "mixed.o", *libraries], cwd=folder)
    return run(["./a.out"], cwd=folder, **options)


def assert_we_price_and_share_the_unit(done, folder):
    assert (done.stdout, done.stderr) == ("5.9198\n", "")
    log = (folder / "shared.log").read_text()
    assert log.startswith("a00aaf of the stand-in\n ** On entry, SIGMA")


def test_it_holds_only_the_pricers_and_the_books(package):
    assert exported(package.lib_dir / "libnag_s30_beside.so") == PRICING | BOOK_SYMBOLS
    (include,) = config_of(package.folder, "--beside-nag", "--includedir")
    assert {each.stem for each in Path(include).iterdir()} == {"s30_books"}


@pytest.mark.parametrize("theirs", ["libnag.so", "libnag.a"])
def test_linked_first(nag, theirs, tmp_path):
    ours = config_of(tmp_path, "--beside-nag", "--libs")
    assert_we_price_and_share_the_unit(run_mixed(nag, tmp_path, *ours, nag / theirs), tmp_path)


@pytest.mark.parametrize("theirs", ["libnag.so", "libnag.a"])
def test_linked_first_and_statically(nag, meson_lib_dir, theirs, tmp_path):
    libraries = meson_lib_dir / "libnag_s30_beside.a", nag / theirs, "-lgomp"
    assert_we_price_and_share_the_unit(run_mixed(nag, tmp_path, *libraries), tmp_path)


def test_preloaded_into_a_program_that_was_linked_with_nag_alone(nag, package, tmp_path):
    assert "of the stand-in" in run_mixed(nag, tmp_path, nag / "libnag.so", check=False).stderr
    preload = {"LD_PRELOAD": str(package.lib_dir / "libnag_s30_beside.so"), "LD_BIND_NOW": "1"}
    assert_we_price_and_share_the_unit(run(["./a.out"], cwd=tmp_path, env=preload), tmp_path)
    assert run(["sh", "-c", "echo unharmed"], env=preload).stdout == "unharmed\n"


def test_a_routine_announces_itself_once_if_it_is_ours(nag, tmp_path):
    ours, theirs = config_of(tmp_path, "--beside-nag", "--libs"), nag / "libnag.so"
    assert run_mixed(nag, tmp_path, *ours, theirs, env=VERBOSE).stderr == ANNOUNCEMENT
    assert run(["./a.out"], cwd=tmp_path, env={"PYNAG_S30_VERBOSE": "0"}).stderr == ""
    wrong = run_mixed(nag, tmp_path, theirs, *ours, env=VERBOSE, check=False)
    assert "of the stand-in" in wrong.stderr
    assert ANNOUNCEMENT not in wrong.stderr


def test_the_books_need_no_other_library(package, tmp_path):
    flags = (config_of(tmp_path, "--beside-nag", each) for each in ("--fflags", "--libs"))
    for caller in callers_of(Library(tmp_path, *flags)).values():
        assert_prices_every_book(caller, same_bits=False)


def test_the_guide_s_list_of_what_we_lack(package, tmp_path):
    (tmp_path / "app.f90").write_text("call s30abf; call a00aaf; call c05ayf; print *, 1; end")
    (tmp_path / "c.c").write_text("void s30abc(), g05skc(); void f() { s30abc(); g05skc(); }")
    run(["gfortran", "-c", "app.f90", "c.c"], cwd=tmp_path)
    (line,) = re.findall(r"```sh\n(nm [^`]*)```", (ROOT / "docs/porting.md").read_text("utf-8"))
    path = f'PATH={Path(sys.executable).parent}:"$PATH"\n'
    assert run(["bash", "-c", path + line], cwd=tmp_path).stdout.split() == ["c05ayf_", "g05skc"]


def test_the_build_option_makes_the_plain_name_such_a_variant(nag, meson_lib_dir, tmp_path):
    meson, build = Path(sys.executable).with_name("meson"), meson_lib_dir.parent / "build"
    run([meson, "configure", build, "-Dbeside_nag=true", "-Dpython_package=false"])
    run([meson, "install", "-C", build, f"--destdir={tmp_path}"])
    run([meson, "configure", build, "-Dbeside_nag=false"])
    ours = next(tmp_path.rglob("libnag_s30.so"))
    assert exported(ours) == PRICING | BOOK_SYMBOLS
    assert {each.name for each in tmp_path.rglob("*.mod")} == {"s30_books.mod"}
    done = run_mixed(nag, tmp_path, ours, f"-Wl,-rpath,{ours.parent}", nag / "libnag.so")
    assert_we_price_and_share_the_unit(done, tmp_path)
