"""Barriers and touches on a surface, under its local volatility."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._books.running import last_axis_for
from .market import PRICE, Market, Results, as_table, at_each, run
from .pricing import BENDS, FIRST_SEVEN, price_european
from .records import SAME_TIME, Places, Reals, Smiles, following, of_stock, starts_of
from .smiles import FIRST_SHARE, Reading, read, vol_at_the_forward

# A slice of time spans at most this ratio, and a week unless that would make too many slices.
# These are tuned, and tests of far barriers guard them.
_RATIO, _WEEK, _MOST_SLICES = 1.05, 1 / 52, 100

# A slice is halved, up to so many times, while a volatility within so many of its own deviations
# changes across it by over this share. It does so just after an expiry, if the next has fat wings.
_MOST_HALVINGS, _WATCHED_DEVIATIONS, _MOST_CHANGE = 5, 3.5, 0.025

# Gamma depends on the local volatility in the first instants, so those have slices of their own.
_EARLY_SHARES = np.array([1 / 64, 1 / 16, 1 / 4, 1 / 2, 1])

# An odd number of values of the log moneyness, out to so many of the last expiry's deviations.
_PLACES, _REACH, _FARTHEST = 481, 12, 20

# A row is refused if the next fitted expiry's vanillas miss by this share of their volatility. So
# it is if they miss by this share of the largest in a Greek of second order that is wanted.
_CHECKED_DEVIATIONS, _MOST_VOL_MISSED, _MOST_GREEK_MISSED = (-2, 0, 1.5), 5e-4, 0.01
_OF_SECOND_ORDER = ("gamma", *BENDS)
_DOWN_AND_OUT = 2


def price_on_local_vols(
    book: str,
    outputs: Sequence[str],
    market: Market,
    smiles: Smiles,
    stock: Places,
    shifts: Reals | None,
    lists: Mapping[str, Reals],
    **terms: Any,
) -> Results:
    """One call for each stock, since each has a table of its own."""
    found = {name: np.full((len(stock), *last_axis_for(shifts)), np.nan) for name in outputs}
    order = np.argsort(stock, kind="stable")
    for rows in np.split(order, starts_of(stock[order])[1:-1]):
        own = int(stock[rows[0]])
        dividends = market.dividends[market.dividends[:, 0] == own]
        fitted = following(smiles, stock[rows], terms["expiry"][rows])
        checked, places = np.unique(smiles.time[fitted], return_inverse=True)
        local = _LocalVols(
            Market(of_stock(market.curves, own), dividends), of_stock(smiles, own), checked[-1]
        )
        check = partial(local.check_vanillas, checked, outputs)
        is_sound = at_each(shifts, check)["is_sound"][places]
        is_priced = is_sound.reshape(len(rows), -1).any(axis=1)
        if len(rows := rows[is_priced]):
            own_terms = {name: each[rows] for name, each in terms.items()}
            results = local.run(book, outputs, {**lists, **as_table(shifts)}, **own_terms)
            for name in outputs:
                found[name][rows] = np.where(is_sound[is_priced], results[name], np.nan)
    return found


class _LocalVols:
    """One stock's, up to the `longest` expiry."""

    def __init__(self, market: Market, smiles: Smiles, longest: float) -> None:
        self.market, self.smiles, self.table = market, smiles, _table(smiles, market, longest)

    def run(
        self, book: str, outputs: Sequence[str], lists: Mapping[str, Reals], **terms: Any
    ) -> Results:
        stock = np.full(len(terms["expiry"]), self.smiles.stock[0])
        flat = self.market.flat(stock, terms["expiry"])
        terms |= {name: flat[name] for name in ("spot", "underlying") if name in flat}

        # This volatility serves only for the limits, and for a row that has expired.
        terms["vol"] = vol_at_the_forward(self.smiles, stock, terms["expiry"])
        tables = {**lists, **self.market.cash, **_curves(self.market)}
        return run(book, outputs, tables, self.table, **terms)

    def check_vanillas(self, times: Reals, wanted: Sequence[str], shift: float) -> Results:
        """A smile that jumps between two expiries may need a finer walk than it gets. And once the
        spot has shifted under it, a smile may have an arbitrage, which no local volatility follows.

        So for each time we walk a few calls, whose barrier is too far to hit.
        """
        time, shifts = times.repeat(len(_CHECKED_DEVIATIONS)), np.array([shift])
        stock = np.full(len(time), self.smiles.stock[0])
        forward = self.market.shifted(shift).forward(stock, time)["price"]
        vol = vol_at_the_forward(self.smiles, stock, time)
        x = np.exp(vol * np.sqrt(time) * np.tile(_CHECKED_DEVIATIONS, len(times)))
        call = {"kind": 1, "strike": x * forward, "expiry": time}
        far = {"knock": _DOWN_AND_OUT, "level": 1e-30 * forward}
        greeks = [name for name in _OF_SECOND_ORDER if name in wanted]
        found = self.run("barrier", (*PRICE, *greeks), as_table(shifts), **far, **call)
        on = self.market, self.smiles, stock, shifts
        right = price_european("vanilla", FIRST_SEVEN + BENDS, *on, **call)

        by_time = len(times), -1
        allowed = _MOST_VOL_MISSED * vol[:, None] * right["vega"] + 1e-7 * forward[:, None]
        is_near = (abs(found["price"] - right["price"]) < allowed).reshape(by_time)
        for name in greeks:
            largest = abs(right[name]).reshape(by_time).max(axis=1, keepdims=True)
            is_near &= (
                abs(found[name] - right[name]).reshape(by_time) < _MOST_GREEK_MISSED * largest
            )
        return {"is_sound": np.asarray(is_near.all(axis=1))}


