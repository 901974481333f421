"""The tables of a call, as the arrays that the library takes."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._catalogue.books import LISTS, TABLES, Book
from .._numbers import as_numeric
from .curves import as_curves
from .dates import as_years
from .dividends import as_dividends
from .labels import Stocks
from .moments import as_moments


def read_tables(
    book: Book, given: Mapping[str, Any], today: datetime.date | None
) -> dict[str, Any]:
    """Those of the book's tables that the caller gave."""
    return {
        name: _read_table(name, given[name], today)
        for name in book.tables
        if given.get(name) is not None
    }


def _read_table(name: str, given: Any, today: datetime.date | None) -> Any:
    """A copy, which a lazy result may keep."""
    if name not in LISTS:
        return (as_curves if name == "curves" else as_dividends)(given, today)
    read = as_numeric(name, given) if name == "spot_shifts" else as_years(name, given, today)
    values = np.array(read, float, ndmin=1)
    if values.ndim > 1:
        raise ValueError(f"{name} has the shape {values.shape}; give one list for the call")
    if name == "observation_times" and today and as_moments(name, given):
        return values[~(values < 0)]  # a missing date stays, and is refused
    return values


def stocks_of(tables: Mapping[str, Any]) -> Stocks | None:
    labels = [getattr(tables.get(name), "labels", None) for name in ("cash_dividends", "curves")]
    return None if labels == [None, None] else Stocks(*labels)


def arrays_of(tables: Mapping[str, Any], stocks: Stocks | None) -> dict[str, NDArray[np.float64]]:
    """By their names in `Book.arrays`. The dividends' columns all stand for their ordered rows."""
    arrays = {name: tables[name] for name in LISTS if name in tables}
    if dividends := tables.get("cash_dividends"):
        names = TABLES["cash_dividends"][: 2 if dividends.labels is None else 3]
        arrays |= dict.fromkeys(names, dividends.rows)
    if curves := tables.get("curves"):
        arrays |= {f"curves.{name}": column for name, column in curves.columns.items()}
        if stocks and curves.labels is not None:
            numbers = np.array([*map(stocks.number_of, curves.labels), np.nan])
            places = np.nan_to_num(curves.columns["underlying"], nan=-1).astype(int)
            arrays["curves.underlying"] = numbers[places]
    return arrays
