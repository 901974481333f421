"""Reading a chain's columns. Crossed, missing, zero and expired quotes are left out."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._books.choices import MISSING, Reader, as_spellings
from .._books.dates import as_years
from .._books.dividends import as_dividends
from .._books.expressions import is_expression
from .._books.labels import Stocks, as_labels, number_the_stocks
from .._books.lazy import is_lazy
from .._books.rows import common_shape
from .._catalogue.inputs import SIDE, YEARS
from .._numbers import as_numeric, name_row
from .._pairing import check_pairing, is_labelled_array
from .market import PRICE, out_of_the_money, run
from .records import Quotes, Reals, taken

Labels = tuple[Any, ...] | None

# A number beyond these must be a percentage, and whole numbers beyond the last must be days.
_MOST_RATE, _MOST_USUAL_VOL, _MOST_WHOLE_YEARS = 1, 3, 30

_FINITE = np.finfo(float).max
_POSITIVE = np.finfo(float).tiny, _FINITE, "finite and above 0"
_NOT_NEGATIVE = 0, _FINITE, "finite and at least 0, or missing"
_RULES = {
    "strike": _POSITIVE,
    "forward": _POSITIVE,
    "expiry": (-YEARS.high, YEARS.high, YEARS.text),
    "rate": (-_MOST_RATE, _MOST_RATE, "from -1 to 1, and not a percentage: 0.04 is 4%"),
    **dict.fromkeys(("bid", "ask", "price", "vol", "spot"), _NOT_NEGATIVE),
}


def check_in_memory(inputs: Mapping[str, Any]) -> None:
    for name, each in inputs.items():
        if is_lazy(each.data if is_labelled_array(each) else each) or is_expression(each):
            raise TypeError(f"{name} is lazy; compute or collect it first")
    check_pairing(inputs)


def read_quotes(given: Mapping[str, Any], today: datetime.date | None) -> tuple[Quotes, Labels]:
    """`given` holds only the columns that the caller gave."""
    check_in_memory(given)
    columns: dict[str, NDArray[Any]] = {}
    labels = None
    for name, each in given.items():
        if name == "underlying":
            labels, stocks = number_the_stocks(each)
            columns[name] = stocks.reshape(as_labels(each)[1])
        elif name == "kind":
            columns[name] = Reader(SIDE).as_codes(each)
        else:
            columns[name] = (
                as_years(name, each, today) if name == "expiry" else as_numeric(name, each)
            )
    _check_values(columns, given)
    shape = common_shape(columns)
    flat = {
        name: np.broadcast_to(each, shape).astype(np.int8 if name == "kind" else float).ravel()
        for name, each in columns.items()
    }
    return _in_order(_with_a_bid_and_an_ask(flat)), labels


def _check_values(columns: Mapping[str, NDArray[Any]], given: Mapping[str, Any]) -> None:
    for name, column in columns.items():
        if name == "kind":
            is_bad, need, column = column == SIDE.unknown, SIDE.book_text, as_spellings(given[name])
        elif name in _RULES:
            low, high, need = _RULES[name]
            is_bad = (column < low) | (column > high)
        else:
            continue
        if is_bad.any():
            row = int(is_bad.argmax())
            where = name_row(row, column.shape, ())
            raise ValueError(f"{name} = {column.item(row)!r}{where}; it must be {need}")

    times = columns["expiry"][~np.isnan(columns["expiry"])]
    if (times > _MOST_WHOLE_YEARS).any() and (times % 1 == 0).all():
        raise ValueError("expiry looks like days; give years, or dates beside today=")
    vols = columns.get("vol", np.empty(0))
    if np.count_nonzero(vols > _MOST_USUAL_VOL) > np.count_nonzero(vols > 0) / 2:
        raise ValueError("vol looks like percentages; 0.2 is 20%")


def _with_a_bid_and_an_ask(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """A volatility becomes the price of a European that is out of the money."""
    if "vol" in columns:
        columns["kind"] = out_of_the_money(columns["strike"] / columns["forward"])
        names = "kind", "forward", "strike", "expiry", "rate", "vol"
        columns |= run("vanilla", PRICE, **{name: columns[name] for name in names})
    if "price" in columns:
        columns["bid"] = columns["ask"] = columns["price"]
    return columns | {"bid": np.nan_to_num(columns["bid"])}


def _in_order(columns: Mapping[str, NDArray[Any]]) -> Quotes:
    stock = columns.get("underlying", np.zeros(len(columns["ask"])))
    forward = columns.get("forward", np.full(len(stock), np.nan))
    names = "expiry", "strike", "kind", "bid", "ask", "spot", "rate"
    found = Quotes._make([np.nan_to_num(stock).astype(np.intp), *map(columns.get, names), forward])
    is_usable = (found.ask >= found.bid) & (found.kind != MISSING) & ~np.isnan(stock + found.rate)
    for name in ("ask", "expiry", "strike", "spot", "forward"):
        is_usable &= columns.get(name, 1) > 0
    found = taken(found, is_usable)
    return taken(found, np.lexsort((found.kind, found.strike, found.time, found.stock)))


def read_dividends(given: Any, today: datetime.date | None, labels: Labels) -> Reals:
    """Rows as `Market` has them."""
    if given is None:
        return np.empty((0, 4))
    read = as_dividends(given, today)
    if read.labels is None:
        if labels is not None and len(labels) > 1:
            raise TypeError("with several stocks, cash_dividends needs a column 'underlying'")
        return read.rows.copy()
    if labels is None:
        raise TypeError("cash_dividends has a column 'underlying', so give underlying= too")

    listed = np.fromiter(labels, object, len(labels))
    in_the_table = Stocks(read.labels, None).as_numbers(listed, ()).astype(int)
    stocks = np.full(len(read.labels) + 1, -1)
    stocks[in_the_table] = np.arange(len(labels))
    rows = read.rows.copy()
    rows[:, 0] = stocks[rows[:, 0].astype(int)]
    rows = rows[rows[:, 0] >= 0]
    return rows[np.argsort(rows[:, 0], kind="stable")]
