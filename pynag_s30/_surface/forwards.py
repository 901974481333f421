"""The forwards that a stock's calls and puts imply, by one robust regression.

The unknowns are s, the log of the spot that the quotes saw over the given one; a typical yield b;
and qT at each expiry. Each of these misses counts in units of its scale:

    a pair's call less its put, beside the model's    a quarter of the root sum of squared spreads
    s                                                 0.3%
    b                                                 3%
    the rise in qT to each expiry, less b dT          1% sqrt(dT)

So tight pairs rule, an expiry with no pair follows its neighbours, and a stale spot goes into s and
not into the first yield. The last weights are Student's, whose heavy tails ignore a stale pair, and
let a true yield of 70% through.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .market import Market, run
from .records import Flags, Places, Quotes, Reals, run_of_each_row, starts_of

_PAIRS_AN_EXPIRY = 10
_STALE_SPOT, _TYPICAL_YIELD, _WANDER = 0.003, 0.03, 0.01
_NEAR, _FAR = 1, 3  # of a pair's miss
_LARGE_YIELD = 0.15


def _huber(misses: Reals) -> Reals:
    return 1 / np.maximum(abs(misses), 1)


def _student(misses: Reals) -> Reals:
    return 1 / (1 + misses**2 / 4)


# The weights of each solve, in each of Gauss and Newton's turns.
_Weights = Sequence[Callable[[Reals], Reals]]
_TURNS: list[_Weights] = [[np.ones_like] + [_huber] * 5 + [_student] * 6, *[[_student] * 6] * 2]


class Pairs(NamedTuple):
    """A put and a call of one strike and expiry."""

    expiry: Places  # the row of the curves
    strike: Reals
    mids: Reals  # of the puts, and of the calls
    noise: Reals


def puts_of_pairs(quotes: Quotes) -> Places:
    """The rows whose next row has the same stock, expiry and strike."""
    return np.flatnonzero(np.all([each[1:] == each[:-1] for each in quotes[:3]], axis=0))


def puts_of_pairs_with_a_bid(quotes: Quotes) -> Places:
    puts = puts_of_pairs(quotes)
    return puts[np.maximum(quotes.bid[puts], quotes.bid[puts + 1]) > 0]


def nearest_pairs(quotes: Quotes) -> Pairs:
    """They are chosen by strike, since a choice by price would favour stale ones."""
    puts = puts_of_pairs_with_a_bid(quotes)
    expiry = run_of_each_row(starts_of(quotes.stock, quotes.time))[puts]
    puts = puts[np.lexsort((abs(np.log(quotes.strike[puts] / quotes.spot[puts])), expiry))]
    is_near = np.arange(len(puts)) - np.searchsorted(expiry, expiry) < _PAIRS_AN_EXPIRY
    legs = puts[is_near] + np.array([[0], [1]])
    mids = (quotes.bid[legs] + quotes.ask[legs]) / 2
    noise = np.hypot(*(quotes.ask[legs] - quotes.bid[legs])) / 4
    noise = np.where(noise > 0, noise, 0.01 * mids.sum(axis=0))
    floor = 1e-7 * quotes.spot[legs[0]]  # which keeps the equations well conditioned
    return Pairs(expiry[is_near], quotes.strike[legs[0]], mids, np.maximum(noise, floor))


class Implied(NamedTuple):
    """Each flag is for a row of the curves."""

    market: Market
    is_torn: Flags  # most of the expiry's pairs are far from its forward
    is_doubtful: Flags  # its stock's yield is large, and most of that stock's pairs are not near it


def imply_forwards(market: Market, pairs: Pairs, is_american: bool) -> Implied:
    given, starts = market.curves, starts_of(market.curves.stock)
    counts = np.diff(starts)
    groups = [_Regression(given.time, starts[:-1][counts == n], n, pairs) for n in set(counts)]
    misses = np.zeros(len(pairs.noise))
    for turn, weights in enumerate(_TURNS):
        # European parity needs no volatility, so it gives the start.
        parity = _american_parity if is_american and turn else _european_parity
        modelled = np.array(parity(market, pairs))
        gaps = pairs.mids[1] - pairs.mids[0] - modelled[0]
        equations = np.nan_to_num(np.array([gaps, *modelled[1:]]) / pairs.noise)
        shifts, yields, totals = np.zeros((3, len(given.time)))
        for each in groups:
            misses[each.pairs] = each.solve(equations[:, each.pairs], weights)
            found = np.split(each.found, [1, 2], axis=1)
            shifts[each.expiries], yields[each.expiries], totals[each.expiries] = found
        curves = given._replace(spot=given.spot * np.exp(shifts), yield_total=totals)
        market = Market(curves, market.dividends)

    stock = run_of_each_row(starts)
    is_torn = _most_are(abs(misses) > _FAR, pairs.expiry, len(stock))
    is_loose = _most_are(abs(misses) > _NEAR, stock[pairs.expiry], len(counts))[stock]
    return Implied(market, is_torn, is_loose & (abs(yields) > _LARGE_YIELD))


def _most_are(flags: Flags, groups: Places, count: int) -> Flags:
    return np.bincount(groups, np.where(flags, 1, -1), count) > 0


def _european_parity(market: Market, pairs: Pairs) -> tuple[Reals, Reals, Reals]:
    """The call less the put, and its slopes in s and in qT."""
    curves = market.curves
    discount = np.exp(-curves.rate_total)
    asset = (market.forward(curves.stock, curves.time)["price"] * discount)[pairs.expiry]
    return asset - pairs.strike * discount[pairs.expiry], asset, -asset


def _american_parity(market: Market, pairs: Pairs) -> tuple[Reals, Reals, Reals]:
    """Likewise, at the cheaper leg's volatility."""
    flat = market.flat(market.curves.stock[pairs.expiry], market.curves.time[pairs.expiry])
    flat["strike"] = pairs.strike
    cheaper = {"kind": np.where(pairs.mids[1] < pairs.mids[0], 1, -1), "price": pairs.mids.min(0)}
    vol = np.nan_to_num(
        run("american_implied_vol", ("vol",), market.cash, **cheaper, **flat)["vol"]
    )
    put, call = (
        run("american", ("price", "delta", "crho"), market.cash, kind=kind, vol=vol, **flat)
        for kind in (-1, 1)
    )
    price, delta, crho = (call[name] - put[name] for name in call)
    return price, delta * flat["spot"], -crho / flat["expiry"]


