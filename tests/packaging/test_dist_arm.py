"""The wheels and the archive for ARM Linux, under qemu."""

import shlex

import pytest
from book_callers import callers_of
from book_cases import assert_prices_every_book
from callers import assert_gives_the_published_examples
from distributions import PRINT_A_PRICE, TEST_TOOLS, unpack, wheels
from helpers import marked, need, run_pytest, run_python
from libraries import Library
from release import toolchains
from release.toolchains import ARM_LINUX, PYTHONS

pytestmark = [pytest.mark.dist, pytest.mark.release]


def emulator(glibc, *folders):
    root = toolchains.sysroot(glibc, ARM_LINUX)
    path = ":".join(map(str, [root / "lib64", *folders]))
    return [need("qemu-aarch64"), "-L", root, "-E", f"LD_LIBRARY_PATH={path}"]


def install(version, folder, *requirements):
    """Gives a script that stands for the interpreter, so that tests can start it again."""
    toolchains.pip_install(ARM_LINUX, version, folder, wheels(ARM_LINUX)[version], *requirements)
    python, script = toolchains.python(ARM_LINUX, version), folder / "python"
    settings = f"PYTHONHOME={python.parents[1]}", f"PYTHONPATH={folder}"
    qemu = emulator("2.28", toolchains.numpy_runtimes(ARM_LINUX))
    command = shlex.join(map(str, ["env", *settings, *qemu, "-0", script, python]))
    script.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    script.chmod(0o755)
    return script


@pytest.mark.parametrize("version", PYTHONS)
def test_each_wheel_prices_with_its_own_runtimes(version, tmp_path):
    code = f"{PRINT_A_PRICE}; print(open('/proc/self/maps').read())"
    shown = run_python(code, [install(version, tmp_path)]).stdout
    assert shown.startswith("[[5.9198]]\n")
    assert f"{tmp_path}/pynag_s30.libs/libgomp" in shown


@pytest.fixture(scope="module")
def emulated_python(tmp_path_factory):
    """The wheels share one build of the core, so one of them stands for all."""
    tools = (each for each in TEST_TOOLS if ";" not in each)
    return install(PYTHONS[2], tmp_path_factory.mktemp("wheel"), *tools)


@pytest.mark.lengthy
@pytest.mark.parametrize(
    "files",
    [
        "models/published models/formulas models/accuracy models/limits models/determinism",
        "models/every_book python/book python/inputs python/errors python/out python/containers",
    ],
    ids=["the numbers", "the books"],
)
def test_a_wheel_passes_the_tests(emulated_python, files):
    """Each group takes qemu about four minutes. The solvers' oracles would take it far longer, so
    the archive's test compares their results with this machine's."""
    paths = (f"tests/{each.replace('/', '/test_')}.py" for each in files.split())
    run_pytest(*marked("not slow_under_emulation"), *paths, python=[emulated_python])


@pytest.mark.parametrize("bits", [32, 64])
def test_the_archive_under_glibc_2_17(bits, tmp_path):
    top = unpack(ARM_LINUX, tmp_path)
    prefix, runtimes = top / f"int{bits}", top / "runtime"
    library = Library(
        tmp_path,
        [f"-I{prefix}/include/nag_s30"],
        [f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lnag_s30"],
        fortran_flags=["-fdefault-integer-8"] * (bits == 64),
        emulator=emulator("2.17", runtimes),
        target=toolchains.tool_prefix(ARM_LINUX),
    )
    assert_gives_the_published_examples(library)
    for caller in callers_of(library).values():
        assert_prices_every_book(caller, same_bits=False)
