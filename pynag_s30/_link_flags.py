"""pynag-s30-config: the flags that build a program against the library in this package."""

import argparse
import subprocess
import sys
from functools import reduce
from importlib.resources import files
from pathlib import Path

from ._version import __version__


def _folder_of(folder: str, start_of_name: str) -> Path:
    """An editable install leaves the files in its build folder."""
    listed = reduce(lambda parent, name: parent / name, folder.split("/"), files("pynag_s30"))
    found = next(each for each in listed.iterdir() if each.name.startswith(start_of_name))
    return Path(str(found)).resolve().parent


def shared_library(name: str = "nag_s30") -> Path:
    file = {"win32": f"{name}.dll", "darwin": f"lib{name}.dylib"}.get(sys.platform, f"lib{name}.so")
    return _folder_of("lib", file) / file


def _answers(beside_nag: bool) -> dict[str, tuple[object, str]]:
    """For each flag, what to print and what that is."""
    name = "nag_s30_beside" if beside_nag else "nag_s30"
    include = _folder_of("include/beside_nag" if beside_nag else "include", "s30_books.h")
    lib = shared_library(name).parent
    if sys.platform == "win32":
        # Every compiler there takes -I and the path of an import library. Paths often hold spaces.
        compiling = subprocess.list2cmdline([f"-I{include}"])
        linking = subprocess.list2cmdline([lib / f"{name}.lib"])
    else:
        compiling, linking = f"-I{include}", f"-L{lib} -Wl,-rpath,{lib} -l{name}"
    return {
        "--fflags": (compiling, "flags that find the Fortran modules"),
        "--cflags": (compiling, "flags that find the C headers"),
        "--libs": (linking, "flags that link the library"),
        "--libdir": (lib, "the folder of the library, which Windows needs on its PATH"),
        "--includedir": (include, "the folder of the headers and the modules' source"),
        "--pkgconfigdir": (_folder_of("lib/pkgconfig", "nag_s30.pc"), "the folder of nag_s30.pc"),
        "--cmakedir": (_folder_of("lib/cmake/nag_s30", "nag_s30"), "the value for nag_s30_DIR"),
        "--octavedir": (
            _folder_of("octave", "nag_s30_gateway.c"),
            "the folder of the Octave and MATLAB sources",
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="pynag-s30-config", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument(
        "--beside-nag",
        action="store_true",
        help="answer for the variant that leaves the support routines and modules to NAG's library",
    )
    flags = _answers(beside_nag=False)
    for flag, (_, meaning) in flags.items():
        parser.add_argument(flag, dest="asked", action="append_const", const=flag, help=meaning)
    options = parser.parse_args()
    if not options.asked:
        parser.error(f"give one or more of {', '.join(flags)}")
    answers = _answers(options.beside_nag)
    print(*(answers[flag][0] for flag in options.asked))
