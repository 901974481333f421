"""Barriers and touches on a surface, under its local volatility."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .market import Market, Results, run
from .records import SAME_TIME, Places, Reals, Smiles, of_stock, starts_of
from .smiles import FIRST_SHARE, read

# A slice of time spans at most this ratio, and at most a week or a hundredth of the time.
_RATIO, _WEEK, _MOST_WEEKS = 1.05, 1 / 52, 100

# An odd number of values of the log moneyness, out to so many of the last expiry's deviations.
_PLACES, _REACH, _FARTHEST = 321, 12, 20


def price_on_local_vols(
    book: str,
    outputs: Sequence[str],
    market: Market,
    smiles: Smiles,
    stock: Places,
    tables: Mapping[str, Reals],
    **terms: Any,
) -> Results:
    """One call for each stock, since each has a table of its own."""
    found = {name: np.empty(len(stock)) for name in outputs}
    flat = market.flat(stock, terms["expiry"])

    # This volatility serves only for the limits, and for a row that has expired.
    terms["vol"] = read(smiles, stock, terms["expiry"], np.ones(len(stock))).vol
    terms |= {name: flat[name] for name in ("spot", "underlying") if name in flat}
    order = np.argsort(stock, kind="stable")
    for rows in np.split(order, starts_of(stock[order])[1:-1]):
        own = int(stock[rows[0]])
        alone = Market(
            of_stock(market.curves, own), market.dividends[market.dividends[:, 0] == own]
        )
        table = _table(of_stock(smiles, own), alone, terms["expiry"][rows].max())
        columns = {name: each[rows] for name, each in terms.items()}
        results = run(
            book,
            outputs,
            {**tables, **alone.cash, **_curves(alone)},
            table,
            **_used(columns, alone),
        )
        for name in outputs:
            found[name][rows] = results[name]
    return found


def _used(columns: dict[str, Any], market: Market) -> dict[str, Any]:
    return {name: each for name, each in columns.items() if name != "underlying" or market.cash}


def _curves(market: Market) -> dict[str, Reals]:
    """A knot within the first piece changes nothing, but shows that the times are in years."""
    times = np.append(min(market.curves.time[0], 1) / 2, market.curves.time)
    flat = market.flat(np.full(len(times), market.curves.stock[0]), times)
    return {"curves.time": times, "curves.rate": flat["rate"], "curves.dividend": flat["dividend"]}


def _table(smiles: Smiles, market: Market, longest: float) -> Reals:
    """As s30_local_variance.f90 reads it. No part of it depends on the `longest` expiry."""
    times = _slice_ends(smiles, market)
    times = times[: np.searchsorted(times, longest) + 2]
    widths = (
        read(smiles, smiles.stock, smiles.time, np.ones(len(smiles.time))).vol * smiles.time**0.5
    )
    finest, farthest = widths[0] * FIRST_SHARE**0.5, min(_REACH * widths[-1], _FARTHEST)
    logs = finest * np.sinh(np.linspace(-1, 1, _PLACES) * math.asinh(farthest / finest))

    x = np.tile(np.exp(logs), len(times))
    vol, skew, bend, is_flat = read(
        smiles, np.full(len(x), smiles.stock[0]), times.repeat(_PLACES), x
    )
    by_log = np.array([np.where(is_flat, 0, vol), x * skew, x * (skew + x * bend)])
    by_time = by_log.reshape(3, len(times), _PLACES).swapaxes(0, 1)
    table = np.concatenate([[0, _PLACES, finest], logs, times, by_time.ravel()])
    table[0] = len(table)
    return table


def _slice_ends(smiles: Smiles, market: Market) -> Reals:
    """From 0. Slices end on every expiry and every dividend."""
    first, last = FIRST_SHARE * smiles.time[0], smiles.time[-1]
    events = np.unique([first, *market.curves.time, *market.dividends[:, 1].clip(max=last)])
    ends = [0.0]
    for end in events[events <= last]:
        start = ends[-1]
        if start < first:
            ends += [end] * bool(start < (1 - SAME_TIME) * end)
        elif start < (1 - SAME_TIME) * end:
            in_weeks = (end - start) / max(_WEEK, end / _MOST_WEEKS)
            count = math.ceil(max(in_weeks, math.log(end / start, _RATIO)))
            ends += [*np.geomspace(start, end, count + 1)[1:]]
    return np.array(ends)
