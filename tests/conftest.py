"""Marks tests by their folder and their fixtures, and builds the libraries that they share."""

import platform
import signal
import warnings
import zlib

import pytest
from helpers import need, run
from libraries import (
    FAST_MATH,
    SANITIZER_FLAGS,
    SANITIZERS,
    THIS_ISA_ONLY,
    UNOPTIMISED,
    from_package,
    from_pkg_config,
    meson_install,
    pip_install,
)

import pynag_s30

MARKS_BY_FOLDER = {"models": "numerical", "python": "interface", "runtime": "runtime"}

# The build that each fixture needs, or each value of the `library` fixture.
BUILDS = {"meson_lib_dir": "meson", "octave": "meson", "meson": "meson", "static": "meson"}
BUILDS |= {"sanitized_package": "sanitized", "sanitized": "sanitized"}
BUILDS |= {name: name for name in ("int64", "without_avx")}

OTHER_LIBRARIES = "meson", "static", "int64", "sanitized", "without_avx"


def pytest_sessionstart():
    """A background job ignores Ctrl-C, and so would the processes that the tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def is_another_library_s_share(item):
    """A case of a routine runs on the package, and on one other library that its name picks."""
    case = dict(item.callspec.params) if hasattr(item, "callspec") else {}
    if "routine" not in case or case.get("library", "package") == "package":
        return False
    library = case.pop("library")
    share = zlib.crc32(f"{item.originalname} {sorted(case.items())}".encode())
    return library != OTHER_LIBRARIES[share % len(OTHER_LIBRARIES)]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items[:] = [item for item in items if not is_another_library_s_share(item)]
    groups = {}
    for item in items:
        if item.path.parent.name in MARKS_BY_FOLDER:
            item.add_marker(MARKS_BY_FOLDER[item.path.parent.name])
        if {"package", "library"} & set(item.fixturenames):
            item.add_marker("compiler")
        library = item.callspec.params.get("library") if hasattr(item, "callspec") else None
        build = next((BUILDS[each] for each in (library, *item.fixturenames) if each in BUILDS), "")
        if build:
            item.add_marker("matrix")
        if library == "without_avx" and item.get_closest_marker("slow_under_emulation"):
            item.add_marker("release")
        groups[item] = build or item.path.stem
        item.add_marker(pytest.mark.xdist_group(groups[item]))

    # Processes take the groups in this order. The models come first, so that the other targets find
    # their oracles remembered. The long groups follow, as one at the end would leave the rest idle.
    models = {groups[item] for item in items if item.get_closest_marker("numerical")} - set(BUILDS)
    lengthy = {groups[item] for item in items if item.get_closest_marker("lengthy")}
    items.sort(key=lambda item: [groups[item] not in each for each in (models, lengthy, BUILDS)])


@pytest.fixture(autouse=True)
def _default_threads():
    yield
    pynag_s30.set_num_threads(None)


@pytest.fixture(scope="session")
def meson_lib_dir(tmp_path_factory):
    return meson_install(tmp_path_factory.mktemp("install"), THIS_ISA_ONLY, env=FAST_MATH)


@pytest.fixture(scope="session")
def sanitized_package(tmp_path_factory):
    """A folder for the PYTHONPATH. Every array's bounds are checked, in Fortran and in C."""
    return pip_install(tmp_path_factory.mktemp("sanitized"), THIS_ISA_ONLY, env=SANITIZER_FLAGS)


@pytest.fixture(scope="session")
def package(tmp_path_factory):
    return from_package(tmp_path_factory.mktemp("package"))


@pytest.fixture(scope="session", params=["package", *OTHER_LIBRARIES])
def library(request, tmp_path_factory):
    """Each way that a caller can meet the library."""
    name, folder = request.param, tmp_path_factory.mktemp(request.param)
    if name == "package":
        return request.getfixturevalue("package")
    if name in ("meson", "static"):
        return from_pkg_config(folder, request.getfixturevalue("meson_lib_dir"), name == "static")
    if name == "int64":
        # Unoptimised, gfortran takes the first assignment to an allocatable array for a read of it.
        env = {"FFLAGS": "-Wno-maybe-uninitialized"}
        lib_dir = meson_install(folder, *UNOPTIMISED, "-Dint64=true", "-Dwerror=true", env=env)
        return from_pkg_config(folder, lib_dir, fortran_flags=["-fdefault-integer-8"])
    if name == "sanitized":
        lib_dir = request.getfixturevalue("sanitized_package") / "pynag_s30/lib"
        return from_pkg_config(folder, lib_dir, extra=SANITIZERS)
    if platform.machine() != "x86_64":
        pytest.skip("emulates an old x86-64")
    return from_package(folder, emulator=[need("qemu-x86_64"), "-cpu", "qemu64"])


@pytest.fixture(scope="session", params=["package", "meson"])
def octave(request, tmp_path_factory):
    """Builds the gateway as docs/porting.md says, and gives a function that runs Octave code."""
    mkoctfile, folder = need("mkoctfile"), tmp_path_factory.mktemp("octave")
    if request.param == "package":
        built = request.getfixturevalue("package")
        sources = built.lib_dir.parent / "octave"
    else:
        built = from_pkg_config(folder, request.getfixturevalue("meson_lib_dir"))
        sources = built.lib_dir.parent / "share/nag_s30/octave"
    flags = [*built.compile_flags, *built.link_flags, "-Wall", "-Wextra", "-Werror"]
    run([mkoctfile, "--mex", sources / "nag_s30_gateway.c", *flags], cwd=folder)
    command = [need("octave-cli"), "--norc", "--no-history", "--path", sources, "script.m"]

    def run_script(code):
        (folder / "script.m").write_text(code)  # it may be too long for a command line
        return run(command, cwd=folder).stdout

    return run_script


@pytest.fixture
def misses_allowed():
    """A mark cannot do this, as a module's own mark would override it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pynag_s30.NagAlgorithmicWarning)
        yield
