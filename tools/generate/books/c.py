"""s30_books.h, and the tables that fortran/conventions/books/descriptions.h declares."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterable, Iterator

from pynag_s30._catalogue.books import TABLES, Book
from pynag_s30._catalogue.index import BOOKS, MODELS
from pynag_s30._catalogue.inputs import WITH_A_FORWARD
from pynag_s30._catalogue.schema import Input, Misuse, Model, Role
from pynag_s30._catalogue.statuses import STATUSES

from ..text import WIDTH, c, commas, fill
from .names import CODES, constants_of, words_of

# As descriptions.h names them. Each table has a reader of its own.
_ROLES = dict.fromkeys((Role.REAL, Role.WHOLE, Role.TIME, Role.FIXED), "NUMBERS")
_ROLES |= {each: each.name for each in (Role.COUNT, Role.CHOICE, Role.STOCK, Role.FLAG)}
_ROLES |= {each: each.name for each in (Role.FROM_THE_TABLE, Role.SMILE)}


def header() -> str:
    constants = {
        macro: code
        for book in BOOKS.values()
        for name, choice in book.choices.items()
        for macro, code in constants_of(name, choice).items()
    }
    return fill(
        "books/s30_books.h.in",
        codes="\n".join(
            f"{_define(f'S30_{name}', code)} /* {meaning} */"
            for name, (code, meaning) in CODES.items()
        ),
        choices="\n".join(_define(*each) for each in constants.items()),
        statuses="\n".join(_define(f"S30_STATUS_{name}", k) for name, k in STATUSES.items()),
        books="\n *\n".join(map(_summary, BOOKS.values())),
    )


def descriptions() -> str:
    parts = [line for book in BOOKS.values() for line in _parts(book)]
    books = _array("const s30_book_description s30_book_descriptions", [*_books(), "{0}"])
    return fill("books/descriptions.c.in", tables=c([*parts, *books]))


def _define(name: str, value: int) -> str:
    return f"#define {name.upper()} {f'({value})' if value < 0 else value}"


def _summary(book: Book) -> str:
    inputs = (name if name in book.required else f"[{name}]" for name in book.arrays)
    lists = f"inputs: {' '.join(inputs)}", f"outputs: {' '.join(book.model.book_outputs)}"
    wrapper = textwrap.TextWrapper(WIDTH, initial_indent=" *    ", subsequent_indent=" *       ")
    return "\n".join([f" * {book.name}: {book.title}.", *map(wrapper.fill, lists)])


def _array(declaration: str, items: Iterable[str]) -> Iterator[str]:
    yield f"{declaration}[] = {{"
    yield from (f"    {item}," for item in items)
    yield "};"


def _place(book: Book, name: str) -> int:
    """Among the book's arguments, or NO_ARGUMENT."""
    name, arguments = TABLES.get(name, (name,))[0], book.arrays
    return arguments.index(name) if name in arguments else -1


def _set(book: Book, names: Iterable[str]) -> int:
    return sum(1 << _place(book, name) for name in names)


def _books() -> Iterator[str]:
    for name, book in BOOKS.items():
        fields = (
            f'"{name}", {name}_arguments, {len(book.row_arguments)}, {_place(book, "forward")}',
            _place(book, "spot_shifts"),
            f"{book.has_status:d}, {name}_misuses, &{name}_model, {name}_switches",
        )
        yield f"{{{commas(fields)}}}"


def _parts(book: Book) -> Iterator[str]:
    yield f"/* {book.name} */"
    names = [*map(json.dumps, book.arrays), "NULL"]
    yield from _array(f"static const char *const {book.name}_arguments", [commas(names)])
    yield from _array(f"static const s30_misuse {book.name}_misuses", [*_misuses(book), "{0}"])
    for name, choice in book.choices.items():
        stem = f"{book.name}_{name}"
        words = commas(f'{{"{word}", {code}}}' for word, code in words_of(choice).items())
        numbers = " or ".join(f"{k} ({macro})" for macro, k in constants_of(name, choice).items())
        as_words = " or ".join(f"'{option.words[0]}'" for option in choice.options)
        yield from _array(f"static const s30_word {stem}_words", [words, "{0}"])
        fields = f'{stem}_words, {choice.unknown}, "{as_words}", "{numbers}"'
        yield f"static const s30_choices {stem} = {{{fields}}};"
    for model in book.models:
        yield from _model(book, model)
    switches = (f"{{{_set(book, names)}, &{m.name}_model}}" for m, names in book.switches.items())
    yield from _array(f"static const s30_switch {book.name}_switches", [*switches, "{0}"])
    yield ""


def _misuses(book: Book) -> Iterator[str]:
    misuses = [Misuse(f"{name} must be given", omitted=(name,)) for name in book.required]
    if "cash_dividends" in book.arguments:
        time, amount, stock = TABLES["cash_dividends"]
        text = "cash_dividends must have both a time and an amount"
        for given, omitted in (time, amount), (amount, time), (stock, time):
            misuses.append(Misuse(text, (given,), (omitted,)))
    if "curves" in book.arguments:
        time, *others = TABLES["curves"]
        misuses += (Misuse("curves must have a time", (each,), (time,)) for each in others)
    for each in (*misuses, *book.misuses):
        masks = _set(book, each.given), _set(book, each.omitted)
        yield f"{{{commas(masks)}, {json.dumps(each.text)}}}"


def _model(book: Book, model: Model) -> Iterator[str]:
    name, inputs = model.name, list(model.inputs)
    outputs = (f'"{each}"' if each in model.book_outputs else "NULL" for each in model.outputs)
    rules = [f"{{{inputs.index(each.blames)}, {json.dumps(each.text)}}}" for each in model.rules]
    rules += (f"{{NO_ARGUMENT, {json.dumps(each)}}}" for each in model.limits)
    sources = (_source(book, each) for each in model.columns)
    yield from _array(f"static const s30_source {name}_sources", sources)
    yield from _array(f"static const char *const {name}_outputs", [commas(outputs)])
    yield from _array(f"static const s30_rule {name}_rules", rules)
    costs = (model.cost(greeks, in_book=True) for greeks in (False, True))
    fields = (
        *(MODELS.index(model) + 1, len(inputs), len(model.outputs), int(model.has_limits)),
        model.grouping_bits,
        *(f"{{{commas(each)}}}" for each in (costs, model.date_costs)),
        f"{name}_sources, {name}_outputs, {name}_rules",
    )
    yield f"static const s30_model_description {name}_model = {{{commas(fields)}}};"


def _source(book: Book, column: Input) -> str:
    role = column.name.upper() if column.role is Role.TABLE else _ROLES[column.role]
    argument = column.flags or column.name
    places = _place(book, argument), _place(book, WITH_A_FORWARD.get(argument, argument))
    choices = f"&{book.name}_{column.name}" if column.role is Role.CHOICE else "NULL"
    return f"{{{role}, {commas(places)}, {float(column.default or 0)!r}, {choices}}}"
