"""Finding the columns of `cash_dividends`, in whichever form the caller holds it."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import warn
from .._numbers import as_numeric
from .dates import as_moments, years_to_drops
from .labels import as_labels
from .tables import named_columns

IN_YEARS = (
    "give today= and a column 'ex_date' of dates, or else a dividend's time in years from now "
    "until just after the last close before its ex-date, such as "
    "(trading_day_before - today).days / 365 + 1e-5"
)
_FORMS = "[(time, amount), ...], an array of two columns, or a table with 'time' and 'amount'"
_ROLES = ("time", "amount", "ex_date", "underlying")


class Columns(NamedTuple):
    times: NDArray[np.float64]  # in years
    amounts: NDArray[np.float64]
    labels: list[Any] | None = None
    came_as_dates: bool = False


def as_columns(given: Any, today: datetime.date | None) -> Columns:
    given = list(given) if isinstance(given, Iterator) else given
    named = named_columns(given)
    if named is not None:
        return _from_named(named, today, by_name_only=isinstance(given, Mapping))
    if today is not None:
        pairs = np.array(given, dtype=object)
        if pairs.shape[1:] == (2,) and as_moments("cash_dividends", pairs[:, 0]) is not None:
            return _from_named({"ex_date": pairs[:, 0], "amount": pairs[:, 1]}, today, True)

    table = _as_numbers(given)
    if table.shape == (0,):
        table = table.reshape(0, 2)
    if table.shape[1:] != (2,):
        is_two_vectors = table.ndim == 2 and len(table) == 2
        raise ValueError(
            f"cash_dividends has the shape {table.shape}; it must be one schedule for the whole "
            f"call, as {_FORMS}" + ". For two vectors, give zip(times, amounts)" * is_two_vectors
        )
    _warn_if_two_vectors(given, table)
    return Columns(table[:, 0], table[:, 1])


def _from_named(named: dict[Any, Any], today: datetime.date | None, by_name_only: bool) -> Columns:
    """In a table of just two columns, those with other names go by position."""
    if not named:
        return Columns(np.empty(0), np.empty(0))
    roles = list(map(_role_of, named))
    is_by_position = not any(roles)
    if len(roles) == 2 and "underlying" not in roles and not (by_name_only and is_by_position):
        taken = ["time" if role == "ex_date" else role for role in roles]
        unnamed = (role for role in ("time", "amount") if role not in taken)
        roles = [role or next(unnamed) for role in roles]
    counts = [roles.count("time") + roles.count("ex_date"), roles.count("amount")]
    if counts != [1, 1] or roles.count("underlying") > 1:
        raise ValueError(
            f"cash_dividends has the columns {list(named)}; it must be {_FORMS}. With today=, "
            "'ex_date' may take the place of 'time'"
        )

    column = dict(zip(roles, named.values(), strict=True))
    amounts = np.atleast_1d(_as_numbers(column["amount"]))
    when = column.get("ex_date", column.get("time"))
    # With no today=, two columns of numbers are times and amounts, whatever their names.
    is_dated = _is_dated(when) if today else False
    is_dated |= "ex_date" in column and (today is not None or len(roles) > 2 or _is_dated(when))
    times = _times_of_ex_dates(when, today) if is_dated else np.atleast_1d(_as_numbers(when))
    labels = as_labels(column["underlying"])[0] if "underlying" in column else None
    shapes = {times.shape, amounts.shape, times.shape if labels is None else (len(labels),)}
    if len(shapes) > 1 or times.ndim != 1:
        raise ValueError(f"cash_dividends has the shapes {shapes}, not columns of one length")
    if is_by_position:
        _warn_if_swapped(list(named), times, amounts)
    return Columns(times, amounts, labels, is_dated)


def _role_of(name: Any) -> str:
    """Any case, a plural, and 'Ex-Date' or 'ex date' will do."""
    word = str(name).strip().lower().replace("-", "_").replace(" ", "_").removesuffix("s")
    return word if word in _ROLES else ""


def _is_dated(column: Any) -> bool:
    return as_moments("cash_dividends", column) is not None


def _times_of_ex_dates(column: Any, today: datetime.date | None) -> NDArray[np.float64]:
    moments = as_moments("cash_dividends", column)
    if today is None:
        raise TypeError("cash_dividends has ex-dates, so give today= too")
    if moments is None and np.size(column) == 0:
        return np.empty(0)
    if moments is None:
        raise TypeError("cash_dividends has an 'ex_date' that holds no dates; years go in 'time'")
    days = np.atleast_1d(moments.days)
    if np.isnat(days).any():
        raise ValueError(f"cash_dividends has no ex-date in row {np.isnat(days).argmax()}")
    return years_to_drops(days, today)


def _as_numbers(given: Any) -> NDArray[np.float64]:
    try:
        return as_numeric("cash_dividends", given).astype(float)
    except TypeError as error:
        raise TypeError(f"{str(error).partition(';')[0]}; {IN_YEARS}") from None


def _warn_if_swapped(
    names: list[Any], times: NDArray[np.float64], amounts: NDArray[np.float64]
) -> None:
    """Amounts often repeat and times rise. The other way round, the columns are likely swapped."""
    if len(set(times)) < len(times) and (amounts[1:] > amounts[:-1]).all():
        message = (
            f"cash_dividends is read with {names[0]!r} as the times and {names[1]!r} as the "
            "amounts, but they look swapped; name the columns 'time' and 'amount'"
        )
        warn(UserWarning(message))


def _warn_if_two_vectors(given: Any, table: NDArray[np.float64]) -> None:
    """Two dividends as (times, amounts) have the same shape as two pairs.

    Pairs are usually tuples, or lists in a list. Anything else may well be a vector.
    """
    if not isinstance(given, (list, tuple)) or len(given) != 2 or table[0, 1] == table[1, 0]:
        return
    if all(isinstance(each, (tuple, type(given))) for each in given):
        return
    as_pairs, as_vectors = (list(map(tuple, each.tolist())) for each in (table, table.T))
    message = (
        f"cash_dividends is read as the (time, amount) pairs {as_pairs}, but may be two vectors, "
        f"of times and of amounts, that mean {as_vectors}. For those, give zip(times, amounts); "
        "for pairs, give a list of tuples"
    )
    warn(UserWarning(message))
