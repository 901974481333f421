"""A .m file for each book, and what they share."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from pynag_s30._catalogue.books import Book
from pynag_s30._catalogue.index import BOOKS
from pynag_s30._catalogue.statuses import STATUSES

from ..text import WIDTH, commas, fill
from .names import CODES, words_of


def files() -> dict[str, str]:
    identifiers = "\n".join(f"    {code}, '{name}'" for name, (code, _) in CODES.items() if code)
    return {
        "nag_s30_book.m": fill("octave/nag_s30_book.m.in", identifiers=identifiers),
        "nag_s30_book_gateway.h": fill("octave/nag_s30_book_gateway.h"),
        **{f"s30_{name}.m": _function(book) for name, book in BOOKS.items()},
    }


def _function(book: Book) -> str:
    choices = [
        f"  book.choices.{name} = {{\n"
        + "".join(f"    '{word}', {code}\n" for word, code in words_of(choice).items())
        + "  };\n"
        for name, choice in book.choices.items()
    ]
    optional = [name for name in book.arguments if name not in book.required]
    settings = ["outputs"] if book.has_status else ["outputs", "invalid"]
    usage = [
        f"Required: {commas(book.required)}.",
        f"Optional: {commas([*optional, *settings])}.",
        f"Results: {commas(book.model.book_outputs)}.",
    ]
    if book.has_status:
        usage.append(f"A status is {commas(f'{k} {name}' for name, k in STATUSES.items())}.")
    wrapper = textwrap.TextWrapper(WIDTH, initial_indent="% ", subsequent_indent="%   ")
    return fill(
        "octave/book.m.in",
        name=book.name,
        title=book.title,
        usage="\n".join(map(wrapper.fill, usage)),
        outputs=_cell(book.model.default_outputs),
        switch_inputs=_cell(name for names in book.switches.values() for name in names),
        switched_outputs=_cell(book.models[-1].default_outputs),
        settings=_cell(settings),
        choices="".join(choices),
    )


def _cell(names: Iterable[str]) -> str:
    quoted = commas(f"'{name}'" for name in names)
    return "{" + " ...\n    ".join(textwrap.wrap(quoted, WIDTH - 30)) + "}"
