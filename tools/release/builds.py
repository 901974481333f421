"""One build of the sdist for each system and size of integer, so that no core is compiled twice."""

import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from . import toolchains
from .commands import ROOT, run
from .toolchains import MINGW, WINDOWS, System

WORK = ROOT / "build/release"


def unpack(sdist: Path) -> Path:
    shutil.rmtree(WORK, ignore_errors=True)
    with tarfile.open(sdist) as archive:
        archive.extractall(WORK, filter="data")
    return WORK / sdist.name.removesuffix(".tar.gz")


def install(source: Path, system: System, into: Path, *options: str, int64: bool = False) -> None:
    """The options of an earlier call stay in force, unless they are given again."""
    build, cross_file = (
        WORK / f"{system.label}-int{64 if int64 else 32}",
        WORK / f"{system.label}.ini",
    )
    if not build.exists():
        cross_file.write_text(toolchains.cross_file(system))
        layout = "--prefix=/", "--libdir=lib", "-Dpython.platlibdir=/", "-Dpython.purelibdir=/"
        run(
            "meson",
            "setup",
            build,
            source,
            f"--cross-file={cross_file}",
            f"-Dint64={str(int64).lower()}",
            *layout,
        )
    run("meson", "configure", build, *options)
    run("meson", "install", "-C", build, "--strip", f"--destdir={into}")
    if system is WINDOWS:
        _refuse_libquadmath(build)


def _refuse_libquadmath(build: Path) -> None:
    """Linked in, its LGPL would bind whoever passes our files on. These are yet to be stripped."""
    for path in (*build.rglob("*.dll"), *build.rglob("*.pyd")):
        symbols = subprocess.check_output([f"{MINGW}nm", "--defined-only", path], text=True)
        if "__quadmath_" in symbols:
            sys.exit(f"error: {path} holds part of libquadmath")
