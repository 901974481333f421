"""The Linux wheels and archive, installed outside the checkout, and run under an old glibc."""

import re
from pathlib import Path

import pytest
import tomli
from book_callers import callers_of
from book_cases import assert_prices_every_book
from callers import assert_gives_the_published_examples
from distributions import INTEGER_BITS, ISAS, PRINT_A_PRICE, TEST_TOOLS, install, unpack, wheels
from helpers import ROOT, marked, run, run_pytest, run_python
from libraries import Library, config_of, from_package, from_pkg_config
from porting import assert_the_cmake_programs_run, build_with_cmake
from release import toolchains
from release.toolchains import LINUX, PYTHONS

pytestmark = pytest.mark.dist

PROJECT = tomli.loads((ROOT / "pyproject.toml").read_text())["project"]
OPTIONAL_LIBRARIES = "tests/python/test_optional_libraries.py"
OLDEST_NUMPY = PROJECT["dependencies"][0].removeprefix("numpy>=")


def old_loader(version, *more_folders):
    folder = toolchains.sysroot(version) / "lib64"
    path = ":".join(map(str, [folder, *more_folders]))
    return [folder / "ld-linux-x86-64.so.2", "--inhibit-cache", "--library-path", path]


@pytest.fixture(scope="module", params=wheels(LINUX))
def python(request, tmp_path_factory):
    numpy = f"numpy=={OLDEST_NUMPY}" if request.param == PYTHONS[0] else "numpy"
    interpreter = toolchains.python(LINUX, request.param)
    folder = tmp_path_factory.mktemp("wheel")
    return install(folder, wheels(LINUX)[request.param], numpy, *TEST_TOOLS, python=interpreter)


@pytest.mark.lengthy
def test_the_wheel_passes_the_tests_of_the_interface(python):
    run_pytest(*marked("interface"), python=[python])


@pytest.mark.release
@pytest.mark.lengthy
@pytest.mark.parametrize("python", PYTHONS[:1], indirect=True)
def test_a_wheel_passes_the_numerical_tests(python):
    """The wheels share one build of the core, so one of them stands for all."""
    run_pytest(*marked("numerical"), python=[python])


@pytest.fixture(scope="module")
def with_the_oldest_libraries(tmp_path_factory):
    oldest = [floor.replace(">=", "==") for (floor,) in PROJECT["optional-dependencies"].values()]
    tools = f"numpy=={OLDEST_NUMPY}", "pytest", "setuptools<81"  # old libraries use pkg_resources
    interpreter = toolchains.python(LINUX, PYTHONS[0])
    folder, wheel = tmp_path_factory.mktemp("oldest"), wheels(LINUX)[PYTHONS[0]]
    return install(folder, wheel, *tools, *oldest, python=interpreter)


def test_the_oldest_optional_libraries(with_the_oldest_libraries):
    run_pytest(OPTIONAL_LIBRARIES, python=[with_the_oldest_libraries])


def test_the_wheel_brings_its_own_runtimes(python, tmp_path):
    maps = run_python("import pynag_s30; print(open('/proc/self/maps').read())", [python]).stdout
    runtimes = set(re.findall(r"\S*lib(?:gfortran|gomp|quadmath)\S*", maps))
    assert any("libgomp" in path for path in runtimes)
    assert all(path.startswith(str(python.parents[1])) for path in runtimes)
    assert_shares_units_and_threads(from_package(tmp_path, python))


def assert_shares_units_and_threads(library):
    """A Fortran caller brings runtimes too."""
    assert library.run("contract.c").stdout.startswith("0.7834")
    library.run("error_unit.f90")
    assert "ABNORMAL EXIT" in (library.folder / "errors.log").read_text()
    assert "inside 3 1 3 1 3 1" in library.run("parallel.f90", "-fopenmp").stdout


def test_the_wheel_under_an_old_glibc(python):
    """The loader of 2.17 cannot start Python itself. auditwheel vouches for that version."""
    code = f"{PRINT_A_PRICE}; import os; print(os.confstr('CS_GNU_LIBC_VERSION'))"
    done = run_python(code, [*old_loader("2.28", toolchains.numpy_runtimes()), python])
    assert done.stdout == "[[5.9198]]\nglibc 2.28\n"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return unpack(LINUX, tmp_path_factory.mktemp("archive"))


@pytest.fixture(scope="module", params=INTEGER_BITS)
def under_glibc_2_17(request, archive, tmp_path_factory):
    """The callers are built for that glibc too."""
    bits, prefix = request.param, archive / f"int{request.param}"
    return Library(
        tmp_path_factory.mktemp("callers"),
        [f"-I{prefix}/include/nag_s30"],
        [f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lnag_s30"],
        fortran_flags=["-fdefault-integer-8"] * (bits == 64),
        emulator=old_loader("2.17"),
        lib_dir=prefix / "lib",
        target=toolchains.tool_prefix(LINUX),
    )


@pytest.mark.parametrize("isa", ISAS)
def test_the_published_examples(under_glibc_2_17, isa):
    assert_gives_the_published_examples(under_glibc_2_17, env={"PYNAG_S30_ISA": isa})


def test_the_archive_s_callers_find_no_runtime_but_its_own(archive, under_glibc_2_17):
    library = under_glibc_2_17
    run(["patchelf", "--set-rpath", library.lib_dir, library.compile("contract.c")])
    loaded = library.run("contract.c", env={"LD_TRACE_LOADED_OBJECTS": "1"}).stdout
    assert len(re.findall(rf"{archive}/\S*/runtime/lib(?:gfortran|gomp)", loaded)) == 2
    integer_bytes = int(library.run("contract.c").stdout.split()[-1])
    assert library.lib_dir.parent.name == f"int{8 * integer_bytes}"
    for caller in callers_of(library).values():
        assert_prices_every_book(caller, same_bits=False)


def test_the_archive_with_this_machine_s_compilers(archive, tmp_path):
    assert_shares_units_and_threads(from_pkg_config(tmp_path, archive / "int32/lib"))


def test_cmake_finds_the_archive(archive, tmp_path):
    assert_the_cmake_programs_run(
        build_with_cmake(tmp_path, f"-DCMAKE_PREFIX_PATH={archive}/int32")
    )


def test_cmake_and_pkg_config_find_the_wheel(python, tmp_path):
    (folder,) = config_of(tmp_path, "--cmakedir", python=python)
    assert_the_cmake_programs_run(build_with_cmake(tmp_path / "cmake", f"-Dnag_s30_DIR={folder}"))
    assert_shares_units_and_threads(from_pkg_config(tmp_path, Path(folder).parents[1]))
