"""A book's outputs: which are wanted, and their types. A status is an integer, and others reals."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._catalogue.books import Book
from .._catalogue.schema import Model
from .._catalogue.statuses import ImpliedVolStatus


def as_tuple(wanted: Iterable[str]) -> tuple[str, ...]:
    return (wanted,) if isinstance(wanted, str) else tuple(wanted)


def choose_outputs(
    book: Book, model: Model, wanted: tuple[str, ...] | None, given: tuple[str, ...]
) -> tuple[str, ...]:
    if wanted is None:
        return model.default_outputs
    if not wanted or not set(wanted) <= set(model.book_outputs):
        message = f"outputs = {list(wanted)!r}; choose one or more of "
        message += ", ".join(model.book_outputs)
        if len(model.book_outputs) < len(book.model.book_outputs):
            cause = next(name for name in book.switches[model] if name in given)
            message += f". With {cause} there is no closed form for the other Greeks"
        raise ValueError(message)
    return wanted


def dtypes_of(outputs: Iterable[str]) -> dict[str, Any]:
    return {name: np.int32 if name == "status" else np.float64 for name in outputs}


def place_of_status(outputs: Iterable[str]) -> int:
    """From 0, or -1 if no status is wanted."""
    return next((place for place, name in enumerate(outputs) if name == "status"), -1)


def as_scalars(results: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
    return {
        name: ImpliedVolStatus(int(each)) if name == "status" else float(each)
        for name, each in results.items()
    }
