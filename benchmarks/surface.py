"""Contests on fitting a surface, on one thread. An error is the share of quotes missed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import QuantLib as ql
from contest import Contest, Side, on_one_thread
from models import TODAY

import pynag_s30

DAYS = np.array([7, 14, 30, 60, 91, 182, 273, 365])
EXPIRIES, RATE, YIELD = DAYS / 365, 0.04, 0.01
STRIKES = (100 * np.exp(0.2 * np.sqrt(EXPIRIES) * np.linspace(-3.5, 2.2, 100)[:, None])).round(2)
FORWARDS = 100 * np.exp((RATE - YIELD) * EXPIRIES)
MARKET = {"strike": STRIKES, "expiry": EXPIRIES, "spot": 100, "rate": RATE}
SIDES = np.where(STRIKES < FORWARDS, -1, 1)
HALF_SPREAD = 0.002  # of volatility


def _mid_vols() -> np.ndarray:
    """Heston's smile, with noise of half the half spread."""
    model = {"variance": 0.04, "mean_variance": 0.05, "reversion": 1.5, "vol_of_vol": 0.6}
    price = pynag_s30.heston(SIDES, **MARKET, dividend=YIELD, **model, correlation=-0.7)["price"]
    vol = pynag_s30.implied_vol(SIDES, price=price, **MARKET, dividend=YIELD)["vol"]
    return vol + HALF_SPREAD * np.random.default_rng(0).uniform(-0.5, 0.5, vol.shape)


def _svi(mids: np.ndarray) -> np.ndarray:
    found = []
    for days, forward, strikes, vols in zip(
        DAYS.tolist(), FORWARDS, STRIKES.T, mids.T, strict=True
    ):
        at_the_money = float(np.interp(forward, strikes, vols))
        variance = at_the_money**2 * days / 365
        start = variance / 2, variance**0.5 / 4, variance**0.5, -0.5, 0.0
        smile = ql.SviInterpolatedSmileSection(
            TODAY + days, forward, [*strikes], False, at_the_money, [*vols], *start, *[False] * 5
        )
        found.append([smile.volatility(each) for each in strikes])
    return np.transpose(found)


@on_one_thread
def fitting() -> Iterator[Contest]:
    mids = _mid_vols()
    vols = {"vol": [mids - HALF_SPREAD, mids + HALF_SPREAD], "dividend": YIELD}

    def misses(found: np.ndarray) -> float:
        return float(np.mean(abs(found - mids) > HALF_SPREAD))

    bid, ask = pynag_s30.vanilla(SIDES, **MARKET, **vols)["price"]
    european = {"bid": bid, "ask": ask, "forward": FORWARDS, "exercise": "european"}
    ours = partial(pynag_s30.fit_surface, SIDES, **MARKET, **european)
    error = misses(ours().at(strike=STRIKES, expiry=EXPIRIES)["vol"])
    sides = Side(ours, mids.size, error), Side(partial(_svi, mids), mids.size, misses(_svi(mids)))
    yield Contest("`fit_surface`, given the forwards", "QuantLib's SVI", *sides)

    kind = np.array([1, -1])[:, None, None]
    for work, cash in ("", None), (", with cash dividends", [(0.1 + k / 4, 0.5) for k in range(4)]):
        market = MARKET | {"cash_dividends": cash}
        quotes = pynag_s30.american(kind[:, None], **market, **vols)["price"].swapaxes(0, 1)
        quotes = (
            np.array([np.floor(100 * quotes[0] - 1).clip(0), np.ceil(100 * quotes[1] + 1)]) / 100
        )
        ours = partial(
            pynag_s30.fit_surface, kind, bid=quotes[0], ask=quotes[1], exercise="american", **market
        )
        inverting = partial(
            pynag_s30.american_implied_vol, kind, price=quotes, dividend=YIELD, **market
        )
        yield Contest(
            f"`fit_surface` on an American chain{work}",
            "`american_implied_vol` on its bids and asks",
            Side(ours, quotes[0].size, 1 - ours().table()["inside"].mean()),
            Side(inverting, quotes[0].size),
        )
