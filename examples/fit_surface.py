"""From a raw chain of American options to a surface, and exotics on it. Needs matplotlib.

The chain is synthetic. It comes from Heston's smile, with cash dividends and a cost of borrowing.
Its quotes are rounded to cents, a few are stale, and its spot is a little old.
"""

import argparse

import numpy as np

from pynag_s30 import american, barrier, cash_or_nothing, fit_surface, heston, implied_vol

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("picture", nargs="?", default="surface.png", help="the file to write")
picture = parser.parse_args().picture

# Make the chain up.
rng = np.random.default_rng(1)
kind = np.array(["call", "put"])[:, None, None]
expiry, strike = np.array([[30], [91], [182], [365], [547]]) / 365, np.arange(50, 151, 2)
cash = [(time, 0.8) for time in np.arange(0.15, 1.5, 0.25)]
market = {"spot": 100, "strike": strike, "expiry": expiry, "rate": 0.04, "dividend": 0.01}
model = {"variance": 0.04, "mean_variance": 0.06, "reversion": 1.5, "vol_of_vol": 0.7}
side = np.where(strike < 100, "put", "call")
prices = heston(side, **market, **model, correlation=-0.6)["price"]
vol = implied_vol(side, price=prices, **market)["vol"]
fair = american(kind, vol=vol, cash_dividends=cash, **market)["price"]
fair *= np.where(rng.uniform(size=fair.shape) < 0.02, 1.1, 1)
half_spread = (0.01 + 0.03 * np.sqrt(fair)) * rng.uniform(0.5, 1.5, fair.shape)
bid, ask = (
    np.floor(100 * (fair - half_spread)).clip(0) / 100,
    np.ceil(100 * (fair + half_spread)) / 100,
)

chain = {"bid": bid, "ask": ask, "strike": strike, "expiry": expiry, "spot": 100.2, "rate": 0.04}
surface = fit_surface(kind, **chain, exercise="american", cash_dividends=cash)
print(surface)

flat = market | {"strike": 100, "expiry": 1, "cash_dividends": cash}
flat["vol"] = surface.at(strike=100, expiry=1)["vol"]
for name, book, terms in (
    ("binary put", cash_or_nothing, {"payout": 100}),
    ("down-and-out put", barrier, {"knock": "down-and-out", "level": 80}),
):
    on_it = book("put", strike=100, expiry=1, surface=surface, **terms)["price"]
    print(f"{name}: {book('put', **flat, **terms)['price']:.2f} flat, {on_it:.2f} on the surface")

surface.plot().savefig(picture, dpi=80)
print(f"Wrote {picture}")
