"""Write one group of generated files, or list their names."""

import argparse
import sys
from pathlib import Path
from types import ModuleType
from unittest.mock import Mock

sys.path[0] = str(Path(__file__).resolve().parents[1])  # run as a folder, it is no package

# The package itself, and a product's Python function, need the compiled core, which is yet to be
# built. Only the descriptions are read here, so those two get stand-ins.
sys.modules["pynag_s30"] = ModuleType("pynag_s30")
sys.modules["pynag_s30"].__path__ = [str(Path(__file__).resolve().parents[2] / "pynag_s30")]
sys.modules["pynag_s30._books.calling"] = Mock()

from generate import c, editor, engines, entries, exports, f2py, modules, octave  # noqa: E402
from generate.books import c as books_c  # noqa: E402
from generate.books import fortran as books_fortran  # noqa: E402
from generate.books import octave as books_octave  # noqa: E402

GROUPS = {
    "engines": lambda options: engines.files(options.build),
    "entries": lambda options: entries.files(options.int64),
    "modules": lambda options: modules.files(),
    "headers": lambda options: c.headers(options.int64) | {"s30_books.h": books_c.header()},
    "c": lambda options: c.files() | {"descriptions.c": books_c.descriptions()},
    "books": lambda options: {"s30_books.f90": books_fortran.module()},
    "book_interfaces": lambda options: {
        "s30_books.f90": books_fortran.module(),
        "s30_books.h": books_c.header(),
    },
    "nag_s30_exports": lambda options: exports.files("nag_s30", with_support=True),
    "nag_s30_beside_exports": lambda options: exports.files("nag_s30_beside", with_support=False),
    "octave": lambda options: octave.files() | books_octave.files(),
    "editor": lambda options: editor.files(),
    "f2py": lambda options: f2py.files(),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("group", choices=GROUPS)
parser.add_argument("--into", type=Path, help="without this, the names are listed")
parser.add_argument("--build", choices=engines.LANES, help="of the engines")
parser.add_argument("--int64", action="store_true")
options = parser.parse_args()

for name, text in GROUPS[options.group](options).items():
    if options.into is None:
        print(name)
        continue
    options.into.mkdir(parents=True, exist_ok=True)
    path = options.into / name
    if not path.exists() or path.read_text("utf-8") != text:  # else nothing need be recompiled
        path.write_text(text, "utf-8")
