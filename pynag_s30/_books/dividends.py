"""Checking `cash_dividends`, and putting it in order."""

import datetime
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._numbers import as_numeric
from .dividend_forms import columns_by_role
from .ex_dates import drops_for
from .labels import number_the_stocks
from .moments import Moments, as_moments

# As in dividend_rules.h, which holds the rules for every language.
_BAD_AMOUNT, _BAD_TIME, _NO_STOCK, _TOO_MANY, _REPEATED, _LIKE_DAYS = range(1, 7)
_STOCK, _TIME, _AMOUNT = range(3)

_IN_YEARS = (
    "give today= and a column 'ex_date' of dates, or else a dividend's time in years from now "
    "until just after the last close before its ex-date, such as "
    "(trading_day_before - today).days / 365 + 1e-5"
)

# A caller that prices one quote at a time gives the same short list again and again, and reading it
# takes far longer than the price. So a list of up to this many dates is remembered. No larger is.
_FEW_DATES = 32
_PLAIN_NUMBERS = frozenset({float, int, np.float64})


@dataclass(frozen=True, eq=False)
class Dividends:
    """Those to come. A pickled lazy result names this class."""

    rows: NDArray[np.float64]  # each an s30_dividend, in order
    labels: tuple[Any, ...] | None  # of the stocks; with none, the rows serve every contract

    @property
    def are_few(self) -> bool:
        return self.labels is None and len(self.rows) <= _FEW_DATES


def as_dividends(given: Any, today: datetime.date | None) -> Dividends:
    is_few = type(given) is list and len(given) <= _FEW_DATES and set(map(type, given)) == {tuple}
    if is_few and _PLAIN_NUMBERS.issuperset(map(type, chain.from_iterable(given))):
        return _of_a_few_pairs(tuple(given))
    return _read(given, today)


@lru_cache(maxsize=64)
def _of_a_few_pairs(pairs: tuple[Any, ...]) -> Dividends:
    return _read(list(pairs), None)


def _read(given: Any, today: datetime.date | None) -> Dividends:
    columns = columns_by_role(given)
    amounts = np.atleast_1d(as_numeric("cash_dividends' amount", columns["amount"]))
    labels, stocks = None, np.zeros(len(amounts))
    if columns.get("underlying") is not None:
        labels, stocks = number_the_stocks(columns["underlying"])
    dates = _read_dates(columns)
    when = {name: each.local for name, each in dates.items()} or {"time": _read_times(columns)}
    shapes = {each.shape for each in (amounts, stocks, *when.values())}
    if len(shapes) > 1 or amounts.ndim != 1:
        raise ValueError(f"cash_dividends has the shapes {shapes}, not columns of one length")

    # A file's empty row is no dividend. It keeps its place, so that messages count rows rightly.
    is_empty = np.all([np.isnan(each) for each in (amounts, *when.values())], axis=0)
    is_empty &= labels is None or np.isnan(stocks)
    times, first_expiries = _time_the_drops(dates, today, is_empty) if dates else [when["time"]] * 2
    rows = np.ascontiguousarray(np.column_stack([stocks, times, amounts, first_expiries]), float)
    rows[is_empty] = 0

    ordered = rows.copy()
    flaw, row, count, most, wait = _core.order_dividends(ordered)
    if flaw == _TOO_MANY:
        whose = _whose(labels, ordered[row])
        raise ValueError(f"cash_dividends has {count:,} dividends{whose}; the most is {most:,}")
    if flaw == _REPEATED:
        first, second, *_ = np.flatnonzero((rows == ordered[row]).all(axis=1))
        raise ValueError(
            f"cash_dividends repeats row {first} in row {second}{_whose(labels, ordered[row])}; "
            "drop one, or if both are paid, give one row with their sum"
        )
    if flaw == _LIKE_DAYS and not dates:
        raise ValueError(
            f"cash_dividends has a wait of {wait:g} years for a dividend, so its times look like "
            f"days. If they are years, give that stock a dividend of 0 at the time 0.5. If not, "
            + _IN_YEARS
        )
    if flaw in (_BAD_AMOUNT, _BAD_TIME, _NO_STOCK):
        raise ValueError(f"cash_dividends has {_describe(flaw, row, rows[row])}")
    return Dividends(ordered[ordered[:, _AMOUNT] > 0], labels)


def _read_times(columns: dict[str, Any]) -> NDArray[Any]:
    try:
        return np.atleast_1d(as_numeric("cash_dividends' time", columns["time"]))
    except TypeError as error:
        raise TypeError(f"{str(error).partition(';')[0]}; {_IN_YEARS}") from None


def _read_dates(columns: dict[str, Any]) -> dict[str, Moments]:
    found: dict[str, Moments] = {}
    for name in ("ex_date", "last_close"):
        if name not in columns:
            continue
        dates = as_moments(f"cash_dividends' {name}", columns[name])
        if dates is None:
            numbers = as_numeric(f"cash_dividends' {name}", columns[name])
            if not np.isnan(numbers).all():
                raise TypeError(
                    f"cash_dividends has numbers in {name!r}, and no dates; years go in 'time'"
                )
            dates = Moments(np.full(numbers.shape, np.datetime64("NaT", "D")))
        utc = None if dates.utc is None else np.atleast_1d(dates.utc)
        found[name] = dates._replace(local=np.atleast_1d(dates.local), utc=utc)
    return found


def _time_the_drops(
    dates: dict[str, Moments], today: datetime.date | None, is_empty: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    if today is None:
        raise TypeError(f"cash_dividends has dates but there is no today; {_IN_YEARS}")
    for name, column in dates.items():
        if (is_missing := np.isnat(column.local) & ~is_empty).any():
            raise ValueError(f"cash_dividends has no {name} in row {is_missing.argmax()}")
    return drops_for(dates.get("ex_date"), dates.get("last_close"), today)


def _whose(labels: tuple[Any, ...] | None, dividend: NDArray[np.float64]) -> str:
    return "" if labels is None else f" for {labels[int(dividend[_STOCK])]!r}"


def _describe(flaw: int, row: int, dividend: NDArray[np.float64]) -> str:
    return {
        _BAD_AMOUNT: f"the amount {dividend[_AMOUNT]} in row {row}; "
        "it must be finite and at least 0, and not missing",
        _BAD_TIME: f"the time {dividend[_TIME]} in row {row}, which is missing or "
        f"looks like a date or a count of days; {_IN_YEARS}",
        _NO_STOCK: f"no underlying in row {row}",
    }[flaw]
