"""Reading `cash_dividends`, the schedule that every row of a call shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._numbers import as_numeric

MOST_DIVIDENDS = 1000
LATEST_TIME = 1000  # in years; anything later is a date, such as 20270115 or a spreadsheet's 46402

_IN_YEARS = "a dividend's time is in years from now, such as (ex_date - today).days / 365"


def as_schedule(given: Any, on_forward: int) -> tuple[float, ...]:
    """Each time and then its amount, in order of time. Those that change nothing are left out."""
    if given is None:
        return ()
    if on_forward:
        raise TypeError("a forward already allows for dividends; give spot with cash_dividends")
    pairs = _as_pairs(given)
    for row, (time, amount) in enumerate(pairs):
        if not 0 <= amount < np.inf:
            raise ValueError(
                f"cash_dividends has the amount {amount} in row {row}; "
                "it must be finite and at least 0, and not missing"
            )
        if not abs(time) <= LATEST_TIME:
            raise ValueError(
                f"cash_dividends has the time {time} in row {row}, which is missing or looks "
                f"like a date; {_IN_YEARS}"
            )
    return tuple(number for pair in sorted(pairs) if min(pair) > 0 for number in pair)


def _as_pairs(given: Any) -> list[list[float]]:
    try:
        table = as_numeric("cash_dividends", list(given) if isinstance(given, Iterator) else given)
    except TypeError as error:
        raise TypeError(f"{str(error).partition(';')[0]}; {_IN_YEARS}") from None
    if table.shape != (0,) and (table.ndim != 2 or table.shape[1] != 2):
        raise ValueError(
            f"cash_dividends has the shape {table.shape}; it must be one schedule for the whole "
            "call, as [(time, amount), ...] or an array of two columns"
        )
    if len(table) > MOST_DIVIDENDS:
        raise ValueError(
            f"cash_dividends has {len(table):,} dividends; the most is {MOST_DIVIDENDS:,}"
        )
    pairs: list[list[float]] = table.astype(float).tolist()
    return pairs
