"""The tables of a surface. Each is a named tuple of arrays, whose rows go by stock and then time.

A stock is the place of its label. Times are in years. Moneyness is the strike over the forward.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Places = NDArray[np.intp]
Flags = NDArray[np.bool_]

# As in the core: times that differ by no more than this share are one time.
SAME_TIME = 5e-7


class Quotes(NamedTuple):
    """Those that can be used, going on by strike, with the put before the call."""

    stock: Places
    time: Reals
    strike: Reals
    kind: NDArray[np.int8]
    bid: Reals
    ask: Reals
    spot: Reals
    rate: Reals
    forward: Reals  # NaN if it is to be implied


class Curves(NamedTuple):
    """A row for each expiry. The totals are rT and qT, which are straight between expiries."""

    stock: Places
    time: Reals
    spot: Reals
    rate_total: Reals
    yield_total: Reals


class Bands(NamedTuple):
    """A row for each strike, with Black's volatilities. A bid of 0 stands for none."""

    stock: Places
    time: Reals
    moneyness: Reals
    bid: Reals
    ask: Reals


class Smiles(NamedTuple):
    """A row for each fitted expiry. s30_surfaces.f90 describes the last four."""

    stock: Places
    time: Reals
    lowest: Reals  # moneyness with a bid
    highest: Reals
    scales: Reals
    time_values: Reals
    variances: Reals
    steps: NDArray[np.intc]


class Report(NamedTuple):
    """A row for each expiry."""

    stock: Places
    time: Reals
    status: NDArray[np.str_]
    quotes: Places  # those with both a bid and an ask
    inside: Reals  # the share of those that the surface prices within their spread


_Table = TypeVar("_Table", Quotes, Curves, Bands, Smiles, Report)
Table = Quotes | Curves | Bands | Smiles | Report


def taken(table: _Table, rows: Any) -> _Table:
    return type(table)(*(column[rows] for column in table))


def joined(tables: Sequence[_Table]) -> _Table:
    first: _Table = tables[0]
    return type(first)(*map(np.concatenate, zip(*tables, strict=True)))


def of_stock(table: _Table, stock: int) -> _Table:
    return taken(table, slice(*np.searchsorted(table.stock, [stock, stock + 1])))


def keys_of(stock: Places, time: Any) -> NDArray[np.complex128]:
    """NumPy orders complex numbers by their real parts first, and so these by stock and time."""
    return cast(NDArray[np.complex128], stock + 1j * time)


def starts_of(*columns: NDArray[Any]) -> Places:
    """The first row of each run in which no column changes, and then the number of rows."""
    is_start = np.ones(len(columns[0]) + 1, bool)
    is_start[1:-1] = np.any([each[1:] != each[:-1] for each in columns], axis=0)
    return np.flatnonzero(is_start)


def run_of_each_row(starts: Places) -> Places:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def medians(values: Reals, starts: Places) -> Reals:
    """Of each run. Of two in the middle it takes the lower."""
    order = np.lexsort((values, run_of_each_row(starts)))
    return np.asarray(values[order[(starts[:-1] + starts[1:] - 1) // 2]])


def following(table: Table, stock: Places, time: Any) -> Places:
    """The stock's first row at or after each time, or else its last. It must have one."""
    found = np.searchsorted(keys_of(table.stock, table.time), keys_of(stock, time))
    return np.minimum(found, np.searchsorted(table.stock, stock, "right") - 1)


def bracket(table: Table, stock: Places, time: Any) -> tuple[Places, Places, Reals]:
    """The rows before and after each time, and its share of the way. The row -1 is today."""
    later = following(table, stock, time)
    earlier = np.where((later > 0) & (table.stock[later - 1] == stock), later - 1, -1)
    start = np.where(earlier < 0, 0, table.time[earlier])
    return earlier, later, (time - start) / (table.time[later] - start)


def interpolated(table: Table, totals: Sequence[Reals], stock: Places, time: Any) -> list[Reals]:
    """Each of these columns is 0 today, and straight between the table's times."""
    earlier, later, share = bracket(table, stock, time)
    left = np.where(earlier < 0, 0, 1 - share)
    return [left * each[earlier] + share * each[later] for each in totals]
