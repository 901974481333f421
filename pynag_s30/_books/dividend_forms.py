"""Finding the columns of `cash_dividends`, in whichever form the caller holds it."""

from collections.abc import ItemsView, Iterator, Mapping
from typing import Any

import numpy as np

from .._foreign import is_from
from .._numbers import is_missing
from .labels import as_key, as_labels
from .moments import is_a_date
from .tables import (
    UNNAMED_INDEX,
    Named,
    by_role,
    index_columns,
    named_columns,
    numbers_the_rows,
    plain_name,
)

_DATED = ("ex_date", "last_close")
_ROLES = {plain_name(role): role for role in ("amount", "time", *_DATED, "underlying")}


def columns_by_role(given: Any) -> dict[str, Any]:
    """The columns as they were given. There is `amount`, and either `time` or some dates."""
    if isinstance(given, (Iterator, ItemsView)):
        given = list(given)
    if is_from(given, "xarray", "DataArray"):
        given = given.to_series()

    if is_from(given, "pandas", "Series"):
        return _by_name(_of_series(given))
    if isinstance(given, Mapping) and all(map(is_a_date, given)):
        return _of_pairs(list(given.items()))
    named = named_columns(given)
    return _of_pairs(given) if named is None else _by_name(named)


def _of_series(amounts: Any) -> Named:
    """Its index holds the ex-dates, unless the index's name says that it holds something else."""
    levels = index_columns(amounts.index)
    if levels and plain_name(levels[-1][0]) in (UNNAMED_INDEX, "date"):
        levels[-1] = "ex_date", levels[-1][1]
    if not any(plain_name(name) in _ROLES for name, _ in levels) and len(amounts):
        raise ValueError(
            "cash_dividends is a Series, so its index must hold the ex-dates; if it does, say so "
            "with .rename_axis('ex_date')"
        )
    return [("amount", amounts), *levels] if len(amounts) else []


def _by_name(named: Named) -> dict[str, Any]:
    if not named:
        return _of_pairs([])
    found, others = by_role(named, _ROLES.values())
    is_dated = not found.keys().isdisjoint(_DATED)
    is_repeated = any(plain_name(name) in _ROLES for name, _ in others)
    if is_repeated or "amount" not in found or is_dated == ("time" in found):
        raise ValueError(
            f"cash_dividends has the columns {[name for name, _ in named]}; it needs one named "
            "'amount', and one named 'ex_date' or 'last_close' for dates, or else 'time' for years"
        )
    if "underlying" not in found:
        for name, column in others:
            if not numbers_the_rows(name, column):
                _refuse_if_stocks(name, column)
    return found


def _refuse_if_stocks(name: Any, column: Any) -> None:
    """One schedule serves every row, so it would pay each stock the dividends of all."""
    if getattr(getattr(column, "dtype", None), "kind", "") in ("M", "m", "b"):
        return
    values = as_labels(column)[0]
    known = [each for each in values if not is_missing(each)]
    # pandas makes reals of a column of integers if one is missing.
    were_integers = len(known) < len(values) and all(
        isinstance(each, float) and each.is_integer() for each in known
    )
    labels = {each for each in known if were_integers or _may_be_a_label(each)}
    stocks = {as_key(each): each for each in sorted(labels, key=str) if not is_a_date(each)}
    stocks.pop(None, None)
    if len(stocks) > 1:
        first, second, *_ = stocks.values()
        where = "its index" if name == UNNAMED_INDEX else repr(name)
        raise ValueError(
            f"cash_dividends has several values in {where}, such as {first!r} and {second!r}. If "
            "they are stocks, name that 'underlying' and give underlying=; if not, leave it out"
        )


def _may_be_a_label(value: object) -> bool:
    is_integer = isinstance(value, (int, np.integer))
    return isinstance(value, (str, bytes)) or (
        is_integer and not isinstance(value, (bool, np.timedelta64))
    )


def _of_pairs(given: Any) -> dict[str, Any]:
    table = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    if table.shape == (0,):
        table = table.reshape(0, 2)
    if table.ndim == 0:
        raise TypeError(f"cash_dividends must be a table or pairs, not {type(given).__name__}")
    if table.shape[1:] != (2,):
        is_two_vectors = table.ndim == 2 and len(table) == 2
        raise ValueError(
            f"cash_dividends has the shape {table.shape}; it must be one schedule for the whole "
            "call, as [(time, amount), ...] or a table"
            + ". For two vectors, give zip(times, amounts)"
            * is_two_vectors
        )
    if len(table) == 2:
        _refuse_if_two_vectors(given, table)
    are_dates = any(isinstance(each, str) or is_a_date(each) for each in table[:, 0])
    return {"ex_date" if are_dates else "time": table[:, 0], "amount": table[:, 1]}


def _refuse_if_two_vectors(given: Any, table: Any) -> None:
    """Two dividends as (times, amounts) have the same shape as two pairs.

    Tuples in a list are pairs. So are the rows of an array, or of lists in a list, unless the
    second looks like two equal amounts.
    """
    as_pairs, as_vectors = (list(map(tuple, each.tolist())) for each in (table, table.T))
    if any(map(is_missing, table.flat)) or as_pairs == as_vectors or is_a_date(table[1, 0]):
        return
    if isinstance(given, list) and all(isinstance(each, tuple) for each in given):
        return
    if all(isinstance(each, (tuple, type(given))) for each in given) and len(set(table[1])) == 2:
        return
    raise ValueError(
        f"cash_dividends may be the (time, amount) pairs {as_pairs}, or two vectors, of times and "
        f"of amounts, that mean {as_vectors}. For pairs, give a list of tuples; for vectors, give "
        "zip(times, amounts)"
    )
