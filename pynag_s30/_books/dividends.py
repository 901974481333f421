"""Checking `cash_dividends`, and putting it in order: one schedule, or one for each stock."""

import datetime
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import warn
from .dividend_forms import IN_YEARS, Columns, as_columns
from .labels import as_key

MOST_DIVIDENDS = 1000  # of one stock, as in s30_cash_dividends.f90
LATEST_TIME = 1000  # in years; anything later is a date, such as 20270115 or a spreadsheet's 46402
LONGEST_PLAUSIBLE_WAIT = 5  # years for a dividend; a longer one suggests that the times are days

_PLAIN_NUMBERS = frozenset({float, int, np.float64})


class Schedules(NamedTuple):
    """Each schedule is a time and then its amount, for each dividend in order of time."""

    schedules: tuple[tuple[float, ...], ...] = ((),)
    labels: tuple[Any, ...] | None = None  # of their stocks; with none, the one serves every row


NO_DIVIDENDS = Schedules()


def as_schedules(given: Any, today: datetime.date | None) -> Schedules:
    """Dividends that are past, or pay nothing, are left out."""
    is_plain = type(given) is list and set(map(type, given)) == {tuple}
    if is_plain and _PLAIN_NUMBERS.issuperset(map(type, chain.from_iterable(given))):
        found, longest_wait = _from_plain_pairs(tuple(given))
    else:
        found, longest_wait = _from_columns(as_columns(given, today))
    if longest_wait > LONGEST_PLAUSIBLE_WAIT:
        message = (
            f"cash_dividends has a wait of {longest_wait:g} years for a dividend, so its times "
            f"look like days; {IN_YEARS}"
        )
        warn(UserWarning(message))
    return found


def as_table(found: Schedules) -> tuple[NDArray[np.float64], list[int]]:
    """As s30_cash_dividends.f90 reads it, and each schedule's offset. An empty one comes last."""
    blocks = [(len(schedule) // 2, *schedule) for schedule in (*found.schedules, ())]
    *offsets, length = accumulate(map(len, blocks), initial=0)
    return np.fromiter(chain([1 + length], *blocks), float), offsets


@lru_cache(maxsize=64)
def _from_plain_pairs(pairs: tuple[Any, ...]) -> tuple[Schedules, float]:
    """A caller that prices one quote at a time gives the same pairs again and again."""
    return _from_columns(as_columns(pairs, None))


def _from_columns(columns: Columns) -> tuple[Schedules, float]:
    """Also gives the longest wait for a dividend that is suspect."""
    _check_values(columns)
    labels, stocks = _number_the_stocks(columns)
    order = np.lexsort((columns.amounts, columns.times, stocks))
    order = order[columns.times[order] > 0]
    wait = 0.0 if columns.came_as_dates else _longest_wait(columns.times[order], stocks[order])

    order = order[columns.amounts[order] > 0]
    numbers = tuple(np.column_stack([columns.times, columns.amounts])[order].ravel().tolist())
    ends = 2 * np.bincount(stocks[order], minlength=1 if labels is None else len(labels)).cumsum()
    bounds = zip([0, *ends.tolist()], ends.tolist(), strict=False)
    return Schedules(tuple(numbers[start:end] for start, end in bounds), labels), wait


def _check_values(columns: Columns) -> None:
    for row in np.flatnonzero(~(np.isfinite(columns.amounts) & (columns.amounts >= 0))):
        raise ValueError(
            f"cash_dividends has the amount {columns.amounts[row]} in row {row}; "
            "it must be finite and at least 0, and not missing"
        )
    for row in np.flatnonzero(~(np.abs(columns.times) <= LATEST_TIME)):
        raise ValueError(
            f"cash_dividends has the time {columns.times[row]} in row {row}, which is missing or "
            f"looks like a date or a count of days; {IN_YEARS}"
        )


def _number_the_stocks(columns: Columns) -> tuple[tuple[Any, ...] | None, NDArray[np.intp]]:
    """The distinct labels, and each dividend's place among them."""
    labels, stocks = None, np.zeros(len(columns.times), np.intp)
    if columns.labels is not None:
        places: dict[Any, int] = {}
        place_of = {
            label: places.setdefault(as_key(label), len(places))
            for label in dict.fromkeys(columns.labels)
        }
        labels, stocks = tuple(places), np.array([*map(place_of.get, columns.labels)], np.intp)
        if None in places:
            row = (stocks == places[None]).argmax()
            raise ValueError(f"cash_dividends has no underlying in row {row}")

    counts = np.bincount(stocks, minlength=1)
    if counts.max() > MOST_DIVIDENDS:
        whose = "" if labels is None else f" for {labels[counts.argmax()]!r}"
        raise ValueError(
            f"cash_dividends has {counts.max():,} dividends{whose}; the most is {MOST_DIVIDENDS:,}"
        )
    return labels, stocks


def _longest_wait(times: NDArray[np.float64], stocks: NDArray[np.intp]) -> float:
    """Whole numbers are suspect after any wait, and other times only after a stock's first."""
    is_first = np.diff(stocks, prepend=-1) > 0
    waits = np.where(is_first, times, np.diff(times, prepend=0))
    suspect = waits if (times == np.round(times)).all() else waits[is_first]
    return float(suspect.max(initial=0))