class _Regression:
    """That of every stock with one count of expiries, so that NumPy can solve them together."""

    def __init__(self, times: Reals, firsts: Places, count: int, pairs: Pairs) -> None:
        self.expiries = firsts[:, None] + np.arange(count)
        self.pairs = np.flatnonzero(np.isin(pairs.expiry, self.expiries))
        stock, rank = np.divmod(self.expiries.ravel().searchsorted(pairs.expiry[self.pairs]), count)
        self.found: NDArray[Any] = np.zeros((len(firsts), count + 2))

        # The two unknowns of each pair, and its four terms of the normal equations, when flattened.
        own = np.array([0 * rank, 2 + rank])
        self.unknowns = stock * (count + 2) + own
        self.terms = self.unknowns[:, None] * (count + 2) + own

        gaps = np.diff(times[self.expiries], prepend=0)
        self.priors = np.tile(np.eye(count + 2), (len(firsts), 1, 1))
        self.priors[:, 2:, 1] = -gaps
        self.priors[:, 3:, 2:-1] -= np.eye(count - 1)
        self.priors[:, :2] /= [[_STALE_SPOT], [_TYPICAL_YIELD]]
        self.priors[:, 2:] /= _WANDER * np.sqrt(gaps)[..., None]

    def solve(self, equations: Reals, weights: _Weights) -> Reals:
        """Takes each pair's miss and its two slopes, and gives what is left of the misses."""
        slopes = equations[1:]
        targets = equations[0] + self._modelled(slopes)
        for weigh in weights:
            pulls = weigh(targets - self._modelled(slopes)) * slopes
            normal = self.priors * weigh(self.priors @ self.found[..., None])
            normal = normal.transpose(0, 2, 1) @ self.priors
            normal += _summed(self.terms, pulls[:, None] * slopes, normal)
            right = _summed(self.unknowns, pulls * targets, self.found)
            self.found = np.linalg.solve(normal, right[..., None])[..., 0]
        misses: Reals = targets - self._modelled(slopes)
        self.found = self.found.clip(-3, 3)  # which only absurd quotes reach
        return misses

    def _modelled(self, slopes: Reals) -> Reals:
        return np.asarray((slopes * self.found.ravel()[self.unknowns]).sum(axis=0))


def _summed(places: Places, values: Reals, like: Reals) -> Reals:
    return np.bincount(places.ravel(), values.ravel(), like.size).reshape(like.shape).astype(float)
