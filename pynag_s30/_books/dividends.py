"""Reading `cash_dividends`, the schedule that every row of a call shares."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import warn
from .._numbers import as_numeric
from .tables import named_columns

MOST_DIVIDENDS = 1000
LATEST_TIME = 1000  # in years; anything later is a date, such as 20270115 or a spreadsheet's 46402
LONGEST_PLAUSIBLE_WAIT = 5  # years for a dividend; a longer one suggests that the times are days

_NAMES = {"time": "time", "times": "time", "amount": "amount", "amounts": "amount"}
_FORMS = "[(time, amount), ...], an array of two columns, or a table with 'time' and 'amount'"
_IN_YEARS = (
    "a dividend's time is in years from now until just after the last close before its ex-date, "
    "such as (trading_day_before - today).days / 365 + 1e-5"
)


def as_schedule(given: Any, on_forward: int) -> tuple[float, ...]:
    """Each time and then its amount, in order of time. Those that change nothing are left out."""
    if given is None:
        return ()
    if on_forward:
        raise TypeError("a forward already allows for dividends; give spot with cash_dividends")
    pairs = _as_pairs(list(given) if isinstance(given, Iterator) else given)
    if len(pairs) > MOST_DIVIDENDS:
        raise ValueError(
            f"cash_dividends has {len(pairs):,} dividends; the most is {MOST_DIVIDENDS:,}"
        )
    for row, (time, amount) in enumerate(pairs):
        if not 0 <= amount < np.inf:
            raise ValueError(
                f"cash_dividends has the amount {amount} in row {row}; "
                "it must be finite and at least 0, and not missing"
            )
        if not abs(time) <= LATEST_TIME:
            raise ValueError(
                f"cash_dividends has the time {time} in row {row}, which is missing or looks "
                f"like a date or a count of days; {_IN_YEARS}"
            )
    _warn_if_in_days(sorted(time for time, _ in pairs if time > 0))
    return tuple(number for pair in sorted(pairs) if min(pair) > 0 for number in pair)


def _as_pairs(given: Any) -> list[list[float]]:
    columns = named_columns(given)
    if columns is None:
        table = _as_numbers(given)
        _check_shape(table)
        _warn_if_two_vectors(given, table)
    else:
        table = _from_columns(columns, by_name_only=isinstance(given, Mapping))
    pairs: list[list[float]] = table.tolist()
    return pairs


def _as_numbers(given: Any) -> NDArray[np.float64]:
    try:
        return as_numeric("cash_dividends", given).astype(float)
    except TypeError as error:
        raise TypeError(f"{str(error).partition(';')[0]}; {_IN_YEARS}") from None


def _check_shape(table: NDArray[np.float64]) -> None:
    if table.shape != (0,) and (table.ndim != 2 or table.shape[1] != 2):
        is_two_vectors = table.ndim == 2 and len(table) == 2
        raise ValueError(
            f"cash_dividends has the shape {table.shape}; it must be one schedule for the whole "
            f"call, as {_FORMS}" + ". For two vectors, give zip(times, amounts)" * is_two_vectors
        )


def _from_columns(columns: dict[Any, Any], by_name_only: bool) -> NDArray[np.float64]:
    """Columns are found by name. In a table of just two, those with other names go by position."""
    if not columns:
        return np.empty((0, 2))
    roles = [_NAMES.get(str(name).strip().lower(), "") for name in columns]
    is_by_position = not any(roles)
    if len(roles) == 2 and not (by_name_only and is_by_position):
        unnamed = (role for role in ("time", "amount") if role not in roles)
        roles = [role or next(unnamed) for role in roles]
    if roles.count("time") != 1 or roles.count("amount") != 1:
        raise ValueError(
            f"cash_dividends has the columns {list(columns)}; it must be one schedule for the "
            f"whole call, as {_FORMS}"
        )

    by_role = dict(zip(roles, columns.values(), strict=True))
    times, amounts = (np.atleast_1d(_as_numbers(by_role[role])) for role in ("time", "amount"))
    if times.ndim != 1 or times.shape != amounts.shape:
        raise ValueError(
            f"cash_dividends has times of shape {times.shape} and amounts of shape "
            f"{amounts.shape}; they must be columns of one length"
        )
    if is_by_position:
        _warn_if_swapped(list(columns), times, amounts)
    return np.column_stack([times, amounts])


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


def _warn_if_in_days(times: list[float]) -> None:
    """`times` rise. Whole numbers are suspect after any long wait, and others after the first."""
    waits = [later - earlier for earlier, later in pairwise([0, *times])]
    suspect = waits if all(time.is_integer() for time in times) else waits[:1]
    if max(suspect, default=0) > LONGEST_PLAUSIBLE_WAIT:
        message = (
            f"cash_dividends has a wait of {max(suspect):g} years for a dividend, so its times "
            f"look like days; {_IN_YEARS}"
        )
        warn(UserWarning(message))
