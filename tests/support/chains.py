"""Synthetic chains, with the flaws of real ones."""

from functools import cache

import numpy as np

from pynag_s30 import american, fit_surface, heston, implied_vol, vanilla

RATES = {"rate": 0.03, "dividend": 0.01}
HESTON = RATES | {"spot": 100, "variance": 0.04, "mean_variance": 0.05, "reversion": 1.5}
HESTON |= {"vol_of_vol": 0.6, "correlation": -0.7}
EXPIRIES = np.array([7, 30, 91, 182, 365]) / 365
CASH = [(0.1, 1.0), (0.35, 1.0), (0.6, 3.0), (0.85, 1.0)]


def strikes_around(expiries, count, low=-3.5, high=2.2):
    return 100 * np.exp(0.2 * np.sqrt(expiries) * np.linspace(low, high, count)[:, None])


def heston_vols(strike, expiry):
    kind, terms = np.where(strike < 100, -1, 1), {"strike": strike, "expiry": expiry}
    price = heston(kind, **terms, **HESTON)["price"]
    return implied_vol(kind, price=price, spot=100, **terms, **RATES)["vol"]


def chain(exercise="american", cash=None, dividend=0.01, spread=0.02, seed=0, expiries=EXPIRIES):
    """Flat columns for fit_surface. Each fair price lies anywhere within its spread."""
    strike = strikes_around(expiries, 25, -2.8, 2).round(1)
    kind, strike, expiry, vol = (
        each.ravel()
        for each in np.broadcast_arrays(
            [[[1]], [[-1]]], strike, expiries, heston_vols(strike, expiries)
        )
    )
    terms = {"kind": kind, "strike": strike, "expiry": expiry, "spot": 100.0, "rate": 0.03}
    terms |= {} if cash is None else {"cash_dividends": cash}
    book = american if exercise == "american" else vanilla
    fair = book(**terms, vol=vol, dividend=dividend, outputs="price")["price"]
    width = spread * (0.5 + np.sqrt(fair))
    bid = fair - width * np.random.default_rng(seed).uniform(0.2, 0.8, fair.shape)
    return terms | {"bid": bid.clip(0), "ask": bid + width, "exercise": exercise}


def rows_of(quotes, rows):
    return {
        name: each[rows] if isinstance(each, np.ndarray) else each for name, each in quotes.items()
    }


def together(**chains):
    """Each is a stock of that label."""
    sizes = [len(each["bid"]) for each in chains.values()]
    found = {
        name: np.concatenate(
            [np.broadcast_to(each[name], len(each["bid"])) for each in chains.values()]
        )
        for name in ("kind", "strike", "expiry", "spot", "rate", "bid", "ask")
    }
    return found | {"underlying": np.repeat(list(chains), sizes), "exercise": "american"}


@cache
def fitted(with_cash=False):
    return fit_surface(**chain(cash=CASH if with_cash else None))
