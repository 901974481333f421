"""The compilers and Pythons of a release. Those from conda-forge are fetched on first use."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from .commands import ROOT, run, say

FOLDER = ROOT / "build/toolchains"
PYTHONS = ("3.10", "3.11", "3.12", "3.13", "3.14")
MINGW = "x86_64-w64-mingw32-"
_CONDA = "x86_64-conda-linux-gnu"


@dataclass(frozen=True)
class System:
    name: str
    conda_platform: str
    wheel_platform: str


LINUX = System("linux", "linux-64", "manylinux_2_17_x86_64")
WINDOWS = System("windows", "win-64", "win_amd64")


def _environment(name: str, *packages: str, platform: str = LINUX.conda_platform) -> Path:
    folder = FOLDER / name
    stamp, wanted = folder / "installed", " ".join(packages)
    if not stamp.exists() or stamp.read_text() != wanted:
        if shutil.which("micromamba") is None:
            sys.exit("error: a release needs micromamba, to fetch its compilers and Pythons")
        say(f"Installing from conda-forge, for {platform}: {wanted}")
        shutil.rmtree(folder, ignore_errors=True)
        channel = "--override-channels", "--channel", "conda-forge", "--platform", platform
        run("micromamba", "create", "--yes", "--prefix", folder, *channel, *packages)
        stamp.write_text(wanted)
    return folder


def linux_compilers() -> Path:
    """They link against glibc 2.17, and the run-time libraries in their `lib` need no later one."""
    return _environment("gcc", "gfortran_linux-64=14", "gcc_linux-64=14", "sysroot_linux-64=2.17")


def old_glibc(version: str) -> Path:
    """The folder of its loader and libraries."""
    if version == "2.17":
        return linux_compilers() / _CONDA / "sysroot/lib64"
    return (
        _environment(f"glibc-{version}", f"sysroot_linux-64={version}") / _CONDA / "sysroot/lib64"
    )


def numpy_runtimes() -> Path:
    """The folder of the libraries that NumPy's wheels expect of a system, built for an old one."""
    return _environment("numpy-runtimes", "libstdcxx", "libzlib") / "lib"


def actionlint() -> Path:
    return _environment("actionlint", "actionlint") / "bin/actionlint"


def python(system: System, version: str) -> Path:
    """The interpreter. conda-forge's default build of it has the GIL."""
    name = f"python-{version}-{system.name}"
    folder = _environment(name, f"python={version}", platform=system.conda_platform)
    return folder / ("python.exe" if system is WINDOWS else "bin/python")


def pip_install(system: System, version: str, target: Path, *requirements: object) -> None:
    """Unpacks another system's or Python's wheels, without running it."""
    platforms = [system.wheel_platform]
    if system is LINUX:
        platforms += ["manylinux2014_x86_64", "manylinux_2_28_x86_64"]
    options = "--only-binary=:all:", f"--python-version={version}", f"--target={target}"
    chosen = (f"--platform={each}" for each in platforms)
    run(sys.executable, "-m", "pip", "install", "--no-compile", *options, *chosen, *requirements)


def numpy(system: System, version: str) -> Path:
    """A folder for the PYTHONPATH."""
    folder = FOLDER / f"numpy-{version}-{system.name}"
    if not (folder / "numpy").exists():
        pip_install(system, version, folder, "numpy>=2")
    return folder


def copy_licences(system: System, into: Path) -> None:
    """Those of the run-time libraries that go with a build."""
    of_libquadmath = ["LGPL-2.1.txt", "libquadmath.txt"] if system is WINDOWS else []
    shutil.copytree(ROOT / "tools/licences", into, ignore=shutil.ignore_patterns(*of_libquadmath))
    if system is WINDOWS:
        shutil.copy("/usr/share/doc/mingw-w64-common/copyright", into / "mingw-w64.txt")


def cross_file(system: System) -> str:
    """Even Linux is built as another system, so that nothing of this machine's is used."""
    if system is WINDOWS:
        prefix, suffix = MINGW, "-posix"  # the variant with the threads that OpenMP needs
        if shutil.which(f"{prefix}gfortran{suffix}") is None:
            sys.exit("error: a release needs MinGW; `tools/dev extras` installs it")
    else:
        prefix, suffix = f"{linux_compilers()}/bin/{_CONDA}-", ""
    return f"""
[binaries]
c = '{prefix}gcc{suffix}'
fortran = '{prefix}gfortran{suffix}'
ar = '{prefix}ar'
strip = '{prefix}strip'
[host_machine]
system = '{system.name}'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
[properties]
needs_exe_wrapper = true
"""
