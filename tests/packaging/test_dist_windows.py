"""The Windows wheels and archive, under Wine."""

import re
import shutil
import subprocess

import pytest
from book_callers import callers_of
from book_cases import BOOK_SYMBOLS, assert_prices_every_book
from callers import (
    HARD,
    SOFT,
    abnormal_exit,
    assert_gives_the_published_examples,
    c_request,
    fortran_request,
    replies,
)
from cases import PRICING, SUPPORT
from comparisons import assert_finds_what_was_planted, build_stand_in
from distributions import INTEGER_BITS, ISAS, TEST_TOOLS, unpack, wheels
from helpers import (
    ROOT,
    ROUTINES,
    bad_inputs,
    marked,
    need,
    run,
    run_pytest,
)
from libraries import PROGRAMS, Library
from porting import MIXED_SOURCES, assert_the_cmake_programs_run, build_with_cmake
from release import toolchains
from release.toolchains import MINGW, PYTHONS, WINDOWS
from release.wine import wine_environment

pytestmark = pytest.mark.dist

# CI runs the tests of what differs on Windows: threads, signals and memory. The rest would take
# longer under Wine than CI can spare.
OF_THE_HOST = "runtime and not (with_numba or every_isa)"
OLDEST_AND_NEWEST = [each for each in wheels(WINDOWS) if each in (PYTHONS[0], PYTHONS[-1])]
# pip reads the markers for this machine, and so omits what only Windows or an older Python needs.
BEHIND_MARKERS = "colorama", "tzdata", "exceptiongroup", "importlib-metadata"


@pytest.fixture(scope="module")
def wine():
    """Wine's server stays up between programs. It must not inherit a pipe that we wait on."""
    env = wine_environment()
    quiet = {
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
        "stdin": subprocess.DEVNULL,
    }
    command = ["env", *(f"{name}={value}" for name, value in env.items())]
    subprocess.run([*command, need("wineserver"), "--kill"], **quiet)
    subprocess.run([*command, "wineserver", "--wait"], **quiet)
    subprocess.run([*command, "wineserver", "--persistent"], **quiet, check=True)
    subprocess.run([*command, "wine", "wineboot"], **quiet, check=True)
    yield [*command, "wine"]
    subprocess.run([*command, "wineserver", "--kill"], **quiet)


@pytest.fixture(scope="module", params=wheels(WINDOWS))
def python(request, wine, tmp_path_factory):
    """A copy, as Wine lacks what venv needs. The wheel is installed by Windows's own pip."""
    home = tmp_path_factory.mktemp("wheel") / "with space"
    # micromamba also makes Linux's `lib`, which Python 3.10 would take for its own `Lib`.
    stray = shutil.ignore_patterns("lib")
    shutil.copytree(toolchains.python(WINDOWS, request.param).parent, home, ignore=stray)
    tools = [each for each in TEST_TOOLS if ";" not in each] + ["pip", *BEHIND_MARKERS]
    toolchains.pip_install(WINDOWS, request.param, home / "Lib/site-packages", *tools)
    pip = *wine, home / "python.exe", "-I", "-m", "pip", "--isolated"
    run([*pip, "install", "--no-index", wheels(WINDOWS)[request.param]], input="")
    return home / "python.exe"


@pytest.mark.lengthy
@pytest.mark.parametrize(
    "chosen",
    [
        pytest.param(OF_THE_HOST, id="the host"),
        pytest.param(
            f"not (numerical or ({OF_THE_HOST}))", id="the rest", marks=pytest.mark.release
        ),
    ],
)
@pytest.mark.parametrize("python", OLDEST_AND_NEWEST, indirect=True)
def test_the_wheel_passes_the_tests_that_need_no_compiler(wine, python, chosen):
    run_pytest(*marked(chosen), "--ignore-glob=*test_dist*", python=[*wine, python, "-X", "utf8"])


@pytest.mark.release
@pytest.mark.lengthy
@pytest.mark.parametrize("python", PYTHONS[-1:], indirect=True)
def test_a_wheel_passes_the_numerical_tests(wine, python):
    """The wheels share one build of the core, so one of them stands for all."""
    run_pytest(*marked("numerical"), "tests/models", python=[*wine, python, "-X", "utf8"])