def _curves(market: Market) -> dict[str, Reals]:
    """A knot within the first piece changes nothing, but shows that the times are in years."""
    times = np.append(min(market.curves.time[0], 1) / 2, market.curves.time)
    flat = market.flat(np.full(len(times), market.curves.stock[0]), times)
    return {"curves.time": times, "curves.rate": flat["rate"], "curves.dividend": flat["dividend"]}


def _table(smiles: Smiles, market: Market, longest: float) -> Reals:
    """As s30_local_variance.f90 reads it. No part of it depends on the `longest` expiry."""
    widths = vol_at_the_forward(smiles, smiles.stock, smiles.time) * smiles.time**0.5
    finest, farthest = widths[0] * FIRST_SHARE**0.5, min(_REACH * widths[-1], _FARTHEST)
    logs = finest * np.sinh(np.linspace(-1, 1, _PLACES) * math.asinh(farthest / finest))
    times = _slice_ends(smiles, market)
    times = _halved_where_steep(smiles, times[: np.searchsorted(times, longest) + 2], logs[::16])

    x = np.exp(logs)
    vol, skew, bend, is_flat = _read_at_each(smiles, times, x)
    by_time = np.stack([np.where(is_flat, 0, vol), x * skew, x * (skew + x * bend)], axis=1)
    table = np.concatenate([[0, _PLACES, finest], logs, times, by_time.ravel()])
    table[0] = len(table)
    return table


def _read_at_each(smiles: Smiles, times: Reals, x: Reals) -> Reading:
    """With a row for each time, and a column for each moneyness."""
    stock = np.full(len(times) * len(x), smiles.stock[0])
    found = read(smiles, stock, times.repeat(len(x)), np.tile(x, len(times)))
    return Reading._make(each.reshape(len(times), -1) for each in found)


def _halved_where_steep(smiles: Smiles, times: Reals, logs: Reals) -> Reals:
    for _ in range(_MOST_HALVINGS):
        vol = _read_at_each(smiles, times, np.exp(logs)).vol
        is_watched = abs(logs) < _WATCHED_DEVIATIONS * vol[1:] * np.sqrt(times[1:, None])
        is_steep = (is_watched & (abs(vol[1:] / vol[:-1] - 1) > _MOST_CHANGE)).any(axis=1)
        if not is_steep.any():
            break
        times = np.union1d(times, (times[1:] + times[:-1])[is_steep] / 2)
    return times


def _slice_ends(smiles: Smiles, market: Market) -> Reals:
    """From 0. Slices end on every expiry and every dividend."""
    first, last = FIRST_SHARE * smiles.time[0], smiles.time[-1]
    paid = market.dividends[:, 1].clip(max=last)
    events = np.unique([*first * _EARLY_SHARES, *market.curves.time, *paid])
    ends = [0.0]
    for end in events[events <= last]:
        start = ends[-1]
        if start >= (1 - SAME_TIME) * end:
            continue
        if start < first:
            ends.append(end)
            continue
        count = max(math.log(end / start, _RATIO), (end - start) / max(_WEEK, end / _MOST_SLICES))
        ends += [*np.geomspace(start, end, math.ceil(count) + 1)[1:]]
    return np.array(ends)
