"""Builds of libnag_s30, and compiling callers against them."""

import sys
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from callers import c_source, fortran_source
from helpers import ROOT, need, run

import pynag_s30

PROGRAMS = ROOT / "tests/data/programs"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
SANITIZER_FLAGS = dict.fromkeys(("FFLAGS", "CFLAGS", "LDFLAGS"), " ".join(SANITIZERS))
SANITIZER_FLAGS["FFLAGS"] += " -fcheck=all,no-array-temps -fno-tree-vectorize"
# Only the smallest functions are inlined, which is quickest to compile and then run.
SANITIZER_FLAGS["FFLAGS"] += " -fno-inline-functions -fno-inline-small-functions"
SANITIZER_FLAGS["FFLAGS"] += " -fno-inline-functions-called-once"
# The checks change which multiplications can be fused, and differently in each copy of a kernel.
SANITIZER_FLAGS["FFLAGS"] += " -ffp-contract=off"

# The build must undo these. The plain library is built with them, so all of its tests check that.
FAST_MATH = dict.fromkeys(("FFLAGS", "CFLAGS", "LDFLAGS"), "-Ofast -ffast-math")

# A whole build takes minutes. Most tests run only one instruction set, and some need no speed.
THIS_ISA_ONLY = f"-Donly_isa={pynag_s30.show_config('dicts')['isa']}"
UNOPTIMISED = "-Donly_isa=generic", "-Dbuildtype=debug"


@dataclass
class Library:
    folder: Path
    compile_flags: list
    link_flags: list
    fortran_flags: list = field(default_factory=list)
    emulator: list = field(default_factory=list)
    lib_dir: Path | None = None
    target: str = ""  # a cross-compiler's prefix
    variant: str = ""  # and its suffix
    env: dict = field(default_factory=dict)  # for the programs

    def compile(self, source, *flags, compiler=None):
        source = PROGRAMS / source
        compiler = compiler or ("gcc" if source.suffix == ".c" else "gfortran")
        program = self.folder / f"{source.stem}-{compiler}.exe"  # as Windows needs
        if compiler == "gfortran":
            flags = ["-ffpe-trap=invalid,zero,overflow", *self.fortran_flags, *flags]
        if not program.exists():
            command = [
                self.target + compiler + self.variant,
                "-Wall",
                "-Wextra",
                "-Werror",
                *self.compile_flags,
                *flags,
                source,
            ]
            run([*command, "-o", program, *self.link_flags], cwd=self.folder)
        return program

    def run(self, source, *flags, compiler=None, env=None, **options):
        program = self.compile(source, *flags, compiler=compiler)
        options = {"cwd": self.folder, "env": self.env | (env or {})} | options
        return run([*self.emulator, program], **options)

    def call_fortran(self, requests, **options):
        source = self.folder / "call_routines.f90"
        source.write_text(fortran_source())
        return self.run(source, input=requests, **options)

    def call_c(self, requests, *flags, **options):
        (self.folder / "calls.h").write_text(c_source())
        return self.run("call_routines.c", f"-I{self.folder}", *flags, input=requests, **options)


def config_of(folder, *flags, python=sys.executable):
    return run([Path(python).with_name("pynag-s30-config"), *flags], cwd=folder).stdout.split()


def from_package(folder, python=sys.executable, **options):
    config = partial(config_of, folder, python=python)
    lib_dir = Path(*config("--pkgconfigdir")).parent
    flags = config("--fflags", "--cflags"), config("--libs")
    return Library(folder, *flags, lib_dir=lib_dir, **options)


def meson_install(folder, *options, env=None):
    """Returns the folder of the libraries."""
    meson, build = Path(sys.executable).with_name("meson"), folder / "build"
    run([meson, "setup", build, ROOT, f"--prefix={folder}", "--libdir=lib", *options], env=env)
    run([meson, "compile", "-C", build])
    run([meson, "install", "-C", build])
    return folder / "lib"


def add_python_package(lib_dir, folder):
    """Builds the package on the core of meson_install, into a folder for the PYTHONPATH."""
    meson, build = Path(sys.executable).with_name("meson"), lib_dir.parent / "build"
    layout = "-Dpython.platlibdir=/", "-Dpython.purelibdir=/"
    run([meson, "configure", build, "-Dpython_package=true", *layout])
    run([meson, "install", "-C", build, f"--destdir={folder}"])


def pip_install(folder, *options, env=None):
    """Builds the Python package into a folder for the PYTHONPATH, and returns that."""
    pip = sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps"
    settings = [f"--config-settings=setup-args={option}" for option in options]
    run([*pip, *settings, "--target", folder, ROOT], env=env)
    return folder


def from_pkg_config(folder, lib_dir, static=False, extra=(), **options):
    def config(*flags):
        env = {"PKG_CONFIG_PATH": str(lib_dir / "pkgconfig")}
        return run([need("pkg-config"), *flags, "nag_s30"], env=env).stdout.split()

    link_flags = config("--libs")
    if static:
        link_flags = [
            f.replace("-lnag_s30", "-l:libnag_s30.a") for f in config("--libs", "--static")
        ]
    return Library(folder, [*config("--cflags"), *extra], link_flags, lib_dir=lib_dir, **options)
