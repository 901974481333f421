"""From a batch of stocks' quotes to their tables, and the rules by which a stock is refused."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .bands import are_firm, bands_of
from .forwards import imply_forwards, nearest_pairs, puts_of_pairs, puts_of_pairs_with_a_bid
from .market import PRICE, Market, black
from .pricing import price_american, price_european
from .records import (
    Bands,
    Curves,
    Flags,
    Places,
    Quotes,
    Reals,
    Report,
    Smiles,
    following,
    interpolated,
    keys_of,
    medians,
    run_of_each_row,
    starts_of,
    taken,
)
from .smiles import fit_smiles, read

MOST_EXPIRIES = 500
_MOST_SPOT_MOVE = 0.02
_LEAST_FIRM_STRIKES, _LEAST_FIRM_SHARE, _LEAST_INSIDE = 5, 0.75, 0.6

# A quote with no spread counts as inside within either of these shares of its price and its vol.
_NEAR_IN_PRICE, _NEAR_IN_VOL = 0.01, 0.02


class Tables(NamedTuple):
    curves: Curves
    bands: Bands
    smiles: Smiles
    report: Report


class Fitter:
    """`reasons` gathers why each stock was refused. The first reason stands."""

    def __init__(self, dividends: Reals, is_american: bool, are_vols: bool) -> None:
        self.dividends, self.is_american = dividends, is_american
        self.least_strikes = 1 if are_vols else _LEAST_FIRM_STRIKES
        self.reasons: dict[int, str] = {}

    def fit(self, quotes: Quotes) -> Tables:
        """The tables may still hold rows of stocks that it has refused."""
        self._check(quotes)
        quotes = taken(quotes, self.are_sound(quotes.stock))
        market, is_torn = self._find_market(quotes)
        curves = market.curves

        bands = bands_of(taken(quotes, self.are_sound(quotes.stock)), market, self.is_american)
        is_firm, expiry = are_firm(bands), following(curves, bands.stock, bands.time)
        firm = np.bincount(expiry[is_firm], minlength=len(is_torn))
        is_tried = (firm > 0) & ~is_torn
        smiles = fit_smiles(taken(bands, is_tried[expiry]), is_firm[is_tried[expiry]])
        is_fitted = np.isin(keys_of(curves.stock, curves.time), keys_of(smiles.stock, smiles.time))
        status = np.where(is_fitted, "ok", np.where(is_tried | is_torn, "contradictory", "thin"))
        self._check_agreement(curves.stock, firm, is_fitted)

        market = Market(_without(curves, status == "contradictory", is_fitted), market.dividends)
        report = self._report(quotes, market, smiles, status)
        return Tables(market.curves, bands, smiles, report)

    def are_sound(self, stock: Places) -> Flags:
        return np.isin(stock, list(self.reasons), invert=True)

    def _refuse(self, stocks: Places, reason: str) -> None:
        for stock in np.unique(stocks).tolist():
            self.reasons.setdefault(stock, reason)

    def _check(self, quotes: Quotes) -> None:
        stock, puts = quotes.stock, puts_of_pairs(quotes)
        twins = puts[quotes.kind[puts] == quotes.kind[puts + 1]]
        self._refuse(stock[twins], "it has two quotes for one contract")
        self._refuse(np.setdiff1d(stock, stock[quotes.bid > 0]), "it has no bid")
        paired = stock[puts_of_pairs_with_a_bid(quotes)]
        unpaired = np.setdiff1d(stock[np.isnan(quotes.forward)], paired)
        self._refuse(unpaired, "no call and put share a strike, so its forwards must be given")

        expiries = starts_of(stock, quotes.time)
        stocks, counts = np.unique(stock[expiries[:-1]], return_counts=True)
        self._refuse(stocks[counts > MOST_EXPIRIES], f"it has over {MOST_EXPIRIES} expiries")
        for column, starts, allowed, reason in (
            (np.log(quotes.spot), starts_of(stock), _MOST_SPOT_MOVE, "its spots disagree"),
            (quotes.rate, expiries, 1e-4, "the rates of one expiry disagree"),
            (np.log(quotes.forward), expiries, 1e-4, "the forwards of one expiry disagree"),
        ):
            differences = column - medians(column, starts)[run_of_each_row(starts)]
            self._refuse(stock[abs(differences) > allowed], reason)

    def _find_market(self, quotes: Quotes) -> tuple[Market, Flags]:
        """Also whether each expiry's calls and puts disagree on its forward."""
        expiries, stocks = starts_of(quotes.stock, quotes.time), starts_of(quotes.stock)
        stock, time = quotes.stock[expiries[:-1]], quotes.time[expiries[:-1]]
        spot = medians(quotes.spot, stocks)[run_of_each_row(stocks)[expiries[:-1]]]
        rate_total = medians(quotes.rate, expiries) * time
        yield_total = rate_total - np.log(medians(quotes.forward, expiries) / spot)
        curves = Curves(stock, time, spot, rate_total, np.nan_to_num(yield_total))
        market = Market(curves, self.dividends[np.isin(self.dividends[:, 0], stock)])
        if not np.isnan(yield_total).any():
            return market, np.zeros(len(time), bool)

        pairs = nearest_pairs(quotes)
        market, is_torn, is_doubtful = imply_forwards(market, pairs, self.is_american)
        for row in np.flatnonzero(abs(market.curves.spot / spot - 1) >= _MOST_SPOT_MOVE):
            seen = (
                f"its quotes saw a spot of {market.curves.spot[row]:.5g}, and not {spot[row]:.5g}"
            )
            self.reasons.setdefault(int(stock[row]), seen)
        self._refuse(
            stock[is_doubtful], "it implies a large yield, on which its pairs do not agree"
        )
        return market, is_torn

    def _check_agreement(self, stock: Places, firm: Places, is_fitted: Flags) -> None:
        stocks, places = np.unique(stock, return_inverse=True)
        all_firm, fitted = (np.bincount(places, each) for each in (firm, firm * is_fitted))
        self._refuse(stocks[all_firm < self.least_strikes], "it has too few firm quotes")
        needed = np.maximum(_LEAST_FIRM_SHARE * all_firm, self.least_strikes)
        self._refuse(stocks[fitted < needed], "too many of its quotes contradict each other")

    def _report(
        self, quotes: Quotes, market: Market, smiles: Smiles, status: NDArray[np.str_]
    ) -> Report:
        """It prices every quote that has a bid, whether in or out of the money."""
        curves = market.curves
        expiry = following(curves, quotes.stock, quotes.time)
        counts = np.bincount(expiry[quotes.bid > 0], minlength=len(status))
        is_priced = (quotes.bid > 0) & (status == "ok")[expiry] & self.are_sound(quotes.stock)
        are_inside = self._are_inside(taken(quotes, is_priced), market, smiles)
        inside = np.bincount(expiry[is_priced], are_inside, len(status))

        stocks, places = np.unique(quotes.stock[is_priced], return_inverse=True)
        shares = np.bincount(places, are_inside) / np.bincount(places)
        self._refuse(
            stocks[shares < _LEAST_INSIDE],
            f"the fit is inside under {_LEAST_INSIDE:.0%} of its quotes; check exercise and rate",
        )
        by_expiry = np.where(status == "ok", inside / np.maximum(counts, 1), np.nan)
        return Report(curves.stock, curves.time, status, counts, by_expiry)

    def _are_inside(self, quotes: Quotes, market: Market, smiles: Smiles) -> Flags:
        terms = {"kind": quotes.kind, "strike": quotes.strike, "expiry": quotes.time}
        pricer = price_american if self.is_american else partial(price_european, "vanilla")
        price = pricer(PRICE, market, smiles, quotes.stock, None, **terms)["price"]
        slack = 1e-9 * quotes.spot
        if (is_one_price := quotes.bid == quotes.ask).any():
            slack[is_one_price] = _nearness(taken(quotes, is_one_price), market, smiles)
        return np.asarray((quotes.bid - slack <= price) & (price <= quotes.ask + slack))


def _nearness(quotes: Quotes, market: Market, smiles: Smiles) -> Reals:
    forward = market.forward(quotes.stock, quotes.time)["price"]
    vol = read(smiles, quotes.stock, quotes.time, quotes.strike / forward).vol
    vega = black("vanilla", ("vega",), quotes.strike / forward, quotes.time, vol=vol)["vega"]
    return np.maximum(_NEAR_IN_PRICE * quotes.ask, _NEAR_IN_VOL * vol * vega * forward)


def _without(curves: Curves, is_dropped: Flags, is_fitted: Flags) -> Curves:
    """The yields of the dropped expiries come from their neighbours."""
    rows = is_dropped & np.isin(curves.stock, curves.stock[is_fitted])
    sound, totals = taken(curves, ~is_dropped), curves.yield_total.copy()
    (totals[rows],) = interpolated(
        sound, [sound.yield_total], curves.stock[rows], curves.time[rows]
    )
    return curves._replace(yield_total=totals)
