"""The library for callers with neither Python nor gfortran. docs/porting.md gives its layout."""

import shutil
from pathlib import Path

from . import builds, toolchains
from .commands import run
from .toolchains import WINDOWS, System


def build_archive(
    source: Path, system: System, dist: Path, integer_bits: tuple[int, ...], isa: str
) -> None:
    """The wheels that follow reuse its core, and so hold the same instruction sets."""
    version = source.name.split("-")[1]
    top = builds.WORK / f"nag_s30-{version}-{system.label}"
    for bits in integer_bits:
        prefix = top / f"int{bits}"
        options = "-Dpython_package=false", f"-Donly_isa={isa}"
        builds.install(source, system, prefix, *options, int64=bits == 64)
        for name in ("nag_s30", "nag_s30_beside"):
            (prefix / f"lib/lib{name}.a").unlink()  # it would need the compiler that built it
    toolchains.copy_licences(system, top / "licences")
    shutil.copytree(source / "docs", top / "docs")
    shutil.copytree(source / "examples", top / "examples")
    shutil.copy(source / "README.md", top)
    if system is not WINDOWS:
        _add_runtimes(system, top)
    shutil.make_archive(
        str(dist / top.name), "zip" if system is WINDOWS else "gztar", top.parent, top.name
    )


def _add_runtimes(system: System, top: Path) -> None:
    """They keep their names, so that a gfortran caller shares its own units and threads with us.

    They lie apart from our library, so that the caller's search path does not find them first.
    """
    (top / "runtime").mkdir()
    for runtime in toolchains.runtimes(system):
        copy = shutil.copy(runtime, top / "runtime")
        run(f"{toolchains.tool_prefix(system)}strip", "--strip-debug", copy)
        run("patchelf", "--set-rpath", "$ORIGIN", copy)
    for library in top.glob("int*/lib/libnag_s30*.so.1"):
        run("patchelf", "--set-rpath", "$ORIGIN/../../runtime", library)
