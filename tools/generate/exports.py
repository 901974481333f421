"""The library's public symbols, as the manual lists them, for each system's linker."""

from __future__ import annotations

from pynag_s30._catalogue.index import ROUTINES

from .books.fortran import symbols as book_symbols
from .c import c_name
from .text import NOTICE

_THREADS = [f"x06a{letter}" for letter in "abcdf"]
_FORTRAN = [*ROUTINES, "s15abf", "s15adf", "x02ajf", "x02amf", "x04aaf"]
_FORTRAN += [f"{stem}f" for stem in _THREADS]
_C = [*map(c_name, ROUTINES.values()), "s15abc", "s15adc", "nag_enum_name_to_value"]
_C += [f"{stem}c" for stem in _THREADS]
_BOOKS = ["s30_book", "s30_book_from_fortran", *book_symbols()]


def files() -> dict[str, str]:
    symbols = [*(f"{name}_" for name in _FORTRAN), *_C, *_BOOKS]
    as_intel_on_windows = [f"{name.upper()} = {name}_" for name in _FORTRAN]
    version_script = "{", "global:", *(f"{name};" for name in symbols), "local: *;", "};"
    definitions = "LIBRARY nag_s30.dll", "EXPORTS", *symbols, *as_intel_on_windows
    return {
        "exports.map": "\n".join([f"/* {NOTICE} */", *version_script, ""]),
        "exports.def": "\n".join([f"; {NOTICE}", *definitions, ""]),
    }
