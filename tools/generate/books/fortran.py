"""The module s30_books."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.books import BOOKS, STATUSES, Book

from ..text import commas, fill, fortran
from .names import CODES, choices_of

INTEGERS = ("underlying", "observations", "fixings", "status")

# gfortran's names for the subroutines, which the library exports.
SYMBOLS = [f"__s30_books_1_MOD_{name}" for name in BOOKS]


def module() -> str:
    codes = (f"integer, parameter :: s30_{name} = {code}" for name, (code, _) in CODES.items())
    statuses = (f"integer, parameter :: s30_status_{name} = {k}" for k, name in enumerate(STATUSES))
    return fill(
        "books/s30_books.f90.in",
        public=fortran([f"public :: {commas(BOOKS)}"], 1),
        subroutines="\n\n".join(fortran(_subroutine(book), 1) for book in BOOKS.values()),
        codes=fortran(codes, 1),
        statuses=fortran(statuses, 1),
    )


def dummy_arguments(book: Book) -> list[str]:
    return [*_inputs(book), *book.model.book_outputs, *["invalid"] * (not book.has_status), "ifail"]


def _inputs(book: Book) -> list[str]:
    return sorted(book.arguments, key=lambda name: name not in book.required)


def _subroutine(book: Book) -> Iterator[str]:
    yield f"! {book.title}."
    yield f"subroutine {book.name}({commas(dummy_arguments(book))})"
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
    if name in choices_of(book):
        return "character(len=*)"
    if name == "cash_dividends":
        return "type(cash_dividend)"
    return "integer" if name in INTEGERS else "real(c_double)"


def _body(book: Book) -> Iterator[str]:
    yield from ("inputs%count = 0", "outputs%count = 0")
    for names, arrays in (_inputs(book), "inputs"), (book.model.book_outputs, "outputs"):
        for name in names:
            adding = f'call add({arrays}, "{name}", {name})'
            if name == "cash_dividends":
                adding = f"call add_dividends(inputs, {name}, present(underlying))"
            yield adding if name in book.required else f"if (present({name})) {adding}"
    invalid = ", invalid" * (not book.has_status)
    yield f'call run("{book.name}"//c_null_char, inputs, outputs, ifail{invalid})'
