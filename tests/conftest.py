import platform
import warnings

import pytest
from helpers import need, run
from libraries import SANITIZERS, THIS_ISA_ONLY, from_package, from_pkg_config, meson_install

import pynag_s30

SLOW_FIXTURES = {"meson_lib_dir", "octave", "beside_nag"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        library = item.callspec.params.get("library") if hasattr(item, "callspec") else None
        if library not in (None, "package") or SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.matrix)
        if {"package", "library"} & set(item.fixturenames):
            item.add_marker(pytest.mark.compiler)


@pytest.fixture(autouse=True)
def _default_threads():
    yield
    pynag_s30.set_num_threads(None)


@pytest.fixture(scope="session")
def meson_lib_dir(tmp_path_factory):
    return meson_install(tmp_path_factory.mktemp("install"))


@pytest.fixture(scope="session")
def package(tmp_path_factory):
    return from_package(tmp_path_factory.mktemp("package"))


@pytest.fixture(
    scope="session", params=["package", "meson", "static", "int64", "sanitized", "without_avx"]
)
def library(request, tmp_path_factory):
    """Each way that a caller can meet the library."""
    name, folder = request.param, tmp_path_factory.mktemp(request.param)
    if name == "package":
        return request.getfixturevalue("package")
    if name in ("meson", "static"):
        return from_pkg_config(folder, request.getfixturevalue("meson_lib_dir"), name == "static")
    if name == "int64":
        lib_dir = meson_install(folder, THIS_ISA_ONLY, "-Dint64=true")
        return from_pkg_config(folder, lib_dir, fortran_flags=["-fdefault-integer-8"])
    if name == "sanitized":
        flags = " ".join(SANITIZERS)
        env = {
            "FFLAGS": f"-fcheck=all -fno-inline -fno-tree-vectorize {flags}",
            "CFLAGS": flags,
            "LDFLAGS": flags,
        }
        lib_dir = meson_install(folder, THIS_ISA_ONLY, env=env)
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
    command = [need("octave-cli"), "--norc", "--no-history", "--path", sources, "--eval"]
    return lambda code: run([*command, code], cwd=folder).stdout


@pytest.fixture
def misses_allowed():
    """A mark cannot do this, as a module's own mark would override it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pynag_s30.NagAlgorithmicWarning)
        yield
