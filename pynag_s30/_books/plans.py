"""What books.c needs to know of a call, worked out once for all the calls that are alike."""

from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._catalogue.books import Book
from .._catalogue.statuses import ImpliedVolStatus
from .._errors import warn_of_misses
from .choices import Reader
from .outputs import place_of_status


class Plan(NamedTuple):
    """books.c reads the fields by position, so their order is that of its enumeration."""

    book: int
    places: dict[str, int | None]  # of the arguments, or None for one that the plan allows for
    readers: tuple[Any, ...]  # for each place, None unless it is a choice such as `kind`
    tables: dict[int, NDArray[np.float64]]  # by place
    names: tuple[str, ...]  # of the wanted outputs
    blank_results: dict[str, None]  # with those keys, which are quicker to copy than to insert
    slots: bytes  # the place of each wanted output among the model's, from 1
    status: int  # the place of the status among the wanted outputs
    status_type: type
    raising: bool
    warn: Callable[[int], None]
    smile: NDArray[np.float64] | None = None  # a surface's, for a barrier


@cache
def readers_of(book: Book) -> dict[str, Reader]:
    return {name: Reader(choice) for name, choice in book.choices.items()}


def plan_for(
    book: Book, outputs: Collection[str], raising: bool, tables: Mapping[str, NDArray[np.float64]]
) -> Plan:
    """`tables` are named as in `Book.arrays`."""
    places: dict[str, int | None] = {name: k for k, name in enumerate(book.row_arguments)}
    readers, method = readers_of(book), "integral" if book.model.integrates else "solver"
    return Plan(
        book=_core.number_of_book(book.name),
        places=places if book.has_status else places | {"outputs": None},
        readers=tuple(readers[name].plan if name in readers else None for name in places),
        tables={book.arrays.index(name): table for name, table in tables.items()},
        names=tuple(outputs),
        blank_results=dict.fromkeys(outputs),
        slots=bytes(book.model.outputs.index(name) + 1 for name in outputs),
        status=place_of_status(outputs),
        status_type=ImpliedVolStatus,
        raising=raising,
        warn=partial(warn_of_misses, book.name, 0, method=method),
    )
