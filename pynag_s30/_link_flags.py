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


def main() -> None:
    include = _folder_of("include", "nag.h")
    if sys.platform == "win32":
        # Every compiler there takes -I and the path of an import library. Paths often hold spaces.
        lib = _folder_of("lib", "nag_s30.dll")
        compiling = subprocess.list2cmdline([f"-I{include}"])
        linking = subprocess.list2cmdline([lib / "nag_s30.lib"])
    else:
        lib = _folder_of("lib", "libnag_s30.")
        compiling, linking = f"-I{include}", f"-L{lib} -Wl,-rpath,{lib} -lnag_s30"
    answers = {
        "--fflags": (compiling, "flags that find the Fortran modules"),
        "--cflags": (compiling, "flags that find the C headers"),
        "--libs": (linking, "flags that link libnag_s30"),
        "--libdir": (str(lib), "the folder of the library, which Windows needs on its PATH"),
        "--includedir": (str(include), "the folder of the headers and the modules' source"),
        "--pkgconfigdir": (
            str(_folder_of("lib/pkgconfig", "nag_s30.pc")),
            "the folder of nag_s30.pc",
        ),
        "--octavedir": (
            str(_folder_of("octave", "nag_s30_gateway.c")),
            "the folder of the Octave and MATLAB sources",
        ),
    }
    parser = argparse.ArgumentParser(prog="pynag-s30-config", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    for flag, (answer, meaning) in answers.items():
        parser.add_argument(flag, dest="asked", action="append_const", const=answer, help=meaning)
    asked = parser.parse_args().asked
    if not asked:
        parser.error(f"give one or more of {', '.join(answers)}")
    print(*asked)
