"""The module s30_books."""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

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


class _Subroutine(NamedTuple):
    """A book's name is generic. With `spot_shifts` it calls one whose outputs have two axes."""

    book: Book
    is_ladder: bool

    @property
    def name(self) -> str:
        return self.book.name + "_ladder" * self.is_ladder

    @property
    def required(self) -> tuple[str, ...]:
        return ("spot_shifts",) * self.is_ladder + self.book.required

    @property
    def inputs(self) -> list[str]:
        """The shifts come first, since Fortran must tell the two apart by position as well."""
        optional = (name for name in self.book.arguments if name not in self.book.required)
        return [*self.required, *(name for name in optional if name != "spot_shifts")]

    @property
    def arguments(self) -> list[str]:
        settings = ["invalid"] * (not self.book.has_status)
        return [*self.inputs, *self.book.model.book_outputs, *settings, "ifail"]


def _subroutines() -> list[_Subroutine]:
    ladders = [_Subroutine(book, True) for book in BOOKS.values() if book.model.has_ladder]
    return [_Subroutine(book, False) for book in BOOKS.values()] + ladders


def symbols() -> list[str]:
    """gfortran's names for the subroutines, which the library exports."""
    return [f"__{_inner_module()}_MOD_{each.name}" for each in _subroutines()]


def _inner_module() -> str:
    signatures = [(each.arguments, list(_declarations(each))) for each in _subroutines()]
    return f"s30_books_{zlib.crc32(repr(signatures).encode()):08x}"


def module() -> str:
    codes = (f"integer, parameter :: s30_{name} = {code}" for name, (code, _) in CODES.items())
    statuses = (f"integer, parameter :: s30_status_{name} = {k}" for name, k in STATUSES.items())
    return fill(
        "books/s30_books.f90.in",
        inner=_inner_module(),
        public=fortran([f"public :: {commas(BOOKS)}", *_generics()], 1),
        subroutines="\n\n".join(fortran(_source(each), 1) for each in _subroutines()),
        codes=fortran(codes, 1),
        statuses=fortran(statuses, 1),
    )


def _generics() -> Iterator[str]:
    for each in _subroutines():
        if each.is_ladder:
            name = each.book.name
            yield from ("", f"interface {name}", f"   module procedure {name}, {each.name}")
            yield f"end interface {name}"


def _source(own: _Subroutine) -> Iterator[str]:
    yield f"! {own.book.title}{', at each shift of the spot' * own.is_ladder}."
    yield f"subroutine {own.name}({commas(own.arguments)})"
    yield from (line and f"   {line}" for line in (*_declarations(own), "", *_body(own)))
    yield f"end subroutine {own.name}"


def _declarations(own: _Subroutine) -> Iterator[str]:
    """An output is `inout`, because a refused call leaves it as it was.

    None is `contiguous`: gfortran 12 would try to pack a caller's absent argument, and crash.
    """
    book, groups = own.book, defaultdict(list)
    for names, intent in (own.inputs, "in"), (book.model.book_outputs, "inout"):
        for name in names:
            optional = ", optional" * (name not in own.required)
            shape = "(:, :)" if own.is_ladder and intent == "inout" else "(:)"
            groups[f"{_type(book, name)}, intent({intent}), target{optional}"].append(name + shape)
    yield from (f"{kind} :: {commas(names)}" for kind, names in groups.items())
    if not book.has_status:
        yield "character(len=*), intent(in), optional :: invalid"
    yield "integer, intent(inout) :: ifail"
    yield "type(array_list) :: inputs, outputs"


def _type(book: Book, name: str) -> str:
    if name not in book.arguments:
        return "integer" if name == "status" else _REAL
    return _TYPES_OF_TABLES.get(name) or _TYPES.get(book.arguments[name].role, _REAL)


def _body(own: _Subroutine) -> Iterator[str]:
    book = own.book
    yield from ("inputs%count = 0", "outputs%count = 0")
    for names, arrays in (own.inputs, "inputs"), (book.model.book_outputs, "outputs"):
        for name in names:
            adding = f'call add({arrays}, "{name}", {name})'
            if name == "cash_dividends":
                unless = " .and. .not. present(curves)" * ("curves" in book.arguments)
                adding = f"call add_dividends(inputs, {name}, present(underlying){unless})"
            if name == "curves":
                adding = "call add_curves(inputs, curves)"
            yield adding if name in own.required else f"if (present({name})) {adding}"
    invalid = ", invalid" * (not book.has_status)
    yield f'call run("{book.name}"//c_null_char, inputs, outputs, ifail{invalid})'
