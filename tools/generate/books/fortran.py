"""The module s30_books."""

from __future__ import annotations

import zlib
from collections.abc import Iterator

from pynag_s30._catalogue.books import Book
from pynag_s30._catalogue.index import BOOKS
from pynag_s30._catalogue.schema import Role
from pynag_s30._catalogue.statuses import STATUSES

from ..text import commas, fill, fortran
from .names import CODES

_REAL = "real(c_double)"
_TYPES = dict.fromkeys((Role.WHOLE, Role.COUNT, Role.STOCK), "integer")
_TYPES |= {Role.CHOICE: "character(len=*)"}
_TYPES_OF_TABLES = {"cash_dividends": "type(cash_dividend)", "curves": "type(curve_knot)"}


def symbols() -> list[str]:
    """gfortran's names for the subroutines, which the library exports."""
    return [f"__{_inner_module()}_MOD_{name}" for name in BOOKS]


def _inner_module() -> str:
    signatures = [(_dummy_arguments(book), list(_declarations(book))) for book in BOOKS.values()]
    return f"s30_books_{zlib.crc32(repr(signatures).encode()):08x}"


def module() -> str:
    codes = (f"integer, parameter :: s30_{name} = {code}" for name, (code, _) in CODES.items())
    statuses = (f"integer, parameter :: s30_status_{name} = {k}" for name, k in STATUSES.items())
    return fill(
        "books/s30_books.f90.in",
        inner=_inner_module(),
        public=fortran([f"public :: {commas(BOOKS)}"], 1),
        subroutines="\n\n".join(fortran(_subroutine(book), 1) for book in BOOKS.values()),
        codes=fortran(codes, 1),
        statuses=fortran(statuses, 1),
    )


def _dummy_arguments(book: Book) -> list[str]:
    return [*_inputs(book), *book.model.book_outputs, *["invalid"] * (not book.has_status), "ifail"]


def _inputs(book: Book) -> list[str]:
    return sorted(book.arguments, key=lambda name: name not in book.required)


def _subroutine(book: Book) -> Iterator[str]:
    yield f"! {book.title}."
    yield f"subroutine {book.name}({commas(_dummy_arguments(book))})"
    yield from (line and f"   {line}" for line in (*_declarations(book), "", *_body(book)))
    yield f"end subroutine {book.name}"


def _declarations(book: Book) -> Iterator[str]:
    """An output is `inout`, because a refused call leaves it as it was.

    None is `contiguous`: gfortran 12 would try to pack a caller's absent argument, and crash.
    """
    groups: dict[str, list[str]] = {}
    for names, intent in (_inputs(book), "in"), (book.model.book_outputs, "inout"):
        for name in names:
            optional = ", optional" * (name not in book.required)
            kind = f"{_type(book, name)}, intent({intent}), target{optional}"
            groups.setdefault(kind, []).append(f"{name}(:)")
    yield from (f"{kind} :: {commas(names)}" for kind, names in groups.items())
    if not book.has_status:
        yield "character(len=*), intent(in), optional :: invalid"
    yield "integer, intent(inout) :: ifail"
    yield "type(array_list) :: inputs, outputs"


def _type(book: Book, name: str) -> str:
    if name not in book.arguments:
        return "integer" if name == "status" else _REAL
    return _TYPES_OF_TABLES.get(name) or _TYPES.get(book.arguments[name].role, _REAL)


def _body(book: Book) -> Iterator[str]:
    yield from ("inputs%count = 0", "outputs%count = 0")
    for names, arrays in (_inputs(book), "inputs"), (book.model.book_outputs, "outputs"):
        for name in names:
            adding = f'call add({arrays}, "{name}", {name})'
            if name == "cash_dividends":
                unless = " .and. .not. present(curves)" * ("curves" in book.arguments)
                adding = f"call add_dividends(inputs, {name}, present(underlying){unless})"
            if name == "curves":
                adding = "call add_curves(inputs, curves)"
            yield adding if name in book.required else f"if (present({name})) {adding}"
    invalid = ", invalid" * (not book.has_status)
    yield f'call run("{book.name}"//c_null_char, inputs, outputs, ifail{invalid})'
