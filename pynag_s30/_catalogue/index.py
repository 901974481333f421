"""Every model, book and NAG routine that a file in _products describes."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules

from .. import _products
from .books import Book
from .routines import Routine

_FOUND = [
    each
    for module in iter_modules(_products.__path__)
    for each in vars(import_module(f"{_products.__name__}.{module.name}")).values()
]
_ROUTINES = {each.name: each for each in _FOUND if isinstance(each, Routine)}

ROUTINES = dict(sorted(_ROUTINES.items()))
BOOKS = {each.name: each for each in _FOUND if isinstance(each, Book)}

# A model's number in the core is its place here, from 1.
MODELS = list(
    dict.fromkeys(
        [routine.model for routine in ROUTINES.values()]
        + [model for book in BOOKS.values() for model in book.models]
    )
)