@pytest.mark.release  # a trial has no second instruction set to ask for
def test_settings_made_in_python_before_the_import(wine, python):
    code = (
        "import ctypes, os; ctypes.CDLL('msvcrt'); "  # which then takes its copy of the environment
        "os.environ.update(PYNAG_S30_ISA='generic', OMP_NUM_THREADS='7'); "
        "import pynag_s30; pynag_s30.show_config()"
    )
    shown = run([*wine, python, "-I", "-c", code], input="").stdout.splitlines()
    assert shown[1:] == ["instruction set: generic", "threads: 7"]


def caller_of(wine, folder, compile_flags, link_flags, lib_dir, **options):
    """The callers' own runtimes are linked in, so that only the DLL need be found."""
    on_path = {"WINEPATH": str(lib_dir)}
    flags = compile_flags, [*link_flags, "-static"]
    return Library(
        folder, *flags, emulator=wine, env=on_path, target=MINGW, variant="-posix", **options
    )


def test_the_wheel_s_flags(wine, python, tmp_path):
    def config(flag):
        answer = run(
            [*wine, python.parent / "Scripts/pynag-s30-config.exe", flag], input=""
        ).stdout.strip()
        assert answer.startswith('"') == (flag != "--libdir")
        return answer.strip('"').replace("Z:", "").replace("\\", "/")

    flags = [config("--fflags"), config("--cflags")], [config("--libs")], config("--libdir")
    assert_gives_the_published_examples(caller_of(wine, tmp_path, *flags))
    assert_needs_only_the_system(next(python.parent.rglob("pynag_s30/_core*.pyd")))


@pytest.mark.parametrize("bits", INTEGER_BITS)
@pytest.mark.parametrize("python", PYTHONS[-1:], indirect=True)
def test_the_comparison_with_a_dll_of_intel_s_names(wine, python, bits, tmp_path):
    ours = next(python.parent.rglob("pynag_s30/lib/nag_s30.dll"))
    stand_in = build_stand_in(tmp_path / "nag.dll", f"Z:{ours}", bits, f"{MINGW}gcc-posix")
    compare = *wine, python.parent / "Scripts/pynag-s30-compare.exe"
    assert_finds_what_was_planted(compare, f"Z:{stand_in}", bits)


