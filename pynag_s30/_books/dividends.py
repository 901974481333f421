"""Checking `cash_dividends`, and putting it in order: one schedule, or one for each stock."""

import datetime
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import warn
from .dividend_forms import IN_YEARS, Columns, as_columns
from .labels import as_key

# As in dividend_rules.h, which holds the rules for every language.
_BAD_AMOUNT, _BAD_TIME, _NO_STOCK, _TOO_MANY = range(1, 5)
_STOCK, _TIME, _AMOUNT = range(3)

_PLAIN_NUMBERS = frozenset({float, int, np.float64})


class Schedules(NamedTuple):
    """Each schedule is a time and then its amount, for each dividend in order of time."""

    schedules: tuple[tuple[float, ...], ...]
    labels: tuple[Any, ...] | None = None  # of their stocks; with none, the one serves every row


def as_schedules(given: Any, today: datetime.date | None) -> Schedules:
    """Dividends that are past, or pay nothing, are left out."""
    is_plain = type(given) is list and set(map(type, given)) == {tuple}
    if is_plain and _PLAIN_NUMBERS.issuperset(map(type, chain.from_iterable(given))):
        found, suspect_wait = _from_plain_pairs(tuple(given))
    else:
        found, suspect_wait = _from_columns(as_columns(given, today))
    if suspect_wait:
        message = (
            f"cash_dividends has a wait of {suspect_wait:g} years for a dividend, so its times "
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
    """Also gives any wait for a dividend that is too long to be in years, or else 0."""
    labels, stocks = _number_the_stocks(columns)
    rows = np.ascontiguousarray(np.column_stack([stocks, columns.times, columns.amounts]), float)
    flaw, row, count, most, suspect_wait = _core.order_dividends(rows)
    if flaw == _TOO_MANY:
        whose = "" if labels is None else f" for {labels[int(rows[row, _STOCK])]!r}"
        raise ValueError(f"cash_dividends has {count:,} dividends{whose}; the most is {most:,}")
    if flaw:
        raise ValueError(f"cash_dividends has {_describe(flaw, row, columns)}")

    rows = rows[rows[:, _AMOUNT] > 0]
    numbers = tuple(rows[:, _TIME:].ravel().tolist())
    stock_count = 1 if labels is None else len(labels)
    ends = 2 * np.bincount(rows[:, _STOCK].astype(np.intp), minlength=stock_count).cumsum()
    bounds = zip([0, *ends.tolist()], ends.tolist(), strict=False)
    schedules = tuple(numbers[start:end] for start, end in bounds)
    return Schedules(schedules, labels), 0.0 if columns.came_as_dates else suspect_wait


def _describe(flaw: int, row: int, columns: Columns) -> str:
    return {
        _BAD_AMOUNT: f"the amount {columns.amounts[row]} in row {row}; "
        "it must be finite and at least 0, and not missing",
        _BAD_TIME: f"the time {columns.times[row]} in row {row}, which is missing or "
        f"looks like a date or a count of days; {IN_YEARS}",
        _NO_STOCK: f"no underlying in row {row}",
    }[flaw]


def _number_the_stocks(columns: Columns) -> tuple[tuple[Any, ...] | None, NDArray[np.float64]]:
    """The distinct labels, and each dividend's place among them, or NaN if it has no label."""
    if columns.labels is None:
        return None, np.zeros(len(columns.times))
    keys = {label: as_key(label) for label in dict.fromkeys(columns.labels)}
    labels = tuple(dict.fromkeys(key for key in keys.values() if key is not None))
    places = {key: place for place, key in enumerate(labels)}
    return labels, np.array([places.get(keys[label], np.nan) for label in columns.labels], float)
