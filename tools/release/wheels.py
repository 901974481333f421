"""A wheel that needs nothing but NumPy."""

import shutil
import sys
from pathlib import Path

import tomli

from . import builds, toolchains
from .commands import run
from .toolchains import WINDOWS, System


def build_wheel(source: Path, system: System, version: str, dist: Path) -> None:
    tag = f"cp{version.replace('.', '')}"
    work = builds.WORK / f"wheel-{tag}-{system.label}"
    contents = work / "contents"
    python = f"-Drelease_python={_describe_python(system, version)}"
    builds.install(source, system, contents, "-Dpython_package=true", python)
    platform = system.wheel_platform if system is WINDOWS else f"linux_{system.machine}"
    metadata = contents / f"{source.name}.dist-info"
    toolchains.copy_licences(system, metadata / "licenses")
    _write_metadata(source, metadata, f"{tag}-{tag}-{platform}")
    if system is WINDOWS:
        run("wheel", "pack", contents, "--dest-dir", dist)
        return

    for library in contents.rglob("*.so"):
        run("patchelf", "--remove-rpath", library)  # the compiler put its own folder there
    run("wheel", "pack", contents, "--dest-dir", work)
    folders = {str(each.parent): None for each in toolchains.runtimes(system)}
    repair = "auditwheel", "repair", "--wheel-dir", dist, *work.glob("*.whl")
    # auditwheel can be told the platform only for its own machine, so we check its choice.
    run(*repair, env={"AUDITWHEEL_LD_LIBRARY_PATH": ":".join(folders)})
    if not list(dist.glob(f"*-{tag}-*{system.wheel_platform}*.whl")):
        sys.exit(f"error: the wheel for Python {version} is not fit for {system.wheel_platform}")


def _describe_python(system: System, version: str) -> list[str]:
    """As fortran/conventions/python/meson.build reads it."""
    home, digits = toolchains.python(system, version).parent, version.replace(".", "")
    numpy = toolchains.numpy(system, version) / "numpy/_core/include"
    if system is WINDOWS:
        library = home / f"libs/python{digits}.lib"
        return [f"cp{digits}-win_amd64.pyd", str(home / "include"), str(numpy), str(library)]
    include = home.parent / f"include/python{version}"
    return [f"cpython-{digits}-{system.machine}-linux-gnu.so", str(include), str(numpy)]


def _write_metadata(source: Path, folder: Path, tag: str) -> None:
    shutil.copy(source / "PKG-INFO", folder / "METADATA")
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: pynag_s30\nRoot-Is-Purelib: false\nTag: {tag}\n"
    )
    project = tomli.loads((source / "pyproject.toml").read_text())["project"]
    lines = []
    for group, entries in {
        "console_scripts": project["scripts"],
        **project["entry-points"],
    }.items():
        lines += [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items()), ""]
    (folder / "entry_points.txt").write_text("\n".join(lines))
