"""The compilers and Pythons of a release. Those from conda-forge are fetched on first use."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from .commands import ROOT, run, say

FOLDER = ROOT / "build/toolchains"
PYTHONS = ("3.10", "3.11", "3.12", "3.13", "3.14")
MINGW = "x86_64-w64-mingw32-"


@dataclass(frozen=True)
class System:
    name: str
    machine: str
    conda_platform: str
    wheel_platform: str

    @property
    def label(self) -> str:
        return f"{self.name}-{self.machine}"

    @property
    def conda_target(self) -> str:
        return f"{self.machine}-conda-linux-gnu"


LINUX = System("linux", "x86_64", "linux-64", "manylinux_2_17_x86_64")
ARM_LINUX = System("linux", "aarch64", "linux-aarch64", "manylinux_2_17_aarch64")
WINDOWS = System("windows", "x86_64", "win-64", "win_amd64")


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


def linux_compilers(system: System = LINUX) -> Path:
    """They link against glibc 2.17, and their run-time libraries need no later one."""
    if system is ARM_LINUX:  # conda-forge has no wrapper packages for this cross-compiler
        compilers = (f"{each}_impl_linux-aarch64=15" for each in ("gfortran", "gcc"))
        return _environment("gcc-aarch64", *compilers, "sysroot_linux-aarch64=2.17")
    return _environment("gcc", "gfortran_linux-64=14", "gcc_linux-64=14", "sysroot_linux-64=2.17")


def tool_prefix(system: System) -> str:
    """What comes before `gcc` or `strip`, in the path of the tool for this system."""
    if system is WINDOWS:
        return MINGW
    return f"{linux_compilers(system)}/bin/{system.conda_target}-"


def runtimes(system: System) -> list[Path]:
    """GCC's libraries for a Linux. ARM's long double is a REAL(16), so it has no libquadmath."""
    names, home = ["libgcc_s.so.1", "libgfortran.so.5", "libgomp.so.1"], linux_compilers(system)
    if system is LINUX:
        return [home / "lib" / name for name in (*names, "libquadmath.so.0")]
    folders = home / system.conda_target / "lib", *home.glob(f"lib/gcc/{system.conda_target}/*")
    return [next(each / name for each in folders if (each / name).exists()) for name in names]


def sysroot(version: str, system: System = LINUX) -> Path:
    """Its `lib64` holds the loader and the libraries of this glibc."""
    home = linux_compilers(system)
    if version != "2.17":
        package = f"sysroot_{system.conda_platform}={version}"
        home = _environment(f"glibc-{version}-{system.machine}", package)
    return home / system.conda_target / "sysroot"


def numpy_runtimes(system: System = LINUX) -> Path:
    """The folder of the libraries that NumPy's wheels expect of a system, built for an old one."""
    name = f"numpy-runtimes-{system.machine}"
    return _environment(name, "libstdcxx", "libzlib", platform=system.conda_platform) / "lib"


def actionlint() -> Path:
    return _environment("actionlint", "actionlint") / "bin/actionlint"


def python(system: System, version: str) -> Path:
    """The interpreter. conda-forge's default build of it has the GIL."""
    name = f"python-{version}-{system.label}"
    folder = _environment(name, f"python={version}", platform=system.conda_platform)
    return folder / ("python.exe" if system is WINDOWS else "bin/python")


def pip_install(system: System, version: str, target: Path, *requirements: object) -> None:
    """Unpacks another system's or Python's wheels, without running it."""
    platforms = [system.wheel_platform]
    if system is not WINDOWS:
        platforms += [f"manylinux{glibc}_{system.machine}" for glibc in ("2014", "_2_28")]
    options = "--only-binary=:all:", f"--python-version={version}", f"--target={target}"
    chosen = (f"--platform={each}" for each in platforms)
    run(sys.executable, "-m", "pip", "install", "--no-compile", *options, *chosen, *requirements)


def numpy(system: System, version: str) -> Path:
    """A folder for the PYTHONPATH."""
    folder = FOLDER / f"numpy-{version}-{system.label}"
    if not (folder / "numpy").exists():
        pip_install(system, version, folder, "numpy>=2")
    return folder


def copy_licences(system: System, into: Path) -> None:
    """Those of the run-time libraries that go with a build."""
    of_libquadmath = ["LGPL-2.1.txt", "libquadmath.txt"] if system is not LINUX else []
    shutil.copytree(ROOT / "tools/licences", into, ignore=shutil.ignore_patterns(*of_libquadmath))
    if system is WINDOWS:
        shutil.copy("/usr/share/doc/mingw-w64-common/copyright", into / "mingw-w64.txt")


def cross_file(system: System) -> str:
    """Even Linux is built as another system, so that nothing of this machine's is used."""
    prefix, suffix = tool_prefix(system), ""
    if system is WINDOWS:
        suffix = "-posix"  # the variant with the threads that OpenMP needs
        if shutil.which(f"{prefix}gfortran{suffix}") is None:
            sys.exit("error: a release needs MinGW; `tools/dev extras` installs it")
    return f"""
[binaries]
c = '{prefix}gcc{suffix}'
fortran = '{prefix}gfortran{suffix}'
ar = '{prefix}ar'
strip = '{prefix}strip'
[host_machine]
system = '{system.name}'
cpu_family = '{system.machine}'
cpu = '{system.machine}'
endian = 'little'
[properties]
needs_exe_wrapper = true
"""
