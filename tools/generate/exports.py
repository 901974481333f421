"""The library's public symbols, as the manual lists them, for each system's linker."""

from __future__ import annotations

from pynag_s30._catalogue.index import ROUTINES

from .books.fortran import symbols as book_symbols
from .c import c_name
from .text import NOTICE

_THREADS = [f"x06a{letter}" for letter in "abcdf"]
_IN_BOTH_LANGUAGES = ["a00aa", "a00ac", "s15ab", "s15ad", *_THREADS]
_FORTRAN_SUPPORT = [*(f"{stem}f" for stem in _IN_BOTH_LANGUAGES), "x02ajf", "x02amf", "x04aaf"]
_C_SUPPORT = [*(f"{stem}c" for stem in _IN_BOTH_LANGUAGES), "nag_enum_name_to_value"]
_BOOKS = ["s30_book", "s30_price_from_fortran", *book_symbols()]


def files(library: str, with_support: bool) -> dict[str, str]:
    in_fortran = [*ROUTINES, *_FORTRAN_SUPPORT * with_support]
    in_c = [*map(c_name, ROUTINES.values()), *_C_SUPPORT * with_support]
    symbols = [*(f"{name}_" for name in in_fortran), *in_c, *_BOOKS]
    as_intel_on_windows = [f"{name.upper()} = {name}_" for name in in_fortran]
    version_script = "{", "global:", *(f"{name};" for name in symbols), "local: *;", "};"
    definitions = f"LIBRARY {library}.dll", "EXPORTS", *symbols, *as_intel_on_windows
    return {
        f"{library}.map": "\n".join([f"/* {NOTICE} */", *version_script, ""]),
        f"{library}.def": "\n".join([f"; {NOTICE}", *definitions, ""]),
    }