@pytest.fixture(scope="module", params=INTEGER_BITS)
def dll(request, wine, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    prefix = unpack(WINDOWS, folder) / f"int{request.param}"
    flags = [f"-I{prefix}/include/nag_s30"], [prefix / "lib/nag_s30.lib"]
    wide = ["-fdefault-integer-8"] * (request.param == 64)
    library = caller_of(wine, folder, *flags, prefix / "lib", fortran_flags=wide)
    library.lib_dir = prefix / "lib"
    return library


def headers_of(path):
    return run([f"{MINGW}objdump", "-p", path]).stdout


def assert_needs_only_the_system(path):
    needed = {name.lower() for name in re.findall(r"DLL Name: (\S+)", headers_of(path))}
    assert {name for name in needed if not name.startswith("python3")} == {
        "kernel32.dll",
        "msvcrt.dll",
    }


@pytest.mark.parametrize(("name", "support"), [("nag_s30", SUPPORT), ("nag_s30_beside", set())])
def test_what_a_dll_needs_and_offers(dll, name, support):
    assert_needs_only_the_system(dll.lib_dir / f"{name}.dll")
    table = headers_of(dll.lib_dir / f"{name}.dll").split("[Ordinal/Name Pointer] Table")[1]
    exported = set(re.findall(r"\] (\w+)", table.split("\n\n")[0]))
    public = PRICING | BOOK_SYMBOLS | support
    assert exported == public | {name[:-1].upper() for name in public if name.endswith("_")}


def test_linked_before_another_nag_dll(dll, wine, tmp_path):
    """Our messages cannot reach the other's unit, and go to standard output."""
    fortran = f"{MINGW}gfortran-posix", "-static", *dll.fortran_flags
    run([*fortran, "-shared", *MIXED_SOURCES, "-o", "nag.dll"], cwd=tmp_path)
    libraries = dll.lib_dir / "nag_s30_beside.lib", "nag.dll"
    run([*fortran, PROGRAMS / "mixed.f90", *libraries, "-o", "mixed.exe"], cwd=tmp_path)
    env = dll.env | {"PYNAG_S30_VERBOSE": "1"}
    done = run([*wine, "mixed.exe"], cwd=tmp_path, env=env, input="")
    assert {"5.9198", abnormal_exit("s30aaf", 7)} <= set(done.stdout.splitlines())
    assert done.stderr.strip().endswith("answers s30aaf")


@pytest.mark.parametrize("dll", [32], indirect=True)
def test_cmake_finds_the_archive(dll, wine, tmp_path):
    compilers = (f"{MINGW}{name}-posix" for name in ("gcc", "gfortran"))
    settings = dict(zip(("C_COMPILER", "Fortran_COMPILER"), compilers, strict=True))
    settings |= {"SYSTEM_NAME": "Windows", "EXE_LINKER_FLAGS": "-static"}
    settings |= {"PREFIX_PATH": dll.lib_dir.parent}
    build_with_cmake(tmp_path, *(f"-DCMAKE_{name}={value}" for name, value in settings.items()))
    assert_the_cmake_programs_run(tmp_path, *wine, suffix=".exe", env=dll.env)


@pytest.mark.parametrize("isa", ISAS)
def test_the_published_examples(dll, isa):
    assert_gives_the_published_examples(dll, env={"PYNAG_S30_ISA": isa})


@pytest.mark.parametrize("language", ["Fortran", "C"])
def test_the_books(dll, language):
    assert_prices_every_book(callers_of(dll)[language], same_bits=False)


@pytest.mark.parametrize("isa", ISAS)
@pytest.mark.parametrize("routine", ROUTINES)
def test_each_way_to_fail(dll, routine, isa):
    """The DLL has a buffer of its own, so its lines may come before the caller's."""
    (_, changes, ifail), env = bad_inputs(routine)[-1], {"PYNAG_S30_ISA": isa}
    requests = "".join(fortran_request(routine, mode, **changes) for mode in (1, -1, 0, 1))
    done = dll.call_fortran(requests, env=env, check=False)
    endings = [line for line in done.stdout.splitlines() if "NAG" in line]
    assert endings == [abnormal_exit(routine, ifail), SOFT, abnormal_exit(routine, ifail), HARD]
    assert ([numbers[0] for _, numbers in replies(done.stdout)], done.returncode) == (
        [ifail] * 2,
        1,
    )

    modes = "silent", "print", "default", "silent"
    done = dll.call_c(
        "".join(c_request(routine, m, **changes) for m in modes), env=env, check=False
    )
    assert done.stderr.count(f"{routine[:-1]}c: NE_") == 2
    assert ([numbers[1] for _, numbers in replies(done.stdout)], done.returncode) == (
        [ifail] * 2,
        1,
    )


@pytest.mark.parametrize("env", [{}, {"FROM_FORTRAN": "1"}], ids=["C", "Fortran"])
def test_a_hard_failure_lets_a_ucrt_caller_finish(dll, env):
    done = dll.run("ucrt_caller.c", env=env, check=False, input="")
    assert {"buffered output", "the exit handler ran"} <= set(done.stdout.splitlines())
    assert done.returncode == 1


def test_the_clock_can_tell_the_shortest_time_in_the_rules_for_threads(wine, tmp_path):
    host = ROOT / "fortran/core/host"
    caller = caller_of(wine, tmp_path, [f"-I{host}"], [host / "windows.c"], tmp_path)
    assert float(caller.run("clock.c", input="").stdout) < 1e-4


def test_a_caller_for_microsoft_s_target(dll, wine, tmp_path):
    """Empty files stand in for the C runtime's headers. C89 is all that Microsoft's C once had."""
    for name in ("stdio.h", "stdlib.h", "string.h"):
        (tmp_path / name).touch()
    (tmp_path / "kernel32.def").write_text("LIBRARY kernel32.dll\nEXPORTS\nExitProcess\n")
    strict = "-std=c89", "-pedantic", "-Wno-long-long", "-Wall", "-Wextra", "-Werror"
    target = "--target=x86_64-pc-windows-msvc", "-ffreestanding", "-I.", *dll.compile_flags
    for command in (
        [need("clang"), *target, *strict, "-c", PROGRAMS / "microsoft.c", "-o", "caller.obj"],
        [need("llvm-dlltool"), "-m", "i386:x86-64", "-d", "kernel32.def", "-l", "kernel32.lib"],
        [
            need("lld-link"),
            "-entry:start",
            "-subsystem:console",
            "caller.obj",
            "kernel32.lib",
            dll.lib_dir / "nag_s30.lib",
        ],
    ):
        run(command, cwd=tmp_path)
    shutil.copy(dll.lib_dir / "nag_s30.dll", tmp_path)
    assert "S30AAF" in headers_of(tmp_path / "caller.exe")
    assert run([*wine, tmp_path / "caller.exe"], check=False, input="").returncode == 0
